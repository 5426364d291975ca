"""Why a statement has the value it has in one market."""

from __future__ import annotations

from collections.abc import Iterator

from ..mechanisms.orders import Order
from ..mechanisms.trace import Tracer
from ..model.errors import braced
from ..model.market import Document
from ..model.matchings import named
from .case import Allocation, World
from .native import Bindings, Evaluator, spoken
from .tree import Kind, Node, shown
from .vocabulary import DOMAINS


def reasons(evaluator: Evaluator, node: Node, bound: Bindings, value: bool) -> Iterator[Document]:
    """Follows the parts that settle the statement. Each step has a `reason` in words."""
    op, market = node.op, evaluator.market
    if op == "not":
        yield from reasons(evaluator, node.args[0], bound, not value)
    elif op in ("and", "or"):
        every_part_matters = (op == "and") == value
        for part in node.args:
            if every_part_matters or evaluator.value(part, bound) == value:
                yield from reasons(evaluator, part, bound, value)
                if not every_part_matters:
                    return
    elif op == "iff" and not value:
        for part in node.args:
            yield from reasons(evaluator, part, bound, evaluator.value(part, bound))
    elif op in ("all", "any") and (op == "any") == value:
        domain, body = node.args
        inner = next(
            b for b in evaluator.extensions(node, bound) if evaluator.value(body, b) == value
        )
        yield _instance(evaluator.world, shown(node.value), DOMAINS[domain.op], inner[node.value])
        yield from reasons(evaluator, body, inner, value)
    elif op == "every_profile" and not value:
        other = next(e for e in evaluator.at_each_profile() if not e.value(node.args[0], bound))
        profile = {
            student: [market.schools[s] for s in listed]
            for student, listed in zip(market.students, other.market.preferences, strict=True)
        }
        lists = "; ".join(f"{i}: [{', '.join(listed)}]" for i, listed in profile.items())
        yield {"profile": profile, "reason": f"at the profile {lists}"}
        yield from reasons(other, node.args[0], bound, False)
    elif op == "unmanipulable" and not value:
        yield _lie(evaluator, node.value)
    elif op == "call":
        definition = node.value
        values = [evaluator.value(arg, bound) for arg in node.args]
        if not evaluator.judged(definition):
            inside = evaluator.inside(definition, values, bound)
            yield from reasons(evaluator, definition.body, inside, value)
        elif not value:
            of = [*definition.static, *(shown(a.value) for a in node.args if _is_matching(a))]
            label = {"property": definition.name.replace("_", "-"), "of": of}
            yield label | (evaluator.objection(definition, values) or {})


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


def _is_matching(node: Node) -> bool:
    return node.op == "var" and node.kind == Kind.MATCHING


def _instance(world: World, name: str, kind: Kind, value: object) -> Document:
    said = spoken(world.market, kind, value)
    if isinstance(value, Allocation):
        text = ", ".join(f"{i} -> {s or 'unmatched'}" for i, s in said.items())
        return {"variable": name, "value": said, "reason": f"{name} = ({text})"} | run_document(
            world, value
        )
    text = braced(said) if kind == Kind.GROUP else said or "unmatched"
    return {"variable": name, "value": said, "reason": f"{name} = {text}"}
