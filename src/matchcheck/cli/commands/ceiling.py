from __future__ import annotations

from pathlib import Path
from typing import Annotated

import typer

from ..options import Json, MarketFile, OrderName, TimeLimit, commas
from ..output import emit


def command(
    file: MarketFile,
    floor: Annotated[
        str,
        typer.Option(
            metavar="M",
            show_default=False,
            help="A mechanism, a matching file, or none (default kda; cutoff where kda is "
            "not defined).",
        ),
    ] = "auto",
    objectives: Annotated[
        str, typer.Option(metavar="NAME,...", help="What to maximise.")
    ] = "beneficiaries,placement,employment",
    lexicographic: Annotated[
        bool,
        typer.Option("--lexicographic", help="Maximise each among the optima of those before it."),
    ] = False,
    order: OrderName = "index",
    time_limit: TimeLimit = 120.0,
    as_json: Json = False,
) -> None:
    """Find the best that any matching can do with nobody worse off than a floor.

    Example: matchcheck ceiling examples/motivating.yaml --floor cutoff
    """
    from ...files.markets import load
    from ...files.matchings import load_matching
    from ...optimize.ceilings import ceilings
    from ...report.audits import ceilings_text

    market = load(file)
    result = ceilings(
        market,
        load_matching(market, floor) if Path(floor).suffix and "=" not in floor else floor,
        objectives=commas(objectives),
        lexicographic=lexicographic,
        order=order,
        time_limit=time_limit,
    )
    emit(result, as_json, ceilings_text)
