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
from matchcheck_catalog.map_picture import grid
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
    # The grids repeat the map's tables, and have a test of their own.
    found = ("map-", *(f"runs/{slug}-found-" for slug in by_solver))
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


@pytest.mark.slow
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


def labels(text, one):
    """What one table of the map shows, by cell."""
    lines = text.partition(f"## {one.title}\n")[2].partition("</details>")[0].splitlines()
    header, _, *rows = (line[2:-2].split(" | ") for line in lines if line.startswith("|"))
    assert header[1:] == [name.replace("_", "-") for name in one.columns], STALE
    assert [row[0] for row in rows] == [name.replace("_", "-") for name in one.rows], STALE
    return {
        cell: rows[one.rows.index(cell.row)][1 + one.columns.index(cell.column)]
        for cell in one.cells
    }


@pytest.fixture(scope="module")
def shown(committed):
    tables = (labels(committed["map.md"], one) for one in properties.TABLES)
    return {cell: label for table in tables for cell, label in table.items()}


@pytest.mark.parametrize("cell", properties.CELLS[5::37], ids=lambda cell: cell.claim)
def test_a_sample_of_the_map_is_not_stale(committed, shown, cell):
    """Larger bounds are left to the deep test."""
    if shown[cell].startswith(("**to", "4×2")):
        assert mc.check(cell.claim, all_sizes=False, jobs=1, **cell.space).verdict == "holds", STALE
        return
    verdict = properties.settle(cell)
    assert shown[cell] == map_page.label(cell, verdict), STALE
    if verdict.witness:
        assert " | ".join(map_page.counterexample(cell, verdict.witness)) in committed["map.md"], (
            STALE
        )


@pytest.mark.parametrize("one", properties.TABLES, ids=lambda one: one.name)
def test_each_grid_shows_what_its_table_says(committed, shown, one):
    drawn = committed[f"map-{one.name}.svg"]
    assert drawn == grid(one, shown), STALE
    boxes = ElementTree.fromstring(drawn).iterfind("{*}g")
    words = {box.findtext("{*}title"): box.findtext("{*}text") for box in boxes}
    for cell in one.cells:
        assert shown[cell].strip("*").startswith(words[cell.claim].rstrip("†‡"))
        assert words[cell.claim].endswith(cell.mark)


def test_every_failure_in_the_map_has_its_counterexample(committed, shown):
    listed = re.findall(r"^\| `(.+?)`[†‡]? \| (\d×\d) \|", committed["map.md"], re.MULTILINE)
    failing = {c.claim: label.rstrip("†‡") for c, label in shown.items() if "**" not in label}
    assert dict(listed) == failing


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
        ("map.md", "| greedy | **all** | 2×1 |", "| greedy | **all** | **all** |", True),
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
