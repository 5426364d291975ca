import re
import shutil
import subprocess
from collections import Counter
from dataclasses import replace
from pathlib import Path
from xml.etree import ElementTree

import pytest

import matchcheck as mc
import matchcheck_catalog as catalog
from matchcheck_catalog import map_page, pages, properties, searching, wording
from matchcheck_catalog.entry import Phenomenon
from matchcheck_catalog.pictures import picture
from matchcheck_catalog.statements import feasible_sets

PAGES = Path(__file__).parent.parent / "catalog" / "pages"
STALE = "stale: run `matchcheck catalog --rebuild catalog/pages`"
ENTRIES = {entry.id: entry for entry in catalog.entries()}
HOLDS = r"\*\*(?:all|to [0-9×, ]+)\*\*"
QUICK = ["ex:cutoff-da", "ex:weak-fairness", "prop:resource-hierarchy", "ex:blocker"]


def texts(folder):
    files = (path for path in folder.rglob("*") if path.is_file())
    return {path.relative_to(folder).as_posix(): path.read_text("utf-8") for path in files}


def portable(text):
    """Without what another version of the solver may find differently."""
    text = re.sub(rf"{wording.BY_SOLVER}.*?(?=\\subsection|\Z)", "", text, flags=re.DOTALL)
    return re.sub(HOLDS + r"|(?<=4×2 \|) 1: \[.*| Needs are .*", "", text)


def comparable(files):
    by_solver = [name[:-3] for name, text in files.items() if wording.BY_SOLVER in text]
    found = tuple(f"runs/{slug}-found-" for slug in by_solver)
    return {name: portable(text) for name, text in files.items() if not name.startswith(found)}


@pytest.fixture(scope="module")
def committed():
    return texts(PAGES)


@pytest.mark.deep
def test_no_page_is_stale(cli, tmp_path, committed):
    assert cli("catalog", "--rebuild", tmp_path).code == 0
    fresh = texts(tmp_path)
    assert comparable(fresh) == comparable(committed), STALE
    # The prover may get further than the map says, but must get as far.
    scopes = (re.findall(HOLDS, files["map.md"]) for files in (committed, fresh))
    assert all(now in (was, "**all**") for was, now in zip(*scopes, strict=True)), STALE


@pytest.mark.parametrize("label", QUICK)
def test_quick_searches_give_the_committed_pages(cli, tmp_path, committed, label):
    done = cli("catalog", label, "--rebuild", tmp_path, "--jobs", 1, "--json")
    written = texts(tmp_path)
    assert done.json["files"] == sorted(written) != []
    assert written == {name: committed.get(name) for name in written}, STALE
    for entry in done.json["entries"]:
        assert (
            wording.amounts(
                searching.representation(
                    ENTRIES[entry["id"]].market, ENTRIES[entry["id"]].phenomenon
                )
            )
            in committed["appendix.tex"]
        ), STALE


@pytest.mark.parametrize("label", ENTRIES)
def test_every_page_shows_its_entry_as_it_is_now(committed, label):
    """All that needs no search: the market, the claim, the statements and the paper's runs."""
    entry = ENTRIES[label]
    rows = [{"where": label, **statement} for statement in entry.statements]
    text = committed[f"{entry.slug}.md"]
    parts = [entry.title, entry.remark, entry.phenomenon.says, f"\n{entry.phenomenon.claim}\n"]
    parts += [wording.market_tables(entry.market)]
    parts += [f"| {row['says']} | {row['where']} | holds |" for row in rows]
    assert [part for part in parts if part not in text] == [], STALE
    assert f"| {entry.title} | {len(rows) + 1}: holds |" in committed["README.md"], STALE
    assert mc.to_latex(entry.market).rstrip() in committed["appendix.tex"], STALE
    drawn = pages.gallery(entry, "paper", pages.paper_runs(entry))
    assert drawn
    assert all(committed.get(path) == svg for path, (_, svg) in drawn.items()), STALE


