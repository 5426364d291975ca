"""`check` and `find`."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from types import UnionType
from typing import Any, TypedDict, Unpack

from ..claims.syntax import Source
from ..claims.vocabulary import Vocabulary
from ..mechanisms.registry import Mechanism
from ..model.deadline import current, limited
from ..model.errors import InputError, unknown
from ..model.long_work import Interrupted, Progress
from ..model.market import Market
from ..properties.verdict import Verdict
from .answers import Answer, answer, interrupted
from .engine import Options
from .first_order import theorems
from .request import Request
from .size_sweep import SizeSweep, check_size
from .space import Space, check_fit, make_space

DEFAULT_SECONDS = 600.0
DEFAULT_SAMPLES = 2000


class Functions(TypedDict, total=False):
    """A user's Python, by the names that her claim uses."""

    mechanisms: Mapping[str, Callable[..., Any]]
    rules: Mapping[str, Any]
    predicates: Mapping[str, Callable[..., Any]]


class Settings(Functions, total=False):
    """docs/claims.md describes each."""

    constraints: str
    resources: int | None
    definitions: str | Source | Iterable[str | Source]
    pin: Market | None
    keep: str | Iterable[str]
    symmetric: bool
    all_sizes: bool
    proof: bool
    lemmas: Iterable[Verdict]
    time_limit: float | None
    samples: int
    seed: int
    jobs: int | None
    scheduler: str | None
    progress: Progress


def check(
    claim: str,
    assume: str | Iterable[str] = (),
    students: int = 3,
    schools: int = 2,
    engine: str = "auto",
    **settings: Unpack[Settings],
) -> Answer:
    """Whether a claim is true in every market up to a size where the assumptions are.

    A violation comes with a counterexample that has the fewest students, then schools.
    Where a proof for every size is found, the scope says so and details["all_sizes"] is true.

    >>> mc.check("fair(greedy)").verdict
    'violated'
    >>> mc.check("fair(greedy)", constraints="capacity", students=1).details["all_sizes"]
    True
    """
    with limited(settings.get("time_limit", DEFAULT_SECONDS)):
        return _search("check", claim, assume, students, schools, engine, settings)


def find(
    claim: str,
    assume: str | Iterable[str] = (),
    students: int = 3,
    schools: int = 2,
    engine: str = "auto",
    **settings: Unpack[Settings],
) -> Answer:
    """A smallest market in which a claim is true: "holds" with it, or "violated" if none is.

    >>> list(mc.find("greedy != cutoff").witness["market"]["students"])
    ['1', '2']
    """
    with limited(settings.get("time_limit", DEFAULT_SECONDS)):
        return _search("find", claim, assume, students, schools, engine, settings)


def vocabulary_of(
    definitions: str | Source | Iterable[str | Source], functions: Functions
) -> Vocabulary:
    given = [definitions] if isinstance(definitions, str | Source) else definitions
    sources = []
    for text in given if isinstance(given, Iterable) else [given]:
        file_name = isinstance(text, str) and re.fullmatch(r"[^\n=:#]+\.\w+", text)
        if file_name or not isinstance(text, str | Source):
            raise InputError(f"definitions are text, not {text!r}; for a file use load_definitions")
        sources.append(Source("definitions", text) if isinstance(text, str) else text)
    for kind, table in (
        ("mechanisms", functions.get("mechanisms", {})),
        ("predicates", functions.get("predicates", {})),
    ):
        usable = isinstance(table, Mapping) and all(
            callable(f) or isinstance(f, Mechanism) for f in table.values()
        )
        if not usable:
            raise InputError(f"{kind} is {table!r}; give {{name: function}}")
    return Vocabulary(
        tuple(sources),
        dict(functions.get("mechanisms", {})),
        dict(functions.get("rules", {})),
        dict(functions.get("predicates", {})),
    )


def lent_theorems(lemmas: Iterable[Verdict], space: Space) -> list[theorems.Theorem]:
    found = []
    for lemma in lemmas if isinstance(lemmas, Iterable) else [lemmas]:
        if not isinstance(lemma, Answer) or lemma.theorem is None:
            what = lemma.details.get("claim") if isinstance(lemma, Verdict) else lemmas
            raise InputError(
                f"the lemma {what!r} is not proved for every size; lemmas are results of `check` "
                'whose details["all_sizes"] is true'
            )
        for theorem in lemma.theorem.with_lemmas():
            check_fit(theorem.question, space)
        found.append(lemma.theorem)
    return found


def _validate(settings: Settings) -> None:
    given: Mapping[str, object] = settings
    for name in given.keys() - Settings.__optional_keys__:
        raise InputError(unknown("setting", name, sorted(Settings.__optional_keys__)))
    expected: list[tuple[str, type | UnionType, str]] = [
        ("pin", Market | None, "a Market; read a file with matchcheck.load"),
        ("keep", Iterable, 'parts such as ["constraints"]'),
        ("samples", int, "a whole number"),
        ("seed", int, "a whole number"),
    ]
    for name, kind, remedy in expected:
        if name in given and not isinstance(given[name], kind):
            raise InputError(f"{name} is {given[name]!r}; give {remedy}")
    if given.get("proof") and not given.get("all_sizes", True):
        raise InputError("proof shows the proof for every size; leave all_sizes on")
    if "keep" in given and given.get("pin") is None:
        raise InputError("keep says which parts of a pinned market stay fixed; give pin too")


def _search(
    search: str,
    claim: str,
    assume: str | Iterable[str],
    students: int,
    schools: int,
    engine: str,
    settings: Settings,
) -> Answer:
    _validate(settings)
    space = make_space(
        students,
        schools,
        settings.get("constraints", "general"),
        settings.get("resources"),
        settings.get("pin"),
        settings.get("keep", "constraints"),
    )
    assumptions = (assume,) if isinstance(assume, str) else tuple(assume or ())
    vocabulary = vocabulary_of(settings.get("definitions", ()), settings)
    request = Request(search, claim, assumptions, vocabulary, space)
    question = request.question()
    options = Options(
        current(),
        settings.get("jobs"),
        settings.get("scheduler"),
        settings.get("symmetric", False),
        settings.get("progress", Options.progress),
    )
    check_size(question, space, engine, options)
    samples, seed = settings.get("samples", DEFAULT_SAMPLES), settings.get("seed", 0)
    sweep = SizeSweep(question, space, engine, options, samples, seed)
    lemmas = lent_theorems(settings["lemmas"], space) if "lemmas" in settings else None
    failures: list[theorems.Failure] = []

    def attempt() -> theorems.Theorem | None:
        outcome = theorems.prove(request, lemmas, options.deadline)
        if isinstance(outcome, theorems.Theorem):
            return outcome
        failures.append(outcome)
        return None

    provable = search == "check" and not (space.pin or question.runs_python)
    if provable and engine in ("auto", "smt") and settings.get("all_sizes", True):
        sweep.prove = attempt
    try:
        sweep.run()
        result = answer(request, sweep)
    except KeyboardInterrupt:
        raise Interrupted(interrupted(request, sweep)) from None
    if failures and result.verdict != "violated":
        return replace(result, details={**result.details, "no_proof": failures[0].summary()})
    if result.theorem is not None and settings.get("proof"):
        proof = result.details["proof"] | {"argument": result.theorem.argument.document()}
        return replace(result, details={**result.details, "proof": proof})
    return result
