"""No failure looks like a finding, and none loses data."""

import io
import json
import os
import stat
import subprocess
import sys
import time

import pytest
from hypothesis import given
from hypothesis import strategies as st

import matchcheck as mc
from matchcheck.cli import app, waiting
from matchcheck.files import text
from matchcheck.model import deadline
from matchcheck.model.errors import ReplayError

posix = pytest.mark.skipif(os.name != "posix", reason="needs POSIX files")


def named(student, school="a", resource="room"):
    return {
        "resources": [resource],
        "students": {student: {"prefers": [school], "needs": [1], "weights": {school: 0.5}}},
        "schools": {school: {"priority": [student], "resources": [1]}},
    }


def process(*arguments, **options):
    command = [sys.executable, "-m", "matchcheck", *map(str, arguments)]
    return subprocess.run(command, stderr=subprocess.PIPE, text=True, check=False, **options)


@pytest.mark.parametrize(
    ("error", "status", "words"),
    [
        (MemoryError(), 71, "out of memory"),
        (ImportError("libz.so: failed to map segment from shared object"), 71, "out of memory"),
        (OSError(28, "No space left on device"), 74, "No space left"),
        (PermissionError(13, "Permission denied", "vault"), 2, "vault: Permission denied"),
        (EOFError("Ran out of input"), 70, "EOFError"),
        (ZeroDivisionError("division by zero"), 70, "ZeroDivisionError in test_failures.py"),
        (RecursionError("too deep"), 70, "no verdict"),
        (ReplayError("the two forms differ"), 70, "the two forms differ"),
        (KeyboardInterrupt(), 130, ""),
    ],
    ids=lambda value: type(value).__name__,
)
def test_each_failure_has_its_status(cli, motivating, monkeypatch, error, status, words):
    def fail(*_, **__):
        raise error

    monkeypatch.setattr("matchcheck.mechanisms.running.run", fail)
    done = cli("run", motivating)
    assert (done.code, done.out) == (status, "")
    assert words in done.err
    assert "Traceback" not in done.err


@posix
@pytest.mark.parametrize("asking_for_help", [False, True])
def test_a_closed_pipe_is_no_verdict_and_loses_no_file(motivating, tmp_path, asking_for_help):
    reading, writing = os.pipe()
    os.close(reading)
    saved = tmp_path / "matching.json"
    arguments = ["--help"] if asking_for_help else ["run", motivating, "-o", saved]
    done = process(*arguments, stdout=writing)
    os.close(writing)
    assert (done.returncode, saved.exists()) == (141, not asking_for_help)
    assert "pipe closed" in done.stderr
    assert "Exception" not in done.stderr


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="needs /dev/full")
def test_a_full_disk_under_standard_output(motivating):
    with open("/dev/full", "w") as full:
        done = process("run", motivating, stdout=full)
    assert done.returncode == 74
    assert done.stderr.count("\n") == 1


@pytest.mark.parametrize(
    "arguments",
    [("run", "{market}", "-o"), ("generate", "-o"), ("run",), ("catalog", "--rebuild")],
    ids=" ".join,
)
def test_a_name_that_is_too_long(cli, motivating, tmp_path, arguments):
    done = cli(*(a.format(market=motivating) for a in arguments), tmp_path / ("n" * 300 + ".json"))
    assert done.code == 2
    assert "too long" in done.err


def test_the_longest_name_can_be_written(tmp_path):
    mc.save(named("i"), path := tmp_path / ("n" * 250 + ".yaml"))
    assert mc.load(path).students == ("i",)


@posix
@pytest.mark.parametrize("route", ["itself", "symlink", "hardlink", "absent folder"])
def test_no_command_writes_over_its_input(cli, tmp_path, route):
    mc.save(named("i"), path := tmp_path / "market.json")
    before, output = path.read_bytes(), tmp_path / "other.json"
    if route.endswith("link"):
        getattr(output, f"{route}_to")(path)
    else:
        output = path if route == "itself" else tmp_path / "absent" / ".." / path.name
    done = cli("run", path, "-o", output)
    assert (done.code, path.read_bytes()) == (2, before)
    assert "also an input" in done.err


