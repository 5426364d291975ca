"""A search as the user asked for it, which is also what a certificate records."""

from __future__ import annotations

from dataclasses import dataclass

from ..claims.question import Question, pose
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

    def qualified(self, scope: str) -> str:
        """A scope that says so when a familiar name does not have its usual meaning."""
        names = self.vocabulary.redefined
        return f"{scope}; with your own definition of {', '.join(names)}" if names else scope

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
