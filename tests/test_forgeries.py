"""Careful forgeries, which a change of one field would not make, against `verify --strict`."""

import json
from itertools import combinations

import pytest
from certified import FUNCTIONS
from conftest import ROOT
from editing import edited, fields, name_of

import matchcheck as mc

OWN_STABLE = "def stable(m): return individually_rational(m)"


def saved(claim, assume=(), **settings):
    result = mc.check(claim, assume, **{"students": 1, "schools": 1, "jobs": 1} | settings)
    return json.loads(json.dumps(result.to_dict()))


def passes(document, **options):
    return mc.verify(document, strict=True, jobs=1, **FUNCTIONS, **options).verdict == "holds"


def stored(release, name):
    return json.loads((ROOT / "tests" / release / "certificates" / f"{name}.json").read_text())


def test_no_word_of_a_proof_can_be_changed():
    lemma = mc.check("individually_rational(cutoff)", students=1, schools=1)
    honest = saved("individually_rational(cutoff)", proof=True, lemmas=[lemma])
    assert passes(honest, solver="z3")
    # One text for each kind of place, such as proof.argument.lemmas[].statement.
    texts = {
        tuple(key for key in path if isinstance(key, str)): (path, value)
        for path, value in fields(honest["proof"], ("proof",))
        if isinstance(value, str) and "lent" not in path
    }
    assert ("proof", "argument", "steps", "says") in texts
    forged = {name_of(path): edited(honest, path, f"{text} too") for path, text in texts.values()}
    assert [name for name, document in forged.items() if passes(document, solver="z3")] == []


@pytest.mark.parametrize("name", ["proof-text", "holds-lemmas"])
def test_a_proof_of_release_2_passes(name):
    assert passes(stored("release2", name), solver="z3")


def test_a_proof_of_release_1_passes_only_in_its_own_words():
    honest = stored("release1", "holds-every-size")
    assert passes(honest, solver="z3")
    for key in ("invariants", "inductions", "lemmas"):
        assert not passes(edited(honest, ("proof", key), ["greedy is stable"]), solver="z3")
    today = saved("dominates(greedy, mu)", "fair(mu)")
    assert not passes(today | {"proof": honest["proof"]}, solver="z3")
    del today["caveats"]
    assert not passes(today | {"proof": honest["proof"]}, solver="z3")
    other = ["cutoff: nobody holds two offers"]
    assert not passes(edited(honest, ("proof", "invariants"), other), solver="z3")


def test_no_solver_can_have_settled_a_python_function():
    honest = saved("few(one_seat)", **FUNCTIONS)
    row = {"engine": "smt", "method": "induction", "markets": None, "invariants": ["x"]}
    assert not passes(edited(honest, ("settled", 0), honest["settled"][0] | row))


@pytest.mark.parametrize("solver", [None, "z3"])
def test_the_record_of_a_search_cannot_carry_other_words(solver):
    honest = saved("fair(cutoff)", students=2, engine="smt", all_sizes=False)
    assert honest["settled"][1]["invariants"]
    assert passes(honest, solver=solver)
    row = honest["settled"][1]
    for words in ({"invariants": ["cutoff: all is well"]}, {"method": "Coq", "invariants": []}):
        assert not passes(edited(honest, ("settled", 1), row | words), solver=solver)


@pytest.mark.parametrize(
    ("claim", "assume", "settings"),
    [
        ("stable(boston)", (), {"definitions": OWN_STABLE}),
        ("dominates(greedy, mu)", "fair(mu)", {}),
        ("fair(kda)", (), {"constraints": "resources"}),
        ("few(one_seat)", (), FUNCTIONS | {"symmetric": True, "constraints": "capacity"}),
        ("fair(greedy)", (), {"students": 2}),
    ],
)
def test_no_caveats_can_be_dropped(claim, assume, settings):
    honest = saved(claim, assume, all_sizes=False, **settings)
    sentence, caveats = honest["scope"].split("; ")[0], honest["caveats"]
    assert honest["scope"] == "; ".join([sentence, *caveats])
    assert caveats
    assert passes(honest)
    for kept in (kept for k in range(len(caveats)) for kept in combinations(caveats, k)):
        shorter = honest | {"scope": "; ".join([sentence, *kept])}
        assert not passes(shorter)
        assert not passes(shorter | {"caveats": list(kept)})


@pytest.mark.parametrize(
    ("claim", "definitions", "verdict"),
    [
        ("dominates(mu, mu) and individually_rational(boston)", "", "violated"),
        ("implies(stable(mu), fair(mu))", "", "violated"),
        ("all(after(without({i}), mu) == mu for i in students)", "", "violated"),
        ("mu == {i: mu[i] for i in students}", "", "violated"),
        # Release 1 could have written this, but today's reader would take `stable` for ours.
        ("stable(greedy)", OWN_STABLE, "undecided"),
    ],
)
def test_a_file_cannot_pose_as_one_of_release_1(claim, definitions, verdict):
    forged = saved(claim, all_sizes=False, definitions=definitions)
    assert forged.pop("caveats")
    assert passes(forged)  # as release 2 wrote it
    forged["scope"] = forged["scope"].split("; ")[0]
    assert mc.verify(forged, strict=True).verdict == verdict


def test_what_a_scope_of_release_1_leaves_out_is_said():
    result = mc.verify(stored("release1", "holds-smt"), strict=True)
    assert result.verdict == "holds"
    assert "only where the assumptions hold" in result.details["left_out"]
