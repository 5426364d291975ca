"""Replays saved manipulations and dominator answers by the native definitions, with no solver."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any, TypeVar

from ..mechanisms.orders import Order, read_order
from ..mechanisms.registry import procedure
from ..model.deadline import check_time, watched
from ..model.errors import DocumentError, InputError, counted
from ..model.fields import Fields, Path
from ..model.market import UNMATCHED, Assignment, Document, Market
from ..model.values import as_id
from ..properties.incentives import Deviation, lie_witness
from ..properties.verdict import Verdict, holds, undecided
from ..search import release1
from ..search.ledger import Ledger, RefutedError
from .dominator.argument import Argument
from .dominator.deciding import Dominator, frontier_argument
from .dominator.profile_tables import all_profiles, outcome_table
from .dominator.profiles import (
    Profile,
    Space,
    Table,
    dominator_fault,
    profile_text,
    strategy_proof,
    wasteful,
)
from .dominator.refutation import refute, refute_improvements
from .manipulation import Manipulation, gains_always, replayed
from .mechanism_under_test import CERTIFICATE_FORMAT, MechanismUnderTest

Value = TypeVar("Value")

_LIE = ("student", "report", "truthful", "gets", "every_convention")
_TURNS = ("truthful_proposers", "misreport_proposers")
_ALWAYS = "witness.every_convention"


class _Reader(Fields):
    def __init__(self, ledger: Ledger, kind: str) -> None:
        super().__init__()
        self.ledger, self.top = ledger, ledger.saved
        if as_id(self.top.get("format")) != str(CERTIFICATE_FORMAT):
            what = f"{CERTIFICATE_FORMAT} (a later format needs a later matchcheck)"
            self.expected(("format",), what, self.top.get("format"))
        if self.top.get("kind") != kind:
            self.expected(("kind",), kind, self.top.get("kind"))
        self.finish()
        self.market = self._under("market", Market.from_dict)

    def _under(self, key: str, read: Callable[[Any], Value]) -> Value:
        if self.top.get(key) is None:
            self.fault((key,), "missing; save the certificate again")
            raise DocumentError(self.faults)
        try:
            return read(self.top[key])
        except DocumentError as error:
            self.faults += [replace(fault, path=(key, *fault.path)) for fault in error.faults]
        except InputError as error:
            self.fault((key,), str(error))
        raise DocumentError(self.faults)

    def tested(self) -> MechanismUnderTest:
        market = self.market
        base = self._under("mechanism", lambda name: procedure(str(name)))
        order = self._under("order", lambda o: None if o == "all" else read_order(market, o))
        complete = self.flag(("complete",), self.top.get("complete"))
        tested = MechanismUnderTest(market, base, order, complete)
        self.ledger.details |= tested.described() | {"market": market.to_dict()}
        return tested

    def compare(self, rebuilt: Document) -> None:
        names = {*self.market.students, *self.market.schools}
        if release1.could_have_written(self.top, rebuilt, names):
            rebuilt = release1.without_later_keys(rebuilt, names)
        market = self.ledger.market(("market",), self.top["market"], self.market.to_dict())
        self.ledger.compare(self.top, rebuilt | {"market": market})

    def mapping(self, path: Path, value: object) -> Mapping[str, Any]:
        if not isinstance(value, Mapping):
            self.expected(path, "a mapping", value)
            raise DocumentError(self.faults)
        return value

    def flag(self, path: Path, value: object) -> bool:
        true, false = (self.ledger.same(value, truth) for truth in (True, False))
        if not (true or false):
            self.expected(path, "true or false", value)
        return true

    def student(self, path: Path, value: object) -> int:
        return (*self.ids(path, [value], "student", self.market.student_index), 0)[0]

    def place(self, path: Path, value: object) -> int:
        listed = [] if value is None else [value]
        return (*self.ids(path, listed, "school", self.market.school_index), UNMATCHED)[0]

    def report(self, path: Path, value: object, student: int) -> tuple[int, ...]:
        listed = self.ids(path, value, "school", self.market.school_index)
        if any(student not in self.market.ranks[s] for s in listed):
            self.expected(path, "schools whose priority lists the student", value)
        return listed

    def _by_student(self, path: Path, value: object) -> list[tuple[Path, Any]]:
        entries = self.table(path, value, "student")
        if entries.keys() != self.market.student_index.keys():
            self.expected(path, "one entry for each student of the market", value)
            return []
        return [((*path, name), entries[name]) for name in self.market.students]

    def rows(self, key: str) -> dict[Profile, Assignment]:
        table: dict[Profile, Assignment] = {}
        for k, item in watched(enumerate(self.items((key,), self.top.get(key), "rows"), 1)):
            path = key, f"row {k}"
            entry = self.mapping(path, item)
            lists = self._by_student((*path, "preferences"), entry.get("preferences"))
            places = self._by_student((*path, "matching"), entry.get("matching"))
            profile = tuple(self.report(at, value, i) for i, (at, value) in enumerate(lists))
            if profile in table:
                self.fault(path, "this profile is repeated; keep one row")
            self.finish()
            table[profile] = tuple(self.place(at, value) for at, value in places)
        return table


def verify_dominator(document: Mapping[str, Any]) -> Verdict:
    """Holds if the certificate proves its answer, and is violated if it does not."""
    ledger = Ledger(document)
    return ledger.judge(lambda: check_dominator(ledger))


def verify_manipulation(document: Mapping[str, Any]) -> Verdict:
    """Holds if the saved lie pays exactly as stated, and is violated if it does not."""
    ledger = Ledger(document)
    return ledger.judge(lambda: check_manipulation(ledger))


def check_dominator(ledger: Ledger) -> Verdict:
    reader = _Reader(ledger, "dominator")
    tested = reader.tested()
    strict, exists = (reader.flag((key,), reader.top.get(key)) for key in ("strict", "exists"))
    if tested.order is None:
        reader.expected(("order",), "one order", "all")
    given = [key for key in ("table", "profiles") if reader.top.get(key) is not None]
    if len(given) != 1:
        reader.fault((), "expected either `table` or `profiles`; save the certificate again")
    reader.finish()
    rows = reader.rows(given[0])
    reader.finish()
    ledger.details |= {"strict": strict, "exists": exists}
    if exists != (given == ["table"]):
        raise RefutedError(f"`{given[0]}` cannot show that exists is {str(exists).lower()}")
    reader.compare(Dominator(tested, strict, exists, "", floor=rows, found=rows).certificate())
    if exists:
        return _table_verdict(tested, rows, strict)
    on_frontier = strict and not rows
    scope, argument = _frontier(tested) if on_frontier else _core(tested, rows)
    ledger.details["argument"] = argument
    return holds(scope)


def _table_verdict(tested: MechanismUnderTest, table: Table, strict: bool) -> Verdict:
    floor = outcome_table(tested, all_profiles(tested.market))
    if fault := dominator_fault(tested.market, floor, table, strict):
        raise RefutedError(fault)
    return holds(
        f"the table is a strategy-proof mechanism that {'strictly' if strict else 'weakly'} "
        f"dominates {tested.name}, at all {counted(len(floor), 'profile')}"
    )


def _core(tested: MechanismUnderTest, claimed: Table) -> tuple[str, list[str]]:
    space = Space(tested.market, outcome_table(tested, claimed))
    for profile, places in claimed.items():
        if space.floor[profile] != places:
            at = profile_text(tested.market, profile)
            raise RefutedError(f"{tested.name} does not give the stated matching at {at}")
    refutation = refute(space)
    if refutation is None:
        raise RefutedError("these profiles do not rule out a strategy-proof dominator")
    scope = f"no strategy-proof mechanism weakly dominates {tested.name}"
    argument = Argument(space, refutation, tested.name).against_weak()
    return f"{scope}, by {len(claimed)} profiles", argument


def _frontier(tested: MechanismUnderTest) -> tuple[str, list[str]]:
    space = Space(tested.market, outcome_table(tested, all_profiles(tested.market)))
    if not strategy_proof(space.floor):
        raise RefutedError(f"{tested.name} is not strategy-proof, and no profiles are given")
    if not wasteful(tested.market, space.floor):
        argument = frontier_argument(tested, space)
    elif (cases := refute_improvements(space)) is not None:
        argument = Argument(space, cases, tested.name).against_strict()
    else:
        raise RefutedError(f"a strategy-proof mechanism does strictly dominate {tested.name}")
    return f"no strategy-proof mechanism strictly dominates {tested.name}", argument


def check_manipulation(ledger: Ledger) -> Verdict:
    reader = _Reader(ledger, "manipulation")
    tested = reader.tested()
    claimed, always = _read_lie(reader)
    market = tested.market
    if tested.order is None:
        one, other = (
            replayed(replace(tested, order=Order(sequence=turns)), claimed.student, claimed.report)
            for turns in (claimed.truthful_turns, claimed.misreport_turns)
        )
        lie = replace(other, truthful_place=one.truthful_place, truthful_turns=one.truthful_turns)
    else:
        lie = replayed(tested, claimed.student, claimed.report)
    witness = lie_witness(market, lie, always)
    reader.compare(Manipulation("violated", witness, "", tested=tested).certificate())
    if not lie.profitable(market):
        raise RefutedError(f"{witness['student']} does not gain by this report")
    if not _one_convention(tested, lie):
        raise RefutedError("the two runs pick different proposers from the same history")
    found = gains_always(tested, lie.student, lie.report)
    if found is None and always is not None:
        check_time()
        ledger.unchecked(_ALWAYS, "there are too many conventions to search them all")
        return undecided("the lie pays, but there are too many conventions to search them all")
    if always is None and found is not None:
        ledger.remark(_ALWAYS, f"the file leaves it open; it is {str(found).lower()}")
    else:
        ledger.compare(always, found, ("witness", "every_convention"))
    return holds(f"under {tested.name}, {witness['reason']}")


def _read_lie(reader: _Reader) -> tuple[Deviation, bool | None]:
    entry = reader.mapping(("witness",), reader.top.get("witness"))
    for key in (*_LIE, *_TURNS):
        if key not in entry:
            reader.fault(("witness", key), "missing; save the certificate again")
    reader.finish()
    at = {key: (("witness", key), value) for key, value in entry.items()}
    student = reader.student(*at["student"])
    reader.finish()
    turns = (
        tuple(reader.student(at[key][0], name) for name in reader.items(*at[key], "student ids"))
        for key in _TURNS
    )
    places = reader.place(*at["truthful"]), reader.place(*at["gets"])
    lie = Deviation(student, reader.report(*at["report"], student), *places, *turns)
    always = None if entry["every_convention"] is None else reader.flag(*at["every_convention"])
    reader.finish()
    return lie, always


def _one_convention(tested: MechanismUnderTest, lie: Deviation) -> bool:
    """Whether the runs pick one proposer wherever history and active set are the same."""
    markets = tested.market, tested.market.with_report(lie.student, lie.report)
    one, other = map(tested.procedure.start, markets)
    for i, j in zip(lie.truthful_turns, lie.misreport_turns, strict=False):
        check_time()
        if one is None or other is None or one.history != other.history:
            break
        if i != j and one.active() == other.active():
            return False
        one.move(i)
        other.move(j)
    return True
