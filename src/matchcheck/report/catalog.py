"""The results of `catalog` as text."""

from __future__ import annotations

import textwrap
from collections.abc import Iterator

from ..files.yaml_writing import yaml_text
from ..model.errors import counted
from ..model.market import Document
from .plain import indented, paragraphs, table

_WIDTH, _MARGIN = 100, 12


def catalog_text(document: Document, *, detailed: bool) -> str:
    """Entries that do not hold are always shown in detail."""
    paper = [entry for entry in document["entries"] if "citation" not in entry]
    classics = [entry for entry in document["entries"] if "citation" in entry]
    return paragraphs(
        *(_of_paper(paper, detailed) if paper else ()),
        *(_of_classics(classics, detailed) if classics else ()),
        *(_searches(document) if "files" in document else ()),
    )


def _of_paper(entries: list[Document], detailed: bool) -> Iterator[str]:
    if not detailed:
        rows = ([e["id"], e["verdict"], len(e["statements"]), e["title"]] for e in entries)
        yield table(["entry", "verdict", "statements", "shows"], rows, right=[2])
    for entry in entries:
        if detailed or entry["verdict"] != "holds":
            yield "\n".join([*_head(entry), *map(_statement, entry["statements"])])
    statements = [row for entry in entries for row in entry["statements"]]
    yield (
        f"{_held(statements)} of {counted(len(statements), 'statement')} hold, "
        f"in {counted(len(entries), 'market')}."
    )


def _of_classics(entries: list[Document], detailed: bool) -> Iterator[str]:
    if not detailed:
        rows = ([e["id"], e["verdict"], e["reach"]] for e in entries)
        yield table(["classic", "verdict", "scope (students x schools)"], rows)
    for entry in entries:
        if detailed or entry["verdict"] != "holds":
            yield "\n".join(_classic(entry))
    yield f"{_held(entries)} of {counted(len(entries), 'classic result')} reproduced."
    if slow := [entry for entry in entries if entry["left_out"]]:
        lines = [f"  {entry['id']}: {_sizes(entry['left_out'])}" for entry in slow]
        yield "\n".join(["Left out as slow; --deep also searches up to these sizes:", *lines])


def _classic(entry: Document) -> Iterator[str]:
    yield from _head(entry, f" ({entry['citation']})")
    for row in entry["statements"]:
        yield _statement(row)
        yield _wrapped("", row["formula"])
        if row["witness"] and "market" in row["witness"]:
            yield indented(yaml_text(row["witness"]["market"]).rstrip(), _MARGIN)
            yield _wrapped("", row["witness"]["reason"])
        for neighbour in row.get("neighbours", ()):
            yield _wrapped("", f"False neighbour, {neighbour['reach']}: {neighbour['says']}")


def _held(rows: list[Document]) -> int:
    return sum(row["verdict"] == "holds" for row in rows)


def _sizes(left_out: list[Document]) -> str:
    return ", ".join(dict.fromkeys("{}×{}".format(*one["up_to"]) for one in left_out))


def _head(entry: Document, citation: str = "") -> list[str]:
    return [f"{entry['id']}: {entry['title']}{citation}", *textwrap.wrap(entry["remark"], _WIDTH)]


def _statement(row: Document) -> str:
    why = row["witness"]["reason"] if row["verdict"] == "violated" else row["scope"]
    return _wrapped(row["verdict"], f"{row['says']} [{why}]")


def _wrapped(label: str, text: str) -> str:
    first, rest = f"  {label}".ljust(_MARGIN), " " * _MARGIN
    return textwrap.fill(text, _WIDTH, initial_indent=first, subsequent_indent=rest)


def _searches(document: Document) -> tuple[str, str]:
    def size(pair: list[int] | None) -> str:
        return "none" if pair is None else f"{pair[0]}x{pair[1]}"

    rows = (
        [
            entry["id"],
            size(found["paper_size"]),
            size(found["found_size"]),
            found["paper_is_smallest"],
        ]
        for entry in document["entries"]
        for found in [entry["search"]]
    )
    return (
        table(["entry", "paper (students x schools)", "found", "paper's is smallest"], rows),
        f"Wrote {counted(len(document['files']), 'file')} to {document['folder']}.",
    )
