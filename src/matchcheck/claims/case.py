"""One concrete market, with a table for each rule that a claim leaves free."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property

from ..mechanisms.cop import CumulativeOffers
from ..mechanisms.orders import Order
from ..mechanisms.process import Process
from ..mechanisms.registry import Mechanism, Procedure, procedure
from ..mechanisms.rules import Chooser, RuleLike, Table, choosers
from ..model.constraints import Group
from ..model.market import Assignment, Market
from .vocabulary import Vocabulary

ChoiceTable = Mapping[Group, Group]
RuleTables = Mapping[str, tuple[ChoiceTable, ...]]


@dataclass(frozen=True)
class Case:
    market: Market
    rules: RuleTables = field(default_factory=dict)


@dataclass(frozen=True)
class Allocation:
    """A matching in a claim. One that comes from a run keeps the run's state."""

    places: Assignment
    mechanism: str | None = None
    state: Process | None = field(default=None, compare=False)

    @property
    def run(self) -> CumulativeOffers:
        assert isinstance(self.state, CumulativeOffers)
        return self.state


@dataclass(frozen=True)
class World:
    """A case with the mechanisms and rules that a claim names, run natively."""

    case: Case
    vocabulary: Vocabulary

    @property
    def market(self) -> Market:
        return self.case.market

    @cached_property
    def _choosers(self) -> dict[str, list[Chooser]]:
        return {}

    def with_market(self, market: Market) -> World:
        return replace(self, case=replace(self.case, market=market))

    def rule(self, name: str) -> RuleLike:
        if name not in self.case.rules:
            rule: RuleLike = self.vocabulary.rules.get(name, name)
            return rule
        names = self.market.names
        return {
            school: Table((names(pool), names(chosen)) for pool, chosen in table.items())
            for school, table in zip(self.market.schools, self.case.rules[name], strict=True)
        }

    def chooser(self, name: str, school: int) -> Chooser:
        if name not in self._choosers:
            self._choosers[name] = choosers(self.market, self.rule(name))
        return self._choosers[name][school]

    def procedure(self, name: str) -> Procedure:
        if name in self.vocabulary.mechanisms:
            function = self.vocabulary.mechanisms[name]
            return procedure(function if isinstance(function, Mechanism) else Mechanism(function))
        if name in self.case.rules or name in self.vocabulary.rules:
            return Procedure(name, self.rule(name))
        return procedure(name)

    def outcome(self, name: str, order: Order) -> Allocation:
        chosen = self.procedure(name)
        state = chosen.start(self.market)
        if state is None:
            return Allocation(chosen.solve(self.market, order, kernel=False), name)
        return Allocation(state.finish(order).assignment(), name, state)

    def outcomes(self, name: str) -> Iterator[Allocation]:
        """One for each terminal state, so that runs that differ only in offers are all seen."""
        state = self.procedure(name).start(self.market)
        if state is None:
            yield self.outcome(name, Order())
            return
        for ending in state.endings():
            yield Allocation(ending.assignment(), name, ending)

    def stages(self, name: str) -> Iterator[Allocation]:
        """Every state that a run can pass through."""
        start = self.procedure(name).start(self.market)
        assert start is not None
        stack, seen = [start], {start.key()}
        while stack:
            state = stack.pop()
            yield Allocation(state.assignment(), name, state)
            for later in map(state.after, state.active()):
                if later.key() not in seen:
                    seen.add(later.key())
                    stack.append(later)
