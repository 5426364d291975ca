"""A mechanism's outcomes at a set of profiles, and what a mechanism that dominates it may give."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import cached_property

from ...model.constraints import Tally
from ...model.deadline import check_time, watched
from ...model.errors import LimitError
from ...model.market import UNMATCHED, Assignment, Document, Market
from ...model.matchings import named, rosters

Listed = tuple[int, ...]
Profile = tuple[Listed, ...]
Table = Mapping[Profile, Assignment]

MOST_PARTIAL_MATCHINGS = 50_000


def at_least(listed: Listed, place: int) -> Listed:
    """The places that a student with this list likes as well as an acceptable `place`."""
    ranked = (*listed, UNMATCHED)
    return ranked[: ranked.index(place) + 1]


def tempts(listed: Listed, place: int, other: int) -> bool:
    """Whether, holding an acceptable `place`, she would rather have `other`."""
    return other != place and other in at_least(listed, place)


def others(profile: Profile, student: int) -> tuple[int, Profile]:
    """Shared by the profiles between which this student can move by changing her report."""
    return student, profile[:student] + profile[student + 1 :]


def row(market: Market, profile: Profile, places: Assignment) -> Document:
    lists = ([market.schools[s] for s in listed] for listed in profile)
    preferences = dict(zip(market.students, lists, strict=True))
    return {"preferences": preferences, "matching": named(market, places)}


def rational(profile: Profile, places: Assignment) -> bool:
    return all(s == UNMATCHED or s in listed for listed, s in zip(profile, places, strict=True))


def profitable_lies(table: Table) -> Iterator[tuple[Profile, int, int]]:
    """Each profile, student and place she would rather have and can get by another report."""
    menus: dict[tuple[int, Profile], set[int]] = {}
    for profile, places in watched(table.items()):
        for i, place in enumerate(places):
            menus.setdefault(others(profile, i), set()).add(place)
    for profile, places in watched(table.items()):
        for i, place in enumerate(places):
            for better in at_least(profile[i], place)[:-1]:
                if better in menus[others(profile, i)]:
                    yield profile, i, better


def strategy_proof(table: Table) -> bool:
    return next(profitable_lies(table), None) is None


def wasteful(market: Market, table: Table) -> bool:
    claims = {
        (places, i, s)
        for profile, places in watched(table.items())
        for i, place in enumerate(places)
        for s in at_least(profile[i], place)[:-1]
    }
    return any(
        market.constraints[s].feasible([*rosters(market, places)[s], i])
        for places, i, s in watched(claims)
    )


def dominator_fault(market: Market, floor: Table, table: Table, strict: bool) -> str | None:
    """Why `table` is no strategy-proof mechanism that dominates `floor`, by the definitions."""
    if table.keys() != floor.keys():
        return f"the table has {len(table):,} rows, not one for each of the {len(floor):,} profiles"
    for profile, places in watched(table.items()):
        for i, place in enumerate(places):
            if place not in at_least(profile[i], floor[profile][i]):
                return f"{market.students[i]} is worse off at {profile_text(market, profile)}"
    for places in watched(set(table.values())):
        for s, group in enumerate(rosters(market, places)):
            if not market.constraints[s].feasible(group):
                return f"school {market.schools[s]} cannot take {', '.join(market.names(group))}"
    for profile, i, better in profitable_lies(table):
        who, where = market.students[i], market.place_name(better)
        return f"{who} can get {where} by a lie at {profile_text(market, profile)}"
    return "nobody is better off at any profile" if strict and table == floor else None


def list_text(market: Market, listed: Listed) -> str:
    return "[" + ", ".join(market.schools[s] for s in listed) + "]"


def profile_text(market: Market, profile: Profile) -> str:
    pairs = zip(market.students, profile, strict=True)
    return ", ".join(f"{name}: {list_text(market, listed)}" for name, listed in pairs)


class Space:
    """`floor` is an individually rational mechanism's outcome at each of some profiles."""

    def __init__(self, market: Market, floor: Table) -> None:
        self.market, self.floor = market, floor
        self._options: dict[Profile, list[Assignment]] = {}

    def within(self, profiles: Iterable[Profile]) -> Space:
        part = Space(self.market, {profile: self.floor[profile] for profile in profiles})
        part._options = self._options
        return part

    @cached_property
    def _groups(self) -> dict[tuple[int, Profile], list[Profile]]:
        groups: dict[tuple[int, Profile], list[Profile]] = {}
        for profile in watched(self.floor):
            for i in range(len(profile)):
                groups.setdefault(others(profile, i), []).append(profile)
        return groups

    def neighbours(self, profile: Profile) -> Iterator[tuple[int, Profile]]:
        """Each profile that differs in one student's list, with that student."""
        for i in range(len(profile)):
            yield from ((i, near) for near in self._groups[others(profile, i)] if near != profile)

    def options(self, profile: Profile) -> list[Assignment]:
        """The feasible matchings that leave nobody worse off, the floor first."""
        if profile not in self._options:
            floor = self.floor[profile]
            found = _matchings(self.market, list(map(at_least, profile, floor)))
            self._options[profile] = sorted(found, key=lambda places: places != floor)
        return self._options[profile]


def _matchings(market: Market, allowed: Sequence[Listed]) -> Iterator[Assignment]:
    # Those who cannot move go first, so that the others meet schools that are already full.
    turns = sorted(range(len(allowed)), key=lambda i: (UNMATCHED in allowed[i], len(allowed[i])))
    stack: list[Listed] = [()]
    for _ in range(MOST_PARTIAL_MATCHINGS):
        check_time()
        if not stack:
            return
        placed = stack.pop()
        if len(placed) == len(turns):
            yield tuple(place for _, place in sorted(zip(turns, placed, strict=True)))
            continue
        student = turns[len(placed)]
        for s in allowed[student]:
            group = (i for i, place in zip(turns, placed, strict=False) if place == s)
            if s == UNMATCHED or Tally(market.constraints[s], group).fits(student):
                stack.append((*placed, s))
    raise LimitError(f"over {MOST_PARTIAL_MATCHINGS:,} partial matchings to try at one profile")
