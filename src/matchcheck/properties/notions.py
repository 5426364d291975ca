"""Weakenings of stability from the wider literature, with greedy choice deciding who has a claim.

A student has a claim on a school that she prefers to her place if greedy would choose her from
its assignees and her. Under capacities that is a blocking pair; elsewhere it is one reading.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from itertools import islice

from ..mechanisms.choice import greedy
from ..model.deadline import check_time, watched
from ..model.errors import LimitError
from ..model.market import UNMATCHED, Assignment, Document, Market
from ..model.matchings import named, rational_matchings, rosters
from .declarations import Properties, Violations
from .matching import irrationalities
from .matching_view import MatchingView

# Apart from the other properties, since two of these search all matchings of a market.
NOTIONS = Properties()
MOST_MATCHINGS = 20_000

Pairs = frozenset[tuple[int, int]]
"""Students, each with a school."""


def claims_in(market: Market, assignment: Assignment) -> Pairs:
    held = rosters(market, assignment)
    return frozenset(
        (i, s)
        for i, place in enumerate(assignment)
        for s in market.better_schools(i, place)
        if i in _choice(market, s, [*held[s], i])
    )


def legal_sets(market: Market) -> list[frozenset[Assignment]]:
    """Each set that holds exactly the matchings that none of its members blocks."""
    if "legal sets" not in market.cache:
        claims = {matching: claims_in(market, matching) for matching in listed_matchings(market)}
        market.cache["legal sets"] = list(_legal_sets(claims, frozenset(), frozenset()))
    found: list[frozenset[Assignment]] = market.cache["legal sets"]
    return found


def _legal_sets(
    claims: dict[Assignment, Pairs], used: Pairs, unused: Pairs
) -> Iterator[frozenset[Assignment]]:
    """Those in which some member has each `used` pair, and none has an `unused` one.

    The pairs of a legal set decide whom it blocks, and so the set itself.
    """
    while True:
        check_time()
        unblocked = [m for m, claimed in claims.items() if not claimed & used]
        possible = _pairs(m for m in unblocked if not _pairs([m]) & unused)
        certain = _pairs(m for m in unblocked if not claims[m] & possible)
        if not used | certain <= possible:
            return
        if certain <= used:
            break
        used |= certain
    if used == possible:
        yield frozenset(unblocked)
        return
    pair = min(possible - used)
    yield from _legal_sets(claims, used | {pair}, unused)
    yield from _legal_sets(claims, used, unused | {pair})


@NOTIONS.declare(
    "legal",
    "In a set that holds exactly the matchings that none of its members blocks",
    "Ehlers and Morrill 2020",
    scope="every individually rational matching",
)
def illegalities(view: MatchingView) -> Violations:
    yield from irrationalities(view)
    market, sets = view.market, legal_sets(view.market)
    if any(view.assignment in one for one in sets):
        return
    if not sets:
        yield {"reason": "this market has no legal set"}
    for i, s in sorted(claims_in(market, view.assignment)):
        if blocking := [m for one in sets for m in sorted(one) if m[i] == s]:
            reason = "and is there in the legal matching " + _inline(market, blocking[0])
            yield _about_a_claim(market, i, s, reason) | {"blocked_by": named(market, blocking[0])}


@NOTIONS.declare(
    "essentially-stable",
    "Granting any claim starts a chain that displaces its claimant",
    "Troyan, Delacrétaz and Kloosterman 2020",
)
def claims_that_stand(view: MatchingView) -> Violations:
    yield from irrationalities(view)
    market = view.market
    for i, s in sorted(claims_in(market, view.assignment)):
        if (end := granted(market, view.assignment, i, s))[i] == s:
            reason = "and keeps it to the end of the chain, " + _inline(market, end)
            yield _about_a_claim(market, i, s, reason) | {"ends_in": named(market, end)}


def granted(market: Market, assignment: Assignment, student: int, school: int) -> Assignment:
    """Where the chain ends. Those displaced together move together, so names play no part.

    It does end: every school that someone joins gains, in the order in which greedy ranks sets.
    """
    places = [*assignment[:student], school, *assignment[student + 1 :]]
    while True:
        kept = [_choice(market, s, pool) for s, pool in enumerate(rosters(market, tuple(places)))]
        displaced = [i for i, s in enumerate(places) if s != UNMATCHED and i not in kept[s]]
        if not displaced:
            return tuple(places)
        for i in displaced:
            open_ = (s for s in market.preferences[i] if i in _choice(market, s, [*kept[s], i]))
            places[i] = next(open_, UNMATCHED)


@NOTIONS.declare(
    "priority-neutral",
    "No matching helps a claimant without leaving someone worse off and with a claim",
    "Reny 2022",
    scope="every individually rational matching",
)
def free_remedies(view: MatchingView) -> Violations:
    yield from irrationalities(view)
    market, own = view.market, view.assignment
    claims = sorted(claims_in(market, own))
    for other in watched(listed_matchings(market)) if claims else ():
        helped = [(i, s) for i, s in claims if market.prefers(i, other[i], own[i])]
        if helped and not any(
            market.prefers(j, own[j], other[j]) for j, _ in claims_in(market, other)
        ):
            reason = (
                f"and gains in {_inline(market, other)}, where nobody is worse off and has a claim"
            )
            yield _about_a_claim(market, *helped[0], reason) | {"helped_by": named(market, other)}


def _choice(market: Market, school: int, pool: Iterable[int]) -> list[int]:
    return greedy(market.constraints[school], market.by_priority(school, pool))


def listed_matchings(market: Market) -> list[Assignment]:
    """The individually rational ones, unless they are too many to hold."""
    found = list(islice(watched(rational_matchings(market), 1), MOST_MATCHINGS + 1))
    if len(found) > MOST_MATCHINGS:
        raise LimitError(f"the market has over {MOST_MATCHINGS:,} matchings to go through")
    return found


def _pairs(matchings: Iterable[Assignment]) -> Pairs:
    return frozenset((i, s) for m in matchings for i, s in enumerate(m) if s != UNMATCHED)


def _about_a_claim(market: Market, i: int, s: int, rest: str) -> Document:
    student, school = market.students[i], market.schools[s]
    return {
        "student": student,
        "school": school,
        "reason": f"{student} has a claim on {school}, {rest}",
    }


def _inline(market: Market, assignment: Assignment) -> str:
    places = named(market, assignment).items()
    return f"({', '.join(f'{i} -> {s}' if s else f'{i} -> unmatched' for i, s in places)})"
