from __future__ import annotations

from typing import Annotated

import typer

from ...mechanisms.choice import RULES
from ..options import Json, MarketFile, TimeLimit, commas
from ..output import INTERRUPTED, emit
from ..patience import so_far
from ..progress import progress


def command(
    file: MarketFile,
    rule: Annotated[
        str,
        typer.Option(metavar="R", help=f"{', '.join(RULES)}, or a=greedy,b=cutoff."),
    ] = "greedy",
    school: Annotated[str | None, typer.Option(metavar="ID", help="This school only.")] = None,
    only: Annotated[
        str | None, typer.Option(metavar="NAME,...", help="Check these properties only.")
    ] = None,
    recursion: Annotated[
        bool, typer.Option("--recursion", help="Show the deletion-contraction recursion.")
    ] = False,
    time_limit: TimeLimit = 6.0,
    as_json: Json = False,
) -> None:
    """Decide the properties of each school's choice rule.

    It also says what follows for incentives. The time limit is shared among the schools.

    Example: matchcheck diagnose examples/motivating.yaml --school a --recursion
    """
    from ...files.markets import load
    from ...report.schools import diagnosis_text
    from ...schools.diagnosis import diagnose

    market = load(file)
    with progress("Schools") as show:
        result, interrupted = so_far(
            lambda: diagnose(
                market,
                rule,
                school=school,
                only=None if only is None else commas(only),
                recursion=recursion,
                time_limit=time_limit,
                progress=show,
            )
        )
    emit(result, as_json, diagnosis_text)
    if interrupted:
        raise typer.Exit(INTERRUPTED)
