import random

import pytest
from hypothesis import given
from hypothesis import strategies as st
from literal import Literal
from markets import LINEAR, documents, random_market

import matchcheck as mc
from matchcheck.mechanisms import crowding, packing

RULES = ["greedy", "cutoff", "weak-claim", "max-cardinality"]


def literal_rule(literal, name):
    return getattr(literal, name.replace("-", "_"))


def as_set(matchings):
    return {tuple(matching.items()) for matching in matchings}


@pytest.mark.parametrize("rule", RULES)
@given(documents(students=7, schools=1))
def test_choice_follows_the_definition(rule, document):
    pool = set(document["schools"]["a"]["priority"])
    chosen = mc.choose(mc.Market.from_dict(document), "a", pool, rule)
    assert set(chosen) == literal_rule(Literal(document), rule)("a", pool)


@pytest.mark.parametrize("rule", ["weak-claim", "max-cardinality"])
@given(documents(students=7, schools=1))
def test_the_solver_fallback_follows_the_definition(rule, document):
    pool = set(document["schools"]["a"]["priority"])
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(crowding, "_MOST_CELLS", 0)
        patch.setattr(crowding, "_MOST_ENUMERATED", 0)
        patch.setattr(packing, "_MOST_STATES", 0)
        patch.setattr(packing, "_TIE_BLOCK", 2)
        chosen = mc.choose(mc.Market.from_dict(document), "a", pool, rule)
    assert set(chosen) == literal_rule(Literal(document), rule)("a", pool)


@pytest.mark.parametrize("rule", RULES)
@given(documents(students=7, schools=1))
def test_a_predicate_chooses_like_the_constraint_it_wraps(rule, document):
    literal, priority = Literal(document), document["schools"]["a"]["priority"]
    school = {"priority": priority, "feasible": lambda group: literal.feasible("a", group)}
    wrapped = mc.Market.from_dict(document | {"schools": {"a": school}})
    assert set(mc.choose(wrapped, "a", priority, rule)) == literal_rule(literal, rule)(
        "a", priority
    )


@pytest.mark.slow
@pytest.mark.parametrize("name", [*RULES, "greedy-discard", "cutoff-discard"])
@given(documents(students=4, schools=2))
def test_outcomes_are_those_of_every_sequence(name, document):
    literal, market = Literal(document), mc.Market.from_dict(document)
    rule = literal_rule(literal, name.removesuffix("-discard"))
    found = mc.outcomes(market, name).outcomes
    assert as_set(o.matching for o in found) == as_set(
        literal.outcomes(rule, discard="discard" in name)
    )
    for outcome in found:
        assert mc.run(market, name, outcome.proposals).matching == outcome.matching


@given(documents(students=5, kinds=LINEAR))
def test_kda_is_the_best_interference_free_matching(document):
    literal = Literal(document)
    kda = mc.run(mc.Market.from_dict(document), "kda").matching
    free = [mu for mu in literal.matchings() if literal.properties(mu)["interference-free"]]
    assert kda in free
    assert all(literal.dominates(kda, mu) for mu in free)
    assert kda == literal.kda()


@given(documents(students=7, kinds=LINEAR))
def test_tkda_follows_the_set_formulation(document):
    assert mc.run(mc.Market.from_dict(document), "tkda").matching == Literal(document).tkda()


def dkt_market(needs, room, preferences, priorities):
    """Examples of Delacrétaz, Kominers and Teytelboym; lists are completed in index order."""
    ids = [str(i) for i in range(1, len(needs) + 1)]
    students = zip(ids, preferences.split(), needs, strict=True)
    schools = zip("abcd", priorities, room, strict=True)
    return mc.Market.from_dict(
        {
            "students": {i: {"prefers": list(p), "needs": n} for i, p, n in students},
            "schools": {
                s: {"priority": [*p, *(i for i in ids if i not in p)], "resources": q}
                for s, p, q in schools
            },
        }
    )


SMALL = [[1], [2], [1], [1]], [[2], [1], [2], [5]]
LARGE = [[2, 1], [1, 0], [1, 0], [2, 0], [1, 1], [1, 0], [1, 0]], [[4, 2], [4, 1], [3, 1], [1, 0]]


