"""`dominator`: whether some strategy-proof mechanism Pareto dominates a given one."""

from __future__ import annotations

from dataclasses import dataclass, field

from ..mechanisms.orders import OrderLike
from ..mechanisms.registry import MechanismLike
from ..model.deadline import Deadline
from ..model.errors import InputError, LimitError, ReplayError, counted
from ..model.market import Document, Market, MarketLike, as_market
from ..model.result import Result
from ..properties.argument import Argument
from ..properties.profiles import Space, Table, dominator_fault, row, strategy_proof, wasteful
from ..properties.refutation import irreducible, refute, refute_improvements
from ..properties.subject import Subject
from . import clauses
from .menus import Menus
from .profile_tables import (
    MOST_PROFILES,
    all_profiles,
    nearby_profiles,
    outcome_table,
    profile_count,
)


@dataclass(frozen=True, repr=False)
class Dominator(Result):
    """`exists` is True with a `table`, False with an `argument`, or None if undecided."""

    subject: Subject
    strict: bool
    exists: bool | None
    scope: str
    argument: list[str] = field(default_factory=list)
    # The dominated mechanism: at every profile for a yes, at those of the argument for a no.
    floor: Table = field(default_factory=dict)
    found: Table = field(default_factory=dict)

    def __bool__(self) -> bool:
        raise TypeError("the answer has three values; write `result.exists is True`")

    @property
    def market(self) -> Market:
        return self.subject.market

    @property
    def table(self) -> list[Document] | None:
        """The dominating mechanism: its matching at every profile."""
        return [row(self.market, *entry) for entry in self.found.items()] if self.exists else None

    @property
    def profiles(self) -> list[Document] | None:
        """The profiles of the argument, each with the dominated mechanism's matching."""
        if self.exists is not False:
            return None
        return [row(self.market, *entry) for entry in self.floor.items()]

    def _document(self) -> Document:
        return {
            "exists": self.exists,
            "strict": self.strict,
            **self.subject.described(),
            "scope": self.scope,
            "argument": list(self.argument) or None,
            "profiles": self.profiles,
            "table": self.table,
        }

    def certificate(self) -> Document:
        """The document that `verify` replays."""
        if self.exists is None:
            raise InputError("the question is undecided, so there is nothing to certify")
        proof = {"table": self.table} if self.exists else {"profiles": self.profiles}
        return self.subject.certificate(
            "dominator", strict=self.strict, exists=self.exists, **proof
        )

    def smtlib(self) -> str:
        """The whole question, satisfiable exactly when a dominator exists."""
        floor = outcome_table(self.subject, all_profiles(self.market))
        menus = Menus(Space(self.market, floor), Deadline())
        formula = [*menus.clauses, *([menus.improvement()] if self.strict else [])]
        lines = (
            "; matchcheck dominator, format 1: sat exactly when a strategy-proof dominator exists.",
            "; Each constant says whether one school is on one student's menu, given the others'",
            "; lists. She gets her favourite from the menu.",
            "(set-logic QF_UF)",
            clauses.smtlib(formula, range(1, menus.variables + 1)),
            "(check-sat)\n",
        )
        return "\n".join(lines)


def dominator(
    market: MarketLike,
    mechanism: MechanismLike = "greedy",
    order: OrderLike = "index",
    strict: bool = False,
    *,
    complete: bool = False,
    time_limit: float = 120.0,
) -> Dominator:
    """Is there a strategy-proof mechanism that leaves nobody worse off at any profile?

    The schools are the market's, and preferences range over all profiles. With `strict`, somebody
    must also gain somewhere.
    """
    market = as_market(market)
    subject, deadline = Subject.read(market, mechanism, order, complete), Deadline.after(time_limit)
    if subject.order is None:
        raise InputError("each convention gives its own mechanism; name one order, such as index")
    try:
        if profile_count(market) > MOST_PROFILES:
            return _nearby(subject, strict, deadline)
        return _everywhere(subject, strict, deadline)
    except LimitError as limit:
        return Dominator(subject, strict, None, str(limit))


def _everywhere(subject: Subject, strict: bool, deadline: Deadline) -> Dominator:
    market = subject.market
    space = Space(market, outcome_table(subject, all_profiles(market), deadline))
    scope = f"all {counted(len(space.floor), 'profile')}"
    honest = strategy_proof(space.floor)
    if honest and not strict:
        scope += f"; {subject.name} is itself strategy-proof"
        return Dominator(subject, strict, True, scope, [], space.floor, space.floor)
    if honest and not wasteful(market, space.floor):
        return Dominator(subject, strict, False, scope, frontier_argument(subject, space))
    # Whatever dominates a manipulable mechanism differs from it, and so dominates it strictly.
    menus = Menus(space, deadline)
    formula = [*menus.clauses, *([menus.improvement()] if honest else [])]
    answer = clauses.solve(formula, deadline, blame=not honest)
    if answer.true is not None:
        table = menus.table(answer.true)
        if fault := dominator_fault(market, space.floor, table, strict):
            raise ReplayError(f"the solver's mechanism fails the native check: {fault}")
        return Dominator(subject, strict, True, scope, [], space.floor, table)
    if not honest:
        return _refuted(subject, strict, menus, answer)
    cases = refute_improvements(space)
    if cases is None:
        raise ReplayError("the solver found no strict dominator, but the native search did")
    lines = Argument(space, cases, subject.name).against_strict()
    return Dominator(subject, strict, False, scope, lines)


def frontier_argument(subject: Subject, space: Space) -> list[str]:
    return [
        f"{subject.name} is individually rational, non-wasteful and strategy-proof: "
        f"each was checked at all {counted(len(space.floor), 'profile')}.",
        "By lem:sp-nw-frontier, no strategy-proof mechanism Pareto dominates it.",
    ]


def _nearby(subject: Subject, strict: bool, deadline: Deadline) -> Dominator:
    """Some of the profiles can rule a dominator out, but never show that there is one."""
    reason = f"the market has more than the limit of {MOST_PROFILES:,} profiles"
    tried = ""
    for radius in (1, 2):
        if profiles := nearby_profiles(subject.market, radius):
            menus = Menus(
                Space(subject.market, outcome_table(subject, profiles, deadline)), deadline
            )
            answer = clauses.solve(list(menus.clauses), deadline)
            if answer.true is None:
                return _refuted(subject, strict, menus, answer)
            tried = f", and the {len(profiles):,} nearest to its own do not rule a dominator out"
    return Dominator(subject, strict, None, reason + tried)


def _refuted(subject: Subject, strict: bool, menus: Menus, answer: clauses.Answer) -> Dominator:
    blamed = menus.space.within(dict.fromkeys(menus.clauses[clause] for clause in answer.core))
    core = irreducible(blamed)
    refutation = refute(core)
    if refutation is None:
        raise ReplayError("the solver's profiles do not rule out a dominator natively")
    argument = Argument(core, refutation, subject.name)
    scope = f"every mechanism: {len(core.floor)} profiles rule one out, and none can be spared"
    floor = core.within(argument.profiles).floor
    return Dominator(subject, strict, False, scope, argument.against_weak(), floor)
