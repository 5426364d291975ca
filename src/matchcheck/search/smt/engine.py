"""The SMT engine: a proof by induction if one is found, otherwise the runs unrolled."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

from ...claims.question import Question, order_matters_somewhere
from ...model.deadline import Deadline
from ...model.errors import LimitError
from ..encoding.circuit import Circuit
from ..encoding.claims import encode
from ..encoding.ranges import Ranges
from ..encoding.sparse import SparseMarket
from ..encoding.unknowns import UnknownMarket
from ..engine import Finding, Options, confirmed
from ..space import Space
from . import refinement
from .induction import Induction

MOST_STUDENTS, MOST_SCHOOLS = 10, 6
_LARGE = 5
# These compare whole runs in several markets, of which no invariant speaks.
_BEYOND_INDUCTION = {"unmanipulable", "outcome", "mechanisms"}
# A sparse market has no tables of all groups, and no numbers for capacities.
_BEYOND_SPARSE = {"subsets", "after", "capacity", "fixed_point", "shortlists"}


def check_size(question: Question, space: Space) -> None:
    if question.runs_python:
        raise LimitError("the smt engine cannot see inside Python functions")
    if space.students > MOST_STUDENTS or space.schools > MOST_SCHOOLS:
        raise LimitError(
            f"the smt engine takes at most {MOST_STUDENTS} students and {MOST_SCHOOLS} schools"
        )


def settle(question: Question, space: Space, options: Options) -> Finding:
    check_size(question, space)
    deadline = options.deadline
    if question.ops & {"outcomes", "stages"} and not question.ops & _BEYOND_INDUCTION:
        proof = _attempt(question, space, deadline)
        if proof is not None:
            return proof
    lemmas = _order_independence(question, space, deadline)
    return by_unrolling(question, space, deadline, frozenset(lemmas)).resting_on(lemmas)


def by_induction(question: Question, space: Space, deadline: Deadline) -> Finding | None:
    if space.students >= _LARGE and space.pin is None:
        # Weeding out candidates is cheap at a small size, and the same ones usually survive.
        small = replace(space, students=3, schools=min(space.schools, 2))
        pilot = _induct(question, small, deadline, None)
        if pilot and (proof := _induct(question, space, deadline, pilot.invariants)):
            return proof
    return _induct(question, space, deadline, None)


def candidate_invariants(question: Question, space: Space) -> list[str]:
    """Those that a proof by induction picks from. Listing them takes no solver."""
    if question.runs_python:
        return []
    ranges = _ranges(question, UnknownMarket(Circuit(), space, question), skip_steps=True)
    return Induction(ranges, encode(question, ranges).goal).candidates


def _induct(
    question: Question, space: Space, deadline: Deadline, only: tuple[str, ...] | None
) -> Finding | None:
    for market in _markets_for_induction(question, space, deadline):
        ranges = _ranges(question, market, skip_steps=True)
        encoded = encode(question, ranges)
        induction = Induction(ranges, market.circuit.either(encoded.goal, encoded.doubt), only)
        if induction.prove():
            return Finding("induction", invariants=induction.invariants, scripts=induction.scripts)
    return None


def _markets_for_induction(
    question: Question, space: Space, deadline: Deadline
) -> Iterator[UnknownMarket]:
    scanning = question.mechanisms <= {"greedy", "cutoff", "kda"}
    few_groups = scanning and not question.ops & _BEYOND_SPARSE
    large = space.students >= _LARGE + space.free_amounts
    if few_groups and large and not (space.pin or question.reads_amounts):
        yield SparseMarket(Circuit(deadline), space, question)
        if space.constraints == "general":
            return  # downward closure is all there is to know
    yield UnknownMarket(Circuit(deadline), space, question)


def by_unrolling(
    question: Question, space: Space, deadline: Deadline, order_free: frozenset[str] = frozenset()
) -> Finding:
    """`order_free` names mechanisms for which one order may stand for all."""
    market = UnknownMarket(Circuit(deadline), space, question)
    ranges = _ranges(question, market, skip_steps=False)
    ranges.order_free = order_free
    encoded = encode(question, ranges)
    runs = question.ops & {"outcome", "outcomes", "stages", "unmanipulable"}
    finding = Finding("unrolling" if runs else "solving")
    if encoded.doubt:
        model, text = refinement.solve(encoded.doubt, encoded.context)
        if model is None:
            title = "a written rule that is none, or a fixed point that is not reached"
            finding = replace(finding, scripts=((title, "unsat", text),))
        elif confirmed(question, market.case(model), deadline):
            return replace(finding, case=market.case(model))
        else:
            gap = next(why for lit, why in encoded.context.doubts.items() if model.holds(lit))
            finding = replace(finding, gap=gap)
    model, text = refinement.solve(encoded.goal, encoded.context)
    case = market.case(model) if model else None
    if case and finding.gap and not confirmed(question, case, deadline):
        case = None
    script = "a market that answers the search", "unsat" if model is None else "sat", text
    return replace(finding, case=case, scripts=(*finding.scripts, script))


def _ranges(question: Question, market: UnknownMarket, *, skip_steps: bool) -> Ranges:
    ranges = Ranges(market, with_offers=question.reads_offers, skip_steps=skip_steps)
    # A claim about every pool is tied to a run only through a table of choices.
    ranges.choosing.tabulate = "chosen" in question.ops or not skip_steps
    return ranges


def _attempt(question: Question, space: Space, deadline: Deadline) -> Finding | None:
    """A failed induction shows nothing, so it may not use up the time."""
    with suppress(LimitError):
        return by_induction(question, space, deadline.within(deadline.left * 2 / 3))
    return None


def _order_independence(question: Question, space: Space, deadline: Deadline) -> dict[str, Finding]:
    """Proofs that the order never matters where the question's conditions on schools hold.

    Lies are searched far faster under one order than under all.
    """
    about_schools = tuple(
        node
        for node in question.conditions
        if not node.reads_profile and all(part.op != "every_profile" for part in node.walk())
    )
    if space.pin:  # a lie leaves the pinned profile, so the lemma must cover all others too
        space = replace(space, pin=replace(space.pin, preferences=frozenset()))
    proofs = {}
    for name in sorted({node.value for node in question.nodes if node.op == "unmanipulable"}):
        lemma = replace(order_matters_somewhere(name, question.vocabulary), given=about_schools)
        if proof := _attempt(lemma, space, deadline):
            proofs[name] = proof
    return proofs
