"""The command that `check` and `find` share."""

from __future__ import annotations

import os
from collections.abc import Callable, Mapping
from itertools import combinations
from pathlib import Path
from typing import Annotated, Any

import typer

from ..model.errors import InputError
from .options import Json, TimeLimit, commas
from .output import emit, leave, say
from .patience import so_far
from .progress import progress
from .saving import keep_inputs


def _file(text: str, *names: str) -> Any:
    return typer.Option(*names, metavar="FILE", help=text)


def _keep_apart(outputs: Mapping[str, Path | None], inputs: list[Path | None]) -> None:
    named = [(flag, path) for flag, path in outputs.items() if path]
    for _, path in named:
        keep_inputs(path, inputs)
    for (flag, path), (other_flag, other) in combinations(named, 2):
        linked = os.path.exists(path) and os.path.exists(other) and path.samefile(other)
        if linked or os.path.realpath(path) == os.path.realpath(other):
            raise InputError(f"{other}: {flag} and {other_flag} both write this file; name two")


def _with_argument(result: Any) -> str:
    from ..report.answers import answer_text
    from ..report.arguments import argument_text

    return f"{answer_text(result)}\n\n{argument_text(result.details['proof']['argument'])}"


def search_command(search: str, help_text: str) -> Callable[..., None]:
    def command(
        claim: Annotated[str, typer.Argument(help="A statement in the claim language.")],
        assume: Annotated[
            list[str] | None, typer.Option(metavar="CLAIM", help="A hypothesis; repeatable.")
        ] = None,
        students: Annotated[int, typer.Option(metavar="N", help="Up to this many.")] = 3,
        schools: Annotated[int, typer.Option(metavar="M", help="Up to this many.")] = 2,
        constraints: Annotated[
            str, typer.Option(metavar="CLASS", help="general, capacity, matroid or resources.")
        ] = "general",
        resources: Annotated[
            int | None, typer.Option(metavar="D", help="How many resources (default 1).")
        ] = None,
        engine: Annotated[
            str, typer.Option(metavar="E", help="auto, exhaustive, smt or sample.")
        ] = "auto",
        all_sizes: Annotated[
            bool,
            typer.Option(
                "--all-sizes/--no-all-sizes", help="Also try a proof for markets of every size."
            ),
        ] = True,
        proof: Annotated[
            bool,
            typer.Option("--proof", help="Print the proof for every size, step by step."),
        ] = False,
        definitions: Annotated[
            list[Path] | None, _file("Your own definitions; repeatable.")
        ] = None,
        pin: Annotated[
            Path | None, _file("Search only markets that share parts of this one.")
        ] = None,
        keep: Annotated[
            str | None,
            typer.Option(
                metavar="PART,...",
                help="What --pin fixes: constraints (the default), priorities, preferences, or "
                "one agent's, as in constraints:a.",
            ),
        ] = None,
        save: Annotated[Path | None, _file("Write a certificate for `verify`.")] = None,
        output: Annotated[Path | None, _file("Write the market found.", "--output", "-o")] = None,
        latex: Annotated[
            Path | None, _file("Write the market found, or the proof, as LaTeX.")
        ] = None,
        export: Annotated[Path | None, _file("Write the solver's queries as SMT-LIB.")] = None,
        time_limit: TimeLimit = 600.0,
        samples: Annotated[int, typer.Option(min=0, help="Random markets to try.")] = 2000,
        seed: Annotated[int, typer.Option(help="For the random markets.")] = 0,
        jobs: Annotated[
            int | None, typer.Option(min=1, help="Processes for enumeration (default all cores).")
        ] = None,
        scheduler: Annotated[
            str | None, typer.Option(metavar="ADDRESS", help="Enumerate on this Dask cluster.")
        ] = None,
        as_json: Json = False,
    ) -> None:
        from ..files.certificates import load_definitions, save_certificate
        from ..files.documents import write_document
        from ..files.markets import load
        from ..files.text import write_text
        from ..report.answers import answer_text
        from ..report.arguments import proof_latex
        from ..report.notation import to_latex
        from ..search import checking

        if export and engine in ("exhaustive", "sample"):
            raise InputError("--export writes the smt engine's queries; leave out --engine")
        if proof and (
            search == "find" or not all_sizes or pin or engine in ("exhaustive", "sample")
        ):
            raise InputError(
                "--proof prints a proof for every size, which `check` tries only without "
                "--no-all-sizes, --pin and --engine exhaustive or sample"
            )
        outputs = {"--save": save, "--output": output, "--latex": latex, "--export": export}
        _keep_apart(outputs, [pin, *(definitions or ())])
        settings: checking.Settings = {
            "constraints": constraints,
            "resources": resources,
            "definitions": [load_definitions(path) for path in definitions or ()],
            "pin": load(pin) if pin else None,
            "all_sizes": all_sizes,
            "proof": proof,
            "time_limit": time_limit,
            "samples": samples,
            "seed": seed,
            "jobs": jobs,
            "scheduler": scheduler,
        }
        if keep is not None:
            settings["keep"] = commas(keep)
        run = checking.find if search == "find" else checking.check
        engine = "smt" if export else engine
        with progress(search) as settings["progress"]:
            result, _ = so_far(
                lambda: run(claim, assume or (), students, schools, engine, **settings)
            )
        if save:
            save_certificate(result, save)
        if export:
            write_text(export, result.smtlib)
        if result.witness and output:
            write_document(output, result.witness["market"])
        if latex and (result.witness or result.theorem):
            write_text(latex, to_latex(result) if result.witness else proof_latex(result))
        emit(result, as_json, _with_argument if proof and result.theorem else answer_text)
        if result.witness is None and output:
            say("no market was found, so none was written")
        if latex and not (result.witness or result.theorem):
            say("no market was found, and no proof for every size, so no LaTeX was written")
        leave(result.verdict)

    command.__doc__ = help_text
    return command
