"""What computations that may take long share: pacing, progress, and an answer after Ctrl-C."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from typing import Any

from .constraints import Constraint
from .deadline import check_time, watched

Progress = Callable[[int, int, str], object]
"""Called with the work done, its total and a label for the current part."""


class Interrupted(KeyboardInterrupt):
    """Ctrl-C. It still stops a script, and `result` holds what was known by then."""

    def __init__(self, result: Any) -> None:
        super().__init__("interrupted; `result` holds what is known so far")
        self.result = result


def paced(constraint: Constraint, students: Iterable[int]) -> Iterable[int]:
    """For a scan at one school. It looks at the time first, and before each student if the scan
    asks a user's predicate, which may be slow."""
    check_time()
    return students if constraint.predicate is None else watched(students, 1)
