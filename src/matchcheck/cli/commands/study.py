from __future__ import annotations

from pathlib import Path
from typing import Annotated

import typer

from ..options import Json, TimeLimit
from ..output import emit, say
from ..progress import progress


def command(
    out: Annotated[
        Path, typer.Option(metavar="DIR", help="Where to write. The same command resumes there.")
    ],
    data: Annotated[
        Path | None,
        typer.Option(metavar="DIR", help="A HIAS-style folder (default: synthetic data)."),
    ] = None,
    draws: Annotated[int, typer.Option(metavar="N", help="Draws of each preference type.")] = 100,
    only: Annotated[
        str | None,
        typer.Option(metavar="TABLE,...", help="Only these tables, such as hias-main,oracle."),
    ] = None,
    seed: Annotated[int, typer.Option(metavar="S", help="Every draw derives from this.")] = 0,
    families: Annotated[
        str, typer.Option(metavar="N|all", help="Families searched for a profitable report.")
    ] = "20",
    witnesses: Annotated[
        str, typer.Option(metavar="first|all", help="Profitable reports kept in each profile.")
    ] = "first",
    rankings: Annotated[
        int | None,
        typer.Option(metavar="N", help="Random rankings a locality (default: 20 a draw, to 2000)."),
    ] = None,
    frontier_draws: Annotated[
        int | None,
        typer.Option(metavar="N", help="Draws of each type on the frontier (default 3)."),
    ] = None,
    time_limit: TimeLimit = 120.0,
    jobs: Annotated[
        int | None, typer.Option("--jobs", "-j", metavar="N", help="Workers (default: one a core).")
    ] = None,
    scheduler: Annotated[
        str | None, typer.Option(metavar="ADDRESS", help="Run on this Dask scheduler's workers.")
    ] = None,
    as_json: Json = False,
) -> None:
    """Reproduce the paper's refugee study: tables, figures and a report.

    Example: matchcheck study --draws 2 --only tkda-pairwise --out build/study
    """
    from ...report.study_folder import run_study
    from ...report.study_summary import study_text

    try:
        with progress("Study") as report:
            result = run_study(
                data,
                out=out,
                draws=draws,
                only=only,
                seed=seed,
                families=int(families) if families.isdecimal() else families,
                witnesses=witnesses,
                rankings=rankings,
                frontier_draws=frontier_draws,
                time_limit=time_limit,
                jobs=jobs,
                scheduler=scheduler,
                progress=report,
            )
    except KeyboardInterrupt:
        say(f"interrupted; finished draws are kept in {out}, and the same command resumes")
        raise
    emit(result, as_json, study_text)
