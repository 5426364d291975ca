"""A market's parts. Inside the package students and schools are indices; users see names."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, Self

from .constraints import Constraint, Vector
from .errors import InputError, unknown
from .values import Weight

UNMATCHED = -1

Assignment = tuple[int, ...]
"""Each student's school, or UNMATCHED."""

Document = dict[str, Any]


@dataclass(frozen=True, repr=False)
class MarketParts:
    """All of a Market but its documents, so that what reads and writes those need not know it."""

    students: tuple[str, ...]
    schools: tuple[str, ...]
    preferences: tuple[tuple[int, ...], ...]
    priorities: tuple[tuple[int, ...], ...]
    constraints: tuple[Constraint, ...]
    resources: tuple[str, ...] = ()
    # Needs and room are whole multiples of 1 / scales[d], so that they compare exactly.
    needs: tuple[Vector, ...] = ()
    scales: Vector = ()
    # One student's weights are all floats, or all Fractions if floats cannot hold them.
    weights: tuple[Mapping[int, Weight], ...] = field(default=(), hash=False)
    note: str = ""

    def __getstate__(self) -> dict[str, Any]:
        # Caches are larger than the market and cheap to rebuild in a worker.
        return {name: getattr(self, name) for name in self.__dataclass_fields__}

    @cached_property
    def student_index(self) -> dict[str, int]:
        return {name: i for i, name in enumerate(self.students)}

    @cached_property
    def school_index(self) -> dict[str, int]:
        return {name: s for s, name in enumerate(self.schools)}

    @cached_property
    def ranks(self) -> tuple[dict[int, int], ...]:
        """ranks[s][i] is i's place in the priority of s. A shared list gives a shared table."""
        distinct = {id(priority): priority for priority in self.priorities}
        tables = {key: dict(zip(p, range(len(p)), strict=True)) for key, p in distinct.items()}
        return tuple(tables[id(priority)] for priority in self.priorities)

    @cached_property
    def cache(self) -> dict[str, Any]:
        """Where higher layers keep forms derived from this market."""
        return {}

    @property
    def linear(self) -> bool:
        """Whether this is a resource market. Seats and quotas count as resources."""
        return all(constraint.linear for constraint in self.constraints)

    def student(self, name: object) -> int:
        if str(name) not in self.student_index:
            raise InputError(unknown("student", str(name), self.students))
        return self.student_index[str(name)]

    def school(self, name: object) -> int:
        if str(name) not in self.school_index:
            raise InputError(unknown("school", str(name), self.schools))
        return self.school_index[str(name)]

    def names(self, students: Iterable[int]) -> list[str]:
        return [self.students[i] for i in students]

    def place_name(self, school: int) -> str | None:
        return None if school == UNMATCHED else self.schools[school]

    def row_names(self, school: int) -> list[str]:
        """What each of a school's knapsack rows limits."""
        constraint = self.constraints[school]
        return [
            *(() if constraint.room is None else self.resources),
            *(() if constraint.capacity is None else ("seats",)),
            *(f"quota {k}" for k in range(1, len(constraint.quotas) + 1)),
        ]

    def by_priority(self, school: int, students: Iterable[int]) -> list[int]:
        return sorted(students, key=self.ranks[school].__getitem__)

    def position(self, student: int, place: int) -> int:
        """Lower is better. Unmatched follows her list; unlisted schools tie below that."""
        listed = self.preferences[student]
        if place == UNMATCHED:
            return len(listed)
        return listed.index(place) if place in listed else len(listed) + 1

    def prefers(self, student: int, place: int, other: int) -> bool:
        return self.position(student, place) < self.position(student, other)

    def better_schools(self, student: int, place: int) -> tuple[int, ...]:
        return self.preferences[student][: self.position(student, place)]

    def weight(self, student: int, place: int) -> Weight:
        return self.weights[student].get(place, 0.0) if self.weights else 0.0

    def with_preferences(self, preferences: Iterable[Sequence[int]]) -> Self:
        """The same schools under another profile, which must list compatible pairs only."""
        market = replace(self, preferences=tuple(map(tuple, preferences)))
        market.__dict__["ranks"] = self.ranks
        return market

    def with_report(self, student: int, report: Sequence[int]) -> Self:
        listed = self.preferences
        return self.with_preferences((*listed[:student], report, *listed[student + 1 :]))
