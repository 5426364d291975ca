"""The paper's concrete markets, with every statement it makes about them."""

from .entry import Entry, entries
from .statements import check

__all__ = ["Entry", "check", "entries"]
