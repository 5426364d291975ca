"""A market as flat arrays: one slot for each listed pair, school by school in priority order."""

from __future__ import annotations

import struct
from collections.abc import Sequence
from itertools import accumulate, chain, pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...model.market import Market
from ..completion import Move
from ..orders import Order, mix
from . import moves, offers, reports
from .stopping import stoppably

Ints = NDArray[np.int64]
Flags = NDArray[np.bool_]

_MOST_ROWS = 32
# Keeps every sum in the kernel far from wrapping.
_LARGEST_AMOUNT = 1 << 40
_MODES = {
    "greedy": offers.GREEDY,
    "greedy-discard": offers.DISCARD,
    "cutoff": offers.CUTOFF,
    "kda": offers.KDA,
}


class Layout(NamedTuple):
    first: Ints  # student i's choices are choices[first[i]:last[i]]
    last: Ints
    choices: Ints  # slots, best first
    start: Ints  # school s owns slots start[s]:start[s + 1]
    student: Ints  # of each slot
    school: Ints
    use: Ints  # slots x rows
    limits: Ints  # schools x rows
    # A school's rows share one word, each field under a guard bit that an overdraft clears.
    packed_use: Ints
    packed_room: Ints
    guards: Ints
    packable: bool
    seats_only: bool
    stop: Ints  # one word, which `stoppably` sets

    def supports(self, name: str) -> bool:
        """Whether the kernel has this offer process for this market."""
        return name in _MODES and (self.packable or _MODES[name] >= offers.CUTOFF)

    def solve(self, name: str, order: Order) -> Ints:
        """Each student's school, or -1."""
        places: Ints = stoppably(offers.solve, self, *self._settings(name, order))[0]
        return places

    def terminal(self, name: str, order: Order) -> tuple[Ints, Flags, Flags]:
        """Each student's school, and by slot whether she proposed there and holds its offer."""
        places, cursor, held = stoppably(offers.solve, self, *self._settings(name, order))
        chosen = np.unpackbits(held.view(np.uint8), count=len(self.choices), bitorder="little")
        return places, self._before(cursor), chosen.view(np.bool_)

    def preferred(self, places: Sequence[int]) -> Flags:
        """By slot, whether she prefers that school to her place."""
        placed = (self.school == np.array(places, np.int64)[self.student])[self.choices]
        own, ends = np.flatnonzero(placed), self.last.copy()
        ends[self.student[self.choices[own]]] = own
        return self._before(ends)

    def groups(self, flags: Flags) -> list[list[int]]:
        """The students of each school's flagged slots, from highest priority to lowest."""
        slots = (slice(*ends) for ends in pairwise(self.start.tolist()))
        return [self.student[own][flags[own]].tolist() for own in slots]

    def _before(self, ends: Ints) -> Flags:
        """By slot, whether it comes before her end in `choices`."""
        flags = np.empty(len(self.choices), np.bool_)
        flags[self.choices] = np.arange(len(flags)) < ends.repeat(self.last - self.first)
        return flags

    def complete(self, start: Sequence[int] | Ints) -> tuple[Ints, list[Move]] | None:
        """Completion, or None if `start` has someone at a school she does not list."""
        places = np.array(start, np.int64)
        rational, made = stoppably(moves.complete, self, places)
        return (places, made) if rational else None

    def places_under_reports(
        self, name: str, order: Order, student: int, told: Sequence[Sequence[int]], complete: bool
    ) -> Ints:
        """A report lists, once each, only schools that she lists in this layout."""
        own = self.choices[self.first[student] : self.last[student]]
        slot_at = dict(zip(self.school[own].tolist(), own.tolist(), strict=True))
        bounds = np.fromiter(accumulate(map(len, told), initial=0), np.int64, len(told) + 1)
        slots = np.fromiter(map(slot_at.__getitem__, chain.from_iterable(told)), np.int64)
        scratch = self._replace(choices=self.choices.copy(), last=self.last.copy())
        arguments = *self._settings(name, order), int(student), slots, bounds, bool(complete)
        places: Ints = stoppably(reports.places, scratch, *arguments, runs=len(told))
        return places

    def _settings(self, name: str, order: Order) -> tuple[int, Ints, bool, np.uint64]:
        # The kernel checks no index, so what it cannot run must not reach it.
        students = len(self.first)
        if not (self.supports(name) and order.built_in):
            raise ValueError(f"the kernel cannot run {name} on this market under this order")
        ranking = np.arange(students)
        if order.ranking is not None:
            ranking = np.fromiter(order.ranking, np.int64, students)
        # Under capacities the four rules are one, and cutoff's step is the cheapest.
        mode = offers.CUTOFF if self.seats_only else _MODES[name]
        seed = np.uint64(0 if order.seed is None else mix(order.seed))
        return mode, ranking, order.seed is not None, seed


