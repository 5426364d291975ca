"""Tests a certificate's word that there is no case: at some sizes, or at every size."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

from ..claims.question import Question
from ..model.errors import LimitError, listing
from . import release1
from .answers import Answer, row_of
from .checking import lent_theorems
from .engine import Finding, Options
from .first_order import theorems
from .ledger import Entry, Ledger, RefutedError
from .rechecking import Solver, enumerated, is_enumerable, is_small, solved
from .request import Request
from .saved_claims import Lemma
from .scopes import VACUOUS, Searched
from .smt.engine import candidate_invariants
from .space import Space
from .tidying import EMPTY, MISFIT, USELESS, free_of
from .witness import replay, witness_of

EVERY_SIZE = "every size"
# A claim that is said to hold at every size is tried at the small sizes up to these.
_STUDENTS_BEYOND, _SCHOOLS_BEYOND = 4, 3
_SECONDS_BEYOND = 10.0


@dataclass
class SavedSearch:
    ledger: Ledger
    searched: Searched
    rows: Mapping[Space, Entry]
    options: Options
    solver: Solver | None
    _by_solver: list[Space] = field(default_factory=list)

    @property
    def question(self) -> Question:
        return self.searched.question

    @property
    def space(self) -> Space:
        return self.searched.request.space

    def nothing(self, doubt: str, lemmas: Sequence[Lemma] | None) -> str | None:
        """What was shown to hold no case, or None if that falls short of the file's verdict."""
        solver, everywhere = self.solver, lemmas is not None
        whole = solver is None and is_enumerable(self.question, self.space)
        if everywhere:
            self._beyond()
        proved = lemmas is not None and self._proved(lemmas)
        open_sizes = self.open_sizes(whole=whole, implied=proved)
        if self.searched.request.assume:
            self._assumptions(doubt, whole=whole)
        if everywhere and len(self.rows) < len(list(self.space.sizes())):
            self.ledger.remark("settled", "which sizes were searched before the proof")
        if solver and proved:
            kinds = self.searched.request.constraints()
            return f"confirmed by {solver.name}: every market, of any size, under {kinds}"
        if open_sizes or (everywhere and not whole):
            self.ledger.unchecked("verdict", "part of its scope was not searched again")
            return None
        if solver and self._by_solver:
            how = "" if len(self._by_solver) == len(self.rows) else " and enumeration"
            return f"confirmed by {solver.name}{how}: {self.space.describe()}"
        return f"enumerated again: {self.space.describe()}"

    def obstacle(self) -> str:
        """Why `nothing` fell short."""
        if self.options.deadline.left == 0:
            return "the time limit was reached"
        if self.solver is None:
            return "only a solver covers this scope; add --solver cvc5"
        parts = dict.fromkeys(entry["about"] for entry in self.solver.unconfirmed)
        return f"{self.solver.name} did not confirm the claim for {listing(list(parts))}"

    def open_sizes(
        self, *, whole: bool = False, implied: bool = False, most_pairs: int = 0
    ) -> list[Space]:
        """Those left unconfirmed, of the settled sizes or with `whole` of all in the scope.

        `implied` says that a confirmed proof covers them. Any with at most `most_pairs` pairs of
        a student and a school is enumerated, even if that takes more than a moment.
        """
        sizes = list(self.space.sizes() if whole else self.rows)
        left = []
        for done, size in enumerate(sizes):
            self.options.progress(done, len(sizes), size.size)
            wanted = whole or size.students * size.schools <= most_pairs
            if not self._settled(size, wanted) and not implied:
                left.append(size)
        if rows := [f"{size.students}×{size.schools}" for size in left if size in self.rows]:
            self.ledger.unchecked("settled", f"the search of {listing(rows)} was not repeated")
        return left

    def every_case_has(self, blemish: str, size: Space, most_pairs: int) -> bool:
        """Whether that is confirmed. It is worded as `tidying.tidied` words it."""
        known = (USELESS, EMPTY, MISFIT)
        named = [one for one in known if one in blemish]
        if named and blemish == " and ".join(named):
            groups = [[one] for one in named]
        elif named and blemish == f"{', '.join(named[:-1])} or {named[-1]}":
            groups = [named]
        else:
            return False
        few = size.students * size.schools <= most_pairs and not self.question.runs_python
        for group in groups:
            tidy = (free_of(one, self.question.reads_profile) for one in group)
            question = replace(self.question, given=(*tidy, *self.question.given))
            finding = self._any_way(question, size, few, self.solver)
            if finding is None:
                return False
            if finding.case is not None:
                replay(question, finding.case)
                without = " or ".join(group)
                raise RefutedError(f"there is a smallest {self.searched.noun} without {without}")
        return True

    def _any_way(
        self, question: Question, size: Space, wanted: bool, solver: Solver | None
    ) -> Finding | None:
        tried = wanted or is_small(question, size)
        finding = enumerated(question, size, self.options) if tried else None
        return solved(question, size, self.options, solver) if solver and not finding else finding

    def _settled(self, size: Space, wanted: bool) -> bool:
        row, question = self.rows.get(size, {}), self.question
        counted = row.get("method") == "enumeration"
        tried = counted or wanted or is_small(question, size)
        by_hand = self._none(enumerated(question, size, self.options), size) if tried else None
        by_solver = solved(question, size, self.options, self.solver) if self.solver else None
        if self._none(by_solver, size):
            self._by_solver.append(size)
        if counted and by_hand:
            self._count(size, by_hand)
        elif row and not (by_solver and self.ledger.matches(row, row_of(size, by_solver))):
            if not _could_be_recorded(row, question, size, by_solver):
                self.ledger.unchecked("settled", "a method or an invariant was not confirmed")
            self.ledger.remark("settled", "how each size was first searched")
        return bool(by_hand or by_solver)

    def _none(self, finding: Finding | None, size: Space) -> Finding | None:
        if finding is None or finding.case is None:
            return finding
        witness = witness_of(self.question, finding.case, size)
        reason = f"the file rules out any {self.searched.noun} with {size.size}, but there is one"
        raise RefutedError(f"{reason}: {witness['reason']}", witness)

    def _count(self, size: Space, labelled: Finding) -> None:
        saved, covered = self.rows[size]["markets"], labelled.covered
        promised, same = self.searched.on_promise, self.ledger.same
        # Release 1 did not record a promise of symmetry, which shows only in this number.
        if promised or (self.question.runs_python and not same(saved, covered)):
            classes = enumerated(self.question, size, replace(self.options, symmetric=True))
            if classes is None:
                self.ledger.remark("settled", "how many markets were tried")
                return
            if promised or same(saved, classes.covered):
                covered = classes.covered
        self.ledger.compare(saved, covered, ("settled", list(self.rows).index(size), "markets"))

    def _assumptions(self, doubt: str, *, whole: bool) -> None:
        """Whether the file is right that some market satisfies them, or that none does."""
        question, complete = self.question.assumptions_only(), True
        # Only "there is none" needs a second opinion: a market is replayed natively.
        solver = self.solver and (self.solver if doubt else Solver.agreeing(""))
        for size in self.space.sizes():
            finding = self._any_way(question, size, whole, solver)
            if finding and finding.case:
                replay(question, finding.case)
                if doubt == VACUOUS:
                    raise RefutedError(f"a market with {size.size} does satisfy the assumptions")
                break
            complete &= finding is not None
        else:
            if complete and not doubt:
                raise RefutedError(f"{VACUOUS}, and the scope does not say so")
            if not complete:
                self.ledger.unchecked("scope", "whether the assumptions can hold was not checked")
        if doubt not in ("", VACUOUS):
            self.ledger.unchecked("scope", "why the search for assumptions stopped was not checked")

    def _beyond(self) -> None:
        """A forged proof of a false claim usually fails in a market a little larger."""
        options = replace(self.options, deadline=self.options.deadline.within(_SECONDS_BEYOND))
        for size in replace(self.space, students=_STUDENTS_BEYOND, schools=_SCHOOLS_BEYOND).sizes():
            if size not in self.rows and is_small(self.question, size):
                self._none(enumerated(self.question, size, options), size)

    def _proved(self, lemmas: Sequence[Lemma]) -> bool:
        ledger, solver = self.ledger, self.solver
        why = "the proof for every size needs a solver and was not checked"
        if solver:
            why = f"the proof for every size was not confirmed by {solver.name}"
            # The settled sizes get the rest, so that a failure here leaves something confirmed.
            deadline = self.options.deadline.within(self.options.deadline.left * 0.75)
            self.options.progress(0, 1, EVERY_SIZE)
            try:
                theorem = _theorem(
                    self.searched.request, lemmas, replace(self.options, deadline=deadline)
                )
            except LimitError as limit:
                solver.not_asked(EVERY_SIZE, str(limit))
            else:
                if solver.confirms(EVERY_SIZE, theorem.queries(), deadline):
                    ledger.details["all_sizes"] = True
                    saved, summary = ledger.saved["proof"], theorem.summary()
                    if "argument" in saved:
                        summary["argument"] = theorem.argument.document()
                    if ledger.of_release_1 and release1.is_outline(saved, self.question):
                        ledger.remark("proof", "how release 1 found its proof")
                    elif not ledger.matches(saved, summary):
                        ledger.unchecked("proof", "the file's proof is not the one confirmed")
                    return True
        ledger.unchecked("all_sizes", why)
        ledger.unchecked("proof", why)
        return False


def _could_be_recorded(row: Entry, question: Question, size: Space, again: Finding | None) -> bool:
    """Whether a row of `settled` says only what a search can: it must not carry free text."""
    listed = row["invariants"]
    if row["method"] not in ("enumeration", "induction", "unrolling", "solving"):
        return False
    return not listed or set(listed) <= set(
        again.invariants if again else candidate_invariants(question, size)
    )


def _theorem(request: Request, lemmas: Sequence[Lemma], options: Options) -> theorems.Theorem:
    """Proved anew from the claims alone, the lemmas first."""
    proved = (_theorem(lemma.request, lemma.lemmas, options) for lemma in lemmas)
    lent = lent_theorems([Answer("holds", None, "", theorem=one) for one in proved], request.space)
    outcome = theorems.prove(request, lent, options.deadline)
    if not isinstance(outcome, theorems.Theorem):
        raise LimitError(f"no proof of {request.statement()} was found again: {outcome.reason}")
    return outcome
