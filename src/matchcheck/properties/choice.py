"""The native definitions of the properties of one school's choice rule, by enumeration."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from functools import cached_property

from ..mechanisms.choice import cutoff
from ..mechanisms.rules import Chooser
from ..model.constraints import Group, subsets
from ..model.deadline import check_time, watched
from ..model.errors import LimitError, braced
from ..model.market import Document, Market
from .declarations import SCHOOL_PROPERTIES, Violations

MOST_ENUMERATED = 14
NO_EXCHANGE = "{smaller} and {larger} are feasible, but none of the second can join the first"


class Choices:
    """One school's choice from every subset of the students on its priority list."""

    def __init__(self, market: Market, school: int, chooser: Chooser) -> None:
        self.market, self.school, self.chooser = market, school, chooser
        self.students = market.priorities[school]
        self.feasible = market.constraints[school].feasible

    def pools(self) -> Iterator[tuple[int, ...]]:
        if len(self.students) > MOST_ENUMERATED:
            raise LimitError(
                f"{len(self.students)} students are listed, and every subset can be tried "
                f"for at most {MOST_ENUMERATED}"
            )
        return subsets(self.students)

    @cached_property
    def table(self) -> dict[Group, Group]:
        """Smallest pools first, so the first witness of each property is a smallest one."""
        return {frozenset(pool): frozenset(self.chooser(pool)) for pool in self.pools()}

    def ordered(self, group: Iterable[int]) -> list[int]:
        return self.market.by_priority(self.school, group)

    def removals(self) -> Iterator[tuple[Group, Group]]:
        """Each pool with one student removed. Chains of these link all nested pairs."""
        return ((pool - {j}, pool) for pool in watched(self.table) for j in self.ordered(pool))

    def witness(self, reason: str, student: int | None = None, **groups: Iterable[int]) -> Document:
        """`reason` may mention {student} and any of `groups`."""
        names = {key: self.market.names(self.ordered(group)) for key, group in groups.items()}
        who = {} if student is None else {"student": self.market.students[student]}
        shown = {key: braced(group) for key, group in names.items()}
        school = self.market.schools[self.school]
        return {"school": school, **who, **names, "reason": reason.format(**who, **shown)}

    def contrast(
        self, why: str, small: Group, large: Group, student: int | None = None
    ) -> Document:
        """A witness made of the choices from two nested pools."""
        return self.witness(
            "it chooses {from_smaller} from {smaller} but {from_larger} from {larger}: " + why,
            student,
            smaller=small,
            larger=large,
            from_smaller=self.chooser(self.ordered(small)),
            from_larger=self.chooser(self.ordered(large)),
        )

    def fault(self, why: str, pool: Group, student: int, **groups: Iterable[int]) -> Document:
        """A witness made of the choice from one pool."""
        chosen = self.chooser(self.ordered(pool))
        reason = "it chooses {chosen} from {available}, " + why
        return self.witness(reason, student, available=pool, chosen=chosen, **groups)


@SCHOOL_PROPERTIES.declare(
    "substitutable", "Whoever is rejected from a pool is rejected from any larger one", "sec:model"
)
def revivals(school: Choices) -> Violations:
    for small, large in school.removals():
        for i in school.ordered(school.table[large] & small - school.table[small]):
            yield school.contrast("{student} is revived", small, large, i)


@SCHOOL_PROPERTIES.declare(
    "size-monotone", "A larger pool never gives a smaller choice", "sec:model"
)
def shrinkages(school: Choices) -> Violations:
    for small, large in school.removals():
        if len(school.table[small]) > len(school.table[large]):
            yield school.contrast("fewer from more", small, large)


@SCHOOL_PROPERTIES.declare(
    "consistent", "Removing rejected students does not change the choice", "sec:model"
)
def inconsistencies(school: Choices) -> Violations:
    for small, large in school.removals():
        if school.table[large] <= small and school.table[small] != school.table[large]:
            yield school.contrast("a student it does not choose changes its choice", small, large)


