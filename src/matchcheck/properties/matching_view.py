"""Who is at each school and who would like to be, under one matching."""

from __future__ import annotations

from bisect import insort
from collections.abc import Iterator
from functools import cached_property

from ..mechanisms.crowding import crowd
from ..mechanisms.kernel import try_claimants
from ..model.constraints import Tally
from ..model.deadline import watched
from ..model.long_work import paced
from ..model.market import Assignment, Market
from ..model.matchings import rosters


class MatchingView:
    """Every list runs from highest priority to lowest. The matching must be feasible."""

    def __init__(self, market: Market, assignment: Assignment) -> None:
        self.market, self.assignment = market, assignment

    @cached_property
    def assigned(self) -> list[list[int]]:
        groups = rosters(self.market, self.assignment)
        return [self.market.by_priority(s, group) for s, group in enumerate(groups)]

    @cached_property
    def claimants(self) -> list[list[int]]:
        """The students who strictly prefer each school to their assignment."""
        if (fast := try_claimants(self.market, self.assignment)) is not None:
            return fast
        groups: list[list[int]] = [[] for _ in self.market.schools]
        for i, place in watched(enumerate(self.assignment)):
            for s in self.market.better_schools(i, place):
                groups[s].append(i)
        return [self.market.by_priority(s, group) for s, group in enumerate(groups)]

    @cached_property
    def demand(self) -> list[list[int]]:
        """D_s: assignees and claimants together."""
        groups = list(map(list, self.claimants))
        for group, here, rank in zip(groups, self.assigned, self.market.ranks, strict=True):
            for i in watched(here):
                insort(group, i, key=rank.__getitem__)
        return groups

    def assignees_under_claims(self, school: int) -> Iterator[tuple[int, Tally]]:
        """Each assignee i with a running tally of H_s(i), the demand above her."""
        above = Tally(self.market.constraints[school])
        left = len(self.assigned[school])
        for i in paced(above.constraint, self.demand[school]):
            if not left:
                return
            if self.assignment[i] == school:
                left -= 1
                yield i, above
            above.add(i)

    def crowded_out(self, school: int) -> Iterator[tuple[int, list[int]]]:
        """Each assignee for whom some feasible demand above her leaves no room, with that set."""
        constraint = self.market.constraints[school]
        # Where all the demand above her leaves what she uses, so does any part of it.
        exposed = {
            i
            for i, above in self.assignees_under_claims(school)
            if not (constraint.linear and above.weakly_accommodates(i))
        }
        passed = crowd(constraint)
        for i in self.demand[school]:
            if not exposed:
                return
            if i in exposed:
                exposed.remove(i)
                if (group := passed.excluding_set(i)) is not None:
                    yield i, group
            passed.add(i)
