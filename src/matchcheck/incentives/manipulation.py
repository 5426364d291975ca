"""`manipulate`: whether some student gains by a lie at the market's own profile."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field

from ..mechanisms.deviations import Report
from ..mechanisms.orders import Order, OrderLike
from ..mechanisms.registry import MechanismLike
from ..model.deadline import Deadline, OutOfTimeError, current, enforced, seconds_of
from ..model.errors import InputError, LimitError, ReplayError, counted
from ..model.fields import Fields
from ..model.long_work import Interrupted, Progress
from ..model.market import Document, Market, MarketLike, as_market
from ..properties.incentives import Deviation, deviations, lie_witness
from ..properties.verdict import Status, Verdict
from .lie_search import CLASSES, EVERY_REPORT, Lie, LieSearch, few_states
from .mechanism_under_test import MechanismUnderTest

_MOST_PAIRS_STEPPED = 10_000


@dataclass(frozen=True, repr=False)
class Manipulation(Verdict):
    """A verdict on "no student gains by a lie at this profile"."""

    tested: MechanismUnderTest = field(kw_only=True)

    @property
    def market(self) -> Market:
        return self.tested.market

    def certificate(self) -> Document:
        """The document that `verify` replays."""
        if self.witness is None:
            raise InputError("no profitable lie was found, so there is no witness to certify")
        claims = {key: value for key, value in self.witness.items() if key != "reason"}
        return self.tested.certificate("manipulation", witness=claims)


def manipulate(
    market: MarketLike,
    mechanism: MechanismLike = "greedy",
    order: OrderLike = "index",
    *,
    complete: bool = False,
    student: object = None,
    report: Sequence[object] | None = None,
    all_students: bool = False,
    time_limit: float | None = 60.0,
    progress: Progress | None = None,
) -> Manipulation:
    """Look for a student who gains by misreporting while the others tell the truth.

    `order="all"` tries every proposal-order convention. `student`, and with her `report`, narrow
    the question. `complete` follows both runs with improvement steps. `all_students` goes on past
    the first lie, and lists the `gainers`. `progress` is called with the students done, their
    total and the current one.

    >>> market = mc.load("examples/profitable-lie.yaml")
    >>> found = mc.manipulate(market, all_students=True).to_dict()
    >>> [(lie["student"], lie["report"], lie["gets"]) for lie in found["gainers"]]
    [('2', ['a'], 'a')]
    """
    seconds = min(seconds_of(time_limit), current().left)
    deadline, market = Deadline.after(seconds), as_market(market)
    tested = MechanismUnderTest.read(market, mechanism, order, complete)
    liar = None if student is None else market.student(student)
    told = None if report is None else _read_report(market, liar, report)
    search = LieSearch(tested, liar, told)
    findings = _Findings(search, all_students)
    try:
        with enforced(deadline):
            for lie in search.lies(progress):
                findings.add(lie)
                if not all_students:
                    break
    except OutOfTimeError:
        return findings.result(f"stopped at the time limit of {seconds:g} s")
    except LimitError as limit:
        return findings.result(str(limit))
    except KeyboardInterrupt:
        raise Interrupted(findings.result("interrupted")) from None
    return findings.result(None)


def _read_report(market: Market, student: int | None, report: Sequence[object]) -> Report:
    if student is None:
        raise InputError("a report needs the student who makes it; name her too")
    fields = Fields()
    listed = fields.ids(("report",), report, "school", market.school_index)
    for s in listed:
        if student not in market.ranks[s]:
            who, where = market.students[student], market.schools[s]
            fields.fault(("report",), f"school {where!r} does not list {who!r}; leave it out")
    fields.finish()
    return listed


def gains_always(tested: MechanismUnderTest, student: int, report: Report) -> bool | None:
    """Whether a lie that pays under one convention pays under all; None if that was not settled."""
    market = tested.market
    if few_states(market):
        with suppress(LimitError):
            found = deviations(market, tested.procedure, student, report)
            return all(lie.profitable(market) for lie in found)
    return True if tested.procedure.order_free else None


def replayed(tested: MechanismUnderTest, student: int, report: Report) -> Deviation:
    """Both runs under the tested mechanism's order, natively."""
    return _Replays(tested).of(student, report)


