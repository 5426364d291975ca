"""The paper's deviation search on one profile: the 20 families with the worst ranks, each with
every truncation, deletion, adjacent swap and promotion, under greedy and the index order.

The baseline writes each report into the kernel's arrays and reruns it from the start, so it
lays nothing out again. Ours shares the run among reports until another family could tell them
apart. Both must give the same place under every report, and so the same witnesses.
"""

from __future__ import annotations

import matchcheck as mc
from matchcheck.mechanisms.deviations import Report, places_under_reports, report_classes
from matchcheck.mechanisms.kernel.layout import layout_of
from matchcheck.mechanisms.orders import Order

from .harness import Options, Row, Table, agree, comparisons, faster, timed

TITLE = "Deviation search"
ORDER = 30


def measure(options: Options) -> list[Table]:
    return [comparisons(_row(label, market) for label, market in options.refugee_markets())]


def _row(label: str, market: mc.Market) -> Row:
    truthful = mc.run(market, kernel=True).assignment
    worst = sorted(range(len(truthful)), key=lambda i: -market.position(i, truthful[i]))[:20]
    told = {i: report_classes(market.preferences[i]) for i in worst}

    def shared() -> list[list[int]]:
        return [places_under_reports(market, "greedy", Order(), i, told[i]) for i in worst]

    def separate() -> list[list[int]]:
        return [_rerun(market, i, told[i]) for i in worst]

    agree(f"places under reports, {label}", shared(), separate())
    case = f"{label}: {sum(map(len, told.values())):,} reports"
    return faster(case, "a kernel run for each", timed(shared), timed(separate), target=3)


def _rerun(market: mc.Market, student: int, reports: list[Report]) -> list[int]:
    layout = layout_of(market)
    assert layout is not None
    first, order, places = int(layout.first[student]), Order(), []
    slot_at = dict(zip(market.preferences[student], layout.choices[first:], strict=False))
    layout = layout._replace(choices=layout.choices.copy(), last=layout.last.copy())
    for report in reports:
        layout.choices[first : first + len(report)] = [slot_at[s] for s in report]
        layout.last[student] = first + len(report)
        places.append(int(layout.solve("greedy", order)[student]))
    return places
