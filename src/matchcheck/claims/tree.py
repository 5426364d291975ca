"""A claim after type checking: a small tree that every engine reads."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from enum import StrEnum
from functools import cached_property
from typing import Any


class Kind(StrEnum):
    BOOL = "bool"
    STUDENT = "student"
    SCHOOL = "school"
    PLACE = "place"  # a school, or unmatched
    GROUP = "group"
    NUMBER = "number"
    RESOURCE = "resource"
    MATCHING = "matching"
    REPORT = "report"  # a list of schools
    PROFILE = "profile"  # a report for each student
    CHANGE = "change"
    QUOTA = "quota"  # a number for each school
    SHORTLISTS = "shortlists"  # a group for each school
    # Known before any market is: a mechanism's or rule's name, and a quoted id.
    MECHANISM = "mechanism"
    RULE = "rule"
    TEXT = "id"
    DOMAIN = "range"


_READING_THE_PROFILE = (
    "prefers",
    "truth",
    "best_of",
    "matchings",
    "outcome",
    "outcomes",
    "stages",
    "unmanipulable",
    "python",
)
BINDERS = ("all", "any", "sum", "collect", "table", "fixed_point")


@dataclass(frozen=True, eq=False)
class Node:
    """`op` is one of the following; [brackets] show `value`.

    const[v], var[name], named[id], call[Definition](*args), python[name](*args)
    not(a), and(*a), or(*a), iff(a, b), if(test, a, b)
    all, any, sum, collect: [variable](domain, body); collect is a union of groups
    domains: students, schools, places, resources, subsets(group), matchings,
        outcomes[mechanism], stages[mechanism]
    same(a, b) on students, resources or places; at(matching, student)
    everyone, single(student), union(*g), intersect(g, h), minus(g, h), subset(g, h), in(i, g)
    size(g), add(a, b), scale[k](a), at_least(a, b)
    prefers(i, p, q), outranks(s, i, j), feasible(s, g), accommodates(s, i, g),
    chosen[rule](s, g), needs(i, d), room(s, d), proposers(run, s), offers(run, s)
    unmanipulable[mechanism], every_profile(a)

    after(change, a): `a` in the changed market. The change is valued in the unchanged one.
    changes: report(i, r), reports_of(g, p), without(g), promote(i, s), seats(s, n)
    outcome[mechanism]: its outcome in the market at hand, the same whenever the market is. Inside
        `after` and `every_profile` this replaces var[mechanism]; the two agree where both occur.
    domains: reports, profiles(g) (the others list nothing), counts, shortlists, and mechanisms,
        whose variable is read as outcome[variable]
    either(test, a, b): `if` for other kinds than statements, numbers and groups
    capacity(s), truth(i), listing(*schools), entry(profile, i), entry(quota or shortlists, s),
    identical(a, b) on reports, profiles or shortlists; best_of(shortlists), free[name]
    table[variable](students or schools, body): a matching or shortlists, entry by entry
    fixed_point[variable](start, step)

    A rule's or mechanism's name may be a user's own: ask `Vocabulary.declared`.
    """

    op: str
    kind: Kind
    args: tuple[Node, ...] = ()
    value: Any = None
    # Of a comparison: each side as it was written, for a witness to show.
    sides: tuple[tuple[str, Node], ...] = ()
    # Of a quantifier: as it was written.
    text: str = ""

    @cached_property
    def free(self) -> frozenset[str]:
        """The claim's own matchings (mu, greedy, ...) that this mentions."""
        if self.op == "var":
            return frozenset([] if is_bound(self.value) else [self.value])
        return frozenset().union(*(child.free for child in self.children))

    @cached_property
    def reads_profile(self) -> bool:
        """Whether the value depends on the market's own preferences."""
        if self.op == "every_profile":
            return False
        direct = self.op in _READING_THE_PROFILE
        return direct or bool(self.free) or any(child.reads_profile for child in self.children)

    @cached_property
    def consults(self) -> frozenset[str]:
        """The mechanisms whose `outcome` this reads."""
        if self.op == "outcome":
            return frozenset([self.value])
        return frozenset().union(*(child.consults for child in self.children))

    @cached_property
    def height(self) -> int:
        """The most levels below this, through definitions too."""
        return max((child.height + 1 for child in self.children), default=0)

    @property
    def children(self) -> tuple[Node, ...]:
        return (*self.args, self.value.body) if self.op == "call" else self.args

    def walk(self) -> Iterator[Node]:
        """Each node once, through definitions too."""
        seen, stack = {id(self)}, [self]
        while stack:
            node = stack.pop()
            yield node
            for child in reversed(node.children):
                if id(child) not in seen:
                    seen.add(id(child))
                    stack.append(child)


@dataclass(frozen=True, eq=False)
class Definition:
    """A definition for particular argument types, with its rules and mechanisms filled in."""

    name: str
    parameters: tuple[str, ...]
    body: Node
    static: tuple[str, ...]
    built_in: bool


TRUE = Node("const", Kind.BOOL, value=True)


def negation(node: Node) -> Node:
    return node.args[0] if node.op == "not" else Node("not", Kind.BOOL, (node,))


def connective(op: str, *parts: Node) -> Node:
    return parts[0] if len(parts) == 1 else Node(op, Kind.BOOL, parts)


def is_bound(name: str) -> bool:
    return "#" in name


def shown(variable: str) -> str:
    """Bound variables are numbered after a # so that none can capture another."""
    return variable.partition("#")[0]
