"""From a market document to a Market."""

from __future__ import annotations

import re
import sys
import warnings
from collections.abc import Iterable, Mapping
from fractions import Fraction
from itertools import filterfalse
from typing import Any, TypeVar

from .constraints import Constraint, Quota, Vector
from .errors import MarketWarning, counted, listing
from .fields import Fields, Path
from .parts import MarketParts
from .predicates import MOST_STUDENTS_CHECKED, Predicate
from .values import (
    MOST_COMMON_DIGITS,
    Weight,
    as_exact,
    as_id,
    common_denominator,
    plain_floats,
    printing_as,
)

FORMAT = 1
_MARKET_KEYS = ("format", "note", "resources", "priority", "students", "schools")
_STUDENT_KEYS = ("prefers", "needs", "weights")
_BOUNDS = ("capacity", "resources", "feasible", "quotas")
_LARGEST_WEIGHT = int(sys.float_info.max)
_GROUPING = re.compile(r"(?<=\d)_(?=\d)")  # as in 1_000

Entry = Mapping[str, Any]
Built = TypeVar("Built", bound=MarketParts)


def parse_market(document: object, kind: type[Built]) -> Built:
    return _Parser(document).market(kind)


class _Parser(Fields):
    def __init__(self, document: object) -> None:
        super().__init__()
        top = self.record((), document, _MARKET_KEYS)
        if top is None:
            self.finish()
        self.top = top or {}
        self._check_format()
        self.students = self._entries("student", _STUDENT_KEYS)
        self.schools = self._entries("school", ("priority", *_BOUNDS))
        self.student_index = {name: i for i, name in enumerate(self.students)}
        self.school_index = {name: s for s, name in enumerate(self.schools)}

    def market(self, kind: type[Built]) -> Built:
        resources = self._resource_names()
        priorities = self._priorities()
        needs, rooms, scales = self._amounts(resources, priorities)
        preferences = [self._preference(name, entry) for name, entry in self.students.items()]
        weights = self._weights()
        constraints = tuple(
            self._constraint(name, entry, priority, rooms.get(name), needs)
            for (name, entry), priority in zip(self.schools.items(), priorities, strict=True)
        )
        note = self.top.get("note") or ""
        if not isinstance(note, str):
            self.expected(("note",), "text", note)
        self.finish()
        return kind(
            students=tuple(self.students),
            schools=tuple(self.schools),
            preferences=compatible(
                preferences, priorities, tuple(self.students), tuple(self.schools)
            ),
            priorities=priorities,
            constraints=constraints,
            resources=resources,
            needs=needs,
            scales=scales,
            weights=weights if any(weights) else (),
            note=note,
        )

    def _check_format(self) -> None:
        version = self.top.get("format", FORMAT)
        if as_exact(version) != FORMAT:
            # The other faults of a newer format would only mislead.
            self.faults.clear()
            self.fault(
                ("format",),
                f"this release reads market format {FORMAT}, not {version!r}; "
                f"write `format: {FORMAT}` or upgrade matchcheck",
            )
            self.finish()

    def _entries(self, kind: str, keys: tuple[str, ...]) -> dict[str, Entry | None]:
        table = self.table((f"{kind}s",), self.top.get(f"{kind}s"), kind)
        if not isinstance(self.top.get(f"{kind}s"), Mapping):
            self.finish()
        return {name: self.record((f"{kind}s", name), entry, keys) for name, entry in table.items()}

    def _resource_names(self) -> tuple[str, ...]:
        if self.top.get("resources") is None:
            return self._default_resource_names()
        items = self.items(("resources",), self.top["resources"], "resource names")
        names = tuple(as_id(item) or "" for item in items)
        if "" in names or len(set(names)) < len(names):
            self.expected(("resources",), "distinct names, such as [children, adults]", items)
        return names

    def _default_resource_names(self) -> tuple[str, ...]:
        for entries, key in ((self.schools, "resources"), (self.students, "needs")):
            for entry in entries.values():
                if entry and isinstance(entry.get(key), list | tuple):
                    return tuple(f"resource {d}" for d in range(1, len(entry[key]) + 1))
        return ()

    def _priorities(self) -> tuple[tuple[int, ...], ...]:
        common = None
        if "priority" in self.top:
            common = self.ids(("priority",), self.top["priority"], "student", self.student_index)
        priorities = []
        for name, entry in self.schools.items():
            path = ("schools", name, "priority")
            if entry is not None and "priority" in entry:
                priorities.append(self.ids(path, entry["priority"], "student", self.student_index))
                continue
            if entry is not None and common is None:
                self.fault(path[:2], "no `priority`; list its students, or add a top-level one")
            priorities.append(common or ())
        return tuple(priorities)

    def _amounts(
        self, resources: tuple[str, ...], priorities: tuple[tuple[int, ...], ...]
    ) -> tuple[tuple[Vector, ...], dict[str, Vector], Vector]:
        """Needs and room in whole units, and how many units make 1 of each resource."""
        rooms = {
            name: self.amounts(("schools", name, "resources"), entry["resources"], resources)
            for name, entry in self.schools.items()
            if entry and "resources" in entry
        }
        lists = {
            id(p): p for name, p in zip(self.schools, priorities, strict=True) if name in rooms
        }
        must_have = set().union(*lists.values()) if resources else set()
        needs: list[list[int | Fraction]] = []
        for i, (name, entry) in enumerate(self.students.items()):
            if entry and "needs" in entry:
                needs.append(self.amounts(("students", name, "needs"), entry["needs"], resources))
                continue
            if entry is not None and i in must_have:
                self.fault(
                    ("students", name),
                    f"no `needs`; give one number for each resource ({', '.join(resources)})",
                )
            needs.append([0] * len(resources))
        rows = [*needs, *rooms.values()]
        scales = tuple(
            self._scale(f"amounts of {name!r}", (row[d] for row in rows))
            for d, name in enumerate(resources)
        )
        distinct = {
            row: tuple(int(amount * scale) for amount, scale in zip(row, scales, strict=True))
            for row in set(map(tuple, rows))
        }
        return (
            tuple(distinct[tuple(row)] for row in needs) if resources else (),
            {name: distinct[tuple(row)] for name, row in rooms.items() if resources},
            scales,
        )

    def _scale(self, what: str, numbers: Iterable[int | Fraction]) -> int:
        scale = common_denominator(numbers)
        if scale is None:
            limit = f"over the limit of {MOST_COMMON_DIGITS:,} digits; write them as decimals"
            self.fault(("students",), f"the {what} have a common denominator {limit}")
        return scale or 1

    def _preference(self, name: str, entry: Entry | None) -> tuple[int, ...]:
        if entry is None:
            return ()
        if "prefers" not in entry:
            self.fault(("students", name), "no `prefers`; list her schools, or write `prefers: []`")
            return ()
        listed = () if entry["prefers"] is None else entry["prefers"]
        return self.ids(("students", name, "prefers"), listed, "school", self.school_index)

    def _weights(self) -> tuple[Mapping[int, Weight], ...]:
        rows = tuple(self._own_weights(name, entry) for name, entry in self.students.items())
        long = (row for row in rows if isinstance(next(iter(row.values()), 0), Fraction))
        self._scale("weights", (Fraction(weight) for row in long for weight in row.values()))
        return rows

    def _own_weights(self, name: str, entry: Entry | None) -> Mapping[int, Weight]:
        if not entry or entry.get("weights") is None:
            return {}
        path, given = ("students", name, "weights"), entry["weights"]
        # Nearly every table is clean, and this is many times faster than the loop below.
        known = type(given) is dict and given.keys() <= self.school_index.keys()
        if known and (plain := plain_floats(list(given.values()))):
            return dict(zip(map(self.school_index.__getitem__, given), plain, strict=True))
        exact = {}
        for school, value in self.table(path, given, "school").items():
            weight = as_exact(_GROUPING.sub("", value) if isinstance(value, str) else value)
            if school not in self.school_index:
                self.unknown(path, "school", school, self.schools)
            elif weight is None:
                self.expected_number((*path, school), "a number such as 0.4", value)
            elif not -_LARGEST_WEIGHT <= weight <= _LARGEST_WEIGHT:
                self.expected((*path, school), "a number within 1.8e308 of 0", value)
            else:
                exact[self.school_index[school]] = weight
        floats = {s: near for s, w in exact.items() if (near := printing_as(w)) is not None}
        return floats if len(floats) == len(exact) else {s: Fraction(w) for s, w in exact.items()}

    def _constraint(
        self,
        name: str,
        entry: Entry | None,
        priority: tuple[int, ...],
        room: Vector | None,
        needs: tuple[Vector, ...],
    ) -> Constraint:
        path = ("schools", name)
        if entry is None:
            return Constraint()
        if not any(key in entry for key in _BOUNDS):
            self.fault(path, f"no constraint; give at least one of {', '.join(_BOUNDS)}")
        capacity = sets = predicate = None
        if "capacity" in entry:
            capacity = self.count((*path, "capacity"), entry["capacity"])
        if callable(entry.get("feasible")):
            predicate = self._predicate((*path, "feasible"), entry["feasible"], priority)
        elif "feasible" in entry:
            groups = self.items((*path, "feasible"), entry["feasible"], "groups", ordered=False)
            sets = tuple(self._group((*path, "feasible"), group) for group in groups)
        quotas = self.items((*path, "quotas"), entry.get("quotas", ()), "quotas")
        return Constraint(
            capacity=capacity,
            room=room,
            needs=() if room is None else needs,
            quotas=tuple(self._quota((*path, "quotas"), quota) for quota in quotas),
            sets=sets,
            predicate=predicate,
        )

    def _group(self, path: Path, value: object) -> frozenset[int]:
        return frozenset(self.ids(path, value, "student", self.student_index, ordered=False))

    def _quota(self, path: Path, value: object) -> Quota:
        quota = self.record(path, value, ("students", "max"))
        if quota is None:
            return Quota(frozenset(), 0)
        members = self._group((*path, "students"), quota.get("students"))
        return Quota(members, self.count((*path, "max"), quota.get("max")))

    def _predicate(self, path: Path, function: Any, priority: tuple[int, ...]) -> Predicate:
        predicate = Predicate(function, tuple(self.students))
        if fault := predicate.closure_fault(priority):
            self.fault(path, fault)
        elif len(priority) > MOST_STUDENTS_CHECKED:
            _warn(
                f"school {path[1]!r} lists more than {MOST_STUDENTS_CHECKED} students, so its "
                "predicate is trusted to be downward closed, not checked"
            )
        return predicate


