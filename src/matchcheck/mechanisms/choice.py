"""The built-in choice rules. Each takes the available students from highest priority to lowest."""

from __future__ import annotations

from collections.abc import Sequence

from ..model.constraints import Constraint, Tally
from ..model.long_work import paced
from ..model.serving import Serves
from .crowding import crowd
from .declarations import RULES as RULES
from .declarations import ChoiceRule, declare_rule
from .packing import largest_extension

_BY_DEFINITION = "the rule's definition"
_CUTOFF_CONTAINING = {
    "cutoff-containing": _BY_DEFINITION,
    "weakly-non-wasteful": "containing the cutoff set",
}


def greedy(constraint: Constraint, pool: Sequence[int]) -> list[int]:
    """def:greedy. Take each student who still fits."""
    tally, chosen = Tally(constraint), []
    for student in paced(constraint, pool):
        if tally.fits(student):
            tally.add(student)
            chosen.append(student)
    return chosen


declare_rule(
    ChoiceRule(
        "greedy",
        greedy,
        summary="Take each student who still fits, in priority order",
        citation="def:greedy",
        kernel="greedy",
        circuit="greedy",
        symbol=r"\mu^g",
        theorems={
            "consistent": "lem:greedy-consistency",
            "cutoff-containing": "eq:nesting",
            "non-wasteful": "prop:greedy-characterization",
            "weakly-non-wasteful": "prop:greedy-characterization",
            "weakly-priority-respecting": "prop:greedy-characterization",
        },
    )
)


def cutoff(constraint: Constraint, pool: Sequence[int]) -> list[int]:
    """def:cutoff. Stop at the first student who does not fit."""
    tally, chosen = Tally(constraint), []
    for student in paced(constraint, pool):
        if not tally.fits(student):
            break
        tally.add(student)
        chosen.append(student)
    return chosen


declare_rule(
    ChoiceRule(
        "cutoff",
        cutoff,
        summary="Stop at the first student who does not fit",
        citation="def:cutoff",
        order_free=True,
        kernel="cutoff",
        circuit="cutoff",
        symbol=r"\mu^c",
        theorems={
            "substitutable": "lem:cutoff-rejection",
            "cutoff-containing": _BY_DEFINITION,
            "weakly-non-wasteful": "prop:cutoff-characterization",
            "priority-respecting": "prop:cutoff-characterization",
            "weakly-priority-respecting": "prop:cutoff-characterization",
        },
    )
)


def weak_claim(constraint: Constraint, pool: Sequence[int]) -> list[int]:
    """eq:weak-claim-choice. Take each student who fits beside every feasible set above her."""
    above, chosen = crowd(constraint), []
    for student in pool:
        if not above.excludes(student):
            chosen.append(student)
        above.add(student)
    return chosen


declare_rule(
    ChoiceRule(
        "weak-claim",
        weak_claim,
        summary="Take whoever fits beside every feasible set above her",
        citation="eq:weak-claim-choice",
        circuit="weak-claim",
        symbol=r"\mu^w",
        theorems=_CUTOFF_CONTAINING | {"substitutable": _BY_DEFINITION},
    )
)


def max_cardinality(constraint: Constraint, pool: Sequence[int]) -> list[int]:
    """cor:maximum-enrollment. The cutoff set, extended by as many students as possible."""
    base = cutoff(constraint, pool)
    return base + largest_extension(constraint, base, pool[len(base) :])


declare_rule(
    ChoiceRule(
        "max-cardinality",
        max_cardinality,
        summary="Extend the cutoff set by as many students as possible",
        citation="cor:maximum-enrollment",
        circuit="max-cardinality",
        symbol=r"\mu^m",
        theorems=_CUTOFF_CONTAINING | {"non-wasteful": _BY_DEFINITION},
    )
)


def knapsack(constraint: Constraint, pool: Sequence[int]) -> list[int]:
    """KDA's rule. Take each student who is weakly accommodated alongside all above her."""
    above, chosen = Tally(constraint), []
    for student in paced(constraint, pool):
        if above.weakly_accommodates(student):
            chosen.append(student)
        above.add(student)
    return chosen


declare_rule(
    ChoiceRule(
        "kda",
        knapsack,
        summary="Take whoever is weakly accommodated alongside all above her",
        citation="Delacrétaz, Kominers and Teytelboym 2023",
        serves=Serves.RESOURCES,
        order_free=True,
        kernel="kda",
        circuit="kda",
        theorems=_CUTOFF_CONTAINING | {"substitutable": _BY_DEFINITION},
    )
)


def blockers(pool: Sequence[int], chosen: Sequence[int]) -> list[int]:
    """The students passed over for someone of lower priority (tab:blocker-incidence)."""
    taken = set(chosen)
    last = max((k for k, student in enumerate(pool) if student in taken), default=0)
    return [student for student in pool[:last] if student not in taken]
