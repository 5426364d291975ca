"""The forms that compare markets, range over mechanisms or write rules, in every engine."""

import random

import pytest
from agreement import disagreements, every_case, pinned_disagreements
from conftest import ROOT

import matchcheck as mc
from matchcheck.claims.question import pose
from matchcheck.claims.vocabulary import Vocabulary
from matchcheck.model.deadline import Deadline
from matchcheck.properties.notions import NOTIONS
from matchcheck.search.smt.engine import by_induction
from matchcheck.search.space import PARTS, Space

WRITTEN = (
    (ROOT / "examples" / "affirmative-action.claims").read_text()
    + """
def scan(s, g): return fixed_point(lambda x: {i for i in g if feasible(s, x & above(s, i) | {i})})
def hurts(c: change): return not dominates(after(c, da), da)
def mixed(): return da if acyclic() else ttc
"""
)
EACH = "for i in students for s in schools"
FORMS = [
    *(f"{name.replace('-', '_')}(mu)" for name in NOTIONS),
    "weakly_pareto_efficient(mu)",
    "rule_stable(max_cardinality, mu)",
    "count(legal_set(placed) and len(placed[s]) == 1 for placed in shortlists "
    "for s in schools) > 1",
    "any(prefers(i, after(report(i, r), cutoff)[i], cutoff[i]) for i in students for r in reports)",
    "any(after(report(g, p), ttc) == mu for g in groups if len(g) == 1 for p in profiles(g))",
    "any(after(without(matched(mu)), cutoff) != mu and fair(after(without({i}), mu)) "
    "for i in matched(cutoff))",
    f"any(after(promote(i, s), after(promote(i, s), boston)) == mu != boston {EACH})",
    f"any(after(report(i, [s]), not pareto_efficient(mu) and greedy_stable(mu)) {EACH})",
    f"any(stable(after(report(i, [s]), ttc)) and truth(i) != [s] {EACH})",
    f"any(after(promote(i, s), not unmanipulable(cutoff)) {EACH})",
    "any(chosen(scan, s, matched(mu)) != chosen(cutoff, s, matched(mu)) for s in schools)",
    "fair({i: mu[i] if prefers(i, mu[i], ttc[i]) else ttc[i] for i in students})",
    "any(feasible(s if outranks(s, i, j) else t, {i if acceptable(i, s) else j, j}) and i != j "
    f"{EACH} for j in students for t in schools)",
    "substitutable(greedy if fair(mu) else cutoff) and fair(ttc if matroid() else cutoff)",
]
UNDER_CAPACITIES = [
    "any(after(seats(s, capacity(s) + 1), da) == mu != da for s in schools)",
    "any(stable(after(seats(s, n), da)) and n != capacity(s) for s in schools for n in counts)",
    "any(after(seats(s, capacity(s) - 2), after(seats(s, capacity(s) + 2), capacity(s) == 2 and "
    "non_wasteful(mu))) for s in schools)",
    f"any(hurts(promote(i, s) if i in matched(mu) else seats(s, 1)) {EACH})",
    "any(x == mu != da for x in outcomes(reserves))",
    "any(after(seats(s, 1), chosen(majority_caps, s, students)) <= minority for s in schools)",
    "acyclic()",
    "mixed != da",
    "any(improves_worst_case(boston, i, r) for i in students for r in reports)",
]
ORDER_MATTERS = [
    "all(after(without({i}), serial_dictatorship)[j] == serial_dictatorship[j] "
    "for i in students for j in students - {i})",
    "count(after(report(i, r), serial_dictatorship)[i] != unmatched "
    "for i in students for r in reports) == 3",
    f"any(after(promote(i, s), serial_dictatorship) != serial_dictatorship {EACH})",
    "any(after(without({i}), len(offers(greedy, s))) > len(offers(greedy, s)) " + EACH + ")",
    "non_bossy(serial_dictatorship)",
]
OF_MECHANISMS = [
    "any(strategy_proof(f) and every_profile(non_wasteful(f) and fair(f)) for f in mechanisms)",
    "all(f == cutoff for f in mechanisms if strategy_proof(f) and every_profile(stable(f)))",
    "iff(fair(mu), any(f == mu and non_bossy(f) and every_profile(fair(f)) for f in mechanisms))",
    "any(f != g and every_profile(dominates(f, g)) and fair(g) and matched(g) == students "
    "for f in mechanisms for g in mechanisms)",
]
CASES = [(text, "general") for text in FORMS] + [(text, "capacity") for text in UNDER_CAPACITIES]


