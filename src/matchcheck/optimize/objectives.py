"""What a planner may count, as whole numbers for the solver and as true values for the user."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass

from ..model.errors import InputError, unknown
from ..model.market import UNMATCHED, Assignment, Market

OBJECTIVES = ("beneficiaries", "placement", "employment")
_DIGITS = 9


@dataclass(frozen=True)
class Objective:
    """`worth(i, s)` is the value of a placement in units of 1 / scale.

    Rounding to those units moves the total of any matching by at most `rounding`.
    """

    worth: Callable[[int, int], int]
    value: Callable[[Assignment], float]
    scale: float = 1
    rounding: float = 0

    def units(self, assignment: Assignment) -> int:
        return sum(self.worth(i, s) for i, s in enumerate(assignment) if s != UNMATCHED)


def employment(market: Market, assignment: Assignment) -> float:
    return math.fsum(market.weight(i, s) for i, s in enumerate(assignment))


def objective(name: str, market: Market, floor: Assignment) -> Objective:
    if name == "placement":
        return Objective(lambda i, s: 1, lambda places: sum(s != UNMATCHED for s in places))
    if name == "beneficiaries":
        return Objective(
            lambda i, s: int(market.prefers(i, s, floor[i])),
            lambda places: sum(market.prefers(i, s, floor[i]) for i, s in enumerate(places)),
        )
    if name == "employment":
        return _employment(market)
    raise InputError(unknown("objective", name, OBJECTIVES))


def _employment(market: Market) -> Objective:
    """Weights are kept to nine digits of the largest; shorter decimals stay exact."""
    largest = max((abs(w) for row in market.weights for w in row.values()), default=0) or 1
    scale = 10.0 ** min(_DIGITS - math.ceil(math.log10(largest)), 300)
    errors = (
        max((abs(w - round(w * scale) / scale) for w in row.values()), default=0)
        for row in market.weights
    )
    return Objective(
        lambda i, s: round(market.weight(i, s) * scale),
        lambda places: employment(market, places),
        scale,
        math.fsum(errors),
    )
