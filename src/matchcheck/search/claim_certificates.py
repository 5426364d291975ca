"""Verifies a saved answer to `check` or `find`.

First the whole document is written again, on the file's word for what a search would not find,
and compared. Then `saved_searches` tests that word.
"""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import replace

from ..claims.question import Question
from ..claims.tree import TRUE
from ..model.deadline import Deadline
from ..model.errors import LimitError
from ..model.market import Document
from ..properties.verdict import Verdict, holds, undecided
from . import release1, sampling
from .answers import details_of, row_of
from .checking import Functions
from .engine import Finding, Options
from .ledger import Entry, Ledger, RefutedError
from .rechecking import Solver
from .request import own_definitions
from .saved_claims import malformed, part_at, read_lemmas, read_request, read_sizes, replayed
from .saved_searches import SavedSearch
from .scopes import FEW_CAPACITIES, PERHAPS_VACUOUS, VACUOUS, Conclusion, Searched
from .space import Space
from .witness import cut_short_in, describe

_DOUBT = re.compile(rf"; ({VACUOUS}|{PERHAPS_VACUOUS} \(.*?\))(?=; |$)")
_MOST_PAIRS_AGAIN = 6
# Past this many matchings, the reason for an inefficiency comes from CP-SAT.
_MOST_MATCHINGS_EXPLAINED = 2000


def verify_claim(
    ledger: Ledger, functions: Functions, options: Options, solver: Solver | None
) -> Verdict:
    saved = ledger.saved
    request, said = read_request(saved, functions), saved.get("verdict")
    question, space, asked = request.question(), request.space, request.document()
    if said not in ("holds", "violated", "undecided"):
        raise malformed(("verdict",), "holds, violated or undecided", said)
    ledger.details |= asked | {"says": said, "all_sizes": False}
    try:
        sampling.check_size(question, space)
    except LimitError as limit:
        raise RefutedError(f"no search covers {space.size}: {limit}") from None
    rows = read_sizes(saved, space)
    searched = Searched(request, question, list(rows), ledger.same(saved.get("symmetric"), True))
    search = SavedSearch(ledger, searched, rows, options, solver)
    if said == "undecided":
        scope = str(saved.get("scope"))
        _compare(ledger, searched, rows, Conclusion("undecided", scope, ()))
        for key in ("verdict", "scope"):
            ledger.unchecked(key, "why the search stopped was not checked")
        ledger.remark("settled", "which sizes the search reached")
        search.open_sizes()
        return undecided("the file records an undecided search, so there is no verdict to verify")
    if (said == "holds") == (request.search == "find"):
        return _found(search)
    return _nothing(search)


def _found(search: SavedSearch) -> Verdict:
    ledger, searched = search.ledger, search.searched
    request = searched.request
    witness = _witness(ledger, searched.question, request.space, search.options.deadline)
    size = len(witness["market"]["students"]), len(witness["market"]["schools"])
    blemish = str(ledger.saved["witness"].get("remark", "")).partition(" has ")[2]
    conclusion = searched.found(*size, blemish, cut_short_in(witness))
    if (own := replace(request.space, students=size[0], schools=size[1])) in search.rows:
        raise RefutedError(f"`settled` has {own.size}, the size of the saved market")
    _compare(ledger, searched, search.rows, conclusion, witness | conclusion.remark)
    left = search.open_sizes(most_pairs=_MOST_PAIRS_AGAIN)
    smaller = [other for other in left if (other.students, other.schools) < size]
    if conclusion.smallest and smaller:
        ledger.unchecked("smallest", "that it is a smallest one was not checked")
    if conclusion.remark and not search.every_case_has(blemish, own, _MOST_PAIRS_AGAIN):
        ledger.unchecked("witness.remark", "what every smallest one has was not checked")
    effect = "is an example of" if request.search == "find" else "refutes"
    return _valid(searched, f"replayed natively, the saved market {effect} {request.claim}")


def _nothing(search: SavedSearch) -> Verdict:
    ledger, searched, saved = search.ledger, search.searched, search.ledger.saved
    request, space = searched.request, searched.request.space
    provable = request.search == "check" and not (space.pin or searched.question.runs_python)
    proved = provable and ledger.same(saved.get("all_sizes"), True)
    if proved and not isinstance(saved.get("proof"), Mapping):
        raise RefutedError("`all_sizes` is true, but the file records no proof")
    if not proved and (omitted := [size for size in space.sizes() if size not in search.rows]):
        raise RefutedError(f"`settled` lacks {omitted[0].size}, which the verdict covers")
    lemmas = read_lemmas(saved) if proved else None
    stated = _DOUBT.search(str(saved.get("scope"))) if request.assume else None
    doubt = stated[1] if stated else ""
    requests = None if lemmas is None else [r for lemma in lemmas for r in lemma.requests()]
    proof = {"all_sizes": True, "proof": saved["proof"]} if proved else {}
    _compare(ledger, searched, search.rows, searched.nothing(doubt, requests), **proof)
    covered = search.nothing(doubt, lemmas)
    if covered is None:
        return undecided(search.obstacle())
    return _valid(searched, covered, [] if doubt else searched.limits())


