"""Accounts for every field of a certificate: rebuilt and equal, or named as unchecked."""

from __future__ import annotations

import json
import reprlib
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Any

from ..model.deadline import watched
from ..model.errors import LimitError
from ..model.market import Document
from ..model.values import as_exact
from ..properties.verdict import Status, Verdict

Entry = Mapping[str, Any]
Place = tuple[str | int, ...]

_BRIEF = reprlib.Repr()
_BRIEF.maxstring = 400


class RefutedError(Exception):
    """The certificate is well formed, but what it says is not so. `witness` may show a case."""

    def __init__(self, reason: str, witness: Entry | None = None) -> None:
        super().__init__(reason)
        self.witness = {**(witness or {}), "reason": reason}


@dataclass
class Ledger:
    """`typed` is false for YAML, whose numbers and truth values arrive as text.

    `details` become keys of the verdict, and start with the statement that is being checked.
    """

    saved: Entry
    typed: bool = False
    details: Document = field(default_factory=dict)
    # Set once the file is seen to be wholly in release 1's form.
    of_release_1: bool = False
    _assertions: dict[str, str] = field(default_factory=dict)
    _remarks: dict[str, str] = field(default_factory=dict)

    def unchecked(self, name: str, why: str) -> None:
        """The field says something of markets, and that was not confirmed."""
        self._assertions.setdefault(name, why)

    def remark(self, name: str, why: str) -> None:
        """The field was not confirmed, and nothing rests on it."""
        self._remarks.setdefault(name, why)

    def market(self, place: Place, saved: Entry, read: Document) -> Entry:
        """A market is what a certificate speaks of. Any way to write it is as true as another."""
        if not self.matches(saved, read):
            self.remark(_name(place), "it is valid, but matchcheck would write it otherwise")
        if "note" in saved:
            self.remark(_name((*place, "note")), "a note is free text")
        return saved

    def same(self, saved: object, value: object) -> bool:
        """Whether a saved scalar is `value`. In Python 1 equals true; here it does not."""
        if type(saved) is type(value):
            return saved == value
        if isinstance(value, str):  # ids may be written as numbers
            return type(saved) is int and str(saved) == value
        if isinstance(value, float) and isinstance(saved, Decimal):
            return as_exact(saved) == as_exact(value)
        if self.typed or not isinstance(saved, str) or value is None:
            return False
        if isinstance(value, bool):
            return saved.lower() == str(value).lower()
        return as_exact(value) is not None and as_exact(saved) == as_exact(value)

    def compare(self, saved: object, rebuilt: object, place: Place = ()) -> None:
        """Refutes a field that differs or is missing, and names one that was not rebuilt."""
        if saved is rebuilt:
            return
        if isinstance(rebuilt, Mapping) and isinstance(saved, Mapping):
            entries = {str(key): value for key, value in saved.items()}
            for key, value in rebuilt.items():
                if key not in entries:
                    raise _differs((*place, key), "is missing", value)
                self.compare(entries.pop(key), value, (*place, key))
            for name in (_name((*place, key)) for key in entries):
                self.unchecked(name, f"the key {name} is unknown here and was not checked")
        elif isinstance(rebuilt, list | tuple) and isinstance(saved, list | tuple):
            for k, pair in watched(enumerate(zip(saved, rebuilt, strict=False))):
                self.compare(*pair, (*place, k))
            if len(saved) != len(rebuilt):
                raise _differs(place, f"has length {len(saved)}", len(rebuilt))
        elif not self.same(saved, rebuilt):
            raise _differs(place, f"is stated as {_shown(saved)}", rebuilt)

    def matches(self, saved: object, rebuilt: object) -> bool:
        """For a part that may honestly differ, such as the record of how a solver went."""
        trial = Ledger({}, self.typed)
        try:
            trial.compare(saved, rebuilt)
        except RefutedError:
            return False
        return not trial._assertions

    def judge(self, check: Callable[[], Verdict], *, strict: bool = False) -> Verdict:
        """The verdict of `check`, with what it left out. `strict` forgives no assertion."""
        try:
            verdict = check()
        except RefutedError as refutation:
            return self._verdict("violated", "the certificate is not valid", refutation.witness)
        except LimitError as limit:
            return self.stopped(str(limit))
        if verdict.verdict != "holds":
            return self._verdict(verdict.verdict, verdict.scope, verdict.witness)
        scope = "; ".join([verdict.scope, *dict.fromkeys(self._assertions.values())])
        return self._verdict("undecided" if strict and self._assertions else "holds", scope)

    def stopped(self, why: str) -> Verdict:
        """Only the statement was read."""
        for key in self.saved.keys() - (self.details.keys() - {"all_sizes"}) - {"format"}:
            self.unchecked(_name((str(key),)), "the check stopped before it was done")
        return self._verdict("undecided", why)

    def _verdict(self, status: Status, scope: str, witness: Document | None = None) -> Verdict:
        why = dict(sorted((self._remarks | self._assertions).items()))
        whole = status == "holds" and not self._assertions
        account = {"whole": whole, "unchecked": list(why), "why_unchecked": why}
        return Verdict(status, witness, scope, self.details | account)


def _name(place: Place) -> str:
    """As in witness.reasons[0].student. An odd key is quoted, so that it cannot pose as output."""
    steps = (
        f".{key}" if isinstance(key, str) and key.isalnum() | key.isidentifier() else f"[{key!r}]"
        for key in place
    )
    return "".join(steps).removeprefix(".")


def _shown(value: object) -> str:
    return json.dumps(value) if value is None or isinstance(value, bool) else _BRIEF.repr(value)


def _differs(place: Place, fault: str, rebuilt: object) -> RefutedError:
    name = _name(place)
    return RefutedError(
        f"`{name}` {fault}, but recomputing gives {_shown(rebuilt)}", {"field": name}
    )
