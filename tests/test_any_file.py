"""Whatever a file holds, a reader gives a result or an InputError."""

import random
import tracemalloc
from functools import partial

import pytest
from conftest import ROOT
from hypothesis import given, settings
from hypothesis import strategies as st
from markets import documents
from random_tables import draw_case
from spreadsheets import LAYOUTS, NAMES, PRIORITY_LAYOUTS, draw_lists, write_tables, write_workbook

import matchcheck as mc
from matchcheck.files import text as files
from matchcheck.files.hias import read_hias
from matchcheck.files.tables.stated import TABLES

pytestmark = pytest.mark.filterwarnings("ignore::matchcheck.MarketWarning")

EXAMPLES = ROOT / "examples"
PIECES = [
    *(bytes([byte]) for byte in b",,,\n\n\n;\t\"' []{}:#&*-=|0129a\\\x00\xe9\xff"),
    *(word.encode() for word in ["total", "student", "school", "rank", "NA", "1e999", "1/0", "²"]),
    b"9" * 70,
    b"\\ud800",
]
ROUNDS = [80, pytest.param(1500, marks=pytest.mark.deep)]


def damaged(rng, data):
    for _ in range(rng.choice([1, 1, 2, 4])):
        start = rng.randrange(len(data) + 1)
        end = start + rng.choice([0, 0, 1, 1, 3, 10, 40, len(data)])
        moved = data[rng.randrange(len(data) + 1) :][:12]
        data = (
            data[: start * (rng.random() > 0.05)] + rng.choice([b"", moved, *PIECES]) + data[end:]
        )
    return data


def survives(rng, paths, read, rounds):
    """Damages one file at a time, and returns how often it was read and how often refused."""
    results = refusals = 0
    for _ in range(rounds):
        path = rng.choice(paths)
        clean = path.read_bytes()
        path.write_bytes(damaged(rng, clean))
        try:
            read()
            results += 1
        except mc.InputError:
            refusals += 1
        path.write_bytes(clean)
    return results, refusals


def copies(folder, *names):
    for name in names:
        (folder / name.split("/")[-1]).write_bytes((EXAMPLES / name).read_bytes())
    return [folder / name.split("/")[-1] for name in names]


@pytest.mark.parametrize("rounds", ROUNDS)
@pytest.mark.parametrize("name", ["market.yaml", "market.json"])
def test_market_files(tmp_path, name, rounds):
    path = tmp_path / name
    mc.save(mc.generate(3, 2, "daycare", weights=True), path)

    def read():
        mc.save(mc.load(path), tmp_path / "again.yaml")

    assert all(survives(random.Random(0), [path], read, rounds))


@pytest.mark.parametrize("rounds", ROUNDS)
def test_tables_with_needs(tmp_path, rounds):
    roles = ("preferences", "priorities", "capacities", "needs")
    paths = copies(tmp_path, *(f"daycare/{role}.csv" for role in roles))
    assert all(survives(random.Random(0), paths, lambda: mc.import_tables(*paths), rounds))


