"""Ids and exact numbers, as documents write them."""

from __future__ import annotations

import math
import re
import sys
import unicodedata
from collections.abc import Container, Iterable
from decimal import Decimal
from fractions import Fraction
from numbers import Integral, Real

# Above and below the line, in lowest terms. So whatever is read can be written and read again.
MOST_DIGITS = 1_200
MOST_COMMON_DIGITS = 10_000
_TOO_LONG, _TOO_LONG_IN_COMMON = 10**MOST_DIGITS, 10**MOST_COMMON_DIGITS
_DIGITS = rf"\d{{1,{MOST_DIGITS}}}"
_NUMBER = re.compile(
    rf"[+-]?(({_DIGITS}(\.({_DIGITS})?)?|\.{_DIGITS})([eE][+-]?\d{{1,3}})?|{_DIGITS}/{_DIGITS})"
)

Weight = float | Fraction
"""A float stands for the decimal that it prints as, so it must not be compared with a Fraction."""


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
    if isinstance(value, Fraction):
        number = value
    elif isinstance(value, str | Real | Decimal):
        text = str(value).strip()
        if text.isascii() and text.isdigit() and len(text) <= MOST_DIGITS:
            return int(text)
        if not _NUMBER.fullmatch(text):
            return None
        try:
            number = Fraction(text)
        except ZeroDivisionError:
            return None
    else:
        return None
    if max(abs(number.numerator), number.denominator) >= _TOO_LONG:
        return None
    return number.numerator if number.denominator == 1 else number


def common_denominator(numbers: Iterable[int | Fraction]) -> int | None:
    """None if it has more than MOST_COMMON_DIGITS."""
    common = 1
    for denominator in {number.denominator for number in numbers}:
        if (common := math.lcm(common, denominator)) >= _TOO_LONG_IN_COMMON:
            return None
    return common


def printing_as(number: int | Fraction) -> float | None:
    """The float that prints as exactly this number, if there is one."""
    try:
        near = float(number)
    except OverflowError:
        return None
    return near if Decimal(repr(near)).as_integer_ratio() == number.as_integer_ratio() else None


def plain_floats(values: list[object]) -> list[float] | None:
    """These numbers, if a glance shows that floats print as them. Far quicker than `as_exact`."""
    kinds = set(map(type, values))
    if kinds not in ({float}, {str}):
        return None
    try:
        floats = list(map(float, values))  # type: ignore[arg-type]
    except ValueError:
        return None
    if not math.isfinite(sum(floats)):
        return None
    if kinds == {float}:
        return floats
    texts = list(map(str, values))
    short = max(map(len, texts)) <= sys.float_info.dig and "e" not in "".join(texts).lower()
    return floats if short or list(map(repr, floats)) == texts else None


def written(units: int, scale: int) -> int | float | str:
    """units / scale in a form that JSON keeps and `as_exact` reads back unchanged."""
    if units % scale == 0:
        return units // scale
    number = Fraction(units, scale)
    # A sum of amounts may have more digits than str() prints of an int.
    return printing_as(number) or f"{Decimal(number.numerator)}/{Decimal(number.denominator)}"
