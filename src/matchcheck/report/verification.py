"""The answer of `verify` as text."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from textwrap import indent
from typing import Any

from ..files.yaml_writing import yaml_text
from ..model.errors import counted
from ..properties.verdict import Verdict

Details = Mapping[str, Any]


def verification_text(result: Verdict) -> str:
    details = result.details
    in_part = result.verdict == "holds" and not details["whole"]
    lines = [result.witness["reason"]] if result.witness else []
    if "says" in details:
        lines += _claim(details)
    elif "mechanism" in details:
        lines += _mechanism(details)
    if result.witness and "market" in result.witness:
        lines.append(_block("the market found", yaml_text(result.witness["market"])))
    lines += _solver(details)
    lines += _unchecked(details["why_unchecked"])
    if "all_sizes" in details["unchecked"] and "solver" not in details:
        lines.append("to check the proof for every size, add --solver cvc5")
    # Indented throughout, so that no line of a claim can pose as a verdict.
    head = f"{result.verdict}{' in part' * in_part}: {' '.join(result.scope.split())}"
    return "\n".join([head, *(indent(line, "  ") for line in lines)])


def _claim(details: Details) -> Iterator[str]:
    word = details["says"]
    if details["search"] == "find":
        word = {"holds": "found", "violated": "not found"}.get(word, word)
    yield f"claim: {indent(details['claim'], '  ').strip()}"
    yield from (f"assuming {indent(text, '  ').strip()}" for text in details["assume"])
    yield from (_block("definitions", text) for text in details["definitions"])
    if pin := details["pin"]:
        yield _block(f"pinned {', '.join(pin['keep']) or 'names'} of", yaml_text(pin["market"]))
    yield f"the file says: {word}"
    if left_out := details.get("left_out"):
        yield f"its scope is in release 1's wording, and leaves out: {'; '.join(left_out)}"


def _mechanism(details: Details) -> Iterator[str]:
    order, market = details["order"], details["market"]
    if not isinstance(order, str):
        order = ", ".join(step if isinstance(step, str) else step[0] for step in order)
    yield f"mechanism: {'completed ' * details['complete']}{details['mechanism']}, order {order}"
    sides = (counted(len(market[f"{side}s"]), side) for side in ("student", "school"))
    note = f" ({' '.join(market['note'].split())})" if "note" in market else ""
    yield f"market: {' and '.join(sides)}{note}"


def _solver(details: Details) -> Iterator[str]:
    if "solver" not in details:
        return
    solver, confirmed, unconfirmed = (details[k] for k in ("solver", "confirmed", "unconfirmed"))
    if not confirmed and not unconfirmed:
        yield f"{solver} was asked nothing"
    for about in dict.fromkeys(entry["about"] for entry in (*confirmed, *unconfirmed)):
        good = sum(entry["about"] == about for entry in confirmed)
        rest = [entry for entry in unconfirmed if entry["about"] == about]
        if rest and rest[0]["query"] is None:
            yield f"{solver} was not asked about {about}: {rest[0]['answer']}"
            continue
        asked = counted(good + len(rest), "query", "queries")
        yield f"{solver} confirmed {good} of {asked}: {about}"
        yield from (f"  not confirmed ({entry['answer']}): {entry['query']}" for entry in rest)


def _unchecked(why: Mapping[str, str]) -> Iterator[str]:
    for reason in dict.fromkeys(why.values()):
        yield f"unchecked: {', '.join(name for name in why if why[name] == reason)} ({reason})"


def _block(title: str, text: str) -> str:
    return f"{title}:\n{indent(text.strip(), '  ')}"
