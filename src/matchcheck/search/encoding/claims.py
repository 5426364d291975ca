"""A claim as a circuit."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from itertools import product
from typing import Any

from ...claims.changes import Change
from ...claims.question import Question
from ...claims.tree import Kind, Node, is_bound, shown
from ...model.errors import LimitError
from ...model.market import UNMATCHED
from ..space import members
from .changed import changed
from .circuit import FALSE, TRUE, Bits, Lit, bits, negated, submasks
from .context import Context, Deferred
from .dynamics import SymbolicOutcome
from .market import Profile
from .operations import PLAIN, union
from .ranges import Ranges
from .selections import Table
from .values import Either, as_place, cases_of, identical, merged, only_if

Bindings = dict[str, Any]


@dataclass(frozen=True)
class Encoded:
    """`goal` is the question's value, except perhaps in the markets where `doubt` is true."""

    goal: Lit
    doubt: Lit
    context: Context


def encode(question: Question, ranges: Ranges) -> Encoded:
    encoder, market, circuit = Encoder.of(question, ranges), ranges.market, ranges.circuit
    for rule, s, mask in product(question.written_rules, range(market.m), range(1 << market.n)):
        ranges.choosing.chosen(rule, s, bits(mask, market.n))
    goal, context = encoder.value(question.goal, {}, True), encoder.context
    if doubt := circuit.any(context.doubts):
        assumed = [encoder.value(node, {}, True) for node in question.about_the_market]
        in_range = [*context.picked, *(lit for t in context.tables for lit in t.conditions)]
        doubt = circuit.both(doubt, *assumed, *in_range)
    return Encoded(goal, doubt, context)


