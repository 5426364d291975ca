"""`dominator` over all profiles of two synthetic markets, with the check of its answer."""

from functools import partial

import matchcheck as mc

from .harness import Options, Table, duration, timed, verdict

TITLE = "Strategy-proof dominators"
ORDER = 66

NEEDS = [[0, 2], [3, 2], [1, 1], [1, 0], [2, 1], [1, 2]]


def market(students, schools):
    """The students of ex:motivating and a few more, at schools with rotating priorities."""
    people = list(range(1, students + 1))
    return mc.Market.from_dict(
        {
            "note": "A synthetic market.",
            "students": {i: {"prefers": [], "needs": NEEDS[i - 1]} for i in people},
            "schools": {
                name: {"priority": people[k:] + people[:k], "resources": [3, 3]}
                for k, name in enumerate("abc"[:schools])
            },
        }
    )


def measure(options: Options) -> list[Table]:
    rows = []
    for students, schools in [(3, 2)] if options.quick else [(6, 2), (4, 3)]:
        for mechanism, strict in (("greedy", False), ("tkda", True)):
            run = timed(partial(mc.dominator, market(students, schools), mechanism, strict=strict))
            exists = run.answer.exists
            rows.append(
                (
                    f"{'strictly' if strict else 'weakly'} dominates {mechanism}",
                    f"{students}×{schools}",
                    {True: "yes", False: "no", None: "undecided"}[exists],
                    duration(run.seconds),
                    verdict(exists is not None),
                )
            )
    return [Table(("A strategy-proof mechanism that", "Size", "Exists", "Time", "Settled"), rows)]
