"""The most that any matching can achieve while leaving no student worse off than a floor."""

from __future__ import annotations

import warnings
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import asdict, dataclass, replace

from ..mechanisms.orders import OrderLike
from ..mechanisms.running import Run, run
from ..model.deadline import OutOfTimeError, current, limited, overtime
from ..model.errors import InputError, MarketWarning, unknown
from ..model.long_work import Interrupted, Progress
from ..model.market import UNMATCHED, Assignment, Document, Market, MarketLike, as_market
from ..model.matchings import Matching, MatchingLike, named
from ..model.result import Result
from ..model.values import written
from ..properties.welfare import feasible_assignment
from .cross_check import CrossCheck, cross_checked
from .maximizing import SOLVERS, maximize, reporter
from .objectives import OBJECTIVES, Objective, as_float, objective
from .problem import Known, Maximum, Problem

DEFAULT_SECONDS = 120.0
# The mechanisms get this long under any limit, so that a small market always has a result.
LEAST_SECONDS = 0.5


@dataclass(frozen=True)
class Ceiling:
    """`matching` reaches `value`, and no matching above the floor exceeds `bound`.

    `greedy_share` is greedy's gain over the floor as a fraction of the gain in `value`; it is
    None when there is no gain, or when greedy leaves someone below the floor. `greedy` is None if
    time ran out first. `value` is rounded to a float, and `exact_value` is not.
    """

    value: float
    bound: float
    optimal: bool
    matching: Matching
    floor: float
    greedy: float | None
    greedy_share: float | None
    exact_value: int | float | str
    proved_by: str | None
    cross_check: CrossCheck | None = None


