"""Z3 on SMT-LIB text, which it reads far faster than terms built in Python."""

from __future__ import annotations

from typing import Any

from ..model.deadline import Deadline
from ..model.errors import LimitError
from .waiting import interruptibly


def solve(text: str, deadline: Deadline) -> dict[str, int] | None:
    """The values of the constants, with truth as 0 or 1, or None if there are none."""
    import z3

    if "(assert false)" in text:
        return None
    deadline.check()
    context = z3.Context()
    # Z3's default preprocessing costs more than it saves on circuits.
    arithmetic = "(set-logic QF_LIA)" in text
    solver = z3.SimpleSolver(context) if arithmetic else z3.Tactic("sat", context).solver()
    solver.from_string(text)
    if not satisfiable(solver, deadline):
        return None
    model = solver.model()
    values = ((constant.name(), model[constant]) for constant in model.decls())
    return {name: v.as_long() if z3.is_int_value(v) else int(z3.is_true(v)) for name, v in values}


def satisfiable(solver: Any, deadline: Deadline, *assumptions: Any) -> bool:
    """Z3's "unknown" is truthy, so it is raised here and never returned."""
    import z3

    solver.set("ctrl_c", False)
    answer = interruptibly(lambda: solver.check(*assumptions), solver.ctx.interrupt, deadline.left)
    if answer == z3.unknown:
        deadline.check()
        raise LimitError(f"Z3 gave no answer ({solver.reason_unknown()})")
    return bool(answer == z3.sat)
