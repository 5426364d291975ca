"""A ceiling's problem as arrays: each student takes one option, and options use up rows.

The numbers are rounded to fit machine words, always in the planner's favour. So a bound on these
arrays bounds the market, and a matching found in them must still pass the native check.
"""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property
from itertools import chain, pairwise
from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

from ..model.constraints import Tally
from ..model.deadline import check_time, watched
from ..model.market import UNMATCHED, Assignment, Market
from ..solvers.rows import reduced
from .objectives import Objective

Ints = NDArray[np.int64]
Floats = NDArray[np.float64]
Mask = NDArray[np.bool_]
Number = TypeVar("Number", np.int64, np.float64)

WORTH_BITS = 36
_AMOUNT_BITS = 24
_MOST_DECIMALS = 12


@dataclass(frozen=True)
class Options:
    """Options are in order of student, and entries in order of option."""

    # For each option. Its school may be UNMATCHED.
    student: Ints
    school: Ints
    worth: Ints
    # For each entry: an option takes an amount of a row.
    option: Ints
    row: Ints
    amount: Ints
    # For each row. One that a requirement adds has no school, and its amounts may be negative.
    limit: Ints
    owner: Ints

    def __len__(self) -> int:
        return len(self.student)

    @cached_property
    def first(self) -> Ints:
        """Where each student's options start, and where the last one's end."""
        return np.concatenate([[0], np.cumsum(np.bincount(self.student))])

    @cached_property
    def entries(self) -> Ints:
        """Where each option's entries start, and where the last one's end."""
        return np.concatenate([[0], np.cumsum(np.bincount(self.option, minlength=len(self)))])

    def top(self, values: NDArray[Number]) -> NDArray[Number]:
        """Each student's largest."""
        return np.maximum.reduceat(values, self.first[:-1])

    def best(self, values: NDArray[Number]) -> Ints:
        """Each student's first option of the largest value."""
        tops = np.flatnonzero(values == self.top(values)[self.student])
        return tops[np.diff(self.student[tops], prepend=-1) > 0]

    def net(self, prices: Ints) -> Ints:
        """Each option's worth, less what it pays for its rows."""
        net = self.worth.copy()
        np.subtract.at(net, self.option, prices[self.row] * self.amount)
        return net

    def left(self, held: Ints) -> Ints:
        """What these options leave of each row."""
        left, used = self.limit.copy(), np.isin(self.option, held)
        np.subtract.at(left, self.row[used], self.amount[used])
        return left

    def of(self, assignment: Assignment) -> Mask:
        taken: Mask = self.school == np.array(assignment)[self.student]
        return taken

    def places(self) -> list[list[int]]:
        schools = self.school.tolist()
        return [schools[start:end] for start, end in pairwise(self.first.tolist())]

    def only(self, kept: Mask) -> Options:
        used = kept[self.option]
        return Options(
            self.student[kept],
            self.school[kept],
            self.worth[kept],
            (np.cumsum(kept) - 1)[self.option[used]],
            self.row[used],
            self.amount[used],
            self.limit,
            self.owner,
        )

    def narrowed(self, kept: Mask) -> Options | None:
        """Those kept, less what no longer fits beside the students who have one option left.

        Their use is taken off the limits, and `kept` is updated. None if no matching is left.
        """
        students = len(self.first) - 1
        knapsack = self.owner != UNMATCHED
        while True:
            check_time()
            counts = np.bincount(self.student[kept], minlength=students)
            forced = (kept & (counts[self.student] == 1))[self.option]
            limit = self.limit.copy()
            np.subtract.at(limit, self.row[forced], self.amount[forced])
            if not counts.all() or (limit[knapsack] < 0).any():
                return None
            free = kept[self.option] & ~forced
            large = free & knapsack[self.row] & (self.amount > limit[self.row])
            if not large.any():
                break
            kept[self.option[large]] = False
        demand = np.zeros_like(limit)
        np.add.at(demand, self.row[free], np.maximum(self.amount[free], 0))
        free &= (demand > limit)[self.row]
        option, row, amount = self.option[free], self.row[free], self.amount[free]
        return replace(self, option=option, row=row, amount=amount, limit=limit).only(kept)

    def requiring(self, worths: Worths, least: Fraction) -> Options:
        """With a row that holds these worths' total to `least` or more."""
        shift = WORTH_BITS - _AMOUNT_BITS + 4
        amount = -worths.upper >> shift
        option = np.concatenate([self.option, np.flatnonzero(amount)])
        row = np.concatenate([self.row, np.full(np.count_nonzero(amount), len(self.limit))])
        order = np.argsort(option, kind="stable")
        limit = min(math.floor(-least / worths.unit) >> shift, len(self.first) << _AMOUNT_BITS + 1)
        return replace(
            self,
            option=option[order],
            row=row[order],
            amount=np.concatenate([self.amount, amount[amount != 0]])[order],
            limit=np.append(self.limit, limit),
            owner=np.append(self.owner, UNMATCHED),
        )


