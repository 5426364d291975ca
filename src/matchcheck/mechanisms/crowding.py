"""Can some feasible set of earlier students leave no room for the next one?

Weak-claim choice and weak claim compatibility both ask this along a priority order.
"""

from __future__ import annotations

from functools import lru_cache
from math import prod

from ..model.constraints import Constraint, Tally, Vector
from ..model.deadline import check_time
from ..model.errors import LimitError
from ..solvers.cpsat import maximize
from ..solvers.program import Program

_MOST_CELLS = 1 << 21
_MOST_ENUMERATED = 10
MOST_SUBSETS = 500_000
TOO_MANY_SUBSETS = (
    f"a predicate has over {MOST_SUBSETS:,} feasible sets to try; state it as resources or quotas"
)


def crowd(constraint: Constraint) -> Crowd:
    """The fastest exact method for this constraint."""
    if constraint.linear and prod(limit + 1 for limit in constraint.limits) <= _MOST_CELLS:
        return _GridCrowd(constraint)
    return Crowd(constraint)


class Crowd:
    """The students passed so far. Searches their subsets, with CP-SAT once they are many."""

    def __init__(self, constraint: Constraint) -> None:
        self.constraint = constraint
        self.students: list[int] = []
        self._everyone = Tally(constraint)
        self._greedy = Tally(constraint)

    def add(self, student: int) -> None:
        check_time()
        self.students.append(student)
        self._everyone.add(student)
        if self._greedy.fits(student):
            self._greedy.add(student)

    def excludes(self, student: int) -> bool:
        return self.excluding_set(student) is not None

    def excluding_set(self, student: int) -> list[int] | None:
        """A feasible subset that becomes infeasible with the student, if there is one."""
        constraint = self.constraint
        everyone = self._everyone
        if everyone.weakly_accommodates(student) if constraint.linear else everyone.fits(student):
            return None
        if not self._greedy.fits(student):
            return [i for i in self.students if i in self._greedy.members]
        if constraint.predicate is None and len(self.students) > _MOST_ENUMERATED:
            return self._solved(student)
        for count, group in enumerate(constraint.feasible_subsets(self.students)):
            check_time()
            if not constraint.feasible((*group, student)):
                return list(group)
            if count > MOST_SUBSETS:
                raise LimitError(TOO_MANY_SUBSETS)
        return None

    def _solved(self, student: int) -> list[int] | None:
        constraint = self.constraint
        rows = zip(constraint.use(student), constraint.limits, strict=True)
        # Either one knapsack row overflows, or no listed set holds the group and the student.
        for row in [*(r for r in enumerate(rows) if r[1][0]), None]:
            program = Program()
            members = {i: program.variable() for i in self.students}
            program.keep_feasible(constraint, members)
            if row is not None:
                d, (need, limit) = row
                load = {v: constraint.use(i)[d] for i, v in members.items()}
                program.at_least(load, limit - need + 1)
            elif constraint.sets is None:
                break
            else:
                for group in (group for group in constraint.sets if student in group):
                    program.at_least({v: 1 for i, v in members.items() if i not in group}, 1)
            solution = maximize(program, {})
            if solution.status == "optimal":
                return [i for i, v in members.items() if v in solution.chosen]
        return None


class _GridCrowd(Crowd):
    """Subset sums: one bit for each load vector that some feasible subset has."""

    def __init__(self, constraint: Constraint) -> None:
        super().__init__(constraint)
        self._loads = 1
        # Only the students who add a new load, each with the loads before her.
        self._layers: list[tuple[int, int]] = []

    def add(self, student: int) -> None:
        check_time()
        fitting, shift = _step(self.constraint.limits, self.constraint.use(student))
        loads = self._loads | (self._loads & fitting) << shift
        if loads != self._loads:
            self._layers.append((student, self._loads))
            self._loads = loads

    def excludes(self, student: int) -> bool:
        fitting, _ = _step(self.constraint.limits, self.constraint.use(student))
        return self._loads & fitting != self._loads

    def excluding_set(self, student: int) -> list[int] | None:
        limits, use = self.constraint.limits, self.constraint.use
        crowded = self._loads & ~_step(limits, use(student))[0]
        if not crowded:
            return None
        cell = (crowded & -crowded).bit_length() - 1
        group = []
        for other, before in reversed(self._layers):
            if not before >> cell & 1:
                group.append(other)
                cell -= _step(limits, use(other))[1]
        return group[::-1]


@lru_cache(maxsize=1024)
def _step(limits: Vector, use: Vector) -> tuple[int, int]:
    """The cells that still have room for `use`, and how far adding it moves a cell."""
    fitting, shift, stride = 1, 0, 1
    for limit, need in zip(limits, use, strict=True):
        if need > limit:
            return 0, 0
        copies, have = limit - need + 1, 1
        while have < copies:
            fitting |= fitting << have * stride
            have *= 2
        fitting &= (1 << copies * stride) - 1
        shift += need * stride
        stride *= limit + 1
    return fitting, shift
