"""The claims that are proved for every size, each with the earlier ones that it may assume."""

from __future__ import annotations

from dataclasses import dataclass


@dataclass(frozen=True)
class Step:
    """`students` and `schools` bound the markets in which `assume` is shown satisfiable.

    An `example` is a claim that some market exists, which one witness settles for good.
    """

    claim: str
    assume: str = ""
    uses: tuple[str, ...] = ()
    resources: int | None = None
    students: int = 1
    schools: int = 1
    example: bool = False


def _each_pool(claim: str, more: str = "") -> str:
    return f"all({claim} for s in schools for g in groups {more})"


def _strictly(wider: str, narrower: str) -> Step:
    return Step(f"{wider}(mu) and not {narrower}(mu)", resources=2, students=3, example=True)


def _by_way_of(name: str, assume: str, middle: str, claim: str) -> dict[str, Step]:
    """An implication in two halves, so that neither half is distracted by the other's terms."""
    first, second = f"{name}: first half", f"{name}: second half"
    return {
        first: Step(middle, assume),
        second: Step(claim, middle),
        name: Step(claim, assume, (first, second)),
    }


_EACH_MEMBER = "for i in g"
_GREEDY_AXIOMS = "non_wasteful_choice({0}) and weakly_priority_respecting({0})"
_CUTOFF_AXIOMS = "weakly_non_wasteful({0}) and priority_respecting({0})"

CHOICE = {
    "cutoff is substitutable": Step("substitutable(cutoff)"),
    "greedy is consistent": Step("consistent(greedy)"),
    "greedy contains cutoff": Step("cutoff_containing(greedy)"),
    "greedy decides on a prefix alone": Step(
        _each_pool(
            "chosen(greedy, s, g) & above(s, i) == chosen(greedy, s, g & above(s, i))", _EACH_MEMBER
        )
    ),
    "greedy takes whoever fits with its choice from the prefix": Step(
        _each_pool(
            "iff(i in chosen(greedy, s, g), feasible(s, chosen(greedy, s, g & above(s, i)) | {i}))",
            _EACH_MEMBER,
        ),
        uses=("greedy decides on a prefix alone",),
    ),
    "weak-claim contains cutoff": Step("contains(weak_claim, cutoff)"),
    "greedy contains weak-claim": Step("contains(greedy, weak_claim)"),
    "weak-claim is a choice rule": Step(
        "is_choice_rule(weak_claim)", uses=("greedy contains weak-claim",)
    ),
    "greedy meets its two axioms": Step(_GREEDY_AXIOMS.format("greedy")),
    "such a rule takes whoever fits with those it takes above her": Step(
        _each_pool(
            "implies(feasible(s, chosen(rule, s, g) & above(s, i) | {i}), i in chosen(rule, s, g))",
            _EACH_MEMBER,
        ),
        _GREEDY_AXIOMS.format("rule"),
    ),
    "no other rule meets greedy's axioms": Step(
        "same_choice(rule, greedy)",
        _GREEDY_AXIOMS.format("rule"),
        ("such a rule takes whoever fits with those it takes above her",),
    ),
    "cutoff meets its two axioms": Step(_CUTOFF_AXIOMS.format("cutoff")),
    "no other rule meets cutoff's axioms": Step(
        "same_choice(rule, cutoff)", _CUTOFF_AXIOMS.format("rule")
    ),
    "both rules skip the student who stops cutoff": Step(
        _each_pool(
            "i in chosen(cutoff, s, g) or "
            "any(j not in chosen(rule, s, g) and j not in chosen(greedy, s, g) for j in g)",
            _EACH_MEMBER,
        ),
        "cutoff_containing(rule)",
    ),
    "such a rule agrees with greedy, or both skip someone": Step(
        "agrees_or_both_skip(rule)",
        "cutoff_containing(rule)",
        ("both rules skip the student who stops cutoff",),
    ),
    "consistent rules ignore whom they skip": Step("ignores_the_skipped(rule)", "consistent(rule)"),
    "removing the skipped one by one, the rules agree": Step(
        "same_choice(rule, greedy)",
        "agrees_or_both_skip(rule) and ignores_the_skipped(rule) and ignores_the_skipped(greedy)",
    ),
    "no other rule is consistent and contains cutoff": Step(
        "same_choice(rule, greedy)",
        "consistent(rule) and cutoff_containing(rule)",
        (
            "greedy is consistent",
            "such a rule agrees with greedy, or both skip someone",
            "consistent rules ignore whom they skip",
            "removing the skipped one by one, the rules agree",
        ),
    ),
    "consistent and substitutable rules are path independent": Step(
        "path_independent(rule)", "consistent(rule) and substitutable(rule)"
    ),
    **_by_way_of(
        "path independent rules are substitutable",
        "path_independent(rule)",
        _each_pool("chosen(rule, s, g | h) - h <= chosen(rule, s, g)", "for h in groups"),
        "substitutable(rule)",
    ),
    **_by_way_of(
        "path independent rules are consistent",
        "path_independent(rule)",
        _each_pool(
            "chosen(rule, s, g | h) == chosen(rule, s, h)",
            "for h in groups if chosen(rule, s, g) <= h",
        ),
        "consistent(rule)",
    ),
}

