"""What is declared of a property. Every list of properties is derived from this.

A claim calls a property by the same name, through its formula in claims/builtin.claims.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any, TypeVar

from ..model.market import Document
from ..model.serving import Serves

Violations = Iterator[Document]
Finder = TypeVar("Finder", bound=Callable[..., Violations])


@dataclass(frozen=True)
class Property:
    """`violations` takes a MatchingView, a school's Choices, or a market and a Procedure."""

    name: str
    summary: str
    citation: str
    violations: Callable[..., Violations]
    serves: Serves = Serves.ANY
    # Its name in claims, where that is not simply the name with underscores.
    called: str = ""
    # Of a matching: what "holds" covers, and whether deciding it may take all the time there is.
    scope: str = "every student and school"
    timed: bool = False
    # Of a school: false where it depends on the constraint alone.
    of_rule: bool = True


class Properties(dict[str, Property]):
    def declare(
        self, name: str, summary: str, citation: str, **traits: Any
    ) -> Callable[[Finder], Finder]:
        """Decorates the generator of a property's violations."""

        def register(violations: Finder) -> Finder:
            if name in self:
                raise ValueError(f"two properties are called {name!r}")
            self[name] = Property(name, summary, citation, violations, **traits)
            return violations

        return register


MATCHING_PROPERTIES = Properties()
SCHOOL_PROPERTIES = Properties()
MECHANISM_PROPERTIES = Properties()
