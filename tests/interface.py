"""Describes the public interface of whichever matchcheck is installed.

Run under a release, it prints what later releases must keep: `python tests/interface.py`.
"""

import contextlib
import inspect
import io
import json
import os
import re
import shlex
import shutil
import tempfile
import typing
from pathlib import Path

import typer

import matchcheck as mc
from matchcheck.cli.app import build, main

ROOT = Path(__file__).parent.parent
DAYCARE = " ".join(
    f"--{table} examples/daycare/{table}.csv"
    for table in ("preferences", "priorities", "capacities", "needs")
)
COMMANDS = [
    "run market.yaml --trace --complete",
    "outcomes market.yaml",
    "audit market.yaml --mechanism cutoff",
    "compare market.yaml",
    "explain market.yaml 3 --mechanism cutoff",
    "ceiling market.yaml --floor cutoff",
    "diagnose market.yaml",
    "embed examples/two-pairs.yaml a",
    "priority examples/two-pairs.yaml a",
    "manipulate examples/profitable-lie.yaml",
    "manipulate examples/motivating.yaml --mechanism cutoff",
    "dominator examples/motivating.yaml",
    "check weakly_fair(greedy) --jobs 1",
    "check fair(cutoff) --students 2 --schools 1 --jobs 1",
    "find 'not fair(greedy)' --schools 1 --jobs 1",
    "verify examples/weak-fairness.certificate.json",
    "catalog ex:motivating",
    "prove lem:cutoff-rejection --jobs 1",
    "generate --students 3 --schools 2 -o made.yaml",
    f"import tables {DAYCARE} -o tables.yaml",
    "import preflib examples/projects.toi --capacities 2 -o preflib.yaml",
    "import hias --resources 1 --type 2 --seed 1 -o hias.yaml",
    "study --draws 1 --only tkda-pairwise --jobs 1 --out made",
    "list",
    "run market.yaml --mechanism boston --trace",
    "audit market.yaml --only legal,essentially-stable,priority-neutral",
    "audit market.yaml --matching matching.csv",
    "ceiling market.yaml --lexicographic --cross-check",
    "manipulate examples/profitable-lie.yaml --all-students",
    "check non_bossy(da) --constraints capacity --no-all-sizes --jobs 1",
    "check individually_rational(cutoff) --students 1 --schools 1 --proof --jobs 1",
    "check dominates(eadam,da) --constraints capacity --students 1 --schools 1 --jobs 1",
    "verify examples/weak-fairness.certificate.json --solver z3 --strict",
    "catalog kojima-2012 --jobs 1",
    "prove --list",
    "import dictionaries examples/dictionaries.json -o dictionaries.yaml",
]
# What lies under these keys is the user's names, or a document with a format of its own.
DATA = {"matching", "market", "offers", "feasible", "blockers", "versions"}
# A market's other attributes are internal.
MARKET = """
    students schools resources note from_dict to_dict
    ranking priority feasible capacity needs_of room_of
"""
NAME = re.compile(r"\d+|[a-d]")


def calls():
    """Each public callable's parameters, as [name, kind, default], and each class's bases.

    The keywords behind `**settings` are listed as parameters too.
    """
    found = {}
    for name in mc.__all__:
        thing = getattr(mc, name)
        if inspect.isclass(thing) and issubclass(thing, BaseException):
            found[name] = {"bases": [base.__name__ for base in thing.__mro__]}
        elif thing is not mc.Market:
            parameters = inspect.signature(thing).parameters.values()
            found[name] = {"parameters": [[p.name, p.kind.name, _default(p)] for p in parameters]}
            found[name]["parameters"] += [
                [keyword, "KEYWORD_ONLY", "optional"]
                for p in parameters
                if p.kind is p.VAR_KEYWORD
                for keyword in _keywords(eval(p.annotation, thing.__globals__))
            ]
    return found


def _keywords(annotation):
    return sorted(key for one in typing.get_args(annotation) for key in one.__optional_keys__)


def _default(parameter):
    if parameter.default is parameter.empty:
        return "required"
    return "optional" if callable(parameter.default) else repr(parameter.default)


def members():
    """The attributes of what the calls return."""
    market = mc.load(ROOT / "tests" / "release1" / "market.yaml")
    run = mc.run(market)
    results = {
        "run": run,
        "outcomes": mc.outcomes(market),
        "outcome": mc.outcomes(market).outcomes[0],
        "audit": mc.audit(market, run),
        "compare": mc.compare(market, baseline="cutoff"),
        "explain": mc.explain(market, "3"),
        "ceilings": (ceilings := mc.ceilings(market, "cutoff")),
        "ceiling": ceilings.ceilings["placement"],
        "diagnose": mc.diagnose(market),
        "check": mc.check("fair(cutoff)", students=1, schools=1),
        "verify": mc.verify(ROOT / "examples" / "weak-fairness.certificate.json"),
        "manipulate": mc.manipulate(market),
        "dominator": mc.dominator(mc.load(ROOT / "examples" / "motivating.yaml")),
        "embed": mc.embed(pairs := mc.load(ROOT / "examples" / "two-pairs.yaml"), "a"),
        "priority": mc.find_priority(pairs, "a"),
    }
    found = {"market": [name for name in MARKET.split() if hasattr(market, name)]}
    for call, result in results.items():
        found[call] = [name for name in dir(result) if not name.startswith("_")]
    return found


def flags(command=None, path=""):
    """For each command, its arguments in order and every spelling of its options."""
    command = command or typer.main.get_command(build())
    options = [p for p in command.params if p.param_type_name == "option"]
    found = {
        path or "matchcheck": {
            "arguments": [p.required for p in command.params if p not in options],
            "options": sorted(name for p in options for name in (*p.opts, *p.secondary_opts)),
            "required": sorted(p.opts[0] for p in options if p.required),
        }
    }
    for name, inner in getattr(command, "commands", {}).items():
        found |= flags(inner, f"{path} {name}".strip())
    return found


def keys(line):
    """The status of a command, and the paths to the values in its JSON."""
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        shutil.copytree(ROOT / "examples", "examples")
        for name in ("market.yaml", "matching.csv"):
            shutil.copy(ROOT / "tests" / "release1" / name, os.curdir)
        printed, status = io.StringIO(), 0
        try:
            with contextlib.redirect_stdout(printed):
                main([*shlex.split(line), "--json"])
        except SystemExit as stop:
            status = stop.code
    return {"status": status, "keys": sorted(set(_paths(json.loads(printed.getvalue()), "")))}


def _paths(value, path):
    if isinstance(value, list):
        for item in value:
            yield from _paths(item, f"{path}[]")
    elif isinstance(value, dict):
        for key, item in value.items():
            inner = f"{path}.{'*' if NAME.fullmatch(key) else key}"
            yield inner
            if key not in DATA:
                yield from _paths(item, inner)


if __name__ == "__main__":
    described = {"calls": calls(), "members": members(), "flags": flags()}
    print(json.dumps(described | {"json": {line: keys(line) for line in COMMANDS}}, indent=1))
