from __future__ import annotations

from ..options import Json, MarketFile, MechanismName
from ..output import emit


def command(file: MarketFile, mechanism: MechanismName = "greedy", as_json: Json = False) -> None:
    """List every matching that some proposal order reaches.

    Example: matchcheck outcomes examples/motivating.yaml --mechanism greedy-discard
    """
    from ...files.markets import load
    from ...mechanisms.running import outcomes
    from ...report.runs import outcomes_text

    emit(outcomes(load(file), mechanism), as_json, outcomes_text)
