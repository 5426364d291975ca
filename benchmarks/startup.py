"""`matchcheck run` on a three-student file, as a whole process, by the wall clock."""

from __future__ import annotations

import json
import subprocess
import sys
import time

import matchcheck as mc

from .harness import ROOT, Options, Table, agree, duration, figure, timed, verdict

TITLE = "Start-up"
ORDER = 80

_FILE = ROOT / "examples" / "motivating.yaml"


def measure(options: Options) -> list[Table]:
    command = "-m", "matchcheck", "run", str(_FILE)
    printed = json.loads(_python(*command, "--json"))["matching"]
    agree("the command's matching", printed, mc.run(mc.load(_FILE)).matching)
    budget = 0.5 if options.quick else 3
    ours = timed(lambda: _python(*command), budget, time.perf_counter).seconds
    theirs = timed(lambda: _python("-c", "import numpy"), budget, time.perf_counter).seconds
    columns = "Ours", '`python -c "import numpy"`', "Times as long", "Target", ""
    row = duration(ours), duration(theirs), figure(ours / theirs), "at most 3"
    return [Table(columns, [(*row, verdict(ours <= 3 * theirs))])]


def _python(*arguments: str) -> bytes:
    return subprocess.run([sys.executable, *arguments], capture_output=True, check=True).stdout
