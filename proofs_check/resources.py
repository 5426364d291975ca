"""Knapsack constraints: priority design (sec:priority-design) and sec:resource-model."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

import matchcheck as mc

from . import markets
from .checks import KNAPSACKS, LIES, ONE_SCHOOL, SMALL_MARKETS, Claim, Statement, only

# Fewer resources are a case of more. So are students who need nothing, with one resource less:
# give everyone a need of 1 in a resource that never runs out.
knapsack = partial(Claim, reach=KNAPSACKS, constraints="resources", resources=3)
one_resource = partial(knapsack, resources=1)
ASCENDING = "chain() and ascending()"


def _strict(weaker: str, stronger: str, market: Callable[[], mc.Market], last: int) -> Claim:
    """In the proof's market, the matching that assigns only the last family."""
    return Claim(
        f"{weaker} without being {stronger}".replace("_", " "),
        f"{weaker}(mu) and not {stronger}(mu)",
        f'matched(mu) == {{"{last}"}}',
        only(last, 1),
        market=market,
    )


STATEMENTS = [
    Statement(
        "prop:ascending",
        "If needs form a chain and the priority refines ascending needs, greedy is substitutable "
        "and size monotone, and so robustly order independent and robustly strategy-proof.",
        [
            knapsack("substitutable", "substitutable(greedy)", ASCENDING, reach=ONE_SCHOOL),
            knapsack("size monotone", "size_monotone(greedy)", ASCENDING, reach=ONE_SCHOOL),
            Claim(
                "such a school is robustly order independent",
                "order_independent(rule)",
                "greedy_somewhere(rule) and substitutable(rule)",
                SMALL_MARKETS,
            ),
            Claim(
                "such a school is robustly strategy-proof",
                "strategy_proof(rule)",
                "greedy_somewhere(rule) and well_behaved(rule)",
                LIES,
            ),
        ],
        [
            knapsack("without the chain", "substitutable(greedy)", "ascending()", reach=only(3, 1)),
            one_resource("at any priority", "size_monotone(greedy)", "chain()", reach=only(3, 1)),
        ],
    ),
    Statement(
        "cor:ascending-efficiency",
        "If, moreover, the priority is common, greedy and cutoff COP-and-Choose are serial "
        "dictatorship in that order, and Pareto efficient.",
        [
            knapsack(
                f"{name} is serial dictatorship, and efficient",
                f"dictated({name}) and pareto_efficient({name})",
                f"{ASCENDING} and common_priority()",
            )
            for name in ("greedy", "cutoff")
        ],
        [
            one_resource("ties broken differently", "pareto_efficient(greedy)", ASCENDING),
            one_resource("any common priority", "pareto_efficient(cutoff)", "common_priority()"),
        ],
    ),
    Statement(
        "prop:resource-hierarchy",
        "Fair implies claim-compatible, which implies interference-free, which implies weakly "
        "claim-compatible. Each implication can be strict.",
        [
            knapsack("first implication", "claim_compatible(mu)", "fair(mu)"),
            knapsack("second implication", "interference_free(mu)", "claim_compatible(mu)"),
            knapsack("third implication", "weakly_claim_compatible(mu)", "interference_free(mu)"),
            _strict("claim_compatible", "fair", markets.claim_compatible_not_fair, 2),
            _strict(
                "interference_free",
                "claim_compatible",
                markets.interference_free_not_claim_compatible,
                3,
            ),
            _strict(
                "weakly_claim_compatible",
                "interference_free",
                markets.weakly_claim_compatible_not_interference_free,
                3,
            ),
        ],
        [knapsack("the second, reversed", "claim_compatible(mu)", "interference_free(mu)")],
    ),
    Statement(
        "prop:kda-coincidence",
        "With one resource, cutoff COP-and-Choose and KDA coincide, so KDA implements the fair "
        "benchmark.",
        [
            one_resource("they coincide", "cutoff == kda"),
            one_resource("KDA returns the fair benchmark", "fair_benchmark(kda)"),
        ],
        [knapsack("with two resources", "cutoff == kda", resources=2)],
    ),
    Statement(
        "cor:if-dominance",
        "Greedy COP-and-Choose weakly dominates every interference-free matching, and so KDA and "
        "TKDA. KDA weakly dominates cutoff and TKDA, and is cutoff with one resource.",
        [
            knapsack("every such matching", "dominates(greedy, mu)", "interference_free(mu)"),
            knapsack("greedy dominates KDA", "dominates(greedy, kda)"),
            knapsack("greedy dominates TKDA", "dominates(greedy, tkda)"),
            knapsack("KDA dominates cutoff", "dominates(kda, cutoff)"),
            knapsack("KDA dominates TKDA", "dominates(kda, tkda)"),
            one_resource("with one resource KDA is cutoff", "cutoff == kda"),
        ],
        [
            knapsack("KDA dominates greedy", "dominates(kda, greedy)"),
            knapsack("cutoff dominates TKDA", "dominates(cutoff, tkda)"),
        ],
    ),
]
