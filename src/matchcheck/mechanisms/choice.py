"""The built-in choice rules. Each takes the available students from highest priority to lowest."""

from __future__ import annotations

from collections.abc import Callable, Sequence

from ..model.constraints import Constraint, Tally
from .crowding import crowd
from .packing import largest_extension

Rule = Callable[[Constraint, Sequence[int]], list[int]]


def greedy(constraint: Constraint, pool: Sequence[int]) -> list[int]:
    """def:greedy. Take each student who still fits."""
    tally, chosen = Tally(constraint), []
    for student in pool:
        if tally.fits(student):
            tally.add(student)
            chosen.append(student)
    return chosen


def cutoff(constraint: Constraint, pool: Sequence[int]) -> list[int]:
    """def:cutoff. Stop at the first student who does not fit."""
    tally, chosen = Tally(constraint), []
    for student in pool:
        if not tally.fits(student):
            break
        tally.add(student)
        chosen.append(student)
    return chosen


def weak_claim(constraint: Constraint, pool: Sequence[int]) -> list[int]:
    """eq:weak-claim-choice. Take each student who fits beside every feasible set above her."""
    above, chosen = crowd(constraint), []
    for student in pool:
        if not above.excludes(student):
            chosen.append(student)
        above.add(student)
    return chosen


def max_cardinality(constraint: Constraint, pool: Sequence[int]) -> list[int]:
    """cor:maximum-enrollment. The cutoff set, extended by as many students as possible."""
    base = cutoff(constraint, pool)
    return base + largest_extension(constraint, base, pool[len(base) :])


def knapsack(constraint: Constraint, pool: Sequence[int]) -> list[int]:
    """KDA's rule. Take each student who is weakly accommodated alongside all above her."""
    above, chosen = Tally(constraint), []
    for student in pool:
        if above.weakly_accommodates(student):
            chosen.append(student)
        above.add(student)
    return chosen


RULES: dict[str, Rule] = {
    "greedy": greedy,
    "cutoff": cutoff,
    "weak-claim": weak_claim,
    "max-cardinality": max_cardinality,
}


def blockers(pool: Sequence[int], chosen: Sequence[int]) -> list[int]:
    """The students passed over for someone of lower priority (tab:blocker-incidence)."""
    taken = set(chosen)
    last = max((k for k, student in enumerate(pool) if student in taken), default=0)
    return [student for student in pool[:last] if student not in taken]
