"""How long `dominator` takes on synthetic markets of 6×2 and 4×3, for a yes and for a no."""

import time

import matchcheck as mc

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


def measure():
    rows = []
    for students, schools in ((6, 2), (4, 3)):
        for mechanism, strict in (("greedy", False), ("tkda", True)):
            start = time.process_time()
            result = mc.dominator(market(students, schools), mechanism, strict=strict)
            rows.append(
                {
                    "job": f"{'strict' if strict else 'weak'} dominator of {mechanism}",
                    "size": f"{students}×{schools}",
                    "seconds": round(time.process_time() - start, 2),
                    "answer": {True: "yes", False: "no", None: "undecided"}[result.exists],
                }
            )
    return rows


if __name__ == "__main__":
    for row in measure():
        print(*row.values(), sep="\t")
