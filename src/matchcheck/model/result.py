"""What all results share."""

from __future__ import annotations

import reprlib
from abc import ABC, abstractmethod

from .market import Document, Market

_BRIEF = reprlib.Repr()
_BRIEF.maxdict = _BRIEF.maxlist = 12
_BRIEF.maxlevel = 3
_BRIEF.maxstring = 120


class Result(ABC):
    """Frozen data with a JSON document. `report` turns it into text."""

    @abstractmethod
    def _document(self) -> Document: ...

    def to_dict(self) -> Document:
        """The document that the command prints with --json."""
        market = getattr(self, "market", None)
        # The note is what says that a market is synthetic, so it travels with every result.
        note = {"note": market.note} if isinstance(market, Market) and market.note else {}
        return self._document() | note

    def __repr__(self) -> str:
        return f"<{type(self).__name__} {_BRIEF.repr(self.to_dict())}>"

    def _repr_html_(self) -> str:
        from .display import document_html

        return document_html(type(self).__name__, self.to_dict())
