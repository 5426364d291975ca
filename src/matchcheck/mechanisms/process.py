"""What every order-driven procedure shares: a state that one student at a time moves on."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Hashable, Iterable, Iterator
from typing import Self

from ..model.deadline import check_time
from ..model.errors import LimitError
from ..model.market import Assignment, Market
from .orders import Order, Proposal, Queue

MOST_STATES = 200_000


class Process(ABC):
    """A run in progress."""

    def __init__(self, market: Market) -> None:
        self.market = market
        self.history: list[Proposal] = []

    @abstractmethod
    def is_active(self, student: int) -> bool: ...

    @abstractmethod
    def move(self, student: int) -> Iterable[int]:
        """Let an active student take her turn. Returns those whose activity may have changed."""

    @abstractmethod
    def assignment(self) -> Assignment:
        """The matching, once nobody is active."""

    @abstractmethod
    def key(self) -> Hashable:
        """Equal for two states only if they have the same futures."""

    def copy(self) -> Self:
        """Subclasses keep their state in flat lists of immutable values."""
        twin = object.__new__(type(self))
        twin.__dict__.update(
            {name: v.copy() if type(v) is list else v for name, v in self.__dict__.items()}
        )
        return twin

    def active(self) -> list[int]:
        return [i for i in range(len(self.market.students)) if self.is_active(i)]

    def after(self, student: int) -> Self:
        twin = self.copy()
        twin.move(student)
        return twin

    def finish(self, order: Order, watch: Callable[[Self], None] | None = None) -> Self:
        queue = Queue(self.market, order, self.active())
        while queue:
            check_time()
            proposer = queue.pick(self.history)
            if not self.is_active(proposer):  # a process may notice a revival only when asked
                queue.mark(proposer, False)
                continue
            for student in self.move(proposer):
                queue.mark(student, self.is_active(student))
            if watch:
                watch(self)
        return self

    def endings(self, most_states: int = MOST_STATES) -> Iterator[Self]:
        """Every terminal state that some order reaches, the index order's first."""
        seen: set[Hashable] = set()
        stack: list[tuple[Self, int | None]] = [(self, None)]
        while stack:
            check_time()
            state, student = stack.pop()
            if student is not None:
                state = state.after(student)
            if (key := state.key()) in seen:
                continue
            seen.add(key)
            if len(seen) > most_states or len(stack) > 10 * most_states:
                raise LimitError(
                    f"over {most_states:,} proposal states to search; "
                    "sample orders instead, with `run --order random:SEED`"
                )
            if active := state.active():
                stack.extend((state, i) for i in reversed(active))
            else:
                yield state
