"""The checks of the paper's results, from their documents."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence

from ..model.errors import listing
from ..model.market import Document
from .plain import indented, paragraphs, table

_ROLES = {
    "parts": "Parts",
    "hypotheses": "Hypotheses, each with an instance",
    "neighbours": "False neighbours, each to be violated",
}


def proofs_text(document: Document) -> str:
    """One row a result. A lone result, and any that does not hold, also gets its checks."""
    results, remarks = document["results"], document["remarks"]
    rows = [*results, *remarks]
    return paragraphs(
        _table("Result", results),
        _table("Side remark", remarks),
        *(_checks(row) for row in rows if len(rows) == 1 or row["verdict"] != "holds"),
        f"{_summary(results)} Sizes are students × schools." if len(results) > 1 else None,
    )


def coq_text(document: Document) -> str:
    """One row a result. A lone result also gets its statement, and any that fails its reason."""
    results, remarks, about = document["results"], document["remarks"], document["coq"]
    rows = [*results, *remarks]
    reasons: dict[str, list[str]] = {}
    for row in rows:
        if len(rows) == 1 or row["verdict"] != "holds":
            reasons.setdefault(f"{row['verdict']}: {row['scope']}", []).append(row["id"])
    return paragraphs(
        _coq_table("Result", results),
        _coq_table("Beside the paper", remarks),
        *(f"{listing(labels, 4)}\n{indented(reason)}" for reason, labels in reasons.items()),
        *(_coq_statement(rows[0]) if len(rows) == 1 else [_summary(results)] if results else []),
        f"Coq {about['version']} checks the proofs. That the statements are the paper's is for "
        f"you to read:\n{', '.join(about['sha256'])} are in {about['folder']}",
    )


def _coq_statement(row: Document) -> list[str]:
    parts = {
        "In words, which Coq does not check": row["statement"],
        "As Coq has it": row["coq"]["statement"],
        "Its instance must show": row["coq"]["hypotheses"],
    }
    return [f"{title}\n{indented(text)}" for title, text in parts.items() if text]


def _coq_table(title: str, rows: Sequence[Document]) -> str | None:
    cells = [(row["id"], row["verdict"], _scope(row), _file(row["coq"]["theorem"])) for row in rows]
    return table((title, "Verdict", "Scope", "Proof"), cells) if rows else None


def _file(theorem: str | None) -> str:
    return f"{theorem.partition('.')[0]}.v" if theorem else "none"


def _table(title: str, rows: Sequence[Document]) -> str | None:
    cells = [
        (row["id"], row["verdict"], _scope(row), ", ".join(row["engines"]), f"{row['seconds']:.1f}")
        for row in rows
    ]
    return table((title, "Verdict", "Scope", "Engine", "CPU s"), cells, [4]) if rows else None


def _scope(row: Document) -> str:
    if row["verdict"] != "holds":
        return "see below"
    if row["all_sizes"]:
        return "every size"
    sizes = ", ".join(f"{students}×{schools}" for students, schools in row["sizes"])
    return f"up to {sizes}"


def _summary(results: Sequence[Document]) -> str:
    verdicts = Counter(row["verdict"] for row in results)
    everywhere = sum(row["all_sizes"] and row["verdict"] == "holds" for row in results)
    return (
        f"Of {len(results)} results, {verdicts['holds']} hold ({everywhere} for every size), "
        f"{verdicts['violated']} are violated and {verdicts['undecided']} are undecided."
    )


def _checks(row: Document) -> str:
    sections = [
        f"{title}\n" + indented("\n".join(_check(role, check) for check in row[role]))
        for role, title in _ROLES.items()
        if row[role]
    ]
    if proof := row["every_size"]:
        sections.append(f"Every size\n  {proof['verdict']}: {proof['scope']}")
    heading = f"{row['id']}: {row['statement']}\n{row['verdict']}: {row['scope']}"
    return paragraphs(heading, *sections)


def _check(role: str, check: Document) -> str:
    lines = []
    if role != "hypotheses":
        if claim := check.get("claim"):
            lines.append(claim + (f", assuming {check['assume']}" if check["assume"] else ""))
        lines.append(check["scope"])
        if check["verdict"] == "violated":
            lines.append(check["witness"]["reason"])
    return "\n".join([f"{check['verdict']}: {check['says']}", *map(indented, lines)])


def open_question_text(document: Document) -> str:
    def counts(key: str, column: str, *header: str) -> str:
        rows = (
            (_word(row[column]), f"{row['cases']:,}", f"{row['strategy_proof']:,}")
            for row in document[key]
        )
        return table(header, rows, [1, 2])

    columns = "Profiles of rules", "Strategy-proof"
    return paragraphs(
        f"Of {document['profiles_of_rules']:,} profiles of rules, {document['strategy_proof']:,} "
        f"make COP-and-Choose strategy-proof.\nScope: {document['scope']}.",
        counts("by_size_monotone_schools", "schools", "Size-monotone schools", *columns),
        counts("by_collision", "collision", "Collision", *columns),
        counts(
            "beside_every_one_seat_school",
            "size_monotone",
            "Size monotone",
            "Rules",
            "Strategy-proof beside every one-seat school",
        ),
    )


def _word(value: object) -> object:
    return ("no", "yes")[value] if isinstance(value, bool) else value
