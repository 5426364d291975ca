import copy
import re
from pathlib import Path

import pytest

import matchcheck as mc
import matchcheck_catalog as catalog
from matchcheck_catalog.entry import documents

DOCUMENTS = {document["id"]: document for document in documents("classics").values()}
PAGE = Path(__file__).parent.parent / "docs" / "classics.md"
# One of each class of constraints and each kind of statement. The rest are in the deep test.
QUICK = [
    "mcvitie-wilson:order",
    "roth-1982:inefficient",
    "abdulkadiroglu-sonmez:boston",
    "kamada-kojima:no-stable",
    "delacretaz-kominers-teytelboym:tkda",
    "kojima-2012:caps",
]


def made(**statement):
    document = {"format": 1, "id": "a:test", "citation": "A test", "title": "A title"}
    return catalog.Classic.from_dict(document | {"statements": [{"says": "Said.", **statement}]})


def stable_da(**changes):
    neighbours = [{"says": "It is all that is stable.", "claim": "implies(stable(mu), mu == da)"}]
    return made(**{"claim": "stable(da)", "up_to": [2, 2], "neighbours": neighbours} | changes)


def documented():
    rows = re.findall(r"^\| \d+ \| `(.+?)` \| .+? \| (.+?) \|$", PAGE.read_text("utf-8"), re.M)
    return dict(rows)


def assert_reproduced(entry):
    assert entry["verdict"] == "holds", entry["id"]
    assert entry["citation"]
    assert entry["reach"] in entry["scope"]
    for row in entry["statements"]:
        assert row["formula"] in entry["claim"]
        assert ("some" in row) == (row["witness"] is not None)
        assert all(neighbour["market"] for neighbour in row.get("neighbours", ()))


def assert_as_far_as_documented(entry):
    """The prover may get further than the page says."""
    now, shown = (set(text.split("; ")) for text in (entry["reach"], documented()[entry["id"]]))
    assert now - {"every size"} <= shown, entry["id"]
    assert shown & {"every size"} <= now, entry["id"]


@pytest.mark.slow
@pytest.mark.parametrize("label", QUICK)
def test_a_classic_is_reproduced_as_documented(cli, label):
    done = cli("catalog", label, "--json")
    [entry] = done.json["entries"]
    assert (done.code, entry["id"]) == (0, label)
    assert_reproduced(entry)
    assert_as_far_as_documented(entry)


@pytest.mark.deep
def test_check_covers_the_paper_and_every_classic(cli):
    done = cli("catalog", "check", "--json")
    entries = done.json["entries"]
    assert done.code == 0
    assert [e["id"] for e in entries] == [e.id for e in (*catalog.entries(), *catalog.classics())]
    classics = [entry for entry in entries if "citation" in entry]
    for entry in classics:
        assert_reproduced(entry)
        assert_as_far_as_documented(entry)


@pytest.mark.deep
@pytest.mark.parametrize(
    "label", [c.id for c in catalog.classics() if any("slow" in s for s in c.statements)]
)
def test_the_slow_searches_agree(cli, label):
    [entry] = cli("catalog", label, "--deep", "--json").json["entries"]
    assert_reproduced(entry)
    assert entry["left_out"] == []


def test_every_classic_has_a_name_of_its_own_and_a_row_in_the_docs():
    assert list(documented()) == list(DOCUMENTS)
    assert len(DOCUMENTS) == 33
    for classic in catalog.classics():
        assert catalog.select(classic.id) == ([], [classic])
    assert catalog.select(None)[1] == []
    assert [len(part) for part in catalog.select("check")] == [17, 33]
    assert len(catalog.select("kamada-kojima")[1]) == 3


def test_a_size_that_cannot_refute_the_neighbour_shows_nothing():
    verdict = catalog.reproduce(stable_da(up_to=[2, 1]))
    assert verdict.verdict == "undecided"
    assert "It is all that is stable." in verdict.scope


@pytest.mark.parametrize(
    "classic",
    [stable_da(claim="stable(boston)"), made(some="not stable(da)", up_to=[2, 2])],
    ids=["a false claim", "an example that does not exist"],
)
def test_a_result_that_does_not_come_out_is_violated(cli, monkeypatch, classic):
    monkeypatch.setattr(catalog, "select", lambda wanted: ([], [classic]))
    done = cli("catalog")
    assert done.code == 1
    assert "violated  Said." in done.out
    assert "0 of 1 classic result reproduced" in done.out


def test_slow_searches_are_named_when_left_out_and_can_refute(cli, monkeypatch):
    classic = stable_da(claim="stable(ttc)", slow=[[3, 2]])
    monkeypatch.setattr(catalog, "select", lambda wanted: ([], [classic]))
    quick, deep = cli("catalog"), cli("catalog", "--deep")
    assert (quick.code, deep.code) == (0, 1)
    assert "a:test: 3×2" in quick.out.partition("Left out")[2]
    assert "Left out" not in deep.out


def test_only_a_proof_gives_every_size_and_spares_the_slow_searches():
    proved = catalog.reproduce(stable_da(slow=[[4, 3]]))
    assert (proved.scope, proved.details["left_out"]) == ("under capacities: every size", [])
    assert catalog.reproduce(stable_da(claim="stable(ttc)")).scope == "under capacities: up to 2×2"


def test_a_pinned_example_says_so_and_deep_searches_without_it():
    school = {"priority": [1, 2], "capacity": 1}
    pin = {"students": {1: {"prefers": []}, 2: {"prefers": []}}, "schools": {"a": school}}
    classic = made(some="len(matched(da)) == 1", pin=pin, slow=[[2, 1]])
    assert catalog.reproduce(classic).details["reach"] == "pinned at 2×1"
    assert catalog.reproduce(classic, deep=True).details["reach"].endswith("and found at 1×1")


@pytest.mark.parametrize(
    ("key", "value", "message"),
    [
        ("neighbours", [], "`neighbours` is missing"),
        ("neighbours", [{"says": "No.", "up_to": [4, 4]}], "neighbour 1: unknown key 'up_to'"),
        ("some", "fair(da)", "exactly one of"),
    ],
)
def test_a_malformed_classic_is_refused(key, value, message):
    document = copy.deepcopy(DOCUMENTS["gale-shapley:stable"])
    document["statements"][0][key] = value
    with pytest.raises(mc.InputError, match=message):
        catalog.Classic.from_dict(document)


def test_bad_requests_name_the_remedy(cli, tmp_path):
    done = cli("catalog", "ergin:acylic")
    assert (done.code, "did you mean 'ergin:acyclic'" in done.err) == (2, True)
    done = cli("catalog", "ergin", "--rebuild", tmp_path / "pages")
    assert (done.code, "have no pages" in done.err) == (2, True)
    assert not (tmp_path / "pages").exists()
