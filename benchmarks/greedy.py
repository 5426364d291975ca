"""One run of greedy COP-and-Choose under the index order.

The literal transcription works on the market document with sets and lists. At each stage it
lists the active students, lets the first propose, and recomputes the choice of the school she
proposed to: it sorts that school's whole pool by priority and adds up the needs of each candidate
set afresh. The other schools keep their choices. Ours is `mc.run(market)` on a market that the
kernel has laid out, as in any run but the first; the last row adds the layout.
"""

from __future__ import annotations

from dataclasses import replace
from typing import Any

import matchcheck as mc

from .harness import Options, Row, Table, Timed, agree, comparisons, faster, timed

TITLE = "Greedy on the refugee markets"
ORDER = 20

_LITERAL = "literal transcription"


def measure(options: Options) -> list[Table]:
    rows: list[Row] = []
    first_runs = literal_runs = 0.0
    for label, market in options.refugee_markets():
        ours, first, theirs = _times(label, market)
        rows.append(faster(label, _LITERAL, ours, theirs, target=2000))
        first_runs += first.seconds
        literal_runs += theirs.seconds
    totals = Timed(None, first_runs), Timed(None, literal_runs)
    return [comparisons([*rows, faster("first runs, in total", _LITERAL, *totals)])]


def _times(label: str, market: mc.Market) -> tuple[Timed, Timed, Timed]:
    document = market.to_dict()
    theirs = timed(lambda: literal(document))
    agree(f"greedy, {label}", mc.run(market, kernel=True).matching, theirs.answer)
    return timed(lambda: mc.run(market)), timed(lambda: mc.run(replace(market))), theirs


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
