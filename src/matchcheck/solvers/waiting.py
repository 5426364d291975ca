"""Waits for a solver in a way that the deadline and Ctrl-C can end."""

from __future__ import annotations

import math
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from contextvars import copy_context
from typing import TypeVar

from ..model.deadline import Deadline

Answer = TypeVar("Answer")

# On Windows, older Pythons notice Ctrl-C only between waits.
_POLL_SECONDS = 0.05


def interruptibly(
    solve: Callable[[], Answer], stop: Callable[[], object], seconds: float = math.inf
) -> Answer:
    """Solves in a thread, so that Ctrl-C reaches Python and is not mistaken for a timeout.

    After `seconds`, or at the call's deadline, the solver is told to stop, and whatever it then
    answers is returned.
    """
    deadline = Deadline.after(seconds)
    with ThreadPoolExecutor(1) as pool:
        running = pool.submit(copy_context().run, solve)
        try:
            while not running.done() and (left := deadline.left):
                wait([running], min(left, _POLL_SECONDS))
        finally:
            while not running.done():
                stop()
                wait([running], _POLL_SECONDS / 5)
        return running.result()
