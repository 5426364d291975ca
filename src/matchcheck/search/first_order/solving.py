"""Z3 on one goal, within a limit on its work that does not depend on the machine."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial

from ...model.deadline import Deadline
from ...model.errors import LimitError
from ...solvers.waiting import interruptibly
from .facts import Basis, Fact
from .goals import Goal, joined
from .hints import hints
from .logic import neg
from .smtlib import smtlib, switched
from .theory import background

# In Z3's own units; a million take about half a second.
_WORK_TO_WRITE_ONE = 25_000
_COMMENTS = {
    Basis.GIVEN: "given",
    Basis.AXIOM: "axiom",
    Basis.SUPPOSED: "supposed, or the conclusion denied",
    Basis.NAMING: "names, or a hint",
    Basis.INDUCTION: "induction hypothesis",
    Basis.LENT: "your lemma",
}


class OutOfWorkError(LimitError):
    pass


@dataclass(frozen=True)
class Effort:
    """One way to put a goal to Z3. Leaving axioms out only makes it prove more."""

    hints: int = 0
    without: tuple[str, ...] = ()
    by_models: bool = False
    work: int = 120_000


def refuted(
    text: str, work: int, deadline: Deadline, *, by_models: bool = False, core: bool = False
) -> tuple[list[int] | None, int]:
    """If Z3 finds the formulas contradictory, the numbers of those that it needed; and its work.

    Without `core` the numbers are left out, which is quicker.
    """
    import z3

    deadline.check()
    text, switches = switched(text) if core else (text, [])
    context = z3.Context()
    solver = z3.SimpleSolver(context)
    solver.set(ctrl_c=False, rlimit=work)
    solver.set("smt.mbqi", by_models)
    solver.from_string(text)
    check = partial(solver.check, *(z3.Bool(name, context) for name in switches))
    answer = interruptibly(check, context.interrupt, deadline.left)
    spent = solver.statistics().get_key_value("rlimit count")
    if answer != z3.unsat:
        deadline.check()
        return None, spent
    return sorted(switches.index(name.decl().name()) for name in solver.unsat_core()), spent


@dataclass
class Solver:
    """Raises OutOfWorkError once `work` is used up. One that is `confident` asks for the facts
    used at once, where another first looks for any proof."""

    work: int
    deadline: Deadline
    confident: bool = False

    def shows(self, goal: Goal, effort: Effort, spare: Sequence[Fact] = ()) -> Fact | None:
        """The goal's conclusion as a fact, or None, which shows nothing.

        Those of the `spare` facts that a proof does not use are left out of its obligation.
        """
        if self.work <= 0:
            raise OutOfWorkError
        found = self._shows(goal.assuming(*spare), effort)
        if found is None or not spare:
            return found
        used = {origin for fact in found.needs for origin in fact.origins()}
        kept = [fact for fact in spare if fact in used]
        if len(kept) == len(spare):
            return found
        tidying = Solver(0, self.deadline, confident=True)
        return tidying._shows(goal.assuming(*kept), _longer(effort)) or found

    def _shows(self, goal: Goal, effort: Effort) -> Fact | None:
        denied = goal.supposing(neg(goal.conclusion))
        own = [*denied.given, *hints(denied, effort.hints, effort.without)]
        facts = [*background([fact.formula for fact in own], effort.without), *own]
        # Z3 picks other triggers for a pulled formula, and neither choice always wins.
        text = smtlib(((_comment(f), f.formula) for f in facts), pull=effort.hints > 0)
        ask = partial(refuted, text, deadline=self.deadline, by_models=effort.by_models)
        core, work = ask(effort.work, core=self.confident)
        self.work -= work + _WORK_TO_WRITE_ONE
        if core is None:
            return None
        if not self.confident:
            core = ask(_longer(effort).work, core=True)[0] or list(range(len(facts)))
        denial = set(denied.given[len(goal.given) :])
        needs = [facts[k] for k in core if denial.isdisjoint(facts[k].origins())]
        return Fact(goal.conclusion, Basis.FOLLOWS, "", tuple(needs), goal.given, query=text)

    def by_induction(
        self, goal: Goal, hypotheses: Sequence[Fact], effort: Effort, spare: Sequence[Fact] = ()
    ) -> Fact | None:
        steps = []
        # The step first: it is the case that fails.
        for hypothesis in reversed(hypotheses):
            if (found := self.shows(goal.assuming(hypothesis), effort, spare)) is None:
                return None
            steps.append(replace(found, induction=hypothesis.induction, words=hypothesis.words))
        return steps[0] if len(steps) == 1 else joined(goal, steps[::-1], hypothesis.induction)


def _longer(effort: Effort) -> Effort:
    return replace(effort, work=3 * effort.work)


def _comment(fact: Fact) -> str:
    *_, origin = fact.origins()
    if origin.statement and not origin.statement.is_axiom:
        return f"by the lemma: {origin.statement.words}"
    words = origin.statement.words if origin.statement else origin.words
    return ": ".join(filter(None, [_COMMENTS.get(origin.basis, "shown before"), words]))
