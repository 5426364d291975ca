"""A quick search for greedy's failures at a large school. Finding none proves nothing.

It seats the top students until the school is nearly full. A failure then takes two or three more.
"""

from __future__ import annotations

import random
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from itertools import combinations, islice

from ..mechanisms.packed_rows import PackedRows
from ..mechanisms.pauses import members
from ..model.constraints import Constraint
from ..model.deadline import check_time, watched
from .knapsack_choice import Exchange, Nested

# For each filling, how many refusals in a row end it. One may come from a rarely needed resource.
_PATIENCE = (4, 1, 8, 1, 3, 16)
_MOST_UNSEATED = 6
_MOST_LOOKED_AT = 300
_MOST_CONTENDERS = 32


class _Spot:
    """The `seated`, and some of those below them. Students go by their ranks."""

    def __init__(self, school: TightSpots, seated: list[int]) -> None:
        self.school, self.seated = school, seated
        use, copies = school.use, Counter[int]()
        self.room = use.empty - sum(map(use.__getitem__, seated))
        self.contenders: list[int] = []
        self.refused: list[int] = []
        below = range(seated[-1] + 1 if seated else 0, len(school.priority))
        for k in below[:_MOST_LOOKED_AT]:
            kind = use[k] if school.constraint.predicate is None else k
            copies[kind] += 1
            if copies[kind] <= 2 and len(self.contenders) < _MOST_CONTENDERS:
                fits = school.fits(seated, self.room, k)
                (self.contenders if fits else self.refused).append(k)

    @cached_property
    def clashes(self) -> list[int]:
        """For each contender, the later ones who do not fit beside her, as a set of places."""
        school, found = self.school, [0] * len(self.contenders)
        for (a, one), (b, other) in combinations(enumerate(self.contenders), 2):
            if not school.fits([*self.seated, one], self.room - school.use[one], other):
                found[a] |= 1 << b
        return found

    def displacements(self) -> Iterator[tuple[int, int, int]]:
        """Places j and v of two who clash, and the set of places after v."""
        everyone = (1 << len(self.contenders)) - 1
        for j, clashing in enumerate(self.clashes):
            for v in members(clashing):
                yield j, v, everyone >> v + 1 << v + 1

    def pools(self, newcomer: int, *others: int) -> Nested:
        student = self.school.priority.__getitem__
        smaller = (*self.seated, *others)
        return Nested(
            tuple(map(student, smaller)), tuple(map(student, sorted((*smaller, newcomer))))
        )


class TightSpots:
    def __init__(self, constraint: Constraint, priority: Sequence[int]) -> None:
        self.constraint, self.priority = constraint, priority
        self.use = PackedRows(constraint, priority)
        self._met: list[_Spot] = []

    def fits(self, seated: list[int], room: int, rank: int) -> bool:
        predicate = self.constraint.predicate
        if not self.use.allows(room - self.use[rank]):
            return False
        if predicate is None:
            return True
        check_time()
        return predicate(frozenset(map(self.priority.__getitem__, (*seated, rank))))

    def greedy(self, seated: list[int], room: int, pool: Iterable[int]) -> set[int]:
        """Whom it takes from the pool, beside the `seated` who leave this room."""
        group = seated[:] if self.constraint.predicate else []
        start = len(group)
        for k in pool:
            if self.fits(group, room, k):
                group.append(k)
                room -= self.use[k]
        return set(group[start:])

    def revival(self) -> Nested | None:
        """j displaces v, who kept out u."""
        for spot in self._spots():
            for j, v, _ in spot.displacements():
                for u in members(spot.clashes[v] & ~spot.clashes[j]):
                    return spot.pools(*(spot.contenders[place] for place in (j, v, u)))
        return None

    def shrinkage(self) -> Nested | None:
        """j displaces both v and u."""
        for spot in self._spots():
            for j, v, later in spot.displacements():
                for u in members(later & spot.clashes[j] & ~spot.clashes[v]):
                    return spot.pools(*(spot.contenders[place] for place in (j, v, u)))
        return None

    def blocker(self) -> Nested | None:
        for spot in self._spots():
            if spot.refused and spot.contenders and spot.refused[0] < spot.contenders[-1]:
                return spot.pools(spot.refused[0], spot.contenders[-1])
        return None

    def exchange(self) -> Exchange | None:
        pools = self.shrinkage()
        return pools and Exchange(pools.larger[:-2], pools.smaller)

    def _spots(self) -> Iterator[_Spot]:
        yield from self._met
        for seated in islice(self._seatings(), len(self._met), None):
            check_time()
            self._met.append(_Spot(self, seated))
            yield self._met[-1]

    def _seatings(self) -> Iterator[list[int]]:
        rng = random.Random(0)
        for filling, patience in enumerate(_PATIENCE):
            seated, room, misses = list[int](), self.use.empty, 0
            for k in watched(range(len(self.priority))):
                if filling > 1 and rng.random() < 0.25:
                    continue
                if self.fits(seated, room, k):
                    seated.append(k)
                    room, misses = room - self.use[k], 0
                elif seated and self.fits([], self.use.empty, k):
                    misses += 1
                    if misses == patience:
                        break
            for unseated in range(min(len(seated), _MOST_UNSEATED) + 1):
                yield seated[: len(seated) - unseated]
