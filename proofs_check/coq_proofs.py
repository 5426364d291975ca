"""Has Coq check the paper's results. docs/paper.md says what is trusted."""

from __future__ import annotations

import os
import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from hashlib import sha256
from pathlib import Path

import matchcheck as mc

from .coq_build import LIBRARY, Build, Refused, building, cache_folder, one_line, without_comments
from .coq_statements import Stated, instance_type, stated, statement_names, statement_type
from .proving import RESULTS, Proofs, statement_of

SOURCES = Path(__file__).with_name("coq")
TO_READ = ("Definitions", "Statements", "Hypotheses")
_BESIDE = "coq:"


@dataclass(frozen=True)
class Theorem:
    """`proves`, if given, is the full name of the proposition that must be its type."""

    module: str
    name: str
    proves: str | None = None

    def __str__(self) -> str:
        return f"{self.module}.{self.name}"


def read_sources() -> dict[str, str]:
    found = {path.stem: path.read_text("utf-8", "replace") for path in sorted(SOURCES.glob("*.v"))}
    for name in TO_READ:
        if name not in found:
            raise mc.InputError(f"{SOURCES / name}.v is missing; reinstall matchcheck")
    return found


def prove_in_coq(
    *labels: str,
    jobs: int | None = None,
    progress: Callable[[int, int], None] = lambda done, total: None,
) -> Proofs:
    """Check the statements with these labels in Coq; or all, with those beside the paper's.

    Only compiled files are cached. Each theorem's type and assumptions are checked every time.
    """
    if jobs is not None and jobs < 1:
        raise mc.InputError(f"jobs is {jobs!r}; give a whole number of workers, 1 or more")
    sources, asked = read_sources(), [_label(label) for label in labels]
    with building(sources, cache_folder()) as build:
        names, statements = _statements(build, asked)
        # The sources only say where to look. What is found there is for Coq to judge.
        homes = {
            name: module
            for module, text in sources.items()
            for name in re.findall(r"\b(?:Theorem|Example)\s+(\w+)", without_comments(text))
        }
        theorems = {
            name + ending: Theorem(homes[name + ending], name + ending, proves(name))
            for name in names.values()
            for ending, proves in (("_holds", statement_type), ("_applies", instance_type))
            if name in statements and name + ending in homes
        }
        modules = {one.module for one in theorems.values()}
        build.compile(modules, jobs or os.cpu_count() or 1, lambda n, of: progress(n, of + 1))
        faults = dict(_faults(build, list(theorems.values())))

    def row(label: str, name: str) -> mc.Verdict:
        proof, instance = theorems.get(f"{name}_holds"), theorems.get(f"{name}_applies")
        if (statement := statements.get(name)) is None:
            fault: str | None = build.failures.get("Statements", f"Statements.v lacks {name}")
        else:
            fault = _doubt(name, statement, proof, instance, faults)
        details = {
            "id": label,
            "all_sizes": fault is None,
            "statement": RESULTS[label].says if label in RESULTS else _comment(sources, name),
            "engines": [] if fault else ["coq"],
            "seconds": None,
            **{key: [] for key in ("sizes", "parts", "hypotheses", "neighbours")},
            "every_size": None,
            "coq": {
                "statement": statement and statement.text,
                "hypotheses": statement and statement.hypotheses,
                "theorem": proof and str(proof),
                "instance": instance and str(instance),
            },
        }
        scope = fault or f"every finite market; Coq {build.version} accepted {proof} with no axiom"
        return mc.Verdict("undecided" if fault else "holds", None, scope, details)

    about = {
        "version": build.version,
        "folder": str(SOURCES),
        "sha256": {f"{name}.v": sha256(sources[name].encode()).hexdigest() for name in TO_READ},
        "compiled": sorted(f"{name}.v" for name in build.compiled),
    }
    return Proofs.of([row(*pair) for pair in names.items()], deep=False, coq=about)


def _label(label: str) -> str:
    if label.startswith(_BESIDE):
        return label
    found = statement_of(label).label
    if found not in RESULTS:
        raise mc.InputError(f"{label!r} is a side remark, with no proof in Coq; drop --coq")
    return found


def _statements(build: Build, labels: Sequence[str]) -> tuple[dict[str, str], dict[str, Stated]]:
    """The name in Coq of each label, or of all; and those of the statements that Coq has."""
    names = {label: re.sub("[:-]", "_", label) for label in RESULTS}
    build.compile(["Statements"], jobs=1)
    if "Statements" not in build.failures:
        try:
            listed = statement_names(build)
            others = sorted(set(listed) - set(names.values()))
            names |= {_BESIDE + name.replace("_", "-"): name for name in others}
            if unknown := [label for label in labels if label not in names]:
                known = ", ".join(label for label in names if label not in RESULTS)
                raise mc.InputError(f"unknown result {unknown[0]!r}; Statements.v has {known}")
            names = {label: names[label] for label in labels or names}
            return names, stated(build, [name for name in names.values() if name in listed])
        except Refused as why:
            build.failures["Statements"] = f"Coq cannot print the statements: {why}"
    return {label: names.get(label, label) for label in labels or names}, {}


def _comment(sources: Mapping[str, str], name: str) -> str:
    """A statement in words, which Coq does not check."""
    above = rf"^\(\*\* ((?:(?!\*\)).)*) \*\)\nDefinition {re.escape(name)} "
    found = re.search(above, sources["Statements"], re.M | re.S)
    return " ".join(found[1].split()) if found else name


def _doubt(
    name: str,
    statement: Stated,
    proof: Theorem | None,
    instance: Theorem | None,
    faults: Mapping[Theorem, str],
) -> str | None:
    if statement.foreign:
        return f"its statement uses {', '.join(statement.foreign)}, from outside Definitions.v"
    if proof is None:
        return f"no Coq file has the theorem {name}_holds"
    if proof in faults:
        return faults[proof]
    if instance and instance in faults:
        return f"its hypotheses have no accepted instance: {faults[instance]}"
    if instance is None and statement.hypotheses:
        return f"its hypotheses have no accepted instance: no Coq file has {name}_applies"
    return None


def _faults(build: Build, theorems: Sequence[Theorem]) -> Iterator[tuple[Theorem, str]]:
    """Why Coq does not accept each that it does not. They are tried together, then by halves."""
    compiled = []
    for one in theorems:
        if failure := build.failures.get(one.module):
            yield one, failure
        else:
            compiled.append(one)
    if not compiled or (fault := _fault(build, compiled)) is None:
        return
    if len(compiled) == 1:
        yield compiled[0], f"{compiled[0]} {fault}"
    else:
        yield from _faults(build, compiled[: len(compiled) // 2])
        yield from _faults(build, compiled[len(compiled) // 2 :])


def _fault(build: Build, theorems: Sequence[Theorem]) -> str | None:
    # Nothing is imported and every name is in full, so a proof's file cannot redefine a statement.
    modules = dict.fromkeys(["Stated", *(one.module for one in theorems)])
    lines = [f"From {LIBRARY} Require {' '.join(modules)}.", "Definition accepted :="]
    for one in theorems:
        lines.append(f"  let _ : {one.proves or '_'} := @{LIBRARY}.{one} in")
    lines += ["  tt.", "Print Assumptions accepted.\n"]
    try:
        printed = one_line(build.run("Audit", "\n".join(lines)))
    except Refused as why:
        return f"is not accepted as a proof of its statement: {why}"
    return None if printed == "Closed under the global context" else f"rests on {printed}"
