"""A folder of resettlement data: family sizes, capacities, compatibility and employment weights."""

from __future__ import annotations

import hashlib
import re
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from ..model.errors import InputError, counted, listing, unknown
from .cells import Row
from .hias_data import RESOURCES, HiasData
from .names import Names, as_ids, loose
from .sheets import Sheet, finish, is_missing, is_total, read_sheet
from .text import PathLike, read_bytes, warn

JOINS = ("name", "position")

_FILES = {
    "size": "size",
    "capacity": "(?<![a-z])cap|capacit",
    "compatibility": "compat",
    "employment": "employ|weight",
}
_SUFFIXES = (".csv", ".tsv", ".xlsx")
_RESOURCE_WORDS = ("child", "adult", "senior")
_ALIASES = {loose("NY-HIAS New York"): "NY-NEW YORK CITY"}
_MOST_PEOPLE = 10**9


def read_hias(folder: PathLike, join: str = "name") -> HiasData:
    """`join` pairs capacities with localities. Files that share no name are paired by position."""
    if join not in JOINS:
        raise InputError(unknown("join", join, JOINS))
    paths = _find_files(Path(folder))
    size, capacity, compatibility, employment = sheets = [_table(path) for path in paths]
    families = _families(size)
    needs, room = _head_counts(size), _head_counts(capacity)
    if len(compatibility.rows) > 2 and set(compatibility.column(0)) <= {"0", "1", "NA"}:
        _add_blank_ids([s for s in (compatibility, employment) if s.width == compatibility.width])
    allowed, scores = _Matrix(compatibility, join), _Matrix(employment, join)
    finish(sheets)
    twins = scores.columns_for(allowed)
    flag_rows, score_rows = allowed.rows_for(families), scores.rows_for(families)
    finish(sheets)
    kept = [k for k, twin in enumerate(twins) if allowed.has_data(k) and scores.has_data(twin)]
    if not kept:
        raise InputError(f"{compatibility.source}: no locality has data; check the matrices")
    joined, in_order = _capacity_rows(capacity, allowed.localities, kept, join)
    compatible = allowed.flags(flag_rows, kept)
    weights = scores.weights(score_rows, [twins[k] for k in kept], compatible)
    finish(sheets)
    return HiasData(
        families=tuple(families.names),
        localities=tuple(allowed.localities.names[k] for k in kept),
        needs=needs,
        room=room[joined],
        room_by_position=room[in_order],
        compatible=compatible,
        weights=weights / (weights.max() or 1.0),
        checksums={path.name: hashlib.sha256(read_bytes(path)).hexdigest() for path in paths},
    )


def _find_files(folder: Path) -> list[Path]:
    try:
        tables = [
            path
            for path in sorted(folder.iterdir())
            if path.suffix.lower() in _SUFFIXES and not path.name.startswith((".", "~$"))
        ]
    except OSError as error:
        raise InputError(
            f"{folder}: cannot be read ({error.strerror}); give the folder with the four tables"
        ) from None
    paths, faults = [], []
    for role, pattern in _FILES.items():
        found = [path for path in tables if re.search(pattern, path.stem.lower())]
        if not found:
            faults.append(f"{folder}: no {role} table; add a CSV or xlsx file named after it")
        elif len({path.stem.lower() for path in found}) > 1:
            names = listing([path.name for path in found])
            faults.append(f"{folder}: several {role} tables ({names}); keep one year a folder")
        else:
            paths.append(min(found, key=lambda path: _SUFFIXES.index(path.suffix.lower())))
            if len(found) > 1:
                warn(
                    f"{folder}: the {role} table is there in several formats; read {paths[-1].name}"
                )
    if faults:
        raise InputError("\n".join(faults))
    return paths


def _table(path: Path) -> Sheet:
    sheet = read_sheet(path)
    sheet.skip_titles()
    sheet.names_first(Names("locality", ()))
    sheet.take_header()
    sheet.skip_totals()
    if not sheet.rows:
        raise InputError(f"{path}: no rows under the header; check the file")
    return sheet


