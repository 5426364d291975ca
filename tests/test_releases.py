"""What worked with each earlier release, and what was stored with it, in this one."""

import csv
import json
import shutil
from fractions import Fraction

import interface
import pytest
from certified import FUNCTIONS
from conftest import ROOT

import matchcheck as mc
from matchcheck.study import runner

RELEASES = sorted((ROOT / "tests").glob("release[0-9]*"))
PROMISED = {r.name: json.loads((r / "interface.json").read_text("utf-8")) for r in RELEASES}
EVERY_SIZE = ("holds-every-size", "holds-lemmas", "proof-text")
BEYOND_ENUMERATION = ("holds-smt-large", "holds-smt-amounts", "holds-every-size-large")
pytestmark = pytest.mark.filterwarnings("ignore::matchcheck.MarketWarning")


def stored(pattern):
    paths = [path for release in RELEASES for path in sorted(release.glob(pattern))]
    assert paths
    return pytest.mark.parametrize("path", paths, ids=lambda p: str(p.relative_to(ROOT / "tests")))


def promised(part):
    """Each entry, with what every release that had it promised."""
    entries = {}
    for release in PROMISED.values():
        for name, entry in release[part].items():
            entries.setdefault(name, []).append(entry)
    return entries


@stored("market.*")
def test_a_market_opens_whole(path):
    market = mc.load(path)
    assert market.to_dict() == json.loads(path.with_suffix(".json").read_text("utf-8"))
    assert market.students == ("1", "2", "3", "007", "4")
    assert Fraction(market.needs[1][0], market.scales[0]) == Fraction(1, 3)


@stored("matching.*")
def test_a_matching_opens_whole(path):
    market = mc.load(path.with_name("market.yaml"))
    places = {"1": "a", "2": "c", "3": "a", "007": "b", "4": None}
    assert mc.load_matching(market, path) == mc.run(market).matching == places


@stored("certificates/*")
def test_a_certificate_verifies(path):
    decidable = path.stem not in BEYOND_ENUMERATION and "undecided" not in path.stem
    result = mc.verify(path, jobs=1, **FUNCTIONS if "python" in path.stem else {})
    assert result.verdict == ("holds" if decidable else "undecided"), result.witness
    assert result.details["whole"] == (decidable and path.stem not in EVERY_SIZE)


@stored("definitions.claims")
def test_definitions_keep_their_meaning(path):
    claim = "same_choice(scan, greedy) and not any(hurts(seats(s, 3)) for s in schools)"
    settings = {"constraints": "capacity", "definitions": mc.load_definitions(path)}
    assert mc.check(claim, (), 2, 1, "exhaustive", **settings).verdict == "holds"


@stored("plans.json")
def test_a_saved_plan_is_taken(path):
    plans = json.loads(path.read_text("utf-8"))
    tables = {table: ROOT / plan["file"] for table, plan in plans.items()}
    assert mc.import_tables(**tables, plan=plans) == mc.import_tables(**tables)


@stored("study")
def test_a_study_folder_resumes_with_nothing_drawn_again(path, tmp_path, monkeypatch, cli):
    folder = shutil.copytree(path, tmp_path / "study")
    (folder / "hias-main.csv").unlink()
    monkeypatch.setattr(runner, "perform", lambda job: pytest.fail(f"drew {job.task} again"))
    done = cli("study", "--draws", 2, "--only", "hias-main", "--jobs", 1, "--out", folder)
    assert done.code == 0, done.err
    tables = [(at / "hias-main.csv").read_text("utf-8") for at in (path, folder)]
    for old, new in zip(*(csv.DictReader(t.splitlines()) for t in tables), strict=True):
        for column, value in old.items():
            # The last digits of an interval vary with SciPy's version.
            assert new[column] == value or float(new[column]) == pytest.approx(float(value))


@pytest.mark.parametrize(
    ("name", "old"), [(name, old) for name, some in promised("calls").items() for old in some]
)
def test_a_call_takes_what_it_took(name, old):
    new = interface.calls()[name]
    assert set(old.get("bases", ())) <= set(new.get("bases", ()))
    old, new = old.get("parameters", []), new.get("parameters", [])
    positional = [p for p in old if p[1].startswith("POSITIONAL")]
    assert [p[:2] for p in new[: len(positional)]] == [p[:2] for p in positional]
    defaults = {parameter: default for parameter, _, default in new}
    for parameter, _, default in old:
        now = defaults.pop(parameter)
        if default == "optional":
            assert now != "required", parameter
        elif parameter == "time_limit" and now != default:
            assert float(now) > float(default)  # more time only settles more
        else:
            assert default in (now, "required"), parameter
    assert not [p for p, kind, d in new if p in defaults and d == "required" and "VAR" not in kind]


def test_a_result_has_the_members_that_it_had():
    now = interface.members()
    lost = {call: set().union(*old) - set(now[call]) for call, old in promised("members").items()}
    assert lost == {call: set() for call in now}


@pytest.mark.parametrize("release", PROMISED)
def test_a_command_takes_the_flags_that_it_took(release):
    now = interface.flags()
    for command, old in PROMISED[release]["flags"].items():
        new = now[command]
        assert set(old["options"]) <= set(new["options"]), command
        assert set(new["required"]) <= set(old["required"]), command
        assert sum(new["arguments"]) <= sum(old["arguments"]) <= len(new["arguments"]), command


@pytest.mark.parametrize("line", promised("json"), ids=lambda line: " ".join(line.split()[:2]))
def test_a_command_gives_the_status_and_the_keys_that_it_gave(line):
    new = interface.keys(line)
    for old in promised("json")[line]:
        assert new["status"] == old["status"]
        assert set(old["keys"]) - set(new["keys"]) == set()
