"""The largest feasible extension of a group, with ties going to higher priority."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from operator import sub

from ..model.constraints import Constraint, Tally, Vector
from ..model.deadline import check_time, watched
from ..model.errors import LimitError
from ..model.long_work import paced
from ..solvers.cpsat import maximize
from ..solvers.program import Program
from .crowding import MOST_SUBSETS, TOO_MANY_SUBSETS

_MOST_STATES = 50_000
_TIE_BLOCK = 24


def largest_extension(
    constraint: Constraint, base: Sequence[int], rest: Sequence[int]
) -> list[int]:
    """The most students of `rest` that fit beside `base`; the earliest such set in `rest`."""
    tally = Tally(constraint, base)
    rest = [i for i in paced(constraint, rest) if tally.fits(i)]
    if constraint.feasible([*base, *rest]):
        return list(rest)
    # Each student is worth more than all tie-breaks together, and each tie-break more than
    # all later ones, so one sum orders sets by size and then lexicographically.
    worth = {i: (1 << len(rest)) + (1 << len(rest) - 1 - k) for k, i in watched(enumerate(rest))}
    if constraint.predicate is not None:
        return _searched(constraint, base, rest, worth)
    covers = (
        [set(rest)]
        if constraint.sets is None
        else [set(group) for group in constraint.sets if group.issuperset(base)]
    )
    options = [_packed(tally, [i for i in rest if i in cover], worth) for cover in covers]
    return max(options, key=lambda group: sum(map(worth.__getitem__, group)))


def _packed(tally: Tally, rest: list[int], worth: dict[int, int]) -> list[int]:
    """Dynamic programming over the room left."""
    use = tally.constraint.use
    rest = _without_surplus_copies(tally, rest)
    best: dict[Vector, int] = {tally.room: 0}
    for student in rest:
        check_time()
        need, gain = use(student), worth[student]
        for room, value in list(best.items()):
            left = tuple(map(sub, room, need))
            if min(left, default=0) >= 0 and best.get(left, -1) < value + gain:
                best[left] = value + gain
        if len(best) > _MOST_STATES:
            return _solved(tally, rest)
    tie_breaks = max(best.values()) % (1 << len(worth))
    return [i for i in rest if worth[i] & tie_breaks]


def _without_surplus_copies(tally: Tally, rest: list[int]) -> list[int]:
    """Of students with equal needs, only the first that fit together can be chosen."""
    seen: Counter[Vector] = Counter()
    kept = []
    for student in rest:
        need = tally.constraint.use(student)
        seen[need] += 1
        if all(seen[need] * part <= left for part, left in zip(need, tally.room, strict=True)):
            kept.append(student)
    return kept


def _solved(tally: Tally, rest: list[int]) -> list[int]:
    program = Program()
    members = {i: program.variable() for i in rest}
    for row, left in enumerate(tally.room):
        program.keep_within({v: tally.constraint.use(i)[row] for i, v in members.items()}, left)
    variables = list(members.values())
    objectives = [dict.fromkeys(variables, 1)]
    for start in range(0, len(variables), _TIE_BLOCK):
        block = variables[start : start + _TIE_BLOCK]
        objectives.append({v: 1 << len(block) - k for k, v in enumerate(block)})
    for objective in objectives:
        chosen = maximize(program, objective).chosen
        program.at_least(objective, sum(objective.get(v, 0) for v in chosen))
    return [i for i, v in members.items() if v in chosen]


def _searched(
    constraint: Constraint, base: Sequence[int], rest: Sequence[int], worth: dict[int, int]
) -> list[int]:
    """Branch and bound, for a predicate, which shows nothing of its structure."""
    best: tuple[int, ...] = ()
    stack: list[tuple[tuple[int, ...], Sequence[int]]] = [((), rest)]
    for _ in range(MOST_SUBSETS):
        if not stack:
            return sorted(best, key=worth.__getitem__, reverse=True)
        group, open_ = stack.pop()
        if len(group) + len(open_) <= len(best):
            continue
        if not open_:
            best = group
            continue
        larger, later = (*group, open_[0]), paced(constraint, open_[1:])
        stack.append((group, open_[1:]))
        stack.append((larger, [i for i in later if constraint.feasible([*base, *larger, i])]))
    raise LimitError(TOO_MANY_SUBSETS)