RUNS = {
    "protection gives dominance": Step("dominates(rule, mu)", "protects(rule, mu)"),
    "substitutable rules never revive": Step("rejections_are_final(rule)", "substitutable(rule)"),
    "substitutable rules keep offers disjoint": Step(
        "always_disjoint(rule)", "substitutable(rule)"
    ),
    "substitutable rules leave nothing to choose": Step(
        "disjoint_offers(rule) and choosing_is_redundant(rule)", "substitutable(rule)"
    ),
    "substitutable rules ignore the order": Step("order_independent(rule)", "substitutable(rule)"),
    "cutoff protects fair matchings": Step("protects(cutoff, mu)", "fair(mu)"),
    "cutoff ends in a matching": Step(
        "all(feasible(s, assigned(cutoff, s)) for s in schools) and individually_rational(cutoff)"
    ),
    "cutoff ends in the fair benchmark": Step("fair_benchmark(cutoff)"),
    "cutoff keeps offers disjoint": Step("always_disjoint(cutoff)"),
    "cutoff leaves nothing to choose": Step("choosing_is_redundant(cutoff)"),
    "cutoff ignores the order": Step("order_independent(cutoff)"),
    "greedy dominates fair matchings": Step("dominates(greedy, mu)", "fair(mu)"),
    "greedy dominates cutoff": Step("dominates(greedy, cutoff)"),
    "greedy dominates cutoff strictly where they differ": Step(
        "greedy == cutoff or strictly_dominates(greedy, cutoff)", uses=("greedy dominates cutoff",)
    ),
    "cutoff protects just the claim-compatible": Step(
        "iff(protects(cutoff, mu), claim_compatible(mu))"
    ),
    "greedy protects just the weakly claim-compatible": Step(
        "iff(protects(greedy, mu), weakly_claim_compatible(mu))"
    ),
    "substitutable greedy wastes nothing": Step("non_wasteful(greedy)", "substitutable(greedy)"),
    "containing cutoff protects fair matchings": Step(
        "always_protects_fair(rule)", "cutoff_containing(rule)"
    ),
    "protecting fair matchings dominates them": Step(
        "always_dominates_fair(rule)", "always_protects_fair(rule)", ("protection gives dominance",)
    ),
    "dominating fair matchings takes containing cutoff": Step(
        "cutoff_containing(rule)", "always_dominates_fair(rule)"
    ),
    "containing weak-claim protects the weakly claim-compatible": Step(
        "always_protects_compatible(rule)", "contains(rule, weak_claim)"
    ),
    "protecting the weakly claim-compatible dominates them": Step(
        "always_dominates_compatible(rule)",
        "always_protects_compatible(rule)",
        ("protection gives dominance",),
    ),
    "seating weak-claim's choice is weakly claim-compatible": Step(
        "weakly_claim_compatible(mu)", "seats_weak_claim(mu)"
    ),
    "dominating such seatings takes containing weak-claim": Step(
        "contains(rule, weak_claim)",
        "always_dominates_seatings(rule) and is_choice_rule(weak_claim)",
    ),
    "dominating the weakly claim-compatible takes containing weak-claim": Step(
        "contains(rule, weak_claim)",
        "always_dominates_compatible(rule)",
        (
            "weak-claim is a choice rule",
            "seating weak-claim's choice is weakly claim-compatible",
            "dominating such seatings takes containing weak-claim",
        ),
    ),
}

