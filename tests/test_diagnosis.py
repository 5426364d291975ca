import random
from dataclasses import replace
from itertools import combinations

import pytest
from conftest import ROOT
from hypothesis import given, settings
from markets import LINEAR, markets

import matchcheck as mc
from matchcheck.mechanisms.choice import RULES, cutoff
from matchcheck.mechanisms.declarations import ChoiceRule
from matchcheck.mechanisms.rules import choosers
from matchcheck.model.constraints import Constraint, subsets
from matchcheck.properties import choice
from matchcheck.properties.choice import Choices
from matchcheck.properties.declarations import Property
from matchcheck.properties.registry import SCHOOL_PROPERTIES
from matchcheck.schools import knapsack_choice, room_grid
from matchcheck.schools.large_schools import LargeSchool
from matchcheck.schools.minors import Recursion
from matchcheck.schools.tight_spots import TightSpots

SCANS = {
    "substitutable": knapsack_choice.find_revival,
    "size-monotone": knapsack_choice.find_shrinkage,
    "matroid": knapsack_choice.find_exchange_failure,
    "priority-respecting": knapsack_choice.find_blocker,
}


def one_school(needs, **bounds):
    return mc.Market.from_dict(
        {
            "students": {i: {"prefers": ["a"], "needs": need} for i, need in enumerate(needs)},
            "schools": {"a": {"priority": list(range(len(needs))), **bounds}},
        }
    )


def choices(market, rule="greedy"):
    return Choices(market, 0, choosers(market, rule)[0])


def fails(school, name):
    return next(SCHOOL_PROPERTIES[name].violations(school), None) is not None


def families(students):
    """Every downward-closed family."""
    found = [{frozenset()}]
    for group in map(frozenset, list(subsets(range(students)))[1:]):
        below = {frozenset(part) for part in combinations(group, len(group) - 1)}
        found += [family | {group} for family in found if below <= family]
    return found


def test_the_scans_agree_with_enumeration():
    rng, seen = random.Random(1), set()
    for _ in range(700):
        rows, most = rng.randint(1, 3), rng.choice([1, 2, 4, 7])
        needs = [[rng.randint(0, most) for _ in range(rows)] for _ in range(rng.randint(1, 7))]
        market = one_school(needs, resources=[rng.randint(0, 3 * most) for _ in range(rows)])
        school = choices(market)
        for name, scan in SCANS.items():
            found = scan(market.constraints[0], market.priorities[0]) is not None
            assert found == fails(school, name), (name, market.to_dict())
            seen.add((name, found))
    assert len(seen) == 2 * len(SCANS)


@pytest.mark.parametrize(
    ("students", "count"), [(3, 19), (4, 167), pytest.param(5, 7580, marks=pytest.mark.deep)]
)
def test_the_recursion_agrees_with_enumeration_on_every_constraint(students, count):
    market = one_school([[0]] * students, resources=[0])
    assert len(families(students)) == count
    for family in families(students):
        constraint = Constraint(sets=tuple(family))
        school = choices(replace(market, constraints=(constraint,)))
        for name, counting in (("substitutable", False), ("size-monotone", True)):
            found = Recursion(constraint, range(students), counting).failure()
            assert (found is not None) == fails(school, name)


@given(markets(students=6, schools=1))
def test_the_recursion_is_reported_with_the_same_verdicts(market):
    result = mc.diagnose(market, recursion=True, only=["substitutable", "size_monotone"])
    for name, verdict in result.recursion["a"].items():
        assert verdict.verdict == result.schools["a"][name].verdict


@pytest.mark.parametrize("rule", ["greedy", "cutoff", "weak-claim", "max-cardinality", "kda"])
@settings(max_examples=40)
@given(market=markets(students=6, schools=1, kinds=LINEAR))
def test_the_methods_for_large_schools_never_contradict_enumeration(rule, market):
    truth = mc.diagnose(market, rule).schools["a"]
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(choice, "MOST_ENUMERATED", -1)
        large = LargeSchool(choices(market, rule), rule)
        for name, expected in truth.items() if market.priorities[0] else ():
            allowed = {expected.verdict} | (
                set() if rule in ("greedy", "cutoff") else {"undecided"}
            )
            assert large.decide(name).verdict in allowed, name


def takes_the_last(constraint, pool):
    return cutoff(constraint, pool[::-1])[:2][::-1]


