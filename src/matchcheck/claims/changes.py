"""The changes that `after` makes to a market."""

from __future__ import annotations

from collections.abc import Hashable, Iterator
from dataclasses import replace
from typing import Any

from ..model.constraints import Constraint
from ..model.errors import counted
from ..model.market import Document, Market

CHANGES = ("report", "reports_of", "without", "promote", "seats")

Change = tuple[Any, ...]
"""One of CHANGES, and the values of its arguments."""


def changed(market: Market, change: Change) -> Market:
    lists = enumerate(market.preferences)
    match change:
        case "report", i, report:
            return market.with_report(i, report)
        case "reports_of", group, profile:
            return market.with_preferences(profile[i] if i in group else own for i, own in lists)
        case "without", group:
            return market.with_preferences(() if i in group else own for i, own in lists)
        case "promote", i, s:
            order = list(market.priorities[s])
            order.insert(max(market.ranks[s][i] - 1, 0), order.pop(market.ranks[s][i]))
            return replace(market, priorities=_put(market.priorities, s, tuple(order)))
        case "seats", s, seats:
            constraint = Constraint(capacity=max(seats, 0))
            return replace(market, constraints=_put(market.constraints, s, constraint))
    raise NotImplementedError(f"the change {change[0]} has no native form")


def identity(market: Market) -> Hashable:
    """Tells apart the markets that changes can make of one market."""
    return market.preferences, market.priorities, *(c.capacity for c in market.constraints)


def differences(before: Market, after: Market) -> Iterator[Document]:
    """Each list, priority and capacity that is not the same, with a `reason` in words."""
    for i, *lists in zip(before.students, before.preferences, after.preferences, strict=True):
        was, now = ([before.schools[s] for s in listed] for listed in lists)
        if was != now:
            reason = f"{i} lists {_listed(now)} instead of {_listed(was)}"
            yield {"student": i, "prefers": now, "was": was, "reason": reason}
    for s, name in enumerate(before.schools):
        was, now = (market.names(market.priorities[s]) for market in (before, after))
        if was != now:
            reason = f"{name} ranks {_listed(now)} instead of {_listed(was)}"
            yield {"school": name, "priority": now, "was": was, "reason": reason}
        had, has = (market.constraints[s].capacity for market in (before, after))
        if had != has:
            reason = f"{name} has {counted(has or 0, 'seat')} instead of {had}"
            yield {"school": name, "capacity": has, "was": had, "reason": reason}


def _listed(names: list[str]) -> str:
    return f"[{', '.join(names)}]" if names else "nothing"


def _put(items: tuple[Any, ...], at: int, item: object) -> tuple[Any, ...]:
    return (*items[:at], item, *items[at + 1 :])
