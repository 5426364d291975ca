"""The benchmark harness. Speed itself is not tested."""

import importlib
from types import SimpleNamespace

import pytest
from conftest import ROOT
from hypothesis import given
from markets import documents

import matchcheck as mc


@pytest.fixture(scope="module")
def bench():
    with pytest.MonkeyPatch.context() as patch:
        patch.syspath_prepend(ROOT)
        names = "__main__", "harness", "greedy", "peers"
        yield SimpleNamespace(
            **{name.strip("_"): importlib.import_module(f"benchmarks.{name}") for name in names}
        )


@pytest.fixture
def job(bench, monkeypatch):
    """Makes a function the only job."""

    def install(measure):
        only = SimpleNamespace(TITLE="Sums", measure=measure)
        monkeypatch.setattr(bench.main, "jobs", lambda: {"sums": only})

    return install


def test_every_job_is_found_and_states_its_method(bench):
    jobs = bench.main.jobs()
    assert {"peers", "greedy", "deviations", "ceilings", "startup", "growth"} <= set(jobs)
    assert all(job.__doc__ and callable(job.measure) for job in jobs.values())


def test_the_page_counts_a_missed_target(bench, job, tmp_path):
    h = bench.harness
    rows = [h.faster("case", "peer", h.Timed(0, 1), h.Timed(0, 3), target) for target in (2, 4)]
    job(lambda options: [h.comparisons(rows)])
    bench.main.main(["--output", str(tmp_path / "page.md")])
    page = (tmp_path / "page.md").read_text("utf-8")
    assert page.startswith("# Performance\n\nOf 2 targets, 1 are met.")
    assert "| [Sums](#sums) | 1 of 2 | case, peer |" in page
    assert "| case | peer | 1 s | 3 s | 3 | 4 | **missed** |" in page


def test_an_update_keeps_the_other_sections(bench, monkeypatch, tmp_path):
    def adding(title, word):
        return SimpleNamespace(TITLE=title, measure=lambda _: [bench.harness.Table([word], [])])

    for word, more in (("old", []), ("new", ["--only", "b", "--update"])):
        jobs = {"a": adding("A", f"{word} a"), "b": adding("B", f"{word} b")}
        monkeypatch.setattr(bench.main, "jobs", jobs.copy)
        bench.main.main(["--output", str(tmp_path / "page.md"), *more])
    page = (tmp_path / "page.md").read_text("utf-8")
    assert [text in page for text in ("old a", "old b", "new a", "new b")] == [1, 0, 0, 1]


def test_different_answers_write_no_page(bench, job, tmp_path):
    job(lambda options: bench.harness.agree("the sum", 1, 2))
    with pytest.raises(SystemExit, match="the sum: 1 against 2"):
        bench.main.main(["--output", str(tmp_path / "page.md")])
    assert not list(tmp_path.iterdir())


@pytest.mark.slow
def test_a_missing_peer_is_a_row(bench, monkeypatch):
    monkeypatch.setattr(bench.peers, "find_spec", lambda name: None)
    (table,) = bench.peers.measure(bench.harness.Options(quick=True))
    assert [row[-1].partition(":")[0] for row in table.rows] == ["not installed"] * 4


@given(documents(kinds=("resources",)))
def test_the_literal_transcription_is_greedy(bench, document):
    assert bench.greedy.literal(document) == mc.run(mc.Market.from_dict(document)).matching
