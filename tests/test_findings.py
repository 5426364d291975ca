"""What docs/findings.md says. Its theorem is in test_coq.py, and its count in test_proofs.py."""

import pytest
import yaml
from conftest import ROOT
from legality_oracle import Oracle, envy_claim, greedy_claim, swap_claim

import matchcheck as mc

EXAMPLES = ROOT / "examples"
# By the prefix of each reading's names.
READINGS = {"": greedy_claim, "swap_": swap_claim, "envy_": envy_claim}
FILES = {"": "replacement", "swap_": "replacement", "envy_": "envy"}
CLAIMANTS = {"": "with_a_claim", "swap_": "swap_claimants", "envy_": "envy_claimants"}
BOTH = pytest.mark.parametrize("by", ["", pytest.param("swap_", marks=pytest.mark.slow)])
NOTIONS = ["legal", "essentially_stable", "priority_neutral"]
KEEP = ["constraints", "priorities", "preferences"]
LEGAL_SETS = {
    "wasted-seat": 1,
    "efficient": 1,
    "no-legal-set": 0,
    "no-claims": 0,
    "two-legal-sets": 2,
}


def market(name):
    return mc.load(EXAMPLES / "legality" / f"{name}.yaml")


def reading(by):
    definitions = mc.load_definitions(EXAMPLES / "legality" / f"{FILES[by]}.claims")
    return {"definitions": definitions, "all_sizes": False, "jobs": 1}


def in_market(name, by):
    return {"pin": market(name), "keep": KEEP, **reading(by)}


def fails_all(by):
    return " and ".join(f"not {by}{notion}(greedy)" for notion in NOTIONS)


def by_brute_force(name, by):
    """How many legal sets; and whether each greedy outcome is legal, neutral and efficient."""
    oracle = Oracle(market(name), READINGS[by])
    sets = oracle.legal_sets()
    outcomes = mc.outcomes(oracle.market, "greedy").to_dict()["outcomes"]
    return len(sets), {
        (any(m in one for one in sets), oracle.priority_neutral(m), oracle.efficient(m))
        for m in (tuple(outcome["matching"].values()) for outcome in outcomes)
    }


@pytest.mark.slow
@BOTH
@pytest.mark.parametrize(("name", "count"), LEGAL_SETS.items())
def test_the_number_of_legal_sets(name, count, by):
    assert by_brute_force(name, by)[0] == count
    claim = f"count({by}legal_set(placed) for placed in shortlists) == {count}"
    mc.assert_holds(claim, **in_market(name, by))


@BOTH
def test_a_wasted_seat_fails_all_three_notions_under_some_orders(by):
    found = mc.find(fails_all(by), **in_market("wasted-seat", by))
    assert found.witness["matchings"]["greedy"]["matching"] == {"1": "a", "2": None, "3": "a"}
    assert by_brute_force("wasted-seat", by)[1] == {(False, False, False), (True, True, True)}


@BOTH
def test_an_efficient_outcome_fails_all_three_under_every_order(by):
    mc.assert_holds(f"pareto_efficient(greedy) and {fails_all(by)}", **in_market("efficient", by))
    assert by_brute_force("efficient", by)[1] == {(False, False, True)}


@BOTH
def test_disjoint_offers_do_not_make_greedy_legal(by):
    claim = f"disjoint_offers(greedy) and {CLAIMANTS[by]}(greedy) == {{}} and not {by}legal(greedy)"
    mc.assert_holds(claim, **in_market("no-claims", by))


@pytest.mark.slow
@BOTH
def test_greedy_is_in_one_of_two_legal_sets(by):
    mc.assert_holds(f"{by}legal(greedy)", **in_market("two-legal-sets", by))


def test_under_envy_matroids_and_disjoint_offers_do_not_help():
    claim = (
        "matroid() and disjoint_offers(greedy)"
        " and count(envy_legal_set(placed) for placed in shortlists) == 1"
        " and not envy_legal(greedy) and not envy_priority_neutral(greedy)"
    )
    mc.assert_holds(claim, **in_market("envy", "envy_"))
    assert by_brute_force("envy", "envy_") == (1, {(False, False, False)})


def test_what_disjoint_offers_give_for_every_size():
    def proved(claim):
        return mc.assert_holds(claim, "disjoint_offers(greedy)", 2, 1, "smt").details["all_sizes"]

    assert proved("len(with_a_claim(greedy)) == 0")
    assert proved("priority_neutral(greedy)")
    assert not proved("legal(greedy)")


@pytest.mark.slow
@pytest.mark.parametrize("by", ["", "swap_"])
def test_the_written_argument(by):
    has = f"{CLAIMANTS[by]}(mu)"
    mc.assert_holds(f"{has} <= with_a_claim(mu)", (), 3, 2, **reading(by))
    follows = (
        f"{by}essentially_stable(mu) and {by}priority_neutral(mu)"
        f" and all({by}unblocked(mu, x) for x in shortlists)"
    )
    mc.assert_holds(follows, f"{has} == {{}}", 3, 2, **reading(by))


@pytest.mark.parametrize("by", ["swap_", "envy_"])
def test_the_readings_agree_under_capacities_only(by):
    same = f"all(iff(has_claim(mu, i, s), {by}claim(mu, i, s)) for i in students for s in schools)"
    mc.assert_holds(same, (), 3, 2, constraints="capacity", **reading(by))
    mc.assert_violated(same, (), 3, 2, **reading(by))


def test_returning_proposals_cycle_with_period_four():
    cycle = mc.load(EXAMPLES / "returning" / "cycle.yaml")
    definitions = mc.load_definitions(EXAMPLES / "returning" / "returning.claims")
    settings = {"pin": cycle, "keep": KEEP, "definitions": definitions, "jobs": 1}
    matching = "greedy"
    for places in ("bb-", "ba-", "-ab", "a-b", "bb-"):
        written = [f"'{s}'".replace("'-'", "unmatched") for s in places]
        claim = " and ".join(f"{matching}['{i}'] == {s}" for i, s in enumerate(written, 1))
        mc.assert_holds(claim, **settings)
        matching = f"again({matching})"
    mc.assert_holds("not greedy_stable(mu) and again(mu) != mu", **settings)
    assert all(Oracle(cycle, greedy_claim).claims.values())


def test_the_cycling_market_is_the_papers():
    entry = yaml.safe_load((ROOT / "catalog/entries/11-ex-iterated-choose.yaml").read_text("utf-8"))
    ours = mc.load(EXAMPLES / "returning" / "cycle.yaml")
    assert ours.to_dict() == mc.Market.from_dict(entry["market"]).to_dict()
