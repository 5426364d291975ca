"""Ids and exact numbers, as documents write them."""

from __future__ import annotations

import math
import re
import unicodedata
from collections.abc import Container
from decimal import Decimal
from fractions import Fraction
from numbers import Integral, Real

_NUMBER = re.compile(r"[+-]?(\d{1,60}\.?\d{0,60}|\.\d{1,60})([eE][+-]?\d{1,3})?|\d{1,60}/\d{1,60}")


def as_id(value: object) -> str | None:
    """An id is text or a number as typed; None for anything else."""
    if isinstance(value, bool) or not isinstance(value, str | Real | Decimal):
        return None
    return str(value) if str(value).strip() else None


def spelt(name: str, known: Container[str]) -> str:
    """The name as it is known: an accent is one character on some systems, and two on others."""
    forms = (name, unicodedata.normalize("NFC", name), unicodedata.normalize("NFD", name))
    return next((form for form in forms if form in known), name)


def as_exact(value: object) -> int | Fraction | None:
    """A finite number, with 0.1 meaning one tenth; None for anything else."""
    if type(value) is int:
        return value
    if isinstance(value, bool):
        return None
    if isinstance(value, Integral):
        return int(value)
    if isinstance(value, str | Real | Decimal):
        text = str(value).strip()
        if text.isascii() and text.isdigit() and len(text) < 60:
            return int(text)
        if _NUMBER.fullmatch(text) and not re.search(r"/0+$", text):
            number = Fraction(text)
            return number.numerator if number.denominator == 1 else number
    return None


def as_float(value: object) -> float | None:
    if isinstance(value, bool) or not isinstance(value, str | Real | Decimal):
        return None
    try:
        number = float(value)
    except (ValueError, OverflowError):
        return None
    return number if math.isfinite(number) else None


def written(units: int, scale: int) -> int | float | str:
    """units / scale in a form that JSON keeps and `as_exact` reads back unchanged."""
    if units % scale == 0:
        return units // scale
    number = Fraction(units, scale)
    return float(number) if as_exact(float(number)) == number else str(number)
