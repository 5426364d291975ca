"""Every school on a few students, for the checks that build a market around each."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from itertools import combinations, permutations, product

import matchcheck as mc

from .checks import Document

Group = frozenset[str]
Family = frozenset[Group]
"""The feasible sets of a constraint."""
Rule = dict[Group, Group]


def numbered(count: int) -> tuple[str, ...]:
    return tuple(str(i) for i in range(1, count + 1))


def groups(students: Iterable[str]) -> list[Group]:
    """Smallest first."""
    pool = sorted(students)
    return [frozenset(g) for size in range(len(pool) + 1) for g in combinations(pool, size)]


def ordered(family: Iterable[Group]) -> list[list[str]]:
    return sorted(map(sorted, family))


@dataclass(frozen=True)
class School:
    feasible: Family
    priority: tuple[str, ...]

    def document(self) -> Document:
        maximal = [g for g in self.feasible if not any(g < h for h in self.feasible)]
        return {"priority": list(self.priority), "feasible": ordered(maximal)}

    def alone(self) -> mc.Market:
        return market({"a": self.document()}, {i: ["a"] for i in sorted(self.priority)})

    def has(self, *properties: str) -> bool:
        """Whether greedy has these properties here, on every subset."""
        found = mc.diagnose(self.alone(), only=properties).schools["a"]
        verdicts = {found[name].verdict for name in properties}
        if "undecided" in verdicts:
            raise mc.LimitError(f"{properties} is undecided at {self.document()}")
        return verdicts == {"holds"}

    def is_capacity(self) -> bool:
        most = max(map(len, self.feasible))
        return self.feasible == {g for g in groups(self.priority) if len(g) <= most}


def market(schools: Mapping[str, Document], lists: Mapping[str, Sequence[str]]) -> mc.Market:
    students = {i: {"prefers": list(listed)} for i, listed in lists.items()}
    return mc.Market.from_dict({"format": 1, "students": students, "schools": schools})


def reports(schools: Iterable[str]) -> list[tuple[str, ...]]:
    names = list(schools)
    return [listed for size in range(len(names) + 1) for listed in permutations(names, size)]


@cache
def families(count: int) -> list[Family]:
    """Every nonempty downward-closed family on `count` students."""
    if count == 0:
        return [frozenset([frozenset()])]
    smaller, last = families(count - 1), str(count)
    return [
        without | {g | {last} for g in beside}
        for without in smaller
        for beside in (frozenset(), *smaller)
        if beside <= without
    ]


def every_pair(most: int) -> Iterator[School]:
    """Every constraint and priority, with the students named in priority order."""
    for count in range(1, most + 1):
        yield from (School(family, numbered(count)) for family in families(count))


def every_constraint(most: int) -> Iterator[School]:
    """One constraint for each way of renaming the students."""
    seen: set[School] = set()
    for school in every_pair(most):
        if school not in seen:
            yield school
            for names in permutations(school.priority):
                seen.add(School(renamed(school.feasible, names), school.priority))


def renamed(family: Family, names: Sequence[str]) -> Family:
    """Student k becomes the k-th of `names`."""
    return frozenset(frozenset(names[int(i) - 1] for i in g) for g in family)


def cutoff_containing_rules(market: mc.Market, school: str) -> Iterator[Rule]:
    """Every choice rule at a school that contains cutoff."""
    pools = groups(market.students)
    cutoff = {g: frozenset(mc.choose(market, school, g, "cutoff")) for g in pools}
    feasible = [g for g in pools if cutoff[g] == g]
    options = [[h for h in feasible if cutoff[g] <= h <= g] for g in pools]
    return (dict(zip(pools, chosen, strict=True)) for chosen in product(*options))


def rows(rule: Rule) -> list[Document]:
    return [{"available": sorted(g), "chosen": sorted(h)} for g, h in rule.items() if g]
