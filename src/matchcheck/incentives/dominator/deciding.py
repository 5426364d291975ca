"""`dominator`: whether some strategy-proof mechanism Pareto dominates a given one."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import dataclass, field

from ...mechanisms.orders import OrderLike
from ...mechanisms.registry import MechanismLike
from ...model.deadline import OutOfTimeError, current, limited, overtime, watched
from ...model.errors import InputError, LimitError, ReplayError, counted
from ...model.long_work import Interrupted
from ...model.market import Document, Market, MarketLike, as_market
from ...model.result import Result
from ...solvers import sat
from ..mechanism_under_test import MechanismUnderTest
from .argument import Argument
from .encoding import DominatorEncoding
from .profile_tables import (
    MOST_PROFILES,
    all_profiles,
    nearby_profiles,
    outcome_table,
    profile_count,
)
from .profiles import Space, Table, dominator_fault, row, strategy_proof, wasteful
from .refutation import reductions, refute, refute_improvements


@dataclass(frozen=True, repr=False)
class Dominator(Result):
    """`exists` is True with a `table`, False with an `argument`, or None if undecided."""

    tested: MechanismUnderTest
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
        return self.tested.market

    @property
    def table(self) -> list[Document] | None:
        """The dominating mechanism: its matching at every profile."""
        if not self.exists:
            return None
        return [row(self.market, *entry) for entry in watched(self.found.items())]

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
            **self.tested.described(),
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
        return self.tested.certificate("dominator", strict=self.strict, exists=self.exists, **proof)

    def smtlib(self) -> str:
        """The whole question, satisfiable exactly when a dominator exists."""
        floor = outcome_table(self.tested, all_profiles(self.market))
        encoding = DominatorEncoding(Space(self.market, floor))
        formula = [*encoding.clauses, *([encoding.improvement()] if self.strict else [])]
        lines = (
            "; matchcheck dominator, format 1: sat exactly when a strategy-proof dominator exists.",
            "; Each constant says whether one school is on one student's menu, given the others'",
            "; lists. She gets her favourite from the menu.",
            "(set-logic QF_UF)",
            sat.smtlib(formula, range(1, encoding.variables + 1)),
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
    time_limit: float | None = 120.0,
) -> Dominator:
    """Is there a strategy-proof mechanism that leaves nobody worse off at any profile?

    The schools are the market's, and preferences range over all profiles. With `strict`, somebody
    must also gain somewhere.

    >>> mc.dominator(mc.load("examples/profitable-lie.yaml")).exists
    False
    """
    tested = MechanismUnderTest.read(as_market(market), mechanism, order, complete)
    if tested.order is None:
        raise InputError("each convention gives its own mechanism; name one order, such as index")
    try:
        with limited(time_limit):
            if profile_count(tested.market) > MOST_PROFILES:
                return _nearby(tested, strict)
            return _everywhere(tested, strict)
    except LimitError as limit:
        return Dominator(tested, strict, None, str(limit))
    except KeyboardInterrupt:
        raise Interrupted(Dominator(tested, strict, None, "interrupted")) from None


def _everywhere(tested: MechanismUnderTest, strict: bool) -> Dominator:
    market = tested.market
    space = Space(market, outcome_table(tested, all_profiles(market)))
    scope = f"all {counted(len(space.floor), 'profile')}"
    honest = strategy_proof(space.floor)
    if honest and not strict:
        scope += f"; {tested.name} is itself strategy-proof"
        return Dominator(tested, strict, True, scope, [], space.floor, space.floor)
    if honest and not wasteful(market, space.floor):
        return Dominator(tested, strict, False, scope, frontier_argument(tested, space))
    # Whatever dominates a manipulable mechanism differs from it, and so dominates it strictly.
    encoding = DominatorEncoding(space)
    formula = [*encoding.clauses, *([encoding.improvement()] if honest else [])]
    answer = sat.solve(formula, current(), blame=not honest)
    if answer.true is not None:
        table = encoding.table(answer.true)
        if fault := dominator_fault(market, space.floor, table, strict):
            raise ReplayError(f"the solver's mechanism fails the native check: {fault}")
        return Dominator(tested, strict, True, scope, [], space.floor, table)
    if not honest:
        return _refuted(tested, strict, encoding, answer)
    cases = refute_improvements(space)
    if cases is None:
        raise ReplayError("the solver found no strict dominator, but the native search did")
    lines = Argument(space, cases, tested.name).against_strict()
    return Dominator(tested, strict, False, scope, lines)


def frontier_argument(tested: MechanismUnderTest, space: Space) -> list[str]:
    return [
        f"{tested.name} is individually rational, non-wasteful and strategy-proof: "
        f"each was checked at all {counted(len(space.floor), 'profile')}.",
        "By lem:sp-nw-frontier, no strategy-proof mechanism Pareto dominates it.",
    ]


def _nearby(tested: MechanismUnderTest, strict: bool) -> Dominator:
    """Some of the profiles can rule a dominator out, but never show that there is one."""
    reason = f"the market has more than the limit of {MOST_PROFILES:,} profiles"
    tried = ""
    for radius in (1, 2):
        if profiles := nearby_profiles(tested.market, radius):
            floor = outcome_table(tested, profiles)
            encoding = DominatorEncoding(Space(tested.market, floor))
            answer = sat.solve(list(encoding.clauses), current())
            if answer.true is None:
                return _refuted(tested, strict, encoding, answer)
            tried = f", and the {len(profiles):,} nearest to its own do not rule a dominator out"
    return Dominator(tested, strict, None, reason + tried)


def _refuted(
    tested: MechanismUnderTest, strict: bool, encoding: DominatorEncoding, answer: sat.Answer
) -> Dominator:
    core = encoding.space.within(dict.fromkeys(encoding.clauses[clause] for clause in answer.core))
    refutation = refute(core)
    if refutation is None:
        raise ReplayError("the solver's profiles do not rule out a dominator natively")
    spare = "though there was no time to see whether fewer would do"
    with suppress(OutOfTimeError):
        for fewer in reductions(core):
            core, refutation = fewer
        spare = "and none can be spared"
    with overtime(None):
        argument = Argument(core, refutation, tested.name)
        lines = argument.against_weak()
    floor = core.within(argument.profiles).floor
    scope = f"every mechanism: {len(floor)} profiles rule one out, {spare}"
    return Dominator(tested, strict, False, scope, lines, floor)
