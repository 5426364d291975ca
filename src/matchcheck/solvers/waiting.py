"""Waits for a solver in a way that Ctrl-C can end."""

from __future__ import annotations

import math
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from typing import TypeVar

Answer = TypeVar("Answer")


def interruptibly(
    solve: Callable[[], Answer], stop: Callable[[], object], seconds: float = math.inf
) -> Answer:
    """Solves in a thread, so that Ctrl-C reaches Python and is not mistaken for a timeout.

    After `seconds` the solver is told to stop, and whatever it then answers is returned.
    """
    with ThreadPoolExecutor(1) as pool:
        running = pool.submit(solve)
        try:
            wait([running], None if math.isinf(seconds) else seconds)
        finally:
            while not running.done():
                stop()
                time.sleep(0.01)
        return running.result()
