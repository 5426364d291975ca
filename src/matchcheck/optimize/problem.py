"""Which matchings a ceiling ranges over, and the best one known so far."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Literal, get_args

from ..model.constraints import Tally
from ..model.deadline import Deadline, check_time, watched
from ..model.errors import ReplayError
from ..model.market import UNMATCHED, Assignment, Market
from ..model.matchings import rosters
from ..solvers.cpsat import Stopped, maximize
from ..solvers.improvements import Improvements, feasible_above
from ..solvers.program import Solution
from .objectives import Objective, as_whole

Method = Literal["branch-and-cut", "relaxation", "cpsat"]
"""Where a bound can come from. All but CP-SAT are our own, and work on rounded numbers."""


@dataclass(frozen=True)
class Problem:
    """The matchings that leave nobody below a rational floor, and reach each `required` total."""

    market: Market
    floor: Assignment
    required: tuple[tuple[Objective, Fraction], ...] = ()

    def requiring(self, goal: Objective, least: Fraction | int) -> Problem:
        return replace(self, required=(*self.required, (goal, Fraction(least))))

    def admits(self, places: Assignment) -> bool:
        """The native check, in exact arithmetic."""
        return feasible_above(self.market, self.floor, places) and all(
            goal.total(places) >= least for goal, least in self.required
        )

    def model(self, places: Sequence[Sequence[int]] | None = None) -> Improvements:
        model = Improvements(self.market, self.floor, places)
        for goal, least in self.required:
            terms, scale = terms_of(goal, model)
            model.program.at_least(terms, math.ceil(least * scale))
        return model

    def repaired(self, assignment: Assignment, goal: Objective) -> Assignment:
        """Overfull schools let go of newcomers, the least worth first, until all are feasible.

        Each takes her most valuable place with room, or else her floor, which she never leaves.
        """
        market, floor, places = self.market, self.floor, list(assignment)
        tallies = list(map(Tally, market.constraints, rosters(market, assignment)))
        doubtful = list(range(len(tallies)))
        while doubtful:
            s = doubtful.pop()
            tally = tallies[s]
            while not tally.constraint.feasible(tally.members):
                check_time()
                short = [d for d, left in enumerate(tally.room) if left < 0]
                movable = [i for i in sorted(tally.members) if floor[i] != s]
                users = [i for i in movable if any(tally.constraint.use(i)[d] for d in short)]
                i = min(users or movable, key=lambda i: (floor[i] != UNMATCHED, goal.worth(i, s)))
                tally.remove(i)
                better = market.better_schools(i, floor[i])
                open_ = [floor[i], *(t for t in better if t != s and tallies[t].fits(i))]
                worths = goal.worths(i, open_)
                # A tie goes to a school that is known to have room.
                places[i] = t = open_[max(range(len(open_)), key=lambda k: (worths[k], k))]
                if t != UNMATCHED:
                    tallies[t].add(i)
                    doubtful.append(t)
        return tuple(places)


def terms_of(goal: Objective, model: Improvements) -> tuple[dict[int, int], int]:
    """Each variable's worth times a scale that makes them all whole, and that scale."""
    whole, scale = as_whole(goal.worth(i, s) for i, s in watched(model.pairs))
    return dict(zip(model.pairs.values(), whole, strict=True)), scale


def proof_name(methods: frozenset[Method]) -> str:
    """With no method, every student has her most valuable place, which can be seen at a glance."""
    return "+".join(method for method in get_args(Method) if method in methods) or "inspection"


@dataclass(frozen=True)
class Maximum:
    """`assignment` reaches `value`, and by `methods` no matching of the problem exceeds `bound`."""

    assignment: Assignment
    value: float
    bound: float
    optimal: bool = False
    methods: frozenset[Method] = frozenset()

    @property
    def proved_by(self) -> str | None:
        return proof_name(self.methods) if self.optimal else None


class Known:
    """A matching and a bound, each only ever improved. Both are exact."""

    def __init__(
        self,
        problem: Problem,
        goal: Objective,
        starts: Sequence[Assignment],
        aim: int | None = None,
    ) -> None:
        self.problem, self.goal, self.aim = problem, goal, aim
        # Whatever has lowered the bound or closed an option, so that a proof rests on it.
        self.methods: set[Method] = set()
        # Every total is a multiple of this, unless it is 0.
        self.step = Fraction(0)
        self.best = max(starts, key=goal.total)
        self.total = goal.total(self.best)
        if not problem.admits(self.best):
            raise ReplayError("a ceiling's first matching fails the native check")
        # Each student at her most valuable place.
        market, ideal = problem.market, []
        for i, place in enumerate(problem.floor):
            places = (place, *market.better_schools(i, place))
            worths = goal.worths(i, places)
            ideal.append(places[worths.index(max(worths))])
        self.bound = goal.total(tuple(ideal))
        self.offer(tuple(ideal))

    @property
    def settled(self) -> bool:
        if self.aim is not None:
            return not self.total < self.aim <= self.bound
        return self.total >= self.bound

    def offer(self, places: Assignment) -> None:
        total = self.goal.total(places)
        if total > self.total and self.problem.admits(places):
            if total > self.bound:
                raise ReplayError("a matching exceeds a bound that was taken as proved")
            self.best, self.total = places, total

    def cap(self, bound: Fraction) -> None:
        """No matching that beats the best exceeds this."""
        if self.step:
            bound -= bound % self.step
        self.bound = min(self.bound, max(bound, self.total))

    def solve(
        self,
        deadline: Deadline,
        work: float,
        target: Fraction | None = None,
        places: Sequence[Sequence[int]] | None = None,
        *,
        alone: bool = False,
    ) -> bool:
        """Asks CP-SAT to beat the best and reach `target`, and returns whether it finished.

        No matching that does both may take a student outside her `places`. Left `alone`, CP-SAT
        is told nothing of the best, and its presolve is off. Raises OutOfTimeError.
        """
        model = self.problem.model(places)
        pairs = watched([*model.pairs, *enumerate(self.best)])
        whole, scale = as_whole(self.goal.worth(i, s) for i, s in pairs)
        terms = dict(zip(model.pairs.values(), whole, strict=False))
        rival = whole[len(terms) :]
        least = sum(rival) + 1 if target is None else max(math.ceil(target * scale), sum(rival) + 1)
        missed = self.total if target is None else target - self.step

        def learn(solution: Solution) -> bool:
            before = self.bound
            if solution.found:
                self.offer(model.assignment(solution))
            if solution.status == "infeasible":
                self.cap(missed)
            elif solution.bound is not None:
                self.cap(max(Fraction(solution.bound, scale), missed))
            if self.bound < before:
                self.methods.add("cpsat")
            return solution.status in ("optimal", "infeasible")

        try:
            if target is None and (alone or not self.problem.market.linear):
                # CP-SAT tells its bound only with a solution, and here no other bound is of use.
                return learn(
                    maximize(model.program, terms, deadline, work=work, presolve=not alone)
                )
            solution = maximize(model.program, terms, deadline, work=work, least=least, rival=rival)
        except Stopped as stopped:
            learn(stopped.solution)
            raise
        return learn(solution)

    def maximum(self) -> Maximum:
        shown = self.goal.shown
        optimal, methods = self.total >= self.bound, frozenset(self.methods)
        return Maximum(self.best, shown(self.total), shown(self.bound), optimal, methods)
