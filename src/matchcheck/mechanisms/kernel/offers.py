"""The cumulative offer process over a Layout, in a form that can pause and be copied."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from ..pauses import ENDED, HER_TURN
from .bits import after, before, flip, has, high_zeros, lowest, nth
from .jit import Array, jit, step
from .stopping import stopped

if TYPE_CHECKING:
    from .layout import Layout

GREEDY, DISCARD, CUTOFF, KDA = range(4)
NOBODY = -1


class State(NamedTuple):
    """A run in progress. All that changes is a view of `memory`, so one copy saves it."""

    memory: Array
    counters: Array  # active students, proposals made
    pool: Array  # the set of slots proposed
    chosen: Array  # the set of slots that hold an offer
    cut: Array  # cutoff and KDA: by school and row, the first slot that overflows
    room: Array  # and the room left before it
    cursor: Array  # each student's next choice
    held: Array  # how many offers she holds
    active: Array  # a set of places in line
    index: Array  # of `active`: a Fenwick tree under a random order, else its words in use
    room_after: Array  # greedy: the packed room left after each chosen slot
    changed: Array  # scratch: students whose activity may have changed
    ranking: Array  # the student at each place in line
    line: Array  # each student's place in line
    mode: int
    random: bool
    seed: Any


@jit
def solve(
    layout: Layout, mode: int, ranking: Array, random: bool, seed: Any
) -> tuple[Array, Array, Array]:
    """Each student's school and next choice at the end, and the set of slots with an offer."""
    state = begin(layout, mode, ranking, random, seed)
    advance(layout, state, NOBODY, False, state.cursor)
    places = np.full(len(ranking), -1, np.int64)
    for i in range(len(ranking)):
        if state.held[i]:
            places[i] = layout.school[layout.choices[best_offer(layout, state, i)]]
    return places, state.cursor, state.chosen


