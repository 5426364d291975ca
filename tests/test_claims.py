"""The claim language, and `check` and `find` as users call them."""

import json
import signal
import subprocess
import sys
import time

import pytest
import z3
from conftest import ROOT
from hypothesis import given, settings
from hypothesis import strategies as st

import matchcheck as mc
from matchcheck.claims.question import pose
from matchcheck.claims.vocabulary import Vocabulary
from matchcheck.search import size_sweep
from matchcheck.search.enumeration import engine as exhaustive

DEFINITIONS = ROOT / "examples" / "conjectures.claims"
ENGINES = ["exhaustive", "smt", "sample"]


def size(result):
    return tuple(len(result.witness["market"][side]) for side in ("students", "schools"))


def test_the_smallest_counterexample_is_shrunk_and_replays():
    result = mc.check("weakly_fair(greedy)", students=3, schools=2)
    assert (result.verdict, size(result), result.details["smallest"]) == ("violated", (3, 2), True)
    market, run = (
        mc.Market.from_dict(result.witness["market"]),
        result.witness["matchings"]["greedy"],
    )
    replayed = mc.run(market, "greedy", "sequence:" + ",".join(run["proposers"]))
    assert replayed.matching == run["matching"]
    assert mc.audit(market, replayed).properties["weakly-fair"].verdict == "violated"


@pytest.mark.parametrize("engine", ENGINES)
def test_every_engine_shrinks_to_the_same_market(engine):
    assert mc.check("fair(greedy)", engine=engine).witness["market"] == {
        "format": 1,
        "students": {"1": {"prefers": ["a"]}, "2": {"prefers": ["a"]}},
        "schools": {"a": {"priority": ["1", "2"], "feasible": [["2"]]}},
    }


@pytest.mark.slow
@pytest.mark.parametrize("engine", ENGINES)
def test_every_engine_reads_a_users_definitions(engine):
    options = {"engine": engine, "definitions": mc.load_definitions(DEFINITIONS), "samples": 1000}
    assert mc.check("almost_fair(greedy)", **options).verdict == "violated"
    true = mc.check("places_as_many(greedy, cutoff)", **options)
    assert true.verdict == ("undecided" if engine == "sample" else "holds")


@pytest.mark.slow
def test_a_sample_is_never_smallest_and_finds_large_cases():
    result = mc.check("len(matched(greedy)) < 7", students=12, schools=3, engine="sample")
    assert (size(result)[0], result.details["smallest"]) == (7, False)


@pytest.mark.slow
def test_a_failed_induction_is_no_counterexample():
    result = mc.check("strategy_proof(tkda) and fair(tkda)", constraints="capacity", engine="smt")
    assert result.verdict == "holds"
    result = mc.check("dominates(greedy, greedy_rechoose) or True", engine="smt")
    assert result.verdict == "holds"
    proof = mc.check("dominates(greedy, mu)", "fair(mu)", engine="smt").details["settled"][-1]
    assert proof["method"] == "induction"
    assert "greedy: proposals stay in the demand sets of mu" in proof["invariants"]


@pytest.mark.parametrize("engine", ["exhaustive", "smt"])
def test_unsatisfiable_assumptions_are_reported(engine):
    result = mc.check("fair(greedy)", ["fair(mu)", "not weakly_fair(mu)"], engine=engine)
    assert result.verdict == "undecided"
    assert "no market satisfies the assumptions" in result.scope


def test_a_lie_needs_one_convention_for_both_runs():
    # Serial dictatorship would be manipulable if the two runs could use different orders.
    assert mc.check("strategy_proof(serial_dictatorship)").verdict == "holds"
    assert mc.check("strategy_proof(cutoff)").witness["every_convention"] is True
    witness = mc.check("strategy_proof(greedy)").witness
    market, lie = (
        mc.Market.from_dict(witness["market"]),
        {k: witness[k] for k in ("student", "report")},
    )
    assert mc.manipulate(market, "greedy", "all", **lie).witness["every_convention"] is False
    assert witness["every_convention"] is False


def test_strategy_proofness_is_assumed_of_every_profile():
    # At the market's own profile alone this assumption would be nearly empty.
    claim, assumption = "unmanipulable(cutoff)", "strategy_proof(cutoff)"
    assert mc.check(claim, assumption, students=2).verdict == "holds"
    assert mc.check(assumption, claim, students=2).verdict == "violated"


