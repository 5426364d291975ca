"""Finding a name that another file spells a little differently."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Sequence
from functools import cached_property

from .cells import tidy

# East Asian keyboards type wide letters and digits, and word processors a long minus.
NARROW = {code: code - 0xFEE0 for code in range(0xFF01, 0xFF5F)} | {0x2212: ord("-")}

_WHOLE = re.compile(r"(\d+)[.,]0{1,2}")
_DECIMAL = re.compile(r"\d+[.,]\d+")
_AMBIGUOUS = -1


def folded(name: str) -> str:
    """Equal for names that differ only in letter case, or as `1` and `1.0`."""
    whole = _WHOLE.fullmatch(name)
    return whole[1] if whole else name.casefold()


def loose(name: str) -> str:
    """Also ignores spaces, and the leading zeros that spreadsheets drop."""
    key = folded(tidy(name).translate(NARROW)).replace(" ", "")
    return (key.lstrip("0") or "0") if key.isdigit() else key


def as_ids(cells: Sequence[str]) -> list[str]:
    """`1.0` is the id 1, unless it stands among ids such as `1.1`."""
    if any(_DECIMAL.fullmatch(cell) and not _WHOLE.fullmatch(cell) for cell in cells):
        return list(cells)
    return [whole[1] if (whole := _WHOLE.fullmatch(cell)) else cell for cell in cells]


class Names:
    """Known names. A looser spelling finds one only if it fits no other."""

    def __init__(self, kind: str, names: Iterable[str]) -> None:
        self.kind, self.names = kind, list(names)
        self._found = self._table(tidy)
        # While this is a list, a table may bring in new names, and is noted here if it does.
        self.newcomers: list[tuple[str, int, str]] | None = None

    def __len__(self) -> int:
        return len(self.names)

    def __contains__(self, text: str) -> bool:
        return self._look_up(text) is not None

    def find(self, text: str) -> int | None:
        place = self._found.get(text)
        if place is None and (place := self._look_up(text)) is not None:
            self._found[text] = place
        return None if place == _AMBIGUOUS else place

    def add(self, name: str) -> int:
        place = len(self.names)
        for table, key in ((self._folded, folded(name)), (self._loose, loose(name))):
            table[key] = _AMBIGUOUS if key in table else place
        self._found[name] = place
        self.names.append(name)
        return place

    def share(self, cells: Iterable[str]) -> float:
        """How many of the filled cells hold a known name, from 0 to 1."""
        known = [cell in self for cell in cells if cell]
        return sum(known) / len(known) if known else 0.0

    def rivals(self, text: str) -> list[str]:
        """The names that an ambiguous spelling fits."""
        return [name for name in self.names if loose(name) == loose(text)]

    def _look_up(self, text: str) -> int | None:
        if text in self._found:
            return self._found[text]
        place = self._folded.get(folded(text))
        return self._loose.get(loose(text)) if place is None else place

    @cached_property
    def _folded(self) -> dict[str, int]:
        return self._table(lambda name: folded(tidy(name)))

    @cached_property
    def _loose(self) -> dict[str, int]:
        return self._table(loose)

    def _table(self, key: Callable[[str], str]) -> dict[str, int]:
        table: dict[str, int] = {}
        for place, spelling in enumerate(map(key, self.names)):
            table[spelling] = _AMBIGUOUS if spelling in table else place
        return table
