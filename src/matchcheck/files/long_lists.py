"""Takes long, plain, one-line lists out of YAML text, since splitting them is ten times quicker."""

from __future__ import annotations

import re
import uuid
from typing import Any

_WORD = r"(?:\w[\w.-]*+(?: [\w.-]++)*+|'[\w.-]++')"
_PAIR = rf"{_WORD}: -?\d[\d.e-]*+"
_LONG = re.compile(rf"\[{_WORD}(?:, {_WORD}){{7,}}+\]|\{{{_PAIR}(?:, {_PAIR}){{7,}}+\}}")


def set_aside(text: str) -> tuple[str, dict[str, Any]]:
    """The text with a unique word for each such list or mapping, and what each word stands for.

    The pattern cannot see quotes and comments around it, so the result is good only if the parser
    then meets every word as a plain scalar.
    """
    stem, values = f"list{uuid.uuid4().hex}", dict[str, Any]()

    def replaced(found: re.Match[str]) -> str:
        items = found[0][1:-1].replace("'", "").replace(":", ",").split(", ")
        value: Any = items
        if found[0][0] == "{":
            value = dict(zip(items[::2], items[1::2], strict=True))
            if 2 * len(value) < len(items):
                return found[0]  # a repeated key, which the parser will report
        values[word := f"{stem}_{len(values)}"] = value
        return word

    return _LONG.sub(replaced, text), values
