from __future__ import annotations

from pathlib import Path
from typing import Annotated

import typer

from ..options import Json, TimeLimit
from ..output import emit, leave
from ..patience import so_far
from ..progress import progress


def command(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="A file written with --save.")],
    solver: Annotated[
        str | None,
        typer.Option(
            metavar="NAME",
            help="cvc5 or z3: build the queries again from the claim, and have it answer them. "
            "Only this checks a proof for every size.",
        ),
    ] = None,
    strict: Annotated[
        bool,
        typer.Option("--strict", help="Exit 3, not 0, if the certificate holds only in part."),
    ] = False,
    time_limit: TimeLimit = 600.0,
    jobs: Annotated[
        int | None, typer.Option(min=1, help="Processes for enumeration (default all cores).")
    ] = None,
    as_json: Json = False,
) -> None:
    """Check a saved certificate, field by field.

    "holds" means that it is valid, and "holds in part" that some of what it says was not checked.

    Example: matchcheck verify examples/weak-fairness.certificate.json
    """
    from ...files.certificates import verify
    from ...report.verification import verification_text

    with progress("verify") as bar:
        result, _ = so_far(
            lambda: verify(
                file, solver=solver, strict=strict, time_limit=time_limit, jobs=jobs, progress=bar
            )
        )
    emit(result, as_json, verification_text)
    leave(result.verdict)
