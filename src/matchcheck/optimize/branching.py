"""Branch and cut, for a small problem whose rows are the whole of its constraints.

A branch is dropped only on a bound that allows for rounding. What that cannot tell apart, such as
matchings that tie to five digits, is left open for CP-SAT.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from heapq import heappop, heappush
from itertools import count

import numpy as np

from ..model.market import UNMATCHED, Assignment
from .options import WORTH_BITS, Ints, Mask, Options, typical_amounts
from .relaxation import Relaxation

# The relaxation counts in largest worths.
_UNIT = 2.0**-WORTH_BITS
_TIE = 2.0**-16
_BELOW_ALL = -(1 << 60)
_MOST_HELD = 500_000  # options, over all branches that wait
_VISIT_WORK = 500  # for each option, beside the simplex
_WHOLE = 1e-4


@dataclass(frozen=True)
class _Branch:
    """The matchings of the open options. None is worth more than `bound`."""

    bound: float
    open: Mask
    relaxation: Relaxation
    basic: Mask
    uncut: bool = True
    offered: bool = False


class Tree:
    """Worths and bounds are in the options' units."""

    def __init__(self, options: Options, best: int, enough: int) -> None:
        self._options = options
        self.work = 0  # roughly, the numbers read so far
        self._unsettled: list[_Branch] = []
        self.aim(best, enough)
        self._root = root = Relaxation.of(options, np.ldexp(options.worth, -WORTH_BITS))
        bound = sum(options.top(options.worth).tolist()) * _UNIT
        self._waiting: list[tuple[float, int, _Branch]] = []
        self._numbers = count()
        self._postpone(_Branch(bound, np.ones(len(options), np.bool_), root, root.first_basis()))
        shares = options.amount / typical_amounts(options)[options.row]
        shares *= options.owner[options.row] != UNMATCHED
        self._sizes = (np.bincount(options.option, shares, len(options)) + 0.1) ** 3

    def aim(self, best: int, enough: int) -> None:
        """The worth of the best matching so far, and the least that would beat it."""
        self._best, self._enough = (max(units, _BELOW_ALL) * _UNIT for units in (best, enough))
        self._unsettled = [branch for branch in self._unsettled if branch.bound >= self._enough]

    @property
    def finished(self) -> bool:
        return not self._waiting

    @property
    def bound(self) -> int:
        """No matching that beats the best is worth more."""
        bounds = (branch.bound for branch in self._alive())
        return math.floor(max(bounds, default=self._enough - _UNIT) / _UNIT)

    def search(self) -> Iterator[Assignment | None]:
        """Yields after each solve, with any matching that it suggests. It may be left at any yield.

        It dives from the branch of the highest bound, and cuts once before each split.
        """
        while self._waiting:
            with np.errstate(all="ignore"):  # a wild multiplier only gives a cut that is not used
                branch, found = self._visit(heappop(self._waiting)[2])
            if branch is not None:
                self._postpone(branch, soon=True)
            yield found

    def caps(self) -> Ints:
        """No matching that beats the best, and takes an option, is worth more than its cap."""
        caps = np.full(len(self._options), int(self._enough / _UNIT) - 1)
        for branch in self._alive():
            np.maximum(caps, math.floor(branch.bound / _UNIT), out=caps, where=branch.open)
        return caps

    def _alive(self) -> list[_Branch]:
        return [*self._unsettled, *(branch for _, _, branch in self._waiting)]

    def _postpone(self, branch: _Branch, soon: bool = False) -> None:
        """Each branch keeps its own cuts, so with many waiting the search goes depth first."""
        soon = soon or len(self._waiting) * len(branch.open) > _MOST_HELD
        turn = -math.inf if soon else -branch.bound
        heappush(self._waiting, (turn, -next(self._numbers), branch))

    def _visit(self, branch: _Branch) -> tuple[_Branch | None, Assignment | None]:
        """Where the dive goes on, and a matching that is worth a look."""
        enough = self._enough
        if branch.bound < enough:
            return None, None
        options, relaxation = self._options, branch.relaxation
        vertex, work, solved = relaxation.solve(branch.basic, branch.open, enough)
        self.work += work + _VISIT_WORK * max(len(options), 1_000)
        bound, open_ = relaxation.bound(vertex, branch.open, enough)
        if bound < enough:
            return None, None
        branch = replace(branch, bound=min(bound, branch.bound), open=open_, basic=vertex.basic)
        if not solved:
            return branch, None
        choosing = np.add.reduceat(open_, options.first[:-1])[options.student] > 1
        x = vertex.x[: len(open_)]
        doubt = x * (1 - x) * (open_ & choosing)
        if doubt.max() < _WHOLE or bound < self._best + _TIE:
            found = tuple(options.school[options.best(x)].tolist())
            if not branch.offered:  # once that is the best, the same prices close far more
                return replace(branch, offered=True), found
            self._unsettled.append(replace(branch, relaxation=self._root))  # frees its cuts
            return None, None
        if branch.uncut and (tighter := relaxation.tightened(vertex, open_)):
            return _Branch(branch.bound, open_, *tighter, uncut=False), None
        # Once the large families are placed, the small ones mostly fall into place.
        option = int((doubt * (doubt >= _WHOLE) * self._sizes).argmax())
        taking = open_ & (options.student != options.student[option])
        leaving = open_.copy()
        taking[option], leaving[option] = True, False
        likely, other = (taking, leaving) if x[option] > 0.5 else (leaving, taking)
        self._postpone(_Branch(branch.bound, other, relaxation, vertex.basic))
        return _Branch(branch.bound, likely, relaxation, vertex.basic), None
