"""Evaluates a claim's circuit on many markets at once.

Each bit of a word is a structure and each row a profile, so a gate that depends on only one of
the two is computed once for all of the other.
"""

from __future__ import annotations

from collections.abc import Hashable, Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...model.deadline import Deadline
from ..encoding.circuit import FALSE, TRUE, Circuit, Lit, Term, negated
from ..encoding.market import OwnMarket, Ranking, listed_ranking
from ..encoding.ranges import Ranges
from ..space import members
from .census import Block, Bools, Census
from .settings import TRIED_NEED, TRIED_ROOM, Shape

Words = NDArray[np.uint64]

# Large enough to hide NumPy's cost for a call, small enough to stay in the cache.
_WORDS_AT_ONCE = 8192
_ALL = ~np.uint64(0)


class _ListedMarket(OwnMarket):
    """Its inputs are facts that the census looks up."""

    solved = False

    def __init__(self, circuit: Circuit, shape: Shape) -> None:
        super().__init__(circuit, shape.space, relabel=shape.symmetric)
        self.shape = shape

    def free_priority(self, school: int) -> Ranking:
        def before(i: int, j: int) -> Lit:
            return self.circuit.input("outranks", school, i, j) if i < j else negated(before(j, i))

        students = range(self.n)
        return tuple(tuple(FALSE if i == j else before(i, j) for j in students) for i in students)

    def free_preference(self, student: int) -> Ranking:
        places = range(self.m + 1)
        return tuple(
            tuple(FALSE if p == q else self.circuit.input("prefers", student, p, q) for q in places)
            for p in places
        )

    def free_feasible(self, school: int, mask: int) -> Lit:
        return self.circuit.input("fact", school, ("feasible", members(mask), None))

    def free_accommodates(self, school: int, student: int, mask: int) -> Lit:
        return self.circuit.input("fact", school, ("accommodates", members(mask), student))

    def free_amount(self, what: str, who: int, resource: int) -> tuple[Term, ...]:
        school, student, most = (0, who, TRIED_NEED) if what == "needs" else (who, None, TRIED_ROOM)
        facts = ((what, None, student, resource, level) for level in range(most))
        return tuple((self.circuit.input("fact", school, fact), 1, None) for fact in facts)

    def free_choice(self, rule: str, school: int, mask: int, student: int) -> Lit:
        return self.circuit.input("fact", school, (rule, members(mask), student))

    def free_capacity(self, school: int) -> tuple[Term, ...]:
        facts = (("seats", None, None, level) for level in range(self.shape.seats))
        return tuple((self.circuit.input("fact", school, fact), 1, None) for fact in facts)

    def free_member(self, group: str, student: int) -> Lit:
        return self.circuit.input("fact", 0, ("member", None, student, group))

    def free_level(self, quota: str, school: int, level: int) -> Lit:
        return self.circuit.input("fact", school, ("quota", None, None, quota, level))


@dataclass(frozen=True)
class Program:
    """Steps over registers. Each is: target, the registers to AND, and those to OR and negate.

    With nothing to AND the negation is skipped, and later steps allow for it.
    """

    inputs: list[tuple[int, Any]]
    steps: list[tuple[int, tuple[int, ...], tuple[int, ...]]]
    registers: int
    result: int | None  # None if the claim folded to a constant
    negated: bool


def ranges_for(shape: Shape, deadline: Deadline, *, with_offers: bool) -> Ranges:
    return Ranges(_ListedMarket(Circuit(deadline), shape), with_offers=with_offers)


def compile_goal(circuit: Circuit, goal: Lit) -> Program:
    if goal <= TRUE:
        return Program([], [], 0, None, goal == TRUE)
    cone = circuit.cone([goal])
    keys: dict[int, Hashable] = {lit >> 1: key for key, lit in circuit.inputs.items()}
    inputs = [node for node in cone if node in keys]
    register = {node: k for k, node in enumerate(inputs)}
    last_use = {lit >> 1: node for node in cone for lit in circuit.gates[node]}
    flipped: set[int] = set()
    spare: list[int] = []
    steps, count = [], len(inputs)
    for node in cone:
        if gate := circuit.gates[node]:
            sides: tuple[list[int], list[int]] = [], []
            for lit in gate:
                sides[lit & 1 ^ (lit >> 1 in flipped)].append(register[lit >> 1])
                if last_use[lit >> 1] == node and lit >> 1 not in keys:
                    spare.append(register[lit >> 1])
            if not sides[0]:
                flipped.add(node)
            register[node] = spare.pop() if spare else count
            count = max(count, register[node] + 1)
            steps.append((register[node], tuple(sides[0]), tuple(sides[1])))
    negated = bool(goal & 1) != (goal >> 1 in flipped)
    return Program(
        [(register[n], keys[n]) for n in inputs], steps, count, register[goal >> 1], negated
    )


def evaluate(
    program: Program, census: Census, block: Block, deadline: Deadline
) -> Iterator[tuple[int, Words, Words]]:
    """For each run of profiles: the first one's number, the goal's value, and the markets kept."""
    values: list[Any] = [None] * program.registers
    by_profile = []
    column = {fact: k for k, fact in enumerate(census.shape.facts)}
    rankings = np.array([listed_ranking(listed, census.m) for listed in census.lists], np.uint64)
    for register, key in program.inputs:
        match key:
            case "fact", school, fact:
                kinds = census.kinds[block.settings, school]
                values[register] = _packed(census.truths[kinds, column[fact]])
            case "outranks", school, i, j:
                ranks = census.ranks[block.priorities[:, school]]
                values[register] = _packed(ranks[:, i] < ranks[:, j])
            case "prefers", student, p, q:
                prefers = rankings[census.profiles[:, student], p, q]
                by_profile.append((register, prefers[:, None] * _ALL))
            case _:
                raise NotImplementedError(f"the circuit has the input {key}, which no market sets")
    present = _packed(np.ones(len(block), bool))
    symmetries = [(_packed(fixed), smaller[:, None] * _ALL) for fixed, smaller in block.symmetries]
    height = max(_WORDS_AT_ONCE // present.size, 1)
    for start in range(0, len(census.profiles), height):
        deadline.check()
        rows = slice(start, start + height)
        for register, whole in by_profile:
            values[register] = whole[rows]
        kept = np.repeat(present, len(census.profiles[rows]), axis=0)
        for fixed, smaller in symmetries:
            kept &= ~(fixed & smaller[rows])
        yield start, _run(program, values) & kept, kept


def set_bits(words: Words) -> Iterator[tuple[int, int]]:
    """The row and the lane of each bit that is set."""
    for row, word in np.argwhere(words).tolist():
        value = int(words[row, word])
        yield from ((row, 64 * word + k) for k in range(64) if value >> k & 1)


def _run(program: Program, values: list[Any]) -> Any:
    for target, true, false in program.steps:
        if false:
            result = values[false[0]]
            for register in false[1:]:
                result = result | values[register]
            if true:
                result = ~result
        else:
            result, true = values[true[0]], true[1:]
        for register in true:
            result = result & values[register]
        values[target] = result
    result = np.uint64(0) if program.result is None else values[program.result]
    return ~result if program.negated else result


def _packed(truths: Bools) -> Words:
    padded = np.concatenate([truths, np.zeros(-len(truths) % 64, bool)])
    return np.packbits(padded, bitorder="little").view("<u8")[None, :]
