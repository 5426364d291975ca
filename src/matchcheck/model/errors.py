"""The errors and the warning that users see."""

from __future__ import annotations

import difflib
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import islice

MOST_FAULTS_SHOWN = 50
_MOST_NAMES_COMPARED = 5000


class MatchcheckError(Exception):
    """Base of every error that matchcheck raises on purpose."""


class InputError(MatchcheckError, ValueError):
    """Bad input. The message names the place and the remedy."""


class LimitError(MatchcheckError):
    """An exact answer would take more work than a stated limit allows."""


class ReplayError(MatchcheckError):
    """A fast form and the native form disagree: a defect in matchcheck, never a verdict."""


class MarketWarning(UserWarning):
    """Input was accepted, but changed in a way the user should know about."""


@dataclass(frozen=True)
class Fault:
    """One thing wrong in a document, with the keys that lead to it."""

    path: tuple[str, ...]
    message: str
    line: int | None = None

    def __str__(self) -> str:
        line = [f"line {self.line}"] if self.line else []
        return ": ".join([*line, *filter(None, [".".join(self.path)]), self.message])


class DocumentError(InputError):
    """Every fault of one document, listed together."""

    def __init__(self, faults: Sequence[Fault], source: str = "") -> None:
        self.faults = tuple(faults)
        self.source = source
        prefix = f"{source}: " if source else ""
        lines = [f"{prefix}{fault}" for fault in self.faults[:MOST_FAULTS_SHOWN]]
        if len(self.faults) > MOST_FAULTS_SHOWN:
            lines.append(f"... and {len(self.faults) - MOST_FAULTS_SHOWN} more")
        super().__init__("\n".join(lines))

    def __reduce__(self) -> tuple[type[DocumentError], tuple[tuple[Fault, ...], str]]:
        return DocumentError, (self.faults, self.source)


def unknown(kind: str, name: object, known: Iterable[str]) -> str:
    """A message for an unknown name that offers the nearest known one."""
    names = list(islice(known, _MOST_NAMES_COMPARED))
    folded = {other.casefold(): other for other in names}
    near = difflib.get_close_matches(str(name)[:100].casefold().strip(), folded, n=1)
    if near:
        return f"unknown {kind} {name!r}; did you mean {folded[near[0]]!r}?"
    if not names:
        return f"unknown {kind} {name!r}; none is defined"
    return f"unknown {kind} {name!r}; use one of {listing(names, most=12)}"


def listing(names: Sequence[str], most: int = 8) -> str:
    """Names joined by commas, cut off politely."""
    more = f" and {len(names) - most} more" if len(names) > most else ""
    return ", ".join(names[:most]) + more


def braced(names: Sequence[str], most: int | None = None) -> str:
    """A group as {a, b}, whole unless `most` is given."""
    return "{" + listing(names, len(names) if most is None else most) + "}"


def counted(count: int, noun: str, plural: str = "") -> str:
    """'1 school', '2 schools'."""
    return f"{count:,} {noun if count == 1 else plural or noun + 's'}"
