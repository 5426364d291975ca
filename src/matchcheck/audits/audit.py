"""`audit`: every property of one matching."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import dataclass, field
from functools import partial
from typing import Any

from ..mechanisms.rules import canonical
from ..mechanisms.running import Run, terminal
from ..model.deadline import Deadline, OutOfTimeError, check_time, current, enforced, limited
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
_PROTECTING = ("cutoff", "greedy")
_LISTS = ("justified_envy", "strong_envy", "waste", "blockers")


@dataclass(frozen=True, repr=False)
class Audit(Result):
    """Verdicts by property name. The lists hold one instance for each student affected.

    `unfinished` names those of the lists that are None because the audit stopped early.
    """

    market: Market
    matching: Matching
    properties: dict[str, Verdict]
    protection: dict[str, Verdict] = field(default_factory=dict)
    justified_envy: list[Document] | None = None
    strong_envy: list[Document] | None = None
    waste: list[Document] | None = None
    blockers: dict[str, list[str]] | None = None
    dominance: Verdict | None = None
    unfinished: tuple[str, ...] = ()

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
            **({"unfinished": list(self.unfinished)} if self.unfinished else {}),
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
    this matching weakly Pareto dominates another. What `time_limit` leaves open is undecided.

    >>> market = mc.load("examples/motivating.yaml")
    >>> mc.audit(market, mc.run(market, "cutoff")).properties["non-wasteful"].witness["reason"]
    '3 prefers a, which has room for her'
    """
    deadline, market = Deadline.after(time_limit), as_market(market)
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
    dominance = None if against is None else dominates(market, places, against)
    view, found = MatchingView(market, assignment), dict[str, Any](feasible=feasible)
    rules = _PROTECTING if only is None and not any(irrationalities(view)) else ()
    steps: dict[str, Callable[[], object]] = {
        **{name: partial(_verdict, view, name) for name in wanted if name != "feasible"},
        **{rule: partial(protection, view, rule) for rule in rules},
        **(_listings(view, matching) if only is None else {}),
    }

    def result(why: str) -> Audit:
        properties, protected = (
            {name: found.get(name, undecided(why)) for name in names} for names in (wanted, rules)
        )
        lists: dict[str, Any] = {name: found.get(name) for name in _LISTS}
        left = tuple(name for name in _LISTS if name in steps and name not in found)
        return Audit(
            market, places, properties, protected, **lists, dominance=dominance, unfinished=left
        )

    try:
        with enforced(deadline):
            _take_turns(steps, found)
    except KeyboardInterrupt:
        raise Interrupted(result("interrupted")) from None
    return result(str(OutOfTimeError()))


def _listings(view: MatchingView, matching: MatchingLike) -> dict[str, Callable[[], object]]:
    return {
        "justified_envy": partial(incidence.envious, view),
        "strong_envy": lambda: incidence.strongly_envious(view) if view.market.linear else None,
        "waste": partial(incidence.wanting, view),
        "blockers": partial(_blockers, view.market, matching),
    }


def _take_turns(steps: dict[str, Callable[[], object]], found: dict[str, Any]) -> None:
    """Each gets half of the time left, so that none starves the rest, and then a second try."""
    declared = MATCHING_PROPERTIES | NOTIONS
    waiting = sorted(steps, key=lambda name: name in declared and declared[name].timed)
    for _ in range(2):
        turns, waiting = waiting, []
        for name in turns:
            seconds = current().left / (1 if name == turns[-1] else 2)
            with limited(seconds) as share, suppress(OutOfTimeError):
                check_time()
                found[name] = steps[name]()
            open_ = name not in found or getattr(found[name], "verdict", "") == "undecided"
            if open_ and not share.left:
                waiting.append(name)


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


def _verdict(view: MatchingView, name: str) -> Verdict:
    declared = (MATCHING_PROPERTIES | NOTIONS)[name]
    return first_violation(declared.violations(view), declared.scope)


def _blockers(market: Market, matching: MatchingLike) -> dict[str, list[str]] | None:
    """Blockers belong to a run, not to a matching."""
    if not isinstance(matching, Run) or not matching.procedure.has_offers:
        return None
    ended = terminal(matching)
    return ended and incidence.terminal_blockers(market, ended.pools, ended.offers)
