"""A table's rows as they were saved, its numbers in either notation, and its faults."""

from __future__ import annotations

import re
from collections.abc import Iterable
from fractions import Fraction
from functools import cached_property

from ...model.errors import MOST_FAULTS_SHOWN, InputError, counted, listing, unknown
from ...model.values import as_exact
from ..text import PathLike, warn
from .cells import Row, read_rows
from .names import NARROW, Names, as_ids, shift
from .stated import Stated, spans

Number = int | Fraction

MISSING = frozenset(
    {"", "na", "n/a", "#n/a", "<na>", "nan", "null", "none", "-", "--", ".", "\u2013", "\u2014"}
)
_MARKED = re.compile(r"[+-]?\d*([.,])\d+([eE][+-]?\d+)?")
_THOUSANDS = re.compile(r"[+-]?[1-9]\d{0,2}([.,])\d{3}")
_GROUPED = re.compile(r"([+-]?[1-9]\d{0,2})((?:([., '])\d{3})(?:\3\d{3})*)(?:(?!\3)[.,](\d+))?")
_FIGURE = re.compile(r"(=(?=\d+/\d+$))?[+-]?[.,]?\d[\d.,/ ']*([eE][+-]?\d+|%)?")
_DECIMAL = re.compile(r"(\d{1,30})\.(\d{4,30})")
# So many different faults of one kind are listed; more have one cause, and get one line.
_MOST_OF_A_KIND = 5


