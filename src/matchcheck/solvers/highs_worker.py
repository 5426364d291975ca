"""One solve by HiGHS. As a script, it reads its arguments from standard input."""

from __future__ import annotations

import math
import os
import pickle
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

_OPTIMAL, _OUT_OF_TIME, _INFEASIBLE_OR_BAD_MODEL = 0, 1, 2


def solved(
    cost: list[float], matrix: tuple[list[Any], ...], seconds: float
) -> tuple[bool, frozenset[int] | None, float, str]:
    """The fields of an Opinion."""
    began = time.monotonic()
    import numpy as np
    from scipy.optimize import Bounds, LinearConstraint, milp
    from scipy.sparse import csr_array

    starts, columns, entries, lower, upper = matrix
    indices = (np.asarray(part, np.int32) for part in (columns, starts))  # as SciPy 1.13 needs
    rows = LinearConstraint(csr_array((entries, *indices), (len(lower), len(cost))), lower, upper)
    options = {"mip_rel_gap": 0, "time_limit": max(seconds - (time.monotonic() - began), 0.0)}
    with _silenced():
        found = milp(cost, constraints=rows, integrality=1, bounds=Bounds(0, 1), options=options)
    # Only the message tells the two meanings of this status apart.
    if found.status == _INFEASIBLE_OR_BAD_MODEL and "problem is infeasible" in found.message:
        return True, None, -math.inf, ""
    if found.status not in (_OPTIMAL, _OUT_OF_TIME):
        return True, None, math.inf, found.message
    if found.x is None:
        return False, None, math.inf, ""
    chosen = frozenset((found.x > 0.5).nonzero()[0].tolist())
    return found.status == _OPTIMAL, chosen, -float(found.mip_dual_bound), ""


@contextmanager
def _silenced() -> Iterator[None]:
    """HiGHS prints stray lines to the process's standard output, where the result goes."""
    import ctypes

    try:
        kept = os.dup(1)
    except OSError:  # there is no standard output to spoil
        yield
        return
    with open(os.devnull, "wb") as nowhere:
        os.dup2(nowhere.fileno(), 1)
        try:
            yield
        finally:
            if os.name == "posix":
                ctypes.CDLL(None).fflush(None)
            os.dup2(kept, 1)
            os.close(kept)


if __name__ == "__main__":
    pickle.dump(solved(*pickle.load(sys.stdin.buffer)), sys.stdout.buffer)
