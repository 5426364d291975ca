"""The matchings that leave no student worse off than a floor, as a 0-1 program."""

from __future__ import annotations

from collections.abc import Callable

from ..model.constraints import Tally
from ..model.errors import ReplayError
from ..model.market import UNMATCHED, Assignment, Market
from ..model.matchings import rosters
from .cpsat import Program, Solution


class Improvements:
    """One variable for each student and each school she likes at least as much as her floor."""

    def __init__(self, market: Market, floor: Assignment) -> None:
        self.market, self.floor = market, floor
        self.program = Program()
        self.pairs: dict[tuple[int, int], int] = {}
        members: list[dict[int, int]] = [{} for _ in market.schools]
        empty = list(map(Tally, market.constraints))
        for i, place in enumerate(floor):
            listed = market.preferences[i][: market.position(i, place) + 1]
            options = [s for s in listed if empty[s].fits(i)]
            for s in options:
                members[s][i] = self.pairs[i, s] = self.program.variable()
            self.program.pick_one((members[s][i] for s in options), optional=place not in listed)
        for constraint, group in zip(market.constraints, members, strict=True):
            self.program.keep_feasible(constraint, group)

    def terms(self, worth: Callable[[int, int], int]) -> dict[int, int]:
        """A linear objective, from what it is worth to place a student at a school."""
        return {v: value for (i, s), v in self.pairs.items() if (value := worth(i, s))}

    def variables(self, assignment: Assignment) -> list[int]:
        return [self.pairs[pair] for pair in enumerate(assignment) if pair in self.pairs]

    def assignment(self, solution: Solution) -> Assignment:
        """The solver's matching, checked against the native definitions."""
        market = self.market
        places = [UNMATCHED] * len(market.students)
        for (i, s), variable in self.pairs.items():
            if variable in solution.chosen:
                places[i] = s
        groups = zip(market.constraints, rosters(market, tuple(places)), strict=True)
        feasible = all(constraint.feasible(group) for constraint, group in groups)
        if not feasible or any(market.prefers(i, self.floor[i], s) for i, s in enumerate(places)):
            raise ReplayError("CP-SAT returned a matching that fails the native check")
        return tuple(places)
