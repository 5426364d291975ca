"""Runs the checks behind the paper's results, and gives each result one verdict."""

from __future__ import annotations

import time
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from difflib import get_close_matches

import matchcheck as mc

from . import choice_rules, fair_benchmark, incentives, remarks, resources, stability, welfare
from .checks import Check, Document, Size, Statement
from .every_size import proof_of

_TOPICS = (choice_rules, fair_benchmark, welfare, stability, incentives, resources)
RESULTS: dict[str, Statement] = {one.label: one for topic in _TOPICS for one in topic.STATEMENTS}
REMARKS = {one.label: one for one in remarks.STATEMENTS}
ALIASES = dict.fromkeys(("thm:robust-canonicity", "thm:robust-sp"), "thm:robust-boundary")

Job = tuple[Check, Size] | str
"""A bounded check, or the label of a result to prove for every size."""
Done = dict[Job, tuple[mc.Verdict, float]]
Mapper = Callable[[Callable[[Sequence[Job]], Done], list[Sequence[Job]]], Iterable[Done]]


@dataclass(frozen=True, repr=False)
class Proofs:
    """The `details` of each verdict have its `id`, `all_sizes`, and the checks it rests on."""

    results: list[mc.Verdict]
    remarks: list[mc.Verdict]
    deep: bool
    coq: Document | None = None
    """Coq's version and the sources that it read, if the verdicts are Coq's."""

    @classmethod
    def of(cls, rows: Sequence[mc.Verdict], deep: bool, coq: Document | None = None) -> Proofs:
        results = [row for row in rows if row.details["id"] in RESULTS]
        return cls(results, [row for row in rows if row.details["id"] not in RESULTS], deep, coq)

    @property
    def verdict(self) -> str:
        return _worst(row.verdict for row in (*self.results, *self.remarks))

    def to_dict(self) -> Document:
        return {
            "verdict": self.verdict,
            "deep": self.deep,
            "coq": self.coq,
            "results": [row.to_dict() for row in self.results],
            "remarks": [row.to_dict() for row in self.remarks],
        }

    def __repr__(self) -> str:
        return f"<Proofs {self.verdict}: {len(self.results)} results, {len(self.remarks)} remarks>"


def prove(
    *labels: str,
    deep: bool = False,
    mapper: Mapper = map,
    progress: Callable[[int, int], None] = lambda done, total: None,
) -> Proofs:
    """Check the results and remarks with these labels, or all of them.

    `mapper` is called like `map`, and may answer in any order.
    """
    statements = [statement_of(label) for label in labels] or [*RESULTS.values(), *REMARKS.values()]
    bounded = (job for one in statements for role in _jobs(one, deep).values() for job in role)
    # The proofs for every size share lemmas, so they stay in one process.
    batches: list[Sequence[Job]] = [[one.label for one in statements if one.label in RESULTS]]
    batches += [[job] for job in dict.fromkeys(bounded)]
    done: Done = {}
    progress(0, len(batches))
    for count, answers in enumerate(mapper(_run, batches), 1):
        done |= answers
        progress(count, len(batches))
    rows = {one.label: _row(one, deep, done) for one in statements}
    return Proofs.of(list(rows.values()), deep)


def statement_of(label: str) -> Statement:
    known = RESULTS | REMARKS
    if (found := known.get(ALIASES.get(label, label))) is not None:
        return found
    near = [name for name in known if name.endswith(f":{label}")] or get_close_matches(label, known)
    remedy = f"did you mean {near[0]!r}?" if near else "`matchcheck prove --list` shows the labels"
    if label.startswith(("ex:", "rem:")) and not any(name.startswith(label) for name in near):
        remedy = f"the paper's examples are checked by `matchcheck catalog {label}`"
    if label.startswith("coq:"):
        remedy = "only Coq checks a statement with such a label, so add --coq"
    raise mc.InputError(f"unknown result {label!r}; {remedy}")


def _jobs(statement: Statement, deep: bool) -> dict[str, list[tuple[Check, Size]]]:
    instances = dict.fromkeys(filter(None, (part.instance() for part in statement.parts)))
    return {
        "parts": [
            (part, size)
            for part in statement.parts
            for size in (part.reach.deep if deep else part.reach.usual)
        ],
        "hypotheses": [(one, one.reach.usual[0]) for one in instances],
        "neighbours": [(one, one.reach.usual[0]) for one in statement.neighbours],
    }


