"""A time limit that long computations look at as they go."""

from __future__ import annotations

import math
import time
from dataclasses import dataclass

from .errors import LimitError


class OutOfTimeError(LimitError):
    pass


@dataclass(frozen=True)
class Deadline:
    """On the wall clock, so that it means the same in a worker process."""

    end: float = math.inf

    @staticmethod
    def after(seconds: float | None) -> Deadline:
        return Deadline() if seconds is None else Deadline(time.time() + seconds)

    @property
    def left(self) -> float:
        return max(self.end - time.time(), 0.0)

    def within(self, seconds: float) -> Deadline:
        return Deadline(min(self.end, time.time() + seconds))

    def check(self) -> None:
        if time.time() >= self.end:
            raise OutOfTimeError("the time limit was reached")
