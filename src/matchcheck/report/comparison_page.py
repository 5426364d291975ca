"""A comparison as one HTML page that needs no other file."""

from __future__ import annotations

from dataclasses import dataclass

from ..model.errors import counted
from ..optimize.comparison import COLUMNS, Comparison
from .ceilings import methods, total

# Each column's title, its meaning, and which way is good.
_MEASURES = {
    "better": ("Better off", "Students who prefer it to {baseline}", "higher"),
    "worse": ("Worse off", "Students who prefer {baseline}", "lower"),
    "matched": ("Placed", "Students with a school", "higher"),
    "mean_rank": ("Mean rank", "Place in her own list; {last} if unplaced", "lower"),
    "employment": ("Employment", "Share of the largest {scale} total", "higher"),
    "strong_envy": ("Strong envy", "Students who envy one who cuts into higher claims", "lower"),
    "waste": ("Waste", "Students whom a school they prefer could add", "lower"),
}


@dataclass(frozen=True)
class _Bar:
    mechanism: str
    label: str
    length: float  # From 0 to 1.


@dataclass(frozen=True)
class _Chart:
    title: str
    meaning: str
    good: str
    bars: list[_Bar]


def comparison_page(result: Comparison, name: str, order: str) -> str:
    from jinja2 import Environment, PackageLoader, StrictUndefined

    pages = Environment(
        loader=PackageLoader("matchcheck.report"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    market, rows = result.market, result.mechanisms.values()
    defined = [column for column in COLUMNS if any(row[column] is not None for row in rows)]
    return pages.get_template("comparison.html.j2").render(
        name=name,
        order=order,
        note=market.note,
        students=counted(len(market.students), "student"),
        schools=counted(len(market.schools), "school"),
        resources=market.resources,
        baseline=result.baseline,
        mechanisms=list(result.mechanisms),
        charts=[_chart(result, column) for column in defined],
        unfinished=result.unfinished,
        total=total,
        methods=methods,
        most=result.most_employment,
    )


def _chart(result: Comparison, column: str) -> _Chart:
    title, meaning, good = _MEASURES[column]
    values = {name: row[column] or 0.0 for name, row in result.mechanisms.items()}
    last, most = len(result.market.schools) + 1, result.most_employment
    # Full scales, so that a small difference looks small.
    full, form = (last, "{:.2f}") if column == "mean_rank" else (100, "{:.1f}%")
    bars = [_Bar(name, form.format(v), max(0, min(1, v / full))) for name, v in values.items()]
    scale = "possible" if most and most.optimal else "known"
    return _Chart(
        title, meaning.format(baseline=result.baseline, last=last, scale=scale), good, bars
    )
