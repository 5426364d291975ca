"""A mechanism's native outcome at every preference profile, or at those near the market's own."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from functools import cache
from itertools import chain, combinations, product
from math import perm, prod

from ...mechanisms.cop import CumulativeOffers
from ...mechanisms.orders import Order
from ...model.deadline import check_time
from ...model.errors import InputError, LimitError
from ...model.market import Assignment, Market
from ...properties.incentives import reports
from ..mechanism_under_test import MechanismUnderTest
from .profiles import Profile, profile_text, rational

MOST_PROFILES = 400_000
_MOST_NEARBY_ENTRIES = 300_000


def _list_counts(market: Market) -> list[int]:
    """How many lists each student has; past every limit, any number that is too."""
    listing = Counter(chain.from_iterable(market.priorities))
    open_ = (min(listing[i], 12) for i in range(len(market.students)))
    return [sum(perm(schools, k) for k in range(schools + 1)) for schools in open_]


def profile_count(market: Market) -> int:
    """How many profiles there are, or MOST_PROFILES + 1 if there are more than that."""
    count = 1
    for lists in _list_counts(market):
        count = min(count * lists, MOST_PROFILES + 1)
    return count


def all_profiles(market: Market) -> Iterator[Profile]:
    if profile_count(market) > MOST_PROFILES:
        raise LimitError(f"the market has more than the limit of {MOST_PROFILES:,} profiles")
    return product(*(reports(market, i) for i in range(len(market.students))))


def nearby_profiles(market: Market, radius: int) -> list[Profile]:
    """Those in which at most `radius` students depart from their lists; none if too many."""
    counts, total = _list_counts(market), 0
    found: dict[Profile, None] = {}
    for movers in combinations(range(len(counts)), min(radius, len(counts))):
        total += prod(counts[i] for i in movers)
        if total * len(counts) > _MOST_NEARBY_ENTRIES:
            return []
    for movers in combinations(range(len(counts)), min(radius, len(counts))):
        for lists in product(*(reports(market, i) for i in movers)):
            told = dict(zip(movers, lists, strict=True))
            found[tuple(told.get(i, own) for i, own in enumerate(market.preferences))] = None
    return list(found)


def outcome_table(
    tested: MechanismUnderTest, profiles: Iterable[Profile]
) -> dict[Profile, Assignment]:
    market, solve, table = tested.market, _solver(tested), {}
    for profile in profiles:
        check_time()
        places = table[profile] = solve(market.with_preferences(profile))
        if not rational(profile, places):
            raise InputError(
                f"{tested.name} gives a student a school she does not list, at the profile "
                f"{profile_text(market, profile)}; dominators need an individually rational one"
            )
    return table


def _solver(tested: MechanismUnderTest) -> Callable[[Market], Assignment]:
    """Schools meet the same few pools at every profile, so built-in choices are remembered."""
    state = tested.procedure.start(tested.market)
    if not isinstance(state, CumulativeOffers) or tested.base.name == "custom":
        return tested.outcome
    process, order = type(state), tested.order or Order()
    choosers = [cache(chooser) for chooser in state.choosers]
    return lambda market: process(market, choosers).finish(order).assignment()
