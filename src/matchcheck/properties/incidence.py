"""How many students envy, are left wanting, or block, and one instance for each."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from ..mechanisms.choice import blockers
from ..mechanisms.cop import CumulativeOffers
from ..model.market import Document
from .matching import waste
from .standing import Standing


def envious(standing: Standing) -> list[Document]:
    """Each student with justified envy, with the lowest-ranked student she envies at a school."""
    return _envying(standing, standing.assigned)


def strongly_envious(standing: Standing) -> list[Document]:
    """sec:hias-simulations: envy toward an assignee who interferes with the demand above her."""
    targets = [
        [i for i, above in standing.assignees_under_claims(s) if not above.weakly_accommodates(i)]
        for s in range(len(standing.market.schools))
    ]
    return _envying(standing, targets)


def wanting(standing: Standing) -> list[Document]:
    """Each student whom a school she prefers could add as things stand."""
    return _one_each(standing, ({k: w[k] for k in ("student", "school")} for w in waste(standing)))


def terminal_blockers(state: CumulativeOffers) -> dict[str, list[str]]:
    """By school, the students skipped in its last scan before someone lower was chosen."""
    market = state.market
    found = {
        name: market.names(blockers(state.pools[s], tuple(state.offers[s])))
        for s, name in enumerate(market.schools)
    }
    return {school: students for school, students in found.items() if students}


def _envying(standing: Standing, targets: Sequence[Sequence[int]]) -> list[Document]:
    market = standing.market
    instances = (
        {"student": market.students[i], "school": name, "envies": market.students[targets[s][-1]]}
        for s, name in enumerate(market.schools)
        if targets[s]
        for i in standing.claimants[s]
        if market.ranks[s][i] < market.ranks[s][targets[s][-1]]
    )
    return _one_each(standing, instances)


def _one_each(standing: Standing, instances: Iterable[Document]) -> list[Document]:
    first: dict[int, Document] = {}
    for instance in instances:
        first.setdefault(standing.market.student_index[instance["student"]], instance)
    return [first[i] for i in sorted(first)]