def some_slow(cases, step):
    return [
        pytest.param(*case, marks=[pytest.mark.slow] * bool(k % step))
        for k, case in enumerate(cases)
    ]


@pytest.mark.parametrize(("text", "kind"), CASES)
def test_circuit_equals_native_on_a_sample(text, kind):
    size = (3, 2) if text.endswith(("e(mu)", "l(mu)", "()")) else (2, 2)
    assert not list(disagreements(text, Space(*size, kind), 4, WRITTEN))


@pytest.mark.slow
@pytest.mark.parametrize(("text", "kind"), CASES)
def test_circuit_equals_native_on_every_small_market(text, kind):
    # Free groups and quotas multiply the markets, so fewer of their sizes are whole.
    free = "reserves" in text or "minority" in text
    assert not list(disagreements(text, Space(3, 1, kind), None, WRITTEN))
    assert not list(disagreements(text, Space(2, 2, kind), 60 if free else None, WRITTEN))


@pytest.mark.deep
@pytest.mark.parametrize(("text", "kind"), CASES)
def test_circuit_equals_native_on_a_larger_sample(text, kind):
    for size in [(1, 1), (1, 2), (2, 1), (3, 2)]:
        sample = 60 if size == (3, 2) else None
        assert not list(disagreements(text, Space(*size, kind), sample, WRITTEN))


@pytest.mark.deep
@pytest.mark.parametrize("name", NOTIONS)
@pytest.mark.parametrize("kind", ["capacity", "general"])
def test_each_notion_equals_its_formula_on_every_market_of_three_by_two(kind, name):
    assert not list(disagreements(f"{name.replace('-', '_')}(mu)", Space(3, 2, kind)))


PINNED = [(text, "general") for text in OF_MECHANISMS + ORDER_MATTERS] + CASES


@pytest.mark.parametrize(("text", "kind"), some_slow(PINNED, 5))
def test_engines_equal_native_on_a_pinned_market(text, kind):
    cases = random.Random(text).sample(list(every_case(Space(2, 2, kind))), 1)
    assert not list(pinned_disagreements(text, cases, WRITTEN))


@pytest.mark.deep
@pytest.mark.parametrize(("text", "kind"), PINNED)
def test_engines_equal_native_on_pinned_markets(text, kind):
    cases = random.Random(kind + text).sample(list(every_case(Space(2, 2, kind))), 4)
    assert not list(pinned_disagreements(text, [*every_case(Space(2, 1, kind)), *cases], WRITTEN))


def found(claim, engine, **settings):
    result = mc.check(claim, engine=engine, all_sizes=False, jobs=1, **settings)
    market = result.witness and result.witness["market"]
    assert result.verdict != "undecided"
    return market and (len(market["students"]), len(market["schools"]))


THREE = mc.Market.from_dict(
    {
        "priority": ["p", "q", "r"],
        "students": {i: {"prefers": ["x", "y"]} for i in "pqr"},
        "schools": {"x": {"capacity": 1}, "y": {"capacity": 2}},
    }
)


@pytest.mark.parametrize("engine", ["auto", "exhaustive", "smt"])
@pytest.mark.parametrize(
    ("claim", "verdict"),
    [
        ("after(without(assigned(X, 'x') - {'r'}), len(matched(X)) != 2)", "violated"),
        ("after(without(assigned(X, 'y')), len(matched(X)) == 1)", "holds"),
        ("after(seats('y', len(assigned(X, 'x') & {'p'})), len(matched(X)) == 1)", "violated"),
        # The second change reads an outcome in the market that the first one made.
        ("after(without({'p'}), after(without(assigned(X, 'x')), X['q'] != 'x'))", "violated"),
        ("after(without({'p'}), after(without(assigned(X, 'x')), X['p'] is None))", "holds"),
    ],
)
def test_a_change_may_read_an_outcome_that_depends_on_the_order(claim, verdict, engine):
    claim = claim.replace("X", "serial_dictatorship")
    assert mc.check(claim, engine=engine, pin=THREE, keep=PARTS).verdict == verdict


