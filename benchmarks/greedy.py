"""One run of greedy COP-and-Choose under the index order.

The literal transcription works on the market document with sets and lists. At each stage it
lists the active students, lets the first propose, and recomputes the choice of the school she
proposed to: it sorts that school's whole pool by priority and adds up the needs of each candidate
set afresh. The other schools keep their choices. Ours is `mc.run(market)` on a market that the
kernel has laid out, as in any run but the first; "first runs" add the layout.
"""

from __future__ import annotations

from dataclasses import replace
from typing import Any

import matchcheck as mc

from .harness import Options, Row, Table, Timed, agree, comparisons, faster, timed, total

TITLE = "Greedy on the refugee markets"
ORDER = 20

_LITERAL = "literal transcription"


def measure(options: Options) -> list[Table]:
    rows: list[Row] = []
    times = []
    for label, market in options.refugee_markets():
        times.append(_times(label, market))
        rows.append(faster(label, _LITERAL, *times[-1][:2], target=2000))
    ours, theirs, first, native = map(total, zip(*times, strict=True))
    rows.append(faster("in total, first runs", _LITERAL, first, theirs))
    rows.append(faster("in total", "our plain Python (`kernel=False`)", ours, native))
    return [comparisons(rows)]


def _times(label: str, market: mc.Market) -> tuple[Timed, Timed, Timed, Timed]:
    document = market.to_dict()
    theirs, native = timed(lambda: literal(document)), timed(lambda: mc.run(market, kernel=False))
    for run in (mc.run(market, kernel=True), native.answer):
        agree(f"greedy, {label}", run.matching, theirs.answer)
    return timed(lambda: mc.run(market)), theirs, timed(lambda: mc.run(replace(market))), native


def literal(document: dict[str, Any]) -> dict[str, str | None]:
    """def:greedy and def:cop-and-choose, line by line."""
    students, schools = document["students"], document["schools"]
    prefers = {i: entry["prefers"] for i, entry in students.items()}

    def feasible(s: str, group: set[str]) -> bool:
        room = enumerate(schools[s]["resources"])
        return all(sum(students[i]["needs"][d] for i in group) <= limit for d, limit in room)

    def choice(s: str, available: set[str]) -> set[str]:
        chosen: set[str] = set()
        for i in sorted(available, key=schools[s]["priority"].index):
            if feasible(s, chosen | {i}):
                chosen = chosen | {i}
        return chosen

    def untried(i: str) -> list[str]:
        return [s for s in prefers[i] if i not in proposers[s]]

    proposers: dict[str, set[str]] = {s: set() for s in schools}
    offers: dict[str, set[str]] = {s: set() for s in schools}
    while True:
        active = [i for i in students if not any(i in offers[s] for s in schools) and untried(i)]
        if not active:
            break
        i = active[0]
        s = untried(i)[0]
        proposers[s] = proposers[s] | {i}
        offers[s] = choice(s, proposers[s])
    return {i: next((s for s in prefers[i] if i in offers[s]), None) for i in students}