def _run(batch: Sequence[Job]) -> Done:
    done: Done = {}
    for job in batch:
        start = time.process_time()
        try:
            verdict = proof_of(job) if isinstance(job, str) else job[0].run(job[1])
        except mc.LimitError as limit:
            verdict = mc.Verdict("undecided", None, str(limit))
        if verdict is not None:
            done[job] = verdict, time.process_time() - start
    return done


def _worst(verdicts: Iterable[str]) -> str:
    return max(verdicts, key=("holds", "undecided", "violated").index)


def _row(statement: Statement, deep: bool, done: Done) -> mc.Verdict:
    checks = {
        role: [_entry(*job, *done[job]) for job in jobs]
        for role, jobs in _jobs(statement, deep).items()
    }
    proof, seconds = done.get(statement.label, (None, 0.0))
    broken = [part for part in checks["parts"] if part["verdict"] == "violated"]
    doubts = _doubts(checks)
    proved = proof is not None and proof.verdict == "holds" and not broken
    # A claim that some market exists is settled for good by that market.
    exhibited = not doubts and all(part.get("example") for part in checks["parts"])
    all_sizes = proved or exhibited
    engines = {engine for part in checks["parts"] for engine in part.get("engines", ())}
    seconds += sum(entry["seconds"] for role in checks.values() for entry in role)
    details = {
        "id": statement.label,
        "all_sizes": all_sizes,
        "statement": statement.says,
        "engines": sorted(engines | ({"first-order"} if proved else set())),
        "seconds": round(seconds, 2),
        "sizes": _sizes(checks["parts"]),
        **checks,
        "every_size": None if proof is None else proof.to_dict(),
    }
    if broken:
        where = f"{broken[0]['says']}: {broken[0]['scope']}"
        return mc.Verdict("violated", broken[0]["witness"], where, details)
    if doubts:
        return mc.Verdict("undecided", None, "; ".join(doubts), details)
    return mc.Verdict("holds", None, _scope(checks["parts"], all_sizes), details)


def _entry(check: Check, size: Size, verdict: mc.Verdict, seconds: float) -> Document:
    return {
        "says": check.says,
        **verdict.to_dict(),
        "students": size[0],
        "schools": size[1],
        "seconds": round(seconds, 2),
    }


def _doubts(checks: dict[str, list[Document]]) -> list[str]:
    """A check that could not have failed is no evidence, so that too leaves a result undecided."""
    wanted = (
        ("parts", "holds", "part {says!r}: {scope}"),
        ("hypotheses", "holds", "no instance was found of {says!r}"),
        ("neighbours", "violated", "the false neighbour {says!r} was not refuted"),
    )
    return [
        message.format(**entry)
        for role, verdict, message in wanted
        for entry in checks[role]
        if entry["verdict"] != verdict
    ]


def _sizes(parts: Sequence[Document]) -> list[list[int]]:
    """The largest sizes that every part reached. Parts about one school count only if all are."""
    reached: dict[str, set[Size]] = {}
    for part in parts:
        if not part.get("example"):
            below = _up_to(part["students"], part["schools"])
            reached.setdefault(part["says"], set()).update(below)
    markets = [sizes for sizes in reached.values() if (1, 2) in sizes]
    common = set.intersection(*(markets or reached.values() or [set()]))
    return [[n, m] for n, m in sorted(common)[::-1] if not {(n + 1, m), (n, m + 1)} & common]


def _up_to(students: int, schools: int) -> set[Size]:
    return {(n, m) for n in range(1, students + 1) for m in range(1, schools + 1)}


def _scope(parts: Sequence[Document], all_sizes: bool) -> str:
    sizes = ", and ".join(
        f"up to {n} students " + ("at one school" if m == 1 else f"and {m} schools")
        for n, m in _sizes(parts)
    )
    if not sizes:
        return "a claim that a market exists, settled by that market"
    alone = [part["students"] for part in parts if part["schools"] == 1 and not part.get("example")]
    if alone and "one school" not in sizes:
        sizes += f" (one school's choice: up to {min(alone)} students)"
    return f"every finite market; checked separately {sizes}" if all_sizes else sizes