def test_a_file_that_was_read_is_guarded_even_if_no_command_thought_of_it(tmp_path):
    mc.save(named("i"), path := tmp_path / "market.yaml")
    with text.guarding_inputs(), pytest.raises(mc.InputError, match="also an input"):
        mc.save(mc.load(path), path)
    mc.save(mc.load(path), path)  # a program may mean it


@posix
@pytest.mark.parametrize("mode", [0o600, 0o640, 0o755], ids=oct)
@pytest.mark.parametrize("suffix", ["csv", "xlsx", "json"])
def test_a_rewritten_file_keeps_its_mode(cli, motivating, tmp_path, mode, suffix):
    (path := tmp_path / f"matching.{suffix}").write_text("old")
    path.chmod(mode)
    assert cli("run", motivating, "-o", path).code == 0
    assert (stat.S_IMODE(path.stat().st_mode), path.read_bytes() != b"old") == (mode, True)
    assert list(tmp_path.iterdir()) == [path]


def test_a_console_without_box_characters_gets_dashes(monkeypatch, tmp_path):
    mc.save(named("i", "Tōkyō café"), path := tmp_path / "market.yaml")
    console = io.TextIOWrapper(io.BytesIO(), encoding="cp1252")
    monkeypatch.setattr(sys, "stdout", console)
    with pytest.raises(SystemExit):
        app.main(["compare", str(path)])
    shown = console.buffer.getvalue().decode("cp1252")
    assert "-----" in shown
    assert "\\u2500" not in shown
    with pytest.raises(SystemExit):
        app.main(["run", str(path)])
    assert "T\\u014dky\\u014d café" in console.buffer.getvalue().decode("cp1252")


@pytest.mark.parametrize("name", ["x\x1b[2Jy", "x\ry", "x\x9b1my", "x\u202ey", "x\x08y"], ids=ascii)
def test_a_name_cannot_steer_the_terminal(cli, tmp_path, name):
    document = named(name)
    document["students"]["late"] = {"prefers": ["a"], "needs": [1]}
    document["schools"]["a"]["priority"].append("late")
    document["schools"]["b"] = {"priority": [], "capacity": 1}
    document["students"][name]["prefers"].append("b")  # a warning names her too
    (path := tmp_path / "market.json").write_text(json.dumps(document))
    for command in (["run", "--trace"], ["explain", "late"], ["outcomes"]):
        done = cli(command[0], path, *command[1:])
        assert ascii(name)[1:-1] in done.out
        assert name not in done.out + done.err


AWKWARD = [
    "<<",
    "=",
    "~",
    "null",
    "*a",
    "&a",
    "!x",
    "? x",
    "- x",
    "#",
    "a: b",
    "1e3",
    "0x1F",
    "1_0",
]
NAMES = st.sampled_from(AWKWARD) | st.text(min_size=1, max_size=6).filter(str.strip)


@given(NAMES, NAMES, NAMES)
def test_any_name_survives_a_save_and_a_load(tmp_path_factory, student, school, resource):
    market = mc.Market.from_dict(named(student, school, resource))
    for suffix in ("yaml", "json"):
        mc.save(market, path := tmp_path_factory.getbasetemp() / f"names.{suffix}")
        assert mc.load(path) == market


def test_the_merge_key_is_a_name_only_in_quotes(tmp_path):
    mc.save(named("<<", "<<"), path := tmp_path / "market.yaml")
    assert mc.run(mc.load(path)).matching == {"<<": "<<"}
    path.write_text(
        "students: {1: &one {prefers: [a]}, 2: {<<: *one}}\n"
        "schools: {a: {priority: [2, 1], capacity: 1}}\n"
    )
    assert mc.run(mc.load(path)).matching == {"1": None, "2": "a"}


