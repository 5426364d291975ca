"""Claims and definition files as Python syntax trees. Nothing here is ever executed."""

from __future__ import annotations

import ast
import re
import warnings
from dataclasses import dataclass
from functools import cache, lru_cache
from importlib import resources

from ..model.errors import InputError, unknown
from .tree import Kind

FORMAT = 1
MOST_CHARACTERS = 200_000
MOST_DEPTH = 60
_PARAMETER_KINDS = {k.value: k for k in Kind if k not in (Kind.TEXT, Kind.DOMAIN)}
_FREE_KINDS = (Kind.GROUP, Kind.QUOTA)
_QUOTED_OR_COMMENT = re.compile(r"""((['"])(?:\\.|(?!\2)[^\\\n])*\2)|#[^\n\r]*""")


@dataclass(frozen=True)
class Source:
    """Text, and what to call it in an error."""

    name: str
    text: str

    def error(self, where: ast.AST | None, message: str) -> InputError:
        line, offset = getattr(where, "lineno", 1), getattr(where, "col_offset", 0)
        column = len(self._line(line).encode(errors="replace")[:offset].decode(errors="ignore"))
        return self.error_at(line, column, message)

    def error_at(self, line: int, column: int, message: str) -> InputError:
        place = f"line {line}, " if "\n" in self.text.strip() else ""
        start = max(column - 60, 0)
        excerpt = self._line(line)[start : start + 120].replace("\t", " ")
        pointer = " " * (column - start) + "^"
        return InputError(
            f"{self.name}, {place}column {column + 1}: {message}\n  {excerpt}\n  {pointer}"
        )

    def _line(self, number: int) -> str:
        lines = self.text.split("\n")
        return lines[min(max(number, 1), len(lines)) - 1]


@dataclass(frozen=True, eq=False)
class Template:
    """A definition as written. A parameter without a type takes whatever it is given."""

    name: str
    parameters: tuple[tuple[str, Kind | None], ...]
    body: ast.expr
    source: Source
    header: ast.AST
    # Set by `name: group`, which leaves the value to the search; `body` is then the type.
    free: Kind | None = None

    @property
    def signature(self) -> str:
        return f"{self.name}({', '.join(kind or name for name, kind in self.parameters)})"


def _on_one_line(claim: str) -> str:
    """Without its comments, each of which would otherwise swallow all the later lines."""
    return re.sub(r"\s", " ", _QUOTED_OR_COMMENT.sub(lambda found: found[1] or "", claim).strip())


def for_quoting(claim: str) -> str:
    """As typed, unless a comment would seem to hide later lines once they are run together."""
    return _on_one_line(claim) if re.search(r"#.*[\n\r]\s*\S", claim) else claim


def parse_claim(text: str, name: str) -> tuple[Source, ast.expr]:
    if not isinstance(text, str) or not text.strip():
        raise InputError(f'the {name} must be text such as "fair(greedy)", not {text!r}')
    source = Source(name, _on_one_line(text))
    tree = _parse(source, "eval")
    assert isinstance(tree, ast.Expression)
    return source, tree.body


@lru_cache(maxsize=32)
def parse_definitions(source: Source) -> list[Template]:
    tree = _parse(source, "exec")
    assert isinstance(tree, ast.Module)
    templates = []
    for statement in _without_docstring(tree.body):
        match statement:
            case ast.Assign([ast.Name("format")], version):
                if not isinstance(version, ast.Constant) or version.value != FORMAT:
                    raise source.error(version, f"this release reads format {FORMAT}; upgrade it")
            case ast.Assign([ast.Name(name)], body):
                templates.append(Template(name, (), body, source, statement))
            case ast.AnnAssign(ast.Name(name), kind, None):
                if ast.unparse(kind) not in _FREE_KINDS:
                    raise source.error(kind, "the search can choose a `group` or a `quota`")
                templates.append(
                    Template(name, (), kind, source, statement, Kind(ast.unparse(kind)))
                )
            case ast.FunctionDef():
                templates.append(_template(source, statement))
            case _:
                raise source.error(
                    statement, "expected `def name(...): return ...`, `name = ...` or `name: group`"
                )
    return templates


@cache
def built_in_templates() -> list[Template]:
    text = resources.files(__package__).joinpath("builtin.claims").read_text("utf-8")
    return parse_definitions(Source("built-in definitions", text))


def _template(source: Source, function: ast.FunctionDef) -> Template:
    given = function.args
    extras = (given.posonlyargs, given.vararg, given.kwonlyargs, given.kwarg, given.defaults)
    names = [parameter.arg for parameter in given.args]
    if any(extras) or function.decorator_list or len(set(names)) < len(names):
        raise source.error(function, "a definition takes distinct, plain parameters only")
    body = _without_docstring(function.body)
    if len(body) != 1 or not isinstance(body[0], ast.Return) or body[0].value is None:
        raise source.error(body[0] if body else function, "a definition is a single `return ...`")
    parameters: list[tuple[str, Kind | None]] = []
    for parameter in given.args:
        kind = parameter.annotation and ast.unparse(parameter.annotation)
        if kind is not None and kind not in _PARAMETER_KINDS:
            raise source.error(parameter.annotation, unknown("type", kind, _PARAMETER_KINDS))
        parameters.append((parameter.arg, None if kind is None else Kind(str(kind))))
    return Template(function.name, tuple(parameters), body[0].value, source, function)


def _without_docstring(body: list[ast.stmt]) -> list[ast.stmt]:
    match body:
        case [ast.Expr(ast.Constant(str())), *rest]:
            return rest
    return body


def _parse(source: Source, mode: str) -> ast.AST:
    if len(source.text) > MOST_CHARACTERS:
        raise InputError(f"{source.name}: over {MOST_CHARACTERS:,} characters; shorten it")
    too_deep = InputError(
        f"{source.name}: nested more than {MOST_DEPTH} deep; name its parts in a definitions file"
    )
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            tree = ast.parse(source.text, mode=mode)
    except SyntaxError as error:
        message = f"{error.msg}; {_syntax_hint(source.text)}"
        raise source.error_at(error.lineno or 1, max((error.offset or 1) - 1, 0), message) from None
    except (RecursionError, MemoryError):
        raise too_deep from None
    except ValueError:
        raise InputError(f"{source.name}: holds characters that are not text; retype it") from None
    level: list[ast.AST] = [tree]
    for _ in range(MOST_DEPTH):
        level = [child for node in level for child in ast.iter_child_nodes(node)]
    if level:
        raise too_deep
    return tree


def _syntax_hint(text: str) -> str:
    if re.search(r"\simplies\s|=>|->", text):
        return "write an implication as implies(a, b)"
    if re.search(r"&&|\|\||!(?!=)", text):
        return "write and, or, not"
    return "claims use Python's expression syntax"