def takes_eight(school):
    for pool, chosen in school.table.items():
        if len(chosen) >= 8:
            yield school.fault("which is eight or more", pool, min(chosen))


def never_chosen(school):
    """No few pools can refute this one."""
    for i in set(school.students).difference(*school.table.values()):
        yield school.witness("{student} is never chosen", i)


@pytest.fixture
def newly_declared(monkeypatch):
    monkeypatch.setitem(RULES, "last", ChoiceRule("last", takes_the_last))
    for name, violations in (("modest", takes_eight), ("open", never_chosen)):
        monkeypatch.setitem(SCHOOL_PROPERTIES, name, Property(name, "", "", violations))


@pytest.mark.usefixtures("newly_declared")
@pytest.mark.parametrize(
    ("needs", "room", "rules"),
    [
        ([1] * 11, 9, ["greedy", "cutoff", "kda", "last"]),
        ([1] * 6 + [2] * 5, 10, ["greedy", "last"]),
        ([2, 1, 3] * 4, 4, ["greedy", "cutoff"]),
        ([1] * 12 + [20], 8, ["greedy"]),
    ],
)
def test_no_shortcut_speaks_for_a_new_rule_or_property(needs, room, rules):
    market = one_school([[need] for need in needs], resources=[room])
    for rule in rules:
        school = choices(market, rule)
        # The shortcuts for these are compared with enumeration above, on fewer students.
        names = list(SCHOOL_PROPERTIES) if rule == "last" else ["modest", "open"]
        found = mc.diagnose(market, rule, only=names).schools["a"]
        assert {n: found[n].verdict for n in names} == {
            n: "violated" if fails(school, n) else "holds" for n in names
        }


@pytest.mark.usefixtures("newly_declared")
def test_a_new_rule_or_property_is_undecided_past_enumeration():
    market = one_school([[1]] * 30, capacity=9)
    found = mc.diagnose(market, only=["modest", "open"]).schools["a"]
    assert {verdict.verdict for verdict in found.values()} == {"undecided"}
    found = mc.diagnose(market, "last").schools["a"]
    assert [name for name, verdict in found.items() if verdict.verdict == "holds"] == ["matroid"]


@given(markets(students=8, schools=1))
def test_what_the_quick_search_finds_is_a_failure(market):
    constraint, priority = market.constraints[0], market.priorities[0]
    spots = TightSpots(constraint, priority)
    for pools, fails_there in (
        (spots.revival(), knapsack_choice.revived),
        (spots.shrinkage(), knapsack_choice.shrinks),
        (spots.exchange(), knapsack_choice.breaks_exchange),
        (spots.blocker(), lambda c, p: len(cutoff(c, p.larger)) < len(cutoff(c, p.smaller))),
    ):
        assert pools is None or fails_there(constraint, pools)


@pytest.mark.filterwarnings("ignore:.*trusted to be downward closed")
@pytest.mark.parametrize("kind", ["fine needs", "a predicate"])
def test_a_school_past_every_exact_method_still_gets_witnesses(kind):
    rng = random.Random(0)
    needs = [[rng.randint(10**8, 10**9), rng.randint(0, 10**9)] for _ in range(600)]
    bounds = {"resources": [10**10, 10**10]}
    if kind == "a predicate":
        bounds = {"feasible": lambda group: sum(needs[int(i)][0] for i in group) <= 10**10}
    market = one_school(needs, **{"resources": [10**12] * 2} | bounds)
    found = mc.diagnose(market, time_limit=600).schools["a"]
    assert "undecided" not in {verdict.verdict for verdict in found.values()}
    witness = found["substitutable"].witness
    assert witness["student"] in mc.choose(market, "a", witness["larger"])
    assert witness["student"] not in mc.choose(market, "a", witness["smaller"])


def test_limits_on_time_and_memory_give_undecided_with_the_reason(monkeypatch):
    market = one_school([[1]] * 20 + [[2]] * 5 + [[1]], resources=[9])
    monkeypatch.setattr(room_grid, "MOST_BITS_KEPT", 0)
    with pytest.raises(mc.LimitError, match="would keep over"):
        knapsack_choice.find_revival(market.constraints[0], market.priorities[0])
    found = mc.diagnose(market, recursion=True, time_limit=0)
    for verdict in (found.schools["a"]["substitutable"], found.recursion["a"]["size-monotone"]):
        assert (verdict.verdict, "time limit" in verdict.scope) == ("undecided", True)


