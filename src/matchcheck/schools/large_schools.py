"""School properties where subsets are too many to list: theorems, exact scans, then sampling.

A shortcut says "holds" only for a rule and a property for which it is argued here.
"""

from __future__ import annotations

import random
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from functools import cache, cached_property
from itertools import chain, islice

from ..mechanisms.choice import RULES, cutoff, greedy
from ..model.constraints import Constraint, Group
from ..model.deadline import OutOfTimeError, check_time, current
from ..model.errors import LimitError, ReplayError
from ..model.market import Document
from ..properties.choice import NO_EXCHANGE, Choices
from ..properties.registry import SCHOOL_PROPERTIES
from ..properties.verdict import Verdict, first_violation, holds, undecided, violated
from .greedy_failures import GreedyFailures
from .knapsack_choice import Exchange, Nested, breaks_exchange

SAMPLED_POOLS = 40
OUT_OF_TIME = "this school's share of the time limit ran out; raise the limit, or name one school"
_MOST_FEASIBLE_SETS = 20_000
_EXACT = "every subset, by an exact search"
_WITHOUT_BLOCKERS = "every subset: nobody can block here, so the rule is both greedy and cutoff"
# Greedy is consistent, so by lem:aizerman it is path independent exactly when it is substitutable.
_DECIDING_GREEDY = {
    "substitutable": "revival",
    "path-independent": "revival",
    "size-monotone": "shrinkage",
}


def _understood(name: str) -> bool:
    """Whether greedy's failures or a theorem on greedy or cutoff bear on a property. Each of these
    speaks of all pools alike, so a few pools can also refute it."""
    return any(name in known for known in (_DECIDING_GREEDY, *_classic_theorems()))


def _classic_theorems() -> Iterator[Iterable[str]]:
    return (RULES[rule].theorems for rule in ("greedy", "cutoff"))


class _OnDemand(dict[Group, Group]):
    """Iterates over the pools it was given, and answers for any other."""

    def __init__(self, pools: Iterable[Group], choose: Callable[[Group], Group]) -> None:
        super().__init__((pool, choose(pool)) for pool in pools)
        self._choose = choose

    def __missing__(self, pool: Group) -> Group:
        return self._choose(pool)


class _Probe(Choices):
    """Points the native definitions at a few pools. It can find violations, never exclude them."""

    def __init__(self, school: Choices, pools: Sequence[Sequence[int]]) -> None:
        super().__init__(school.market, school.school, school.chooser)
        self.given = [tuple(pool) for pool in pools]
        self.students = tuple(self.ordered(set().union(*pools)))

    def pools(self) -> Iterator[tuple[int, ...]]:
        return iter(self.given)

    @cached_property
    def table(self) -> dict[Group, Group]:
        @cache
        def choose(pool: Group) -> Group:
            check_time()
            return frozenset(self.chooser(self.ordered(pool)))

        return _OnDemand(map(frozenset, self.given), choose)

    def removals(self) -> Iterator[tuple[Group, Group]]:
        """Those between given pools first, since they need no further choice."""
        given = ((a, b) for b in self.table for a in self.table if a < b and len(b - a) == 1)
        return chain(given, super().removals())


