"""Searches again for what a certificate says is not there: by enumeration, or with a solver."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field, replace

from ..claims.question import Question
from ..model.deadline import Deadline
from ..model.errors import InputError, LimitError, unknown
from ..model.market import Document
from ..properties.verdict import Verdict
from .engine import Finding, Options
from .smt import engine as smt
from .space import Space

SOLVERS = ("cvc5", "z3")
_MOST_PAIRS_AT_ONCE = 6

Answers = Callable[[Sequence[str], Deadline], list[str]]


@dataclass
class Solver:
    """Z3 finds the queries, all of which it answered "unsat"; `answers` has the last word."""

    name: str
    answers: Answers
    confirmed: list[Document] = field(default_factory=list)
    unconfirmed: list[Document] = field(default_factory=list)

    @staticmethod
    def agreeing(name: str) -> Solver:
        """Z3 alone."""
        return Solver(name, lambda texts, _: ["unsat"] * len(texts))

    def confirms(self, about: str, queries: Sequence[tuple[str, str]], deadline: Deadline) -> bool:
        """Whether every query, a title and a text, is unsatisfiable."""
        answers = self.answers([text for _, text in queries], deadline)
        for (title, _), answer in zip(queries, answers, strict=True):
            listed = self.confirmed if answer == "unsat" else self.unconfirmed
            listed.append({"about": about, "query": title, "answer": answer})
        return all(answer == "unsat" for answer in answers)

    def not_asked(self, about: str, why: str) -> None:
        self.unconfirmed.append({"about": about, "query": None, "answer": why})

    def reported(self, verdict: Verdict) -> Verdict:
        """With what was asked and answered. Where two solvers disagree, neither is believed."""
        account = {
            "solver": self.name,
            "confirmed": self.confirmed,
            "unconfirmed": self.unconfirmed,
        }
        details = {**verdict.details, **account}
        if verdict.verdict == "violated" or all(e["answer"] != "sat" for e in self.unconfirmed):
            return replace(verdict, details=details)
        why = f"{self.name} satisfies a query that Z3 refutes; please report it with the file"
        return Verdict("undecided", None, why, details | {"whole": False})


@contextmanager
def solver_named(name: str | None) -> Iterator[Solver | None]:
    if name is None:
        yield None
    elif name == "z3":
        import z3

        yield Solver.agreeing(f"Z3 {z3.get_version_string()}")
    elif name == "cvc5":
        from ..solvers.cvc5_client import Cvc5, version

        with Cvc5() as process:
            yield Solver(f"cvc5 {version()}", process.answers)
    else:
        raise InputError(unknown("solver", name, SOLVERS))


def is_small(question: Question, size: Space) -> bool:
    """Whether enumeration takes a moment."""
    tables = question.free_rules or question.free_values or question.ops & {"mechanisms", "after"}
    slow = question.runs_python or tables or size.resources > 1
    most = _MOST_PAIRS_AT_ONCE - 2 * bool(slow)
    return size.students * size.schools <= most and size.students <= (3 if slow else 4)


def is_enumerable(question: Question, space: Space) -> bool:
    from .enumeration.census import census_of
    from .enumeration.settings import Shape

    try:
        census_of(Shape.of(question, space, symmetric=False))
    except LimitError:
        return False
    return True


def enumerated(question: Question, size: Space, options: Options) -> Finding | None:
    """None unless a case is found or ruled out."""
    from .enumeration.engine import settle

    with suppress(LimitError):
        options.deadline.check()
        finding = settle(question, size, options)
        return None if finding.gap else finding
    return None


def solved(question: Question, size: Space, options: Options, solver: Solver) -> Finding | None:
    """None unless a case is found, or the solver confirms every query that rules one out."""
    try:
        options.deadline.check()
        finding = smt.settle(question, size, options)
    except LimitError as limit:
        solver.not_asked(size.size, str(limit))
        return None
    if finding.case is not None:
        return finding
    if {expected for _, expected, _ in finding.scripts} != {"unsat"}:
        solver.not_asked(size.size, "the search did not come down to unsatisfiable queries")
        return None
    queries = [(title, text) for title, _, text in finding.scripts]
    return finding if solver.confirms(size.size, queries, options.deadline) else None
