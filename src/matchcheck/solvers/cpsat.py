"""CP-SAT behind one door: whole-number data in, a status that cannot be misread out."""

from __future__ import annotations

import math
import time
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Literal

from ..model.constraints import Constraint
from ..model.errors import LimitError, ReplayError
from .waiting import interruptibly

# CP-SAT reports objectives as doubles, which are exact below this.
_LARGEST_SUM = 2**53

Terms = Mapping[int, int]
"""Variable -> whole coefficient."""


@dataclass(frozen=True)
class Solution:
    """`chosen` holds the variables set to 1; `bound` caps the objective when one is known."""

    status: Literal["optimal", "feasible", "infeasible", "unknown"]
    chosen: frozenset[int] = frozenset()
    bound: int | None = None


class Program:
    """A 0-1 program whose variables are numbered from 0."""

    def __init__(self) -> None:
        from ortools.sat.python import cp_model

        self._cp = cp_model
        self._model = cp_model.CpModel()
        self._variables: list[Any] = []
        self._lazy: list[tuple[Constraint, Mapping[int, int]]] = []

    def variable(self) -> int:
        self._variables.append(self._model.new_bool_var(""))
        return len(self._variables) - 1

    def at_most(self, terms: Terms, limit: int) -> None:
        if sum(c for c in terms.values() if c > 0) > limit:
            self._model.add(self._sum(terms) <= limit)

    def at_least(self, terms: Terms, limit: int) -> None:
        self.at_most({variable: -c for variable, c in terms.items()}, -limit)

    def pick_one(self, variables: Iterable[int], *, optional: bool) -> None:
        literals = [self._variables[v] for v in variables]
        (self._model.add_at_most_one if optional else self._model.add_exactly_one)(literals)

    def keep_feasible(self, constraint: Constraint, members: Mapping[int, int]) -> None:
        """The students whose variable (`members[student]`) is 1 form a feasible set."""
        uses = {variable: constraint.use(i) for i, variable in members.items()}
        for row, limit in enumerate(constraint.limits):
            self.at_most({v: use[row] for v, use in uses.items() if use[row]}, limit)
        if constraint.sets is not None:
            covers = [(self.variable(), group) for group in constraint.sets]
            self.pick_one((cover for cover, _ in covers), optional=True)
            for i, variable in members.items():
                self.at_most({variable: 1} | {c: -1 for c, group in covers if i in group}, 0)
        if constraint.predicate is not None:
            self._lazy.append((constraint, members))

    def maximize(
        self, objective: Terms, seconds: float | None = None, hint: Iterable[int] | None = None
    ) -> Solution:
        """With a `hint`, the variables at 1 in a known solution, it searches locally from there.

        That finds good solutions of large programs but rarely proves one, so give it `seconds`.
        """
        self._model.maximize(self._sum(objective))
        self._model.clear_hints()  # type: ignore[no-untyped-call]
        if hint is not None:
            ones = set(hint)
            for number, variable in enumerate(self._variables):
                self._model.add_hint(variable, number in ones)
        deadline = None if seconds is None else time.monotonic() + seconds
        bound = None
        while True:
            solution = self._solve(deadline, local=hint is not None)
            if solution.status == "unknown":
                return Solution("unknown", bound=bound)
            if not self._cut_off(solution.chosen):
                return solution
            bound = solution.bound

    def _cut_off(self, chosen: frozenset[int]) -> bool:
        """A predicate has no linear form, so each minimal set it rejects is forbidden in turn."""
        cut = False
        for constraint, members in self._lazy:
            group = [i for i, variable in members.items() if variable in chosen]
            if not constraint.feasible(group):
                circuit = _minimal_infeasible(constraint, group)
                self.at_most({members[i]: 1 for i in circuit}, len(circuit) - 1)
                cut = True
        return cut

    def _sum(self, terms: Terms) -> Any:
        if sum(map(abs, terms.values())) >= _LARGEST_SUM:
            raise LimitError(
                "needs and room have too many digits for exact optimisation; round them"
            )
        variables = [self._variables[v] for v in terms]
        return self._cp.LinearExpr.weighted_sum(variables, list(terms.values()))

    def _solve(self, deadline: float | None, *, local: bool) -> Solution:
        solver = self._cp.CpSolver()
        # One worker with the full linear relaxation proves these knapsack problems far
        # sooner than the default portfolio, and repeats exactly.
        solver.parameters.num_workers = 1
        solver.parameters.linearization_level = 2
        # These passes cost more than they save here.
        solver.parameters.cp_model_probing_level = 0
        solver.parameters.symmetry_level = 0
        solver.parameters.use_sat_inprocessing = False
        solver.parameters.use_ls_only = solver.parameters.interleave_search = local
        solver.parameters.absolute_gap_limit = 0
        solver.parameters.catch_sigint_signal = False
        if deadline is not None:
            if deadline <= time.monotonic():
                return Solution("unknown")
            solver.parameters.max_time_in_seconds = max(deadline - time.monotonic(), 1e-3)
        status = interruptibly(lambda: solver.solve(self._model), solver.stop_search)
        if status == self._cp.MODEL_INVALID:
            raise ReplayError(f"CP-SAT refused the model: {self._model.validate()}")
        if status not in (self._cp.OPTIMAL, self._cp.FEASIBLE):
            return Solution("infeasible" if status == self._cp.INFEASIBLE else "unknown")
        values = list(solver.response_proto.solution)
        return Solution(
            "optimal" if status == self._cp.OPTIMAL else "feasible",
            frozenset(v for v, variable in enumerate(self._variables) if values[variable.index]),
            math.floor(solver.best_objective_bound + 0.5),
        )


def _minimal_infeasible(constraint: Constraint, group: Sequence[int]) -> list[int]:
    circuit = list(group)
    for student in group:
        smaller = [i for i in circuit if i != student]
        if not constraint.feasible(smaller):
            circuit = smaller
    return circuit
