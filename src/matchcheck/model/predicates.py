"""A user's own feasibility test."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from .constraints import Group, subsets
from .errors import braced

MOST_STUDENTS_CHECKED = 14


@dataclass(frozen=True)
class Predicate:
    """Calls the user's function with a frozenset of student names."""

    function: Callable[[frozenset[str]], object]
    students: tuple[str, ...]

    def __call__(self, group: Group) -> bool:
        return bool(self.function(frozenset(self.students[i] for i in group)))

    def closure_fault(self, listed: Sequence[int]) -> str | None:
        """Why this is no general upper bound. Past the size limit only the empty set is tried."""
        if len(listed) <= MOST_STUDENTS_CHECKED:
            feasible: set[Group] = set()
            for members in subsets(sorted(listed)):
                group = frozenset(members)
                if not self(group):
                    continue
                feasible.add(group)
                for student in members:
                    if group - {student} not in feasible:
                        return (
                            f"the predicate is not downward closed: it accepts {self._show(group)} "
                            f"but not its subset {self._show(group - {student})}; "
                            "every subset of a feasible group must be feasible"
                        )
        if not self(frozenset()):
            return "the predicate rejects the empty set {}; an empty school must be feasible"
        return None

    def _show(self, group: Group) -> str:
        return braced([self.students[i] for i in sorted(group)])
