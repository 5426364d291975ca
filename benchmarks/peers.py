"""Markets with capacities only, and as many seats as students. Students favour popular schools,
and each school ranks its applicants at random.

"Dicts to result" is `mc.run(mc.from_dictionaries(...)).matching`, validation included, against
each peer's own route from dictionaries (`matching` with `clean=True`; `algmatch` always checks
its result for stability). "Solve only" starts from each side's own arrays: rank matrices for
`socialchoicekit`, and for us a market that the kernel has laid out. "First solve" adds our layout.
"""

from __future__ import annotations

import sys
import threading
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from functools import partial
from importlib import import_module
from importlib.util import find_spec

import numpy as np

import matchcheck as mc

from .harness import Options, Row, Table, Timed, absent, agree, comparisons, faster, timed
from .markets import Lists, rankings

TITLE = "Deferred acceptance"
ORDER = 10

Pairs = dict[int, int]


def measure(options: Options) -> list[Table]:
    full = (300, 10, 10) if options.quick else (3_000, 50, 50)
    short = (1_000, 20, 12) if options.quick else (30_000, 200, 12)
    return [comparisons([*_from_dicts(*full), *_solve_only(*full), *_solve_only(*short)])]


def _from_dicts(students: int, schools: int, listed: int) -> list[Row]:
    case = f"{students:,} × {schools}, full lists, dicts to result"
    problem = (
        *rankings(students, schools, listed),
        dict.fromkeys(range(schools), students // schools),
    )
    mc.run(mc.from_dictionaries(*problem), kernel=True)
    ours = timed(lambda: mc.run(mc.from_dictionaries(*problem)).matching, budget=1)
    pairs, rows = {int(i): int(s) for i, s in ours.answer.items() if s is not None}, []
    for name, solve in (("matching", _matching), ("algmatch", _algmatch)):
        if find_spec(name) is None:
            rows.append(absent(case, f"`{name}`"))
            continue
        import_module(name)
        theirs = _with_deep_stack(partial(solve, *problem))
        agree(f"deferred acceptance by {name}", pairs, theirs.answer)
        rows.append(faster(case, f"`{name}`", ours, theirs, target=100))
    return rows


def _solve_only(students: int, schools: int, listed: int) -> list[Row]:
    lists = "full lists" if listed == schools else f"lists of {listed}"
    case, peer = f"{students:,} × {schools}, {lists}", "`socialchoicekit`"
    if find_spec("socialchoicekit") is None:
        return [absent(f"{case}, solve only", peer)]
    from socialchoicekit.deterministic_matching import GaleShapley
    from socialchoicekit.profile_utils import StrictProfile

    preferences, priorities = rankings(students, schools, listed)
    market = mc.from_dictionaries(preferences, priorities, students // schools)
    profiles = [
        StrictProfile.of(_rank_matrix(side, columns))
        for side, columns in ((preferences, schools), (priorities, students))
    ]
    seats = np.full(schools, students // schools)
    theirs = timed(lambda: GaleShapley(zero_indexed=True).scf(*profiles, seats), budget=1)
    places = mc.run(market, kernel=True).assignment
    agree(case, {i: s for i, s in enumerate(places) if s >= 0}, dict(theirs.answer))
    return [
        faster(f"{case}, solve only", peer, timed(lambda: mc.run(market)), theirs, target=20),
        faster(f"{case}, first solve", peer, timed(lambda: mc.run(replace(market))), theirs),
    ]


def _rank_matrix(lists: Lists, columns: int) -> np.ndarray:
    ranks = np.full((len(lists), columns), np.nan)
    for row, listed in lists.items():
        ranks[row, listed] = np.arange(1, len(listed) + 1)
    return ranks


def _matching(preferences: Lists, priorities: Lists, seats: dict[int, int]) -> Pairs:
    from matching.games import HospitalResident

    game = HospitalResident.create_from_dictionaries(preferences, priorities, seats, clean=True)
    return {i.name: s.name for s, group in game.solve().items() for i in group}


def _algmatch(preferences: Lists, priorities: Lists, seats: dict[int, int]) -> Pairs:
    from algmatch import HospitalResidentsProblem

    hospitals = {s: {"capacity": seats[s], "preferences": p} for s, p in priorities.items()}
    problem = HospitalResidentsProblem(
        dictionary={"residents": preferences, "hospitals": hospitals}
    )
    found = problem.get_stable_matching()["resident_sided"]
    return {int(i[1:]): int(s[1:]) for i, s in found.items() if s}


def _with_deep_stack(solve: Callable[[], Pairs]) -> Timed:
    """`matching` copies its players recursively, past Python's usual limits."""
    limit, size = sys.getrecursionlimit(), threading.stack_size(256 << 20)
    sys.setrecursionlimit(1_000_000)
    try:
        with ThreadPoolExecutor(1) as pool:
            return pool.submit(timed, solve).result()
    finally:
        sys.setrecursionlimit(limit)
        threading.stack_size(size)
