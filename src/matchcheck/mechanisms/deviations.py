"""Where one student ends under other reports, while everyone else reports truthfully."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from ..model.errors import InputError
from ..model.market import Market
from .choice import greedy
from .cop import CumulativeOffers, long_pools
from .greedy_offers import GreedyOffers
from .kernel import paying_layout, try_reports
from .orders import Order
from .pauses import NativeRuns, Runs
from .registry import MechanismLike, Procedure, procedure
from .running import run

Report = tuple[int, ...]

_RUNS_A_SCHOOL = 3


def report_classes(truth: Report) -> list[Report]:
    """sec:deviation-search: truncations, deletions, adjacent swaps, then promotions to the top."""
    places = range(len(truth))
    reports = [
        *(truth[:k] for k in places[1:]),
        *(truth[:k] + truth[k + 1 :] for k in places),
        *((*truth[: k - 1], truth[k], truth[k - 1], *truth[k + 1 :]) for k in places[1:]),
        *((truth[k], *truth[:k], *truth[k + 1 :]) for k in places[1:]),
    ]
    return list(dict.fromkeys(reports))


def paused_runs(
    market: Market, chosen: Procedure, order: Order, student: int, kernel: bool | None = None
) -> Runs:
    """For COP-and-Choose under a fixed order. `kernel=False` takes each step by the definition."""
    if chosen.kernel == "greedy" and kernel is not False:
        truth = market.preferences[student]
        added = [s for s, rank in enumerate(market.ranks) if student in rank and s not in truth]
        layout = paying_layout(market, bool(kernel), _RUNS_A_SCHOOL * (len(truth) + len(added)))
        if layout is not None and added:  # a layout has slots for listed pairs only
            layout = paying_layout(market.with_report(student, (*truth, *added)), True)
        if layout is not None and layout.supports("greedy"):
            from .kernel.pausing import CompiledRuns

            return CompiledRuns(layout, order, student)
    silent = market.with_report(student, ())
    start = chosen.start(silent)
    assert isinstance(start, CumulativeOffers)
    fast = kernel is not False and start.under(greedy) and long_pools(market)
    return NativeRuns(GreedyOffers(silent) if fast else start, order, student)


def places_under_reports(
    market: Market, name: MechanismLike, order: Order, student: int, reports: Sequence[Report],
    *, complete: bool = False, kernel: bool | None = None,
) -> list[int]:  # fmt: skip
    """The student's school, or UNMATCHED, under each report. `kernel` is as for `run`."""
    return list(_places(market, name, order, student, reports, complete, kernel))


def _places(
    market: Market, name: MechanismLike, order: Order, student: int, reports: Sequence[Report],
    complete: bool, kernel: bool | None,
) -> Iterator[int]:  # fmt: skip
    chosen, truth = procedure(name), market.preferences[student]
    chosen.require(market)
    added = sorted(set().union(*reports).difference(truth))
    repeats = any(len(set(report)) < len(report) for report in reports)
    if repeats or any(student not in market.ranks[s] for s in added):
        raise InputError(
            f"a report of student {market.students[student]!r} must list, once each, "
            "only schools whose priority lists her"
        )
    if kernel is not False:
        # A layout has slots for listed pairs only.
        wide = market.with_report(student, (*truth, *added)) if added else market
        fast = try_reports(wide, chosen.kernel, order, student, reports, complete, bool(kernel))
        if fast is not None:
            return iter(fast)
    return (
        run(market.with_report(student, report), chosen, order, complete, kernel=kernel).assignment[
            student
        ]
        for report in reports
    )
