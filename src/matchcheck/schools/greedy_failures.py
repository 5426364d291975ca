"""Where greedy fails at one school, by whichever method applies, with short witnesses."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from contextlib import ExitStack, suppress
from dataclasses import dataclass
from functools import cached_property, partial
from math import prod
from typing import TypeVar

from ..mechanisms.choice import cutoff
from ..model.constraints import Constraint
from ..model.deadline import OutOfTimeError, check_time, current, limited
from ..model.errors import LimitError
from ..model.serving import Serves
from . import knapsack_choice
from .knapsack_choice import Exchange, Nested
from .minors import Recursion
from .tight_spots import TightSpots

Found = TypeVar("Found")

# Within these an exact search goes first, since its witnesses tend to be shorter.
_FEW_FOR_THE_RECURSION = 20
_FEW_FOR_THE_SCAN = 500
_FEW_CELLS = 1 << 14


@dataclass
class GreedyFailures:
    """Each method gives a witness, or None if there is none; or else raises LimitError.

    With `irreducible`, a witness that there was no time to shorten fully is not given.
    """

    constraint: Constraint
    priority: Sequence[int]
    irreducible: bool = False

    def revival(self) -> Nested | None:
        exact = partial(self._scan_or_recurse, knapsack_choice.find_revival, counting=False)
        found = self._first(TightSpots.revival, exact)
        return found and self._shortened(found, lambda pool, few, more: bool(more & pool - few))

    def shrinkage(self) -> Nested | None:
        exact = partial(self._scan_or_recurse, knapsack_choice.find_shrinkage, counting=True)
        found = self._first(TightSpots.shrinkage, exact)
        return found and self._shortened(found, lambda _, few, more: len(few) > len(more))

    def blocker(self) -> Nested | None:
        return self._first(TightSpots.blocker, partial(self._scan, knapsack_choice.find_blocker))

    def exchange(self) -> Exchange | None:
        scan = partial(self._scan, knapsack_choice.find_exchange_failure)
        return self._first(TightSpots.exchange, scan)

    @cached_property
    def _spots(self) -> TightSpots:
        return TightSpots(self.constraint, self.priority)

    def _first(
        self, quick: Callable[[TightSpots], Found | None], exact: Callable[[], Found | None]
    ) -> Found | None:
        constraint, students = self.constraint, len(self.priority)
        seats_only = not Serves.CAPACITIES.obstacle(constraint)
        small = students <= _FEW_FOR_THE_SCAN and constraint.linear
        small = small and prod(limit + 1 for limit in constraint.limits) <= _FEW_CELLS
        if seats_only or small or students <= _FEW_FOR_THE_RECURSION:
            return exact()
        return quick(self._spots) or exact()

    def _scan(self, scan: Callable[[Constraint, Sequence[int]], Found]) -> Found:
        return scan(self.constraint, self.priority)

    def _scan_or_recurse(
        self, scan: Callable[[Constraint, Sequence[int]], Nested | None], counting: bool
    ) -> Nested | None:
        try:
            return self._scan(scan)
        except OutOfTimeError:
            raise
        except LimitError:
            return Recursion(self.constraint, self.priority, counting).failure()

    def _shortened(
        self, pools: Nested, fails: Callable[[set[int], set[int], set[int]], bool]
    ) -> Nested:
        """Drop students from both pools until no single one can go, or its share of the time is up.

        `fails` takes the smaller pool, and the choices from it and from the larger.
        """
        school = TightSpots(self.constraint, pools.larger)
        students, use = pools.larger, school.use
        newcomer = students.index(pools.newcomer)
        # Both runs take the students of `head`, whoever else is dropped.
        first = min(newcomer, len(cutoff(self.constraint, students)))
        head, tail = list(range(first)), list(range(first, len(students)))
        room, size = use.empty - sum(map(use.__getitem__, head)), None
        with ExitStack() as share:
            if not self.irreducible:
                share.enter_context(suppress(OutOfTimeError))
                share.enter_context(limited(current().left / 4))
            while size != (size := len(head) + len(tail)):
                for student in reversed(head + tail):
                    check_time()
                    seated, larger, left = head[:], tail[:], room
                    (seated if student < first else larger).remove(student)
                    left += use[student] if student < first else 0
                    smaller = [k for k in larger if k != newcomer]
                    chosen = (school.greedy(seated, left, pool) for pool in (smaller, larger))
                    if fails(set(smaller), *chosen):
                        head, tail, room = seated, larger, left
        kept = [students[k] for k in head + tail]
        return Nested(tuple(i for i in kept if i != students[newcomer]), tuple(kept))
