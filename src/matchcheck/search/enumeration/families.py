"""Every constraint of a class on a few students, and every choice rule for one."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cache
from itertools import product
from math import prod

from ...claims.case import ChoiceTable
from ...model.constraints import Constraint, Vector, subsets
from ...model.deadline import watched
from ..space import generated_by, members

# Needs up to these put the subset sums of 1, 2, 3, 4 students in every possible strict order.
LARGEST_NEED = {1: 1, 2: 2, 3: 4, 4: 10}


@cache
def downward_closed(students: int) -> list[int]:
    """The nonempty families. Bit k of a family says whether the set with mask k is in it."""
    if students == 0:
        return [1]
    smaller, half = downward_closed(students - 1), 1 << students - 1
    return [
        without | within << half
        for without in smaller
        for within in (0, *smaller)
        if within & ~without == 0
    ]


def is_matroid(family: int, students: int) -> bool:
    masks = [mask for mask in range(1 << students) if family >> mask & 1]
    return all(
        any(family >> (small | 1 << i) & 1 for i in members(large & ~small))
        for small in masks
        for large in masks
        if large.bit_count() == small.bit_count() + 1
    )


@cache
def constraints_of(kind: str, students: int) -> list[Constraint]:
    if kind == "capacity":
        return [Constraint(capacity=seats) for seats in range(students + 1)]
    return [
        generated_by(map(members, members(family)))
        for family in watched(downward_closed(students))
        if kind == "general" or is_matroid(family, students)
    ]


def subset_sums(needs: Vector) -> list[int]:
    sums = [0]
    for need in needs:
        sums += [total + need for total in sums]
    return sums


@cache
def need_patterns(students: int) -> list[Vector]:
    """Needs in one resource that, with some room, give every constraint that any needs give.

    Ties between subset sums can be broken without changing which sets fit, so it is enough to
    have each set of students who need nothing with each strict order of the others' sums.
    """
    found: dict[tuple[object, ...], Vector] = {}
    for needs in sorted(product(range(LARGEST_NEED[students] + 1), repeat=students), key=sum):
        sums = subset_sums(tuple(filter(None, needs)))
        if len(set(sums)) == len(sums):
            order = sorted(range(len(sums)), key=sums.__getitem__)
            found.setdefault((*map(bool, needs), *order), needs)
    return list(found.values())


def _choices(constraint: Constraint, students: int) -> dict[frozenset[int], list[frozenset[int]]]:
    return {
        frozenset(pool): list(map(frozenset, constraint.feasible_subsets(pool)))
        for pool in subsets(range(students))
    }


def count_rules(constraint: Constraint, students: int) -> int:
    return prod(map(len, _choices(constraint, students).values()))


def rules_for(constraint: Constraint, students: int) -> Iterator[ChoiceTable]:
    options = _choices(constraint, students)
    for picks in product(*options.values()):
        yield dict(zip(options, picks, strict=True))
