from __future__ import annotations

from pathlib import Path
from typing import Annotated

import typer

from ..options import Json, MarketFile, MechanismName, TimeLimit, commas
from ..output import INTERRUPTED, emit, leave, say
from ..patience import so_far
from ..progress import progress
from ..saving import keep_inputs


def command(
    file: MarketFile,
    mechanism: MechanismName = "greedy",
    order: Annotated[
        str,
        typer.Option(metavar="O", help="An order as for `run`, or all for every convention."),
    ] = "index",
    complete: Annotated[
        bool, typer.Option("--complete", help="Follow both runs with improvement steps.")
    ] = False,
    student: Annotated[str | None, typer.Option(metavar="ID", help="Try her lies only.")] = None,
    report: Annotated[
        str | None, typer.Option(metavar="SCHOOL,...", help="Try only this report by --student.")
    ] = None,
    all_students: Annotated[
        bool, typer.Option("--all-students", help="List everyone who can gain, each with a lie.")
    ] = False,
    save: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Write the lie as a certificate.")
    ] = None,
    time_limit: TimeLimit = 60.0,
    as_json: Json = False,
) -> None:
    """Look for a student who gains by a lie. Exits 1 if there is one, 3 if undecided.

    Example: matchcheck manipulate examples/profitable-lie.yaml --order all
    """
    from ...files.documents import write_document
    from ...files.markets import load
    from ...incentives.manipulation import manipulate
    from ...report.incentives import manipulation_text

    keep_inputs(save, [file])
    market = load(file)
    with progress("Students") as show:
        result, interrupted = so_far(
            lambda: manipulate(
                market,
                mechanism,
                order,
                complete=complete,
                student=student,
                report=None if report is None else commas(report),
                all_students=all_students,
                time_limit=time_limit,
                progress=show,
            )
        )
    if save and result.witness:
        write_document(save, result.certificate())
    elif save:
        say(f"no lie was found, so {save} was not written")
    emit(result, as_json, manipulation_text)
    if interrupted:
        raise typer.Exit(INTERRUPTED)
    leave(result.verdict)
