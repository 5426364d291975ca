"""Where a proof builds a market: build it around every school in scope, and test its promise.

`mc.embed` supplies the lists and the added school's priority. They are put back around the whole
school, and the promise is tested there without relying on what `embed` itself checked.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import permutations, product

import matchcheck as mc

from . import markets
from .checks import Document, Size
from .mechanism_tables import dominating_table
from .schools import (
    School,
    cutoff_containing_rules,
    every_constraint,
    every_pair,
    groups,
    market,
    ordered,
    reports,
    rows,
)

WELL_BEHAVED = ("substitutable", "size-monotone")
Lists = Mapping[str, Sequence[str]]


@dataclass(frozen=True)
class Built:
    """`school` as a, beside b. False neighbours take away b's seat."""

    school: School
    first_at_b: Sequence[str]
    lists: Lists
    seats: int = 1

    def market(self, changed: Lists | None = None) -> mc.Market:
        everyone = sorted(self.school.priority)
        priority = list(dict.fromkeys([*self.first_at_b, *everyone]))
        schools = {"a": self.school.document(), "b": {"priority": priority, "capacity": self.seats}}
        return market(schools, {i: [] for i in everyone} | {**self.lists, **(changed or {})})

    def fault(self, reason: str) -> Document:
        return {"market": self.market().to_dict(), "reason": reason}


def _built(school: School, embedded: mc.Market, seats: int) -> Built:
    document = embedded.to_dict()
    lists = {i: entry["prefers"] for i, entry in document["students"].items()}
    priority = document["schools"]["b"].get("priority") or document["priority"]
    return Built(school, priority, lists, seats)


def _sweep(
    cases: Iterable[School],
    fault: Callable[[School], Document | None],
    scope: str,
    engines: Sequence[str] = ("construction",),
) -> mc.Verdict:
    count, details = 0, {"engines": list(engines)}
    for count, school in enumerate(cases, 1):  # noqa: B007
        if (witness := fault(school)) is not None:
            return mc.Verdict("violated", witness, f"one of the {scope}", details)
    if not count:
        return mc.Verdict("undecided", None, f"there are no {scope}", details)
    return mc.Verdict("holds", None, f"all {count:,} {scope}", details | {"cases": count})


def _failing(size: Size, *properties: str) -> tuple[Iterator[School], str]:
    scope = (
        f"pairs of a constraint and a priority on up to {size[0]} students, up to renaming, "
        f"where greedy is not {' or not '.join(properties)}"
    )
    return (school for school in every_pair(size[0]) if not school.has(*properties)), scope


def _outside(size: Size, kind: str) -> tuple[Iterator[School], str]:
    def inside(school: School) -> bool:
        return school.is_capacity() if kind == "capacity" else school.has(kind)

    scope = f"non-{kind} constraints on up to {size[0]} students, up to renaming"
    return (school for school in every_constraint(size[0]) if not inside(school)), scope


def order_dependence(size: Size, seats: int = 1) -> mc.Verdict:
    """thm:robust-boundary (i)"""

    def fault(school: School) -> Document | None:
        built = _built(school, mc.embed(school.alone(), "a").markets["order-dependence"], seats)
        found = [outcome.matching for outcome in mc.outcomes(built.market()).outcomes]
        for better, worse in permutations(found, 2):
            if [worse[i] for i in better if better[i] != worse[i]] == [None]:
                return None
        return built.fault("no two outcomes differ just in whether one student is matched")

    cases, scope = _failing(size, "substitutable")
    return _sweep(cases, fault, scope)


def manipulation(size: Size, seats: int = 1) -> mc.Verdict:
    """thm:robust-boundary (ii)"""
    cases, scope = _failing(size, *WELL_BEHAVED)
    return _sweep(cases, lambda school: _no_lie(school, seats), scope)


def no_dominator(size: Size, seats: int = 1) -> mc.Verdict:
    """thm:sp-pareto-frontier"""
    cases, scope = _failing(size, *WELL_BEHAVED)
    return _sweep(cases, lambda school: _dominator(school, seats), scope, ("construction", "smt"))


def _lie_always_pays(
    market: mc.Market, mechanism: str | Mapping[str, mc.Table], liar: str | None = None
) -> bool:
    """Whether some one report pays under every convention."""
    for student in [liar] if liar else market.students:
        for report in reports(market.schools):
            found = mc.manipulate(market, mechanism, "all", student=student, report=report)
            if found.verdict == "undecided":
                raise mc.LimitError(found.scope)
            if found.witness and found.witness["every_convention"]:
                return True
    return False


