"""From Python syntax to a typed tree, or to an error that points at the fault."""

from __future__ import annotations

import ast
import re
from collections.abc import Sequence
from contextlib import nullcontext, suppress
from dataclasses import replace

from ..model.errors import InputError, unknown
from .calls import Scope
from .forms import NOWHERE, Forms
from .operators import EVERYONE, NOBODY, STATIC, TypeMismatchError, scaled
from .syntax import parse_claim
from .tree import Kind, Node, connective, is_bound, negation, shown
from .vocabulary import DOMAINS, FORMS, FREE_MATCHINGS, PRIMITIVES, QUANTIFIERS

# Every engine recurses through a claim, several frames a level, on Python's stack of 1,000.
MOST_LEVELS = 130
CONSTANTS = {
    "students": EVERYONE,
    "groups": Node("subsets", Kind.DOMAIN, (EVERYONE,)),
    "profiles": Node("profiles", Kind.DOMAIN, (EVERYONE,)),
    "unmatched": NOWHERE,
}
# What can be indexed, besides a matching: by what, and giving what.
_ENTRIES = {
    Kind.PROFILE: (Kind.STUDENT, Kind.REPORT),
    Kind.QUOTA: (Kind.SCHOOL, Kind.NUMBER),
    Kind.SHORTLISTS: (Kind.SCHOOL, Kind.GROUP),
}