def test_free_rules():
    assume = ["cutoff_containing(rule)", "fair(mu)"]
    assert mc.check("dominates(rule, mu)", assume).verdict == "holds"
    witness = mc.check("dominates(rule, mu)", "fair(mu)").witness
    assert witness["rules"] == {"rule": {"a": [{"available": ["1"], "chosen": []}]}}


@pytest.mark.parametrize("engine", ["exhaustive", "smt"])
def test_pinned_markets(motivating, engine):
    options = {"pin": mc.load(motivating), "engine": engine}
    assert mc.check("substitutable(greedy)", **options).verdict == "violated"
    assert (
        mc.check(
            "substitutable(greedy, 'a')", "outranks('a', 2, 1) and outranks('a', 2, 3)", **options
        ).verdict
        == "holds"
    )
    everything = {"keep": ["constraints", "priorities", "preferences"]} | options
    assert mc.check("greedy[3] == 'a' and kda[3] == 'b'", **everything).verdict == "holds"
    assert mc.check("needs(2, 'children') == room('b', 'children')", **options).verdict == "holds"
    other = mc.find("capacity_constraint('b')", keep="constraints:a", **options).witness["market"]
    assert other["schools"]["a"]["resources"] == [3, 3]


def whole(preferences, **schools):
    students = {i: {"prefers": list(listed)} for i, listed in enumerate(preferences, 1)}
    market = mc.Market.from_dict({"students": students, "schools": schools})
    return {"pin": market, "keep": ["constraints", "priorities", "preferences"]}


@pytest.mark.parametrize("engine", ["exhaustive", "smt"])
@pytest.mark.parametrize("claim", ["strategy_proof(greedy)", "order_independent(greedy)"])
def test_a_pinned_profile_does_not_narrow_every_profile(claim, engine):
    a = {"priority": [1, 2, 3], "feasible": [[1, 3], [2]]}
    pinned = whole(["", "", ""], a=a, b={"priority": [1, 3, 2], "capacity": 1})
    assert mc.check(claim, engine=engine, **pinned).verdict == "violated"


def test_order_independence_at_a_pinned_profile_does_not_cover_its_lies():
    a = {"priority": [3, 4, 1, 2], "feasible": [[4], [2, 3], [1, 3]]}
    b = {"priority": [2, 4, 1, 3], "feasible": [[2], [3], [1, 4]]}
    pinned = whole(["ab", "ab", "a", "b"], a=a, b=b)
    assert mc.check("unmanipulable(greedy_discard)", engine="smt", **pinned).verdict == "violated"


def test_a_users_rule_may_see_more_than_feasibility():
    options = {"constraints": "resources", "resources": 2, "students": 2, "schools": 1}
    assert mc.check("same_choice(k, cutoff)", rules={"k": "kda"}, **options).verdict == "violated"


def test_a_redefined_name_is_declared():
    result = mc.check("fair(cutoff)", definitions="def fair(m): return False")
    assert "with your own definition of fair" in result.scope
    assert "with your own definition of fair" in mc.verify(result).scope


def test_amounts_are_symbolic_for_the_solver_and_bounded_for_enumeration():
    claim = "all(needs(i, d) < 40 for i in students for d in resources)"
    options = {"constraints": "resources", "students": 2, "schools": 1}
    needs = mc.check(claim, **options).witness["market"]["students"]["1"]["needs"]
    assert needs == [40]
    assert mc.check(claim, engine="exhaustive", **options).verdict == "undecided"


def test_python_functions():
    def first_only(market):
        first = market.to_dict()["students"]["1"]["prefers"][:1]
        return {"1": next((s for s in first if mc.choose(market, s, ["1"])), None)}

    def top(school, pool):
        return [i for i in pool if school.feasible([i])][:1]

    def anyone_placed(market, matching):
        return any(matching.values())

    small = {"students": 2, "schools": 1}
    assert size(mc.check("fair(mine)", mechanisms={"mine": first_only}, **small)) == (2, 1)
    assert (
        mc.check("substitutable(top) and strategy_proof(top)", rules={"top": top}, **small).verdict
        == "holds"
    )
    placed = {"predicates": {"placed": anyone_placed}} | small
    assert mc.check("placed(greedy)", "placed(cutoff)", **placed).verdict == "holds"
    assert (
        mc.check("placed(cutoff)", "placed(greedy)", engine="sample", **placed).verdict
        == "violated"
    )
    with pytest.raises(mc.InputError, match="cannot see inside Python"):
        mc.check("placed(greedy)", engine="smt", **placed)


