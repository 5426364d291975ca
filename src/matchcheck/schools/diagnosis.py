"""`diagnose`: every property of each school's choice rule, and what follows for incentives."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace

from ..mechanisms.rules import RuleLike, canonical, choosers, rule_at_each_school
from ..model.deadline import Deadline, OutOfTimeError, current, enforced, limited
from ..model.errors import InputError, listing, unknown
from ..model.long_work import Interrupted, Progress
from ..model.market import Document, Market, MarketLike, as_market
from ..model.result import Result
from ..properties.choice import MOST_ENUMERATED, Choices
from ..properties.registry import SCHOOL_PROPERTIES
from ..properties.verdict import Verdict, first_violation, holds, undecided, violated
from .large_schools import OUT_OF_TIME, LargeSchool
from .recursion_steps import recursed

Verdicts = dict[str, Verdict]

ALWAYS_ENUMERATED = 10
TIME_LIMIT = 6.0
_INTERRUPTED = undecided("interrupted before this was decided")
_RECURSIONS = {"substitutable": False, "size-monotone": True}  # whether it counts students
# Each guarantee, the conditions it needs, and the result that makes them enough for any rule.
_GUARANTEES = {
    "order-independent": (("substitutable",), "prop:substitutability-cop"),
    "strategy-proof": (("substitutable", "size-monotone"), "lem:sub-sm-sufficient"),
}


@dataclass(frozen=True, repr=False)
class Diagnosis(Result):
    """`schools` and `consequences` are keyed by school; `mechanism` is about the whole market."""

    market: Market
    rules: dict[str, str]
    schools: dict[str, Verdicts]
    consequences: dict[str, Verdicts]
    mechanism: Verdicts
    recursion: dict[str, Verdicts] | None = None

    def _document(self) -> Document:
        document = {
            "rules": dict(self.rules),
            "schools": {name: _plain(found) for name, found in self.schools.items()},
            "consequences": {name: _plain(found) for name, found in self.consequences.items()},
            "mechanism": _plain(self.mechanism),
        }
        if self.recursion is None:
            return document
        return document | {"recursion": {s: _plain(found) for s, found in self.recursion.items()}}


def _plain(verdicts: Verdicts) -> Document:
    return {name: verdict.to_dict() for name, verdict in verdicts.items()}


def diagnose(
    market: MarketLike,
    rule: RuleLike = "greedy",
    *,
    school: object = None,
    only: Iterable[str] | None = None,
    recursion: bool = False,
    time_limit: float | None = TIME_LIMIT,
    progress: Progress | None = None,
) -> Diagnosis:
    """Decide each school property, at every school or at one.

    `recursion` adds the deletion-contraction recursion of prop:fixed-priority. `time_limit` is
    shared among the schools, and what it leaves open is undecided.
    `progress` is called with the schools done, their total and the current one.

    >>> found = mc.diagnose(mc.load("examples/motivating.yaml"), school="a")
    >>> found.schools["a"]["substitutable"].witness["student"]
    '3'
    """
    deadline, market = Deadline.after(time_limit), as_market(market)
    names = _properties(only)
    rules = _rule_names(market, rule)
    chosen = range(len(market.schools)) if school is None else [market.school(school)]
    if recursion and any(rules[s] != "greedy" for s in chosen):
        raise InputError("prop:fixed-priority is about greedy; drop the recursion or the rule")
    choose = choosers(market, rule)
    cases = [_Case(Choices(market, s, choose[s]), rules[s], names, recursion) for s in chosen]
    try:
        with enforced(deadline):
            _examine(cases, progress)
    except KeyboardInterrupt:
        raise Interrupted(_diagnosis(market, cases, recursion)) from None
    return _diagnosis(market, cases, recursion)


def every_school_has(market: Market, rule: RuleLike, names: Sequence[str]) -> bool:
    """False if some school lacks one of the properties, or time runs out."""
    schools = zip(_rule_names(market, rule), choosers(market, rule), strict=True)
    for s, (name, chooser) in enumerate(schools):
        school = LargeSchool(Choices(market, s, chooser), name)
        if any(school.decide(one).verdict != "holds" for one in names):
            return False
    return True


def _rule_names(market: Market, rule: RuleLike) -> list[str | None]:
    return [one if isinstance(one, str) else None for one in rule_at_each_school(market, rule)]


class _Case:
    """What is known of one school so far."""

    def __init__(
        self, school: Choices, rule: str | None, names: list[str], recursion: bool
    ) -> None:
        self.school, self.rule, self.name = school, rule, school.market.schools[school.school]
        self.large = len(school.students) > MOST_ENUMERATED
        self.found = dict.fromkeys(names, _INTERRUPTED)
        unseen = replace(_INTERRUPTED, details={"minors": 0, "steps": []})
        self.recursion = dict.fromkeys(_RECURSIONS if recursion else (), unseen)

    @property
    def wants_time(self) -> bool:
        verdicts = (*self.found.values(), *self.recursion.values())
        reasons = OUT_OF_TIME, str(OutOfTimeError()), _INTERRUPTED.scope
        return any(one.scope.endswith(reasons) for one in verdicts)

    def examine(self, sampling: Deadline) -> None:
        school, found = self.school, self.found
        large = LargeSchool(school, self.rule)
        open_ = [name for name, verdict in found.items() if verdict.verdict == "undecided"]
        for name in open_:
            declared = SCHOOL_PROPERTIES[name]
            if declared.serves.obstacle(large.constraint):
                found[name] = undecided(f"it is defined only for {declared.serves.wording}")
            elif len(school.students) <= ALWAYS_ENUMERATED and current().left:
                found[name] = first_violation(declared.violations(school), "every subset")
            else:
                found[name] = large.decide(name)
        for name, verdict in self.recursion.items():
            if verdict.verdict == "undecided":
                self.recursion[name] = recursed(school, _RECURSIONS[name])
        open_ = [name for name in open_ if found[name].verdict == "undecided" and self.large]
        for k, name in enumerate(open_):
            with limited(sampling.left / (len(open_) - k)):
                found[name] = large.sampled(name, found[name].scope)


def _examine(cases: list[_Case], progress: Progress | None) -> None:
    """Small schools go first. Each that is left gets a share of the time, and then a second."""
    seconds, small = current().left, [case for case in cases if not case.large]
    with limited(seconds if len(small) == len(cases) else seconds / 2):
        for k, case in enumerate(small):
            if progress:
                progress(k, len(cases), f"school {case.name}")
            case.examine(current())
    for _ in range(2):
        waiting = [case for case in cases if case.wants_time]
        for k, case in enumerate(waiting):
            if progress:
                progress(len(cases) - len(waiting) + k, len(cases), f"school {case.name}")
            ahead, left = len(waiting) - k, current().left
            # Exact methods often end early, so they may overdraw.
            with limited(3 * left / (ahead + 2)):
                case.examine(Deadline.after(left / ahead))
        if current().left < seconds / 10:
            break


def _diagnosis(market: Market, cases: list[_Case], recursion: bool) -> Diagnosis:
    consequences = {case.name: _consequences(case.found, case.rule) for case in cases}
    return Diagnosis(
        market,
        {case.name: case.rule or "custom" for case in cases},
        {case.name: case.found for case in cases},
        consequences,
        _whole_market(consequences) if len(cases) == len(market.schools) else {},
        {case.name: case.recursion for case in cases} if recursion else None,
    )


def _properties(only: Iterable[str] | None) -> list[str]:
    if only is None:
        return list(SCHOOL_PROPERTIES)
    names = [canonical(str(name)) for name in ([only] if isinstance(only, str) else only)]
    for name in names or [""]:
        if name not in SCHOOL_PROPERTIES:
            raise InputError(unknown("school property", name, SCHOOL_PROPERTIES))
    return names


def _consequences(found: Verdicts, rule: str | None) -> Verdicts:
    return {
        f"robustly-{guarantee}": _follows({name: found[name] for name in needed}, rule, source)
        for guarantee, (needed, source) in _GUARANTEES.items()
        if found.keys() >= set(needed)
    }


def _follows(conditions: Verdicts, rule: str | None, source: str) -> Verdict:
    theorem = "thm:robust-boundary"
    for name, verdict in conditions.items():
        if verdict.witness is not None and rule == "greedy":
            reason = f"not {name}, so by {theorem} it fails beside one school with one seat"
            witness = verdict.witness | {"property": name, "reason": reason}
            return violated(witness, f"by {theorem}; `embed` builds the market")
        if verdict.witness is not None:
            return undecided(f"not {name}, but {theorem} draws a conclusion for greedy only")
    if unsettled := [name for name, one in conditions.items() if one.verdict == "undecided"]:
        return undecided(f"not known to be {' or '.join(unsettled)}")
    both = " and ".join(conditions)
    return holds(f"beside any {both} schools, by {theorem if rule == 'greedy' else source}")


def _whole_market(consequences: Mapping[str, Verdicts]) -> Verdicts:
    found = {}
    for guarantee, (_, source) in _GUARANTEES.items():
        key = f"robustly-{guarantee}"
        if all(key in verdicts for verdicts in consequences.values()):
            failing = [s for s, one in consequences.items() if one[key].verdict != "holds"]
            found[guarantee] = (
                undecided(f"no guarantee at {listing(failing, 4)}; it may still hold here")
                if failing
                else holds(f"every preference profile and proposal order, by {source}")
            )
    return found
