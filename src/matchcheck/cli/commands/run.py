from __future__ import annotations

from pathlib import Path
from typing import Annotated

import typer

from ..options import Json, MarketFile, MechanismName, OrderName
from ..output import emit, say
from ..saving import keep_inputs


def command(
    file: MarketFile,
    mechanism: MechanismName = "greedy",
    order: OrderName = "index",
    complete: Annotated[
        bool, typer.Option("--complete", help="Then take improvement steps until none is left.")
    ] = False,
    trace: Annotated[bool, typer.Option("--trace", help="Show every proposal.")] = False,
    output: Annotated[
        Path | None,
        typer.Option(
            "--output", "-o", metavar="FILE", help="Save the matching: CSV, xlsx or JSON."
        ),
    ] = None,
    as_json: Json = False,
) -> None:
    """Run a mechanism on a market.

    Example: matchcheck run examples/motivating.yaml --order 2,3,1 --trace
    """
    from ...files.markets import load
    from ...mechanisms.running import run
    from ...report.runs import run_text

    if output:
        from ...files.matchings import check_matching_path, save_matching

        check_matching_path(output)
        keep_inputs(output, [file])
    result = run(load(file), mechanism, order, complete, trace=trace)
    if output:
        save_matching(result, output)
        say(f"Wrote {output}")
    emit(result, as_json, run_text)
