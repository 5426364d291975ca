from __future__ import annotations

from pathlib import Path
from typing import Annotated

import typer

from ...mechanisms.registry import mechanisms as declared
from ..options import Json, MarketFile, OrderName, TimeLimit, commas
from ..output import INTERRUPTED, UNDECIDED, emit, say
from ..patience import so_far
from ..progress import progress
from ..saving import keep_inputs

_NAMES = ", ".join(declared())


def command(
    file: MarketFile,
    mechanisms: Annotated[
        str | None,
        typer.Option(
            metavar="M,...", help=f"The rows, from {_NAMES} (default cutoff,kda,tkda,greedy)."
        ),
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

    The employment column is a share of the largest employment. The search for that gets what the
    mechanisms leave of --time-limit. If they use it all, the table lacks their rows and the exit
    status is 3. Ctrl-C prints the table so far.

    Example: matchcheck compare examples/motivating.yaml
    """
    from ...files.markets import load
    from ...files.text import write_text
    from ...optimize.comparison import compare
    from ...report.ceilings import comparison_text
    from ...report.comparison_page import comparison_page

    keep_inputs(html, [file])
    market, rows = load(file), commas(mechanisms) if mechanisms else None
    with progress("compare") as report:
        result, interrupted = so_far(
            lambda: compare(
                market, rows, baseline=baseline, order=order, time_limit=time_limit, progress=report
            )
        )
    if html:
        write_text(html, comparison_page(result, file.name, order))
        say(f"Wrote {html}")
    emit(result, as_json, comparison_text)
    if interrupted or result.unfinished:
        raise typer.Exit(INTERRUPTED if interrupted else UNDECIDED)
