"""xlsx workbooks, through openpyxl."""

from __future__ import annotations

import io
import re
import warnings
import zipfile
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from datetime import datetime, time
from typing import IO, Any
from xml.etree.ElementTree import iterparse

from ...model.errors import InputError, listing, unknown
from ..text import PathLike, replacing

MOST_UNPACKED_BYTES = 500 << 20
# Real sheets shrink about tenfold; a file made to exhaust memory shrinks a thousandfold.
MOST_COMPRESSION = 200
MOST_ROWS = 1 << 20
_MOST_CELL_CHARACTERS = 32_767
_ABOUT = re.compile(r"read ?me|notes?|about|info|instructions?|cover|legend", re.IGNORECASE)
_CONSTANT = re.compile(r"=(\d+/\d+|\d+(\.\d+)?)")
_FORMULA = re.compile(rb"<(\w+:)?f[ >]")
# In a workbook's text, _x0041_ means "A" (ECMA-376, ST_Xstring). openpyxl leaves that to us.
_ESCAPES = re.compile(r"(?:_x[0-9A-Fa-f]{4}_)+")
_TO_ESCAPE = re.compile(r"_(?=x[0-9A-Fa-f]{4})|[\r\ufffe\uffff]")


@dataclass
class Worksheet:
    """The cells of one sheet as text, and what a look at the text would not show."""

    lines: list[list[str]] = field(default_factory=list)
    broken: set[str] = field(default_factory=set)  # errors, and formulas with no saved value
    hidden_rows: list[int] = field(default_factory=list)
    hidden_columns: list[str] = field(default_factory=list)
    merged: list[str] = field(default_factory=list)  # the ranges whose value was repeated


def read_worksheet(data: bytes, source: str, name: str | None, most_cells: int) -> Worksheet:
    """A formula gives its saved value, or else its own text."""
    found, cells = Worksheet(), 0
    try:
        _inspect(data, source)
        sheet = _choose(_open(data, values=True), source, name)
        with sheet._get_source() as part:
            xml = part.read()
        formulas = _rows(_open(data, values=False)[sheet.title]) if _FORMULA.search(xml) else None
        for row in _rows(sheet):
            cells += len(row)
            if len(found.lines) >= MOST_ROWS or cells > most_cells:
                limits = f"{MOST_ROWS:,} rows or {most_cells:,} cells"
                raise InputError(f"{source}: over the limit of {limits}; reduce it")
            typed = row if formulas is None else next(formulas)
            found.lines.append([_text(*pair, found) for pair in zip(row, typed, strict=False)])
        _note_hidden(xml, found)
        _spread_merged(xml, found)
    except InputError:
        raise
    except Exception:  # openpyxl passes on whatever the zip and XML readers raise.
        raise InputError(
            f"{source}: not a readable xlsx workbook; open it and save it again as xlsx or CSV"
        ) from None
    return found


def _tags(xml: bytes, name: str, having: str) -> Iterator[dict[str, str]]:
    """openpyxl's quick mode passes over merged and hidden cells, so these are read here."""
    for tag in re.findall(rf"<(?:\w+:)?{name} [^>]*?{having}[^>]*>".encode(), xml):
        yield dict(re.findall(r"""(\w+)=["']([^"']*)""", tag.decode()))


def _note_hidden(xml: bytes, found: Worksheet) -> None:
    from openpyxl.utils import get_column_letter

    hidden, width = """hidden=["'](?:1|true)""", max(map(len, found.lines), default=0)
    rows = (int(tag.get("r", 0)) for tag in _tags(xml, "row", hidden))
    found.hidden_rows = [r for r in rows if 0 < r <= len(found.lines) and any(found.lines[r - 1])]
    for tag in _tags(xml, "col", hidden):
        for k in range(int(tag["min"]), min(int(tag["max"]), width) + 1):
            if any(line[k - 1] for line in found.lines if k <= len(line)):
                found.hidden_columns.append(get_column_letter(k))


def _spread_merged(xml: bytes, found: Worksheet) -> None:
    """A merged cell holds its value in every row and column, unless it is merged only for looks."""
    from openpyxl.utils import range_boundaries

    ranges, lines = [tag["ref"] for tag in _tags(xml, "mergeCell", "ref=")], found.lines
    filled = [{k for k, cell in enumerate(line) if cell} for line in lines] if ranges else []
    used = set[int]().union(*filled)
    for merged in ranges:
        left, top, right, bottom = (int(n or 1) - 1 for n in range_boundaries(merged))
        if top >= len(lines) or left not in filled[top] or len(filled[top]) == 1:
            continue
        rows = [r for r in range(top, min(bottom + 1, len(lines))) if filled[r]]
        columns = [k for k in used if left <= k <= right]
        for line in (lines[r] for r in rows):
            line += [""] * (max(columns) + 1 - len(line))
            for k in columns:
                line[k] = lines[top][left]
        if len(rows) * len(columns) > 1:
            found.merged.append(merged)


