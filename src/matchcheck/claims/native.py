"""The value of a claim in one concrete market. This is the judge of every engine."""

from __future__ import annotations

from collections.abc import Callable, Collection, Hashable, Iterable, Iterator, Sequence
from copy import copy
from itertools import product
from typing import Any

from ..mechanisms.orders import Order
from ..model.constraints import subsets
from ..model.deadline import Deadline, check_time
from ..model.errors import InputError, LimitError
from ..model.market import UNMATCHED, Document, Market
from ..model.matchings import rational_matchings
from ..properties.incentives import manipulations, profile_space, reports
from ..properties.notions import listed_matchings
from .case import Allocation, World
from .changes import Change, changed, identity
from .grounding import find_selection
from .judges import judge_of
from .primitives import PLAIN
from .question import Question
from .selection import Pending, Selection, selected
from .tree import Definition, Kind, Node, is_bound, shown

Bindings = dict[str, Any]

_MOST_MARKETS_KEPT = 20_000
# Beyond these, even one agent's lists or groups are too many to hold.
_MOST_SCHOOLS_TO_LIST, _MOST_STUDENTS_TO_GROUP = 8, 16


class Evaluator:
    """Students, schools and places are indices, groups are frozensets, matchings Allocations.
    A report is a tuple of schools, and whatever has an entry for each agent is a tuple too.

    Built-in definitions go to their native forms, except those named in `literally`.
    """

    def __init__(
        self, world: World, deadline: Deadline | None = None, literally: Collection[str] = ()
    ) -> None:
        self.world, self.market, self.identity = world, world.market, identity(world.market)
        self.deadline, self.literally = deadline or Deadline(), literally
        self._ranges: dict[tuple[str, str], list[Allocation]] = {}
        # The rest is shared with the evaluators of changed markets.
        self.selection, self.home = Selection(), self.identity
        self.consulted: dict[tuple[Evaluator, str], None] = {}
        self._others: dict[Hashable, Evaluator] = {}

    def meets(self, question: Question, conditions: Sequence[Node], bound: Bindings) -> bool:
        """Whether the conditions can all be true. If so, each market keeps an outcome for that.

        Those that consult a mechanism whose order matters must come in one call.
        """
        selection = self.selection
        selection.with_offers, selection.had_a_choice = question.reads_offers, False
        selection.own = {name: bound[name] for name in question.order_matters & bound.keys()}
        selection.masks.clear()
        if all(self.value(node, bound) for node in conditions):
            return True
        if not (selection.had_a_choice and question.order_matters):
            return False
        found = find_selection(self, conditions, bound, True, question.order_matters)
        selection.masks.update(found or {})
        return found is not None

    def value(self, node: Node, bound: Bindings) -> Any:
        op, args = node.op, node.args
        if op == "var":
            return bound[node.value]
        if op in PLAIN:
            return PLAIN[op](self, node, *[self.value(arg, bound) for arg in args])
        if op in ("and", "or"):
            return (all if op == "and" else any)(self.value(arg, bound) for arg in args)
        if op in _FOLDS and args[0].op != "mechanisms":
            return _FOLDS[op](self.value(args[1], inner) for inner in self.extensions(node, bound))
        if op in ("if", "either"):
            return self.value(args[1 if self.value(args[0], bound) else 2], bound)
        if op == "after":
            return self.after(self.value(args[0], bound)).value(args[1], bound)
        if op != "call":
            return self._rarer_value(node, bound)
        check_time()
        values = [self.value(arg, bound) for arg in args]
        if self.judged(node.value):
            return self.objection(node.value, values) is None
        return self.value(node.value.body, self.inside(node.value, values, bound))

    def _rarer_value(self, node: Node, bound: Bindings) -> Any:
        op, args = node.op, node.args
        if op == "every_profile":
            return all(other.value(args[0], bound) for other in self.at_each_profile())
        if op == "table":
            entries = tuple(self.value(args[1], inner) for inner in self.extensions(node, bound))
            return Allocation(entries) if node.kind == Kind.MATCHING else entries
        if op == "fixed_point":
            return self._fixed_point(node, bound)
        if op in ("all", "any"):  # over mechanisms
            return (find_selection(self, [node], bound, op == "any") is not None) == (op == "any")
        raise NotImplementedError(f"{op} has no native form")

    def _fixed_point(self, node: Node, bound: Bindings) -> Any:
        seen, now = [], self.value(node.args[0], bound)
        while (plain := now.places if node.kind == Kind.MATCHING else now) not in seen:
            check_time()
            seen.append(plain)
            now = self.value(node.args[1], bound | {node.value: now})
        if plain != seen[-1]:
            raise InputError(
                f"the fixed_point over {shown(node.value)} goes round in a cycle in the market "
                f"{self.market.to_dict()}; make each step keep what the last one settled"
            )
        return now

    def judged(self, definition: Definition) -> bool:
        return definition.name not in self.literally and judge_of(definition) is not None

    def objection(self, definition: Definition, values: list[Any]) -> Document | None:
        judge = judge_of(definition)
        assert judge is not None
        return judge(self.world, values)

    def inside(self, definition: Definition, values: list[Any], bound: Bindings) -> Bindings:
        free = {name: bound[name] for name in definition.body.free}
        return free | dict(zip(definition.parameters, values, strict=True))

    def extensions(self, binder: Node, bound: Bindings) -> Iterator[Bindings]:
        for value in self.members(binder.args[0], bound):
            self.deadline.check()
            yield bound | {binder.value: value}

    def after(self, change: Change) -> Evaluator:
        return self._in(changed(self.market, change))

    def at_each_profile(self) -> Iterator[Evaluator]:
        self._affordable("profiles")
        for market in profile_space(self.market):
            self.deadline.check()
            yield self._in(market)

    def _in(self, market: Market) -> Evaluator:
        if (key := identity(market)) in self._others:
            return self._others[key]
        other = copy(self)
        other.world, other.market, other.identity = self.world.with_market(market), market, key
        other._ranges = {}
        if len(self._others) < _MOST_MARKETS_KEPT:
            self._others[key] = other
        return other

    def outcome(self, mechanism: str) -> Allocation | Pending:
        selection = self.selection
        if selection.recording:
            self.consulted[self, mechanism] = None
        if self.identity == self.home and mechanism in selection.own:
            return selection.own[mechanism]
        key = selection.instances.get(mechanism, mechanism), self.identity
        return selected(selection, key, self.options(mechanism))

    def options(self, mechanism: str) -> list[Allocation]:
        """The outcomes that this market can have, the index order's first."""
        if (key := ("options", mechanism)) not in self._ranges:
            world, with_offers = self.world, self.selection.with_offers
            if is_bound(mechanism):
                found = list(map(Allocation, listed_matchings(self.market)))
            elif world.vocabulary.one_outcome(mechanism, with_offers=with_offers):
                found = [world.outcome(mechanism, Order())]
            else:
                found = list(world.outcomes(mechanism))
            self._ranges[key] = found if with_offers else list(dict.fromkeys(found))
        return self._ranges[key]

    def members(self, domain: Node, bound: Bindings) -> Iterable[Any]:
        market, everyone = self.market, range(len(self.market.students))
        self._affordable(domain.op)
        match domain.op:
            case "subsets":
                return map(frozenset, subsets(sorted(self.value(domain.args[0], bound))))
            case "places":
                return [*range(len(market.schools)), UNMATCHED]
            case "matchings":
                return map(Allocation, rational_matchings(market))
            case "outcomes" | "stages":
                if (key := (domain.op, domain.value)) not in self._ranges:
                    self._ranges[key] = list(getattr(self.world, domain.op)(domain.value))
                return self._ranges[key]
            case "reports":
                return reports(market, 0)
            case "profiles":
                group = self.value(domain.args[0], bound)
                return product(*(reports(market, i) if i in group else [()] for i in everyone))
            case "counts":
                return range(len(everyone) + 1)
            case "shortlists":
                return product(map(frozenset, subsets(everyone)), repeat=len(market.schools))
        return range(len(getattr(market, domain.op)))

    def _affordable(self, domain: str) -> None:
        if (domain == "profiles" and len(self.market.schools) > _MOST_SCHOOLS_TO_LIST) or (
            domain == "shortlists" and len(self.market.students) > _MOST_STUDENTS_TO_GROUP
        ):
            raise LimitError(f"the market has too many {domain} to go through")

    def lie(self, mechanism: str) -> Document | None:
        """A profitable report here: one that pays under every convention, if any does."""
        found = list(manipulations(self.market, self.world.procedure(mechanism)))
        return max(found, key=lambda witness: witness["every_convention"], default=None)


_FOLDS: dict[str, Callable[[Iterable[Any]], Any]] = {
    "all": all,
    "any": any,
    "sum": sum,
    "collect": lambda groups: frozenset().union(*groups),
}
