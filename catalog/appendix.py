"""The catalog as a LaTeX document whose sections can be pasted into a paper."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace

import matchcheck as mc

from .searching import Study
from .wording import MARK, amounts, own_rule, reasons, size_finding, solver_note

_PREAMBLE = r"""\documentclass{article}
\usepackage[margin=2.5cm]{geometry}
\usepackage{amsmath}
\allowdisplaybreaks
\setlength{\parindent}{0pt}
\setlength{\parskip}{1ex}
\sloppy
\begin{document}
\appendix
\section{A catalog of examples}
Each subsection states what a market of Ehlers and Yenmez, \emph{Priority Blockers} (2026), shows,
and gives an example of the same phenomenon that a search found from that statement alone."""


def appendix(studies: Sequence[Study]) -> str:
    sections = (block for study in studies for block in _section(study))
    return "\n\n".join([f"% {MARK}\n{_PREAMBLE}", *sections, r"\end{document}"]) + "\n"


def _section(study: Study) -> Iterator[str]:
    entry = study.entry
    yield rf"\subsection{{{_escaped(entry.title)}}}"
    yield _escaped(
        f"{entry.phenomenon.says} The paper's label is {entry.id}. {entry.remark}".strip()
    )
    yield r"\paragraph{The paper's market.}" + "\n" + mc.to_latex(entry.market).rstrip()
    yield _escaped(f"{own_rule(entry)} {amounts(study.of_paper)}".strip())
    yield r"\paragraph{Found by search.}" + "\n" + _escaped(size_finding(study))
    if study.example.answer is not None and study.of_example is not None:
        witness = study.example.witness | {"reasons": reasons(study.example.witness)}
        example = mc.to_latex(replace(study.example.answer, witness=witness))
        yield f"{solver_note(study)}\n{example}".strip()
        yield _escaped(amounts(study.of_example))


def _escaped(text: str) -> str:
    return re.sub(r'"(.*?)"', r"``\1''", re.sub(r"[&%$#_{}]", r"\\\g<0>", text))
