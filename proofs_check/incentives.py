"""Order independence, strategy-proofness and the frontier (sec:incentives)."""

from __future__ import annotations

from functools import partial

from . import constructions, markets, mechanism_tables
from .checks import (
    LIES,
    ONE_SCHOOL,
    SMALL_MARKETS,
    Check,
    Claim,
    Computed,
    Reach,
    Statement,
    only,
)

lies = partial(Claim, reach=LIES)
BUILT = Reach(((4, 2),), ((5, 2),))
FRONTIER = Computed(
    "no individually rational, non-wasteful, strategy-proof mechanism is dominated by a "
    "strategy-proof one",
    mechanism_tables.frontier,
    (),
    only(3, 2),
)


def _on_the_frontier(given: str) -> list[Check]:
    """Greedy meets the hypotheses of FRONTIER, which is checked over all mechanisms."""
    return [
        lies("strategy-proof", "strategy_proof(greedy)", given),
        Claim("order independent", "order_independent(greedy)", given, SMALL_MARKETS),
        Claim(
            "individually rational and non-wasteful",
            "individually_rational(greedy) and non_wasteful(greedy)",
            given,
            SMALL_MARKETS,
        ),
        FRONTIER,
    ]


STATEMENTS = [
    Statement(
        "lem:sp-nw-frontier",
        "Every individually rational, non-wasteful and strategy-proof mechanism is undominated "
        "among strategy-proof mechanisms.",
        [FRONTIER],
        [
            Computed(says, mechanism_tables.frontier, (dropped,), only(3, 2))
            for says, dropped in (
                ("it may be wasteful", "non-wasteful"),
                ("undominated among all mechanisms", "strategy-proof rival"),
            )
        ],
    ),
    Statement(
        "lem:greedy-sub-nw",
        "If greedy is substitutable at every school, greedy COP-and-Choose is non-wasteful.",
        [Claim("non-wasteful", "non_wasteful(greedy)", "substitutable(greedy)", SMALL_MARKETS)],
        [Claim("size monotone instead", "non_wasteful(greedy)", "size_monotone(greedy)")],
    ),
    Statement(
        "lem:sub-sm-sufficient",
        "Under substitutable, size-monotone rules a rejection is final, the final choice is "
        "redundant, and COP-and-Choose is order independent and strategy-proof.",
        [
            Claim(says, claim, "well_behaved(rule)", reach)
            for says, claim, reach in (
                ("a rejection is final", "rejections_are_final(rule)", SMALL_MARKETS),
                ("the final choice is redundant", "choosing_is_redundant(rule)", SMALL_MARKETS),
                ("order independent", "order_independent(rule)", SMALL_MARKETS),
                ("strategy-proof", "strategy_proof(rule)", LIES),
            )
        ],
        [
            lies("substitutable alone", "strategy_proof(rule)", "substitutable(rule)"),
            lies("size monotone alone", "strategy_proof(rule)", "size_monotone(rule)"),
        ],
    ),
    Statement(
        "thm:robust-boundary",
        "A pair is (i) robustly order independent exactly when greedy is substitutable, and (ii) "
        "robustly strategy-proof exactly when it is size monotone too. One added seat shows it.",
        [
            Claim(
                "(i) if",
                "order_independent(rule)",
                "greedy_somewhere(rule) and substitutable(rule)",
                SMALL_MARKETS,
            ),
            Computed(
                "(i) only if: two outcomes differ just in whether one student is matched",
                constructions.order_dependence,
                (),
                BUILT,
            ),
            lies(
                "(ii) if", "strategy_proof(rule)", "greedy_somewhere(rule) and well_behaved(rule)"
            ),
            Computed(
                "(ii) only if: a lie pays under every convention",
                constructions.manipulation,
                (),
                BUILT,
            ),
        ],
        [
            lies("(i) with size monotone", "order_independent(greedy)", "size_monotone(greedy)"),
            lies("(ii) with substitutable", "strategy_proof(greedy)", "substitutable(greedy)"),
            Computed("(i) with no added seat", constructions.order_dependence, (0,), only(3, 2)),
            Computed("(ii) with no added seat", constructions.manipulation, (0,), only(3, 2)),
        ],
    ),
    Statement(
        "cor:robust-greedy-frontier",
        "If greedy is substitutable and size monotone everywhere, greedy COP-and-Choose is "
        "strategy-proof, order independent, non-wasteful, and undominated among strategy-proof "
        "mechanisms.",
        _on_the_frontier("well_behaved(greedy)"),
        [Claim("it is Pareto efficient", "pareto_efficient(greedy)", "well_behaved(greedy)")],
    ),
    Statement(
        "prop:greedy-dominates-sp-class",
        "If greedy is substitutable and size monotone everywhere, it weakly dominates "
        "COP-and-Choose under any substitutable, cutoff-containing rules that are strategy-proof.",
        [
            Claim(
                "greedy dominates",
                "dominates(greedy, rule)",
                "well_behaved(greedy) and substitutable(rule) and cutoff_containing(rule)"
                " and strategy_proof(rule)",
                Reach(((3, 2), (5, 1)), ((3, 2), (6, 1))),
            )
        ],
        [
            Claim(
                "the rules need not be substitutable",
                "dominates(greedy, rule)",
                "well_behaved(greedy) and cutoff_containing(rule) and strategy_proof(rule)",
                only(4, 1),
            ),
            Claim(
                "the two are the same mechanism",
                "greedy == rule",
                "well_behaved(greedy) and substitutable(rule) and cutoff_containing(rule)"
                " and strategy_proof(rule)",
                only(3, 1),
            ),
        ],
    ),
    Statement(
        "thm:sp-pareto-frontier",
        "If greedy fails substitutability or size monotonicity, one added seat gives a market "
        "where, under every convention, no strategy-proof mechanism weakly dominates it.",
        [
            Computed(
                "no mechanism does in the proof's market", constructions.no_dominator, (), BUILT
            )
        ],
        [Computed("with no added seat", constructions.no_dominator, (0,), only(3, 2))],
    ),
    Statement(
        "prop:cutoff-incentives",
        "Capacities are exactly the constraints under which cutoff COP-and-Choose is "
        "strategy-proof at every priority, beside any schools with capacities.",
        [
            lies("capacities suffice", "strategy_proof(cutoff)", constraints="capacity"),
            Computed(
                "any other constraint is manipulable at some priority, beside one seat",
                constructions.cutoff_manipulation,
                (),
                only(5, 2),
            ),
        ],
        [
            lies("matroids suffice", "strategy_proof(cutoff)", constraints="matroid"),
            Computed("greedy is too", constructions.cutoff_manipulation, ("greedy",), only(3, 2)),
        ],
    ),
    Statement(
        "cor:greedy-incentives",
        "Matroids are exactly the constraints that are robustly strategy-proof at every priority. "
        "Under them greedy is on the frontier; any other has a priority and a market where greedy "
        "is manipulable under every convention and has no strategy-proof dominator.",
        [
            lies(
                "a matroid is robustly strategy-proof",
                "strategy_proof(rule)",
                "any(matroid(s) and same_choice(rule, greedy, s) for s in schools)"
                " and all(well_behaved(rule, s) or matroid(s) and same_choice(rule, greedy, s)"
                " for s in schools)",
            ),
            Claim(
                "its greedy rule is well behaved", "well_behaved(greedy)", "matroid()", ONE_SCHOOL
            ),
            *_on_the_frontier("matroid()"),
            Computed(
                "any other constraint has such a priority and market",
                constructions.beyond_matroids,
                (),
                only(5, 2),
            ),
        ],
        [
            lies("any one resource", "strategy_proof(greedy)", constraints="resources"),
            Computed("with no added seat", constructions.beyond_matroids, (0,), only(3, 2)),
        ],
    ),
    Statement(
        "thm:no-sp-class",
        "There are constraints and priorities at which every cutoff-containing profile of rules "
        "makes COP-and-Choose manipulable under every convention.",
        [
            Claim(
                "no such profile is strategy-proof in the proof's market",
                "not strategy_proof(rule)",
                "cutoff_containing(rule)",
                only(3, 2),
                market=markets.no_strategy_proof_rule,
                keep=("constraints", "priorities"),
            ),
            Computed(
                "each has a lie that pays under every convention",
                constructions.every_rule_manipulable,
                ((2, 3, 1),),
                only(3, 2),
            ),
        ],
        [
            Computed(
                "with a common priority",
                constructions.every_rule_manipulable,
                ((1, 2, 3),),
                only(3, 2),
            )
        ],
    ),
]
