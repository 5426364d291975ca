"""A bound that needs no solver: charge for room instead of limiting it.

At any prices of 0 or more, no matching is worth more than all the room at those prices plus each
student's best worth net of what she would pay. Floating point only looks for good prices; the
bound is then computed in whole numbers. At the best prices it is the linear relaxation's.
"""

from __future__ import annotations

from operator import mul

import numpy as np

from ..mechanisms.kernel.jit import Array, jit
from ..model.deadline import Deadline
from .options import WORTH_BITS, Ints, Options, typical_amounts, typical_worth

# How softly students choose, in typical worths. Each round starts from the last one's prices.
_SOFTNESS = (0.05, 0.01, 0.002, 0.0004)
_STEPS = 150
# Past this many, each round leaves out the options that the last one found hopeless.
_MANY_OPTIONS = 50_000
_HOPELESS = 8  # times the softness


def price_bound(options: Options, prices: Ints) -> int:
    room = sum(map(mul, prices.tolist(), options.limit.tolist()))
    return int(room + sum(options.top(options.net(prices)).tolist()))


def losses(options: Options, prices: Ints) -> Ints:
    """For each option, how far below the bound every matching that takes it must be."""
    net = options.net(prices)
    return options.top(net)[options.student] - net


def good_prices(options: Options, deadline: Deadline) -> Ints:
    """Minimises the bound, smoothed by letting each student spread over her better options."""
    best = prices = np.zeros_like(options.limit)
    lowest, stake, near = price_bound(options, best), typical_worth(options), options
    for k, softness in enumerate(_SOFTNESS if len(options.row) else ()):
        if k and not deadline.left:
            break
        for tried in (near, options):
            share = deadline.within(deadline.left / min(len(_SOFTNESS) - k, 3))
            found = _descended(tried, prices, stake, softness, share)
            bound = price_bound(options, found)
            # Prices run away where an option that was left out is needed after all.
            if tried is options or bound < price_bound(options, prices) + stake:
                break
        prices = found
        if bound < lowest:
            best, lowest = prices, bound
        if len(options) > _MANY_OPTIONS:
            near = options.only(losses(options, prices) <= _HOPELESS * softness * stake)
    return best


def _descended(
    options: Options, prices: Ints, stake: float, softness: float, deadline: Deadline
) -> Ints:
    from scipy.optimize import Bounds, minimize  # slow to load, and small problems do without

    # In these units the bound curves about equally in every price.
    size = typical_amounts(options)
    size *= np.maximum(np.abs(options.limit) / size, 1) ** 0.5
    indices = (a.astype(np.uint32) for a in (options.first, options.entries, options.row))
    numbers = options.amount / size[options.row], options.limit / size, options.worth / stake
    # Dearer prices could overflow a machine word.
    largest = np.ones_like(options.limit)
    np.maximum.at(largest, options.row, np.abs(options.amount))
    dearest = (1 << WORTH_BITS + 6) // largest

    def stop_in_time(_: object) -> None:
        if not deadline.left:
            raise StopIteration

    steps, memory = (_STEPS, 20) if len(options) > 5_000 else (_STEPS // 3, 8)
    found = minimize(
        _soft_bound, prices * size / stake, (softness, *indices, *numbers), "L-BFGS-B", jac=True,
        bounds=Bounds(0, dearest * size / stake), callback=stop_in_time,
        options={"maxfun": steps, "ftol": 1e-7, "gtol": 1e-2, "maxcor": memory},
    )  # fmt: skip
    rounded: Ints = np.clip(np.rint(found.x * stake / size), 0, dearest).astype(np.int64)
    return rounded


@jit
def _soft_bound(
    prices: Array, softness: float, first: Array, entries: Array, row: Array, amount: Array,
    limit: Array, worth: Array,
) -> tuple[float, Array]:  # fmt: skip
    """The smoothed bound, and its slope in each price: the room left over."""
    bound, left, net = 0.0, limit.copy(), np.empty(len(worth))
    sharpness = 1 / softness
    for r in range(len(limit)):
        bound += prices[r] * limit[r]
    for i in range(len(first) - 1):
        top, total = -np.inf, 0.0
        for k in range(first[i], first[i + 1]):
            value = worth[k]
            for e in range(entries[k], entries[k + 1]):
                value -= prices[row[e]] * amount[e]
            net[k] = value
            top = max(top, value)
        for k in range(first[i], first[i + 1]):
            behind = (top - net[k]) * sharpness
            net[k] = np.exp(-behind) if behind < 15 else 0.0
            total += net[k]
        bound += top + softness * np.log(total)
        for k in range(first[i], first[i + 1]):
            if net[k]:
                share = net[k] / total
                for e in range(entries[k], entries[k + 1]):
                    left[row[e]] -= share * amount[e]
    return bound, left
