from __future__ import annotations

from pathlib import Path
from typing import Annotated

import typer

from ..options import Json
from ..output import emit
from ..saving import Seed, save_market


def command(
    students: Annotated[int, typer.Option(metavar="N", help="How many students.")] = 20,
    schools: Annotated[int, typer.Option(metavar="M", help="How many schools.")] = 4,
    constraints: Annotated[
        str, typer.Option(metavar="KIND", help="capacity, resources, quotas, daycare or general.")
    ] = "resources",
    resources: Annotated[int, typer.Option(metavar="D", help="How many resources.")] = 2,
    choices: Annotated[
        int | None, typer.Option(metavar="K", help="Schools in each list (default all).")
    ] = None,
    correlation: Annotated[
        float, typer.Option(metavar="0..1", help="How alike the students' tastes are.")
    ] = 0.5,
    supply: Annotated[float, typer.Option(metavar="X", help="Total room over total need.")] = 0.9,
    common_priority: Annotated[
        bool, typer.Option("--common-priority", help="One priority for all schools.")
    ] = False,
    weights: Annotated[bool, typer.Option("--weights", help="Draw employment weights.")] = False,
    seed: Seed = 0,
    output: Annotated[
        Path | None,
        typer.Option("--output", "-o", metavar="FILE", help="Write the market, not print it."),
    ] = None,
    as_json: Json = False,
) -> None:
    """Make a seeded, synthetic market.

    Example: matchcheck generate --students 8 --schools 2 --constraints daycare --seed 1
    """
    from ...files.yaml_writing import yaml_text
    from ...model.generation import generate

    market = generate(
        students,
        schools,
        constraints,
        resources=resources,
        choices=choices,
        correlation=correlation,
        supply=supply,
        common_priority=common_priority,
        weights=weights,
        seed=seed,
    )
    if output:
        save_market(market, output, as_json)
    else:
        emit(market, as_json, lambda shown: yaml_text(shown.to_dict()).rstrip())
