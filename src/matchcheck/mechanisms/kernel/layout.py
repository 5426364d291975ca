"""A market as flat arrays: one slot for each listed pair, school by school in priority order."""

from __future__ import annotations

from dataclasses import dataclass
from itertools import chain

import numpy as np
from numpy.typing import NDArray

from ...model.market import Market
from ..orders import Order, mix
from . import compiled

Ints = NDArray[np.int64]
Flags = NDArray[np.bool_]

_MOST_ROWS = 32
# Keeps every sum in the kernel far from wrapping.
_LARGEST_AMOUNT = 1 << 40
_MODES = {
    "greedy": compiled.GREEDY,
    "greedy-discard": compiled.DISCARD,
    "cutoff": compiled.CUTOFF,
    "kda": compiled.KDA,
}


@dataclass(frozen=True)
class Layout:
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

    def supports(self, name: str) -> bool:
        return self.packable or _MODES[name] in (compiled.CUTOFF, compiled.KDA)

    def solve(self, name: str, order: Order) -> Ints:
        """Each student's school, or -1."""
        return self._run(name, order)[0]

    def terminal(self, name: str, order: Order) -> tuple[Ints, Flags, Flags]:
        """Each student's school, and by slot whether she proposed there and holds its offer."""
        places, cursor, offers = self._run(name, order)
        proposed = np.empty(len(self.choices), np.bool_)
        proposed[self.choices] = np.arange(len(proposed)) < cursor.repeat(self.last - self.first)
        chosen = np.unpackbits(offers.view(np.uint8), count=len(proposed), bitorder="little")
        return places, proposed, chosen.view(np.bool_)

    def _run(self, name: str, order: Order) -> tuple[Ints, Ints, Ints]:
        ranking = np.arange(len(self.first)) if order.ranking is None else np.array(order.ranking)
        # Under capacities the four rules are one, and cutoff's step is the cheapest.
        mode = compiled.CUTOFF if self.seats_only else _MODES[name]
        ending: tuple[Ints, Ints, Ints] = compiled.solve(
            mode,
            self.first,
            self.last,
            self.choices,
            self.start,
            self.student,
            self.school,
            self.use,
            self.limits,
            self.packed_use,
            self.packed_room,
            self.guards,
            ranking,
            order.seed is not None,
            np.uint64(mix(order.seed or 0)),
        )
        return ending


def layout_of(market: Market) -> Layout | None:
    """None if the market's numbers are too large for the kernel."""
    if "layout" not in market.cache:
        market.cache["layout"] = _lay_out(market)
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
    listed = np.fromiter(chain.from_iterable(market.preferences), np.int64, int(lengths.sum()))
    owner = np.repeat(np.arange(len(lengths)), lengths)
    start, pair_of_slot = _slots(market, listed, owner)
    choices = np.empty_like(pair_of_slot)
    choices[pair_of_slot] = np.arange(len(listed))
    student, school = owner[pair_of_slot], listed[pair_of_slot]
    use, limits = _rows(market, start, student, rows)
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
        packed_use, packed_room, guards, packable, seats_only,
    )  # fmt: skip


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
            rank[np.fromiter(priority, np.int64, len(priority))] = np.arange(len(priority))
            loaded = priority
        own = pairs[start[s] : start[s + 1]]
        own[:] = own[np.argsort(rank[owner[own]])]
    return start, pairs


def _rows(market: Market, start: Ints, student: Ints, rows: int) -> tuple[Ints, Ints]:
    use = np.zeros((len(student), rows), np.int64)
    limits = np.zeros((len(market.schools), rows), np.int64)
    needs = np.array(market.needs, np.int64).reshape(len(market.needs), len(market.resources))
    for s, constraint in enumerate(market.constraints):
        own = slice(start[s], start[s + 1])
        limits[s, : len(constraint.limits)] = constraint.limits
        row = 0
        if constraint.room is not None:
            row = len(constraint.room)
            use[own, :row] = needs[student[own]]
        if constraint.capacity is not None:
            use[own, row] = 1
            row += 1
        for k, quota in enumerate(constraint.quotas):
            use[own, row + k] = [i in quota.members for i in student[own].tolist()]
    return use, limits