@dataclass(frozen=True, repr=False)
class Ceilings(Result):
    market: Market
    floor: str
    lexicographic: bool
    ceilings: dict[str, Ceiling]
    solver: str

    def _document(self) -> Document:
        return {
            "floor": self.floor,
            "lexicographic": self.lexicographic,
            "solver": self.solver,
            "ceilings": {
                name: {k: v for k, v in asdict(ceiling).items() if v or k != "cross_check"}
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
    cross_check: bool = False,
    solver: str = "branch-and-cut",
    progress: Progress | None = None,
) -> Ceilings:
    """Maximise beneficiaries, placement and employment above a floor.

    `floor` is a mechanism's name, a matching, or None; "auto" is KDA, or cutoff in a market
    where KDA is not defined. With `lexicographic`, each objective is maximised among the optima
    of those before it. `solver` is "branch-and-cut", or "cpsat" for a slower proof that trusts no
    floating point. `cross_check` solves each again with HiGHS. `time_limit` is in seconds for the
    whole call, and LimitError says that it ran out before the floor was known. After Ctrl-C, the
    KeyboardInterrupt's `result` holds the values and bounds so far.

    >>> market = mc.load("examples/motivating.yaml")
    >>> most = mc.ceilings(market, floor="cutoff", cross_check=True).ceilings["placement"]
    >>> most.value, most.optimal, most.cross_check.verdict
    (2, True, 'agrees')
    >>> mc.ceilings(market, solver="cpsat").ceilings["placement"].proved_by
    'cpsat'
    """
    with limited(time_limit):
        market, report = as_market(market), reporter(progress)
        names = [objectives] if isinstance(objectives, str) else list(objectives)
        _check_names(names, solver)
        with overtime(LEAST_SECONDS):
            floor_name, base = _floor(market, floor, order)
            search = _Search(Problem(market, base), names, order, solver, report)
        found = dict(zip(names, search.ceilings(lexicographic, cross_check), strict=True))
    result = Ceilings(market, floor_name, lexicographic, found, solver)
    if search.interrupted:
        raise Interrupted(result)
    return result


def _check_names(objectives: Sequence[str], solver: str) -> None:
    if solver not in SOLVERS:
        raise InputError(unknown("solver", solver, SOLVERS))
    for name in objectives:
        if name not in OBJECTIVES:
            raise InputError(unknown("objective", name, OBJECTIVES))
    if not objectives or len(set(objectives)) < len(objectives):
        raise InputError(f"name each objective once, from {', '.join(OBJECTIVES)}")


class _Search:
    """The objectives and their cross-checks take turns, each with an equal share of what is left.

    After Ctrl-C that share is nothing, which still gives a matching and a bound.
    """

    def __init__(
        self,
        problem: Problem,
        names: Sequence[str],
        order: OrderLike,
        solver: str,
        report: Callable[[Known], None],
    ) -> None:
        self._problem, self._solver, self._report = problem, solver, report
        self._goals = [objective(name, problem.market, problem.floor) for name in names]
        self.interrupted = False
        self._greedy: Assignment | None = None
        self._starts = [problem.floor]
        try:
            self._greedy = greedy = run(problem.market, "greedy", order).assignment
        except (OutOfTimeError, KeyboardInterrupt) as stop:
            self.interrupted = isinstance(stop, KeyboardInterrupt)
        else:
            self._starts += filter(problem.admits, [greedy])
            for goal in self._goals:  # a total too large for a float is refused before any wait
                goal.value(greedy)

    def ceilings(self, lexicographic: bool, cross_check: bool) -> Iterator[Ceiling]:
        problem, starts, earlier = self._problem, list(self._starts), None
        # Without weights, employment takes no time.
        hard = [goal.counts or bool(problem.market.weights) for goal in self._goals]
        for k, goal in enumerate(self._goals):
            turns = (1 + sum(hard[k + 1 :])) * (1 + cross_check)
            best, check = self._maximum(problem, goal, starts, turns), None
            if cross_check:
                best, check = self._checked(problem, goal, best, turns - 1)
            if earlier:
                optimal, methods = best.optimal and earlier.optimal, best.methods | earlier.methods
                best = replace(best, optimal=optimal, methods=methods)
            yield self._ceiling(goal, best, check)
            if lexicographic:
                problem = problem.requiring(goal, goal.total(best.assignment))
                starts, earlier = [best.assignment], best
            else:
                starts.append(best.assignment)

    def _share(self, turns: int) -> float:
        return 0 if self.interrupted else current().left / turns

    def _maximum(
        self, problem: Problem, goal: Objective, starts: Sequence[Assignment], turns: int
    ) -> Maximum:
        try:
            seconds = self._share(turns)
            return maximize(problem, goal, starts, seconds, self._report, solver=self._solver)
        except KeyboardInterrupt as stop:
            self.interrupted = True
            return getattr(stop, "result", None) or Known(problem, goal, starts).maximum()

    def _checked(
        self, problem: Problem, goal: Objective, best: Maximum, turns: int
    ) -> tuple[Maximum, CrossCheck]:
        try:
            if not self.interrupted:
                return cross_checked(problem, goal, best, self._share(turns))
        except KeyboardInterrupt:
            self.interrupted = True
        return best, CrossCheck("undecided", None, "it was interrupted")

    def _ceiling(self, goal: Objective, best: Maximum, check: CrossCheck | None) -> Ceiling:
        low, top = goal.total(self._problem.floor), goal.total(best.assignment)
        greedy = share = None
        if self._greedy is not None:
            greedy = goal.value(self._greedy)
            if self._greedy in self._starts and top > low:
                share = as_float((goal.total(self._greedy) - low) / (top - low))
        return Ceiling(
            value=best.value,
            bound=best.bound,
            optimal=best.optimal,
            matching=named(self._problem.market, best.assignment),
            floor=goal.shown(low),
            greedy=greedy,
            greedy_share=share,
            exact_value=written(top.numerator, top.denominator),
            proved_by=best.proved_by,
            cross_check=check,
        )


def run_in_time(market: Market, mechanism: str, order: OrderLike, role: str) -> Run:
    """For the one run without which there is no result."""
    try:
        return run(market, mechanism, order)
    except OutOfTimeError:
        raise OutOfTimeError(f"the time limit was reached in the {role}, {mechanism}") from None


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
        mechanism = benchmark_mechanism(market) if floor == "auto" else floor
        result = run_in_time(market, mechanism, order, "floor")
        name, places = result.mechanism, result.assignment
    else:
        name, places = "given", feasible_assignment(market, floor)
    # Whoever the floor sends to a school she refuses is better off unmatched.
    if any(market.prefers(i, UNMATCHED, s) for i, s in enumerate(places)):
        raise InputError("the floor sends a student to a school she does not list; unmatch her")
    return name, places
