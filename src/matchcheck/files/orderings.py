"""Reading preferences and priorities in each layout."""

from __future__ import annotations

import re
from collections.abc import Iterable
from dataclasses import dataclass

from ..model.errors import listing
from .cells import Row
from .layouts import Side, detect, has_list_header, value_columns
from .names import Names, as_ids, folded
from .sheets import is_missing, is_total
from .text import warn
from .ties import Keys
from .titles import direction, is_label, ordinal, says

# The row, the agent, the option, and the column that holds the rank or score.
Entry = tuple[Row, int | None, int | None, int]


@dataclass
class Ordering:
    """Each agent's acceptable options; an agent with no row is absent."""

    layout: str
    lists: dict[int, Keys]
    found: str


def read_ordering(side: Side) -> Ordering:
    """Reading the preferences also replaces `side.students` by the students they define."""
    layout = detect(side)
    readers = {
        "lists": _lists,
        "columns": _columns,
        "long": _long,
        "matrix": _matrix,
        "common": _common,
    }
    lists, found = readers[layout](side)
    return Ordering(layout, lists, side.sheet.remark(f"{side.role} as {found}"))


def _lists(side: Side) -> tuple[dict[int, Keys], str]:
    sheet = side.sheet
    if has_list_header(side):
        sheet.take_header()
    unused = _other_columns(side)
    agents = _one_each(side, [(row, row.cells[0]) for row in sheet.rows], side.agents.kind)
    columns = [k for k in range(1, sheet.width) if k not in unused]
    places = {k: ordinal(sheet.header.cell(k)) for k in columns}
    if None not in places.values() and len(set(places.values())) == len(columns):
        columns.sort(key=lambda k: places[k] or 0)  # Forms sort `choice 10` before `choice 2`.
    lists = {}
    for agent, row in zip(agents, sheet.rows, strict=True):
        cells = [row.cells[k] for k in columns if k < len(row.cells)]
        if len(columns) == 1 and cells and cells[0] not in side.options:
            cells = re.split(r" ?[,;>] ?", cells[0])  # Forms put a whole ranking in one cell.
        keys = _ranked(side, ((row, cell) for cell in cells))
        if agent is not None:
            lists[agent] = keys
    header = f"header in row {sheet.header.number}" if sheet.header.cells else "no header"
    left = f"; no choices in {listing([sheet.label(k) for k in sorted(unused)])}" if unused else ""
    return lists, f"ranked lists, a row for each {side.agents.kind}, {header}{left}"


def _other_columns(side: Side) -> set[int]:
    """Columns such as an age or an address, beside columns that are titled as choices."""
    sheet = side.sheet
    titles = {k: title for k, title in enumerate(sheet.header.cells) if k and title}
    others = {
        k for k, t in titles.items() if not says(t, "choices", "school") and not t[-1].isdigit()
    }
    if len(others) == len(titles):
        return set()
    certain = any(says(title, "choices") for title in titles.values())
    numbers = {k for k in others if certain and sheet.numeric(sheet.column(k)) == 1}
    return numbers | {k for k in others if side.options.share(sheet.column(k)) == 0}


def _columns(side: Side) -> tuple[dict[int, Keys], str]:
    sheet = side.sheet
    sheet.take_header()
    titles = [(sheet.header, sheet.header.cell(k)) for k in range(sheet.width)]
    lists = {
        school: _ranked(side, ((row, row.cell(k)) for row in sheet.rows))
        for k, school in enumerate(_one_each(side, titles, "school"))
        if school is not None
    }
    return lists, "ranked lists, a column for each school"


def _ranked(side: Side, cells: Iterable[tuple[Row, str]]) -> Keys:
    """Options from best to worst. `a = b` in one cell is a tie."""
    keys: Keys = {}
    options = side.options
    for place, (row, cell) in enumerate(cells):
        known = options.find(cell) is not None
        if not known and is_missing(cell):
            continue
        for text in [cell] if known else re.split(r"(?<=.) ?[=|] ?(?=.)", cell):
            option = side.sheet.find(row, text, options)
            if option in keys:
                side.sheet.fault(row, f"{options.kind} {text!r} is repeated; list each once")
            elif option is not None:
                keys[option] = place
    return keys


