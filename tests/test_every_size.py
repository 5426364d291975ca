"""Proofs for every size: the paper's results, users' claims, and what must not be proved."""

import json
from dataclasses import replace
from graphlib import CycleError
from itertools import product

import pytest

import matchcheck as mc
from matchcheck.claims.syntax import Source
from matchcheck.claims.vocabulary import Vocabulary
from matchcheck.model.deadline import Deadline
from matchcheck.model.long_work import Interrupted
from matchcheck.search.first_order import library, solving, theorems
from matchcheck.search.request import Request
from matchcheck.search.space import Space
from matchcheck_proofs import every_size
from matchcheck_proofs.every_size import NOT_ATTEMPTED, PARTS, definitions, established, proof_of
from matchcheck_proofs.every_size_steps import STEPS, Step

REQUIRED = [
    "thm:protection",
    "thm:dual-protection",
    "cor:fair-dominance",
    "thm:cutoff-implementation",
    "prop:substitutability-cop",
    "lem:cutoff-rejection",
    "lem:cutoff-protects-fair",
    "lem:greedy-consistency",
    "lem:greedy-prefix",
    "lem:weak-claim-nesting",
    "lem:greedy-sub-nw",
]
DOMINANCE = "dominates(greedy, mu)", "fair(mu)"
# For each result, a step of its proof changed into something false.
NEIGHBOURS = {
    "thm:protection": ("dominates(mu, rule)", "protects(rule, mu)"),
    "thm:dual-protection": ("iff(protects(greedy, mu), claim_compatible(mu))", ""),
    "cor:fair-dominance": ("dominates(greedy, mu)", "weakly_fair(mu)"),
    "thm:cutoff-implementation": ("fair(greedy)", ""),
    "prop:substitutability-cop": ("always_disjoint(rule)", "consistent(rule)"),
    "lem:cutoff-rejection": ("substitutable(greedy)", ""),
    "lem:cutoff-protects-fair": ("protects(cutoff, mu)", ""),
    "lem:greedy-consistency": ("consistent(cutoff)", ""),
    "lem:greedy-prefix": (
        "all(chosen(greedy, s, g) - above(s, i) == chosen(greedy, s, g - above(s, i)) "
        "for s in schools for g in groups for i in g)",
        "",
    ),
    "lem:weak-claim-nesting": ("contains(weak_claim, greedy)", ""),
    "lem:greedy-sub-nw": ("non_wasteful(cutoff)", "substitutable(greedy)"),
    "prop:greedy-stability": ("fair(mu)", "greedy_stable(mu)"),
    "prop:greedy-characterization": ("same_choice(rule, greedy)", "non_wasteful_choice(rule)"),
    "prop:cutoff-characterization": ("same_choice(rule, cutoff)", "priority_respecting(rule)"),
    "prop:cutoff-containing-uniqueness": ("same_choice(rule, greedy)", "cutoff_containing(rule)"),
    "lem:aizerman": ("path_independent(rule)", "substitutable(rule)"),
    "thm:exact-fair-dominance": ("contains(rule, greedy)", "always_dominates_fair(rule)"),
    "thm:exact-weak-claim": ("contains(rule, weak_claim)", "always_dominates_fair(rule)"),
    "prop:common-priority-efficiency": ("pareto_efficient(cutoff)", "common_priority()"),
    "prop:completion": ("pareto_efficient(mu)", "stuck(mu)"),
    "prop:resource-hierarchy": ("fair(mu)", "claim_compatible(mu)"),
    "cor:if-dominance": ("dominates(cutoff, greedy)", ""),
}


def attempt(claim, assume="", lemmas=None):
    vocabulary = Vocabulary(tuple(Source("paper", text) for text in definitions()))
    request = Request("check", claim, (assume,) if assume else (), vocabulary, Space(1, 1))
    outcome = theorems.prove(request, lemmas, Deadline())
    return outcome if isinstance(outcome, theorems.Theorem) else None