@pytest.mark.parametrize("engine", ["auto", "exhaustive", "smt"])
def test_a_change_may_read_such_an_outcome_in_every_market(engine):
    left = "after(without(matched(serial_dictatorship)), {}(serial_dictatorship))"
    assert found(left.format("individually_rational"), engine, students=2) is None
    assert found(left.format("fair"), engine, schools=1) == (3, 1)


@pytest.mark.parametrize("engine", ["exhaustive", "smt"])
@pytest.mark.parametrize(
    ("claim", "expected"),
    [
        # One market has one outcome, however the claim comes to it.
        ("all(after(report(i, truth(i)), X) == X for i in students)", None),
        ("all(after(without({i}), X) == after(report(i, []), X) for i in students)", None),
        (f"all(after(promote(i, s), X) == X {EACH} if above(s, i) == {{}})", None),
        ("all(after(seats(s, 0), after(seats(s, capacity(s) - 1), X)) == after(seats(s, 0), X) "
         "for s in schools)", None),
        # Two markets need not share an order, even if no student could tell them apart.
        (f"all(after(promote(i, s), X) == X {EACH})", (2, 1)),
    ],
)  # fmt: skip
def test_each_changed_market_has_one_outcome_of_its_own(claim, expected, engine):
    claim = claim.replace("X", "serial_dictatorship")
    assert found(claim, engine, students=2, constraints="capacity") == expected


@pytest.mark.slow
@pytest.mark.parametrize("engine", ["exhaustive", "smt"])
def test_one_order_stands_for_all_only_where_that_is_shown(engine):
    first = "all(after(report(i, truth(i)), X) == y for i in students for y in outcomes(X))"
    settings = {"students": 2, "constraints": "capacity"}
    assert found(first.replace("X", "serial_dictatorship"), engine, **settings) == (2, 1)
    assert found(first.replace("X", "greedy"), engine, **settings) is None
    assert found(first.replace("X", "greedy"), engine) == (3, 2)


@pytest.mark.parametrize(
    ("claim", "capacities"),
    [
        ("all(capacity(s) != 9 for s in schools)", [9]),
        ("all(after(seats(s, capacity(s) - 4), capacity(s) < 2) for s in schools)", [6]),
        ("sum(capacity(s) for s in schools) < 7", [7]),
        ("all(capacity(s) < 4 or capacity(t) != capacity(s) + 4 for s in schools for t in schools)",
         [4, 8]),
        ("all(2 * capacity(s) != 3 * capacity(t) + 50 for s in schools for t in schools)", [2, 28]),
        ("all(capacity(s) < 1000 for s in schools)", [1000]),
    ],
)  # fmt: skip
def test_capacities_are_not_cut_off_at_the_number_of_students(claim, capacities):
    settings = {"students": 1, "constraints": "capacity", "all_sizes": False}
    schools = mc.check(claim, **settings).witness["market"]["schools"].values()
    assert len(schools) == len(capacities)
    assert max(school["capacity"] for school in schools) >= max(capacities) - 3
    verdict = mc.check(claim, engine="exhaustive", **settings).verdict
    assert verdict == ("violated" if max(capacities) < 10 else "undecided")


@pytest.mark.parametrize("engine", ["exhaustive", "smt"])
def test_a_pinned_profile_does_not_narrow_the_built_ins(engine):
    schools = {
        "a": {"priority": [1, 2, 3], "capacity": 1},
        "b": {"priority": [2, 3, 1], "capacity": 1},
    }
    market = mc.Market.from_dict(
        {"students": {i: {"prefers": []} for i in "123"}, "schools": schools}
    )
    assert found("non_bossy(da)", engine, pin=market, keep=PARTS) == (3, 2)
    changed = "after(promote(1, 'b'), after(promote(1, 'b'), outranks('b', 1, 2) and acyclic()))"
    assert found(changed, engine, pin=market, keep=PARTS) is None


