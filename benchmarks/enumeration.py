"""The claim is `dominates(greedy, cutoff)` under every pair of orders, on one core.

The plain loops go through every labelled market with sets and tuples, and search each market's
proposal states once. They are timed on a seeded sample of constraints and priorities, each with
all its profiles, and the time is scaled up to all 1,624,500 markets. Ours is a whole `check`,
smaller sizes included. The run at 4×2 uses all cores and is timed by the clock on the wall.
"""

from __future__ import annotations

import random
import time
from itertools import combinations, permutations, product

import matchcheck as mc
from matchcheck.search.enumeration.census import census_of

from .harness import Options, Table, Timed, agree, comparisons, duration, faster, timed, verdict

TITLE = "Exhaustive search"
ORDER = 60

CLAIM = "dominates(greedy, cutoff)"
STUDENTS, SCHOOLS = range(3), range(2)
LISTS = [listed for k in range(3) for listed in permutations(SCHOOLS, k)]


def measure(options: Options) -> list[Table]:
    structures = list(product(product(families(), permutations(STUDENTS)), repeat=2))
    agree("labelled markets", len(structures) * len(LISTS) ** 3, 1_624_500)
    sample = random.Random(0).sample(structures, 20 if options.quick else 600)
    loops = timed(lambda: "holds" if all(map(holds_at_every_profile, sample)) else "violated")
    enumerated()
    ours = timed(enumerated)
    agree(CLAIM, ours.answer, loops.answer)
    theirs = Timed(None, loops.seconds * len(structures) / len(sample))
    tables = [comparisons([faster("3×2", "plain nested loops", ours, theirs, target=100)])]
    return tables if options.quick else [*tables, four_by_two()]


def enumerated() -> str:
    census_of.cache_clear()
    return mc.check(CLAIM, engine="exhaustive", jobs=1).verdict


def four_by_two() -> Table:
    run = timed(lambda: mc.check(CLAIM, students=4, engine="exhaustive"), clock=time.perf_counter)
    solved = mc.check(CLAIM, students=4, engine="smt", all_sizes=False)
    agree(f"{CLAIM} at 4×2", run.answer.verdict, solved.verdict)
    classes = f"{run.answer.details['settled'][-1]['markets']:,}"
    row = "4×2", classes, solved.verdict, duration(run.seconds), verdict(solved.verdict == "holds")
    return Table(("Size", "Relabelling classes", "Enumeration and Z3", "Time", ""), [row])


def families():
    groups = [frozenset(g) for k in (1, 2, 3) for g in combinations(STUDENTS, k)]
    for picks in product((False, True), repeat=len(groups)):
        family = {frozenset(), *(g for g, picked in zip(groups, picks, strict=True) if picked)}
        if all(group - {i} in family for group in family for i in group):
            yield family


def choose(family, priority, pool, skip):
    chosen = frozenset()
    for i in (i for i in priority if i in pool):
        if chosen | {i} in family:
            chosen |= {i}
        elif not skip:
            break
    return chosen


def outcomes(schools, profile, skip):
    """Each outcome as every student's position in her own list."""
    found, stack, seen = set(), [(0, 0, 0)], set()
    while stack:
        made = stack.pop()
        if made in seen:
            continue
        seen.add(made)
        pools = [{i for i in STUDENTS if s in profile[i][: made[i]]} for s in SCHOOLS]
        offers = [choose(*schools[s], pools[s], skip) for s in SCHOOLS]
        best = tuple(
            next((k for k, s in enumerate(profile[i]) if i in offers[s]), len(SCHOOLS))
            for i in STUDENTS
        )
        active = [i for i in STUDENTS if best[i] == len(SCHOOLS) and made[i] < len(profile[i])]
        stack += [tuple(k + (j == i) for j, k in enumerate(made)) for i in active]
        if not active:
            found.add(best)
    return found


def holds_at_every_profile(schools):
    return all(
        greedy[i] <= cutoff[i]
        for profile in product(LISTS, repeat=3)
        for greedy, cutoff in product(*(outcomes(schools, profile, skip) for skip in (True, False)))
        for i in STUDENTS
    )