def bounded(search, claim, assume="", students=3, schools=2):
    return search(
        claim, assume or (), students, schools, definitions=definitions(), all_sizes=False
    )


@pytest.mark.slow
@pytest.mark.parametrize("label", sorted({*REQUIRED, *PARTS} - NOT_ATTEMPTED.keys()))
def test_the_result_is_proved(label):
    result = proof_of(label)
    assert (result.verdict, result.details["all_sizes"]) == ("holds", True), result.scope
    for part in json.loads(json.dumps(result.to_dict()))["parts"]:
        assert part["witness"] or part["proof"]["obligations"] > 0


def test_every_step_serves_a_result():
    used = {name for names in PARTS.values() for name in names}
    assert used | {name for step in STEPS.values() for name in step.uses} == STEPS.keys()


def sampled(cases, every):
    """All are run under `deep`, and a few by default."""
    deep = pytest.mark.deep
    return [pytest.param(case, marks=deep if k % every else ()) for k, case in enumerate(cases)]


@pytest.mark.slow
@pytest.mark.parametrize("label", sampled(NEIGHBOURS, 8))
def test_a_false_neighbour_is_refuted_and_not_proved(label):
    assert bounded(mc.check, *NEIGHBOURS[label]).verdict == "violated"
    assert attempt(*NEIGHBOURS[label]) is None


@pytest.mark.parametrize("listed", ["acceptable(u, b)", "not acceptable(u, b)"])
def test_the_revival_market_exists(listed):
    claim = (
        f"any(revival_market(a, b, u, j) and {listed} "
        "for a in schools for b in schools for u in students for j in students)"
    )
    assert bounded(mc.find, claim).verdict == "holds"


@pytest.fixture
def with_steps(monkeypatch):
    def replaced(**steps):
        monkeypatch.setattr(every_size, "STEPS", steps)
        monkeypatch.setattr(theorems, "WORK_WITH_LEMMAS", 600_000)
        monkeypatch.setattr(every_size, "PARTS", {"result": ["top"]})
        monkeypatch.setattr(every_size, "established", established.__wrapped__)

    return replaced


def test_a_cycle_of_lemmas_is_refused(with_steps):
    with_steps(top=Step("fair(greedy)", uses=("under",)), under=Step("fair(greedy)", uses=("top",)))
    with pytest.raises(CycleError):
        proof_of("result")


def test_a_step_falls_with_its_lemma(with_steps):
    with_steps(top=Step("fair(cutoff)", uses=("under",)), under=Step("fair(greedy)"))
    assert proof_of("result").verdict == "undecided"


def test_a_users_claim_is_proved_and_the_larger_sizes_spared():
    result = mc.check(*DOMINANCE, students=30, schools=1)
    assert (result.verdict, result.details["all_sizes"]) == ("holds", True)
    assert "holds for every market" in result.scope
    assert result.details["proof"]["inductions"] == ["proposals"]
    assert max(row["students"] for row in result.details["settled"]) < 30


def test_a_claim_true_only_of_small_markets_keeps_its_bounded_scope():
    result = mc.check("substitutable(greedy)", students=2)
    assert (result.verdict, result.details["all_sizes"]) == ("holds", False)
    assert "up to 2 students" in result.scope
    failure = result.details["no_proof"]
    assert "could not show that" in failure["reason"]
    assert "larger sizes" in failure["remedy"]


@pytest.mark.parametrize(
    "settings",
    [
        {"all_sizes": False},
        {"engine": "exhaustive"},
        {"engine": "sample", "samples": 5},
        {"assume": "mine()", "predicates": {"mine": lambda market: True}},
        {"pin": mc.generate(students=2, schools=2, seed=1)},
    ],
)
def test_no_proof_is_tried(settings, monkeypatch):
    monkeypatch.setattr(theorems, "prove", None)
    assert not mc.check("fair(cutoff)", students=2, **settings).details["all_sizes"]


def test_a_small_counterexample_comes_before_any_attempt(monkeypatch):
    monkeypatch.setattr(theorems, "prove", lambda *given: pytest.fail("tried"))
    assert mc.check("fair(greedy)", students=6, schools=3).verdict == "violated"


