"""The native definition of a profitable lie, over every report and every convention.

A convention sees the history and the active set. While both are the same in the truthful and
the misreported run it must pick the same proposer in both; after that the runs are independent.
"""

from __future__ import annotations

from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass
from itertools import permutations, product

from ..mechanisms.orders import Order
from ..mechanisms.process import MOST_STATES, Process
from ..mechanisms.registry import Procedure
from ..model.deadline import check_time
from ..model.errors import LimitError
from ..model.market import UNMATCHED, Document, Market
from ..model.matchings import named
from .declarations import MECHANISM_PROPERTIES, Violations

Turns = tuple[int, ...]
"""Who proposes at each step."""

_MOST_PROPOSALS = 200


@dataclass(frozen=True)
class Deviation:
    """Where a student ends with the truth and with a report, under one convention."""

    student: int
    report: tuple[int, ...]
    truthful_place: int
    misreport_place: int
    truthful_turns: Turns = ()
    misreport_turns: Turns = ()

    def profitable(self, market: Market) -> bool:
        return market.prefers(self.student, self.misreport_place, self.truthful_place)


def reports(market: Market, student: int) -> Iterator[tuple[int, ...]]:
    """Every list of the schools that are compatible with her, shortest first."""
    schools = [s for s, rank in enumerate(market.ranks) if student in rank]
    for length in range(len(schools) + 1):
        yield from permutations(schools, length)


def profile_space(market: Market) -> Iterator[Market]:
    """The same schools under every preference profile."""
    lists = [list(reports(market, i)) for i in range(len(market.students))]
    return map(market.with_preferences, product(*lists))


@MECHANISM_PROPERTIES.declare(
    "strategy-proof",
    "At no profile does a student gain by a lie, under any one convention",
    "sec:model",
)
def lies_at_any_profile(market: Market, procedure: Procedure) -> Violations:
    for other in profile_space(market):
        yield from manipulations(other, procedure)


@MECHANISM_PROPERTIES.declare(
    "order-independent",
    "At every profile, all proposal orders give one matching",
    "def:cop-and-choose",
)
def order_effects(market: Market, procedure: Procedure) -> Violations:
    for other in profile_space(market):
        reached = [named(other, places) for places, _ in procedure.reachable(other)]
        if len(reached) > 1:
            yield {"matchings": reached, "reason": "two orders give different matchings"}


def manipulations(market: Market, procedure: Procedure) -> Iterator[Document]:
    """Each report that pays at this profile under some convention."""
    for student, truth in enumerate(market.preferences):
        honest = _Futures(market, procedure, student)
        if set(honest.places()) == {truth[0] if truth else UNMATCHED}:
            continue
        for report in reports(market, student):
            if report != truth:
                found = list(_coupled(honest, report))
                gains = [deviation for deviation in found if deviation.profitable(market)]
                if gains:
                    yield lie_witness(market, gains[0], every_convention=len(gains) == len(found))


def deviations(
    market: Market, procedure: Procedure, student: int, report: Sequence[int]
) -> list[Deviation]:
    """One for each pair of places that some convention gives her."""
    return list(_coupled(_Futures(market, procedure, student), tuple(report)))


def lie_witness(market: Market, lie: Deviation, every_convention: bool | None) -> Document:
    student, report = market.students[lie.student], [market.schools[s] for s in lie.report]
    truthful, gets = market.place_name(lie.truthful_place), market.place_name(lie.misreport_place)
    return {
        "student": student,
        "report": report,
        "truthful": truthful,
        "gets": gets,
        "every_convention": every_convention,
        "truthful_proposers": market.names(lie.truthful_turns),
        "misreport_proposers": market.names(lie.misreport_turns),
        "reason": f"by reporting [{', '.join(report)}], {student} gets {gets} "
        f"instead of {truthful or 'no school'}",
    }


class _Futures:
    """Where one student can end from any state of a run, and turns that take her there."""

    def __init__(self, market: Market, procedure: Procedure, student: int) -> None:
        self.market, self.procedure, self.student = market, procedure, student
        self.start = procedure.start(market)
        self._known: dict[Hashable, dict[int, Turns]] = {}
        if (
            self.start
            and sum(map(len, market.preferences)) + len(market.students) > _MOST_PROPOSALS
        ):
            raise LimitError("the market is too large to try every convention; fix one order")

    def places(self, state: Process | None = None) -> dict[int, Turns]:
        check_time()
        state = state or self.start
        if state is None:
            return {self.procedure.solve(self.market, Order())[self.student]: ()}
        if (key := state.key()) not in self._known:
            if len(self._known) > MOST_STATES:
                raise LimitError(f"over {MOST_STATES:,} proposal states to search; fix one order")
            found: dict[int, Turns] = {}
            for i in state.active():
                for place, turns in self.places(state.after(i)).items():
                    found.setdefault(place, (i, *turns))
            self._known[key] = found or {state.assignment()[self.student]: ()}
        return self._known[key]


def _coupled(honest: _Futures, report: tuple[int, ...]) -> Iterator[Deviation]:
    student = honest.student
    lying = _Futures(honest.market.with_report(student, report), honest.procedure, student)
    seen = set()
    for one, other in _partings(honest.start, lying.start):
        for places in product(honest.places(one).items(), lying.places(other).items()):
            (truthful, later), (gets, other_later) = places
            if (truthful, gets) not in seen:
                seen.add((truthful, gets))
                turns = (*_turns(one), *later), (*_turns(other), *other_later)
                yield Deviation(student, report, truthful, gets, *turns)


def _partings(
    first: Process | None, second: Process | None
) -> Iterator[tuple[Process | None, Process | None]]:
    """The pairs of states at which the two histories first differ, or one run is over."""
    if first is None or second is None:
        yield None, None
        return
    stack, seen = [(first, second)], {first.key()}
    while stack:
        check_time()
        one, other = stack.pop()
        here, there = one.active(), other.active()
        if not here or not there:
            yield one, other
        for i, j in zip(here, there, strict=True) if here == there else product(here, there):
            pair = one.after(i), other.after(j)
            if pair[0].history[-1] != pair[1].history[-1]:
                yield pair
            elif pair[0].key() not in seen:
                seen.add(pair[0].key())
                stack.append(pair)


def _turns(state: Process | None) -> Turns:
    return () if state is None else tuple(i for i, _ in state.history)
