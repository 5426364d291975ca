"""Reads the fields of a document and collects every fault instead of stopping at the first."""

from __future__ import annotations

import reprlib
from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction
from typing import Any

from .errors import MOST_FAULTS_SHOWN, DocumentError, Fault, unknown
from .values import MOST_DIGITS, as_exact, as_id, spelt

Path = tuple[str, ...]


class Fields:
    """Each reader records what is wrong and returns a harmless value, so reading goes on."""

    def __init__(self) -> None:
        self.faults: list[Fault] = []

    def fault(self, path: Path, message: str) -> None:
        self.faults.append(Fault(path, message))

    def expected(self, path: Path, what: str, value: object) -> None:
        found = "nothing" if value is None else reprlib.repr(value)
        self.fault(path, f"expected {what}, found {found}")

    def expected_number(self, path: Path, what: str, value: object) -> None:
        long = isinstance(value, Fraction) or (isinstance(value, str) and len(value) > 100)
        if long and as_exact(value) is None:
            what += f", within the limit of {MOST_DIGITS:,} digits"
        self.expected(path, what, value)

    def unknown(self, path: Path, kind: str, name: str, known: Iterable[str]) -> None:
        # Looking for the nearest name is slow, and only the first faults are shown.
        shown = len(self.faults) < MOST_FAULTS_SHOWN
        self.fault(path, unknown(kind, name, known) if shown else f"unknown {kind} {name!r}")

    def finish(self) -> None:
        if self.faults:
            raise DocumentError(self.faults)

    def record(self, path: Path, value: object, keys: Sequence[str]) -> Mapping[str, Any] | None:
        if not isinstance(value, Mapping):
            self.expected(path, f"a mapping with keys among {', '.join(keys)}", value)
            return None
        for key in value:
            if key not in keys:
                self.unknown((*path, str(key)), "key", str(key), keys)
        return value

    def table(self, path: Path, value: object, kind: str) -> dict[str, Any]:
        """A mapping keyed by ids."""
        if not isinstance(value, Mapping):
            self.expected(path, f"a mapping with one entry for each {kind}", value)
            return {}
        table = {}
        for key, entry in value.items():
            name = as_id(key)
            if name is None:
                self.expected(path, f"a {kind} id (text or a number)", key)
            elif name in table:
                self.fault((*path, name), f"{kind} {name!r} is repeated; keep one entry")
            else:
                table[name] = entry
        return table

    def items(self, path: Path, value: object, what: str, *, ordered: bool = True) -> Sequence[Any]:
        if isinstance(value, list | tuple):
            return value
        if hasattr(value, "tolist") and isinstance(listed := value.tolist(), list):
            return listed
        if isinstance(value, range) or (not ordered and isinstance(value, set | frozenset)):
            return list(value)
        self.expected(path, f"a list of {what} in square brackets", value)
        return ()

    def ids(
        self,
        path: Path,
        value: object,
        kind: str,
        index: Mapping[str, int],
        *,
        ordered: bool = True,
    ) -> tuple[int, ...]:
        """A list of known ids without repeats, as indices."""
        items = self.items(path, value, f"{kind} ids", ordered=ordered)
        try:
            # Nearly every list is clean, and this is many times faster than the loop below.
            texts = map(_whole_as_text, items) if items and type(items[0]) is int else items
            indices = tuple(map(index.__getitem__, texts))
            if len(set(indices)) == len(indices):
                return indices
        except (KeyError, TypeError):
            pass
        seen: dict[int, None] = {}
        for item in items:
            name = as_id(item)
            if name is None:
                self.expected(path, f"a {kind} id (ties must be broken first)", item)
            elif (name := spelt(name, index)) not in index:
                self.unknown(path, kind, name, index)
            elif index[name] in seen:
                self.fault(path, f"{kind} {name!r} is repeated; list each once")
            else:
                seen[index[name]] = None
        return tuple(seen)

    def count(self, path: Path, value: object) -> int:
        number = as_exact(value)
        if not isinstance(number, int) or number < 0:
            self.expected_number(path, "a whole number, 0 or more", value)
            return 0
        return number

    def amounts(self, path: Path, value: object, names: Sequence[str]) -> list[int | Fraction]:
        """One amount for each resource."""
        before = len(self.faults)
        items = self.items(path, value, "numbers")
        if len(self.faults) == before and len(items) != len(names):
            self.expected(path, f"one number for each resource ({', '.join(names)})", value)
        amounts: list[int | Fraction] = [0] * len(names)
        for place, item in enumerate(items[: len(names)]):
            number = as_exact(item)
            if number is None or number < 0:
                self.expected_number(path, "a number, 0 or more, such as 2 or 0.5", item)
            else:
                amounts[place] = number
        return amounts


def _whole_as_text(item: object) -> object:
    return str(item) if type(item) is int else item
