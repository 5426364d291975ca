"""A whole study of a small folder, with its figures recomputed from the public calls."""

import hashlib
import json
import re
import shutil
import subprocess
from statistics import fmean

import numpy as np
import pytest
from study_data import LOCALITIES, read_rows, write_folder

import matchcheck as mc
from matchcheck.mechanisms.deviations import report_classes
from matchcheck.model.errors import ReplayError
from matchcheck.model.matchings import rational_matchings
from matchcheck.optimize.objectives import employment
from matchcheck.properties.welfare import gainers
from matchcheck.study import deviation_stages
from matchcheck.study.tables import chosen_tables, point

PAPER = [
    "hias-main", "hias-by-type", "blocker-incidence", "envy-severity", "tkda-pairwise",
    "ordinary-envy", "deviation-search", "completion-outcomes", "completion-incentives",
    "order-convergence", "retention", "oracle",
]  # fmt: skip
MAIN = ["better", "worse", "matched", "mean_rank", "employment", "strong_envy", "waste"]


@pytest.fixture(scope="module")
def data(tmp_path_factory):
    return write_folder(tmp_path_factory.mktemp("data"))


@pytest.fixture(scope="module")
def study(data, tmp_path_factory):
    out = tmp_path_factory.mktemp("study")
    return mc.run_study(data, out=out, draws=2, frontier_draws=1, rankings=5, jobs=1)


def market_of(data, row, **options):
    return mc.import_hias(data, *(int(row[k]) for k in ("resources", "type", "seed")), **options)


def draws(study, name, **where):
    rows = read_rows(study.folder / "draws" / f"{name}.csv")
    return [row for row in rows if all(row[key] == str(value) for key, value in where.items())]


def value(study, table, key, column):
    return point(study.tables[table].row(*key)[column])


def test_the_folder_holds_every_table_figure_and_the_manifest(study, data):
    names = {path.name for path in study.folder.iterdir()}
    assert {f"{name}.{suffix}" for name in PAPER for suffix in ("csv", "tex")} <= names
    for figure in ("hias-dominance", "hias-outcomes", "frontier"):
        assert (study.folder / f"{figure}.pdf").read_bytes().startswith(b"%PDF")
        assert (study.folder / f"{figure}.png").read_bytes().startswith(b"\x89PNG")
    header = list(read_rows(study.folder / "hias-main.csv")[0])
    assert header[:11] == ["resources", "mechanism", *MAIN, "better_low", "better_high"]
    manifest = json.loads((study.folder / "manifest.json").read_text())
    checksum = hashlib.sha256((data / "size.csv").read_bytes()).hexdigest()
    assert manifest["data"]["sha256"]["size.csv"] == checksum
    seeds = [int(row["seed"]) for row in draws(study, "main", resources=3, type=2)]
    assert manifest["preference_seeds"]["2"] == seeds
    assert not study.figures


@pytest.mark.slow
def test_the_main_table_is_the_mean_of_what_compare_says(study, data):
    for mechanism in ("cutoff", "tkda", "greedy"):
        rows = [
            mc.compare(market_of(data, row), mechanism, order=f"random:{row['order_seed'] or 0}")
            for row in draws(study, "main-runs", resources=3, mechanism=mechanism)
        ]
        assert len(rows) == (96 if mechanism == "greedy" else 8)
        for column in MAIN:
            expected = fmean(row.mechanisms[mechanism][column] for row in rows)
            assert value(study, "hias-main", (3, mechanism), column) == pytest.approx(expected)


def test_alignment_is_the_market_joined_by_position(study, data):
    for row in draws(study, "alignment-runs", resources=3, mechanism="kda"):
        market = market_of(data, row, join="position")
        placed = mc.run(market, "kda", kernel=False).assignment
        assert float(row["employment"]) == pytest.approx(employment(market, placed))
    assert value(study, "alignment", (3, 2), "changed") > 0


