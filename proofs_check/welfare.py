"""Protection and dominance (sec:welfare). `mu` is any individually rational matching."""

from __future__ import annotations

from .checks import MARKETS, ONE_SCHOOL, SMALL_MARKETS, Check, Claim, Statement, both_ways, only

# An assumption about every profile is spelled out, one profile at a time.
EVERY_PROFILE_ASSUMED = only(3, 2)


def _exact_class(base: str, kind: str) -> list[Check]:
    """Containing `base`, protecting matchings of a `kind` and dominating them are the same."""
    contains = f"contains(rule, {base})"
    protects = f"every_profile(all(protects(rule, m) for m in matchings if {kind}(m)))"
    dominates = (
        "every_profile(all(dominates(o, m) for o in outcomes(rule)"
        f" for m in matchings if {kind}(m)))"
    )
    return [
        Claim("(i) implies (ii)", protects, contains, SMALL_MARKETS),
        Claim("(ii) implies (iii)", dominates, protects, EVERY_PROFILE_ASSUMED),
        Claim("(iii) implies (i)", contains, dominates, EVERY_PROFILE_ASSUMED),
        Claim("(i) implies (iii)", dominates, contains, SMALL_MARKETS),
        Claim(
            "wherever (i) fails, the proof's market refutes (ii) and (iii)",
            f"{kind}(mu) and not protects(rule, mu) and not dominates(rule, mu)",
            f"proof_market({base}, rule, mu)",
            SMALL_MARKETS,
        ),
    ]


STATEMENTS = [
    Statement(
        "thm:protection",
        "If the rules protect a matching, every COP-and-Choose outcome weakly dominates it.",
        [Claim("every outcome dominates it", "dominates(rule, mu)", "protects(rule, mu)")],
        [
            Claim(
                "choosing its students from the whole demand set is enough",
                "dominates(rule, mu)",
                "all(assigned(mu, s) <= chosen(rule, s, demand(mu, s)) for s in schools)",
            ),
            Claim("the converse", "protects(rule, mu)", "dominates(rule, mu)"),
        ],
    ),
    Statement(
        "cor:fair-dominance",
        "Greedy COP-and-Choose weakly dominates every individually rational and fair matching, "
        "and so cutoff; strictly if the two differ.",
        [
            Claim("it dominates every fair matching", "dominates(greedy, mu)", "fair(mu)"),
            Claim("it dominates cutoff", "dominates(greedy, cutoff)"),
            Claim(
                "strictly if they differ", "strictly_dominates(greedy, cutoff)", "greedy != cutoff"
            ),
        ],
        [
            Claim("weakly fair is enough", "dominates(greedy, mu)", "weakly_fair(mu)"),
            Claim("it is Pareto efficient", "pareto_efficient(greedy)"),
        ],
    ),
    Statement(
        "thm:exact-fair-dominance",
        "These are equivalent: (i) the rules are cutoff-containing; (ii) they protect every fair "
        "matching at every profile; (iii) every outcome weakly dominates every such matching.",
        _exact_class("cutoff", "fair"),
        [
            Claim(
                "non-wasteful rules give (iii)",
                "dominates(rule, mu)",
                "non_wasteful_choice(rule) and fair(mu)",
            )
        ],
    ),
    Statement(
        "thm:dual-protection",
        "Cutoff protects exactly the claim-compatible matchings, and greedy exactly the weakly "
        "claim-compatible ones.",
        [
            *both_ways("(i)", "protects(cutoff, mu)", "claim_compatible(mu)", MARKETS),
            *both_ways("(ii)", "protects(greedy, mu)", "weakly_claim_compatible(mu)", MARKETS),
        ],
        [
            Claim("cutoff in (ii)", "protects(cutoff, mu)", "weakly_claim_compatible(mu)"),
            Claim("cutoff protects only fair matchings", "fair(mu)", "protects(cutoff, mu)"),
        ],
    ),
    Statement(
        "thm:exact-weak-claim",
        "These are equivalent: (i) the rules contain weak-claim choice; (ii) they protect every "
        "weakly claim-compatible matching at every profile; (iii) every outcome weakly dominates "
        "every such matching.",
        _exact_class("weak_claim", "weakly_claim_compatible"),
        [
            Claim(
                "containing cutoff gives (iii)",
                "dominates(rule, mu)",
                "cutoff_containing(rule) and weakly_claim_compatible(mu)",
            )
        ],
    ),
    Statement(
        "cor:maximum-enrollment",
        "Under the maximum-cardinality completion every outcome weakly dominates every fair "
        "matching; the rule is non-wasteful, and chooses at least as many as greedy.",
        [
            Claim("dominance", "dominates(max_cardinality, mu)", "fair(mu)", SMALL_MARKETS),
            Claim("non-wasteful", "non_wasteful_choice(max_cardinality)", reach=ONE_SCHOOL),
            Claim(
                "at least as many as greedy",
                "all(len(chosen(max_cardinality, s, g)) >= len(chosen(greedy, s, g))"
                " for s in schools for g in groups)",
                reach=ONE_SCHOOL,
            ),
        ],
        [Claim("it contains greedy", "contains(max_cardinality, greedy)", reach=ONE_SCHOOL)],
    ),
]
