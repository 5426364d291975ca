"""The deletion-contraction recursion of prop:fixed-priority, for greedy under any constraint."""

from __future__ import annotations

from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass
from operator import sub

from ..model.constraints import Constraint, Vector
from ..model.deadline import check_time
from ..model.errors import LimitError
from .knapsack_choice import Nested

MOST_STATES = 200_000
_WORDS_A_STATE = 40  # a larger state counts for more, so that memory stays bounded

_Seated = tuple[tuple[int, ...], Vector]
"""The students whom one run of greedy has taken, and the room they leave."""


@dataclass(frozen=True)
class Minor:
    """What is left when the first `depth` students are each contracted or deleted.

    `failing` is a set I' on which the minor's own condition fails, at its top student.
    """

    depth: int
    contracted: tuple[int, ...]
    top: int
    loop: bool
    failing: tuple[int, ...] | None

    def pools(self) -> Nested:
        """The failure as two pools of the whole school."""
        assert self.failing is not None
        above = self.contracted
        return Nested((*above, *self.failing), (*above, self.top, *self.failing))


class Recursion:
    """Part (i), substitutability, or with `counting` part (ii), size monotonicity."""

    def __init__(
        self,
        constraint: Constraint,
        priority: Sequence[int],
        counting: bool,
    ) -> None:
        self.constraint, self.priority, self.counting = constraint, priority, counting
        self._cleared: set[Hashable] = set()
        self._states = 0.0

    def minors(self) -> Iterator[Minor]:
        """Level by level, up to the first that fails. Minors with equal room count once."""
        level: list[_Seated] = [((), self.constraint.limits)]
        for depth, top in enumerate(self.priority):
            below = {self._key(seated): seated for seated in level}
            for deleted in level:
                check_time()
                contracted = self._taking(deleted, top)
                failing = contracted and self._failing_set(depth + 1, deleted, contracted)
                yield Minor(depth, deleted[0], top, contracted is None, failing)
                if failing:
                    return
                if contracted:
                    below.setdefault(self._key(contracted), contracted)
            level = list(below.values())

    def failure(self) -> Nested | None:
        return next((minor.pools() for minor in self.minors() if minor.failing), None)

    def _key(self, seated: _Seated) -> Hashable:
        return seated[1] if self.constraint.linear else seated[0]

    def _taking(self, seated: _Seated, student: int) -> _Seated | None:
        group, constraint = (*seated[0], student), self.constraint
        room = tuple(map(sub, seated[1], constraint.use(student)))
        fits = min(room, default=0) >= 0 and (
            constraint.linear or constraint.allows(frozenset(group))
        )
        return (group, room) if fits else None

    def _failing_set(
        self, start: int, deleted: _Seated, contracted: _Seated
    ) -> tuple[int, ...] | None:
        """Run the deletion's and the contraction's greedy on every I' of the later students."""
        stack: list[tuple[int, _Seated, _Seated, tuple[int, ...]]]
        stack = [(start, deleted, contracted, ())]
        while stack:
            k, one, other, pool = stack.pop()
            lead = len(other[0]) - len(one[0]) if self.counting else 0
            if lead < 0:
                return pool
            key = k, self._key(one), self._key(other), lead
            if k == len(self.priority) or key in self._cleared:
                continue
            self._cleared.add(key)
            words = len(one[1] if self.constraint.linear else one[0])
            self._states += max(1, 2 * words / _WORDS_A_STATE)
            check_time()
            if self._states > MOST_STATES:
                raise LimitError(f"the recursion would visit over {MOST_STATES:,} states")
            student = self.priority[k]
            first, second = self._taking(one, student), self._taking(other, student)
            if second and not first and not self.counting:
                return (*pool, student)
            stack.append((k + 1, one, other, pool))
            if first or second:
                stack.append((k + 1, first or one, second or other, (*pool, student)))
        return None
