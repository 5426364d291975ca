"""Sets of small numbers as arrays of 64-bit words."""

from __future__ import annotations

from typing import Any

from numba import types
from numba.extending import intrinsic

from .jit import Array, step


def _bit_count(instruction: str) -> Any:
    def typer(_context: Any, _word: Any) -> Any:
        def emit(context: Any, builder: Any, _signature: Any, args: Any) -> Any:
            if instruction == "ctpop":
                return builder.ctpop(args[0])
            return getattr(builder, instruction)(args[0], context.get_constant(types.boolean, 0))

        return types.int64(types.int64), emit

    return intrinsic(typer)


ones, low_zeros, high_zeros = map(_bit_count, ("ctpop", "cttz", "ctlz"))


@step
def has(bits: Array, at: int) -> bool:
    return bool(bits[at >> 6] >> (at & 63) & 1)


@step
def flip(bits: Array, at: int) -> None:
    bits[at >> 6] ^= 1 << (at & 63)


@step
def before(bits: Array, at: int, low: int) -> int:
    """The last member below `at`; any value below `low` if there is none from `low` on."""
    index = at >> 6
    word = bits[index] & ~(-1 << (at & 63))
    while word == 0 and index > low >> 6:
        index -= 1
        word = bits[index]
    return int((index << 6) + 63 - high_zeros(word))


@step
def after(bits: Array, at: int, high: int) -> int:
    """The first member above `at`; any value from `high` on if there is none below `high`."""
    index = at >> 6
    word = bits[index] & (-2 << (at & 63))
    while word == 0 and index < high >> 6:
        index += 1
        word = bits[index]
    return int((index << 6) + low_zeros(word))


@step
def lowest(bits: Array, summary: Array) -> int:
    """The first member of a set that has one. `summary` is the set of its words in use."""
    index = 0
    while summary[index] == 0:
        index += 1
    index = (index << 6) + low_zeros(summary[index])
    return int((index << 6) + low_zeros(bits[index]))


@step
def nth(bits: Array, tree: Array, skip: int) -> int:
    """The member with `skip` others before it. `tree` is a Fenwick tree of counts by word."""
    index, span = 0, len(tree) >> 1
    while span:
        passed = tree[index + span] <= skip
        skip -= tree[index + span] * passed
        index += span * passed
        span >>= 1
    word, at, width = bits[index], 0, 32
    while width:
        count = ones(word >> at & ~(-1 << width))
        passed = count <= skip
        skip -= count * passed
        at += width * passed
        width >>= 1
    return (index << 6) + at
