"""COP-and-Choose under the cutoff rule and KDA's, in plain Python and in time near its proposals.

Both keep a top segment of the pool, which only ever shrinks: one for the whole constraint, or one
for each resource. cop.CumulativeOffers is their definition and their judge.
"""

from __future__ import annotations

import math
from collections.abc import Hashable, Iterable, Sequence
from heapq import heappop, heappush

from ..model.constraints import Constraint, Tally
from ..model.market import UNMATCHED, Assignment, Market
from ..model.matchings import rosters
from .process import Process


class CutoffPool:
    """Students go by their ranks. `chosen` is a heap, so it holds them negated."""

    def __init__(self, constraint: Constraint, priority: Sequence[int]) -> None:
        self._tally, self._priority = Tally(constraint), priority
        self._chosen: list[int] = []
        self._cutoff = math.inf

    def add(self, rank: int) -> list[int]:
        """Returns who is rejected for it."""
        if rank > self._cutoff:
            return [rank]
        tally, student = self._tally, self._priority[rank]
        rejected: list[int] = []
        while not tally.fits(student):
            if not self._chosen or -self._chosen[0] < rank:
                self._cutoff = rank
                return [*rejected, rank]
            self._cutoff = last = -heappop(self._chosen)
            tally.remove(self._priority[last])
            rejected.append(last)
        tally.add(student)
        heappush(self._chosen, -rank)
        return rejected


class KnapsackPool:
    """A student whom one resource rejects still counts against those below her in the others."""

    def __init__(self, constraint: Constraint, priority: Sequence[int]) -> None:
        self._constraint, self._priority = constraint, priority
        self._room = list(constraint.limits)
        self._within: list[list[tuple[int, int]]] = [[] for _ in self._room]
        self._cutoffs = [math.inf] * len(self._room)

    def add(self, rank: int) -> list[int]:
        """Returns whom a resource rejects for it. Another may have done so before."""
        room, rejected = self._room, []
        for row, need in enumerate(self._constraint.use(self._priority[rank])):
            if need and rank > self._cutoffs[row]:
                rejected.append(rank)
            elif need:
                heappush(self._within[row], (-rank, need))
                room[row] -= need
                while room[row] < 0:
                    last, freed = heappop(self._within[row])
                    room[row] += freed
                    self._cutoffs[row] = -last
                    rejected.append(-last)
        return rejected


class CutoffOffers(Process):
    """No rejection is taken back, so a student holds at most her latest school's offer."""

    def __init__(self, market: Market, pool: type[CutoffPool | KnapsackPool]) -> None:
        super().__init__(market)
        schools = zip(market.constraints, market.priorities, strict=True)
        self._schools = [pool(*school) for school in schools]
        self._places = [UNMATCHED] * len(market.students)
        self.proposed = [0] * len(market.students)

    def is_active(self, student: int) -> bool:
        untried = self.proposed[student] < len(self.market.preferences[student])
        return untried and self._places[student] == UNMATCHED

    def move(self, student: int) -> Iterable[int]:
        market, places = self.market, self._places
        places[student] = school = market.preferences[student][self.proposed[student]]
        self.proposed[student] += 1
        self.history.append((student, school))
        changed = [student]
        for rank in self._schools[school].add(market.ranks[school][student]):
            if places[other := market.priorities[school][rank]] == school:
                places[other] = UNMATCHED
                changed.append(other)
        return changed

    def offers(self) -> list[set[int]]:
        return list(map(set, rosters(self.market, self.assignment())))

    def assignment(self) -> Assignment:
        return tuple(self._places)

    def key(self) -> Hashable:
        return tuple(self.proposed)
