"""Greedy COP-and-Choose in plain Python for any constraints, in time near its proposals.

cop.CumulativeOffers, which chooses afresh after each proposal, is its definition and its judge.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable
from typing import Self

from ..model.market import UNMATCHED, Assignment, Market
from .greedy_pool import GreedyPool
from .orders import Order
from .process import Process


class GreedyOffers(Process):
    """`move` may leave out a student whom it revives; `is_active` then finds that out."""

    def __init__(self, market: Market) -> None:
        super().__init__(market)
        self.schools = list(map(GreedyPool, market.constraints, market.priorities))
        self.proposed = [0] * len(market.students)
        self.held = [0] * len(market.students)
        self._unplaced: int | None = None  # seen to hold no offer since offers last changed
        self._prompt = False

    def copy(self) -> Self:
        twin = super().copy()
        twin.schools = [school.copy() for school in self.schools]
        return twin

    def is_active(self, student: int) -> bool:
        listed, tried = self.market.preferences[student], self.proposed[student]
        if tried == len(listed) or self.held[student]:
            return False
        return student == self._unplaced or not self.has_offer(student, listed[:tried])

    def has_offer(self, student: int, schools: Iterable[int]) -> bool:
        """`schools` are those she has proposed to."""
        held, ranks = self.held, self.market.ranks
        if not (held[student] or self._prompt):
            for s in schools:
                self.schools[s].recall(ranks[s][student], held)
            self._unplaced = None if held[student] else student
        return held[student] > 0

    def move(self, student: int) -> Iterable[int]:
        school = self.market.preferences[student][self.proposed[student]]
        self.proposed[student] += 1
        self.history.append((student, school))
        return self.receive(school, student)

    def receive(self, school: int, student: int) -> Iterable[int]:
        pool, priority = self.schools[school], self.market.priorities[school]
        changed = pool.add(self.market.ranks[school][student], self.held)
        if changed is None:
            return (student,)
        self._unplaced = None
        if self._prompt:
            changed += pool.settle(len(priority), self.held)
        return (student, *map(priority.__getitem__, changed))

    def notices(self, school: int, student: int) -> bool:
        return self.offers_to(school, student)

    def offers_to(self, school: int, student: int) -> bool:
        return self.schools[school].takes(self.market.ranks[school][student], self.held)

    def finish(self, order: Order, watch: Callable[[Self], None] | None = None) -> Self:
        # Any other order looks at the whole active set, so no revival may wait.
        self._prompt = not order.fixed
        super().finish(order, watch)
        for pool, priority in zip(self.schools, self.market.priorities, strict=True):
            pool.settle(len(priority), self.held)
        return self

    def offers(self) -> list[set[int]]:
        """Once the run is finished."""
        pools = zip(self.schools, self.market.priorities, strict=True)
        return [{priority[rank] for rank in pool.chosen} for pool, priority in pools]

    def assignment(self) -> Assignment:
        return tuple(
            next((s for s in listed[:tried] if self.offers_to(s, i)), UNMATCHED)
            for i, (listed, tried) in enumerate(
                zip(self.market.preferences, self.proposed, strict=True)
            )
        )

    def key(self) -> Hashable:
        return tuple(self.proposed)
