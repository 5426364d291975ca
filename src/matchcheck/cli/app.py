"""Builds the command line from cli/commands and turns errors into messages and exit codes."""

from __future__ import annotations

import gc
import importlib
import inspect
import logging
import os
import pkgutil
import sys
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Annotated, Any

import typer
from typer.core import TyperGroup

from .. import __version__
from ..files.text import guarding_inputs
from ..model.errors import LimitError, MarketWarning
from ..model.notices import NOTICES
from . import commands, failures
from .output import UNDECIDED, emit, prepare_streams, say
from .waiting import sign_of_life

_HELP = """Verify matching markets under general constraints.

Example: matchcheck check "weakly_fair(greedy)" --students 3 --schools 2
"""


class _CarriedError(Exception):
    """Carries its cause past Typer, which would exit with 1, the status of "violated"."""


class _Commands(TyperGroup):
    def make_context(self, *arguments: Any, **options: Any) -> Any:
        with _carrying():
            return super().make_context(*arguments, **options)

    def invoke(self, ctx: Any) -> Any:
        with _carrying():
            return super().invoke(ctx)


class _Saying(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        say(f"note: {record.getMessage()}")


@contextmanager
def _carrying() -> Iterator[None]:
    try:
        yield
    except (OSError, EOFError) as error:
        raise _CarriedError from error


def command_names() -> list[str]:
    return [module.name.rstrip("_") for module in pkgutil.iter_modules(commands.__path__)]


def build(only: str | None = None) -> typer.Typer:
    """Loading one command instead of all keeps the start quick."""
    app = typer.Typer(
        cls=_Commands,
        help=_HELP,
        no_args_is_help=True,
        add_completion=False,
        pretty_exceptions_enable=False,
        rich_markup_mode=None,
        context_settings={"help_option_names": ["-h", "--help"]},
    )
    app.callback()(_root)
    for found in pkgutil.iter_modules(commands.__path__):
        name = found.name.rstrip("_")
        if only in (None, name):
            module = importlib.import_module(f"{commands.__name__}.{found.name}")
            if hasattr(module, "group"):
                app.add_typer(module.group, name=name)
            else:
                app.command(name)(module.command)
    for group in (app, *(info.typer_instance for info in app.registered_groups)):
        for command in group.registered_commands if group else ():
            # Left to itself, Typer cuts a summary that does not fit one line.
            summary = (inspect.getdoc(command.callback) or "").partition("\n\n")[0]
            command.short_help = " ".join(summary.split())
    return app


def main(arguments: Sequence[str] | None = None) -> None:
    given = list(sys.argv[1:] if arguments is None else arguments)
    # Nothing here gains from threads in BLAS, and it exits with 1 if they find no memory.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    prepare_streams()
    NOTICES.addHandler(handler := _Saying())
    NOTICES.setLevel(logging.INFO)
    try:
        with sign_of_life(), guarding_inputs(), warnings.catch_warnings():
            warnings.simplefilter("ignore", DeprecationWarning)  # between our dependencies
            warnings.simplefilter("default", MarketWarning)
            warnings.showwarning = lambda message, *_, **__: say(f"warning: {message}")
            _run(given)
    except (Exception, KeyboardInterrupt) as error:
        carried = error.__cause__ if isinstance(error, _CarriedError) else None
        sys.exit(failures.report(carried or error))
    finally:
        NOTICES.removeHandler(handler)
        failures.settle_streams()
        if arguments is None:  # the process is ending, and a last search for cycles is slow
            gc.freeze()


def _run(given: list[str]) -> None:
    app = build(given[0] if given and given[0] in command_names() else None)
    try:
        app(given, prog_name="matchcheck")
    except LimitError as error:
        verdict = {"verdict": "undecided", "witness": None, "scope": str(error)}
        emit(verdict, "--json" in given, lambda _: f"undecided: {verdict['scope']}")
        sys.exit(UNDECIDED)


def _version(asked: bool) -> None:
    if asked:
        print(f"matchcheck {__version__}", flush=True)
        raise typer.Exit


def _root(
    version: Annotated[
        bool, typer.Option("--version", callback=_version, is_eager=True, help="Show the version.")
    ] = False,
) -> None:
    pass
