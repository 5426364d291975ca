"""A small problem's rows and cuts, with the simplex that looks for their prices.

A bound is always worked out afresh from the prices, as in `prices.py`, so any prices will do.
"""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy.sparse import csr_array

from . import simplex
from .cuts import Rows, compressed, scales
from .options import Floats, Mask, Options
from .simplex import Linear, Vertex

_BLUR = 1e-7  # breaks ties between worths, on which the simplex would stall
_MARGIN = 1e-4  # so that a solve which stops early still gives a bound below what is enough
_CUTS_A_ROUND = 30
_MOST_HINTS = 100  # of each kind
_MOST_ALIKE = 0.8
_FRACTION = 0.03
_LEAST_DEPTH = 1e-3
_DEAREST = 1e9


@dataclass(frozen=True)
class Relaxation:
    """No worth is beyond 4 either way."""

    rows: Rows
    options: Options
    worth: Floats
    blurred: Floats

    @staticmethod
    def of(options: Options, worth: Floats) -> Relaxation:
        used, row = np.unique(options.row, return_inverse=True)
        largest = np.zeros(len(used))
        np.maximum.at(largest, row, np.abs(options.amount))
        unit = scales(largest)
        entries = options.amount * unit[row], (row, options.option)
        amounts = csr_array(entries, (len(used), len(options)))
        rows = Rows(options.first, amounts, options.limit[used] * unit, unit)
        blur = np.random.default_rng(0).random(len(worth)) * _BLUR
        return Relaxation(rows, options, worth, worth + blur)

    @cached_property
    def _by_option(self) -> csr_array:
        return self.rows.amounts.T.tocsr()

    @cached_property
    def _linear(self) -> Linear:
        rows = self.rows
        indices = rows.first.astype(np.uint32), self.options.student.astype(np.uint32)
        return Linear(
            *indices, self.blurred, rows.limit, *rows.compressed, *compressed(self._by_option)
        )

    def first_basis(self) -> Mask:
        """Each student's best, and every slack."""
        basic = np.arange(len(self.worth) + len(self.rows.limit)) >= len(self.worth)
        basic[self.options.best(self.blurred)] = True
        return basic

    def solve(self, basic: Mask, open_: Mask, enough: float) -> tuple[Vertex, int, bool]:
        variables = np.concatenate([open_, np.ones(len(self.rows.limit), np.bool_)])
        return simplex.solve(self._linear, basic, variables, enough - _MARGIN)

    def bound(self, at: Vertex, open_: Mask, enough: float) -> tuple[float, Mask]:
        """What no matching of open options exceeds, and the options that may reach `enough`."""
        rows, prices = self.rows, np.fmin(np.fmax(at.loss[len(open_) :], 0), _DEAREST)
        net = np.where(open_, self.worth - self._by_option @ prices, -np.inf)
        tops = self.options.top(net)
        total = float(prices @ rows.limit + tops.sum() + rows.rounding(prices))
        return total, tops[self.options.student] - net <= total - enough

    def tightened(self, at: Vertex, open_: Mask) -> tuple[Relaxation, Mask] | None:
        """With the deepest cuts in place of those that no longer bind, and a basis for that."""
        n = len(open_)
        amounts, limit = self.rows.cuts(self._hints(at), self.options.best(at.x[:n]), open_)
        shapes = amounts.astype(np.float32)
        products = shapes @ shapes.T
        lengths = np.sqrt(products.diagonal()) + 1e-6
        depth = (amounts @ at.x[:n] - limit) / lengths
        alike = products > _MOST_ALIKE * np.outer(lengths, lengths)
        chosen: list[int] = []
        while len(chosen) < _CUTS_A_ROUND and depth.max(initial=0) > _LEAST_DEPTH:
            chosen.append(best := int(depth.argmax()))
            depth[alike[best]] = depth[best] = 0
        if not chosen:
            return None
        kept = ~at.basic[n:] | (self.rows.unit > 0)
        rows = self.rows.only(kept).with_cuts(amounts[chosen], limit[chosen])
        basic = np.concatenate([at.basic[:n], at.basic[n:][kept], np.ones(len(chosen), np.bool_)])
        return replace(self, rows=rows), basic

    def _hints(self, at: Vertex) -> Floats:
        """Multipliers that undo a fraction: lines of the inverse, and one row over one amount."""
        rows, n = self.rows, len(self.worth)
        unit = np.concatenate([np.ones(n), rows.unit])[at.basis]
        values = np.divide(at.x[at.basis], unit, out=0 * unit, where=unit > 0)
        split = np.flatnonzero(np.abs(values - np.rint(values)) > _FRACTION)[:_MOST_HINTS]
        lines = at.inverse[split] / unit[split, None]
        lines[np.abs(lines) < 1e-9] = 0
        starts, row, amount = self._linear[-3:]
        shared = np.flatnonzero(at.x[:n] * (1 - at.x[:n]) > 1e-4)
        entries = (slice(starts[k], starts[k + 1]) for k in shared)
        seen = {p for e in entries for p in zip(row[e].tolist(), amount[e].tolist(), strict=True)}
        pairs = sorted((r, a) for r, a in seen if 0 < rows.unit[r] < a)
        pairs = pairs[:: len(pairs) // _MOST_HINTS + 1]
        single = np.zeros((len(pairs), len(rows.limit)))
        for k, (r, a) in enumerate(pairs):
            single[k, r] = 1 / a
        return np.concatenate([lines, single])
