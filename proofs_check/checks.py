"""How a result of the paper is stated, and the kinds of check that its parts can be."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import matchcheck as mc

Document = dict[str, Any]
Size = tuple[int, int]
"""Students and schools."""

DEFINITIONS = Path(__file__).with_name("paper.claims")
SECONDS_A_CHECK = 1800.0


@dataclass(frozen=True)
class Reach:
    """The sizes at which a check runs. Each stands for all smaller ones too."""

    usual: tuple[Size, ...]
    deep: tuple[Size, ...]


ONE_SCHOOL = Reach(((5, 1),), ((6, 1),))
MARKETS = Reach(((4, 2), (3, 3)), ((5, 3),))
SMALL_MARKETS = Reach(((4, 2),), ((5, 2), (3, 3)))
KNAPSACKS = Reach(((4, 2),), ((4, 2), (3, 3)))
LIES = Reach(((4, 2),), ((4, 2), (3, 3)))
"""For claims that range over lies."""


def only(students: int, schools: int) -> Reach:
    return Reach(((students, schools),), ((students, schools),))


@dataclass(frozen=True)
class Claim:
    """True in every market within `reach` that meets `given`; or in the one `market`."""

    says: str = field(compare=False)
    claim: str
    given: str = ""
    reach: Reach = field(default=MARKETS, compare=False)
    constraints: str = "general"
    resources: int | None = None
    market: Callable[[], mc.Market] | None = None
    keep: tuple[str, ...] = ("constraints", "priorities", "preferences")

    def run(self, size: Size) -> mc.Verdict:
        return self._search(mc.check, size)

    def instance(self) -> Example | None:
        """The hypotheses, met where they are not idle: a lone student meets nearly any."""
        if not self.given or self.market:
            return None
        says = f"{self.given}, in a contested market"
        reach = only(3, min(2, self.reach.usual[0][1]))
        return Example(says, "contested", self.given, reach, self.constraints, self.resources)

    def _search(self, search: Callable[..., mc.Verdict], size: Size) -> mc.Verdict:
        pinned = {"pin": self.market(), "keep": self.keep} if self.market else {}
        answer = search(
            self.claim,
            [self.given] if self.given else [],
            *size,
            constraints=self.constraints,
            resources=self.resources,
            definitions=mc.load_definitions(DEFINITIONS),
            all_sizes=False,
            samples=0,
            jobs=1,
            time_limit=SECONDS_A_CHECK,
            **pinned,
        )
        engines = sorted({row["engine"] for row in answer.details["settled"]})
        details = {
            "claim": self.claim,
            "assume": self.given or None,
            "engines": engines,
            "example": self.market is not None or search is mc.find,
        }
        return mc.Verdict(answer.verdict, answer.witness, answer.scope, details)


@dataclass(frozen=True)
class Example(Claim):
    """True in some market within `reach`."""

    def run(self, size: Size) -> mc.Verdict:
        found = self._search(mc.find, size)
        # A larger market might still be an example.
        return replace(found, verdict="undecided") if found.verdict == "violated" else found

    def instance(self) -> None:
        return None


@dataclass(frozen=True)
class Computed:
    """A part that the claim language cannot state. It shows its own hypotheses satisfiable."""

    says: str = field(compare=False)
    function: Callable[..., mc.Verdict]
    arguments: tuple[Any, ...]
    reach: Reach = field(compare=False)

    def run(self, size: Size) -> mc.Verdict:
        return self.function(size, *self.arguments)

    def instance(self) -> None:
        return None


Check = Claim | Computed


@dataclass(frozen=True)
class Statement:
    """Every one of `parts` must hold, and every one of `neighbours` must be refuted."""

    label: str
    says: str
    parts: list[Check]
    neighbours: list[Check]


def both_ways(says: str, left: str, right: str, reach: Reach, given: str = "") -> list[Check]:
    """An equivalence as two implications, so that each side is seen to be satisfiable."""
    also = f" and {given}" if given else ""
    return [
        Claim(f"{says}: only if", right, f"({left}){also}", reach),
        Claim(f"{says}: if", left, f"({right}){also}", reach),
    ]
