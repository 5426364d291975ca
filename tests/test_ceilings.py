import random
from dataclasses import replace
from fractions import Fraction
from types import SimpleNamespace

import pytest
from conftest import ROOT
from hypothesis import given, settings
from literal import Literal
from markets import LINEAR, documents, random_market

import matchcheck as mc
from matchcheck.optimize import maximizing, rounds
from matchcheck.properties import incidence
from matchcheck.properties.matching_view import MatchingView
from matchcheck.report.ceilings import ceilings_text
from matchcheck.solvers import highs


def scores(document, floor, mu):
    literal = Literal(document)
    return {
        "beneficiaries": sum(literal.prefers(i, mu[i], floor[i]) for i in mu),
        "placement": sum(s is not None for s in mu.values()),
        "employment": round(sum(document["students"][i]["weights"].get(mu[i], 0) for i in mu), 9),
    }


def brute_force(document, floor):
    literal = Literal(document)
    return [
        scores(document, floor, mu) for mu in literal.matchings() if literal.dominates(mu, floor)
    ]


@pytest.mark.parametrize(
    ("floor", "solver"), [("cutoff", "branch-and-cut"), (None, "branch-and-cut"), (None, "cpsat")]
)
@settings(max_examples=30)
@given(documents())
def test_ceilings_equal_brute_force(floor, solver, document):
    market = mc.Market.from_dict(document)
    base = mc.run(market, floor).matching if floor else dict.fromkeys(market.students)
    every = brute_force(document, base)
    for name, ceiling in mc.ceilings(market, floor, solver=solver).ceilings.items():
        assert ceiling.optimal
        assert ceiling.value == pytest.approx(max(score[name] for score in every))
        assert ceiling.bound == pytest.approx(ceiling.value)
        assert scores(document, base, ceiling.matching)[name] == pytest.approx(ceiling.value)


@settings(max_examples=30)
@given(documents())
def test_lexicographic_order_with_predicates_equals_brute_force(document):
    literal = Literal(document)
    schools = {
        s: {"priority": entry["priority"], "feasible": lambda g, s=s: literal.feasible(s, g)}
        for s, entry in document["schools"].items()
    }
    market = mc.Market.from_dict(document | {"schools": schools})
    order = ["employment", "placement", "beneficiaries"]
    floor = mc.run(market, "cutoff").matching
    best = max([score[name] for name in order] for score in brute_force(document, floor))
    result = mc.ceilings(market, floor, objectives=order, lexicographic=True)
    assert [result.ceilings[name].value for name in order] == pytest.approx(best)


def test_a_time_limit_gives_an_unproved_value_and_a_valid_bound():
    market = random_market(random.Random(3), 60, 4, listed=4)
    hurried = mc.ceilings(market, time_limit=1e-9).ceilings["beneficiaries"]
    exact = mc.ceilings(market).ceilings["beneficiaries"]
    assert (hurried.optimal, exact.optimal) == (False, True)
    assert hurried.value <= exact.value <= hurried.bound


def test_each_ceiling_says_what_proved_it(cli, motivating):
    done = cli("ceiling", motivating, "--solver", "cpsat", "--json").json
    proofs = {name: found["proved_by"] for name, found in done["ceilings"].items()}
    assert done["solver"] == "cpsat"
    assert proofs == {"beneficiaries": "cpsat", "placement": "cpsat", "employment": "inspection"}
    assert "proved optimal by CP-SAT" in cli("ceiling", motivating, "--solver", "cpsat").out
    # An optimum among optima rests on the proofs before it.
    names = ["placement", "employment"]
    in_turn = mc.ceilings(mc.load(motivating), objectives=names, lexicographic=True)
    assert (in_turn.solver, in_turn.ceilings["employment"].proved_by) == ("branch-and-cut", "cpsat")


@pytest.mark.parametrize("solver", ["highs", "", None])
def test_an_unknown_solver_is_refused(solver, motivating):
    with pytest.raises(mc.InputError, match="unknown solver"):
        mc.ceilings(mc.load(motivating), solver=solver)


def test_greedy_share_and_compare(motivating):
    market = mc.load(motivating)
    ceilings = mc.ceilings(market, floor="kda").to_dict()["ceilings"]
    assert ceilings["beneficiaries"]["greedy_share"] == 1
    assert ceilings["placement"]["greedy_share"] is None
    rows = mc.compare(market).to_dict()["mechanisms"]
    assert rows["greedy"] == pytest.approx(
        {"better": 100 / 3, "worse": 0, "matched": 200 / 3, "mean_rank": 5 / 3}
        | {"employment": None, "strong_envy": 100 / 3, "waste": 0}
    )
    assert rows["kda"]["waste"] == pytest.approx(100 / 3)


