"""Long runs: any number of workers, interruptions, and folders that must be refused."""

import errno
import os
import signal
import subprocess
import sys
from functools import partial

import pytest
from cluster import cluster, wait_for
from study_data import contents, write_folder

import matchcheck as mc
from matchcheck.study import runner

OPTIONS = {"draws": 6, "only": "envy-severity,retention"}
TASKS = 2 * 8 * 6


@pytest.fixture(scope="module")
def data(tmp_path_factory):
    return write_folder(tmp_path_factory.mktemp("data"))


@pytest.fixture(scope="module")
def expected(data, tmp_path_factory):
    return contents(
        mc.run_study(data, out=tmp_path_factory.mktemp("out"), jobs=1, **OPTIONS).folder
    )


@pytest.fixture
def performed(monkeypatch):
    tasks, perform = [], runner.perform
    monkeypatch.setattr(runner, "perform", lambda job: tasks.append(job.task) or perform(job))
    return tasks


def after(count, action):
    """A progress callback that acts once that many tasks have finished."""
    calls = iter(range(10**6))
    return lambda *_: next(calls) == count and action()


def interrupt():
    raise KeyboardInterrupt


def test_two_workers_write_the_same_bytes_and_another_seed_does_not(data, expected, tmp_path):
    assert contents(mc.run_study(data, out=tmp_path / "a", jobs=2, **OPTIONS).folder) == expected
    other = contents(mc.run_study(data, out=tmp_path / "b", jobs=1, seed=1, **OPTIONS).folder)
    assert other["retention.csv"] != expected["retention.csv"]


@pytest.mark.slow
def test_a_cluster_that_loses_a_worker_writes_the_same_bytes(data, expected, tmp_path):
    with cluster(tmp_path) as dask:
        kill = after(10, dask.workers[0].kill)
        study = mc.run_study(
            data, out=tmp_path / "out", scheduler=dask.address, progress=kill, **OPTIONS
        )
        assert [worker.poll() is None for worker in dask.workers] == [False, True]
    assert contents(study.folder) == expected


def test_an_interrupted_study_repeats_no_finished_draw(data, expected, tmp_path, performed):
    with pytest.raises(KeyboardInterrupt):
        mc.run_study(data, out=tmp_path, jobs=1, progress=after(30, interrupt), **OPTIONS)
    seen = []
    mc.run_study(data, out=tmp_path, jobs=1, progress=lambda *args: seen.append(args), **OPTIONS)
    assert len(performed) == len(set(performed)) == TASKS
    assert 0 < seen[0][0] < seen[-1][0] == seen[-1][1]
    assert contents(tmp_path) == expected


def test_a_full_disk_loses_only_the_draw_being_written(
    data, expected, tmp_path, performed, monkeypatch
):
    write = os.write

    def filling(descriptor, content):
        room = 20_000 - os.fstat(descriptor).st_size
        if room <= 0:
            raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))
        return write(descriptor, content[:room])

    with monkeypatch.context() as patch:
        patch.setattr(os, "write", filling)
        with pytest.raises(mc.InputError, match=r"No space left.*finished draws are kept"):
            mc.run_study(data, out=tmp_path, jobs=1, **OPTIONS)
    mc.run_study(data, out=tmp_path, jobs=1, **OPTIONS)
    assert len(performed) == TASKS + 1
    assert contents(tmp_path) == expected


@pytest.mark.slow
def test_a_damaged_line_is_computed_again(data, expected, tmp_path, performed):
    journal = mc.run_study(data, out=tmp_path, jobs=1, **OPTIONS).folder / "journal.jsonl"
    journal.write_bytes(journal.read_bytes().replace(b'"better":[0', b'"better":[9', 1))
    with pytest.warns(mc.MarketWarning, match="1 damaged line"):
        mc.run_study(data, out=tmp_path, jobs=1, **OPTIONS)
    assert len(performed) == TASKS + 1
    assert contents(tmp_path) == expected


