"""Among the smallest cases, looks for one that would not look odd in a paper."""

from __future__ import annotations

from collections.abc import Callable, Collection
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cache

from ..claims.case import Case
from ..claims.checker import Checker
from ..claims.question import Question
from ..claims.tree import Node
from ..claims.vocabulary import Vocabulary
from ..model.errors import LimitError
from ..model.market import Market
from .engine import Finding

USELESS = "a school that nobody both lists and fits"
EMPTY = "an empty list"
MISFIT = "a student who fits nowhere"

# That a market is free of each; {listed} is dropped where the lists are ours to fill in.
_FREE_OF = {
    USELESS: "all(any({listed} and feasible(s, {{i}}) for i in students) for s in schools)",
    EMPTY: "all(any({listed} for s in schools) for i in students)",
    MISFIT: "all(any(feasible(s, {{i}}) for s in schools) for i in students)",
}


def blemishes(market: Market) -> list[str]:
    """One entry for each school or student at fault."""
    lists = market.preferences
    fits = [[c.feasible((i,)) for c in market.constraints] for i in range(len(lists))]
    used = {s for listed, row in zip(lists, fits, strict=True) for s in listed if row[s]}
    return (
        [USELESS] * (len(market.schools) - len(used))
        + [EMPTY] * lists.count(())
        + [MISFIT] * sum(not any(row) for row in fits)
    )


def with_lists(question: Question, case: Case) -> Case:
    """Where the question does not read them, everyone lists every school."""
    if question.reads_profile:
        return case
    full = [range(len(case.market.schools))] * len(case.market.students)
    return replace(case, market=case.market.with_preferences(full))


def tidied(
    question: Question, case: Case, settle: Callable[[Question], Finding]
) -> tuple[Case, str]:
    """The best case of this size that is found, and what every one was shown to have, if anything.

    Stops early if time runs out.
    """
    search = _Search(question, settle, case)
    with suppress(LimitError):
        for blemish in _FREE_OF:
            if blemish in blemishes(search.best.market) and search.none_without([blemish]):
                search.shown.append(blemish)
        others = [blemish for blemish in _FREE_OF if blemish not in search.shown]
        left = set(blemishes(search.best.market)).intersection(others)
        if left and search.none_without(others) and not search.shown:
            return search.best, f"{', '.join(others[:-1])} or {others[-1]}"
    return search.best, " and ".join(search.shown)


@dataclass
class _Search:
    question: Question
    settle: Callable[[Question], Finding]
    best: Case

    def __post_init__(self) -> None:
        self.shown: list[str] = []

    def none_without(self, unwanted: Collection[str]) -> bool:
        question = self.question
        conditions = (free_of(blemish, question.reads_profile) for blemish in unwanted)
        finding = self.settle(replace(question, given=(*conditions, *question.given)))
        if finding.case is not None:
            self.keep(finding.case)
        return finding.case is None and not finding.gap

    def keep(self, case: Case) -> None:
        case = with_lists(self.question, case)
        if len(set(blemishes(case.market))) <= len(set(blemishes(self.best.market))):
            self.best = case


@cache
def free_of(blemish: str, reads_profile: bool) -> Node:
    """The statement that a market does not have this blemish."""
    text = _FREE_OF[blemish].format(listed="acceptable(i, s)" if reads_profile else "True")
    return Checker(Vocabulary()).claim(text)
