"""A table as people save it: titles and totals set aside, numbers in either notation."""

from __future__ import annotations

import math
import re
from collections.abc import Iterable, Sequence
from fractions import Fraction
from functools import cached_property
from itertools import pairwise

from ..model.errors import MOST_FAULTS_SHOWN, InputError, listing, unknown
from ..model.values import as_exact
from .cells import Row, read_rows
from .names import NARROW, Names, as_ids
from .text import PathLike, warn
from .titles import is_header, is_label, says

Number = int | Fraction

MISSING = frozenset({"", "na", "n/a", "#n/a", "nan", "null", "none", "-", "\u2013", "\u2014"})
_TOTAL = re.compile(r"((grand|sub) ?)?(totals?|totale|sum|summe|somme|suma|gesamt|totaal):?", re.I)
_MARKED = re.compile(r"[+-]?\d*([.,])\d+([eE][+-]?\d+)?")
_THOUSANDS = re.compile(r"[+-]?[1-9]\d{0,2}([.,])\d{3}")
_GROUPED = re.compile(r"([+-]?[1-9]\d{0,2})((?:([., '])\d{3})(?:\3\d{3})*)(?:(?!\3)[.,](\d+))?")
_FIGURE = re.compile(r"[+-]?[.,]?\d[\d.,/ ']*([eE][+-]?\d+|%)?")
_MOST_TITLE_ROWS = 10