@settings(max_examples=30)
@given(documents())
def test_the_methods_for_large_markets_take_every_kind_of_constraint(document):
    market = mc.Market.from_dict(document)
    floor = mc.run(market, "cutoff").matching if len(market.students) % 2 else None
    every = brute_force(document, floor or dict.fromkeys(market.students))
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(maximizing, "_FEW_PAIRS", -1)
        hurried = mc.ceilings(market, floor, time_limit=1e-9).ceilings
        for name, ceiling in mc.ceilings(market, floor).ceilings.items():
            assert (ceiling.value, ceiling.optimal) == (max(score[name] for score in every), True)
            assert hurried[name].value <= ceiling.value <= hurried[name].bound


def test_without_a_solver_both_value_and_bound_are_close(monkeypatch):
    def stop(self, effort):
        raise rounds._Settled

    market = mc.import_hias(None, 3, 3, seed=1)
    exact = mc.ceilings(market).ceilings
    monkeypatch.setattr(maximizing, "_FEW_PAIRS", -1)
    monkeypatch.setattr(rounds, "_MOST_TO_BRANCH", -1)
    monkeypatch.setattr(rounds.Rounds, "_solve", stop)
    for name, found in mc.ceilings(market).ceilings.items():
        most = exact[name].value
        assert exact[name].optimal
        assert 0.96 * most <= found.value <= most <= found.bound <= 1.04 * most
        assert mc.dominates(market, found.matching, mc.run(market, "kda")).verdict == "holds"


@pytest.mark.parametrize(("name", "placed"), [("places-five.yaml", 5), ("exits-70.json", 6)])
def test_the_markets_that_cp_sat_got_wrong(name, placed, cli):
    path = ROOT.parent / "shared" / "cases" / "ceilings" / name
    if not path.exists():
        pytest.skip("the cases are not beside the checkout")
    found = cli("ceiling", path, "--floor", "none", "--json").json["ceilings"]
    assert all(ceiling["optimal"] for ceiling in found.values())
    assert found["placement"]["value"] == placed


def test_thirds_of_sixteen_digits_get_answers_at_a_real_size(cli, tmp_path):
    document = mc.generate(60, 4, "daycare", weights=True, seed=1).to_dict()
    for entry in document["students"].values():
        entry["needs"] = [float(Fraction(need)) for need in entry["needs"]]
    mc.save(mc.Market.from_dict(document), path := tmp_path / "m.json")
    for found in cli("ceiling", path, "--json").json["ceilings"].values():
        assert found["optimal"]
    assert cli("compare", path, "--json").json["largest_employment"]["optimal"]
    audited = cli("audit", path, "-m", "serial-dictatorship", "--json").json["properties"]
    assert audited["pareto-efficient"]["verdict"] == "holds"


@pytest.mark.parametrize("pairs", [-1, 700])
@pytest.mark.parametrize("command", ["ceiling", "compare"])
def test_extreme_weights_get_an_answer_or_a_refusal(command, pairs, cli, tmp_path, monkeypatch):
    monkeypatch.setattr(maximizing, "_FEW_PAIRS", pairs)

    def done(seats, *weights):
        people = {i: {"prefers": ["a"], "weights": {"a": w}} for i, w in enumerate(weights)}
        market = {"students": people, "schools": {"a": {"priority": [*people], "capacity": seats}}}
        mc.save(mc.Market.from_dict(market), tmp_path / "m.json")
        floor = ("--floor", "none", "--cross-check") if command == "ceiling" else ()
        return cli(command, tmp_path / "m.json", *floor)

    assert "1.7000e+308" in done(1, 1e308, 1.7e308, 5e-324, -1e308).out
    assert "9.8813e-324" in done(1, 5e-324, 1e-323, 0).out
    refused = done(2, 1e308, 1e308, 1)
    assert (refused.code, "divide them all" in refused.err) == (2, True)


