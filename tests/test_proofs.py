import json
import random
from dataclasses import replace
from itertools import permutations, product

import pytest

import matchcheck as mc
from matchcheck.report.proofs import open_question_text
from matchcheck_proofs import (
    REMARKS,
    RESULTS,
    constructions,
    every_size,
    open_question,
    prove,
    proving,
)
from matchcheck_proofs import rule_census as census
from matchcheck_proofs.checks import Claim, Computed, Example, Statement, only
from matchcheck_proofs.mechanism_tables import NOWHERE, Formula, frontier, properties
from matchcheck_proofs.schools import School, every_constraint, families, groups, market, numbered

LABELS = {
    "thm": "cutoff-implementation protection exact-fair-dominance dual-protection robust-boundary "
    "sp-pareto-frontier no-sp-class exact-weak-claim",
    "prop": "greedy-characterization cutoff-characterization cutoff-containing-uniqueness "
    "greedy-dominates-sp-class cutoff-incentives ascending resource-hierarchy kda-coincidence "
    "substitutability-cop beyond-benchmark-completion completion greedy-stability "
    "common-priority-efficiency fixed-priority",
    "lem": "sp-nw-frontier greedy-sub-nw cutoff-rejection cutoff-protects-fair greedy-consistency "
    "greedy-prefix aizerman sub-sm-sufficient matroid-known weak-claim-nesting",
    "cor": "fair-dominance robust-greedy-frontier greedy-incentives ascending-efficiency "
    "if-dominance maximum-enrollment",
}
QUICK = [
    "lem:greedy-prefix",
    "thm:protection",
    "thm:sp-pareto-frontier",
    "prop:resource-hierarchy",
    "remark:weak-claim-on-matroids",
]
EVERYTHING = RESULTS | REMARKS
TRUE = Claim("true", "consistent(greedy)", reach=only(3, 1))
FALSE = Claim("false", "substitutable(greedy)", reach=only(3, 1))


@pytest.fixture(autouse=True)
def bounded_only(monkeypatch):
    """The proofs for every size have tests of their own."""
    monkeypatch.setattr(proving, "proof_of", lambda label: None)


@pytest.fixture
def stated(monkeypatch):
    def add(parts, neighbours=(FALSE,)):
        monkeypatch.setitem(RESULTS, "thm:x", Statement("thm:x", "X.", parts, list(neighbours)))
        return prove("thm:x").results[0]

    return add


def test_the_results_are_the_papers_38():
    labels = [f"{kind}:{name}" for kind, names in LABELS.items() for name in names.split()]
    assert len(labels) == 38
    assert sorted(RESULTS) == sorted(labels)


@pytest.mark.parametrize("statement", EVERYTHING.values(), ids=EVERYTHING)
def test_each_has_a_neighbour_and_reaches_the_promised_size(statement):
    assert statement.neighbours
    assert 0 < len(statement.parts) == len({part.says for part in statement.parts})
    for part in statement.parts:
        if not getattr(part, "market", None):
            assert any(n >= (5 if m == 1 else 3) for n, m in part.reach.usual), part.says
        for n, m in part.reach.usual:
            assert any(a >= n and b >= m for a, b in part.reach.deep), part.says


@pytest.mark.slow
@pytest.mark.parametrize(
    "label",
    [pytest.param(one, marks=() if one in QUICK else pytest.mark.deep) for one in EVERYTHING],
)
def test_it_holds_and_its_neighbours_do_not(label):
    proofs = prove(label)
    (row,) = proofs.results if label in RESULTS else proofs.remarks
    assert row.verdict == "holds", row.scope
    assert all(neighbour["witness"]["reason"] for neighbour in row.details["neighbours"])
    assert all(instance["witness"]["market"] for instance in row.details["hypotheses"])


def test_a_false_part_violates_the_result_with_its_witness(stated, cli):
    row = stated([TRUE, FALSE])
    assert row.verdict == "violated"
    diagnosis = mc.diagnose(mc.Market.from_dict(row.witness["market"]))
    assert diagnosis.schools["a"]["substitutable"].verdict == "violated"
    done = cli("prove", "thm:x")
    assert done.code == 1
    assert "revived" in done.out