def test_assumptions_that_nothing_satisfies_are_reported():
    result = mc.check("fair(greedy)", "fair(mu) and not fair(mu)", students=2)
    assert (result.verdict, result.details["all_sizes"]) == ("undecided", False)
    assert "no market satisfies" in result.scope
    assert result.theorem is None


def test_what_cannot_be_translated_is_dropped_from_assumptions_only():
    assume = "substitutable(greedy) and essentially_stable(greedy)"
    assert mc.check("non_wasteful(greedy)", assume, 1, 1).details["all_sizes"]
    left_out = mc.check("fair(mu)", "essentially_stable(mu) and mu == greedy_rechoose", 1, 1)
    assert "left out an assumption" in left_out.details["no_proof"]["reason"]


@pytest.mark.parametrize(
    ("claim", "named"),
    [
        ("individually_rational(greedy_rechoose)", "greedy_rechoose"),
        ("dominates(eadam, da)", "eadam"),
        ("essentially_stable(da)", "fixed_point"),
        ("any(strategy_proof(f) for f in mechanisms)", "mechanisms"),
    ],
)
def test_what_the_theory_lacks_makes_the_attempt_fail_and_is_named(claim, named):
    request = Request("check", claim, (), Vocabulary(), Space(1, 1, "capacity"))
    assert f"no theory of {named}" in theorems.prove(request, None, Deadline()).reason


@pytest.mark.parametrize(
    ("definition", "claim"),
    [
        ("def fair(m: matching): return True", "implies(fair(mu), dominates(da, mu))"),
        ("def has_seats(s: school): return False", "has_seats() or len(students) < 3"),
        ("def da(s: school, g: group): return g - g", "stable(da)"),
        ("def capacity(s: school): return 2",
         "all(len(matched(mu)) <= capacity(s) for s in schools)"),
    ],
)  # fmt: skip
def test_a_users_definition_gets_nothing_from_a_built_in_name(definition, claim):
    settings = {"constraints": "capacity", "definitions": definition, "jobs": 1}
    assert mc.check(claim, (), 3, 1, all_sizes=False, **settings).verdict == "violated"
    vocabulary = Vocabulary((Source("mine", definition),))
    request = Request("check", claim, (), vocabulary, Space(1, 1, "capacity"))
    assert isinstance(theorems.prove(request, None, Deadline()), theorems.Failure)


def test_lemmas_are_matched_by_content_whatever_a_definition_is_called():
    mine = """
def no_envy(x): return not any(
    x[j] == s and prefers(i, s, x[i]) and outranks(s, i, j)
    for s in schools for i in students for j in students
)
def cutoffs(x): return all(
    outranks(s, j, i) for i in students for s in schools if prefers(i, s, x[i])
    for j in assigned(x, s)
)
"""
    for assume in ("no_envy(mu)", "cutoffs(mu)"):
        result = mc.check("dominates(greedy, mu)", assume, 1, 1, definitions=mine)
        assert "protection" in result.details["proof"]["library"]


def test_a_lemma_holds_only_under_its_own_assumptions_and_constraints(monkeypatch):
    monkeypatch.setattr(theorems, "WORK_WITH_LEMMAS", 600_000)
    small = {"students": 1, "schools": 1}
    under_capacities = mc.check("substitutable(greedy)", constraints="capacity", **small)
    one_resource = mc.check("same_choice(kda, cutoff)", constraints="resources", **small)
    assuming = mc.check("substitutable(greedy)", "matroid()", **small)
    for lemma, claim, settings in [
        (under_capacities, "substitutable(greedy)", {}),
        (assuming, "substitutable(greedy)", {}),
        (one_resource, "same_choice(kda, cutoff)", {"constraints": "resources", "resources": 2}),
    ]:
        assert lemma.details["all_sizes"]
        assert not mc.check(claim, lemmas=[lemma], **small, **settings).details["all_sizes"]
    helped = mc.check("non_wasteful(greedy)", "matroid()", lemmas=[assuming], **small)
    assert "substitutable(greedy), assuming matroid()" in helped.scope


