"""The verdict that a search has earned, and a scope that says no more than was shown.

`check`, `find` and `verify` all word their conclusions here.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import takewhile

from ..claims.question import Question
from ..model.errors import counted
from ..properties.verdict import Status
from .conventions import conventions
from .request import Request, own_definitions
from .space import Space

VACUOUS = "no market satisfies the assumptions"
PERHAPS_VACUOUS = "no market was seen to satisfy the assumptions"
FEW_CAPACITIES = "only capacities up to the number of students are covered"


@dataclass(frozen=True)
class Conclusion:
    """Programs read `sentence` at the start of a scope, so whatever qualifies it follows."""

    status: Status
    sentence: str
    clauses: Sequence[str]
    smallest: bool = False
    remark: dict[str, str] = field(default_factory=dict)  # to add to the witness

    @property
    def scope(self) -> str:
        return "; ".join([self.sentence, *self.clauses])


@dataclass(frozen=True)
class Searched:
    """The sizes that hold no case. `promised` is the user's `symmetric=True`."""

    request: Request
    question: Question
    settled: Sequence[Space]
    promised: bool = False

    @property
    def on_promise(self) -> bool:
        """Whether markets were skipped on her word."""
        relabelled = self.question.runs_python and self.request.space.pin is None
        return self.promised and relabelled and bool(self.settled)

    @property
    def noun(self) -> str:
        return "example" if self.request.search == "find" else "counterexample"

    def found(
        self, students: int, schools: int, blemish: str = "", cut_short: Sequence[str] = ()
    ) -> Conclusion:
        """`blemish` is what every case of this size has, and `cut_short` the witness's."""
        space, finding = self.request.space, self.request.search == "find"
        size = replace(space, students=students, schools=schools)
        smaller = takewhile(lambda other: other != size, space.sizes())
        open_sizes = [other.size for other in smaller if other not in self.settled]
        noun, clauses, remark = self.noun, [], {}
        if space.pin:
            sentence = f"{noun} found in a search of {space.describe()}"
        elif open_sizes:
            shrunk = "" if "shrinking" in cut_short else "shrunk but "
            sentence = f"{noun} with {size.size}, {shrunk}not known to be a smallest one"
            clauses = [f"the first size left unsettled has {open_sizes[0]}"]
        else:
            sentence = f"a smallest {noun}, with {size.size}, from a search of {space.describe()}"
            clauses = ["fewer students may do with more schools"] * (students > 1)
            remark = {"remark": f"every smallest {noun} has {blemish}"} if blemish else {}
        clauses += [f"{step} it stopped early" for step in cut_short]
        smallest = not (space.pin or open_sizes)
        status: Status = "holds" if finding else "violated"
        conclusion = self.concluded(status, sentence, [*clauses, *remark.values()])
        return replace(conclusion, smallest=smallest, remark=remark)

    def nothing(self, doubt: str = "", lemmas: Sequence[Request] | None = None) -> Conclusion:
        """There is no case. `lemmas` is None unless that is proved for every size."""
        request = self.request
        covered = request.space.describe()
        if request.search == "find":
            sentence = f"there is no example: searched {covered}" + (f"; {doubt}" if doubt else "")
            return self.concluded("violated", sentence, [] if doubt else self.limits())
        if doubt:
            return self.concluded("undecided", f"{doubt}: searched {covered}")
        if lemmas is None:
            return self.concluded("holds", covered, self.limits())
        sentence = f"holds for every market, of any size, under {request.constraints()}"
        lent = dict.fromkeys(f"by your lemma [{lemma.statement()}]" for lemma in lemmas)
        return self.concluded("holds", sentence, [*self.limits(), *lent])

    def unfinished(self, sentence: str) -> Conclusion:
        space = self.request.space
        among = [f"the search was of {space.describe()}", *self.limits()]
        return self.concluded("undecided", sentence, among if self.settled else [])

    def limits(self) -> list[str]:
        """The markets that "every market" leaves out."""
        question = self.question
        sees_needs = self.request.space.free_amounts and (
            question.reads_amounts or question.runs_python or question.accommodates
        )
        sees_seats = self.request.space.free_seats and question.sees_market
        return [
            *["only where the assumptions hold"] * bool(self.request.assume),
            *["every student needs some resource"] * sees_needs,
            *[FEW_CAPACITIES] * sees_seats,
        ]

    def concluded(self, status: Status, sentence: str, clauses: Sequence[str] = ()) -> Conclusion:
        own = own_definitions(self.request.vocabulary.redefined)
        return Conclusion(status, sentence, [*own, *clauses, *self._reliances()])

    def _reliances(self) -> Iterator[str]:
        question, vocabulary = self.question, self.request.vocabulary
        yield from conventions(question)
        called = {node.value for node in question.nodes if node.op == "python"}
        own = (called | question.mechanisms) & {
            *vocabulary.mechanisms,
            *vocabulary.rules,
            *vocabulary.predicates,
        }
        if own:
            noun = counted(len(own), "Python function").partition(" ")[2]
            yield f"trusting your {noun} {', '.join(sorted(own))} to answer alike on every call"
        if self.on_promise:
            yield "relying on your promise, symmetric=True, that names do not matter"