def layout_of(market: Market) -> Layout | None:
    """None unless this is a resource market whose numbers are small enough for the kernel."""
    if "layout" not in market.cache:
        market.cache["layout"] = _lay_out(market) if market.linear else None
    layout: Layout | None = market.cache["layout"]
    return layout


def _lay_out(market: Market) -> Layout | None:
    constraints = market.constraints
    rows = max((len(constraint.limits) for constraint in constraints), default=0)
    amounts = chain(chain.from_iterable(set(market.needs)), *(c.limits for c in constraints))
    if rows > _MOST_ROWS or max(amounts, default=0) >= _LARGEST_AMOUNT:
        return None
    lengths = np.fromiter(map(len, market.preferences), np.int64, len(market.students))
    last = np.cumsum(lengths)
    listed = _read(list(chain.from_iterable(market.preferences)))
    owner = np.repeat(np.arange(len(lengths)), lengths)
    start, pair_of_slot = _slots(market, listed, owner)
    choices = np.empty_like(pair_of_slot)
    choices[pair_of_slot] = np.arange(len(listed))
    student, school = owner[pair_of_slot], listed[pair_of_slot]
    use = uses(market, range(len(constraints)), start, student, rows)
    padded = [(*c.limits, *[0] * (rows - len(c.limits))) for c in constraints]
    limits = np.array(padded, np.int64).reshape(len(constraints), rows)
    # A need past the limit fails like limit + 1, so it needs no wider field.
    widths = np.frexp(limits + 1)[1].astype(np.int64)
    ends = np.cumsum(widths + 1, axis=1)
    packable = bool(ends.max(initial=0) <= 63)
    shifts = (ends - widths - 1) * packable
    guards = (1 << shifts + widths).sum(axis=1)
    packed_use = np.zeros(len(student), np.int64)
    seats_only = all(c.room is None and not c.quotas for c in constraints) and rows == 1
    seats_only = seats_only and all(c.capacity is not None for c in constraints)
    for row in range(rows if packable and not seats_only else 0):
        packed_use |= np.minimum(use[:, row], limits[school, row] + 1) << shifts[school, row]
    packed_room = (limits << shifts).sum(axis=1) + guards
    return Layout(
        last - lengths, last, choices, start, student, school, use, limits,
        packed_use, packed_room, guards, packable, seats_only, np.zeros(1, np.int64),
    )  # fmt: skip


def _read(numbers: Sequence[int]) -> Ints:
    """A read-only array, twice as fast as NumPy's own conversions."""
    return np.frombuffer(struct.pack(f"{len(numbers)}q", *numbers), np.int64)


def _slots(market: Market, listed: Ints, owner: Ints) -> tuple[Ints, Ints]:
    """Where each school's slots start, and which listed pair each slot stands for."""
    start = np.concatenate(([0], np.cumsum(np.bincount(listed, minlength=len(market.schools)))))
    small = len(market.schools) < 1 << 16  # NumPy sorts 16-bit keys in linear time
    pairs = np.argsort(listed.astype(np.uint16) if small else listed, kind="stable")
    rank = np.empty(len(market.students), np.int64)
    loaded = None
    for s in sorted(range(len(market.schools)), key=lambda s: id(market.priorities[s])):
        priority = market.priorities[s]
        if priority is not loaded:
            rank[_read(priority)] = np.arange(len(priority))
            loaded = priority
        own = pairs[start[s] : start[s + 1]]
        own[:] = np.sort(rank[owner[own]] << 32 | own) & 0xFFFFFFFF  # quicker than argsort
    return start, pairs


def uses(market: Market, schools: Sequence[int], start: Ints, student: Ints, rows: int) -> Ints:
    """What the students `student[start[k]:start[k + 1]]` take of each row of `schools[k]`."""
    use = np.zeros((len(student), rows), np.int64)
    needs = _read(list(chain.from_iterable(market.needs)))
    needs = needs.reshape(len(market.needs), len(market.resources))
    for k, s in enumerate(schools):
        constraint, own = market.constraints[s], slice(start[k], start[k + 1])
        row = 0
        if constraint.room is not None:
            row = len(constraint.room)
            use[own, :row] = needs.take(student[own], axis=0)
        if constraint.capacity is not None:
            use[own, row] = 1
            row += 1
        for extra, quota in enumerate(constraint.quotas):
            use[own, row + extra] = [i in quota.members for i in student[own].tolist()]
    return use
