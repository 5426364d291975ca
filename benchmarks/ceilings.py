"""The most beneficiaries, placements and employment above KDA, one thread on each side.

HiGHS, through `scipy.optimize.milp` with no gap allowed, gets the plain model: a 0-1 variable for
each family and each locality she likes at least as much as KDA's, a row for each family, and a
row for each resource of each locality. Its time is the solver's alone. Ours is the whole of
`mc.ceilings`, with KDA, greedy and the native check. Both sides must prove the same optima.

The second table has the largest employment with no floor, which `compare` needs.

The third has a synthetic market ten times the size, with lists of 12. Each side gets 30 s for each
objective, and its gap is between its own value and its own bound. Ours should be under 1%, and
at most 0.2 points wider than HiGHS's.

The fourth has synthetic markets with three resources and full, correlated lists. Each row runs in
a new process, after the first compile. "Took" is the whole call by the wall clock, mechanisms
included, and the memory is the process's peak. The audit is of top trading cycles' matching.
"""

from __future__ import annotations

import math
import warnings
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context

import numpy as np
from scipy.optimize import Bounds, LinearConstraint, milp
from scipy.sparse import coo_array

import matchcheck as mc
from matchcheck.model.deadline import clock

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
    peak_memory,
    timed,
    total,
    verdict,
)
from .markets import full_list_market, resource_document

TITLE = "Ceilings"
ORDER = 40


def measure(options: Options) -> list[Table]:
    # These load and compile the methods for small problems, and those for large ones.
    mc.ceilings(mc.import_hias(options.data, 1, 4), objectives="employment")
    mc.ceilings(resource_document(1_000, 20), None, objectives="placement", time_limit=2)
    tables = [comparisons(_against_highs(options))]
    if not options.quick:
        columns = "Case", "`compare`", "Gap in largest employment", "Target", ""
        tables.append(Table(columns, [_compared(options, resources) for resources in (1, 3)]))
    columns = "Market", "Objective", "Value", "Bound", "Gap", "HiGHS's gap", ""
    large = (100, 12, 2) if options.quick else (3_290, 200, 30)
    tables.append(Table(columns, list(_gaps(*large))))
    sizes = [(100, 12)] if options.quick else [(3_290, 20), (3_290, 200)]
    columns = "Market", "Work", "Took", "Memory", "Answer", "Target", ""
    return [*tables, Table(columns, [_wait(*size, work) for size in sizes for work in _WAITS])]


def _against_highs(options: Options) -> Iterator[Row]:
    times = []
    for label, market in options.refugee_markets():
        ours = timed(lambda market=market: mc.ceilings(market).ceilings, budget=0)
        theirs = highs(market)
        for name, found in ours.answer.items():
            # HiGHS's own absolute tolerance is 1e-6.
            same = math.isclose(found.value, theirs.answer[name][0], abs_tol=2e-6)
            told = f"{name}, {label} ({found.value}, {theirs.answer[name]}): proved and equal"
            agree(told, (found.optimal, same), (True, True))
        times.append((ours, theirs))
        yield faster(label, "HiGHS", ours, theirs)
    yield faster("in total", "HiGHS", *map(total, zip(*times, strict=True)), target=2)


def highs(market: mc.Market, seconds: float = math.inf) -> Timed:
    """The value and the bound for each objective."""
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

    def most(worth: list[float]) -> tuple[float, float]:
        settings = {"mip_rel_gap": 0, "threads": 1, "time_limit": seconds}
        cost = -np.array(worth, float)
        found = milp(cost, constraints=rules, integrality=1, bounds=Bounds(0, 1), options=settings)
        agree("HiGHS proved its optimum", found.success or seconds < math.inf, True)
        if found.x is None:
            return 0.0, math.inf
        return float(-cost @ found.x.round()), -found.mip_dual_bound

    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Unrecognized options")  # SciPy passes `threads` on
        return timed(lambda: {name: most(worth) for name, worth in worths.items()}, budget=0)


def _compared(options: Options, resources: int) -> Row:
    market = mc.import_hias(options.data, resources, 2, seed=1)
    done = timed(lambda: mc.compare(market).most_employment, budget=0)
    gap = _gap(done.answer.value, done.answer.bound, done.answer.optimal)
    case = "one resource" if resources == 1 else "three resources"
    return case, duration(done.seconds), gap, "proved", verdict(done.answer.optimal)


def _gaps(students: int, schools: int, seconds: int) -> Iterator[Row]:
    market = mc.Market.from_dict(resource_document(students, schools, weights=True))
    theirs = highs(market, seconds).answer
    for name, found in mc.ceilings(market, time_limit=3 * seconds).ceilings.items():
        value, bound = theirs[name]
        valid = value <= found.bound + 1e-6, found.value <= bound + 1e-6 * max(bound, 1)
        agree(f"{name}: each side's value is within the other's bound", valid, (True, True))
        ours, rival = 100 * (1 - found.value / found.bound), 100 * (1 - value / bound)
        yield (
            *(f"{students:,} × {schools}", name, f"{found.value:,.6g}", f"{found.bound:,.6g}"),
            *(f"{ours:.2f}%", f"{rival:.2f}%", verdict(ours < 1 and ours <= rival + 0.2)),
        )


def _ceiling(market: mc.Market) -> str:
    found = mc.ceilings(market, objectives="employment", time_limit=10).ceilings["employment"]
    return f"gap {_gap(found.value, found.bound, found.optimal)}"


def _comparison(market: mc.Market) -> str:
    most = mc.compare(market, time_limit=10).most_employment
    return f"gap {_gap(most.value, most.bound, most.optimal)}" if most else ""


def _efficiency(market: mc.Market) -> str:
    audited = mc.audit(market, mc.run(market, "ttc"), only="pareto-efficient", time_limit=10)
    return audited.properties["pareto-efficient"].verdict


# Each with whether the market has weights, and the seconds allowed.
_WAITS = {
    "`ceiling` of employment, limit 10 s": (_ceiling, True, 13),
    "`compare`, limit 10 s": (_comparison, True, 13),
    "`audit` of efficiency, limit 10 s": (_efficiency, False, 13),
    "`compare` with no weights": (_comparison, False, 3),
}
_MOST_MEMORY = 750e6


def _wait(students: int, schools: int, work: str) -> Row:
    with ProcessPoolExecutor(1, get_context("spawn")) as pool:
        answer, took, memory = pool.submit(_waited, students, schools, work).result()
    allowed = _WAITS[work][2]
    return (
        *(f"{students:,} × {schools}", work, duration(took), f"{memory / 1e6:,.0f} MB", answer),
        f"{allowed} s, {_MOST_MEMORY / 1e6:.0f} MB",
        verdict(took <= allowed and memory < _MOST_MEMORY),
    )


def _waited(students: int, schools: int, work: str) -> tuple[str, float, int]:
    call, weights, _ = _WAITS[work]
    market = full_list_market(students, schools, weights=weights)
    began = clock()  # stands still while the kernel compiles
    return call(market), clock() - began, peak_memory()


def _gap(value: float, bound: float, optimal: bool) -> str:
    return "none" if optimal else f"{figure(100 * (bound - value) / bound)}%"
