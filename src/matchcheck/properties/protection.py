"""def:protection: whether a choice profile protects a reference matching."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence

from ..mechanisms.choice import RULES
from ..mechanisms.rules import RuleLike, choosers, rule_at_each_school
from ..model.constraints import subsets
from ..model.deadline import check_time
from ..model.errors import InputError, LimitError, listing
from ..model.market import Document, MarketLike, as_market
from ..model.matchings import MatchingLike
from .matching import irrationalities
from .matching_view import MatchingView
from .verdict import Verdict, first_violation
from .welfare import feasible_assignment

_ALWAYS_ENUMERATED = 8
_MOST_ENUMERATED = 16


def protects(market: MarketLike, rule: RuleLike, matching: MatchingLike) -> Verdict:
    """Whether each school keeps its assignees whenever it chooses among its demand set.

    >>> market = mc.load("examples/motivating.yaml")
    >>> mc.protects(market, "cutoff", mc.run(market, "greedy")).witness["student"]
    '3'
    """
    market = as_market(market)
    view = MatchingView(market, feasible_assignment(market, matching))
    for fault in irrationalities(view):
        raise InputError(
            f"only an individually rational matching can be protected: {fault['reason']}"
        )
    return protection(view, rule)


def protection(view: MatchingView, rule: RuleLike) -> Verdict:
    scope = "every subset of every demand set"
    if max(map(len, view.demand), default=0) > _ALWAYS_ENUMERATED:
        scope += " (large ones through thm:dual-protection where it applies)"
    return first_violation(_losses(view, rule), scope)


def _losses(view: MatchingView, rule: RuleLike) -> Iterator[Document]:
    market, unsettled = view.market, []
    rules = zip(rule_at_each_school(market, rule), choosers(market, rule), strict=True)
    for s, (name, choose) in enumerate(rules):
        demand = view.demand[s]
        if not view.assigned[s]:
            continue
        theorems = RULES[name].theorems if isinstance(name, str) else {}
        pools: Iterable[Sequence[int]] = subsets(demand)
        if len(demand) > _ALWAYS_ENUMERATED and name in ("greedy", "weak-claim"):
            pools = _crowded_pools(view, s)
        elif len(demand) > _ALWAYS_ENUMERATED and "substitutable" in theorems:
            pools = [demand]  # whoever is kept from all is kept from any part
        elif name == "max-cardinality" and not any(
            not above.fits(i) for i, above in view.assignees_under_claims(s)
        ):
            pools = pools if len(demand) <= _ALWAYS_ENUMERATED else []  # cutoff protects already
        elif len(demand) > _MOST_ENUMERATED:
            pools = [*_crowded_pools(view, s), demand]
            unsettled.append(market.schools[s])
        for pool in pools:
            check_time()
            chosen = set(choose(pool))
            for i in (i for i in pool if view.assignment[i] == s and i not in chosen):
                student, school, available = (
                    market.students[i],
                    market.schools[s],
                    market.names(pool),
                )
                reason = (
                    f"{school} does not choose its assignee {student} from {{{listing(available)}}}"
                )
                yield {
                    "student": student,
                    "school": school,
                    "available": available,
                    "reason": reason,
                }
    if unsettled:
        raise LimitError(
            f"the demand sets of {listing(unsettled)} have over {_MOST_ENUMERATED} students, "
            "too many to try every subset under this rule"
        )


def _crowded_pools(view: MatchingView, s: int) -> Iterator[list[int]]:
    """An assignee with a feasible set above her that shuts her out, as in thm:dual-protection."""
    return ([*group, i] for i, group in view.crowded_out(s))
