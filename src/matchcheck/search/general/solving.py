"""Z3 on one obligation, within a limit on its work that does not depend on the machine."""

from __future__ import annotations

import math
import time
from concurrent.futures import ThreadPoolExecutor

from ...model.deadline import Deadline


def refuted(text: str, work: int, deadline: Deadline, *, by_models: bool) -> tuple[bool, int]:
    """Whether Z3 finds the formulas contradictory, and the work it took. False shows nothing."""
    import z3

    deadline.check()
    context = z3.Context()
    solver = z3.SimpleSolver(context)
    solver.set(ctrl_c=False, rlimit=work)
    solver.set("smt.mbqi", by_models)
    if not math.isinf(deadline.left):
        solver.set(timeout=math.ceil(min(deadline.left, 3600) * 1000) + 1)
    solver.from_string(text)
    # In a thread, so that Ctrl-C reaches Python and is not mistaken for a failed proof.
    with ThreadPoolExecutor(1) as pool:
        running = pool.submit(solver.check)
        try:
            answer = running.result()
        finally:
            while not running.done():
                context.interrupt()
                time.sleep(0.01)
    return answer == z3.unsat, solver.statistics().get_key_value("rlimit count")
