"""The linear relaxation of a small problem, by the dual simplex method. Nothing here is trusted.

Each student has one basic option as her key, and her other options count by how they differ from
it. So the inverse covers the rows alone. A search needs thousands of solves of a few pivots each,
and a general solver takes longer to start one than this takes to finish.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ..mechanisms.kernel.jit import Array, rough_jit, rough_step
from .options import Floats, Mask

_FEASIBLE, _PIVOT, _ZERO = 1e-7, 1e-7, 1e-11
_MOST_WORK = 50_000_000  # numbers read in one call, which neither a limit nor Ctrl-C can end


class Linear(NamedTuple):
    """The amounts twice, compressed by row and by option. Indices are unsigned, for speed."""

    first: Array
    student: Array
    worth: Floats
    limit: Floats
    row_starts: Array
    row_options: Array
    row_amounts: Floats
    option_starts: Array
    option_rows: Array
    option_amounts: Floats


class Vertex(NamedTuple):
    """Variables are the options and then the rows' slacks. A slack's loss is its row's price."""

    basic: Mask
    x: Floats
    loss: Floats
    keys: Array  # for each student
    basis: Array  # the other basic variables, one for each line of the inverse
    inverse: Floats


def solve(lp: Linear, basic: Mask, open_: Mask, enough: float) -> tuple[Vertex, int, bool]:
    """From a basis that was best with more variables open. Also the work, and whether it is done.

    It is done too once the value is below `enough`, with prices that should show it.
    """
    rows = len(lp.limit)
    x, loss, line = np.zeros((3, len(basic)))
    keys, basis = np.zeros(len(lp.first) - 1, np.uint32), np.zeros(rows, np.uint32)
    vertex = Vertex(basic.copy(), x, loss, keys, basis, np.eye(rows))
    each = rows * rows + len(lp.row_amounts) + 3 * len(basic)
    most = _MOST_WORK // each + 1
    pivots = _solve(lp, vertex, open_, enough, most, line, np.zeros(rows))
    x[~np.isfinite(x)] = 0
    return vertex, pivots * each + rows**3 // 2, pivots < most


@rough_jit
def _solve(
    lp: Linear, at: Vertex, open_: Array, enough: float, most: int, line: Array, column: Array
) -> int:
    _invert(lp, at, column)
    value = _evaluate(lp, at, line, column)
    for pivots in range(most):
        leaving, r = _most_broken(lp, at, open_)
        if leaving < 0 or value < enough:
            return pivots
        excess, low, high = at.x[leaving], 0, len(line)
        if r < 0:  # her key alone is basic, so only her own options are concerned
            low, high = lp.first[lp.student[leaving]], lp.first[lp.student[leaving] + 1]
            for j in range(low, high):
                line[j] = 1.0
        else:
            _combine(lp, at, at.inverse[r], line)
        entering = _entering(at, open_, line, low, high, np.sign(excess))
        # If none can enter then nothing fits, and the prices may go as far as they like.
        shift = (
            at.loss[entering] / line[entering] if entering >= 0 else (value - enough + 1) / excess
        )
        loss, slope = at.loss[low:high], line[low:high]
        for j in range(len(loss)):
            loss[j] -= shift * slope[j]
        value -= abs(shift * excess)
        if entering < 0:
            return pivots
        _column(lp, at, entering, column)
        _advance(lp, at, entering, column, excess / line[entering])
        at.basic[leaving], at.basic[entering], at.x[leaving] = False, True, 0.0
        if r < 0:
            at.keys[lp.student[entering]] = entering
        else:
            _exchange(at, r, entering, column)
    return most


@rough_step
def _invert(lp: Linear, at: Vertex, column: Array) -> None:
    """Afresh for each solve, so that errors do not pile up. `basic` is mended to match."""
    n = len(lp.worth)
    for r in range(len(column)):
        at.basis[r] = n + r
    for j in range(n):
        if at.basic[j]:
            at.keys[lp.student[j]] = j
    for j in range(n):
        if at.basic[j] and at.keys[lp.student[j]] != j:
            _column(lp, at, j, column)
            largest, found = _ZERO, -1
            for r in range(len(column)):
                if at.basis[r] >= n and not at.basic[n + r] and abs(column[r]) > largest:
                    largest, found = abs(column[r]), r
            at.basic[j] = found >= 0
            if found >= 0:
                _exchange(at, found, j, column)
    for j in at.basis:
        at.basic[j] = True


@rough_step
def _evaluate(lp: Linear, at: Vertex, line: Array, column: Array) -> float:
    """Fills in the shares and the losses."""
    n, value = len(lp.worth), 0.0
    for r in range(len(column)):
        line[r] = lp.limit[r]
    for key in at.keys:
        at.x[key] = 1.0
        value += lp.worth[key]
        for e in range(lp.option_starts[key], lp.option_starts[key + 1]):
            line[lp.option_rows[e]] -= lp.option_amounts[e]
    for r in range(len(column)):
        column[r] = 0.0
    for r in range(len(column)):
        j, weights, share = at.basis[r], at.inverse[r], 0.0
        gain = lp.worth[j] - lp.worth[at.keys[lp.student[j]]] if j < n else 0.0
        for k in range(len(column)):
            share += weights[k] * line[k]
            column[k] += weights[k] * gain
        _add_share(lp, at, j, share)
        value += gain * share
    _combine(lp, at, column, at.loss)
    for j in range(n):
        at.loss[j] -= lp.worth[j] - lp.worth[at.keys[lp.student[j]]]
    return value