@jit
def begin(layout: Layout, mode: int, ranking: Array, random: bool, seed: Any) -> State:
    students, slots = len(ranking), len(layout.student)
    words, line_words = (slots >> 6) + 1, (students >> 6) + 1
    rooms, cells = (slots, 0) if mode <= DISCARD else (0, layout.limits.size)
    nodes = 1 << 64 - high_zeros(line_words)
    sizes = (2, words, words, cells, cells, students, students, line_words, nodes, rooms)
    at = np.zeros(len(sizes) + 1, np.int64)
    for k, size in enumerate(sizes):
        at[k + 1] = at[k] + size
    m = np.zeros(at[-1], np.int64)
    state = State(
        m, m[: at[1]], m[at[1] : at[2]], m[at[2] : at[3]], m[at[3] : at[4]], m[at[4] : at[5]],
        m[at[5] : at[6]], m[at[6] : at[7]], m[at[7] : at[8]], m[at[8] : at[9]], m[at[9] :],
        np.zeros(students + 1, np.int64), ranking, np.zeros(students, np.int64),
        mode, random, seed,
    )  # fmt: skip
    rows = layout.limits.shape[1]
    for cell in range(cells):
        state.cut[cell] = layout.start[cell // rows + 1]
        state.room[cell] = layout.limits[cell // rows, cell % rows]
    for place, i in enumerate(ranking):
        state.line[i], state.cursor[i] = place, layout.first[i]
        _mark(layout, state, i)
    return state


@step
def advance(layout: Layout, state: State, watched: int, asks: bool, dormant: Array) -> int:
    """Run to the end, or pause for a `watched` student whose list is written as the run goes.

    If she `asks`, it pauses when her next choice is needed. It also pauses, and returns the slot,
    when a school s would choose her if its pool held the slot `dormant[s]`.
    """
    proposer = NOBODY
    if watched != NOBODY and state.cursor[watched] < layout.last[watched]:
        _mark(layout, state, watched)
        proposer = NOBODY if state.random else watched
    while not stopped(layout):
        if proposer == NOBODY:
            proposer = _next_proposer(state)
            waits = asks and not state.held[watched]
            if waits and state.cursor[watched] == layout.last[watched]:
                # A random pick depends on whether she is active, a fixed one only at her turn.
                early = state.random or proposer == NOBODY
                if early or state.line[watched] < state.line[proposer]:
                    return HER_TURN
            if proposer == NOBODY:
                return ENDED
        if state.mode == GREEDY and not state.random:
            _skip_rejections(layout, state, proposer)
        s = _propose(layout, state, proposer)
        proposer = NOBODY
        if watched != NOBODY and dormant[s] >= 0 and noticed(layout, state, dormant[s]):
            return int(dormant[s])
    return ENDED


@step
def best_offer(layout: Layout, state: State, student: int) -> int:
    """Where in `choices` her best offer stands. She must hold one."""
    k = layout.first[student]
    while not has(state.chosen, layout.choices[k]):
        k += 1
    return int(k)


@step
def noticed(layout: Layout, state: State, slot: int) -> bool:
    """Whether this proposal could change an offer now. Under cutoff and KDA: now or later."""
    s, rows = layout.school[slot], layout.limits.shape[1]
    if state.mode <= DISCARD:
        return _covers(layout, s, _room_before(layout, state, s, slot), layout.packed_use[slot])
    refused = counted = False
    for row in range(rows):
        matters = state.mode == CUTOFF or layout.use[slot, row] > 0
        refused |= matters and slot > state.cut[s * rows + row]
        counted |= matters and slot < state.cut[s * rows + row]
    return not refused or (counted and state.mode == KDA)


@step
def _next_proposer(state: State) -> int:
    count, proposals = state.counters[0], state.counters[1]
    if count == 0:
        return NOBODY
    if not state.random:
        return int(state.ranking[lowest(state.active, state.index)])
    # The same draw as orders.Queue.pick.
    value = state.seed + np.uint64(proposals) + np.uint64(0x9E3779B97F4A7C15)
    value = (value ^ value >> np.uint64(30)) * np.uint64(0xBF58476D1CE4E5B9)
    value = (value ^ value >> np.uint64(27)) * np.uint64(0x94D049BB133111EB)
    value ^= value >> np.uint64(31)
    skip: Any = np.int64((value >> np.uint64(32)) * np.uint64(count) >> np.uint64(32))
    return int(state.ranking[nth(state.active, state.index, skip)])


@step
def _mark(layout: Layout, state: State, student: int) -> None:
    """Bring her membership of the active set up to date."""
    at = state.line[student]
    wanted = state.held[student] == 0 and state.cursor[student] < layout.last[student]
    if wanted == has(state.active, at):
        return
    flip(state.active, at)
    sign = 1 if wanted else -1
    state.counters[0] += sign
    if state.random:
        node = (at >> 6) + 1
        while node < len(state.index):
            state.index[node] += sign
            node += node & -node
    elif (state.active[at >> 6] != 0) != has(state.index, at >> 6):
        flip(state.index, at >> 6)


@step
def _skip_rejections(layout: Layout, state: State, student: int) -> None:
    """Under a fixed order, whoever greedy rejects at once is still first in line."""
    k = state.cursor[student]
    while k + 1 < layout.last[student]:
        slot = layout.choices[k]
        s = layout.school[slot]
        if _covers(layout, s, _room_before(layout, state, s, slot), layout.packed_use[slot]):
            break
        flip(state.pool, slot)
        k += 1
    state.cursor[student] = k


@step
def _propose(layout: Layout, state: State, student: int) -> int:
    """Her next proposal, and the school's new choice. Returns the school."""
    slot = layout.choices[state.cursor[student]]
    s = layout.school[slot]
    state.cursor[student] += 1
    state.counters[1] += 1
    state.changed[0] = student
    if state.mode <= DISCARD:
        changes = _choose_greedily(layout, state, s, slot)
    else:
        changes = _choose_by_cut(layout, state, s, slot)
    for k in range(changes):
        _mark(layout, state, state.changed[k])
    return int(s)


@step
def _covers(layout: Layout, s: int, room: int, use: int) -> bool:
    return bool((room - use) & layout.guards[s] == layout.guards[s])


@step
def _room_before(layout: Layout, state: State, s: int, slot: int) -> int:
    above = before(state.chosen, slot, layout.start[s])
    return int(state.room_after[above] if above >= layout.start[s] else layout.packed_room[s])


@step
def _choose_greedily(layout: Layout, state: State, s: int, slot: int) -> int:
    """Returns how many students it has left in `changed`."""
    old = _room_before(layout, state, s, slot)
    taken = _covers(layout, s, old, layout.packed_use[slot])
    if taken or state.mode == GREEDY:
        flip(state.pool, slot)
    if not taken:
        return 1
    flip(state.chosen, slot)
    state.held[layout.student[slot]] += 1
    new = state.room_after[slot] = old - layout.packed_use[slot]
    changes, high = 1, layout.start[s + 1]
    # Rescan below the newcomer only until the room is what it was before she came.
    while new != old:
        # Those passed over need a second look only where there is more room than before.
        more = not _covers(layout, s, old, new ^ layout.guards[s])
        slot = after(state.pool, slot, high) if more else after(state.chosen, slot, high)
        if slot >= high:
            break
        was, fits = has(state.chosen, slot), _covers(layout, s, new, layout.packed_use[slot])
        if was:
            old = state.room_after[slot]
        if fits:
            new = state.room_after[slot] = new - layout.packed_use[slot]
        if fits != was:
            flip(state.chosen, slot)
            state.held[layout.student[slot]] += 1 if fits else -1
            state.changed[changes] = layout.student[slot]
            changes += 1
            if state.mode == DISCARD:
                flip(state.pool, slot)
    return changes


@step
def _choose_by_cut(layout: Layout, state: State, s: int, slot: int) -> int:
    """Cutoff refuses all from a row's cut on, KDA only those who use that row."""
    flip(state.pool, slot)
    flip(state.chosen, slot)
    state.held[layout.student[slot]] += 1
    changes, rows = 1, layout.limits.shape[1]
    for row in range(rows):
        cell, other = s * rows + row, slot
        if slot < state.cut[cell]:
            state.room[cell] -= layout.use[slot, row]
            other = -1
        while other >= 0 or state.room[cell] < 0:
            if other < 0:
                other = state.cut[cell] = before(state.pool, state.cut[cell], layout.start[s])
                state.room[cell] += layout.use[other, row]
            if has(state.chosen, other) and (state.mode == CUTOFF or layout.use[other, row] > 0):
                flip(state.chosen, other)
                state.held[layout.student[other]] -= 1
                state.changed[changes] = layout.student[other]
                changes += 1
            other = -1
    return changes
