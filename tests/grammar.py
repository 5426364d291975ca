"""Every well-typed form of the claim language, found by asking the type checker.

Names come from its tables. Operators come from Python's own list of them, tried on every type.
So a form that is added to the language is generated with no edit here.
"""

import ast
from dataclasses import dataclass
from itertools import product

from matchcheck.claims.calls import Scope
from matchcheck.claims.checker import CONSTANTS, Checker
from matchcheck.claims.syntax import Source
from matchcheck.claims.tree import Kind
from matchcheck.claims.vocabulary import DOMAINS, FORMS, FREE_MATCHINGS, PRIMITIVES, QUANTIFIERS
from matchcheck.model.errors import InputError

VALUES = [kind for kind in Kind if kind not in (Kind.RULE, Kind.TEXT, Kind.DOMAIN)]
LITERALS = ["True", "False", "None", "0", "1", "2", "{{}}", "[]"]


@dataclass(frozen=True)
class Range:
    """The type of what follows `in`."""

    of: Kind


@dataclass(frozen=True)
class Form:
    """`text` has a numbered field for each slot. With `binds`, all slots but the first see {x}."""

    text: str
    slots: tuple
    result: Kind | Range
    binds: Kind | None = None


def grammar(vocabulary):
    checker = Checker(vocabulary)
    names = {f"a_{kind}": checker.variable("a", kind) for kind in VALUES}
    examples = {kind: f"a_{kind}" for kind in VALUES}
    examples |= dict.fromkeys((Kind.MECHANISM, Kind.RULE), "greedy")

    def well_typed(candidates):
        for text, slots, binds in candidates:
            written = text.format(*map(examples.get, slots), x="x")
            tree = ast.parse(written, mode="eval").body
            try:
                node = checker.expression(tree, Scope(Source("form", written), names))
            except InputError:
                continue
            result = Range(DOMAINS[node.op]) if node.kind == Kind.DOMAIN else node.kind
            examples.setdefault(result, written)
            if all(part.op != "named" for part in node.walk()):  # a number taken for an id
                yield Form(text, slots, result, binds)

    forms = list(well_typed((*plain, None) for plain in (*_calls(vocabulary), *_operators())))
    ranges = [sort for sort in examples if isinstance(sort, Range)]
    forms += well_typed(_binders(ranges))
    # A choice rule is a mechanism's name in a slot that asks for a rule.
    forms += [Form(name, (), Kind.RULE) for name in vocabulary.rule_names]
    forms.append(Form("({0} if {1} else {2})", (Kind.RULE, Kind.BOOL, Kind.RULE), Kind.RULE))
    return list(dict.fromkeys(forms))


def _call(name, count):
    return f"{name}({', '.join(f'{{{k}}}' for k in range(count))})"


def _calls(vocabulary):
    for name in (*LITERALS, *CONSTANTS, *DOMAINS, *FREE_MATCHINGS, *vocabulary.mechanism_names):
        yield name, ()
    for name, (kinds, _) in PRIMITIVES.items():
        yield _call(name, len(kinds)), kinds
    for name, templates in vocabulary.templates.items():
        yield name, ()
        for template in templates:
            options = [[kind] if kind else VALUES for _, kind in template.parameters]
            # A last parameter that is a school may be left out.
            for kinds in (*product(*options), *product(*options[:-1])):
                if kinds:
                    yield _call(name, len(kinds)), kinds
    for name, count in product(FORMS, (1, 2, 3)):
        yield from ((_call(name, count), kinds) for kinds in product(VALUES, repeat=count))


def _operators():
    a, b = ast.Name("{0}"), ast.Name("{1}")
    unary = [ast.UnaryOp(op(), a) for op in ast.unaryop.__subclasses__()]
    unary += [ast.BinOp(ast.Constant(2), op(), a) for op in ast.operator.__subclasses__()]
    binary = [ast.BinOp(a, op(), b) for op in ast.operator.__subclasses__()]
    binary += [ast.BoolOp(op(), [a, b]) for op in ast.boolop.__subclasses__()]
    binary += [ast.Compare(a, [op()], [b]) for op in ast.cmpop.__subclasses__()]
    for count, texts in (
        (1, [*(f"({ast.unparse(tree)})" for tree in unary), "{{{0}}}", "[{0}]"]),
        (2, [*(f"({ast.unparse(t)})" for t in binary), "{0}[{1}]", "{{{0}, {1}}}", "[{0}, {1}]"]),
    ):
        yield from product(texts, product(VALUES, repeat=count))
    for then, otherwise in product(VALUES, repeat=2):
        yield "({0} if {1} else {2})", (then, Kind.BOOL, otherwise)


def _binders(ranges):
    around = [f"{name}({{1}} CLAUSE)" for name in QUANTIFIERS]
    around += ["{{{1} CLAUSE}}", "{{{x}: {1} CLAUSE}}"]
    for text, over, body in product(around, [Kind.GROUP, *ranges], VALUES):
        binds = Kind.STUDENT if over == Kind.GROUP else over.of
        yield text.replace("CLAUSE", "for {x} in {0}"), (over, body), binds
        yield text.replace("CLAUSE", "for {x} in {0} if {2}"), (over, body, Kind.BOOL), binds
    for name, kind in product(FORMS, VALUES):
        yield f"{name}(lambda {{x}}: {{1}}, {{0}})", (kind, kind), kind
