"""Makes a counterexample simpler, one change at a time, for as long as it stays one."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from itertools import combinations, pairwise
from typing import TypeVar

from ..claims.case import Case, FreeValues
from ..model.constraints import Constraint, Group, Quota, subsets
from ..model.deadline import watched
from ..model.market import Market
from .enumeration.families import is_matroid
from .space import Space, generated_by, mask_of
from .tidying import blemishes

_MOST_LISTED = 8

Item = TypeVar("Item")


def complexity(case: Case) -> tuple[int, ...]:
    """The one order of "simpler", most important first."""
    market = case.market
    students, constraints = range(len(market.students)), market.constraints
    return (
        len(market.students),
        len(market.schools),
        len(set(odd := blemishes(market))),
        len(odd),
        sum(map(len, market.preferences)),
        sum(not c.feasible((i,)) for c in constraints for i in students),
        sum(len(c.quotas) for c in constraints),
        sum(map(sum, market.needs)) + sum(sum(c.limits) for c in constraints),
        sum(3 ** len(group) for c in constraints for group in c.sets or ()),
        sum(i > j for priority in market.priorities for i, j in combinations(priority, 2)),
        sum(s > t for listed in market.preferences for s, t in combinations(listed, 2)),
        sum(
            len(pool) - len(kept)
            for ts in case.rules.values()
            for t in ts
            for pool, kept in t.items()
        ),
        sum(len(v) if isinstance(v, frozenset) else sum(v) for v in case.values.values()),
    )


def shrink(case: Case, space: Space, qualifies: Callable[[Case], bool]) -> Case:
    while True:
        level, near = complexity(case), watched(_neighbours(case, space), 1)
        simpler = (c for c in near if complexity(c) < level and _valid(c))
        if (found := next(filter(qualifies, simpler), None)) is None:
            return case
        case = found


def _valid(case: Case) -> bool:
    constraints = case.market.constraints
    return all(
        constraint.feasible(chosen)
        for tables in case.rules.values()
        for constraint, table in zip(constraints, tables, strict=True)
        for chosen in table.values()
    )


def _neighbours(case: Case, space: Space) -> Iterator[Case]:
    market = case.market
    students, schools = list(range(len(market.students))), list(range(len(market.schools)))
    if space.pin is None:
        for gone in students if len(students) > 1 else ():
            yield _restricted(case, space, [i for i in students if i != gone], schools)
        for gone in schools if len(schools) > 1 else ():
            yield _restricted(case, space, students, [s for s in schools if s != gone])
    yield from (replace(case, market=other) for other in _simpler_markets(market, space))
    if space.pin is None:
        yield _restricted(case, space, market.priorities[0], schools)
    for name, value in case.values.items():
        yield from (replace(case, values={**case.values, name: less}) for less in _lesser(value))
    for rule, tables in case.rules.items():
        for s, table in enumerate(tables):
            for pool, chosen in table.items():
                for i in sorted(pool - chosen):
                    changed = _put(tables, s, {**table, pool: chosen | {i}})
                    yield replace(case, rules={**case.rules, rule: changed})


def _lesser(value: Group | tuple[int, ...]) -> Iterator[Group | tuple[int, ...]]:
    if isinstance(value, frozenset):
        return (value - {i} for i in sorted(value))
    return (_put(value, s, number - 1) for s, number in enumerate(value) if number)


def _simpler_markets(market: Market, space: Space) -> Iterator[Market]:
    for i, listed in enumerate(market.preferences):
        if space.pinned_preference(i) is None:
            shorter = ([t for t in listed if t != s] for s in listed)
            yield from (market.with_report(i, other) for other in (*shorter, sorted(listed)))
            unlisted = (s for s in range(len(market.schools)) if s not in listed)
            yield from (market.with_report(i, (*listed, s)) for s in unlisted)
    if space.free_amounts:
        yield from _smaller_amounts(market)
    for s, (constraint, priority) in enumerate(
        zip(market.constraints, market.priorities, strict=True)
    ):
        if space.pinned_constraint(s) is None and not space.free_amounts:
            for other in _simpler_constraints(constraint, len(market.students), space.constraints):
                yield replace(market, constraints=_put(market.constraints, s, other))
        if space.pinned_priority(s) is None:
            swaps = (
                _put(_put(priority, k, j), k + 1, i) for k, (i, j) in enumerate(pairwise(priority))
            )
            for order in (tuple(sorted(priority)), *swaps):
                yield replace(market, priorities=_put(market.priorities, s, order))


def _simpler_constraints(constraint: Constraint, count: int, kind: str) -> Iterator[Constraint]:
    if kind == "capacity":
        yield from (Constraint(capacity=seats) for seats in range(count + 1))
        for seats in (constraint.limits[0] // 2, constraint.limits[0] - 1):
            yield Constraint(capacity=max(seats, 0))
    elif constraint.sets is None:
        for k in range(len(constraint.quotas)):
            yield replace(constraint, quotas=constraint.quotas[:k] + constraint.quotas[k + 1 :])
        if count <= _MOST_LISTED:
            yield generated_by(map(frozenset, constraint.maximal_sets(range(count))))
    else:
        sets, alone = constraint.sets, [frozenset({i}) for i in range(count)]
        options: list[Sequence[Group]] = [alone, *([*sets, one] for one in alone)]
        for group in sets:
            rest = [other for other in sets if other != group]
            options += [[*rest, *alone], [*rest, *(group - {i} for i in group)]]
        for other in map(generated_by, options):
            if kind == "general" or _is_matroid(other, count):
                yield other


def _is_matroid(constraint: Constraint, count: int) -> bool:
    groups = (group for group in subsets(range(count)) if constraint.feasible(group))
    return is_matroid(sum(1 << mask_of(group) for group in groups), count)


def _smaller_amounts(market: Market) -> Iterator[Market]:
    count = len(market.students)
    rows = (*market.needs, *(constraint.limits for constraint in market.constraints))
    options = []
    for d in range(len(market.resources)):
        # Lowering a need alone often changes what fits; lowering the room with it may not.
        for group in (
            subsets(range(len(rows)))
            if len(rows) <= _MOST_LISTED
            else ((k,) for k in range(len(rows)))
        ):
            options.append([_put(r, d, max(r[d] - (k in group), 0)) for k, r in enumerate(rows)])
        options.insert(0, [_put(r, d, (r[d] + 1) // 2) for r in rows])
        for k in range(count, len(rows)):
            options.append(list(_put(rows, k, _put(rows[k], d, max(r[d] for r in market.needs)))))
    for option in options:
        needs = tuple(option[:count])
        if all(map(any, needs)):
            constraints = tuple(Constraint(room=room, needs=needs) for room in option[count:])
            yield replace(market, needs=needs, constraints=constraints)


def _restricted(case: Case, space: Space, students: Sequence[int], schools: Sequence[int]) -> Case:
    """These students and schools alone, renumbered in the order given."""
    market, number = case.market, {old: new for new, old in enumerate(students)}

    def renamed(group: Group) -> Group:
        return frozenset(number[i] for i in group if i in number)

    def constraint(old: Constraint) -> Constraint:
        if old.sets is not None:
            return generated_by(map(renamed, old.sets))
        needs = tuple(old.needs[i] for i in students) if old.needs else ()
        quotas = tuple(Quota(renamed(quota.members), quota.most) for quota in old.quotas)
        return replace(old, needs=needs, quotas=quotas)

    smaller = replace(space, students=len(students), schools=len(schools)).market(
        [constraint(market.constraints[s]) for s in schools],
        ([number[i] for i in market.priorities[s] if i in number] for s in schools),
        ([schools.index(s) for s in market.preferences[i] if s in schools] for i in students),
    )
    rules = {
        rule: tuple(
            {
                renamed(pool): renamed(kept)
                for pool, kept in tables[s].items()
                if pool <= number.keys()
            }
            for s in schools
        )
        for rule, tables in case.rules.items()
    }
    values: FreeValues = {
        name: renamed(value)
        if isinstance(value, frozenset)
        else tuple(min(value[s], len(students)) for s in schools)
        for name, value in case.values.items()
    }
    return Case(smaller, rules, values)


def _put(items: tuple[Item, ...], at: int, item: Item) -> tuple[Item, ...]:
    return (*items[:at], item, *items[at + 1 :])