def _one_each(side: Side, labels: list[tuple[Row, str]], kind: str) -> list[int | None]:
    """Who each row or column is about."""
    sheet = side.sheet
    if kind == "student" and side.role == "preferences":
        side.students = sheet.define("student", labels)
        return list(range(len(labels)))
    known = side.students if kind == "student" else side.schools
    places, seen = [sheet.find(row, text, known) for row, text in labels], set()
    for place, (row, text) in zip(places, labels, strict=True):
        if place is not None and place in seen:
            sheet.fault(row, f"{kind} {text!r} is repeated; keep one entry")
        seen.add(place)
    return places


def _matrix(side: Side) -> tuple[dict[int, Keys], str]:
    sheet = side.sheet
    sheet.take_header()
    header = sheet.header
    named = [
        k
        for k, title in enumerate(header.cells)
        if k and title and (title in side.schools or not _is_aside(side, k))
    ]
    for k in sorted(set(range(1, sheet.width)) - set(named)):
        if not header.cell(k) and any(sheet.column(k)) and not sheet.sums_rows(k, named):
            row = next(row for row in sheet.rows if row.cell(k))
            sheet.fault(row, f"column {k + 1} has a value but no title; name or delete the column")
    down, across = ("school", "student") if _transposed(side, named) else ("student", "school")
    rows = _one_each(side, [(row, row.cells[0]) for row in sheet.rows], down)
    columns = _one_each(side, [(header, header.cells[k]) for k in named], across)
    by_row = down == side.agents.kind
    entries: list[Entry] = [
        (row, *((one, other) if by_row else (other, one)), k)
        for row, one in zip(sheet.rows, rows, strict=True)
        for k, other in zip(named, columns, strict=True)
        if not is_missing(row.cell(k))
    ]
    numbers = _numbers(side, entries)
    values = side.values or direction(header.cells[0]) or _matrix_values(side, numbers)
    for row, _, _, k in entries if values == "ranks" else ():
        if (rank := sheet.parse(row.cell(k))) is not None and rank <= 0:
            sheet.fault(row, f"{sheet.label(k)}: ranks start at 1; leave it blank if unacceptable")
    lists: dict[int, Keys] = {a: {} for a in (rows if by_row else columns) if a is not None}
    keys, meaning = _keys(side, numbers, values)
    return lists | keys, f"a {down}-by-{across} matrix of {meaning}"


def _is_aside(side: Side, column: int) -> bool:
    """Whether a column of a matrix holds totals or remarks."""
    title, cells = side.sheet.header.cells[column], side.sheet.column(column)
    worded = not all(map(is_missing, cells)) and side.sheet.numeric(cells) == 0
    return title not in side.students and (is_total(title) or worded)


def _transposed(side: Side, columns: list[int]) -> bool:
    """Whether the schools run down the rows."""
    sheet, schools = side.sheet, side.schools
    down, across = sheet.column(0), [sheet.header.cells[k] for k in columns]
    fit = [(schools.share(cells), -abs(len(cells) - len(schools))) for cells in (down, across)]
    if fit[0] != fit[1]:
        return fit[0] > fit[1]
    return says(re.split(r"[\\/]", sheet.header.cells[0])[0], "school")


def _matrix_values(side: Side, numbers: dict[int, Keys]) -> str:
    """Scores, unless the numbers could be ranks: whole, and none past the number of options."""
    if any(type(n) is not int for keys in numbers.values() for n in keys.values()):
        return "scores"
    lists = [sorted(n for n in keys.values() if n) for keys in numbers.values()]
    options = len(set[int]().union(*numbers.values()))
    within = all(0 < n <= options for one in lists for n in one)
    if not (within and any(len(set(one)) > 1 for one in lists)):
        return "scores"
    flag = side.flag("values")
    zeros = any(0 in keys.values() for keys in numbers.values())
    if not zeros and not side.beside_scores and all(len(set(one)) == len(one) for one in lists):
        raise side.refuse(
            f"the numbers run 1, 2, 3 and could be ranks or scores; give {flag} ranks "
            f"(1 is best) or {flag} scores (higher is better)"
        )
    warn(f"{side.sheet.source}: read as scores, higher is better; if 1 is best, give {flag} ranks")
    return "scores"


