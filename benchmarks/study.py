"""The `study` command in a new process, by the clock on the wall and with the kernels already
compiled. The two main tables are `hias-main` and `hias-by-type`. The comparison of workers runs
`oracle` and `deviation-search`, whose kinds of work take most of a whole study, and both runs must
write the same tables.

Memory is the peak of a run with one job, where a single process does a worker's tasks and also
builds the tables, so a worker alone needs less.
"""

from __future__ import annotations

import json
import subprocess
import sys
import time
from dataclasses import dataclass
from tempfile import TemporaryDirectory
from typing import Any

from .harness import ROOT, Options, Row, Table, agree, duration, figure, verdict

TITLE = "The refugee study"
ORDER = 60

_MAIN, _HEAVY = "hias-main,hias-by-type", "oracle,deviation-search"
_COMMAND = """
import sys
from benchmarks.harness import peak_memory
from matchcheck.cli.app import main
try:
    main(sys.argv[1:])
finally:
    print(peak_memory(), file=sys.stderr)
"""


@dataclass(frozen=True)
class _Run:
    tables: Any
    seconds: float
    peak: int


def measure(options: Options) -> list[Table]:
    _study(options, "tkda-pairwise,deviation-search", draws=1, jobs=1)  # compiles the kernels
    draws, few = (2, 1) if options.quick else (100, 20)
    main = _study(options, _MAIN, draws, jobs=2)
    one, two = (_study(options, _HEAVY, few, jobs) for jobs in (1, 2))
    agree("tables from one worker and from two", one.tables, two.tables)
    speedup = one.seconds / two.seconds
    times = f"{figure(speedup)} times ({duration(one.seconds)} against {duration(two.seconds)})"
    rows: list[Row] = [
        (f"Two main tables, {draws} draws, two workers", duration(main.seconds), "30 s",
         verdict(main.seconds <= 30)),
        (f"Two workers against one, {few} draws", times, "1.7", verdict(speedup >= 1.7)),
        _memory(f"ceilings and deviations, {few} draws", one),
    ]  # fmt: skip
    for count in () if options.quick else (50, 500):
        rows.append(
            _memory(f"`tkda-pairwise`, {count} draws", _study(options, "tkda-pairwise", count, 1))
        )
    if options.quick:  # the targets are for the full sizes
        return [Table(("Case", "Measured"), [row[:2] for row in rows])]
    return [Table(("Case", "Measured", "Target", ""), rows)]


def _memory(case: str, run: _Run) -> Row:
    return f"Memory, {case}", f"{run.peak / 1e6:,.0f} MB", "1,000 MB", verdict(run.peak < 1e9)


def _study(options: Options, only: str, draws: int, jobs: int) -> _Run:
    with TemporaryDirectory() as out:
        arguments = ["study", "--only", only, "--draws", draws, "-j", jobs, "--out", out, "--json"]
        arguments += ["--data", options.data.resolve()] if options.data else []
        command = [sys.executable, "-c", _COMMAND, *map(str, arguments)]
        start = time.monotonic()
        done = subprocess.run(command, cwd=ROOT, capture_output=True, text=True, check=True)
        seconds = time.monotonic() - start
    return _Run(json.loads(done.stdout)["tables"], seconds, int(done.stderr.split()[-1]))
