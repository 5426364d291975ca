"""From a market that an engine found to the witness that a user sees."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

from ..claims.case import Case, World
from ..claims.native import Bindings, Evaluator
from ..claims.primitives import spoken
from ..claims.question import Question
from ..claims.reasons import Account, run_document
from ..model.deadline import Deadline, check_time, current, limited, overtime
from ..model.errors import LimitError, ReplayError
from ..model.market import Document
from .engine import Candidates, solve_natively
from .shrinking import shrink
from .space import Space

SHRINK_SECONDS = 20.0
_LIE_KEYS = ("student", "report", "every_convention")
# The steps that a witness's `cut_short` can name.
SHRINKING, EXPLAINING = "shrinking", "explaining"


@dataclass
class Witness:
    """At every moment `case` has been replayed natively, so the work may stop anywhere."""

    question: Question
    case: Case
    bound: Bindings
    candidates: Candidates | None = None
    shrunk: bool = False

    @staticmethod
    def replayed(question: Question, case: Case) -> Witness:
        return Witness(question, case, replay(question, case))

    def become(self, case: Case) -> None:
        """For a case that is expected to answer the question too."""
        if case is not self.case:
            self.case, self.bound = case, replay(self.question, case, self.candidates)

    def shrink(self, space: Space) -> None:
        """It leaves half of the time for the explanation."""
        with suppress(LimitError), limited(min(SHRINK_SECONDS, current().left / 2)):
            self.become(shrink(self.case, space, self._qualifies))
            self.shrunk = True

    def _qualifies(self, other: Case) -> bool:
        if not self.question.reads_profile and _but_for_lists(other) == _but_for_lists(self.case):
            return True
        try:
            bound = solve_natively(self.question, other, current(), self.candidates)
        except LimitError:
            check_time()
            return False
        if bound is not None:
            self.case, self.bound = other, bound
        return bound is not None

    def document(self) -> Document:
        found, cut_short = (self.question, self.case, self.bound), [SHRINKING] * (not self.shrunk)
        with suppress(LimitError):
            return describe(*found, cut_short=cut_short)
        # All that is left is one run for each matching that the claim names.
        with overtime(None):
            return describe(*found, cut_short=[*cut_short, EXPLAINING])


def witness_of(question: Question, case: Case, space: Space) -> Document:
    """Replays the case natively, shrinks it, and says why it answers the question."""
    witness = Witness.replayed(question, case)
    witness.shrink(space)
    return witness.document()


def cut_short_in(witness: Mapping[str, object]) -> list[str]:
    """The steps that a saved witness says were not finished."""
    said = witness.get("cut_short")
    return [step for step in (SHRINKING, EXPLAINING) if isinstance(said, list) and step in said]


def _but_for_lists(case: Case) -> Case:
    return replace(case, market=case.market.with_preferences(() for _ in case.market.students))


def replay(question: Question, case: Case, candidates: Candidates | None = None) -> Bindings:
    """The matchings with which the case answers the question natively."""
    bound = solve_natively(question, case, current(), candidates)
    if bound is None:
        raise ReplayError(f"a market that an engine found fails natively: {case.market.to_dict()}")
    return bound


def describe(
    question: Question,
    case: Case,
    bound: Bindings,
    deadline: Deadline | None = None,
    *,
    cut_short: Sequence[str] = (),
) -> Document:
    """Depends on nothing else, so that a saved witness can be checked against it."""
    world, market = World(case, question.vocabulary), case.market
    evaluator = Evaluator(world, deadline)
    account, steps = Account(evaluator), []
    if EXPLAINING not in cut_short:
        evaluator.meets(question, question.stages[-1] if question.order_matters else (), bound)
        steps = list(account.steps(evaluator, question.sought, bound, True)) or account.in_general
    runs = {name: run_document(world, bound[name]) for name in question.variables}
    values = {name: spoken(market, kind, case.values[name]) for name, kind in question.free_values}
    lie = next((step for step in steps if "report" in step), {})
    rules = {
        rule: {
            school: [
                {"available": market.names(sorted(pool)), "chosen": market.names(sorted(chosen))}
                for pool, chosen in sorted(table.items(), key=lambda r: (len(r[0]), sorted(r[0])))
                if pool
            ]
            for school, table in zip(market.schools, tables, strict=True)
        }
        for rule, tables in case.rules.items()
    }
    return {
        "market": market.to_dict(),
        "rules": rules,
        "matchings": runs
        | {name: run for name, run in account.at_home.items() if name not in runs},
        **({"values": values} if values else {}),
        "reasons": steps,
        "reason": "; ".join(step["reason"] for step in steps) or "the claim has this value here",
        **({"cut_short": list(cut_short)} if cut_short else {}),
    } | {key: lie[key] for key in _LIE_KEYS if lie}