@pytest.mark.slow
def test_retention_counts_the_families_that_native_runs_place_differently(study, data):
    changed = []
    for row in draws(study, "retention-runs", resources=3):
        market, order = market_of(data, row), f"random:{row['order_seed']}"
        kept, dropped = (
            mc.run(market, name, order, kernel=False).assignment
            for name in ("greedy", "greedy-discard")
        )
        changed.append(sum(a != b for a, b in zip(kept, dropped, strict=True)))
    expected = [fmean(changed), np.percentile(changed, 90, method="inverted_cdf"), max(changed)]
    found = [value(study, "retention", (3,), column) for column in ("mean", "p90", "maximum")]
    assert found == pytest.approx(expected)
    assert max(changed) > 0


def test_fifty_orders_extend_the_first_twelve(study):
    gaps = []
    for r in (1, 3):
        for kind in (1, 2, 3, 4):
            first, rest = (
                draws(study, name, resources=r, type=kind, mechanism="greedy")
                for name in ("main-runs", "further-orders-runs")
            )
            assert len({row["order_seed"] for row in first + rest}) == 100
            few, many = (fmean(int(row["waste"]) for row in rows) for rows in (first, first + rest))
            gaps.append(abs(few - many) * 100 / 26)
    assert value(study, "order-convergence", ("waste",), "first_12_vs_50") == pytest.approx(
        max(gaps)
    )


def test_ascending_size_is_serial_dictatorship_and_employment_parts_add_up(study, data):
    for row in draws(study, "ascending-runs", mechanism="size")[::12]:
        market = market_of(data, row)
        room, placed = [c.room[0] for c in market.constraints], 0
        for i in sorted(range(26), key=market.needs.__getitem__):
            for s in [s for s in market.preferences[i] if market.needs[i][0] <= room[s]][:1]:
                room[s] -= market.needs[i][0]
                placed += 1
        assert int(row["matched"]) == placed
    assert value(study, "ascending-size", (1,), "order_matters_after") == 0
    for table in ("ascending-size", "employment-decomposition"):
        parts = [value(study, table, (1,), c) for c in ("newly_placed", "displaced", "reassigned")]
        assert sum(parts) == pytest.approx(value(study, table, (1,), "total"))


@pytest.mark.slow
def test_ceilings_and_the_frontier_match_enumeration(tmp_path):
    room = [[3, 3, 1], [2, 2, 0], [0, 0, 0], [4, 2, 1]]
    data = write_folder(tmp_path / "data", 8, room)
    only = ["oracle", "ceiling-reach", "frontier"]
    study = mc.run_study(data, out=tmp_path / "out", draws=1, only=only, jobs=1)
    rates, falls = {"1": [], "3": []}, 0
    for row, curve in zip(draws(study, "ceilings"), draws(study, "frontier"), strict=True):
        market = market_of(data, row)
        kda = mc.run(market, "kda").assignment
        points = [
            (len(gainers(market, m, kda)), 8 - m.count(-1), employment(market, m))
            for m in rational_matchings(market)
            if not gainers(market, kda, m)
        ]
        best = [max(column) for column in zip(*points, strict=True)]
        names = ("beneficiaries", "placement", "employment")
        assert [float(row[f"{name}.value"]) for name in names] == pytest.approx(best)
        assert row["some_reaches"] == str(any(list(p[:2]) == best[:2] for p in points))
        most = [max(e for b, _, e in points if b >= k) for k in json.loads(curve["required"])]
        assert json.loads(curve["best"]) == pytest.approx(most)
        falls += most[-1] < most[0]
        if best[0]:
            rates[row["resources"]].append(100 * float(row["beneficiaries.greedy_gain"]) / best[0])
    assert falls
    assert value(study, "oracle", (3,), "beneficiaries") == pytest.approx(fmean(rates["3"]))


