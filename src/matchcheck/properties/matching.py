"""The native definitions of the properties of a matching.

Each is a generator of violations, so that one function gives both the first and all of them.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable

from ..model.constraints import Tally
from ..model.deadline import watched
from ..model.errors import braced, listing
from ..model.long_work import paced
from ..model.market import UNMATCHED, Assignment, Document, Market
from ..model.matchings import rosters
from ..model.serving import Serves
from .declarations import MATCHING_PROPERTIES, Violations
from .matching_view import MatchingView


def _witness(market: Market, student: int, school: int, reason: str, **more: object) -> Document:
    """`reason` may mention {i} and {s}, and any of `more`."""
    i, s = market.students[student], market.schools[school]
    shown = {k: braced(v, most=8) if isinstance(v, list) else v for k, v in more.items()}
    return {"student": i, "school": s, **more, "reason": reason.format(i=i, s=s, **shown)}


def infeasibilities(market: Market, assignment: Assignment) -> Violations:
    for s, group in enumerate(rosters(market, assignment)):
        school, constraint = market.schools[s], market.constraints[s]
        unlisted = [i for i in group if i not in market.ranks[s]]
        if unlisted:
            yield _witness(
                market, unlisted[0], s, "{i} is at {s}, whose priority does not list her"
            )
        elif not constraint.feasible(group):
            room = Tally(constraint, group).room
            over = [name for name, left in zip(market.row_names(s), room, strict=True) if left < 0]
            students = market.names(group)
            why = f" (over in {', '.join(over)})" if over else ""
            reason = f"{school} cannot take {{{listing(students)}}}{why}"
            yield {"school": school, "students": students, "exceeded": over, "reason": reason}


@MATCHING_PROPERTIES.declare(
    "individually-rational", "Nobody is at a school that she does not list", "sec:model"
)
def irrationalities(view: MatchingView) -> Violations:
    market = view.market
    for i, s in enumerate(view.assignment):
        if s != UNMATCHED and s not in market.preferences[i]:
            yield _witness(market, i, s, "{i} is at {s}, which she finds unacceptable")


@MATCHING_PROPERTIES.declare(
    "fair", "Nobody prefers a school where she outranks an assignee", "sec:model"
)
def justified_envy(view: MatchingView) -> Violations:
    """A claimant outranks an assignee."""
    market = view.market
    for s, assigned in enumerate(view.assigned):
        rank = market.ranks[s]
        for i in view.claimants[s]:
            for j in reversed(assigned):
                if rank[j] < rank[i]:
                    break
                reason = "{i} prefers {s} and outranks {envies}, who is there"
                yield _witness(market, i, s, reason, envies=market.students[j])


@MATCHING_PROPERTIES.declare(
    "weakly-fair",
    "No such envy where she would fit in the place of the envied",
    "app:greedy-stability",
)
def feasible_envy(view: MatchingView) -> Violations:
    """Justified envy that swapping the two students would satisfy (app:greedy-stability)."""
    market = view.market
    for s, assigned in enumerate(view.assigned):
        constraint, rank = market.constraints[s], market.ranks[s]
        tally = Tally(constraint, assigned)
        lowest = list({constraint.kind(j): j for j in assigned}.values())
        replaceable: dict[Hashable, list[int]] = {}
        for i in watched(view.claimants[s]):
            kind = constraint.kind(i)
            if kind not in replaceable:
                replaceable[kind] = [
                    j
                    for j in paced(constraint, lowest)
                    if rank[i] < rank[j] and tally.fits_instead(i, j)
                ]
            for j in replaceable[kind]:
                if rank[i] < rank[j]:
                    reason = "{i} prefers {s}, outranks {envies} there and would fit in her place"
                    yield _witness(market, i, s, reason, envies=market.students[j])


@MATCHING_PROPERTIES.declare(
    "non-wasteful", "Nobody prefers a school that has room for her", "sec:model"
)
def waste(view: MatchingView) -> Violations:
    """A claimant fits beside everyone who is there."""
    market = view.market
    for s, assigned in enumerate(view.assigned):
        tally = Tally(market.constraints[s], assigned)
        for i in filter(tally.fits, paced(tally.constraint, view.claimants[s])):
            yield _witness(market, i, s, "{i} prefers {s}, which has room for her")


@MATCHING_PROPERTIES.declare(
    "stable", "Individually rational, fair and non-wasteful", "Gale and Shapley 1962"
)
def instabilities(view: MatchingView) -> Violations:
    yield from irrationalities(view)
    yield from justified_envy(view)
    yield from waste(view)


@MATCHING_PROPERTIES.declare(
    "greedy-stable", "Greedy would choose no claimant beside the assignees", "def:greedy-stability"
)
def greedy_blocks(view: MatchingView) -> Violations:
    """def:greedy-stability. By prop:greedy-stability(i), blocks of one student suffice."""
    yield from irrationalities(view)
    market = view.market
    for s, demand in enumerate(view.demand):
        above = Tally(market.constraints[s])
        for i in paced(above.constraint, demand):
            if view.assignment[i] == s:
                above.add(i)
            elif above.fits(i):
                reason = "{i} prefers {s} and fits beside its students of higher priority"
                yield _witness(market, i, s, reason)


@MATCHING_PROPERTIES.declare(
    "claim-compatible",
    "Each assignee fits beside all the demand above her",
    "def:claim-compatibility",
)
def claim_conflicts(view: MatchingView) -> Violations:
    """def:claim-compatibility: an assignee does not fit beside all the demand above her."""
    return _under_claims(view, Tally.fits, "{i} is at {s} but does not fit beside {above}")


@MATCHING_PROPERTIES.declare(
    "weakly-claim-compatible",
    "Each assignee fits beside any feasible demand above her",
    "def:claim-compatibility",
)
def weak_claim_conflicts(view: MatchingView) -> Violations:
    """def:claim-compatibility: an assignee does not fit beside some feasible demand above her."""
    yield from irrationalities(view)
    market = view.market
    reason = "{i} is at {s} but does not fit beside {above}, a feasible set that outranks her"
    for s in range(len(market.schools)):
        for i, group in view.crowded_out(s):
            yield _witness(market, i, s, reason, above=market.names(group))


@MATCHING_PROPERTIES.declare(
    "interference-free",
    "The demand above each assignee leaves her the resources that she uses",
    "def:interference-free",
    serves=Serves.RESOURCES,
)
def interference(view: MatchingView) -> Violations:
    """def:interference-free: as a claim conflict, counting only the resources that she uses."""
    reason = "{i} is at {s} but is not weakly accommodated alongside {above}"
    return _under_claims(view, Tally.weakly_accommodates, reason)


def _under_claims(
    view: MatchingView, test: Callable[[Tally, int], bool], reason: str
) -> Violations:
    yield from irrationalities(view)
    market = view.market
    reason += ", who outrank her and are there or want to be"
    for s in range(len(market.schools)):
        for i, above in view.assignees_under_claims(s):
            if not test(above, i):
                names = market.names(market.by_priority(s, above.members))
                yield _witness(market, i, s, reason, above=names)
