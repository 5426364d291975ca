"""CP-SAT behind one door: whole numbers of any size in, a status that cannot be misread out.

Its presolve has cut off optima where coefficients reach about 1e9. So the pass at fault is off,
and long numbers never reach it: rows are split into digits, and objectives into stages.
Only its whole-number solution and bound are read, never its floating-point objective value.
"""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Any

from ..model.deadline import Deadline, OutOfTimeError, watched
from ..model.errors import ReplayError
from .program import Program, Row, Solution, Status, Terms
from .waiting import interruptibly

_ROW_BITS = 20
_FIRST_ROW_BITS = 64
_STAGE_BITS = 28
_MANY_VARIABLES = 300


class Stopped(KeyboardInterrupt):
    """Ctrl-C, with what the solver had found."""

    def __init__(self, solution: Solution) -> None:
        self.solution = solution


def maximize(
    program: Program,
    objective: Terms,
    deadline: Deadline | None = None,
    *,
    work: float = math.inf,
    least: int | None = None,
    rival: Sequence[int] | None = None,
    presolve: bool = True,
) -> Solution:
    """`work` is a limit that repeats exactly, in CP-SAT's deterministic seconds.

    Only solutions worth `least` or more count, so "infeasible" then says that none is. `rival` is
    a help: what some solution worth less gains from each of the program's picks.

    With no `deadline` it settles the question, or raises OutOfTimeError when the call's is reached.
    """
    try:
        run = _Run(program, deadline or Deadline(), work, presolve)
    except OutOfTimeError:
        if deadline is None:
            raise
        return Solution("unknown")
    solution = run.staged(objective, least, rival)
    if program.broken(solution.chosen) and solution.found:
        raise ReplayError("CP-SAT returned a solution that breaks its program")
    if run.interrupted:
        raise Stopped(solution)
    if deadline is None and solution.status not in ("optimal", "infeasible"):
        raise OutOfTimeError
    return solution


