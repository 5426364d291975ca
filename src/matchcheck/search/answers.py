"""Turns what a sweep found into a verdict that says no more than is known."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from ..model.deadline import limited
from ..model.errors import ReplayError, counted
from ..model.market import Document
from ..properties.verdict import Verdict
from .engine import Finding
from .first_order.theorems import Theorem
from .request import Request
from .scopes import PERHAPS_VACUOUS, VACUOUS, Conclusion, Searched
from .size_sweep import SizeSweep
from .space import Space
from .witness import Witness, cut_short_in

_SECONDS_AFTER_CTRL_C = 1.0


@dataclass(frozen=True, repr=False)
class Answer(Verdict):
    """A verdict whose document is also its certificate.

    `smtlib` holds the queries that the smt engine's verdict rests on, for any solver to repeat.
    `theorem` is the proof for every size, if there is one.
    """

    smtlib: str = ""
    theorem: Theorem | None = field(default=None, compare=False)


def answer(request: Request, sweep: SizeSweep) -> Answer:
    searched, theorem = _searched(request, sweep), sweep.theorem
    if sweep.case is not None and theorem is not None:
        raise ReplayError(f"a proved claim fails in {sweep.case.market.to_dict()}")
    if sweep.witness is not None:
        sweep.witness.shrink(request.space)
        return _found(request, sweep, sweep.witness)
    if not sweep.complete and theorem is None:
        return _unfinished(request, sweep, sweep.stopped)
    doubt = _doubt_about_assumptions(sweep) if request.assume else ""
    if theorem is None or doubt:
        return _answer(request, sweep, searched.nothing(doubt))
    lemmas = [lemma.request for lemma in theorem.with_lemmas()[:-1]]
    bounded = _answer(request, sweep, searched.nothing(lemmas=lemmas))
    details = {**bounded.details, "all_sizes": True, "proof": theorem.summary()}
    smtlib = "\n".join(filter(None, [bounded.smtlib, theorem.smtlib()]))
    return replace(bounded, details=details, smtlib=smtlib, theorem=theorem)


def interrupted(request: Request, sweep: SizeSweep) -> Answer:
    if sweep.witness is None:
        return _unfinished(request, sweep, "interrupted")
    with limited(_SECONDS_AFTER_CTRL_C):
        return _found(request, sweep, sweep.witness)


def _found(request: Request, sweep: SizeSweep, witness: Witness) -> Answer:
    market, document = witness.case.market, witness.document()
    size = len(market.students), len(market.schools)
    conclusion = _searched(request, sweep).found(*size, sweep.blemish, cut_short_in(document))
    return _answer(request, sweep, conclusion, document | conclusion.remark)


def _unfinished(request: Request, sweep: SizeSweep, why: str) -> Answer:
    searched = _searched(request, sweep)
    parts = [why] if why else []
    if sweep.engine != "sample":
        parts.append(f"settled so far: {_sizes(searched.settled)}")
    if sweep.engine == "sample" or sweep.sampled:
        drawn = counted(sweep.sampled, "random market")
        if request.assume:
            drawn += f" ({sweep.sampled_under_assumptions:,} met the assumptions)"
        parts.append(f"nothing found in {drawn}, which proves nothing")
    return _answer(request, sweep, searched.unfinished("; ".join(parts)))


def details_of(searched: Searched, conclusion: Conclusion, rows: list[Document]) -> Document:
    """What a certificate holds beside its verdict, witness, scope and proof."""
    promise = {"symmetric": True} if searched.on_promise else {}
    known = {"smallest": conclusion.smallest, "all_sizes": False, "settled": rows}
    caveats = {} if conclusion.status == "undecided" else {"caveats": list(conclusion.clauses)}
    return searched.request.document() | promise | caveats | known


def row_of(size: Space, finding: Finding) -> Document:
    return {
        "students": size.students,
        "schools": size.schools,
        "engine": "exhaustive" if finding.method == "enumeration" else "smt",
        "method": finding.method,
        "markets": finding.covered,
        "invariants": list(finding.invariants),
    }


def _searched(request: Request, sweep: SizeSweep) -> Searched:
    settled = [size for size, _ in sweep.settled]
    return Searched(request, sweep.question, settled, bool(sweep.options.symmetric))


def _doubt_about_assumptions(sweep: SizeSweep) -> str:
    """Empty once some market in scope is seen, natively, to satisfy the assumptions."""
    question = sweep.question.assumptions_only()
    probe = SizeSweep(question, sweep.space, sweep.engine, sweep.options)
    probe.run()
    if probe.witness is not None:
        return ""
    return VACUOUS if probe.complete else f"{PERHAPS_VACUOUS} ({probe.stopped})"


def _answer(
    request: Request, sweep: SizeSweep, conclusion: Conclusion, witness: Document | None = None
) -> Answer:
    rows = [row_of(size, finding) for size, finding in sweep.settled]
    details = details_of(_searched(request, sweep), conclusion, rows)
    scripts = [
        f"; {size.size}: {title}\n(set-info :status {expected})\n{text}(check-sat)\n(reset)\n"
        for size, finding in sweep.findings
        for title, expected, text in finding.scripts
    ]
    return Answer(conclusion.status, witness, conclusion.scope, details, "\n".join(scripts))


def _sizes(sizes: Sequence[Space]) -> str:
    """Only those that no other covers, provided that all below them are there too."""
    pairs = {(size.students, size.schools) for size in sizes}
    full = {
        (n, m)
        for n, m in pairs
        if all((a, b) in pairs for a in range(1, n + 1) for b in range(1, m + 1))
    }
    corners = [
        p for p in sorted(full) if not any(q != p and q[0] >= p[0] and q[1] >= p[1] for q in full)
    ]
    parts = [f"up to {Space(*p).size}" for p in corners] + [
        Space(*p).size for p in sorted(pairs - full)
    ]
    return ", ".join(parts) or "no size"
