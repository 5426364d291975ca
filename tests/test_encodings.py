"""The circuits against the native forms, and the engines against each other."""

import random
import re

import pytest
from agreement import disagreements

import matchcheck as mc
from matchcheck.claims.question import pose
from matchcheck.claims.vocabulary import Vocabulary
from matchcheck.mechanisms.choice import RULES as CHOICE_RULES
from matchcheck.mechanisms.registry import mechanisms, spellings
from matchcheck.model.deadline import Deadline
from matchcheck.model.errors import ReplayError
from matchcheck.model.serving import Serves
from matchcheck.properties.registry import MATCHING_PROPERTIES, SCHOOL_PROPERTIES
from matchcheck.search import sampling, size_sweep, witness
from matchcheck.search.encoding import choice, dynamics, paths, sparse, unknowns, unrolling
from matchcheck.search.encoding.circuit import TRUE
from matchcheck.search.engine import solve_natively
from matchcheck.search.smt import engine as smt
from matchcheck.search.space import PARTS, Space, make_space


@pytest.fixture(autouse=True)
def _first_case_found(monkeypatch):
    """These tests compare sizes and verdicts, so no time goes on a nicer witness."""
    monkeypatch.setattr(size_sweep, "tidied", lambda question, case, settle: (case, ""))
    monkeypatch.setattr(witness, "shrink", lambda case, space, qualifies: case)


def spelled(names):
    return [name.replace("-", "_") for name in names]


MATCHING = spelled(MATCHING_PROPERTIES)
SCHOOL = spelled(SCHOOL_PROPERTIES)
ALL = spelled(mechanisms())
RULES = spelled(CHOICE_RULES)

PROPERTIES = [
    *(f"{name}(mu)" for name in MATCHING),
    *(f"all({name}({rule}, s) for s in schools)" for name in SCHOOL for rule in RULES),
    *(f"protects({rule}, mu)" for rule in RULES),
    "count(dominates(x, mu) for x in matchings) == 2",
    "unmanipulable(greedy)",
    "all(x == y for x in outcomes(greedy) for y in outcomes(greedy))",
    *(f"any(x == mu for x in outcomes({name}))" for name in ALL),
]
MORE = [
    *(f"unmanipulable({name})" for name in ALL if name != "greedy"),
    "strategy_proof(cutoff)",
    "order_independent(greedy)",
    "any(not disjoint_offers(x) and x == mu for x in outcomes(greedy))",
    "any(x == mu and len(proposers(x, s)) == 2 for x in stages(greedy) for s in schools)",
    "sum(2 * len(claimants(mu, s)) - 1 for s in schools) > count(mu[i] is None for i in students)",
    "any(i in ({j} if matroid(s) else students - {j}) for s in schools for i in assigned(mu, s) "
    "for j in above(s, i))",
]


def class_for(text):
    """The widest class of constraints that serves every name in the text."""
    declared = {**MATCHING_PROPERTIES, **spellings()}
    names = (word.replace("_", "-") for word in re.findall(r"\w+", text))
    served = {declared[name].serves for name in names if name in declared}
    return next((str(s) for s in (Serves.CAPACITIES, Serves.RESOURCES) if s in served), "general")


def needs_resources(text):
    return class_for(text) == "resources"


def space_for(text, students=3, schools=2):
    return Space(students, schools, class_for(text))


def small_disagreements(text):
    """On whole domains, the smallest that have each way to go wrong.

    A blocker takes three students at one school, and a trade two students at two. A revived
    proposal that changes a run takes three students who list two schools.
    """
    for size in [(2, 2), (3, 1)]:
        yield from disagreements(text, space_for(text, *size))
    if not re.search(r"\bmu\b", text) or "outcomes" in text:
        yield from disagreements(text, space_for(text), complete_lists=True)


@pytest.mark.slow
@pytest.mark.parametrize("text", PROPERTIES)
def test_circuit_equals_native_on_every_small_market(text):
    assert not list(small_disagreements(text))


@pytest.mark.slow
@pytest.mark.parametrize("text", [text for text in MORE if text.startswith("unmanipulable")])
def test_lies_in_a_circuit_equal_native_on_every_small_market(text):
    for size in [(2, 2), (3, 1)]:
        assert not list(disagreements(text, space_for(text, *size)))


