"""Why a statement has the value it has in one market."""

from __future__ import annotations

import sys
from collections.abc import Iterator
from fractions import Fraction
from typing import Any

from ..mechanisms.orders import Order
from ..mechanisms.trace import Tracer
from ..model.errors import braced
from ..model.market import Document
from ..model.matchings import named
from ..model.values import written
from .case import Allocation, World
from .changes import differences
from .grounding import find_selection
from .native import Bindings, Evaluator
from .primitives import spoken
from .tree import Kind, Node, is_bound, shown
from .vocabulary import DOMAINS

# A statement that reads more outcomes than this rests on no few of them.
_MOST_OUTCOMES_SHOWN = 4
_LONGEST_SIDE = 60


class Account:
    """Follows the parts that settle a statement. Each step has a `reason` in words."""

    def __init__(self, evaluator: Evaluator) -> None:
        # A changed market is compared with this one: the claim's own, or the profile at fault.
        self.base = evaluator
        # The outcomes in the claim's own market that the steps speak of.
        self.at_home: dict[str, Document] = {}
        # What is true of every instance, or of none. It is said when there is nothing to point at.
        self.in_general: list[Document] = []
        self._shown: set[object] = set()

    def steps(self, e: Evaluator, node: Node, bound: Bindings, value: bool) -> Iterator[Document]:
        op, args = node.op, node.args
        if node.sides:
            yield from self._outcomes(e, [side for _, side in node.sides], bound)
            yield from _sides(e, node, bound)
        if op == "not":
            yield from self.steps(e, args[0], bound, not value)
        elif op in ("and", "or"):
            every_part_matters = (op == "and") == value
            for part in args:
                if every_part_matters or e.value(part, bound) == value:
                    yield from self.steps(e, part, bound, value)
                    if not every_part_matters:
                        return
        elif op == "iff" and not value:
            for part in args:
                yield from self.steps(e, part, bound, e.value(part, bound))
        elif op == "if":
            yield from self.steps(e, args[1 if e.value(args[0], bound) else 2], bound, value)
        elif op in ("all", "any") and args[0].op == "mechanisms":
            yield from self._mechanism(e, node, bound, value)
        elif op in ("all", "any") and (op == "any") == value:
            inner = next(b for b in e.extensions(node, bound) if e.value(args[1], b) == value)
            yield _instance(e.world, shown(node.value), DOMAINS[args[0].op], inner[node.value])
            yield from self.steps(e, args[1], inner, value)
        elif op == "every_profile" and not value:
            yield from self._profile(e, args[0], bound)
        elif op == "after":
            yield from self._after(e, node, bound, value)
        elif op == "unmanipulable" and not value:
            yield _lie(e, node.value)
        elif op == "call":
            yield from self._call(e, node, bound, value)
        else:
            yield from self._outcomes(e, [node], bound)
            if node.text:
                self._note(f"{node.text} is {str(value).lower()}")

    def _note(self, words: str) -> None:
        self.in_general.append({"in_general": True, "reason": words})

    def _call(self, e: Evaluator, node: Node, bound: Bindings, value: bool) -> Iterator[Document]:
        definition, values = node.value, [e.value(arg, bound) for arg in node.args]
        yield from self._outcomes(e, list(node.args), bound)
        if not e.judged(definition):
            yield from self.steps(e, definition.body, e.inside(definition, values, bound), value)
            return
        matchings = (arg for arg in node.args if arg.kind == Kind.MATCHING)
        of = [*definition.static, *filter(None, map(_matching_name, matchings))]
        if value:
            self._note(f"{definition.name}({', '.join(of)}) holds")
        else:
            label = {"property": definition.name.replace("_", "-"), "of": of}
            yield label | (e.objection(definition, values) or {})

    def _after(self, e: Evaluator, node: Node, bound: Bindings, value: bool) -> Iterator[Document]:
        there = e.after(e.value(node.args[0], bound))
        steps = list(self.steps(there, node.args[1], bound, value))
        if not (steps and "change" in steps[0]):
            change = list(differences(self.base.market, there.market))
            yield {"change": change, "reason": _supposing(change)}
        yield from steps

    def _profile(self, e: Evaluator, body: Node, bound: Bindings) -> Iterator[Document]:
        other, before = next(o for o in e.at_each_profile() if not o.value(body, bound)), self.base
        profile = spoken(e.market, Kind.PROFILE, other.market.preferences)
        yield {"profile": profile, "reason": f"at the profile {in_words(Kind.PROFILE, profile)}"}
        self.base = other
        yield from self.steps(other, body, bound, False)
        self.base = before

    def _mechanism(
        self, e: Evaluator, node: Node, bound: Bindings, value: bool
    ) -> Iterator[Document]:
        name, settling = shown(node.value), node.op == "any"
        if value != settling:
            verb = "does this" if settling else "is an exception"
            yield {"searched": "mechanisms", "reason": f"no mechanism {name} {verb}"}
            return
        e.selection.masks.update(find_selection(e, [node], bound, value) or {})
        table = [
            {
                "preferences": spoken(e.market, Kind.PROFILE, other.market.preferences),
                "outcome": spoken(e.market, Kind.MATCHING, other.outcome(node.value)),
            }
            for other in e.at_each_profile()
        ]
        reason = f"{name} = a mechanism, which the JSON lists at all {len(table):,} profiles"
        yield {"variable": name, "table": table, "reason": reason}
        yield from self.steps(e, node.args[1], bound, value)

    def _outcomes(self, e: Evaluator, nodes: list[Node], bound: Bindings) -> Iterator[Document]:
        """Each outcome in a changed market that these read, beside the one before the change."""
        e.consulted.clear()
        e.selection.recording = True
        for node in nodes:
            if node.consults and all(part.op != "mechanisms" for part in node.walk()):
                e.value(node, bound)
        e.selection.recording = False
        consulted = list(e.consulted) if len(e.consulted) <= _MOST_OUTCOMES_SHOWN else []
        for there, name in sorted(consulted, key=lambda c: c[0].identity == self.base.identity):
            if (key := (name, self.base.identity, there.identity)) not in self._shown:
                self._shown |= {key, (name, self.base.identity, self.base.identity)}
                yield from self._comparison(there, name)

    def _comparison(self, there: Evaluator, name: str) -> Iterator[Document]:
        base, change = self.base, list(differences(self.base.market, there.market))
        before, after = (_run_in(e, name) for e in (base, there))
        if base.identity == base.home:
            self.at_home[shown(name)] = before
            if not change:
                return
        was, now = (in_words(Kind.MATCHING, run["matching"]) for run in (before, after))
        reason = f"{shown(name)} gives {now}"
        several = not is_bound(name) and any(len(e.options(name)) > 1 for e in (base, there))
        yield {
            "change": change,
            "outcome_of": shown(name),
            "before": before,
            "after": after,
            "order_matters": several,
            "reason": f"{_supposing(change)}, {reason} instead of {was}" if change else reason,
        }


