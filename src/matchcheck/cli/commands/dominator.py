from __future__ import annotations

from pathlib import Path
from typing import Annotated

import typer

from ...model.deadline import Deadline, enforced
from ...model.errors import InputError, LimitError
from ..options import Json, MarketFile, MechanismName, OrderName, TimeLimit
from ..output import INTERRUPTED, UNDECIDED, emit, say
from ..patience import so_far
from ..saving import keep_inputs


def command(
    file: MarketFile,
    mechanism: MechanismName = "greedy",
    order: OrderName = "index",
    strict: Annotated[
        bool, typer.Option("--strict", help="Somebody must gain at some profile.")
    ] = False,
    complete: Annotated[
        bool, typer.Option("--complete", help="Follow the mechanism with improvement steps.")
    ] = False,
    save: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Write the answer as a certificate.")
    ] = None,
    export: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Write the question in SMT-LIB.")
    ] = None,
    time_limit: TimeLimit = 120.0,
    as_json: Json = False,
) -> None:
    """Decide whether a strategy-proof mechanism dominates one.

    Preferences range over all profiles. The --export gets the time that the decision leaves.

    Example: matchcheck dominator examples/profitable-lie.yaml
    """
    from ...files.documents import write_document
    from ...files.markets import load
    from ...files.text import write_text
    from ...incentives.dominator.deciding import dominator
    from ...report.incentives import dominator_text

    keep_inputs(save, [file])
    keep_inputs(export, [file])
    if save and export and (save.resolve() == export.resolve() or _same(save, export)):
        raise InputError(f"{export}: --save and --export are one file; name two")
    market = load(file)
    deadline = Deadline.after(time_limit)
    result, interrupted = so_far(
        lambda: dominator(
            market, mechanism, order, strict, complete=complete, time_limit=time_limit
        )
    )
    unwritten = []
    if save and result.exists is not None:
        write_document(save, result.certificate())
    elif save:
        unwritten.append(f"the question is undecided, so {save} was not written")
    if export and not interrupted:
        try:
            with enforced(deadline):
                write_text(export, result.smtlib())
        except LimitError as limit:
            unwritten.append(f"{export} was not written: {limit}")
    for message in unwritten:
        say(message)
    emit(result, as_json, dominator_text)
    if unwritten or result.exists is None:
        raise typer.Exit(INTERRUPTED if interrupted else UNDECIDED)


def _same(one: Path, other: Path) -> bool:
    return one.exists() and other.exists() and one.samefile(other)
