"""One deadline for the whole call, and Ctrl-C, under a clock that the tests control."""

import inspect
import math
import shlex
import time
from decimal import Decimal
from fractions import Fraction
from functools import partial

import pytest
import typer
from clocks import Overran, work_clock
from conftest import ROOT

import matchcheck as mc
from matchcheck.cli.app import build
from matchcheck.incentives import manipulation
from matchcheck.incentives.dominator import deciding
from matchcheck.mechanisms import crowding, packing
from matchcheck.mechanisms.registry import mechanisms
from matchcheck.model import deadline
from matchcheck.model.constraints import Constraint
from matchcheck.model.deadline import OutOfTimeError, check_time, current, limited, overtime
from matchcheck.model.serving import Serves
from matchcheck.parallel.workers import workers
from matchcheck.report.answers import answer_text
from matchcheck.report.audits import audit_text
from matchcheck.search import size_sweep, witness
from matchcheck.solvers import cpsat
from matchcheck.solvers.program import Solution
from matchcheck.solvers.waiting import interruptibly

LIE = ROOT / "examples" / "profitable-lie.yaml"
# In the clock's seconds. What follows the limit is putting the result into words.
LIMIT, GRACE = 1.0, 0.5
# A circuit looks at the time once in some thousands of gates.
LONGER_GRACE = dict.fromkeys(("check", "find", "verify"), 3.0)
ENDLESS = "all(all(all(len(a | b | c) < 99 for a in groups) for b in groups) for c in groups)"

# For each command, work that takes many times the limit.
LONG = {
    "audit": ["{crowded} -m weak-claim", "{tight} --only legal,priority-neutral"],
    "ceiling": ["{crowded} --floor weak-claim"],
    "check": [
        f"'{ENDLESS}' --engine sample --students 20",
        "'strategy_proof(cutoff)' --engine sample --students 12 --schools 8",
        "'fair(cutoff)' --engine exhaustive --students 4 --constraints resources --resources 2",
        "'strategy_proof(cutoff)' --engine smt --students 8 --no-all-sizes",
    ],
    "compare": ["{crowded} --mechanisms weak-claim,max-cardinality"],
    "diagnose": ["{crowded} --rule weak-claim", "{many_small} --rule max-cardinality"],
    "dominator": ["{tight} -m boston"],
    "embed": ["{one_large} s1"],
    "find": [f"'not {ENDLESS}' --engine sample --students 20"],
    "manipulate": [
        f"{{crowded}} -m {name}"
        for name in ("weak-claim", "max-cardinality", "cutoff-discard", "greedy-rechoose")
    ],
    "priority": ["{one_large} s1"],
    "verify": ["{dominator}", "{long_claim}"],
}
# Its limit is for each ceiling, and it resumes where it stopped.
LIMITS_ITS_PARTS = {"study": "--out {folder}/study --draws 1 --only tkda-pairwise -j 1"}
QUICK = {
    "audit": "{lie}",
    "ceiling": "{lie} --cross-check",
    "check": "'fair(cutoff)' --students 1 --schools 1 --engine smt --no-all-sizes",
    "compare": "{lie}",
    "diagnose": "{lie}",
    "dominator": "{lie}",
    "embed": "{lie} a",
    "find": "'fair(cutoff)'",
    "manipulate": "{lie} -m ttc",
    "priority": "{lie} a",
    "verify": "{certificate} --solver z3",
}
CASES = [(name, line) for name, lines in LONG.items() for line in lines]


def commands_with_a_limit(command=None, name=""):
    command = command or typer.main.get_command(build())
    if any("--time-limit" in parameter.opts for parameter in command.params):
        yield name
    for word, inner in getattr(command, "commands", {}).items():
        yield from commands_with_a_limit(inner, f"{name} {word}".strip())