def out_of_time(size):
    raise mc.LimitError("out of time")


@pytest.mark.parametrize(
    ("part", "neighbour", "reason"),
    [
        (TRUE, TRUE, "was not refuted"),
        (replace(TRUE, given="not consistent(greedy)"), FALSE, "no market satisfies"),
        (replace(FALSE, given="len(students) == 1"), FALSE, "no instance"),
        (Example("none", "not consistent(greedy)", reach=only(2, 1)), FALSE, "no example"),
        (Computed("slow", out_of_time, (), only(3, 2)), FALSE, "out of time"),
    ],
)
def test_a_check_that_could_not_fail_or_finish_is_undecided(stated, cli, part, neighbour, reason):
    row = stated([part], [neighbour])
    assert row.verdict == "undecided"
    assert reason in row.scope
    assert cli("prove", "thm:x").code == 3


@pytest.mark.parametrize("verdict", ["holds", "undecided"])
def test_all_sizes_needs_a_whole_proof_and_never_hides_a_witness(stated, monkeypatch, verdict):
    monkeypatch.setattr(proving, "proof_of", lambda label: mc.Verdict(verdict, None, "why"))
    assert stated([TRUE]).details["all_sizes"] is (verdict == "holds")
    row = stated([FALSE])
    assert (row.verdict, row.details["all_sizes"]) == ("violated", False)


@pytest.mark.slow
@pytest.mark.parametrize("label", ["thm:no-sp-class", "prop:beyond-benchmark-completion"])
def test_a_claim_that_a_market_exists_is_settled_by_that_market(label, stated):
    (row,) = prove(label).results
    assert (row.verdict, row.details["all_sizes"]) == ("holds", True)
    assert "first-order" not in row.details["engines"]
    assert not stated([RESULTS[label].parts[0], TRUE]).details["all_sizes"]


def test_an_example_that_was_not_found_settles_nothing(stated):
    missing = Example("none", "not consistent(greedy)", reach=only(2, 1))
    assert not stated([missing]).details["all_sizes"]


@pytest.mark.parametrize("label", ["prop:greedy-stability", "prop:completion"])
def test_a_proof_of_less_than_the_statement_earns_no_mark(label, monkeypatch):
    monkeypatch.setattr(every_size, "_part", lambda name: {"says": name, "proved": True})
    assert every_size.proof_of(label).details["all_sizes"] is False


def test_the_scope_is_what_every_part_reached(stated):
    wide = Claim("wide", "fair(cutoff)", reach=only(2, 3))
    tall = Claim("tall", "individually_rational(cutoff)", reach=only(3, 2))
    assert stated([wide, tall]).scope == "up to 2 students and 2 schools"


def test_the_command(cli):
    document = json.loads(cli("prove", "lem:cutoff-rejection", "--json").out)
    (row,) = document["results"]
    assert (row["id"], row["verdict"], row["all_sizes"]) == ("lem:cutoff-rejection", "holds", False)
    done = cli("prove", "lem:cutoff-rejection", "lem:greedy-consistency", "--jobs", 1)
    assert done.code == 0
    assert "2 hold" in done.out
    assert json.loads(cli("prove", "--list", "--json").out).keys() == EVERYTHING.keys()


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["protection"], "did you mean 'thm:protection'"),
        (["zzz"], "--list"),
        (["--list", "--deep"], "stand alone"),
    ],
)
def test_bad_input(cli, arguments, message):
    done = cli("prove", *arguments)
    assert done.code == 2
    assert message in done.err


def test_the_theorem_with_three_labels_answers_to_each():
    assert proving.statement_of("thm:robust-sp") is RESULTS["thm:robust-boundary"]


