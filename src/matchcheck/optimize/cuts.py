"""Rows that every matching satisfies, and Gomory's way to derive more of them.

The numbers are floats, read as the exact reals that they are. Whatever is derived from them is
loosened by more than rounding can have cost, so it holds whichever multipliers were tried.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.sparse import csr_array, vstack

from ..mechanisms.kernel.jit import Array, jit, step
from .options import Floats, Ints, Mask

_LEAST_FRACTION = 0.02
_NOISE = 1e-9


@dataclass(frozen=True)
class Rows:
    """`amounts @ x <= limit`, where x takes one option of each student. No amount exceeds 1."""

    first: Ints
    amounts: csr_array
    limit: Floats
    # What a row leaves is a whole number of these, or anything if this is 0.
    unit: Floats

    @cached_property
    def compressed(self) -> tuple[Array, Array, Floats]:
        return compressed(self.amounts)

    def rounding(self, multipliers: Floats) -> Floats:
        """More than the error in adding up the rows times these, over a whole matching.

        A sum of n terms is off by at most n / 2**53 of their absolute sum. This allows four times
        as much, and for a further term of up to 4 for each student.
        """
        students = len(self.first)
        mass = np.abs(multipliers) @ (np.abs(self.limit) + students) + 4 * students
        error: Floats = mass * (len(self.limit) + students + 8) / 2**51
        return error

    def only(self, kept: Mask) -> Rows:
        return Rows(
            self.first, self.amounts[np.flatnonzero(kept)], self.limit[kept], self.unit[kept]
        )

    def with_cuts(self, amounts: Floats, limit: Floats) -> Rows:
        joined = vstack([self.amounts, csr_array(amounts)], "csr")
        return Rows(
            self.first, joined, np.append(self.limit, limit), np.append(self.unit, 0 * limit)
        )

    def cuts(self, multipliers: Floats, usual: Ints, open_: Mask) -> tuple[Floats, Floats]:
        """For each line of multipliers, a row that holds for all matchings of open options.

        Add up the rows with their slacks. A function that is subadditive and 1 at the total's
        fraction must, summed over the terms, reach 1 too. It is strongest where each student takes
        her `usual`.
        """
        amounts, slacks = np.zeros((len(multipliers), len(open_))), np.zeros_like(multipliers)
        limit, least = np.zeros((2, len(multipliers)))
        rows = self.first.astype(np.uint32), *self.compressed, self.limit, self.unit
        _cuts(rows, multipliers, usual, open_, amounts, limit, slacks, least)
        limit += self.rounding(multipliers) / least + self.rounding(slacks)
        scale = scales(np.maximum(amounts.max(axis=1), -amounts.min(axis=1)))
        amounts *= scale[:, None]
        return amounts, limit * scale


def compressed(matrix: Array) -> tuple[Array, Array, Floats]:
    return matrix.indptr.astype(np.uint32), matrix.indices.astype(np.uint32), matrix.data


def scales(largest: Floats) -> Floats:
    """Powers of two that bring these to 1 or less, since such a factor loses nothing."""
    scale: Floats = np.ldexp(1.0, -np.frexp(largest)[1].clip(0))
    return scale


@jit
def _cuts(
    rows: tuple[Array, ...], multipliers: Array, usual: Array, open_: Array,
    amounts: Array, limit: Array, slacks: Array, least: Array,
) -> None:  # fmt: skip
    first, unit = rows[0], rows[5]
    for c in range(len(multipliers)):
        times, cut = multipliers[c], amounts[c]
        total = _add_rows(rows, times, usual, cut)
        peak = total - np.floor(total)
        useful = _LEAST_FRACTION < peak < 1 - _LEAST_FRACTION
        least[c] = min(peak, 1 - peak) if useful else 1.0
        if not useful:
            for j in range(len(cut)):
                cut[j] = 0.0
            continue
        up, down = 1 / peak, 1 / (peak - 1)
        for j in range(len(cut)):
            cut[j] = -_tent(cut[j], up, down)
        for r in range(len(times)):
            if unit[r]:
                slacks[c, r] = _tent(times[r] * unit[r], up, down) / unit[r]
            else:
                slacks[c, r] = max(times[r] * up, times[r] * down)
        limit[c] = _add_rows(rows, slacks[c], usual, cut) - 1
        for i in range(len(usual)):
            dropped = 0.0
            for j in range(first[i], first[i + 1]):
                noise = abs(cut[j]) < _NOISE
                dropped = max(dropped, -cut[j] * noise)
                cut[j] = cut[j] if open_[j] and not noise else 0.0
            limit[c] += dropped


@step
def _add_rows(rows: tuple[Array, ...], times: Array, usual: Array, line: Array) -> float:
    """Returns the limit that goes with the line, in which each `usual` option is made 0."""
    first, starts, options, amounts, limit, _ = rows
    total = 0.0
    for r in range(len(times)):
        if times[r]:
            total += times[r] * limit[r]
            for e in range(starts[r], starts[r + 1]):
                line[options[e]] += times[r] * amounts[e]
    # Each student takes one option, so a number can leave all of hers and the limit alike.
    for i in range(len(usual)):
        base = line[usual[i]]
        if base:
            total -= base
            for j in range(first[i], first[i + 1]):
                line[j] -= base
    return total


@step
def _tent(number: float, up: float, down: float) -> float:
    """0 at whole numbers and 1 at the peak, with these slopes on its two sides."""
    offset = number - np.rint(number)
    return float(min((offset + (offset < 0)) * up, (offset - (offset > 0)) * down))
