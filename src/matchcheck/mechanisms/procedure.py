"""The declaration of a mechanism, which is also the one interface for running any."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import cache

from ..model.market import Assignment, Document, Market
from .choice import RULES
from .cop import CumulativeOffers
from .declarations import ChoiceRule, Declaration
from .kernel import try_kernel
from .orders import Order, Proposal
from .process import MOST_STATES, Process
from .rules import RuleLike, choosers
from .story import Story, Tell, silently


@dataclass(frozen=True)
class Procedure(Declaration):
    """A mechanism is a `process` that an order drives, under a `rule` if it has offers, or else
    a function of the market: `in_rounds` if it can tell what it does, and `direct` if not."""

    rule: RuleLike | None = None
    process: type[Process] = CumulativeOffers
    direct: Callable[[Market], Assignment] | None = None
    in_rounds: Callable[[Market, Tell], Assignment] | None = field(default=None, kw_only=True)
    aliases: tuple[str, ...] = field(default=(), kw_only=True)
    # For `explain`: why it may pass over a student who fits.
    passes_over: str = field(default="", kw_only=True)

    @property
    def ordered(self) -> bool:
        """Whether a run is a sequence of single proposals."""
        return self.direct is None and self.in_rounds is None

    @property
    def has_offers(self) -> bool:
        """Whether each school chooses from all who ever proposed, as in COP-and-Choose."""
        return self.ordered and issubclass(self.process, CumulativeOffers) and self.process.recalls

    def require(self, market: Market) -> None:
        if not self.serves.covers(market):
            others = [p.name for p in mechanisms().values() if p.serves.covers(market)]
            self.serves.require(market, self.name, f"use one of {', '.join(others)}")

    def start(self, market: Market) -> Process | None:
        self.require(market)
        if not self.ordered:
            return None
        if issubclass(self.process, CumulativeOffers):
            assert self.rule is not None
            return self.process(market, choosers(market, self.rule))
        return self.process(market)

    def solve(self, market: Market, order: Order, kernel: bool | None = None) -> Assignment:
        """The outcome under one order. `kernel` forces or forbids the compiled form."""
        return self.solve_to_end(market, order, kernel)[0]

    def solve_to_end(
        self, market: Market, order: Order, kernel: bool | None = None
    ) -> tuple[Assignment, Process | None]:
        """Also the terminal state, if a native process gave the outcome."""
        self.require(market)
        if kernel is not False:
            fast = try_kernel(market, self.kernel, order, forced=bool(kernel))
            if fast is not None:
                return fast, None
        if self.direct is not None:
            return self.direct(market), None
        if self.in_rounds is not None:
            return self.in_rounds(market, silently), None
        state = self.start(market)
        assert state is not None
        return state.finish(order).assignment(), state

    def story(self, market: Market) -> Document:
        """The trace of a mechanism that no order drives. Only one in rounds has any steps."""
        self.require(market)
        story = Story(market)
        if self.in_rounds is not None:
            self.in_rounds(market, story)
        return {"steps": story.steps}

    def reachable(
        self, market: Market, most_states: int = MOST_STATES
    ) -> Iterator[tuple[Assignment, list[Proposal]]]:
        """Each matching that some order reaches, once, with proposals that lead to it."""
        state = self.start(market)
        if state is None:
            yield self.solve(market, Order()), []
            return
        seen = set()
        for ending in state.endings(most_states):
            if (assignment := ending.assignment()) not in seen:
                seen.add(assignment)
                yield assignment, ending.history


PROCEDURES: dict[str, Procedure] = {}


def declare(procedure: Procedure) -> None:
    if {procedure.name, *procedure.aliases} & spellings().keys():
        raise ValueError(f"two mechanisms are called {procedure.name!r}")
    PROCEDURES[procedure.name] = procedure


def mechanisms() -> dict[str, Procedure]:
    """All that are declared so far, by name. Import it from `registry`, which loads them."""
    others = dict(sorted(PROCEDURES.items()))
    return {name: under_rule(rule) for name, rule in RULES.items()} | others


def spellings() -> dict[str, Procedure]:
    """The same, under their aliases too."""
    return {name: one for one in mechanisms().values() for name in (one.name, *one.aliases)}


@cache
def under_rule(rule: ChoiceRule) -> Procedure:
    return Procedure(
        rule.name,
        rule.name,
        summary=rule.summary,
        citation=rule.citation,
        serves=rule.serves,
        order_free=rule.order_free,
        kernel=rule.kernel,
        circuit=rule.circuit and "cumulative",
        symbol=rule.symbol,
    )
