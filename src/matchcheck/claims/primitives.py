"""The operations that need only the values of their arguments, and values in the user's names."""

from __future__ import annotations

from collections.abc import Callable
from fractions import Fraction
from typing import TYPE_CHECKING, Any

from ..model.constraints import Tally
from ..model.deadline import check_time
from ..model.market import UNMATCHED, Market
from ..model.matchings import named
from ..properties.incentives import manipulations
from .case import Allocation
from .changes import CHANGES
from .tree import Kind, Node

if TYPE_CHECKING:
    from .native import Evaluator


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
        case Kind.REPORT:
            return [market.schools[s] for s in value]
        case Kind.PROFILE | Kind.QUOTA | Kind.SHORTLISTS:
            keys = market.students if kind == Kind.PROFILE else market.schools
            entry = {Kind.PROFILE: Kind.REPORT, Kind.SHORTLISTS: Kind.GROUP}.get(kind, Kind.NUMBER)
            return {key: spoken(market, entry, v) for key, v in zip(keys, value, strict=True)}
    return value


def index_of(market: Market, node: Node) -> int:
    """The student, school or resource that a quoted id names."""
    return int(getattr(market, f"{node.kind}s").index(node.value))


def _python(evaluator: Evaluator, node: Node, *values: Any) -> bool:
    world, arguments = evaluator.world, []
    for arg, value in zip(node.args, values, strict=True):
        said = spoken(world.market, arg.kind, value)
        arguments.append(frozenset(said) if arg.kind == Kind.GROUP else said)
    answer = world.vocabulary.predicates[node.value](world.market, *arguments)
    check_time()  # past the deadline, its own calls to matchcheck may have been cut short
    return bool(answer)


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


def _best_of(evaluator: Evaluator, _: Node, shortlists: tuple[frozenset[int], ...]) -> Allocation:
    return Allocation(
        tuple(
            next((s for s in listed if i in shortlists[s]), UNMATCHED)
            for i, listed in enumerate(evaluator.market.preferences)
        )
    )


# Each takes (evaluator, node, *values).
PLAIN: dict[str, Callable[..., Any]] = {
    "const": lambda e, node: node.value,
    "named": lambda e, node: index_of(e.market, node),
    "free": lambda e, node: e.world.case.values[node.value],
    "not": lambda e, node, a: not a,
    "iff": lambda e, node, a, b: a == b,
    "same": lambda e, node, a, b: a == b,
    "identical": lambda e, node, a, b: a == b,
    "at": lambda e, node, matching, i: matching.place(i),
    "entry": lambda e, node, table, index: table[index],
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
    "truth": lambda e, node, i: e.market.preferences[i],
    "listing": lambda e, node, *schools: tuple(dict.fromkeys(schools)),
    "outranks": lambda e, node, s, i, j: e.market.ranks[s][i] < e.market.ranks[s][j],
    "feasible": lambda e, node, s, g: e.market.constraints[s].feasible(g),
    "accommodates": lambda e, node, s, i, g: Tally(
        e.market.constraints[s], g - {i}
    ).weakly_accommodates(i),
    "capacity": lambda e, node, s: e.market.constraints[s].capacity,
    "chosen": _chosen,
    "best_of": _best_of,
    "needs": lambda e, node, i, d: Fraction(e.market.needs[i][d], e.market.scales[d]),
    "room": _room,
    "outcome": lambda e, node: e.outcome(node.value),
    "proposers": lambda e, node, matching, s: frozenset(matching.run.pools[s]),
    "offers": lambda e, node, matching, s: matching.run.offers[s],
    "unmanipulable": _unmanipulable,
    "python": _python,
    **dict.fromkeys(CHANGES, lambda e, node, *values: (node.op, *values)),
}