class Sheet:
    """Readers record each fault and go on, and `finish` raises them together."""

    def __init__(
        self, source: str, rows: list[Row], delimiter: str = "", decimal: str | None = None
    ) -> None:
        if not rows:
            raise InputError(f"{source}: the table is empty; check the file")
        self.source, self.rows, self.delimiter = source, rows, delimiter
        self.header = Row(0, [])
        self.faults: list[tuple[int, str]] = []
        self.skipped: list[int] = []
        self._decimal = decimal
        self._numbers: dict[str, Number | None] = {}

    def fault(self, row: Row | None, message: str) -> None:
        self.faults.append((row.number if row else 0, message))

    def label(self, column: int) -> str:
        title = self.header.cell(column)
        return f"column {title!r}" if title else f"column {column + 1}"

    @property
    def width(self) -> int:
        return max(len(row.cells) for row in (self.header, *self.rows))

    def column(self, column: int) -> list[str]:
        return [row.cell(column) for row in self.rows]

    def numeric(self, cells: Iterable[str]) -> float:
        """How many of the cells with a value look like numbers, from 0 to 1."""
        looks = [bool(_FIGURE.fullmatch(c.translate(NARROW))) for c in cells if not is_missing(c)]
        return sum(looks) / len(looks) if looks else 0.0

    def skip_titles(self, known: Names | None = None) -> None:
        """Titles are lone cells at the top, or lie above a blank row or an unmistakable header."""
        top, count, width = self.rows[: _MOST_TITLE_ROWS + 1], 0, self.width
        for k, (row, below) in enumerate(pairwise(top)):
            if (known is not None and row.cells[0] in known) or is_header(row.cells):
                break
            lone = (row.filled == 1 and width > 1) or row.cells[0].startswith("# ")
            apart = below.number > row.number + 1
            apart = apart and all(self._is_remark(above, below) for above in top[: k + 1])
            if (lone and row.cells[0] and count == k) or apart or is_header(below.cells):
                count = k + 1
        self.skip(self.rows[:count])

    def names_first(self, known: Names) -> None:
        """Moves the column of names to the front, past figures, or past pandas's row numbers."""
        titles = self.rows[0].cells
        labels = [k for k, title in enumerate(titles) if is_label(title) and title not in known]
        counting = self.column(0) == ["", *map(str, range(len(self.rows) - 1))]
        if not labels or labels[0] == 0 or "\\" in titles[0] or not (titles[0] or counting):
            return
        first, start = labels[0], int(counting)
        lead, names = self.column(0)[1:], self.column(first)[1:]
        unfit = "" in lead or len(set(lead)) < len(lead) or titles[0] in known
        unfit = unfit or says(titles[0], "seats", "choices", "ranks", "scores", "time")
        options = says(titles[first], "school") and known.share(names) > 0.5
        if not counting and (options or not unfit):
            return
        for k, row in enumerate(self.rows):
            cells = [row.cell(first), *row.cells[start:first], *row.cells[first + 1 :]]
            self.rows[k] = Row(row.number, cells)

    def _is_remark(self, row: Row, header: Row) -> bool:
        worded = all(self.parse(cell) is None for cell in header.cells)
        return row.filled == 1 or (worded and row.filled <= 2 < header.filled)

    def skip_totals(self, known: Names | None = None) -> None:
        while self.rows and self._is_total(self.rows[-1], known):
            self.skip(self.rows[-1:])

    def _is_total(self, row: Row, known: Names | None) -> bool:
        name, figures = row.cells[0], [(k, c) for k, c in enumerate(row.cells) if k and c]
        if (known is not None and name in known) or (name and not _TOTAL.fullmatch(name)):
            return False
        if "total" in name.casefold():
            return True
        # Sum is also a surname, and a row without a name may be a slip, so these must add up.
        apart = len(self.rows) > 1 and row.number > self.rows[-2].number + 1
        return bool(name and apart) or (
            bool(figures) and all(c.startswith("=") or self._sums_column(k, c) for k, c in figures)
        )

    def _sums_column(self, column: int, cell: str) -> bool:
        return _adds_up(self.parse(cell), list(map(self.parse, self.column(column)[:-1])))

    def skip(self, rows: Sequence[Row]) -> None:
        numbers = {row.number for row in rows}
        self.skipped = sorted({*self.skipped, *numbers})
        self.rows = [row for row in self.rows if row.number not in numbers]

    def remark(self, found: str) -> str:
        """What was detected, for the user to check."""
        skipped = listing(list(map(str, self.skipped)))
        return f"{self.source}: {found}" + (
            f"; skipped as title or total: row {skipped}" if skipped else ""
        )

    def take_header(self) -> None:
        if self.rows:
            self.header, self.rows = self.rows[0], self.rows[1:]

    def sums_rows(self, column: int, others: Sequence[int]) -> bool:
        """Whether a column is the total of several others."""
        return len(others) > 1 and all(
            _adds_up(self.parse(row.cell(column)), [self.parse(row.cell(k)) for k in others])
            for row in self.rows
            if row.cell(column) and not row.cell(column).startswith("=")
        )

    def ids(self, kind: str) -> Names:
        """The names that the first column defines, one a row."""
        return self.define(kind, [(row, row.cells[0]) for row in self.rows])

    def define(self, kind: str, labels: Sequence[tuple[Row, str]]) -> Names:
        names, first = as_ids([text for _, text in labels]), dict[str, int]()
        for (row, _), name in zip(labels, names, strict=True):
            if not name:
                self.fault(row, f"no {kind} is named; name one or delete the row")
            elif name in first:
                self.fault(row, f"{kind} {name!r} is also in row {first[name]}; keep one entry")
            first.setdefault(name, row.number)
        spellings = {name.casefold(): name for name in first}
        if twins := [name for name in first if spellings[name.casefold()] != name]:
            other = spellings[twins[0].casefold()]
            warn(f"{self.source}: {twins[0]!r} and {other!r} are read as two different {kind}s")
        return Names(kind, names)

    def find(self, row: Row, text: str, known: Names) -> int | None:
        """The index of a known name, or a fault."""
        place = known.find(text)
        if place is not None:
            return place
        if known.newcomers is not None and text and text not in known:
            known.newcomers.append((self.source, row.number, text))
            return known.add(as_ids([text])[0])
        if not text:
            self.fault(row, f"no {known.kind} is named; name one or delete the row")
        elif len(self.faults) >= MOST_FAULTS_SHOWN:  # The nearest name is slow to find.
            self.fault(row, f"unknown {known.kind} {text!r}")
        elif text in known:
            rivals = " or ".join(map(repr, known.rivals(text)))
            self.fault(row, f"{known.kind} {text!r} could be {rivals}; spell it exactly")
        else:
            self.fault(row, unknown(known.kind, text, known.names))
        return None

    def number(self, row: Row, column: int, *, whole: bool = False, signed: bool = False) -> Number:
        cell = row.cell(column)
        number = self.parse(cell)
        if number is not None and (signed or number >= 0) and (not whole or type(number) is int):
            return number
        if number is None and _THOUSANDS.fullmatch(cell):
            cause = (
                f"{cell!r} has a decimal mark or a thousands separator; "
                "remove the separator, or name the mark with --decimal"
            )
        elif cell.startswith("="):
            cause = f"the formula {cell} has no saved value; save the file from a spreadsheet"
        else:
            wanted = ("a whole number" if whole else "a number") + ("" if signed else ", 0 or more")
            cause = f"expected {wanted}, found {repr(cell[:60]) if cell else 'a blank cell'}"
        self.fault(row, f"{self.label(column)}: {cause}")
        return 0

    def parse(self, cell: str) -> Number | None:
        if cell not in self._numbers:
            number = as_exact(self._plain(cell.translate(NARROW)))
            huge = number is not None and "e" in cell.lower() and not -1e100 < number < 1e100
            self._numbers[cell] = None if huge else number
        return self._numbers[cell]

    def _plain(self, cell: str) -> str | None:
        if cell.endswith("%") and cell.count("%") == 1:
            return f"{self._plain(cell[:-1].rstrip())}e-2"
        if doubtful := _THOUSANDS.fullmatch(cell):
            if self._mark is None:
                return cell if doubtful[1] == "." and self.delimiter != ";" else None
            if doubtful[1] == self._mark:
                return cell.replace(",", ".")
            return cell.replace(doubtful[1], "") if self._decimal else None
        if grouped := _GROUPED.fullmatch(cell):
            return f"{grouped[1]}{grouped[2].replace(grouped[3], '')}.{grouped[4] or 0}"
        return cell.replace(",", ".")

    @cached_property
    def _mark(self) -> str | None:
        """The decimal mark, if the numbers that leave no doubt agree on one."""
        if self._decimal:
            return self._decimal
        cells = (cell for row in self.rows for cell in row.cells[1:])
        marks = {m[1] for c in cells if (m := _MARKED.fullmatch(c)) and not _THOUSANDS.fullmatch(c)}
        return marks.pop() if len(marks) == 1 else None


