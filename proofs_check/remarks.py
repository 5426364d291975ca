"""What the paper asserts in passing, outside its numbered results."""

from __future__ import annotations

from functools import partial

from .checks import KNAPSACKS, LIES, ONE_SCHOOL, SMALL_MARKETS, Claim, Example, Statement, only

school = partial(Claim, reach=ONE_SCHOOL)
seats = partial(Claim, constraints="capacity")
knapsack = partial(Claim, reach=KNAPSACKS, constraints="resources")
FEASIBLE_ENVY = "envies(greedy, i, j, s) and feasible(s, assigned(greedy, s) - {j} | {i})"

STATEMENTS = [
    Statement(
        "remark:weak-claim-on-matroids",
        "On a matroid, weak-claim choice is greedy choice.",
        [school("they agree", "same_choice(weak_claim, greedy)", "matroid()")],
        [school("so is cutoff", "same_choice(cutoff, greedy)", "matroid()")],
    ),
    Statement(
        "remark:deferred-acceptance",
        "With capacities, greedy and cutoff coincide with student-proposing deferred acceptance.",
        [
            seats("the rules agree", "same_choice(greedy, cutoff)", reach=ONE_SCHOOL),
            seats("greedy is deferred acceptance", "greedy == greedy_discard", reach=SMALL_MARKETS),
            seats("so is cutoff", "cutoff == greedy_discard", reach=SMALL_MARKETS),
            seats("the outcome is stable", "fair(greedy) and non_wasteful(greedy)"),
        ],
        [Claim("under any constraints", "greedy == greedy_discard")],
    ),
    Statement(
        "remark:declined-offer",
        "Greedy violates weak fairness only if a student above the envious one declines that "
        "school. Offers can overlap without a violation.",
        [
            Claim(
                "somebody above her declined",
                "all(len(offers(greedy, s) & above(s, i) - assigned(greedy, s)) > 0"
                f" for s in schools for i in students for j in students if {FEASIBLE_ENVY})",
            ),
            Example("a violation happens", "not weakly_fair(greedy)", reach=only(3, 2)),
            Example(
                "overlap need not cause one",
                "weakly_fair(greedy) and not disjoint_offers(greedy)",
                reach=only(3, 2),
            ),
        ],
        [Claim("greedy is weakly fair", "weakly_fair(greedy)")],
    ),
    Statement(
        "remark:efficient-benchmark",
        "If a fair matching is Pareto efficient, every greedy outcome is that matching.",
        [Claim("it is", "greedy == mu", "fair(mu) and pareto_efficient(mu)", only(3, 2))],
        [Claim("non-wasteful is enough", "greedy == cutoff", "non_wasteful(cutoff)")],
    ),
    Statement(
        "remark:claim-compatible-protectors",
        "Cutoff-containing rules protect every claim-compatible matching, and every fair "
        "matching is one. Claim compatibility implies its weak form.",
        [
            Claim(
                "they protect it",
                "protects(rule, mu)",
                "cutoff_containing(rule) and claim_compatible(mu)",
                SMALL_MARKETS,
            ),
            Claim("fair is claim-compatible", "claim_compatible(mu)", "fair(mu)"),
            Claim("the weak form", "weakly_claim_compatible(mu)", "claim_compatible(mu)"),
        ],
        [Claim("the forms agree", "claim_compatible(mu)", "weakly_claim_compatible(mu)")],
    ),
    Statement(
        "remark:greedy-enrollment",
        "Where greedy is size monotone, it chooses a largest feasible subset.",
        [
            school(
                "no feasible subset is larger",
                "all(len(h) <= len(chosen(greedy, s, g))"
                " for s in schools for g in groups for h in subsets(g) if feasible(s, h))",
                "size_monotone(greedy)",
            )
        ],
        [
            school(
                "it is then the maximum-cardinality rule, also if only substitutable",
                "same_choice(greedy, max_cardinality)",
                "substitutable(greedy)",
            )
        ],
    ),
    Statement(
        "remark:only-greedy-is-well-behaved",
        "A substitutable, size-monotone rule is consistent, so if it contains cutoff it is greedy.",
        [
            school("it is consistent", "consistent(rule)", "well_behaved(rule)"),
            school(
                "it is greedy",
                "same_choice(rule, greedy)",
                "well_behaved(rule) and cutoff_containing(rule)",
            ),
        ],
        [school("size monotone alone", "consistent(rule)", "size_monotone(rule)")],
    ),
    Statement(
        "remark:common-priority-cutoff",
        "Under a common priority, cutoff COP-and-Choose is strategy-proof.",
        [Claim("it is", "strategy_proof(cutoff)", "common_priority()", LIES)],
        [Claim("under any priorities", "strategy_proof(cutoff)", reach=LIES)],
    ),
    Statement(
        "remark:kda-is-optimal",
        "KDA is the best interference-free matching, and TKDA is interference-free. With one "
        "resource, interference-free means claim-compatible.",
        [
            knapsack("KDA is interference-free", "interference_free(kda)", resources=3),
            knapsack("and the best", "dominates(kda, mu)", "interference_free(mu)", resources=3),
            knapsack("TKDA is interference-free", "interference_free(tkda)", resources=3),
            knapsack("one resource", "iff(interference_free(mu), claim_compatible(mu))"),
        ],
        [knapsack("so is greedy", "interference_free(greedy)")],
    ),
]