def test_a_ceiling_out_of_time_is_counted_and_not_called_the_largest(data, tmp_path, cli):
    arguments = ["--draws", "1", "--only", "oracle", "--time-limit", "1e-9", "-j", "1"]
    done = cli("study", "--data", data, "--out", tmp_path, *arguments)
    unproved = sum(int(row["unproved"]) for row in read_rows(tmp_path / "oracle.csv"))
    assert f"not proved optimal in the time limit: {unproved}." in done.out
    assert "best found" in done.out
    assert "largest possible" not in done.out


def test_all_families_and_witnesses_are_what_a_native_search_finds(data, tmp_path, monkeypatch):
    options = {"draws": 4, "only": "deviation-search", "families": "all", "jobs": 1}
    every = mc.run_study(data, out=tmp_path / "all", witnesses="all", **options)
    first = mc.run_study(data, out=tmp_path / "first", **options)
    row = max(draws(every, "deviations"), key=lambda row: int(row["found"]))
    market = market_of(data, row)
    honest = mc.run(market, kernel=False).assignment
    lies = [
        (market.students[i], [market.schools[s] for s in report])
        for i in sorted(range(26), key=lambda i: -market.position(i, honest[i]))
        for report in report_classes(market.preferences[i])
        if market.prefers(
            i, mc.run(market.with_report(i, report), kernel=False).assignment[i], honest[i]
        )
    ]
    assert len(lies) > 1
    for study, expected in ((every, lies), (first, lies[:1])):
        found = draws(study, "deviations-witnesses", resources=row["resources"], seed=row["seed"])
        assert [(w["family"][1:], json.loads(w["report"])) for w in found] == expected

    def flattering(market, name, order, student, reports, complete):
        return [market.preferences[student][0]] * len(reports)

    monkeypatch.setattr(deviation_stages, "places_under_reports", flattering)
    with pytest.raises(ReplayError, match="does not replay"):
        mc.run_study(data, out=tmp_path / "false", **options)


def test_locality_witnesses_replay(study, data):
    rows = draws(study, "localities", substitutable="violated", matroid="violated")
    assert rows
    for row in rows:
        market = mc.import_hias(data, int(row["resources"]))
        school, newcomer, revived = (
            row[k].lstrip("'") for k in ("locality", "newcomer", "revived")
        )
        pool = json.loads(row["pool"])
        assert revived in set(pool) - set(mc.choose(market, school, pool))
        assert revived in mc.choose(market, school, [*pool, newcomer])
    assert [value(study, "priority-screen", (k,), "tested") for k in ("random", "specified")] == [
        20,
        24,
    ]


def test_names_stay_text_in_the_report_and_in_spreadsheets(study):
    page = (study.folder / "report.html").read_text("utf-8")
    assert "&lt;script&gt;x" in page
    assert "<script" not in page
    assert all(
        link.startswith(("#", "data:")) for link in re.findall(r'(?:src|href)="([^"]*)', page)
    )
    assert re.findall("<h2>(.*?)</h2>", page) == [
        "Who gains",
        "Who envies",
        "How far the ceilings are",
    ]
    cells = [c for path in study.folder.rglob("*.csv") for r in read_rows(path) for c in r.values()]
    assert "'=SUM(A1)" in cells
    assert not [cell for cell in cells if cell.startswith(("=", "@", "+"))]


def test_the_report_shows_only_the_parts_that_ran(study, data, tmp_path):
    parts = "Families searched", "Random rankings", "Frontier draws", "Time limit", "<dt>Ceiling"
    parts += "Strong envy", "<dt>KDA", "simulated preferences", "What was checked"
    mc.run_study(data, out=tmp_path, draws=1, only="locality-summary", jobs=1)
    whole, short = ((out / "report.html").read_text("utf-8") for out in (study.folder, tmp_path))
    assert [part for part in parts if part not in whole or part in short] == []


