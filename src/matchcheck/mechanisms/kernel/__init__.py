"""The compiled forms of the mechanisms on resource markets, and when to use them.

Each `try_` call gives the native answer, or None where the kernel does not apply or would not pay.
"""

from __future__ import annotations

import sys
from collections.abc import Sequence
from typing import TYPE_CHECKING

from ...model.errors import InputError
from ...model.market import Assignment, Market
from ..completion import Move
from ..orders import Order

if TYPE_CHECKING:
    from .layout import Layout

_PROCESSES = ("greedy", "cutoff", "kda", "greedy-discard")
_IN_ROUNDS = ("school-da", "eadam", "boston", "ttc")
COMPILED = (*_PROCESSES, "tkda", *_IN_ROUNDS)

# Rough counts of native scan steps that cost as much as loading numba, and as laying out
# a market once numba is loaded.
_PAYS_COLD = 2_000_000
_PAYS_WARM = 2_000


def try_kernel(
    market: Market, name: str | None, order: Order, *, forced: bool
) -> Assignment | None:
    """`name` is the `kernel` of a mechanism's declaration."""
    applies = name in COMPILED and (name not in _PROCESSES or order.built_in)
    layout = paying_layout(market, forced) if applies else None
    if layout is not None and name and layout.supports(name):
        return tuple(layout.solve(name, order).tolist())
    if layout is not None and name == "tkda":
        from .thresholds import tkda

        return tuple(tkda(market, layout).tolist())
    if layout is not None and name in _IN_ROUNDS:
        from . import rounds

        if (places := rounds.solve(market, layout, name)) is not None:
            return tuple(places.tolist())
    if forced:
        raise InputError(
            f"the kernel runs {', '.join(COMPILED)} under built-in orders, on resource markets "
            "whose numbers fit a machine word; leave out `kernel=True`"
        )
    return None


def try_terminal(
    market: Market, name: str | None, order: Order
) -> tuple[list[list[int]], list[list[int]]] | None:
    """Each school's terminal pool and offers, from highest priority to lowest."""
    layout = paying_layout(market, forced=False) if name in _PROCESSES and order.built_in else None
    if layout is None or name is None or not layout.supports(name):
        return None
    _, proposed, chosen = layout.terminal(name, order)
    # A school that discards its rejections has only its offers left in its pool.
    return layout.groups(chosen if name == "greedy-discard" else proposed), layout.groups(chosen)


def try_claimants(market: Market, places: Assignment) -> list[list[int]] | None:
    layout: Layout | None = market.cache.get("layout")
    return None if layout is None else layout.groups(layout.preferred(places))


def try_completion(
    market: Market, start: Assignment, *, forced: bool
) -> tuple[Assignment, list[Move]] | None:
    # Native completion is too quick to be worth a layout of its own.
    layout = paying_layout(market, forced) if forced or "layout" in market.cache else None
    done = None if layout is None else layout.complete(start)
    return None if done is None else (tuple(done[0].tolist()), done[1])


def try_reports(
    market: Market, name: str | None, order: Order, student: int, reports: Sequence[Sequence[int]],
    complete: bool, forced: bool,
) -> list[int] | None:  # fmt: skip
    applies = name in _PROCESSES and order.built_in and len(reports) > 0
    layout = paying_layout(market, forced, len(reports)) if applies else None
    if layout is None or name is None or not layout.supports(name):
        return None
    places: list[int] = layout.places_under_reports(
        name, order, student, reports, complete
    ).tolist()
    return places


def paying_layout(market: Market, forced: bool, runs: int = 1) -> Layout | None:
    if "layout" not in market.cache and (forced or _pays(market, runs)) and market.linear:
        from .layout import layout_of

        return layout_of(market)
    return market.cache.get("layout")


def _pays(market: Market, runs: int) -> bool:
    pairs = sum(map(len, market.preferences))
    work = runs * pairs * pairs // (2 * len(market.schools) + 1)
    # Repeated native runs add up to the price of loading, after which loading is the better buy.
    spent = market.cache["native work"] = market.cache.get("native work", 0) + work
    if work < _PAYS_WARM:
        return False
    return f"{__name__}.layout" in sys.modules or spent > _PAYS_COLD
