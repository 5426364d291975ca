"""The library of lemmas: each is proved from earlier ones, and no false neighbour of one is."""

import ast
import re
from contextlib import suppress
from dataclasses import replace
from functools import cache

import pytest
from conftest import ROOT
from first_order import Structure, fits, instances, is_about_lies, random_world

import matchcheck as mc
from matchcheck.model.deadline import Deadline
from matchcheck.search.first_order import library, scripts
from matchcheck.search.first_order.comprehensions import DEFINED
from matchcheck.search.first_order.library import earlier_than, follow, lemmas, proof_of
from matchcheck.search.first_order.scripts import UnprovedError
from matchcheck.search.first_order.solving import Effort
from matchcheck.search.first_order.statements import _statement, axioms
from matchcheck.search.first_order.sums import facts_of_sums
from matchcheck.search.first_order.theory import OF_A_CLASS

SWAPS = [("greedy", "cutoff"), ("cutoff", "greedy"), ("weak_claim", "greedy"), ("kda", "greedy")]
SIZES = [(3, 1), (2, 2), (3, 2), (4, 1)]


def test_the_manual_lists_every_axiom():
    page = (ROOT / "docs" / "trust.md").read_text("utf-8").partition("### Axioms")[2]
    listed = re.findall(r"^\| `(\w+)` \| (.*) \|$", page, re.MULTILINE)
    assert listed == [(name, axiom.words) for name, axiom in axioms().items()]
    of_classes = (f"`{text.removesuffix('()')}`" for text in OF_A_CLASS.values())
    # The laws of sums are those that a sum of sizes brings into a proof.
    claim = "sum(len(assigned(mu, s)) for s in schools) == len(matched(mu))"
    assert mc.check(claim, students=1, schools=1).details["all_sizes"]
    sums = tuple(name for name in DEFINED if name.startswith("sum."))
    laws = {fact.words for fact in facts_of_sums(sums)}
    assert laws
    assert [words for words in (*of_classes, *laws) if words not in page] == []


@pytest.mark.slow
@pytest.mark.parametrize("name", lemmas())
def test_the_lemma_is_proved_from_what_comes_before(name):
    lemma = lemmas()[name]
    steps = list(proof_of(lemma, Deadline()).support())
    assert {step.statement for step in steps if step.statement} <= set(earlier_than(lemma))
    assert lemma.words.endswith(".")


def neighbours(lemma):
    """Nearest first: an assumption fewer, a rule changed, the conclusion denied."""
    for k in range(len(lemma.assumptions)):
        yield replace(lemma, assumptions=lemma.assumptions[:k] + lemma.assumptions[k + 1 :])
    text = ast.unparse(lemma.conclusion)
    changed = [re.sub(rf"\b{old}\b", new, text) for old, new in SWAPS]
    for other in (*changed, f"not ({text})"):
        if other != text:
            yield replace(lemma, conclusion=ast.parse(other, mode="eval").body)


def is_refuted(statement):
    formulas = instances(statement, ("rule", "greedy")[: 1 if statement.rules[1:] else 2])
    sizes = SIZES[:2] if any(map(is_about_lies, formulas)) else SIZES
    kinds = [c for c in ("general", "capacity", "resources") if fits(formulas, c)]
    for seed in range(4 * len(sizes)):
        market = structure(seed, sizes[seed % len(sizes)], kinds[seed // len(sizes) % len(kinds)])
        if not all(map(market.holds, formulas)):
            return True
    return False


@cache
def structure(seed, size, constraints):
    return Structure(random_world(seed, *size, constraints))


@pytest.fixture
def briefly(monkeypatch):
    monkeypatch.setattr(scripts, "_EFFORTS", dict.fromkeys(["hinted", "plain", "wide"], Effort(1)))


def is_proved(statement, place):
    # A step that no longer fits the changed statement is a failure too.
    with suppress(UnprovedError, AssertionError, ValueError):
        return bool(follow(statement, place, Deadline()))
    return False


@pytest.mark.slow
@pytest.mark.parametrize(
    "name",
    [pytest.param(n, marks=pytest.mark.deep if k % 30 else ()) for k, n in enumerate(lemmas())],
)
def test_the_lemma_is_true_and_a_false_neighbour_is_not_proved(name, briefly):
    lemma = lemmas()[name]
    assert not is_refuted(lemma)
    assert not is_proved(next(filter(is_refuted, neighbours(lemma))), lemma)


@pytest.mark.parametrize(
    "steps",
    [
        "induction(g); use(wrong(s, g))",
        "induction(g); use(wrong(s, students))",
        "induction(s, i); use(wrong(s, g, i))",
        "j = witnesses(any(outranks(s, j, j) for j in students))",
        "j = if_any(any(outranks(s, j, j) for j in students))",
        "use(smaller_group_fits(s, g, g))",
        "t = {j: unmatched for j in students}[i]; use(smaller_group_fits(t, {}, g))",
    ],
)
def test_no_step_assumes_what_is_to_be_shown(steps, briefly):
    steps = re.sub(r"wrong\((s, \w+)\)", r"wrong(\1, i)", steps)
    text = f'def wrong(s: school, g: group, i: student): "No."; {steps}; return feasible(s, g)'
    with pytest.raises(UnprovedError):
        follow(_statement(ast.parse(text).body[0], False), None, Deadline())


def test_a_lemma_cannot_use_a_later_one():
    with pytest.raises(KeyError, match="augmenting"):
        follow(lemmas()["matroid_greedy_is_weak_claim"], lemmas()["seats_count_heads"], Deadline())


def test_a_claim_is_not_proved_if_a_lemma_that_it_needs_is_not(monkeypatch):

    monkeypatch.setattr(library, "_PROOFS", {})
    monkeypatch.setattr(scripts, "_EFFORTS", dict.fromkeys(["hinted"], Effort(work=1)))
    result = mc.check("substitutable(cutoff)", students=1, schools=1)
    assert not result.details["all_sizes"]
    assert "cutoff_is_substitutable" in result.details["no_proof"]["reason"]
