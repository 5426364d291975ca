"""Guessing the code page of a file that is not Unicode. The caller says what was guessed."""

from __future__ import annotations

import re
import unicodedata
from contextlib import suppress

_PAGES = (*(f"cp{n}" for n in (1252, 1250, 1251, *range(1253, 1258), 932, 949)), "gb18030")
# These accept nearly any bytes, so only their everyday characters count in their favour.
_EVERYDAY = {"cp949": "iso2022_kr", "gb18030": "gb2312"}
_PUNCTUATION = "\u00a0€£§№°«»–—‘’“”„…·、。・"  # noqa: RUF001
_SAMPLE_WORDS = 2000


def guess_code_page(data: bytes) -> str | None:
    lenient = data.decode(errors="replace")
    if len(re.findall(r"[^\0-\x7f\ufffd]", lenient)) > lenient.count("\ufffd"):
        return None  # UTF-8 with a stray byte, which any code page would garble throughout.
    words = [word for word in re.split(rb"[\s,;]+", data) if not word.isascii()][:_SAMPLE_WORDS]
    sample, oddities = b" ".join(words), {}
    for page in _PAGES:
        with suppress(UnicodeError):
            data.decode(page)
            text = sample.decode(page)
            text.encode(_EVERYDAY.get(page, page))
            oddities[page] = sum(map(_is_odd, text.split(" ")))
    likely = [page for page, odd in oddities.items() if odd == min(oddities.values())]
    # A table of names gives a statistical detector little to go on, so it only settles a draw.
    if len(likely) > 1 and likely[0] not in ("cp1252", "cp1250"):
        from charset_normalizer import from_bytes

        best = from_bytes(sample, cp_isolation=likely).best()
        if best is not None and best.coherence:
            return next((page for page in likely if page in best.could_be_from_charset), likely[0])
    return likely[0] if likely else None


def _is_odd(word: str) -> bool:
    """Whether a word looks like one script read as another."""
    foreign = [letter for letter in word if not letter.isascii() and letter not in _PUNCTUATION]
    scripts = {unicodedata.name(letter, "?").split()[0] for letter in foreign}
    if not all(map(str.isalpha, foreign)) or "HALFWIDTH" in scripts:
        return True
    if re.search(r"[a-z]£|£[a-z]", word) or ("HANGUL" in scripts and "CJK" in scripts):
        return True
    if "LATIN" in scripts:
        return bool(re.search(r"[^\0-\x7f]{4}", word)) or len(foreign) == len(word) > 2
    mixed = re.search(r"[a-zA-Z][^\W\0-\x7f]|[^\W\0-\x7f][a-zA-Z]", word)
    cased = [letter for letter in foreign[1:] if letter.isupper()]
    return bool(mixed) or (bool(cased) and not word.isupper() and "-" not in word)
