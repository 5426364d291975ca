"""Estimates with Monte Carlo errors. The draw is the unit, and each preference type a stratum.

Every array here has the shape (types, draws, ...).
"""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]

_Z = 1.959963984540054
_RESAMPLES = 400
_TAIL = 10


@dataclass(frozen=True)
class Estimate:
    """`error` is a standard error and `low` to `high` a 95% interval, where draws allow them."""

    value: float
    error: float | None = None
    low: float | None = None
    high: float | None = None

    def scaled(self, factor: float) -> Estimate:
        rest = (None if x is None else x * factor for x in (self.error, self.low, self.high))
        return Estimate(self.value * factor, *rest)

    def within(self, least: float, most: float) -> Estimate:
        """With the interval cut to the values that are possible."""
        if self.low is None or self.high is None:
            return self
        return Estimate(self.value, self.error, max(self.low, least), min(self.high, most))


def mean(values: Array, level: float = 0.95) -> Estimate | None:
    """A t interval, after averaging within each draw. None if a value is undefined."""
    types, draws = values.shape[:2]
    by_draw = values.reshape(types, draws, -1).mean(axis=2)
    if not np.isfinite(by_draw).all():
        return None
    value = float(by_draw.mean())
    if draws < 2:
        return Estimate(value)
    from scipy.special import stdtrit

    parts = by_draw.var(axis=1, ddof=1) / draws
    error = math.sqrt(parts.sum()) / types
    # Welch's degrees of freedom, which are draws - 1 for a single type.
    freedom = (draws - 1) / ((parts / parts.sum()) ** 2).sum() if error else 1
    half = float(stdtrit(freedom, (1 + level) / 2)) * error
    return Estimate(value, error, value - half, value + half)


def percentage(values: Array) -> Estimate | None:
    """The mean of values that lie from 0 to 100."""
    found = mean(values)
    return found and found.within(0, 100)


def ratio(top: Array, bottom: Array) -> Estimate | None:
    """The total of `top` over the total of `bottom`, with the delta method's error."""
    if not bottom.sum():
        return None
    value = float(top.sum() / bottom.sum())
    spread = mean((top - value * bottom) / bottom.mean())
    informative = np.count_nonzero(bottom.reshape(bottom.shape[0] * bottom.shape[1], -1).any(1))
    if spread is None or spread.error is None or informative < 2:
        return Estimate(value)
    assert spread.high is not None
    half = spread.high - spread.value
    return Estimate(value, spread.error, value - half, value + half)


def conditional_mean(values: Array, where: Array) -> Estimate | None:
    """The mean over the few draws that meet a condition, with their own degrees of freedom."""
    return mean(values[where][None]) if where.any() else None


def proportion(happened: Array) -> Estimate:
    """The share of draws, in percent, with Wilson's interval, which stays honest at 0 and 100."""
    trials, share = happened.size, float(np.mean(happened))
    widened = trials + _Z**2
    centre = (share * trials + _Z**2 / 2) / widened
    half = _Z * math.sqrt(trials * share * (1 - share) + _Z**2 / 4) / widened
    error = math.sqrt(centre * (1 - centre) / widened)
    return Estimate(share, error, max(centre - half, 0), min(centre + half, 1)).scaled(100)


def count(happened: Array) -> Estimate:
    share = proportion(happened).scaled(happened.size / 100)
    return Estimate(int(np.count_nonzero(happened)), share.error, share.low, share.high)


def resampled(statistic: Callable[[Array], float], values: Array) -> Estimate:
    """A percentile bootstrap over the draws of each type."""
    types, draws = values.shape[:2]
    if draws < 2:
        return Estimate(statistic(values))
    rng, rows = np.random.default_rng(0), np.arange(types)[:, None]
    copies = [
        statistic(values[rows, rng.integers(draws, size=(types, draws))]) for _ in range(_RESAMPLES)
    ]
    low, high = np.quantile(copies, [0.025, 0.975], method="inverted_cdf").tolist()
    return Estimate(statistic(values), float(np.std(copies, ddof=1)), low, high)


def quantile(histograms: Array, percent: int) -> Estimate | None:
    """The empirical inverse distribution function; histograms[t, d, k] counts the value k."""

    def inverse(sample: Array) -> float:
        running = sample.sum(axis=(0, 1)).cumsum()
        return int(np.argmax(100 * running >= percent * running[-1]))

    return resampled(inverse, histograms) if histograms.any() else None


def largest(values: Array) -> Estimate:
    """A sample maximum estimates nothing, so it has no interval.

    Its error, which says how far another sample's may lie, assumes an exponential tail.
    """
    by_draw = np.sort(values.reshape(values.shape[0] * values.shape[1], -1).max(axis=1))
    if len(by_draw) <= _TAIL:
        return Estimate(by_draw[-1].item())
    excess = by_draw[-_TAIL:].mean() - by_draw[-_TAIL - 1]
    return Estimate(by_draw[-1].item(), float(excess * math.pi / math.sqrt(6)))


def smallest(values: Array) -> Estimate:
    mirrored = largest(-values)
    return Estimate(-mirrored.value, mirrored.error)


def largest_gap(differences: Array) -> Estimate | None:
    """The largest absolute mean of any stratum, with Bonferroni's simultaneous interval."""
    cells = [mean(cell[None], 1 - 0.05 / len(differences)) for cell in differences]
    if None in cells:
        return None
    found = resampled(lambda sample: float(np.abs(sample.mean(axis=1)).max()), differences)
    ends = [(c.low, c.high) for c in cells if c and c.low is not None and c.high is not None]
    if not ends:
        return found
    low = max(max(low, -high, 0) for low, high in ends)
    return Estimate(found.value, found.error, low, max(max(high, -low) for low, high in ends))
