"""General upper bounds: which groups of students a school can take."""

from __future__ import annotations

from collections.abc import Callable, Collection, Hashable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import combinations
from operator import add, le, sub

Group = frozenset[int]
Vector = tuple[int, ...]


@dataclass(frozen=True)
class Quota:
    """At most `most` of `members`."""

    members: Group
    most: int


@dataclass(frozen=True)
class Constraint:
    """A school's feasible sets: those that meet every part that is present.

    Room, capacity and quotas are rows of one knapsack, `use(i)` against `limits`.
    """

    capacity: int | None = None
    room: Vector | None = None
    needs: Sequence[Vector] = field(default=(), repr=False, hash=False)
    quotas: tuple[Quota, ...] = ()
    sets: tuple[Group, ...] | None = None
    predicate: Callable[[Group], bool] | None = None

    @property
    def linear(self) -> bool:
        """Whether the knapsack rows are the whole constraint."""
        return self.sets is None and self.predicate is None

    @cached_property
    def limits(self) -> Vector:
        seats = () if self.capacity is None else (self.capacity,)
        return (*(self.room or ()), *seats, *(quota.most for quota in self.quotas))

    def use(self, student: int) -> Vector:
        """What a student takes of each knapsack row."""
        use = () if self.room is None else self.needs[student]
        if self.capacity is not None:
            use = (*use, 1)
        if self.quotas:
            use = (*use, *(int(student in quota.members) for quota in self.quotas))
        return use

    def kind(self, student: int) -> Hashable:
        """Equal for two students only if the constraint cannot tell them apart."""
        return self.use(student) if self.linear else student

    def feasible(self, group: Collection[int]) -> bool:
        if self.limits and group:
            load = map(sum, zip(*map(self.use, group), strict=True))
            if not all(map(le, load, self.limits)):
                return False
        return self.linear or self.allows(frozenset(group))

    def allows(self, group: Group) -> bool:
        """The parts that are not knapsack rows."""
        if self.sets is not None and group and not any(group <= other for other in self.sets):
            return False
        return self.predicate is None or self.predicate(group)

    def feasible_subsets(self, students: Sequence[int]) -> Iterator[tuple[int, ...]]:
        """Every feasible subset, smallest first. Infeasible sets are never extended."""
        level: list[tuple[tuple[int, ...], int]] = [((), 0)]
        yield ()
        while level:
            smaller, level = level, []
            for group, start in smaller:
                for place in range(start, len(students)):
                    larger = (*group, students[place])
                    if self.feasible(larger):
                        level.append((larger, place + 1))
                        yield larger

    def maximal_sets(self, students: Sequence[int]) -> list[tuple[int, ...]]:
        """The feasible subsets to which nobody can be added."""
        return [
            group
            for group in self.feasible_subsets(students)
            if not any(i not in group and self.feasible((*group, i)) for i in students)
        ]


class Tally:
    """A group at one school that changes a student at a time, and the room it leaves."""

    __slots__ = ("constraint", "members", "room")

    def __init__(self, constraint: Constraint, members: Iterable[int] = ()) -> None:
        self.constraint = constraint
        self.members: set[int] = set()
        self.room = constraint.limits
        for student in members:
            self.add(student)

    def fits(self, student: int) -> bool:
        """Whether the group stays feasible with this student added."""
        constraint = self.constraint
        if not all(map(le, constraint.use(student), self.room)):
            return False
        return constraint.linear or constraint.allows(frozenset((*self.members, student)))

    def fits_instead(self, student: int, leaving: int) -> bool:
        self.remove(leaving)
        fits = self.fits(student)
        self.add(leaving)
        return fits

    def weakly_accommodates(self, student: int) -> bool:
        """eq:weak-accommodation: only the resources that the student uses count."""
        use = self.constraint.use(student)
        return all(need == 0 or need <= left for need, left in zip(use, self.room, strict=True))

    def add(self, student: int) -> None:
        self.members.add(student)
        self.room = tuple(map(sub, self.room, self.constraint.use(student)))

    def remove(self, student: int) -> None:
        self.members.remove(student)
        self.room = tuple(map(add, self.room, self.constraint.use(student)))


def subsets(students: Sequence[int]) -> Iterator[tuple[int, ...]]:
    """Every subset, smallest first, each in the order given."""
    for size in range(len(students) + 1):
        yield from combinations(students, size)
