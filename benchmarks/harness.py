"""What the jobs share: options, timing, the check that answers agree, and rows of results."""

from __future__ import annotations

import gc
import math
import reprlib
import sys
import time
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import matchcheck as mc

ROOT = Path(__file__).parent.parent
MET, MISSED = "met", "**missed**"

Row = Sequence[str]


class DisagreementError(Exception):
    """Two methods gave different answers, so their times mean nothing."""


@dataclass(frozen=True)
class Options:
    data: Path | None = None
    quick: bool = False

    def refugee_markets(self) -> Iterable[tuple[str, mc.Market]]:
        """One draw for each number of resources and preference type, with its label."""
        cases = [(3, 2)] if self.quick else [(r, t) for r in (1, 3) for t in (1, 2, 3, 4)]
        for resources, kind in cases:
            label = f"{'one resource' if resources == 1 else 'three resources'}, type {kind}"
            yield label, mc.import_hias(self.data, resources, kind, seed=1)


@dataclass(frozen=True)
class Table:
    columns: Row
    rows: Sequence[Row]


@dataclass(frozen=True)
class Timed:
    answer: Any
    seconds: float


def timed(
    function: Callable[[], Any], budget: float = 0.3, clock: Callable[[], float] = time.process_time
) -> Timed:
    """The quickest call, repeating until `budget` seconds are spent.

    A slow function runs once, so call it beforehand if it compiles or imports anything.
    """
    gc.collect()
    best, spent, calls = math.inf, 0.0, 1
    while True:
        start = clock()
        for _ in range(calls):
            answer = function()
        took = clock() - start
        spent += took
        if took < 0.002:  # too short for the clock
            calls *= 4
            continue
        best = min(best, took / calls)
        if spent >= budget:
            return Timed(answer, best)


def total(times: Iterable[Timed]) -> Timed:
    return Timed(None, sum(one.seconds for one in times))


def agree(what: str, ours: object, theirs: object) -> None:
    if ours != theirs:
        raise DisagreementError(f"{what}: {reprlib.repr(ours)} against {reprlib.repr(theirs)}")


def comparisons(rows: Iterable[Row]) -> Table:
    """A table of rows made by `faster` and `absent`."""
    return Table(("Case", "Against", "Ours", "Theirs", "Times faster", "Target", ""), list(rows))


def faster(case: str, against: str, ours: Timed, theirs: Timed, target: float | None = None) -> Row:
    ratio = theirs.seconds / ours.seconds
    goal = ("", "") if target is None else (f"{target:,g}", verdict(ratio >= target))
    return case, against, duration(ours.seconds), duration(theirs.seconds), figure(ratio), *goal


def absent(case: str, against: str) -> Row:
    return case, against, "", "", "", "", "not installed: `pip install -e '.[peers]'`"


def verdict(met: bool) -> str:
    return MET if met else MISSED


def figure(value: float) -> str:
    """Three significant digits."""
    rounded = float(f"{value:.3g}")
    return f"{rounded:,.0f}" if rounded >= 100 else f"{rounded:g}"


def duration(seconds: float) -> str:
    unit, size = ("s", 1) if seconds >= 1 else ("ms", 1e-3) if seconds >= 1e-3 else ("µs", 1e-6)
    return f"{figure(seconds / size)} {unit}"


def peak_memory() -> int:
    # On Linux, getrusage would count the peak of the process that started this one.
    status = Path("/proc/self/status")
    if status.exists():
        return 1024 * int(status.read_text().partition("VmHWM:")[2].split()[0])
    import resource

    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return peak if sys.platform == "darwin" else 1024 * peak