def in_words(kind: Kind, said: Any) -> str:
    """A value that `spoken` has put in the user's names."""
    match kind:
        case Kind.MATCHING:
            return f"({', '.join(f'{i} -> {in_words(Kind.PLACE, s)}' for i, s in said.items())})"
        case Kind.GROUP:
            return braced(said)
        case Kind.REPORT:
            return f"[{', '.join(said)}]"
        case Kind.PROFILE | Kind.SHORTLISTS | Kind.QUOTA:
            entry = {Kind.PROFILE: Kind.REPORT, Kind.SHORTLISTS: Kind.GROUP}.get(kind, Kind.NUMBER)
            return "; ".join(f"{key}: {in_words(entry, one)}" for key, one in said.items())
    return "unmatched" if said is None else str(said)


def run_document(world: World, allocation: Allocation) -> Document:
    """A matching, with the proposals and the trace of the run behind it."""
    document: Document = {"matching": named(world.market, allocation.places)}
    if allocation.mechanism is not None:
        document["mechanism"] = allocation.mechanism
    if allocation.mechanism is not None and allocation.state is not None:
        state, tracer = world.procedure(allocation.mechanism).start(world.market), Tracer()
        assert state is not None
        for student, _ in allocation.state.history:
            state.move(student)
            tracer(state)
        document["proposers"] = [step["student"] for step in tracer.steps]
        document["trace"] = tracer.document(state)
    elif allocation.mechanism is not None:
        story = world.procedure(allocation.mechanism).story(world.market)
        document |= {"trace": story} if story["steps"] else {}
    return document


def _lie(evaluator: Evaluator, mechanism: str) -> Document:
    world, market, lie = evaluator.world, evaluator.market, evaluator.lie(mechanism)
    assert lie is not None
    report = list(map(market.school, lie["report"]))
    lying = world.with_market(market.with_report(market.student(lie["student"]), report))
    for key, side in (("truthful", world), ("misreport", lying)):
        order = Order(sequence=tuple(map(market.student, lie[f"{key}_proposers"])))
        lie[f"{key}_run"] = run_document(side, side.outcome(mechanism, order))
    return {"property": "strategy-proof", "of": [mechanism]} | lie


def _run_in(evaluator: Evaluator, name: str) -> Document:
    outcome = evaluator.outcome(name)
    assert isinstance(outcome, Allocation)
    return run_document(evaluator.world, outcome)


def _supposing(change: list[Document]) -> str:
    return "when " + (" and ".join(part["reason"] for part in change) or "nothing changes")


def _matching_name(node: Node) -> str | None:
    if node.op == "after":
        return f"{_matching_name(node.args[1]) or 'the matching'} after the change"
    return shown(node.value) if node.op in ("var", "outcome") else None


def _sides(e: Evaluator, node: Node, bound: Bindings) -> Iterator[Document]:
    """The values of a comparison's sides, unless both are plain from the text."""
    kind = max((side.kind for _, side in node.sides), key=lambda kind: kind == Kind.PLACE)
    plain = ("const", "named") if kind == Kind.MATCHING else ("const", "named", "var")
    sides, telling = [], []
    for (typed, side), where in zip(node.sides, ("left", "right"), strict=True):
        text = typed if len(typed) <= _LONGEST_SIDE else f"the {where} side"
        said = spoken(e.market, side.kind, e.value(side, bound))
        if isinstance(said, Fraction):
            roundable = said.denominator > 1 and abs(said) < sys.float_info.max
            said = float(said) if roundable else written(said.numerator, said.denominator)
        sides.append({"text": text, "value": said})
        if side.op not in plain:
            telling.append(f"{text} is {in_words(kind, said)}")
    if telling:
        yield {"sides": sides, "type": str(kind), "reason": ", and ".join(telling)}


def _instance(world: World, name: str, kind: Kind, value: object) -> Document:
    said = spoken(world.market, kind, value)
    step = {"variable": name, "value": said, "reason": f"{name} = {in_words(kind, said)}"}
    if isinstance(value, Allocation):
        return step | run_document(world, value)
    return step | ({"type": str(kind)} if kind in _TYPED else {})


# Their values do not show what they are.
_TYPED = (Kind.REPORT, Kind.PROFILE, Kind.SHORTLISTS, Kind.NUMBER)
