"""Who may come next in a size-monotone priority, whatever the order of those after her."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import product
from math import prod
from operator import le

from ..model.constraints import Constraint, Vector
from ..model.deadline import check_time
from ..model.errors import LimitError, ReplayError
from .room_grid import Grid, any_cell, grid, reduced

Pool = tuple[int, ...]

_MOST_SHORTFALLS = 2000


def leaderless(constraint: Constraint, students: Sequence[int]) -> dict[int, Pool]:
    """A group of whom nobody can be ranked first, each with a pool that shows it; maybe empty.

    Leaving a student out of the group only takes pools away from the others, so the order of
    removal does not matter.
    """
    group = list(students) if constraint.linear else []
    while True:
        inside, pools = set(group), {}
        others = [i for i in students if i not in inside]
        for student in {constraint.kind(i): i for i in reversed(group)}.values():
            check_time()
            below = [i for i in group if i != student]
            pool = displaced_pool(constraint, others, student, below, wherever=True)
            if pool is not None:
                pools[student] = pool
        kinds = set(map(constraint.kind, pools))
        fewer = [i for i in group if constraint.kind(i) in kinds]
        if fewer == group:
            firsts = {constraint.kind(i): i for i in pools}
            return {i: _swapped(pools, firsts[constraint.kind(i)], i) for i in group}
        group = fewer


def _swapped(pools: dict[int, Pool], student: int, twin: int) -> Pool:
    return tuple(student if i == twin else i for i in pools[student])


def displaced_pool(
    constraint: Constraint,
    above: Sequence[int],
    student: int,
    below: Sequence[int],
    *,
    wherever: bool = False,
) -> Pool | None:
    """A feasible pool from which greedy chooses fewer once the student joins it.

    She fits beside its members from `above`, and no single one of the others can make way for her.
    With `wherever`, no single member can, so that those `above` may be ranked anywhere. None is
    no promise: only knapsacks of modest size are searched.
    """
    try:
        return _displaced_pool(constraint, above, student, below, wherever)
    except LimitError:
        check_time()
        return None


def _displaced_pool(
    constraint: Constraint, above: Sequence[int], student: int, below: Sequence[int], wherever: bool
) -> Pool | None:
    room, needs = reduced(constraint, [*above, student, *below])
    rooms = grid(room)
    need_of = dict(zip((*above, student, *below), needs, strict=True))
    need = need_of[student]
    if prod(part + 1 for part in need) > _MOST_SHORTFALLS:
        return None
    for shortfall in filter(any, product(*(range(part + 1) for part in need))):
        enough = {other for other in set(needs) if all(map(le, shortfall, other))}
        early = [i for i in above if not wherever or need_of[i] not in enough]
        late = [i for i in below if need_of[i] not in enough]
        check_time()
        early_needs, late_needs = ([need_of[i] for i in part] for part in (early, late))
        start = rooms.reachable(early_needs) & rooms.fitting(need)
        layers = rooms.layers(late_needs, start)
        if cells := layers[-1] & _short_by(rooms, need, shortfall):
            taken, cell = rooms.taken(late_needs, layers, any_cell(cells))
            first = [early[k] for k in rooms.leaving(early_needs, cell)]
            rest = [late[k] for k in reversed(taken)]
            pool = (*first, *rest)
            _replay(constraint, first, student, pool, pool if wherever else rest)
            return pool
    return None


def _short_by(rooms: Grid, need: Vector, shortfall: Vector) -> int:
    """The rooms that fall short of `need` by at least `shortfall` wherever that is positive."""
    mask = -1
    for d, short in enumerate(shortfall):
        if short:
            enough = tuple(need[d] - short + 1 if row == d else 0 for row in range(len(need)))
            mask &= ~rooms.fitting(enough)
    return mask


def _replay(
    constraint: Constraint, first: list[int], student: int, pool: Pool, leavers: Sequence[int]
) -> None:
    feasible = constraint.feasible
    swaps = ([student, *(i for i in pool if i != leaving)] for leaving in leavers)
    if not (leavers and feasible([*first, student]) and feasible(pool)) or any(
        map(feasible, swaps)
    ):
        raise ReplayError(f"student {student} does not displace two of {pool}")