def compatible(
    preferences: list[tuple[int, ...]],
    priorities: tuple[tuple[int, ...], ...],
    students: tuple[str, ...],
    schools: tuple[str, ...],
) -> tuple[tuple[int, ...], ...]:
    """Drop the choices whose school does not list the student."""
    applicants: list[list[int]] = [[] for _ in priorities]
    partial = [s for s, p in enumerate(priorities) if len(p) < len(preferences)]
    # Go through the pairs that are omitted, or through those that are listed if they are fewer.
    few = sum(len(preferences) - len(p) for p in priorities) <= sum(map(len, preferences)) // 4
    for i, listed in enumerate(() if few else preferences):
        for s in listed:
            applicants[s].append(i)
    dropped: dict[int, set[int]] = {}
    last, members = None, set[int]()
    for s in partial:
        if priorities[s] is not last:
            last, members = priorities[s], set(priorities[s])
        for i in filterfalse(members.__contains__, range(len(students)) if few else applicants[s]):
            if s in preferences[i]:
                dropped.setdefault(i, set()).add(s)
    for i, gone in dropped.items():
        preferences[i] = tuple(s for s in preferences[i] if s not in gone)
    if dropped:
        pairs = [
            f"{students[i]} at {schools[s]}" for i in sorted(dropped) for s in sorted(dropped[i])
        ]
        _warn(
            f"dropped {counted(len(pairs), 'incompatible pair')}, where the school's "
            f"priority omits the student: {listing(pairs, most=5)}"
        )
    return tuple(preferences)


def _warn(message: str) -> None:
    warnings.warn(message, MarketWarning, stacklevel=6)