@pytest.mark.parametrize("cell", properties.CELLS[5::19], ids=lambda cell: cell.claim)
def test_a_sample_of_the_map_is_not_stale(committed, cell):
    text = committed["map.md"]
    one = next(table for table in properties.TABLES if cell in table.cells)
    section = text.partition(f"## {one.title}\n")[2]
    row = re.search(rf"^\| {cell.row.replace('_', '-')} \|.*", section, re.MULTILINE)[0]
    shown = row.split("|")[2 + one.columns.index(cell.column)].strip()
    verdict = properties.settle(cell) if "**all**" in shown else properties.search(cell)
    assert shown == map_page.label(cell, verdict), STALE
    if verdict.witness:
        line = " | ".join(map_page.counterexample(cell, verdict.witness))
        assert portable(line) in portable(text), STALE


def test_links_lead_somewhere_and_every_file_is_linked(committed):
    markdown = "\n".join(text for name, text in committed.items() if name.endswith(".md"))
    assert set(re.findall(r"\]\(([\w/.-]+)\)", markdown)) == set(committed)


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")
def test_the_appendix_compiles(tmp_path):
    command = ["pdflatex", "-halt-on-error", "-interaction=batchmode", PAGES / "appendix.tex"]
    subprocess.run(command, cwd=tmp_path, check=True, capture_output=True)
    assert (tmp_path / "appendix.pdf").stat().st_size > 10_000
    assert "Overfull" not in (tmp_path / "appendix.log").read_text("latin-1")


def test_a_picture_marks_proposals_rejections_and_revivals():
    entry = ENTRIES["ex:motivating"]
    run = entry.run(entry.market, {"mechanism": "greedy", "order": [2, 3, 1]})
    root = ElementTree.fromstring(picture("<&>", entry.market.to_dict(), run))
    marks = Counter(node.get("class") for node in root.iter())
    assert (marks["proposal"], marks["rejected"], marks["revived"]) == (4, 2, 1)
    words = Counter(node.text for node in root.iter())
    assert (words["placed"], words["declines"]) == (2, 1)


def test_a_padded_market_is_not_called_smallest():
    entry = replace(
        ENTRIES["ex:weak-fairness"], phenomenon=Phenomenon("Unfair.", "not fair(greedy)")
    )
    study = searching.study(entry)
    assert searching.size_of(study.example.market) == (2, 1)
    assert searching.size_of(study.loop_free.market) == (3, 1)
    assert wording.size_answer(study) == "no"


def test_an_impossible_phenomenon_has_no_example():
    found = searching.smallest_example(Phenomenon("", "not fair(cutoff)"), ladder=[(2, 2)])
    assert (found.answer, found.smallest, found.ruled_out) == (None, False, ((2, 2),))


@pytest.mark.parametrize(("label", "fewest"), [("ex:motivating", 1), ("ex:weak-fairness", 2)])
def test_a_representation_has_the_same_feasible_sets(label, fewest):
    market = ENTRIES[label].market
    found = searching.representation(market)
    assert feasible_sets(found.market) == feasible_sets(market)
    assert (len(found.market.resources), found.fewest) == (fewest, True)


def test_a_rebuild_replaces_only_its_own_files(cli, tmp_path):
    for _ in range(2):
        assert cli("catalog", "prop:resource-hierarchy-1", "--rebuild", tmp_path).code == 0
    mine = tmp_path / "prop-resource-hierarchy-1.md"
    mine.write_text("my notes")
    for folder in (tmp_path, mine, mine / "below"):
        assert cli("catalog", "prop:resource-hierarchy-1", "--rebuild", folder).code == 2
    assert mine.read_text() == "my notes"


@pytest.mark.parametrize(
    ("name", "old", "new", "noticed"),
    [
        ("map.md", "| fair | 2×1 |", "| fair | **all** |", True),
        ("map.md", "| 2×1 | 1: [a]", "| 2×1 | 1: [b]", True),
        ("map.md", "| 4×2 | 1: [", "| 4×2 | 1: [c ", False),
        ("ex-kk-stability.md", "is proved smallest", "is not", True),
        ("ex-kk-stability.md", "- `greedy` is (", "- `greedy` is (c, ", False),
        ("ex-weak-fairness.md", "- `greedy` is (", "- `greedy` is (c, ", True),
        ("appendix.tex", "Cutoff is manipulable", "Greedy is manipulable", True),
    ],
)
def test_the_full_comparison_excuses_only_the_solver(committed, name, old, new, noticed):
    assert old in committed[name]
    changed = committed | {name: committed[name].replace(old, new)}
    assert (comparable(changed) != comparable(committed)) == noticed
