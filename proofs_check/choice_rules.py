"""One school's choice: characterizations, and the lemmas about greedy, cutoff and weak-claim."""

from __future__ import annotations

from functools import partial

from . import constructions
from .checks import ONE_SCHOOL, Claim, Computed, Statement, both_ways, only

school = partial(Claim, reach=ONE_SCHOOL)

STATEMENTS = [
    Statement(
        "prop:greedy-characterization",
        "Greedy is the unique non-wasteful and weakly priority-respecting choice rule.",
        [
            school("greedy is a choice rule", "is_choice_rule(greedy)"),
            school(
                "it has both properties",
                "non_wasteful_choice(greedy) and weakly_priority_respecting(greedy)",
            ),
            school(
                "no other rule has",
                "same_choice(rule, greedy)",
                "non_wasteful_choice(rule) and weakly_priority_respecting(rule)",
            ),
        ],
        [
            school("non-wasteful alone", "same_choice(rule, greedy)", "non_wasteful_choice(rule)"),
            school(
                "only weakly non-wasteful",
                "same_choice(rule, greedy)",
                "weakly_non_wasteful(rule) and weakly_priority_respecting(rule)",
            ),
        ],
    ),
    Statement(
        "prop:cutoff-characterization",
        "Cutoff is the unique weakly non-wasteful and priority-respecting choice rule.",
        [
            school("cutoff is a choice rule", "is_choice_rule(cutoff)"),
            school(
                "it has both properties",
                "weakly_non_wasteful(cutoff) and priority_respecting(cutoff)",
            ),
            school(
                "no other rule has",
                "same_choice(rule, cutoff)",
                "weakly_non_wasteful(rule) and priority_respecting(rule)",
            ),
        ],
        [
            school("cutoff is non-wasteful", "non_wasteful_choice(cutoff)"),
            school(
                "priority-respecting alone",
                "same_choice(rule, cutoff)",
                "priority_respecting(rule)",
            ),
        ],
    ),
    Statement(
        "prop:cutoff-containing-uniqueness",
        "Greedy is the unique choice rule that is both consistent and cutoff-containing.",
        [
            school("it has both properties", "consistent(greedy) and cutoff_containing(greedy)"),
            school(
                "no other rule has",
                "same_choice(rule, greedy)",
                "consistent(rule) and cutoff_containing(rule)",
            ),
        ],
        [
            school(
                "non-wasteful in place of consistent",
                "same_choice(rule, greedy)",
                "non_wasteful_choice(rule) and cutoff_containing(rule)",
            )
        ],
    ),
    Statement(
        "lem:cutoff-rejection",
        "Cutoff choice is substitutable.",
        [school("cutoff is substitutable", "substitutable(cutoff)")],
        [school("so is greedy", "substitutable(greedy)")],
    ),
    Statement(
        "lem:greedy-consistency",
        "Every greedy choice rule is consistent.",
        [school("greedy is consistent", "consistent(greedy)")],
        [school("so is cutoff", "consistent(cutoff)")],
    ),
    Statement(
        "lem:greedy-prefix",
        "Greedy's choice above a student depends only on those above her, and she is chosen "
        "exactly when she fits beside it.",
        [
            school(
                "the choice above her",
                "all(chosen(greedy, s, g) & above(s, i) == chosen(greedy, s, g & above(s, i))"
                " for s in schools for g in groups for i in g)",
            ),
            school(
                "her own fate",
                "all(iff(i in chosen(greedy, s, g),"
                " feasible(s, chosen(greedy, s, g & above(s, i)) | {i}))"
                " for s in schools for g in groups for i in g)",
            ),
        ],
        [
            school(
                "she must fit beside all who are above her",
                "all(iff(i in chosen(greedy, s, g), feasible(s, g & above(s, i) | {i}))"
                " for s in schools for g in groups for i in g)",
            )
        ],
    ),
    Statement(
        "lem:aizerman",
        "A choice rule is path independent if and only if it is consistent and substitutable.",
        both_ways(
            "path independent",
            "path_independent(rule)",
            "consistent(rule) and substitutable(rule)",
            ONE_SCHOOL,
        ),
        [
            school("substitutable alone", "path_independent(rule)", "substitutable(rule)"),
            school("consistent alone", "path_independent(rule)", "consistent(rule)"),
        ],
    ),
    Statement(
        "lem:matroid-known",
        "Greedy is substitutable for every priority if and only if the constraint is a matroid.",
        [
            school("if", "substitutable(greedy)", "matroid()"),
            Computed(
                "only if: every other constraint has a priority at which it is not",
                constructions.some_priority_fails,
                ("matroid",),
                only(5, 1),
            ),
        ],
        [
            school("one priority is enough", "matroid()", "substitutable(greedy)"),
            Computed(
                "every constraint but a capacity has such a priority",
                constructions.some_priority_fails,
                ("capacity",),
                only(3, 1),
            ),
        ],
    ),
    Statement(
        "lem:weak-claim-nesting",
        "Weak-claim choice contains cutoff and is contained in greedy, so it is a choice rule.",
        [
            school("it contains cutoff", "contains(weak_claim, cutoff)"),
            school("greedy contains it", "contains(greedy, weak_claim)"),
            school("it is a choice rule", "is_choice_rule(weak_claim)"),
        ],
        [
            school("it is cutoff", "same_choice(weak_claim, cutoff)"),
            school("it is greedy", "same_choice(weak_claim, greedy)"),
        ],
    ),
    Statement(
        "prop:fixed-priority",
        "Greedy's substitutability and size monotonicity decompose over deletion and "
        "contraction of the top student.",
        [
            *both_ways(
                "she is a loop, substitutable",
                "substitutable(greedy)",
                "deletion_substitutable()",
                ONE_SCHOOL,
                given="not top_fits()",
            ),
            *both_ways(
                "she is a loop, size monotone",
                "size_monotone(greedy)",
                "deletion_size_monotone()",
                ONE_SCHOOL,
                given="not top_fits()",
            ),
            *both_ways(
                "(i)",
                "substitutable(greedy)",
                "minors_substitutable() and minors_nested()",
                ONE_SCHOOL,
                given="top_fits()",
            ),
            *both_ways(
                "(ii)",
                "size_monotone(greedy)",
                "minors_size_monotone() and minors_close_in_size()",
                ONE_SCHOOL,
                given="top_fits()",
            ),
            *both_ways(
                "(iii)",
                "substitutable(greedy) and size_monotone(greedy)",
                "minors_substitutable() and minors_size_monotone()"
                " and minors_nested() and minors_one_apart()",
                ONE_SCHOOL,
                given="top_fits()",
            ),
        ],
        [
            school(
                "(i) without the containment",
                "substitutable(greedy)",
                "top_fits() and minors_substitutable()",
            ),
            school(
                "(ii) without the bound on size",
                "size_monotone(greedy)",
                "top_fits() and minors_size_monotone()",
            ),
        ],
    ),
]
