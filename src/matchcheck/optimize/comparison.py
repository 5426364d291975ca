"""`compare`: the mechanisms side by side, in the columns of tab:hias-main."""

from __future__ import annotations

from bisect import bisect
from collections.abc import Iterable
from dataclasses import dataclass

from ..mechanisms.orders import OrderLike
from ..mechanisms.registry import procedure
from ..mechanisms.running import Run, run
from ..model.constraints import Tally
from ..model.deadline import OutOfTimeError, check_time, limited, overtime
from ..model.long_work import Interrupted, Progress
from ..model.market import UNMATCHED, Assignment, Document, Market, MarketLike, as_market
from ..model.result import Result
from ..properties.matching_view import MatchingView
from ..properties.welfare import gainers
from .ceilings import DEFAULT_SECONDS, LEAST_SECONDS, benchmark_mechanism, run_in_time
from .maximizing import maximize, reporter
from .objectives import as_float, objective
from .problem import Maximum, Problem

COMPARED = ("cutoff", "kda", "tkda", "greedy")
COLUMNS = ("better", "worse", "matched", "mean_rank", "employment", "strong_envy", "waste")

Row = dict[str, float | None]


@dataclass(frozen=True, repr=False)
class Comparison(Result):
    """One row a mechanism. All columns but mean_rank are percentages; None where undefined.

    `unfinished` names the mechanisms that have no row, because time ran out or Ctrl-C came first.
    """

    market: Market
    baseline: str
    mechanisms: dict[str, Row]
    most_employment: Maximum | None
    unfinished: tuple[str, ...] = ()

    def _document(self) -> Document:
        most = self.most_employment
        return {
            "baseline": self.baseline,
            "mechanisms": {name: dict(row) for name, row in self.mechanisms.items()},
            "largest_employment": most
            and {
                "value": most.value,
                "bound": most.bound,
                "optimal": most.optimal,
                "proved_by": most.proved_by,
            },
            "unfinished": list(self.unfinished),
        }


def compare(
    market: MarketLike,
    mechanisms: Iterable[str] | None = None,
    *,
    baseline: str | None = None,
    order: OrderLike = "index",
    time_limit: float | None = DEFAULT_SECONDS,
    progress: Progress | None = None,
) -> Comparison:
    """Who gains and loses against `baseline` (KDA), placement, rank, employment, envy and waste.

    Employment is a share of the most that any individually rational matching achieves. The search
    for that gets what the mechanisms leave of `time_limit`, the seconds for the whole call.
    LimitError says that they ran out in the baseline. After Ctrl-C, the KeyboardInterrupt's
    `result` holds the rows so far, against the most employment found so far.

    >>> rows = mc.compare(mc.load("examples/motivating.yaml"), ["greedy", "boston"]).mechanisms
    >>> round(rows["greedy"]["matched"], 1), rows["greedy"]["worse"]
    (66.7, 0.0)
    """
    with limited(time_limit):
        market = as_market(market)
        if mechanisms is None:
            mechanisms = [m for m in COMPARED if procedure(m).serves.covers(market)]
        waiting = [mechanisms] if isinstance(mechanisms, str) else list(mechanisms)
        for name in waiting:  # a wrong name is refused even if time runs out before its turn
            procedure(name)
        baseline = baseline or benchmark_mechanism(market)
        rows: dict[str, Row] = {}
        outcomes: dict[str, Assignment] = {}
        interrupted = False
        with overtime(LEAST_SECONDS):
            base = run_in_time(market, baseline, order, "baseline")
            try:
                while waiting:
                    done = base if waiting[0] == baseline else run(market, waiting[0], order)
                    outcomes[done.mechanism] = done.assignment
                    rows[done.mechanism] = _row(done, base.assignment)
                    del waiting[0]
            except (OutOfTimeError, KeyboardInterrupt) as stop:
                interrupted = isinstance(stop, KeyboardInterrupt)
        try:
            seconds = 0 if interrupted else None
            most = largest_employment(market, outcomes.values(), seconds, progress)
        except Interrupted as stop:
            most, interrupted = stop.result, True
    total = objective("employment", market, base.assignment).total
    if most and (largest := total(most.assignment)):
        for name, row in rows.items():
            row["employment"] = as_float(100 * total(outcomes[name]) / largest)
    result = Comparison(market, base.mechanism, rows, most, tuple(waiting))
    if interrupted:
        raise Interrupted(result)
    return result


def largest_employment(
    market: Market,
    starts: Iterable[Assignment] = (),
    seconds: float | None = None,
    progress: Progress | None = None,
) -> Maximum | None:
    """None in a market without weights."""
    if not market.weights:
        return None
    nobody = (UNMATCHED,) * len(market.students)
    problem, goal = Problem(market, nobody), objective("employment", market, nobody)
    starts = [nobody, *filter(problem.admits, starts)]
    return maximize(problem, goal, starts, seconds, reporter(progress))


def mean_rank(market: Market, assignment: Assignment) -> float:
    """Position in her own list; the unmatched rank one below the number of schools."""
    ranks = (
        len(market.schools) if s == UNMATCHED else market.position(i, s)
        for i, s in enumerate(assignment)
    )
    return sum(ranks) / len(assignment) + 1


def _row(result: Run, base: Assignment) -> Row:
    market, places = result.market, result.assignment
    if not places:
        return dict.fromkeys(COLUMNS)
    view = MatchingView(market, places)

    def share(count: int) -> float:
        return 100 * count / len(places)

    return {
        "better": share(len(gainers(market, places, base))),
        "worse": share(len(gainers(market, base, places))),
        "matched": share(len(places) - places.count(UNMATCHED)),
        "mean_rank": mean_rank(market, places),
        "employment": None,
        "strong_envy": share(_strongly_envious(view)) if market.linear else None,
        "waste": share(_wanting(view)),
    }


# `properties.incidence` lists an instance for each student. These only count, which is far quicker.


def _strongly_envious(view: MatchingView) -> int:
    envious: set[int] = set()
    for s, claimants in enumerate(view.claimants):
        check_time()
        above = view.assignees_under_claims(s)
        if targets := [i for i, demand in above if not demand.weakly_accommodates(i)]:
            rank = view.market.ranks[s]
            envious.update(claimants[: bisect(claimants, rank[targets[-1]], key=rank.__getitem__)])
    return len(envious)


def _wanting(view: MatchingView) -> int:
    market = view.market
    one_of_each = {needs: i for i, needs in enumerate(market.needs)}.values() or (0,)
    wanting: set[int] = set()
    for s, constraint in enumerate(market.constraints):
        check_time()
        fits = Tally(constraint, view.assigned[s]).fits
        if constraint.quotas or not constraint.linear or any(map(fits, one_of_each)):
            wanting.update(filter(fits, set(view.claimants[s]) - wanting))
    return len(wanting)
