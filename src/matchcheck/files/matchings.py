"""Matching files: CSV, TSV, xlsx, JSON and YAML."""

from __future__ import annotations

import csv
import io
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from ..model.errors import InputError, counted, listing
from ..model.fields import Fields
from ..model.market import UNMATCHED, Assignment, Market, MarketLike, as_market
from ..model.matchings import Matching, MatchingLike, named, read_assignment
from ..model.values import as_exact, as_id
from .cells import guarded, split_sheet
from .documents import located_in, read_document, write_document
from .names import Names
from .sheets import Sheet, finish, is_missing, read_sheet
from .text import PathLike, warn, write_text
from .titles import is_label, says
from .workbooks import write_workbook

FORMAT = 1
_DOCUMENTS = (".json", ".yaml", ".yml")
_TABLES = (".csv", ".tsv", ".xlsx")
_NOWHERE = ("unmatched", "unassigned", "unplaced", "not placed", "not matched", "no school")


def load_matching(market: MarketLike, path: PathLike, *, encoding: str | None = None) -> Matching:
    """Read a table of students and schools, or {student: school or null} as JSON or YAML."""
    market = as_market(market)
    suffix = Path(split_sheet(path)[0]).suffix.lower()
    if suffix in (*_TABLES, ".txt", ".tab", ".xls", ".xlsm", ".ods"):
        return named(market, _read_table(market, read_sheet(path, encoding)))
    document = read_document(path)
    if isinstance(document, Mapping) and isinstance(document.get("matching"), Mapping):
        if as_exact(version := document.get("format", FORMAT)) != FORMAT:
            raise InputError(
                f"{path}: this release reads matching format {FORMAT}, not {version!r}; "
                "upgrade matchcheck"
            )
        document = document["matching"]
    with located_in(path):
        assignment = read_assignment(market, document)
    _warn_of_absent(path, [name for name in market.students if name not in document])
    return named(market, assignment)


def check_matching_path(path: PathLike) -> str:
    suffix = Path(path).suffix.lower()
    if suffix not in (*_TABLES, *_DOCUMENTS):
        raise InputError(
            f"{path}: unknown format; end the name in {', '.join(_TABLES + _DOCUMENTS)}"
        )
    return suffix


def save_matching(matching: MatchingLike, path: PathLike) -> None:
    """Write a result or {student: school or None}, in the format that the suffix names."""
    suffix, places = check_matching_path(path), _plain(matching)
    note = getattr(getattr(matching, "market", None), "note", "")
    if suffix in _DOCUMENTS:
        noted = {"note": note} if note else {}
        write_document(path, {"format": FORMAT, **noted, "matching": places})
        return
    rows = [["student", "school"], *([student, school or ""] for student, school in places.items())]
    if note:  # A third column keeps the table plain, and says if the market is synthetic.
        rows = [
            [*row, cell] for row, cell in zip(rows, ["note", note, *[""] * len(rows)], strict=False)
        ]
    if suffix == ".xlsx":
        write_workbook(path, "matching", rows)
        return
    buffer = io.StringIO()
    csv.writer(buffer, delimiter="\t" if suffix == ".tsv" else ",").writerows(
        map(guarded, row) for row in rows
    )
    text = buffer.getvalue()
    # Without the mark, Excel garbles accents.
    write_text(path, text if text.isascii() else "\ufeff" + text)


def _plain(matching: Any) -> Matching:
    fields = Fields()
    table = fields.table(("matching",), getattr(matching, "matching", matching), "student")
    for student, school in table.items():
        if school is not None and as_id(school) is None:
            fields.expected(("matching", student), "one school, or None for unmatched", school)
    fields.finish()
    return {student: as_id(school) for student, school in table.items()}


def _read_table(market: Market, sheet: Sheet) -> Assignment:
    students, schools = Names("student", market.students), Names("school", market.schools)
    known = Names("name", [*market.students, *market.schools])
    sheet.skip_titles(known)
    if _is_header(sheet, students, schools):
        sheet.take_header()
    sheet.skip_totals(known)
    who, where = _columns(sheet, students, schools)
    assignment, rows = [UNMATCHED] * len(students), dict[int, int]()
    for row in sheet.rows:
        text, school = row.cell(where), None
        if text in schools or not (is_missing(text) or text.casefold() in _NOWHERE):
            school = sheet.find(row, text, schools)
        for name in filter(None, map(row.cell, who)) if len(who) > 1 else [row.cell(who[0])]:
            student = sheet.find(row, name, students)
            if student in rows:
                sheet.fault(row, f"student {name!r} is also in row {rows[student]}; place her once")
            elif student is not None:
                rows[student] = row.number
                assignment[student] = UNMATCHED if school is None else school
    if market.students and not sheet.rows:
        sheet.fault(sheet.header, "no student is under the header; add a row for each")
    finish([sheet])
    _warn_of_absent(sheet.source, [name for i, name in enumerate(market.students) if i not in rows])
    return tuple(assignment)


def _warn_of_absent(path: PathLike, absent: list[str]) -> None:
    if absent:
        many = counted(len(absent), "student")
        warn(f"{path}: {many} left out, and read as unmatched: {listing(absent)}")


def _is_header(sheet: Sheet, students: Names, schools: Names) -> bool:
    top = sheet.rows[0].cells
    if len(top) > 1 and all(map(is_label, top[:2])):
        return True
    unknown = students.share(top) == 0 == schools.share(top)
    return unknown and (top[0].isalpha() or any(says(cell, "student", "school") for cell in top))


def _columns(sheet: Sheet, students: Names, schools: Names) -> tuple[list[int], int]:
    """The columns of students (several, where a row is a school's roster) and of schools."""
    title, columns = sheet.header.cell, range(min(max(sheet.width, 2), 2000))
    people = [students.share(sheet.column(k)) for k in columns]
    places = [schools.share(sheet.column(k)) for k in columns]
    titled = [says(title(k), "school") or _says_placed(title(k)) for k in columns]
    who = max(columns, key=lambda k: (people[k] > 0.5, not titled[k], people[k], -k))
    others = [k for k in columns if k != who]
    likely = [k for k in others if places[k] > 0.5 and not says(title(k), "ranks", "scores")]
    for narrower in (lambda k: titled[k], lambda k: _says_placed(title(k))):
        likely = list(filter(narrower, likely)) or likely
    roster = all(people[k] > 0.5 or not any(sheet.column(k)) for k in columns[1:])
    if who and len(columns) > 2 and roster and places[0] > 0.5:
        return list(columns[1:]), 0
    if len(likely) > 1:
        raise InputError(
            f"{sheet.source}: row {sheet.header.number or 1}: "
            f"{listing([sheet.label(k) for k in likely])} all hold schools; "
            "title the right one 'assigned school'"
        )
    return [who], (likely or [k for k in others if titled[k]] or others)[0]


def _says_placed(title: str) -> bool:
    return any(word in title.casefold() for word in ("assign", "match", "placed", "allocat"))
