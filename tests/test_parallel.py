import io
import itertools
import os
import socket
import sys
import time
from itertools import count

import pytest
from cluster import cluster

import matchcheck as mc
from matchcheck.cli.progress import progress
from matchcheck.model import deadline
from matchcheck.parallel import cluster as backend
from matchcheck.parallel.workers import workers
from matchcheck.search.enumeration import engine as exhaustive


@pytest.mark.parametrize("jobs", [1, 2])
def test_answers_stream_in_order_and_only_one_job_stays_in_this_process(jobs):
    with workers(jobs) as pool:
        answers = list(pool.map(lambda n: (n * n, os.getpid()), range(20), ordered=True))
        assert pool.count == jobs
        assert sorted(pool.map(abs, range(-5, 0), ordered=False)) == [1, 2, 3, 4, 5]
    assert [square for square, _ in answers] == [n * n for n in range(20)]
    assert (os.getpid() in {pid for _, pid in answers}) == (jobs == 1)


@pytest.mark.parametrize("jobs", [1, 2])
def test_dispatch_stops_with_the_consumer(jobs, recwarn):
    endless = itertools.count()
    with workers(jobs) as pool:
        answers = pool.map(abs, endless, ordered=True)
        assert list(itertools.islice(answers, 3)) == [0, 1, 2]
    reached = next(endless)
    time.sleep(0.2)
    assert next(endless) == reached + 1
    assert not recwarn


def test_a_task_error_arrives_as_itself_and_a_killed_worker_is_named():
    with workers(2) as pool, pytest.raises(mc.InputError, match="resources is 2"):
        list(pool.map(lambda n: mc.import_hias(resources=n), [2], ordered=False))
    with workers(2) as pool, pytest.raises(mc.LimitError, match="worker process was killed"):
        list(pool.map(os._exit, [1], ordered=False))


@pytest.mark.parametrize(
    ("options", "message"),
    [({"jobs": 0}, "jobs is 0"), ({"jobs": 2, "scheduler": "x"}, "not both")],
)
def test_bad_settings_are_named(options, message):
    with pytest.raises(mc.InputError, match=message), workers(**options):
        pass


def test_a_missing_extra_is_named(monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    with pytest.raises(mc.InputError, match=r"matchcheck\[cluster\]"), workers(scheduler=""):
        pass


def test_a_silent_scheduler_is_named(monkeypatch):
    pytest.importorskip("distributed")
    monkeypatch.setattr(backend, "CONNECT_SECONDS", 0.3)
    with socket.socket() as ours:
        ours.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{ours.getsockname()[1]}"
        with pytest.raises(mc.InputError, match="no Dask scheduler"), workers(scheduler=address):
            pass


@pytest.mark.deep
def test_a_scheduler_without_workers_is_named(tmp_path, monkeypatch):
    monkeypatch.setattr(backend, "WORKER_SECONDS", 0.3)
    with (
        cluster(tmp_path, workers=0) as dask,
        pytest.raises(mc.InputError, match="has no workers"),
        workers(scheduler=dask.address),
    ):
        pass


@pytest.mark.deep
def test_workers_of_another_release_are_refused(tmp_path, monkeypatch):
    monkeypatch.setattr(backend, "__version__", "0.0")
    with (
        cluster(tmp_path, workers=1) as dask,
        pytest.raises(mc.InputError, match=r"lack matchcheck 0\.0: tcp"),
        workers(scheduler=dask.address),
    ):
        pass


@pytest.mark.slow
def test_the_exhaustive_search_runs_on_a_cluster_that_loses_a_worker(tmp_path, monkeypatch):
    monkeypatch.setattr(exhaustive, "_STRUCTURES_A_TASK", 100)
    alone = mc.check("fair(cutoff)", engine="exhaustive")
    with cluster(tmp_path) as dask:

        def kill(done, total, label):
            if (done, label.startswith("3 students and 2 schools:")) == (5, True):
                dask.workers[0].kill()

        shared = mc.check(
            "fair(cutoff)", engine="exhaustive", scheduler=dask.address, progress=kill
        )
        assert dask.workers[0].wait(timeout=10) != 0
    assert shared.to_dict() == alone.to_dict()


@pytest.mark.deep
def test_a_cluster_outlives_a_worker_and_reports_a_lost_scheduler(tmp_path, monkeypatch):
    def slow(n):
        time.sleep(0.05)
        return n, os.getpid()

    monkeypatch.setattr(backend, "CONNECT_SECONDS", 2.0)
    with cluster(tmp_path) as dask, workers(scheduler=dask.address) as pool:
        assert pool.count == 2
        answers = pool.map(slow, range(40), ordered=True)
        seen = list(itertools.islice(answers, 10))
        dask.workers[0].kill()
        seen += answers
        assert [n for n, _ in seen] == list(range(40))
        assert {pid for _, pid in seen} == {worker.pid for worker in dask.workers}
        answers = pool.map(slow, itertools.count(), ordered=False)
        next(answers)
        dask.scheduler.kill()
        with pytest.raises(mc.LimitError, match="scheduler was lost"):
            list(answers)


@pytest.mark.parametrize("terminal", [True, False])
def test_the_bar_is_drawn_on_a_terminal_only(terminal, monkeypatch):
    stream = io.StringIO()
    stream.isatty = lambda: terminal
    monkeypatch.setattr(sys, "stderr", stream)
    monkeypatch.setenv("TERM", "xterm")
    with progress("Study") as report:
        report(0, 4)
        report(2, 4, "[draws]")
    drawn = stream.getvalue()
    assert ("50%" in drawn and "left  [draws]" in drawn) if terminal else not drawn


@pytest.mark.deep
def test_the_wait_for_workers_ends_at_the_deadline(tmp_path, monkeypatch):
    with cluster(tmp_path, workers=0) as dask:
        monkeypatch.setattr(deadline, "now", count(step=10).__next__)
        with pytest.raises(deadline.OutOfTimeError), deadline.limited(50):
            backend.connect(dask.address)
