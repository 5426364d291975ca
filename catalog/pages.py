"""The Markdown pages, with their pictures."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import matchcheck as mc

from .entry import Document, Entry
from .pictures import picture
from .searching import Study, size_of
from .wording import (
    PAPER,
    amounts,
    braced,
    convention,
    dimensions,
    market_tables,
    own_rule,
    page,
    reasons,
    schools_of,
    short,
    size_answer,
    size_finding,
    solver_note,
    table,
    vector,
)

Shown = tuple[str, Document, Document]
"""A title, a market and a traced run."""


def entry_files(study: Study, verdict: mc.Verdict) -> dict[str, str]:
    """An entry's page and pictures, by path."""
    entry, files = study.entry, {}

    def images(side: str, runs: Iterator[Shown]) -> Iterator[str]:
        for path, (caption, svg) in gallery(entry, side, runs).items():
            files[path] = svg
            yield f"![{caption}]({path})"

    phenomenon = entry.phenomenon
    blocks = [
        f"# {entry.title}",
        f"`{entry.id}` of {PAPER}. [All entries](README.md).",
        entry.remark,
        "## Phenomenon",
        phenomenon.says,
        f"```\n{phenomenon.claim}\n```",
        "## The paper's market",
        market_tables(entry.market),
        own_rule(entry),
        amounts(study.of_paper),
        *images("paper", paper_runs(entry)),
        "## Statements",
        _statements(verdict),
        "## Found by search",
        size_finding(study),
    ]
    if study.example.answer is not None and study.of_example is not None:
        witness = study.example.witness
        blocks += [
            solver_note(study),
            market_tables(study.example.market),
            _findings(witness),
            amounts(study.of_example),
            *images("found", _found_runs(witness)),
        ]
    if study.loop_free is not None and study.loop_free.answer is not None:
        witness = study.loop_free.witness
        blocks += ["### Without loops", market_tables(study.loop_free.market), _findings(witness)]
        blocks += images("loop-free", _found_runs(witness))
    return {f"{entry.slug}.md": page(*blocks), **files}


def gallery(entry: Entry, side: str, runs: Iterator[Shown]) -> dict[str, tuple[str, str]]:
    """A caption and a picture, by path."""
    drawn = {}
    for number, (title, market, run) in enumerate(runs, 1):
        caption = f"{title}: {vector(run['matching'].values())}"
        drawn[f"runs/{entry.slug}-{side}-{number}.svg"] = caption, picture(caption, market, run)
    return drawn


def index(studies: Sequence[Study], verdicts: Sequence[mc.Verdict]) -> str:
    rows = [
        [
            f"[{study.entry.id}]({study.entry.slug}.md)",
            study.entry.title,
            f"{len(verdict.details['statements'])}: {verdict.verdict}",
            short(size_of(study.entry.market)),
            "none" if study.example.answer is None else short(size_of(study.example.market)),
            size_answer(study),
            dimensions(study.of_paper),
        ]
        for study, verdict in zip(studies, verdicts, strict=True)
    ]
    header = [
        "Entry",
        "Shows",
        "Statements",
        "Paper",
        "Found",
        "Paper's is smallest",
        "Its resources",
    ]
    return page(
        "# Catalog",
        f"The concrete markets of {PAPER}, each beside an example of the same phenomenon that a "
        "search found from the claim alone. See also the [map of mechanisms and properties]"
        "(map.md) and the [LaTeX appendix](appendix.tex).",
        table(header, rows),
        "Sizes are students×schools. Smallest means the fewest students and then the fewest "
        "schools, among markets with one or two schools, for the phenomenon as its page states "
        "it. A loop is a student who does not fit alone at a school. A resource representation "
        "gives each student the same needs at every school.",
    )


def _statements(verdict: mc.Verdict) -> str:
    rows = [
        [row["says"], row["where"], row["verdict"], row["scope"]]
        for row in verdict.details["statements"]
    ]
    return table(["Statement", "Where", "Verdict", "Scope"], rows)


def _findings(witness: Document) -> str:
    market, lines = mc.Market.from_dict(witness["market"]), []
    for name, tables in witness["rules"].items():
        unusual = [
            f"at {school} it takes {braced(row['chosen'])} from {braced(row['available'])}"
            for school, rows in tables.items()
            for row in rows
            if set(row["chosen"]) != set(mc.choose(market, school, row["available"]))
        ]
        lines.append(
            f"`{name}` is greedy{', except that ' * bool(unusual)}{', and '.join(unusual)}"
        )
    for name, run in witness["matchings"].items():
        lines.append(f"`{name}` is {vector(run['matching'].values())}")
    for step in reasons(witness):
        about = f"{step['property']} fails for {', '.join(step['of'])}: " if "of" in step else ""
        lines.append(about + step["reason"] + convention(step))
    return "\n".join(f"- {line}." for line in lines)


def paper_runs(entry: Entry) -> Iterator[Shown]:
    stated = [
        statement["run"] | {key: statement[key] for key in ("market",) if key in statement}
        for statement in entry.statements
        if "run" in statement and not statement["run"].get("complete")
    ]
    for spec in (*stated, *entry.pictures):
        market, title = entry.market_of(spec), spec["mechanism"]
        title += f", order {' '.join(map(str, spec['order']))}" if "order" in spec else ""
        title += f" ({spec['market']})" if "market" in spec else ""
        yield title, market.to_dict(), entry.run(market, spec)


def _found_runs(witness: Document) -> Iterator[Shown]:
    market = witness["market"]
    shown = [(name, market, run) for name, run in witness["matchings"].items()]
    for step in witness["reasons"]:
        if "profile" in step:
            market = _with_lists(market, step["profile"])
        elif "report" in step:
            name, liar, report = step["of"][0], step["student"], step["report"]
            shown.append((f"{name}, truthful", market, step["truthful_run"]))
            title = f"{name}, {liar} reports [{', '.join(report)}]"
            shown.append((title, _with_lists(market, {liar: report}), step["misreport_run"]))
        elif "mechanism" in step:
            shown.append((f"{step['mechanism']}, another order", market, step))
    traced = [(name.replace("_", "-"), at, run) for name, at, run in shown if "trace" in run]
    yield from traced or [_everyone_applies(market)]


def _with_lists(market: Document, lists: Document) -> Document:
    students = market["students"]
    changed = {i: students[i] | {"prefers": listed} for i, listed in lists.items()}
    return market | {"students": students | changed}


def _everyone_applies(document: Document) -> Shown:
    """For a phenomenon without a run. Arriving lowest priority first shows the most changes."""
    school = next(iter(document["schools"]))
    document = _with_lists(document, {i: [school] for i in document["students"]})
    market = mc.Market.from_dict(document)
    order = schools_of(document)[school]["priority"][::-1]
    run = mc.run(market, "greedy", order, trace=True).to_dict()
    return f"greedy, if all apply to {school} in rising priority", document, run
