import pytest
from hypothesis import given
from hypothesis import strategies as st
from literal import Literal, at
from markets import LINEAR, documents

import matchcheck as mc
from matchcheck.properties import protection, welfare


@st.composite
def cases(draw, **options):
    document = draw(documents(**options))
    literal = Literal(document)
    return mc.Market.from_dict(document), literal, draw(st.sampled_from(literal.matchings()[::-1]))


@given(cases())
def test_audit_follows_the_definitions(case):
    market, literal, mu = case
    verdicts = mc.audit(market, mu).properties
    for name, expected in literal.properties(mu).items():
        if name != "interference-free" or market.linear:
            assert verdicts[name].verdict == ("holds" if expected else "violated"), name


@given(cases(students=4))
def test_cp_sat_decides_efficiency_like_enumeration(case):
    market, literal, _ = case
    for mu in [mu for mu in literal.matchings() if literal.properties(mu)["non-wasteful"]][:3]:
        with pytest.MonkeyPatch.context() as patch:
            patch.setattr(welfare, "_MOST_ENUMERATED", 0)
            verdict = mc.audit(market, mu, only=["pareto-efficient"]).properties["pareto-efficient"]
        assert (verdict.verdict == "holds") == literal.properties(mu)["pareto-efficient"]
        if verdict.witness:
            assert verdict.witness["matching"] != mu
            assert literal.dominates(verdict.witness["matching"], mu)


@pytest.mark.parametrize("rule", ["greedy", "cutoff", "weak-claim", "max-cardinality"])
@pytest.mark.parametrize("enumerated", [0, 8])
@given(cases())
def test_protection_follows_the_definition(rule, enumerated, case):
    market, literal, mu = case
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(protection, "_ALWAYS_ENUMERATED", enumerated)
        verdict = mc.protects(market, rule, mu).verdict
    expected = literal.protects(getattr(literal, rule.replace("-", "_")), mu)
    assert verdict == ("holds" if expected else "violated")


@given(cases(kinds=LINEAR))
def test_envy_and_waste_count_each_student_once(case):
    market, literal, mu = case
    wants = [(i, s) for i in mu for s in literal.schools if literal.prefers(i, s, mu[i])]
    envy = [(i, s, j) for i, s in wants for j in at(mu, s) if i in literal.above(s, j)]
    strong = [
        i
        for i, s, j in envy
        if not literal.accommodates(s, j, literal.demand(mu, s) & literal.above(s, j))
    ]
    result = mc.audit(market, mu)
    assert [e["student"] for e in result.justified_envy] == sorted({i for i, _, _ in envy})
    assert [e["student"] for e in result.strong_envy] == sorted(set(strong))
    assert [e["student"] for e in result.waste] == sorted(
        {i for i, s in wants if literal.feasible(s, at(mu, s) | {i})}
    )


def seats(preferences):
    return mc.Market.from_dict(
        {
            "priority": list(preferences),
            "students": {i: {"prefers": list(p)} for i, p in preferences.items()},
            "schools": {s: {"capacity": 1} for s in "abc"},
        }
    )


def test_an_improvement_is_shown_as_a_cycle():
    market = seats({"x": "ba", "y": "cb", "z": "ac"})
    witness = (
        mc.audit(market, {"x": "a", "y": "b", "z": "c"}).properties["pareto-efficient"].witness
    )
    moves = witness["moves"]
    assert witness["shape"] == "cycle"
    assert [m["to"] for m in moves] == [m["from"] for m in moves[1:] + moves[:1]]


def test_an_infeasible_assignment_gets_no_other_verdict():
    properties = mc.audit(seats({"x": "a", "y": "a"}), {"x": "a", "y": "a"}).properties
    assert properties.pop("feasible").witness["exceeded"] == ["seats"]
    assert {verdict.verdict for verdict in properties.values()} == {"undecided"}


def test_an_unacceptable_school_is_irrational():
    properties = mc.audit(seats({"x": "a"}), {"x": "b"}).properties
    assert properties["individually-rational"].witness["school"] == "b"
    assert properties["pareto-efficient"].verdict == "violated"


def test_dominance_and_blockers(motivating):
    market = mc.load(motivating)
    greedy, cutoff = mc.run(market), mc.run(market, "cutoff")
    assert mc.dominates(market, greedy, cutoff, strict=True).details["better"] == ["3"]
    assert mc.dominates(market, cutoff, greedy).witness["student"] == "3"
    assert mc.dominates(market, greedy, greedy, strict=True).verdict == "violated"
    assert mc.audit(market, greedy).blockers == {"a": ["2"]}


def test_a_verdict_is_not_a_boolean(motivating):
    market = mc.load(motivating)
    with pytest.raises(TypeError, match="three values"):
        bool(mc.audit(market, {}).properties["fair"])