def _is_named(sheet: Sheet) -> bool:
    """Anonymised tables may have lost their first column, or what was in it."""
    counts = any(word in sheet.header.cell(0).casefold() for word in (*_RESOURCE_WORDS, "stated"))
    return not counts and any(row.cells[0] for row in sheet.rows)


def _add_blank_ids(sheets: list[Sheet]) -> None:
    for sheet in sheets:
        for row in (sheet.header, *sheet.rows):
            row.cells.insert(0, "")


def _families(size: Sheet) -> Names:
    if _is_named(size):
        return size.ids("family")
    return Names("family", map(str, range(1, len(size.rows) + 1)))


def _head_counts(sheet: Sheet) -> NDArray[np.int64]:
    titles, columns = [cell.casefold() for cell in sheet.header.cells], []
    for resource, word in zip(RESOURCES, _RESOURCE_WORDS, strict=True):
        found = [k for k, title in enumerate(titles) if word in title and "stated" not in title]
        found = [k for k in found if "actual" in titles[k]] or found
        if len(found) == 1:
            columns.append(found[0])
        else:
            many = counted(len(found), "column")
            sheet.fault(sheet.header, f"{many} for {resource}; one title must say {resource!r}")
    counts = np.zeros((len(sheet.rows), len(RESOURCES)), dtype=np.int64)
    for place, row in enumerate(sheet.rows):
        for d, column in enumerate(columns):
            count = sheet.number(row, column, whole=True)
            if count > _MOST_PEOPLE:
                sheet.fault(row, f"{sheet.label(column)}: over {_MOST_PEOPLE:,} people; check it")
            counts[place, d] = min(count, _MOST_PEOPLE)
    return counts


class _Matrix:
    """Families by localities."""

    def __init__(self, sheet: Sheet, join: str) -> None:
        self.sheet, self.join = sheet, join
        titles = sheet.header.cells
        self.columns = [
            k for k, title in enumerate(titles) if k and title and not self._is_aside(k)
        ]
        names = as_ids([titles[k] for k in self.columns])
        self.localities = Names("locality", names)
        if len(set(map(loose, names))) < len(names):
            sheet.fault(sheet.header, "a locality has two columns; keep one")

    def _is_aside(self, column: int) -> bool:
        """Whether a column holds totals or remarks."""
        sheet = self.sheet
        cells = {cell.casefold() for cell in sheet.column(column) if not is_missing(cell)}
        worded = bool(cells) and not sheet.numeric(cells) and not cells & {"true", "false"}
        if worded:
            warn(f"{sheet.source}: {sheet.label(column)} has no numbers; left out")
        return worded or is_total(sheet.header.cells[column])

    def has_data(self, locality: int) -> bool:
        return not all(is_missing(row.cell(self.columns[locality])) for row in self.sheet.rows)

    def columns_for(self, other: _Matrix) -> list[int]:
        """This matrix's place for each locality of the other."""
        labels = [(self.sheet.header, name) for name in self.localities.names]
        return self._pair(labels, other.localities, "column")

    def rows_for(self, families: Names) -> list[Row]:
        rows = self.sheet.rows
        return [rows[k] for k in self._pair([(r, r.cells[0]) for r in rows], families, "row")]

    def _pair(self, labels: list[tuple[Row, str]], known: Names, part: str) -> list[int]:
        sheet, shared = self.sheet, [text in known for _, text in labels]
        if not any(shared) or (self.join == "position" and not all(shared)):
            if len(labels) != len(known):
                have = counted(len(labels), f"{known.kind} {part}")
                sheet.fault(None, f"has {have} where {len(known)} are needed to join by position")
            elif self.join == "name":
                warn(f"{sheet.source}: no {known.kind} name is known, so they join by position")
            return list(range(len(labels)))
        places: dict[int, int] = {}
        for k, (row, text) in enumerate(labels):
            place = sheet.find(row, text, known)
            if place is not None and places.setdefault(place, k) != k:
                sheet.fault(row, f"{known.kind} {text!r} is repeated; keep one {part}")
        if absent := [name for place, name in enumerate(known.names) if place not in places]:
            sheet.fault(None, f"no {part} for {known.kind} {listing(absent)}; add it")
        return [places[place] for place in sorted(places)]

    def flags(self, rows: list[Row], localities: list[int]) -> NDArray[np.bool_]:
        sheet, unknowns = self.sheet, 0
        flags = np.zeros((len(rows), len(localities)), dtype=np.bool_)
        for i, row in enumerate(rows):
            for s, column in enumerate(self.columns[k] for k in localities):
                cell = row.cell(column)
                flag = {"true": 1, "false": 0}.get(cell.casefold(), sheet.parse(cell))
                if flag in (0, 1):
                    flags[i, s] = flag
                elif cell and is_missing(cell):
                    unknowns += 1
                else:
                    sheet.fault(row, f"{sheet.label(column)}: expected 1, 0 or NA, found {cell!r}")
        if unknowns:
            warn(f"{sheet.source}: read {counted(unknowns, 'NA cell')} as incompatible")
        return flags

    def weights(
        self, rows: list[Row], localities: list[int], compatible: NDArray[np.bool_]
    ) -> NDArray[np.float64]:
        sheet, unknowns = self.sheet, 0
        weights = np.zeros(compatible.shape)
        for i, row in enumerate(rows):
            for s, column in enumerate(self.columns[k] for k in localities):
                cell = row.cell(column)
                if is_missing(cell) and (cell or not compatible[i, s]):
                    unknowns += bool(compatible[i, s])
                else:
                    weights[i, s] = sheet.number(row, column)
        if unknowns:
            warn(
                f"{sheet.source}: {counted(unknowns, 'compatible pair')} with weight NA count as 0"
            )
        return weights


