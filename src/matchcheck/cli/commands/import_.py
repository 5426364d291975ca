from __future__ import annotations

from pathlib import Path
from typing import Annotated

import typer

from ...model.errors import InputError
from ..options import Json
from ..saving import Output, Seed, save_market

group = typer.Typer(
    help="Turn your own data into a market file.\n\n"
    "Example: matchcheck import hias --resources 3 --type 2 --seed 1 -o market.yaml",
    no_args_is_help=True,
    rich_markup_mode=None,
)


@group.command()
def hias(
    output: Output,
    folder: Annotated[
        Path | None,
        typer.Argument(
            metavar="[DIR]", help="The four tables. Without it the market is synthetic."
        ),
    ] = None,
    data: Annotated[Path | None, typer.Option(metavar="DIR", help="The same as DIR.")] = None,
    resources: Annotated[
        int, typer.Option(metavar="1|3", help="People, or children, adults and seniors.")
    ] = 3,
    preference_type: Annotated[
        int, typer.Option("--type", metavar="1..4", help="How preferences are simulated.")
    ] = 2,
    seed: Seed = 0,
    join: Annotated[
        str, typer.Option(metavar="name|position", help="How capacities meet localities.")
    ] = "name",
    as_json: Json = False,
) -> None:
    """Read a year of HIAS resettlement data, and simulate preferences.

    Example: matchcheck import hias --resources 3 --type 2 --seed 1 -o market.yaml
    """
    from ...study.draws import import_hias

    if folder and data and folder != data:
        raise InputError("give the folder once: as DIR or with --data")
    market = import_hias(folder or data, resources, preference_type, seed, join=join)
    save_market(market, output, as_json)