class LargeSchool:
    """`rule` names a built-in rule, or is None for a user's, of which nothing is assumed."""

    def __init__(self, school: Choices, rule: str | None) -> None:
        self.school, self.rule = school, rule
        self.constraint = school.market.constraints[school.school]
        self.students = school.students
        self.theorems = RULES[rule].theorems if rule else {}
        self._failures = GreedyFailures(self.constraint, self.students)
        self._found: dict[str, Nested | LimitError | None] = {}

    def decide(self, name: str) -> Verdict:
        """Without sampling."""
        if theorem := self.theorems.get(name):
            return holds(f"every subset, by {theorem}")
        try:
            verdict, why = self._exactly(name), ""
        except OutOfTimeError:
            verdict, why = None, OUT_OF_TIME
        except LimitError as limit:
            verdict, why = None, str(limit)
        if verdict is not None:
            return verdict
        listed = first_violation(SCHOOL_PROPERTIES[name].violations(self.school), "every subset")
        why = why if current().left else OUT_OF_TIME
        return undecided(why) if why and listed.verdict == "undecided" else listed

    def _exactly(self, name: str) -> Verdict | None:
        check_time()
        if name == "matroid":
            return self._matroid()
        if self.rule == "greedy" and name in _DECIDING_GREEDY:
            return self._replayed(name, self._failure(_DECIDING_GREEDY[name]), _EXACT)
        if not _understood(name) or "cutoff-containing" not in self.theorems:
            return None
        if blocker := self._failure("blocker"):
            # Other rules may be slow, so for them a blocker is only the first pool to sample.
            classic = self.rule in ("greedy", "cutoff")
            witness = self._near(name, blocker) if classic else None
            return violated(witness, _EXACT) if witness else None
        # The cutoff set is then maximal, so greedy and every rule that contains it equal it. Such a
        # rule has the theorems of both, and with them path independence.
        shrinkage = self._failure("shrinkage") if name == "size-monotone" else None
        return self._replayed(name, shrinkage, _WITHOUT_BLOCKERS)

    def _failure(self, kind: str) -> Nested | None:
        if kind not in self._found:
            try:
                self._found[kind] = getattr(self._failures, kind)()
            except LimitError as limit:
                self._found[kind] = limit.with_traceback(None)
        found = self._found[kind]
        if isinstance(found, LimitError):
            raise type(found)(*found.args)
        return found

    def _near(self, name: str, pools: Nested) -> Document | None:
        probe = _Probe(self.school, [pools.larger, pools.smaller, pools.larger[:-1]])
        return next(SCHOOL_PROPERTIES[name].violations(probe), None)

    def _replayed(self, name: str, pools: Nested | None, scope: str) -> Verdict:
        if pools is None:
            return holds(scope)
        witness = self._near(name, pools)
        if witness is None:
            raise ReplayError(f"the pools {pools} do not show that the rule is not {name}")
        return violated(witness, _EXACT)

    def _matroid(self) -> Verdict:
        try:
            found = self._failures.exchange()
        except LimitError:
            if self.constraint.linear:
                raise
            return self._matroid_by_listing()
        return violated(self._no_exchange(found), _EXACT) if found else holds(_EXACT)

    def _matroid_by_listing(self) -> Verdict:
        def timed(group: Iterable[int]) -> bool:
            check_time()
            return self.constraint.feasible(tuple(group))

        every = Constraint(predicate=timed).feasible_subsets(self.students)
        feasible = list(islice(every, _MOST_FEASIBLE_SETS + 1))
        if len(feasible) > _MOST_FEASIBLE_SETS or len(feasible) * len(self.students) > 1 << 22:
            raise LimitError(f"there are {len(feasible):,} feasible sets or more, too many to try")
        probe = _Probe(self.school, feasible)
        return first_violation(SCHOOL_PROPERTIES["matroid"].violations(probe), "every feasible set")

    def _no_exchange(self, sets: Exchange) -> Document:
        if not breaks_exchange(self.constraint, sets):
            raise ReplayError(f"exchange holds between the sets {sets}")
        return self.school.witness(NO_EXCHANGE, smaller=sets.smaller, larger=sets.larger)

    def sampled(self, name: str, why: str) -> Verdict:
        """For a property that `decide` left open, for the reason `why`."""
        if name != "matroid" and not _understood(name):
            return undecided(why)
        rng, tried = random.Random(0), 0
        try:
            for pools in self._suspects(rng):
                matroid = name == "matroid"
                witness = self._uneven(pools, rng) if matroid else self._near(name, pools)
                if witness:
                    return violated(witness, "a sample of subsets")
                tried += 1
        except LimitError as limit:
            why = OUT_OF_TIME if isinstance(limit, OutOfTimeError) else str(limit)
        return undecided(f"no violation near {tried} sampled subsets, which is no proof; {why}")

    def _suspects(self, rng: random.Random) -> Iterator[Nested]:
        """Where greedy or cutoff fails, then random pools that overfill the school a little."""
        for kind in ("blocker", "revival", "shrinkage") if self.constraint.linear else ():
            check_time()
            with suppress(LimitError):
                yield from filter(None, [self._failure(kind)])
        for _ in range(SAMPLED_POOLS):
            check_time()
            shuffled = rng.sample(self.students, len(self.students))
            size = len(cutoff(self.constraint, shuffled)) + rng.randint(1, 8)
            pool = shuffled[:size]
            yield Nested(tuple(self.school.ordered(pool[1:])), tuple(self.school.ordered(pool)))

    def _uneven(self, pools: Nested, rng: random.Random) -> Document | None:
        """In a matroid, all maximal feasible subsets of a pool have one size."""
        orders = (rng.sample(pools.larger, len(pools.larger)) for _ in range(8))
        sets = sorted((tuple(greedy(self.constraint, order)) for order in orders), key=len)
        uneven = len(sets[0]) < len(sets[-1])
        return self._no_exchange(Exchange(sets[0], sets[-1])) if uneven else None
