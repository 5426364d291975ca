"""The compiled forms of school-proposing DA, EADAM, Boston and TTC.

Each reaches the native outcome by a quicker route, in time about linear in the lists.
"""

from __future__ import annotations

from itertools import chain

import numpy as np

from ...model.market import Market
from ..orders import Order
from .jit import Array, jit, step
from .layout import Ints, Layout, uses


def solve(market: Market, layout: Layout, name: str) -> Ints | None:
    """Each student's school, or -1. None where this form does not serve the market."""
    if name == "ttc":
        return _trade(market, layout)
    if name == "boston":
        return np.asarray(_boston(layout))
    if not layout.seats_only:
        return None
    if name == "school-da":
        return np.asarray(_school_da(layout))
    return np.asarray(_rotate(layout, layout.solve("greedy", Order())))


@jit
def _places(layout: Layout, at: Array) -> Array:
    """From each student's position in `choices`, which is her `last` if she has no place."""
    places = np.full(len(at), -1, np.int64)
    for i in range(len(at)):
        if at[i] < layout.last[i]:
            places[i] = layout.school[layout.choices[at[i]]]
    return places


@jit
def _positions(layout: Layout) -> Array:
    """Where each slot stands in `choices`."""
    position = np.empty(len(layout.choices), np.int64)
    for k, slot in enumerate(layout.choices):
        position[slot] = k
    return position


@jit
def _school_da(layout: Layout) -> Array:
    position, at = _positions(layout), layout.last.copy()
    unasked, free = layout.start[:-1].copy(), layout.limits[:, 0].copy()
    for first in range(len(free)):
        while free[first] and unasked[first] < layout.start[first + 1]:
            s = first  # follow the one free seat until it is taken, or nobody is left to ask
            while s >= 0 and unasked[s] < layout.start[s + 1]:
                slot = unasked[s]
                unasked[s] += 1
                i = layout.student[slot]
                if position[slot] < at[i]:
                    free[s] -= 1
                    s = layout.school[layout.choices[at[i]]] if at[i] < layout.last[i] else -1
                    at[i] = position[slot]
                    if s >= 0:
                        free[s] += 1
    return _places(layout, at)


@jit
def _rotate(layout: Layout, places: Array) -> Array:
    """EADAM from DA's outcome, by Faenza and Zhang's rotations.

    Each school points to the school of its best claimant who may still move. A cycle trades, and
    a school that has no such claimant is settled, with all its students.
    """
    position, at = _positions(layout), layout.last.copy()
    for slot, i in enumerate(layout.student):
        if layout.school[slot] == places[i]:
            at[i] = position[slot]
    schools = len(layout.start) - 1
    claimant, settled = layout.start[:-1].copy(), np.zeros(schools, np.bool_)
    path, depth_of = np.empty(schools, np.int64), np.full(schools, -1, np.int64)
    for root in range(schools):
        depth = 0
        while not settled[root]:
            if depth == 0:
                path[0], depth_of[root], depth = root, 0, 1
            s = path[depth - 1]
            if claimant[s] == layout.start[s + 1]:
                settled[s], depth_of[s] = True, -1
                depth -= 1
                continue
            i = layout.student[claimant[s]]
            t = places[i]
            if position[claimant[s]] >= at[i] or t < 0 or settled[t]:
                claimant[s] += 1
            elif depth_of[t] < 0:
                path[depth], depth_of[t] = t, depth
                depth += 1
            else:
                start = depth_of[t]
                for member in path[start:depth]:
                    j = layout.student[claimant[member]]
                    places[j], at[j], depth_of[member] = member, position[claimant[member]], -1
                depth = start
    return places


@step
def _fits(use: Array, room: Array) -> bool:
    for row in range(len(room)):  # noqa: SIM110 - numba has no generator expressions
        if use[row] > room[row]:
            return False
    return True


@step
def _take(use: Array, room: Array) -> None:
    """As a loop, since numba takes seconds to compile an assignment to a whole row."""
    for row in range(len(room)):
        room[row] -= use[row]


@jit
def _boston(layout: Layout) -> Array:
    at, room = layout.first.copy(), layout.limits.copy()
    slots = layout.choices[at[at < layout.last]]
    while len(slots):
        rejected = 0
        for slot in np.sort(slots):  # slots are in priority order
            i, s = layout.student[slot], layout.school[slot]
            if _fits(layout.use[slot], room[s]):
                _take(layout.use[slot], room[s])
                continue
            at[i] += 1
            if at[i] < layout.last[i]:
                slots[rejected] = layout.choices[at[i]]
                rejected += 1
        slots = slots[:rejected]
    return _places(layout, at)


def _trade(market: Market, layout: Layout) -> Ints:
    """A school also points to students who do not list it, and the layout has no slot for them."""
    if "priorities" not in market.cache:
        lengths = [0, *map(len, market.priorities)]
        start = np.cumsum(lengths)
        ranked = np.fromiter(chain.from_iterable(market.priorities), np.int64, start[-1])
        use = uses(market, range(len(market.schools)), start, ranked, layout.limits.shape[1])
        market.cache["priorities"] = start, ranked, use
    return np.asarray(_cycles(layout, *market.cache["priorities"]))


@jit
def _cycles(layout: Layout, start: Array, ranked: Array, use: Array) -> Array:
    """A cycle stays one until it trades, so following pointers finds those of every round."""
    at, room, top = layout.first.copy(), layout.limits.copy(), start[:-1].copy()
    gone = np.zeros(len(at), np.bool_)
    path, depth_of = np.empty(len(at), np.int64), np.full(len(at), -1, np.int64)
    for root in range(len(at)):
        depth = 0
        while not gone[root]:
            if depth == 0:
                path[0], depth_of[root], depth = root, 0, 1
            i = path[depth - 1]
            if at[i] == layout.last[i]:
                gone[i] = True
                depth -= 1
                continue
            slot = layout.choices[at[i]]
            s = layout.school[slot]
            if not _fits(layout.use[slot], room[s]):
                at[i] += 1
                continue
            while gone[ranked[top[s]]] or not _fits(use[top[s]], room[s]):
                top[s] += 1
            j = ranked[top[s]]
            if depth_of[j] < 0:
                path[depth], depth_of[j] = j, depth
                depth += 1
                continue
            for member in path[depth_of[j] : depth]:
                slot = layout.choices[at[member]]
                _take(layout.use[slot], room[layout.school[slot]])
                gone[member] = True
            depth = depth_of[j]
    return _places(layout, at)
