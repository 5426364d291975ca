"""Matchings: reading, naming and enumerating them."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping
from typing import Any, Protocol

from .fields import Fields
from .market import UNMATCHED, Assignment, Market
from .values import as_id

Matching = dict[str, str | None]


class HasMatching(Protocol):
    @property
    def matching(self) -> Mapping[str, str | None]: ...


MatchingLike = Mapping[Any, Any] | HasMatching


def named(market: Market, assignment: Assignment) -> Matching:
    places = (*market.schools, None)  # UNMATCHED indexes the last
    return dict(zip(market.students, map(places.__getitem__, assignment), strict=True))


def read_assignment(market: Market, matching: MatchingLike) -> Assignment:
    """From a result or {student: school or None}. A student left out is unmatched."""
    fields = Fields()
    assignment = [UNMATCHED] * len(market.students)
    table = fields.table(("matching",), getattr(matching, "matching", matching), "student")
    for student, place in table.items():
        path, school = ("matching", student), as_id(place)
        if student not in market.student_index:
            fields.unknown(path, "student", student, market.students)
        elif place is None or (isinstance(place, float) and math.isnan(place)):  # as pandas has it
            continue
        elif school is None:
            fields.expected(path, "one school, or null for unmatched", place)
        elif school not in market.school_index:
            fields.unknown(path, "school", school, market.schools)
        else:
            assignment[market.student_index[student]] = market.school_index[school]
    fields.finish()
    return tuple(assignment)


def rosters(market: Market, assignment: Assignment) -> list[list[int]]:
    """Each school's students, in index order."""
    groups: list[list[int]] = [[] for _ in market.schools]
    for student, school in enumerate(assignment):
        if school != UNMATCHED:
            groups[school].append(student)
    return groups


def rational_matchings(market: Market) -> Iterator[Assignment]:
    """Every feasible, individually rational matching. For small markets."""
    stack: list[Assignment] = [()]
    while stack:
        partial = stack.pop()
        student = len(partial)
        if student == len(market.students):
            yield partial
            continue
        for school in market.preferences[student]:
            group = [i for i, place in enumerate(partial) if place == school]
            if market.constraints[school].feasible([*group, student]):
                stack.append((*partial, school))
        stack.append((*partial, UNMATCHED))
