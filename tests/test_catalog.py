import copy
import re
from dataclasses import replace

import pytest

import matchcheck as mc
import matchcheck_catalog as catalog
from matchcheck_catalog.entry import documents

DOCUMENTS = {document["id"]: document for document in documents().values()}
LABELS = """
    ex:motivating ex:blocker ex:strict-bracket ex:nonsubstitutable-sp ex:cutoff-da
    ex:iterated-choose ex:universal-improvement ex:kk-stability ex:weak-fairness
    ex:cutoff-manipulation rem:order-robust-improvement thm:no-sp-class
    prop:beyond-benchmark-completion prop:ascending prop:resource-hierarchy-1
    prop:resource-hierarchy-2 prop:resource-hierarchy-3
"""


def altered(label, path, value):
    document = place = copy.deepcopy(DOCUMENTS[label])
    for key in path[:-1]:
        place = place[key]
    place[path[-1]] = value
    return catalog.Entry.from_dict(document)


def with_statement(label, **statement):
    return altered(label, ["statements"], [{"says": "A test.", **statement}])


@pytest.mark.slow
def test_every_statement_of_the_paper_holds(cli):
    done = cli("catalog", "--json")
    assert done.code == 0
    assert sorted(entry["id"] for entry in done.json["entries"]) == sorted(LABELS.split())
    for entry in done.json["entries"]:
        assert entry["verdict"] == "holds"
        assert {row["verdict"] for row in entry["statements"]} == {"holds"}


@pytest.mark.slow
def test_claims_about_one_market_also_hold_natively(monkeypatch):
    """A Python predicate in a search turns the compiled form off."""
    check, asked = mc.check, []

    def natively(claim, assume, **settings):
        predicates = {"seen": lambda market: asked.append(claim) is None}
        return check(f"seen() and ({claim})", assume, predicates=predicates, **settings)

    monkeypatch.setattr(mc, "check", natively)
    for entry in catalog.entries():
        plain = [s for s in entry.statements if "claim" in s and not s.keys() & {"keep", "up_to"}]
        assert catalog.check(replace(entry, statements=plain)).verdict == "holds"
        assert all(statement["claim"] in asked for statement in plain)


def test_statements_about_every_profile_do_not_pin_one():
    for entry in catalog.entries():
        for statement in entry.statements:
            text = statement.get("claim") or statement.get("some", "")
            if re.search("strategy_proof|order_independent", text):
                assert "preferences" not in statement.get("keep", ["preferences"])


@pytest.mark.slow
@pytest.mark.parametrize("label", LABELS.split())
def test_every_entry_fails_with_a_priority_reversed(label):
    school, about = next(iter(DOCUMENTS[label]["market"]["schools"].items()))
    path = ["market", "schools", school, "priority"]
    verdict = catalog.check(altered(label, path, about["priority"][::-1]))
    assert verdict.verdict == "violated"
    assert verdict.witness["statement"]
    assert verdict.witness["reason"]


@pytest.mark.parametrize(
    ("label", "path", "value", "failing"),
    [
        ("ex:motivating", ["variants", "resources", "students", 2, "needs"], [2, 2], "Needs"),
        ("ex:motivating", ["statements", 1, "expect", "offers", "b"], [], "If 2, 3, 3 and 1"),
        ("ex:cutoff-manipulation", ["statements", 4, "lie", "report"], ["b"], "So that lie"),
        ("ex:nonsubstitutable-sp", ["rule", "s", 0, "takes"], [1, 3], "C is greedy"),
        ("ex:weak-fairness", ["phenomenon", "claim"], "weakly_fair(greedy)", "A greedy outcome"),
    ],
)
def test_each_kind_of_statement_can_fail(label, path, value, failing):
    assert catalog.check(altered(label, path, value)).witness["statement"].startswith(failing)


def test_a_claim_must_hold_under_every_order():
    label, outcome = "ex:universal-improvement", "gives4(greedy, 'a', 'a', 'b', 'b')"
    assert catalog.check(with_statement(label, some=outcome)).verdict == "holds"
    witness = catalog.check(with_statement(label, claim=outcome)).witness
    assert list(witness["matchings"]["greedy"]["matching"].values()) != ["a", "a", "b", "b"]


def test_a_statement_about_a_matching_that_does_not_exist_is_undecided():
    entry = with_statement("ex:cutoff-da", assume="gives(mu, 's', 's', 's')", claim="fair(mu)")
    assert catalog.check(entry).verdict == "undecided"


def test_a_failing_entry_is_shown_and_sets_the_status(cli, monkeypatch):
    entry = with_statement("ex:motivating", claim="fair(greedy)")
    monkeypatch.setattr(catalog, "select", lambda wanted: ([entry], []))
    done = cli("catalog")
    assert done.code == 1
    assert "violated  A test." in done.out
    assert "1 of 2 statements hold" in done.out


@pytest.mark.parametrize(
    ("path", "value", "message"),
    [
        (["format"], 2, "format: 1"),
        (["statements"], [], "missing or empty"),
        (["statements", 2, "asume"], "fair(mu)", "statement 3: unknown key 'asume'"),
        (["statements", 2, "some"], "fair(mu)", "exactly one of"),
        (["statements", 2, "market"], "other", "no variant 'other'"),
        (["statements", 1, "expect"], {}, "`expect` is missing"),
        (["statements", 1, "expect"], {"offer": []}, "a run has no 'offer'"),
    ],
)
def test_a_malformed_entry_is_refused(path, value, message):
    with pytest.raises(mc.InputError, match=message):
        catalog.check(altered("ex:motivating", path, value))


def test_entries_are_chosen_by_label(cli):
    assert len(cli("catalog", "prop:resource-hierarchy", "--json").json["entries"]) == 3
    assert "ex:cutoff-da: Cutoff must keep" in cli("catalog", "cutoff-da").out
    done = cli("catalog", "ex:nothing")
    assert done.code == 2
    assert "ex:motivating" in done.err
