"""Seeded small markets whose numbers strain a solver, and their ceilings by brute force."""

import random
from fractions import Fraction
from functools import lru_cache

OBJECTIVES = ("beneficiaries", "placement", "employment")
# Brute force counts in whole multiples of one over this.
SCALE = 10**40


def awkward_document(seed, students=7, long=False):
    """Needs have 1 to 16 digits, and weights run from 1e-9 to 1e9, of either sign or zero.

    If `long`, needs have 21 to 36 digits, and weights differ by less than a float can show.
    """
    rng = random.Random(seed)
    digits, resources = 1 + seed % 16 + 20 * long, rng.choice([1, 1, 2])
    people = [str(i) for i in range(rng.randint(4, students))]
    places = "abc"[: rng.choice([1, 2, 2, 2, 3])]
    need, weight = _needs(rng, digits), _long_weights(rng) if long else _weights(rng)
    document = {"resources": ["x", "y"][:resources], "students": {}, "schools": {}}
    for i in people:
        listed = rng.sample(places, rng.randint(1, len(places)))
        document["students"][i] = {
            "prefers": listed,
            "needs": [need() for _ in range(resources)],
            "weights": {s: weight() for s in listed},
        }
    for s in places:
        # Room that some group fills exactly, or misses by one in the last digit, or a round sum.
        group = [document["students"][i]["needs"] for i in rng.sample(people, rng.randint(1, 3))]
        last = rng.choice([0, 0, 1, -1]) * Fraction(1, 10**digits)
        filled = [str(abs(sum(map(Fraction, part)) + last)) for part in zip(*group, strict=True)]
        room = filled if rng.random() < 0.4 else [rng.randint(1, 4) / 2 for _ in filled]
        document["schools"][s] = {"priority": rng.sample(people, len(people)), "resources": room}
    return document


def _needs(rng, digits):
    fractions = rng.choice([1, 1, 0.8, 0])

    def need():
        parts = rng.choice([2, 3, 3, 4, 6, 6, 7, 30])
        share = rng.randint(1, parts) / parts if rng.random() < fractions else rng.random()
        return f"{share:.{digits}f}"

    return need


def _weights(rng):
    size, signs = 10.0 ** rng.randint(-9, 9), rng.choice([[1], [1, 1, 1, 0], [1, 1, 1, 0, -1]])
    magnitude = rng.choice(
        [
            lambda: float(f"{rng.randint(1, 9) * size:.1e}"),
            lambda: rng.random() * size,
            lambda: 10 ** rng.uniform(-9, 9),
            lambda: rng.choice([1e-9, 2e-9, 1, 1e9]),
            lambda: size * (rng.randint(1, 3) / 3 + rng.randint(0, 2) * 1e-15),
        ]
    )
    return lambda: magnitude() * rng.choice(signs)


def _long_weights(rng):
    size = rng.choice([Fraction(1, 10), 1, 2**53, 10**30, 0])
    hair = Fraction(1, rng.choice([10**20, 10**38]) if size < 2**53 else 1)
    return lambda: str(rng.choice([1, 1, 2, 3, -1]) * size + rng.choice([0, 0, 1, 2, -1]) * hair)


@lru_cache(maxsize=100)
def _whole(number):
    scaled = Fraction(str(number)) * SCALE
    assert scaled.denominator == 1
    return int(scaled)


def matchings_above(document, floor):
    """Every feasible matching in which nobody is worse off, straight from the document."""
    rooms = {s: list(map(_whole, e["resources"])) for s, e in document["schools"].items()}
    partial = [({}, rooms)]
    for i, entry in document["students"].items():
        listed = [*entry["prefers"], None]
        needs, longer = list(map(_whole, entry["needs"])), []
        for mu, room in partial:
            for s in listed[: listed.index(floor[i]) + 1]:
                left = [r - n for r, n in zip(room[s], needs, strict=True)] if s else [0]
                if min(left) >= 0:
                    longer.append((mu | {i: s}, room | {s: left}))
        partial = longer
    return [mu for mu, _ in partial]


def exact_scores(document, floor, mu):
    weights = (document["students"][i]["weights"][s] for i, s in mu.items() if s)
    return {
        "beneficiaries": sum(mu[i] != floor[i] for i in mu),
        "placement": sum(s is not None for s in mu.values()),
        "employment": sum(map(_whole, weights)),
    }
