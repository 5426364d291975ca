"""What a column's title says about the column."""

from __future__ import annotations

import re
from collections.abc import Sequence

_WORDS = {
    "student": "student pupil applicant candidate resident doctor family case child kid person "
    "participant voter worker",
    "school": "school project center centre hospital program programme college course locality "
    "affiliate daycare placement",
    "label": "id name agent option code number no key index",
    "ranks": "rank ranking position order choice place rang",
    "scores": "score point rating utility grade mark weight gpa",
    "order": "priority preference pref value lottery first second third",
    "seats": "capacity cap seat place slot spot quota size room space vacancy vacancies position "
    "capacities max limit need people person member demand headcount",
    "time": "time timestamp date",
    "choices": "choice pref preference rank option wish first second third st nd rd th",
}
_ORDINALS = ("first", "second", "third", "fourth", "fifth", "sixth", "seventh", "eighth")
_KINDS = {kind: frozenset(words.split()) for kind, words in _WORDS.items()}


def words(title: str) -> list[str]:
    """`StudentID` and `student_id` are both student and id."""
    return re.findall(r"[^\W\d_]+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", title).casefold())


def says(title: str, *kinds: str) -> bool:
    stems = {word.removesuffix(end) for word in words(title) for end in ("", "s", "id", "name")}
    return any(stems & _KINDS[kind] for kind in kinds)


def is_label(cell: str) -> bool:
    """Whether a cell titles a column of names. `Student 7` is a name, not a title."""
    found = words(cell)
    plain = bool(found) and not any(map(str.isdigit, cell))
    return plain and all(says(word, "student", "school", "label") for word in found)


def direction(title: str) -> str | None:
    """Ranks or scores, if the title says which."""
    said = [kind for kind in ("ranks", "scores") if says(title, kind)]
    return said[0] if len(said) == 1 else None


def is_header(cells: Sequence[str]) -> bool:
    """Whether a row can only be a header: a title for names, and then another title."""
    titled = any(says(cell, "choices", "ranks", "scores", "seats") for cell in cells[1:20])
    return len(cells) > 1 and is_label(cells[0]) and (titled or "\\" in cells[0])


def ordinal(title: str) -> int | None:
    """2 for `choice 2`, `2nd` and `second choice`."""
    found = [int(digits) for digits in re.findall(r"\d{1,9}", title)]
    found += [_ORDINALS.index(word) + 1 for word in words(title) if word in _ORDINALS]
    return found[0] if len(found) == 1 else None
