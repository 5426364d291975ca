"""One concrete market, with the rules, groups and quotas that a claim leaves free."""

from __future__ import annotations

from collections.abc import Hashable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property, partial

from ..mechanisms.cop import CumulativeOffers
from ..mechanisms.orders import Order
from ..mechanisms.process import Process
from ..mechanisms.registry import Mechanism, Procedure, procedure
from ..mechanisms.rules import Chooser, RuleLike, School, Table, choosers
from ..model.constraints import Group
from ..model.deadline import check_time
from ..model.errors import InputError, braced
from ..model.market import Assignment, Market
from .vocabulary import Vocabulary

ChoiceTable = Mapping[Group, Group]
RuleTables = Mapping[str, tuple[ChoiceTable, ...]]
FreeValues = Mapping[str, Group | tuple[int, ...]]


@dataclass(frozen=True)
class Case:
    market: Market
    rules: RuleTables = field(default_factory=dict)
    values: FreeValues = field(default_factory=dict)


@dataclass(frozen=True)
class Allocation:
    """A matching in a claim. One that comes from a run keeps the run's state."""

    places: Assignment
    mechanism: str | None = None
    state: Process | None = field(default=None, compare=False)

    def place(self, student: int) -> int:
        return self.places[student]

    @property
    def run(self) -> CumulativeOffers:
        assert isinstance(self.state, CumulativeOffers)
        return self.state


@dataclass(frozen=True)
class World:
    """A case with the mechanisms and rules that a claim names, run natively."""

    case: Case
    vocabulary: Vocabulary
    # The choices of written rules so far, which hold at every profile.
    choices: dict[Hashable, list[str]] = field(default_factory=dict, compare=False, repr=False)

    @property
    def market(self) -> Market:
        return self.case.market

    @cached_property
    def _choosers(self) -> dict[str, list[Chooser]]:
        return {}

    def with_market(self, market: Market) -> World:
        return replace(self, case=replace(self.case, market=market))

    def rule(self, name: str) -> RuleLike:
        if name in self.vocabulary.written:
            return partial(self._written_choice, name)
        if name not in self.case.rules:
            rule: RuleLike = self.vocabulary.rules.get(name, name)
            return rule
        names = self.market.names
        return {
            school: Table((names(pool), names(chosen)) for pool, chosen in table.items())
            for school, table in zip(self.market.schools, self.case.rules[name], strict=True)
        }

    def _written_choice(self, name: str, school: School, available: Sequence[str]) -> list[str]:
        from .native import Evaluator

        market, rule = self.market, self.vocabulary.written[name]
        key = name, school.name, available, market.priorities, market.constraints
        if key not in self.choices:
            s, pool = market.school(school.name), frozenset(map(market.student, available))
            given = dict(zip(rule.parameters, (s, pool), strict=True))
            chosen = Evaluator(self).value(rule.body, given)
            if not (chosen <= pool and market.constraints[s].feasible(chosen)):
                raise InputError(self._no_choice(name, s, pool, chosen))
            self.choices[key] = market.names(chosen)
        return self.choices[key]

    def _no_choice(self, name: str, s: int, pool: Group, chosen: Group) -> str:
        market = self.market
        fault = "is not feasible there" if chosen <= pool else "is not among those available"
        values = "".join(
            f", with {key} = {braced(market.names(sorted(v))) if isinstance(v, frozenset) else v}"
            for key, v in self.case.values.items()
        )
        return (
            f"{name} is no choice rule: from {braced(market.names(sorted(pool)))} it gives school "
            f"{market.schools[s]} the group {braced(market.names(sorted(chosen)))}, which {fault}; "
            f"mend the rule, or assume such markets away. The market: {market.to_dict()}{values}"
        )

    def chooser(self, name: str, school: int) -> Chooser:
        if name not in self._choosers:
            self._choosers[name] = choosers(self.market, self.rule(name))
        return self._choosers[name][school]

    def procedure(self, name: str) -> Procedure:
        if name in self.vocabulary.mechanisms:
            function = self.vocabulary.mechanisms[name]
            return procedure(function if isinstance(function, Mechanism) else Mechanism(function))
        if name in self.case.rules or name in self.vocabulary.own:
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
            check_time()
            state = stack.pop()
            yield Allocation(state.assignment(), name, state)
            for later in map(state.after, state.active()):
                if later.key() not in seen:
                    seen.add(later.key())
                    stack.append(later)
