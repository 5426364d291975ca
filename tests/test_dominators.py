import copy
import random
from itertools import combinations, product

import pytest
import z3
from conftest import ROOT

import matchcheck as mc
from matchcheck.files.documents import read_document
from matchcheck.incentives.certificates import verify_dominator
from matchcheck.incentives.dominator.encoding import DominatorEncoding
from matchcheck.incentives.dominator.profiles import Space
from matchcheck.incentives.dominator.refutation import refute
from matchcheck.model.deadline import Deadline
from matchcheck.model.matchings import rational_matchings
from matchcheck.properties.incentives import profile_space
from matchcheck.solvers import sat as clauses

LIE = ROOT / "examples" / "profitable-lie.yaml"


def small_market(rng, students=3):
    people = list(range(1, students + 1))
    groups = [list(group) for size in (1, 2) for group in combinations(people, size)]
    schools = {
        s: {"priority": rng.sample(people, students), "feasible": rng.sample(groups, 3)}
        for s in "ab"
    }
    return mc.Market.from_dict(
        {"students": {i: {"prefers": []} for i in people}, "schools": schools}
    )


def by_definition(markets, mechanism, strict):
    """One matching a profile and one clause for each pair that rewards a lie; no menus."""
    lines, options, gains = [], [], []
    for p, market in enumerate(markets):
        floor = mc.run(market, mechanism).assignment
        options.append(
            [
                places
                for places in rational_matchings(market)
                if not any(market.prefers(i, s, places[i]) for i, s in enumerate(floor))
            ]
        )
        names = [f"x{p}_{k}" for k in range(len(options[p]))]
        lines += [f"(declare-const {name} Bool)" for name in names]
        lines.append(f"(assert (or false {' '.join(names)}))")
        gains += [name for name, places in zip(names, options[p], strict=True) if places != floor]
    for (p, one), (q, other) in product(enumerate(markets), repeat=2):
        liars = [i for i, own in enumerate(one.preferences) if own != other.preferences[i]]
        for i in liars if len(liars) == 1 else ():
            for (k, truth), (j, lie) in product(enumerate(options[p]), enumerate(options[q])):
                if one.prefers(i, lie[i], truth[i]):
                    lines.append(f"(assert (not (and x{p}_{k} x{q}_{j})))")
    lines += [f"(assert (or false {' '.join(gains)}))"] * strict
    return satisfiable("\n".join(lines))


def satisfiable(text):
    solver = z3.Solver()
    solver.from_string(text)
    return {"sat": True, "unsat": False}[str(solver.check())]


def test_every_answer_matches_the_definition_the_export_and_its_certificate():
    rng, seen = random.Random(3), set()
    for _, mechanism, strict in product(range(12), ("greedy", "cutoff"), (False, True)):
        market = small_market(rng)
        result = mc.dominator(market, mechanism, strict=strict)
        assert result.exists is by_definition(list(profile_space(market)), mechanism, strict)
        assert satisfiable(result.smtlib()) is result.exists
        assert verify_dominator(result.certificate()).verdict == "holds"
        seen.add((strict, result.exists))
    assert len(seen) == 4


def test_the_profiles_of_a_no_are_minimal():
    market = mc.load(LIE)
    profiles = [market.with_preferences(lists) for lists in mc.dominator(market).floor]
    assert len(profiles) == 3
    assert not by_definition(profiles, "greedy", False)
    assert all(by_definition(fewer, "greedy", False) for fewer in combinations(profiles, 2))


def test_a_wasteful_mechanism_can_be_undominated():
    """Waste at one profile that cannot be repaired without rewarding a lie."""
    needs = {1: [1], 2: [1], 3: [2]}
    students = {i: {"prefers": [], "needs": need} for i, need in needs.items()}
    schools = {
        "a": {"priority": [1, 2, 3], "resources": [1]},
        "b": {"priority": [2, 3, 1], "resources": [2]},
    }
    market = mc.Market.from_dict({"students": students, "schools": schools})
    result = mc.dominator(market, "greedy-discard", strict=True)
    assert (result.exists, result.argument[-1]) == (False, "So f is greedy-discard.")
    assert not by_definition(list(profile_space(market)), "greedy-discard", True)
    assert verify_dominator(result.certificate()).details["argument"] == result.argument


