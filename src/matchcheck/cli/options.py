"""Arguments that several commands share."""

from __future__ import annotations

from pathlib import Path
from typing import Annotated

import typer

from ..mechanisms.registry import mechanisms
from ..model.errors import InputError

MarketFile = Annotated[Path, typer.Argument(metavar="FILE", help="A market in YAML or JSON.")]
Json = Annotated[bool, typer.Option("--json", help="Print one JSON document.")]
MechanismName = Annotated[
    str,
    typer.Option(
        "--mechanism",
        "-m",
        metavar="M",
        help=f"{', '.join(mechanisms())}, or a rule for each school: a=greedy,b=cutoff.",
    ),
]
OrderName = Annotated[
    str,
    typer.Option(
        "--order",
        metavar="O",
        help="Who proposes next: index, random:SEED, ids in order (2,4,3,1), or the proposer "
        "of every step (sequence:2,3,3,1).",
    ),
]


def _positive(seconds: float | None) -> float | None:
    if seconds is not None and not seconds > 0:  # true of NaN
        raise InputError(f"--time-limit is {seconds:g}; give a positive number of seconds, or inf")
    return seconds


TimeLimit = Annotated[
    float,
    typer.Option(
        "--time-limit",
        "--timeout",
        metavar="SECONDS",
        callback=_positive,
        help="Give up, and say so, after this long; inf for no limit.",
    ),
]


def commas(text: str) -> list[str]:
    return [part.strip() for part in text.split(",") if part.strip()]
