"""Certificates and definition files."""

from __future__ import annotations

import json
from collections.abc import Mapping
from decimal import Decimal
from functools import partial
from typing import Any, Unpack

from ..claims.syntax import Source, parse_definitions
from ..model.deadline import limited
from ..model.errors import DocumentError, Fault, InputError, unknown
from ..model.long_work import Interrupted, Progress
from ..model.market import Document
from ..model.result import Result
from ..model.values import as_exact
from ..properties.verdict import Verdict
from ..search.answers import Answer
from ..search.checking import DEFAULT_SECONDS, Functions
from ..search.claim_certificates import verify_claim
from ..search.engine import Options
from ..search.ledger import Ledger
from ..search.rechecking import Solver, solver_named
from ..search.request import CERTIFICATE_FORMAT
from .documents import json_text, located_in, read_document
from .text import PathLike, read_text, write_text

_KINDS = ("claim", "manipulation", "dominator")


def load_definitions(path: PathLike) -> Source:
    """Read a file of definitions, to pass as `definitions` to `check` or `find`.

    >>> own = mc.load_definitions("examples/conjectures.claims")
    >>> mc.check("places_as_many(cutoff, greedy)", definitions=own).verdict
    'violated'
    """
    source = Source(str(path), read_text(path).replace("\r\n", "\n").replace("\r", "\n"))
    parse_definitions(source)
    return source


def save_certificate(result: Result, path: PathLike) -> None:
    """Write the result of `check`, `find`, `manipulate` or `dominator` for `verify`, as JSON.

    >>> mc.save_certificate(mc.check("fair(greedy)"), "envy.json")
    >>> mc.verify("envy.json").scope
    'replayed natively, the saved market refutes fair(greedy)'
    """
    document = _document_of(result) if isinstance(result, Result) else {}
    if document.get("kind") not in _KINDS or "format" not in document:
        raise InputError("only results of check, find, manipulate and dominator are certificates")
    write_text(path, json_text(document))


def verify(
    certificate: PathLike | Result | Mapping[str, Any],
    *,
    solver: str | None = None,
    strict: bool = False,
    time_limit: float | None = DEFAULT_SECONDS,
    jobs: int | None = None,
    progress: Progress = Options.progress,
    **functions: Unpack[Functions],
) -> Verdict:
    """Whether a certificate is valid ("holds") or not ("violated").

    Each field is recomputed, or named in details["unchecked"]. If one of those asserts something,
    details["whole"] is false, and with `strict` the verdict is undecided. No solver is used unless
    `solver` names one, "cvc5" or "z3"; a proof for every size needs it.

    >>> result = mc.verify("examples/weak-fairness.certificate.json")
    >>> result.verdict, result.details["claim"], result.details["unchecked"]
    ('holds', 'weakly_fair(greedy)', [])
    """
    for name in functions.keys() - Functions.__optional_keys__:
        raise InputError(unknown("kind of function", name, sorted(Functions.__optional_keys__)))
    with limited(time_limit) as deadline, solver_named(solver) as second:
        options = Options(deadline, jobs, progress=progress)
        check = partial(_verify, functions=functions, options=options, solver=second, strict=strict)
        if isinstance(certificate, Result):
            certificate = _document_of(certificate)
        if isinstance(certificate, Mapping):
            return check(certificate, True)
        document = _read(certificate)
        with located_in(certificate):
            try:
                return check(*document)
            except DocumentError:
                raise
            except InputError as error:
                raise InputError(f"{certificate}: {error}") from None


def _document_of(result: Result) -> Document:
    document: Document = getattr(result, "certificate", result.to_dict)()
    return document


def _read(path: PathLike) -> tuple[object, bool]:
    """The document, and whether it has types: in JSON, "false" and 1 are no truth values."""
    document = read_document(path)
    try:
        return json.loads(read_text(path), parse_float=Decimal), True
    except (ValueError, RecursionError):
        return document, False


def _verify(
    document: object,
    typed: bool,
    functions: Functions,
    options: Options,
    solver: Solver | None,
    strict: bool,
) -> Verdict:
    if not isinstance(document, Mapping) or document.get("kind") not in _KINDS:
        message = "not a certificate; write one with --save on check, find, manipulate or dominator"
        raise DocumentError([Fault((), message)])
    if as_exact(document.get("format")) != CERTIFICATE_FORMAT:
        message = f"this release reads certificate format {CERTIFICATE_FORMAT}; upgrade matchcheck"
        raise DocumentError([Fault(("format",), message)])
    ledger = Ledger(document, typed, {"kind": document["kind"]})

    def check() -> Verdict:
        if document["kind"] == "claim":
            return verify_claim(ledger, functions, options, solver)
        from ..incentives.certificates import check_dominator, check_manipulation

        if document["kind"] == "dominator":
            return check_dominator(ledger)
        return check_manipulation(ledger)

    reported = solver.reported if solver else lambda verdict: verdict
    try:
        return reported(ledger.judge(check, strict=strict))
    except KeyboardInterrupt:
        known = reported(ledger.stopped("interrupted"))
        raise Interrupted(Answer("undecided", None, known.scope, known.details)) from None
