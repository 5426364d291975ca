"""From Python syntax to a typed tree, or to an error that points at the fault."""

from __future__ import annotations

import ast
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace

from ..model.errors import InputError, unknown
from ..model.market import UNMATCHED
from .operators import EVERYONE, NOBODY, STUDENTS, ZERO, Operators, TypeMismatchError, scaled
from .syntax import Source, Template, built_in_templates, parse_claim
from .tree import Definition, Kind, Node, connective, negation
from .vocabulary import DOMAINS, FREE_MATCHINGS, PRIMITIVES, QUANTIFIERS, Vocabulary

MOST_NESTED_CALLS = 12
_STATIC = (Kind.MECHANISM, Kind.TEXT)
_UNMATCHED = Node("const", Kind.PLACE, value=UNMATCHED)
_ONE = Node("const", Kind.NUMBER, value=1)


@dataclass(frozen=True)
class _Scope:
    source: Source
    names: Mapping[str, Node] = field(default_factory=dict)
    built_in: bool = False

    @contextmanager
    def at(self, where: ast.AST) -> Iterator[None]:
        try:
            yield
        except TypeMismatchError as mismatch:
            raise self.source.error(where, str(mismatch)) from None


class Checker(Operators):
    """Definitions are checked where they are called, once for each list of argument types."""

    def __init__(self, vocabulary: Vocabulary) -> None:
        super().__init__(vocabulary)
        self._known = vocabulary.templates
        self._instances: dict[tuple[object, ...], Definition] = {}
        self._calling: list[Template] = []

    def claim(self, text: str, name: str = "claim") -> Node:
        source, tree = parse_claim(text, name)
        try:
            return self._typed(tree, Kind.BOOL, _Scope(source))
        except RecursionError:
            raise InputError(f"{name}: nested too deeply; simplify it") from None

    def _typed(self, tree: ast.expr, kind: Kind, scope: _Scope) -> Node:
        with scope.at(tree):
            return self.coerce(self._expression(tree, scope), kind)

    def _expression(self, tree: ast.expr, scope: _Scope) -> Node:
        with scope.at(tree):
            return self._translate(tree, scope)

    def _translate(self, tree: ast.expr, scope: _Scope) -> Node:
        match tree:
            case ast.Constant(value):
                return _constant(value)
            case ast.Name(name):
                return self._name(name, scope)
            case ast.BoolOp(op, parts):
                statements = (self._typed(part, Kind.BOOL, scope) for part in parts)
                return connective("and" if isinstance(op, ast.And) else "or", *statements)
            case ast.UnaryOp(ast.Not(), operand):
                return negation(self._typed(operand, Kind.BOOL, scope))
            case ast.UnaryOp(ast.USub(), operand):
                return scaled(self._typed(operand, Kind.NUMBER, scope), -1)
            case ast.BinOp(left, op, right):
                self._refuse_hyphens(tree, scope)
                return self.combine(op, *(self._expression(x, scope) for x in (left, right)))
            case ast.Compare(left, ops, rest):
                sides = [self._expression(side, scope) for side in (left, *rest)]
                return connective("and", *map(self.compare, ops, sides, sides[1:]))
            case ast.IfExp(test, body, other):
                return self._conditional(test, body, other, scope)
            case ast.Subscript(matching, student):
                pair = (
                    self._typed(matching, Kind.MATCHING, scope),
                    self._typed(student, Kind.STUDENT, scope),
                )
                return Node("at", Kind.PLACE, pair)
            case ast.Dict([], []) | ast.Call(ast.Name("set"), [], []):
                return NOBODY
            case ast.Set(members):
                return Node("union", Kind.GROUP, tuple(self._single(m, scope) for m in members))
            case ast.SetComp(member, clauses):
                return self._quantified("collect", member, clauses, scope)
            case ast.Call(ast.Name(name), arguments, []):
                return self._call(name, arguments, scope)
        raise TypeMismatchError("the claim language has no such form; see docs/claims.md")

    def _refuse_hyphens(self, tree: ast.BinOp, scope: _Scope) -> None:
        words = ast.unparse(tree).partition("(")[0].split(" - ")
        name = "_".join(words)
        if len(words) > 1 and words[0] not in scope.names and name in self.vocabulary.names():
            raise TypeMismatchError(f"names take underscores in a claim; write {name}")

    def _name(self, name: str, scope: _Scope) -> Node:
        if name in scope.names:
            return scope.names[name]
        fixed = {
            "students": EVERYONE,
            "groups": Node("subsets", Kind.DOMAIN, (EVERYONE,)),
            "unmatched": _UNMATCHED,
        }
        if name in fixed:
            return fixed[name]
        if name in DOMAINS and name not in PRIMITIVES:
            return Node(name, Kind.DOMAIN)
        if name in FREE_MATCHINGS:
            return Node("var", Kind.MATCHING, value=name)
        if name in self.vocabulary.mechanism_names:
            return Node("const", Kind.MECHANISM, value=name)
        return self._call(name, [], scope)

    def _single(self, member: ast.expr, scope: _Scope) -> Node:
        return Node("single", Kind.GROUP, (self._typed(member, Kind.STUDENT, scope),))

    def _conditional(self, test: ast.expr, body: ast.expr, other: ast.expr, scope: _Scope) -> Node:
        sides = self.alike(self._expression(body, scope), self._expression(other, scope))
        if sides[0].kind not in (Kind.BOOL, Kind.NUMBER, Kind.GROUP):
            raise TypeMismatchError("`if ... else` chooses between statements, numbers or groups")
        return Node("if", sides[0].kind, (self._typed(test, Kind.BOOL, scope), *sides))

    def _quantified(
        self, how: str, body: ast.expr, clauses: Sequence[ast.comprehension], scope: _Scope
    ) -> Node:
        if not clauses:
            if how == "collect":
                return self._single(body, scope)
            inner = self._expression(body, scope)
            with scope.at(body):
                if how == "count" or (how == "sum" and inner.kind == Kind.BOOL):
                    return Node("if", Kind.NUMBER, (self.coerce(inner, Kind.BOOL), _ONE, ZERO))
                return self.coerce(inner, Kind.NUMBER if how == "sum" else Kind.BOOL)
        clause = clauses[0]
        if not isinstance(clause.target, ast.Name) or clause.is_async:
            raise scope.source.error(clause.target, "each `for` takes one name")
        domain, tests = self._expression(clause.iter, scope), []
        if domain.kind not in (Kind.DOMAIN, Kind.GROUP):
            ranges = "students, schools, places, resources, groups, matchings, outcomes(...)"
            raise scope.source.error(clause.iter, f"`for` ranges over a group or over {ranges}")
        if domain.op == "outcomes" and how in ("count", "sum"):
            # Several runs can end in one matching, and nothing says how often to count it.
            remedy = "count(any(m == x for x in outcomes(greedy)) for m in matchings)"
            raise scope.source.error(clause.iter, f"outcomes cannot be counted; write {remedy}")
        kind = Kind.STUDENT if domain.kind == Kind.GROUP else DOMAINS[domain.op]
        variable = self.variable(clause.target.id, kind)
        if domain.kind == Kind.GROUP:
            tests = [] if domain is EVERYONE else [Node("in", Kind.BOOL, (variable, domain))]
            domain = STUDENTS
        scope = replace(scope, names={**scope.names, clause.target.id: variable})
        tests += [self._typed(test, Kind.BOOL, scope) for test in clause.ifs]
        inner = _guarded(how, tests, self._quantified(how, body, clauses[1:], scope))
        return Node("sum" if how == "count" else how, inner.kind, (domain, inner), variable.value)

    def _call(self, name: str, trees: Sequence[ast.expr], scope: _Scope) -> Node:
        if name in QUANTIFIERS:
            match trees:
                case [ast.GeneratorExp(body, clauses) | ast.ListComp(body, clauses)]:
                    return self._quantified(name, body, clauses, scope)
            raise TypeMismatchError(f"write {name}(... for i in students)")
        if name in PRIMITIVES:
            return self._primitive(name, trees, scope)
        templates = self._templates(name, scope)
        if not templates and name not in self.vocabulary.predicates:
            if name in scope.names or name in self.vocabulary.names():
                raise TypeMismatchError(f"{name} cannot be called; a student's place is {name}[i]")
            raise TypeMismatchError(unknown("name", name, [*scope.names, *self.vocabulary.names()]))
        arguments = [self._expression(tree, scope) for tree in trees]
        if templates:
            return self._defined(templates, arguments, trees, scope)
        for argument in arguments:
            if argument.kind in (Kind.TEXT, Kind.DOMAIN):
                raise TypeMismatchError(f"a Python predicate cannot take a {argument.kind}")
        values = (self.coerce(a, Kind.MATCHING) if a.kind in _STATIC else a for a in arguments)
        return Node("python", Kind.BOOL, tuple(values), name)

    def _templates(self, name: str, scope: _Scope) -> list[Template]:
        """Built-in definitions keep their meaning whatever names a user takes over."""
        if scope.built_in:
            return [template for template in built_in_templates() if template.name == name]
        return self._known.get(name, [])

    def _primitive(self, name: str, trees: Sequence[ast.expr], scope: _Scope) -> Node:
        kinds, result = PRIMITIVES[name]
        if len(trees) != len(kinds):
            raise TypeMismatchError(f"write {name}({', '.join(kinds)})")
        arguments = [
            self._typed(tree, kind, scope) for tree, kind in zip(trees, kinds, strict=True)
        ]
        if name == "implies":
            return connective("or", negation(arguments[0]), arguments[1])
        if name == "every_profile" and arguments[0].free:
            raise TypeMismatchError(
                f"{min(arguments[0].free)} belongs to one profile; inside every_profile write "
                "`for m in outcomes(...)` or `for m in matchings`"
            )
        static = arguments.pop(0).value if arguments[0].kind == Kind.MECHANISM else None
        return Node("size" if name == "len" else name, result, tuple(arguments), static)

    def _defined(
        self,
        templates: Sequence[Template],
        arguments: list[Node],
        trees: Sequence[ast.expr],
        scope: _Scope,
    ) -> Node:
        school = self.variable("school", Kind.SCHOOL)
        options = [(t, arguments) for t in templates if len(t.parameters) == len(arguments)]
        options += [
            (t, [*arguments, school])
            for t in templates
            if len(t.parameters) == len(arguments) + 1 and t.parameters[-1][1] == Kind.SCHOOL
        ]
        usage = " or ".join(template.signature for template in templates)
        failure: Exception = TypeMismatchError(f"write {usage}")
        for template, given in options:
            fitted = []
            try:
                for node, (_, kind) in zip(given, template.parameters, strict=True):
                    fitted.append(node if kind is None else self.coerce(node, kind))
            except TypeMismatchError as mismatch:
                if (template, given) == options[0]:
                    failure = scope.source.error(trees[len(fitted)], f"{mismatch} (write {usage})")
                continue
            call = self._instance(template, fitted)
            if len(given) == len(arguments):
                return call
            if call.kind == Kind.BOOL:
                return Node("all", Kind.BOOL, (Node("schools", Kind.DOMAIN), call), school.value)
        raise failure

    def _instance(self, template: Template, arguments: Sequence[Node]) -> Node:
        kinds = [
            Kind.PLACE if declared == Kind.PLACE else node.kind
            for node, (_, declared) in zip(arguments, template.parameters, strict=True)
        ]
        if Kind.DOMAIN in kinds:
            raise TypeMismatchError("a range can only follow `in`; it cannot be passed")
        static = tuple(node.value for node in arguments if node.kind in _STATIC)
        key = (template, *kinds, *static)
        if key not in self._instances:
            if template in self._calling or len(self._calling) >= MOST_NESTED_CALLS:
                raise TypeMismatchError(
                    f"a definition may not call itself, nor nest over {MOST_NESTED_CALLS} calls"
                )
            names = {
                name: node if kind in _STATIC else self.variable(name, kind)
                for (name, _), node, kind in zip(template.parameters, arguments, kinds, strict=True)
            }
            built_in = template in built_in_templates()
            self._calling.append(template)
            try:
                body = self._expression(template.body, _Scope(template.source, names, built_in))
            finally:
                self._calling.pop()
            if body.kind in (Kind.TEXT, Kind.DOMAIN):
                raise template.source.error(
                    template.body, f"a definition cannot return a {body.kind}"
                )
            body = self.coerce(body, Kind.MATCHING) if body.kind == Kind.MECHANISM else body
            parameters = tuple(node.value for node in names.values() if node.kind not in _STATIC)
            self._instances[key] = Definition(template.name, parameters, body, static, built_in)
        definition = self._instances[key]
        dynamic = tuple(node for node in arguments if node.kind not in _STATIC)
        return Node("call", definition.body.kind, dynamic, definition)


def _constant(value: object) -> Node:
    if value is None:
        return _UNMATCHED
    kind = {bool: Kind.BOOL, int: Kind.NUMBER, str: Kind.TEXT}.get(type(value))
    if kind is None or (isinstance(value, int) and abs(value) > 10**15):
        raise TypeMismatchError("numbers in a claim are whole and under 10^15; scale both sides")
    return Node("const", kind, value=value)


def _guarded(how: str, tests: Sequence[Node], body: Node) -> Node:
    """Folds a clause's `if` tests into its body."""
    if not tests:
        return body
    if how == "all":
        return connective("or", *map(negation, tests), body)
    if how == "any":
        return connective("and", *tests, body)
    nothing = NOBODY if how == "collect" else ZERO
    return Node("if", body.kind, (connective("and", *tests), body, nothing))
