"""A study's tables as cells of text, and as LaTeX."""

from __future__ import annotations

import textwrap
from dataclasses import dataclass

from ..study.estimates import Estimate
from ..study.tables import Column, Table, Value, point
from .latex import escaped

NAMES = {
    "kda": "KDA",
    "tkda": "TKDA",
    "greedy+completion": "greedy + completion",
    "better": "beneficiaries",
    "mean_rank": "mean rank",
    "strong_envy": "strong envy",
}
_MOST_ROWS_A_PAGE = 22
_WIDEST_TITLE = 13


@dataclass(frozen=True)
class Cell:
    text: str
    interval: str = ""
    numeric: bool = False


@dataclass(frozen=True)
class Grid:
    """`breaks` are the rows that start a new group."""

    header: list[Cell]
    rows: list[list[Cell]]
    breaks: frozenset[int] = frozenset()


def number(value: float, digits: int) -> str:
    return f"{value:z,.{digits}f}"


def cell(value: Value, column: Column) -> Cell:
    if column.digits is None:
        text = "" if value is None else str(value)
        own = column.name in ("locality", "newcomer", "revived")
        return Cell(text if own else NAMES.get(text, text))
    if value is None:
        return Cell("n/a", numeric=True)
    interval = ""
    if isinstance(value, Estimate) and value.low is not None and value.high is not None:
        low, high = number(value.low, column.digits), number(value.high, column.digits)
        interval = f"[{low}, {high}]" if value.low < value.high else ""
    return Cell(number(point(value), column.digits), interval, numeric=True)


def grid(table: Table) -> Grid:
    if table.sideways:
        titles = [
            " ".join(f"{key.title} {row[key.name]}" for key in table.keys) or "Count"
            for row in table.rows
        ]
        return Grid(
            [Cell(""), *(Cell(title, numeric=True) for title in titles)],
            [[Cell(c.title), *(cell(row[c.name], c) for row in table.rows)] for c in table.columns],
        )
    columns = (*table.keys, *table.columns)
    firsts = [table.key(row)[0] for row in table.rows] if len(table.keys) > 1 else []
    return Grid(
        [Cell(column.title, numeric=column.digits is not None) for column in columns],
        [[cell(row[column.name], column) for column in columns] for row in table.rows],
        frozenset(k for k in range(1, len(firsts)) if firsts[k] != firsts[k - 1]),
    )


def latex_table(table: Table, note: str) -> str:
    """A float, or a longtable if it would overflow a page."""
    cells = grid(table)
    layout = "".join("r" if title.numeric else "l" for title in cells.header)
    head = [r"\toprule", _line([_stacked(title) for title in cells.header]), r"\midrule"]
    body = []
    for k, row in enumerate(cells.rows):
        body += [r"\addlinespace"] * (k in cells.breaks)
        body.append(_line([_math(c.text) if c.numeric else escaped(c.text) for c in row]))
        if any(c.interval for c in row):
            body[-1] += "*[-2pt]"
            body.append(_line([c.interval and rf"{{\tiny {_math(c.interval)}}}" for c in row]))
    intervals = any(c.interval for row in cells.rows for c in row)
    told = [table.notes, "Brackets hold 95% confidence intervals." * intervals, note]
    notes = rf"\emph{{Notes:}} {escaped(' '.join(filter(None, told)))}"
    caption = rf"\caption{{{escaped(table.title)}}}\label{{tab:{table.name}}}"
    if len(cells.rows) > _MOST_ROWS_A_PAGE:
        lines = [
            r"% Needs \usepackage{booktabs,longtable}.",
            r"{\scriptsize\setlength{\tabcolsep}{2.5pt}",
            rf"\begin{{longtable}}{{{layout}}}",
            caption + r"\\", *head, r"\endfirsthead", *head, r"\endhead", *body, r"\bottomrule",
            r"\end{longtable}",
            rf"\noindent {notes}\par}}",
        ]  # fmt: skip
    else:
        lines = [
            r"% Needs \usepackage{booktabs,graphicx}.",
            r"\begin{table}[htbp]\centering\small",
            caption + r"\smallskip",
            rf"\sbox0{{\begin{{tabular}}{{{layout}}}", *head, *body, r"\bottomrule",
            r"\end{tabular}}",
            r"\ifdim\wd0>\linewidth\resizebox{\linewidth}{!}{\usebox0}\else\usebox0\fi",
            rf"\par\medskip\parbox{{\linewidth}}{{\footnotesize {notes}}}",
            r"\end{table}",
        ]  # fmt: skip
    return "\n".join(lines) + "\n"


def latex_document(names: list[str]) -> str:
    """Compiles every table of the folder."""
    lines = [
        r"\documentclass{article}",
        r"\usepackage[margin=2cm]{geometry}",
        r"\usepackage{booktabs,graphicx,longtable}",
        r"\begin{document}",
        *(rf"\input{{{name}}}" + r"\clearpage" * (k % 3 == 2) for k, name in enumerate(names)),
        r"\end{document}",
    ]
    return "\n".join(lines) + "\n"


def _math(text: str) -> str:
    return text.replace("-", "$-$")


def _line(cells: list[str]) -> str:
    return " & ".join(cells) + r" \\"


def _stacked(title: Cell) -> str:
    lines = r"\\".join(
        map(escaped, textwrap.wrap(title.text, _WIDEST_TITLE, break_long_words=False))
    )
    return (
        rf"\begin{{tabular}}[b]{{@{{}}{'r' if title.numeric else 'l'}@{{}}}}{lines}\end{{tabular}}"
    )
