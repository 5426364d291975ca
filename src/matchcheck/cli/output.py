"""Results go to standard output, everything else to standard error."""

from __future__ import annotations

import json
import sys
from collections.abc import Callable
from typing import Any, NoReturn, TypeVar

import typer

VIOLATED, BAD_INPUT, UNDECIDED, DEFECT, INTERRUPTED = 1, 2, 3, 70, 130

Shown = TypeVar("Shown")


def emit(result: Shown, as_json: bool, text: Callable[[Shown], str]) -> None:
    if as_json:
        document: Any = result.to_dict() if hasattr(result, "to_dict") else result
        print(json.dumps(document, indent=1, allow_nan=False))
    else:
        print(text(result))


def say(message: str) -> None:
    print(message, file=sys.stderr)


def leave(verdict: str) -> NoReturn:
    raise typer.Exit({"holds": 0, "violated": VIOLATED, "undecided": UNDECIDED}[verdict])
