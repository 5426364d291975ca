"""A bound that needs no solver: charge for room instead of limiting it.

At any prices of 0 or more, no matching is worth more than all the room at those prices plus each
student's best worth net of what she would pay. Floating point only looks for good prices; the
bound is then computed in whole numbers.
"""

from __future__ import annotations

from collections.abc import Iterable
from operator import mul

import numpy as np
from numpy.typing import NDArray

from ..model.constraints import Vector
from ..solvers.cpsat import Terms
from ..solvers.improvements import Improvements

_STEPS = 400
_MOST_WORK = 20_000_000  # steps times pairs
_PATIENCE = 12
_UNIT = 1 << 40  # prices are whole multiples of 1 / _UNIT


def price_bound(model: Improvements, terms: Terms, reached: int) -> int:
    """No matching of the model is worth more. `reached` is the worth of one that is known."""
    market = model.market
    prices = [[int(p * _UNIT) for p in row] for row in _prices(model, terms, reached).tolist()]
    best = {i: 0 for i, place in enumerate(model.floor) if (i, place) not in model.pairs}
    for (i, s), variable in model.pairs.items():
        cost = sum(map(mul, prices[s], market.constraints[s].use(i)))
        net = terms.get(variable, 0) * _UNIT - cost
        best[i] = max(net, best.get(i, net))
    room = sum(sum(map(mul, p, c.limits)) for p, c in zip(prices, market.constraints, strict=True))
    return int(room + sum(best.values())) // _UNIT


def _prices(model: Improvements, terms: Terms, reached: int) -> NDArray[np.float64]:
    """By school and knapsack row, from subgradient steps of Polyak's length."""
    constraints = model.market.constraints
    rows = max(len(constraint.limits) for constraint in constraints)
    limits = _padded((constraint.limits for constraint in constraints), rows)
    use = _padded((constraints[s].use(i) for i, s in model.pairs), rows)
    student, school = np.array(list(model.pairs)).T
    worth = np.array([terms.get(variable, 0) for variable in model.pairs.values()], float)
    students, firsts, owner = np.unique(student, return_index=True, return_inverse=True)
    outside = [-np.inf if (i, model.floor[i]) in model.pairs else 0 for i in students.tolist()]
    least_net = np.array(outside)
    prices = kept = np.zeros_like(limits)
    lowest, pace, stalled = np.inf, 1.0, 0
    for _ in range(min(_STEPS, _MOST_WORK // len(worth))):
        net = worth - np.einsum("ij,ij->i", use, prices[school])
        top = np.maximum(np.maximum.reduceat(net, firsts), least_net)
        bound = top.sum() + (prices * limits).sum()
        stalled += 1
        if bound < lowest:
            lowest, kept, stalled = bound, prices, 0
        elif stalled % _PATIENCE == 0:
            pace /= 2
        taken = np.flatnonzero(net == top[owner])
        taken = taken[np.diff(owner[taken], prepend=-1) > 0]
        excess = -limits
        np.add.at(excess, school[taken], use[taken])
        excess[(prices == 0) & (excess < 0)] = 0
        if not excess.any() or bound <= reached:
            break
        prices = np.maximum(prices + pace * (bound - reached) / (excess**2).sum() * excess, 0)
    return kept


def _padded(vectors: Iterable[Vector], rows: int) -> NDArray[np.float64]:
    """Amounts are capped so that a float can hold them, which can only spoil the prices."""
    lines = [[*(min(amount, 2**53) for amount in v), *[0] * (rows - len(v))] for v in vectors]
    return np.array(lines, float)
