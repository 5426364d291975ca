"""A finished journal as arrays, from which the tables are estimated."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from ..files.hias_data import HiasData
from .draws import RESOURCE_COUNTS, TYPES
from .estimates import Array, Estimate, mean, percentage
from .journal import Journal
from .plan import Plan, Record, Task
from .stages import STAGES

ALL = "all"
_PARTS = ("runs", "witnesses", "screened")

Kind = int | str
"""A preference type, or ALL."""


@dataclass(frozen=True)
class Cells:
    """Measures by name, such as "greedy.better", each of the shape (types, draws, ...)."""

    arrays: dict[str, Array]
    families: int

    def __getitem__(self, name: str) -> Array:
        return self.arrays[name]

    def mean(self, name: str) -> Estimate | None:
        return mean(self[name])

    def share(self, name: str, less: str | None = None) -> Estimate | None:
        """A count of families, or the difference of two, as a percentage of all families."""
        if less is None:
            return percentage(self[name] * 100 / self.families)
        return mean((self[name] - self[less]) * 100 / self.families)


@dataclass(frozen=True)
class Sample:
    data: HiasData
    plan: Plan
    journal: Journal
    stages: tuple[str, ...]
    _loaded: dict[tuple[str, int], dict[str, Array]] = field(default_factory=dict)

    def records(self, stage: str, resources: int | None = None) -> Iterator[tuple[Task, Record]]:
        """In a fixed order, whichever order they finished in."""
        groups, draws = STAGES[stage].shape(self.plan, len(self.data.localities))
        for r in STAGES[stage].resources if resources is None else (resources,):
            for task in (Task(stage, r, group, draw) for group in groups for draw in draws):
                yield task, self.journal[task]

    def cells(self, stage: str, resources: int, kind: Kind = ALL) -> Cells:
        if (stage, resources) not in self._loaded:
            self._loaded[stage, resources] = self._load(stage, resources)
        part = slice(None) if isinstance(kind, str) else slice(kind - 1, kind)
        arrays = {name: array[part] for name, array in self._loaded[stage, resources].items()}
        return Cells(arrays, len(self.data.families))

    def by_resources(self, stage: str) -> Iterator[tuple[int, Cells]]:
        return ((r, self.cells(stage, r)) for r in RESOURCE_COUNTS)

    def by_type(self, stage: str, *, pooled: bool = False) -> Iterator[tuple[int, Kind, Cells]]:
        kinds: list[Kind] = [*TYPES, ALL] if pooled else [*TYPES]
        return ((r, k, self.cells(stage, r, k)) for r in RESOURCE_COUNTS for k in kinds)

    def employment_unit(self, resources: int, stage: str = "employment") -> float:
        """What turns employment weight into a percentage of the largest total."""
        most: float = self.journal[Task(stage, resources, 0, 0)]["value"]
        return 100 / most if most else np.nan

    def row_files(self) -> Iterator[tuple[str, Iterator[Record]]]:
        """The per-draw rows: a file for each stage's tasks, and one for each list they hold."""
        for stage in self.stages:
            _, first = next(self.records(stage))
            yield stage, self._rows(stage, None)
            yield from ((f"{stage}-{p}", self._rows(stage, p)) for p in _PARTS if p in first)

    def _rows(self, stage: str, part: str | None) -> Iterator[Record]:
        for task, record in self.records(stage):
            keys: Record = {"resources": task.resources}
            if STAGES[stage].simulated:
                seed = self.plan.preference_seed(task.group, task.draw)
                keys |= {"type": task.group, "draw": task.draw + 1, "seed": seed}
            elif "locality" in record:
                keys["locality"] = record["locality"]
            if part is None:
                yield keys | dict(flattened({k: v for k, v in record.items() if k not in _PARTS}))
            else:
                rows = _runs(record[part]) if part == "runs" else record[part]
                yield from (keys | row for row in rows)

    def _load(self, stage: str, resources: int) -> dict[str, Array]:
        values: dict[str, list[Array]] = defaultdict(list)
        for _, record in self.records(stage, resources):
            for name, value in flattened(record.pop("runs", {}) | record):
                if name != "witnesses":
                    values[name].append(np.array(value))
        return {name: _stacked(arrays) for name, arrays in values.items()}


def flattened(record: Record, prefix: str = "") -> Iterator[tuple[str, Any]]:
    for key, value in record.items():
        if isinstance(value, dict):
            yield from flattened(value, f"{prefix}{key}.")
        else:
            yield prefix + key, value


def _runs(runs: Record) -> Iterator[Record]:
    """A row a run, blank in the measures that its mechanism lacks."""
    widest = dict.fromkeys(name for columns in runs.values() for name in columns)
    for mechanism, columns in runs.items():
        for values in zip(*columns.values(), strict=True):
            yield {"mechanism": mechanism} | widest | dict(zip(columns, values, strict=True))


def _stacked(arrays: list[Array]) -> Array:
    """Histograms differ in length, and are filled up with zeros."""
    width = max(array.size for array in arrays)
    whole = np.stack([a if a.size == width else np.pad(a, (0, width - a.size)) for a in arrays])
    return whole.reshape(len(TYPES), -1, *whole.shape[1:])