STABILITY = {
    "stable just when no claimant fits": Step("iff(greedy_stable(mu), no_claimant_fits(mu))"),
    "stable matchings are non-wasteful and weakly fair": Step(
        "non_wasteful(mu) and weakly_fair(mu)", "greedy_stable(mu)"
    ),
    "disjoint offers make greedy stable": Step("greedy_stable(greedy)", "disjoint_offers(greedy)"),
    "substitutability makes greedy stable": Step(
        "greedy_stable(greedy)",
        "substitutable(greedy)",
        ("disjoint offers make greedy stable", "substitutable rules keep offers disjoint"),
    ),
    "without single revivals, removing several revives nobody": Step(
        "all(chosen(rule, s, g) & h <= chosen(rule, s, h) for s in schools "
        "if no_single_revival(rule, s) for g in groups for j in g for h in subsets(g - {j}))"
    ),
    "a rule that is not substitutable has a single revival": Step(
        "all(substitutable(rule, s) for s in schools if no_single_revival(rule, s))",
        uses=("without single revivals, removing several revives nobody",),
    ),
    "with the truth, the reviver stays at the one seat": Step(
        "all(j not in proposers(run, a) for a in schools for b in schools "
        "for u in students for j in students "
        "if revival_market(a, b, u, j) and not acceptable(u, b) for run in stages(greedy))"
    ),
    "with the truth, the revived student is unmatched": Step(
        "in_revival_markets(greedy, False)",
        uses=("with the truth, the reviver stays at the one seat",),
    ),
    "with a lie, the revived student has her first choice": Step(
        "in_revival_markets(greedy, True)"
    ),
    "with a common priority, substitutable greedy is serial dictatorship": Step(
        "dictated(greedy)", "common_priority() and substitutable(greedy)"
    ),
    "whatever dominates a dictated outcome is that outcome": Step(
        "all(mu[i] == greedy[i] for s in schools for i in students)",
        "common_priority() and dictated(greedy) and dominates(mu, greedy)",
    ),
    "with a common priority, substitutable greedy is efficient": Step(
        "pareto_efficient(greedy)",
        "common_priority() and substitutable(greedy)",
        (
            "with a common priority, substitutable greedy is serial dictatorship",
            "whatever dominates a dictated outcome is that outcome",
        ),
    ),
}

COMPLETION = {
    "a step leads to an individually rational matching": Step(
        "all(acceptable(i, s) and feasible(t, assigned(mu, t) | {i} if t == s "
        "else assigned(mu, t) - {i}) "
        "for i in students for s in schools if can_step(mu, i, s) for t in schools)"
    ),
    "a step is a Pareto improvement": Step("implies(step(mu, nu), strictly_dominates(nu, mu))"),
    "dominance is transitive": Step(
        "all(dominates(nu, m) for m in matchings if dominates(mu, m))", "dominates(nu, mu)"
    ),
    "steps end only where nothing is wasted": Step("iff(stuck(mu), non_wasteful(mu))"),
    "steps end, above where they began": Step(
        "all(any(dominates(end, m) and not any(step(end, other) for other in matchings) "
        "for end in matchings) for m in matchings)"
    ),
    "every matching has an efficient weak improvement": Step(
        "all(any(dominates(end, m) and pareto_efficient(end) for end in matchings) "
        "for m in matchings)"
    ),
    "every outcome is an individually rational matching": Step(
        "all(feasible(s, assigned(rule, s)) for s in schools) and individually_rational(rule)"
    ),
    "improving on a cutoff-containing outcome dominates fair matchings": Step(
        "dominates(nu, mu)", "cutoff_containing(rule) and dominates(nu, rule) and fair(mu)"
    ),
}

RESOURCES = {
    "fair matchings are claim-compatible": Step("claim_compatible(mu)", "fair(mu)"),
    "claim-compatible matchings are interference-free": Step(
        "interference_free(mu)", "claim_compatible(mu)", resources=1
    ),
    "interference-free matchings are weakly claim-compatible": Step(
        "weakly_claim_compatible(mu)", "interference_free(mu)", resources=1
    ),
    "some claim-compatible matching is not fair": _strictly("claim_compatible", "fair"),
    "some interference-free matching is not claim-compatible": _strictly(
        "interference_free", "claim_compatible"
    ),
    "some weakly claim-compatible matching is not interference-free": _strictly(
        "weakly_claim_compatible", "interference_free"
    ),
    "greedy dominates interference-free matchings": Step(
        "dominates(greedy, mu)",
        "interference_free(mu)",
        (
            "interference-free matchings are weakly claim-compatible",
            "greedy protects just the weakly claim-compatible",
            "protection gives dominance",
        ),
        resources=1,
    ),
    "KDA is weakly claim-compatible": Step("weakly_claim_compatible(kda)", resources=1),
    "greedy protects weakly claim-compatible outcomes": Step(
        "protects(greedy, rule)", "weakly_claim_compatible(rule)"
    ),
    "protecting an outcome dominates it": Step(
        "dominates(rule, other_rule)", "protects(rule, other_rule)"
    ),
    "greedy dominates KDA": Step(
        "dominates(greedy, kda)",
        uses=(
            "KDA is weakly claim-compatible",
            "greedy protects weakly claim-compatible outcomes",
            "protecting an outcome dominates it",
        ),
        resources=1,
    ),
    "KDA dominates cutoff": Step("dominates(kda, cutoff)", resources=1),
}

STEPS = CHOICE | RUNS | STABILITY | COMPLETION | RESOURCES
