"""What the engines share: their options, their answer for one size, and the native judge."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from itertools import product

from ..claims.case import Allocation, Case, World
from ..claims.native import Bindings, Evaluator
from ..claims.question import Question, domain_of
from ..model.constraints import subsets
from ..model.deadline import Deadline, check_time, enforced
from ..model.long_work import Progress

Candidates = Callable[[Evaluator, str], Iterable[Allocation]]


@dataclass(frozen=True)
class Options:
    deadline: Deadline = field(default_factory=Deadline)
    jobs: int | None = None
    scheduler: str | None = None
    symmetric: bool = False
    progress: Progress = lambda done, total, label: None


@dataclass(frozen=True)
class Finding:
    """An engine's answer for one size. No `case` means that there is none, unless `gap` says
    what was left out. An engine that cannot finish raises LimitError."""

    method: str
    case: Case | None = None
    covered: int | None = None
    gap: str = ""
    invariants: tuple[str, ...] = ()
    scripts: tuple[tuple[str, str, str], ...] = ()  # title, expected answer, SMT-LIB

    def resting_on(self, order_independence: Mapping[str, Finding]) -> Finding:
        """With the queries that prove these mechanisms order independent put first."""
        earlier = (
            (f"{name} is order independent, {title}", expected, text)
            for name, lemma in order_independence.items()
            for title, expected, text in lemma.scripts
        )
        return replace(self, scripts=(*earlier, *self.scripts))


def confirmed(question: Question, case: Case, deadline: Deadline) -> bool:
    """For a case that a circuit was unsure of. A written rule that is none is an InputError."""
    world = World(case, question.vocabulary)
    if not Evaluator(world, deadline).meets(question, question.about_the_market, {}):
        return False
    for rule, (s, priority) in product(question.written_rules, enumerate(case.market.priorities)):
        for pool in subsets(priority):
            world.chooser(rule, s)(pool)
    return solve_natively(question, case, deadline) is not None


def solve_natively(
    question: Question, case: Case, deadline: Deadline, candidates: Candidates | None = None
) -> Bindings | None:
    """Matchings that answer the question in this market. `candidates` narrows the search."""
    evaluator = Evaluator(World(case, question.vocabulary), deadline)

    def extend(bound: Bindings) -> Iterator[Bindings]:
        check_time()
        if not evaluator.meets(question, question.stages[len(bound)], bound):
            return
        if len(bound) == len(question.variables):
            yield bound
            return
        name = question.variables[len(bound)]
        values = (
            candidates(evaluator, name) if candidates else evaluator.members(domain_of(name), {})
        )
        for value in values:
            yield from extend(bound | {name: value})

    with enforced(deadline):
        return next(extend({}), None)
