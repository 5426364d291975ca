"""Satisfiability with Z3, after unit propagation, with the clauses to blame when there is none."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

from ..model.deadline import Deadline, watched
from .smt_text import satisfiable

Clause = tuple[int, ...]
"""Variables count from 1, and a negative number is a negation."""

_CONFLICTS_COMPARED = 500


@dataclass(frozen=True)
class Answer:
    """The true variables of a model, or else clauses that have none."""

    true: set[int] | None
    core: Sequence[Clause] = ()


def smtlib(clauses: Iterable[Clause], variables: Iterable[int], guarded: bool = False) -> str:
    """With `guarded`, clause k applies only if the constant gk is assumed."""
    lines = [f"(declare-const m{v} Bool)" for v in variables]
    for k, clause in watched(enumerate(clauses)):
        terms = [f"m{v}" if v > 0 else f"(not m{-v})" for v in clause]
        if guarded:
            lines.append(f"(declare-const g{k} Bool)")
            terms.append(f"(not g{k})")
        body = f"(or {' '.join(terms)})" if len(terms) > 1 else terms[0] if terms else "false"
        lines.append(f"(assert {body})")
    return "\n".join(lines)


def solve(clauses: Sequence[Clause], deadline: Deadline, *, blame: bool = True) -> Answer:
    # Propagating in rounds finds the shallowest conflicts, which make the shortest arguments.
    reasons: dict[int, Clause] = {}
    open_ = {clause: clause for clause in watched(clauses)}
    while True:
        deadline.check()
        open_ = {
            clause: tuple(v for v in rest if -v not in reasons)
            for clause, rest in watched(open_.items())
            if reasons.keys().isdisjoint(rest)
        }
        if conflicts := [clause for clause, rest in open_.items() if not rest]:
            cores = (
                _with_reasons([one], reasons) for one in watched(conflicts[:_CONFLICTS_COMPARED], 1)
            )
            return Answer(None, min(cores, key=len))
        units = [(rest[0], clause) for clause, rest in open_.items() if len(rest) == 1]
        if not units:
            break
        for literal, clause in units:
            if -literal not in reasons:
                reasons.setdefault(literal, clause)
    rest = list(open_.values())
    true = _model(rest, deadline) if rest else set()
    if true is not None:
        return Answer(true | {literal for literal in reasons if literal > 0})
    whole = list(open_)
    return Answer(
        None, _with_reasons([whole[k] for k in _core(rest, deadline)], reasons) if blame else ()
    )


def _with_reasons(clauses: list[Clause], reasons: dict[int, Clause]) -> list[Clause]:
    found, seen = list(clauses), set(clauses)
    for clause in found:
        for reason in (reasons.get(-literal) for literal in clause):
            if reason is not None and reason not in seen:
                seen.add(reason)
                found.append(reason)
    return found


def _checked(clauses: Sequence[Clause], deadline: Deadline, guarded: bool) -> tuple[Any, bool]:
    import z3

    context = z3.Context()
    solver = z3.SolverFor("QF_FD", ctx=context)
    variables = sorted({abs(literal) for clause in watched(clauses) for literal in clause})
    solver.from_string(smtlib(clauses, variables, guarded))
    guards = [z3.Bool(f"g{k}", context) for k in watched(range(len(clauses) if guarded else 0))]
    return solver, satisfiable(solver, deadline, *guards)


def _model(clauses: Sequence[Clause], deadline: Deadline) -> set[int] | None:
    solver, solved = _checked(clauses, deadline, guarded=False)
    if not solved:
        return None
    return set(map(int, re.findall(r"m(\d+) \(\) Bool\s+true", solver.model().sexpr())))


def _core(clauses: Sequence[Clause], deadline: Deadline) -> list[int]:
    solver, _ = _checked(clauses, deadline, guarded=True)
    return sorted(int(str(guard)[1:]) for guard in solver.unsat_core())
