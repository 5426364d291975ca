from __future__ import annotations

from pathlib import Path
from typing import Annotated

import typer

from ..options import Json, MarketFile, TimeLimit
from ..output import INTERRUPTED, UNDECIDED, emit, say
from ..patience import so_far
from ..saving import keep_inputs


def command(
    file: MarketFile,
    school: Annotated[str, typer.Argument(metavar="SCHOOL", help="Where greedy fails.")],
    contract: Annotated[
        bool,
        typer.Option("--contract", help="Leave out those it always takes, and the room they use."),
    ] = False,
    out: Annotated[
        Path | None, typer.Option("--out", "-o", metavar="DIR", help="Write the markets here.")
    ] = None,
    time_limit: TimeLimit = 60.0,
    as_json: Json = False,
) -> None:
    """Build markets that go wrong around a failing school.

    They show order dependence, a profitable lie, and that no strategy-proof dominator exists.
    Exits 3 if the time limit leaves any of that unchecked.

    Example: matchcheck embed examples/motivating.yaml a
    """
    from ...files.markets import load, save
    from ...incentives.embedding import MARKETS, embed
    from ...report.incentives import embedding_text

    paths = {name: out / f"{name}.yaml" for name in MARKETS} if out else {}
    for path in (out, *paths.values()):
        keep_inputs(path, [file])
    market = load(file)
    result, interrupted = so_far(
        lambda: embed(market, school, contract=contract, time_limit=time_limit)
    )
    if out:
        for name, built in result.markets.items():
            save(built, paths[name])
        for name in result.markets:
            say(f"wrote {paths[name]}")
        if not result.markets:
            say(f"the school does not fail, so nothing was written to {out}")
    emit(result, as_json, embedding_text)
    if any(promise.verdict == "undecided" for promise in result.promises.values()):
        raise typer.Exit(INTERRUPTED if interrupted else UNDECIDED)
