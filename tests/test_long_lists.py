"""The quick routes through YAML read and write what the library does."""

from itertools import cycle

import pytest
from hypothesis import given
from hypothesis import strategies as st

import matchcheck as mc
from matchcheck.files import yaml_reading, yaml_writing
from matchcheck.files.long_lists import set_aside
from matchcheck.model.errors import InputError

LIST = "[a, 2, '007', Zoë, St. Mary-le Bow, null, x_y, 1.50]"
TABLE = "{" + ", ".join(f"s{k}: 0.{k}" for k in range(8)) + "}"
AROUND = [
    "k: @", "k: &x @\nj: *x", "k: [@, @]", "k: {a: @}", "- @\n- @", "k: '@'", 'k: "x @"', "k: x @",
    "k: 1 # @", "k: |\n  @\n", "@: 1", "k: @x", "k: @\n  more", "k: !t @", "k:@", "k: {a:@}", "@",
    "k: {<<: @, s1: 9}", "k: {@}", 'k: {"a":@}', "k: [@: 1]", "k: [? @]", "k: [@:]", "k: @\nk: @",
]  # fmt: skip


def read(text):
    try:
        return yaml_reading.from_yaml(text, "file")
    except InputError as error:
        return str(error)


def slowly(text):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(yaml_reading, "set_aside", lambda text: (text, {}))
        return read(text)


@pytest.mark.parametrize("inside", [LIST, TABLE, TABLE.replace("s1", "s2")])
def test_wherever_a_long_list_stands(inside):
    texts = [around.replace("@", inside) for around in AROUND]
    assert list(map(read, texts)) == list(map(slowly, texts))


def test_the_quick_route_is_taken():
    assert len(set_aside(f"a: {LIST}\nb: {TABLE}")[1]) == 2


@given(st.lists(st.text("ab0 .-'_:é", min_size=1, max_size=3), min_size=1, max_size=2))
def test_with_awkward_items(items):
    for text in (f"k: [{', '.join(items * 8)}]", f"k: {TABLE[:-1]}, {': '.join(items)}}}"):
        assert read(text) == slowly(text)


ODD_IDS = [
    "no",
    "007",
    "12",
    "1.5",
    "1e3",
    "-",
    "- a",
    "a b",
    " a",
    "null",
    "é",
    "2001-01-02",
    ".inf",
]


@pytest.mark.parametrize("extra", ["s", "a: b", "x,y", "two\nlines", "w" * 200, "\U0001d51e"])
def test_long_lists_are_written_as_the_library_writes_them(extra, monkeypatch, tmp_path):
    ids = [*ODD_IDS, extra, *(f"s{k}" for k in range(50))]
    weights = dict(zip(ids, cycle([0.1, -2.0, 1e17, 1e-9, 5e-324, 0.0]), strict=False))
    market = mc.Market.from_dict(
        {
            "priority": ids,
            "students": {i: {"prefers": ids, "weights": weights} for i in ids[:2]}
            | {i: {"prefers": []} for i in ids[2:]},
            "schools": {s: {"capacity": 1} for s in ids},
        }
    )
    mc.save(market, path := tmp_path / "m.yaml")
    assert mc.load(path) == market
    monkeypatch.setattr(yaml_writing, "_LONG", 10**9)
    assert path.read_text("utf-8") == yaml_writing.yaml_text(market.to_dict())


@pytest.mark.parametrize(
    "odd", [True, "nan", "1e999", "x", None, pytest.param(10**400, id="long"), [1]]
)
def test_one_bad_weight_among_many_is_named(odd):
    schools = {f"s{k}": {"priority": ["i"], "capacity": 1} for k in range(60)}
    student = {"prefers": [], "weights": dict.fromkeys(schools, "0.5") | {"s41": odd}}
    with pytest.raises(mc.InputError, match="s41"):
        mc.Market.from_dict({"students": {"i": student}, "schools": schools})