@pytest.mark.parametrize("rounds", ROUNDS)
def test_tables_in_every_layout(tmp_path, rounds):
    rng, counts = random.Random(0), []
    for _ in range(rounds // 3):
        lists = draw_lists(rng, rng.choice(list(NAMES)))
        paths = write_tables(tmp_path, lists, rng.choice(LAYOUTS), rng.choice(PRIORITY_LAYOUTS))
        flags = {
            "layout": rng.choice([None] * 6 + ["lists", "long", "matrix"]),
            "priority_layout": rng.choice([None] * 8 + ["long", "matrix", "columns", "common"]),
        }
        counts.append(survives(rng, paths, lambda p=paths, f=flags: mc.import_tables(*p, **f), 6))
    assert all(map(sum, zip(*counts, strict=True)))


@pytest.mark.parametrize("rounds", ROUNDS)
def test_preflib_files(tmp_path, rounds):
    paths = copies(tmp_path, "projects.toi")
    assert all(survives(random.Random(0), paths, lambda: mc.import_preflib(*paths), rounds))


@pytest.mark.parametrize("rounds", ROUNDS)
@pytest.mark.parametrize("name", ["m.csv", "m.json"])
def test_matching_files(tmp_path, motivating, name, rounds):
    market, path = mc.load(motivating), tmp_path / name
    mc.save_matching(mc.run(market), path)
    assert all(survives(random.Random(0), [path], lambda: mc.load_matching(market, path), rounds))


def test_workbooks(tmp_path, motivating):
    market, path = mc.load(motivating), write_workbook(tmp_path / "m.xlsx", a=[[1, "a"]])
    _, refusals = survives(random.Random(0), [path], lambda: mc.load_matching(market, path), 80)
    assert refusals


@pytest.mark.parametrize("rounds", ROUNDS)
def test_hias_folders(tmp_path, rounds):
    tables = {
        "size": "case,children,adults,seniors\n1,0,1,0\n2,2,2,0\n",
        "cap": "affiliate,children,adults,seniors\nB,2,2,0\nA,0,1,0\n",
        "compatibility": "case,A,B,C\n1,1,1,NA\n2,0,1,NA\n",
        "weights": "case,A,B,C\n1,0.5,0.25,NA\n2,0.1,1,NA\n",
    }
    for name, text in tables.items():
        (tmp_path / f"{name}.csv").write_text(text)
    paths = sorted(tmp_path.iterdir())
    assert all(survives(random.Random(0), paths, lambda: read_hias(tmp_path), rounds))


@settings(max_examples=25)
@given(
    documents(students=3, schools=2),
    st.lists(st.text(min_size=1).filter(str.strip), min_size=3, unique=True),
)
def test_markets_with_any_names_round_trip(tmp_path_factory, document, names):
    market = mc.Market.from_dict(document)
    market = type(market)(
        **market.__getstate__() | {"students": tuple(names[: len(market.students)])}
    )
    for name in ("any.yaml", "any.json"):
        path = tmp_path_factory.getbasetemp() / name
        mc.save(market, path)
        assert mc.load(path) == market


@pytest.mark.parametrize("rounds", [30, pytest.param(4000, marks=pytest.mark.deep)])
def test_tables_under_any_stated_plan(tmp_path, rounds):
    rng, counts = random.Random(0), []
    parts = {
        "header": ["none", "1", "1-2", "3"],
        "skip": ["1", "2-99"],
        "layout": ["lists", "columns", "long", "matrix", "common", "rows", "rosters", "pairs"],
        "classes": ["1,2"],
        "unranked": ["1", "none"],
        "titles": ["a,,b"],
        "delimiter": ["space", "comma"],
        "student-offset": ["1"],
        "school-offset": ["-1"],
    }
    roles = ("student", "school", "choice", "value", "lottery", "unused", "seats", "quota", "group")
    parts |= {role: ["@1", "@2", "@2-9", "none"] for role in roles}
    for _ in range(rounds // 3):
        case = draw_case(rng)
        paths, market = case.save(tmp_path), case.lists.market()
        table = rng.choice([*case.tables, "matching"])
        known = {"layout", *TABLES[table][1], *(parts.keys() - roles), "unused"} & parts.keys()
        stated = rng.sample(sorted(known), rng.randint(0, 2))
        plan = [f"{table}.{part}={rng.choice(parts[part])}" for part in stated]
        read = partial(mc.import_tables, *paths, plan=plan)
        if table == "matching":
            read = partial(mc.load_matching, market, rng.choice(paths), plan=plan)
        counts.append(survives(rng, paths, read, 3))
    assert all(map(sum, zip(*counts, strict=True)))


def test_reading_reserves_little_more_than_the_file(motivating):
    tracemalloc.start()
    try:
        assert files.read_bytes(motivating) == motivating.read_bytes()
        assert tracemalloc.get_traced_memory()[1] < 10 << 20
    finally:
        tracemalloc.stop()


def test_a_file_of_unknown_size_is_read_up_to_the_limit(monkeypatch, tmp_path):
    monkeypatch.setattr(files, "MOST_BYTES", 10)
    monkeypatch.setattr(files, "_PIECE", 3)
    monkeypatch.setattr(files.os.path, "getsize", lambda path: 0)
    (path := tmp_path / "pipe").write_bytes(b"0123456789")
    assert files.read_bytes(path) == b"0123456789"
    path.write_bytes(b"0123456789!")
    with pytest.raises(mc.InputError, match="larger than the limit"):
        files.read_bytes(path)
