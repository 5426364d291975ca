"""What the operators mean for each type, and which values stand in for which."""

from __future__ import annotations

import ast
from itertools import count

from .tree import Kind, Node, connective, negation
from .vocabulary import Vocabulary

NOBODY = Node("union", Kind.GROUP)
EVERYONE = Node("everyone", Kind.GROUP)
ZERO = Node("const", Kind.NUMBER, value=0)
STUDENTS = Node("students", Kind.DOMAIN)

_HINTS = {
    (Kind.PLACE, Kind.SCHOOL): "; she may be unmatched, so write `for s in schools if m[i] == s`",
    (Kind.STUDENT, Kind.GROUP): "; write {i} for the group of one",
    (Kind.STUDENT, Kind.BOOL): "; to count students write count(CONDITION for i in students)",
    (Kind.DOMAIN, Kind.GROUP): "; to count anything else write count(True for s in schools)",
    (Kind.GROUP, Kind.BOOL): "; write len(g) > 0",
    (Kind.BOOL, Kind.NUMBER): "; count(... for ...) counts truths",
    (Kind.MECHANISM, Kind.BOOL): "; state a property of it, such as fair(greedy)",
    (Kind.MATCHING, Kind.BOOL): "; state a property of it, such as fair(mu)",
}


class TypeMismatchError(Exception):
    """Raised without a position; the checker adds it."""


class Operators:
    def __init__(self, vocabulary: Vocabulary) -> None:
        self.vocabulary = vocabulary
        self._numbers = count(1)

    def variable(self, name: str, kind: Kind) -> Node:
        return Node("var", kind, value=f"{name}#{next(self._numbers)}")

    def coerce(self, node: Node, kind: Kind) -> Node:
        if node.kind == kind or (node.kind, kind) == (Kind.SCHOOL, Kind.PLACE):
            return node
        if node.kind == Kind.MECHANISM and kind == Kind.MATCHING:
            return Node("var", Kind.MATCHING, value=node.value)
        if node.kind == Kind.MECHANISM and kind == Kind.RULE:
            if node.value in self.vocabulary.rule_names:
                return node
            rules = ", ".join(self.vocabulary.rule_names)
            raise TypeMismatchError(f"{node.value} is no choice rule; use one of {rules}")
        nameable = kind in (Kind.STUDENT, Kind.SCHOOL, Kind.PLACE, Kind.RESOURCE)
        if nameable and node.op == "const" and node.kind in (Kind.TEXT, Kind.NUMBER):
            return Node("named", Kind.SCHOOL if kind == Kind.PLACE else kind, value=str(node.value))
        hint = _HINTS.get((node.kind, kind), "")
        raise TypeMismatchError(f"expected {_a(kind)}, found {_a(node.kind)}{hint}")

    def alike(self, left: Node, right: Node) -> tuple[Node, Node]:
        """Both sides in the type that they share."""
        for kind in (Kind.PLACE, Kind.SCHOOL, Kind.STUDENT, Kind.RESOURCE):
            if kind in (left.kind, right.kind):
                break
        else:
            kind = Kind.MATCHING if left.kind == Kind.MECHANISM else left.kind
        if kind in (Kind.TEXT, Kind.DOMAIN):
            raise TypeMismatchError(f"{_a(kind)} cannot be used here")
        return self.coerce(left, kind), self.coerce(right, kind)

    def compare(self, op: ast.cmpop, left: Node, right: Node) -> Node:
        match op:
            case ast.In():
                pair = self.coerce(left, Kind.STUDENT), self.coerce(right, Kind.GROUP)
                return Node("in", Kind.BOOL, pair)
            case ast.NotIn():
                return negation(self.compare(ast.In(), left, right))
            case ast.Eq() | ast.Is():
                return self._equal(*self.alike(left, right))
            case ast.NotEq() | ast.IsNot():
                return negation(self._equal(*self.alike(left, right)))
            case ast.Gt():
                return self.compare(ast.Lt(), right, left)
            case ast.GtE():
                return self.compare(ast.LtE(), right, left)
        left, right = self.alike(left, right)
        if left.kind not in (Kind.NUMBER, Kind.GROUP):
            raise TypeMismatchError(
                "only numbers and groups have an order; see prefers, outranks and dominates"
            )
        if isinstance(op, ast.LtE):
            return _at_most(left, right)
        beyond = negation(_at_most(right, left))
        return (
            beyond if left.kind == Kind.NUMBER else connective("and", _at_most(left, right), beyond)
        )

    def combine(self, op: ast.operator, left: Node, right: Node) -> Node:
        on_groups = {ast.BitOr: "union", ast.BitAnd: "intersect", ast.Sub: "minus"}
        if left.kind == Kind.GROUP and type(op) in on_groups:
            return Node(on_groups[type(op)], Kind.GROUP, (left, self.coerce(right, Kind.GROUP)))
        if left.kind == right.kind == Kind.NUMBER:
            if isinstance(op, ast.Add | ast.Sub):
                term = right if isinstance(op, ast.Add) else scaled(right, -1)
                return Node("add", Kind.NUMBER, (left, term))
            if isinstance(op, ast.Mult) and "const" in (left.op, right.op):
                factor, other = (left, right) if left.op == "const" else (right, left)
                return scaled(other, factor.value)
        raise TypeMismatchError(
            "groups take | & -, numbers take + - and * by a whole number, "
            "and statements take and, or, not"
        )

    def _equal(self, left: Node, right: Node) -> Node:
        if left.kind == Kind.BOOL:
            return Node("iff", Kind.BOOL, (left, right))
        if left.kind in (Kind.NUMBER, Kind.GROUP):
            return connective("and", _at_most(left, right), _at_most(right, left))
        if left.kind == Kind.MATCHING:
            i = self.variable("differing student", Kind.STUDENT)
            places = tuple(Node("at", Kind.PLACE, (side, i)) for side in (left, right))
            return Node("all", Kind.BOOL, (STUDENTS, Node("same", Kind.BOOL, places)), i.value)
        return Node("same", Kind.BOOL, (left, right))


def scaled(number: Node, factor: int) -> Node:
    if number.op == "const":
        return Node("const", Kind.NUMBER, value=number.value * factor)
    return Node("scale", Kind.NUMBER, (number,), factor)


def _at_most(left: Node, right: Node) -> Node:
    if left.kind == Kind.GROUP:
        return Node("subset", Kind.BOOL, (left, right))
    return Node("at_least", Kind.BOOL, (right, left))


def _a(kind: Kind) -> str:
    return {Kind.BOOL: "a statement", Kind.TEXT: "an id", Kind.RULE: "a choice rule"}.get(
        kind, f"a {kind}"
    )
