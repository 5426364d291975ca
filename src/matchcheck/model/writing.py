"""From a Market to its document."""

from __future__ import annotations

from .constraints import Vector
from .errors import InputError
from .parsing import FORMAT
from .parts import Document, MarketParts
from .predicates import MOST_STUDENTS_CHECKED
from .values import Weight, written

# Below this size each school shows its own list, which reads better; above it, repeats cost.
_MOST_REPEATED = 20


def market_document(market: MarketParts) -> Document:
    document: Document = {"format": FORMAT}
    if market.note:
        document["note"] = market.note
    if market.resources:
        document["resources"] = list(market.resources)
    priorities = market.priorities
    common = (
        len(priorities) > 1
        and len(priorities[0]) > _MOST_REPEATED
        and all(p is priorities[0] or p == priorities[0] for p in priorities)
    )
    if common:
        document["priority"] = market.names(priorities[0])
    document["students"] = {name: _student(market, i) for i, name in enumerate(market.students)}
    document["schools"] = {
        name: ({} if common else {"priority": market.names(priorities[s])}) | _bounds(market, s)
        for s, name in enumerate(market.schools)
    }
    return document


def _amounts(market: MarketParts, units: Vector) -> list[int | float | str]:
    return list(map(written, units, market.scales))


def _weight(weight: Weight) -> int | float | str:
    return weight if isinstance(weight, float) else written(*weight.as_integer_ratio())


def _student(market: MarketParts, i: int) -> Document:
    entry: Document = {"prefers": [market.schools[s] for s in market.preferences[i]]}
    if market.resources:
        entry["needs"] = _amounts(market, market.needs[i])
    if market.weights and market.weights[i]:
        entry["weights"] = {market.schools[s]: _weight(w) for s, w in market.weights[i].items()}
    return entry


def _bounds(market: MarketParts, s: int) -> Document:
    constraint = market.constraints[s]
    entry: Document = {}
    if constraint.capacity is not None:
        entry["capacity"] = constraint.capacity
    if constraint.room is not None:
        entry["resources"] = _amounts(market, constraint.room)
    if constraint.sets is not None:
        entry["feasible"] = [market.names(sorted(group)) for group in constraint.sets]
    if constraint.predicate is not None:
        if len(market.priorities[s]) > MOST_STUDENTS_CHECKED:
            raise InputError(
                f"school {market.schools[s]!r} has a Python predicate on more than "
                f"{MOST_STUDENTS_CHECKED} students, which no file can hold; "
                "state it as resources or quotas to save the market"
            )
        groups = constraint.maximal_sets(sorted(market.priorities[s]))
        entry["feasible"] = [market.names(group) for group in groups]
    if constraint.quotas or not entry:
        entry["quotas"] = [
            {"students": market.names(sorted(quota.members)), "max": quota.most}
            for quota in constraint.quotas
        ]
    return entry
