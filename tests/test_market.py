import codecs

import pytest
from hypothesis import given
from markets import documents

import matchcheck as mc

TEXT = """\
format: 1
resources: [money]
students:
  007: {prefers: [no], needs: [0.1]}
  Zoë: {prefers: [no, 1.0], needs: [0.2], weights: {no: 0.4}}
  null: {prefers: [], needs: [1]}
schools:
  no: {priority: [007, Zoë, null], resources: [0.3]}
  1.0: {priority: [Zoë], capacity: 0}
"""


@pytest.fixture
def load(tmp_path):
    def call(content, name="market.yaml"):
        path = tmp_path / name
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return mc.load(path)

    return call


def test_ids_stay_as_typed_and_decimals_are_exact(load):
    assert mc.run(load(TEXT)).matching == {"007": "no", "Zoë": "no", "null": None}


@pytest.mark.parametrize("name", ["copy.yaml", "copy.json"])
def test_awkward_ids_survive_saving(load, tmp_path, name):
    mc.save(load(TEXT), tmp_path / name)
    assert mc.load(tmp_path / name) == load(TEXT)


@given(documents())
def test_documents_round_trip(document):
    market = mc.Market.from_dict(document)
    assert mc.Market.from_dict(market.to_dict()) == market


@pytest.mark.parametrize(
    "data",
    [codecs.BOM_UTF8 + TEXT.encode(), TEXT.encode("utf-16"), TEXT.replace("\n", "\r\n").encode()],
)
def test_encodings(load, data):
    assert load(data) == load(TEXT)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("capacity: 0", "capacty: 0", r"line 9: schools.1.0.capacty: .*did you mean 'capacity'"),
        ("capacity: 0", "capacity: -1", "line 9: .*whole number"),
        ("capacity: 0", "capacity: 1.5", "line 9: .*whole number"),
        (", capacity: 0", "", "no constraint"),
        ("[no, 1.0]", "[no, no]", "line 5: .*'no' is repeated"),
        ("[no, 1.0]", "[noo]", "unknown school 'noo'; did you mean 'no'"),
        ("[no, 1.0]", "no", "square brackets"),
        ("  null:", "  007:", "line 6: students: '007' is repeated"),
        ("[0.2]", "[0.2, 1]", "one number for each resource"),
        ("[0.2]", "[nan]", "a number, 0 or more"),
        (", needs: [1]", "", "no `needs`"),
        ("{no: 0.4}", "{no: inf}", "a number such as"),
        ("priority: [Zoë], ", "", "no `priority`"),
        ("format: 1", "format: 2", "upgrade matchcheck"),
        ("[money]", "[money", "line 3: not valid YAML"),
        ("[money]", "[" * 100, "nested more than"),
        ("[money]", "*m", "no earlier &m"),
    ],
)
def test_faults_name_the_file_and_the_place(load, old, new, message):
    with pytest.raises(mc.InputError, match=message) as error:
        load(TEXT.replace(old, new))
    assert "market.yaml" in str(error.value)


def test_all_faults_are_listed_together(load):
    with pytest.raises(mc.InputError) as error:
        load(TEXT.replace("capacity: 0", "capacity: x").replace("[0.2]", "[-1]"))
    assert len(str(error.value).splitlines()) == 2


def test_a_repeated_json_key_is_not_lost(load):
    text = '{"students": {"1": {"prefers": []},\n"1": {"prefers": []}}, "schools": {}}'
    with pytest.raises(mc.InputError, match="line 2: students: '1' is repeated"):
        load(text, "market.json")


def test_an_accent_may_be_typed_as_two_characters(load):
    assert load(TEXT.replace("[Zoë]", "[Zoe\u0308]")) == load(TEXT)


def test_half_a_character_is_refused(load):
    with pytest.raises(mc.InputError, match="half a character"):
        load('{"students": {"\\ud800": {"prefers": []}}, "schools": {}}', "market.json")


def test_an_alias_bomb_is_refused(load):
    levels = [f"k{k}: &k{k} [{', '.join([f'*k{k - 1}'] * 10)}]" for k in range(1, 12)]
    with pytest.raises(mc.InputError, match="aliases expand"):
        load("\n".join(["k0: &k0 [x]", *levels]))


def test_incompatible_pairs_leave_with_one_warning(load):
    with pytest.warns(mc.MarketWarning, match="2 incompatible pairs") as caught:
        market = load(TEXT.replace("[007, Zoë, null]", "[null]"))
    assert len(caught) == 1
    assert market.to_dict()["students"]["Zoë"]["prefers"] == ["1.0"]


@pytest.mark.parametrize("omitted", [1, 9])
def test_incompatible_pairs_leave_whether_few_or_many(omitted):
    people = list(map(str, range(10)))
    students = {i: {"prefers": ["a", "b"] if i != "0" else ["b"]} for i in people}
    schools = {"a": {"priority": people[omitted + 1 :]}, "b": {"priority": people}}
    schools = {s: entry | {"capacity": 1} for s, entry in schools.items()}
    with pytest.warns(mc.MarketWarning, match=f"dropped {omitted} incompatible"):
        market = mc.Market.from_dict({"students": students, "schools": schools})
    assert [i for i in people if "a" in market.ranking(i)] == people[omitted + 1 :]


def test_a_loop_stays_and_blocks_cutoff(load):
    market = load(TEXT.replace("[0.1]", "[9]"))
    assert mc.run(market, "cutoff").matching["Zoë"] is None
    assert mc.run(market, "greedy").matching["Zoë"] == "no"


def test_a_predicate_must_be_downward_closed():
    document = {
        "students": {i: {"prefers": ["a"]} for i in "xyz"},
        "schools": {"a": {"priority": list("xyz"), "feasible": lambda g: g != {"y"}}},
    }
    with pytest.raises(mc.InputError, match=r"accepts \{x, y\} but not its subset \{y\}"):
        mc.Market.from_dict(document)
