"""A tighter bound: charge for students instead of placing each once.

Give each student a fee. Let each school take the group that fits it and is worth most net of fees,
whatever the others take. No matching is worth more than those groups and all the fees together.
Schools pack whole families here, which prices on room cannot see. All sums are in whole numbers.
"""

from __future__ import annotations

from operator import mul

import numpy as np

from ..mechanisms.kernel.jit import Array, jit, step
from ..model.deadline import Deadline
from ..model.market import UNMATCHED
from .options import WORTH_BITS, Ints, Options, typical_worth

# A school's grid has a cell for each amount of room. Rows that would outgrow it stay priced.
_MOST_CELLS = 12_000
_MOST_IN_TABLE = 20_000_000
_STEP_LENGTHS = 0.1, 0.002  # in typical worths
_MOMENTUM = 0.6
_LARGEST_FEE = 1 << WORTH_BITS + 8


class Knapsacks:
    def __init__(self, options: Options, prices: Ints) -> None:
        self.options = options
        groups = int(options.school.max()) + 2  # the unmatched are a school with no rows
        sizes = np.bincount(options.school + 1, minlength=groups)
        rows, cells = len(options.limit), np.ones(groups, np.int64)
        # A cell is numbered in mixed radix, and coded with a bit field and a guard bit a row.
        stride, field = np.zeros(rows, np.int64), np.zeros(rows, np.int64)
        codes, guards = [np.zeros(1, np.int64)] * groups, np.zeros(groups, np.int64)
        for r in sorted(set(options.row.tolist()), key=options.limit.__getitem__):
            g, width = options.owner[r] + 1, int(options.limit[r]) + 1
            most = min(_MOST_CELLS, _MOST_IN_TABLE // sizes[g]) if g else 0
            if 0 < int(cells[g]) * width <= most and guards[g] < 1 << 29 - width.bit_length():
                stride[r], field[r] = cells[g], 1 << int(guards[g]).bit_length()
                codes[g] = np.add.outer(np.arange(width) * field[r], codes[g]).ravel()
                guards[g] |= field[r] << (width - 1).bit_length()
                cells[g] *= width
        self.packed = bool(stride.any())
        priced = np.where(stride > 0, 0, prices)
        self._rent: int = sum(map(mul, priced.tolist(), options.limit.tolist()))
        shift, code = np.zeros((2, len(options)), np.int64)
        np.add.at(shift, options.option, stride[options.row] * options.amount)
        np.add.at(code, options.option, field[options.row] * options.amount)
        copies = np.full(len(options), len(options))
        inside = stride[options.row] > 0
        fitting = options.limit[options.row[inside]] // options.amount[inside]
        np.minimum.at(copies, options.option[inside], fitting)
        self._order = order = np.lexsort((shift, options.school))
        self._student, self._worth = options.student[order], options.net(priced)[order]
        self._school = options.school[order] + 1
        self._layout = (
            *(np.concatenate([[0], np.cumsum(counts)]) for counts in (sizes, cells)),
            *(
                np.concatenate(codes).astype(np.int32),
                guards,
                shift[order],
                code[order],
                copies[order],
            ),
            np.empty((2, cells.max()), np.int32),
            np.empty((sizes * cells).max(), np.bool_),
            np.empty(sizes.max(), np.int64),
        )
        # Below what staying out is worth, a fee only adds to the bound.
        self._least = np.full(len(options.first) - 1, -_LARGEST_FEE)
        self._least[options.student[options.school == UNMATCHED]] = 0
        self.fees = np.clip(_first_fees(options, prices), self._least, _LARGEST_FEE)
        self.bound, _, self.work = self._at(self.fees)

    def _at(self, fees: Ints) -> tuple[int, Ints, int]:
        """The bound at these fees, how many schools too many take each student, and the work."""
        profit, shift = self._profits(fees)
        taken = np.empty(len(profit), np.bool_)
        work = _pack_all(profit, taken, profit[:0], self._layout)
        excess = np.bincount(self._student[taken], minlength=len(fees)) - 1
        return self._rent + _exact_sum(fees) + (int(profit[taken].sum()) << shift), excess, work

    def _profits(self, fees: Ints) -> tuple[Ints, int]:
        """Rounded up to units of 2 ** shift, so that no school's table outgrows 31 bits."""
        profit = self._worth - fees[self._student]
        gains = np.bincount(self._school, np.maximum(profit, 0))
        shift = max(int(gains.max()).bit_length() - 30, 0)
        return -(-profit >> shift), shift

    def tighten(self, enough: int, steps: int, deadline: Deadline) -> None:
        """Subgradient steps with momentum, ever shorter, until the bound is below `enough`."""
        fees, direction = self.fees, np.zeros(len(self.fees))
        for length in np.geomspace(*_STEP_LENGTHS, steps) * typical_worth(self.options):
            if self.bound < enough or not deadline.left:
                return
            bound, excess, _ = self._at(fees)
            if bound < self.bound:
                self.bound, self.fees = bound, fees
            direction += (excess - direction) * (1 - _MOMENTUM)
            moved = fees + (direction * length).astype(np.int64)
            fees = np.minimum(np.maximum(moved, self._least), _LARGEST_FEE)

    def losses(self) -> Ints:
        """For each option, how far below the bound every matching that takes it must be."""
        profit, shift = self._profits(self.fees)
        taken, cost = np.empty(len(profit), np.bool_), np.empty_like(profit)
        _pack_all(profit, taken, cost, self._layout)
        # With an option, its school must take the student and every other must let her go.
        leaving = np.zeros_like(self.fees)
        np.add.at(leaving, self._student[taken], cost[taken])
        loss = np.empty_like(cost)
        loss[self._order] = leaving[self._student] + np.where(taken, -cost, cost)
        units: Ints = np.minimum(loss, 1 << 61 - shift) << shift
        return units


def _first_fees(options: Options, prices: Ints) -> Ints:
    """Halfway between her two best options, so that one school wants her and no other does."""
    net = options.net(prices)
    top = options.top(net)
    net[options.best(net)] = -_LARGEST_FEE
    fees: Ints = top - np.minimum(top - options.top(net), 1 << WORTH_BITS) // 2
    return fees


def _exact_sum(numbers: Ints) -> int:
    """In two halves, so that no machine word overflows."""
    return (int((numbers >> 32).sum()) << 32) + int((numbers & 0xFFFFFFFF).sum())


@jit
def _pack_all(profit: Array, taken: Array, cost: Array, layout: tuple[Array, ...]) -> int:
    """Marks each school's best group, and returns the work done.

    Where `cost` is not empty, it gets what the school loses by reversing each decision.
    """
    starts, grids, _, _, shift, _, _, tables, choices, items = layout
    work = len(profit)
    for g in range(len(starts) - 1):
        cells = grids[g + 1] - grids[g]
        count = _pack(g, profit, layout)
        work += count * cells
        for k in range(starts[g], starts[g + 1]):
            taken[k] = shift[k] == 0 and profit[k] > 0
        cell = cells - 1
        for n in range(count - 1, -1, -1):
            if cell >= shift[items[n]] and choices[n * cells + cell]:
                taken[items[n]] = True
                cell -= shift[items[n]]
        if len(cost):
            best = tables[count & 1, cells - 1]
            for k in range(starts[g], starts[g + 1]):
                cost[k] = abs(profit[k])
                if shift[k]:
                    cost[k] = best - tables[count & 1, cells - 1 - shift[k]] - profit[k]
            # The table has counted these already, so it is made again without each.
            for k in items[:count].copy():
                own, profit[k] = profit[k], 0
                table = tables[_pack(g, profit, layout) & 1]
                profit[k] = own
                cost[k] = best - (
                    table[cells - 1] if taken[k] else table[cells - 1 - shift[k]] + own
                )
    return work


@step
def _pack(g: int, profit: Array, layout: tuple[Array, ...]) -> int:
    """Dynamic programming over one school's grid. Returns how many `items` it considered."""
    starts, grids, codes, guards, shift, code, copies, tables, choices, items = layout
    count = alike = 0
    for k in range(starts[g], starts[g + 1]):
        if profit[k] <= 0 or shift[k] == 0:
            continue
        # Of students with equal needs, only the best that fit together can be chosen.
        if count and shift[items[count - 1]] != shift[k]:
            alike = count
        if count - alike < copies[k]:
            count += 1
        elif profit[k] <= profit[items[count - 1]]:
            continue
        n = count - 1
        while n > alike and profit[items[n - 1]] < profit[k]:
            items[n] = items[n - 1]
            n -= 1
        items[n] = k
    grid = codes[grids[g] : grids[g + 1]]
    cells = len(grid)
    for cell in range(cells):
        tables[0, cell] = 0
    for n in range(count):
        k, old, new = items[n], tables[n & 1], tables[1 - (n & 1)]
        for cell in range(shift[k]):
            new[cell] = old[cell]
        start, chosen = shift[k], choices[n * cells :]
        _offer(
            old, old[start:], new[start:], chosen[start:], grid[start:],
            np.int32(guards[g]), np.int32(code[k]), np.int32(profit[k]),
        )  # fmt: skip
    return count


@step
def _offer(
    before: Array, without: Array, new: Array, chosen: Array, grid: Array,
    guard: Array, need: Array, profit: Array,
) -> None:  # fmt: skip
    for cell in range(len(grid)):
        # Subtracting the need borrows from a guard bit just where a row lacks the room.
        fits = np.int32((grid[cell] | guard) - need) & guard == guard
        value, other = np.int32(before[cell] + profit), without[cell]
        better = fits & (value > other)
        chosen[cell] = better
        new[cell] = value if better else other
