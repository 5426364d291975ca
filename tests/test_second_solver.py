"""`verify --solver`."""

import json
import sys
from itertools import combinations

import pytest
from certified import FUNCTIONS, LATER, RESULTS
from conftest import ROOT

import matchcheck as mc
from matchcheck.model.deadline import Deadline
from matchcheck.search.smt import queries
from matchcheck.solvers import cvc5_client

pytest.importorskip("cvc5")

FROZEN = ROOT / "tests" / "release1" / "certificates"


def test_a_proof_for_every_size_is_confirmed_with_its_sizes(cli, tmp_path):
    result = mc.check("individually_rational(cutoff)", students=2, schools=1, proof=True)
    mc.save_certificate(result, tmp_path / "c.json")
    done = cli("verify", tmp_path / "c.json", "--solver", "cvc5", "--strict", "--json")
    assert (done.code, done.json["all_sizes"], done.json["unchecked"]) == (0, True, [])
    about = [entry["about"] for entry in done.json["confirmed"]]
    assert about.count("every size") == len(result.theorem.queries())
    assert {"1 student and 1 school", "2 students and 1 school"} <= set(about)
    assert done.json["unconfirmed"] == []


def test_a_scope_beyond_enumeration_is_confirmed(cli):
    done = cli("verify", FROZEN / "holds-smt-amounts.json", "--solver", "cvc5")
    assert (done.code, done.out.startswith("holds: confirmed by cvc5")) == (0, True)


def test_the_queries_come_from_the_claim():
    """Enumeration never tries so much room, so only a solver sees that this is false."""
    claim = "all(room(s, d) {} for s in schools for d in resources)"
    honest = mc.check(claim.format(">= 0"), (), 1, 1, constraints="resources", all_sizes=False)
    forged = honest.to_dict() | {"claim": claim.format("< 50")}
    assert mc.verify(forged).verdict == "undecided"
    assert mc.verify(forged, solver="cvc5").verdict == "violated"


def test_a_wrong_answer_of_z3_is_not_confirmed(monkeypatch):
    monkeypatch.setattr(queries, "solve", lambda text, deadline: None)
    claim = "all(room(s, d) < 50 for s in schools for d in resources)"
    wrong = mc.check(claim, (), 1, 1, constraints="resources", all_sizes=False)
    assert wrong.verdict == "holds"
    result = mc.verify(wrong, solver="cvc5")
    assert result.verdict == "undecided"
    assert [entry["answer"] for entry in result.details["unconfirmed"]] == ["sat"]


def test_what_could_not_be_confirmed_is_listed(cli, monkeypatch, tmp_path):
    monkeypatch.setattr(cvc5_client, "_STRATEGIES", (("no-such-strategy",),))
    mc.save_certificate(mc.check("individually_rational(cutoff)", (), 1, 1), tmp_path / "c.json")
    done = cli("verify", tmp_path / "c.json", "--solver", "cvc5")
    assert done.code == 3
    assert "did not confirm the claim for every size" in done.out
    assert "not confirmed (error: " in done.out
    assert "unchecked: all_sizes, proof" in done.out


def test_a_lemma_is_proved_again_and_not_believed():
    lemma = mc.check("individually_rational(cutoff)", students=1, schools=1)
    result = mc.check("individually_rational(cutoff)", students=1, schools=1, lemmas=[lemma])
    assert mc.verify(result, solver="z3").details["all_sizes"] is True
    text = json.dumps(result.to_dict()).replace(
        "individually_rational(cutoff)", "len(students) < 9"
    )
    assert mc.verify(json.loads(text), solver="z3").details["all_sizes"] is False


def test_python_functions_are_beyond_any_solver():
    result = mc.verify(FROZEN / "holds-python.json", solver="cvc5", **FUNCTIONS)
    assert (result.verdict, result.details["confirmed"]) == ("holds", [])
    assert result.scope.startswith("enumerated again")
    assert "Python" in result.details["unconfirmed"][0]["answer"]


def pigeons(holes):
    lines = ["(set-logic QF_UF)"]
    seats = [[f"p{i}_{h}" for h in range(holes)] for i in range(holes + 1)]
    lines += [f"(declare-const {seat} Bool)" for row in seats for seat in row]
    lines += [f"(assert (or {' '.join(row)}))" for row in seats]
    clashes = (pair for column in zip(*seats, strict=True) for pair in combinations(column, 2))
    return "\n".join([*lines, *(f"(assert (not (and {a} {b})))" for a, b in clashes)])


def test_a_query_ends_at_the_deadline_and_the_next_is_answered():
    with cvc5_client.Cvc5() as solver:
        assert solver.answers([pigeons(40)], Deadline.after(0.5)) == ["timeout"]
        texts = [pigeons(2), "(set-logic QF_UF)(assert true)", "(set-logic QF_UF)(assert x)"]
        answers = solver.answers(texts, Deadline.after(60))
    assert [answer.split(":")[0] for answer in answers] == ["unsat", "sat", "error"]


def test_without_cvc5_the_remedy_is_given(cli, monkeypatch):
    monkeypatch.setitem(sys.modules, "cvc5", None)
    done = cli("verify", FROZEN / "holds-smt.json", "--solver", "cvc5")
    assert (done.code, "pip install cvc5" in done.err) == (2, True)
    assert "did you mean 'cvc5'" in cli("verify", FROZEN / "holds-smt.json", "--solver", "cvc").err


@pytest.mark.slow
@pytest.mark.parametrize("name", [name for name in RESULTS | LATER if "undecided" not in name])
def test_every_kind_of_certificate_is_confirmed_whole(name):
    result = mc.verify((RESULTS | LATER)[name](), solver="cvc5", strict=True, jobs=1, **FUNCTIONS)
    assert result.verdict == "holds", result.scope
