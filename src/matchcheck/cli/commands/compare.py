from __future__ import annotations

from typing import Annotated

import typer

from ..options import Json, MarketFile, OrderName, TimeLimit, commas
from ..output import emit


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
    as_json: Json = False,
) -> None:
    """Put the mechanisms side by side.

    Example: matchcheck compare examples/motivating.yaml
    """
    from ...files.markets import load
    from ...optimize.comparison import compare
    from ...report.audits import comparison_text

    rows = commas(mechanisms) if mechanisms else None
    result = compare(load(file), rows, baseline=baseline, order=order, time_limit=time_limit)
    emit(result, as_json, comparison_text)