class _Replays:
    def __init__(self, tested: MechanismUnderTest) -> None:
        self.tested = tested
        self.truthful = self._run(tested.market)

    def of(self, student: int, report: Report) -> Deviation:
        honest, turns = self.truthful
        places, other_turns = self._run(self.tested.market.with_report(student, report))
        return Deviation(student, report, honest[student], places[student], turns, other_turns)

    def _run(self, market: Market) -> tuple[Sequence[int], tuple[int, ...]]:
        state = self.tested.procedure.start(market)
        if state is None:
            return self.tested.outcome(market), ()
        # A watched run takes every step by the definition, where that is affordable.
        stepped = sum(map(len, market.preferences)) <= _MOST_PAIRS_STEPPED
        end = state.finish(self.tested.order or Order(), (lambda _: None) if stepped else None)
        return end.assignment(), tuple(i for i, _ in end.history)


class _Findings:
    """Replays each lie as it is found, and words the verdict."""

    def __init__(self, search: LieSearch, all_students: bool) -> None:
        self.search, self.all_students = search, all_students
        self.tested, self.market = search.tested, search.market
        self.witness: Document | None = None
        self.gainers: dict[int, Document] = {}
        self._replays: _Replays | None = None
        self._replaying = False

    def add(self, lie: Lie) -> None:
        market, (student, report, shortest) = self.market, lie
        self._replaying = True
        if self.search.coupled:
            found = deviations(market, self.tested.procedure, student, report)
        else:
            self._replays = self._replays or _Replays(self.tested)
            found = [self._replays.of(student, report)]
        run = next((one for one in found if one.profitable(market)), None)
        if run is None:
            raise ReplayError(f"the report {report} does not pay when run natively")
        told = lie_witness(market, run, None)
        self.witness, self._replaying = self.witness or told, False
        before, after = (
            market.position(student, s) for s in (run.truthful_place, run.misreport_place)
        )
        self.gainers[student] = {
            **{key: told[key] for key in ("student", "report", "truthful", "gets")},
            "rank_gain": before - after,
            "shortest": shortest,
        }
        if self.witness is told:  # last, so that Ctrl-C here does not cost the lie
            told["every_convention"] = gains_always(self.tested, student, report)

    def result(self, stopped: str | None) -> Manipulation:
        search = self.search
        open_ = search.unsettled if search.conclusive else set(search.asked)
        unsettled = sorted(open_ - self.gainers.keys())
        details = self.tested.described() | {"reports_tried": search.methods.tried}
        if search.guarantee:
            details["guarantee"] = search.guarantee
        if self.all_students:
            details["gainers"] = [self.gainers[i] for i in sorted(self.gainers)]
            details["undecided_students"] = self.market.names(unsettled)
        status, scope = self._verdict(stopped, len(unsettled))
        return Manipulation(status, self.witness, scope, details, tested=self.tested)

    def _verdict(self, stopped: str | None, unsettled: int) -> tuple[Status, str]:
        search, tried = self.search, counted(self.search.methods.tried, "report")
        left = f"{unsettled:,} of {counted(len(search.asked), 'student')} left undecided"
        if self.witness is not None:
            whole = not (self.all_students and unsettled)
            partial = f"; {stopped}, with {left}" if stopped else f"; {left}"
            return "violated", self._scope() + ("" if whole else partial)
        if stopped and self._replaying:
            return (
                "undecided",
                f"{stopped}; a report that seemed to pay was not replayed, with {left}",
            )
        if stopped:
            return "undecided", f"{stopped}; no gain in the {tried} tried, with {left}"
        if search.guarantee:
            return "holds", f"every report, profile and convention, as {search.guarantee}"
        if not search.conclusive:
            why = "too many proposal orders to search"
            return "undecided", f"{why}; no gain from {self._scope()}"
        if unsettled:
            why = f" ({search.obstacle})" if search.obstacle else ""
            scope = self._scope()
            return "undecided", f"no gain from {scope}; finding nothing is no proof: {left}{why}"
        return "holds", self._scope()

    def _scope(self) -> str:
        search, order = self.search, self.tested.order
        what = CLASSES if search.unsettled and CLASSES in search.covered else EVERY_REPORT
        what = what if search.report is None else "the given report"
        who = "any student" if search.student is None else self.market.students[search.student]
        if search.every_convention:
            under = "every convention"
        else:
            under = "the index order" if order in (None, Order()) else "the given order"
        return f"{what} by {who}, under {under}, at this profile only"
