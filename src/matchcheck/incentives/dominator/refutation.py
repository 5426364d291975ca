"""Native proofs that no strategy-proof mechanism dominates a given one, from its definition.

At each profile the candidates are the matchings that leave nobody worse off. A candidate goes when
every candidate at a neighbouring profile would let the student between them gain by a lie. When
that stalls the proof splits into cases.
"""

from __future__ import annotations

from collections import deque
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from ...model.deadline import check_time
from ...model.errors import LimitError
from ...model.market import Assignment
from .profiles import Profile, Space, tempts

MOST_CASES = 100_000
_MOST_NESTED = 200

Candidates = dict[Profile, list[Assignment]]
"""What is left at the profiles where something has been ruled out."""


@dataclass(frozen=True)
class Step:
    """`student` has one of `known` at `source`, so she has none of `barred` at `target`."""

    source: Profile
    target: Profile
    student: int
    known: tuple[int, ...]
    barred: tuple[int, ...]
    left: tuple[Assignment, ...]


@dataclass(frozen=True)
class Refutation:
    """Steps that leave nothing at some profile, or that lead to cases which all do."""

    steps: tuple[Step, ...]
    split: Profile | None = None
    cases: tuple[tuple[Assignment, Refutation], ...] = ()

    def profiles(self) -> Iterator[Profile]:
        for step in self.steps:
            yield from (step.source, step.target)
        if self.split is not None:
            yield self.split
        for _, case in self.cases:
            yield from case.profiles()


def refute(space: Space) -> Refutation | None:
    """None if some choice of candidates at these profiles leaves no profitable lie."""
    return _Prover(space, space.floor).refute({}, space.floor)


def reductions(space: Space) -> Iterator[tuple[Space, Refutation]]:
    """Ever fewer of these profiles that are still refuted. None can be left out of the last."""
    for profile in sorted(space.floor, key=lambda p: sum(map(len, p)), reverse=True):
        fewer = space.within(other for other in space.floor if other != profile)
        if (refutation := refute(fewer)) is not None:
            space = fewer
            yield space, refutation


def refute_improvements(space: Space) -> Refutation | None:
    """For a strategy-proof floor: refute each candidate that improves on it, in turn.

    The result has one split for each profile with such candidates. None if one survives.
    """
    prover, splits = _Prover(space, ()), []
    for profile, floor in space.floor.items():
        cases = []
        for better in space.options(profile)[1:]:
            case = prover.refute({profile: [better]}, [profile])
            if case is None:
                return None
            cases.append((better, case))
        if cases:
            splits.append((floor, Refutation((), profile, tuple(cases))))
            prover.settled[profile] = [floor]
    return Refutation((), None, tuple(splits))


class _Prover:
    """Cases are tried at the `undetermined` profiles, and wherever the floor is ruled out."""

    def __init__(self, space: Space, undetermined: Iterable[Profile]) -> None:
        self.space, self.undetermined, self.cases = space, list(undetermined), 0
        self.settled: Candidates = {}

    def refute(
        self, known: Candidates, changed: Iterable[Profile], depth: int = 0
    ) -> Refutation | None:
        self.cases += 1
        if self.cases > MOST_CASES or depth > _MOST_NESTED:
            raise LimitError(
                f"the native argument needs over {MOST_CASES:,} cases, or {_MOST_NESTED} nested"
            )
        known = dict(known)
        steps = self._narrow(known, changed)
        if steps and not steps[-1].left:
            return Refutation(_needed(steps, {steps[-1].target}))
        moved = [p for p, left in known.items() if self.space.floor[p] not in left]
        left = {p: self._left(p, known) for p in (*moved, *self.undetermined)}
        split = min((p for p in left if len(left[p]) > 1), key=lambda p: len(left[p]), default=None)
        if split is None:
            return None
        cases = []
        for candidate in left[split]:
            case = self.refute(known | {split: [candidate]}, [split], depth + 1)
            if case is None:
                return None
            cases.append((candidate, case))
        whole = Refutation((), split, tuple(cases))
        return Refutation(_needed(steps, set(whole.profiles())), split, whole.cases)

    def _left(self, profile: Profile, known: Candidates) -> list[Assignment]:
        return known.get(profile) or self.settled.get(profile) or self.space.options(profile)

    def _narrow(self, known: Candidates, changed: Iterable[Profile]) -> list[Step]:
        queue, steps = deque(changed), []
        while queue:
            source = queue.popleft()
            for i, target in self.space.neighbours(source):
                check_time()
                there = {places[i] for places in self._left(source, known)}
                before = self._left(target, known)
                barred = {
                    here
                    for here in {places[i] for places in before}
                    if all(tempts(target[i], here, x) or tempts(source[i], x, here) for x in there)
                }
                if barred:
                    left = known[target] = [places for places in before if places[i] not in barred]
                    facts = tuple(sorted(there)), tuple(sorted(barred)), tuple(left)
                    steps.append(Step(source, target, i, *facts))
                    if not left:
                        return steps
                    queue.append(target)
        return steps


def _needed(steps: list[Step], used: set[Profile]) -> tuple[Step, ...]:
    kept = []
    for step in reversed(steps):
        if step.target in used:
            used.add(step.source)
            kept.append(step)
    return tuple(reversed(kept))
