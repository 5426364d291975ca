"""xlsx workbooks, through openpyxl."""

from __future__ import annotations

import io
import re
import warnings
import zipfile
from collections.abc import Iterable, Iterator, Sequence
from datetime import datetime, time
from typing import Any

from ..model.errors import InputError, listing, unknown
from .text import PathLike, replacing

MOST_UNPACKED_BYTES = 500 << 20
# Real sheets shrink about tenfold; a file made to exhaust memory shrinks a thousandfold.
MOST_COMPRESSION = 200
MOST_ROWS = 1 << 20
_MOST_CELL_CHARACTERS = 32_767
_ABOUT = re.compile(r"read ?me|notes?|about|info|instructions?|cover|legend", re.IGNORECASE)
_FORMULA = re.compile(rb"<(\w+:)?f[ >]")


def workbook_lines(data: bytes, source: str, name: str | None) -> Iterator[tuple[int, list[str]]]:
    """The numbered rows of one sheet. A formula gives its saved value, or else its own text."""
    try:
        has_formulas = _inspect(data, source)
        sheet = _choose(_open(data, values=True), source, name)
        formulas = _rows(_open(data, values=False)[sheet.title]) if has_formulas else None
        for number, row in enumerate(_rows(sheet), 1):
            if number > MOST_ROWS:
                raise InputError(f"{source}: over the limit of {MOST_ROWS:,} rows; reduce it")
            typed = row if formulas is None else next(formulas)
            yield number, list(map(_text, row, typed))
    except InputError:
        raise
    except Exception:  # openpyxl passes on whatever the zip and XML readers raise.
        raise InputError(
            f"{source}: not a readable xlsx workbook; open it and save it again as xlsx or CSV"
        ) from None


def write_workbook(path: PathLike, title: str, rows: Iterable[Sequence[str]]) -> None:
    """Every cell is text, so `007` keeps its zeros and `=x` is no formula."""
    from openpyxl import Workbook
    from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE

    book = Workbook()
    sheet = book.worksheets[0]
    sheet.title, sheet.freeze_panes = title, "A2"
    for number, row in enumerate(rows, 1):
        for column, text in enumerate(row, 1):
            if ILLEGAL_CHARACTERS_RE.search(text) or len(text) > _MOST_CELL_CHARACTERS:
                raise InputError(f"{path}: a workbook cannot hold {text[:40]!r}; save it as JSON")
            if text:
                cell = sheet.cell(number, column, text)
                cell.data_type, cell.number_format = "s", "@"
    for letter in "ABC":
        sheet.column_dimensions[letter].width = 24
    with replacing(path) as scratch:
        book.save(scratch)


def _inspect(data: bytes, source: str) -> bool:
    """Refuses what would exhaust memory, and tells whether any cell holds a formula."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        unpacked = sum(part.file_size for part in archive.infolist())
        if unpacked > min(MOST_UNPACKED_BYTES, max(10 << 20, MOST_COMPRESSION * len(data))):
            raise InputError(
                f"{source}: unpacks to {unpacked >> 20:,} MB, over the limit of "
                f"{MOST_UNPACKED_BYTES >> 20} MB or {MOST_COMPRESSION} times its size; "
                "save the sheet as CSV"
            )
        has_formulas = False
        for part in archive.infolist():
            if part.filename.endswith((".xml", ".rels")):
                content = archive.read(part)
                if b"<!DOCTYPE" in content.replace(b"\0", b""):
                    raise InputError(f"{source}: declares XML entities; save it again as xlsx")
                has_formulas |= "sheet" in part.filename and bool(_FORMULA.search(content))
        return has_formulas


def _open(data: bytes, values: bool) -> Any:
    from openpyxl import load_workbook

    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # They concern styles, which are not read.
        return load_workbook(io.BytesIO(data), read_only=True, data_only=values, keep_links=False)


def _rows(sheet: Any) -> Iterator[Any]:
    sheet.reset_dimensions()  # Some programs record a wrong size, which would cut the table.
    warnings.filterwarnings("ignore", module="openpyxl")
    return iter(sheet.iter_rows())


def _choose(book: Any, source: str, name: str | None) -> Any:
    sheets = {sheet.title: sheet for sheet in book.worksheets}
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


def _text(cell: Any, typed: Any) -> str:
    value = cell.value
    if value is None:
        # A formula that was never calculated must not pass for a blank cell.
        uncalculated = typed.data_type == "f" and cell.data_type == "n"
        return str(typed.value) if uncalculated else ""
    if isinstance(value, float) and value.is_integer() and abs(value) < 1e15:
        value = int(value)
    if type(value) is int and cell.has_style and re.fullmatch("00+", cell.number_format or ""):
        return str(value).zfill(len(cell.number_format))
    if isinstance(value, float):
        # A spreadsheet computes in binary and shows 15 digits: its 0.1 + 0.2 is 0.3.
        return f"{value:.15g}" if typed.data_type == "f" else repr(value)
    if isinstance(value, datetime) and value.time() == time():
        return value.date().isoformat()
    return str(value)
