"""Choice profiles: a built-in rule, a user's function or table, or one of these at each school."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial
from typing import Any

from ..model.deadline import check_time
from ..model.errors import InputError, braced, listing, unknown
from ..model.market import Market, MarketLike, as_market
from .choice import RULES

Chooser = Callable[[Sequence[int]], list[int]]
"""One school's rule. Pool and result run from highest priority to lowest."""


@dataclass(frozen=True)
class School:
    """What a user's choice rule is told about the school it chooses for."""

    _market: Market = field(repr=False)
    _index: int

    @property
    def name(self) -> str:
        return self._market.schools[self._index]

    @property
    def priority(self) -> tuple[str, ...]:
        return self._market.priority(self.name)

    def feasible(self, group: Iterable[object]) -> bool:
        return self._market.feasible(self.name, group)


class Table:
    """A choice rule given as {available: chosen}. Other sets go to the rule `otherwise`.

    >>> rule = mc.Table({(1, 2, 3): [2]}, otherwise="greedy")
    >>> mc.choose(mc.load("examples/motivating.yaml"), "a", [1, 2, 3], rule)
    ['2']
    """

    def __init__(
        self,
        rows: Mapping[Any, Iterable[object]] | Iterable[Sequence[Iterable[object]]],
        otherwise: str | None = None,
    ) -> None:
        self.rows: dict[frozenset[str], tuple[str, ...]] = {}
        for available, chosen in rows.items() if isinstance(rows, Mapping) else rows:
            pool = frozenset(_ids(available))
            if pool in self.rows:
                raise InputError(f"the table has two rows for {_braced(sorted(pool))}; keep one")
            self.rows[pool] = _ids(chosen)
        self.otherwise = otherwise

    def __repr__(self) -> str:
        return f"Table({len(self.rows)} rows, otherwise={self.otherwise!r})"


RuleLike = str | Table | Callable[..., Iterable[object]] | Mapping[Any, Any]


def canonical(name: str) -> str:
    return name.strip().lower().replace("_", "-")


def rule_at_each_school(market: Market, rule: RuleLike) -> list[RuleLike]:
    """Spread a rule over the schools. In a mapping, the key "*" serves the schools left out."""
    if isinstance(rule, str) and "=" in rule:
        pairs = [part.rpartition("=") for part in rule.split(",")]
        rule = {school.strip() or "*": name for school, _, name in pairs}
    if not isinstance(rule, Mapping) or _is_table(rule):
        return [_single(rule)] * len(market.schools)
    given = {str(school): _single(one) for school, one in rule.items()}
    for school in given.keys() - {"*"}:
        market.school(school)
    missing = [name for name in market.schools if name not in given]
    if missing and "*" not in given:
        raise InputError(f'no choice rule for {listing(missing)}; name one, or a default under "*"')
    return [given[name if name in given else "*"] for name in market.schools]


def choosers(market: Market, rule: RuleLike) -> list[Chooser]:
    return [_chooser(market, s, one) for s, one in enumerate(rule_at_each_school(market, rule))]


def choose(
    market: MarketLike, school: object, available: Iterable[object], rule: RuleLike = "greedy"
) -> list[str]:
    """A school's choice from the available students, from highest priority to lowest.

    >>> mc.choose(mc.load("examples/motivating.yaml"), "a", [1, 2, 3])
    ['1', '3']
    """
    market = as_market(market)
    s = market.school(school)
    pool = {market.student(name) for name in available} & market.ranks[s].keys()
    return market.names(choosers(market, rule)[s](market.by_priority(s, pool)))


def _is_table(rule: Mapping[Any, Any]) -> bool:
    return any(isinstance(key, tuple | frozenset) for key in rule)


def _single(rule: RuleLike) -> RuleLike:
    if isinstance(rule, str):
        if canonical(rule) not in RULES:
            raise InputError(
                f"{rule!r} is not a choice rule that one school can use; "
                + unknown("choice rule", rule, RULES).partition("; ")[2]
            )
        return canonical(rule)
    if isinstance(rule, Mapping):
        return Table(rule)
    if not isinstance(rule, Table) and not callable(rule):
        raise InputError(f"a choice rule is a name, a function or a Table, not {rule!r}")
    return rule


def _chooser(market: Market, s: int, rule: RuleLike) -> Chooser:
    if isinstance(rule, str):
        declared = RULES[rule]
        if declared.serves.obstacle(market.constraints[s]):
            declared.serves.require(market, rule, "use cutoff, the fair benchmark, instead")
        return partial(declared.choose, market.constraints[s])
    if isinstance(rule, Table):
        return _from_table(market, s, rule)
    assert callable(rule)
    ask = partial(rule, School(market, s)) if _takes_school(rule) else rule
    return lambda pool: _checked(market, s, pool, ask(tuple(market.names(pool))))


def _takes_school(function: Callable[..., object]) -> bool:
    import inspect

    try:
        inspect.signature(function).bind("available")
    except TypeError:
        return True
    return False


def _from_table(market: Market, s: int, table: Table) -> Chooser:
    for name in sorted(frozenset().union(*table.rows)):
        market.student(name)
    otherwise = table.otherwise and _chooser(market, s, _single(table.otherwise))

    def chooser(pool: Sequence[int]) -> list[int]:
        names = market.names(pool)
        if frozenset(names) in table.rows:
            return _checked(market, s, pool, table.rows[frozenset(names)])
        if not pool:
            return []
        if not otherwise:
            raise InputError(
                f"the table for school {market.schools[s]!r} has no row for {_braced(names)}; "
                'add one, or give Table(rows, otherwise="greedy")'
            )
        return otherwise(pool)

    return chooser


def _checked(market: Market, s: int, pool: Sequence[int], answer: object) -> list[int]:
    """A user's rule is held to the definition: a feasible subset of those available."""
    check_time()  # past the deadline, the rule's own calls to matchcheck may have been cut short
    names = set(_ids(answer)) if isinstance(answer, Iterable) else None
    chosen = [i for i in pool if names and market.students[i] in names]
    if names is None:
        fault = f"returned {answer!r}; it must return the chosen students"
    elif len(chosen) < len(names):
        fault = f"chose {_braced(sorted(names))}; it may choose only among those available"
    elif not market.constraints[s].feasible(chosen):
        fault = f"chose {_braced(market.names(chosen))}, which is not feasible there"
    else:
        return chosen
    raise InputError(
        f"from {_braced(market.names(pool))}, the rule at school {market.schools[s]!r} {fault}"
    )


def _ids(group: object) -> tuple[str, ...]:
    many = isinstance(group, Iterable) and not isinstance(group, str)
    return tuple(map(str, group)) if many and isinstance(group, Iterable) else (str(group),)


def _braced(names: Sequence[str]) -> str:
    return braced(names, most=20)