def _valid(searched: Searched, sentence: str, clauses: list[str] | None = None) -> Verdict:
    # Every labelled market was tried again, so nothing here rests on a promise of symmetry.
    return holds(
        replace(searched, promised=False).concluded("holds", sentence, clauses or ()).scope
    )


def _witness(ledger: Ledger, question: Question, space: Space, deadline: Deadline) -> Document:
    saved = part_at(ledger.saved, ("witness",))
    case, bound = replayed(question, space, saved, deadline)
    given = {"market": ledger.market(("witness", "market"), saved["market"], case.market.to_dict())}
    cut_short = cut_short_in(saved)
    places = (len(case.market.schools) + 1) ** len(case.market.students)
    calls = (node.value.name for node in question.nodes if node.op == "call")
    if places <= _MOST_MATCHINGS_EXPLAINED or "pareto_efficient" not in calls:
        with suppress(LimitError):
            return describe(question, case, bound, deadline, cut_short=cut_short) | given
    # With the claim among the assumptions, the same runs are told, and no reasons.
    bare = replace(question, given=(*question.given, question.sought), sought=TRUE)
    runs = describe(bare, case, bound, cut_short=cut_short)
    told = {key: saved[key] for key in saved if key not in runs or key in ("reason", "reasons")}
    told.pop("remark", None)
    for key in told:
        ledger.unchecked(f"witness.{key}", "the reasons were not checked: the market is too large")
    return runs | told | given


def _compare(
    ledger: Ledger,
    searched: Searched,
    rows: Mapping[Space, Entry],
    conclusion: Conclusion,
    witness: Document | None = None,
    **proof: object,
) -> None:
    saved, request = ledger.saved, searched.request
    settled = [row_of(size, _finding(row)) for size, row in rows.items()]
    details = details_of(searched, conclusion, settled) | proof
    if request.space.pin:
        pin = details["pin"]
        pin["market"] = ledger.market(("pin", "market"), saved["pin"]["market"], pin["market"])
    if "no_proof" in saved and witness is None and not proof:
        details["no_proof"] = saved["no_proof"]
        ledger.remark("no_proof", "a note on a failed attempt at every size")
    rebuilt = Verdict(conclusion.status, witness, conclusion.scope, details).to_dict()
    if "caveats" not in saved:
        rebuilt.pop("caveats", None)
        rebuilt = _as_release_1_wrote(ledger, searched, conclusion, rebuilt) or rebuilt
    # Last, because a scope that differs is usually the effect of some other edit.
    ledger.compare(saved, {k: rebuilt[k] for k in sorted(rebuilt, key=lambda k: k == "scope")})


def _as_release_1_wrote(
    ledger: Ledger, searched: Searched, conclusion: Conclusion, rebuilt: Document
) -> Document | None:
    """None if it cannot have written the file. Its scopes had fewer clauses than today's."""
    saved, witness = ledger.saved, rebuilt["witness"]
    names = set(_names(searched, witness))
    scope = release1.scope(conclusion.sentence, searched.request.vocabulary.redefined)
    if not (
        saved.get("scope") == scope
        and release1.could_have_stated(searched.question)
        and release1.could_have_written(saved, rebuilt, names)
    ):
        return None
    ledger.of_release_1 = True
    ledger.details["left_out"] = [clause for clause in conclusion.clauses if clause not in scope]
    # The other clauses repeat a field of the file, or a convention of every claim.
    material = {*own_definitions(searched.request.vocabulary.redefined), FEW_CAPACITIES}
    if material.intersection(ledger.details["left_out"]):
        ledger.unchecked("scope", "the file's scope says more than was shown")
    told = witness and release1.witness(saved["witness"], witness)
    earlier: Document = release1.without_later_keys(
        rebuilt | {"scope": scope, "witness": told}, names
    )
    return earlier


def _finding(row: Entry) -> Finding:
    """As the file has it, but with nothing that its method does not give."""
    if row.get("method") == "enumeration":
        return Finding("enumeration", covered=row.get("markets"))
    listed = row.get("invariants") if row.get("method") == "induction" else None
    invariants = tuple(map(str, listed)) if isinstance(listed, list) else ()
    return Finding(str(row.get("method")), invariants=invariants)


def _names(searched: Searched, witness: Document | None) -> Iterator[str]:
    """The keys of a certificate that the user chose."""
    pin = searched.request.space.pin
    yield from (*searched.question.variables, *searched.question.mechanisms)
    yield from (*pin.market.students, *pin.market.schools) if pin else ()
    for side in ("students", "schools") if witness else ():
        yield from map(str, (witness or {})["market"][side])
