"""The ways to look for one student's lie."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import islice

from ..mechanisms.deviations import Report, paused_runs, places_under_reports
from ..mechanisms.every_report import ReportSearch
from ..mechanisms.orders import Order
from ..model.deadline import Deadline, check_time, current
from ..properties.incentives import deviations
from .mechanism_under_test import MechanismUnderTest

_LARGEST_BATCH = 32
_SECONDS_A_BATCH = 0.5


@dataclass
class Methods:
    """Each takes a student and how far down her list the truth leaves her, and returns a report
    that pays, or None if none of those that it covers does."""

    tested: MechanismUnderTest
    tried: int = 0  # reports, or classes of reports that give one run
    _batch: int = 1  # grows while runs are quick, so that slow ones still meet the deadline

    def every_report(self, student: int, position: int, most_steps: int | None) -> Report | None:
        market, tested = self.tested.market, self.tested
        runs = paused_runs(market, tested.base, tested.order or Order(), student)
        schools = (s for s, rank in enumerate(market.ranks) if student in rank)
        search = ReportSearch(runs, schools, market.preferences[student][:position])
        try:
            return search.shortest_lie(current(), most_steps)
        finally:
            self.tried += search.endings

    def each_alone(self, student: int, position: int) -> Report | None:
        """For substitutable rules, which no order affects: going last, she shares all the run."""
        market = self.tested.market
        last = Order((*range(student), *range(student + 1, len(market.students)), student))
        alone = [(s,) for s in market.preferences[student][:position]]
        return self.among(student, position, alone, last)

    def among(
        self, student: int, position: int, reports: Iterable[Report], order: Order | None = None
    ) -> Report | None:
        market, tested = self.tested.market, self.tested
        order, lies = order or tested.order or Order(), self._lies(student, reports)
        while batch := list(islice(lies, self._batch)):
            check_time()
            soon = Deadline.after(_SECONDS_A_BATCH)
            places = places_under_reports(
                market, tested.base, order, student, batch, complete=tested.complete
            )
            self._batch = min(2 * self._batch, _LARGEST_BATCH) if soon.left else 1
            for report, place in zip(batch, places, strict=True):
                self.tried += 1
                if market.position(student, place) < position:
                    return report
        return None

    def under_any_convention(
        self, student: int, position: int, reports: Iterable[Report]
    ) -> Report | None:
        market, procedure = self.tested.market, self.tested.procedure
        for report in self._lies(student, reports):
            check_time()
            found = deviations(market, procedure, student, report)
            self.tried += 1
            if any(lie.profitable(market) for lie in found):
                return report
        return None

    def _lies(self, student: int, reports: Iterable[Report]) -> Iterator[Report]:
        truth = self.tested.market.preferences[student]
        return (report for report in reports if report != truth)
