from __future__ import annotations

from typing import Annotated

import typer

from ..options import Json, MarketFile, MechanismName, OrderName
from ..output import emit


def command(
    file: MarketFile,
    mechanism: MechanismName = "greedy",
    order: OrderName = "index",
    complete: Annotated[
        bool, typer.Option("--complete", help="Then take improvement steps until none is left.")
    ] = False,
    trace: Annotated[bool, typer.Option("--trace", help="Show every proposal.")] = False,
    as_json: Json = False,
) -> None:
    """Run a mechanism on a market.

    Example: matchcheck run examples/motivating.yaml --order 2,3,1 --trace
    """
    from ...files.markets import load
    from ...mechanisms.running import run
    from ...report.runs import run_text

    emit(run(load(file), mechanism, order, complete, trace=trace), as_json, run_text)
