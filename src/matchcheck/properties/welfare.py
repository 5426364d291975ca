"""Pareto dominance and Pareto efficiency."""

from __future__ import annotations

from ..model.constraints import Tally
from ..model.deadline import current, watched
from ..model.errors import InputError, listing
from ..model.long_work import paced
from ..model.market import UNMATCHED, Assignment, Document, Market, MarketLike, as_market
from ..model.matchings import MatchingLike, named, rational_matchings, read_assignment
from ..solvers.exchanges import exchange
from .declarations import MATCHING_PROPERTIES, Violations
from .matching import infeasibilities
from .matching_view import MatchingView
from .verdict import Verdict

_MOST_ENUMERATED = 2000


def feasible_assignment(market: Market, matching: MatchingLike) -> Assignment:
    assignment = read_assignment(market, matching)
    for fault in infeasibilities(market, assignment):
        raise InputError(f"the matching is not feasible: {fault['reason']}; `audit` shows more")
    return assignment


def gainers(market: Market, first: Assignment, second: Assignment) -> list[int]:
    """The students who strictly prefer the first matching to the second."""
    pairs = enumerate(zip(first, second, strict=True))
    return [i for i, (a, b) in pairs if a != b and market.prefers(i, a, b)]


def dominates(
    market: MarketLike, first: MatchingLike, second: MatchingLike, *, strict: bool = False
) -> Verdict:
    """Whether nobody prefers the second matching; with `strict`, somebody also gains.

    >>> market = mc.load("examples/motivating.yaml")
    >>> mc.dominates(market, mc.run(market, "greedy"), mc.run(market, "cutoff")).verdict
    'holds'
    """
    market = as_market(market)
    one, other = feasible_assignment(market, first), feasible_assignment(market, second)
    better, worse = gainers(market, one, other), gainers(market, other, one)
    details = {"better": market.names(better), "worse": market.names(worse)}
    witness: Document | None = None
    if worse:
        i = worse[0]
        gets, had = market.place_name(one[i]), market.place_name(other[i])
        reason = f"{market.students[i]} prefers {had or 'no school'} to {gets or 'no school'}"
        witness = {"student": market.students[i], "first": gets, "second": had, "reason": reason}
    elif strict and not better:
        witness = {"reason": "nobody is better off"}
    return Verdict("violated" if witness else "holds", witness, "every student", details)


@MATCHING_PROPERTIES.declare(
    "pareto-efficient",
    "No matching helps somebody and hurts nobody",
    "sec:model",
    scope="every feasible matching",
    timed=True,
)
def inefficiencies(view: MatchingView) -> Violations:
    if (better := improvement(view)) is not None:
        yield _described(view.market, view.assignment, better)


def improvement(view: MatchingView) -> Assignment | None:
    """A matching that Pareto dominates this one, moving few students, or None if none does."""
    market, floor = view.market, view.assignment
    if single := _single_move(view):
        return (*floor[: single[0]], single[1], *floor[single[0] + 1 :])
    if not any(view.claimants):
        return None
    if len(floor) < 12 and (len(market.schools) + 1) ** len(floor) <= _MOST_ENUMERATED:
        options = [
            (len(moved), other)
            for other in watched(rational_matchings(market), 1)
            if (moved := gainers(market, other, floor)) and not gainers(market, floor, other)
        ]
        return min(options)[1] if options else None
    return exchange(market, floor, current())


def _single_move(view: MatchingView) -> tuple[int, int] | None:
    market = view.market
    for i, s in enumerate(view.assignment):
        if market.prefers(i, UNMATCHED, s):
            return i, UNMATCHED
    for s, assigned in enumerate(view.assigned):
        tally = Tally(market.constraints[s], assigned)
        for i in filter(tally.fits, paced(tally.constraint, view.claimants[s])):
            return i, s
    return None


def _described(market: Market, before: Assignment, after: Assignment) -> Document:
    shape, movers = _shape(before, after, gainers(market, after, before))
    moves = [
        {
            "student": market.students[i],
            "from": market.place_name(before[i]),
            "to": market.place_name(after[i]),
        }
        for i in movers
    ]
    told = [
        f"{m['student']} from {m['from'] or 'nowhere'} to {m['to'] or 'nowhere'}" for m in moves
    ]
    reason = f"a {shape} helps each mover and hurts nobody: {listing(told)}"
    return {"shape": shape, "moves": moves, "matching": named(market, after), "reason": reason}


def _shape(before: Assignment, after: Assignment, movers: list[int]) -> tuple[str, list[int]]:
    """A chain or cycle is listed so that each mover enters the school that the next one leaves."""
    if len(movers) == 1:
        return "chain", movers
    import networkx as nx

    graph: nx.MultiDiGraph[int] = nx.MultiDiGraph()
    for i in movers:
        graph.add_edge(before[i], after[i], key=i)
    if not nx.has_eulerian_path(graph):
        return "reassignment", movers
    walk = [edge[-1] for edge in nx.eulerian_path(graph, keys=True)]
    return "cycle" if nx.is_eulerian(graph) else "chain", walk
