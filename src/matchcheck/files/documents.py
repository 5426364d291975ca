"""YAML and JSON documents, with every scalar kept as the text that was typed."""

from __future__ import annotations

import json
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Any

from ..model.errors import MOST_FAULTS_SHOWN, DocumentError, Fault, InputError
from .text import PathLike, read_text, write_text
from .yaml_reading import Lines, from_yaml
from .yaml_writing import yaml_text


def read_document(path: PathLike) -> Any:
    """Numbers stay text, so that `007` is an id and `0.1` is exact. Only null becomes None."""
    text = read_text(path)
    if not text.strip():
        raise InputError(f"{path}: the file is empty; docs/market-format.md shows what it holds")
    if text.lstrip().startswith("{") or _is_json(path):
        try:
            document = json.loads(text, parse_int=str, parse_float=str, object_pairs_hook=_distinct)
            if "\\ud" in text or "\\uD" in text:
                json.dumps(document, ensure_ascii=False).encode()
            return document
        except UnicodeEncodeError:
            raise InputError(f"{path}: a \\u escape is half a character; correct it") from None
        except json.JSONDecodeError as error:
            if _is_json(path):
                fault = Fault(
                    (), f"not valid JSON at column {error.colno}: {error.msg}", error.lineno
                )
                raise DocumentError([fault], str(path)) from None
        except (_RepeatedKeyError, RecursionError):
            pass  # The YAML reader reads JSON too, and says where.
    return from_yaml(text, str(path))


@contextmanager
def located_in(path: PathLike) -> Iterator[None]:
    """Adds the file's name, and each fault's line, to a DocumentError raised in the block."""
    try:
        yield
    except DocumentError as error:
        if error.source:
            raise
        shown = error.faults[:MOST_FAULTS_SHOWN]
        lines: Lines = {f.path[:k]: 0 for f in shown for k in range(1, len(f.path) + 1)}
        try:
            from_yaml(read_text(path), str(path), lines)
        except InputError:
            lines = {}
        faults = [replace(fault, line=_nearest(fault.path, lines)) for fault in shown]
        faults.sort(key=lambda fault: fault.line or 0)
        raise DocumentError([*faults, *error.faults[len(shown) :]], str(path)) from None


def write_document(path: PathLike, document: Any) -> None:
    """JSON if the name ends in .json, otherwise YAML."""
    write_text(path, json_text(document) if _is_json(path) else yaml_text(document))


def json_text(document: Any) -> str:
    return json.dumps(document, ensure_ascii=False, indent=1, allow_nan=False) + "\n"


def _is_json(path: PathLike) -> bool:
    return Path(path).suffix.lower() == ".json"


def _nearest(path: tuple[str, ...], lines: Lines) -> int | None:
    return next((lines[path[:k]] for k in range(len(path), 0, -1) if lines.get(path[:k])), None)


class _RepeatedKeyError(Exception):
    pass


def _distinct(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    mapping = dict(pairs)
    if len(mapping) < len(pairs):
        raise _RepeatedKeyError
    return mapping
