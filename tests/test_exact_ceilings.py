"""Every use of a solver against brute force, on awkward numbers."""

import random
from fractions import Fraction
from itertools import product

import pytest
from awkward import OBJECTIVES, SCALE, awkward_document, exact_scores, matchings_above

import matchcheck as mc
from matchcheck.mechanisms import crowding, packing
from matchcheck.model.constraints import subsets
from matchcheck.model.deadline import Deadline
from matchcheck.optimize import maximizing, problem, rounds
from matchcheck.properties import welfare
from matchcheck.solvers import cpsat
from matchcheck.solvers.program import Program
from matchcheck.solvers.rows import reduced


def check_ceilings(seed, long=False, **options):
    document = awkward_document(seed, long=long)
    market = mc.Market.from_dict(document)
    floor = mc.run(market, "kda").matching if seed % 3 == 0 else dict.fromkeys(market.students)
    every = matchings_above(document, floor)
    scores = [exact_scores(document, floor, mu) for mu in every]
    names, in_turn = random.Random(seed).sample(OBJECTIVES, 3), seed % 5 == 0
    result = mc.ceilings(market, floor, objectives=names, lexicographic=in_turn, **options)
    for name, ceiling in result.ceilings.items():
        most = max(score[name] for score in scores)
        assert ceiling.matching in every, (seed, name)
        assert exact_scores(document, floor, ceiling.matching)[name] == most, (seed, name)
        shown = most / SCALE if name == "employment" else most
        assert (ceiling.value, ceiling.bound, ceiling.optimal) == (shown, shown, True), (seed, name)
        assert Fraction(str(ceiling.exact_value)) * (SCALE if name == "employment" else 1) == most
        scores = [score for score in scores if score[name] == most or not in_turn]
    return result


def test_ceilings_are_exact():
    for seed in range(64):
        check_ceilings(seed)


def test_cp_sat_alone_is_exact_and_uses_none_of_our_floating_point(monkeypatch):
    monkeypatch.setattr(maximizing, "_FEW_PAIRS", -1)
    monkeypatch.delattr(rounds, "Rounds")
    results = [check_ceilings(seed, seed % 2, solver="cpsat") for seed in range(32)]
    proofs = {ceiling.proved_by for result in results for ceiling in result.ceilings.values()}
    assert proofs == {"cpsat", "inspection"}


@pytest.mark.parametrize(
    "seeds",
    [
        pytest.param(range(8), id="few"),
        pytest.param(range(8, 100), marks=pytest.mark.slow, id="more"),
        pytest.param(range(100, 2_000), marks=pytest.mark.deep, id="many"),
    ],
)
@pytest.mark.parametrize("route", ["cpsat", "branch-and-cut", "relaxation"])
def test_numbers_longer_than_a_float_are_exact(route, seeds, monkeypatch):
    monkeypatch.setattr(maximizing, "_FEW_PAIRS", -1)
    if route == "relaxation":
        monkeypatch.setattr(rounds, "_MOST_TO_BRANCH", -1)
    solver = "cpsat" if route == "cpsat" else "branch-and-cut"
    results = [check_ceilings(seed, long=True, solver=solver) for seed in seeds]
    assert any(route in c.proved_by for result in results for c in result.ceilings.values())


def test_branching_is_exact(monkeypatch):
    monkeypatch.setattr(maximizing, "_FEW_PAIRS", -1)
    for seed in range(400, 464):
        check_ceilings(seed)


@pytest.fixture
def _as_if_large(monkeypatch):
    monkeypatch.setattr(maximizing, "_FEW_PAIRS", -1)
    monkeypatch.setattr(rounds, "_MOST_TO_BRANCH", -1)


@pytest.mark.usefixtures("_as_if_large")
def test_the_methods_for_large_markets_are_exact():
    for seed in range(100, 132):
        check_ceilings(seed)


