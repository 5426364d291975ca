"""A market from tables of preferences, priorities, capacities and needs."""

from __future__ import annotations

import difflib
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path

from ..model.errors import InputError, counted, listing
from ..model.market import Document, Market
from .bounds import Bounds, prepare
from .cells import split_sheet
from .layouts import Side
from .names import Names
from .orderings import Ordering, read_ordering
from .sheets import Number, Sheet, finish, read_sheet
from .text import PathLike, warn
from .ties import Keys, strict_orders, tie_rule
from .titles import is_label, says

PRIORITY_RULES = {
    "size": "ascending size, the sum of a student's needs",
    "index": "the students' order in the file",
    "lottery": "one lottery for all schools",
    "multiple-lottery": "a lottery at each school",
}


@dataclass(frozen=True)
class Choices:
    """What the tables themselves do not say."""

    ties: str = "index"
    seed: int = 0
    layout: str | None = None
    values: str | None = None
    priority_layout: str | None = None
    priority_values: str | None = None
    ignore: Sequence[str] = ()
    report: Callable[[str], object] | None = None


def import_tables(
    preferences: PathLike,
    priorities: PathLike,
    capacities: PathLike,
    needs: PathLike | None = None,
    *,
    weights: PathLike | None = None,
    ties: str = "index",
    seed: int = 0,
    layout: str | None = None,
    values: str | None = None,
    priority_layout: str | None = None,
    priority_values: str | None = None,
    ignore: Sequence[str] = (),
    encoding: str | None = None,
    decimal: str | None = None,
    report: Callable[[str], object] | None = None,
) -> Market:
    """Read CSV, TSV or xlsx tables; docs/spreadsheets.md shows the layouts.

    `priorities` may also be "size", "index", "lottery" or "multiple-lottery".
    `report=print` shows what was detected in each table.
    """

    def read(path: PathLike) -> Sheet:
        return read_sheet(path, encoding, decimal)

    choices = Choices(ties, seed, layout, values, priority_layout, priority_values, ignore, report)
    wishes = read(preferences)
    tables = Tables(
        priority_source(priorities, read), read(capacities), read(needs) if needs else None, choices
    )
    try:
        return tables.read(wishes, read(weights) if weights else None)
    except InputError as error:
        hints = [hint for sheet in tables.sheets if sheet and (hint := _second_name_column(sheet))]
        if not hints or "unknown" not in str(error):
            raise
        raise InputError("\n".join([str(error), *hints])) from None


def _second_name_column(sheet: Sheet) -> str | None:
    """Tables that have both an id and a name are often joined on the wrong one."""
    first, second = sheet.header.cell(0), sheet.header.cell(1)
    long_form = all(says(first, side) or says(second, side) for side in ("student", "school"))
    if long_form or not (is_label(first) and is_label(second)):
        return None
    return (
        f"{sheet.source}: rows are named by the first column, {first!r}; if the other tables "
        f"use {second!r}, delete the first column"
    )


def priority_source(priorities: PathLike, read: Callable[[PathLike], Sheet]) -> Sheet | str:
    if str(priorities) in PRIORITY_RULES:
        return str(priorities)
    file = Path(split_sheet(priorities)[0])
    if not file.suffix and not file.exists():
        raise InputError(f"{file}: no such file; give a table, or {', '.join(PRIORITY_RULES)}")
    return read(priorities)


