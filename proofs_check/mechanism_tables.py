"""Statements about all mechanisms. A mechanism is a table of unknowns, one row a profile.

A preference ranks every school and being unmatched, so a mechanism may read even the order of
unacceptable schools. Each table that Z3 returns is checked again in plain Python.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import permutations, product
from string import ascii_lowercase

import matchcheck as mc

from .checks import SECONDS_A_CHECK, Document, Size
from .schools import Family, Group, groups, numbered, ordered

NOWHERE = "none"
Preference = tuple[str, ...]
Profile = tuple[Preference, ...]
Table = dict[Profile, tuple[str, ...]]
Constraints = Mapping[str, Family]


def _any(parts: Iterable[str]) -> str:
    return f"(or false {' '.join(parts)})"


def _all(parts: Iterable[str]) -> str:
    return f"(and true {' '.join(parts)})"


def _no(part: str) -> str:
    return f"(not {part})"


def _lies(profiles: Iterable[Profile]) -> Iterator[tuple[int, Profile, Profile]]:
    """A student, and two profiles that differ in her preference alone."""
    alike: dict[tuple[int, Profile], list[Profile]] = {}
    for profile in profiles:
        for i in range(len(profile)):
            alike.setdefault((i, profile[:i] + profile[i + 1 :]), []).append(profile)
    return ((i, *pair) for (i, _), some in alike.items() for pair in permutations(some, 2))


def _better(preference: Preference, than: str) -> Preference:
    return preference[: preference.index(than)]


class Formula:
    """Unknown constraints, and unknown mechanisms on the given profiles."""

    def __init__(self, schools: Sequence[str], profiles: Iterable[Profile]) -> None:
        self.schools, self.places = schools, (*schools, NOWHERE)
        self.profiles = {profile: k for k, profile in enumerate(dict.fromkeys(profiles))}
        self.students = numbered(len(next(iter(self.profiles))))
        self.groups = groups(self.students)
        self.unknowns: dict[str, None] = {}
        self.facts = [self.fits(s, frozenset()) for s in schools]
        for s, group in product(schools, self.groups):
            for i in sorted(group):
                self.either(_no(self.fits(s, group)), self.fits(s, group - {i}))

    def _unknown(self, name: str) -> str:
        self.unknowns[name] = None
        return name

    def fits(self, school: str, group: Group) -> str:
        return self._unknown(f"fits_{school}_{'_'.join(sorted(group))}")

    def gives(self, f: str, profile: Profile, i: int, place: str) -> str:
        return self._unknown(f"{f}_{self.profiles[profile]}_{i}_{place}")

    def at_least(self, f: str, profile: Profile, i: int, place: str) -> str:
        return _any(self.gives(f, profile, i, p) for p in (*_better(profile[i], place), place))

    def either(self, *parts: str) -> None:
        self.facts.append(_any(parts))

    def cells(self) -> Iterator[tuple[Profile, int]]:
        return product(self.profiles, range(len(self.students)))

    def constrain(self, feasible: Constraints) -> None:
        for s, group in product(self.schools, self.groups):
            fits = self.fits(s, group)
            self.facts.append(fits if group in feasible[s] else _no(fits))

    def mechanism(self, f: str) -> None:
        for profile, i in self.cells():
            row = [self.gives(f, profile, i, place) for place in self.places]
            self.either(*row)
            self.facts += [_no(_all(pair)) for pair in permutations(row, 2) if pair[0] < pair[1]]
        for profile, s, group in product(self.profiles, self.schools, self.groups):
            absent = (_no(self.gives(f, profile, int(i) - 1, s)) for i in sorted(group))
            self.either(self.fits(s, group), *absent)

    def strategy_proof(self, f: str) -> None:
        for (i, truth, lie), place in product(_lies(self.profiles), self.places):
            self.either(_no(self.gives(f, lie, i, place)), self.at_least(f, truth, i, place))

    def individually_rational(self, f: str) -> None:
        self.facts += [self.at_least(f, profile, i, NOWHERE) for profile, i in self.cells()]

    def non_wasteful(self, f: str) -> None:
        """If she wants a school, every feasible set with her there omits one of its students."""
        for (profile, i), s, group in product(self.cells(), self.schools, self.groups):
            if self.students[i] in group:
                outside = (k for k, name in enumerate(self.students) if name not in group)
                held = (self.gives(f, profile, k, s) for k in outside)
                self.either(self.at_least(f, profile, i, s), _no(self.fits(s, group)), *held)

    def dominates(self, f: str, g: str) -> None:
        for (profile, i), place in product(self.cells(), self.places):
            self.either(_no(self.gives(g, profile, i, place)), self.at_least(f, profile, i, place))

    def differ(self, f: str, g: str) -> None:
        self.facts.append(
            _any(
                _all([self.gives(f, profile, i, s), _no(self.gives(g, profile, i, s))])
                for (profile, i), s in product(self.cells(), self.places)
            )
        )

    def solve(self) -> set[str] | None:
        """The unknowns that are true in a solution, if there is one."""
        import z3

        solver = z3.SolverFor("QF_FD", ctx=z3.Context())
        solver.set("timeout", int(SECONDS_A_CHECK * 1000))
        declared = "".join(f"(declare-const {name} Bool)" for name in self.unknowns)
        solver.from_string(declared + "".join(f"(assert {fact})" for fact in self.facts))
        answer = solver.check()
        if answer == z3.unknown:
            raise mc.LimitError(f"Z3 gave up on the mechanism tables: {solver.reason_unknown()}")
        if answer == z3.unsat:
            return None
        model = solver.model()
        return {name.name() for name in model.decls() if z3.is_true(model[name])}

    def table(self, f: str, true: set[str]) -> Table:
        return {
            profile: tuple(
                next(place for place in self.places if self.gives(f, profile, i, place) in true)
                for i in range(len(profile))
            )
            for profile in self.profiles
        }

    def constraints(self, true: set[str]) -> Constraints:
        return {
            s: frozenset(g for g in self.groups if self.fits(s, g) in true) for s in self.schools
        }


def properties(table: Table, feasible: Constraints) -> set[str]:
    """What is true of a mechanism, by the definitions."""

    def roster(profile: Profile, school: str) -> Group:
        return frozenset(str(i) for i, place in enumerate(table[profile], 1) if place == school)

    wanted = [
        (profile, i, place)
        for profile, places in table.items()
        for i, own in enumerate(places)
        for place in _better(profile[i], own)
    ]
    facts = {
        "feasible": all(roster(p, s) in feasible[s] for p in table for s in feasible),
        "individually-rational": all(place != NOWHERE for _, _, place in wanted),
        "non-wasteful": not any(
            roster(p, s) | {str(i + 1)} in feasible[s] for p, i, s in wanted if s != NOWHERE
        ),
        "strategy-proof": not any(
            table[lie][i] in _better(truth[i], table[truth][i]) for i, truth, lie in _lies(table)
        ),
    }
    return {name for name, true in facts.items() if true}


def _dominates(better: Table, worse: Table) -> bool:
    return not any(
        theirs in _better(preference, ours)
        for profile in better
        for preference, ours, theirs in zip(profile, better[profile], worse[profile], strict=True)
    )


def _replayed(true: bool) -> None:
    if not true:
        raise AssertionError("a mechanism that Z3 found fails the plain definitions")


def _on_frontier(size: Size, dropped: str) -> tuple[Formula, set[str]]:
    """The hypotheses of lem:sp-nw-frontier, said of g."""
    schools = ascii_lowercase[: size[1]]
    formula = Formula(schools, product(permutations((*schools, NOWHERE)), repeat=size[0]))
    formula.mechanism("g")
    formula.individually_rational("g")
    formula.strategy_proof("g")
    if dropped != "non-wasteful":
        formula.non_wasteful("g")
    stated = {"feasible", "individually-rational", "strategy-proof", "non-wasteful"}
    return formula, stated - {dropped}


def _dominated(size: Size, dropped: str) -> Document | None:
    formula, stated = _on_frontier(size, dropped)
    formula.mechanism("f")
    formula.dominates("f", "g")
    formula.differ("f", "g")
    rival = {"feasible"}
    if dropped != "strategy-proof rival":
        formula.strategy_proof("f")
        rival.add("strategy-proof")
    if (true := formula.solve()) is None:
        return None
    f, g, feasible = formula.table("f", true), formula.table("g", true), formula.constraints(true)
    _replayed(stated <= properties(g, feasible) and rival <= properties(f, feasible))
    _replayed(f != g and _dominates(f, g))
    return {
        "feasible": {school: ordered(family) for school, family in feasible.items()},
        "table": [
            {"profile": list(map(list, p)), "dominated": list(g[p]), "dominating": list(f[p])}
            for p in f
        ],
        "reason": f"the second mechanism is better at {sum(f[p] != g[p] for p in f)} of "
        f"{len(f)} profiles, and worse for nobody",
    }


def _satisfiable(size: Size) -> bool:
    """Whether the hypotheses can be met where each school can take anyone, but not everyone."""
    formula, stated = _on_frontier(size, "")
    for s in formula.schools:
        formula.facts += [formula.fits(s, frozenset([i])) for i in formula.students]
        formula.facts.append(_no(formula.fits(s, frozenset(formula.students))))
    if (true := formula.solve()) is not None:
        _replayed(stated <= properties(formula.table("g", true), formula.constraints(true)))
    return true is not None


def frontier(size: Size, dropped: str = "") -> mc.Verdict:
    """lem:sp-nw-frontier, with the hypothesis `dropped` left out."""
    details = {"engines": ["smt"]}
    scope = (
        f"every pair of mechanisms with up to {size[0]} students and {size[1]} schools, "
        "under general upper bounds"
    )
    for smaller in product(range(1, size[0] + 1), range(1, size[1] + 1)):
        if (witness := _dominated(smaller, dropped)) is not None:
            return mc.Verdict("violated", witness, f"a search of {scope}", details)
    if not _satisfiable(size):
        return mc.Verdict("undecided", None, "no mechanism meets the hypotheses", details)
    return mc.Verdict("holds", None, scope, details)


def dominating_table(markets: Sequence[mc.Market], feasible: Constraints) -> Table | None:
    """A table on these profiles that is strategy-proof and dominates some greedy outcome at each.

    Each convention picks one outcome at each profile, so None speaks for all conventions.
    """
    schools = list(feasible)
    floors = {
        tuple(
            tuple(dict.fromkeys([*entry["prefers"], NOWHERE, *schools]))
            for entry in market.to_dict()["students"].values()
        ): [
            [place or NOWHERE for place in outcome.matching.values()]
            for outcome in mc.outcomes(market).outcomes
        ]
        for market in markets
    }
    formula = Formula(schools, floors)
    formula.constrain(feasible)
    formula.mechanism("f")
    formula.strategy_proof("f")
    for profile, outcomes in floors.items():
        formula.facts.append(
            _any(
                _all(formula.at_least("f", profile, i, place) for i, place in enumerate(outcome))
                for outcome in outcomes
            )
        )
    true = formula.solve()
    return None if true is None else formula.table("f", true)
