"""Threshold Knapsack Deferred Acceptance, of Delacrétaz, Kominers and Teytelboym."""

from __future__ import annotations

from bisect import insort
from collections.abc import Sequence, Set
from itertools import accumulate, compress, count
from math import inf

from ...model.constraints import Constraint, Tally
from ...model.deadline import watched
from ...model.market import UNMATCHED, Assignment, Market
from ...model.serving import Serves
from ..procedure import Procedure, declare


def tkda(market: Market) -> Assignment:
    """In each round all propose at once, and those ranked past their threshold are rejected."""
    proposed = [0] * len(market.students)
    proposers: list[set[int]] = [set() for _ in market.schools]
    moving = list(range(len(market.students)))
    while moving:
        # Losing proposers only raises thresholds, so only schools with newcomers can reject.
        reached = set()
        for i in moving:
            if proposed[i] < len(market.preferences[i]):
                school = market.preferences[i][proposed[i]]
                proposed[i] += 1
                proposers[school].add(i)
                reached.add(school)
        moving = []
        for school in reached:
            rejected = _rejected(
                market.constraints[school], market.priorities[school], proposers[school]
            )
            proposers[school].difference_update(rejected)
            moving.extend(rejected)
    places = {i: school for school, group in enumerate(proposers) for i in group}
    return tuple(places.get(i, UNMATCHED) for i in range(len(market.students)))


def _rejected(constraint: Constraint, priority: Sequence[int], proposers: Set[int]) -> list[int]:
    everyone, proposing = Tally(constraint), Tally(constraint)
    # For each resource, the needs of the others above, smallest first.
    others: list[list[int]] = [[] for _ in constraint.limits]
    least, rejected = inf, []
    for student in watched(priority, 32):
        if len(proposing.members) == len(proposers):
            break
        finite = not everyone.weakly_accommodates(student)
        if finite and least > 0:
            least = min(least, _temporary_threshold(student, proposing, others))
        everyone.add(student)
        if student in proposers:
            proposing.add(student)
            if finite and len(proposing.members) > least:
                rejected.append(student)
        else:
            for sizes, need in zip(others, constraint.use(student), strict=True):
                if need:
                    insort(sizes, need)
    return rejected


def _temporary_threshold(student: int, proposing: Tally, others: Sequence[list[int]]) -> float:
    """The size of the smallest set above her, proposers included, that leaves her no room."""
    if not proposing.weakly_accommodates(student):
        return 0
    rows = zip(proposing.constraint.use(student), proposing.room, others, strict=True)
    extra = min(_fewest_exceeding(sizes, left - need) for need, left, sizes in rows if need)
    return len(proposing.members) + extra


def _fewest_exceeding(sizes: list[int], slack: int) -> float:
    exceeding = map(slack.__lt__, accumulate(reversed(sizes)))
    return next(compress(count(1), exceeding), inf)


declare(
    Procedure(
        "tkda",
        direct=tkda,
        summary="KDA with thresholds, which make it strategy-proof",
        citation="Delacrétaz, Kominers and Teytelboym 2023",
        serves=Serves.RESOURCES,
        order_free=True,
        kernel="tkda",
        theorems={"strategy-proof": "Delacrétaz, Kominers and Teytelboym 2023"},
        circuit="thresholds",
        passes_over="tkda also keeps room for students ahead of her who never applied.",
    )
)