def test_the_exact_table_is_optional_and_agrees_with_manipulate(data, tmp_path):
    assert "exact-manipulation" not in chosen_tables(None)
    exact = mc.run_study(data, out=tmp_path, draws=1, seed=1, only="exact-manipulation", jobs=1)
    for r in (1, 3):
        found = [
            len(mc.manipulate(market_of(data, row), all_students=True).details["gainers"])
            for row in draws(exact, "every-report", resources=r)
        ]
        row = {
            key: point(cell)
            for key, cell in exact.tables["exact-manipulation"].row(r, "all").items()
        }
        assert row["share"] == pytest.approx(100 * sum(map(bool, found)) / 4)
        assert row["families"] == pytest.approx(100 * sum(found) / 4 / 26)
        assert row["searched_share"] <= row["share"]
    assert draws(exact, "every-report-witnesses")
    assert "Who can gain by a lie" in (tmp_path / "report.html").read_text("utf-8")


@pytest.mark.skipif(not shutil.which("pdflatex") or not shutil.which("pdftotext"), reason="no TeX")
def test_the_latex_compiles_and_shows_names_as_typed(study, tmp_path):
    command = ["pdflatex", "-halt-on-error", "-output-directory", tmp_path, "tables.tex"]
    subprocess.run(command, cwd=study.folder, check=True, capture_output=True, timeout=120)
    text = subprocess.check_output(["pdftotext", tmp_path / "tables.pdf", "-"], text=True)
    for shown in (LOCALITIES[0], r"\input{a} 50% & #", "U+6771"):
        assert shown in text


@pytest.mark.parametrize(
    "options",
    [
        pytest.param({"families": 1}, marks=pytest.mark.deep),
        pytest.param({"families": 5, "room": [[0, 0, 0]] * 4}, marks=pytest.mark.deep),
        {"families": 5, "room": [[10**9] * 3] * 4, "weights": [[0] * 4] * 5},
    ],
)
def test_a_folder_with_nothing_at_stake_still_gives_every_table(options, tmp_path, monkeypatch):
    monkeypatch.setattr("matchcheck.report.study_figures.Figure.savefig", lambda *_, **__: None)
    data = write_folder(tmp_path / "data", **options)
    study = mc.run_study(data, out=tmp_path / "out", draws=1, rankings=1, jobs=1)
    document = json.loads(json.dumps(study.to_dict(), allow_nan=False))
    assert [row["beneficiaries"] for row in document["tables"]["oracle"]] == [None, None]
    assert {row["better"] for row in document["tables"]["hias-main"]} == {0}


def test_without_data_everything_says_synthetic(cli, tmp_path):
    arguments = ["study", "--draws", 1, "--only", "tab:tkda-pairwise", "-j", 1, "--out", tmp_path]
    assert cli(*arguments).out.startswith("Synthetic")
    assert "Synthetic" in cli(*arguments, "--json").json["note"]
    for path in tmp_path.rglob("*.*"):
        if path.name not in ("journal.jsonl", ".journal.lock", "tables.tex"):
            assert "synthetic" in path.read_text("utf-8").lower(), path


@pytest.mark.slow
def test_a_short_fy2017_run_stands_beside_the_paper(hias_folder, tmp_path):
    only = ["tkda-pairwise", "blocker-incidence", "ordinary-envy", "locality-summary"]
    study = mc.run_study(hias_folder, out=tmp_path, draws=12, only=only, jobs=1)
    # Errors from 12 draws are rough, so the rule of three is left to the deep test below.
    assert all(abs(f.ours - f.published) <= 2 * f.allowance for f in study.figures)
    assert "Beside the paper: 24 within Monte Carlo error<" in (tmp_path / "report.html").read_text(
        "utf-8"
    )
    assert len(read_rows(tmp_path / "paper.csv")) == 71


@pytest.mark.deep
def test_the_main_fy2017_tables_agree_with_the_paper_at_its_sample_size(hias_folder, tmp_path):
    only = ["hias-main", "hias-by-type", "blocker-incidence", "envy-severity", "ordinary-envy"]
    study = mc.run_study(hias_folder, out=tmp_path, only=only)
    assert [figure.verdict for figure in study.figures] == ["agrees"] * 192