@pytest.fixture(scope="module")
def arguments(tmp_path_factory):
    folder = tmp_path_factory.mktemp("limits")
    files = {"folder": folder, "lie": LIE}
    for name, market in {
        "crowded": mc.generate(200, 6, resources=2, seed=1),
        "tight": mc.generate(7, 2, constraints="capacity", seed=1),
        "many_small": mc.generate(10, 20, supply=8, seed=1),
        "one_large": mc.generate(400, 1, resources=3, supply=0.5, seed=1),
    }.items():
        mc.save(market, files.setdefault(name, folder / f"{name}.json"))
    for name, result in {
        "certificate": mc.check("fair(cutoff)", students=2, schools=1, all_sizes=False),
        "long_claim": mc.check("strategy_proof(ttc)", engine="exhaustive", constraints="capacity"),
        "dominator": mc.dominator(mc.generate(4, 2, constraints="capacity"), "da"),
    }.items():
        mc.save_certificate(result, files.setdefault(name, folder / f"{name}.json"))
    return lambda line: [word.format(**files) for word in shlex.split(line)]


def test_every_command_with_a_limit_is_tried_here():
    assert set(commands_with_a_limit()) == LONG.keys() | LIMITS_ITS_PARTS.keys()
    assert QUICK.keys() == LONG.keys()


@pytest.mark.parametrize(("name", "line"), CASES)
def test_a_command_stops_at_its_limit_and_says_so(cli, arguments, name, line):
    with work_clock(LIMIT + LONGER_GRACE.get(name, GRACE)) as clock:
        done = cli(name, *arguments(line), "--time-limit", LIMIT, "--json")
    assert done.code in (0, 3), done.err
    assert clock.seconds > LIMIT / 2
    assert done.json.get("verdict", "undecided") == "undecided"
    assert "time limit" in done.out or done.json["unfinished"]


@pytest.mark.parametrize(("name", "line"), [(name, lines[-1]) for name, lines in LONG.items()])
def test_a_command_stops_at_ctrl_c(cli, arguments, name, line):
    with work_clock(LIMIT / 4 + LONGER_GRACE.get(name, GRACE), ctrl_c=LIMIT / 4):
        done = cli(name, *arguments(line), "--time-limit", "inf", "--json")
    assert done.code == (3 if name in ("check", "find", "verify") else 130), done.err
    assert not done.out or "interrupted" in done.out or done.json["unfinished"]


def test_the_clock_catches_a_loop_that_does_not_look():
    market = mc.load(LIE)
    with pytest.raises(Overran), work_clock(LIMIT + GRACE), limited(LIMIT):
        all(market.feasible("a", []) for _ in range(10**7))


@pytest.mark.parametrize("limit", ["nan", "-1", "-inf"])
@pytest.mark.parametrize(("name", "line"), (QUICK | LIMITS_ITS_PARTS).items())
def test_a_command_refuses_a_limit_that_is_no_time(cli, arguments, name, line, limit):
    done = cli(name, *arguments(line), f"--time-limit={limit}")
    assert (done.code, f"--time-limit is {limit}" in done.err) == (2, True)


@pytest.mark.parametrize(
    "limit", ["3e6", *(pytest.param(x, marks=pytest.mark.slow) for x in ("9e8", "1e308", "inf"))]
)
@pytest.mark.parametrize(("name", "line"), QUICK.items())
def test_a_command_takes_a_huge_limit(cli, arguments, name, line, limit):
    done = cli(name, *arguments(line), "--time-limit", limit, "--json")
    assert (done.code, "time limit" in done.out) == (0, False), done.err


@pytest.mark.slow
@pytest.mark.parametrize("limit", ["3e7", "inf"])
def test_cvc5_takes_a_huge_limit(cli, arguments, limit):
    pytest.importorskip("cvc5")
    assert cli("verify", *arguments("{certificate} --solver cvc5"), "--timeout", limit).code == 0


@pytest.mark.slow
@pytest.mark.parametrize("limit", ["3e7", "inf"])
def test_a_study_takes_a_huge_limit(cli, arguments, tmp_path, limit):
    study = arguments(LIMITS_ITS_PARTS["study"].replace("{folder}", tmp_path.as_posix()))
    assert cli("study", *study, "--time-limit", limit).code == 0


def calls_with_a_limit():
    given = {"market": mc.load(LIE), "school": "a", "matching": {}, "claim": "True"}
    given |= {"out": "study", "draws": 1}
    given["certificate"] = ROOT / "examples" / "weak-fairness.certificate.json"
    for name in mc.__all__:
        if inspect.isfunction(call := getattr(mc, name)):
            takes = inspect.signature(call).parameters
            if "time_limit" in takes or "settings" in takes:
                yield pytest.param(
                    partial(call, **{k: given[k] for k in given if k in takes}), id=name
                )