@pytest.mark.usefixtures("_as_if_large")
def test_no_bound_or_closed_option_cuts_off_the_best(monkeypatch):
    """With no heuristic to find the best first, every bound has to let CP-SAT reach it."""
    monkeypatch.setattr("matchcheck.optimize.rounds.Rounds._anneal", lambda self, effort: None)
    for seed in range(200, 248):
        check_ceilings(seed)


def test_highs_agrees():
    for seed in range(300, 332):
        checked = check_ceilings(seed, cross_check=True).ceilings.values()
        assert {ceiling.cross_check.verdict for ceiling in checked} == {"agrees"}, seed


@pytest.mark.deep
@pytest.mark.parametrize("first", range(0, 20_000, 1_000))
def test_twenty_thousand_markets(first):
    for seed in range(first, first + 1_000):
        check_ceilings(seed, solver=maximizing.SOLVERS[seed // 16 % 2])


@pytest.mark.deep
@pytest.mark.parametrize("first", range(30_000, 35_000, 1_000))
def test_five_thousand_markets_by_branching(first, monkeypatch):
    monkeypatch.setattr(maximizing, "_FEW_PAIRS", -1)
    for seed in range(first, first + 1_000):
        check_ceilings(seed)


@pytest.mark.deep
@pytest.mark.usefixtures("_as_if_large")
def test_a_thousand_markets_by_the_other_routes(monkeypatch):
    for seed in range(20_000, 20_500):
        check_efficiency(seed, monkeypatch)
        checked = check_ceilings(seed, cross_check=True).ceilings.values()
        assert {ceiling.cross_check.verdict for ceiling in checked} == {"agrees"}, seed
    monkeypatch.setattr("matchcheck.optimize.rounds.Rounds._anneal", lambda self, effort: None)
    for seed in range(20_500, 21_000):
        check_ceilings(seed)


def check_efficiency(seed, monkeypatch):
    """Returns the shapes of the improvements found."""
    monkeypatch.setattr(welfare, "_MOST_ENUMERATED", 0)
    monkeypatch.setattr("matchcheck.solvers.exchanges._FEW_MOVES", seed % 2 * 100)
    document = awkward_document(seed)
    market = mc.Market.from_dict(document)
    # Whatever is best for reversed lists tends to leave room for exchanges.
    reverse = market.with_preferences(listed[::-1] for listed in market.preferences)
    mu = mc.run(reverse, "serial-dictatorship").matching
    shapes = set()
    while True:
        verdict = mc.audit(market, mu, only="pareto-efficient").properties["pareto-efficient"]
        better = [nu for nu in matchings_above(document, mu) if nu != mu]
        assert verdict.verdict == ("violated" if better else "holds"), seed
        if not better:
            return shapes
        mu = verdict.witness["matching"]
        assert mu in better, seed
        shapes.add((verdict.witness["shape"], len(verdict.witness["moves"])))


def test_efficiency_is_exact(monkeypatch):
    shapes = set().union(*(check_efficiency(seed, monkeypatch) for seed in range(100)))
    assert ("cycle", 2) in shapes


@pytest.mark.parametrize("digits", [2, 10, 16])
def test_an_exchange_of_two_for_one_is_found_to_the_last_digit(digits, monkeypatch):
    monkeypatch.setattr(welfare, "_MOST_ENUMERATED", 0)
    unit = Fraction(1, 10**digits)
    small, other = Fraction(10**digits // 7) * unit, Fraction(10**digits // 3) * unit
    for large, verdict in ((small + other, "violated"), (small + other - unit, "holds")):
        needs = {"1": small, "2": other, "3": large}
        mu = {"1": "a", "2": "a", "3": "b"}
        market = {
            "priority": list(needs),
            "students": {
                i: {"prefers": ["b", "a"] if mu[i] == "a" else ["a", "b"], "needs": [need]}
                for i, need in needs.items()
            },
            "schools": {"a": {"resources": [small + other]}, "b": {"resources": [large]}},
        }
        audited = mc.audit(market, mu, only="pareto-efficient").properties["pareto-efficient"]
        assert audited.verdict == verdict


@pytest.mark.parametrize("rule", ["weak-claim", "max-cardinality"])
def test_packing_and_crowding_are_exact(rule, monkeypatch):
    markets = [mc.Market.from_dict(awkward_document(seed)) for seed in range(48)]
    enumerated = [mc.choose(market, "a", market.students, rule) for market in markets]
    monkeypatch.setattr(crowding, "_MOST_CELLS", 0)
    monkeypatch.setattr(crowding, "_MOST_ENUMERATED", 0)
    monkeypatch.setattr(packing, "_MOST_STATES", 0)
    assert [mc.choose(market, "a", market.students, rule) for market in markets] == enumerated


@pytest.mark.parametrize("stage_bits", [3, 28])
def test_the_adapter_takes_numbers_of_any_length(stage_bits, monkeypatch):
    monkeypatch.setattr(cpsat, "_STAGE_BITS", stage_bits)
    rng = random.Random(stage_bits)
    for _ in range(25):
        size, program = 2 ** rng.choice([5, 40, 70, 400]), Program()
        variables = [program.variable() for _ in range(6)]

        def terms(size=size, variables=variables):
            return {v: rng.randint(-2, 3) * size + rng.randint(-3, 3) for v in variables}

        program.pick_one(variables[:2], optional=rng.random() < 0.5)
        program.at_most(terms(), rng.randint(-1, 4) * size)
        objective = terms()
        totals = [
            sum(objective[v] for v in chosen)
            for chosen in map(frozenset, subsets(variables))
            if not program.broken(chosen)
            and len(chosen & {0, 1}) in ((0, 1) if program.picks[0][1] else (1,))
        ]
        solution = cpsat.maximize(program, objective, Deadline())
        assert solution.status == ("optimal" if totals else "infeasible")
        assert not totals or solution.total(objective) == solution.bound == max(totals)


@pytest.mark.parametrize("digits", range(5, 18))
def test_a_reduced_row_admits_the_same_groups(digits):
    scale = 10**digits
    for parts, room in product([(3, 6), (6, 7, 30), (3, 4), (9, 11)], [1, Fraction(5, 2)]):
        amounts, limit = [round(Fraction(scale, n)) for n in parts], int(room * scale)
        written, small = reduced(amounts, limit)
        assert digits < 9 or small < 10**7
        for counts in product(*(range(int(room * n) + 2) for n in parts)):
            load, less = (
                sum(n * size(a) for n, a in zip(counts, amounts, strict=True))
                for size in (int, written.get)
            )
            assert (load <= limit) == (less <= small)


def test_a_matching_that_beats_a_bound_withdraws_optimal(monkeypatch, cli, tmp_path):
    people = {i: {"prefers": ["a"], "needs": [need]} for i, need in zip("123", "211", strict=True)}
    market = {"students": people, "schools": {"a": {"priority": list("123"), "resources": [2]}}}
    mc.save(mc.Market.from_dict(market), tmp_path / "m.yaml")
    wrong = cpsat.Solution("infeasible")
    monkeypatch.setattr(problem, "maximize", lambda *_, **__: wrong)
    command = "ceiling", tmp_path / "m.yaml", "--floor", "none", "--objectives", "placement"
    assert cli(*command, "--json").json["ceilings"]["placement"]["optimal"]
    found = cli(*command, "--cross-check", "--json").json["ceilings"]["placement"]
    assert (found["value"], found["bound"], found["optimal"]) == (2, 3, False)
    assert (found["cross_check"]["verdict"], found["proved_by"]) == ("disagrees", None)
    text = cli(*command, "--cross-check").out
    assert "HiGHS disagrees on placement" in text
    assert "proved optimal" not in text
