"""The most beneficiaries, placements and employment above KDA, one thread on each side.

HiGHS, through `scipy.optimize.milp` with no gap allowed, gets the plain model: a 0-1 variable for
each family and each locality she likes at least as much as KDA's, a row for each family, and a
row for each resource of each locality. Its time is the solver's alone. Ours is the whole of
`mc.ceilings`, with KDA, greedy and the native check. Both sides must prove the same optima.

The second table has the largest employment with no floor, which `compare` needs. The third has
the ceilings of a synthetic market ten times the size, under a time limit for each. "Took" is
the whole call, by the wall clock.
"""

from __future__ import annotations

import math
import time
import warnings
from collections.abc import Iterator

import numpy as np
from scipy.optimize import Bounds, LinearConstraint, milp
from scipy.sparse import coo_array

import matchcheck as mc

from .harness import (
    Options,
    Row,
    Table,
    Timed,
    agree,
    comparisons,
    duration,
    faster,
    figure,
    timed,
    total,
    verdict,
)
from .markets import resource_document

TITLE = "Ceilings"
ORDER = 40


def measure(options: Options) -> list[Table]:
    mc.ceilings(mc.import_hias(options.data), objectives="placement")  # loads the solver
    tables = [comparisons(_against_highs(options))]
    if not options.quick:
        columns = "Case", "`compare`", "Gap in largest employment", "Target", ""
        tables.append(Table(columns, [_compared(options, resources) for resources in (1, 3)]))
    columns = "Market", "Objective", "Limit", "Took", "KDA", "Value", "Bound", "Gap", "Target", ""
    large = (100, 12, 5) if options.quick else (3_290, 200, 10)
    return [*tables, Table(columns, list(_under_a_limit(*large)))]


def _against_highs(options: Options) -> Iterator[Row]:
    times = []
    for label, market in options.refugee_markets():
        ours = timed(lambda market=market: mc.ceilings(market).ceilings, budget=0)
        theirs = highs(market)
        for name, found in ours.answer.items():
            # HiGHS's own absolute tolerance is 1e-6.
            same = math.isclose(found.value, theirs.answer[name], abs_tol=2e-6)
            told = f"{name}, {label} ({found.value}, {theirs.answer[name]}): proved and equal"
            agree(told, (found.optimal, same), (True, True))
        times.append((ours, theirs))
        yield faster(label, "HiGHS", ours, theirs)
    yield faster("in total", "HiGHS", *map(total, zip(*times, strict=True)), target=1)


def highs(market: mc.Market) -> Timed:
    floor, students = mc.run(market, "kda").assignment, len(market.students)
    pairs = [
        (i, s)
        for i, listed in enumerate(market.preferences)
        for s in listed[: market.position(i, floor[i]) + 1]
    ]
    cells = [(i, k, 1) for k, (i, _) in enumerate(pairs)] + [
        (students + s * len(market.resources) + d, k, need)
        for k, (i, s) in enumerate(pairs)
        for d, need in enumerate(market.needs[i])
        if need
    ]
    room = [limit for constraint in market.constraints for limit in constraint.limits]
    row, column, entry = zip(*cells, strict=True)
    rules = LinearConstraint(
        coo_array((entry, (row, column)), (students + len(room), len(pairs))),
        [int(s >= 0) for s in floor] + [0] * len(room),
        [1] * students + room,
    )
    worths = {
        "beneficiaries": [s != floor[i] for i, s in pairs],
        "placement": [1] * len(pairs),
        "employment": [market.weight(i, s) for i, s in pairs],
    }

    def most(worth: list[float]) -> float:
        settings = {"mip_rel_gap": 0, "threads": 1}
        cost = -np.array(worth, float)
        found = milp(cost, constraints=rules, integrality=1, bounds=Bounds(0, 1), options=settings)
        agree("HiGHS proved its optimum", found.success, True)
        return float(-cost @ found.x.round())

    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Unrecognized options")  # SciPy passes `threads` on
        return timed(lambda: {name: most(worth) for name, worth in worths.items()}, budget=0)


def _compared(options: Options, resources: int) -> Row:
    market = mc.import_hias(options.data, resources, 2, seed=1)
    done = timed(lambda: mc.compare(market).most_employment, budget=0)
    gap = _gap(done.answer.value, done.answer.bound, done.answer.optimal)
    case = "one resource" if resources == 1 else "three resources"
    return case, duration(done.seconds), gap, "proved", verdict(done.answer.optimal)


def _under_a_limit(students: int, schools: int, seconds: int) -> Iterator[Row]:
    market = mc.Market.from_dict(resource_document(students, schools, weights=True))
    for name in ("beneficiaries", "placement", "employment"):
        start = time.perf_counter()
        found = mc.ceilings(market, objectives=name, time_limit=seconds).ceilings[name]
        took = time.perf_counter() - start
        agree(f"{name} within its bound", found.greedy <= found.value <= found.bound, True)
        values = (f"{value:,.6g}" for value in (found.floor, found.value, found.bound))
        yield (
            *(f"{students:,} × {schools}", name, duration(seconds), duration(took), *values),
            _gap(found.value, found.bound, found.optimal),
            *("within the limit", verdict(took <= seconds)),
        )


def _gap(value: float, bound: float, optimal: bool) -> str:
    return "none" if optimal else f"{figure(100 * (bound - value) / bound)}%"
