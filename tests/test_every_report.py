"""`manipulate` where reports are too many to try one by one."""

import random
from zlib import crc32

import lying
import pytest
from conftest import ROOT
from markets import random_market

import matchcheck as mc
from matchcheck.incentives import lie_search
from matchcheck.mechanisms import every_report
from matchcheck.mechanisms.deviations import paused_runs
from matchcheck.mechanisms.greedy_offers import GreedyOffers
from matchcheck.mechanisms.orders import Order
from matchcheck.mechanisms.pauses import NativeRuns
from matchcheck.mechanisms.registry import mechanisms
from matchcheck.model.deadline import Deadline
from matchcheck.properties.incentives import reports

LIE = ROOT / "examples" / "profitable-lie.yaml"
RARE = {"long lie", "a school held only behind another", "the order of a report mattered"}


def test_the_search_agrees_with_trying_every_report():
    assert lying.compare_many(150, seed=0).keys() >= RARE


@pytest.mark.deep
def test_the_search_agrees_with_trying_every_report_on_many_markets():
    seen = lying.compare_many(20_000, seed=1)
    print(seen)
    assert min(seen[feature] for feature in RARE) > 500


@pytest.mark.parametrize("count", [3, pytest.param(40, marks=pytest.mark.deep)])
def test_long_pools_pause_alike_with_the_kernel_and_without(count):
    rng, greedy = random.Random(count), mechanisms()["greedy"]
    for _ in range(count):
        market = random_market(rng, 50, 4, listed=4, most_room=25)
        for student in rng.sample(range(50), 3):
            lazy = NativeRuns(GreedyOffers(market.with_report(student, ())), Order(), student)
            found = set()
            for runs in (lazy, paused_runs(market, greedy, Order(), student, kernel=True)):
                search = every_report.ReportSearch(runs, range(4), market.preferences[student][:1])
                found.add((search.shortest_lie(Deadline()), search.steps))
            assert len(found) == 1


def capricious(school, available):
    """Greedy in an order that depends on the pool, and at times one short: it has no property."""
    rng, chosen = random.Random(crc32(" ".join(available).encode())), []
    for student in rng.sample(available, len(available)):
        chosen += [student] * school.feasible([*chosen, student])
    return chosen[: len(chosen) - (rng.random() < 0.2)]


@pytest.mark.parametrize("count", [25, pytest.param(1000, marks=pytest.mark.deep)])
@pytest.mark.parametrize("rule", ["cutoff", "a=max-cardinality,greedy", capricious])
def test_the_search_needs_no_property_of_the_rule(rule, count):
    assert lying.compare_many(count, seed=count, rule=rule).keys() & {"lie", *RARE}


def gainers(market, mechanism, order="index"):
    """By the definition: each student who can gain, with the length of her shortest lie."""
    truthful, found = mc.run(market, mechanism, order).assignment, {}
    for i, name in enumerate(market.students):
        for report in reports(market, i) if market.position(i, truthful[i]) else ():
            place = mc.run(market.with_report(i, report), mechanism, order).assignment[i]
            if market.prefers(i, place, truthful[i]):
                found[name] = len(report)
                break
    return found


def seats(rng, students=6, schools="abc"):
    people = [str(i) for i in range(students)]
    return mc.Market.from_dict(
        {
            "students": {i: {"prefers": rng.sample(schools, len(schools))} for i in people},
            "schools": {
                s: {"priority": rng.sample(people, students), "capacity": rng.randint(1, 2)}
                for s in schools
            },
        }
    )


@pytest.mark.parametrize("name", mechanisms())
def test_all_students_with_every_shortcut_agrees_with_the_definition(name, monkeypatch):
    monkeypatch.setattr(lie_search, "_SMALL", -1)
    rng = random.Random(2)
    for _ in range(8):
        market = random_market(rng, 6, 3, resources=1, listed=3, most_room=5)
        market = market if mechanisms()[name].serves.covers(market) else seats(rng)
        found = mc.manipulate(market, name, all_students=True).to_dict()
        expected = gainers(market, name)
        assert {lie["student"]: len(lie["report"]) for lie in found["gainers"]} == expected
        assert found["verdict"] == ("violated" if expected else "holds")
        assert found["undecided_students"] == []


def test_under_substitutable_rules_one_school_is_enough(monkeypatch):
    monkeypatch.setattr(lie_search, "_SMALL", -1)
    rng, lies = random.Random(3), 0
    for name in ["cutoff"] * 20 + ["kda", "s0=weak-claim,cutoff"] * 10:
        market = random_market(rng, 6, 3, listed=3, most_room=7)
        found = mc.manipulate(market, name, "random:1", all_students=True).details["gainers"]
        assert {lie["student"]: 1 for lie in found} == gainers(market, name, "random:1")
        lies += len(found)
    assert lies


