"""One deadline for a whole call, which any loop can look at without being handed it.

- A public call does its work inside `with limited(time_limit):`, which also refuses a bad limit.
  A nested `limited`, or `enforced(deadline)`, can only shorten the time.
- A loop that can be long calls `check_time()`, which raises OutOfTimeError. A loop with very
  short steps goes over `watched(items)` instead. Whoever catches the error says what is known.
- A `Deadline` is a share of the time, such as `current().within(2)`. It is over at its own end or
  at the call's, whichever is first, so `Deadline()` is simply the call's.
- `with overtime(seconds):` is the one way past the end, for putting a result into words.

`interruptibly` and `Workers.map` carry the deadline to their threads and processes. Do not yield
inside any of these blocks: the limit would then bind the generator's caller too.
"""

from __future__ import annotations

import math
import os
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import AbstractContextManager, contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field
from decimal import Decimal
from itertools import chain, islice
from numbers import Real
from typing import TypeVar

from .errors import InputError, LimitError

Item = TypeVar("Item")

# Thirty years. A longer limit is none, which keeps all arithmetic on limits finite.
_LONGEST_SECONDS = 10**9

now: Callable[[], float] = time.time
"""The one clock, which tests replace. It is the wall's, so that workers read the same time."""

# By process id, so that a deadline sent to a worker gains nothing there.
_excused: dict[int, float] = {}


def excuse(seconds: float) -> None:
    """Time just spent on something that no limit should pay for, such as compiling the kernel."""
    _excused[os.getpid()] = _excused.get(os.getpid(), 0.0) + seconds


def clock() -> float:
    """Seconds, for differences within one process. It leaves out excused time."""
    return now() - _excused.get(os.getpid(), 0.0)


def seconds_of(time_limit: object) -> float:
    """A user's time limit as seconds, infinite for None. Raises InputError for a bad one."""
    if time_limit is None:
        return math.inf
    if isinstance(time_limit, Real | Decimal) and not isinstance(time_limit, bool):
        try:
            seconds = float(time_limit)
        except OverflowError:
            seconds = -math.inf if time_limit < 0 else math.inf
        if seconds >= 0:  # false of NaN
            return seconds if seconds < _LONGEST_SECONDS else math.inf
    raise InputError(
        f"the time limit is {time_limit!r}; give a number of seconds, 0 or more, or inf for none"
    )


class OutOfTimeError(LimitError):
    def __init__(self, message: str = "the time limit was reached") -> None:
        super().__init__(message)


@dataclass(frozen=True)
class Deadline:
    end: float = math.inf
    _process: int = field(default_factory=os.getpid, compare=False)
    _excused_before: float = field(
        default_factory=lambda: _excused.get(os.getpid(), 0.0), compare=False
    )

    @staticmethod
    def after(seconds: float | None) -> Deadline:
        return Deadline(now() + seconds_of(seconds))

    @property
    def _extended_end(self) -> float:
        return self.end + (_excused.get(self._process, self._excused_before) - self._excused_before)

    @property
    def left(self) -> float:
        return max(min(self._extended_end, current()._extended_end) - now(), 0.0)

    def within(self, seconds: float) -> Deadline:
        return Deadline.after(min(self.left, max(seconds, 0.0)))

    def check(self) -> None:
        moment = now()
        if (moment >= self.end or moment >= current().end) and not self.left:
            raise OutOfTimeError


_IN_FORCE = ContextVar("deadline", default=Deadline())  # noqa: B039 (it is frozen)
current: Callable[[], Deadline] = _IN_FORCE.get
"""The deadline of the call in progress."""


def check_time() -> None:
    """Raises OutOfTimeError if the call's time is up."""
    deadline = current()
    if now() >= deadline.end and not deadline.left:
        raise OutOfTimeError


def watched(items: Iterable[Item], every: int = 256) -> Iterator[Item]:
    """The items, with a look at the time before each run of `every`. It reads none ahead."""
    rest = iter(items)

    def runs() -> Iterator[Iterable[Item]]:
        for first in rest:
            check_time()
            yield (first,)
            yield islice(rest, every - 1)

    return chain.from_iterable(runs())


def limited(time_limit: float | None) -> AbstractContextManager[Deadline]:
    """Gives the block this many seconds at most."""
    return enforced(Deadline.after(time_limit))


def enforced(deadline: Deadline) -> AbstractContextManager[Deadline]:
    """Makes this the block's deadline, unless the one in force is earlier."""
    return _in_force(min(current(), deadline, key=lambda one: one._extended_end))


def overtime(seconds: float | None) -> AbstractContextManager[Deadline]:
    """Gives the block the time that is left, or these seconds if they are more."""
    return _in_force(max(current(), Deadline.after(seconds), key=lambda one: one._extended_end))


@contextmanager
def _in_force(deadline: Deadline) -> Iterator[Deadline]:
    token = _IN_FORCE.set(deadline)
    try:
        yield deadline
    finally:
        _IN_FORCE.reset(token)
