"""Completions, stability and efficiency (sec:completion and the two sections after it)."""

from __future__ import annotations

from functools import partial

from . import markets
from .checks import MARKETS, SMALL_MARKETS, Claim, Statement, both_ways, only

in_the_proofs_market = partial(Claim, reach=only(3, 2), market=markets.beyond_completion)

STATEMENTS = [
    Statement(
        "prop:beyond-benchmark-completion",
        "In some market the fair benchmark admits no improvement step, while every greedy "
        "outcome Pareto dominates it and is efficient; so no steps from it reach or dominate one.",
        [
            in_the_proofs_market("no step is open", "stuck(mu)", "fair_benchmark(mu)"),
            in_the_proofs_market(
                "every greedy outcome dominates it and is efficient",
                "strictly_dominates(greedy, mu) and pareto_efficient(greedy)",
                "fair_benchmark(mu)",
            ),
            in_the_proofs_market(
                "where the steps end, greedy is neither reached nor dominated",
                "not dominates(mu, greedy)",
                "fair_benchmark(mu)",
            ),
        ],
        [
            in_the_proofs_market(
                "every student gains", "all(prefers(i, greedy[i], cutoff[i]) for i in students)"
            )
        ],
    ),
    Statement(
        "prop:completion",
        "Improvement steps end at an individually rational, non-wasteful matching that weakly "
        "dominates the start. Every cutoff-containing outcome has such a completion and an "
        "efficient weak improvement, and each weakly dominates every fair matching.",
        [
            Claim(
                "a step leads to an individually rational matching",
                "all(any(moved(mu, after, i, s) for after in matchings)"
                " for i in students for s in schools if can_step(mu, i, s))",
                reach=SMALL_MARKETS,
            ),
            Claim(
                "a step lowers the total rank, so every sequence ends",
                "total_rank(nu) < total_rank(mu)",
                "step(mu, nu)",
                SMALL_MARKETS,
            ),
            Claim(
                "a step keeps dominating whatever the matching dominated, such as the start",
                "all(dominates(nu, start) for start in matchings if dominates(mu, start))",
                "step(mu, nu)",
            ),
            Claim("a sequence ends only where nothing is wasted", "non_wasteful(mu)", "stuck(mu)"),
            Claim(
                "every outcome has a non-wasteful and efficient weak improvement",
                "any(dominates(m, rule) and non_wasteful(m) and pareto_efficient(m)"
                " for m in matchings)",
                "cutoff_containing(rule)",
                only(3, 2),
            ),
            Claim(
                "any weak improvement of an outcome dominates every fair matching",
                "dominates(nu, mu)",
                "cutoff_containing(rule) and dominates(nu, rule) and fair(mu)",
                SMALL_MARKETS,
            ),
        ],
        [
            Claim("the steps end at an efficient matching", "pareto_efficient(mu)", "stuck(mu)"),
            Claim("a step keeps fairness", "fair(nu)", "fair(mu) and step(mu, nu)"),
        ],
    ),
    Statement(
        "prop:greedy-stability",
        "(i) A matching is greedy-stable exactly when no claimant fits beside the assignees above "
        "her, and is then non-wasteful and weakly fair. (ii) A greedy outcome with disjoint "
        "offers is greedy-stable, as it is if greedy is substitutable everywhere.",
        [
            *both_ways("(i)", "greedy_stable(mu)", "no_claimant_fits(mu)", MARKETS),
            Claim("(i) what follows", "non_wasteful(mu) and weakly_fair(mu)", "greedy_stable(mu)"),
            Claim("(ii) disjoint offers", "greedy_stable(greedy)", "disjoint_offers(greedy)"),
            Claim(
                "(ii) substitutable, as a robustly strategy-proof pair is by thm:robust-boundary",
                "greedy_stable(greedy)",
                "substitutable(greedy)",
                SMALL_MARKETS,
            ),
        ],
        [
            Claim("(i) with fair for weakly fair", "fair(mu)", "greedy_stable(mu)"),
            Claim("(ii) with offers that overlap", "greedy_stable(greedy)"),
        ],
    ),
    Statement(
        "prop:common-priority-efficiency",
        "With a common priority and substitutable greedy choice, greedy COP-and-Choose is serial "
        "dictatorship in that order, and Pareto efficient.",
        [
            Claim(says, claim, "common_priority() and substitutable(greedy)", SMALL_MARKETS)
            for says, claim in (
                ("it is serial dictatorship", "dictated(greedy)"),
                ("it is Pareto efficient", "pareto_efficient(greedy)"),
            )
        ],
        [
            Claim("without substitutability", "dictated(greedy)", "common_priority()"),
            Claim("without a common priority", "pareto_efficient(greedy)", "substitutable(greedy)"),
        ],
    ),
]
