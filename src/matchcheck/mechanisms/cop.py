"""COP-and-Choose (def:cop-and-choose)."""

from __future__ import annotations

from bisect import bisect_left
from collections import Counter
from collections.abc import Callable, Hashable, Iterable, Sequence
from itertools import chain
from typing import Self

from ..model.errors import InputError, MatchcheckError, ReplayError
from ..model.market import UNMATCHED, Assignment, Market
from .choice import cutoff, greedy, knapsack
from .cutoff_offers import CutoffOffers, CutoffPool, KnapsackPool
from .greedy_offers import GreedyOffers
from .orders import Order
from .process import Process
from .rules import Chooser

_LONG_POOL = 40


def long_pools(market: Market) -> bool:
    """Whether choosing afresh after each proposal would be most of the work."""
    if len(market.students) <= _LONG_POOL:
        return False
    applicants = Counter(chain.from_iterable(market.preferences))
    return max(applicants.values(), default=0) > _LONG_POOL


class CumulativeOffers(Process):
    """Each school chooses from everyone who has ever proposed to it."""

    recalls = True

    def __init__(self, market: Market, choosers: Sequence[Chooser]) -> None:
        super().__init__(market)
        self.choosers = tuple(choosers)
        self.pools: list[tuple[int, ...]] = [()] * len(market.schools)
        self.offers: list[frozenset[int]] = [frozenset()] * len(market.schools)
        self.proposed = [0] * len(market.students)
        self.held = [0] * len(market.students)

    def is_active(self, student: int) -> bool:
        untried = self.proposed[student] < len(self.market.preferences[student])
        return untried and not self.held[student]

    def move(self, student: int) -> Iterable[int]:
        school = self.market.preferences[student][self.proposed[student]]
        self.proposed[student] += 1
        self.history.append((student, school))
        return self.receive(school, student)

    def receive(self, school: int, student: int) -> Iterable[int]:
        return self.rechoose(school, self._pool_with(school, student)) | {student}

    def notices(self, school: int, student: int) -> bool:
        """Whether a proposal that she has not made would change the school's choice."""
        chosen = self.choosers[school](self._pool_with(school, student))
        return frozenset(chosen) != self.offers[school]

    def offers_to(self, school: int, student: int) -> bool:
        return student in self.offers[school]

    def has_offer(self, student: int, schools: Iterable[int]) -> bool:
        return self.held[student] > 0

    def _pool_with(self, school: int, student: int) -> tuple[int, ...]:
        pool, rank = self.pools[school], self.market.ranks[school]
        at = bisect_left(pool, rank[student], key=rank.__getitem__)
        return (*pool[:at], student, *pool[at:])

    def rechoose(self, school: int, pool: tuple[int, ...]) -> frozenset[int]:
        """Let the school choose from a new pool. Returns who gained or lost its offer."""
        before, after = self.offers[school], frozenset(self.choosers[school](pool))
        self.pools[school], self.offers[school] = pool, after
        changed = before ^ after
        for student in changed:
            self.held[student] += 1 if student in after else -1
        return changed

    def finish(self, order: Order, watch: Callable[[Self], None] | None = None) -> Self:
        """With a `watch`, or on short pools, every step is the definition's."""
        fast = None if watch or self.history or not self.recalls else self._fast_form()
        if fast is None:
            return super().finish(order, watch)
        self.history += fast.finish(order).history
        self.proposed = fast.proposed
        pools: list[list[int]] = [[] for _ in self.pools]
        for student, school in self.history:
            pools[school].append(student)
        for s, offers in enumerate(fast.offers()):
            self.rechoose(s, tuple(self.market.by_priority(s, pools[s])))
            if self.offers[s] != offers:
                raise self._disagreement(s)
        return self

    def _fast_form(self) -> GreedyOffers | CutoffOffers | None:
        if not long_pools(self.market):
            return None
        if self.under(greedy):
            return GreedyOffers(self.market)
        for rule, pool in ((cutoff, CutoffPool), (knapsack, KnapsackPool)):
            if self.under(rule):
                return CutoffOffers(self.market, pool)
        return None

    def _disagreement(self, school: int) -> MatchcheckError:
        name = self.market.schools[school]
        if self.market.constraints[school].predicate is None:
            return ReplayError(f"a rule's two forms differ at school {name!r}")
        return InputError(
            f"the predicate of school {name!r} is not downward closed; "
            "every subset of a feasible group must be feasible"
        )

    def under(self, rule: object) -> bool:
        """Whether that is the rule at every school."""
        return all(getattr(chooser, "func", None) is rule for chooser in self.choosers)

    def assignment(self) -> Assignment:
        """eq:final-choice: each student takes the best offer she holds."""
        return tuple(
            next((s for s in listed if i in self.offers[s]), UNMATCHED)
            for i, listed in enumerate(self.market.preferences)
        )

    def key(self) -> Hashable:
        return tuple(self.proposed)
