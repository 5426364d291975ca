"""Proof by induction over proposals.

Each run in the claim is left as an arbitrary final state. Candidate invariants are dropped
until the rest hold at the start and survive every step; then they may be assumed of the final
state. The goal itself is assumed throughout: if it had a real solution, that solution's runs
would satisfy all that is derived, so reaching a contradiction shows that it has none.
"""

from __future__ import annotations

from ..encoding.circuit import Lit, negated
from ..encoding.dynamics import State
from ..encoding.ranges import Chosen, Ranges
from ..encoding.unrolling import Walk
from .queries import Queries


class Induction:
    def __init__(self, ranges: Ranges, goal: Lit, only: tuple[str, ...] | None = None) -> None:
        """`only` narrows the candidates to the invariants of an earlier proof."""
        self._only = only
        self._ranges, self._circuit = ranges, ranges.circuit
        self._known = [goal]
        self._runs = [chosen for chosen in ranges.chosen if chosen.dynamics]
        self._proved: dict[str, list[str]] = {run.name: [] for run in self._runs}
        self.scripts: tuple[tuple[str, str, str], ...] = ()

    @property
    def invariants(self) -> tuple[str, ...]:
        return tuple(f"{run}: {name}" for run, names in self._proved.items() for name in names)

    @property
    def candidates(self) -> list[str]:
        """Those that the invariants are picked from."""
        runs = self._runs
        return [f"{run.name}: {name}" for run in runs for name in self._candidates(run, run.state)]

    def prove(self) -> bool:
        """False means only that these candidates were not enough."""
        for exact in (False, True) if self._circuit.comparisons else (False,):
            queries, progress = Queries(self._circuit, exact=exact), True
            if (exact or self._only == ()) and self._concluded(queries):
                return True
            while progress:
                progress = False
                for run in self._runs:
                    if self._strengthen(run, queries):
                        if self._concluded(queries):
                            return True
                        progress = True
        return False

    def _concluded(self, queries: Queries) -> bool:
        model, text = queries.solve(self._known)
        if model is None:
            self.scripts += (("conclusion: the invariants rule out the goal", "unsat", text),)
        return model is None

    def _candidates(self, run: Chosen, state: State) -> dict[str, Lit]:
        assert run.dynamics is not None
        others = {
            other.name: other.outcome
            for other in self._ranges.chosen
            if other is not run and other.profile == run.profile
        }
        return {
            name: lit
            for name, lit in run.dynamics.candidates(state, run.profile, others)
            if self._only is None or f"{run.name}: {name}" in self._only
        }

    def _strengthen(self, run: Chosen, queries: Queries) -> bool:
        circuit, dynamics, proved = self._circuit, run.dynamics, self._proved[run.name]
        assert dynamics is not None
        start = self._candidates(run, dynamics.start())
        names = [name for name in start if name not in proved]
        names, start_script = self._surviving(names, [], {}, start, queries)
        if not names:
            return False
        walk = Walk(dynamics, run.profile, tuple(circuit.fresh(dynamics.n) for _ in run.state))
        before = self._candidates(run, walk.state)
        moved = circuit.any(walk.step()[1])
        given = [moved, *(before[name] for name in proved)]
        after = self._candidates(run, walk.state)
        names, step_script = self._surviving(names, given, before, after, queries)
        if names:
            final = self._candidates(run, run.state)
            self._known += [final[name] for name in names]
            proved += names
            title = f"{run.name}: {'; '.join(names)}"
            self.scripts += (
                (f"start, {title}", "unsat", start_script),
                (f"step, {title}", "unsat", step_script),
            )
        return bool(names)

    def _surviving(
        self,
        names: list[str],
        given: list[Lit],
        before: dict[str, Lit],
        after: dict[str, Lit],
        queries: Queries,
    ) -> tuple[list[str], str]:
        """The largest set of candidates that hold `after` whenever they all hold `before`."""
        while names:
            assumed = [before[name] for name in names if before]
            broken = negated(self._circuit.all(after[name] for name in names))
            model, text = queries.solve([*self._known, *given, *assumed, broken])
            if model is None:
                return names, text
            survivors = [name for name in names if model.holds(after[name])]
            assert len(survivors) < len(names)
            names = survivors
        return [], ""
