"""The two-school markets from the proof of thm:robust-boundary."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from operator import sub

from ..mechanisms.choice import cutoff, greedy
from ..model.constraints import Constraint, Quota, Tally
from ..model.errors import LimitError
from ..model.market import Market
from ..model.predicates import MOST_STUDENTS_CHECKED, Predicate
from .greedy_failures import GreedyFailures
from .knapsack_choice import Nested, revived

A, B = 0, 1


@dataclass(frozen=True)
class Failure:
    """Adding `j` to the others in `school` displaces `v`, and revives or also displaces `u`.

    `school` is a market of the failing school alone, with its students in priority order.
    """

    school: Market
    revives: bool
    j: int
    u: int
    v: int

    @property
    def liar(self) -> int:
        return self.u if self.revives else self.v

    @property
    def lie(self) -> tuple[int, ...]:
        return (A, B) if self.revives else (A,)

    def order_market(self) -> Market:
        return self._market({self.u: (A, B), self.v: (A, B)})

    def orders(self) -> tuple[tuple[int, ...], tuple[int, ...]]:
        """The proposers under which v is matched, and those under which she is not."""
        j, u, v = self.j, self.u, self.v
        everyone = range(len(self.school.students))
        return (*(i for i in everyone if i != u), u, v), (*(i for i in everyone if i != j), u, j, v)

    def lie_market(self) -> Market:
        if self.revives:
            return self._market({self.u: (A,), self.j: (B, A)})
        return self._market({self.u: (A, B), self.v: (B, A), self.j: (B, A)})

    def profiles(self) -> list[Market]:
        """Those of the proof of thm:sp-pareto-frontier."""
        truth = self.lie_market()
        truncated = [] if self.revives else [truth.with_report(self.u, (A,))]
        return [truth, truth.with_report(self.liar, self.lie), *truncated]

    def _market(self, lists: Mapping[int, tuple[int, ...]]) -> Market:
        """The added school ranks the students of `lists` first, in that order."""
        school, everyone = self.school, range(len(self.school.students))
        return replace(
            school,
            schools=(school.schools[0], "b" if school.schools[0] != "b" else "c"),
            preferences=tuple(lists.get(i, (A,)) for i in everyone),
            priorities=(*school.priorities, (*lists, *(i for i in everyone if i not in lists))),
            constraints=(*school.constraints, Constraint(capacity=1)),
        )

    def contracted(self) -> Failure:
        """Seat for good the students whom the school takes from every pool of these."""
        everyone = self.school.priorities[0]
        seated = [i for i in cutoff(self.school.constraints[0], everyone) if i != self.j]
        kept = [i for i in everyone if i not in seated]
        j, u, v = map(kept.index, (self.j, self.u, self.v))
        return Failure(_alone(self.school, 0, kept, seated), self.revives, j, u, v)


def find_failure(market: Market, school: int) -> Failure | None:
    """None if greedy is substitutable and size monotone there. Raises LimitError if unknown."""
    constraint = market.constraints[school]
    # The constructions may fail around a witness from which a student could be dropped.
    failures = GreedyFailures(constraint, market.priorities[school], irreducible=True)
    try:
        pools = failures.revival()
    except LimitError:
        if (smaller := failures.shrinkage()) is None:
            raise
        # The second construction needs substitutability, though only among its own students.
        pools = GreedyFailures(constraint, smaller.larger, irreducible=True).revival() or smaller
    pools = pools or failures.shrinkage()
    return None if pools is None else _failure(market, school, pools)


def _failure(market: Market, school: int, pools: Nested) -> Failure:
    constraint = market.constraints[school]
    after, back = greedy(constraint, pools.larger), revived(constraint, pools)
    displaced = [i for i in greedy(constraint, pools.smaller) if i not in after]
    j, u, v = map(pools.larger.index, (pools.newcomer, *(back[:1] + displaced)[:2]))
    return Failure(_alone(market, school, pools.larger), bool(back), j, u, v)


def _alone(market: Market, school: int, kept: Sequence[int], seated: Sequence[int] = ()) -> Market:
    """One school with the `kept` students, and the room that the `seated` leave."""
    old = market.constraints[school]
    index = {student: k for k, student in enumerate(kept)}
    names = tuple(market.names(kept))
    needs = () if old.room is None else tuple(market.needs[i] for i in kept)

    def renumbered(group: frozenset[int]) -> frozenset[int]:
        return frozenset(index[i] for i in group if i in index)

    def allowed(group: frozenset[str]) -> bool:
        return old.allows(frozenset((*seated, *map(market.student, group))))

    used = map(sub, old.limits, Tally(old, seated).room)
    new = Constraint(
        capacity=None if old.capacity is None else old.capacity - len(seated),
        room=None if old.room is None else tuple(map(sub, old.room, used)),
        needs=needs,
        quotas=tuple(
            Quota(renumbered(quota.members), quota.most - len(quota.members.intersection(seated)))
            for quota in old.quotas
        ),
        predicate=None if old.linear else Predicate(allowed, names),
    )
    if old.predicate is None and old.sets is not None:
        sets = dict.fromkeys(renumbered(group) for group in old.sets if group.issuperset(seated))
        new = replace(new, sets=tuple(sets), predicate=None)
    elif not old.linear and len(kept) <= MOST_STUDENTS_CHECKED:
        maximal = new.maximal_sets(range(len(kept)))
        new = replace(new, sets=tuple(map(frozenset, maximal)), predicate=None)
    return Market(
        students=names,
        schools=(market.schools[school],),
        preferences=((A,),) * len(kept),
        priorities=(tuple(range(len(kept))),),
        constraints=(new,),
        resources=market.resources if needs else (),
        needs=needs,
        scales=market.scales if needs else (),
        note=f"A synthetic market built around school {market.schools[school]}: "
        "its preferences and its second school are made up.",
    )