def test_workers_give_the_same_answer(monkeypatch):
    alone = mc.check("weakly_fair(greedy)", engine="exhaustive").to_dict()
    monkeypatch.setattr(exhaustive, "_STRUCTURES_A_TASK", 500)
    monkeypatch.setattr(exhaustive, "_WORTH_SHARING", 0)
    shared = mc.check("weakly_fair(greedy)", engine="exhaustive", jobs=2).to_dict()
    assert (shared["settled"], shared["verdict"]) == (alone["settled"], alone["verdict"])


def test_find():
    result = mc.find("pareto_efficient(greedy) and not weakly_fair(greedy)")
    assert (result.verdict, size(result)) == ("holds", (3, 2))
    assert mc.find("not fair(cutoff)").to_dict()["witness"] is None


def test_a_timeout_reports_the_sizes_settled(monkeypatch):
    settle = size_sweep.SizeSweep._settle

    def slow(self, size, options):
        if size.students == 3:
            raise mc.LimitError("the time limit was reached")
        return settle(self, size, options)

    monkeypatch.setattr(size_sweep.SizeSweep, "_settle", slow)
    result = mc.check("len(matched(cutoff)) <= 3", samples=20)
    assert result.verdict == "undecided"
    assert "settled so far: up to 2 students and 2 schools" in result.scope
    assert mc.check("len(matched(cutoff)) <= 3", time_limit=1e-9).verdict == "undecided"


def test_ctrl_c_reports_the_sizes_settled():
    script = (
        "import sys; from matchcheck.cli.app import main\n"
        "from matchcheck.search.smt import engine as smt\n"
        "settle = smt.settle\n"
        "def announced(question, space, options):\n"
        "    if space.students == 4: print('now', file=sys.stderr, flush=True)\n"
        "    return settle(question, space, options)\n"
        "smt.settle = announced\n"
        "main(['check', 'strategy_proof(cutoff) or len(students) < 9', '--students', '9',"
        " '--engine', 'smt', '--json'])"
    )
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    heed = lambda: signal.signal(signal.SIGINT, signal.default_int_handler)  # noqa: E731
    with subprocess.Popen([sys.executable, "-c", script], preexec_fn=heed, **pipes) as process:
        assert process.stderr.readline() == "now\n"
        time.sleep(0.05)
        process.send_signal(signal.SIGINT)
        document = json.loads(process.communicate(timeout=60)[0])
    assert (process.returncode, document["verdict"]) == (3, "undecided")
    assert document["scope"].startswith("interrupted; settled so far: up to")


DEEP_RULE = f"def c(s, g): return {{i for i in g {'for t in schools ' * 70} if False}}"


@pytest.mark.parametrize("engine", ["auto", "exhaustive", "smt", "sample"])
@pytest.mark.parametrize("body", ["acceptable(i, s)", "after(promote(i, s), greedy[i] == s)"])
def test_the_deepest_claim_that_is_accepted_gets_an_answer(engine, body):
    claim = f"all({body} for s in schools {'for i in students ' * 125})"
    result = mc.check(claim, students=1, schools=1, engine=engine)
    assert (result.verdict, mc.verify(result).verdict) == ("violated", "holds")


def test_a_comment_ends_with_its_line():
    claim = "individually_rational(greedy)  # of course\n and fair(greedy)"
    assert mc.check(claim, all_sizes=False).verdict == "violated"
    market = {
        "students": {"#1": {"prefers": []}},
        "schools": {"a": {"priority": ["#1"], "capacity": 1}},
    }
    assert mc.check("acceptable('#1', 'a')  # it's open", pin=mc.Market.from_dict(market)).witness


