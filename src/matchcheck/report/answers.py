"""The answers of `check` and `find` as text."""

from __future__ import annotations

from collections.abc import Iterator

from ..files.yaml_writing import yaml_text
from ..model.errors import braced, counted
from ..model.market import Document
from ..properties.verdict import Verdict
from .arguments import proof_lines
from .plain import indented, inline_matching, paragraphs
from .runs import trace_text

_CUT_SHORT = {
    "shrinking": "Shrinking stopped early, so a simpler market may do.",
    "explaining": "The claim was replayed natively here, but its explanation stopped early.",
}


def answer_text(result: Verdict) -> str:
    details, word = result.details, str(result.verdict)
    if details["search"] == "find":
        word = {"holds": "found", "violated": "not found"}.get(word, word)
    head = [f"{word}: {details['claim']}"]
    head += [f"  assuming {assumption}" for assumption in details["assume"]]
    head.append(f"  {'why' if result.verdict == 'undecided' else 'scope'}: {result.scope}")
    if result.witness is None:
        return "\n".join([*head, *proof_lines(dict(details)), *_methods(details["settled"])])
    return paragraphs("\n".join(head), *witness_blocks(result.witness))


def witness_blocks(witness: Document) -> Iterator[str]:
    yield yaml_text(witness["market"])
    for rule, tables in witness["rules"].items():
        for school, rows in tables.items():
            choices = (f"{braced(row['chosen'])} from {braced(row['available'])}" for row in rows)
            yield f"{rule} at {school} chooses\n" + indented("\n".join(choices))
    if "values" in witness:
        yield "\n".join(f"{name} = {_free_value(v)}" for name, v in witness["values"].items())
    for name, run in witness["matchings"].items():
        yield _run_block(name, run)
    lines = []
    for step in witness["reasons"]:
        if "trace" in step:
            yield _run_block(step["variable"], step)
        if "report" in step:
            yield _run_block("with the truth", step["truthful_run"])
            yield _run_block(f"with the lie of {step['student']}", step["misreport_run"])
        if "outcome_of" in step:
            yield _comparison_block(step, witness["matchings"])
        if "trace" not in step:
            lines.append(_reason_line(step))
    yield "\n".join([*lines, *(_CUT_SHORT[step] for step in witness.get("cut_short", ()))])


def _free_value(value: list[str] | Document) -> str:
    if isinstance(value, list):
        return braced(value)
    return ", ".join(f"{number} at {school}" for school, number in value.items())


def _comparison_block(step: Document, shown: Document) -> str:
    name, blocks = step["outcome_of"], []
    if step["before"] != shown.get(name):
        blocks.append(_run_block(f"{name} at that profile", step["before"]))
    if step["change"]:
        change = " and ".join(part["reason"] for part in step["change"])
        blocks.append(_run_block(f"{name} when {change}", step["after"]))
    return paragraphs(*blocks)


def _run_block(title: str, run: Document) -> str:
    trace = f"\n{indented(trace_text(run['trace']))}" if run.get("trace", {}).get("steps") else ""
    return f"{title}: {inline_matching(run['matching'])}{trace}"


def _reason_line(step: Document) -> str:
    reason: str = step["reason"]
    if "variable" in step:
        return f"Take {reason}"
    if "sides" in step or "in_general" in step:
        return f"Here {reason}"
    if "property" not in step:
        line = reason if step.get("change") == [] and "after" in step else _sentence(reason)
        several = " (one of several outcomes; the two runs need not share an order)"
        return line + several if step.get("order_matters") else line
    line = f"{step['property'].replace('-', '_')}({', '.join(step['of'])}) fails: {step['reason']}"
    if "report" in step:
        line += (
            f", under {'every' if step['every_convention'] else 'some but not every'} convention"
        )
    return line


def _sentence(words: str) -> str:
    return words[0].upper() + words[1:]


def _methods(settled: list[Document]) -> Iterator[str]:
    for method in dict.fromkeys(row["method"] for row in settled):
        rows = [row for row in settled if row["method"] == method]
        last = rows[-1]
        size = f"{last['students']}×{last['schools']}"
        line = f"  by {method}: {counted(len(rows), 'size')}, ending at {size}"
        if last["markets"] is not None:
            line += f", {counted(sum(row['markets'] for row in rows), 'market')} tried"
        yield line
        yield from (f"    invariant of {invariant}" for invariant in last["invariants"])