def _capacity_rows(
    sheet: Sheet, localities: Names, kept: list[int], join: str
) -> tuple[list[int], list[int]]:
    """The row of each kept locality: joined as asked, and in the file's own order."""
    labels = sheet.column(0) if _is_named(sheet) else [""] * len(sheet.rows)
    labels = [text if text in localities else _ALIASES.get(loose(text), text) for text in labels]
    places = [localities.find(text) for text in labels]
    rows = {place: k for k, place in enumerate(places) if place is not None}
    complete = all(locality in rows for locality in kept)
    if not complete and (join == "position" or not rows):
        if join == "name":
            warn(f"{sheet.source}: no locality name is known, so capacities join by position")
        in_order = _rows_in_order(sheet, places, len(localities), kept)
        return in_order, in_order
    for k, (row, text, place) in enumerate(zip(sheet.rows, labels, places, strict=True)):
        if place is None and not complete:
            sheet.find(row, text, localities)
        elif place is None:
            warn(f"{sheet.source}: row {row.number}: {text!r} is in neither matrix; left out")
        elif rows[place] != k:
            sheet.fault(row, f"locality {text!r} is repeated; keep one row")
    if absent := [localities.names[k] for k in kept if k not in rows]:
        sheet.fault(
            None, f"no row for {listing(absent)}; spell it as the matrices do, or --join position"
        )
    named = [rows.get(locality, 0) for locality in kept]
    return named if join == "name" else sorted(named), sorted(named)


def _rows_in_order(
    sheet: Sheet, places: list[int | None], count: int, kept: list[int]
) -> list[int]:
    """Leaves out the localities without data: by name if possible, otherwise by position too."""
    left = [k for k, place in enumerate(places) if place is None or place in kept]
    if len(left) == len(kept):
        return left
    if len(places) == count:
        dropped = listing([str(row.number) for k, row in enumerate(sheet.rows) if k not in kept])
        warn(f"{sheet.source}: left out row {dropped}, in the position of an all-NA locality")
    else:
        sheet.fault(
            None,
            f"has {counted(len(places), 'row')} for {len(kept)} localities with data; "
            "joining by position needs one row for each",
        )
    return kept