@pytest.mark.parametrize(
    ("amounts", "preferences", "priorities", "kda", "tkda"),
    [
        (SMALL, "ba acd ab ac", ["1234", "31", "42", ""], "adbc", "adbc"),
        (SMALL, "ba cd ab ac", ["1234", "31", "42", ""], "bcaa", "bdac"),
        (LARGE, "bc da ba a ab abc d", ["1234567", "5127634", "461", "72"], "babaabd", "caaabcd"),
    ],
)
def test_known_answers(amounts, preferences, priorities, kda, tkda):
    market = dkt_market(*amounts, preferences, priorities)
    for kernel in (False, True):
        assert "".join(mc.run(market, "kda", kernel=kernel).matching.values()) == kda
        assert "".join(mc.run(market, "tkda", kernel=kernel).matching.values()) == tkda


@given(documents())
def test_completion_follows_the_fixed_rule(document):
    literal, market = Literal(document), mc.Market.from_dict(document)
    mu = dict(mc.run(market, "cutoff").matching)
    while step := next(
        (
            (i, s)
            for i, entry in document["students"].items()
            for s in entry["prefers"]
            if literal.prefers(i, s, mu[i])
            and literal.feasible(s, {j for j in mu if mu[j] == s} | {i})
        ),
        None,
    ):
        mu[step[0]] = step[1]
    assert mc.run(market, "cutoff", complete=True).matching == mu


@given(documents(students=4), st.integers(0, 99))
def test_serial_dictatorship_is_efficient(document, seed):
    result = mc.run(mc.Market.from_dict(document), "serial-dictatorship", f"random:{seed}")
    assert Literal(document).properties(result.matching)["pareto-efficient"]


def test_trace_shows_blockers_revivals_and_the_final_choice(motivating):
    trace = mc.run(mc.load(motivating), order=[2, 3, 1], trace=True).trace
    assert [(step["student"], step["school"]) for step in trace["steps"]] == [
        ("2", "a"), ("3", "a"), ("3", "b"), ("1", "a"),
    ]  # fmt: skip
    last = trace["steps"][-1]
    assert (last["rejected"], last["revived"], last["blockers"]) == (["2"], ["3"], ["2"])
    assert trace["choices"] == [{"student": "3", "offers": ["a", "b"], "takes": "a"}]


def test_own_rules_and_orders(motivating):
    market = mc.load(motivating)

    def last_only(pool):
        return pool[-1:]

    def first_that_fits(school, pool):
        return [i for i in pool if school.feasible([i])][:1]

    assert mc.run(market, last_only).matching == {"1": None, "2": None, "3": "a"}
    assert mc.run(market, first_that_fits).matching == {"1": "a", "2": None, "3": "b"}
    assert mc.run(market, {"a": "cutoff", "*": "greedy"}).matching["3"] == "b"
    assert mc.run(market, "a=greedy,b=cutoff").matching["3"] == "a"
    table = mc.Table({(1, 2, 3): [2]}, otherwise="greedy")
    assert mc.run(market, table).matching == {"1": None, "2": "a", "3": "b"}
    steps = mc.run(market, order=lambda history, active: active[-1], trace=True).trace["steps"]
    assert [step["student"] for step in steps] == ["3", "2", "3", "1"]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"mechanism": "gredy"}, "did you mean 'greedy'"),
        ({"mechanism": lambda pool: pool}, r"chose \{1, 2\}, which is not feasible"),
        ({"mechanism": lambda pool: ["3"]}, "only among those available"),
        ({"mechanism": lambda pool: None}, "must return the chosen students"),
        ({"mechanism": {"a": "greedy"}}, "no choice rule for b"),
        ({"mechanism": mc.Table({("1",): ["1"]})}, r"no row for \{1, 2\}"),
        ({"mechanism": mc.Mechanism(lambda m: {1: "a", 2: "a"})}, "not feasible there"),
        ({"order": "random"}, "needs a whole-number seed"),
        ({"order": [1, 1]}, "twice in the order"),
        ({"order": [9]}, "unknown student '9'"),
        ({"order": lambda history, active: "1"}, "one of the active students"),
    ],
)
def test_bad_arguments(motivating, arguments, message):
    with pytest.raises(mc.InputError, match=message):
        mc.run(mc.load(motivating), **arguments)


def test_random_order_is_uniform(motivating):
    market = mc.load(motivating)
    runs = (mc.run(market, order=f"random:{seed}", trace=True) for seed in range(900))
    first = [run.trace["steps"][0]["student"] for run in runs]
    assert all(250 < first.count(student) < 350 for student in "123")


def test_too_many_states_is_a_limit_not_an_answer():
    with pytest.raises(mc.LimitError, match="proposal states"):
        mc.outcomes(random_market(random.Random(1), 12, 3), most_states=50)
