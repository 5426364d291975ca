"""TKDA over flat arrays, with the same rounds as procedures/tkda.py."""

from __future__ import annotations

from itertools import chain
from typing import NamedTuple

import numpy as np

from ...model.market import Market
from .jit import Array, jit, step
from .layout import Ints, Layout, uses
from .stopping import stoppably, stopped

_NO_LIMIT = 1 << 62


class Lists(NamedTuple):
    """Whole priority lists, since thresholds count students who never propose."""

    low: Ints  # school s owns entries low[s]:high[s]; schools that are alike share them
    high: Ints
    student: Ints  # of each entry
    level: Ints  # entries x rows: her need, as a position in `sizes`
    sizes: Ints  # the distinct needs, largest first


def tkda(market: Market, layout: Layout) -> Ints:
    lists = _lists(market, layout.limits.shape[1])
    places: Ints = stoppably(_rounds, layout, lists, runs=len(lists.sizes))
    return places


def _lists(market: Market, rows: int) -> Lists:
    keys = [
        (id(priority), c.room is None, c.capacity is None, c.quotas)
        for priority, c in zip(market.priorities, market.constraints, strict=True)
    ]
    schools = {key: s for s, key in enumerate(keys)}
    priorities = [np.array(market.priorities[s], np.int64) for s in schools.values()]
    start = np.cumsum([0, *map(len, priorities)])
    student = np.concatenate([np.empty(0, np.int64), *priorities])
    use = uses(market, list(schools.values()), start, student, rows)
    negated = -np.array(sorted({0, 1, *chain.from_iterable(market.needs)}, reverse=True))
    number = {key: k for k, key in enumerate(schools)}
    own = np.array([number[key] for key in keys], np.int64)
    return Lists(start[own], start[own + 1], student, np.searchsorted(negated, -use), -negated)


@jit
def _rounds(layout: Layout, lists: Lists) -> Array:
    students, (schools, rows) = len(layout.first), layout.limits.shape
    cursor, places = layout.first.copy(), np.full(students, -1, np.int64)
    proposers, reached = np.zeros(schools, np.int64), np.zeros(schools, np.int64)
    moving, count = np.arange(students), students
    room, overflows = np.zeros(rows, np.int64), np.empty((schools, rows), np.int64)
    _find_overflows(layout, lists, overflows)
    others = np.zeros((rows, len(lists.sizes)), np.int64)
    while count:
        for i in moving[:count]:
            if cursor[i] < layout.last[i]:
                s = places[i] = layout.school[layout.choices[cursor[i]]]
                cursor[i] += 1
                proposers[s] += 1
                reached[s] = 1
        count = 0
        for s in range(schools):
            if reached[s] and not stopped(layout):
                for row in range(rows):
                    room[row] = layout.limits[s, row]
                others.fill(0)
                gone = _reject(
                    lists, s, overflows[s], places, proposers[s], room, others, moving[count:]
                )
                count += gone
                proposers[s] -= gone
                reached[s] = 0
    return places


@step
def _find_overflows(layout: Layout, lists: Lists, overflows: Array) -> None:
    """For each school and row, the first entry for whom everyone above leaves too little."""
    for s in range(len(overflows)):
        for row in range(overflows.shape[1]):
            entry, left = lists.low[s], layout.limits[s, row]
            while entry < lists.high[s] and lists.sizes[lists.level[entry, row]] <= left:
                left -= lists.sizes[lists.level[entry, row]]
                entry += 1
            overflows[s, row] = entry


@step
def _reject(
    lists: Lists, s: int, overflows: Array, places: Array, proposers: int, room: Array,
    others: Array, rejected: Array,
) -> int:  # fmt: skip
    """`room` is what the proposers above leave."""
    least, seen, count = _NO_LIMIT, 0, 0
    for entry in range(lists.low[s], lists.high[s]):
        if seen == proposers:
            break
        i, finite = lists.student[entry], False
        # Once the threshold is passed, a lower one rejects nobody more.
        if least <= seen and places[i] != s:
            continue
        for row in range(len(others)):
            finite |= entry >= overflows[row] and lists.sizes[lists.level[entry, row]] > 0
        if finite and least > seen:
            least = min(least, _temporary_threshold(lists, entry, seen, room, others))
        for row in range(len(others)):
            if places[i] == s:
                room[row] = max(room[row] - lists.sizes[lists.level[entry, row]], -1)
            else:
                others[row, lists.level[entry, row]] += 1
        if places[i] == s:
            seen += 1
            if finite and seen > least:
                places[i], rejected[count] = -1, i
                count += 1
    return count


@step
def _temporary_threshold(lists: Lists, entry: int, seen: int, room: Array, others: Array) -> int:
    fewest = _NO_LIMIT
    for row in range(len(others)):
        need = lists.sizes[lists.level[entry, row]]
        if need == 0:
            continue
        slack, taken = room[row] - need, seen
        if slack < 0:
            return 0
        for level, size in enumerate(lists.sizes):
            if size * others[row, level] > slack:
                fewest = min(fewest, taken + slack // size + 1)
                break
            taken += others[row, level]
            slack -= size * others[row, level]
    return fewest
