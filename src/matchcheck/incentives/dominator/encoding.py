"""The dominator question as clauses.

An individually rational mechanism is strategy-proof exactly when each student gets her favourite
from a menu of schools that depends only on the others' lists. There is one variable for each
student, lists of the others, and school: whether the school is on that menu.
"""

from __future__ import annotations

from collections.abc import Iterator
from functools import cache

from ...model.constraints import Tally, subsets
from ...model.deadline import check_time, watched
from ...model.errors import LimitError
from ...model.market import UNMATCHED, Assignment
from ...solvers.sat import Clause
from .profiles import Listed, Profile, Space, at_least, others

_MOST_CONTENDERS = 12


class DominatorEncoding:
    """`clauses` maps each clause to a profile that calls for it."""

    def __init__(self, space: Space) -> None:
        self.space, self._schools = space, len(space.market.schools)
        self._first: dict[tuple[int, Profile], int] = {}
        self._overloads = cache(self._minimal_overloads)
        self.clauses: dict[Clause, Profile] = {}
        # Short lists first, so that a clause is blamed on a profile that is easy to read.
        for profile in sorted(space.floor, key=lambda lists: sum(map(len, lists))):
            check_time()
            for clause in self._clauses_at(profile):
                self.clauses.setdefault(clause, profile)

    @property
    def variables(self) -> int:
        return len(self._first) * self._schools

    def _menus(self, profile: Profile) -> list[int]:
        """Each student's variable for school 0; those for the other schools follow it."""
        first = self._first
        keys = (others(profile, i) for i in range(len(profile)))
        return [first.setdefault(key, 1 + len(first) * self._schools) for key in keys]

    def _clauses_at(self, profile: Profile) -> Iterator[Clause]:
        menus = self._menus(profile)
        allowed = list(map(at_least, profile, self.space.floor[profile]))
        for menu, places in zip(menus, allowed, strict=True):
            if places[-1] != UNMATCHED:
                yield tuple(sorted(menu + s for s in places))
        for s in range(self._schools):
            contenders = tuple(i for i, places in enumerate(allowed) if s in places and places[1:])
            sure = tuple(i for i, places in enumerate(allowed) if places == (s,))
            for group in self._overloads(s, sure, contenders):
                # One of the group lacks s on her menu, or has something better on it.
                yield tuple(
                    -(menus[i] + t) if t == s else menus[i] + t
                    for i in group
                    for t in at_least(profile[i], s)
                ) + tuple(-(menus[i] + s) for i in sure)

    def _minimal_overloads(self, school: int, sure: Listed, contenders: Listed) -> list[Listed]:
        """The minimal groups of contenders that do not fit beside those sure to be there."""
        constraint = self.space.market.constraints[school]
        seated = Tally(constraint, sure)
        found: list[Listed] = [(i,) for i in contenders if not seated.fits(i)]
        fitting = [i for i in contenders if seated.fits(i)]
        if len(fitting) > _MOST_CONTENDERS:
            raise LimitError(f"over {_MOST_CONTENDERS} students contend for one school's room")
        for group in watched(subsets(fitting), 1):
            minimal = not any(set(smaller) <= set(group) for smaller in found)
            if minimal and not constraint.feasible((*sure, *group)):
                found.append(group)
        return found

    def improvement(self) -> Clause:
        """Some menu offers a student more than the floor gives her."""
        better = {
            menu + s
            for profile, places in watched(self.space.floor.items())
            for menu, listed, place in zip(self._menus(profile), profile, places, strict=True)
            for s in at_least(listed, place)[:-1]
        }
        return tuple(sorted(better))

    def table(self, offered: set[int]) -> dict[Profile, Assignment]:
        return {
            profile: tuple(
                next((s for s in listed if menu + s in offered), UNMATCHED)
                for menu, listed in zip(self._menus(profile), profile, strict=True)
            )
            for profile in watched(self.space.floor)
        }
