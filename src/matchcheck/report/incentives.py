"""Manipulations, embeddings, dominators and designed priorities as text."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

from ..incentives.dominator.profiles import profile_text
from ..model.errors import braced, counted, listing
from ..model.matchings import named
from .plain import indented, inline_matching, noted, table

if TYPE_CHECKING:
    from ..incentives.dominator.deciding import Dominator
    from ..incentives.embedding import Embedding
    from ..incentives.manipulation import Manipulation
    from ..schools.priority_design import PrioritySearch

_MOST_LINES = 60
_MOST_ROWS = 8
_MOST_STUDENTS_SHOWN = 8
_MOST_TURNS_SHOWN = 30
_CONVENTIONS = {
    True: "The gain survives every proposal-order convention.",
    False: "Under some other convention the lie does not pay.",
    None: "Whether the gain survives every convention is open: not all were searched.",
}


def manipulation_text(result: Manipulation) -> str:
    name, witness = result.tested.name, result.witness
    if witness is None:
        how = ", for" if result.details.get("guarantee") else "; tried"
        claim = f"no profitable lie under {name}{how} " if result.verdict == "holds" else ""
        return noted(result.market, f"{result.verdict}: {claim}{result.scope}")
    if "gainers" in result.details:
        return _gainers_text(result)
    truth = result.market.preferences[result.market.student(witness["student"])]
    lines = [
        f"violated: under {name}, {witness['reason']}",
        f"Her true list is [{', '.join(result.market.schools[s] for s in truth)}].",
        _CONVENTIONS[witness["every_convention"]],
    ]
    for run, key in (("truth", "truthful_proposers"), ("lie", "misreport_proposers")):
        if not witness["every_convention"] and 0 < len(witness[key]) <= _MOST_TURNS_SHOWN:
            lines.append(f"Proposers with the {run}: {', '.join(witness[key])}")
    return noted(result.market, "\n".join(lines))


def _gainers_text(result: Manipulation) -> str:
    gainers, market = result.details["gainers"], result.market
    rows = [
        (
            lie["student"],
            lie["truthful"] or "no school",
            lie["gets"] or "no school",
            lie["rank_gain"],
            f"[{listing(lie['report'])}]",
        )
        for lie in gainers[:_MOST_LINES]
    ]
    least = "at least " if result.details["undecided_students"] else ""
    head = f"violated: under {result.tested.name}, {least}{counted(len(gainers), 'student')}"
    header = ("student", "with the truth", "with a lie", "ranks gained", "the lie")
    more = len(gainers) - len(rows)
    shortest = all(lie["shortest"] for lie in gainers)
    return noted(
        market,
        f"{head} can gain\nScope: {result.scope}.",
        table(header, rows, [3]) + (f"\n... and {more:,} more; --json has all" if more else ""),
        "No shorter report pays for any of them." if shortest else None,
    )


def _clipped(lines: Sequence[str], most: int, noun: str) -> str:
    more = [f"... and {counted(len(lines) - most, noun)}; --json has all"] * (len(lines) > most)
    return "\n".join([*lines[:most], *more])


def dominator_text(result: Dominator) -> str:
    market, name = result.market, result.tested.name
    claim = f"strategy-proof mechanism {'strictly' if result.strict else 'weakly'} dominates {name}"
    if result.exists is None:
        return noted(market, f"undecided: {result.scope}")
    if not result.exists:
        argument = _clipped(result.argument, _MOST_LINES, "more line")
        return noted(market, f"No {claim}.\nScope: {result.scope}.", argument)
    rows = []
    for profile, places in result.found.items():
        before, after = named(market, result.floor[profile]), named(market, places)
        if gains := {i: school for i, school in after.items() if school != before[i]}:
            rows.append(f"at {profile_text(market, profile)} it gives {inline_matching(gains)}")
    changes = f"It differs from {name} at {counted(len(rows), 'profile')}:\n"
    changes += indented(_clipped(rows, _MOST_ROWS, "more profile"))
    return noted(market, f"A {claim}.\nScope: {result.scope}.", changes if rows else None)


def embedding_text(result: Embedding) -> str:
    if result.fails is None:
        return noted(result.market, f"School {result.school}: {result.scope}.")
    j, u, v = (result.roles[role] for role in "juv")
    effect = f"and revives {u}" if result.fails == "substitutable" else f"and {u}"
    parts = [
        f"Greedy is not {result.fails} at school {result.school}: {j} displaces {v} {effect}.\n"
        f"The synthetic markets below use {result.scope}, and add a school with one seat."
    ]
    for name, verdict in result.promises.items():
        market = result.markets[name]
        lines = [f"not checked: {verdict.scope}"]
        if verdict.verdict == "holds":
            lines = [verdict.details["reason"], f"checked: {verdict.scope}"]
        if len(market.students) <= _MOST_STUDENTS_SHOWN:
            lines.insert(0, f"preferences: {profile_text(market, market.preferences)}")
        parts.append(f"{name}: {verdict.verdict}\n" + indented("\n".join(lines)))
    return noted(result.market, *parts)


def priority_text(result: PrioritySearch) -> str:
    claim = f"greedy robustly strategy-proof at school {result.school}"
    if result.priority is not None:
        lines = [f"This priority makes {claim}: {listing(result.priority, most=30)}"]
    elif result.obstruction is not None:
        group = braced([listing(result.obstruction["students"])])
        cases = [
            f"{', '.join(case['ranking'])}: {case['witness']['reason']}"
            for case in result.obstruction["rankings"] or ()
        ]
        cases += [
            f"{case['student']} first: she displaces two of {braced([listing(case['pool'])])}"
            for case in result.obstruction["firsts"] or ()
        ]
        lines = [f"No priority makes {claim}: no order of {group} works."]
        lines += [indented(_clipped(cases, _MOST_ROWS, "more case"))] if cases else []
    else:
        return noted(result.market, f"undecided: {result.scope}")
    return noted(result.market, "\n".join([*lines, f"Scope: {result.scope}."]))
