"""For all but small problems: branching, annealing, bounds and CP-SAT take ever longer turns.

Rounds are measured in work, not time, so a ceiling that is proved well within its limit comes
with the same matching on every run.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction
from itertools import count

import numpy as np

from ..model.deadline import Deadline, clock, overtime
from ..model.matchings import rosters
from .annealing import anneal
from .branching import Tree
from .knapsacks import Knapsacks
from .options import Ints, Options, options_above, worths_of
from .prices import good_prices, losses, price_bound
from .problem import Known

# The first round: the tree's work, annealing moves a student, steps on the fees, and CP-SAT's
# deterministic seconds.
_BRANCHING, _MOVES, _STEPS, _WORK = 300_000_000, 800, 40, 4.0
_GROWTH = 6
# Options beyond one a student: what CP-SAT is good at, and what it can hold in modest memory.
_FEW_OPEN, _MOST_OPEN = 5_000, 40_000
_MOST_TO_BRANCH, _MOST_ROWS_TO_BRANCH = 10_000, 200
# Prices get this long if the deadline allows, since without them a bound says nothing.
_LEAST_SECONDS = 0.5
_MOST_WORK_FOR_LOSSES = 10_000_000
_LARGEST_CAP = 1 << 61


class _Settled(Exception):
    """Proved, or out of time."""


class Rounds:
    """`options` shrinks as it goes, but always holds every matching that beats the best."""

    def __init__(self, known: Known, deadline: Deadline, report: Callable[[], None]) -> None:
        self.known, self.deadline, self._report = known, deadline, report
        problem = known.problem
        options = options_above(problem.market, problem.floor)
        for goal, least in problem.required:
            options = options.requiring(worths_of(options, goal), least)
        worths = worths_of(options, known.goal)
        self.unit, known.step = worths.unit, worths.step
        self.options: Options = replace(options, worth=worths.upper)
        # No matching that takes an option is worth more units than its cap.
        self.caps = np.full(len(options), _LARGEST_CAP)
        self.prices = np.zeros_like(options.limit)
        self._move_seconds = 3e-7

    def run(self) -> None:
        try:
            self._narrow()
            self._branch(1)
            self._price()
            for number in count():
                effort = _GROWTH**number
                self._anneal(effort)
                self._pack(_STEPS * 2**number)
                self._branch(_GROWTH * effort)
                self._solve(effort)
        except _Settled:
            return

    def _units(self, target: Fraction | None = None) -> int:
        """A matching that beats the best, and reaches the target, is worth this many or more."""
        total, step = self.known.total, self.known.step
        least = math.ceil((total + step) / self.unit) if step else total // self.unit + 1
        return least if target is None else max(least, math.ceil(target / self.unit))

    def _check(self) -> None:
        self._report()
        if self.known.settled or not self.deadline.left:
            raise _Settled

    def _bounded(self, bound: int, lost: Callable[[], Ints]) -> None:
        self.known.methods.add("relaxation")
        self.known.cap(bound * self.unit)
        self._check()
        if abs(bound) < _LARGEST_CAP:
            self.caps = np.minimum(self.caps, bound - lost())
        self._narrow()

    def _narrow(self) -> None:
        self._check()
        kept = self.caps >= min(self._units(), _LARGEST_CAP)
        narrowed = self.options.narrowed(kept)
        if narrowed is None:
            if "branch-and-cut" not in self.known.methods:
                self.known.methods.add("relaxation")
            self.known.cap(self.known.total)
            raise _Settled
        self.options, self.caps = narrowed, self.caps[kept]

    def _branch(self, effort: int) -> None:
        known, options = self.known, self.options
        small = len(options) <= _MOST_TO_BRANCH
        small = small and len(set(options.row.tolist())) <= _MOST_ROWS_TO_BRANCH
        if not (small and known.problem.market.linear):
            return
        deadline = self.deadline.within(self.deadline.left / 2)
        tree = Tree(options, known.total // self.unit, self._units())
        known.methods.add("branch-and-cut")
        for places in tree.search():
            if places is not None:
                known.offer(places)
                tree.aim(known.total // self.unit, self._units())
            known.cap(tree.bound * self.unit)
            self._check()
            if tree.work > effort * _BRANCHING or not deadline.left:
                break
        self.caps = np.minimum(self.caps, tree.caps())
        self._narrow()
        if tree.finished:
            known.solve(self.deadline, _WORK, None, self.options.places())
            self._narrow()

    def _price(self) -> None:
        options = self.options
        seconds = max(self.deadline.left / 3, _LEAST_SECONDS)
        self.prices = good_prices(options, Deadline.after(seconds))
        self._bounded(price_bound(options, self.prices), lambda: losses(options, self.prices))

    def _pack(self, steps: int) -> None:
        knapsacks = Knapsacks(self.options, self.prices)
        if knapsacks.packed:
            knapsacks.tighten(self._units(), steps, self.deadline.within(self.deadline.left / 6))
            # The losses cost some fifty steps, and in a large problem close few options.
            cheap = knapsacks.work < _MOST_WORK_FOR_LOSSES
            self._bounded(knapsacks.bound, knapsacks.losses if cheap else lambda: 0 * self.caps)

    def _anneal(self, effort: int) -> None:
        known, began = self.known, clock()
        moves = _MOVES * effort * int((np.diff(self.options.first) > 1).sum()) + 1
        # Where no longer run would fit after this one, this one takes all the time.
        affordable = self.deadline.left / self._move_seconds
        if 3 * moves > affordable:
            moves = int(1.5 * affordable) + 1
        options = _within_listed_sets(self.options, known)
        floor, last = known.problem.floor, known.best
        for places in anneal(options, self.prices, floor, moves, self.deadline, effort):
            if places is not None:
                known.offer(last := places)
            self._report()
            if known.settled:
                raise _Settled
        with overtime(_LEAST_SECONDS):  # annealing often ends at the deadline, on its best try
            known.offer(known.problem.repaired(last, known.goal))
        self._move_seconds = (clock() - began) / moves or self._move_seconds
        self._narrow()

    @property
    def _small(self) -> bool:
        return len(self.options) - len(self.known.best) <= _FEW_OPEN

    def _solve(self, effort: int) -> None:
        """Aims just below the bound, where few options are open, and then ever lower."""
        known, linear = self.known, self.known.problem.market.linear
        # The bounds know little of other constraints, so there CP-SAT has to do the work.
        most = min(_FEW_OPEN * math.sqrt(effort), _MOST_OPEN) if linear else _MOST_OPEN
        if math.isinf(self.deadline.left):
            most = math.inf
        share, work = (2 if self._small else 12, _WORK * effort) if linear else (1, math.inf)
        deadline = self.deadline.within(self.deadline.left / share)
        stride, finished = (known.bound - known.total) / (8 if linear else 1), True
        while finished:
            target = known.bound - stride
            if known.step:
                target += -target % known.step
            aim = target if target > known.total + stride / 2 else None
            options = self.options.narrowed(self.caps >= min(self._units(aim), _LARGEST_CAP))
            if options is None:
                known.cap(known.total if aim is None else aim - known.step)
            elif len(options) - len(known.best) <= most:
                finished = known.solve(deadline, work, aim, options.places())
            else:
                return
            self._check()
            stride *= 2


def _within_listed_sets(options: Options, known: Known) -> Options:
    """For annealing, a school with listed sets keeps to the largest that holds its students now."""
    market, kept = known.problem.market, np.ones(len(options), np.bool_)
    for s, group in enumerate(rosters(market, known.best)):
        if sets := market.constraints[s].sets:
            cover = max((other for other in sets if other.issuperset(group)), key=len)
            here = np.flatnonzero(options.school == s)
            kept[here] = np.isin(options.student[here], list(cover))
    kept |= ~np.logical_or.reduceat(kept, options.first[:-1])[options.student]
    return options if kept.all() else options.only(kept)
