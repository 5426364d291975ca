"""A search as the user asked for it, which is also what a certificate records."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

from ..claims.question import Question, pose
from ..claims.syntax import for_quoting
from ..claims.vocabulary import Vocabulary
from ..model.market import Document
from .space import Space, check_fit

CERTIFICATE_FORMAT = 1


@dataclass(frozen=True)
class Request:
    search: str  # "check" or "find"
    claim: str
    assume: tuple[str, ...]
    vocabulary: Vocabulary
    space: Space

    def question(self) -> Question:
        question = pose(
            self.claim,
            self.assume,
            self.vocabulary,
            wanted=self.search == "find",
            any_profile=not (self.space.pin and self.space.pin.preferences),
        )
        check_fit(question, self.space)
        return question

    def statement(self) -> str:
        """The claim on one line, with everything that it is made under."""
        parts = [for_quoting(self.claim)]
        if self.assume:
            parts.append(f"assuming {' and '.join(map(_bracketed, map(for_quoting, self.assume)))}")
        if self.space.constraints != "general":
            parts.append(f"under {self.constraints()}")
        parts += own_definitions(self.vocabulary.redefined)
        return " ".join(", ".join(parts).split())

    def constraints(self) -> str:
        """The class of constraints, in words."""
        return replace(self.space, pin=None).describe().partition(", under ")[2]

    def document(self) -> Document:
        space, vocabulary = self.space, self.vocabulary
        return {
            "format": CERTIFICATE_FORMAT,
            "kind": "claim",
            "search": self.search,
            "claim": self.claim,
            "assume": list(self.assume),
            "definitions": [source.text for source in vocabulary.sources],
            "functions": [*vocabulary.mechanisms, *vocabulary.rules, *vocabulary.predicates],
            "students": space.students,
            "schools": space.schools,
            "constraints": space.constraints,
            "resources": space.resources if space.constraints == "resources" else None,
            "pin": space.pin and {"market": space.pin.market.to_dict(), "keep": space.kept()},
        }


def own_definitions(names: Sequence[str]) -> list[str]:
    """A clause for familiar names that do not have their usual meaning, if there are any."""
    return [f"with your own definition of {', '.join(names)}"] if names else []


def _bracketed(assumption: str) -> str:
    loose = {"or", "if"} & set(re.findall(r"\w+", assumption))
    return f"({assumption})" if loose else assumption