def test_ctrl_c_keeps_the_schools_that_are_done():
    def stop_at_the_second(done, total, school):
        if done:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt) as stop:
        mc.diagnose(mc.load(ROOT / "examples" / "motivating.yaml"), progress=stop_at_the_second)
    found = stop.value.result.schools
    assert [one["substitutable"].verdict for one in found.values()] == ["violated", "undecided"]


def test_a_large_school_with_a_users_rule_is_never_said_to_hold():
    market = one_school([[1]] * 20, resources=[3])
    found = mc.diagnose(market, lambda available: available[:3]).schools["a"]
    assert found.pop("matroid").verdict == "holds"
    assert {verdict.verdict for verdict in found.values()} == {"undecided"}
    fickle = mc.diagnose(market, lambda pool: pool[:3] if len(pool) % 2 else pool[-3:])
    assert fickle.schools["a"]["substitutable"].verdict == "violated"
    assert fickle.consequences["a"]["robustly-strategy-proof"].verdict == "undecided"


def test_room_too_fine_for_the_scan_goes_to_the_recursion():
    needs = [[10**9 + 1], [2 * 10**9], *([10**9 - k] for k in range(20))]
    market = one_school(needs, resources=[25 * 10**8])
    with pytest.raises(mc.LimitError, match="exact scan"):
        knapsack_choice.find_revival(market.constraints[0], market.priorities[0])
    found = mc.diagnose(market).schools["a"]
    assert found["substitutable"].verdict == found["matroid"].verdict == "violated"


@pytest.mark.parametrize(
    ("priority", "expected"),
    [
        ([3, 1, 2], ["holds", "violated"]),
        ([1, 2, 3], ["holds", "holds"]),
        ([1, 3, 2], ["violated", "violated"]),
    ],
)
def test_the_three_priorities_of_the_blocker_example(priority, expected):
    school = {"priority": priority, "feasible": [[1, 2], [3]]}
    students = {i: {"prefers": ["a"]} for i in (1, 2, 3)}
    result = mc.diagnose(mc.Market.from_dict({"students": students, "schools": {"a": school}}))
    assert [v.verdict for v in result.consequences["a"].values()] == expected
    assert [v.verdict for v in result.mechanism.values()] == [
        verdict.replace("violated", "undecided") for verdict in expected
    ]


@pytest.mark.parametrize("resources", [1, 3])
def test_no_locality_is_substitutable(hias_folder, resources):
    market = mc.import_hias(hias_folder, resources, 1, 0)
    schools = mc.diagnose(market, time_limit=600).schools
    assert len(schools) == 20
    for name, found in schools.items():
        witness = found["substitutable"].witness
        assert witness["student"] in mc.choose(market, name, witness["larger"])
        assert witness["student"] not in mc.choose(market, name, witness["smaller"])
        assert all(verdict.verdict != "undecided" for verdict in found.values())


def test_the_recursion_fails_at_its_first_level_as_often_as_in_the_paper(hias_folder):
    depths = [
        found["substitutable"].witness["depth"]
        for resources in (1, 3)
        for found in mc.diagnose(
            mc.import_hias(hias_folder, resources, 1, 0),
            recursion=True,
            only=["consistent"],
            time_limit=600,
        ).recursion.values()
    ]
    assert (len(depths), depths.count(0)) == (40, 37)


def test_every_locality_is_robust_under_ascending_size(hias_folder):
    market = mc.import_hias(hias_folder, 1, 1, 0)
    ascending = tuple(tuple(sorted(p, key=market.needs.__getitem__)) for p in market.priorities)
    result = mc.diagnose(replace(market, priorities=ascending), time_limit=600)
    assert [v.verdict for one in result.consequences.values() for v in one.values()] == [
        "holds"
    ] * 40


def test_the_command(cli, motivating):
    found = cli("diagnose", motivating, "--json").json["schools"]["a"]
    assert list(found) == list(SCHOOL_PROPERTIES)
    assert found["substitutable"]["witness"]["smaller"] == ["2", "3"]
    assert "the condition fails at 1" in cli("diagnose", motivating, "--recursion").out
    for wrong in (["--school", "z"], ["--only", "matriod"], ["--rule", "cutoff", "--recursion"]):
        assert cli("diagnose", motivating, *wrong).code == 2