class Sheet:
    """Readers record each fault and go on, and `finish` raises them together."""

    def __init__(
        self,
        source: str,
        rows: list[Row],
        stated: Stated,
        delimiter: str = "",
        broken: Iterable[str] = (),
    ) -> None:
        if not rows:
            raise InputError(f"{source}: the table is empty; check the file")
        self.source, self.rows, self.stated, self.delimiter = source, rows, stated, delimiter
        self.broken = frozenset(broken)
        self.faults: dict[str, dict[str, list[int]]] = {}  # kind -> message -> rows
        self._numbers: dict[str, Number | None] = {}

    def fault(self, row: Row | None, message: str, kind: str = "") -> None:
        """Faults of one `kind` may well have one cause."""
        rows = self.faults.setdefault(kind or message, {}).setdefault(message, [])
        if row is not None and row.number not in (0, *rows[-1:]):
            rows.append(row.number)

    def refuse(self, row: Row | None, cause: str) -> InputError:
        place = f"row {row.number}: " if row is not None and row.number else ""
        return InputError(f"{self.source}: {place}{cause}")

    def define(self, kind: str, labels: list[tuple[Row, str]], remedy: str = "") -> Names:
        """The names that this table brings into the market."""
        offset = self.stated.offsets.get(kind, 0)
        names = [shift(name, offset) for name in as_ids([text for _, text in labels])]
        first = dict[str, int]()
        for (row, _), name in zip(labels, names, strict=True):
            if not name:
                self.fault(row, f"no {kind} is named; name one or delete the row")
            elif name in first:
                cause = f"{kind} {name!r} is also in row {first[name]}; keep one entry{remedy}"
                self.fault(row, cause, "repeated names")
            first.setdefault(name, row.number)
        spellings = {name.casefold(): name for name in first}
        if twins := [name for name in first if spellings[name.casefold()] != name]:
            other = spellings[twins[0].casefold()]
            warn(f"{self.source}: {twins[0]!r} and {other!r} are read as two different {kind}s")
        return Names(kind, names)

    def find(self, row: Row, text: str, known: Names, remedy: str = "") -> int | None:
        """The index of a known name, or a fault."""
        place, kind = known.find(text), f"unknown {known.kind}"
        if place is not None:
            return place
        if known.newcomers is not None and text and text not in known:
            known.newcomers.append((self.source, row.number, text))
            return known.add(as_ids([text])[0])
        said, start = self.faults.get(kind, {}), f"{kind} {text!r}"
        if not text:
            self.fault(row, f"no {known.kind} is named; name one or delete the row")
        elif text in known:
            rivals = " or ".join(map(repr, known.rivals(text)))
            self.fault(row, f"{known.kind} {text!r} could be {rivals}; spell it exactly")
        elif len(said) > _MOST_OF_A_KIND:  # The nearest name is slow to find, and is not shown.
            shown = (m for m, _ in zip(said, range(_MOST_OF_A_KIND + 1), strict=False))
            self.fault(row, next((m for m in shown if m.startswith(start)), start), kind)
        else:
            earlier = next((message for message in said if message.startswith(start)), None)
            cause = earlier or unknown(known.kind, text, known.names) + (remedy and f" ({remedy})")
            self.fault(row, cause, kind)
        return None

    def number(
        self,
        row: Row,
        column: int,
        label: str,
        *,
        whole: bool = False,
        signed: bool = False,
        remedy: str = "",
    ) -> Number:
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
            cause = (
                f"expected {wanted}, found {repr(cell[:60]) if cell else 'a blank cell'}{remedy}"
            )
        self.fault(row, f"{label}: {cause}", "no number")
        return 0

    def parse(self, cell: str) -> Number | None:
        if cell not in self._numbers:
            plain = cell if cell.isascii() else cell.translate(NARROW)
            if (usual := _DECIMAL.fullmatch(plain)) and usual[2].strip("0"):
                self._numbers[cell] = Fraction(int(usual[1] + usual[2]), 10 ** len(usual[2]))
            else:
                number = as_exact(self._plain(plain))
                huge = number is not None and not -1e100 < number < 1e100
                self._numbers[cell] = None if huge else number
        return self._numbers[cell]

    def _plain(self, cell: str) -> str | None:
        if cell.startswith("=") and _FIGURE.fullmatch(cell):
            return cell[1:]
        if cell.endswith("%") and cell.count("%") == 1:
            return f"{self._plain(cell[:-1].rstrip())}e-2"
        if doubtful := _THOUSANDS.fullmatch(cell):
            if self._mark is None:
                return cell if doubtful[1] == "." and self.delimiter != ";" else None
            if doubtful[1] == self._mark:
                return cell.replace(",", ".")
            return cell.replace(doubtful[1], "") if self.stated.decimal else None
        if grouped := _GROUPED.fullmatch(cell):
            return f"{grouped[1]}{grouped[2].replace(grouped[3], '')}.{grouped[4] or 0}"
        return cell.replace(",", ".")

    @cached_property
    def _mark(self) -> str | None:
        """The decimal mark, if the numbers that leave no doubt agree on one."""
        if self.stated.decimal:
            return self.stated.decimal
        cells = (cell for row in self.rows for cell in row.cells[1:])
        marks = {m[1] for c in cells if (m := _MARKED.fullmatch(c)) and not _THOUSANDS.fullmatch(c)}
        return marks.pop() if len(marks) == 1 else None

    def fault_lines(self) -> list[str]:
        lines = []
        for messages in self.faults.values():
            groups = list(messages.items())
            if len(groups) > _MOST_OF_A_KIND:
                rows = sorted({number for _, numbers in groups for number in numbers})
                more = f"{len(groups) - 1:,} more like it, in row {listing(spans(rows), 5)}"
                groups = [(f"{groups[0][0]} (and {more})", groups[0][1][:1])]
            for message, (*rows,) in groups:
                first, *others = sorted(set(rows)) or [0]
                also = (
                    f" (also in {counted(len(others), 'other row')}: {listing(spans(others), 5)})"
                )
                place = f"row {first}: " if first else ""
                lines.append((first, f"{self.source}: {place}{message}{also if others else ''}"))
        shown = [line for _, line in sorted(lines, key=lambda line: line[0])]
        more_lines = [f"{self.source}: ... and {len(shown) - MOST_FAULTS_SHOWN} more"]
        return shown[:MOST_FAULTS_SHOWN] + more_lines * (len(shown) > MOST_FAULTS_SHOWN)


def read_sheet(
    path: PathLike, stated: Stated, encoding: str | None = None, decimal: str | None = None
) -> Sheet:
    """`encoding` and `decimal` are for all tables, and give way to what is stated for this one."""
    if decimal not in (None, ".", ","):
        raise InputError(f"the decimal mark is {decimal!r}; give '.' or ','")
    stated.decimal = stated.decimal or decimal
    rows, delimiter, broken = read_rows(path, stated, encoding)
    return Sheet(str(path), rows, stated, delimiter, broken)


def is_missing(cell: str) -> bool:
    return cell.casefold() in MISSING


def is_figure(cell: str) -> bool:
    return bool(_FIGURE.fullmatch(cell if cell.isascii() else cell.translate(NARROW)))


def figures(cells: Iterable[str]) -> float:
    """How many of the cells with a value look like numbers, from 0 to 1."""
    looks = [is_figure(cell) for cell in cells if not is_missing(cell)]
    return sum(looks) / len(looks) if looks else 0.0


def finish(sheets: Iterable[Sheet | None]) -> None:
    """Raise every fault of these sheets together, by file and row."""
    lines = [line for sheet in dict.fromkeys(filter(None, sheets)) for line in sheet.fault_lines()]
    if lines:
        raise InputError("\n".join(lines))