@pytest.mark.parametrize(
    "text", [*PROPERTIES, *(pytest.param(text, marks=pytest.mark.slow) for text in MORE)]
)
def test_circuit_equals_native_on_a_sample(text):
    sample = 2 if text.startswith("strategy_proof") else 6 if text.startswith("order") else 25
    assert not list(disagreements(text, space_for(text), sample))


@pytest.mark.parametrize("text", [t for t in PROPERTIES + MORE if needs_resources(t)][::3])
def test_circuit_equals_native_with_two_resources(text):
    assert not list(disagreements(text, Space(3, 1, "resources", 2), 40))


@pytest.mark.parametrize("name", SCHOOL)
def test_circuit_equals_native_for_any_rule(name):
    assert not list(disagreements(f"all({name}(rule, s) for s in schools)", Space(3, 1), 40))


@pytest.mark.slow
@pytest.mark.parametrize("name", ["max_cardinality", "weak_claim", "greedy_rechoose", "tkda"])
def test_circuit_equals_native_with_four_students(name):
    text = f"any(x == mu for x in outcomes({name}))"
    assert not list(disagreements(text, space_for(text, 4, 1), 150))


@pytest.mark.deep
@pytest.mark.parametrize("text", PROPERTIES)
def test_circuit_equals_native_on_every_market(text):
    for space in space_for(text).sizes():
        assert not list(disagreements(text, space))


def solver_disagreements(text, cases):
    """The solver's own encodings, on pinned markets: unrolling is exact and induction is sound."""
    for case in cases:
        space = make_space(0, 0, "general", None, case.market, PARTS)
        for wanted in (True, False):
            question = pose(text, (), Vocabulary(), wanted=wanted)
            exists = solve_natively(question, case, Deadline()) is not None
            found = smt.by_unrolling(question, space, Deadline()).case is not None
            if found != exists or (exists and smt.by_induction(question, space, Deadline())):
                yield case, wanted


def cases_for(text, count):
    question, rng = pose(text, (), Vocabulary(), wanted=True), random.Random(text)
    space = space_for(text, 4, 2)
    return [sampling.random_case(question, space, rng) for _ in range(count)]


@pytest.mark.slow
@pytest.mark.parametrize("name", ALL)
def test_solver_encodings_equal_native(name):
    for text in (f"pareto_efficient({name})", f"unmanipulable({name})", f"fair({name})"):
        assert not list(solver_disagreements(text, cases_for(text, 2)))


def summary(claim, engine, **settings):
    settings.setdefault("constraints", class_for(claim))
    result = mc.check(claim, engine=engine, all_sizes=False, **settings)
    market = result.witness and result.witness["market"]
    return result.verdict, market and (len(market["students"]), len(market["schools"]))


def claims_about(name):
    yield from (f"{prop}({name})" for prop in [*MATCHING, "order_independent", "strategy_proof"])
    yield from (f"all({prop}({name}, s) for s in schools)" for prop in SCHOOL if name in RULES)


EVERY_CLAIM = [claim for name in ALL for claim in claims_about(name)]


@pytest.mark.parametrize(
    "claim",
    [
        claim if k % 13 == 0 else pytest.param(claim, marks=pytest.mark.slow)
        for k, claim in enumerate(EVERY_CLAIM)
    ],
)
def test_engines_agree_on_verdict_and_smallest_size(claim):
    exhaustive = summary(claim, "exhaustive")
    assert exhaustive[0] != "undecided"
    assert summary(claim, "smt") == exhaustive


@pytest.mark.parametrize(
    ("claim", "settings"),
    [
        ("dominates(kda, cutoff) and dominates(cutoff, kda)", {"resources": 2}),
        ("dominates(greedy, tkda)", {"resources": 2}),
        ("greedy == cutoff", {"constraints": "capacity"}),
        ("strategy_proof(cutoff)", {"constraints": "matroid"}),
        ("matroid", {"constraints": "matroid", "students": 4, "schools": 1}),
        ("substitutable(greedy)", {"assume": "strategy_proof(greedy)"}),
        ("dominates(rule, mu)", {"assume": "fair(mu)", "schools": 1}),
        ("same_choice(rule, greedy)", {"assume": "cutoff_containing(rule)", "schools": 1}),
        ("all(disjoint_offers(x) for x in stages(cutoff))", {}),
        ("any(pareto_efficient(x) for x in outcomes(greedy))", {}),
        ("iff(protects(greedy, mu), weakly_claim_compatible(mu))", {}),
    ],
)
def test_engines_agree_on_other_forms(claim, settings):
    assert summary(claim, "smt", **settings) == summary(claim, "exhaustive", **settings)


