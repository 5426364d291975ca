"""Explanations, pages, notebook display and generated markets."""

from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st
from markets import markets

import matchcheck as mc

KINDS = ("capacity", "resources", "quotas", "daycare", "general")
TAG = "<script>x</script>"


def test_the_blocker_and_the_student_who_passed_her(motivating):
    market = mc.load(motivating)
    blocker = mc.explain(market, 2).schools["a"]
    assert (blocker["cause"], blocker["ahead"], blocker["admitted_below"]) == ("full", ["1"], ["3"])
    assert blocker["ran_out"] == [{"resource": "adults", "needs": 2, "room": 3, "taken": 2}]
    blocked = mc.explain(market, 3, "cutoff").schools["a"]
    assert (blocked["cause"], blocked["waiting_ahead"]) == ("blocked", ["2"])
    assert blocked["fits_now"]
    assert mc.explain(market, 1).schools == {}
    assert mc.explain(market, 1, matching={}).schools["a"]["cause"] == "passed-over"


def test_room_held_for_a_student_who_went_elsewhere():
    # 1 displaces 2 at a, which revives 3's offer there after she has displaced 4 at b.
    needs = {1: 1, 2: 2, 3: 1, 4: 2}
    lists = {1: ["a"], 2: ["a"], 3: ["a", "b"], 4: ["b"]}
    market = mc.Market.from_dict(
        {
            "priority": [1, 2, 3, 4],
            "students": {i: {"prefers": lists[i], "needs": [needs[i]]} for i in needs},
            "schools": {s: {"resources": [2]} for s in "ab"},
        }
    )
    entry = mc.explain(market, 4, order=[2, 3, 4, 1]).schools["b"]
    assert (entry["cause"], entry["counted"], entry["ahead"]) == ("offers-unused", ["3"], [])


@given(markets(), st.sampled_from(["greedy", "cutoff", "weak-claim"]))
def test_every_cause_is_true(market, mechanism):
    matching = mc.run(market, mechanism).matching
    for name, entry in market.to_dict()["students"].items():
        schools = mc.explain(market, name, mechanism).schools
        listed = [*entry["prefers"], None]
        assert list(schools) == listed[: listed.index(matching[name])]
        for school, why in schools.items():
            constraint = market.constraints[market.school(school)]
            fits = constraint.feasible(list(map(market.student, [name, *why["counted"]])))
            assert fits == (why["cause"] == "passed-over")
            assert not fits or mechanism == "weak-claim"
            assert fits or why["ran_out"] or not constraint.linear
            there = [i for i in matching if matching[i] == school]
            assert sorted(why["ahead"] + why["admitted_below"]) == there


def test_explain_as_text(cli, motivating, tmp_path):
    text = cli("explain", motivating, 2).out
    assert "Short of adults: she needs 2; it has 3, and those ahead take 2." in text
    assert "Placed with lower priority: 3" in text
    assert "unknown student" in cli("explain", motivating, 9).err
    (tmp_path / "m.csv").write_text("1,a\n2,a\n3,b\n")
    assert "not feasible" in cli("explain", motivating, 3, "--matching", tmp_path / "m.csv").err


def test_the_page_has_the_figures_and_escapes_the_note(cli, motivating, tmp_path):
    mc.save(mc.Market.from_dict(mc.load(motivating).to_dict() | {"note": TAG}), tmp_path / "m.json")
    rows = cli("compare", tmp_path / "m.json", "--html", tmp_path / "c.html", "--json").json
    page = (tmp_path / "c.html").read_text("utf-8")
    assert f"<td>{rows['mechanisms']['greedy']['mean_rank']:.2f}</td>" in page
    assert page.count("<svg") == 6
    assert "&lt;script&gt;" in page
    assert "<script" not in page
    assert "http" not in page


def test_notebook_display_escapes_names():
    market = mc.from_dictionaries({TAG: [TAG], "b": [TAG]}, {TAG: [TAG, "b"]})
    audit = mc.audit(market, {"b": TAG}, only=["fair"])
    for shown in (market, mc.run(market, trace=True), audit, audit.properties["fair"]):
        assert "&lt;script&gt;" in shown._repr_html_()
        assert "<script" not in shown._repr_html_()
    assert ">violated<" in audit._repr_html_()


def test_notebook_display_stays_small():
    market = mc.generate(600, 30, choices=3)
    for shown in (market, mc.run(market, trace=True)):
        html = shown._repr_html_()
        assert len(html) < 60_000
        assert "Synthetic" in html
        assert "and 580 more" in html


@pytest.mark.parametrize("kind", KINDS)
def test_generated_markets_are_seeded_and_can_be_saved(kind):
    market = mc.generate(30, 3, kind, choices=2, weights=True, seed=4)
    assert market == mc.generate(30, 3, kind, choices=2, weights=True, seed=4)
    assert market.priorities != mc.generate(30, 3, kind, seed=5).priorities
    assert mc.Market.from_dict(market.to_dict()) == market
    assert {len(listed) for listed in market.preferences} == {2}
    assert any(mc.run(market).matching.values())


def test_the_options_shape_the_market():
    market = mc.generate(50, 4, "capacity", supply=0.6, correlation=1, common_priority=True)
    assert sum(constraint.capacity for constraint in market.constraints) == 30
    assert len(set(market.preferences)) == len(set(market.priorities)) == 1
    children = mc.generate(60, 2, "daycare").to_dict()["students"].values()
    assert {1 / Fraction(str(child["needs"][0])) for child in children} == {3, 6, 20, 30}


def test_generate_on_the_command_line(cli, tmp_path):
    (tmp_path / "m.yaml").write_text(cli("generate", "--students", 5, "--seed", 2).out)
    assert mc.load(tmp_path / "m.yaml") == mc.generate(5, seed=2)
    for flags in (["--students", 0], ["--choices", 9], ["--supply", "nan"], ["--constraints", "x"]):
        assert cli("generate", *flags).code == 2
