"""One school's greedy choice under any constraint, kept up to date as students join its pool.

When a newcomer displaces somebody, anyone rejected further down may be revived. Those below the
last student chosen affect nobody above them, so they are looked at only when it matters.
"""

from __future__ import annotations

from bisect import bisect_left, insort
from collections.abc import Callable, Iterator, Sequence
from copy import copy
from typing import Any

from ..model.constraints import Constraint
from ..model.deadline import check_time
from ..model.predicates import Predicate
from .packed_rows import PackedRows


class GreedyPool:
    """Students go by their ranks. Methods count offers made and withdrawn in `held`, by student."""

    def __init__(self, constraint: Constraint, priority: Sequence[int]) -> None:
        self._priority = priority
        self._test: Callable[[Any], object] | None = constraint.predicate
        self._labels: Sequence[object] = priority
        if isinstance(named := constraint.predicate, Predicate):  # name each student only once
            self._test, self._labels = named.function, [named.students[i] for i in priority]
        self._use = PackedRows(constraint, priority)
        self.pool: list[int] = []
        self.chosen: list[int] = []
        self._rooms = [self._use.empty]  # what the first k chosen leave
        # The choice is known above this rank, and all of `chosen` is above it.
        self._known = 0

    def copy(self) -> GreedyPool:
        twin = copy(self)
        twin.pool, twin.chosen, twin._rooms = self.pool[:], self.chosen[:], self._rooms[:]
        return twin

    def takes(self, rank: int, held: list[int]) -> bool:
        """Whether it chooses her, or would if she were in the pool."""
        if rank < self._known:
            return self._fits(bisect_left(self.chosen, rank), rank)
        if not self._fits(len(self.chosen), rank):
            return False
        for other in self._revived(rank):
            self._choose(other, held)
            if not self._fits(len(self.chosen), rank):
                return False
        return True

    def recall(self, rank: int, held: list[int]) -> None:
        """Bring `held` up to date for one member of the pool."""
        if rank >= self._known and self.takes(rank, held):
            self._choose(rank, held)

    def settle(self, end: int, held: list[int]) -> list[int]:
        """Work out the choice above the rank `end`. Returns the ranks that this adds to it."""
        before = len(self.chosen)
        for rank in self._revived(end):
            self._choose(rank, held)
        return self.chosen[before:]

    def add(self, rank: int, held: list[int]) -> list[int] | None:
        """None if she is rejected; or else the ranks of others whose offer is seen to change."""
        taken = self.takes(rank, held)
        insort(self.pool, rank)
        if not taken:
            return None
        chosen, rooms, use = self.chosen, self._rooms, self._use[rank]
        at = bisect_left(chosen, rank)
        stay = len(chosen)
        if at < stay and not self._fits(stay, rank):
            stay = bisect_left(range(stay), True, at + 1, key=lambda k: not self._fits(k, rank)) - 1
        dropped = chosen[stay:]
        chosen[at:] = [rank, *chosen[at:stay]]
        rooms[at + 1 :] = [room - use for room in rooms[at : stay + 1]]
        held[self._priority[rank]] += 1
        if not dropped:
            self._known = max(self._known, rank + 1)
            return []
        for other in dropped:
            held[self._priority[other]] -= 1
        self._known = dropped[0] + 1
        return list({*dropped} ^ {*self.settle(dropped[-1] + 1, held)})

    def _fits(self, above: int, rank: int) -> bool:
        """Whether she fits beside the first `above` of those chosen."""
        if not self._use.allows(self._rooms[above] - self._use[rank]):
            return False
        return self._test is None or bool(self._beside(above)(rank))

    def _beside(self, above: int) -> Callable[[int], object]:
        """The predicate's answer on one more student."""
        test, label = self._test, self._labels
        assert test is not None
        group = frozenset(map(label.__getitem__, self.chosen[:above]))

        def fits(rank: int) -> object:
            check_time()
            return test(group | {label[rank]})

        return fits

    def _revived(self, end: int) -> Iterator[int]:
        """Each who fits above the rank `end`, given that the caller chooses those before her."""
        pool, rooms, use, allows = self.pool, self._rooms, self._use, self._use.allows
        beside: Callable[[int], object] | None = None
        for k in range(bisect_left(pool, self._known), bisect_left(pool, end)):
            rank = pool[k]
            if allows(rooms[-1] - use[rank]):
                if self._test is not None and beside is None:
                    beside = self._beside(len(self.chosen))
                if beside is None or beside(rank):
                    yield rank
                    beside = None
        self._known = max(self._known, end)

    def _choose(self, rank: int, held: list[int]) -> None:
        self.chosen.append(rank)
        self._rooms.append(self._rooms[-1] - self._use[rank])
        self._known = rank + 1
        held[self._priority[rank]] += 1
