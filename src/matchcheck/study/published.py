"""Sets the paper's figures beside a study's, and judges each difference."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from decimal import Decimal
from fnmatch import fnmatchcase
from typing import Any, Literal

from ..files.hias_data import HiasData
from ..model.market import Document
from .estimates import Estimate
from .plan import PAPER_DRAWS, PAPER_FAMILIES, PAPER_RANKINGS, Plan
from .tables import Table, Value, packaged, point

_ERRORS = 3
_FEWEST = 5  # observations behind a standard error that is worth judging by


@dataclass(frozen=True)
class Figure:
    """`allowance` is three standard errors of the difference, plus the paper's rounding."""

    table: str
    row: str
    column: str
    published: float
    digits: int  # after the point, as printed
    ours: float | None
    allowance: float | None
    verdict: Literal["agrees", "differs", "not judged"]
    reason: str = ""


def signature(data: HiasData) -> Document:
    weighted = data.needs.sum(axis=1) @ (data.weights * data.compatible) @ data.room.sum(axis=1)
    return {
        "shape": list(data.compatible.shape),
        "people": data.needs.sum(axis=0).tolist(),
        "room": data.room.sum(axis=0).tolist(),
        "pairs": int(data.compatible.sum()),
        "weighted": round(float(weighted)),
    }


def against_the_paper(data: HiasData, plan: Plan, tables: Mapping[str, Table]) -> list[Figure]:
    """Empty unless the data is the paper's."""
    published = packaged("published.yaml")
    if signature(data) != published["signature"]:
        return []
    entries = published["tables"]
    return [f for n in tables if n in entries for f in figures(tables[n], entries[n], plan)]


def figures(table: Table, entry: Mapping[str, Any], plan: Plan) -> Iterator[Figure]:
    for label, line in entry["rows"].items():
        printed = dict(zip(entry["columns"].split(), str(line).split(), strict=True))
        for column, text in printed.items():
            if text == "-":
                continue
            row = _row(table, str(label), column)
            ours, counts = row[column], entry.get("over", {}).get(column)
            sizes = (plan.draws, PAPER_DRAWS)
            if counts:
                sizes = (point(row[counts]), int(printed[counts]))
            shown = (table.name, str(label), column, *_printed(text), point(ours))
            reason = _incomparable(table, column in entry.get("sized", "").split(), plan)
            if reason or (reason := _too_few(ours, sizes[0])):
                yield Figure(*shown, None, "not judged", reason)
            else:
                yield Figure(*shown, *_judged(ours, text, sizes[0] / sizes[1]))


def _row(table: Table, label: str, column: str) -> dict[str, Value]:
    which, _, pattern = label.partition(" ")
    if which not in ("least", "most", "widest"):
        which, pattern = "", label
    rows = [r for r in table.rows if fnmatchcase("/".join(map(str, table.key(r))), pattern)]
    if which == "widest":
        row = max(rows, key=lambda r: abs(point(r[column])))
        value = row[column]
        assert isinstance(value, Estimate)
        return row | {column: Estimate(abs(value.value), value.error)}
    return (min if which == "least" else max)(rows, key=lambda r: point(r[column]) or 0)


def _incomparable(table: Table, sized: bool, plan: Plan) -> str:
    searched = any("deviations" in stage for stage in table.stages)
    if searched and (plan.families != PAPER_FAMILIES or plan.all_witnesses):
        return "the search is not the paper's"
    if "random-rankings" in table.stages:
        return "" if plan.rankings == PAPER_RANKINGS else "depends on the number of rankings"
    return "depends on the number of draws" if sized and plan.draws != PAPER_DRAWS else ""


def _too_few(ours: Value, observations: int) -> str:
    if ours is None or (
        isinstance(ours, Estimate) and (ours.error is None or observations < _FEWEST)
    ):
        return f"fewer than {_FEWEST} observations"
    return ""


def _judged(
    ours: Value, text: str, size_ratio: float
) -> tuple[float, Literal["agrees", "differs"], str]:
    """The paper's error is taken to be ours, scaled to its sample size."""
    printed, digits = _printed(text)
    error = (ours.error or 0.0) if isinstance(ours, Estimate) else 0.0
    rounding = 10.0**-digits / 2
    allowance = _ERRORS * error * math.sqrt(1 + size_ratio) + rounding
    gap = point(ours) - printed
    if text.startswith(">="):
        return allowance, "agrees" if gap >= -allowance else "differs", "a lower bound"
    return allowance, "agrees" if abs(gap) <= allowance else "differs", ""


def _printed(text: str) -> tuple[float, int]:
    number = Decimal(text.removeprefix(">="))
    return float(number), -int(number.as_tuple().exponent)
