"""A mechanism followed by completion, as one procedure that searches over orders can drive."""

from __future__ import annotations

from collections.abc import Hashable, Iterable
from dataclasses import dataclass, field
from typing import Self

from ..model.market import Assignment, Market
from .completion import complete
from .orders import Order
from .process import Process
from .registry import Procedure


def completed(base: Procedure, wanted: bool) -> Procedure:
    return _Completed(base.name, order_free=base.order_free, base=base) if wanted else base


@dataclass(frozen=True)
class _Completed(Procedure):
    base: Procedure = field(kw_only=True)

    def start(self, market: Market) -> Process | None:
        inner = self.base.start(market)
        return inner and _CompletedRun(inner)

    def solve_to_end(
        self, market: Market, order: Order, kernel: bool | None = None
    ) -> tuple[Assignment, None]:
        return complete(market, self.base.solve(market, order, kernel))[0], None


class _CompletedRun(Process):
    def __init__(self, inner: Process) -> None:
        super().__init__(inner.market)
        self.inner, self.history = inner, inner.history

    def is_active(self, student: int) -> bool:
        return self.inner.is_active(student)

    def move(self, student: int) -> Iterable[int]:
        return self.inner.move(student)

    def assignment(self) -> Assignment:
        return complete(self.market, self.inner.assignment())[0]

    def key(self) -> Hashable:
        return self.inner.key()

    def copy(self) -> Self:
        return type(self)(self.inner.copy())
