"""The plain-Python fast forms of the rules against the definition, on constraints of every kind."""

import pickle
import random
from itertools import product

import pytest
from hypothesis import given
from hypothesis import strategies as st
from markets import markets

import matchcheck as mc
from matchcheck.mechanisms.cutoff_offers import CutoffOffers, CutoffPool, KnapsackPool
from matchcheck.mechanisms.greedy_offers import GreedyOffers
from matchcheck.mechanisms.orders import Order, read_order
from matchcheck.mechanisms.registry import procedure

pytestmark = pytest.mark.filterwarnings("ignore:.*trusted to be downward closed")


def by_definition(market, order, rule="greedy"):
    return procedure(rule).start(market).finish(order, watch=lambda _: None)


def orders(market, rng):
    shuffled = rng.sample(market.students, len(market.students))
    given = ("index", shuffled, "random:3", lambda _, active: active[len(active) // 2])
    return [read_order(market, order) for order in given]


@given(markets(students=9, schools=4), st.randoms(use_true_random=False))
def test_small_markets(market, rng):
    for order in orders(market, rng):
        fast, plain = GreedyOffers(market).finish(order), by_definition(market, order)
        assert (fast.history, fast.assignment()) == (plain.history, plain.assignment())
        assert fast.held == plain.held


@given(markets(students=9, schools=4), st.randoms(use_true_random=False))
def test_small_markets_under_cutoffs(market, rng):
    for rule, pool in [("cutoff", CutoffPool), ("kda", KnapsackPool)][: 1 + market.linear]:
        for order in orders(market, rng):
            fast = CutoffOffers(market, pool).finish(order)
            plain = by_definition(market, order, rule)
            assert (fast.history, fast.assignment()) == (plain.history, plain.assignment())
            assert fast.offers() == plain.offers


def unserved(kind, students, rng, calls=None):
    people, places, room = [str(i) for i in range(students)], "abcd", students // 3
    size = {i: rng.choice([1, 1, 2, 3, 5]) for i in people}

    def fits(group):
        if calls is not None:
            calls.append(None)
        return sum(map(size.__getitem__, group)) <= room

    bounds = {
        "huge": lambda: {"resources": [room * 10**20, room * 10**20]},
        "predicate": lambda: {"feasible": fits},
        "sets": lambda: {"feasible": [rng.sample(people, room) for _ in range(9)], "capacity": 9},
        "quotas": lambda: {
            "capacity": room // 2,
            "quotas": [{"students": rng.sample(people, 6), "max": 2} for _ in range(40)],
        },
    }[kind]

    def needs(i):
        return (
            {"needs": [size[i] * 10**20 + int(i), rng.randrange(4 * 10**20)]}
            if kind == "huge"
            else {}
        )

    return mc.Market.from_dict(
        {
            "students": {i: {"prefers": rng.sample(places, 4)} | needs(i) for i in people},
            "schools": {s: {"priority": rng.sample(people, students)} | bounds() for s in places},
        }
    )


@pytest.mark.parametrize(
    ("rule", "kind"),
    [
        *product(["greedy", "cutoff"], ["huge", "predicate", "sets", "quotas"]),
        *product(["kda"], ["huge", "quotas"]),
    ],
)
def test_long_pools_end_in_the_state_of_the_definition(rule, kind):
    rng = random.Random(0)
    for _ in range(1 if kind == "quotas" else 3):
        market = unserved(kind, 60, rng)
        for order in orders(market, rng):
            assert vars(mc.run(market, rule, order).replay()) | {"choosers": None} == vars(
                by_definition(market, order, rule)
            ) | {"choosers": None}


def test_an_explanation_does_not_run_the_mechanism_again():
    calls = []
    market = unserved("predicate", 200, random.Random(0), calls)
    result, running = mc.run(market), len(calls)
    unplaced = next(i for i, s in result.matching.items() if s is None)
    assert mc.explain(market, unplaced, matching=result).schools
    assert len(calls) < 1.1 * running


def test_a_run_under_a_users_rule_still_pickles(motivating):
    result = mc.run(mc.load(motivating), mc.Table({(1, 2, 3): [2]}, otherwise="greedy"))
    assert pickle.loads(pickle.dumps(result)).replay().history == result.replay().history


def test_a_predicate_is_asked_a_few_times_a_proposal():
    calls = []
    market = unserved("predicate", 600, random.Random(0), calls)
    proposals = len(GreedyOffers(market).finish(Order()).history)
    assert len(calls) < 15 * proposals
