"""`audit`: every property of one matching."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, field, replace

from ..mechanisms.rules import canonical
from ..mechanisms.running import Run, terminal
from ..model.errors import InputError, unknown
from ..model.long_work import Interrupted
from ..model.market import Document, Market, MarketLike, as_market
from ..model.matchings import Matching, MatchingLike, named, read_assignment
from ..model.result import Result
from ..properties import incidence
from ..properties.matching import infeasibilities, irrationalities
from ..properties.matching_view import MatchingView
from ..properties.protection import protection
from ..properties.registry import MATCHING_PROPERTIES, NOTIONS
from ..properties.verdict import Verdict, first_violation, undecided
from ..properties.welfare import dominates

DEFAULT_SECONDS = 30.0


@dataclass(frozen=True, repr=False)
class Audit(Result):
    """Verdicts by property name. The lists hold one instance for each student affected."""

    market: Market
    matching: Matching
    properties: dict[str, Verdict]
    protection: dict[str, Verdict] = field(default_factory=dict)
    justified_envy: list[Document] | None = None
    strong_envy: list[Document] | None = None
    waste: list[Document] | None = None
    blockers: dict[str, list[str]] | None = None
    dominance: Verdict | None = None

    def _document(self) -> Document:
        return {
            "matching": dict(self.matching),
            "properties": {name: verdict.to_dict() for name, verdict in self.properties.items()},
            "protection": {name: verdict.to_dict() for name, verdict in self.protection.items()},
            "justified_envy": self.justified_envy,
            "strong_envy": self.strong_envy,
            "waste": self.waste,
            "blockers": self.blockers,
            "dominance": None if self.dominance is None else self.dominance.to_dict(),
        }


def audit(
    market: MarketLike,
    matching: MatchingLike,
    *,
    only: Iterable[str] | None = None,
    against: MatchingLike | None = None,
    time_limit: float | None = DEFAULT_SECONDS,
) -> Audit:
    """Check a result or a {student: school} mapping.

    `only` names the properties to check and skips the rest of the audit. `against` adds whether
    this matching weakly Pareto dominates another. `time_limit` bounds the efficiency test.

    >>> market = mc.load("examples/motivating.yaml")
    >>> mc.audit(market, mc.run(market, "cutoff")).properties["non-wasteful"].witness["reason"]
    '3 prefers a, which has room for her'
    """
    market = as_market(market)
    wanted = _wanted(market, only)
    if isinstance(matching, Run) and matching.market is market:
        assignment = matching.assignment
    else:
        assignment = read_assignment(market, matching)
    places = named(market, assignment)
    feasible = first_violation(infeasibilities(market, assignment), "every school")
    if feasible.verdict != "holds":
        moot = undecided("the assignment is not feasible, so it is not a matching")
        return Audit(
            market, places, {"feasible": feasible} | {n: moot for n in wanted if n != "feasible"}
        )
    view = MatchingView(market, assignment)
    properties = dict.fromkeys(wanted, undecided("interrupted"))
    found = Audit(market, places, properties)
    try:
        for name in wanted:
            properties[name] = feasible if name == "feasible" else _verdict(view, name, time_limit)
        if against is not None:
            found = replace(found, dominance=dominates(market, places, against))
        if only is not None:
            return found
        rules = () if any(irrationalities(view)) else ("cutoff", "greedy")
        return replace(
            found,
            protection={rule: protection(view, rule) for rule in rules},
            justified_envy=incidence.envious(view),
            strong_envy=incidence.strongly_envious(view) if market.linear else None,
            waste=incidence.wanting(view),
            blockers=_blockers(market, matching),
        )
    except KeyboardInterrupt:
        raise Interrupted(found) from None


def _wanted(market: Market, only: Iterable[str] | None) -> list[str]:
    served = [name for name, one in MATCHING_PROPERTIES.items() if one.serves.covers(market)]
    if only is None:
        return ["feasible", *served]
    names = [canonical(name) for name in ([only] if isinstance(only, str) else only)]
    known = MATCHING_PROPERTIES | NOTIONS
    for name in (name for name in names if name != "feasible"):
        if name not in known:
            raise InputError(unknown("property", name, ["feasible", *known]))
        known[name].serves.require(market, name, f"check one of {', '.join(served)}")
    return names


def _verdict(view: MatchingView, name: str, seconds: float | None) -> Verdict:
    declared = (MATCHING_PROPERTIES | NOTIONS)[name]
    limit = (seconds,) if declared.timed else ()
    return first_violation(declared.violations(view, *limit), declared.scope)


def _blockers(market: Market, matching: MatchingLike) -> dict[str, list[str]] | None:
    """Blockers belong to a run, not to a matching."""
    if not isinstance(matching, Run) or not matching.procedure.has_offers:
        return None
    ended = terminal(matching)
    return ended and incidence.terminal_blockers(market, ended.pools, ended.offers)
