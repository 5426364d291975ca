"""Runs a study's tasks, resuming from its journal, and estimates its tables."""

from __future__ import annotations

import hashlib
import json
import platform
import sys
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import asdict, dataclass
from importlib.metadata import version
from pathlib import Path

from .. import __version__
from ..files.hias_data import HiasData
from ..model.deadline import seconds_of
from ..model.errors import InputError
from ..model.long_work import Progress
from ..model.market import Document
from ..model.result import Result
from ..parallel.workers import workers
from . import ceiling_rows, incentive_rows, outcome_rows
from .draws import SYNTHETIC, TYPES, whole
from .journal import FORMAT, Journal, open_journal
from .plan import EXTENDED_ORDERS, ORDERS, PAPER_DRAWS, PAPER_RANKINGS, Job, Plan, Task
from .published import Figure, against_the_paper
from .sample import Sample
from .stages import STAGES, perform, tasks
from .tables import Table, blank_tables, chosen_tables

_FRONTIER_DRAWS = 3
_ROWS = outcome_rows.ROWS | incentive_rows.ROWS | ceiling_rows.ROWS
_LIBRARIES = ("numpy", "scipy", "numba", "ortools", "joblib", "matplotlib")


@dataclass(frozen=True, repr=False)
class Study(Result):
    """`figures` are the paper's beside ours, and there are none unless the data is the paper's."""

    folder: Path
    data: HiasData
    plan: Plan
    tables: Mapping[str, Table]
    figures: tuple[Figure, ...]

    @property
    def note(self) -> str:
        return SYNTHETIC if self.data.synthetic else ""

    def _document(self) -> Document:
        return {
            "folder": str(self.folder),
            **({"note": self.note} if self.note else {}),
            "settings": json.loads(json.dumps(asdict(self.plan))),
            "tables": {name: table.records() for name, table in self.tables.items()},
            "paper": [asdict(figure) for figure in self.figures],
        }

    def manifest(self) -> Document:
        """What it takes to repeat the study."""
        data, plan = self.data, self.plan
        return {
            "format": FORMAT,
            "data": {
                "synthetic": data.synthetic,
                "families": len(data.families),
                "localities": len(data.localities),
                "sha256": dict(data.checksums),
                "fingerprint": fingerprint(data),
            },
            "settings": asdict(plan) | {"orders": ORDERS, "extended_orders": EXTENDED_ORDERS},
            "preference_seeds": {
                kind: [plan.preference_seed(kind, draw) for draw in range(plan.draws)]
                for kind in TYPES
            },
            "versions": {"matchcheck": __version__, "python": platform.python_version()}
            | {name: version(name) for name in _LIBRARIES},
        }


def make_plan(
    *,
    only: str | Iterable[str] | None,
    draws: int,
    seed: int,
    families: int | str,
    witnesses: str,
    rankings: int | None,
    frontier_draws: int | None,
    time_limit: float,
) -> Plan:
    whole("draws", draws, least=1)
    whole("the seed", seed, least=0)
    if seed >= 2**64:
        raise InputError(f"the seed is {seed}; give one below 2**64")
    if families != "all":
        whole('families, unless "all",', families, least=1)
    if witnesses not in ("first", "all"):
        raise InputError(f"witnesses is {witnesses!r}; use first or all")
    if rankings is None:
        rankings = min(PAPER_RANKINGS * draws // PAPER_DRAWS, PAPER_RANKINGS)
    whole("rankings", rankings, least=1)
    frontier_draws = _FRONTIER_DRAWS if frontier_draws is None else frontier_draws
    whole("frontier draws", frontier_draws, least=1)
    if not (seconds := seconds_of(time_limit)):
        raise InputError(f"the time limit is {time_limit!r}; give a positive number of seconds")
    return Plan(
        tables=chosen_tables(only),
        draws=int(draws),
        seed=int(seed),
        families=None if families == "all" else int(families),
        all_witnesses=witnesses == "all",
        rankings=int(rankings),
        frontier_draws=int(min(frontier_draws, draws)),
        time_limit=min(seconds, sys.float_info.max),  # JSON has no infinity
    )


@contextmanager
def conducted(
    data: HiasData,
    plan: Plan,
    folder: Path,
    *,
    jobs: int | None = None,
    scheduler: str | None = None,
    progress: Progress | None = None,
) -> Iterator[tuple[Study, Sample]]:
    """Finishes the study. The folder stays locked, and the draws readable, inside the block."""
    needed = {stage for name in plan.tables for stage in blank_tables()[name].stages}
    stages = tuple(stage for stage in STAGES if stage in needed)
    work = [task for stage in stages for task in tasks(stage, plan, len(data.localities))]
    settings = {"data": fingerprint(data), "matchcheck": __version__} | asdict(plan)
    with workers(jobs, scheduler) as pool, open_journal(folder, settings) as journal:
        pending = (Job(data, plan, task) for task in [t for t in work if t not in journal])
        _keep(pool.map(perform, pending, ordered=False), work, journal, progress)
        sample = Sample(data, plan, journal, stages)
        tables = {name: blank_tables()[name].filled(_ROWS[name](sample)) for name in plan.tables}
        figures = tuple(against_the_paper(data, plan, tables))
        yield Study(folder, data, plan, tables, figures), sample


def fingerprint(data: HiasData) -> str:
    """Of the content, so that a folder may move or be saved in another format."""
    arrays = (data.needs, data.room, data.room_by_position, data.compatible, data.weights)
    content = [data.families, data.localities, *(array.tolist() for array in arrays)]
    return hashlib.sha256(json.dumps(content).encode()).hexdigest()[:16]


def _keep(
    answers: Iterable[tuple[Task, Document]],
    work: list[Task],
    journal: Journal,
    progress: Progress | None,
) -> None:
    total = sum(STAGES[task.stage].cost for task in work)
    done = sum(STAGES[task.stage].cost for task in work if task in journal)
    if progress:
        progress(done, total, "")
    for task, record in answers:
        journal.add(task, record)
        done += STAGES[task.stage].cost
        if progress:
            progress(done, total, task.stage)
