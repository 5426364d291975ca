"""Numbers that no float holds: they stay exact, or are refused with the limit."""

import json
import random
from decimal import Decimal
from fractions import Fraction

import pytest

import matchcheck as mc
from matchcheck.optimize import maximizing

# In each pair the second is larger, and both round to one float.
CLOSE = [
    ("18014398509481984", "18014398509481985"),
    ("0.1", "0.100000000000000000001"),
    ("0.299999999999999999999", "0.3"),
    ("0.3333333333333333", "1/3"),
    ("0", "1e-400"),
    ("3e-324", "4e-324"),
]


def one_seat(x, y):
    students = {i: {"prefers": ["s"], "weights": {"s": w}} for i, w in (("x", x), ("y", y))}
    return {"students": students, "schools": {"s": {"priority": ["x", "y"], "capacity": 1}}}


@pytest.mark.parametrize("few_pairs", [-1, 300])
@pytest.mark.parametrize(("less", "more"), CLOSE)
def test_the_larger_weight_gets_the_seat(less, more, few_pairs, monkeypatch):
    monkeypatch.setattr(maximizing, "_FEW_PAIRS", few_pairs)
    assert float(Fraction(less)) == float(Fraction(more))
    for solver in maximizing.SOLVERS:
        found = mc.ceilings(one_seat(less, more), None, solver=solver).ceilings["employment"]
        assert (found.matching, found.optimal) == ({"x": None, "y": "s"}, True)
        assert Fraction(str(found.exact_value)) == Fraction(more)
    compared = mc.compare(one_seat(less, more))
    assert compared.most_employment.assignment == (-1, 0)
    share = 100 * Fraction(less) / Fraction(more)
    assert compared.mechanisms["greedy"]["employment"] == float(share)


@pytest.mark.parametrize(("less", "more"), CLOSE)
def test_one_students_weights_are_compared_exactly(less, more):
    student = {"prefers": ["a", "b"], "weights": {"a": less, "b": more}}
    schools = {s: {"priority": ["i"], "capacity": 1} for s in "ab"}
    found = mc.ceilings({"students": {"i": student}, "schools": schools}, None).ceilings
    assert found["employment"].matching == {"i": "b"}


@pytest.mark.parametrize(("less", "more"), CLOSE)
def test_weights_survive_saving_and_importing(less, more, tmp_path):
    market = mc.Market.from_dict(one_seat(less, more))
    assert market == mc.Market.from_dict(one_seat(Decimal(less), Fraction(more)))
    assert market != mc.Market.from_dict(one_seat(more, less))
    for name in ("m.json", "m.yaml"):
        mc.save(market, tmp_path / name)
        assert mc.load(tmp_path / name) == market
    tables = {
        "wishes": "student,choice 1\nx,s\ny,s\n",
        "seats": "school,capacity\ns,1\n",
        "weights": f"student,school,weight\nx,s,{less}\ny,s,{more}\n",
    }
    for name, text in tables.items():
        (tmp_path / f"{name}.csv").write_text(text)
    wishes, seats, weights = (tmp_path / f"{name}.csv" for name in tables)
    assert mc.import_tables(wishes, "index", seats, weights=weights).weights == market.weights


def with_needs(needs, room):
    students = {
        str(i): {"prefers": ["a", "b"], "needs": [str(need)], "weights": {"a": i % 7}}
        for i, need in enumerate(needs)
    }
    schools = {s: {"resources": [str(room)]} for s in "ab"}
    return {"priority": [*students], "students": students, "schools": schools}


@pytest.mark.parametrize(
    "need", ["1e-999", "1.5e999", "0." + "7" * 60, f"{10**400 + 1}/3"], ids=len
)
def test_an_amount_that_is_read_can_be_saved_and_read_again(need, tmp_path):
    market = mc.Market.from_dict(with_needs([need], 1))
    mc.save(market, tmp_path / "m.yaml")
    assert mc.load(tmp_path / "m.yaml").needs_of(0) == (Fraction(need),)


def near_thirds(count):
    """Each is above a third by a hair, and their common denominator has 600 digits for each."""
    rng = random.Random(0)
    return [Fraction(1, 3) + Fraction(1, rng.randrange(10**600)) for _ in range(count)]


@pytest.mark.parametrize("solver", maximizing.SOLVERS)
def test_long_fractions_get_the_exact_ceiling(solver):
    found = mc.ceilings(with_needs(near_thirds(12), 1), None, objectives="placement", solver=solver)
    assert (found.ceilings["placement"].value, found.ceilings["placement"].optimal) == (4, True)


@pytest.mark.parametrize(
    "command",
    ["run", "audit", "compare", "explain 11", "manipulate", "diagnose", "priority a", "embed a"],
)
def test_long_fractions_get_an_answer(command, cli, tmp_path):
    (path := tmp_path / "m.json").write_text(json.dumps(with_needs(near_thirds(12), 1)))
    name, *rest = command.split()
    done = cli(name, path, *rest, "--json")
    assert (done.code in (0, 1, 3), bool(done.json)) == (True, True)


def test_a_witness_shows_a_need_that_no_float_holds():
    need = Fraction(10**400 + 1, 3)
    market = mc.Market.from_dict(with_needs([need], 1))
    result = mc.check("all(needs(i, d) < 1 for i in students for d in resources)", pin=market)
    assert str(need) in result.witness["reason"]


def test_a_sum_too_long_for_str_is_explained():
    needs = near_thirds(12)
    explained = json.dumps(mc.explain(with_needs(needs, 4), 11).to_dict())
    assert str(Decimal(sum(needs[:11]).denominator)) in explained


@pytest.mark.parametrize(
    ("document", "limit"),
    [
        (with_needs(near_thirds(20), 1), "amounts of 'resource 1' have a common denominator over"),
        (with_needs(["0." + "1" * 1_300], 1), "limit of 1,200 digits"),
        (one_seat(1, Fraction(1, 10**5_000)), "limit of 1,200 digits"),
        (one_seat(1, "1e309"), "within 1.8e308"),
    ],
)
def test_a_number_past_a_limit_is_refused_with_it(document, limit):
    with pytest.raises(mc.InputError, match=limit):
        mc.Market.from_dict(document)
