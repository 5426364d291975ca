"""Telling how a table of preferences or priorities is laid out."""

from __future__ import annotations

import difflib
import re
from dataclasses import dataclass

from ..model.errors import InputError, unknown
from .cells import Row
from .names import Names
from .sheets import Sheet, is_missing
from .titles import direction, is_label, says

VALUES = ("ranks", "scores")
_SAMPLE = 300


@dataclass
class Side:
    """One table in which agents order options, and what the user said about it.

    `students` are those known so far: before the preferences are read, only likely names.
    """

    sheet: Sheet
    role: str  # "preferences", "priorities" or "weights"
    students: Names
    schools: Names
    layout: str | None = None
    values: str | None = None
    beside_scores: bool = False

    @property
    def of_schools(self) -> bool:
        return self.role == "priorities"

    @property
    def agents(self) -> Names:
        return self.schools if self.of_schools else self.students

    @property
    def options(self) -> Names:
        return self.students if self.of_schools else self.schools

    def flag(self, name: str) -> str:
        return f"--priority-{name}" if self.of_schools else f"--{name}"

    def refuse(self, cause: str) -> InputError:
        row = self.sheet.header if self.sheet.header.cells else self.sheet.rows[0]
        return InputError(f"{self.sheet.source}: row {row.number}: {cause}")


def detect(side: Side) -> str:
    """The layout, with titles and totals set aside."""
    layouts = ("lists", "long", "matrix", *(("columns", "common") if side.of_schools else ()))
    for kind, given, known in (("layout", side.layout, layouts), ("values", side.values, VALUES)):
        if given is not None and given not in known:
            raise InputError(f"{side.flag(kind)}: {unknown(kind, given, known)}")
    _trim(side)
    if side.layout:
        return side.layout
    if side.of_schools and _is_common(side):
        return "common"
    if side.of_schools and _is_columns(side):
        return "columns"
    if _is_matrix(side):
        return "matrix"
    return "long" if _is_long(side) else "lists"


def _trim(side: Side) -> None:
    sheet = side.sheet
    known = Names("name", [*side.students.names, *side.schools.names])
    before, first = sheet.rows, sheet.rows[0]
    sheet.skip_titles(known)
    top = sheet.rows[0]
    headless = side.options.share(top.cells[1:]) > 0.5 and not _has_corner(side, top)
    if sheet.skipped and headless and not side.of_schools:
        # With no header below it, a lone cell may be a student whose list is empty.
        lone = [row for row in before[: len(sheet.skipped)] if _like_ids(row.cells[0], sheet)]
        sheet.rows = [*lone, *sheet.rows]
        sheet.skipped = [n for n in sheet.skipped if n not in {row.number for row in lone}]
    last = sheet.rows[-1]
    if not (last.filled > 2 and side.options.share(last.cells[1:]) == 1 and last.cells[0]):
        sheet.skip_totals(side.agents if side.of_schools else None)
    if not sheet.rows:
        raise InputError(f"{sheet.source}: row {first.number}: only a total; check the file")


def _like_ids(cell: str, sheet: Sheet) -> bool:
    longest = max(len(row.cells[0].split()) for row in sheet.rows[:_SAMPLE])
    worded = is_label(cell) or says(cell, "choices", "order") or cell.startswith("#")
    return len(cell.split()) <= longest and not worded


def _has_corner(side: Side, row: Row) -> bool:
    """Whether the first cell of a row is a title rather than an agent."""
    corner = row.cells[0]
    if not corner or is_label(corner) or "\\" in corner:
        return corner not in side.agents or not side.of_schools
    others = [other.cells[0] for other in side.sheet.rows[1:_SAMPLE]]
    if corner in side.agents or corner in side.students or any(map(str.isdigit, corner)):
        return False
    return says(corner, *VALUES) or (bool(others) and side.sheet.numeric(others) == 1)


def _body(sheet: Sheet) -> list[str]:
    return [c for row in sheet.rows[1:_SAMPLE] for c in row.cells[1:_SAMPLE] if not is_missing(c)]


def _is_common(side: Side) -> bool:
    sheet, students = side.sheet, side.students
    top, body = sheet.rows[0], sheet.rows[1:] or sheet.rows
    if sheet.width == 1:
        return students.share(sheet.column(0)) >= side.schools.share(sheet.column(0))
    if len(sheet.rows) == 1:
        return top.cells[0] not in side.schools or (
            len(side.schools) > 1 and students.share(top.cells) == 1
        )
    if sheet.width > 2 or (top.cell(1) in side.schools and _has_corner(side, top)):
        return False
    first, second = ([row.cell(k) for row in body] for k in (0, 1))
    if says(top.cells[0], "school") or side.schools.share(first) == 1:
        return says(top.cells[0], "student", "ranks") and top.cells[0] not in side.schools
    return max(students.share(first), students.share(second)) > 0.5 and (
        max(sheet.numeric(first), sheet.numeric(second)) > 0.5
    )


