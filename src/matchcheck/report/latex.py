"""Any name as LaTeX text that compiles."""

from __future__ import annotations

import re
import unicodedata

_SPECIAL = {
    "\\": r"\textbackslash{}",
    "^": r"\textasciicircum{}",
    "~": r"\textasciitilde{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
} | {character: "\\" + character for character in "&%$#_{}"}
# Harmless in prose, but read as ligatures or, at the start of a row, as options of the line break.
_FRAGILE = {"`": r"\textasciigrave{}", '"': r"\texttt{\char34}"} | {
    character: f"{{{character}}}" for character in "[]*"
}
_ACCENTS = dict(zip("\u0300\u0301\u0302\u0303\u0308\u030a\u030c\u0327", "`'^~\"rvc", strict=True))
_KNOWN_LETTERS = "ßøØæÆœŒłŁ"


def escaped(text: str) -> str:
    plain = "".join(map(_character, unicodedata.normalize("NFC", text)))
    return re.sub(r"-(?=-)", "-{}", plain)  # two hyphens would become a dash


def _character(character: str) -> str:
    if not character.isprintable():
        return " "
    if character.isascii() or character in _KNOWN_LETTERS:
        return _FRAGILE.get(character) or _SPECIAL.get(character, character)
    letter, *marks = list(unicodedata.normalize("NFD", character))
    if letter.isascii() and letter.isalpha() and len(marks) == 1 and marks[0] in _ACCENTS:
        return rf"\{_ACCENTS[marks[0]]}{{{letter}}}"
    # pdfLaTeX would stop at a character it has no font for; Unicode engines define \Uchar.
    return rf"{{\ifdefined\Uchar {character}\else U+{ord(character):04X}\fi}}"
