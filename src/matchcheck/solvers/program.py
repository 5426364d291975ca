"""A 0-1 program as plain whole numbers of any size, for either solver to read."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from itertools import chain, repeat
from typing import Literal

from ..model.constraints import Constraint
from ..model.deadline import check_time
from .rows import reduced

Terms = Mapping[int, int]
"""Variable -> whole coefficient."""

Row = tuple[Terms, int]
"""The terms add up to at most the number."""

Status = Literal["optimal", "feasible", "infeasible", "unknown"]


@dataclass(frozen=True)
class Solution:
    """`chosen` holds the variables set to 1; `bound` caps the objective when one is known."""

    status: Status
    chosen: frozenset[int] = frozenset()
    bound: int | None = None

    @property
    def found(self) -> bool:
        return self.status in ("optimal", "feasible")

    def total(self, terms: Terms) -> int:
        return sum(terms.get(variable, 0) for variable in self.chosen)


class Program:
    """Variables are numbered from 0."""

    def __init__(self) -> None:
        self.size = 0
        self.rows: list[Row] = []
        # Of each list exactly one variable is 1, or with True at most one. No two lists overlap.
        self.picks: list[tuple[list[int], bool]] = []
        self._lazy: list[tuple[Constraint, Mapping[int, int]]] = []

    def variable(self) -> int:
        self.size += 1
        return self.size - 1

    def at_most(self, terms: Terms, limit: int) -> None:
        if sum(c for c in terms.values() if c > 0) > limit:
            self.rows.append((terms, limit))

    def at_least(self, terms: Terms, limit: int) -> None:
        self.at_most({variable: -c for variable, c in terms.items()}, -limit)

    def pick_one(self, variables: Iterable[int], *, optional: bool) -> None:
        self.picks.append((list(variables), optional))

    def keep_within(self, amounts: Terms, limit: int) -> None:
        """A knapsack row: neither the amounts nor the limit is negative."""
        self.at_most({v: 1 for v, amount in amounts.items() if amount > limit}, 0)
        fitting = {v: amount for v, amount in amounts.items() if 0 < amount <= limit}
        written, limit = reduced(set(fitting.values()), limit)
        self.at_most({v: written[amount] for v, amount in fitting.items()}, limit)

    def keep_feasible(self, constraint: Constraint, members: Mapping[int, int]) -> None:
        """The students whose variable (`members[student]`) is 1 form a feasible set."""
        check_time()
        uses = {variable: constraint.use(i) for i, variable in members.items()}
        for row, limit in enumerate(constraint.limits):
            self.keep_within({v: use[row] for v, use in uses.items()}, limit)
        if constraint.sets is not None:
            covers = [(self.variable(), group) for group in constraint.sets]
            self.pick_one((cover for cover, _ in covers), optional=True)
            for i, variable in members.items():
                check_time()
                self.at_most({variable: 1} | {c: -1 for c, group in covers if i in group}, 0)
        if constraint.predicate is not None:
            self._lazy.append((constraint, members))

    def cuts(self, chosen: frozenset[int]) -> list[Row]:
        """A predicate has no linear form, so each minimal set it rejects is forbidden in turn."""
        rows: list[Row] = []
        for constraint, members in self._lazy:
            group = [i for i, variable in members.items() if variable in chosen]
            if not constraint.feasible(group):
                circuit = _minimal_infeasible(constraint, group)
                rows.append(({members[i]: 1 for i in circuit}, len(circuit) - 1))
        return rows

    def shares(self, chosen: frozenset[int], objective: Terms) -> list[int]:
        """What these variables gain from each pick, and then from each variable in no pick."""
        picks = self._parts(objective)
        return [sum(objective.get(v, 0) for v in pick if v in chosen) for pick, _ in picks]

    def ahead_of(self, shares: Sequence[int], objective: Terms) -> Row:
        """A better solution gains more than its share somewhere. Missing shares are 0.

        Unlike a row on the total, this rules out a tie without any long number.
        """
        terms: dict[int, int] = {}
        limit = -1
        padded = chain(shares, repeat(0))
        for (pick, optional), share in zip(self._parts(objective), padded, strict=False):
            if optional and share < 0:
                terms |= {v: 1 for v in pick if objective.get(v, 0) <= share}
                limit += 1
            else:
                terms |= {v: -1 for v in pick if objective.get(v, 0) > share}
        return terms, limit

    def _parts(self, objective: Terms) -> list[tuple[list[int], bool]]:
        picked = {variable for pick, _ in self.picks for variable in pick}
        return [*self.picks, *(([v], True) for v in objective if v not in picked)]

    def broken(self, chosen: frozenset[int]) -> list[Row]:
        """The rows that these variables fail, in exact arithmetic."""
        return [
            (terms, limit)
            for terms, limit in self.rows
            if sum(c for variable, c in terms.items() if variable in chosen) > limit
        ]


def _minimal_infeasible(constraint: Constraint, group: Sequence[int]) -> list[int]:
    circuit = list(group)
    for student in group:
        check_time()
        smaller = [i for i in circuit if i != student]
        if not constraint.feasible(smaller):
            circuit = smaller
    return circuit
