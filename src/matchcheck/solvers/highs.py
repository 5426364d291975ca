"""HiGHS, through SciPy, as a second opinion. It computes in floating point, so it proves nothing.

SciPy cannot stop it, and on large programs it overruns its limit. So all but quick solves run in
a process of their own.
"""

from __future__ import annotations

import math
import pickle
import subprocess
import sys
from dataclasses import dataclass
from typing import Any

from ..model.deadline import check_time, current
from . import highs_worker
from .program import Program, Row, Terms
from .waiting import interruptibly

_MOST_IN_PROCESS = 3_000
_SECONDS_IN_PROCESS = 1.0
# Of the time left. The rest is for HiGHS to notice its limit and answer before it is killed.
_SHARE_TO_SOLVE = 0.9


@dataclass(frozen=True)
class Opinion:
    """`chosen` fits the rows to within a tolerance. `bound` is in units of the largest term.

    With a `failure`, HiGHS has said nothing about the program.
    """

    finished: bool = False
    chosen: frozenset[int] | None = None
    bound: float = math.inf
    failure: str = ""


def maximize(program: Program, objective: Terms) -> Opinion:
    """Raises OutOfTimeError if the call's time is up before HiGHS can start."""
    if not program.size:
        return Opinion(True, frozenset(), 0.0)
    largest = max(map(abs, objective.values()), default=0) or 1
    cost = [-objective.get(variable, 0) / largest for variable in range(program.size)]
    matrix, opinion, deadline = _matrix(program), Opinion(), current()
    if program.size <= _MOST_IN_PROCESS:
        seconds = min(deadline.left, _SECONDS_IN_PROCESS)
        opinion = Opinion(*highs_worker.solved(cost, matrix, seconds))
    if opinion.finished or not deadline.left:
        return opinion
    return _in_a_process(pickle.dumps((cost, matrix, deadline.left * _SHARE_TO_SOLVE))) or opinion


def _in_a_process(arguments: bytes) -> Opinion | None:
    """None if it was killed at the deadline."""
    command, pipe = [sys.executable, "-P", highs_worker.__file__], subprocess.PIPE
    try:
        with subprocess.Popen(command, stdin=pipe, stdout=pipe, stderr=subprocess.DEVNULL) as child:
            answer, _ = interruptibly(lambda: child.communicate(arguments), child.kill)
    except OSError as error:
        return Opinion(failure=f"its process did not start ({error.strerror})")
    if child.returncode == 0:
        return Opinion(*pickle.loads(answer))
    ended = f"its process ended with status {child.returncode}"
    return Opinion(failure=ended) if current().left else None


def no_good(row: Row, chosen: frozenset[int]) -> Row:
    """Forbids what made these variables break the row, in numbers that no tolerance blurs."""
    terms, _ = row
    taken = {v: 1 for v, c in terms.items() if c > 0 and v in chosen}
    return taken | {v: -1 for v, c in terms.items() if c < 0 and v not in chosen}, len(taken) - 1


def _matrix(program: Program) -> tuple[list[Any], ...]:
    starts, columns, entries, lower, upper = [0], [], [], [], []
    picks = [(dict.fromkeys(pick, 1), 1, optional) for pick, optional in program.picks]
    for terms, limit, optional in [*picks, *((*row, True) for row in program.rows)]:
        check_time()
        # Short rows stay whole, which HiGHS makes use of.
        scale = 1 << max(max(map(abs, [limit, *terms.values()])).bit_length() - 20, 0)
        columns += list(terms)
        entries += [c / scale for c in terms.values()]
        starts.append(len(columns))
        lower.append(-math.inf if optional else 1.0)
        upper.append(limit / scale)
    return starts, columns, entries, lower, upper
