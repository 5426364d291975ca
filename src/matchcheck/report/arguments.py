"""A proof for every size, as text and as LaTeX."""

from __future__ import annotations

import re
import string
import textwrap
from collections.abc import Iterator, Mapping, Sequence
from typing import TYPE_CHECKING, Any

from ..claims.syntax import for_quoting
from ..model.errors import counted
from ..model.market import Document
from .latex import escaped

if TYPE_CHECKING:
    from ..search.answers import Answer

_WIDTH = 96
_SYMBOLS = {
    "∈": r"\in ", "∉": r"\notin ", "⊆": r"\subseteq ", "⊈": r"\not\subseteq ", "∩": r"\cap ",
    "\N{UNION}": r"\cup ", "\N{SET MINUS}": r"\setminus ",
    "∅": r"\emptyset ", "≤": r"\le ", "≠": r"\ne ",
    "×": r"\times ", "↦": r"\mapsto ", "∑_": r"\sum_", "{": r"\{", "}": r"\}", "mu": r"\mu ",
    "nu": r"\nu ",
}  # fmt: skip
_PLAIN_IN_MATH = frozenset(f"{string.ascii_letters}{string.digits} ()[]|,.:'=<>+-")


def proof_lines(details: Mapping[str, Any]) -> Iterator[str]:
    """What an answer says of its proof, or of the attempt that failed."""
    if failure := details.get("no_proof"):
        yield f"  no proof for every size was found: {failure['reason']}"
        yield f"    what would help: {failure['remedy']}"
    if proof := details.get("proof"):
        inductions = " and ".join(proof["inductions"])
        line = f"  by first-order proof: {counted(proof['obligations'], 'obligation')}"
        yield line + (f", with induction over {inductions}" if inductions else "")
        yield from (f"    invariant: {invariant}" for invariant in proof["invariants"])
        yield from (f"    lemma: {lemma}" for lemma in proof["lemmas"])
        if proof.get("library") and "argument" not in proof:
            lemmas = counted(len(proof["library"]), "lemma")
            yield f"    {lemmas} from the library, each proved anew; --proof prints the argument"


def argument_text(argument: Document) -> str:
    """The lemmas with their proofs, then that of the claim, then the axioms that were used."""
    label = _labels(argument)

    def wrapped(text: str, first: str = "", later: str = "") -> str:
        plain = text.replace("$", "")
        return textwrap.fill(
            plain, _WIDTH, initial_indent=first, subsequent_indent=later, break_on_hyphens=False
        )

    def steps(some: Sequence[Document]) -> Iterator[str]:
        for step in some:
            number = f"({step['number']})" if step["number"] else ""
            first = "    " * step["depth"] + f"{number:>6} "
            yield wrapped(_sentence(step, label), first, " " * len(first))

    blocks = [
        "\n".join([wrapped(f"Lemma {k}. {lemma['statement']}"), *steps(lemma["steps"])])
        for k, lemma in enumerate(argument["lemmas"], 1)
    ]
    blocks.append("\n".join(["Proof of the claim.", *steps(argument["steps"])]))
    axioms = (wrapped(f"{_name(n)}: {w}", "  ", "    ") for n, w in argument["axioms"].items())
    if argument["axioms"]:
        blocks.append("\n".join(["Axioms used.", *axioms]))
    return "\n\n".join(blocks)


def proof_latex(result: Answer) -> str:
    """The same for an appendix. It needs only amsmath, and defines nothing."""
    assert result.theorem is not None
    details, argument = result.details, result.theorem.argument.document()
    label = _labels(argument)

    def steps(some: Sequence[Document]) -> Iterator[str]:
        yield r"\begin{itemize}"
        for step in some:
            number = f"({step['number']})" if step["number"] else ""
            indent = r"\quad " * step["depth"]
            yield rf"\item[{number}] {indent}{_latex(_sentence(step, label))}"
        yield r"\end{itemize}"

    assuming = " and ".join(_code(for_quoting(text)) for text in details["assume"])
    claim = _code(for_quoting(details["claim"])) + (f", assuming {assuming}" if assuming else "")
    scope = escaped(result.scope.replace("`", ""))
    lines = [r"{\sloppy", rf"\paragraph{{Claim.}} {claim}. Scope: {scope}."]
    for k, lemma in enumerate(argument["lemmas"], 1):
        lines += [rf"\paragraph{{Lemma {k}.}} {_latex(lemma['statement'])}", *steps(lemma["steps"])]
    lines += [r"\paragraph{Proof of the claim.}\leavevmode", *steps(argument["steps"])]
    if argument["axioms"]:
        lines += [r"\paragraph{Axioms used.}\leavevmode", r"\begin{description}"]
        lines += [rf"\item[{_name(n)}] {_latex(w)}" for n, w in argument["axioms"].items()]
        lines.append(r"\end{description}")
    return "\n".join([*lines, r"\par}", ""])


def _name(axiom: str) -> str:
    return axiom.replace("_", " ")


def _labels(argument: Document) -> dict[str, str]:
    return {f"lemma:{x['name']}": f"Lemma {k}" for k, x in enumerate(argument["lemmas"], 1)}


def _sentence(step: Document, label: Mapping[str, str]) -> str:
    text = step["says"][0].upper() + step["says"][1:]
    axioms = [_name(r.removeprefix("axiom:")) for r in step["by"] if r.startswith("axiom:")]
    reasons = [label.get(r, r) for r in step["by"] if not r.startswith("axiom:")]
    if axioms:
        reasons.append(f"{'axioms' if axioms[1:] else 'axiom'}: {', '.join(axioms)}")
    return f"{text}. [{'; '.join(reasons)}]" if reasons else f"{text}."


def _code(text: str) -> str:
    return rf"\texttt{{{escaped(text)}}}"


def _latex(text: str) -> str:
    """The text may quote the user's, so no character reaches TeX unless it is known to be safe."""

    def piece(found: re.Match[str]) -> str:
        code, math, words = found.groups()
        if code is not None:
            return _code(code)
        return escaped(words) if math is None else f"${_math(math)}$"

    return re.sub(r"`([^`]*)`|\$([^$]+)\$|(.[^`$]*)", piece, text, flags=re.DOTALL)


def _math(text: str) -> str:
    def token(found: re.Match[str]) -> str:
        word = found[0]
        if word in _SYMBOLS:
            return _SYMBOLS[word]
        if word.startswith("[a"):
            return rf"\text{{ {_latex(word)}}}"
        if len(word) > 1:
            return rf"\mathrm{{{escaped(word)}}}"
        return word if word in _PLAIN_IN_MATH else rf"\text{{{escaped(word)}}}"

    pattern = r"∑_|\[a[^\[\]]*(?:\[[^\]]*\][^\[\]]*)*\]|[A-Za-z][A-Za-z_]+|."
    return re.sub(pattern, token, text, flags=re.DOTALL)