def _long(side: Side) -> tuple[dict[int, Keys], str]:
    sheet = side.sheet
    if sheet.width < 3:
        raise side.refuse("the long form has three columns: who, which option, and rank or score")
    if side.schools.share(sheet.rows[0].cells) == 0 and sheet.numeric(sheet.rows[0].cells) == 0:
        sheet.take_header()
    student, school, value = _long_columns(side)
    if side.role == "preferences":
        names = as_ids(sheet.column(student))
        spellings = dict(zip(map(folded, reversed(names)), reversed(names), strict=True))
        whole = {name: spellings[folded(name)] for name in filter(None, names)}
        distinct = [name if name[-1].isdigit() and "." in name else whole[name] for name in whole]
        side.students = Names("student", dict.fromkeys(distinct))
    entries: list[Entry] = []
    agent_column, option_column = (school, student) if side.of_schools else (student, school)
    for row in sheet.rows:
        agent, text = sheet.find(row, row.cell(agent_column), side.agents), row.cell(option_column)
        if text in side.options or not is_missing(text) or not is_missing(row.cell(value)):
            entries.append((row, agent, sheet.find(row, text, side.options), value))
    lists, meaning = _keys(side, _numbers(side, entries), _stated_values(side, value))
    columns = f"students in {sheet.label(student)}, schools in {sheet.label(school)}"
    return lists, f"long form ({columns}) with {meaning}"


def _long_columns(side: Side) -> tuple[int, int, int]:
    """The columns of the student, the school, and the rank or score."""
    sheet, title = side.sheet, side.sheet.header.cell
    numeric = [k for k in range(sheet.width) if sheet.numeric(sheet.column(k)[:300]) > 0.5]
    titled = [k for k in value_columns(sheet.header) if k in numeric]
    value = titled[0] if titled else numeric[-1] if numeric else 2
    others = [k for k in range(sheet.width) if k != value]
    known = {k: side.schools.share(sheet.column(k)) for k in others}
    usual = others[0 if side.of_schools else 1]
    school = max(
        others, key=lambda k: (known[k] > 0.5, says(title(k), "school"), known[k], k == usual)
    )
    others.remove(school)
    return max(others, key=lambda k: says(title(k), "student")), school, value


def _common(side: Side) -> tuple[dict[int, Keys], str]:
    sheet, students = side.sheet, side.students
    top = sheet.rows[0]
    if len(sheet.rows) == 1 or sheet.width == 1:
        cells = [(row, cell) for row in sheet.rows for cell in row.cells]
        while cells and cells[0][1] not in students and _is_title(cells[0][1]):
            sheet.skip([cells.pop(0)[0]])
        keys, found = _ranked(side, cells), "one list"
    else:
        if students.share(top.cells) == 0 and sheet.numeric(top.cells) == 0:
            sheet.take_header()
        titled = value_columns(sheet.header)
        first, second = (students.share(sheet.column(k)) for k in (0, 1))
        value = titled[0] if len(titled) == 1 and titled[0] < 2 else int(first >= second)
        entries: list[Entry] = [
            (row, 0, sheet.find(row, row.cell(1 - value), students), value) for row in sheet.rows
        ]
        lists, meaning = _keys(side, _numbers(side, entries), _stated_values(side, value))
        keys, found = lists.get(0, {}), f"one list of {meaning},"
    return dict.fromkeys(range(len(side.schools)), keys), f"{found} common to all schools"


def _is_title(cell: str) -> bool:
    worded = says(cell, "order", "ranks") or len(cell.split()) > 3
    return is_label(cell) or worded


def _stated_values(side: Side, column: int) -> str:
    values = side.values or direction(side.sheet.header.cell(column))
    if values is None:
        flag = side.flag("values")
        raise side.refuse(
            f"{side.sheet.label(column)} could hold ranks or scores; title it 'rank' or 'score', "
            f"or give {flag} ranks (1 is best) or {flag} scores (higher is better)"
        )
    return values


def _numbers(side: Side, entries: list[Entry]) -> dict[int, Keys]:
    lists: dict[int, Keys] = {}
    for row, agent, option, column in entries:
        number = side.sheet.number(row, column, signed=True)
        if agent is not None and option is not None:
            if option in lists.setdefault(agent, {}):
                name = f"{side.options.kind} {side.options.names[option]!r}"
                side.sheet.fault(row, f"{name} is repeated in one list; keep one entry")
            lists[agent][option] = number
    return lists


def _keys(side: Side, numbers: dict[int, Keys], values: str) -> tuple[dict[int, Keys], str]:
    if values == "ranks":
        return numbers, "ranks (lower is better)"
    # A student's 0 rules a school out. A school's 0 is only the fewest points.
    strict = side.role == "preferences"
    lists = {
        agent: {option: -score for option, score in scores.items() if score > 0 or not strict}
        for agent, scores in numbers.items()
    }
    return lists, f"scores (higher is better{'; 0 or less is unacceptable' if strict else ''})"
