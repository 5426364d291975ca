"""`run` and `outcomes`, and the results they return."""

from __future__ import annotations

from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

from ..model.market import Assignment, Document, Market, MarketLike, as_market
from ..model.matchings import Matching, named
from ..model.result import Result
from . import completion
from .cop import CumulativeOffers
from .kernel import try_completion, try_terminal
from .orders import Order, OrderLike, Proposal, read_order
from .process import MOST_STATES, Process
from .registry import MechanismLike, Procedure, procedure
from .trace import Tracer

_MOST_STUDENT_STATES = 4_000_000


class Terminal(NamedTuple):
    """Each school's pool and offers at the end of a run, from highest priority to lowest."""

    pools: list[list[int]]
    offers: list[list[int]]


@dataclass(frozen=True, repr=False)
class Run(Result):
    """One run of a mechanism. `trace` is None unless it was asked for."""

    market: Market
    assignment: Assignment
    procedure: Procedure
    order: Order
    moves: list[completion.Move] | None = None
    trace: Document | None = None
    _ended: Process | None = field(default=None, compare=False)

    def __getstate__(self) -> dict[str, object]:
        return vars(self) | {"_ended": None}  # a process may hold functions that do not pickle

    @property
    def mechanism(self) -> str:
        return self.procedure.name

    @cached_property
    def matching(self) -> Matching:
        return named(self.market, self.assignment)

    def replay(self) -> Process | None:
        """The terminal state of the native process, which the kernel does not keep."""
        if self._ended is not None:
            return self._ended
        state = self.procedure.start(self.market)
        return state and state.finish(self.order)

    def _document(self) -> Document:
        market = self.market
        document: Document = {"mechanism": self.mechanism, "matching": dict(self.matching)}
        if self.moves is not None:
            document["moves"] = [
                {
                    "student": market.students[i],
                    "from": market.place_name(a),
                    "to": market.schools[b],
                }
                for i, a, b in self.moves
            ]
        if self.trace is not None:
            document["trace"] = self.trace
        return document


def run(
    market: MarketLike,
    mechanism: MechanismLike = "greedy",
    order: OrderLike = "index",
    complete: bool = False,
    *,
    trace: bool = False,
    kernel: bool | None = None,
) -> Run:
    """Run a mechanism under one proposal order.

    `mechanism` is a name, a choice rule (function or Table), {school: rule}, or a Mechanism.
    `complete` follows it with improvement steps. `kernel` forces or forbids the compiled form,
    which is otherwise used where it pays.

    >>> mc.run(mc.load("examples/motivating.yaml"), "greedy").matching
    {'1': 'a', '2': None, '3': 'a'}
    """
    market = as_market(market)
    chosen, convention = procedure(mechanism), read_order(market, order)
    state = chosen.start(market) if trace else None
    if state is not None:
        tracer = Tracer()
        assignment = state.finish(convention, tracer).assignment()
        story: Document | None = tracer.document(state)
    else:
        assignment, state = chosen.solve_to_end(market, convention, kernel)
        story = chosen.story(market) if trace else None
    moves = None
    if complete:
        fast = None if kernel is False else try_completion(market, assignment, forced=bool(kernel))
        assignment, moves = fast or completion.complete(market, assignment)
    return Run(market, assignment, chosen, convention, moves, story, state)


def terminal(run: Run) -> Terminal | None:
    """Where the run ended, if schools make offers in it."""
    market = run.market
    if fast := try_terminal(market, run.procedure.kernel, run.order):
        return Terminal(*fast)
    state = run.replay()
    if not isinstance(state, CumulativeOffers):
        return None
    offers = [market.by_priority(s, group) for s, group in enumerate(state.offers)]
    return Terminal(list(map(list, state.pools)), offers)


@dataclass(frozen=True)
class Outcome:
    """A matching, and proposals that lead to it. Pass them as `order` to replay the run."""

    matching: Matching
    proposals: list[tuple[str, str | None]]


@dataclass(frozen=True, repr=False)
class Outcomes(Result):
    market: Market
    mechanism: str
    outcomes: list[Outcome] = field(default_factory=list)

    def _document(self) -> Document:
        entries = [
            {"matching": dict(outcome.matching), "proposals": list(map(list, outcome.proposals))}
            for outcome in self.outcomes
        ]
        return {"mechanism": self.mechanism, "outcomes": entries}


def outcomes(
    market: MarketLike, mechanism: MechanismLike = "greedy", *, most_states: int | None = None
) -> Outcomes:
    """Every matching that some proposal order reaches. Raises LimitError past `most_states`.

    >>> len(mc.outcomes(mc.load("examples/motivating.yaml"), "greedy-discard").outcomes)
    2
    """
    market = as_market(market)
    if most_states is None:  # a state costs as much as the market has students
        most_states = min(MOST_STATES, _MOST_STUDENT_STATES // max(len(market.students), 1))
    chosen = procedure(mechanism)
    # Small markets are searched even so, because the theorem may be what is under test.
    shortcut = chosen.order_free and sum(map(len, market.preferences)) > 24
    state = chosen.start(market) if shortcut else None
    if state is not None:
        found = [(state.finish(Order()).assignment(), state.history)]
    else:
        found = list(chosen.reachable(market, most_states))
    return Outcomes(
        market,
        chosen.name,
        [Outcome(named(market, places), named_proposals(market, steps)) for places, steps in found],
    )


def named_proposals(market: Market, history: list[Proposal]) -> list[tuple[str, str | None]]:
    return [(market.students[i], market.place_name(s)) for i, s in history]
