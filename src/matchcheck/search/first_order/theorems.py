"""Proofs of whole claims, and their use as lemmas."""

from __future__ import annotations

import gc
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import partial
from itertools import product

from ...claims.question import Question, domain_of
from ...claims.syntax import for_quoting
from ...claims.tree import Kind, Node, connective
from ...claims.vocabulary import FREE_MATCHINGS, FREE_RULES
from ...model.deadline import Deadline, OutOfTimeError
from ...model.market import Document
from ..request import Request
from .argument import Argument, argument_of
from .comprehensions import all_symbols
from .facts import Basis, Fact
from .goals import Goal
from .library import knowledge_before, lemmas_behind
from .logic import MATCHING, PROFILE, Term, conj, forall, fresh, implies, neg
from .phrasing import Phrasing
from .prover import Prover
from .scope import OWN_MARKET, Mechanism, Run, Scope, UntranslatableError, rule_named
from .scripts import UnprovedError
from .solving import OutOfWorkError, Solver
from .statements import Context, library_scope, mechanism_of
from .theory import OF_A_CLASS, all_rules_in, class_fact, class_facts, has_other_profiles
from .translation import formula, in_matchings

WORK = 3_000_000
# Whoever supplies lemmas is after a proof, and will wait for one.
WORK_WITH_LEMMAS = 15_000_000


@dataclass(frozen=True, eq=False)
class Theorem:
    """That no finite market answers the request. Only `prove` makes one, from earlier ones.

    `question` has only the assumptions that the theory can state. `of_class` is what the proof
    took from the class of constraints.
    """

    request: Request
    question: Question
    of_class: tuple[str, ...]
    argument: Argument
    lemmas: tuple[Theorem, ...]

    def with_lemmas(self) -> list[Theorem]:
        """Each of the user's theorems that this one rests on, once, and then itself."""
        earlier = (theorem for lemma in self.lemmas for theorem in lemma.with_lemmas())
        return [*dict.fromkeys(earlier), self]

    def statement(self) -> str:
        return self.request.statement()

    def summary(self) -> Document:
        """`lent` holds what it takes to prove each of the user's lemmas again."""
        return self.argument.summary() | {
            "lemmas": [lemma.statement() for lemma in self.lemmas],
            "lent": [one.request.document() | {"proof": one.summary()} for one in self.lemmas],
        }

    def queries(self) -> list[tuple[str, str]]:
        """The title and SMT-LIB text of every obligation, those of the lemmas first."""
        found = (query for theorem in self.with_lemmas() for query in theorem.argument.queries)
        return list(dict.fromkeys(found))

    def smtlib(self) -> str:
        return "\n".join(
            f"; every size: {title}\n(set-info :status unsat)\n{text}(check-sat)\n(reset)\n"
            for title, text in self.queries()
        )


@dataclass(frozen=True)
class Failure:
    """Why no proof was found. It shows nothing: the claim may be true, or false."""

    reason: str
    remedy: str

    def summary(self) -> Document:
        return {"reason": self.reason, "remedy": self.remedy}


def prove(
    request: Request, lemmas: Sequence[Theorem] | None, deadline: Deadline
) -> Theorem | Failure:
    attempt = _Attempt(request, lemmas, deadline)
    try:
        with _without_collecting():
            return attempt.theorem()
    except UntranslatableError as error:
        return Failure(
            f"the prover has no theory of {error}",
            "state the claim without it; docs/trust.md lists what the theory has",
        )
    except RecursionError:
        return Failure("the claim is nested too deeply", "prove its parts one at a time")
    except OutOfTimeError:
        return Failure("the time limit was reached", "raise --time-limit, or ask for smaller sizes")
    except UnprovedError as error:
        return Failure(
            f"this version of Z3 does not prove the library's lemma {error}",
            "install the version of z3-solver that matchcheck asks for",
        )


@contextmanager
def _without_collecting() -> Iterator[None]:
    """Formulas are many and have no cycles, so looking for cycles only costs a fifth more time."""
    enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if enabled:
            gc.enable()