def test_no_constraint_is_missed():
    # One less than the Dedekind numbers, and the same up to renaming.
    assert [len(set(families(n))) for n in range(1, 5)] == [2, 5, 19, 167]
    assert len(list(every_constraint(4))) == 2 + 4 + 9 + 29


@pytest.mark.parametrize(
    ("sweep", "spoiler"),
    [
        (constructions.order_dependence, 0),
        (constructions.manipulation, 0),
        (constructions.beyond_matroids, 0),
        (constructions.cutoff_manipulation, "greedy"),
        (constructions.some_priority_fails, "capacity"),
    ],
)
def test_a_construction_holds_until_it_is_spoiled(sweep, spoiler):
    arguments = ("matroid",) if spoiler == "capacity" else ()
    assert sweep((3, 2), *arguments).verdict == "holds"
    assert sweep((3, 2), spoiler).verdict == "violated"


def test_a_construction_with_nothing_to_build_is_undecided():
    assert constructions.order_dependence((2, 2)).verdict == "undecided"


def test_the_frontier_lemma_needs_non_wastefulness():
    assert frontier((2, 2)).verdict == "holds"
    assert frontier((2, 2), "non-wasteful").verdict == "violated"


def test_the_clauses_over_tables_say_what_the_definitions_say():
    rng, seen = random.Random(1), set()
    profiles = list(product(permutations(["a", "b", NOWHERE]), repeat=2))
    for _ in range(24):
        schools = {s: School(rng.choice(families(2)), tuple(rng.sample("12", 2))) for s in "ab"}
        feasible = {s: school.feasible for s, school in schools.items()}
        documents = {s: school.document() for s, school in schools.items()}
        table, mechanism = {}, rng.choice(["greedy", "cutoff"])
        for profile in profiles:
            lists = {str(i): p[: p.index(NOWHERE)] for i, p in enumerate(profile, 1)}
            places = mc.run(market(documents, lists), mechanism).matching.values()
            table[profile] = tuple(place or NOWHERE for place in places)
        if rng.random() < 0.5:
            table[rng.choice(profiles)] = tuple(rng.choices(["a", "b", NOWHERE], k=2))
        true = properties(table, feasible)
        for name in ("feasible", "individually-rational", "non-wasteful", "strategy-proof"):
            formula = Formula("ab", profiles)
            formula.constrain(feasible)
            formula.mechanism("f")
            formula.facts += [formula.gives("f", p, i, table[p][i]) for p, i in formula.cells()]
            if name != "feasible":
                getattr(formula, name.replace("-", "_"))("f")
            assert (formula.solve() is not None) == ({"feasible", name} <= true)
            seen.add((name, name in true))
    assert len(seen) == 8


@pytest.mark.slow
def test_the_census_agrees_with_manipulate():
    rng, seen = random.Random(2), set()
    firsts = list(census.candidates(numbered(3)))
    for _ in range(10):
        pair = rng.choice(firsts), rng.choice(list(census.candidates(rng.sample("123", 3))))
        schools, rules = {}, {}
        for name, one in zip("ab", pair, strict=True):
            schools[name] = one.school.document()
            chosen = {g: one.choices[census._mask(g)] for g in groups("123")}
            rules[name] = {g: [i for i in g if chosen[g] >> int(i) - 1 & 1] for g in chosen}
        markets = (
            market(schools, dict(zip("123", lists, strict=True)))
            for lists in product(["", "a", "b", "ab", "ba"], repeat=3)
        )
        honest = all(mc.manipulate(one, rules, "all").verdict == "holds" for one in markets)
        assert census.strategy_proof(*(one.choices for one in pair)) == honest
        seen.add(honest)
    assert seen == {True, False}


@pytest.mark.deep
def test_the_census_gives_the_documented_figures():
    document = open_question()
    assert "Of 10,584 profiles of rules, 7,554 make" in open_question_text(document)
    assert [row["strategy_proof"] for row in document["beside_every_one_seat_school"]] == [17, 0]
    assert document["by_collision"][1] == {
        "collision": False,
        "cases": 6934,
        "strategy_proof": 6934,
    }
