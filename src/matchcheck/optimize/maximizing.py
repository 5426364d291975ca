"""Closes in on a ceiling from both sides: better matchings, lower bounds, and then CP-SAT."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from decimal import Decimal

from ..model.deadline import Deadline, clock
from ..model.long_work import Interrupted, Progress
from ..model.market import Assignment
from .objectives import Objective
from .problem import Known, Maximum, Problem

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
) -> Maximum:
    """`starts` belong to the problem, so even a timeout leaves a matching to report.

    With `aim`, it stops once it knows whether any matching reaches that.
    Ctrl-C raises Interrupted, whose result is the Maximum so far.
    """
    deadline, known = Deadline.after(seconds), Known(problem, goal, starts, aim)
    try:
        report(known)
        pairs = sum(map(problem.market.position, range(len(problem.floor)), problem.floor))
        share = 1 if problem.market.linear else 4
        if not known.settled and pairs <= _FEW_PAIRS * share:
            known.solve(deadline, _FIRST_WORK * share)
        if not known.settled:
            from .rounds import Rounds

            Rounds(known, deadline, lambda: report(known)).run()
    except KeyboardInterrupt:
        raise Interrupted(known.maximum()) from None
    return known.maximum()


def reporter(
    progress: Progress | None, name: str, seconds: float | None, part: int = 0, parts: int = 1
) -> Callable[[Known], None]:
    """Progress is the share of the time limit that is spent, with the value and bound as label."""
    began = clock()

    def report(known: Known) -> None:
        if progress is not None:
            spent = min((clock() - began) / seconds, 1) if seconds else 0
            value, bound = (
                Decimal(x.numerator) / x.denominator for x in (known.total, known.bound)
            )
            label = f"{name}: {value:.6g}, at most {bound:.6g}"
            progress(int(1000 * (part + spent)), 1000 * parts, label)

    return report
