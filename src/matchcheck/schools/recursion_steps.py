"""The recursion of prop:fixed-priority as a verdict, with the steps that `diagnose` shows."""

from __future__ import annotations

from ..model.deadline import OutOfTimeError
from ..model.errors import LimitError, ReplayError
from ..model.market import Document
from ..properties.choice import Choices
from ..properties.verdict import Status, Verdict
from .knapsack_choice import revived, shrinks
from .large_schools import OUT_OF_TIME
from .minors import Minor, Recursion

MOST_MINORS_SHOWN = 32


def recursed(school: Choices, counting: bool) -> Verdict:
    constraint = school.market.constraints[school.school]
    steps, count, witness = [], 0, None
    part = f"prop:fixed-priority({'ii' if counting else 'i'})"
    try:
        for minor in Recursion(constraint, school.students, counting).minors():
            count += 1
            if count <= MOST_MINORS_SHOWN or minor.failing:
                steps.append(_step(school, minor))
            if minor.failing:
                witness = _minor_witness(school, minor, counting)
    except LimitError as limit:
        why = OUT_OF_TIME if isinstance(limit, OutOfTimeError) else str(limit)
        return Verdict("undecided", None, why, {"minors": count, "steps": steps})
    scope = f"minors by depth, up to the first that fails {part}" if witness else "every minor"
    status: Status = "violated" if witness else "holds"
    return Verdict(status, witness, scope, {"minors": count, "steps": steps})


def _step(school: Choices, minor: Minor) -> Document:
    names = school.market.names
    return {
        "depth": minor.depth,
        "contracted": names(minor.contracted),
        "deleted": names(i for i in school.students[: minor.depth] if i not in minor.contracted),
        "top": school.market.students[minor.top],
        "condition": "loop" if minor.loop else "fails" if minor.failing else "holds",
    }


def _minor_witness(school: Choices, minor: Minor, counting: bool) -> Document:
    pools, constraint = minor.pools(), school.market.constraints[school.school]
    if not (shrinks if counting else revived)(constraint, pools):
        raise ReplayError(f"greedy does not fail between the pools {pools}")
    rest = minor.failing or ()
    fault = "at least two more" if counting else "which does not contain it"
    return _step(school, minor) | school.witness(
        "from {available}, contracting {student} gives {contraction} "
        "and deleting her gives {deletion}, " + fault,
        minor.top,
        available=rest,
        contraction=set(school.chooser(pools.larger)) & set(rest),
        deletion=set(school.chooser(pools.smaller)) & set(rest),
    )
