"""`embed` and `find_priority`."""

import random
from dataclasses import replace
from itertools import permutations

import pytest
from conftest import ROOT
from hypothesis import given, settings
from markets import markets
from test_diagnosis import choices, fails, families, one_school

import matchcheck as mc
from matchcheck.model.constraints import Constraint


def robust(market):
    school = choices(market)
    return not fails(school, "substitutable") and not fails(school, "size-monotone")


def on_four_students():
    market = one_school([[0]] * 4, resources=[0])
    return [replace(market, constraints=(Constraint(sets=tuple(f)),)) for f in families(4)]


def check_embedding(market, contract):
    result = mc.embed(market, "a", contract=contract)
    assert (result.fails is None) == robust(market)
    assert ("order-dependence" in result.markets) == fails(choices(market), "substitutable")
    for name, built in result.markets.items():
        read_back = mc.Market.from_dict(built.to_dict())
        if name == "order-dependence":
            assert len(mc.outcomes(read_back).outcomes) > 1
        elif name == "manipulation":
            assert mc.manipulate(read_back, order="random:5").verdict == "violated"
        elif len(built.students) == 3:
            assert mc.dominator(read_back).exists is False
    return result.fails


@pytest.mark.slow
@pytest.mark.parametrize("contract", [False, pytest.param(True, marks=pytest.mark.deep)])
def test_every_failing_constraint_on_four_students_embeds(contract):
    seen = {check_embedding(market, contract) for market in on_four_students()}
    assert seen == {None, "substitutable", "size-monotone"}


@settings(max_examples=100)
@given(markets(students=7, schools=1))
def test_mixed_constraints_embed(market):
    check_embedding(market, contract=True)


def test_a_predicate_embeds():
    market = one_school([[]] * 5, feasible=lambda group: sum(int(i) + 1 for i in group) <= 7)
    market = replace(market, priorities=((0, 3, 4, 1, 2),))
    assert check_embedding(market, contract=True)


@pytest.mark.parametrize("resources", [pytest.param(1, marks=pytest.mark.deep), 3])
def test_real_localities_embed_and_say_what_was_searched(hias_folder, resources):
    market = mc.import_hias(hias_folder, resources, 1, 0)
    for school in market.schools[1:6:2]:
        whole, core = (mc.embed(market, school, contract=flag) for flag in (False, True))
        assert list(whole.promises) == ["order-dependence", "manipulation", "no-dominator"]
        promise = whole.promises["manipulation"]
        assert promise.details["searched"] == (len(whole.markets["manipulation"].students) <= 12)
        assert ("by the proof" in promise.scope) != promise.details["searched"]
        assert core.promises["no-dominator"].details["searched"]


def test_embed_writes_markets_that_other_commands_read(cli, motivating, tmp_path):
    assert cli("embed", motivating, "a", "--out", tmp_path, "--json").json["roles"]["u"] == "3"
    assert cli("manipulate", tmp_path / "manipulation.yaml", "--order", "all").code == 1
    assert cli("dominator", tmp_path / "no-dominator.yaml", "--json").json["exists"] is False
    assert "synthetic" in cli("outcomes", tmp_path / "order-dependence.yaml").out
    assert cli("embed", motivating, "z").code == 2


def check_priority(market):
    result = mc.find_priority(market, "a")
    orders = permutations(market.priorities[0])
    assert result.exists is any(robust(replace(market, priorities=(p,))) for p in orders)
    if result.exists:
        assert sorted(result.priority) == sorted(market.students)
        assert robust(result.redesigned())
    return result.exists


@pytest.mark.slow
def test_priorities_on_every_constraint_on_four_students():
    assert set(map(check_priority, on_four_students())) == {True, False}


@pytest.mark.slow
def test_priorities_at_knapsacks():
    rng = random.Random(2)
    needs = ([[rng.randint(0, 3) for _ in "xyz"] for _ in range(5)] for _ in range(60))
    assert {check_priority(one_school(one, resources=[4, 4, 4])) for one in needs} == {True, False}


def test_a_large_school_with_no_good_priority():
    needs = [[2, 0, 0], [0, 2, 0], [1, 1, 1], [1, 1, 1]] + [[3, 3, 3]] * 30
    result = mc.find_priority(one_school(needs, resources=[2, 2, 2]), "a")
    assert result.obstruction["students"] == ["0", "1", "2", "3"]
    assert len(result.obstruction["firsts"]) == 4


def test_real_localities_with_no_good_priority_fail_under_random_ones(hias_folder):
    market, rng = mc.import_hias(hias_folder, 3, 1, 0), random.Random(0)
    result = mc.find_priority(market, "WA-KENT")
    pools = {case["student"]: case["pool"] for case in result.obstruction["firsts"]}
    listed = market.priorities[market.school("WA-KENT")]
    for _ in range(200):
        ranking = tuple(rng.sample(listed, len(listed)))
        first = next(name for name in market.names(ranking) if name in pools)
        ranked = replace(market, priorities=(ranking,) * len(market.schools))
        assert len(mc.choose(ranked, "WA-KENT", [first, *pools[first]])) < len(pools[first])


def test_the_priority_command(cli, motivating, tmp_path):
    assert cli("priority", motivating, "a", "-o", tmp_path / "new.yaml").code == 0
    found = cli("diagnose", tmp_path / "new.yaml", "--json").json["consequences"]
    assert found["a"]["robustly-strategy-proof"]["verdict"] == "holds"
    pairs = ROOT / "examples" / "two-pairs.yaml"
    assert "No priority" in cli("priority", pairs, "a").out
    assert cli("priority", pairs, "a", "--time-limit", "1e-9").code == 3