@pytest.mark.parametrize(
    ("lines", "message"),
    [
        (
            "students:\n  i: {prefers: []}\nschools:\n\ta: {capacity: 1}\n",
            "line 4: indented with a tab",
        ),
        ("students:\n  i: {prefers: []}\n  \tj: {prefers: []}\n", "line 3: indented with a tab"),
        (
            "students:\n  i:\xa0{prefers: []}\n  j: {prefers: []}\n",
            "line 2: column 5 is a no-break space",
        ),
    ],
)
def test_an_invisible_cause_of_bad_yaml_is_named(tmp_path, lines, message):
    (path := tmp_path / "market.yaml").write_text(lines, "utf-8")
    with pytest.raises(mc.InputError, match=message):
        mc.load(path)


KERNEL = """
import logging, sys
from matchcheck.mechanisms.kernel.jit import jit
from matchcheck.model.deadline import Deadline, _excused

def double(x):
    return 2 * x

logging.basicConfig(level=logging.INFO, format="%(message)s")
double.__module__ = "matchcheck"
print(jit(double)(21), bool(_excused))
"""


@pytest.mark.slow
def test_a_damaged_compile_cache_is_rebuilt_and_the_compile_is_announced(python, tmp_path):
    (script := tmp_path / "kernel.py").write_text(KERNEL)
    environment = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path / "cache")}

    def compiles():
        done = python(script, env=environment)
        assert done.out in ("42 True\n", "42 False\n"), done.err
        assert ("compiling the kernel" in done.err) == ("True" in done.out)
        return "True" in done.out

    assert compiles()
    for pattern in ("*.nbc", "*.nbi"):
        (stored,) = (tmp_path / "cache").rglob(pattern)
        content = stored.read_bytes()
        stored.write_bytes(content[:200] + bytes(40) + content[240:] if "c" in pattern else b"")
        assert compiles()
    assert not compiles()


def test_a_cache_that_cannot_be_written_is_skipped(monkeypatch):
    from matchcheck.mechanisms.kernel import cache, jit

    def full(*_):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(cache._Checked, "save", full)
    assert jit.jit(lambda x: x + 1)(1) == 2


def test_excused_time_is_not_charged_to_a_limit(monkeypatch):
    monkeypatch.setattr(deadline, "_excused", {})
    deadline.excuse(500)
    limit = deadline.Deadline.after(0)
    assert limit.left == 0
    deadline.excuse(100)
    assert 90 < limit.left <= 100
    assert 40 < limit.within(50).left <= 50


def test_a_slow_command_shows_a_sign_of_life_on_a_terminal(monkeypatch):
    class Terminal(io.StringIO):
        def isatty(self):
            return True

    monkeypatch.setattr(sys, "stderr", terminal := Terminal())
    monkeypatch.setattr(waiting, "PATIENCE", 0)
    with waiting.sign_of_life():
        for _ in range(600):
            time.sleep(0 if terminal.getvalue() else 0.05)
    assert "working" in terminal.getvalue()
    assert terminal.getvalue().endswith(" \r")


def test_help_cuts_off_no_summary(cli):
    for arguments in (["--help"], ["import", "--help"]):
        assert "..." not in cli(*arguments).out.partition("Commands:")[2]


def test_an_interrupted_audit_prints_what_it_has(cli, motivating, monkeypatch):
    def interrupt(*_):
        raise KeyboardInterrupt

    monkeypatch.setattr("matchcheck.properties.welfare.improvement", interrupt)
    done = cli("audit", motivating, "--json")
    verdicts = {name: found["verdict"] for name, found in done.json["properties"].items()}
    assert (done.code, verdicts["fair"], verdicts["pareto-efficient"]) == (
        130,
        "violated",
        "undecided",
    )
