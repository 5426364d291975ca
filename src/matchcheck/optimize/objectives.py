"""What a planner may count, in exact arithmetic."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from functools import cache, lru_cache

from ..model.errors import InputError, unknown
from ..model.market import UNMATCHED, Assignment, Market
from ..model.values import Weight

OBJECTIVES = ("beneficiaries", "placement", "employment")


@dataclass(frozen=True)
class Objective:
    """`worths(i, places)` are the values of placing i at each. Being unmatched is worth 0.

    A float counts as the decimal that prints for it, so that 0.1 and 0.2 tie with 0.3.
    """

    name: str
    worths: Callable[[int, Sequence[int]], list[Weight]]
    counts: bool = True

    def worth(self, student: int, place: int) -> Weight:
        return self.worths(student, (place,))[0]

    def total(self, assignment: Assignment) -> Fraction:
        worths = [self.worth(i, s) for i, s in enumerate(assignment) if s != UNMATCHED]
        if self.counts:
            return Fraction(int(sum(worths)))
        whole, scale = as_whole(worths)
        return Fraction(sum(whole), scale)

    def value(self, assignment: Assignment) -> float:
        return self.shown(self.total(assignment))

    def shown(self, total: Fraction) -> float:
        return int(total) if self.counts else as_float(total)


def as_float(number: Fraction) -> float:
    try:
        return float(number)
    except OverflowError:
        raise InputError(
            "the weights give a figure beyond 1.8e308, the largest float; "
            "divide them all by one number, and drop any that are negligible"
        ) from None


def as_whole(worths: Iterable[Weight]) -> tuple[list[int], int]:
    """The worths times a scale that makes them all whole, and that scale."""
    ratios = list(map(_ratio, worths))
    scale = math.lcm(*{below for _, below in ratios})
    return [above * (scale // below) for above, below in ratios], scale


@lru_cache(maxsize=1 << 14, typed=True)
def _ratio(worth: Weight) -> tuple[int, int]:
    return (Decimal(repr(float(worth))) if isinstance(worth, float) else worth).as_integer_ratio()


def employment(market: Market, assignment: Assignment) -> float:
    return objective("employment", market, assignment).value(assignment)


def objective(name: str, market: Market, floor: Assignment) -> Objective:
    @cache
    def better(i: int) -> frozenset[int]:
        return frozenset(market.better_schools(i, floor[i]))

    def gains(i: int, places: Sequence[int]) -> list[Weight]:
        return list(map(better(i).__contains__, places))

    def weights(i: int, places: Sequence[int]) -> list[Weight]:
        own = market.weights[i] if market.weights else {}
        return [own.get(s, 0.0) for s in places]

    if name == "placement":
        return Objective(name, lambda i, places: [s != UNMATCHED for s in places])
    if name == "beneficiaries":
        return Objective(name, gains)
    if name == "employment":
        return Objective(name, weights, counts=False)
    raise InputError(unknown("objective", name, OBJECTIVES))
