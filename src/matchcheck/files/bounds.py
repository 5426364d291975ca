"""Capacities, needs and quotas from columns."""

from __future__ import annotations

import re
from collections.abc import Sequence
from difflib import SequenceMatcher

from ..model.errors import listing, unknown
from ..model.market import Document
from .names import Names, loose
from .sheets import Number, Sheet, is_missing, is_total
from .text import warn
from .titles import is_label, says

_QUOTA = re.compile(r"(?:(?:max|quota)[ _:]+)?(?:([^=:]+?) ?[=:] ?)?(.+)", re.IGNORECASE)


def prepare(sheet: Sheet, kind: str, known: Names | None = None) -> None:
    """Sets titles, header and totals aside in a table with one row a student or school."""
    titled = any(is_label(row.cells[0]) and row.filled > 1 for row in sheet.rows[:11])
    if titled or sheet.numeric(sheet.rows[0].cells[:1]) == 0:
        sheet.skip_titles(known)
    sheet.names_first(known or Names(kind, ()))
    top = sheet.rows[0]
    figures = sheet.numeric(top.cells[1:]) > 0 or any(map(str.isdigit, top.cells[0]))
    if is_label(top.cells[0]) or not top.cells[0] or (top.filled > 1 and not figures):
        sheet.take_header()
    sheet.skip_totals(known)
    if not sheet.rows:
        sheet.fault(sheet.header, f"no rows under the header; add a row for each {kind}")