class Checker(Forms):
    def claim(self, text: str, name: str = "claim") -> Node:
        source, tree = parse_claim(text, name)
        with suppress(RecursionError):
            node = self.typed(tree, Kind.BOOL, Scope(source))
            rules = (rule.body for rule in self.vocabulary.written.values())
            if sum(part.height for part in (node, *rules)) <= MOST_LEVELS:
                return node
        raise InputError(
            f"{name}: nested over {MOST_LEVELS} levels deep, counting each `for` and the "
            "definitions that it uses; split it into several claims"
        )

    def expression(self, tree: ast.expr, scope: Scope) -> Node:
        with scope.at(tree):
            return self._translate(tree, scope)

    def _translate(self, tree: ast.expr, scope: Scope) -> Node:
        match tree:
            case ast.Constant(value):
                return _constant(value)
            case ast.Name(name):
                return self._name(name, scope)
            case ast.BoolOp(op, parts):
                statements = (self.typed(part, Kind.BOOL, scope) for part in parts)
                return connective("and" if isinstance(op, ast.And) else "or", *statements)
            case ast.UnaryOp(ast.Not(), operand):
                return negation(self.typed(operand, Kind.BOOL, scope))
            case ast.UnaryOp(ast.USub(), operand):
                return scaled(self.typed(operand, Kind.NUMBER, scope), -1)
            case ast.BinOp(left, op, right):
                self._refuse_hyphens(tree, scope)
                return self.combine(op, *(self.expression(x, scope) for x in (left, right)))
            case ast.Compare(left, ops, rest):
                sides = [
                    (_text(side, scope), self.expression(side, scope)) for side in (left, *rest)
                ]
                return connective("and", *map(self.compared, ops, sides, sides[1:]))
            case ast.IfExp(test, body, other):
                branches = [self.expression(branch, scope) for branch in (body, other)]
                return self.conditional(self.typed(test, Kind.BOOL, scope), *branches)
            case ast.Subscript(whole, index):
                return self._subscript(whole, index, scope)
            case ast.Dict([], []) | ast.Call(ast.Name("set"), [], []):
                return NOBODY
            case ast.Set(members):
                return Node("union", Kind.GROUP, tuple(self.single(m, scope) for m in members))
            case ast.List(members):
                listed = tuple(self.typed(member, Kind.SCHOOL, scope) for member in members)
                return Node("listing", Kind.REPORT, listed)
            case ast.SetComp(member, clauses):
                return self.quantified("collect", member, clauses, scope)
            case ast.DictComp():
                return self.table(tree, scope)
            case ast.Call(ast.Name(name), arguments, []):
                return self._call(name, arguments, scope)
        raise TypeMismatchError("the claim language has no such form; see docs/claims.md")

    def _refuse_hyphens(self, tree: ast.BinOp, scope: Scope) -> None:
        words = ast.unparse(tree).partition("(")[0].split(" - ")
        name, known = "_".join(words), words[0] in scope.names or self.is_own(words[0], scope)
        if len(words) > 1 and not known and name in self.vocabulary.names():
            raise TypeMismatchError(f"names take underscores in a claim; write {name}")

    def _subscript(self, whole: ast.expr, index: ast.expr, scope: Scope) -> Node:
        table = self.expression(whole, scope)
        if table.kind in _ENTRIES:
            by, entry = _ENTRIES[table.kind]
            return Node("entry", entry, (table, self.typed(index, by, scope)))
        with scope.at(whole):
            matching = self.coerce(table, Kind.MATCHING)
        return Node("at", Kind.PLACE, (matching, self.typed(index, Kind.STUDENT, scope)))

    def _name(self, name: str, scope: Scope) -> Node:
        if name in scope.names:
            return scope.names[name]
        if not self.is_own(name, scope):
            if name in CONSTANTS:
                return CONSTANTS[name]
            if name in DOMAINS and name not in PRIMITIVES:
                return Node(name, Kind.DOMAIN)
            if name in FREE_MATCHINGS:
                return Node("var", Kind.MATCHING, value=name)
        elif rule := self.written_rule(name):
            return rule
        if name in self.vocabulary.mechanism_names and not self.templates(name, scope):
            return Node("const", Kind.MECHANISM, value=name)
        return self._call(name, [], scope)

    def _call(self, name: str, trees: Sequence[ast.expr], scope: Scope) -> Node:
        if not self.is_own(name, scope):
            if name in QUANTIFIERS:
                match trees:
                    case [ast.GeneratorExp(body, clauses) | ast.ListComp(body, clauses)]:
                        node = self.quantified(name, body, clauses, scope)
                        return replace(node, text=f"{name}({_text(trees[0], scope)[1:-1]})")
                raise TypeMismatchError(f"write {name}(... for i in students)")
            if name in FORMS:
                return self.form(name, trees, scope)
            if name in PRIMITIVES:
                return self._primitive(name, trees, scope)
        templates = self.templates(name, scope)
        if not templates and name not in self.vocabulary.predicates:
            if name in scope.names or name in self.vocabulary.names():
                raise TypeMismatchError(f"{name} cannot be called; a student's place is {name}[i]")
            raise TypeMismatchError(unknown("name", name, [*scope.names, *self.vocabulary.names()]))
        arguments = [self.expression(tree, scope) for tree in trees]
        if templates:
            return self.defined(templates, arguments, trees, scope)
        for argument in arguments:
            if argument.kind in (Kind.TEXT, Kind.DOMAIN, Kind.CHANGE):
                raise TypeMismatchError(f"a Python predicate cannot take a {argument.kind}")
        values = (self.coerce(a, Kind.MATCHING) if a.kind in STATIC else a for a in arguments)
        return Node("python", Kind.BOOL, tuple(values), name)

    def _primitive(self, name: str, trees: Sequence[ast.expr], scope: Scope) -> Node:
        kinds, result = PRIMITIVES[name]
        if len(trees) != len(kinds):
            raise TypeMismatchError(f"write {name}({', '.join(kinds)})")
        with self.in_another_market() if name == "every_profile" else nullcontext():
            arguments = [self.typed(*pair, scope) for pair in zip(trees, kinds, strict=True)]
        if name == "implies":
            return connective("or", negation(arguments[0]), arguments[1])
        if name == "every_profile" and arguments[0].free:
            raise TypeMismatchError(
                f"{min(arguments[0].free)} belongs to one profile; inside every_profile write "
                "`for m in matchings`"
            )
        node = Node("size" if name == "len" else name, result, tuple(arguments))
        if arguments[0].kind != Kind.MECHANISM:
            return node
        return self.by_cases(lambda some: self._of_mechanism(node, *some), arguments)

    def _of_mechanism(self, node: Node, mechanism: Node, *others: Node) -> Node:
        name, vocabulary = mechanism.value, self.vocabulary
        has_runs = not is_bound(name) and (
            name in vocabulary.mechanism_names or name in vocabulary.written
        )
        if has_runs:
            return replace(node, args=others, value=name)
        if node.op == "unmanipulable":
            return self.built_in("no_lie_pays", mechanism)
        raise TypeMismatchError(f"{shown(name)} has one outcome and no runs; use it as a matching")


def _text(tree: ast.expr, scope: Scope) -> str:
    """An expression as written, with the mechanisms that a definition was given filled in."""
    given = {n: shown(v.value) for n, v in scope.names.items() if v.kind == Kind.MECHANISM}
    return re.sub(r"(?<![\w'])\w+", lambda word: given.get(word[0], word[0]), ast.unparse(tree))


def _constant(value: object) -> Node:
    if value is None:
        return NOWHERE
    kind = {bool: Kind.BOOL, int: Kind.NUMBER, str: Kind.TEXT}.get(type(value))
    if kind is None or (isinstance(value, int) and abs(value) > 10**15):
        raise TypeMismatchError("numbers in a claim are whole and under 10^15; scale both sides")
    return Node("const", kind, value=value)
