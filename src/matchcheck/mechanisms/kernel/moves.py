"""Completion over a Layout: the moves of mechanisms/completion.py, in the same order."""

from __future__ import annotations

from heapq import heappop, heappush
from typing import TYPE_CHECKING

import numpy as np

from .bits import after, flip, has
from .jit import Array, jit, step

if TYPE_CHECKING:
    from .layout import Layout


@jit
def complete(layout: Layout, places: Array) -> tuple[bool, list[tuple[int, int, int]]]:
    """Improves `places` and lists the moves. Fails if someone is at a school she does not list."""
    seats = layout.last.copy()
    for i in range(len(places)):
        if places[i] >= 0:
            seats[i] = layout.first[i]
            while (
                seats[i] < layout.last[i] and layout.school[layout.choices[seats[i]]] != places[i]
            ):
                seats[i] += 1
            if seats[i] == layout.last[i]:
                return False, [(i, i, i) for i in range(0)]
    moves = improve(layout, seats)
    for student, _, school in moves:
        places[student] = school
    return True, moves


@jit
def improve(layout: Layout, seats: Array) -> list[tuple[int, int, int]]:
    """`seats[i]` is where her school stands in `choices`, or `last[i]` if she has none."""
    students, room = len(seats), layout.limits.copy()
    for i in range(students):
        if seats[i] < layout.last[i]:
            _occupy(layout, room, layout.choices[seats[i]], 1)
    waiting = np.zeros((len(layout.student) >> 6) + 1, np.int64)  # slots that did not fit
    queued = np.zeros(students, np.int64)
    moves = [(i, i, i) for i in range(0)]  # empty, in a way that tells numba the type
    for newest in range(students):
        if _best_fit(layout, room, waiting, seats, newest) == seats[newest]:
            continue
        heap = [newest]
        while heap:
            i = heappop(heap)
            queued[i] = 0
            old, new = seats[i], _best_fit(layout, room, waiting, seats, i)
            if new == old:
                continue
            seats[i], left = new, -1
            _occupy(layout, room, layout.choices[new], 1)
            if old < layout.last[i]:
                left = layout.school[layout.choices[old]]
                _occupy(layout, room, layout.choices[old], -1)
                _recall(layout, room, waiting, left, queued, heap)
            moves.append((i, left, layout.school[layout.choices[new]]))
    return moves


@jit
def _recall(
    layout: Layout, room: Array, waiting: Array, s: int, queued: Array, heap: list[int]
) -> None:
    """Queue the students whom a school turned away and could now take."""
    slot, high = layout.start[s], layout.start[s + 1]
    while slot < high:
        if has(waiting, slot) and _fits(layout, room, slot):
            flip(waiting, slot)
            if not queued[layout.student[slot]]:
                queued[layout.student[slot]] = 1
                heappush(heap, layout.student[slot])
        slot = after(waiting, slot, high)


@step
def _best_fit(layout: Layout, room: Array, waiting: Array, seats: Array, student: int) -> int:
    for k in range(layout.first[student], seats[student]):
        slot = layout.choices[k]
        if _fits(layout, room, slot):
            return k
        waiting[slot >> 6] |= 1 << (slot & 63)
    return int(seats[student])


@step
def _fits(layout: Layout, room: Array, slot: int) -> bool:
    s, short = layout.school[slot], False
    for row in range(room.shape[1]):
        short |= layout.use[slot, row] > room[s, row]
    return not short


@step
def _occupy(layout: Layout, room: Array, slot: int, sign: int) -> None:
    for row in range(room.shape[1]):
        room[layout.school[slot], row] -= sign * layout.use[slot, row]
