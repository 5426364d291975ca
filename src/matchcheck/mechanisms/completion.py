"""Completion by improvement steps (prop:completion, with the rule of sec:completion-incentives)."""

from __future__ import annotations

from heapq import heappop, heappush

from ..model.constraints import Tally
from ..model.deadline import check_time
from ..model.long_work import paced
from ..model.market import UNMATCHED, Assignment, Market
from ..model.matchings import rosters

Move = tuple[int, int, int]
"""Student, the place she leaves, the school she enters."""


def complete(market: Market, start: Assignment) -> tuple[Assignment, list[Move]]:
    """Again and again, the lowest-indexed student who can improve moves to her best such school."""
    places, moves = list(start), []
    tallies = list(map(Tally, market.constraints, rosters(market, start)))
    # A school that turned a student away can take her only after someone leaves it.
    waiting: list[set[int]] = [set() for _ in market.schools]
    heap = list(range(len(places)))
    queued = [True] * len(places)
    while heap:
        check_time()
        student = heappop(heap)
        queued[student] = False
        left = places[student]
        for school in market.better_schools(student, left):
            if not tallies[school].fits(student):
                waiting[school].add(student)
                continue
            tallies[school].add(student)
            places[student] = school
            moves.append((student, left, school))
            if left != UNMATCHED:
                tallies[left].remove(student)
                hopeful = list(
                    filter(tallies[left].fits, paced(market.constraints[left], waiting[left]))
                )
                waiting[left].difference_update(hopeful)
                for other in hopeful:
                    if not queued[other]:
                        queued[other] = True
                        heappush(heap, other)
            break
    return tuple(places), moves
