"""Completion over a Layout: the moves of mechanisms/completion.py, in the same order."""

from __future__ import annotations

from heapq import heappop, heappush
from typing import TYPE_CHECKING

import numpy as np

from .bits import after, flip, has
from .jit import Array, jit, step
from .stopping import stopped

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
    called = np.full(len(room), -1, np.int64)  # by school, its slot in the heap
    moves = [(i, i, i) for i in range(0)]  # empty, in a way that tells numba the type
    for newest in range(students):
        if _best_fit(layout, room, waiting, seats, newest) == seats[newest]:
            continue
        # Students up to the newest who may fit somewhere: only the first for each school.
        heap = [(newest, -1)]
        while heap and not stopped(layout):
            i, slot = heappop(heap)
            caller = left = -1
            if slot >= 0:
                caller = layout.school[slot]
                if called[caller] != slot:
                    continue
                flip(waiting, slot)
            old, new = seats[i], _best_fit(layout, room, waiting, seats, i)
            if new != old:
                seats[i] = new
                _occupy(layout, room, layout.choices[new], 1)
                if old < layout.last[i]:
                    left = layout.school[layout.choices[old]]
                    _occupy(layout, room, layout.choices[old], -1)
                moves.append((i, left, layout.school[layout.choices[new]]))
            for s in (caller, left):
                if s >= 0:
                    called[s] = _first_waiting(layout, room, waiting, s)
                    if called[s] >= 0:
                        heappush(heap, (layout.student[called[s]], called[s]))
    return moves


@step
def _first_waiting(layout: Layout, room: Array, waiting: Array, s: int) -> int:
    """The slot of the lowest-indexed student whom s turned away and could now take, or -1."""
    slot, high = layout.start[s], layout.start[s + 1]
    found, least = -1, len(layout.first)
    while slot < high:
        if layout.student[slot] < least and has(waiting, slot) and _fits(layout, room, slot):
            found, least = slot, layout.student[slot]
        slot = after(waiting, slot, high)
    return found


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