def _no_revival(self, s, i, above):
    return self.market.feasible(s, (*above[:i], TRUE, *above[i + 1 :]))


def _never_blocked(self, proposed, holding, profile, original=dynamics.Dynamics._next):
    return original(self, proposed, [(0,) * self.n] * self.m, profile)


@pytest.mark.parametrize(
    ("plant", "text"),
    [
        (
            lambda patch: patch.setitem(choice.Choosing._SCANS, "greedy", _no_revival),
            "any(x == mu for x in outcomes(greedy))",
        ),
        (
            lambda patch: patch.setattr(
                choice.Choosing, "_beats", lambda self, s, a, b: int(a > b)
            ),
            "all(weakly_priority_respecting(max_cardinality, s) for s in schools)",
        ),
        (
            lambda patch: patch.setattr(dynamics.Dynamics, "_next", _never_blocked),
            "any(x == mu for x in outcomes(greedy_discard))",
        ),
    ],
)
def test_a_fault_in_a_circuit_is_caught(monkeypatch, plant, text):
    plant(monkeypatch)
    assert next(small_disagreements(text), None)


def test_a_circuit_that_finds_too_little_is_caught(monkeypatch):
    # A sample would miss this, since lies are rare; the other engine does not.
    monkeypatch.setattr(paths.Paths, "gain", lambda self, truth, student, report: 0)
    claim = "strategy_proof(cutoff)"
    assert summary(claim, "exhaustive") != summary(claim, "smt")


def _uncoupled(one, other):
    return one.finish(), other.finish()


def _only_capacities(self, school, mask):
    return self.circuit.input("seats", school, mask.bit_count())


@pytest.mark.parametrize(
    ("target", "name", "fault", "claim"),
    [
        (unknowns.UnknownMarket, "free_feasible", _only_capacities, "weakly_fair(greedy)"),
        (unknowns.UnknownMarket, "_class_axioms", lambda self, s: None, "consistent(weak_claim)"),
        (unrolling, "_coupled", _uncoupled, "strategy_proof(serial_dictatorship)"),
        (dynamics.Cumulative, "advance", lambda self, state, move: state, "fair(greedy)"),
    ],
)
def test_a_fault_in_the_solver_encoding_is_caught(monkeypatch, target, name, fault, claim):
    expected = summary(claim, "exhaustive")
    monkeypatch.setattr(target, name, fault)
    try:
        found = summary(claim, "smt")
    except ReplayError:
        found = "a witness that fails natively"
    assert found != expected


@pytest.mark.slow
@pytest.mark.parametrize("claim", ["weakly_fair(greedy)", "dominates(cutoff, greedy)"])
def test_induction_proves_nothing_false_at_sparse_sizes(monkeypatch, claim):
    built = []
    monkeypatch.setattr(smt, "SparseMarket", lambda *a: built.append(a) or sparse.SparseMarket(*a))
    question = pose(claim, (), Vocabulary(), wanted=False)
    assert smt.by_induction(question, Space(5, 2), Deadline()) is None
    assert built


@pytest.mark.slow
@pytest.mark.parametrize(
    "claim",
    [
        "dominates(greedy, kda)",
        "dominates(kda, cutoff)",
        "interference_free(kda)",
        "dominates(kda, greedy)",
        "dominates(cutoff, kda)",
        "claim_compatible(kda)",
        "non_wasteful(kda)",
        "interference_free(greedy)",
    ],
)
def test_sparse_resources_prove_just_what_enumeration_confirms(monkeypatch, claim):
    def only_sparse(question, space, deadline):
        yield sparse.SparseMarket(smt.Circuit(deadline), space, question)

    monkeypatch.setattr(smt, "_markets_for_induction", only_sparse)
    question = pose(claim, (), Vocabulary(), wanted=False)
    proof = smt.by_induction(question, Space(3, 2, "resources", 2), Deadline())
    verdict, _ = summary(claim, "exhaustive", constraints="resources", resources=2)
    assert (proof is not None) == (verdict == "holds")
