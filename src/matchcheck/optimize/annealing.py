"""Looks for a good matching by simulated annealing. Nothing here is trusted.

Students move alone, or with someone who makes way. A school may overflow, at a fine that rises
while it does and falls while it does not. Worths are taken net of the prices on room, so that a
move is judged by what it costs the market and not by whether it happens to fit today.
"""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from ..mechanisms.kernel.jit import Array
from ..model.deadline import Deadline
from ..model.market import UNMATCHED, Assignment
from .moves import SCHOOL_SLOTS, sweep
from .options import Floats, Ints, Mask, Options, typical_amounts, typical_worth
from .prices import losses

# The schedule, at these shares of the run. The last stretch is for getting every school to fit.
_SHARES = 0, 0.85, 1
_HEAT = 1, 0.2, 0.03  # of the first heat
_OVERFLOWING = 0.05, 0.01, 0.0002  # how much of the time a row should
_FIRST_HEATS = 0.015, 0.07  # in typical worths
_RISE = 60  # the log of how far a fine can rise in a whole run
_SWEEPS = 1500
_SHORTLIST = 12
_NEAR_TIE = 0.002
_MOVES_A_CALL = 100_000


def anneal(
    options: Options, prices: Ints, floor: Assignment, moves: int, deadline: Deadline, seed: int
) -> Iterator[Assignment | None]:
    """Yields each better matching that fits the rows, None in between, and last the one it ends on.

    It cools over `moves` moves, or by the deadline if that comes first.
    """
    stake = typical_worth(options)
    loss, safe = losses(options, prices) / stake, options.of(floor)
    first_heat, near = _shortlist(options, loss, seed)
    near |= safe  # her floor is a way out of any school
    options, loss, safe = options.only(near), loss[near], safe[near]
    held, size = options.best(-loss), typical_amounts(options)
    # For each row: what is left, the fines for overflow and for idle room, its price and its unit.
    rows = options.left(held).astype(float), first_heat / size, 0 * size, prices / stake, size
    table, state = _table(options, loss), _seated(options, held)
    best, record = state[0].copy(), np.array([-np.inf])
    length = min(max(moves // _SWEEPS, 100), 5 * len(held))
    count = min(moves // 40, _MOVES_A_CALL) // length + 1
    rise, seconds = min(_RISE * length / moves, 0.1), deadline.left
    done, stage = 0, -1
    while done < moves and (left := deadline.left):
        spent = max(done / moves, 1 - left / seconds if left < seconds else 0)
        heat = first_heat * _scheduled(spent, _HEAT)
        if stage < int(spent * 10):
            stage = int(spent * 10)
            urn = _urn(options, loss / max(heat, first_heat * _HEAT[1]), safe)
        share, before = _scheduled(spent, _OVERFLOWING), record[0]
        up = 1 + (rise if spent < _SHARES[1] else max(rise, 0.05))
        pace = heat, up, (1 + rise) ** (-share / (1 - share))
        sweep(count, length, seed + done, pace, urn, table, rows, state, best, record)
        done += count * length
        yield tuple(options.school[best].tolist()) if record[0] > before else None
    yield tuple(options.school[state[0]].tolist())


def _scheduled(spent: float, levels: tuple[float, ...]) -> float:
    return float(np.exp(np.interp(spent, _SHARES, np.log(levels))))


def _shortlist(options: Options, loss: Floats, seed: int) -> tuple[float, Mask]:
    """A heat that suits the gaps between options, and each student's most promising ones.

    With all of a long list, every move would miss the processor's cache.
    """
    # Among near ties, a school is drawn in proportion to how many like her it could hold.
    copies = np.full(len(loss), float(len(options.first)))
    own = options.owner[options.row] != UNMATCHED
    np.minimum.at(copies, options.option[own], (options.limit[options.row] / options.amount)[own])
    luck = np.log(np.random.default_rng(seed).exponential(1 / copies) + 1e-9)
    blurred = np.minimum(loss, 1) + _NEAR_TIE * luck
    rank = np.empty_like(options.student)
    rank[np.argsort(options.student + blurred / 2)] = np.arange(len(loss))
    rank -= options.first[options.student]
    runners_up = np.minimum(loss, 1)[(rank == 1) | (rank == 2)]
    heat = np.clip(runners_up.sum() / (len(runners_up) or 1) / 3, *_FIRST_HEATS)
    near: Mask = (rank < _SHORTLIST) & (loss <= 1)
    near[options.best(-loss)] = True
    return float(heat), near


def _urn(options: Options, loss: Floats, always: Mask) -> tuple[Array, Array]:
    """Options to draw from, the more often the less they lose, and where each student's start."""
    often = np.maximum(np.ceil(4 * np.exp(-loss / 3) - 0.02).astype(np.int64), always)
    alone = np.add.reduceat(often > 0, options.first[:-1])[options.student] == 1
    draws = np.repeat(np.arange(len(loss)), np.where(alone, often > 0, often))
    starts = np.searchsorted(options.student[draws], np.arange(len(options.first)))
    return draws.astype(np.uint32), starts.astype(np.uint32)


def _table(options: Options, loss: Array) -> tuple[Array, ...]:
    """Unsigned indices spare the compiled code a test for negative ones."""
    school = options.school + 1
    # A student's option at a school, for swaps. Sharing a slot only suggests another move.
    at = np.full((len(options.first) - 1, min(school.max() + 1, SCHOOL_SLOTS)), -1, np.int32)
    at[options.student, school % SCHOOL_SLOTS] = np.arange(len(options))
    indices = options.student, school, options.entries, options.row, options.owner + 1
    numbers = options.amount, loss, options.worth
    return *(a.astype(np.uint32) for a in indices), *(a.astype(float) for a in numbers), at


def _seated(options: Options, held: Ints) -> tuple[Array, ...]:
    """Each student's option and seat; each school's seats, first seat and head count."""
    sizes = np.bincount(options.school + 1, minlength=options.owner.max(initial=0) + 2)
    base, school = np.cumsum(sizes) - sizes, options.school[held] + 1
    count = np.bincount(school, minlength=len(sizes))
    order = np.argsort(school, kind="stable")
    seat, sitter = np.empty_like(held), np.zeros_like(options.school)
    seat[order] = np.arange(len(held)) + (base - np.cumsum(count) + count)[school[order]]
    sitter[seat] = np.arange(len(held))
    return tuple(a.astype(np.uint32) for a in (held, seat, sitter, base, count))
