from __future__ import annotations

from pathlib import Path
from typing import Annotated

import typer

from ..options import Json, TimeLimit
from ..output import emit, leave


def command(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="A file written with --save.")],
    time_limit: TimeLimit = 600.0,
    as_json: Json = False,
) -> None:
    """Check a saved certificate without a solver. "holds" means that it is valid.

    Example: matchcheck verify examples/weak-fairness.certificate.json
    """
    from ...files.certificates import verify
    from ...report.answers import verification_text

    result = verify(file, time_limit=time_limit)
    emit(result, as_json, verification_text)
    leave(result.verdict)