class Bounds:
    """Gives each column of the capacities its meaning: seats, a resource, or a quota."""

    def __init__(self, room: Sheet, needs: Sheet | None, ignore: Sequence[str]) -> None:
        self.room, self.needs = room, needs
        self.seats: int | None = None
        self.resources: dict[str, tuple[int, int]] = {}  # name -> column of room, of needs
        self.quotas: dict[int, tuple[int, str]] = {}  # column of room -> column of needs, value
        self._ignored = set(map(loose, ignore))
        self._theirs = self._columns(needs) if needs else []
        mine = [k for k in self._columns(room) if not self._pair(k) and not self._quota(k)]
        used = {k for _, k in self.resources.values()} | {k for k, _ in self.quotas.values()}
        left = self._figures(needs, [k for k in self._theirs if k not in used]) if needs else []
        self._settle(self._figures(room, mine), left)

    def _columns(self, sheet: Sheet) -> list[int]:
        title, seen = sheet.header.cell, set()
        columns = [k for k in range(1, sheet.width) if title(k) or any(sheet.column(k))]
        for k in columns:
            if title(k) and loose(title(k)) in seen:
                sheet.fault(sheet.header, f"{sheet.label(k)} is repeated; keep one")
            seen.add(loose(title(k)))
        return [k for k in columns if loose(title(k)) not in self._ignored]

    def _figures(self, sheet: Sheet, columns: list[int]) -> list[int]:
        """The columns that cannot be passed over: those with numbers, other than a total."""
        title = sheet.header.cell
        numeric = [k for k in range(1, sheet.width) if sheet.numeric(sheet.column(k)) >= 0.5]
        return [
            k
            for k in columns
            if (k in numeric or says(title(k), "seats") or sheet.width == 2)
            and not (
                (not title(k) or is_total(title(k)))
                and sheet.sums_rows(k, [j for j in numeric if j < k] or numeric[1:])
            )
        ]

    def _their_column(self, title: str) -> int | None:
        needs = self.needs
        same = (k for k in self._theirs if needs and loose(needs.header.cell(k)) == loose(title))
        return next(same, None) if title else None

    def _pair(self, column: int) -> bool:
        title = self.room.header.cell(column)
        theirs = self._their_column(title)
        if self.needs is None or theirs is None or (is_label(title) and says(title, "label")):
            return False
        if (
            self.room.numeric(self.room.column(column))
            == 0
            == self.needs.numeric(self.needs.column(theirs))
        ):
            return False  # Both have, say, a region.
        self.resources[title] = column, theirs
        return True

    def _quota(self, column: int) -> bool:
        """`region=north`, or `max north` where only one column of the needs has that value."""
        needs, title = self.needs, _QUOTA.fullmatch(self.room.header.cell(column))
        if needs is None or title is None:
            return False
        attribute, value = title[1], loose(title[2])
        columns = [self._their_column(attribute)] if attribute else self._theirs
        found = [k for k in columns if k is not None and value in map(loose, needs.column(k))]
        if attribute and not found and columns[0] is not None:
            cells = dict.fromkeys(filter(None, needs.column(columns[0])))
            cause = unknown(attribute, title[2], cells)
            self.room.fault(
                self.room.header, f"{cause} (or, if nobody has it, --ignore the column)"
            )
            found = [columns[0]]
        if len(found) == 1:
            self.quotas[column] = found[0], value
            self._check_group(needs, found[0], value)
        return len(found) == 1

    def _check_group(self, needs: Sheet, column: int, value: str) -> None:
        """A slip in a student's group would let her past the quota."""
        titles = {loose(m[2]) for m in map(_QUOTA.fullmatch, self.room.header.cells) if m}
        for cell, row in {row.cell(column): row for row in reversed(needs.rows)}.items():
            near = SequenceMatcher(None, loose(cell)[:100], value[:100]).ratio() >= 0.8
            if loose(cell) not in titles and near and not any(map(str.isdigit, cell)):
                warn(
                    f"{needs.source}: row {row.number}: {cell!r} is outside the quota on "
                    f"{value!r}; correct it if it is misspelt"
                )

    def _settle(self, mine: list[int], theirs: list[int]) -> None:
        room, needs = self.room, self.needs
        seats = [k for k in mine if says(room.header.cell(k), "seats")]
        if len(mine) == 1 and not self.resources:
            seats = list(mine)
        if len(seats) == 1:
            mine.remove(seats[0])
            size = needs.header.cell(theirs[0]) if needs and len(theirs) == 1 else None
            if size is not None and not self.resources and (not size or says(size, "seats")):
                self.resources[size or "seats"] = seats[0], theirs.pop()
            else:
                self.seats = seats[0]
        for k in mine:
            self._unpaired(room, k, needs, "needs")
        for k in theirs if needs else ():
            self._unpaired(needs or room, k, room, "capacities")
        if self.seats is None and not (self.resources or self.quotas or mine):
            room.fault(room.header, "no capacities; add a column titled 'capacity'")

    @staticmethod
    def _unpaired(sheet: Sheet, column: int, other: Sheet | None, kind: str) -> None:
        there = f" (they have {listing(other.header.cells[1:]) or 'no titles'})" if other else ""
        sheet.fault(
            sheet.header if sheet.header.cells else sheet.rows[0],
            f"{sheet.label(column)} matches no column of the {kind}{there}; "
            "give a resource the same title in both tables, or --ignore the column",
        )

    def found(self) -> str:
        room = self.room
        used = {self.seats, *self.quotas, *(k for k, _ in self.resources.values())}
        parts = {
            "seats in": [] if self.seats is None else [room.label(self.seats)],
            "resources": list(self.resources),
            "quotas": [room.header.cell(k) for k in self.quotas],
            "not used:": [room.label(k) for k in range(1, room.width) if k not in used],
        }
        return room.remark("; ".join(f"{k} {listing(v)}" for k, v in parts.items() if v))

    def student_rows(self, students: Names) -> dict[int, int]:
        """Each student's place in the needs."""
        places: dict[int, int] = {}
        for k, row in enumerate(self.needs.rows if self.needs else ()):
            assert self.needs is not None
            student = self.needs.find(row, row.cells[0], students)
            if student is not None and places.setdefault(student, k) != k:
                self.needs.fault(row, f"student {row.cells[0]!r} is repeated; keep one row")
        return places

    def amounts(self, places: dict[int, int]) -> dict[int, list[Number]]:
        needs = self.needs
        return {
            i: [needs.number(needs.rows[k], column) for _, column in self.resources.values()]
            for i, k in places.items()
            if needs
        }

    def schools(self, places: dict[int, int], students: Names) -> list[Document]:
        """Each school's constraint, as a market document has it."""
        room, needs = self.room, self.needs
        members = {
            column: [
                students.names[i]
                for i, k in places.items()
                if needs and loose(needs.rows[k].cell(theirs)) == value
            ]
            for column, (theirs, value) in self.quotas.items()
        }
        entries = []
        for row in room.rows:
            quotas = [
                {"students": group, "max": room.number(row, k, whole=True)}
                for k, group in members.items()
                if not is_missing(row.cell(k))
            ]
            entry: Document = {"quotas": quotas}
            if self.seats is not None:
                entry["capacity"] = room.number(row, self.seats, whole=True)
            if self.resources:
                entry["resources"] = [room.number(row, k) for k, _ in self.resources.values()]
            entries.append(entry)
        return entries
