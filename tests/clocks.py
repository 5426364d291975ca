"""A clock that runs on work, so that tests of time limits do not depend on the machine."""

import sys
from concurrent.futures import wait
from contextlib import contextmanager
from pathlib import Path

import pytest

import matchcheck
from matchcheck.model import deadline
from matchcheck.solvers import waiting

CALLS_A_SECOND = 50_000
_SOURCE = str(Path(matchcheck.__file__).parent)


class Overran(BaseException):
    """Not an Exception, so that the command line lets it through."""


class WorkClock:
    """From its first reading on, each call of a function in matchcheck is a tick.

    So a loop that never looks at the time still uses it up, and is stopped at `most` seconds.
    """

    def __init__(self, most, ctrl_c):
        self.seconds, self.most, self.ctrl_c, self.started = 0.0, most, ctrl_c, False

    def __call__(self):
        self.started = True
        if self.ctrl_c is not None and self.seconds >= self.ctrl_c:
            self.ctrl_c = None
            raise KeyboardInterrupt
        return self.seconds

    def tick(self, frame, event, argument):
        if self.started and frame.f_code.co_filename.startswith(_SOURCE):
            self.seconds += 1 / CALLS_A_SECOND
            if self.seconds > self.most:
                raise Overran(f"still running after {self.most} s")

    def wait(self, futures, seconds):
        assert seconds <= 0.1, "Windows would not notice Ctrl-C in so long a wait"
        if wait(futures, seconds).not_done:
            self.seconds += seconds


@contextmanager
def work_clock(most=float("inf"), ctrl_c=None):
    """`ctrl_c` is when the user interrupts."""
    clock, tracing = WorkClock(most, ctrl_c), sys.gettrace()
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(deadline, "now", clock)
        patch.setattr(deadline, "_excused", {})
        patch.setattr(waiting, "wait", clock.wait)
        sys.settrace(clock.tick)
        try:
            yield clock
        finally:
            sys.settrace(tracing)
