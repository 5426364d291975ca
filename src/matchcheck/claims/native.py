"""The value of a claim in one concrete market. This is the judge of every engine."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterable, Iterator
from fractions import Fraction
from typing import Any

from ..model.constraints import Tally, subsets
from ..model.deadline import Deadline
from ..model.market import UNMATCHED, Document, Market
from ..model.matchings import named, rational_matchings
from ..properties.incentives import manipulations, profile_space
from .case import Allocation, World
from .judges import judge_of
from .tree import Definition, Kind, Node

Bindings = dict[str, Any]


class Evaluator:
    """Students, schools and places are indices, groups are frozensets, matchings Allocations.

    Built-in definitions go to their native forms, except those named in `literally`.
    """

    def __init__(
        self, world: World, deadline: Deadline | None = None, literally: Collection[str] = ()
    ) -> None:
        self.world, self.market = world, world.market
        self.deadline, self.literally = deadline or Deadline(), literally
        self._ranges: dict[tuple[str, str], list[Allocation]] = {}

    def value(self, node: Node, bound: Bindings) -> Any:
        op, args = node.op, node.args
        if op == "var":
            return bound[node.value]
        if op in _PLAIN:
            return _PLAIN[op](self, node, *(self.value(arg, bound) for arg in args))
        if op in ("and", "or"):
            return (all if op == "and" else any)(self.value(arg, bound) for arg in args)
        if op in _FOLDS:
            return _FOLDS[op](self.value(args[1], inner) for inner in self.extensions(node, bound))
        if op == "if":
            return self.value(args[1 if self.value(args[0], bound) else 2], bound)
        if op == "every_profile":
            return all(other.value(args[0], bound) for other in self.at_each_profile())
        values = [self.value(arg, bound) for arg in args]
        if self.judged(node.value):
            return self.objection(node.value, values) is None
        return self.value(node.value.body, self.inside(node.value, values, bound))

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

    def at_each_profile(self) -> Iterator[Evaluator]:
        for market in profile_space(self.market):
            self.deadline.check()
            yield Evaluator(self.world.with_market(market), self.deadline, self.literally)

    def members(self, domain: Node, bound: Bindings) -> Iterable[Any]:
        market = self.market
        if domain.op == "subsets":
            return map(frozenset, subsets(sorted(self.value(domain.args[0], bound))))
        if domain.op == "places":
            return [*range(len(market.schools)), UNMATCHED]
        if domain.op == "matchings":
            return map(Allocation, rational_matchings(market))
        if domain.op in ("outcomes", "stages"):
            if (key := (domain.op, domain.value)) not in self._ranges:
                self._ranges[key] = list(getattr(self.world, domain.op)(domain.value))
            return self._ranges[key]
        return range(len(getattr(market, domain.op)))

    def lie(self, mechanism: str) -> Document | None:
        """A profitable report here: one that pays under every convention, if any does."""
        found = list(manipulations(self.market, self.world.procedure(mechanism)))
        return max(found, key=lambda witness: witness["every_convention"], default=None)


def spoken(market: Market, kind: Kind, value: Any) -> Any:
    """A value in the user's own names."""
    match kind:
        case Kind.STUDENT:
            return market.students[value]
        case Kind.SCHOOL | Kind.PLACE:
            return market.place_name(value)
        case Kind.RESOURCE:
            return market.resources[value]
        case Kind.GROUP:
            return market.names(sorted(value))
        case Kind.MATCHING:
            return named(market, value.places)
    return value


def index_of(market: Market, node: Node) -> int:
    """The student, school or resource that a quoted id names."""
    return int(getattr(market, f"{node.kind}s").index(node.value))


def _python(evaluator: Evaluator, node: Node, *values: Any) -> bool:
    market, arguments = evaluator.market, []
    for arg, value in zip(node.args, values, strict=True):
        said = spoken(market, arg.kind, value)
        arguments.append(frozenset(said) if arg.kind == Kind.GROUP else said)
    return bool(evaluator.world.vocabulary.predicates[node.value](market, *arguments))


def _chosen(evaluator: Evaluator, node: Node, school: int, pool: frozenset[int]) -> frozenset[int]:
    choose = evaluator.world.chooser(node.value, school)
    return frozenset(choose(evaluator.market.by_priority(school, pool)))


def _room(evaluator: Evaluator, _: Node, school: int, resource: int) -> Fraction:
    room = evaluator.market.constraints[school].room
    assert room is not None
    return Fraction(room[resource], evaluator.market.scales[resource])


def _unmanipulable(evaluator: Evaluator, node: Node) -> bool:
    lies = manipulations(evaluator.market, evaluator.world.procedure(node.value))
    return next(lies, None) is None


_FOLDS: dict[str, Callable[[Iterable[Any]], Any]] = {
    "all": all,
    "any": any,
    "sum": sum,
    "collect": lambda groups: frozenset().union(*groups),
}

# Operations that need only the values of their arguments: (evaluator, node, *values).
_PLAIN: dict[str, Callable[..., Any]] = {
    "const": lambda e, node: node.value,
    "named": lambda e, node: index_of(e.market, node),
    "not": lambda e, node, a: not a,
    "iff": lambda e, node, a, b: a == b,
    "same": lambda e, node, a, b: a == b,
    "at": lambda e, node, matching, i: matching.places[i],
    "everyone": lambda e, node: frozenset(range(len(e.market.students))),
    "single": lambda e, node, i: frozenset((i,)),
    "union": lambda e, node, *groups: frozenset().union(*groups),
    "intersect": lambda e, node, g, h: g & h,
    "minus": lambda e, node, g, h: g - h,
    "subset": lambda e, node, g, h: g <= h,
    "in": lambda e, node, i, g: i in g,
    "size": lambda e, node, g: len(g),
    "add": lambda e, node, a, b: a + b,
    "scale": lambda e, node, a: node.value * a,
    "at_least": lambda e, node, a, b: a >= b,
    "prefers": lambda e, node, i, p, q: e.market.prefers(i, p, q),
    "outranks": lambda e, node, s, i, j: e.market.ranks[s][i] < e.market.ranks[s][j],
    "feasible": lambda e, node, s, g: e.market.constraints[s].feasible(g),
    "accommodates": lambda e, node, s, i, g: Tally(
        e.market.constraints[s], g - {i}
    ).weakly_accommodates(i),
    "chosen": _chosen,
    "needs": lambda e, node, i, d: Fraction(e.market.needs[i][d], e.market.scales[d]),
    "room": _room,
    "proposers": lambda e, node, matching, s: frozenset(matching.run.pools[s]),
    "offers": lambda e, node, matching, s: matching.run.offers[s],
    "unmanipulable": _unmanipulable,
    "python": _python,
}
