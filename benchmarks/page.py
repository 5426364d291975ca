"""The performance page."""

from __future__ import annotations

import inspect
import os
import platform
from collections.abc import Sequence
from importlib import metadata
from pathlib import Path
from types import ModuleType

from .harness import MET, MISSED, Options, Table

Section = tuple[ModuleType, list[Table]]

_PACKAGES = (
    "numpy", "numba", "ortools", "scipy", "z3-solver", "matching", "algmatch", "socialchoicekit",
)  # fmt: skip


def page(sections: Sequence[Section], options: Options) -> str:
    return "\n\n".join([_introduction(sections, options), *map(section, sections)]) + "\n"


def section(done: Section) -> str:
    job, tables = done
    return "\n\n".join([f"## {job.TITLE}", inspect.getdoc(job) or "", *map(_table, tables)])


def _table(table: Table) -> str:
    rows = [table.columns, ["---"] * len(table.columns), *table.rows]
    return "\n".join(f"| {' | '.join(row)} |" for row in rows)


def _introduction(sections: Sequence[Section], options: Options) -> str:
    cells = {job.TITLE: [c for t in tables for r in t.rows for c in r] for job, tables in sections}
    met, missed = (sum(own.count(word) for own in cells.values()) for word in (MET, MISSED))
    where = "; ".join(title for title, own in cells.items() if MISSED in own)
    data = (
        "synthetic, in the shape of HIAS FY2017"
        if options.data is None
        else f"the HIAS-style folder `{options.data.resolve().name}`, with simulated preferences"
    )
    command = "python -m benchmarks" + " --quick" * options.quick
    return f"""# Performance

Of {met + missed} targets, {met} met.{f" Missed under: {where}." if missed else ""}

```sh
pip install -e '.[peers]'
{command}{" --data DIR" if options.data else ""}
```

That command writes this page. `--only NAME` runs one job and `--quick` runs small cases; both
print their figures and leave the page alone. `benchmarks/__init__.py` shows how to add a job.

- **Method.** A comparison counts only if both sides give the same answer. Times are CPU time
  unless a section says otherwise: the quickest of repeated calls, or one call if it is slow.
  They leave out imports and compiling; the kernel compiles once and is then cached on disk.
- **Refugee markets:** {data}.
  All other markets are synthetic.
- **Hardware:** {_processor()}, {os.cpu_count()} cores, {platform.system()}.
- **Software:** Python {platform.python_version()}, {_versions()}."""


def _processor() -> str:
    info = Path("/proc/cpuinfo")
    lines = info.read_text().splitlines() if info.exists() else []
    names = (line.partition(":")[2].strip() for line in lines if line.startswith("model name"))
    return next(names, platform.processor() or platform.machine())


def _versions() -> str:
    installed = {
        found.name.lower().replace("_", "-"): found.version for found in metadata.distributions()
    }
    return ", ".join(f"{name} {installed[name]}" for name in _PACKAGES if name in installed)
