"""The compiled form of greedy, cutoff and KDA on resource markets, and when to use it."""

from __future__ import annotations

import sys

from ...model.errors import InputError
from ...model.market import Assignment, Market
from ..orders import Order

COMPILED = ("greedy", "cutoff", "kda", "greedy-discard")

# Rough counts of native scan steps that cost as much as loading numba, and as laying out
# a market once numba is loaded.
_PAYS_COLD = 2_000_000
_PAYS_WARM = 2_000


def try_kernel(market: Market, name: str, order: Order, *, forced: bool) -> Assignment | None:
    """The kernel's outcome, or None where it does not apply or would not pay."""
    result = None
    if name in COMPILED and order.built_in and (forced or _pays(market)) and market.linear:
        from .layout import layout_of

        layout = layout_of(market)
        if layout is not None and layout.supports(name):
            result = tuple(layout.solve(name, order).tolist())
    if forced and result is None:
        raise InputError(
            f"the kernel runs {', '.join(COMPILED)} under built-in orders, on resource markets "
            "whose numbers fit a machine word; leave out `kernel=True`"
        )
    return result


def _pays(market: Market) -> bool:
    if "layout" in market.cache:
        return True
    pairs = sum(map(len, market.preferences))
    work = pairs * pairs // (2 * len(market.schools) + 1)
    # Repeated native runs add up to the price of loading, after which loading is the better buy.
    spent = market.cache["native work"] = market.cache.get("native work", 0) + work
    if work < _PAYS_WARM:
        return False
    return f"{__name__}.compiled" in sys.modules or spent > _PAYS_COLD
