"""Sets of remaining room at a knapsack school, each held as the bits of one integer."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Sequence
from functools import lru_cache
from math import gcd, prod
from operator import add, le, mul

from ..model.constraints import Constraint, Vector
from ..model.deadline import check_time
from ..model.errors import LimitError

MOST_CELLS = 1 << 21
MOST_BITS_KEPT = 1 << 29
_MOST_CACHED_BITS = 1 << 27


class Grid:
    """One bit for each vector of room, from nothing left to `room`."""

    def __init__(self, room: Vector) -> None:
        self.room = room
        self.cells = prod(limit + 1 for limit in room)
        if self.cells > MOST_CELLS:
            raise LimitError(
                f"the room left can take over {MOST_CELLS:,} values, the exact scan's limit"
            )
        self.strides = tuple(prod(r + 1 for r in room[:d]) for d in range(len(room)))
        self.empty_school = 1 << self.cells - 1
        self._fitting: dict[Vector, int] = {}

    def offset(self, need: Vector) -> int:
        return sum(map(mul, need, self.strides))

    def fitting(self, need: Vector) -> int:
        """The rooms that are at least `need`, whose parts may be negative."""
        mask = self._fitting.get(need)
        if mask is None:
            if len(self._fitting) * self.cells > _MOST_CACHED_BITS:
                self._fitting.clear()
            mask = 1
            for part, limit, stride in zip(need, self.room, self.strides, strict=True):
                least = min(max(part, 0), limit + 1)
                mask = _repeated(mask, stride, limit + 1 - least) << least * stride
            self._fitting[need] = mask
        return mask

    def admitting(self, rooms: int, need: Vector) -> int:
        """The rooms that are left if one more student may or may not be taken."""
        return rooms | (rooms & self.fitting(need)) >> self.offset(need)

    def layers(self, needs: Iterable[Vector], start: int) -> list[int]:
        """Entry k holds what subsets of the first k students leave of the rooms in `start`."""
        layers, idle, kept = [start], set[Vector](), 0
        for need in needs:
            rooms = layers[-1]
            if need not in idle:
                check_time()
                if (more := self.admitting(rooms, need)) == rooms:
                    idle.add(need)
                else:
                    rooms, idle = more, set()
                    kept = within_memory(kept + rooms.bit_length())
            layers.append(rooms)
        return layers

    def reachable(self, needs: Iterable[Vector]) -> int:
        """The rooms that feasible subsets leave."""
        return self.layers(needs, self.empty_school)[-1]

    def leaving(self, needs: Sequence[Vector], cell: int) -> list[int]:
        """The positions of a feasible subset that leaves the room `cell`."""
        return self.taken(needs, self.layers(needs, self.empty_school), cell)[0]

    def taken(self, needs: Sequence[Vector], layers: list[int], cell: int) -> tuple[list[int], int]:
        """The positions of a subset that leaves `cell`, and the first layer's room it starts at."""
        taken = []
        for k in reversed(range(len(needs))):
            if layers[k] is not layers[k + 1] and not layers[k] >> cell & 1:
                taken.append(k)
                cell += self.offset(needs[k])
        return taken[::-1], cell


def within_memory(bits: int) -> int:
    if bits > MOST_BITS_KEPT:
        raise LimitError(f"the exact scan would keep over {MOST_BITS_KEPT >> 23} MB")
    return bits


def _repeated(block: int, width: int, times: int) -> int:
    whole, copies = block, 1
    while copies < times:
        whole |= whole << copies * width
        copies *= 2
    return whole & (1 << times * width) - 1


grid = lru_cache(maxsize=2)(Grid)


def reduced(constraint: Constraint, students: Sequence[int]) -> tuple[Vector, list[Vector]]:
    """The same feasible sets in small numbers: the room, and each student's need.

    Rows that never bind are dropped, the rest lose their common factor, and a last row with no
    room excludes the loops.
    """
    if not constraint.linear:
        raise LimitError("the exact scan needs resources, capacities or quotas, not `feasible`")
    room, needs = _reduced(constraint, tuple(students))
    return room, list(needs)


@lru_cache(maxsize=1)  # a school's properties are asked for one after the other
def _reduced(constraint: Constraint, students: tuple[int, ...]) -> tuple[Vector, list[Vector]]:
    uses = list(map(constraint.use, students))
    counts = Counter(uses)
    fit = [use for use in counts if all(map(le, use, constraint.limits))]
    totals = (sum(map(mul, row, map(counts.__getitem__, fit))) for row in zip(*fit, strict=True))
    binding = [d for d, total in enumerate(totals) if total > constraint.limits[d]]
    units = {d: gcd(*(use[d] for use in fit)) for d in binding}
    small = {use: (*(use[d] // unit for d, unit in units.items()), 0) for use in fit}
    loop = (*(0 for _ in units), 1)
    room = (*(constraint.limits[d] // unit for d, unit in units.items()), 0)
    return room, [small.get(use, loop) for use in uses]


def plus(first: Vector, second: Vector) -> Vector:
    return tuple(map(add, first, second))


def any_cell(rooms: int) -> int:
    return rooms.bit_length() - 1
