"""Builds the command line from cli/commands and turns errors into messages and exit codes."""

from __future__ import annotations

import importlib
import io
import os
import pkgutil
import sys
import warnings
from collections.abc import Sequence
from typing import Annotated

import typer

from .. import __version__
from ..model.errors import InputError, LimitError, MarketWarning, ReplayError
from . import commands
from .output import BAD_INPUT, DEFECT, INTERRUPTED, UNDECIDED, emit, say

_HELP = """Verify matching markets under general constraints.

Example: matchcheck check "weakly_fair(greedy)" --students 3 --schools 2
"""


def command_names() -> list[str]:
    return [module.name.rstrip("_") for module in pkgutil.iter_modules(commands.__path__)]


def build(only: str | None = None) -> typer.Typer:
    """Loading one command instead of all keeps the start quick."""
    app = typer.Typer(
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
    return app


def main(arguments: Sequence[str] | None = None) -> None:
    given = list(sys.argv[1:] if arguments is None else arguments)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    app = build(given[0] if given and given[0] in command_names() else None)
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("default", MarketWarning)
            warnings.showwarning = lambda message, *_, **__: say(f"warning: {message}")
            app(given, prog_name="matchcheck")
    except InputError as error:
        say(f"error: {error}")
        sys.exit(BAD_INPUT)
    except LimitError as error:
        verdict = {"verdict": "undecided", "witness": None, "scope": str(error)}
        emit(verdict, "--json" in given, lambda _: f"undecided: {verdict['scope']}")
        sys.exit(UNDECIDED)
    except ReplayError as error:
        say(f"internal error, no verdict: {error}; please report it with your input")
        sys.exit(DEFECT)
    except KeyboardInterrupt:
        sys.exit(INTERRUPTED)
    except BrokenPipeError:
        # Python would complain again when it flushes the closed pipe on exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


def _version(asked: bool) -> None:
    if asked:
        print(f"matchcheck {__version__}")
        raise typer.Exit


def _root(
    version: Annotated[
        bool, typer.Option("--version", callback=_version, is_eager=True, help="Show the version.")
    ] = False,
) -> None:
    pass
