"""Top trading cycles, under any constraints."""

from __future__ import annotations

from collections import deque
from collections.abc import Iterator, Mapping
from itertools import count

from ...model.constraints import Tally
from ...model.deadline import check_time
from ...model.market import UNMATCHED, Assignment, Market
from ..procedure import Procedure, declare
from ..story import Tell

_LEAVES = "{i} fits at no school on her list, and leaves unmatched"


class _Pointing:
    """Whoever once fails to fit never fits again, so pointers only move down."""

    def __init__(self, market: Market) -> None:
        self.places: dict[int, int] = {}
        self.tallies = [Tally(constraint) for constraint in market.constraints]
        self._lists = [deque(listed) for listed in market.preferences]
        self._priorities, self._next = market.priorities, [0] * len(market.schools)

    def of_student(self, i: int) -> int:
        """Her best listed school where she fits with those it has."""
        listed = self._lists[i]
        while listed and not self.tallies[listed[0]].fits(i):
            check_time()
            listed.popleft()
        return listed[0] if listed else UNMATCHED

    def of_school(self, s: int) -> int | None:
        """Its highest-priority remaining student who fits, whether or not she lists it."""
        while self._next[s] < len(self._priorities[s]):
            i = self._priorities[s][self._next[s]]
            if i not in self.places and self.tallies[s].fits(i):
                return i
            check_time()
            self._next[s] += 1
        return None


def top_trading_cycles(market: Market, tell: Tell) -> Assignment:
    """In each round, every student in a cycle of pointers gets the school that she points to."""
    pointing = _Pointing(market)
    for number in count(1):
        top: dict[int, int] = {}
        for s in range(len(market.schools)):
            while (i := pointing.of_school(s)) is not None:
                if pointing.of_student(i) != UNMATCHED:
                    top[s] = i
                    break
                pointing.places[i] = UNMATCHED
                tell(number, "unmatched", i, UNMATCHED, _LEAVES)
        if not top:
            break
        wanted = {s: pointing.of_student(i) for s, i in top.items()}
        for s in _in_cycles(wanted):
            pointing.places[top[s]] = wanted[s]
            pointing.tallies[wanted[s]].add(top[s])
            giver = market.schools[s].replace("{", "{{").replace("}", "}}")
            wording = "{i} and {s} point to each other, so she gets it"
            if s != wanted[s]:
                wording = giver + " points to {i} and she points to {s}, in a cycle, so she gets it"
            tell(number, "traded", top[s], wanted[s], wording)
    for i in range(len(market.students)):
        if i not in pointing.places:
            tell(number, "unmatched", i, UNMATCHED, _LEAVES)
    return tuple(pointing.places.get(i, UNMATCHED) for i in range(len(market.students)))


def _in_cycles(successor: Mapping[int, int]) -> Iterator[int]:
    """The nodes of each cycle in turn, where every node has one successor."""
    seen = set()
    for node in successor:
        path = []
        while node not in seen:
            seen.add(node)
            path.append(node)
            node = successor[node]
        if node in path:
            yield from path[path.index(node) :]


declare(
    Procedure(
        "ttc",
        in_rounds=top_trading_cycles,
        aliases=("kttc",),
        summary="Top trading cycles, among the students and schools that still fit each other",
        citation="Abdulkadiroğlu and Sönmez 2003; Delacrétaz, Kominers and Teytelboym 2023",
        order_free=True,
        kernel="ttc",
        theorems={
            "strategy-proof": "Abdulkadiroğlu and Sönmez 2003, whose proof needs no capacities"
        },
        circuit="ttc",
        symbol=r"\mu^{TTC}",
        passes_over="Under ttc, students ahead of her traded their priority there to others.",
    )
)