def test_two_properties_may_fail_at_different_profiles():
    one = "every_profile(matched(da) != students)"
    other = "every_profile(matched(da) != {})"
    assert found(f"{one} or {other}", "exhaustive", constraints="capacity") == (1, 1)


@pytest.mark.parametrize(
    "claim",
    [
        "all(after(seats(s, 5), non_wasteful(mu)) for s in schools if mu == cutoff)",
        f"all(after(promote(i, s), all(x == mu for x in stages(cutoff))) {EACH})",
        f"all(after(promote(i, s), fair(mu)) for x in outcomes(cutoff) if x == mu {EACH})",
        "all(len(assigned(cutoff, s)) <= capacity(s) - 1 for s in schools)",
    ],
)
def test_induction_proves_nothing_false_at_sparse_sizes(claim):
    question = pose(claim, (), Vocabulary(), wanted=False)
    assert by_induction(question, Space(5, 1, "capacity"), Deadline()) is None


def test_a_large_sample_does_not_list_every_profile():
    settings = {"students": 30, "schools": 12, "engine": "sample", "samples": 1, "seed": 1}
    assert mc.check("any(True for p in profiles)", **settings).verdict == "undecided"


def test_an_infeasible_matching_has_no_property():
    larger = "after(seats(s, capacity(s) + 1), da)"
    claim = f"all(dominates(da, {larger}) for s in schools if stable({larger}))"
    assert found(claim, "exhaustive", students=2, constraints="capacity") is None


@pytest.mark.parametrize("engine", ["exhaustive", "smt", "sample"])
@pytest.mark.parametrize(
    ("rule", "message"),
    [
        ("g", "is not feasible there"),
        ("chosen(greedy, s, students)", "not among those available"),
        ("fixed_point(lambda x: chosen(greedy, s, g - x))", "goes round in a cycle"),
    ],
)
def test_a_written_rule_that_is_none_is_refused(rule, message, engine):
    with pytest.raises(mc.InputError, match=message):
        mc.check("consistent(c) or True", definitions=f"def c(s, g): return {rule}", engine=engine)


@pytest.mark.parametrize("engine", ["exhaustive", "smt"])
def test_a_rule_need_be_one_only_under_the_assumptions(engine):
    settings = {"definitions": "def c(s, g): return g", "students": 2}
    assume = "all(feasible(s, students) for s in schools)"
    assert found("stable(c)", engine, assume=assume, **settings) is None


@pytest.mark.parametrize(
    ("claim", "definitions", "message"),
    [
        ("resource_monotone(greedy)", "", "--constraints capacity"),
        ("all(after(i, True) for i in students)", "", "expected a change"),
        ("after(fair(mu))", "", r"write after\(change, expression\)"),
        ("all(after(report(i, p), True) for i in students for p in profiles)", "", r"write \{i\}"),
        ("respects_improvements(rule)", "", "after promote or seats"),
        ("any(respects_improvements(f) for f in mechanisms)", "", "move its `for` inside"),
        ("count(fair(f) for f in mechanisms) > 1", "", "cannot be counted"),
        ("any(order_independent(f) for f in mechanisms)", "", "has one outcome"),
        ("fair(c)", "def c(s, g): return g & matched(mu)", "a choice rule cannot see"),
        ("fair(c)", "def c(s, g): return chosen(c, s, g)", "may not call itself"),
        ("True", "n: number", "a `group` or a `quota`"),
        ("fair({i: s for i in students for s in schools})", "", "PLACE for i in students"),
        ("fixed_point(lambda n: n + 1, 0) == 1", "", "start from a group"),
        ("disjoint_offers(greedy if matroid() else ttc)", "", "not ttc"),
    ],
)
def test_bad_claims(claim, definitions, message):
    with pytest.raises(mc.InputError, match=message):
        mc.check(claim, definitions=definitions)
