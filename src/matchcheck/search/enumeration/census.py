"""One market from each relabelling class.

Renaming students can make the first school rank them by index, and in only one way. What is
left is to reorder the schools: a structure (constraints and priorities) is kept if no
reordering makes it smaller, and a profile if none that fixes the structure does.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from itertools import permutations
from math import factorial, prod
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...claims.case import Case
from ...claims.tree import Kind
from ...model.deadline import check_time, watched
from ...model.errors import LimitError
from .settings import Shape, settings

MOST_CLASSES = 3_000_000_000
MOST_SCHOOLS = 5
MOST_PROFILES = 300_000

Ints = NDArray[np.int64]
Bools = NDArray[np.bool_]


@dataclass(frozen=True)
class Block:
    """Structures, each to be paired with every profile that `Census.kept` allows."""

    settings: Ints
    priorities: Ints  # structures x schools, as numbers of permutations
    # For each relabelling that fixes some of them: which ones, and the profiles it makes smaller.
    symmetries: list[tuple[Bools, Bools]]

    def __len__(self) -> int:
        return len(self.settings)


class Census:
    def __init__(self, shape: Shape) -> None:
        space = shape.space
        self.shape, self.n, self.m = shape, space.students, space.schools
        if self.m > MOST_SCHOOLS:
            raise LimitError(f"the exhaustive engine takes at most {MOST_SCHOOLS} schools")
        self.lists = [r for k in range(self.m + 1) for r in permutations(range(self.m), k)]
        self._list_options = [
            [self.lists.index(pinned)]
            if (pinned := space.pinned_preference(i)) is not None
            else list(range(len(self.lists) if shape.profiles else 1))
            for i in range(self.n)
        ]
        if prod(map(len, self._list_options)) > MOST_PROFILES:
            raise LimitError(f"the exhaustive engine takes at most {MOST_PROFILES:,} profiles")
        self.settings = settings(shape)
        self.orders = list(permutations(range(self.n)))
        self._order_options = [
            [self.orders.index(pinned)]
            if (pinned := space.pinned_priority(s)) is not None
            else list(range(1 if shape.symmetric and s == 0 else len(self.orders)))
            for s in range(self.m)
        ]
        self.structures = len(self.settings) * prod(map(len, self._order_options))
        reorderings = factorial(self.m) if shape.symmetric else 1
        self.estimate = self.structures * prod(map(len, self._list_options)) // reorderings
        if self.estimate > MOST_CLASSES:
            raise LimitError(
                f"there are about {self.estimate:.1e} markets to try, and the exhaustive engine "
                f"takes at most {MOST_CLASSES:.0e}"
            )

    @cached_property
    def profiles(self) -> Ints:
        """profiles x students, as numbers of lists."""
        return _digits(np.arange(prod(map(len, self._list_options))), self._list_options)

    @cached_property
    def _signatures(self) -> dict[int, int]:
        distinct = sorted({school.signature for setting in self.settings for school in setting})
        return {signature: k for k, signature in enumerate(distinct)}

    @cached_property
    def kinds(self) -> Ints:
        """settings x schools, as rows of `truths`."""
        number = self._signatures
        return np.array(
            [[number[school.signature] for school in s] for s in watched(self.settings)]
        )

    @cached_property
    def truths(self) -> Bools:
        """kinds x facts."""
        count = len(self.shape.facts)
        packed = b"".join(s.to_bytes((count + 7) // 8, "little") for s in self._signatures)
        rows = np.frombuffer(packed, np.uint8).reshape(len(self._signatures), -1)
        return np.unpackbits(rows, axis=1, count=count, bitorder="little").astype(bool)

    @cached_property
    def ranks(self) -> Ints:
        """orders x students: each student's place in each order."""
        return np.argsort(np.array(self.orders), axis=1)

    def block(self, start: int, stop: int) -> Block:
        numbers = np.arange(start, min(stop, self.structures))
        chosen, rest = np.divmod(numbers, prod(map(len, self._order_options)))
        priorities = _digits(rest, self._order_options)
        if not self.shape.symmetric or self.m == 1:
            return Block(chosen, priorities, [])
        own = np.hstack([self.kinds[chosen], priorities])
        least, fixing = np.ones(len(own), bool), []
        for schools in list(permutations(range(self.m)))[1:]:
            check_time()
            lead = priorities[:, [schools[0]]]
            image = np.hstack(
                [
                    self._renamed_kinds[lead, own[:, schools]],
                    self._renamed_orders[lead, priorities[:, schools]],
                ]
            )
            difference = image - own
            least &= difference[np.arange(len(own)), (difference != 0).argmax(axis=1)] >= 0
            fixing.append((schools, lead[:, 0], ~difference.any(axis=1)))
        symmetries = [
            ((fixed & (lead == order))[least], self._made_smaller(schools, order))
            for schools, lead, fixed in fixing
            for order in np.unique(lead[fixed & least]).tolist()
        ]
        return Block(chosen[least], priorities[least], symmetries)

    def cases(self, block: Block) -> Iterator[Case]:
        for structure in range(len(block)):
            dropped = np.zeros(len(self.profiles), bool)
            for fixed, smaller in block.symmetries:
                dropped |= smaller & fixed[structure]
            first = self.case(block, structure, 0)
            for lists in self.profiles[~dropped].tolist():
                market = first.market.with_preferences(self.lists[k] for k in lists)
                yield replace(first, market=market)

    def case(self, block: Block, structure: int, profile: int) -> Case:
        schools = self.settings[block.settings[structure]]
        market = self.shape.space.market(
            [school.constraint for school in schools],
            (self.orders[k] for k in block.priorities[structure]),
            (self.lists[k] for k in self.profiles[profile]),
        )
        rules = enumerate(self.shape.rules)
        tables = {rule: tuple(s.tables[r] for s in schools) for r, rule in rules}
        values = {
            name: schools[0].values[k]
            if kind == Kind.GROUP
            else tuple(s.values[k] for s in schools)
            for k, (name, kind) in enumerate(self.shape.values)
        }
        return Case(market, tables, values)

    # In the tables below, row k renames each student by her place in order k.

    @cached_property
    def _renamed_orders(self) -> Ints:
        number = {order: k for k, order in enumerate(self.orders)}
        renamed = self.ranks[:, np.array(self.orders)].tolist()
        return np.array([[number[tuple(order)] for order in row] for row in renamed])

    @cached_property
    def _renamed_kinds(self) -> Ints:
        facts = self.shape.facts
        column = {fact: k for k, fact in enumerate(facts)}
        number = {row.tobytes(): k for k, row in enumerate(self.truths)}

        def before(order: tuple[int, ...], name: str, group: Any, student: Any, *more: Any) -> int:
            group = group and frozenset(order[i] for i in group)
            return column[name, group, None if student is None else order[student], *more]

        return np.array(
            [
                [
                    number[row.tobytes()]
                    for row in self.truths[:, [before(order, *f) for f in facts]]
                ]
                for order in watched(self.orders, 1)
            ]
        )

    def _made_smaller(self, schools: tuple[int, ...], order: int) -> Bools:
        check_time()
        renamed = [self.lists.index(tuple(map(schools.index, listed))) for listed in self.lists]
        image = np.array(renamed)[self.profiles[:, self.orders[order]]]
        weights = len(self.lists) ** np.arange(self.n)
        smaller: Bools = image @ weights < self.profiles @ weights
        return smaller


@lru_cache(maxsize=4)
def census_of(shape: Shape) -> Census:
    return Census(shape)


def _digits(numbers: Ints, options: list[list[int]]) -> Ints:
    places = np.unravel_index(numbers, [len(some) for some in options])
    return np.column_stack([np.array(some)[at] for some, at in zip(options, places, strict=True)])
