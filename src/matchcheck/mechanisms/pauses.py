"""COP-and-Choose under a fixed order, for one student whose list is written as the run goes.

A school *notices* her if her proposal would change its choice now. Sets of schools are bit masks.
"""

from __future__ import annotations

from collections.abc import Hashable, Iterator
from typing import Any, NamedTuple, Protocol

from ..model.deadline import check_time
from .cop import CumulativeOffers
from .greedy_offers import GreedyOffers
from .orders import Order, Queue

ENDED, HER_TURN = -1, -2
NOWHERE = -1

Offers = CumulativeOffers | GreedyOffers


class Pause(NamedTuple):
    """`event` is ENDED, HER_TURN, or a watched school that has come to notice her."""

    event: int
    # At her turn, the schools that notice her and do not have her yet. At the end, her offers.
    schools: int
    # The proposals that the others have made.
    position: Hashable
    saved: Any


class Runs(Protocol):
    size: int
    """Roughly the bytes that one pause keeps."""

    def resume(self, saved: Any, school: int, watched: int, asks: bool) -> Pause:
        """From a pause, or from the start if `saved` is None, let her propose to `school` (unless
        it is NOWHERE) and run to the next pause. Her turn comes only if she `asks`."""
        ...


def members(mask: int) -> Iterator[int]:
    while mask:
        lowest = mask & -mask
        yield lowest.bit_length() - 1
        mask ^= lowest


class NativeRuns:
    """For any choice rules. `start` is a fresh run in which she lists nothing."""

    def __init__(self, start: Offers, order: Order, student: int) -> None:
        self._start, self._order, self._student = start, order, student
        market = start.market
        self._schools = sum(1 << s for s, rank in enumerate(market.ranks) if student in rank)
        self.size = 1000 + 32 * len(market.students) + 8 * sum(map(len, market.preferences))

    def resume(self, saved: Any, school: int, watched: int, asks: bool) -> Pause:
        state: Offers
        state, listed = saved or (self._start, 0)
        state, her = state.copy(), self._student
        if school != NOWHERE:
            state.receive(school, her)
            listed |= 1 << school
        # Everyone who may be active. Each is asked at her turn.
        queue = Queue(state.market, self._order, (i for i, n in enumerate(state.held) if not n))
        while queue:
            check_time()
            proposer = queue.pick(())
            if proposer == her and asks and not state.has_offer(her, members(listed)):
                unlisted = members(self._schools & ~listed)
                noticing = sum(1 << s for s in unlisted if state.notices(s, her))
                return Pause(HER_TURN, noticing, state.key(), (state, listed))
            if not state.is_active(proposer):
                queue.mark(proposer, False)
                continue
            for student in state.move(proposer):
                queue.mark(student, not state.held[student])
            _, s = state.history.pop()
            if watched >> s & 1 and state.notices(s, her):
                return Pause(s, 0, state.key(), (state, listed))
        offers = sum(1 << s for s in members(listed) if state.offers_to(s, her))
        return Pause(ENDED, offers, None, None)
