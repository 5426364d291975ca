"""DA, EADAM, Boston and TTC: published examples, literal forms, a peer, and the fast forms."""

import random

import pytest
from agreement import disagreements
from hypothesis import given
from markets import markets, random_market

import matchcheck as mc
from matchcheck.model.matchings import named, rational_matchings
from matchcheck.search.space import Space

OF_CAPACITIES = ["da", "school-da", "eadam"]
STANDARD = [*OF_CAPACITIES, "boston", "ttc"]


def seats(preferences, priorities, capacities=None):
    """Students are 1, 2, ... and schools a, b, ...; each list is one word."""
    lists, orders = preferences.split(), priorities.split()
    return mc.Market.from_dict(
        {
            "students": {i: {"prefers": list(listed)} for i, listed in enumerate(lists, 1)},
            "schools": {
                s: {"priority": list(order), "capacity": capacity}
                for s, order, capacity in zip("abcdef", orders, capacities or [1] * 6, strict=False)
            },
        }
    )


def places(market, name, **options):
    return "".join(s or "-" for s in mc.run(market, name, **options).matching.values())


def random_seats(rng, students, schools):
    names = [f"s{s}" for s in range(schools)]
    return mc.Market.from_dict(
        {
            "students": {
                i: {"prefers": rng.sample(names, rng.randint(schools // 2, schools))}
                for i in range(students)
            },
            "schools": {
                s: {
                    "priority": rng.sample(range(students), students),
                    "capacity": rng.randint(0, 2 * students // schools + 1),
                }
                for s in names
            },
        }
    )


# Gale and Shapley 1962, Example 1: each side gets its first choices when it proposes.
LATIN = seats("abc bca cab", "231 312 123")
# Abdulkadiroğlu and Sönmez 2003, after Roth 1982: the one stable matching is not efficient.
ROTH = seats("bac abc abc", "132 213 213")
# Abdulkadiroğlu and Sönmez 2003, the worked example of top trading cycles.
EIGHT = seats(
    "bacd abcd cbad cdab acdb dabc abcd abdc", "12345678 35487216 53172864 68742351", [2, 2, 3, 3]
)


@pytest.mark.parametrize("kernel", [False, True])
@pytest.mark.parametrize(
    ("market", "name", "outcome"),
    [
        (LATIN, "da", "abc"),
        (LATIN, "school-da", "cab"),
        (ROTH, "da", "abc"),
        (ROTH, "eadam", "bac"),
        (ROTH, "ttc", "bac"),
        (ROTH, "boston", "bca"),
        (EIGHT, "ttc", "baccadbd"),
        (EIGHT, "kttc", "baccadbd"),
    ],
)
def test_published_examples(market, name, outcome, kernel):
    assert places(market, name, kernel=kernel) == outcome


def test_both_deferred_acceptances_agree_with_the_matching_package():
    games = pytest.importorskip("matching.games")
    for seed in range(15):
        document = random_seats(random.Random(seed), 25, 5).to_dict()
        room = {s: e["capacity"] for s, e in document["schools"].items() if e["capacity"]}
        lists = {i: [s for s in e["prefers"] if s in room] for i, e in document["students"].items()}
        lists = {i: listed for i, listed in lists.items() if listed}
        orders = {
            s: [i for i in document["schools"][s]["priority"] if s in lists.get(i, ())]
            for s in room
        }
        for name, side in (("da", "resident"), ("school-da", "hospital")):
            game = games.HospitalResident.create_from_dictionaries(lists, orders, room)
            theirs = {i.name: s.name for s, held in game.solve(side).items() for i in held}
            assert {i: s for i, s in mc.run(document, name).matching.items() if s} == theirs


def has(market, matching, name):
    return mc.audit(market, matching, only=[name]).properties[name].verdict == "holds"


def test_the_two_deferred_acceptances_bound_the_stable_matchings():
    for seed in range(40):
        market = random_seats(random.Random(seed), 4, 3)
        every = (named(market, one) for one in rational_matchings(market))
        stable = [matching for matching in every if has(market, matching, "stable")]
        best, worst = (mc.run(market, name).matching for name in ("da", "school-da"))
        assert best in stable
        assert worst in stable
        for matching in stable:
            assert mc.dominates(market, best, matching).verdict == "holds"
            assert mc.dominates(market, matching, worst).verdict == "holds"


def kesten(market):
    """His own form: delete the last interrupters' applications, until there are none."""
    lists = [list(listed) for listed in market.preferences]
    while True:
        left, held = [list(listed) for listed in lists], [[] for _ in market.schools]
        since, rejections, interrupters, step = {}, [], [], 0
        while moving := [i for i, rest in enumerate(left) if rest and i not in held[rest[0]]]:
            step += 1
            for i in moving:
                held[left[i][0]].append(i)
                since[i] = step
            for s, constraint in enumerate(market.constraints):
                ranked = market.by_priority(s, held[s])
                held[s] = ranked[: constraint.capacity]
                for i in ranked[constraint.capacity :]:
                    left[i].pop(0)
                    if any(t == s and since[i] <= when < step for t, when in rejections):
                        interrupters.append((step, i, s))
                    rejections.append((s, step))
        if not interrupters:
            return tuple(rest[0] if rest else -1 for rest in left)
        for when, i, s in interrupters:
            if when == interrupters[-1][0]:
                lists[i].remove(s)


def test_eadam_equals_kestens_form():
    improved = 0
    for seed in range(150):
        market = random_seats(random.Random(seed), 9, 5)
        outcome = mc.run(market, "eadam", kernel=False).assignment
        assert outcome == kesten(market)
        improved += outcome != mc.run(market, "da").assignment
    assert improved > 10


def literal_ttc(market):
    at, remaining = {}, set(range(len(market.students)))

    def fits(i, s):
        return market.constraints[s].feasible([i, *(j for j in at if at[j] == s)])

    while remaining:
        wants = {i: next((s for s in market.preferences[i] if fits(i, s)), -1) for i in remaining}
        remaining = {i for i in remaining if wants[i] >= 0}
        leads = {
            i: next(j for j in market.priorities[wants[i]] if j in remaining and fits(j, wants[i]))
            for i in remaining
        }
        trading = remaining
        for _ in leads:
            trading = {leads[i] for i in trading}
        at |= {i: wants[i] for i in trading}
        remaining = remaining - trading
    return tuple(at.get(i, -1) for i in range(len(market.students)))


@given(markets(students=6))
def test_ttc_equals_its_literal_form_and_wastes_nothing(market):
    result = mc.run(market, "ttc", kernel=False)
    assert result.assignment == literal_ttc(market)
    assert has(market, result, "non-wasteful")


def test_a_school_points_to_a_student_who_does_not_list_it():
    market = seats("b a a", "132 213")
    assert places(market, "ttc", kernel=False) == places(market, "ttc", kernel=True) == "ba-"


@pytest.mark.parametrize("name", STANDARD)
def test_the_kernel_equals_the_native_form(name):
    for seed in range(60):
        rng = random.Random(seed)
        shape = rng.randint(1, 40), rng.randint(1, 7)
        linear = name not in OF_CAPACITIES and seed % 2
        market = random_market(rng, *shape) if linear else random_seats(rng, *shape)
        assert places(market, name, kernel=True) == places(market, name, kernel=False)


@pytest.mark.parametrize("name", ["boston", "ttc"])
@given(market=markets(kinds=("capacity", "resources", "quotas")))
def test_the_kernel_serves_quotas_and_incompatible_pairs(name, market):
    assert places(market, name, kernel=True) == places(market, name, kernel=False)


@pytest.mark.slow
@pytest.mark.parametrize("name", STANDARD[1:])
def test_the_circuit_equals_the_native_form_with_three_schools(name):
    text = f"any(x == mu for x in outcomes({name.replace('-', '_')}))"
    assert not list(disagreements(text, Space(3, 3, "capacity"), 60))


@pytest.mark.parametrize("name", OF_CAPACITIES)
def test_a_mechanism_of_capacities_names_those_that_would_serve(cli, motivating, name):
    done = cli("run", motivating, "-m", name)
    assert done.code == 2
    assert f"{name} is defined for capacities" in done.err
    assert all(other in done.err for other in ("greedy", "boston", "ttc"))
    claim = cli("check", f"stable({name.replace('-', '_')})")
    assert (claim.code, "--constraints capacity" in claim.err) == (2, True)


@pytest.mark.parametrize("name", STANDARD[1:])
def test_a_trace_ends_where_the_run_does(name):
    for seed in range(20):
        result = mc.run(random_seats(random.Random(seed), 7, 4), name, trace=True)
        told = dict.fromkeys(result.matching)
        for step in result.trace["steps"]:
            assert step["student"] in step["text"]
            if step["event"] in ("kept", "fixed", "accepted", "traded"):
                told[step["student"]] = step["school"]
        assert told == result.matching


def test_boston_is_traced_and_explained(cli, tmp_path):
    mc.save(ROTH, path := tmp_path / "market.yaml")
    trace = cli("run", path, "-m", "boston", "--trace").out
    assert "Round 2: 2 applies to b, which has no room for her" in trace
    assert "list the school higher" in cli("explain", path, "2", "-m", "boston").out


@pytest.mark.parametrize("name", ["kttc", "boston"])
def test_on_the_real_refugee_market(hias_folder, name):
    market = mc.import_hias(hias_folder, 3, 2, seed=1)
    result = mc.run(market, name, kernel=True)
    assert result.matching == mc.run(market, name, kernel=False).matching
    assert has(market, result, "non-wasteful")
