"""The compiled forms against the native ones."""

import random
from dataclasses import replace
from itertools import permutations

import pytest
from hypothesis import given
from hypothesis import strategies as st
from markets import LINEAR, markets, random_market
from test_mechanisms import SMALL as DKT_SMALL
from test_mechanisms import dkt_market

import matchcheck as mc
from matchcheck.mechanisms import completion
from matchcheck.mechanisms.deviations import places_under_reports, report_classes
from matchcheck.mechanisms.kernel.layout import layout_of
from matchcheck.mechanisms.orders import Order, read_order
from matchcheck.mechanisms.registry import mechanisms
from matchcheck.model.serving import Serves
from matchcheck.properties.matching_view import MatchingView

COMPILED = [n for n, m in mechanisms().items() if m.kernel and m.serves is not Serves.CAPACITIES]
PROCESSES = [name for name in COMPILED if mechanisms()[name].rule]
SMALL = markets(students=9, schools=4, kinds=LINEAR)
RANDOMS = st.randoms(use_true_random=False)


def orders(market, rng):
    shuffled = rng.sample(market.students, len(market.students))
    return [read_order(market, o) for o in ("index", shuffled, f"random:{rng.randrange(10**6)}")]


def assert_same_runs(market, name, rng):
    for order in orders(market, rng):
        for complete in (False, True):
            fast, native = (mc.run(market, name, order, complete, kernel=k) for k in (True, False))
            assert fast.to_dict() == native.to_dict()


def assert_same_places(market, name, order, student, reports):
    for complete in (False, True):
        arguments = market, name, order, student, reports
        fast = places_under_reports(*arguments, complete=complete, kernel=True)
        assert fast == places_under_reports(*arguments, complete=complete, kernel=False)


@pytest.mark.parametrize("name", COMPILED)
@given(SMALL, RANDOMS)
def test_runs(name, market, rng):
    assert_same_runs(market, name, rng)