@SCHOOL_PROPERTIES.declare(
    "path-independent", "Choosing in stages gives the same as choosing at once", "lem:aizerman"
)
def path_dependences(school: Choices) -> Violations:
    """C(I + J) = C(C(I) + J). By induction on J, one student at a time is enough."""
    table = school.table
    for first, kept in table.items():
        check_time()
        for second in (frozenset[int](), *(frozenset({j}) for j in school.students)):
            if table[first | second] != table[kept | second]:
                yield school.witness(
                    "it chooses {at_once} from {first} and {second} at once, but {in_turn} if "
                    "it first narrows {first} to {kept}",
                    first=first,
                    second=second,
                    kept=kept,
                    at_once=table[first | second],
                    in_turn=table[kept | second],
                )


@SCHOOL_PROPERTIES.declare(
    "cutoff-containing", "It chooses everyone whom cutoff chooses", "sec:benchmark-protection"
)
def cutoff_omissions(school: Choices) -> Violations:
    constraint = school.market.constraints[school.school]
    for pool, chosen in school.table.items():
        for i in cutoff(constraint, school.ordered(pool)):
            if i not in chosen:
                yield school.fault("without {student}, whom cutoff chooses", pool, i)


@SCHOOL_PROPERTIES.declare(
    "matroid",
    "A smaller feasible set can always grow from a larger one",
    "lem:matroid-known",
    of_rule=False,
)
def exchange_failures(school: Choices) -> Violations:
    """Exchange holds for all feasible sets once it holds for those that differ by 1 and 2."""
    pools = watched(school.pools(), 16)
    feasible = dict.fromkeys(frozenset(pool) for pool in pools if school.feasible(pool))
    for small in feasible:
        stuck = [j for j in school.students if j not in small and small | {j} not in feasible]
        for shared in (small - {i} for i in school.ordered(small)):
            check_time()
            fitting = [j for j in stuck if shared | {j} in feasible]
            for large in (shared | {j, k} for j in fitting for k in fitting if j < k):
                if large in feasible:
                    yield school.witness(NO_EXCHANGE, smaller=small, larger=large)


@SCHOOL_PROPERTIES.declare(
    "non-wasteful",
    "No rejected student fits beside the chosen",
    "def:choice-axioms",
    called="non_wasteful_choice",
)
def waste(school: Choices) -> Violations:
    return _waste(school, None)


@SCHOOL_PROPERTIES.declare(
    "weakly-non-wasteful",
    "The best rejected student does not fit beside the chosen",
    "def:choice-axioms",
)
def waste_at_the_top(school: Choices) -> Violations:
    return _waste(school, 1)


@SCHOOL_PROPERTIES.declare(
    "priority-respecting", "No rejected student outranks a chosen one", "def:choice-axioms"
)
def disrespect(school: Choices) -> Violations:
    return _disrespect(school, weakly=False)


@SCHOOL_PROPERTIES.declare(
    "weakly-priority-respecting",
    "No rejected student would fit in place of chosen ones below her",
    "def:choice-axioms",
)
def avoidable_disrespect(school: Choices) -> Violations:
    return _disrespect(school, weakly=True)


def _waste(school: Choices, most: int | None) -> Violations:
    for pool, chosen in school.table.items():
        for i in school.ordered(pool - chosen)[:most]:
            check_time()
            if school.feasible(chosen | {i}):
                yield school.fault("though {student} would fit too", pool, i)


def _disrespect(school: Choices, weakly: bool) -> Violations:
    rank = school.market.ranks[school.school]
    for pool, chosen in school.table.items():
        for i in school.ordered(pool - chosen):
            check_time()
            # If displacing some of those below her makes room, displacing all of them does.
            below = {j for j in chosen if rank[i] < rank[j]}
            if below and not weakly:
                yield school.fault("though {student} outranks {below}", pool, i, below=below)
            elif below and school.feasible(chosen - below | {i}):
                why = "though {student} outranks {below} and fits in their place"
                yield school.fault(why, pool, i, below=below)