@pytest.mark.parametrize("call", list(calls_with_a_limit()))
def test_a_call_refuses_a_limit_that_is_no_time(call, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for limit in (math.nan, -1, "5", Decimal("NaN")):
        with pytest.raises(mc.InputError, match="the time limit is"):
            call(time_limit=limit)


def test_any_kind_of_number_is_a_limit():
    limits = [0, Fraction(1, 2), Decimal("1.5"), 3e6, 10**400, 1e300, None]
    assert list(map(deadline.seconds_of, limits)) == [0, 0.5, 1.5, 3e6, *[math.inf] * 3]
    for wrong in (True, -(10**400)):
        with pytest.raises(mc.InputError):
            deadline.seconds_of(wrong)


def test_only_overtime_lengthens_a_limit(monkeypatch):
    monkeypatch.setattr(deadline, "now", lambda: 0.0)
    with limited(5):
        for block, left in ((limited(9), 5), (limited(2), 2), (overtime(9), 9), (overtime(2), 5)):
            with block:
                assert (current().left, deadline.Deadline().left) == (left, left)
        assert current().left == 5
    assert current().left == math.inf


def time_is_up(_):
    return not current().left


@pytest.mark.slow
def test_threads_and_workers_get_the_deadline(monkeypatch):
    monkeypatch.setattr("matchcheck.parallel.workers.GRACE_SECONDS", 600)
    with limited(0), workers(2) as pool:
        assert interruptibly(partial(time_is_up, 0), lambda: None)
        assert list(pool.map(time_is_up, range(3), ordered=True)) == [True] * 3


@pytest.mark.slow
def test_a_stuck_worker_is_not_waited_for(monkeypatch):
    monkeypatch.setattr("matchcheck.parallel.workers.GRACE_SECONDS", 0.01)
    with limited(0), workers(2) as pool, pytest.raises(OutOfTimeError):
        list(pool.map(time.sleep, [600, 600], ordered=True))


@pytest.mark.parametrize("name", list(mechanisms()))
def test_every_mechanism_sees_the_deadline(name):
    market = mc.generate(400, 30, constraints="capacity", correlation=1, seed=0)
    with pytest.raises(OutOfTimeError), work_clock(0.1), limited(0.05):
        mc.run(market, name, kernel=False)


@pytest.mark.parametrize("name", [n for n, m in mechanisms().items() if m.serves is Serves.ANY])
@pytest.mark.filterwarnings("ignore:.*trusted to be downward closed")
def test_a_slow_predicate_is_not_asked_again_once_time_is_up(name, monkeypatch):
    asked, students = [], [str(i) for i in range(60)]
    school = {"priority": students, "feasible": lambda group: asked.append(1) or len(group) <= 20}
    market = mc.Market.from_dict(
        {"students": {i: {"prefers": ["a"]} for i in students}, "schools": {"a": school}}
    )
    asked.clear()
    monkeypatch.setattr(deadline, "now", lambda: len(asked))
    with pytest.raises(OutOfTimeError), limited(30):
        mc.run(market, name)
    assert len(asked) <= 33


def test_a_solver_that_was_cut_short_makes_no_choice(monkeypatch):
    monkeypatch.setattr(cpsat._Run, "staged", lambda *arguments: Solution("unknown"))
    monkeypatch.setattr(packing, "_MOST_STATES", 0)
    needs = [(10**7 + i,) for i in range(12)] + [(1,)]
    school = Constraint(room=(35 * 10**6,), needs=needs)
    above = crowding.crowd(school)
    for student in range(12):
        above.add(student)
    with pytest.raises(OutOfTimeError):
        above.excludes(12)
    with pytest.raises(OutOfTimeError):
        packing.largest_extension(school, [], range(13))


@pytest.fixture
def time_up(monkeypatch):
    """The clock stands still until this is called, and then jumps past every limit so far."""
    seconds = [0.0]
    monkeypatch.setattr(deadline, "now", lambda: seconds[0])

    def jump(*_, **__):
        seconds[0] += 1e6
        check_time()

    return jump


def ctrl_c(*_, **__):
    raise KeyboardInterrupt


def test_an_answer_of_her_function_after_the_deadline_is_not_used(time_up):
    def gives_up(market):
        try:
            time_up()
        except mc.LimitError:
            return False

    found = mc.check("fine()", predicates={"fine": gives_up}, students=1, schools=1)
    assert found.verdict == "undecided"


def test_a_market_that_was_not_replayed_is_no_witness(time_up, monkeypatch):
    monkeypatch.setattr(witness, "solve_natively", time_up)
    found = mc.check("fair(greedy)")
    assert (found.verdict, found.witness) == ("undecided", None)
    assert "not replayed" in found.scope


@pytest.mark.parametrize("engine", ["auto", "sample"])
@pytest.mark.parametrize(
    ("search", "claim"),
    [
        (mc.check, "fair(greedy)"),
        (mc.check, "implies(fair(mu), non_wasteful(mu))"),
        (mc.find, "not substitutable(rule)"),
    ],
)
def test_a_replayed_witness_outlives_the_deadline(time_up, monkeypatch, search, claim, engine):
    whole = search(claim, engine=engine)
    monkeypatch.setattr(witness, "shrink", time_up)
    monkeypatch.setattr(witness.Account, "steps", time_up)
    found = search(claim, engine=engine)
    assert (found.verdict, found.witness["cut_short"]) == (
        whole.verdict,
        ["shrinking", "explaining"],
    )
    assert "cut_short" not in whole.witness
    assert "stopped early" in answer_text(found)
    assert mc.to_latex(found)
    assert ("shrunk" in found.scope, "explaining it stopped" in found.scope) == (False, True)
    monkeypatch.undo()
    assert mc.verify(found, strict=True).verdict == "holds"


@pytest.mark.parametrize("stage", [(size_sweep, "tidied"), (witness, "shrink")])
def test_ctrl_c_keeps_a_replayed_witness(monkeypatch, stage):
    monkeypatch.setattr(*stage, ctrl_c)
    monkeypatch.setattr(deadline, "now", lambda: 0.0)
    with pytest.raises(KeyboardInterrupt) as stop:
        mc.check("fair(greedy)")
    found = stop.value.result
    assert (found.verdict, found.witness["cut_short"]) == ("violated", ["shrinking"])
    assert "outranks" in found.witness["reason"]
    monkeypatch.undo()
    assert mc.verify(found, strict=True).verdict == "holds"


def test_a_lie_counts_from_its_replay_on(time_up, monkeypatch):
    monkeypatch.setattr(manipulation, "deviations", time_up)
    found = mc.manipulate(mc.load(LIE))
    assert (found.verdict, found.witness["every_convention"]) == ("violated", None)
    monkeypatch.setattr(manipulation._Replays, "of", time_up)
    unreplayed = mc.manipulate(mc.load(LIE))
    assert (unreplayed.verdict, "not replayed" in unreplayed.scope) == ("undecided", True)
    monkeypatch.undo()
    assert mc.verify(found).verdict == "holds"


def test_a_refutation_is_kept_without_time_to_shorten_it(time_up, monkeypatch):
    monkeypatch.setattr(deciding, "reductions", time_up)
    found = mc.dominator(mc.load(LIE))
    assert (found.exists, "spared" in found.scope) == (False, False)
    assert mc.verify(found, strict=True).verdict == "holds"


def test_embed_builds_nothing_around_a_witness_that_is_not_irreducible(monkeypatch):
    def out_of_time():
        raise OutOfTimeError

    monkeypatch.setattr("matchcheck.schools.greedy_failures.check_time", out_of_time)
    with pytest.raises(OutOfTimeError):
        mc.embed(mc.load(LIE), "a")


def test_one_slow_property_does_not_starve_an_audit(arguments):
    market = mc.load(*arguments("{tight}"))
    with work_clock(LIMIT + GRACE):
        found = mc.audit(market, {}, only=["legal", "fair"], time_limit=LIMIT).properties
    assert [one.verdict for one in found.values()] == ["undecided", "holds"]


def test_an_audit_without_time_names_what_it_did_not_list():
    found = mc.audit(mc.load(LIE), {}, time_limit=0)
    assert (found.waste, "waste" in found.to_dict()["unfinished"]) == (None, True)
    assert found.protection["greedy"].verdict == "undecided"
    assert "stopped early" in audit_text(found)
