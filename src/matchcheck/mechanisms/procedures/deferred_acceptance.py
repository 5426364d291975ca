"""Deferred acceptance under capacities, with either side proposing."""

from __future__ import annotations

from itertools import count

from ...model.deadline import check_time
from ...model.market import UNMATCHED, Assignment, Market
from ...model.serving import Serves
from ..procedure import Procedure, declare
from ..story import Tell

# Under capacities a rejected student is never chosen again, so remembering her changes nothing.
DA = Procedure(
    "da",
    "greedy",
    summary="Student-proposing deferred acceptance",
    citation="Gale and Shapley 1962",
    serves=Serves.CAPACITIES,
    order_free=True,
    kernel="greedy",
    theorems={"strategy-proof": "Dubins and Freedman 1981"},
    circuit="cumulative",
    symbol=r"\mu^{DA}",
)
declare(DA)


def school_da(market: Market, tell: Tell) -> Assignment:
    """Each school offers its free seats down its priority, and a student keeps her best offer."""
    places = [UNMATCHED] * len(market.students)
    unasked = [iter(priority) for priority in market.priorities]
    free = {s: c.capacity or 0 for s, c in enumerate(market.constraints)}
    for number in count(1):
        check_time()
        offers = [
            (i, s) for s in sorted(free) for _, i in zip(range(free[s]), unasked[s], strict=False)
        ]
        if not offers:
            break
        free = {}
        for i, s in offers:
            refused = s
            if market.prefers(i, s, places[i]):
                refused, places[i] = places[i], s
                tell(number, "kept", i, s, "{s} makes an offer to {i}, who keeps it")
                if refused == UNMATCHED:
                    continue
                tell(number, "released", i, refused, "{i} gives up the offer of {s}")
            else:
                tell(number, "refused", i, s, "{s} makes an offer to {i}, who refuses")
            free[refused] = free.get(refused, 0) + 1
    return tuple(places)


declare(
    Procedure(
        "school-da",
        in_rounds=school_da,
        summary="School-proposing deferred acceptance",
        citation="Gale and Shapley 1962",
        serves=Serves.CAPACITIES,
        order_free=True,
        kernel="school-da",
        circuit="school-da",
        symbol=r"\mu^{SDA}",
    )
)