class Encoder:
    """For one market: the claim's own, or a changed one. `values` says what the values are.

    `wanted` is the value that would help the search, or None if both matter. Where one instance
    of a quantifier is enough to give that value, a solver picks the instance; everywhere else
    all instances are spelled out.
    """

    def __init__(
        self, context: Context, ranges: Ranges, profile: Profile, others: dict[Any, Encoder]
    ) -> None:
        self.context, self.ranges, self.profile = context, ranges, profile
        self.market, self.circuit = ranges.market, ranges.circuit
        self._others = others
        self._calls: dict[tuple[object, ...], Any] = {}

    @staticmethod
    def of(question: Question, ranges: Ranges) -> Encoder:
        def choose(there: Ranges, rule: str, s: int, mask: int) -> Bits:
            return own._in(there, own.profile)._written_choice(rule, s, mask)

        own = Encoder(Context(question, ranges, choose), ranges, ranges.market.profile, {})
        own._others[ranges, own.profile] = own
        return own

    def value(self, node: Node, bound: Bindings, wanted: bool | None = None) -> Any:
        op, args, circuit = node.op, node.args, self.circuit
        if op == "var":
            return bound[node.value]
        if op in PLAIN:
            values = [self.value(arg, bound) for arg in args]
            if Either in map(type, values):
                return self._by_cases(node, lambda *some: PLAIN[op](self, node, *some), values)
            return PLAIN[op](self, node, *values)
        if op == "not":
            return negated(self.value(args[0], bound, None if wanted is None else not wanted))
        if op in ("and", "or"):
            parts = (self.value(arg, bound, wanted) for arg in args)
            return circuit.all(parts) if op == "and" else circuit.any(parts)
        return _FORMS[op](self, node, bound, wanted)

    def place(self, value: Any) -> Bits:
        return as_place(value, self.circuit, self.market.m)

    @property
    def _picks(self) -> bool:
        return self.market.solved and self.context.deferring is None

    def _in(self, ranges: Ranges, profile: Profile) -> Encoder:
        if (ranges, profile) not in self._others:
            self._others[ranges, profile] = Encoder(self.context, ranges, profile, self._others)
        return self._others[ranges, profile]

    def _by_cases(self, node: Node, build: Callable[..., Any], values: Sequence[Any]) -> Any:
        circuit = self.circuit
        cases = [
            (circuit.all(lit for lit, _ in case), build(*(one for _, one in case)))
            for case in product(*(cases_of(value, circuit) for value in values))
        ]
        return merged(node.kind, cases, circuit, self.market.m)

    def _call(self, node: Node, bound: Bindings, wanted: bool | None) -> Any:
        definition, context = node.value, self.context
        inside = {name: bound[name] for name in sorted(definition.body.free)}
        inside.update(
            zip(definition.parameters, (self.value(a, bound) for a in node.args), strict=True)
        )
        tables = map(context.selections.tables.get, filter(is_bound, definition.static))
        mode = self.market.solved and (wanted, context.deferring, *tables)
        if (key := (definition, mode, *inside.values())) not in self._calls:
            self.circuit.deadline.check()
            self._calls[key] = self.value(definition.body, inside, wanted)
        return self._calls[key]

    def _conditional(self, node: Node, bound: Bindings, wanted: bool | None) -> Any:
        circuit, test = self.circuit, self.value(node.args[0], bound)
        if test <= TRUE:
            return self.value(node.args[1 if test else 2], bound, wanted)
        then, otherwise = (self.value(arg, bound, wanted) for arg in node.args[1:])
        if node.kind == Kind.BOOL:
            return circuit.choice(test, then, otherwise)
        if node.kind == Kind.GROUP:
            return tuple(circuit.choice(test, a, b) for a, b in zip(then, otherwise, strict=True))
        return merged(node.kind, [(test, then), (negated(test), otherwise)], circuit, self.market.m)

    def _after(self, node: Node, bound: Bindings, wanted: bool | None) -> Any:
        def inside(change: Change) -> Any:
            schools, profile = changed(self.market, self.profile, change)
            return self._in(self.context.ranges(schools), profile).value(
                node.args[1], bound, wanted
            )

        return self._by_cases(node, inside, [self.value(node.args[0], bound)])

    def _unmanipulable(self, node: Node, bound: Bindings, wanted: bool | None) -> Lit:
        picks = self._picks and wanted is False
        return negated(self.ranges.manipulable(node.value, self.profile, solver_chooses=picks))

    def _every_profile(self, node: Node, bound: Bindings, wanted: bool | None) -> Lit:
        everyone, one = (TRUE,) * self.market.n, self._picks and wanted is False
        return self.circuit.all(
            self._in(self.ranges, profile).value(node.args[0], bound, wanted)
            for _, profile in self.ranges.profiles(everyone, one=one)
        )

    def _table(self, node: Node, bound: Bindings, wanted: bool | None) -> Any:
        indices = self._members(node, bound, False)
        entries = tuple(self.value(node.args[1], bound | {node.value: k}) for _, k in indices)
        if node.kind == Kind.SHORTLISTS:
            return entries
        return SymbolicOutcome(tuple(zip(*map(self.place, entries), strict=True)))

    def _fixed_point(self, node: Node, bound: Bindings, wanted: bool | None) -> Any:
        def plain(value: Any) -> Any:
            return value.at if node.kind == Kind.MATCHING else value

        rounds = self.market.n * (1 if node.kind == Kind.GROUP else self.market.m)
        now = self.value(node.args[0], bound)
        for _ in range(rounds + 1):
            before, now = now, self.value(node.args[1], bound | {node.value: now})
            if plain(now) == plain(before):
                break
        moving = negated(identical(plain(before), plain(now), self.circuit))
        self.context.doubts[moving] = f"a fixed_point may take more than {rounds} steps"
        return before

    def _written_choice(self, rule: str, s: int, mask: int) -> Bits:
        circuit, pool = self.circuit, bits(mask, self.market.n)
        definition = self.context.question.vocabulary.written[rule]
        chosen = self.value(
            definition.body, dict(zip(definition.parameters, (s, pool), strict=True))
        )
        proper = circuit.both(circuit.subset(chosen, pool), self.market.feasible(s, chosen))
        self.context.doubts[negated(proper)] = f"{rule} may be no choice rule in a changed market"
        return circuit.meet(chosen, pool)

    def _quantified(self, node: Node, bound: Bindings, wanted: bool | None) -> Any:
        op, circuit = node.op, self.circuit
        if node.args[0].op == "mechanisms":
            some = self._some_mechanism(node, bound, wanted)
            return some if op == "any" else negated(some)
        wanted = wanted if node.kind == Kind.BOOL else None
        one_is_enough = self._picks and wanted == (op == "any")
        instances = (
            (lit, self.value(node.args[1], bound | {node.value: member}, wanted))
            for lit, member in self._members(node, bound, one_is_enough)
            if lit != FALSE
        )
        if op == "all":
            return circuit.all(circuit.implies(lit, body) for lit, body in instances)
        if op == "any":
            return circuit.any(circuit.both(lit, body) for lit, body in instances)
        if op == "sum":
            return tuple(term for lit, body in instances for term in only_if(lit, body, circuit))
        return union(self, *(tuple(circuit.both(lit, a) for a in body) for lit, body in instances))

    def _some_mechanism(self, node: Node, bound: Bindings, wanted: bool | None) -> Lit:
        """That one makes the body of `any` true, or the body of `all` false."""
        assert self.market.solved
        context, settling, table = self.context, node.op == "any", Table()
        deferred = None if wanted == settling else Deferred()
        if deferred and context.deferring:
            raise LimitError("the smt engine takes one alternation of all and any over mechanisms")
        context.deferring = deferred or context.deferring
        context.selections.tables[node.value] = table
        for tables in (context.tables, context.deferring.tables if context.deferring else []):
            tables.append(table)
        body = self.value(node.args[1], bound, settling)
        some = self.circuit.both(body if settling else negated(body), *table.conditions)
        if deferred is None:
            return some
        deferred.body, deferred.stands = some, some if wanted is None else self.circuit.fresh(1)[0]
        context.deferred.append(deferred)
        context.deferring = None
        return deferred.stands

    def _members(self, binder: Node, bound: Bindings, one: bool) -> Iterable[tuple[Lit, Any]]:
        """Values of the variable, each with the condition that it is in the range."""
        domain, market, circuit, ranges = binder.args[0], self.market, self.circuit, self.ranges
        circuit.deadline.check()
        if domain.op == "subsets":
            group = self.value(domain.args[0], bound)
            if one:
                return [(TRUE, circuit.meet(circuit.fresh(market.n), group))]
            masks = submasks(sum(1 << i for i, lit in enumerate(group) if lit))
            return ((circuit.all(group[i] for i in members(k)), bits(k, market.n)) for k in masks)
        if binder.value in self.context.consulted:
            return [(TRUE, self.context.selections.outcome(binder.value, ranges, self.profile))]
        if domain.op in ("matchings", "outcomes", "stages"):
            if not one:
                return ranges.every(domain.op, domain.value, self.profile)
            picked = ranges.one(domain.op, domain.value, self.profile, shown(binder.value))
            self.context.picked.append(picked[0])
            return [picked]
        if domain.op == "profiles":
            return ranges.profiles(self.value(domain.args[0], bound), one=one)
        values: dict[str, Callable[[], Iterable[Any]]] = {
            "students": lambda: range(market.n),
            "schools": lambda: range(market.m),
            "places": lambda: range(UNMATCHED, market.m),
            "resources": lambda: range(len(market.space.resource_names)),
            "counts": lambda: (((TRUE, k, None),) for k in range(market.n + 1)),
            "reports": lambda: ranges.reports(one=one),
            "shortlists": lambda: ranges.shortlists(one=one),
        }
        return ((TRUE, value) for value in values[domain.op]())


_FORMS: dict[str, Callable[[Encoder, Node, Bindings, bool | None], Any]] = {
    "call": Encoder._call,
    "if": Encoder._conditional,
    "either": Encoder._conditional,
    "after": Encoder._after,
    "unmanipulable": Encoder._unmanipulable,
    "every_profile": Encoder._every_profile,
    "table": Encoder._table,
    "fixed_point": Encoder._fixed_point,
    **dict.fromkeys(("all", "any", "sum", "collect"), Encoder._quantified),
}
