"""The three dictionaries of the `matching` package."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from operator import itemgetter
from typing import Any

from ..model.constraints import Constraint
from ..model.fields import Fields
from ..model.market import Market
from ..model.parsing import compatible

Rankings = Mapping[Any, Iterable[Any]]


def from_dictionaries(
    preferences: Rankings, priorities: Rankings, capacities: Mapping[Any, int] | int = 1
) -> Market:
    """{student: schools}, {school: students} and {school: seats}, or one number for all."""
    fields = Fields()
    students = fields.table(("preferences",), preferences, "student")
    schools = fields.table(("priorities",), priorities, "school")
    if not isinstance(capacities, Mapping):
        capacities = dict.fromkeys(schools, fields.count(("capacities",), capacities))
    fields.finish()
    seats = fields.table(("capacities",), capacities, "school")
    for name in seats:
        if name not in schools:
            fields.unknown(("capacities",), "school", name, schools)
    for name in schools:
        if name not in seats:
            fields.fault(("capacities",), f"no entry for school {name!r}; give its seats")
    constraints = tuple(
        Constraint(capacity=fields.count(("capacities", name), seats.get(name, 0)))
        for name in schools
    )
    lists = _indexed(fields, "preferences", students, "school", priorities, schools)
    ranked = tuple(_indexed(fields, "priorities", schools, "student", preferences, students))
    fields.finish()
    people, places = tuple(students), tuple(schools)
    return Market(people, places, compatible(lists, ranked, people, places), ranked, constraints)


def _indexed(
    fields: Fields,
    role: str,
    lists: dict[str, Any],
    kind: str,
    keys: Iterable[Any],
    names: dict[str, Any],
) -> list[tuple[int, ...]]:
    index = {name: k for k, name in enumerate(names)}
    # Looking up the user's own keys spares turning every entry into text.
    own = {key: index[str(key)] for key in keys if str(key) in index}
    result = []
    for name, items in lists.items():
        try:
            if type(items) in (list, tuple) and len(items) > 1:
                indices = itemgetter(*items)(own)
                if len(set(indices)) == len(indices):
                    result.append(indices)
                    continue
        except (KeyError, TypeError):
            pass
        result.append(fields.ids((role, name), () if items is None else items, kind, index))
    return result
