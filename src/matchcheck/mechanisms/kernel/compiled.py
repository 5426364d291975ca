"""The cumulative offer process over a Layout's arrays. Sets of slots are bitsets."""

from __future__ import annotations

from typing import Any

import numpy as np
from numba import types
from numba.extending import intrinsic

from .jit import inline, jit

GREEDY, DISCARD, CUTOFF, KDA = range(4)

Array = Any


def _bit_count(instruction: str) -> Any:
    def typer(_context: Any, _word: Any) -> Any:
        def emit(context: Any, builder: Any, _signature: Any, args: Any) -> Any:
            if instruction == "ctpop":
                return builder.ctpop(args[0])
            return getattr(builder, instruction)(args[0], context.get_constant(types.boolean, 0))

        return types.int64(types.int64), emit

    return intrinsic(typer)


_ones, _low_zeros, _high_zeros = map(_bit_count, ("ctpop", "cttz", "ctlz"))


@inline
def _has(bits: Array, at: int) -> bool:
    return bool(bits[at >> 6] >> (at & 63) & 1)


@inline
def _flip(bits: Array, at: int) -> None:
    bits[at >> 6] ^= 1 << (at & 63)


@inline
def _before(bits: Array, at: int, low: int) -> int:
    """The last member below `at`; any value below `low` if there is none from `low` on."""
    index = at >> 6
    word = bits[index] & ~(-1 << (at & 63))
    while word == 0 and index > low >> 6:
        index -= 1
        word = bits[index]
    return int((index << 6) + 63 - _high_zeros(word))


@inline
def _after(bits: Array, at: int, high: int) -> int:
    """The first member above `at`; any value from `high` on if there is none below `high`."""
    index = at >> 6
    word = bits[index] & (-2 << (at & 63))
    while word == 0 and index < high >> 6:
        index += 1
        word = bits[index]
    return int((index << 6) + _low_zeros(word))


@inline
def _draw(seed: Any, step: int, count: int) -> int:
    """The same draw as orders.Queue.pick."""
    value = seed + np.uint64(step) + np.uint64(0x9E3779B97F4A7C15)
    value = (value ^ value >> np.uint64(30)) * np.uint64(0xBF58476D1CE4E5B9)
    value = (value ^ value >> np.uint64(27)) * np.uint64(0x94D049BB133111EB)
    value ^= value >> np.uint64(31)
    return np.int64((value >> np.uint64(32)) * np.uint64(count) >> np.uint64(32))  # type: ignore[return-value]


@inline
def _nth(active: Array, tree: Array, skip: int) -> int:
    """The member with `skip` others before it. `tree` is a Fenwick tree of counts by word."""
    index, span = 0, len(tree) >> 1
    while span:
        passed = tree[index + span] <= skip
        skip -= tree[index + span] * passed
        index += span * passed
        span >>= 1
    word, at, width = active[index], 0, 32
    while width:
        count = _ones(word >> at & ~(-1 << width))
        passed = count <= skip
        skip -= count * passed
        at += width * passed
        width >>= 1
    return (index << 6) + at


@jit
def solve(
    mode: int, first: Array, last: Array, choices: Array, start: Array, student: Array,
    school: Array, use: Array, limits: Array, packed_use: Array, packed_room: Array,
    guards: Array, ranking: Array, random: bool, seed: Any,
) -> Array:  # fmt: skip
    students, slots = len(first), len(student)
    pool = np.zeros((slots >> 6) + 1, np.int64)
    chosen = np.zeros_like(pool)
    room_after = np.empty(slots if mode <= DISCARD else 0, np.int64)  # kept for chosen slots
    # Cutoff and KDA: in each row, the first slot that overflows and the room left before it.
    room = limits.copy()
    cut = np.empty_like(limits)
    for s in range(len(limits)):
        cut[s] = start[s + 1]
    cursor = first.copy()
    held = np.zeros(students, np.int64)
    changed = np.empty(students + 1, np.int64)
    line = np.empty(students, np.int64)
    active = np.zeros((students >> 6) + 1, np.int64)
    tree = np.zeros(1 << 64 - _high_zeros(len(active)), np.int64)
    for at in range(students):
        line[ranking[at]] = changed[at] = at
    changes, count, step, front = students, 0, 0, 0

    while True:
        for k in range(changes):
            i = changed[k]
            at = line[i]
            wanted = held[i] == 0 and cursor[i] < last[i]
            if wanted != _has(active, at):
                _flip(active, at)
                sign = 1 if wanted else -1
                count += sign
                front = min(front, at >> 6)
                node = (at >> 6) + 1
                while random and node < len(tree):
                    tree[node] += sign
                    node += node & -node
        if count == 0:
            break
        if random:
            proposer = ranking[_nth(active, tree, _draw(seed, step, count))]
        else:
            while active[front] == 0:
                front += 1
            proposer = ranking[(front << 6) + _low_zeros(active[front])]
        step += 1
        slot = choices[cursor[proposer]]
        cursor[proposer] += 1
        s = school[slot]
        low, high = start[s], start[s + 1]
        changed[0], changes = proposer, 1

        if mode <= DISCARD:
            guard = guards[s]
            above = _before(chosen, slot, low)
            old = room_after[above] if above >= low else packed_room[s]
            new = old - packed_use[slot]
            if new & guard != guard:
                if mode == GREEDY:
                    _flip(pool, slot)
                continue
            _flip(pool, slot)
            _flip(chosen, slot)
            room_after[slot] = new
            held[proposer] += 1
            # Rescan below the newcomer only until the room is what it was before she came.
            while new != old:
                slot = _after(pool, slot, high)
                if slot >= high:
                    break
                was = _has(chosen, slot)
                if was:
                    old = room_after[slot]
                fits = (new - packed_use[slot]) & guard == guard
                if fits:
                    new -= packed_use[slot]
                    room_after[slot] = new
                if fits != was:
                    _flip(chosen, slot)
                    held[student[slot]] += 1 if fits else -1
                    changed[changes] = student[slot]
                    changes += 1
                    if mode == DISCARD:
                        _flip(pool, slot)
            continue

        _flip(pool, slot)
        _flip(chosen, slot)
        held[proposer] += 1
        for row in range(limits.shape[1]):
            other = slot
            if slot < cut[s, row]:
                room[s, row] -= use[slot, row]
                other = -1
            while other >= 0 or room[s, row] < 0:
                if other < 0:
                    other = cut[s, row] = _before(pool, cut[s, row], low)
                    room[s, row] += use[other, row]
                if _has(chosen, other) and (mode == CUTOFF or use[other, row] > 0):
                    _flip(chosen, other)
                    held[student[other]] -= 1
                    changed[changes] = student[other]
                    changes += 1
                other = -1

    places = np.full(students, -1, np.int64)
    for i in range(students):
        for k in range(first[i], cursor[i]):
            if _has(chosen, choices[k]):
                places[i] = school[choices[k]]
                break
    return places, cursor, chosen
