"""Where one student ends under other reports, while everyone else reports truthfully."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from ..model.market import Market
from . import completion
from .orders import Order
from .registry import MechanismLike, procedure

Report = tuple[int, ...]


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


def places_under_reports(
    market: Market, name: MechanismLike, order: Order, student: int, reports: Sequence[Report],
    *, complete: bool = False,
) -> list[int]:  # fmt: skip
    """The student's school, or UNMATCHED, under each report."""
    return list(_places(market, name, order, student, reports, complete))


def first_profitable(
    market: Market, name: MechanismLike, order: Order, student: int, reports: Sequence[Report],
    *, complete: bool = False,
) -> int | None:  # fmt: skip
    """The index in `reports` of the first that gives her a place she truly prefers."""
    places = _places(
        market, name, order, student, [market.preferences[student], *reports], complete
    )
    better = market.better_schools(student, next(places))
    return next((k for k, place in enumerate(places) if place in better), None) if better else None


def _places(
    market: Market, name: MechanismLike, order: Order, student: int, reports: Sequence[Report],
    complete: bool,
) -> Iterator[int]:  # fmt: skip
    for report in reports:
        told = market.with_report(student, report)
        places = procedure(name).solve(told, order)
        yield (completion.complete(told, places)[0] if complete else places)[student]
