from __future__ import annotations

from pathlib import Path
from typing import Annotated

import typer

from ..options import Json, MarketFile, OrderName, TimeLimit, commas
from ..output import emit, say
from ..saving import keep_inputs


def command(
    file: MarketFile,
    mechanisms: Annotated[
        str | None,
        typer.Option(metavar="M,...", help="The rows (default cutoff,kda,tkda,greedy)."),
    ] = None,
    baseline: Annotated[
        str | None, typer.Option(metavar="M", help="Better and worse than what (default kda).")
    ] = None,
    order: OrderName = "index",
    time_limit: TimeLimit = 120.0,
    html: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Also write a one-page report with charts.")
    ] = None,
    as_json: Json = False,
) -> None:
    """Put the mechanisms side by side.

    Example: matchcheck compare examples/motivating.yaml
    """
    from ...files.markets import load
    from ...files.text import write_text
    from ...optimize.comparison import compare
    from ...report.audits import comparison_text
    from ...report.comparison_page import comparison_page

    keep_inputs(html, [file])
    rows = commas(mechanisms) if mechanisms else None
    result = compare(load(file), rows, baseline=baseline, order=order, time_limit=time_limit)
    if html:
        write_text(html, comparison_page(result, file.name, order))
        say(f"Wrote {html}")
    emit(result, as_json, comparison_text)
