"""The compiled form of pauses.NativeRuns, for greedy."""

from __future__ import annotations

import numpy as np

from ..orders import Order
from ..pauses import ENDED, HER_TURN, Pause
from .bits import after, flip, has
from .jit import Array, jit, step
from .layout import Layout
from .offers import GREEDY, State, advance, begin, noticed
from .reports import copy, extend
from .stopping import stoppably


class CompiledRuns:
    """`layout` has a slot for her at every school whose priority lists her."""

    def __init__(self, layout: Layout, order: Order, student: int) -> None:
        own = layout.choices[layout.first[student] : layout.last[student]]
        self._slots = np.full(len(layout.guards), -1, np.int64)
        self._slots[layout.school[own]] = own
        self._layout = layout._replace(choices=layout.choices.copy(), last=layout.last.copy())
        self._layout.last[student] = layout.first[student]
        ranking = np.array(order.ranking or range(len(layout.first)), np.int64)
        self._state = state = begin(self._layout, GREEDY, ranking, False, np.uint64(0))
        self._start = state.memory[: len(state.memory) - len(state.room_after)].copy()
        self._student = student
        # The kernel reads and writes sets of schools here, as Python's integers lay them out.
        self._mask = bytearray(8 * ((len(self._slots) >> 6) + 1))
        self._words = np.frombuffer(self._mask, np.int64)
        self._dormant = np.empty_like(self._slots)
        self.size = 500 + self._start.nbytes + state.pool.nbytes

    def resume(self, saved: Array, school: int, watched: int, asks: bool) -> Pause:
        self._mask[:] = watched.to_bytes(len(self._mask), "little")
        result = np.empty_like(self._start)
        event = stoppably(
            _resume, self._layout, self._state, self._student, self._slots, self._dormant,
            self._words, self._start if saved is None else saved, result, school, asks,
        )  # fmt: skip
        schools = int.from_bytes(self._mask, "little")
        if event == ENDED:
            return Pause(event, schools, None, None)
        return Pause(event, schools, self._state.pool.tobytes(), result)


@jit
def _resume(
    layout: Layout, state: State, student: int, slots: Array, dormant: Array, schools: Array,
    saved: Array, result: Array, school: int, asks: bool,
) -> int:  # fmt: skip
    """Leaves the others' proposals in `state.pool`, and what a pause shows in `schools`."""
    _restore(layout, state, saved)
    for s in range(len(slots)):
        dormant[s] = slots[s] if has(schools, s) else -1
    extend(layout, state, student, slots[school] if school >= 0 else -1)
    event = advance(layout, state, student, asks, dormant)
    for k in range(len(result)):
        result[k] = state.memory[k]
    for k in range(len(schools)):
        schools[k] = 0
    for s in range(len(slots)):
        if slots[s] < 0:
            continue
        if has(state.pool, slots[s]):
            flip(state.pool, slots[s])
            if event == ENDED and has(state.chosen, slots[s]):
                flip(schools, s)
        elif event == HER_TURN and noticed(layout, state, slots[s]):
            flip(schools, s)
    return int(event if event < 0 else layout.school[event])


@step
def _restore(layout: Layout, state: State, saved: Array) -> None:
    """The room after each offer is most of a state's size, and quick to work out again."""
    copy(saved, state.memory)
    for s in range(len(layout.guards)):
        room, slot, high = layout.packed_room[s], layout.start[s], layout.start[s + 1]
        if not has(state.chosen, slot):
            slot = after(state.chosen, slot, high)
        while slot < high:
            room = state.room_after[slot] = room - layout.packed_use[slot]
            slot = after(state.chosen, slot, high)