@pytest.mark.parametrize(
    ("claim", "options", "message"),
    [
        (
            "weakly_fiar(greedy)",
            {},
            "column 1: unknown name 'weakly_fiar'; did you mean 'weakly_fair'",
        ),
        ("fair(gredy)", {}, "column 6: .*did you mean 'greedy'"),
        ("fair(weak-claim)", {}, "write weak_claim"),
        ("fair(mu) implies fair(nu)", {}, r"implies\(a, b\)"),
        ("fair(greedy", {}, "column 5"),
        ("greedy", {}, "expected a statement"),
        ("fair(mu, nu)", {}, r"write fair\(matching\)"),
        ("substitutable(tkda)", {}, "column 15: tkda is no choice rule"),
        ("all(feasible(mu[i], {i}) for i in students)", {}, "she may be unmatched"),
        ("__import__('os').system('true')", {}, "no such form"),
        ("every_profile(fair(mu))", {}, "belongs to one profile"),
        ("disjoint_offers(mu)", {}, "needs a run of COP-and-Choose"),
        ("mu[1] == None", {}, "until a market is pinned"),
        ("fair(kda)", {}, "--constraints resources"),
        ("not " * 100 + "True", {}, "nested more than"),
        (f"all(True {'for i in students ' * 500})", {}, "over 130 levels deep"),
        (f"any(fair(mu) {'for s in schools ' * 125})", {}, "over 130 levels deep"),
        (
            f"all(fair(c) {'for i in students ' * 60})",
            {"definitions": DEEP_RULE},
            "over 130 levels",
        ),
        ("loop(mu)", {"definitions": "def loop(m): return loop(m)"}, "may not call itself"),
        ("f(mu)", {"definitions": "\ndef f(m):\n  return fare(m)"}, "line 3, column 10"),
        ("True", {"definitions": "import os"}, "expected `def"),
        ("count(True for x in outcomes(greedy)) == 1", {}, "outcomes cannot be counted"),
        ("True", {"pin": "market.yaml"}, "matchcheck.load"),
        ("True", {"time_limit": "5"}, "a number of seconds"),
        ("p()", {"predicates": {"p": 3}}, "name: function"),
        ("True", {"students": 0}, "1 or more"),
        ("True", {"engine": "smtt"}, "did you mean 'smt'"),
        ("True", {"constraint": "matroid"}, "did you mean 'constraints'"),
        ("fair(mu)", {"students": 5, "engine": "exhaustive"}, "exhaustive engine takes at most"),
        ("fair(mu)", {"students": 11, "engine": "smt"}, "at most 10 students"),
        ("fair(mu)", {"students": 1000}, "at most 40 students"),
    ],
)
def test_bad_claims(claim, options, message):
    with pytest.raises(mc.InputError, match=message):
        mc.check(claim, **options)


WORDS = [*Vocabulary().names(), *"ijs(((()))),,{}[]|&-*+<1", "'a'", "==", "for i in", "if", "else"]


@settings(max_examples=400)
@given(
    st.text(max_size=30)
    | st.lists(st.sampled_from([*WORDS, "not", "and"]), max_size=9).map(" ".join)
)
def test_any_text_is_a_claim_or_an_input_error(text):
    try:
        question = pose(text, (), Vocabulary(), wanted=True)
    except mc.InputError as error:
        assert "claim" in str(error) or "needs a run" in str(error)  # noqa: PT017
    else:
        assert question.goal.kind == "bool"


def test_the_pytest_helpers():
    assert mc.assert_holds("fair(cutoff)").verdict == "holds"
    assert size(mc.assert_violated("fair(greedy)")) == (2, 1)
    with pytest.raises(AssertionError, match="prefers a and outranks"):
        mc.assert_holds("fair(greedy)")
    with pytest.raises(AssertionError, match="but undecided"):
        mc.assert_holds("fair(cutoff)", engine="sample", samples=5)


def test_exit_statuses_and_files(cli, tmp_path):
    paths = {flag: tmp_path / f"{flag}.out" for flag in ("save", "output", "latex")}
    done = cli(
        "check", "weakly_fair(greedy)", *(x for f, p in paths.items() for x in (f"--{f}", p))
    )
    assert done.code == 1
    assert "revives" in done.out
    assert len(mc.load(paths["output"]).students) == 3
    assert r"\mathrel{\pi_{a}}" in paths["latex"].read_text()
    assert cli("verify", paths["save"]).code == 0
    assert cli("check", "fair(cutoff)").code == 0
    assert cli("check", "fair(cutoff)", "--engine", "sample", "--samples", 5).code == 3
    assert cli("check", "fare(cutoff)").code == 2
    assert cli("find", "not fair(cutoff)").code == 1
    assert cli("find", "not fair(greedy)", "--json").json == mc.find("not fair(greedy)").to_dict()


@pytest.mark.parametrize("claim", ["dominates(greedy, kda)", "strategy_proof(kda)"])
def test_exported_queries_solve_to_their_stated_answers(cli, tmp_path, claim):
    path = tmp_path / "queries.smt2"
    cli("check", claim, "--constraints", "resources", "--no-all-sizes", "--export", path)
    scripts = path.read_text().split("(reset)")[:-1]
    assert len(scripts) >= 6
    for script in scripts:
        solver = z3.Solver()
        solver.set("timeout", 60_000)
        solver.from_string(script)
        assert f"(set-info :status {solver.check()})" in script
