"""Telling how a table of preferences or priorities is laid out."""

from __future__ import annotations

import difflib
import re
from dataclasses import dataclass

from ..model.errors import InputError, unknown
from .cells import Row
from .names import Names
from .sheets import Sheet, is_missing
from .text import warn
from .titles import direction, is_header, is_label, says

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
    if side.of_schools and _is_columns(side):
        return "columns"
    if side.of_schools and _is_common(side):
        return "common"
    if _is_matrix(side):
        return "matrix"
    return "long" if _is_long(side) else "lists"


def _trim(side: Side) -> None:
    sheet = side.sheet
    known = Names("name", [*side.students.names, *side.schools.names])
    before, first = sheet.rows, sheet.rows[0]
    sheet.skip_titles(known)
    sheet.names_first(known)
    if side.of_schools and is_header(sheet.rows[0].cells):
        _drop_remarks(sheet, known)
    top = sheet.rows[0]
    headless = side.options.share(top.cells[1:]) > 0.5 and not _has_corner(side, top)
    if headless and side.role == "preferences":
        _settle_lone_cells(side, before[: len(sheet.skipped)])
    choices = sheet.rows[-1].cells[1:]
    if sheet.numeric(choices) > 0 or side.options.share(choices) == 0:
        sheet.skip_totals(side.agents if side.of_schools else None)
    if not sheet.rows:
        raise InputError(f"{sheet.source}: row {first.number}: only a total; check the file")


def _drop_remarks(sheet: Sheet, known: Names) -> None:
    """A column of plain text would make `student, points, remark` look like long form."""
    if sheet.width != 3:
        return
    for k in (1, 2):
        title, *cells = sheet.column(k)
        meant = title in known or says(title, "choices", "school", "student", *VALUES)
        if title and not meant and known.share(cells) == sheet.numeric(cells) == 0:
            sheet.rows = [Row(row.number, [row.cells[0], row.cell(3 - k)]) for row in sheet.rows]
            return


def _settle_lone_cells(side: Side, rows: list[Row]) -> None:
    """With no header below it, a lone cell is a title, or a student whose list is empty."""
    sheet = side.sheet
    shapes = {_shape(row.cells[0]) for row in sheet.rows[:_SAMPLE]}
    for row in reversed(rows):
        cell = row.cells[0]
        if row.filled > 1 or is_label(cell) or says(cell, "choices") or cell.startswith("#"):
            continue
        numbered = any(map(str.isdigit, cell))
        student = _shape(cell) in shapes and (numbered or not side.students)
        if student:
            sheet.rows.insert(0, row)
            sheet.skipped.remove(row.number)
        if not (student and numbered):
            guess = "a student with no choices" if student else "a title"
            warn(f"{sheet.source}: row {row.number}: read {cell!r} as {guess}; a header settles it")


def _shape(name: str) -> str:
    return re.sub(r"\d+", "0", re.sub(r"[^\W\d]+", "a", name))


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
    sheet, students, schools = side.sheet, side.students, side.schools
    top, below = sheet.rows[0].cells, sheet.rows[1:_SAMPLE]
    if not below or not top[0] or not _distinct(top, schools):
        return False
    if students.share(top[1:]) < 1 and len(top) > 1:
        return students.share(cell for row in below for cell in row.cells) > 0.5
    # Students and schools share their ids, so only repeats tell rows from columns.
    down = sheet.width == len(top) == len(schools) and all(
        _distinct(sheet.column(k)[1:], students) for k in range(len(top))
    )
    across = _distinct(sheet.column(0), schools) and all(
        _distinct(row.cells[1:], students) for row in sheet.rows
    )
    if down and across:
        raise side.refuse(
            "each school could have a row or a column; "
            "give --priority-layout lists or --priority-layout columns"
        )
    return down


def _is_matrix(side: Side) -> bool:
    sheet = side.sheet
    top, body = sheet.rows[0], _body(sheet)
    if len(sheet.rows) < 2 or sheet.numeric(body) <= 0.5:
        return False
    if side.schools.share(top.cells[1:]) < 0.5 and not _schools_in_rows(side):
        return False
    listed = [_distinct(row.cells[1:], side.options) for row in sheet.rows[1:_SAMPLE]]
    if sum(listed) < 0.8 * len(listed):
        first = top.cells[0]
        return _has_corner(side, top) or not (first in side.agents or first[-1].isdigit())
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
    if any(says(title, "choices", "school", "order", *VALUES) for title in titles):
        return False
    worded = sheet.numeric(sheet.column(0)[1:]) == 0
    return side.students.share(titles) > 0.5 or (worded and not side.of_schools)


def _distinct(cells: list[str], known: Names) -> bool:
    """Whether the cells could be a list: known names, none of them twice."""
    places = [known.find(cell) for cell in cells if not is_missing(cell)]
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