def test_a_claim_that_doubles_in_translation_is_given_up():
    claim = "fair(cutoff)"
    for _ in range(30):
        claim = f"iff({claim}, common_priority())"
    assert attempt(claim) is None


def test_a_lemma_carries_a_proof_and_only_a_proved_one_is_taken():
    claim, assume = "dominates(greedy, mu)", "interference_free(mu)"
    small = {"students": 1, "schools": 1, "constraints": "resources"}
    lemmas = [
        established(name) for name in STEPS["greedy dominates interference-free matchings"].uses
    ]
    result = mc.check(claim, assume, lemmas=lemmas, **small)
    assert result.details["proof"]["lemmas"] == [lemma.theorem.statement() for lemma in lemmas]
    assert all(
        lemma.smtlib.count("every size") < result.smtlib.count("every size") for lemma in lemmas
    )
    with pytest.raises(mc.InputError, match="resource markets"):
        mc.check("fair(cutoff)", lemmas=[result])
    only_small = mc.check("fair(greedy)", students=1, schools=1, all_sizes=False)
    forged = replace(only_small, details={**only_small.details, "all_sizes": True})
    for lemmas in ([only_small], [forged], ["fair(greedy)"], "fair(greedy)"):
        with pytest.raises(mc.InputError, match="not proved for every size"):
            mc.check("fair(greedy)", lemmas=lemmas)


def test_the_obligations_are_the_same_each_time():
    assert attempt(*DOMINANCE).smtlib() == attempt(*DOMINANCE).smtlib()


def test_an_interrupted_proof_is_undecided(monkeypatch):
    def interrupt(*given, **more):
        raise KeyboardInterrupt

    monkeypatch.setattr(solving, "refuted", interrupt)
    monkeypatch.setattr(library, "_PROOFS", {})
    with pytest.raises(Interrupted) as stopped:
        mc.check(*DOMINANCE, students=1, schools=1)
    assert stopped.value.result.verdict == "undecided"


def test_the_command_exports_the_proof_and_verify_says_only_what_it_enumerated(cli, tmp_path):
    import z3

    script, saved = tmp_path / "proof.smt2", tmp_path / "proof.json"
    check = "check", DOMINANCE[0], "--assume", DOMINANCE[1], "--students", 2
    done = cli(*check, "--export", script, "--save", saved)
    assert (done.code, "holds for every market" in done.out) == (0, True)
    queries = [q for q in script.read_text().split("(reset)") if "; every size" in q]
    assert len(queries) == json.loads(saved.read_text())["proof"]["obligations"]
    for query in queries:
        context = z3.Context()
        assert z3.Z3_eval_smtlib2_string(context.ref(), query).split() == ["unsat"]
    verified = mc.verify(saved)
    assert "up to 2 students" in verified.scope
    assert "of any size" not in verified.scope
    assert "of any size" not in cli(*check, "--no-all-sizes").out


@pytest.mark.deep
def test_nothing_that_a_bounded_search_refutes_is_proved():
    properties = ["fair", "weakly_fair", "non_wasteful", "greedy_stable", "claim_compatible"]
    properties += ["weakly_claim_compatible", "pareto_efficient"]
    runs = ["greedy", "cutoff", "weak_claim", "max_cardinality"]
    claims = [(f"{p}({run})", "") for p, run in product(properties, runs)]
    claims += [(f"{p}(mu)", f"{q}(mu)") for p, q in product(properties, repeat=2)]
    claims += [(f"dominates({run}, mu)", f"{p}(mu)") for p, run in product(properties, runs)]
    claims += [(f"dominates({a}, {b})", "") for a, b in product(runs, repeat=2)]
    proved = [claim for claim in claims if attempt(*claim)]
    assert len(proved) > 30
    assert [claim for claim in proved if bounded(mc.check, *claim).verdict != "holds"] == []
