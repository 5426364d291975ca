"""Chooses how to look for lies at one profile, and goes through the students."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from functools import cached_property, partial
from math import perm, prod
from typing import NamedTuple

from ..mechanisms.deviations import Report, report_classes
from ..mechanisms.every_report import TooManyRunsError
from ..mechanisms.orders import Order
from ..model.deadline import watched
from ..model.long_work import Progress
from ..model.market import Market
from ..properties.incentives import reports
from .guarantees import strategy_proofness, substitutable
from .lie_methods import Methods
from .mechanism_under_test import MechanismUnderTest

MOST_REPORTS = 150_000
"""With more than this in all, reports are not tried one by one."""
MOST_RUN_STATES = 100_000
"""Every convention is searched when a run cannot have more proposal states than this."""
_ALWAYS_ALL = 65
# In reports times listed pairs. Below it no theorem is used, since one may be under test.
_SMALL = 200_000
# In stretches of a run times listed pairs: a student's share before the others have had theirs.
_FIRST_SHARE = 20_000_000

EVERY_REPORT, CLASSES = "every report", "the report classes of sec:deviation-search"


class Lie(NamedTuple):
    student: int
    report: Report
    shortest: bool


class _Attempt(NamedTuple):
    """`find` takes a student and her truthful position. It `settles` her even by finding nothing,
    and then what it does find is a shortest lie."""

    find: Callable[[int, int], Report | None]
    settles: bool
    what: str


def few_states(market: Market) -> bool:
    """Whether a search over every convention is sure to be short."""
    sizes = (len(listed) + 1 for listed in market.preferences)
    return len(market.students) <= 40 and prod(sizes) <= MOST_RUN_STATES


@dataclass
class LieSearch:
    """What `lies` has learnt stays here, however it ends."""

    tested: MechanismUnderTest
    student: int | None = None
    report: Report | None = None
    guarantee: str | None = None
    obstacle: str = ""
    # Those who are not yet known to have a lie, or to have none.
    unsettled: set[int] = field(default_factory=set)
    covered: set[str] = field(default_factory=set)

    def __post_init__(self) -> None:
        self.market, self.methods = self.tested.market, Methods(self.tested)
        everyone = range(len(self.market.students))
        self.asked = everyone if self.student is None else [self.student]
        self.unsettled = set(self.asked)
        self.coupled = self.tested.order is None and few_states(self.market)
        self._pairs = len(everyone) + sum(map(len, self.market.preferences))

    @cached_property
    def every_convention(self) -> bool:
        """Whether they were all asked for, and the search speaks for them all."""
        tested = self.tested
        free = self.coupled or tested.procedure.order_free or self._substitutable
        return tested.order is None and free

    @property
    def conclusive(self) -> bool:
        """False if every convention was asked for, and only the index order is searched."""
        return self.tested.order is not None or self.every_convention or bool(self.guarantee)

    def lies(self, progress: Progress | None = None) -> Iterator[Lie]:
        """One for each student who is found to have any. They are not yet replayed."""
        positions = self._truthful_positions()
        hopeful = [i for i in self.asked if positions[i] > 0]
        total = sum(map(self._report_count, watched(hopeful)))
        small = total * self._pairs <= _SMALL
        if not small and self.report is None:
            self.guarantee = strategy_proofness(self.tested)
        hopeful = [] if self.guarantee else hopeful
        self.unsettled = set(hopeful)
        if total > MOST_REPORTS:
            hopeful.sort(key=lambda i: -positions[i])
        attempts = {i: self._attempts(i, total, small) for i in watched(hopeful)}
        # The last of several attempts may be long, so it waits until all have had the others.
        work = [(i, own[:-1] or own) for i, own in attempts.items()]
        work += [(i, own[-1:]) for i, own in attempts.items() if own[1:]]
        for k, (i, own) in enumerate(work):
            if progress and i in self.unsettled:
                done = k if k < len(hopeful) else len(hopeful) - len(self.unsettled)
                progress(done, len(hopeful), f"student {self.market.students[i]}")
            for attempt in own:
                if i in self.unsettled and (lie := self._try(attempt, i, positions[i])):
                    yield lie
                    self.unsettled.remove(i)

    def _try(self, attempt: _Attempt, student: int, position: int) -> Lie | None:
        try:
            report = attempt.find(student, position)
        except TooManyRunsError as limit:
            self.obstacle = str(limit)
            return None
        self.covered.add(attempt.what)
        if report is not None:
            return Lie(student, report, attempt.settles and self.report is None and self.conclusive)
        if attempt.settles:
            self.unsettled.remove(student)
        return None

    def _attempts(self, student: int, total: int, small: bool) -> list[_Attempt]:
        market, tested, methods = self.market, self.tested, self.methods
        truth = market.preferences[student]
        among = methods.under_any_convention if self.coupled else methods.among

        def listed(make: Callable[[], Iterable[Report]], settles: bool, what: str) -> _Attempt:
            return _Attempt(lambda i, position: among(i, position, make()), settles, what)

        if (report := self.report) is not None:
            return [listed(lambda: [report], True, "the given report")]
        if not small and self._substitutable:
            return [_Attempt(methods.each_alone, True, EVERY_REPORT)]
        classes = listed(lambda: report_classes(truth), False, CLASSES)
        if tested.cumulative and not self.coupled and (tested.order or Order()).fixed:
            share = max(_FIRST_SHARE // self._pairs, 1)
            first, whole = (
                _Attempt(partial(methods.every_report, most_steps=most), True, EVERY_REPORT)
                for most in (share, None)
            )
            return [first, classes, whole]
        if total <= MOST_REPORTS or self._report_count(student) <= _ALWAYS_ALL:
            return [listed(lambda: reports(market, student), True, EVERY_REPORT)]
        return [classes]

    @cached_property
    def _substitutable(self) -> bool:
        return substitutable(self.tested)

    def _truthful_positions(self) -> list[int]:
        """How far down her list each student can end. At 0 she has nothing to gain."""
        market, procedure = self.market, self.tested.procedure
        if self.coupled:
            outcomes = [places for places, _ in procedure.reachable(market)]
        else:
            outcomes = [procedure.solve(market, self.tested.order or Order())]
        students = range(len(market.students))
        return [max(market.position(i, places[i]) for places in outcomes) for i in students]

    def _report_count(self, student: int) -> int:
        if self.report is not None:
            return 1
        schools = min(sum(student in rank for rank in self.market.ranks), 12)
        return sum(perm(schools, length) for length in range(schools + 1))
