"""The most that any matching can achieve while leaving no student worse off than a floor."""

from __future__ import annotations

import time
import warnings
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from ..mechanisms.orders import OrderLike
from ..mechanisms.running import run
from ..model.errors import InputError, MarketWarning, ReplayError
from ..model.market import UNMATCHED, Assignment, Document, Market, MarketLike, as_market
from ..model.matchings import Matching, MatchingLike, named
from ..model.result import Result
from ..properties.welfare import feasible_assignment, gainers
from ..solvers.improvements import Improvements
from .objectives import OBJECTIVES, Objective, objective

DEFAULT_SECONDS = 120.0
# Past this many pairs the exact search may find no matching at all in the time allowed,
# so it gets half of that time and a local search follows.
_LARGE = 8_000


@dataclass(frozen=True)
class Maximum:
    assignment: Assignment
    value: float
    bound: float
    optimal: bool


@dataclass(frozen=True)
class Ceiling:
    """`matching` reaches `value`, and no matching above the floor exceeds `bound`.

    `greedy_share` is greedy's gain over the floor as a fraction of the gain in `value`; it is
    None when there is no gain, or when greedy leaves someone below the floor.
    """

    value: float
    bound: float
    optimal: bool
    matching: Matching
    floor: float
    greedy: float
    greedy_share: float | None


@dataclass(frozen=True, repr=False)
class Ceilings(Result):
    market: Market
    floor: str
    lexicographic: bool
    ceilings: dict[str, Ceiling]

    def _document(self) -> Document:
        return {
            "floor": self.floor,
            "lexicographic": self.lexicographic,
            "ceilings": {
                name: vars(ceiling) | {"matching": dict(ceiling.matching)}
                for name, ceiling in self.ceilings.items()
            },
        }


def ceilings(
    market: MarketLike,
    floor: str | MatchingLike | None = "auto",
    *,
    objectives: Iterable[str] = OBJECTIVES,
    lexicographic: bool = False,
    order: OrderLike = "index",
    time_limit: float | None = DEFAULT_SECONDS,
) -> Ceilings:
    """Maximise beneficiaries, placement and employment above a floor.

    `floor` is a mechanism's name, a matching, or None; "auto" is KDA, or cutoff in a market
    where KDA is not defined. With `lexicographic`, each objective is maximised among the optima
    of those before it. `time_limit` is in seconds for each objective.
    """
    market = as_market(market)
    floor_name, base = _floor(market, floor, order)
    names = [objectives] if isinstance(objectives, str) else list(objectives)
    goals = {name: objective(name, market, base) for name in names}
    if not goals or len(goals) < len(names):
        raise InputError(f"name each objective once, from {', '.join(OBJECTIVES)}")
    greedy = run(market, "greedy", order).assignment
    above_floor = not gainers(market, base, greedy)
    # Whoever the floor sends to a school she refuses is better off unmatched.
    rational = tuple(
        UNMATCHED if market.prefers(i, UNMATCHED, s) else s for i, s in enumerate(base)
    )
    if rational != base:
        raise InputError("the floor sends a student to a school she does not list; unmatch her")
    starts = [base, greedy] if above_floor else [base]
    model = Improvements(market, base)
    found, proved = {}, True
    for name, goal in goals.items():
        best = maximize(model, goal, starts, time_limit)
        proved = best.optimal and (proved or not lexicographic)
        low, reached = goal.value(base), goal.value(greedy)
        gain = best.value - low
        share = (reached - low) / gain if above_floor and gain > goal.rounding else None
        matching = named(market, best.assignment)
        found[name] = Ceiling(best.value, best.bound, proved, matching, low, reached, share)
        if lexicographic:
            model.program.at_least(model.terms(goal.worth), goal.units(best.assignment))
            starts = [best.assignment]
    return Ceilings(market, floor_name, lexicographic, found)


def maximize(
    model: Improvements, goal: Objective, starts: Sequence[Assignment], seconds: float | None
) -> Maximum:
    """`starts` are known to satisfy the model, so even a timeout leaves a matching to report."""
    best, bound = _search(model, goal, max(starts, key=goal.units), seconds)
    if goal.units(best) > bound:
        raise ReplayError("a matching exceeds the bound that CP-SAT reported")
    value = goal.value(best)
    optimal = goal.units(best) == bound
    if goal.scale == 1 and not goal.rounding:
        return Maximum(best, value, value if optimal else bound, optimal)
    return Maximum(best, value, max(value, bound / goal.scale + goal.rounding), optimal)


def _search(
    model: Improvements, goal: Objective, best: Assignment, seconds: float | None
) -> tuple[Assignment, int]:
    """The best matching found, and a bound in the goal's units."""
    # Building a large program and checking its answer take time too.
    deadline = time.monotonic() + 0.9 * (seconds or 0)
    terms = model.terms(goal.worth)
    # Each student at her most valuable school.
    most: dict[int, int] = {}
    for (i, _), variable in model.pairs.items():
        most[i] = max(most.get(i, 0), terms.get(variable, 0))
    bound = sum(most.values())

    def solve(seconds: float | None, hint: list[int] | None = None) -> None:
        nonlocal best, bound
        solution = model.program.maximize(terms, seconds, hint)
        if solution.status == "infeasible":
            raise ReplayError("CP-SAT found no matching above a floor that is itself one")
        if solution.status != "unknown":
            best = max(model.assignment(solution), best, key=goal.units)
        if solution.bound is not None:
            bound = min(bound, solution.bound)

    large = len(model.pairs) > _LARGE
    if goal.units(best) < bound:
        solve(seconds / 2 if seconds and large else seconds)
    if goal.units(best) < bound:
        from .prices import price_bound

        bound = min(bound, price_bound(model, terms, goal.units(best)))
    if goal.units(best) < bound and large:
        solve(deadline - time.monotonic(), model.variables(best))
    return best, bound


def benchmark_mechanism(market: Market) -> str:
    """KDA, as in the paper's tables, or the fair benchmark where KDA is not defined."""
    if market.linear:
        return "kda"
    message = (
        "KDA needs resources, capacities or quotas at every school, so cutoff stands in for it"
    )
    warnings.warn(message, MarketWarning, stacklevel=4)
    return "cutoff"


def _floor(
    market: Market, floor: str | MatchingLike | None, order: OrderLike
) -> tuple[str, Assignment]:
    if floor is None or floor == "none":
        return "none", (UNMATCHED,) * len(market.students)
    if isinstance(floor, str):
        result = run(market, benchmark_mechanism(market) if floor == "auto" else floor, order)
        return result.mechanism, result.assignment
    return "given", feasible_assignment(market, floor)
