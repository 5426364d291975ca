"""Closes in on a ceiling from both sides: better matchings, lower bounds, and then CP-SAT."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from contextlib import suppress
from decimal import Decimal

from ..model.deadline import Deadline, OutOfTimeError, clock, current, limited
from ..model.long_work import Interrupted, Progress
from ..model.market import Assignment
from .objectives import Objective
from .problem import Known, Maximum, Problem

SOLVERS = ("branch-and-cut", "cpsat")

# CP-SAT settles most problems of this many pairs before the other methods have loaded. Those know
# little of listed sets and predicates, so there it gets larger problems too.
_FEW_PAIRS = 300
_FIRST_WORK = 0.05


def maximize(
    problem: Problem,
    goal: Objective,
    starts: Sequence[Assignment],
    seconds: float | None = None,
    report: Callable[[Known], None] = lambda known: None,
    *,
    aim: int | None = None,
    solver: str = "branch-and-cut",
) -> Maximum:
    """`starts` belong to the problem, so even a timeout leaves a matching to report.

    With `aim`, it stops once it knows whether any matching reaches that.
    Ctrl-C raises Interrupted, whose result is the Maximum so far.
    """
    with limited(seconds) as deadline:
        known = Known(problem, goal, starts, aim)
        try:
            report(known)
            with suppress(OutOfTimeError):
                if solver != "cpsat":
                    _by_every_method(known, deadline, report)
                elif not known.settled:
                    known.solve(deadline, math.inf, alone=True)
        except KeyboardInterrupt:
            raise Interrupted(known.maximum()) from None
    return known.maximum()


def _by_every_method(known: Known, deadline: Deadline, report: Callable[[Known], None]) -> None:
    market, floor = known.problem.market, known.problem.floor
    pairs = sum(map(market.position, range(len(floor)), floor))
    share = 1 if market.linear else 4
    if not known.settled and pairs <= _FEW_PAIRS * share:
        known.solve(deadline, _FIRST_WORK * share)
    if not known.settled and deadline.left:
        from .rounds import Rounds

        Rounds(known, deadline, lambda: report(known)).run()


def reporter(progress: Progress | None) -> Callable[[Known], None]:
    """Progress is the share of the call's time that is spent, with the value and bound as label."""
    began, seconds = clock(), current().left

    def report(known: Known) -> None:
        if progress is not None:
            spent = min((clock() - began) / seconds, 1) if seconds else 1
            value, bound = (
                Decimal(x.numerator) / x.denominator for x in (known.total, known.bound)
            )
            progress(
                int(1000 * spent), 1000, f"{known.goal.name}: {value:.6g}, at most {bound:.6g}"
            )

    return report