def _no_lie(school: School, seats: int) -> Document | None:
    embedding = mc.embed(school.alone(), "a")
    built = _built(school, embedding.markets["manipulation"], seats)
    liar = embedding.promises["manipulation"].details["student"]
    if _lie_always_pays(built.market(), "greedy", liar):
        return None
    return built.fault(f"no report by {liar} pays under every convention")


def _dominator(school: School, seats: int) -> Document | None:
    embedding = mc.embed(school.alone(), "a")
    built = _built(school, embedding.markets["no-dominator"], seats)
    lie = embedding.promises["manipulation"].details
    changes: list[Lists] = [{}, {lie["student"]: lie["report"]}, {embedding.roles["u"]: ["a"]}]
    feasible = {
        "a": school.feasible,
        "b": frozenset(g for g in groups(school.priority) if len(g) <= seats),
    }
    if dominating_table([built.market(change) for change in changes], feasible) is None:
        return None
    # A few profiles can rule a mechanism out, but a witness must cover them all.
    found = mc.dominator(built.market())
    if not found.exists:
        raise mc.LimitError(f"the proof's profiles settle nothing at {school.document()}")
    return built.fault("this strategy-proof mechanism dominates greedy") | {"table": found.table}


def _failing_priority(school: School) -> School | None:
    reordered = (replace(school, priority=order) for order in permutations(school.priority))
    return next((other for other in reordered if not other.has("substitutable")), None)


def _always_substitutable(school: School) -> Document:
    reason = "greedy is substitutable here at every priority"
    return {"market": school.alone().to_dict(), "reason": reason}


def some_priority_fails(size: Size, kind: str) -> mc.Verdict:
    """lem:matroid-known"""

    def fault(school: School) -> Document | None:
        return None if _failing_priority(school) else _always_substitutable(school)

    cases, scope = _outside(size, kind)
    return _sweep(cases, fault, scope, ("exhaustive",))


def beyond_matroids(size: Size, seats: int = 1) -> mc.Verdict:
    """cor:greedy-incentives"""

    def fault(school: School) -> Document | None:
        if (failing := _failing_priority(school)) is None:
            return _always_substitutable(school)
        return _no_lie(failing, seats) or _dominator(failing, seats)

    cases, scope = _outside(size, "matroid")
    return _sweep(cases, fault, scope, ("construction", "smt"))


def cutoff_manipulation(size: Size, mechanism: str = "cutoff") -> mc.Verdict:
    """prop:cutoff-incentives. The paper cites a construction, so this one is our own.

    Short of a capacity, some set has room for x and not for y. Ranked between them, y blocks x,
    who then takes y's seat at b; y does better by not applying.
    """

    def fault(school: School) -> Document | None:
        base, x, y = next(
            (base, x, y)
            for base in ordered(school.feasible)
            for x, y in permutations(sorted(set(school.priority) - set(base)), 2)
            if {*base, x} in school.feasible and {*base, y} not in school.feasible
        )
        priority = tuple(dict.fromkeys([*base, y, x, *school.priority]))
        lists = {i: ["a"] for i in base} | {x: ["a", "b"], y: ["a", "b"]}
        built = Built(replace(school, priority=priority), [x, y], lists)
        if _lie_always_pays(built.market(), mechanism, y):
            return None
        return built.fault(f"no report by {y} pays under {mechanism}")

    cases, scope = _outside(size, "capacity")
    return _sweep(cases, fault, scope)


def every_rule_manipulable(_: Size, priority_at_c: Sequence[int]) -> mc.Verdict:
    """thm:no-sp-class"""
    fixed = markets.no_strategy_proof_rule(priority_at_c)
    details = {"engines": ["exhaustive"], "example": True}
    schools = {
        name: {"priority": fixed.to_dict().get("priority")} | entry
        for name, entry in fixed.to_dict()["schools"].items()
    }
    profiles = [
        market(schools, dict(zip(fixed.students, lists, strict=True)))
        for lists in product(reports(schools), repeat=len(fixed.students))
    ]
    candidates = list(product(*(cutoff_containing_rules(fixed, name) for name in schools)))
    scope = f"{len(candidates)} cutoff-containing profiles of rules in the proof's market"
    for rules in candidates:
        tables = dict(zip(schools, map(mc.Table, rules), strict=True))
        if not any(_lie_always_pays(profile, tables) for profile in profiles):
            witness = {
                "market": fixed.to_dict(),
                "rules": dict(zip(schools, map(rows, rules), strict=True)),
                "reason": "under these rules no report pays under every convention, at any profile",
            }
            return mc.Verdict("violated", witness, f"one of the {scope}", details)
    return mc.Verdict("holds", None, f"all {scope}", details | {"cases": len(candidates)})