@pytest.mark.slow
def test_the_native_prover_and_the_solver_agree_on_arbitrary_mechanisms():
    """Sparse random floors leave many candidates, so that proofs need cases."""
    rng, seen = random.Random(0), set()
    for _ in range(120):
        markets = rng.sample(list(profile_space(small_market(rng))), 60)
        floor = {}
        for market in markets:
            floor[market.preferences] = rng.choice(list(rational_matchings(market)))
            if rng.random() < 0.6:
                floor[market.preferences] = (-1, -1, -1)
        space = Space(markets[0], floor)
        model = clauses.solve(list(DominatorEncoding(space).clauses), Deadline.after(60)).true
        assert (refute(space) is None) == (model is not None)
        seen.add(model is None)
    assert seen == {True, False}


def test_clauses_that_propagation_cannot_settle_go_to_the_solver():
    square = [(1, 2), (1, -2), (-1, 2), (-1, -2, -3)]
    assert clauses.solve([*square, (4,)], Deadline.after(10)).true == {1, 2, 4}
    assert set(clauses.solve([*square, (3,), (4, 5)], Deadline.after(10)).core) == {*square, (3,)}


def test_past_the_limit_only_a_no_is_possible():
    document = mc.load(LIE).to_dict()
    document["students"] |= {i: {"prefers": []} for i in range(4, 11)}
    for school in document["schools"].values():
        school["priority"] += range(4, 11)
    market = mc.Market.from_dict(document)
    result = mc.dominator(market)
    assert result.exists is False
    assert verify_dominator(result.certificate()).verdict == "holds"
    assert mc.dominator(market, "serial-dictatorship").exists is None
    assert mc.dominator(mc.load(LIE), time_limit=0).exists is None


def test_mechanisms_of_the_user():
    market = mc.load(LIE)
    assert mc.dominator(market, mc.Mechanism(lambda _: {}), strict=True).exists is True
    with pytest.raises(mc.InputError, match="individually rational"):
        mc.dominator(market, mc.Mechanism(lambda _: {1: "a"}))


def saved(cli, path, *arguments):
    assert cli("dominator", *arguments, "--save", path).code == 0
    document = read_document(path)
    assert verify_dominator(document).verdict == "holds"
    return document


def test_a_tampered_no_is_violated(cli, tmp_path):
    document = saved(cli, tmp_path / "no.yaml", LIE)
    wrong = copy.deepcopy(document["profiles"])
    wrong[0]["matching"]["1"] = None
    for change in (
        {"profiles": document["profiles"][1:]},
        {"profiles": wrong},
        {"profiles": [], "strict": True},
        {"exists": "true"},
        {"mechanism": "serial-dictatorship"},
    ):
        assert verify_dominator(document | change).verdict == "violated", change


def test_a_tampered_yes_is_violated(cli, tmp_path, motivating):
    document = saved(cli, tmp_path / "yes.json", motivating, "-m", "cutoff", "--strict")
    table = document["table"]
    everyone = [
        row | {"matching": {i: (*p, None)[0] for i, p in row["preferences"].items()}}
        for row in table
    ]
    cutoff = mc.dominator(mc.load(motivating), "cutoff").table
    changed = next(k for k, row in enumerate(table) if row != cutoff[k])
    for rows, reason in (
        (table[1:], "rows"),
        (everyone, "cannot take"),
        ([row | {"matching": dict.fromkeys("123")} for row in table], "worse off"),
        ([*table[:changed], cutoff[changed], *table[changed + 1 :]], "by a lie"),
        (cutoff, "nobody is better off"),
    ):
        assert reason in verify_dominator(document | {"table": rows}).witness["reason"]
    for key in document:
        for junk in (None, "7", [["x"]], {"x": "y"}):
            with pytest.raises(mc.InputError):
                verify_dominator(document | {key: junk})


def test_verifying_loads_no_solver(cli, python, tmp_path):
    saved(cli, tmp_path / "no.json", LIE, "--export", tmp_path / "no.smt2")
    assert not satisfiable((tmp_path / "no.smt2").read_text())
    script = (
        "import json, sys; from matchcheck.incentives.certificates import verify_dominator;"
        "print(verify_dominator(json.load(open(sys.argv[1]))).verdict,"
        "{'z3', 'ortools'} & set(sys.modules))"
    )
    assert python("-c", script, tmp_path / "no.json").out == "holds set()\n"
