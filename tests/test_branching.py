"""Branch and cut: its cuts and bounds in exact arithmetic, and its optima against CP-SAT's."""

import math
import random
from dataclasses import replace
from fractions import Fraction
from itertools import islice, pairwise, product

import numpy as np
import pytest
from awkward import OBJECTIVES, awkward_document

import matchcheck as mc
from matchcheck.model.market import UNMATCHED
from matchcheck.optimize import branching, maximizing, rounds, simplex
from matchcheck.optimize.cuts import Rows
from matchcheck.optimize.options import options_above
from matchcheck.optimize.relaxation import Relaxation


def relaxed(seed):
    """A relaxation, and as lists of options all the matchings that fit its rows."""
    market = mc.Market.from_dict(awkward_document(seed, students=5))
    options = options_above(market, (UNMATCHED,) * len(market.students))
    every = product(*(range(*ends) for ends in pairwise(options.first.tolist())))
    fitting = [list(held) for held in every if (options.left(np.array(held)) >= 0).all()]
    worth = np.random.default_rng(seed).uniform(-1, 1, len(options))
    return Relaxation.of(options, worth), fitting


def exactly(numbers):
    return sum(map(Fraction, numbers.tolist()))


def test_cuts_of_cuts_from_any_multipliers_keep_every_matching():
    binding = 0
    for seed in range(48):
        relaxation, fitting = relaxed(seed)
        rows, rng = relaxation.rows, np.random.default_rng(seed)
        for _ in range(3):
            size = 6, len(rows.limit)
            times = rng.integers(-3, 4, size) / rng.choice([1, 2, 3, 7, math.pi], size)
            times /= np.where((rows.unit > 0) & (rng.random(size) < 0.5), rows.unit, 1)
            open_ = rng.random(len(relaxation.worth)) < 0.97
            usual = relaxation.options.best(rng.random(len(open_)))
            fitting = [held for held in fitting if open_[held].all()]
            amounts, limits = rows.cuts(times, usual, open_)
            for cut, limit in zip(amounts, limits, strict=True):
                most = max((exactly(cut[held]) for held in fitting), default=-math.inf)
                assert most <= Fraction(limit), seed
                binding += cut.any() and most > limit - 1e-6
            rows = rows.with_cuts(amounts, limits)
    assert binding > 20


def test_a_bound_holds_at_any_prices_and_is_the_relaxations_at_the_simplexs():
    from scipy.optimize import linprog

    for seed in range(48):
        relaxation, fitting = relaxed(seed)
        rows, n = relaxation.rows, len(relaxation.worth)
        open_ = np.ones(n, np.bool_)
        vertex, _, _ = relaxation.solve(relaxation.first_basis(), open_, -9)
        once = np.eye(len(rows.first) - 1)[relaxation.options.student].T
        best = linprog(-relaxation.worth, rows.amounts, rows.limit, once, np.ones(len(once)))
        assert relaxation.bound(vertex, open_, -9)[0] == pytest.approx(-best.fun, abs=1e-5)
        worths = [exactly(relaxation.worth[held]) for held in fitting]
        enough = float(sorted(worths)[-min(3, len(worths))])
        wild = np.random.default_rng(seed).choice([0, 1, -1, 1e8, np.inf, np.nan], len(vertex.x))
        for at in (vertex, vertex._replace(loss=wild)):
            bound, kept = relaxation.bound(at, open_, enough)
            assert max(worths) <= bound
            assert all(
                kept[held].all() for held, w in zip(fitting, worths, strict=True) if w >= enough
            )