@pytest.mark.parametrize("during", ["Rounds._pack", "Tree.caps"])
def test_ctrl_c_prints_what_is_known(during, cli, monkeypatch, tmp_path):
    def interrupt(*_):
        raise KeyboardInterrupt

    market = mc.import_hias(None, 3, 3, seed=1)
    mc.save(market, path := tmp_path / "m.json")
    monkeypatch.setattr(maximizing, "_FEW_PAIRS", -1)
    monkeypatch.setattr(rounds, "_BRANCHING", 1)
    monkeypatch.setattr(f"matchcheck.optimize.rounds.{during}", interrupt)
    done = cli("ceiling", path, "--objectives", "employment,placement", "--json")
    first, second = done.json["ceilings"].values()
    assert (done.code, first["optimal"], second["optimal"]) == (130, False, False)
    assert first["greedy"] <= first["value"] < first["bound"] < 1.1 * first["value"]
    assert second["greedy"] <= second["value"] < second["bound"]
    done = cli("compare", path)
    assert (done.code, "unproved; at most" in done.out) == (130, True)


@pytest.mark.parametrize(("share", "shown"), [(0.5, "at most 50.0%"), (-0.5, "at least -50.0%")])
def test_an_unproved_share_is_bounded_from_the_right_side(share, shown, motivating):
    result = mc.ceilings(mc.load(motivating), objectives="placement")
    unproved = replace(result.ceilings["placement"], optimal=False, greedy_share=share)
    assert shown in ceilings_text(replace(result, ceilings={"placement": unproved}))


def second_opinion(path, **options):
    found = mc.ceilings(mc.load(path), None, objectives="placement", cross_check=True, **options)
    return found.ceilings["placement"].cross_check


@pytest.mark.parametrize("seconds", [3e6, pytest.param(None, marks=pytest.mark.slow)])
def test_highs_answers_from_a_process_of_its_own(seconds, motivating, monkeypatch):
    monkeypatch.setattr(highs, "_MOST_IN_PROCESS", 0)
    check = second_opinion(motivating, time_limit=seconds)
    assert (check.verdict, check.value) == ("agrees", 2)


@pytest.mark.parametrize(
    ("row", "verdict", "reason"),
    [
        (([0, 1], [0], [1e30], [0], [1]), "undecided", "it failed"),  # a number that it refuses
        (([0, 1], [0], [1], [2], [2]), "disagrees", "HiGHS is wrong"),  # no solution
    ],
)
def test_a_model_that_highs_refuses_is_not_infeasible(
    row, verdict, reason, motivating, monkeypatch
):
    monkeypatch.setattr(highs, "_matrix", lambda program: row)
    check = second_opinion(motivating)
    assert (check.verdict, reason in check.reason) == (verdict, True)


def test_a_crash_of_highs_is_not_called_a_timeout(motivating, monkeypatch, tmp_path):
    (crash := tmp_path / "crash.py").write_text("raise SystemExit(9)")
    monkeypatch.setattr(highs, "_MOST_IN_PROCESS", 0)
    monkeypatch.setattr(highs, "highs_worker", SimpleNamespace(__file__=crash))
    check = second_opinion(motivating)
    assert (check.verdict, "status 9" in check.reason) == ("undecided", True)


@given(documents(kinds=LINEAR, students=7))
def test_the_columns_count_what_audit_lists(document):
    market = replace(mc.Market.from_dict(document), weights=())
    rows = mc.compare(market, ["cutoff", "boston", "kttc"]).mechanisms
    for name, row in rows.items():
        view = MatchingView(market, mc.run(market, name).assignment)
        listed = incidence.strongly_envious(view), incidence.wanting(view)
        shares = [100 * len(instances) / len(market.students) for instances in listed]
        assert [row["strong_envy"], row["waste"]] == shares


def test_the_standard_mechanisms_serve_as_rows_and_floors():
    market = mc.generate(12, 3, "capacity", seed=1)
    names = ["da", "school-da", "eadam", "boston", "ttc"]
    assert list(mc.compare(market).mechanisms) == ["cutoff", "kda", "tkda", "greedy"]
    assert list(mc.compare(market, names).mechanisms) == names
    gains = {name: mc.ceilings(market, name).ceilings["beneficiaries"].value for name in names}
    assert gains["eadam"] == gains["ttc"] == 0
    assert gains["school-da"] >= gains["da"]


@pytest.mark.deep
@pytest.mark.parametrize("resources", [1, 3])
@pytest.mark.parametrize("preference_type", [1, 2, 3, 4])
def test_real_ceilings_are_proved(hias_folder, resources, preference_type):
    market = mc.import_hias(hias_folder, resources, preference_type, seed=1)
    reference = mc.ceilings(market, solver="cpsat").ceilings
    for name, ceiling in mc.ceilings(market).ceilings.items():
        assert (ceiling.optimal, reference[name].optimal) == (True, True)
        assert ceiling.exact_value == reference[name].exact_value
    compared = mc.compare(market)
    assert compared.most_employment.optimal
    assert compared.mechanisms["greedy"]["worse"] == 0