@pytest.mark.slow
@pytest.mark.skipif(os.name != "posix", reason="sends POSIX signals")
@pytest.mark.parametrize(("name", "code"), [("SIGINT", 130), ("SIGKILL", -9)])
def test_the_command_resumes_after_a_signal(name, code, data, tmp_path, cli, performed):
    arguments = ["study", "--data", data, "--out", tmp_path, "--only", "retention", "--draws", "60"]
    journal = tmp_path / "journal.jsonl"
    command = [sys.executable, "-m", "matchcheck", *arguments, "--jobs", "2"]
    # A shell's background job ignores Ctrl-C, and its children would too.
    heed = partial(signal.signal, signal.SIGINT, signal.default_int_handler)
    with subprocess.Popen(
        command, stderr=subprocess.PIPE, text=True, start_new_session=True, preexec_fn=heed
    ) as run:
        wait_for(lambda: journal.exists() and journal.read_bytes().count(b"\n") > 3)
        # Ctrl-C reaches every process of the command; a kill reaches only the parent.
        (os.killpg if name == "SIGINT" else os.kill)(run.pid, getattr(signal, name))
        said = run.communicate(timeout=60)[1]  # returns once the workers have gone too
    assert run.returncode == code
    assert name == "SIGKILL" or "the same command resumes" in said
    kept = journal.read_bytes().count(b"\n") - 1
    assert cli(*arguments, "--jobs", 1).code == 0
    assert len(performed) == 480 - kept > 0


def test_other_settings_or_data_in_the_same_folder_are_refused(data, tmp_path):
    options = {"out": tmp_path / "out", "draws": 1, "only": "retention", "jobs": 1}
    before = contents(mc.run_study(data, **options).folder)
    for folder, change, message in (
        (data, {"seed": 4}, "seed 0 there, 4 now"),
        (data, {"draws": 2}, "draws 1 there, 2 now"),
        (data, {"only": "overlap"}, "tables retention,checks there"),
        (write_folder(tmp_path / "other", seed=4), {}, r"\(data \w+ there"),
    ):
        with pytest.raises(mc.InputError, match=message):
            mc.run_study(folder, **options | change)
    assert contents(options["out"]) == before


@pytest.mark.skipif(os.name != "posix", reason="locks are POSIX")
def test_a_folder_in_use_is_refused(data, tmp_path):
    options = {"out": tmp_path, "draws": 1, "only": "retention", "jobs": 1}
    with pytest.raises(mc.InputError, match="another study is running"):
        mc.run_study(data, progress=lambda *_: mc.run_study(data, **options), **options)


@pytest.mark.parametrize(
    ("file", "text", "message"),
    [
        ("report.html", "mine", "is no study's folder, but holds report.html"),
        ("journal.jsonl", "mine\n", "line 1 is not a study's settings"),
        ("journal.jsonl", "mine", "line 1 is not a study's settings"),
        ("journal.jsonl", '{"format": 2, "settings": {}}\n', "reads study format 1, not 2"),
    ],
)
def test_files_of_the_user_are_never_overwritten(file, text, message, tmp_path, cli):
    (tmp_path / file).write_text(text)
    done = cli("study", "--out", tmp_path, "--draws", 1, "--only", "retention", "-j", 1)
    assert (done.code, (tmp_path / file).read_text()) == (2, text)
    assert message in done.err


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["--draws", 0], "draws is 0"),
        (["--only", "oracel"], "did you mean 'oracle'"),
        (["--only", ","], "no table is named"),
        (["--families", "some"], "is 'some'"),
        (["--witnesses", "2"], "use first or all"),
        (["--seed", 2**64], "below 2**64"),
        (["--jobs", 0], "jobs is 0"),
        (["--data", "no-such-folder"], "cannot be read"),
    ],
)
def test_bad_options_are_named_and_leave_no_folder(arguments, message, tmp_path, cli):
    done = cli("study", "--out", tmp_path / "out", *arguments)
    assert done.code == 2
    assert message in done.err
    assert not (tmp_path / "out").exists()