def tight_market(seed, sizes=(15, 30)):
    """Too large for brute force, with quotas, and with room so scarce that the tree must split."""
    rng = random.Random(seed)
    people, places = [str(i) for i in range(rng.randint(*sizes))], "abcde"[: rng.randint(2, 5)]
    resources, scale = rng.randint(1, 3), rng.choice([1, 1, 7, 10**3, 10**12])
    weight = rng.choice(
        [rng.random, lambda: rng.randint(-1, 4), lambda: 10 ** rng.uniform(-6, 6), lambda: 0.1]
    )
    students = {
        i: {
            "prefers": rng.sample(places, rng.randint(1, len(places))),
            "needs": [
                rng.randint(0, 6) * scale + rng.randrange(scale) % 3 for _ in range(resources)
            ],
            "weights": {s: weight() for s in places},
        }
        for i in people
    }
    room = 3 * len(people) // len(places) * scale
    schools = {
        s: {
            "priority": rng.sample(people, len(people)),
            "resources": [rng.randint(room // 3, room) for _ in range(resources)],
            "quotas": [{"students": rng.sample(people, 8), "max": 2}] * rng.randint(0, 1),
        }
        for s in places
    }
    return mc.Market.from_dict({"students": students, "schools": schools})


def compare_solvers(market, floor, **options):
    """Returns how often the tree split."""
    splits, visit = [], branching.Tree._visit

    def counted(tree, branch):
        waiting, visited = len(tree._waiting), visit(tree, branch)
        splits.append(len(tree._waiting) - waiting)
        return visited

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(branching.Tree, "_visit", counted)
        reference = mc.ceilings(market, floor, solver="cpsat", time_limit=None, **options).ceilings
        assert not splits
        ours = mc.ceilings(market, floor, time_limit=None, **options).ceilings
    for name, found in ours.items():
        assert found.optimal
        assert reference[name].proved_by in ("cpsat", "inspection")
        assert found.exact_value == reference[name].exact_value, name
    assert any("branch-and-cut" in found.proved_by for found in ours.values()) == bool(splits)
    return sum(splits)


def check_against_cp_sat(seed, sizes=(15, 30)):
    market, names = tight_market(seed, sizes), random.Random(seed).sample(OBJECTIVES, 3)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(maximizing, "_FEW_PAIRS", -1)
        floor = "kda" if seed % 2 else None
        return compare_solvers(market, floor, objectives=names, lexicographic=seed % 3 == 0)


def test_the_tree_agrees_with_cp_sat():
    assert sum(check_against_cp_sat(seed) > 0 for seed in range(16)) >= 4


@pytest.mark.slow
def test_the_tree_agrees_with_cp_sat_where_it_branches_deeply():
    splits = [check_against_cp_sat(seed, (30, 40)) for seed in range(200, 230)]
    assert sum(count >= 10 for count in splits) >= 8


@pytest.mark.slow
@pytest.mark.parametrize(("resources", "preference_type"), [(1, 1), (1, 4), (3, 3), (3, 4)])
def test_the_two_solvers_agree_at_a_real_size(resources, preference_type):
    market = mc.import_hias(None, resources, preference_type, seed=1)
    assert compare_solvers(market, "kda") > 0


@pytest.mark.slow
@pytest.mark.parametrize(
    "handicap", ["depth first", "cut short", "a pivot a solve", "a broken simplex"]
)
def test_a_hindered_tree_still_agrees(handicap, monkeypatch):
    solve, rng = simplex.solve, np.random.default_rng(0)

    def broken(*arguments):
        vertex, *rest = solve(*arguments)
        parts = {name: getattr(vertex, name) for name in ("x", "loss", "inverse")}
        parts = {name: part * rng.uniform(0.8, 1.1, part.shape) for name, part in parts.items()}
        return vertex._replace(**parts), *rest

    monkeypatch.setattr(rounds, "_BRANCHING", 10**6 if handicap == "cut short" else 10**7)
    if handicap == "depth first":
        monkeypatch.setattr(branching, "_MOST_HELD", 0)
    if handicap == "a pivot a solve":
        monkeypatch.setattr(simplex, "_MOST_WORK", 0)
    if handicap == "a broken simplex":
        monkeypatch.setattr(simplex, "solve", broken)
    for seed in range(100, 105):
        check_against_cp_sat(seed)


def test_many_resources_leave_the_cuts_few_and_each_solve_short(monkeypatch):
    rng, people = random.Random(0), [str(i) for i in range(150)]
    students = {
        i: {"prefers": ["a", "b"], "needs": [rng.randint(1, 999) for _ in range(40)]}
        for i in people
    }
    schools = {s: {"resources": [20_000] * 40} for s in "ab"}
    market = mc.Market.from_dict({"priority": people, "students": students, "schools": schools})
    options = options_above(market, (UNMATCHED,) * len(people))
    options = replace(options, worth=(options.school != UNMATCHED) * 2**35)
    tried, cuts = [], Rows.cuts
    monkeypatch.setattr(Rows, "cuts", lambda rows, *a: tried.append(len(a[0])) or cuts(rows, *a))
    monkeypatch.setattr(simplex, "_MOST_WORK", 10**6)
    tree, works = branching.Tree(options, 0, 1), [0]
    works += [tree.work for _ in islice(tree.search(), 30)]
    assert 0 < max(tried) <= 200
    assert max(np.diff(works)) < 4 * 10**6


@pytest.mark.deep
@pytest.mark.parametrize("first", range(1_000, 2_000, 250))
def test_a_thousand_markets_against_cp_sat(first):
    for seed in range(first, first + 250):
        check_against_cp_sat(seed)
