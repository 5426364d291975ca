"""The process under substitutable choice, and what cutoff implements (sec:fair-benchmark)."""

from __future__ import annotations

from .checks import SMALL_MARKETS, Claim, Statement

STATEMENTS = [
    Statement(
        "thm:cutoff-implementation",
        "Cutoff COP-and-Choose returns the fair benchmark under every convention; its selected "
        "sets are always disjoint, so the final choice is redundant.",
        [
            Claim("it returns the fair benchmark", "fair_benchmark(cutoff)"),
            Claim("selected sets are disjoint at every stage", "always_disjoint(cutoff)"),
            Claim("the final choice is redundant", "choosing_is_redundant(cutoff)"),
            Claim("the convention does not matter", "order_independent(cutoff)"),
        ],
        [
            Claim("so it does if rejections are discarded", "fair_benchmark(cutoff_discard)"),
            Claim("greedy's selected sets are disjoint too", "always_disjoint(greedy)"),
        ],
    ),
    Statement(
        "prop:substitutability-cop",
        "Under substitutable rules a rejection is final, selected sets are disjoint at every "
        "stage, the final choice is redundant, and the convention does not matter.",
        [
            Claim(says, claim, "substitutable(rule)", SMALL_MARKETS)
            for says, claim in (
                ("a rejection is final", "rejections_are_final(rule)"),
                ("selected sets are disjoint at every stage", "always_disjoint(rule)"),
                ("at most one terminal offer each", "disjoint_offers(rule)"),
                ("the final choice is redundant", "choosing_is_redundant(rule)"),
                ("the convention does not matter", "order_independent(rule)"),
            )
        ],
        [
            Claim("consistent rules: finality", "rejections_are_final(rule)", "consistent(rule)"),
            Claim("consistent rules: any order", "order_independent(rule)", "consistent(rule)"),
        ],
    ),
    Statement(
        "lem:cutoff-protects-fair",
        "Cutoff choice protects every individually rational and fair matching.",
        [Claim("cutoff protects it", "protects(cutoff, mu)", "fair(mu)")],
        [Claim("weakly fair is enough", "protects(cutoff, mu)", "weakly_fair(mu)")],
    ),
]