class _Run:
    def __init__(self, program: Program, deadline: Deadline, work: float, presolve: bool) -> None:
        deadline.check()
        from ortools.sat.python import cp_model

        self.program, self.deadline, self.work = program, deadline, work
        self.presolve, self.interrupted = presolve, False
        self._cp = cp_model
        self._model = cp_model.CpModel()
        self._proto: Any = self._model.proto
        self._most: list[int] = []
        # The rows of which only so many leading bits are written.
        self._shortened: list[tuple[Row, int]] = []
        for _ in watched(range(program.size)):
            self._variable(1)
        for variables, optional in watched(program.picks):
            added = self._proto.constraints.add()
            (added.at_most_one if optional else added.exactly_one).literals.extend(variables)
        for row in program.rows:
            deadline.check()
            self._leading_bits(row, _FIRST_ROW_BITS)

    def staged(self, objective: Terms, wanted: int | None, rival: Sequence[int] | None) -> Solution:
        """Maximises the leading digits, then the rest among the solutions that they leave open.

        Throughout, a solution that beats the best so far is worth `settled + unit * left`.
        """
        unit = math.gcd(*objective.values()) or 1
        left = {v: c // unit for v, c in objective.items() if c}
        settled, bound = 0, self._largest(objective)
        chosen: frozenset[int] | None = None
        beaten = (-self._largest(_negated(objective)) if wanted is None else wanted) - 1
        while beaten < bound:
            shift = max(max(map(abs, left.values()), default=0).bit_length() - _STAGE_BITS, 0)
            leading = {v: (c + (1 << shift >> 1)) >> shift for v, c in left.items()}
            left = {v: rest for v, c in left.items() if (rest := c - (leading[v] << shift))}
            spare, top = self._largest(left), 0
            # The second solve mostly shows that nothing comes close, and spares the later stages.
            for _ in range(2):
                least = ((beaten - settled) // unit - spare >> shift) + 1
                if rival is not None and shift:
                    self._at_most(*self.program.ahead_of(rival, objective))
                found = self._satisfying(leading, least)
                if found.found:
                    rival = self.program.shares(found.chosen, objective)
                    if found.total(objective) > beaten:
                        chosen, beaten = found.chosen, found.total(objective)
                if found.bound is not None:
                    top = found.bound
                    bound = min(bound, settled + unit * ((top << shift) + spare))
                if found.status == "infeasible" or beaten >= bound:
                    return _proved(chosen, beaten)
                if found.status != "optimal":
                    status: Status = "unknown" if chosen is None else "feasible"
                    return Solution(status, chosen or frozenset(), bound)
            behind = self._variable(max(top - least, 0))
            self._at_most(_negated(leading) | {behind: -1}, -top)
            settled += unit * (top << shift)
            if top > least:
                left[behind] = -1 << shift
        return _proved(chosen, beaten)

    def _largest(self, terms: Terms) -> int:
        """No solution gives the terms a larger sum."""
        gains = {v: c * self._most[v] for v, c in terms.items() if c > 0}
        picked = [max((gains.pop(v, 0) for v in vs), default=0) for vs, _ in self.program.picks]
        return sum(picked) + sum(gains.values())

    def _variable(self, most: int) -> int:
        self._proto.variables.add().domain.extend((0, most))
        self._most.append(most)
        return len(self._most) - 1

    def _leading_bits(self, row: Row, bits: int) -> None:
        """Rounds down, which loses no solution. The further digits of a row seldom matter."""
        terms, limit = row
        shift = max(map(abs, terms.values()), default=0).bit_length() - bits
        if shift > 0:
            self._shortened.append((row, bits))
            terms, limit = {v: c >> shift for v, c in terms.items()}, limit >> shift
        self._at_most(terms, limit)

    def _at_most(self, terms: Terms, limit: int) -> None:
        """A long row is written as long addition is: leading digits, a carry, and the rest."""
        while sum(c * self._most[v] for v, c in terms.items() if c > 0) > limit:
            if limit < self._least(terms):
                self._proto.constraints.add().bool_or.literals.extend([])
                return
            shift = max(map(abs, terms.values())).bit_length() - _ROW_BITS
            if shift <= 0:
                self._linear(terms, limit)
                return
            mask = (1 << shift) - 1
            rest = {v: c & mask for v, c in terms.items() if c & mask}
            carry = self._variable(sum(self._most[v] for v in rest))
            self._linear({v: c >> shift for v, c in terms.items()} | {carry: 1}, limit >> shift)
            terms, limit = rest | {carry: -1 << shift}, limit & mask
            if shift > _FIRST_ROW_BITS:
                self.deadline.check()

    def _least(self, terms: Terms) -> int:
        return sum(c * self._most[v] for v, c in terms.items() if c < 0)

    def _linear(self, terms: Terms, limit: int) -> None:
        row = self._proto.constraints.add().linear
        row.vars.extend(list(terms))
        row.coeffs.extend(list(terms.values()))
        row.domain.extend((self._least(terms), limit))

    def _satisfying(self, objective: Terms, least: int) -> Solution:
        """The best solution worth `least` or more, solving until the whole program takes it."""
        most = self._largest(objective)
        if most < least:
            return Solution("infeasible")
        self._proto.clear_objective()
        self._proto.objective.vars.extend([v for v, c in objective.items() if c])
        self._proto.objective.coeffs.extend([-c for c in objective.values() if c])
        self._proto.objective.domain.extend((-most, min(-least, 1 << 60)))
        bound = None
        while (solution := self._solve()).found:
            bound = solution.bound
            try:
                if not self._cut_off(solution):
                    return solution
            except OutOfTimeError:
                return Solution("unknown", bound=bound)
        return replace(solution, bound=bound)

    def _cut_off(self, solution: Solution) -> bool:
        """Writes out what it breaks of the predicates and the shortened rows, if anything."""
        cuts = self.program.cuts(solution.chosen)
        self.program.rows += cuts
        for cut in cuts:
            self._at_most(*cut)
        broken = [(row, bits) for row, bits in self._shortened if solution.total(row[0]) > row[1]]
        for row, bits in broken:
            self._shortened.remove((row, bits))
            self._leading_bits(row, 4 * bits)
        return bool(cuts or broken)

    def _solve(self) -> Solution:
        if self.interrupted or self.work <= 0 or not self.deadline.left:
            return Solution("unknown")
        solver = self._cp.CpSolver()
        settings = solver.parameters
        settings.cp_model_presolve = self.presolve
        settings.presolve_inclusion_work_limit = 0
        # One worker with the full linear relaxation proves these knapsack problems far
        # sooner than the default portfolio, and repeats exactly.
        settings.num_workers = 1
        settings.linearization_level = 2
        # These passes cost more than they save here.
        settings.cp_model_probing_level = 0
        settings.symmetry_level = 0
        settings.use_sat_inprocessing = False
        settings.max_presolve_iterations = 1
        settings.search_branching = self._cp.PSEUDO_COST_SEARCH
        if self.program.size > _MANY_VARIABLES:
            # What the bound lacks is knapsack cuts, and cheapest at the root.
            settings.max_cut_rounds_at_level_zero = 3
            settings.use_implied_bounds = settings.add_rlt_cuts = settings.add_clique_cuts = False
        settings.absolute_gap_limit = settings.relative_gap_limit = 0
        settings.use_exact_lp_reason = True  # what its simplex suggests is derived in integers
        settings.catch_sigint_signal = False
        settings.max_time_in_seconds = max(self.deadline.left, 1e-3)
        settings.max_deterministic_time = self.work
        statuses = []
        try:
            interruptibly(lambda: statuses.append(solver.solve(self._model)), solver.stop_search)
        except KeyboardInterrupt:
            self.interrupted = True
            if not statuses:
                return Solution("unknown")
        status, response = statuses[0], solver.response_proto
        self.work -= response.deterministic_time
        if status == self._cp.MODEL_INVALID:
            raise ReplayError(f"CP-SAT refused the model: {self._model.validate()}")
        if status not in (self._cp.OPTIMAL, self._cp.FEASIBLE):
            return Solution("infeasible" if status == self._cp.INFEASIBLE else "unknown")
        values: Iterable[int] = list(response.solution)[: self.program.size]
        return Solution(
            "optimal" if status == self._cp.OPTIMAL else "feasible",
            frozenset(variable for variable, value in enumerate(values) if value),
            -response.inner_objective_lower_bound,
        )


def _proved(chosen: frozenset[int] | None, total: int) -> Solution:
    return Solution("infeasible") if chosen is None else Solution("optimal", chosen, total)


def _negated(terms: Terms) -> dict[int, int]:
    return {variable: -c for variable, c in terms.items()}