class _Attempt:
    def __init__(
        self, request: Request, lemmas: Sequence[Theorem] | None, deadline: Deadline
    ) -> None:
        self.request, self.lemmas, self.deadline = request, lemmas, deadline
        self.question = request.question()
        self.left_out: list[str] = []
        self.kept: list[Node] = []
        self.names = {
            name: fresh(MATCHING) for name in self.question.variables if name in FREE_MATCHINGS
        }

    def theorem(self) -> Theorem | Failure:
        goal = self._goal(_mechanisms(self.question))
        space = self.request.space
        symbols = all_symbols([goal.conclusion, *goal.formulas])
        solver = Solver(WORK if self.lemmas is None else WORK_WITH_LEMMAS, self.deadline)
        prover = Prover(solver, partial(class_facts, space.constraints, space.resources, symbols))
        try:
            proof = prover.prove(goal)
        except OutOfWorkError:
            proof = None
        names = {term: name for name, term in self.names.items()}
        if proof is None:
            return self._failure(prover.stuck, names)
        whole = Fact(goal.conclusion, Basis.FOLLOWS, needs=(proof,), names=tuple(names.items()))
        library = lemmas_behind(whole, self.deadline)
        argument = argument_of(self.request.statement(), self._notes(), whole, library)
        question = replace(self.question, given=tuple(self.kept))
        used = {fact.words for fact in whole.support() if fact.basis is Basis.GIVEN}
        of_class = tuple(words for words in OF_A_CLASS if words in used)
        return Theorem(self.request, question, of_class, argument, tuple(self.lemmas or ()))

    def _notes(self) -> list[str]:
        notes = ["take any market, and any profile of preferences"]
        notes += [f"take any feasible, individually rational matching ${m}$" for m in self.names]
        for name, mechanism in sorted(_mechanisms(self.question).items()):
            if mechanism.rule and (mechanism.rule.op != name or name in FREE_RULES):
                how = "COP-and-Choose" + " with rejections for good" * bool(mechanism.family)
                notes.append(f"here `{name}` is {how} under {Phrasing({}).thing(mechanism.rule)}")
        return notes

    def _goal(self, mechanisms: Mapping[str, Mechanism]) -> Goal:
        scope = Scope(mechanisms, {name: Run(term) for name, term in self.names.items()})
        claim = neg(formula(self.question.sought, scope))
        given = [Fact(in_matchings(scope, m), Basis.GIVEN) for m in self.names.values()]
        for text, assumption in zip(self.request.assume, self.question.given, strict=True):
            stated = conj(*self._stated(assumption, scope))
            given.append(Fact(stated, Basis.GIVEN, f"`{for_quoting(text)}`"))
        formulas = [claim, *(fact.formula for fact in given)]
        given += [fact for lemma in self.lemmas or () for fact in _lent(lemma, formulas)]
        goal = Goal(claim, knowledge_before(None), constants=tuple(self.names.values()))
        return goal.assuming(*given)

    def _stated(self, assumption: Node, scope: Scope) -> Iterator[Term]:
        """A part that cannot be translated is left out, which only claims more."""
        for part in assumption.args if assumption.op == "and" else (assumption,):
            try:
                yield formula(part, scope)
                self.kept.append(part)
            except UntranslatableError as error:
                self.left_out.append(str(error))

    def _failure(self, stuck: Goal | None, names: Mapping[Term, str]) -> Failure:
        assert stuck is not None
        if self.left_out:
            return Failure(
                f"the prover has no theory of {self.left_out[0]}, so it left out an assumption",
                "state that assumption in other terms; docs/trust.md lists what the theory has",
            )
        supposed = [fact.formula for fact in stuck.given if fact.basis is Basis.SUPPOSED]
        constants = [constant for constant in stuck.constants if constant not in names]
        case = Phrasing(names).case(constants, supposed, stuck.conclusion).replace("$", "")
        return Failure(
            f"the prover could not show that {case}",
            "search larger sizes, where it may be false; or prove a step towards it, such as an "
            "invariant over `stages`, and pass that as a lemma",
        )


def _mechanisms(question: Question) -> dict[str, Mechanism]:
    """Those that the theory has. A user's own is never among them, whatever she calls it."""
    found = {}
    for name in question.mechanisms:
        declared = question.vocabulary.declared(name)
        if name in FREE_RULES:
            found[name] = Mechanism(rule_named(name))
        elif declared and (mechanism := mechanism_of(declared)):
            found[name] = mechanism
    return found


def _lent(lemma: Theorem, formulas: Sequence[Term]) -> Iterator[Fact]:
    """The lemma, with each rule of the goal in the place of each rule that it leaves free.

    Its assumptions, and what its proof took from its class of constraints, become premises.
    """
    question = lemma.question
    free, rules = question.free_rules, all_rules_in(all_symbols(formulas))
    for chosen in product(rules, repeat=len(free)):
        scope = Scope(_mechanisms(question) | dict(zip(free, map(Mechanism, chosen), strict=True)))

        def at(profile: Term, scope: Scope = scope) -> Term:
            return neg(formula(_closed(question), replace(scope, profile=profile)))

        everywhere = has_other_profiles(formulas) and "outcome" not in question.ops
        stated = forall(PROFILE, at) if everywhere else at(scope.profile)
        premises = [class_fact(words, OWN_MARKET).formula for words in lemma.of_class]
        # Every other rule is a choice rule by an axiom.
        if rule_named("weak_claim") in chosen:
            premises.append(Context(library_scope()).says("is_choice_rule(weak_claim)"))
        yield Fact(implies(conj(*premises), stated), Basis.LENT, lemma.statement())


def _closed(question: Question) -> Node:
    """That some matchings answer the question. Where it also reads other markets' outcomes, a
    mechanism's name must stand for the same outcome there and here, so it stays free."""
    if "outcome" not in question.ops:
        return question.goal
    node = connective("and", *question.conditions)
    for name in FREE_MATCHINGS:
        node = Node("any", Kind.BOOL, (domain_of(name), node), name)
    return node
