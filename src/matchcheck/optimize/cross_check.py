"""A ceiling solved again by HiGHS, from the whole model and with no hint of the first answer."""

from __future__ import annotations

import math
from contextlib import suppress
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Literal

from ..model.deadline import OutOfTimeError, limited
from ..model.market import Assignment
from ..solvers import highs
from ..solvers.program import Solution
from .objectives import Objective
from .problem import Known, Maximum, Problem, terms_of

# Of the largest worth. HiGHS stops within a millionth, and rounds on the way.
_TOLERANCE = Fraction(1, 100_000)


@dataclass(frozen=True)
class CrossCheck:
    """`value` is the total of HiGHS's matching, if it found one that passes the native check."""

    verdict: Literal["agrees", "disagrees", "undecided"]
    value: float | None
    reason: str


def cross_checked(
    problem: Problem, goal: Objective, ours: Maximum, seconds: float
) -> tuple[Maximum, CrossCheck]:
    """A matching that passes the native check outranks any solver's bound."""
    total = goal.total(ours.assignment)
    with limited(seconds):
        places, excess, failure = _second_opinion(problem, goal, total)
    value = None if places is None else goal.value(places)
    if places is not None and goal.total(places) > total:
        if ours.optimal or goal.value(places) > ours.bound:
            bound = Known(problem, goal, [places]).maximum().bound
            reason = (
                f"its matching reaches {value}, above the bound of {ours.bound}, which is "
                "withdrawn; please report this with your input"
            )
            withdrawn = Maximum(places, goal.value(places), bound)
            return withdrawn, CrossCheck("disagrees", value, reason)
        better = replace(ours, assignment=places, value=goal.value(places))
        return better, CrossCheck("undecided", value, "it found the better matching, shown here")
    if excess < -_TOLERANCE:
        reason = "its bound is below a matching that passes the exact check, so HiGHS is wrong"
        return ours, CrossCheck("disagrees", value, reason)
    if excess <= _TOLERANCE:
        return ours, CrossCheck("agrees", value, "it too finds that no matching does better")
    reason = (
        f"it failed: {failure}" if failure else "it neither beat nor confirmed the value in time"
    )
    return ours, CrossCheck("undecided", value, reason)


def _second_opinion(
    problem: Problem, goal: Objective, total: Fraction
) -> tuple[Assignment | None, float, str]:
    """HiGHS's matching, its bound's excess over `total` in largest worths, and any failure."""
    excess = math.inf
    with suppress(OutOfTimeError):
        model = problem.model()
        program, (terms, scale) = model.program, terms_of(goal, model)
        reached = float(total * scale / (max(map(abs, terms.values()), default=0) or 1))
        while True:
            opinion = highs.maximize(program, terms)
            excess = min(excess, opinion.bound - reached)
            if opinion.chosen is None:
                return None, excess, opinion.failure
            cuts = [highs.no_good(row, opinion.chosen) for row in program.broken(opinion.chosen)]
            cuts += program.cuts(opinion.chosen)
            if not cuts:
                return model.assignment(Solution("feasible", opinion.chosen)), excess, ""
            if excess <= _TOLERANCE:
                break
            program.rows += cuts
    return None, excess, ""
