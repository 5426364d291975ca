import random
from itertools import permutations

import pytest
from conftest import ROOT
from hypothesis import given, settings
from markets import markets, random_market

import matchcheck as mc
from matchcheck.files.documents import read_document
from matchcheck.incentives.certificates import verify_manipulation
from matchcheck.mechanisms.registry import procedure
from matchcheck.properties.incentives import manipulations, profile_space, reports

LIE = ROOT / "examples" / "profitable-lie.yaml"


def pays(market, **how):
    """The definition, through `run`."""
    truthful = mc.run(market, **how).assignment
    return any(
        market.prefers(i, mc.run(market.with_report(i, lie), **how).assignment[i], truthful[i])
        for i in range(len(market.students))
        for lie in reports(market, i)
    )


@pytest.mark.parametrize("complete", [False, True])
@pytest.mark.parametrize("mechanism", ["greedy", "cutoff", "greedy-discard"])
def test_one_order_agrees_with_the_definition_at_every_profile(mechanism, complete):
    seen = set()
    for market in profile_space(mc.load(LIE)):
        result = mc.manipulate(market, mechanism, "3,1", complete=complete)
        expected = pays(market, mechanism=mechanism, order="3,1", complete=complete)
        assert result.verdict == ("violated" if expected else "holds")
        if expected:
            assert verify_manipulation(result.certificate()).verdict == "holds"
        seen.add(expected)
    assert seen == {True, False}


@pytest.mark.slow
@pytest.mark.parametrize("complete", [False, True])
def test_all_orders_find_whatever_a_fixed_order_finds(motivating, complete):
    for market in profile_space(mc.embed(mc.load(motivating), "a").markets["manipulation"]):
        result = mc.manipulate(market, order="all", complete=complete)
        if result.verdict == "violated":
            assert verify_manipulation(result.certificate()).verdict == "holds"
        else:
            orders = map(list, permutations(market.students))
            assert not any(pays(market, order=order, complete=complete) for order in orders)


@settings(max_examples=40)
@given(markets(students=4, schools=2))
def test_all_orders_agree_with_the_native_search(market):
    expected = next(manipulations(market, procedure("greedy")), None)
    assert mc.manipulate(market, order="all").witness == expected


def test_a_student_and_a_report_narrow_the_question():
    market = mc.load(LIE)
    assert mc.manipulate(market, student=2, report=["a"]).witness["gets"] == "a"
    for narrowed in ({"student": 1}, {"student": 2, "report": ["b"]}):
        assert mc.manipulate(market, **narrowed).verdict == "holds"
    for wrong in ({"report": ["a"]}, {"student": 9}, {"student": 2, "report": ["a", "a"]}):
        with pytest.raises(mc.InputError):
            mc.manipulate(market, **wrong)


def test_rules_tables_and_mechanisms_of_the_user():
    market = mc.load(LIE)
    assert mc.manipulate(market, lambda pool: pool[:1], "all").verdict == "holds"
    table = {"a": mc.Table({(1, 2): [1]}, otherwise="greedy"), "b": "greedy"}
    assert mc.manipulate(market, table).verdict == "holds"
    result = mc.manipulate(market, mc.Mechanism(lambda told: mc.run(told).matching), "all")
    assert result.witness["student"] == "2"
    with pytest.raises(mc.InputError, match="built-in"):
        result.certificate()


def test_a_student_who_wants_nothing_may_lie_to_stay_out():
    def conscript(told):
        return {} if told.preferences[0] else {1: "a"}

    market = mc.load(LIE).with_report(0, ())
    assert mc.manipulate(market, mc.Mechanism(conscript)).witness["gets"] is None


def among_many_schools():
    document = mc.load(LIE).to_dict()
    document["schools"] |= {f"s{k}": {"priority": [1, 2, 3], "capacity": 1} for k in range(9)}
    return mc.Market.from_dict(document)


def test_finding_nothing_among_the_report_classes_is_no_proof():
    market = random_market(random.Random(0), 14, 9, listed=9, most_room=3)
    assert mc.manipulate(market).verdict == "holds"
    for how in ({"order": "random:1"}, {"complete": True}, {"mechanism": "greedy-rechoose"}):
        result = mc.manipulate(market, all_students=True, **how)
        assert result.verdict == "undecided"
        assert "report classes" in result.scope
        assert result.details["undecided_students"]
    assert "too many proposal orders" in mc.manipulate(market, order="all").scope
    assert "time limit" in mc.manipulate(market, time_limit=0).scope


def test_the_report_classes_find_a_lie_among_many_schools():
    result = mc.manipulate(among_many_schools(), "greedy-discard", all_students=True)
    assert [(lie["report"], lie["shortest"]) for lie in result.details["gainers"]] == [
        (["a"], False)
    ]
    assert "report classes" in result.scope


@pytest.fixture(params=["index", "all", "sequence:3,2,1"])
def saved(cli, tmp_path, request):
    assert cli("manipulate", LIE, "--order", request.param, "--save", tmp_path / "c.yaml").code == 1
    return read_document(tmp_path / "c.yaml")


def test_a_tampered_certificate_is_violated(saved):
    assert verify_manipulation(saved).verdict == "holds"
    for change in (
        {"gets": "b"},
        {"report": ["b"]},
        {"student": "1"},
        {"every_convention": "false"},
        {
            "misreport_proposers": ["3", "2", "1"][
                :: 1 if saved["order"] in ("index", "all") else -1
            ]
        },
    ):
        tampered = saved | {"witness": saved["witness"] | change}
        assert verify_manipulation(tampered).verdict == "violated", change


def test_a_malformed_certificate_is_bad_input(saved):
    for key in saved:
        for junk in (None, "7", [["x"]], {"x": "y"}):
            with pytest.raises(mc.InputError):
                verify_manipulation(saved | {key: junk})
    for key in saved["witness"]:
        with pytest.raises(mc.InputError, match=key):
            verify_manipulation(saved | {"witness": saved["witness"] | {key: "z"}})


def test_nothing_is_saved_without_a_lie(cli, motivating, tmp_path):
    done = cli("manipulate", motivating, "--json", "--save", tmp_path / "c.yaml")
    assert (done.code, done.json["verdict"]) == (0, "holds")
    assert not list(tmp_path.iterdir())
