"""Hypothesis strategies for small markets."""

from hypothesis import strategies as st

import matchcheck as mc

LINEAR = ("capacity", "resources", "quotas")
ANY = (*LINEAR, "feasible")


@st.composite
def documents(draw, students=5, schools=3, kinds=ANY, most_need=3, most_room=6):
    people = [str(i) for i in range(1, draw(st.integers(1, students)) + 1)]
    places = list("abcdefgh"[: draw(st.integers(1, schools))])
    resources = ["x", "y", "z"][: draw(st.integers(1, 3))]
    group = st.lists(st.sampled_from(people), unique=True)

    def amounts(most):
        return [draw(st.integers(0, most)) for _ in resources]

    bounds = {
        "capacity": lambda: draw(st.integers(0, 3)),
        "resources": lambda: amounts(most_room),
        "feasible": lambda: draw(st.lists(group, max_size=4)),
        "quotas": lambda: [{"students": draw(group), "max": draw(st.integers(0, 2))}],
    }
    schools = {}
    for s in places:
        priority = draw(st.permutations(people))[draw(st.sampled_from([0, 0, 0, 1])) :]
        parts = draw(st.lists(st.sampled_from(kinds), min_size=1, max_size=2, unique=True))
        schools[s] = {"priority": priority} | {kind: bounds[kind]() for kind in parts}
    students = {}
    for i in people:
        listed = draw(st.permutations(places))[draw(st.sampled_from([0, 0, 0, 1, 2])) :]
        students[i] = {
            "prefers": [s for s in listed if i in schools[s]["priority"]],
            "needs": amounts(most_need),
            "weights": {s: draw(st.integers(0, 20)) / 10 for s in places},
        }
    return {"format": 1, "resources": resources, "students": students, "schools": schools}


def markets(**options):
    return documents(**options).map(mc.Market.from_dict)


def random_market(rng, students, schools, resources=2, listed=None, most_room=20):
    """A larger resource market, from a seeded random.Random."""
    people = [str(i) for i in range(students)]
    places = [f"s{s}" for s in range(schools)]
    return mc.Market.from_dict(
        {
            "resources": [f"r{d}" for d in range(resources)],
            "students": {
                i: {
                    "prefers": rng.sample(places, listed or rng.randint(0, schools)),
                    "needs": [rng.choice([0, 1, 1, 2, 3, 5]) for _ in range(resources)],
                }
                for i in people
            },
            "schools": {
                s: {
                    "priority": rng.sample(people, students),
                    "resources": [rng.randint(0, most_room) for _ in range(resources)],
                }
                for s in places
            },
        }
    )
