"""What the schools of a small market can be, apart from their priorities."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cache, cached_property
from itertools import product
from math import prod
from operator import and_
from typing import Any

from ...claims.case import ChoiceTable
from ...claims.question import Question
from ...claims.tree import Kind
from ...model.constraints import Constraint, Tally, Vector
from ...model.deadline import check_time, watched
from ...model.errors import LimitError
from ..space import Space, members, seats_to_try
from .families import (
    LARGEST_NEED,
    constraints_of,
    count_rules,
    need_patterns,
    rules_for,
    subset_sums,
)

MOST_SETTINGS = 600_000
MOST_STUDENTS = {"general": 5, "matroid": 5, "capacity": 6, "resources": max(LARGEST_NEED)}
# A claim that reads the numbers themselves has endlessly many cases; these are the ones tried.
TRIED_NEED, TRIED_ROOM = 3, 5

Fact = tuple[Any, ...]
"""(name, group or None, student or None, *more), so that relabelling knows what to move."""


@dataclass(frozen=True)
class Shape:
    """A space, and what a claim can see of its markets."""

    space: Space
    accommodation: bool = False
    amounts: bool = False
    rules: tuple[str, ...] = ()
    profiles: bool = True
    symmetric: bool = True
    values: tuple[tuple[str, Kind], ...] = ()
    # The largest capacity tried, if the claim reads them, and whether that stands for all larger.
    seats: int = 0
    all_seats: bool = True

    @staticmethod
    def of(question: Question, space: Space, *, symmetric: bool) -> Shape:
        seats = seats_to_try(question, space)
        return Shape(
            space,
            # A user's rule may be KDA's, or fall back on it.
            question.accommodates or (space.free_amounts and question.runs_python),
            space.free_amounts and (question.reads_amounts or question.lacks_a_circuit),
            question.free_rules,
            question.reads_profile,
            # A user's function may treat names differently unless she says otherwise.
            space.pin is None and (symmetric or not question.runs_python),
            question.free_values,
            (seats or 2 * space.students) if question.reads_seats else 0,
            seats is not None,
        )

    @property
    def gap(self) -> str:
        """What enumeration leaves out."""
        if self.amounts:
            return f"only needs up to {TRIED_NEED} and room up to {TRIED_ROOM} were tried"
        return "" if self.all_seats else f"only capacities up to {self.seats} were tried"

    @cached_property
    def facts(self) -> list[Fact]:
        students, rows = range(self.space.students), range(self.space.resources)
        groups = [members(mask) for mask in range(1 << len(students))]
        facts: list[Fact] = [("feasible", group, None) for group in groups]
        if self.accommodation:
            facts += [("accommodates", g, i) for g in groups for i in students if i not in g]
        if self.amounts:
            facts += [
                ("needs", None, i, d, k) for i in students for d in rows for k in range(TRIED_NEED)
            ]
            facts += [("room", None, None, d, k) for d in rows for k in range(TRIED_ROOM)]
        facts += [("seats", None, None, level) for level in range(self.seats)]
        for name, kind in self.values:
            if kind == Kind.GROUP:
                facts += [("member", None, i, name) for i in students]
            else:
                facts += [("quota", None, None, name, level) for level in students]
        return facts + [(rule, g, i) for rule in self.rules for g in groups for i in sorted(g)]


@dataclass(frozen=True)
class School:
    """Bit k of `signature` is fact k. No claim can tell equal signatures apart."""

    signature: int
    constraint: Constraint
    tables: tuple[ChoiceTable, ...] = field(default=(), compare=False)
    # For each of the shape's free values: the group, or this school's number of the quota.
    values: tuple[Any, ...] = field(default=(), compare=False)


def settings(shape: Shape) -> list[tuple[School, ...]]:
    space = shape.space
    most = (
        6
        if space.pin and len(space.pin.constraints) == space.schools
        else MOST_STUDENTS[space.constraints]
    )
    if space.students > most:
        raise LimitError(f"the exhaustive engine takes at most {most} students here")
    with_rules = cache(lambda school: _with_rules(shape, school))
    found: list[tuple[School, ...]] = []
    for options in _resource_settings(shape) if space.free_amounts else [_options(shape)]:
        if shape.rules:
            options = [[one for school in some for one in with_rules(school)] for some in options]
        for valued in _with_values(shape, options):
            check_time()
            _affordable(len(found) + prod(map(len, valued)))
            found.extend(product(*valued))
    return found


def _with_values(shape: Shape, options: list[list[School]]) -> Iterator[list[list[School]]]:
    """Schools share a free group, and each has its own number of a quota."""
    if not shape.values:
        yield options
        return
    students, names = shape.space.students, [name for name, _ in shape.values]
    choices = (
        [[members(mask)] for mask in range(1 << students)]
        if kind == Kind.GROUP
        else [range(students + 1)]
        for _, kind in shape.values
    )

    def signature(values: tuple[Any, ...]) -> int:
        def holds(name: str, _: object, student: int, which: str = "", level: int = 0) -> bool:
            if name == "member":
                return student in values[names.index(which)]
            return name == "quota" and values[names.index(which)] > level

        return sum(holds(*fact) << k for k, fact in enumerate(shape.facts))

    for shared in product(*choices):
        _affordable(prod(map(len, shared)) * max(map(len, options)))
        extras = [(signature(values), values) for values in watched(product(*shared))]
        yield [
            [
                replace(s, signature=s.signature | bits, values=v)
                for s in watched(some)
                for bits, v in extras
            ]
            for some in options
        ]


def _affordable(count: int, most: int = MOST_SETTINGS) -> None:
    if count > most:
        raise LimitError(
            f"the exhaustive engine takes at most {most:,} combinations of constraints and rules"
        )


def _signature(shape: Shape, constraint: Constraint, row: int = 0) -> int:
    """For one resource, `row`, the facts about other resources are left true."""

    def holds(name: str, group: Any, student: Any, resource: int = 0, level: int = 0) -> bool:
        if name == "feasible":
            return constraint.feasible(group)
        if name == "accommodates":
            return Tally(constraint, group).weakly_accommodates(student)
        if name in ("needs", "room"):
            amounts = constraint.use(student) if name == "needs" else constraint.limits
            return resource != row or amounts[0] > level
        return False

    check_time()
    capacity = constraint.capacity or 0
    facts = (capacity > fact[3] if fact[0] == "seats" else holds(*fact) for fact in shape.facts)
    return sum(true << k for k, true in enumerate(facts))


def _options(shape: Shape) -> list[list[School]]:
    space = shape.space
    largest = max(space.students, shape.seats)
    schools = cache(
        lambda pinned: [
            School(_signature(shape, constraint), constraint)
            for constraint in ([pinned] if pinned else constraints_of(space.constraints, largest))
        ]
    )
    return [schools(space.pinned_constraint(s)) for s in range(space.schools)]


def _with_rules(shape: Shape, school: School) -> list[School]:
    students = shape.space.students
    _affordable(count_rules(school.constraint, students) ** len(shape.rules))
    places = [
        (k, shape.rules.index(f[0]), f) for k, f in enumerate(shape.facts) if f[0] in shape.rules
    ]
    return [
        School(
            school.signature | sum((i in tables[r][pool]) << k for k, r, (_, pool, i) in places),
            school.constraint,
            tables,
        )
        for tables in watched(
            product(rules_for(school.constraint, students), repeat=len(shape.rules))
        )
    ]


Row = tuple[Vector, Vector]
"""One resource: each student's need and each school's room."""


def _resource_settings(shape: Shape) -> Iterator[list[list[School]]]:
    """Schools share the needs, so they are enumerated together, one resource at a time."""
    space = shape.space
    everyone = (1 << space.students) - 1
    # The key is who needs nothing so far, then each school's signature.
    found: dict[tuple[int, ...], tuple[Row, ...]] = {(everyone, *[-1] * space.schools): ()}
    for d in range(space.resources):
        rows, earlier, found = _rows(shape, d), found, {}
        _affordable(len(rows) * len(earlier), 10 * MOST_SETTINGS)
        for key, before in earlier.items():
            check_time()
            for other, row in rows.items():
                found.setdefault(tuple(map(and_, key, other)), (*before, row))
    for (idle, *signatures), chosen in found.items():
        if not idle:
            needs = tuple(zip(*(row[0] for row in chosen), strict=True))
            rooms = zip(*(row[1] for row in chosen), strict=True)
            yield [
                [School(signature, Constraint(room=room, needs=needs))]
                for signature, room in zip(signatures, rooms, strict=True)
            ]


def _rows(shape: Shape, resource: int) -> dict[tuple[int, ...], Row]:
    space = shape.space
    patterns: Sequence[Vector] = need_patterns(space.students)
    if shape.amounts:
        patterns = list(product(range(TRIED_NEED + 1), repeat=space.students))
    rows: dict[tuple[int, ...], Row] = {}
    for needs in patterns:
        check_time()
        levels = range(TRIED_ROOM + 1) if shape.amounts else sorted(set(subset_sums(needs)))
        _affordable(len(patterns) * len(levels) ** space.schools, 10 * MOST_SETTINGS)
        column = tuple((need,) for need in needs)
        signatures = {
            room: _signature(shape, Constraint(room=(room,), needs=column), resource)
            for room in levels
        }
        idle = sum(1 << i for i, need in enumerate(needs) if not need)
        for rooms in product(levels, repeat=space.schools):
            rows.setdefault((idle, *map(signatures.__getitem__, rooms)), (needs, rooms))
    return rows
