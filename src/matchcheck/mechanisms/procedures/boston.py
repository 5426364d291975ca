"""The Boston mechanism, or immediate acceptance."""

from __future__ import annotations

from ...model.constraints import Tally
from ...model.long_work import paced
from ...model.market import UNMATCHED, Assignment, Market
from ..procedure import Procedure, declare
from ..story import Tell


def boston(market: Market, tell: Tell) -> Assignment:
    """In round k the unplaced apply to their k-th choices, which take for good whoever fits."""
    places = [UNMATCHED] * len(market.students)
    tallies = [Tally(constraint) for constraint in market.constraints]
    for k in range(max(map(len, market.preferences), default=0)):
        applicants: dict[int, list[int]] = {}
        for i, listed in enumerate(market.preferences):
            if places[i] == UNMATCHED and k < len(listed):
                applicants.setdefault(listed[k], []).append(i)
        for s in sorted(applicants):
            for i in paced(market.constraints[s], market.by_priority(s, applicants[s])):
                if tallies[s].fits(i):
                    tallies[s].add(i)
                    places[i] = s
                    tell(k + 1, "accepted", i, s, "{i} applies to {s}, which takes her for good")
                else:
                    tell(k + 1, "rejected", i, s, "{i} applies to {s}, which has no room for her")
    return tuple(places)


declare(
    Procedure(
        "boston",
        in_rounds=boston,
        summary="In round k the unplaced apply to their k-th choice, and are taken for good",
        citation="Abdulkadiroğlu and Sönmez 2003",
        order_free=True,
        kernel="boston",
        circuit="boston",
        symbol=r"\mu^{B}",
        passes_over="boston gives its room for good to those who list the school higher.",
    )
)
