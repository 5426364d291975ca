"""Z3 on SMT-LIB text, which it reads far faster than terms built in Python."""

from __future__ import annotations

import math
import time
from concurrent.futures import ThreadPoolExecutor
from concurrent.futures import TimeoutError as StillRunning

from ..model.deadline import Deadline
from ..model.errors import LimitError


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
    solver.set("ctrl_c", False)
    solver.from_string(text)
    # In a thread, so that Ctrl-C reaches Python and is not mistaken for a timeout.
    with ThreadPoolExecutor(1) as pool:
        running = pool.submit(solver.check)
        try:
            answer = running.result(None if math.isinf(deadline.left) else deadline.left)
        except StillRunning:
            answer = z3.unknown
        finally:
            while not running.done():
                context.interrupt()
                time.sleep(0.01)
    if answer == z3.unsat:
        return None
    if answer != z3.sat:
        deadline.check()
        raise LimitError(f"Z3 gave no answer ({solver.reason_unknown()})")
    model = solver.model()
    values = ((constant.name(), model[constant]) for constant in model.decls())
    return {name: v.as_long() if z3.is_int_value(v) else int(z3.is_true(v)) for name, v in values}
