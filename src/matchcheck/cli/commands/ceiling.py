from __future__ import annotations

from pathlib import Path
from typing import Annotated

import typer

from ..options import Json, MarketFile, OrderName, TimeLimit, commas
from ..output import INTERRUPTED, emit
from ..patience import so_far
from ..plans import Encoding, PlanFlags, given_matching
from ..progress import progress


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
    cross_check: Annotated[
        bool,
        typer.Option("--cross-check", help="Solve each again with HiGHS, and say if it agrees."),
    ] = False,
    solver: Annotated[
        str,
        typer.Option(
            metavar="NAME",
            help="branch-and-cut, or cpsat for a slower proof that trusts no floating point.",
        ),
    ] = "branch-and-cut",
    order: OrderName = "index",
    time_limit: TimeLimit = 120.0,
    plan: PlanFlags = None,
    encoding: Encoding = None,
    as_json: Json = False,
) -> None:
    """Find the best that any matching above a floor can do.

    Above a floor, nobody is worse off than under it. The objectives and cross-checks share
    --time-limit. Ctrl-C prints the values and bounds so far.

    Example: matchcheck ceiling examples/motivating.yaml --floor cutoff
    """
    from ...files.markets import load
    from ...optimize.ceilings import ceilings
    from ...report.ceilings import ceilings_text

    market = load(file)
    is_file = Path(floor).suffix and "=" not in floor
    base = given_matching(market, Path(floor), plan, encoding)[0] if is_file else floor
    with progress("ceiling") as report:
        result, interrupted = so_far(
            lambda: ceilings(
                market,
                base,
                objectives=commas(objectives),
                lexicographic=lexicographic,
                order=order,
                time_limit=time_limit,
                cross_check=cross_check,
                solver=solver,
                progress=report,
            )
        )
    emit(result, as_json, ceilings_text)
    if interrupted:
        raise typer.Exit(INTERRUPTED)
