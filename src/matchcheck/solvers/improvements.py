"""The matchings that leave no student worse off than a floor, as a 0-1 program."""

from __future__ import annotations

from collections.abc import Sequence

from ..model.constraints import Tally
from ..model.deadline import watched
from ..model.errors import ReplayError
from ..model.market import UNMATCHED, Assignment, Market
from ..model.matchings import rosters
from .program import Program, Solution


def places_above(market: Market, floor: Assignment) -> list[list[int]]:
    """For each student, the places she likes at least as much as her floor and fits alone."""
    empty = list(map(Tally, market.constraints))
    return [
        [*(s for s in market.better_schools(i, place) if empty[s].fits(i)), place]
        for i, place in watched(enumerate(floor), 16)
    ]


def feasible_above(market: Market, floor: Assignment, places: Assignment) -> bool:
    """The native check of whatever a solver or a heuristic returns."""
    groups = zip(market.constraints, rosters(market, places), strict=True)
    return all(constraint.feasible(group) for constraint, group in groups) and not any(
        s != floor[i] and not market.prefers(i, s, floor[i]) for i, s in enumerate(places)
    )


class Improvements:
    """One variable for each student and each school among her `places`, which may hold UNMATCHED.

    The floor must be individually rational. Raises OutOfTimeError.
    """

    def __init__(
        self, market: Market, floor: Assignment, places: Sequence[Sequence[int]] | None = None
    ) -> None:
        self.market, self.floor = market, floor
        self.program = Program()
        self.pairs: dict[tuple[int, int], int] = {}
        members: list[dict[int, int]] = [{} for _ in market.schools]
        places = places_above(market, floor) if places is None else places
        for i, options in watched(enumerate(places), 16):
            schools = [s for s in options if s != UNMATCHED]
            for s in schools:
                members[s][i] = self.pairs[i, s] = self.program.variable()
            self.program.pick_one((members[s][i] for s in schools), optional=UNMATCHED in options)
        for constraint, group in zip(market.constraints, members, strict=True):
            self.program.keep_feasible(constraint, group)

    def assignment(self, solution: Solution) -> Assignment:
        """The solver's matching, checked against the native definitions."""
        places = [UNMATCHED] * len(self.floor)
        for (i, s), variable in self.pairs.items():
            if variable in solution.chosen:
                places[i] = s
        if not feasible_above(self.market, self.floor, tuple(places)):
            raise ReplayError("a solver returned a matching that fails the native check")
        return tuple(places)
