"""The forms that bind a variable or change the market."""

from __future__ import annotations

import ast
from abc import ABC
from collections.abc import Sequence

from ..model.market import UNMATCHED
from .calls import Calls, Scope
from .operators import EVERYONE, NOBODY, STUDENTS, ZERO, TypeMismatchError, choice
from .tree import Kind, Node, connective, negation
from .vocabulary import DOMAINS

NOWHERE = Node("const", Kind.PLACE, value=UNMATCHED)
_ONE = Node("const", Kind.NUMBER, value=1)
_UNCOUNTABLE = {
    # Several runs can end in one matching, and nothing says how often to count it.
    "outcomes": "write count(any(m == x for x in outcomes(greedy)) for m in matchings)",
    "mechanisms": "use all(...) or any(...)",
}


class Forms(Calls, ABC):
    def single(self, member: ast.expr, scope: Scope) -> Node:
        return Node("single", Kind.GROUP, (self.typed(member, Kind.STUDENT, scope),))

    def quantified(
        self, how: str, body: ast.expr, clauses: Sequence[ast.comprehension], scope: Scope
    ) -> Node:
        if not clauses:
            if how == "collect":
                return self.single(body, scope)
            inner = self.expression(body, scope)
            with scope.at(body):
                if how == "count" or (how == "sum" and inner.kind == Kind.BOOL):
                    return choice(self.coerce(inner, Kind.BOOL), _ONE, ZERO)
                return self.coerce(inner, Kind.NUMBER if how == "sum" else Kind.BOOL)
        domain, variable, tests, scope = self._clause(clauses[0], scope)
        counted = how in ("count", "sum") or (how == "collect" and domain.op == "mechanisms")
        if counted and domain.op in _UNCOUNTABLE:
            message = f"{domain.op} cannot be counted; {_UNCOUNTABLE[domain.op]}"
            raise scope.source.error(clauses[0].iter, message)
        inner = _guarded(how, tests, self.quantified(how, body, clauses[1:], scope))
        return Node("sum" if how == "count" else how, inner.kind, (domain, inner), variable.value)

    def _clause(
        self, clause: ast.comprehension, scope: Scope
    ) -> tuple[Node, Node, list[Node], Scope]:
        """The range of a `for`, its variable, the tests on that, and the scope inside."""
        if not isinstance(clause.target, ast.Name) or clause.is_async:
            raise scope.source.error(clause.target, "each `for` takes one name")
        domain, tests = self.expression(clause.iter, scope), []
        if domain.kind not in (Kind.DOMAIN, Kind.GROUP):
            ranges = "students, schools, places, groups, matchings, reports, profiles and the like"
            raise scope.source.error(clause.iter, f"`for` ranges over a group or over {ranges}")
        kind = Kind.STUDENT if domain.kind == Kind.GROUP else DOMAINS[domain.op]
        variable = self.variable(clause.target.id, kind)
        if kind == Kind.MECHANISM:
            variable = Node("const", kind, value=variable.value)
        if domain.kind == Kind.GROUP:
            tests = [] if domain is EVERYONE else [Node("in", Kind.BOOL, (variable, domain))]
            domain = STUDENTS
        scope = scope.naming(clause.target.id, variable)
        tests += [self.typed(test, Kind.BOOL, scope) for test in clause.ifs]
        return domain, variable, tests, scope

    def table(self, tree: ast.DictComp, scope: Scope) -> Node:
        """A matching from each student's place, or shortlists from each school's group."""
        domain, variable, tests, inside = self._clause(tree.generators[0], scope)
        keyed = len(tree.generators) == 1 and self.expression(tree.key, inside) is variable
        if not keyed or domain.op not in ("students", "schools"):
            raise TypeMismatchError(
                "write {i: PLACE for i in students} or {s: GROUP for s in schools}"
            )
        kind, nothing = (
            (Kind.MATCHING, NOWHERE) if domain.op == "students" else (Kind.SHORTLISTS, NOBODY)
        )
        entry = self.typed(tree.value, nothing.kind, inside)
        if tests:
            entry = choice(connective("and", *tests), entry, nothing)
        return Node("table", kind, (domain, entry), variable.value)

    def form(self, name: str, trees: Sequence[ast.expr], scope: Scope) -> Node:
        match name, trees:
            case "after", [change, inner]:
                made = self.typed(change, Kind.CHANGE, scope)
                with self.in_another_market():
                    value = self._value(inner, scope)
                return Node("after", value.kind, (made, value))
            case "report", [who, what]:
                lists, liars = self.expression(what, scope), self.expression(who, scope)
                many = lists.kind == Kind.PROFILE or liars.kind == Kind.GROUP
                with scope.at(who):
                    liars = self.coerce(liars, Kind.GROUP if many else Kind.STUDENT)
                with scope.at(what):
                    lists = self.coerce(lists, Kind.PROFILE if many else Kind.REPORT)
                return Node("reports_of" if many else "report", Kind.CHANGE, (liars, lists))
            case "fixed_point", [ast.Lambda() as step, *start] if len(start) <= 1:
                return self._fixed_point(step, start, scope)
        usage = {
            "after": "after(change, expression), as in after(promote(i, s), greedy)",
            "report": "report(student, report) or report(group, profile)",
            "fixed_point": "fixed_point(lambda x: STEP) or fixed_point(lambda x: STEP, START)",
        }
        raise TypeMismatchError(f"write {usage[name]}")

    def _value(self, tree: ast.expr, scope: Scope) -> Node:
        node = self.expression(tree, scope)
        if node.kind in (Kind.TEXT, Kind.DOMAIN):
            raise scope.source.error(tree, f"a {node.kind} cannot be used here")
        return self.coerce(node, Kind.MATCHING) if node.kind == Kind.MECHANISM else node

    def _fixed_point(self, step: ast.Lambda, start: Sequence[ast.expr], scope: Scope) -> Node:
        first, name = self._value(start[0], scope) if start else NOBODY, ast.unparse(step.args)
        if not name.isidentifier():
            raise scope.source.error(step, "the step takes one plain parameter")
        if first.kind not in (Kind.GROUP, Kind.MATCHING, Kind.SHORTLISTS):
            raise scope.source.error(start[0], "start from a group, a matching or shortlists")
        variable = self.variable(name, first.kind)
        body = self.typed(step.body, first.kind, scope.naming(name, variable))
        return Node("fixed_point", first.kind, (first, body), variable.value)


def _guarded(how: str, tests: Sequence[Node], body: Node) -> Node:
    """Folds a clause's `if` tests into its body."""
    if not tests:
        return body
    if how == "all":
        return connective("or", *map(negation, tests), body)
    if how == "any":
        return connective("and", *tests, body)
    return choice(connective("and", *tests), body, NOBODY if how == "collect" else ZERO)
