"""Matching files."""

from __future__ import annotations

from collections.abc import Mapping

from ..model.market import Market
from ..model.matchings import Matching, named, read_assignment
from .documents import located_in, read_document
from .text import PathLike


def load_matching(market: Market, path: PathLike) -> Matching:
    """Read {student: school or null}, or a document that has it under `matching`."""
    document = read_document(path)
    if isinstance(document, Mapping) and isinstance(document.get("matching"), Mapping):
        document = document["matching"]
    with located_in(path):
        return named(market, read_assignment(market, document))
