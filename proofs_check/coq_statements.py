"""Has Coq say what Statements.v states, from the compiled file that the proofs are checked against.

No notation of the project is imported, so none can change the print.
"""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass
from textwrap import dedent, indent

from .coq_build import LIBRARY, Build

_STATEMENTS = f"{LIBRARY}.Statements"
_OPENING = f"Require {_STATEMENTS}. Set Printing Depth 1000000."
_MATHCOMP = (
    "From mathcomp Require Import ssreflect ssrfun ssrbool eqtype ssrnat seq fintype finfun bigop "
    "finset."
)


@dataclass(frozen=True)
class Stated:
    """As Coq prints them. `foreign` are the names from neither Definitions.v nor a library."""

    text: str
    hypotheses: str | None
    foreign: list[str]


def statement_type(name: str) -> str:
    return f"{_STATEMENTS}.{name}"


def instance_type(name: str) -> str:
    """Defined once `stated` has been asked for this name."""
    return f"{LIBRARY}.Stated.{name}_hypotheses"


def statement_names(build: Build) -> list[str]:
    listed = build.run("Listed", f"{_OPENING}\nPrint Namespace {_STATEMENTS}.\n")
    return re.findall(r"^(\w+):\s+Prop$", listed, re.M)


def stated(build: Build, names: Sequence[str]) -> dict[str, Stated]:
    """Raises Refused if one of the names is not a definition."""
    # The tactics are defined afresh, since a file that is only required may still redefine one.
    lines = [_OPENING, build.sources["Hypotheses"]]
    lines += [f"Definition {n}_hypotheses := hypotheses_of {statement_type(n)}." for n in names]
    lines += [_MATHCOMP, f"Import -(notations) {LIBRARY}.Definitions."]
    lines.append("Unset Printing Implicit Defensive.")
    for name in names:
        lines.append(f'Redirect "{name}-text" Print {statement_type(name)}.')
        lines.append(f'Redirect "{name}-hypotheses" Print {instance_type(name)}.')
    lines.append("Set Printing All.")
    lines += [f'Redirect "{name}-full" Print {statement_type(name)}.' for name in names]
    build.run("Stated", "\n".join(lines) + "\n")
    return {name: _read(build, name) for name in names}


def _read(build: Build, name: str) -> Stated:
    text, hypotheses, full = (
        _body((build.folder / f"{name}-{part}.out").read_text("utf-8", "replace"))
        for part in ("text", "hypotheses", "full")
    )
    # Coq qualifies a name of a file that is not imported. The full print has the implicit ones.
    qualified = re.findall(r"[\w']+(?:\.[\w']+)+", f"{text} {full}")
    others = build.sources.keys() - {"Definitions"}
    return Stated(
        f"Definition {name} : Prop :=\n{indent(text, '  ')}.",
        None if hypotheses == "True" else hypotheses,
        sorted({one for one in qualified if others.intersection(one.split(".")[:-1])}),
    )


def _body(printed: str) -> str:
    """Coq prints `name = body : Prop`."""
    return dedent(printed.partition("=")[2].rpartition(":")[0]).strip()
