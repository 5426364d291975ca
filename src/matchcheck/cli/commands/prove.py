from __future__ import annotations

from functools import partial
from importlib import import_module
from typing import Annotated

import typer

from ...model.errors import InputError
from ..options import Json
from ..output import emit, leave
from ..progress import progress


def command(
    ids: Annotated[
        list[str] | None,
        typer.Argument(
            metavar="[ID]...",
            help="The paper's labels, or with --coq those of its other rows (default: all).",
        ),
    ] = None,
    deep: Annotated[bool, typer.Option("--deep", help="Check larger markets.")] = False,
    coq: Annotated[
        bool,
        typer.Option("--coq", help="Instead, have Coq check the proofs for every size."),
    ] = False,
    list_: Annotated[bool, typer.Option("--list", help="List the statements only.")] = False,
    open_question: Annotated[
        bool,
        typer.Option(
            "--open-question",
            help="Instead, count the substitutable cutoff-containing rules that are "
            "strategy-proof.",
        ),
    ] = False,
    jobs: Annotated[
        int | None, typer.Option("--jobs", "-j", metavar="N", help="Workers (default: one a core).")
    ] = None,
    as_json: Json = False,
) -> None:
    """Check the paper's theorems, propositions, lemmas and corollaries.

    Example: matchcheck prove lem:greedy-consistency
    """
    from ...parallel.workers import workers
    from ...report.proofs import coq_text, open_question_text, proofs_text

    # Loaded by name, because that package is a user of this one.
    paper = import_module("matchcheck_proofs")
    if (list_ or open_question) and (ids or deep or coq or list_ == open_question):
        raise InputError(
            "--list and --open-question stand alone; give one, with no ID, --deep or --coq"
        )
    if coq and deep:
        raise InputError("--coq covers markets of every size; drop --deep")
    if open_question:
        emit(paper.open_question(), as_json, open_question_text)
    elif list_:
        said = {label: one.says for label, one in (paper.RESULTS | paper.REMARKS).items()}
        emit(said, as_json, lambda _: "\n".join(f"{label}\n  {said[label]}" for label in said))
    elif coq:
        with progress("Checking the proofs in Coq") as report:
            proofs = paper.prove_in_coq(*ids or (), jobs=jobs, progress=report)
        emit(proofs.to_dict(), as_json, coq_text)
        leave(proofs.verdict)
    else:
        count = 1 if jobs is None and len(ids or ()) == 1 and not deep else jobs
        with workers(count) as pool, progress("Checking the paper") as report:
            mapper = partial(pool.map, ordered=False)
            proofs = paper.prove(*ids or (), deep=deep, mapper=mapper, progress=report)
        emit(proofs.to_dict(), as_json, proofs_text)
        leave(proofs.verdict)