@rough_step
def _most_broken(lp: Linear, at: Vertex, open_: Array) -> tuple[int, int]:
    """A variable that is negative, or positive though closed, and its line in the inverse."""
    n, worst, place = len(lp.worth), 0.0, -1
    leaving: Array = -1
    for i in range(len(at.keys)):
        if not open_[at.keys[i]] and at.x[at.keys[i]] > 1 - _FEASIBLE:
            worst, leaving = np.inf, np.int64(at.keys[i])
    for r in range(len(at.basis)):
        j = np.int64(at.basis[r])
        key = np.int64(at.keys[lp.student[j]]) if j < n else j
        for k in (j, key):
            excess = at.x[k]
            if excess < -_FEASIBLE or (excess > _FEASIBLE and k < n and not open_[k]):
                weights, length = at.inverse[r], 1e-9
                for c in range(len(weights)):
                    length += weights[c] * weights[c]
                if excess * excess >= worst * length or k == leaving:
                    worst, leaving, place = max(worst, excess * excess / length), k, r
    if place >= 0 and at.basis[place] != leaving:
        _swap_key(lp, at, place)
    return leaving, place


@rough_step
def _swap_key(lp: Linear, at: Vertex, place: int) -> None:
    i, own = lp.student[at.basis[place]], at.inverse[place]
    for r in range(len(own)):
        if r != place and at.basis[r] < len(lp.worth) and lp.student[at.basis[r]] == i:
            for k in range(len(own)):
                own[k] += at.inverse[r, k]
    for k in range(len(own)):
        own[k] = -own[k]
    at.basis[place], at.keys[i] = at.keys[i], at.basis[place]


@rough_step
def _combine(lp: Linear, at: Vertex, weights: Array, line: Array) -> None:
    """The rows times the weights, with each option less her key."""
    n = len(lp.worth)
    for j in range(n):
        line[j] = 0.0
    for r in range(len(weights)):
        weight = line[n + r] = weights[r]
        if abs(weight) > _ZERO:
            for e in range(lp.row_starts[r], lp.row_starts[r + 1]):
                line[lp.row_options[e]] += weight * lp.row_amounts[e]
    for i in range(len(at.keys)):
        base = line[at.keys[i]]
        if base:
            for j in range(lp.first[i], lp.first[i + 1]):
                line[j] -= base


@rough_step
def _entering(at: Vertex, open_: Array, line: Array, low: int, high: int, sign: float) -> int:
    """Harris's ratio test: the largest pivot among those that nearly tie."""
    reach, largest = 1e30, _PIVOT
    found: Array = -1
    for j in range(np.uint32(low), np.uint32(high)):
        pivot, loss = sign * line[j], max(at.loss[j], 0.0)
        if (loss <= reach * pivot) & (pivot > _PIVOT) & open_[j] & (not at.basic[j]):
            reach = min(reach, (loss + 1e-9) / pivot)
            if pivot > largest or at.loss[found] > reach * largest:
                largest, found = pivot, np.int64(j)
    return int(found)


@rough_step
def _column(lp: Linear, at: Vertex, j: int, column: Array) -> None:
    """How much of each basic variable makes way for a unit of this one."""
    n = len(lp.worth)
    for r in range(len(column)):
        weights = at.inverse[r]
        if j >= n:
            column[r] = weights[j - n]
        else:
            column[r] = _charge(lp, j, weights) - _charge(lp, at.keys[lp.student[j]], weights)


@rough_step
def _charge(lp: Linear, j: int, weights: Array) -> float:
    total = 0.0
    for e in range(lp.option_starts[j], lp.option_starts[j + 1]):
        total += weights[lp.option_rows[e]] * lp.option_amounts[e]
    return total


@rough_step
def _advance(lp: Linear, at: Vertex, entering: int, column: Array, share: float) -> None:
    _add_share(lp, at, entering, share)
    for r in range(len(column)):
        _add_share(lp, at, at.basis[r], -share * column[r])


@rough_step
def _add_share(lp: Linear, at: Vertex, j: int, share: float) -> None:
    at.x[j] += share
    if j < len(lp.worth):
        at.x[at.keys[lp.student[j]]] -= share


@rough_step
def _exchange(at: Vertex, place: int, entering: int, column: Array) -> None:
    own, scale = at.inverse[place], 1 / column[place]
    for k in range(len(own)):
        own[k] *= scale
    for r in range(len(own)):
        weights, factor = at.inverse[r], column[r]
        if r != place and abs(factor) > _ZERO:
            for k in range(len(own)):
                weights[k] -= factor * own[k]
    at.basis[place] = entering