@dataclass(frozen=True)
class Worths:
    """No option is worth more than `upper` units. Totals are multiples of a `step` above 0."""

    upper: Ints
    unit: Fraction
    step: Fraction


def typical_worth(options: Options) -> float:
    """How much is at stake for a student, on average over those for whom anything is."""
    stakes = options.top(options.worth) + options.top(-options.worth)
    return float(stakes[stakes > 0].mean()) if stakes.any() else 1.0


def typical_amounts(options: Options) -> Floats:
    rows = len(options.limit)
    total = np.bincount(options.row, np.abs(options.amount), rows)
    return np.maximum(total / np.maximum(np.bincount(options.row, minlength=rows), 1), 1)


def worths_of(options: Options, goal: Objective) -> Worths:
    rows = map(goal.worths, watched(range(len(options.first))), options.places())
    exact = list(chain.from_iterable(rows))
    worths = np.array(exact, float)
    tops = options.top(worths)
    bits = WORTH_BITS - math.frexp(np.abs(tops).max() or np.abs(worths).max())[1]
    with np.errstate(over="ignore"):
        decimals = (k for k in range(_MOST_DECIMALS + 1) if (worths.round(k) == worths).all())
        step = next((Fraction(1, 10**k) for k in decimals), Fraction(0))
        # A weight lies below the float that follows its nearest one.
        above = np.minimum(np.nextafter(worths, np.inf), np.finfo(float).max)
        upper = np.floor(np.ldexp(above, bits)) + 1
    zero = worths == 0
    if Fraction in map(type, exact):  # its nearest float may be round, or 0, when it is not
        step, zero = Fraction(0), ~np.array(exact, bool)
    upper = np.where(zero, 0, np.maximum(upper, -(4 << WORTH_BITS))).astype(np.int64)
    return Worths(upper, Fraction(2) ** -bits, step)


def options_above(market: Market, floor: Assignment) -> Options:
    """Every place that a student likes at least as much as her floor, and fits alone."""
    lists = [(*market.better_schools(i, place), place) for i, place in enumerate(floor)]
    student = np.repeat(np.arange(len(lists)), list(map(len, lists)))
    school = np.fromiter(chain.from_iterable(lists), np.int64, len(student))
    by_school = np.argsort(school, kind="stable")
    starts = np.searchsorted(school[by_school], np.arange(len(market.schools) + 1))
    needs = [_distinct(column) for column in zip(*market.needs, strict=True)]
    fits = np.ones(len(student), bool)
    nothing = np.zeros(0, np.int64)
    entries = [(nothing, nothing, nothing)]
    limits: list[int] = []
    owners: list[int] = []
    for s, constraint in enumerate(market.constraints):
        check_time()
        here = by_school[starts[s] : starts[s + 1]]
        if not constraint.linear:
            fits[here] = list(map(Tally(constraint).fits, student[here].tolist()))
        for amounts, kind, limit in _rows(market, s, student[here], needs):
            written, small = reduced([a for a in amounts if a <= limit], limit)
            shift = max(small.bit_length() - _AMOUNT_BITS, 0)
            amount = np.array([written.get(a, -1) >> shift for a in amounts], np.int64)[kind]
            fits[here[amount < 0]] = False
            used = amount > 0
            entries.append((here[used], np.full(used.sum(), len(limits)), amount[used]))
            limits.append(small >> shift)
            owners.append(s)
    option, row, amount = map(np.concatenate, zip(*entries, strict=True))
    order = np.argsort(option, kind="stable")
    return Options(
        *(student, school, np.zeros_like(student)),
        *(option[order], row[order], amount[order]),
        *(np.array(limits, np.int64), np.array(owners, np.int64)),
    ).only(fits)


def _distinct(amounts: Sequence[int]) -> tuple[list[int], Ints]:
    """The different amounts, and which of them each student has."""
    index: dict[int, int] = {}
    kinds = np.array([index.setdefault(amount, len(index)) for amount in amounts])
    return list(index), kinds


def _rows(
    market: Market, school: int, students: Ints, needs: list[tuple[list[int], Ints]]
) -> Iterator[tuple[list[int], Ints, int]]:
    """Each row's different amounts, which of them each of these students takes, and its limit."""
    constraint = market.constraints[school]
    for (amounts, kinds), room in zip(needs, constraint.room or (), strict=False):
        yield amounts, kinds[students], room
    if constraint.capacity is not None:
        yield [1], np.zeros_like(students), constraint.capacity
    if constraint.sets is not None:
        yield [1], np.zeros_like(students), max(map(len, constraint.sets), default=0)
    for quota in constraint.quotas:
        yield [0, 1], np.isin(students, list(quota.members)).astype(np.int64), quota.most