@pytest.mark.parametrize("name", COMPILED)
@pytest.mark.parametrize("students", [63, 64, 65, 128, 200])
def test_runs_across_word_boundaries(name, students):
    rng = random.Random(students)
    assert_same_runs(random_market(rng, students, 5, most_room=students // 3), name, rng)


@pytest.mark.slow
def test_runs_with_more_students_than_one_summary_word_covers():
    rng = random.Random(0)
    assert_same_runs(random_market(rng, 4200, 40, listed=1), "greedy-discard", rng)


@pytest.mark.parametrize("name", COMPILED)
@pytest.mark.parametrize("schools", [{}, {"a": {"priority": [], "quotas": []}}])
@pytest.mark.parametrize("students", [{}, {"1": {"prefers": []}}])
def test_runs_without_a_listed_pair(name, students, schools):
    market = mc.Market.from_dict({"students": students, "schools": schools})
    assert mc.run(market, name, complete=True, kernel=True).matching == dict.fromkeys(students)


@pytest.mark.parametrize("name", ["greedy", "cutoff", "kda"])
@given(SMALL, RANDOMS)
def test_terminal_state(name, market, rng):
    layout = layout_of(market)
    pairs = list(zip(layout.student.tolist(), layout.school.tolist(), strict=True))
    for order in orders(market, rng):
        state = mc.run(market, name, order, kernel=False).replay()
        places, proposed, chosen = layout.terminal(name, order)
        assert tuple(places) == state.assignment()
        assert proposed.tolist() == [i in state.pools[s] for i, s in pairs]
        assert chosen.tolist() == [i in state.offers[s] for i, s in pairs]


@pytest.mark.parametrize("seed", range(20))
def test_completion_from_a_wasteful_start(seed):
    rng = random.Random(seed)
    market = random_market(rng, 80, 6, most_room=25)
    upside_down = market.with_preferences(listed[::-1] for listed in market.preferences)
    start = mc.run(upside_down, "serial-dictatorship").assignment
    places, moves = layout_of(market).complete(start)
    assert moves
    assert (tuple(places), moves) == completion.complete(market, start)


@given(SMALL, RANDOMS)
def test_claimants_under_any_assignment(market, rng):
    places = tuple(rng.randrange(-1, len(market.schools)) for _ in market.students)
    native = MatchingView(replace(market), places).claimants
    assert layout_of(market) is not None
    assert MatchingView(market, places).claimants == native


def test_completion_from_an_unlisted_school_runs_natively():
    market = random_market(random.Random(3), 1, 2, listed=1, most_room=99)
    listed = market.preferences[0][0]
    assert layout_of(market).complete([1 - listed]) is None
    misplace = mc.Mechanism(lambda m: {"0": m.schools[1 - listed]})
    assert mc.run(market, misplace, complete=True).moves == [(0, 1 - listed, listed)]


def test_numbers_too_large_for_the_kernel_run_natively():
    students = {i: {"prefers": ["a"], "needs": [2**70 + i]} for i in range(200)}
    school = {"priority": list(students), "resources": [2**71 + 1]}
    market = mc.Market.from_dict({"students": students, "schools": {"a": school}})
    with pytest.raises(mc.InputError, match="machine word"):
        mc.run(market, kernel=True)
    assert [i for i, s in mc.run(market).matching.items() if s] == ["0", "1"]


def test_report_classes():
    assert report_classes(()) == []
    assert report_classes((0, 1, 2)) == [
        (0,), (0, 1), (1, 2), (0, 2), (1, 0, 2), (0, 2, 1), (2, 0, 1),
    ]  # fmt: skip


@pytest.mark.parametrize("name", PROCESSES)
@given(markets(students=7, schools=3, kinds=LINEAR), RANDOMS)
def test_every_report(name, market, rng):
    student = rng.randrange(len(market.students))
    open_to_her = [s for s, rank in enumerate(market.ranks) if student in rank]
    reports = [report for size in range(4) for report in permutations(open_to_her, size)]
    for order in orders(market, rng):
        assert_same_places(market, name, order, student, reports)


def assert_same_places_in_a_crowded_market(name, seed):
    rng = random.Random(seed)
    market = random_market(rng, 24, 5, resources=1 + seed % 3, listed=5, most_room=9)
    for order in orders(market, rng):
        student = rng.randrange(24)
        reports = report_classes(market.preferences[student])
        assert_same_places(market, name, order, student, reports)


@pytest.mark.slow
@pytest.mark.parametrize("name", PROCESSES)
def test_reports_in_crowded_markets(name):
    for seed in range(4):
        assert_same_places_in_a_crowded_market(name, seed)


@pytest.mark.deep
@pytest.mark.parametrize("name", PROCESSES)
def test_reports_in_many_crowded_markets(name):
    for seed in range(4, 100):
        assert_same_places_in_a_crowded_market(name, seed)


@pytest.mark.slow
@pytest.mark.parametrize("resources", [1, 3])
@pytest.mark.parametrize("preference_type", [1, 2])
def test_shared_runs_equal_separate_runs_at_full_size(resources, preference_type):
    market = mc.import_hias(None, resources, preference_type, seed=1)
    for student in range(0, len(market.students), 47):
        reports = report_classes(market.preferences[student])
        told = [market.with_report(student, report) for report in reports]
        for complete in (False, True):
            separate = [mc.run(m, complete=complete, kernel=True).assignment[student] for m in told]
            assert separate == places_under_reports(
                market, "greedy", Order(), student, reports, complete=complete, kernel=True
            )


@pytest.mark.parametrize("kernel", [False, True])
def test_the_report_classes_find_the_known_lie(kernel):
    """Example 3 of Delacrétaz, Kominers and Teytelboym."""
    market = dkt_market(*DKT_SMALL, "ba acd ab ac", ["1234", "31", "42", ""])
    reports = report_classes(market.preferences[1])
    truth = market.preferences[1]
    for name, wanted in (("kda", [(2, 3)]), ("tkda", [])):
        honest, *places = places_under_reports(
            market, name, Order(), 1, [truth, *reports], kernel=kernel
        )
        paying = [r for r, p in zip(reports, places, strict=True) if market.prefers(1, p, honest)]
        assert paying[:1] == wanted


@pytest.mark.parametrize("report", [(0, 0), (1,)])
def test_a_report_lists_compatible_schools_once(report):
    schools = {"a": {"priority": [1], "capacity": 1}, "b": {"priority": [], "capacity": 1}}
    market = mc.Market.from_dict({"students": {1: {"prefers": ["a"]}}, "schools": schools})
    with pytest.raises(mc.InputError, match="once each"):
        places_under_reports(market, "greedy", Order(), 0, [report], kernel=True)


def test_a_kernel_in_a_thread_answers_alike_and_a_stopped_one_gives_no_answer(monkeypatch):
    from matchcheck.mechanisms.kernel import stopping

    market = mc.generate(30, 4, seed=2)
    calls = [
        lambda: mc.run(market, "greedy", kernel=True).assignment,
        lambda: mc.run(market, "tkda", kernel=True).assignment,
        lambda: layout_of(market).complete([-1] * 30)[1],
    ]
    expected = [call() for call in calls]
    monkeypatch.setattr(stopping, "QUICK", 0)
    assert [call() for call in calls] == expected

    left = []
    monkeypatch.setattr(
        stopping, "interruptibly", lambda solve, stop: (stop(), left.append(solve()))
    )
    for call in calls:
        with pytest.raises(mc.LimitError, match="time limit"):
            call()
    (places, *_), thresholds, (_, moves) = left
    assert (set(places), len(moves)) == ({-1}, 0)
    assert tuple(thresholds) != expected[1]
