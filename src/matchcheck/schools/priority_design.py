"""`find_priority`: a priority under which greedy is robustly strategy-proof at one school.

By thm:robust-boundary that means substitutable and size monotone. Both pass to any subset of the
students, so a group with no good order rules out every priority.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial
from itertools import permutations

from ..mechanisms.choice import greedy
from ..model.constraints import Constraint
from ..model.deadline import check_time, current, limited, watched
from ..model.errors import InputError, LimitError, ReplayError, counted
from ..model.long_work import Interrupted
from ..model.market import Document, Market, MarketLike, as_market
from ..model.result import Result
from ..properties.choice import Choices, revivals, shrinkages
from .diagnosis import ALWAYS_ENUMERATED
from .greedy_failures import GreedyFailures
from .knapsack_choice import Nested
from .next_in_priority import Pool, displaced_pool, leaderless

Ranking = tuple[int, ...]

_MOST_PERMUTED = 6
_MOST_ROWS_PERMUTED = 4
_SECONDS_REDUCING = 2.0


@dataclass(frozen=True, repr=False)
class PrioritySearch(Result):
    """`exists` is True with a `priority`, False with an `obstruction`, or None if undecided."""

    market: Market
    school: str
    exists: bool | None
    scope: str
    priority: list[str] | None = None
    obstruction: Document | None = None

    def __bool__(self) -> bool:
        raise TypeError("the answer has three values; write `result.exists is True`")

    def redesigned(self) -> Market:
        """The market with the priority that was found."""
        if self.priority is None:
            raise InputError("no priority was found, so there is no redesigned market")
        ranking = tuple(map(self.market.student, self.priority))
        return _ranked(self.market, self.market.school(self.school), ranking)

    def _document(self) -> Document:
        keys = ("school", "exists", "scope", "priority", "obstruction")
        return {key: getattr(self, key) for key in keys}


def find_priority(
    market: MarketLike, school: object, *, time_limit: float | None = 60.0
) -> PrioritySearch:
    """Reorder the students that a school lists so that greedy is robustly strategy-proof there.

    >>> mc.find_priority(mc.load("examples/motivating.yaml"), "a").priority
    ['1', '3', '2']
    """
    market = as_market(market)
    s = market.school(school)
    name, search = market.schools[s], _Search(market.constraints[s])

    def unfinished(why: str) -> PrioritySearch:
        tried = f"{counted(search.refuted, 'full or partial ranking')} failed"
        return PrioritySearch(market, name, None, f"{why}; {tried}, which is no proof")

    try:
        with limited(time_limit):
            return _designed(market, s, search)
    except LimitError as limit:
        return unfinished(str(limit))
    except KeyboardInterrupt:
        raise Interrupted(unfinished("interrupted")) from None


def _designed(market: Market, s: int, search: _Search) -> PrioritySearch:
    listed = market.priorities[s]
    if pools := leaderless(search.constraint, listed):
        return _without_leader(market, s, pools)
    ranking, how = search.best(listed)
    if how is None:
        return _impossible(market, s, search.reduced(ranking))
    if len(ranking) <= ALWAYS_ENUMERATED and _violation(market, s, ranking):
        raise ReplayError(f"the priority {market.names(ranking)} fails when checked natively")
    scope = f"{how}; greedy is substitutable and size monotone on every subset"
    return PrioritySearch(market, market.schools[s], True, scope, market.names(ranking))


def _ranked(market: Market, school: int, ranking: Ranking) -> Market:
    priorities = (*market.priorities[:school], ranking, *market.priorities[school + 1 :])
    return replace(market, priorities=priorities)


def _violation(market: Market, school: int, ranking: Ranking) -> Document | None:
    chooser = partial(greedy, market.constraints[school])
    choices = Choices(_ranked(market, school, ranking), school, chooser)
    return next(revivals(choices), None) or next(shrinkages(choices), None)


def _without_leader(market: Market, school: int, pools: dict[int, Pool]) -> PrioritySearch:
    firsts = [{"student": market.students[i], "pool": market.names(p)} for i, p in pools.items()]
    obstruction = {"students": market.names(pools), "rankings": None, "firsts": firsts}
    scope = (
        f"every priority: whichever of {len(pools)} students is ranked first among them "
        "displaces two others from a feasible pool"
    )
    return PrioritySearch(market, market.schools[school], False, scope, None, obstruction)


def _impossible(market: Market, school: int, group: Ranking) -> PrioritySearch:
    obstruction: Document = {"students": market.names(group), "rankings": None, "firsts": None}
    how = "a complete backtracking search"
    if len(group) <= _MOST_PERMUTED:
        found = [(order, _violation(market, school, order)) for order in permutations(group)]
        if not all(witness for _, witness in found):
            raise ReplayError(f"some order of {market.names(group)} passes the native check")
        obstruction["rankings"] = [{"ranking": market.names(r), "witness": w} for r, w in found]
        how = f"a witness for each of their {len(found)} orders"
    scope = f"every priority: {len(group)} students fail in any order, by {how}"
    return PrioritySearch(market, market.schools[school], False, scope, None, obstruction)


class _Search:
    def __init__(self, constraint: Constraint) -> None:
        self.constraint, self.refuted = constraint, 0

    def failure(self, ranking: Ranking) -> Nested | None:
        check_time()
        failures = GreedyFailures(self.constraint, ranking)
        found = failures.revival() or failures.shrinkage()
        self.refuted += found is not None
        return found

    def best(self, listed: Ranking) -> tuple[Ranking, str | None]:
        """A good ranking and where it came from, or a group with no good order and None."""
        for ranking, how in watched(self._guesses(listed), 1):
            with suppress(LimitError):
                if self.failure(ranking) is None:
                    return ranking, how
        # Order a growing group exactly; each failure of the whole list adds its students to it.
        likely = self._by_size(listed)
        group: set[int] = set()
        while (head := self.ordering([i for i in likely if i in group])) is not None:
            ranking = (*head, *(i for i in likely if i not in group))
            if (found := self.failure(ranking)) is None:
                return ranking, "found by search"
            group.update(found.larger)
        return tuple(i for i in listed if i in group), None

    def _by_size(self, students: Ranking) -> Ranking:
        use = self.constraint.use
        return tuple(sorted(students, key=lambda i: (sum(use(i)), use(i))))

    def _guesses(self, listed: Ranking) -> Iterator[tuple[Ranking, str]]:
        yield listed, "the school's own priority"
        yield self._by_size(listed), "ascending needs"
        rows = range(len(self.constraint.limits))
        for order in permutations(rows) if 1 < len(rows) <= _MOST_ROWS_PERMUTED else ():
            keys = {i: [self.constraint.use(i)[d] for d in order] for i in listed}
            yield tuple(sorted(listed, key=keys.__getitem__)), "ascending needs"

    def ordering(self, group: Sequence[int]) -> Ranking | None:
        """A good order of the group, by backtracking, or None if there is none."""
        stack: list[tuple[Ranking, Ranking]] = [((), tuple(group))]
        while stack:
            head, rest = stack.pop()
            if self.failure((*head, *rest)) is None:
                return *head, *rest
            # Each of the rest will come somewhere after the head, so each must do so harmlessly.
            if not any(self.failure((*head, i)) for i in self._distinct(rest)):
                stack += reversed(list(self._extensions(head, rest)))
        return None

    def _distinct(self, students: Ranking) -> list[int]:
        """Of students whom the constraint cannot tell apart, the first stands for all."""
        firsts = {self.constraint.kind(i): i for i in reversed(students)}
        return sorted(firsts.values(), key=students.index)

    def _extensions(self, head: Ranking, rest: Ranking) -> Iterator[tuple[Ranking, Ranking]]:
        for student in self._distinct(rest):
            check_time()
            below = tuple(i for i in rest if i != student)
            if displaced_pool(self.constraint, head, student, below):
                self.refuted += 1
            else:
                yield (*head, student), below

    def reduced(self, group: Ranking) -> Ranking:
        """Fewer students with no good order, as far as a moment more allows."""
        with suppress(LimitError), limited(min(_SECONDS_REDUCING, current().left / 2)):
            for student in reversed(self._by_size(group)):
                fewer = tuple(i for i in group if i != student)
                if self.ordering(self._by_size(fewer)) is None:
                    group = fewer
        return group