def write_workbook(path: PathLike, title: str, rows: Iterable[Sequence[str]]) -> None:
    """Every cell is text, so `007` keeps its zeros and `=x` is no formula."""
    from openpyxl import Workbook
    from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE

    book = Workbook()
    sheet = book.worksheets[0]
    sheet.title, sheet.freeze_panes = title, "A2"
    for number, row in enumerate(rows, 1):
        for column, text in enumerate(row, 1):
            escaped = _TO_ESCAPE.sub(lambda found: f"_x{ord(found[0]):04X}_", text)
            if ILLEGAL_CHARACTERS_RE.search(text) or len(escaped) > _MOST_CELL_CHARACTERS:
                raise InputError(f"{path}: a workbook cannot hold {text[:40]!r}; save it as JSON")
            if text:
                cell = sheet.cell(number, column, escaped)
                cell.data_type, cell.number_format = "s", "@"
    for letter in "ABC":
        sheet.column_dimensions[letter].width = 24
    with replacing(path) as scratch:
        book.save(scratch)


def _inspect(data: bytes, source: str) -> None:
    """Refuses what would exhaust memory."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        unpacked = sum(part.file_size for part in archive.infolist())
        if unpacked > min(MOST_UNPACKED_BYTES, max(10 << 20, MOST_COMPRESSION * len(data))):
            raise InputError(
                f"{source}: unpacks to {unpacked >> 20:,} MB, over the limit of "
                f"{MOST_UNPACKED_BYTES >> 20} MB or {MOST_COMPRESSION} times its size; "
                "save the sheet as CSV"
            )
        for part in archive.infolist():
            marked_up = part.filename.endswith((".xml", ".rels"))
            if marked_up and b"<!DOCTYPE" in archive.read(part).replace(b"\0", b""):
                raise InputError(f"{source}: declares XML entities; save it again as xlsx")


def _open(data: bytes, values: bool) -> Any:
    from openpyxl.reader.excel import ExcelReader
    from openpyxl.xml.constants import SHARED_STRINGS

    class Reader(ExcelReader):
        def read_strings(self) -> None:
            """As they are stored. openpyxl deletes every "x005F_", which cannot be undone."""
            package: Any = self.package
            if part := package.find(SHARED_STRINGS):
                with self.archive.open(part.PartName[1:]) as xml:
                    self.shared_strings = list(_strings(xml))

    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # They concern styles, which are not read.
        reader = Reader(io.BytesIO(data), read_only=True, data_only=values, keep_links=False)
        reader.read()
    return reader.wb


def _strings(xml: IO[bytes]) -> Iterator[str]:
    """Each is one text or several runs. Its phonetic guides are no part of it."""
    for _, node in iterparse(xml):
        if node.tag.endswith("}si"):
            yield "".join(t.text or "" for t in node.findall("{*}t") + node.findall("{*}r/{*}t"))
            node.clear()


def _unescaped(text: str) -> str:
    def characters(found: re.Match[str]) -> str:
        try:
            return bytes.fromhex(re.sub("[_x]", "", found[0])).decode("utf-16-be")
        except UnicodeDecodeError:  # half a character is no escape
            return found[0]

    return _ESCAPES.sub(characters, text)


def _rows(sheet: Any) -> Iterator[Any]:
    sheet.reset_dimensions()  # Some programs record a wrong size, which would cut the table.
    warnings.filterwarnings("ignore", module="openpyxl")
    return iter(sheet.iter_rows())


def _choose(book: Any, source: str, name: str | None) -> Any:
    sheets = {_unescaped(sheet.title): sheet for sheet in book.worksheets}
    if name is not None:
        for title, sheet in sheets.items():
            if title.strip().casefold() == name.strip().casefold():
                return sheet
        raise InputError(f"{source}: {unknown('sheet', name, sheets)}")
    used = [t for t, sheet in sheets.items() if sheet.sheet_state == "visible" and _used(sheet)]
    used = [title for title in used if not _ABOUT.fullmatch(title.strip())] or used
    if len(used) > 1:
        raise InputError(
            f"{source}: has the sheets {listing(used)}; name one, as in '{source}#{used[0]}'"
        )
    return sheets[used[0]] if used else book.worksheets[0]


def _used(sheet: Any) -> bool:
    rows = zip(range(MOST_ROWS), _rows(sheet), strict=False)
    return any(cell.value is not None for _, row in rows for cell in row)


def _text(cell: Any, typed: Any, found: Worksheet) -> str:
    value = cell.value
    # A formula that was never calculated must not pass for a blank cell.
    uncalculated = value is None and typed.data_type == "f" and cell.data_type == "n"
    if uncalculated or cell.data_type == "e":
        text = " ".join(
            str(getattr(typed.value, "text", typed.value) if uncalculated else value).split()
        )
        if constant := _CONSTANT.fullmatch(text):
            return constant[1]
        found.broken.add(text)
        return text
    if value is None:
        return ""
    if isinstance(value, float) and value.is_integer() and abs(value) < 1e15:
        value = int(value)
    if type(value) is int and cell.has_style and re.fullmatch("00+", cell.number_format or ""):
        return str(value).zfill(len(cell.number_format))
    if isinstance(value, float):
        # A spreadsheet computes in binary and shows 15 digits: its 0.1 + 0.2 is 0.3.
        return f"{value:.15g}" if typed.data_type == "f" else repr(value)
    if isinstance(value, datetime) and value.time() == time():
        return value.date().isoformat()
    return _unescaped(str(value))
