"""Exact tests of greedy choice at a knapsack school, however many students it lists.

Greedy is run on a pool M and on M plus one newcomer, side by side in priority order, for every M
at once: all that matters of the past is the room each run has left. Each test returns a witness
or None, and raises LimitError past the deadline, `MOST_BITS` or the limits of `room_grid`.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from itertools import combinations, combinations_with_replacement, pairwise
from operator import le, sub
from typing import NamedTuple

from ..mechanisms.choice import greedy
from ..model.constraints import Constraint, Vector
from ..model.deadline import check_time
from ..model.errors import LimitError, ReplayError
from .room_grid import Grid, any_cell, grid, plus, reduced, within_memory

MOST_BITS = 1 << 33
"""The work of one test: sets of rooms handled, times their size."""
_LEAST_COST = 1 << 12
_ENTRY_BITS = 1 << 9
_ALWAYS_SCANNED = 500

Gap = tuple[Vector, int]
"""How much more room, and how many more students, the run with the newcomer has taken."""
Layer = dict[Gap, int]
"""For each gap, the rooms that the run without the newcomer can have left."""


class Nested(NamedTuple):
    """Two pools in priority order that differ by one student."""

    smaller: tuple[int, ...]
    larger: tuple[int, ...]

    @property
    def newcomer(self) -> int:
        return (set(self.larger) - set(self.smaller)).pop()


class Exchange(NamedTuple):
    """Feasible sets such that no student of the larger can join the smaller."""

    smaller: tuple[int, ...]
    larger: tuple[int, ...]


def revived(constraint: Constraint, pools: Nested) -> list[int]:
    """Those whom greedy rejects from the smaller pool but chooses from the larger."""
    rejected = set(pools.smaller) - set(greedy(constraint, pools.smaller))
    return [i for i in greedy(constraint, pools.larger) if i in rejected]


def shrinks(constraint: Constraint, pools: Nested) -> bool:
    return len(greedy(constraint, pools.smaller)) > len(greedy(constraint, pools.larger))


def breaks_exchange(constraint: Constraint, sets: Exchange) -> bool:
    small, large = sets
    joins = any(constraint.feasible((*small, j)) for j in large if j not in small)
    return len(small) < len(large) and all(map(constraint.feasible, sets)) and not joins


def find_revival(constraint: Constraint, priority: Sequence[int]) -> Nested | None:
    """A witness against substitutability, or None if greedy is substitutable."""
    found = _scanned(constraint, priority, counting=False)
    if found and not revived(constraint, found):
        raise ReplayError(f"greedy revives nobody between the pools {found}")
    return found


def find_shrinkage(constraint: Constraint, priority: Sequence[int]) -> Nested | None:
    """A witness against size monotonicity, or None if greedy is size monotone."""
    found = _scanned(constraint, priority, counting=True)
    if found and not shrinks(constraint, found):
        raise ReplayError(f"greedy's choice does not shrink between the pools {found}")
    return found


def find_blocker(constraint: Constraint, priority: Sequence[int]) -> Nested | None:
    """A feasible pool and a blocker to add to it, or None if greedy and cutoff always agree."""
    room, needs = reduced(constraint, priority)
    if _ascending(needs):
        return None
    rooms = grid(room)
    last = {need: k for k, need in enumerate(needs)}
    reached = rooms.empty_school
    for k, need in enumerate(needs):
        check_time()
        blocked = reached & ~rooms.fitting(need)
        for other, later in last.items() if blocked else ():
            if later > k and (cells := blocked & rooms.fitting(other)):
                above = [priority[p] for p in rooms.leaving(needs[:k], any_cell(cells))]
                return Nested((*above, priority[later]), (*above, priority[k], priority[later]))
        reached = rooms.admitting(reached, need)
    return None


def find_exchange_failure(constraint: Constraint, priority: Sequence[int]) -> Exchange | None:
    """A witness against the matroid property, or None if the constraint is a matroid.

    It is enough to try the sets T + i and T + j + k, and to choose i, j and k by their needs.
    """
    room, needs = reduced(constraint, priority)
    if _laminar(needs):
        return None
    rooms, stock = grid(room), Counter(needs)
    reached, work = rooms.reachable(needs), _Work(rooms)
    for one in sorted(stock, key=sum, reverse=True):
        beside_one = reached & rooms.fitting(one)
        work.spend(len(stock))
        within_memory(len(stock) * rooms.cells)
        stuck = {need: beside_one & ~rooms.fitting(plus(one, need)) for need in stock}
        for pair in combinations_with_replacement(sorted(stock, key=sum), 2):
            work.spend(1)
            cells = stuck[pair[0]] & stuck[pair[1]] & rooms.fitting(plus(*pair))
            if not cells or not Counter((one, *pair)) <= stock:
                continue
            work.spend(len(needs))
            rest, students = list(needs), list(priority)
            i, j, k = (_take(students, rest, need) for need in (one, *pair))
            if cells := cells & rooms.reachable(rest):
                shared = [students[p] for p in rooms.leaving(rest, any_cell(cells))]
                found = Exchange((*shared, i), (*shared, j, k))
                if not breaks_exchange(constraint, found):
                    raise ReplayError(f"exchange holds between the sets {found}")
                return found
    return None


def _take(students: list[int], needs: list[Vector], need: Vector) -> int:
    place = needs.index(need)
    del needs[place]
    return students.pop(place)


def _laminar(needs: Sequence[Vector]) -> bool:
    """Head counts on nested or disjoint groups, which always form a matroid."""
    kinds = set(needs)
    if any(part > 1 for need in kinds for part in need):
        return False
    groups = [{need for need in kinds if need[d]} for d in range(len(needs[0]) if needs else 0)]
    return all(a <= b or b <= a or not a & b for a, b in combinations(groups, 2))


def _ascending(needs: Sequence[Vector]) -> bool:
    """The hypothesis of prop:ascending."""
    return all(a is b or all(map(le, a, b)) for a, b in pairwise(needs))


class _Work:
    def __init__(self, rooms: Grid) -> None:
        self.left = MOST_BITS // max(rooms.cells, _LEAST_COST)

    def spend(self, sets: int) -> None:
        check_time()
        self.left -= sets
        if self.left < 0:
            raise LimitError(f"the exact scan would handle more than {MOST_BITS:,} bits")


def _scanned(constraint: Constraint, priority: Sequence[int], counting: bool) -> Nested | None:
    room, needs = reduced(constraint, priority)
    # Few students are scanned even so, since prop:ascending may be what is under test.
    ascending = _ascending([need for need in needs if not need[-1]])
    if _laminar(needs) or (ascending and len(needs) > _ALWAYS_SCANNED):
        return None
    try:
        found = _Scan(grid(room), needs, counting).first_failure()
    except LimitError:
        if ascending:
            return None
        raise
    if found is None:
        return None
    smaller, larger = (tuple(priority[k] for k in pool) for pool in found)
    return Nested(smaller, larger)


def _shared(before: Layer, after: Layer) -> int:
    """Let `after` reuse the sets that have not changed. Returns the bits that it adds."""
    bits = len(after) * _ENTRY_BITS
    for gap, cells in after.items():
        if before.get(gap) == cells:
            after[gap] = before[gap]
        else:
            bits += cells.bit_length()
    return bits


class _Scan:
    """Looks for a revival or, when `counting`, for a smaller choice from the larger pool."""

    def __init__(self, rooms: Grid, needs: Sequence[Vector], counting: bool) -> None:
        self.rooms, self.needs, self.counting = rooms, needs, counting
        self.layers: list[Layer] = [{}]
        self.alone = [rooms.empty_school]  # before the newcomer, when the runs still agree

    def first_failure(self) -> Nested | None:
        """Positions in the priority, ending as early in it as any witness does."""
        work, kept = _Work(self.rooms), 0
        idle: set[Vector] = set()
        for k, need in enumerate(self.needs):
            before = after = self.layers[k]
            alone = self.alone[k]
            if need not in idle:
                work.spend(len(before) + 1)
                after = before.copy()
                if failure := self._step(need, alone, before, after):
                    return self._traced(k, *failure)
                alone = self.rooms.admitting(alone, need)
                # A need that changed nothing will change nothing until another one does.
                if after == before and alone == self.alone[k]:
                    after, alone = before, self.alone[k]
                    idle.add(need)
                else:
                    idle.clear()
                    kept = within_memory(kept + alone.bit_length() + _shared(before, after))
            self.layers.append(after)
            self.alone.append(alone)
        return None

    def _step(
        self, need: Vector, alone: int, before: Layer, after: Layer
    ) -> tuple[Gap, int] | None:
        fitting, unit = self.rooms.fitting, int(self.counting)
        fits, offset = fitting(need), self.rooms.offset(need)
        if alone & fits:
            after[need, unit] = after.get((need, unit), 0) | alone & fits
        for gap, cells in before.items():
            extra, lead = gap
            wider = plus(extra, need)
            without, with_newcomer = cells & fits, cells & fitting(wider)
            both = without & with_newcomer
            after[gap] |= both >> offset
            if with_newcomer != both:
                if not self.counting:
                    return gap, any_cell(with_newcomer ^ both)
                after[wider, lead + 1] = after.get((wider, lead + 1), 0) | with_newcomer ^ both
            if without != both:
                if self.counting and lead == 0:
                    return gap, any_cell(without ^ both)
                narrower = tuple(map(sub, extra, need)), lead - unit
                after[narrower] = after.get(narrower, 0) | (without ^ both) >> offset
        return None

    def _traced(self, last: int, gap: Gap, cell: int) -> Nested:
        pool = [last]
        for k in reversed(range(last)):
            if self.layers[k].get(gap, 0) >> cell & 1:
                continue
            if gap == (self.needs[k], int(self.counting)) and self.alone[k] >> cell & 1:
                pool += self.rooms.leaving(self.needs[:k], cell)
                return Nested(tuple(sorted(pool)), tuple(sorted([*pool, k])))
            gap, cell = self._earlier(k, gap, cell)
            pool.append(k)
        raise ReplayError("the scan reached a state that no pool leads to")

    def _earlier(self, k: int, gap: Gap, cell: int) -> tuple[Gap, int]:
        """The state that student k turned into this one."""
        need, (extra, lead), unit = self.needs[k], gap, int(self.counting)
        roomier = cell + self.rooms.offset(need)
        for earlier, at, takers in (
            (gap, roomier, (1, 1)),
            ((plus(extra, need), lead + unit), roomier, (1, 0)),
            ((tuple(map(sub, extra, need)), lead - unit), cell, (0, 1)),
        ):
            masks = self.rooms.fitting(need), self.rooms.fitting(plus(earlier[0], need))
            known = self.layers[k].get(earlier, 0) >> at & 1
            if known and tuple(mask >> at & 1 for mask in masks) == takers:
                return earlier, at
        raise ReplayError("the scan reached a state that no student leads to")
