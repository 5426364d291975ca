"""A study's figures. Each is drawn from the table of the same name."""

from __future__ import annotations

import io
from collections.abc import Callable, Sequence
from typing import Any

from matplotlib import rc_context
from matplotlib.figure import Figure

from ..study.draws import RESOURCE_COUNTS, TYPES
from ..study.tables import Table, Value, point
from .study_tables import NAMES

# Okabe and Ito's colours, which colour-blind readers can tell apart.
_COLOURS = {"cutoff": "#b3b3b3", "kda": "#e69f00", "greedy": "#0072b2"}
_PANELS = {1: "One resource", 3: "Three resources"}
_STYLE: Any = {
    "font.size": 10,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.grid": True,
    "axes.grid.axis": "y",
    "axes.axisbelow": True,
    "grid.color": "#e5e5e5",
    "legend.frameon": False,
    "pdf.fonttype": 42,
}


def figure_files(table: Table, note: str) -> dict[str, bytes]:
    """The figure by file suffix, or nothing for a table that has none."""
    if table.name not in _DRAWINGS:
        return {}
    files = {}
    with rc_context(_STYLE):
        figure = _DRAWINGS[table.name](table)
        if note:
            figure.suptitle(note, fontsize=9, color="#8a4b00")
        # Without a date, the same study gives the same bytes.
        for suffix, metadata in (("pdf", {"CreationDate": None}), ("png", {})):
            buffer = io.BytesIO()
            figure.savefig(buffer, format=suffix, dpi=170, metadata=metadata)
            files[suffix] = buffer.getvalue()
    return files


def _dominance(table: Table) -> Figure:
    figure = Figure(figsize=(8.5, 3.4), layout="constrained")
    panels = figure.subplots(1, 2, sharey=True)
    for axes, r in zip(panels, RESOURCE_COUNTS, strict=True):
        bars = _bars(axes, [table.row(r, kind)["better"] for kind in TYPES], "greedy", 0, 0.6)
        axes.bar_label(bars, fmt="%.1f", padding=3)
        axes.set_title(_PANELS[r])
        axes.margins(y=0.12)
    panels[0].set_ylabel("Families better off under greedy\nthan under KDA (%)")
    return figure


def _outcomes(table: Table) -> Figure:
    figure = Figure(figsize=(8.5, 5.6), layout="constrained")
    panels = figure.subplots(2, 2, sharey=True)
    measures = {"matched": "Families placed (%)", "employment": "Employment (% of the most)"}
    for row, (measure, label) in zip(panels, measures.items(), strict=True):
        for axes, r in zip(row, RESOURCE_COUNTS, strict=True):
            for k, name in enumerate(_COLOURS):
                values = [table.row(r, kind, name)[measure] for kind in TYPES]
                _bars(axes, values, name, (k - 1) * 0.27, 0.25)
            axes.set(title=_PANELS[r] if measure == "matched" else "", ylim=(0, 100))
        row[0].set_ylabel(label)
    figure.legend(*panels[0, 0].get_legend_handles_labels(), loc="outside lower center", ncols=3)
    return figure


def _frontier(table: Table) -> Figure:
    figure = Figure(figsize=(8.5, 3.8), layout="constrained")
    panels = figure.subplots(1, 2, sharey=True)
    for axes, r in zip(panels, RESOURCE_COUNTS, strict=True):
        *points, greedy = (row for row in table.rows if row["resources"] == r)
        x, y = ([row[name] for row in points] for name in ("beneficiaries", "employment"))
        proved = not any(row["unproved"] for row in points)
        label = "Most employment" if proved else "Most employment found (not all proved)"
        axes.errorbar(_points(x), _points(y), _errors(y), fmt="o-", ms=3, lw=1, c="k", label=label)
        axes.fill_between(_points(x), _points(y), color="#f0f0f0", zorder=0)
        at = [greedy["beneficiaries"]], [greedy["employment"]]
        axes.errorbar(
            *map(_points, at), _errors(at[1]), _errors(at[0]), "D", c=_COLOURS["greedy"],
            label="greedy",
        )  # fmt: skip
        axes.plot(0, 0, "s", c=_COLOURS["kda"], label="KDA")
        axes.set(title=_PANELS[r], xlabel="Families better off than under KDA")
    panels[0].set_ylabel("Employment gain over KDA\n(units of the largest weight)")
    entries: dict[str, Any] = {}
    for axes in panels:
        handles, labels = axes.get_legend_handles_labels()
        entries |= dict(zip(labels, handles, strict=True))
    figure.legend(entries.values(), list(entries), loc="outside lower center", ncols=len(entries))
    return figure


def _bars(axes: Any, values: Sequence[Value], mechanism: str, shift: float, width: float) -> Any:
    axes.set_xticks(list(TYPES), [f"Type {kind}" for kind in TYPES])
    return axes.bar(
        [kind + shift for kind in TYPES],
        _points(values),
        width,
        yerr=_errors(values),
        color=_COLOURS[mechanism],
        label=NAMES.get(mechanism, mechanism),
        error_kw={"lw": 1, "capsize": 2.5},
    )


def _points(values: Sequence[Value]) -> list[float]:
    return [point(value) or 0.0 for value in values]


def _errors(values: Sequence[Value]) -> list[list[float]]:
    """How far each interval reaches below its value, and above it."""
    ends = [[getattr(v, end, None) for v in values] for end in ("low", "high")]
    return [
        [0 if end is None else abs(end - v) for end, v in zip(side, _points(values), strict=True)]
        for side in ends
    ]


_DRAWINGS: dict[str, Callable[[Table], Figure]] = {
    "hias-dominance": _dominance,
    "hias-outcomes": _outcomes,
    "frontier": _frontier,
}