def _is_columns(side: Side) -> bool:
    sheet = side.sheet
    top, cells = sheet.rows[0].cells, [c for row in sheet.rows[1:_SAMPLE] for c in row.cells]
    return (
        side.schools.share(top) == 1
        and bool(top[0])
        and side.students.share(cells) > 0.5
        and side.schools.share(sheet.column(0)) < 1
        and side.students.share(top[1:]) < 1
    )


def _is_matrix(side: Side) -> bool:
    sheet = side.sheet
    top, body = sheet.rows[0], _body(sheet)
    if len(sheet.rows) < 2 or sheet.numeric(body) <= 0.5:
        return False
    if side.schools.share(top.cells[1:]) < 0.5 and not _schools_in_rows(side):
        return False
    listed = [_could_be_list(row, side.options) for row in sheet.rows[1:_SAMPLE]]
    if sum(listed) < 0.8 * len(listed):
        return _has_corner(side, top) or not _could_be_list(top, side.options) or not _is_long(side)
    # Numeric ids: the cells read as options too, and the header as the places in a list.
    if top.cells[0] in side.agents and not _has_corner(side, top):
        return False
    if side.of_schools and side.schools.share(sheet.column(0)[1:]) < 0.5:
        return True
    places = [sheet.parse(cell) for cell in top.cells[1:]] == list(range(1, len(top.cells)))
    if not places:
        return _has_corner(side, top)
    if side.values or direction(top.cells[0]):
        return True
    if any(map(str.isdigit, top.cells[0])):
        return False
    raise side.refuse(
        f"the cells could be {side.options.kind}s in order, or numbers in a matrix; "
        f"give {side.flag('layout')} lists or {side.flag('layout')} matrix"
    )


def _schools_in_rows(side: Side) -> bool:
    sheet = side.sheet
    titles = sheet.rows[0].cells[1:]
    if side.schools.share(sheet.column(0)[1:]) < 0.8:
        return False
    if side.students.share(titles) > 0.5:
        return True
    plain = not any(says(title, "choices", "school", "order", *VALUES) for title in titles)
    return plain and not side.of_schools and sheet.numeric(sheet.column(0)[1:]) == 0


def _could_be_list(row: Row, options: Names) -> bool:
    places = [options.find(cell) for cell in row.cells[1:] if not is_missing(cell)]
    return None not in places and len(set(places)) == len(places)


def _is_long(side: Side) -> bool:
    sheet = side.sheet
    top, rows = sheet.rows[0], sheet.rows[1:_SAMPLE] or sheet.rows
    if sheet.width < 3:
        return False
    if len(value_columns(top)) == 1 and any(map(is_label, top.cells[1:])):
        return True
    if sheet.width > 3:
        return False
    columns = [[row.cell(k) for row in rows] for k in range(3)]
    repeats = len(rows) - len(set(columns[0]))
    unlisted = any(sheet.numeric(c) > 0.8 and side.options.share(c) < 0.5 for c in columns[1:])
    return unlisted or (sheet.numeric(columns[2]) > 0.8 and repeats > len(rows) // 4)


def value_columns(header: Row) -> list[int]:
    """The columns titled as a rank or score. `Rank 2` and `second choice` hold options."""
    found = [
        k
        for k, title in enumerate(header.cells)
        if says(title, *VALUES, "order") and not re.search(r"\d|first|second", title.casefold())
    ]
    return [k for k in found if not says(header.cells[k], "school")] or found


def has_list_header(side: Side) -> bool:
    top = side.sheet.rows[0]
    choices = [cell for cell in top.cells[1:] if not is_missing(cell)]
    if _has_corner(side, top):
        return True
    if top.cells[0] in side.agents and (side.of_schools or side.options.share(choices) > 0):
        return False
    if side.options.share(choices) > 0:
        counting = choices == [str(k) for k in range(1, len(choices) + 1)]
        if counting and len(choices) > 1 and not any(map(str.isdigit, top.cells[0])):
            if side.agents.share(side.sheet.column(0)[1:]) > 0.5:
                return True
            raise side.refuse(
                f"this could be a header or a {side.agents.kind}'s list; make sure that the "
                f"table has a header, and title its first column {side.agents.kind!r}"
            )
        return False
    if any(says(cell, "choices") or is_label(cell) for cell in choices):
        return True
    # A row whose every choice is misspelt must be reported, not skipped.
    near = any(difflib.get_close_matches(c[:100], side.options.names[:5000]) for c in choices[:20])
    return bool(choices) and not near and not any(map(str.isdigit, top.cells[0]))