def read_sheet(path: PathLike, encoding: str | None = None, decimal: str | None = None) -> Sheet:
    if decimal not in (None, ".", ","):
        raise InputError(f"the decimal mark is {decimal!r}; give '.' or ','")
    rows, delimiter = read_rows(path, encoding)
    return Sheet(str(path), rows, delimiter, decimal)


def _adds_up(total: Number | None, parts: Sequence[Number | None]) -> bool:
    return total is not None and math.isclose(total, sum(p or 0 for p in parts), rel_tol=1e-6)


def is_missing(cell: str) -> bool:
    return cell.casefold() in MISSING


def is_total(title: str) -> bool:
    return bool(_TOTAL.fullmatch(title))


def finish(sheets: Iterable[Sheet | None]) -> None:
    """Raise every fault of these sheets together, by file and row."""
    lines = []
    for sheet in dict.fromkeys(filter(None, sheets)):
        faults = list(dict.fromkeys(sheet.faults))
        for number, message in sorted(faults[:MOST_FAULTS_SHOWN], key=lambda fault: fault[0]):
            lines.append(f"{sheet.source}: {f'row {number}: ' if number else ''}{message}")
        if len(faults) > MOST_FAULTS_SHOWN:
            lines.append(f"{sheet.source}: ... and {len(faults) - MOST_FAULTS_SHOWN} more")
    if lines:
        raise InputError("\n".join(lines))
