"""Which substitutable, cutoff-containing rules make COP-and-Choose strategy-proof?

The paper leaves this open (sec:robust). This counts them at three students and two schools: a
computation, not a theorem. Here a set of students is a bit mask and a rule is a tuple of them.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cache
from itertools import permutations, product

from .checks import Document
from .schools import School, cutoff_containing_rules, families, numbered, renamed

Choices = tuple[int, ...]
Lists = tuple[tuple[int, ...], ...]

STUDENTS = range(3)
POOLS = range(1 << len(STUDENTS))
NESTED = [(small, large) for small in POOLS for large in POOLS if small & large == small]
REPORTS = ((), (0,), (1,), (0, 1), (1, 0))
ONE_SEAT = [
    tuple(next((1 << i for i in order if pool >> i & 1), 0) for pool in POOLS)
    for order in permutations(STUDENTS)
]


@dataclass(frozen=True)
class Candidate:
    school: School
    choices: Choices


def candidates(priority: Sequence[str]) -> Iterator[Candidate]:
    """Every constraint, with each of its substitutable cutoff-containing rules."""
    for family in families(len(STUDENTS)):
        school = School(renamed(family, priority), tuple(priority))
        for rule in cutoff_containing_rules(school.alone(), "a"):
            masks = {_mask(pool): _mask(chosen) for pool, chosen in rule.items()}
            if not any(masks[large] & small & ~masks[small] for small, large in NESTED):
                yield Candidate(school, tuple(masks[pool] for pool in POOLS))


def _mask(group: frozenset[str]) -> int:
    return sum(1 << int(i) - 1 for i in group)


@cache
def size_monotone(rule: Choices) -> bool:
    return all(rule[small].bit_count() <= rule[large].bit_count() for small, large in NESTED)


def _outcome(rules: Sequence[Choices], lists: Lists) -> list[int | None]:
    """Under substitutable rules one order stands for all (prop:substitutability-cop)."""
    pools, tried = [0, 0], [0] * len(lists)
    while True:
        offers = rules[0][pools[0]], rules[1][pools[1]]
        held = offers[0] | offers[1]
        active = [i for i in STUDENTS if not held >> i & 1 and tried[i] < len(lists[i])]
        if not active:
            return [offers[1] >> i & 1 if held >> i & 1 else None for i in STUDENTS]
        for i in active:
            pools[lists[i][tried[i]]] |= 1 << i
            tried[i] += 1


@cache
def strategy_proof(*rules: Choices) -> bool:
    table = {lists: _outcome(rules, lists) for lists in product(REPORTS, repeat=len(STUDENTS))}
    for lists, places in table.items():
        for i, place in enumerate(places):
            better = lists[i] if place is None else lists[i][: lists[i].index(place)]
            lies = ((*lists[:i], report, *lists[i + 1 :]) for report in REPORTS)
            if better and any(table[lie][i] in better for lie in lies):
                return False
    return True


@cache
def _rejections(rule: Choices) -> set[tuple[int, int]]:
    """Each newcomer to each pool, with those whom her proposal gets rejected, herself included."""
    return {
        (j, (rule[pool] | 1 << j) & ~rule[pool | 1 << j])
        for pool, j in product(POOLS, STUDENTS)
        if not pool >> j & 1
    }


def _collide(here: Choices, there: Choices) -> bool:
    """One proposal here gets two students rejected, and a held one can displace another there."""
    return any(
        x != newcomer and out >> x & 1 and out & displaced & ~(1 << x)
        for newcomer, out in _rejections(here)
        for x, displaced in _rejections(there)
    )


def _tally(cases: Sequence[tuple[object, bool]], name: str) -> list[Document]:
    total, honest = Counter(key for key, _ in cases), Counter(key for key, sp in cases if sp)
    return [
        {name: key, "cases": total[key], "strategy_proof": honest[key]}
        for key in sorted(total, key=str, reverse=True)
    ]


def open_question() -> Document:
    """The counts. The first school ranks 1, 2, 3, which only names the students."""
    names = numbered(len(STUDENTS))
    firsts = [one.choices for one in candidates(names)]
    seconds = [one.choices for order in permutations(names) for one in candidates(order)]
    pairs = {pair: strategy_proof(*pair) for pair in product(set(firsts), set(seconds))}
    cases = [(a, b, pairs[a, b]) for a, b in product(firsts, seconds)]
    return {
        "scope": "a computation at 3 students and 2 schools: every constraint, priority, "
        "substitutable cutoff-containing rule, preference profile and report",
        "rules": len(firsts),
        "profiles_of_rules": len(cases),
        "strategy_proof": sum(sp for _, _, sp in cases),
        "by_size_monotone_schools": _tally(
            [(size_monotone(a) + size_monotone(b), sp) for a, b, sp in cases], "schools"
        ),
        "by_collision": _tally(
            [(_collide(a, b) or _collide(b, a), sp) for a, b, sp in cases], "collision"
        ),
        "beside_every_one_seat_school": _tally(
            [(size_monotone(a), all(strategy_proof(a, b) for b in ONE_SEAT)) for a in firsts],
            "size_monotone",
        ),
    }
