"""How many students envy, are left wanting, or block, and one instance for each."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from ..mechanisms.choice import blockers
from ..model.deadline import watched
from ..model.market import Document, Market
from .matching import waste
from .matching_view import MatchingView


def envious(view: MatchingView) -> list[Document]:
    """Each student with justified envy, with the lowest-ranked student she envies at a school."""
    return _envying(view, view.assigned)


def strongly_envious(view: MatchingView) -> list[Document]:
    """sec:hias-simulations: envy toward an assignee who interferes with the demand above her."""
    targets = [
        [i for i, above in view.assignees_under_claims(s) if not above.weakly_accommodates(i)]
        for s in range(len(view.market.schools))
    ]
    return _envying(view, targets)


def wanting(view: MatchingView) -> list[Document]:
    """Each student whom a school she prefers could add as things stand."""
    return _one_each(view, ({k: w[k] for k in ("student", "school")} for w in waste(view)))


def terminal_blockers(
    market: Market, pools: Sequence[Sequence[int]], offers: Sequence[Sequence[int]]
) -> dict[str, list[str]]:
    """By school, the students skipped in its last scan before someone lower was chosen."""
    found = {
        name: market.names(blockers(pools[s], offers[s])) for s, name in enumerate(market.schools)
    }
    return {school: students for school, students in found.items() if students}


def _envying(view: MatchingView, targets: Sequence[Sequence[int]]) -> list[Document]:
    market = view.market
    instances = (
        {"student": market.students[i], "school": name, "envies": market.students[targets[s][-1]]}
        for s, name in enumerate(market.schools)
        if targets[s]
        for i in view.claimants[s]
        if market.ranks[s][i] < market.ranks[s][targets[s][-1]]
    )
    return _one_each(view, instances)


def _one_each(view: MatchingView, instances: Iterable[Document]) -> list[Document]:
    first: dict[int, Document] = {}
    for instance in watched(instances):
        first.setdefault(view.market.student_index[instance["student"]], instance)
    return [first[i] for i in sorted(first)]