class Tables:
    """The schools' side of a market, which preferences then complete."""

    def __init__(
        self, priorities: Sheet | str, room: Sheet, needs: Sheet | None, choices: Choices
    ) -> None:
        self.priorities, self.room, self.needs, self.choices = priorities, room, needs, choices
        self.rule = tie_rule(choices.ties)
        self.sheets = [room, needs, priorities if isinstance(priorities, Sheet) else None]
        prepare(room, "school")
        self.schools = room.ids("school")
        if not self.schools:
            finish([room])
        if needs:
            prepare(needs, "student")
        ignore = [choices.ignore] if isinstance(choices.ignore, str) else choices.ignore
        self.bounds = Bounds(room, needs, ignore)

    def read(self, preferences: Sheet, weights: Sheet | None = None) -> Market:
        choices = self.choices
        hints = self._likely_students()
        side = Side(preferences, "preferences", hints, self.schools, choices.layout, choices.values)
        ordering = self._ordering(side)
        if not side.students:
            preferences.fault(preferences.header, "no students; add a row for each")
            finish([preferences])
        if ordering.layout == "long":
            side.students.newcomers = []  # A student who lists no school has no row there.
        return self.market(side.students, ordering, weights)

    def market(self, students: Names, wishes: Ordering, weights: Sheet | None = None) -> Market:
        places = self.bounds.student_rows(students)
        if self.needs:
            students.newcomers = None
        needs = self.bounds.amounts(places)
        ranked = self._priorities(students, wishes, needs)
        self._check_newcomers(students, wishes, ranked)
        values = self._weights(weights, students)
        entries = self.bounds.schools(places, students)
        absent = [name for i, name in enumerate(students.names) if i not in places]
        if self.needs and absent:
            self.needs.fault(None, f"no row for student {listing(absent)}; add one for each")
        self._say(self.bounds.found())
        if self.needs:
            self._say(self.needs.remark(f"a row for each of {counted(len(places), 'student')}"))
        finish(self.sheets)
        lists = [wishes.lists.get(i, {}) for i in range(len(students))]
        orders = strict_orders(lists, len(self.schools), self.rule, self.choices.seed, "preference")
        people: Document = {}
        for i, (name, order) in enumerate(zip(students.names, orders, strict=True)):
            people[name] = {"prefers": [self.schools.names[s] for s in order]}
            if self.bounds.resources:
                people[name]["needs"] = needs[i]
            if i in values:
                people[name]["weights"] = {self.schools.names[s]: -w for s, w in values[i].items()}
        document = {"resources": list(self.bounds.resources), "students": people}
        return Market.from_dict(document | self._schools(entries, ranked, students))

    def _say(self, found: str) -> None:
        if self.choices.report:
            self.choices.report(found)

    def _likely_students(self) -> Names:
        """Names from the other tables, which tell a first student from a title."""
        cells = self.needs.column(0) if self.needs else []
        if isinstance(self.priorities, Sheet) and not cells:
            rows = self.priorities.rows
            start = next((k for k, row in enumerate(rows[:11]) if row.filled > 1), 0)
            cells = [c for row in rows[start + 1 :] for c in row.cells[:1]]
            cells += [c for row in rows[start : start + 60] for c in row.cells[1:]]
            cells += [row.cell(1) for row in rows]
        names = (cell for cell in dict.fromkeys(cells) if cell and not is_label(cell))
        return Names("student", names)

    def _ordering(self, side: Side) -> Ordering:
        self.sheets.append(side.sheet)
        try:
            ordering = read_ordering(side)
        except InputError as error:
            try:
                finish(self.sheets)
            except InputError as earlier:
                raise InputError(f"{earlier}\n{error}") from None
            raise
        self._say(ordering.found)
        return ordering

    def _priorities(
        self, students: Names, wishes: Ordering, needs: dict[int, list[Number]]
    ) -> list[Keys]:
        source, choices = self.priorities, self.choices
        if isinstance(source, str):
            if source == "size" and not self.bounds.resources:
                finish(self.sheets)
                raise InputError("priorities by size need each student's size; give --needs")
            seeded = f", seed {choices.seed}" if "lottery" in source else ""
            self._say(f"priorities by {PRIORITY_RULES[source]}{seeded}")
            sizes = needs if source == "size" else {}
            return [{i: sum(sizes.get(i, ())) for i in range(len(students))}] * len(self.schools)
        side = Side(source, "priorities", students, self.schools)
        side.layout, side.values = choices.priority_layout, choices.priority_values
        side.beside_scores = "matrix of scores" in wishes.found
        ordering = self._ordering(side)
        wanted = set[int]().union(*wishes.lists.values())
        absent = [self.schools.names[s] for s in sorted(wanted - ordering.lists.keys())]
        if absent and ordering.layout != "long":
            source.fault(None, f"no priority for school {listing(absent)}; add it, even if empty")
        return [ordering.lists.get(s, {}) for s in range(len(self.schools))]

    def _check_newcomers(self, students: Names, wishes: Ordering, ranked: list[Keys]) -> None:
        """A name that only the priorities have is a slip if it stands in for an applicant."""
        newcomers, students.newcomers = students.newcomers or [], None
        for sheet in filter(None, self.sheets if newcomers else ()):
            for source, number, text in newcomers[:50]:
                if source != sheet.source:
                    continue
                here = {s for s, keys in enumerate(ranked) if students.find(text) in keys}
                missed = [
                    students.names[i]
                    for i, keys in wishes.lists.items()
                    if any(s in keys and i not in ranked[s] for s in here)
                ]
                if near := difflib.get_close_matches(text, missed, n=1):
                    message = f"unknown student {text!r}; did you mean {near[0]!r}?"
                    sheet.faults.append((number, message))
        listless = [name for i, name in enumerate(students.names) if i not in wishes.lists]
        if listless and wishes.layout == "long":
            warn(f"{counted(len(listless), 'student')} with no preferences: {listing(listless)}")

    def _weights(self, sheet: Sheet | None, students: Names) -> dict[int, Keys]:
        if sheet is None:
            return {}
        layout = (
            "matrix" if any(self.schools.share(r.cells[1:]) > 0.7 for r in sheet.rows[:1]) else None
        )
        ordering = self._ordering(Side(sheet, "weights", students, self.schools, layout, "scores"))
        if ordering.layout == "lists":
            sheet.fault(None, "weights are a student-by-school matrix, or in long form")
        return ordering.lists

    def _schools(self, entries: list[Document], ranked: list[Keys], students: Names) -> Document:
        drawn = isinstance(self.priorities, str) and self.priorities != "size"
        rule = str(self.priorities) if drawn else self.rule
        orders = strict_orders(
            ranked, len(students), rule, self.choices.seed, "priority", quiet=drawn
        )
        schools = dict(zip(self.schools.names, entries, strict=True))
        if all(order is orders[0] for order in orders):
            return {"priority": [students.names[i] for i in orders[0]], "schools": schools}
        for entry, order in zip(entries, orders, strict=True):
            entry["priority"] = [students.names[i] for i in order]
        return {"schools": schools}
