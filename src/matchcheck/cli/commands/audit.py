from __future__ import annotations

from pathlib import Path
from typing import Annotated

import typer

from ...model.deadline import limited
from ...model.errors import InputError
from ..options import Json, MarketFile, OrderName, TimeLimit, commas
from ..output import INTERRUPTED, emit
from ..patience import so_far
from ..plans import Encoding, PlanFlags, given_matching


def command(
    file: MarketFile,
    mechanism: Annotated[
        str | None,
        typer.Option("--mechanism", "-m", metavar="M", help="Audit its outcome (default greedy)."),
    ] = None,
    matching: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Audit this matching: CSV, xlsx or JSON.")
    ] = None,
    order: OrderName = "index",
    against: Annotated[
        str | None, typer.Option(metavar="M", help="Also test dominance over this mechanism.")
    ] = None,
    only: Annotated[
        str | None, typer.Option(metavar="NAME,...", help="Check these properties only.")
    ] = None,
    time_limit: TimeLimit = 30.0,
    plan: PlanFlags = None,
    encoding: Encoding = None,
    as_json: Json = False,
) -> None:
    """Check every property of a matching.

    Each violation comes with a witness. The time limit and Ctrl-C leave the rest undecided.

    Example: matchcheck audit examples/motivating.yaml --mechanism greedy --against cutoff
    """
    from ...audits.audit import audit
    from ...files.markets import load
    from ...mechanisms.running import run
    from ...report.audits import audit_text

    if mechanism and matching:
        raise InputError("give --mechanism or --matching, not both")
    market = load(file)
    given, plans = given_matching(market, matching, plan, encoding) if matching else (None, {})
    with limited(time_limit):
        audited = run(market, mechanism or "greedy", order) if given is None else given
        other = run(market, against, order) if against else None
        names = None if only is None else commas(only)
        result, interrupted = so_far(
            lambda: audit(market, audited, only=names, against=other, time_limit=None)
        )
    document = result.to_dict() | ({"plans": plans} if plans else {})
    emit(document, as_json, lambda _: audit_text(result))
    if interrupted:
        raise typer.Exit(INTERRUPTED)