def test_a_lie_may_list_a_school_that_she_does_not_want():
    """Listing b sends 3 on to a, where she displaces 4 and so revives 1."""
    market = mc.Market.from_dict(
        {
            "students": {
                3: {"prefers": ["b", "a"], "needs": [1]},
                4: {"prefers": ["a"], "needs": [2]},
                1: {"prefers": ["a"], "needs": [1]},
            },
            "schools": {
                "a": {"priority": [3, 4, 1], "resources": [2]},
                "b": {"priority": [1, 3], "capacity": 1},
            },
        }
    )
    assert mc.manipulate(market, student=1).witness["report"] == ["a", "b"]


def test_a_diagnosis_or_a_theorem_settles_a_large_market():
    market = seats(random.Random(0), 30, "abcdefghij")
    for name, source in (("greedy", "lem:sub-sm-sufficient"), ("ttc", "strategy-proof")):
        result = mc.manipulate(market, name, "all")
        assert (result.verdict, source in result.scope) == ("holds", True)
    assert mc.manipulate(market, "ttc", complete=True, time_limit=0).verdict == "undecided"


@pytest.mark.slow
def test_a_search_that_runs_out_of_memory_is_undecided(monkeypatch):
    monkeypatch.setattr(every_report, "MOST_BYTES", 0)
    market = random_market(random.Random(0), 14, 9, listed=9, most_room=3)
    result = mc.manipulate(market)
    assert (result.verdict, "exact search stopped" in result.scope) == ("undecided", True)


def test_a_student_who_outruns_her_first_share_is_searched_again(monkeypatch):
    monkeypatch.setattr(lie_search, "_FIRST_SHARE", 1)
    market = random_market(random.Random(0), 14, 9, listed=9, most_room=3)
    assert mc.manipulate(market).scope.startswith("every report by any student")


def test_ctrl_c_keeps_the_lies_found():
    def stop_at_the_last(done, total, student):
        if done == total - 1:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt) as stop:
        mc.manipulate(mc.load(LIE), all_students=True, progress=stop_at_the_last)
    found = stop.value.result.to_dict()
    assert (found["verdict"], found["undecided_students"]) == ("violated", ["3"])
    assert "interrupted" in found["scope"]


def test_a_real_profile_is_settled_whole(hias_folder):
    market = mc.import_hias(hias_folder, 3, 3, seed=2)
    found = mc.manipulate(market, all_students=True, time_limit=600).to_dict()
    assert found["undecided_students"] == []
    assert [len(lie["report"]) for lie in found["gainers"]] == [1, 3]


@pytest.mark.slow
def test_bostons_lies_are_found_on_a_real_profile(hias_folder):
    market = mc.import_hias(hias_folder, 3, 1, seed=1)
    assert mc.manipulate(market, "boston").verdict == "violated"


@pytest.mark.parametrize(
    ("name", "exists"),
    [("da", True), ("ttc", True), ("boston", False), ("eadam", False), ("school-da", True)],
)
def test_dominators_of_the_standard_mechanisms(name, exists):
    schools = {
        "a": {"priority": [1, 2, 3], "capacity": 1},
        "b": {"priority": [3, 1, 2], "capacity": 1},
    }
    students = {i: {"prefers": []} for i in (1, 2, 3)}
    result = mc.dominator(mc.Market.from_dict({"students": students, "schools": schools}), name)
    assert result.exists is exists
    assert mc.verify(result.certificate()).verdict == "holds"


@pytest.mark.parametrize("link", ["same", "symbolic", "hard"])
@pytest.mark.parametrize(
    "command",
    [
        ["manipulate", "--save"],
        ["dominator", "--save"],
        ["dominator", "--export"],
        ["priority", "a", "-o"],
        ["embed", "a", "-o"],
    ],
)
def test_no_command_overwrites_its_input(cli, tmp_path, command, link):
    output = tmp_path / "manipulation.yaml"
    source = output if link == "same" else tmp_path / "market.yaml"
    source.write_bytes(LIE.read_bytes())
    if link != "same":
        (output.symlink_to if link == "symbolic" else output.hardlink_to)(source)
    done = cli(command[0], source, *command[1:], tmp_path if command[0] == "embed" else output)
    assert (done.code, done.out, "also an input" in done.err) == (2, "", True)
    assert source.read_bytes() == LIE.read_bytes()


@pytest.mark.parametrize(
    "command",
    [
        ["manipulate", "--save"],
        ["dominator", "--save"],
        ["priority", "a", "-o"],
        ["embed", "a", "-o"],
    ],
)
def test_nothing_is_printed_if_the_file_cannot_be_written(cli, tmp_path, command):
    (tmp_path / "file").touch()
    done = cli(command[0], LIE, *command[1:], tmp_path / "file" / "out.yaml")
    assert (done.code not in (0, 1), done.out) == (True, "")
