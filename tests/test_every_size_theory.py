"""What a proof for every size trusts, evaluated in concrete markets."""

import ast
from dataclasses import replace
from functools import cache
from itertools import islice, product

import pytest
from first_order import CLASSES, Structure, all_worlds, fits, instances, is_about_lies, random_world

import matchcheck as mc
from matchcheck.claims.native import Evaluator
from matchcheck.claims.question import pose
from matchcheck.claims.syntax import Source
from matchcheck.claims.vocabulary import Vocabulary
from matchcheck.mechanisms.orders import Order
from matchcheck.mechanisms.procedures.tkda import tkda
from matchcheck.mechanisms.registry import mechanisms
from matchcheck.model.deadline import Deadline
from matchcheck.search.first_order import goals, theorems
from matchcheck.search.first_order.comprehensions import all_symbols, definition, names_in
from matchcheck.search.first_order.facts import Basis, Fact
from matchcheck.search.first_order.goals import Goal, cases, over_proposals
from matchcheck.search.first_order.hints import hints
from matchcheck.search.first_order.knowledge import Knowledge
from matchcheck.search.first_order.library import knowledge_before
from matchcheck.search.first_order.logic import MATCHING, TRUE, Term, closed, conj, disj, fresh, neg
from matchcheck.search.first_order.scope import (
    DISCARDING,
    OWN_MARKET,
    OWN_PROFILE,
    Mechanism,
    Run,
    Scope,
    rule_named,
)
from matchcheck.search.first_order.smtlib import pieces, pulled, smtlib
from matchcheck.search.first_order.solving import refuted
from matchcheck.search.first_order.statements import (
    Context,
    axioms,
    library_scope,
    mechanism_of,
)
from matchcheck.search.first_order.sums import facts_of_sums
from matchcheck.search.first_order.theory import background, class_facts
from matchcheck.search.first_order.translation import formula
from matchcheck_proofs.every_size import definitions
from matchcheck_proofs.every_size_steps import STEPS

VOCABULARY = Vocabulary(tuple(Source("paper", text) for text in definitions()))
FALSE_CLAIMS = [
    "fair(mu)",
    "substitutable(greedy)",
    "consistent(rule)",
    "contains(cutoff, greedy)",
    "pareto_efficient(mu)",
    "all(len(proposers(r, s)) <= 1 for r in stages(greedy) for s in schools)",
    "all(len(matched(r)) > 0 for r in stages(rule))",
    "all(i in chosen(cutoff, s, g) for s in schools for g in groups for i in g)",
    "all(len(g) < 2 for s in schools for g in groups)",
]
FORMS = [
    "all(feasible(s, g - h if i in g else g & h) for s in schools for g in groups "
    "for h in subsets(g) for i in h)",
    "any(count(acceptable(i, s) for s in schools) == 2 for i in students)",
    "count(any(prefers(i, p, mu[i]) for i in students) for p in places) < 2",
    "len(matched(greedy)) >= 3 or 1 > len(matched(mu))",
    "all(len({j for i in students for j in above(s, i) if mu[i] == s}) != 1 for s in schools)",
    "any(feasible(s, {i for i in students if any(outranks(t, i, j) for t in schools for j in g)}) "
    "for s in schools for g in groups if len(g) == 2)",
    "fair(mu) if non_wasteful(mu) else mu != greedy",
    "all(assigned(mu, s) < demand(mu, s) for s in schools)",
    "all(offers(max_cardinality, s) == proposers(weak_claim, s) for s in schools)",
    "2 * len(matched(cutoff)) - 1 > len(students) - len(matched(greedy))",
    "count(prefers(i, p, cutoff[i]) for i in students for p in places if p != unmatched) >= 2",
    "sum(len(claimants(cutoff, s)) for s in schools) > count(cutoff[i] != None for i in students)",
    "count(fair(m) and len(matched(m)) > 0 for m in matchings) == 1",
    "all((greedy[i] if acceptable(i, s) else s) == cutoff[i] for i in students for s in schools)",
    "fair({i: boston[i] if prefers(i, boston[i], ttc[i]) else ttc[i] for i in students})",
    "fair(serial_dictatorship) and non_wasteful(cutoff_discard) and fair(greedy_discard)",
]
OF_A_CLASS = [
    ("capacity", "any(len(assigned(da, s)) < capacity(s) for s in schools) and school_da == da"),
    ("capacity", "any(after(seats(s, capacity(s) - 1), da) != da for s in schools)"),
    ("capacity", "any(after(promote(i, s), da) != da for i in students for s in schools)"),
    ("capacity", "any(after(without(g), da)[i] != da[i] for g in groups for i in students - g)"),
    ("capacity", "any(after(report(i, [s]), da)[i] != s for i in students for s in schools)"),
    ("capacity", "all(after(report(i, r), da) == da for i in students for r in reports)"),
    ("capacity", "all(after(report(g, p), fair(da)) for g in groups for p in profiles(g))"),
    ("resources", "tkda == kda and len(matched(tkda)) > 0 and unmanipulable(kda)"),
    ("resources", "all(sum(needs(i, d) for i in students) <= room(s, d) "
     "for s in schools for d in resources)"),
]  # fmt: skip


def false_statements(statements, worlds, constraints, wanted=lambda formula: True):
    formulas = [(s.name, f) for s in statements for f in instances(s) if wanted(f)]
    formulas = [(name, f) for name, f in formulas if fits([f], constraints)]
    for world in worlds:
        market = Structure(world)
        yield from (name for name, formula in formulas if not market.holds(formula))


def axioms_for(constraints):
    """What is true under all upper bounds need not be tried again under a class of them."""
    return [
        axiom
        for axiom in axioms().values()
        if constraints == "general" or not all(fits([f], "general") for f in instances(axiom))
    ]


def sample(constraints, seeds, sizes=((3, 2), (4, 1), (2, 3))):
    return (random_world(seed, *sizes[seed % len(sizes)], constraints) for seed in range(seeds))


@pytest.mark.parametrize("constraints", CLASSES)
def test_the_axioms_are_true_in_concrete_markets(constraints):
    every = list(axioms().values())
    plain = false_statements(
        every, sample(constraints, 3), constraints, lambda f: not is_about_lies(f)
    )
    lies = false_statements(every, sample(constraints, 1, [(2, 2)]), constraints, is_about_lies)
    assert [*plain, *lies] == []


@pytest.mark.slow
@pytest.mark.parametrize("constraints", ["general", "capacity", "resources"])
@pytest.mark.parametrize(
    "size",
    [(1, 1), (1, 2), (2, 1), *(pytest.param(s, marks=pytest.mark.deep) for s in [(3, 1), (2, 2)])],
)
def test_the_axioms_are_true_in_all_small_markets(constraints, size):
    def reads_profile(formula):
        return "profile" in all_symbols([formula])

    def every(wanted, profiles):
        worlds = all_worlds(*size, constraints, profiles=profiles)
        return list(false_statements(axioms_for(constraints), worlds, constraints, wanted))

    assert every(lambda f: not reads_profile(f), profiles=False) == []
    assert every(lambda f: reads_profile(f) and not is_about_lies(f), profiles=True) == []
    if size[0] + size[1] < 4:
        assert every(lambda f: reads_profile(f) and is_about_lies(f), profiles=True) == []


@pytest.mark.deep
@pytest.mark.parametrize("constraints", ["general", "capacity", "resources"])
def test_the_axioms_are_true_in_many_larger_markets(constraints):
    every, sizes = axioms_for(constraints), [(3, 2), (4, 2), (5, 1), (3, 3)]
    worlds = sample(constraints, 12, sizes)
    assert list(false_statements(every, worlds, constraints, lambda f: not is_about_lies(f))) == []
    worlds = sample(constraints, 4, [(2, 2), (3, 1)])
    assert list(false_statements(every, worlds, constraints, is_about_lies)) == []


def test_every_axiom_is_evaluated_under_some_class():
    assert all(any(fits([f], c) for c in CLASSES) for a in axioms().values() for f in instances(a))


@pytest.mark.parametrize(("constraints", "resources"), [*product(CLASSES, [1]), ("resources", 2)])
def test_what_is_said_of_a_class_is_true_in_it_and_not_beyond(constraints, resources):
    facts = class_facts(constraints, resources, {"kda", "needs"}, OWN_MARKET)
    for seed in range(6):
        market = Structure(random_world(seed, 4, 2, constraints, resources))
        assert all(market.holds(fact.formula) for fact in facts)
    if constraints == "matroid" or (constraints, resources) == ("resources", 1):
        wider = (Structure(world) for world in sample("resources", 60, [(4, 2)]))
        assert not all(market.holds(facts[0].formula) for market in wider)


def test_the_laws_of_sums_and_the_definitions_of_names_are_true():
    says = Context(library_scope()).says
    claim = says(
        "all(sum(len(assigned(m, s)) for s in schools) + sum(len(claimants(m, s)) for s in schools)"
        " >= sum(needs(i, d) - 2 for i in matched(m)) + count(prefers(j, p, m[j]) for p in places)"
        " or fair({i: m[i] if i == j else unmatched for i in students})"
        " for m in matchings for d in resources for j in students)"
    )
    names = names_in([claim])
    laws = [fact.formula for fact in facts_of_sums(tuple(n for n in names if "sum" in n))]
    laws += [definition(name) for name in names_in([claim, *laws]) if "sum" not in name]
    assert len(laws) > 20
    market = Structure(random_world(3, 2, 2, "resources", 1))
    # The laws have a profile among their variables; two profiles serve.
    domain = market.domain
    market.domain = lambda _, sort: domain(False, sort)[:: 12 if sort == "Profile" else 1]
    assert all(map(market.holds, laws))


def test_tkda_is_an_outcome_of_its_rule():
    for world in (*sample("resources", 120, [(5, 2), (6, 1), (4, 3)]), *sample("capacity", 30)):
        start = Structure(world).procedure("", "tkda_rule").start(world.market)
        assert start.finish(Order(seed=1)).assignment() == tkda(world.market)


def test_only_mechanisms_that_the_axioms_define_have_a_theory():
    without = {name for name, declared in mechanisms().items() if mechanism_of(declared) is None}
    assert {"greedy-rechoose", "eadam"} <= without
    assert not without & {"greedy", "da", "tkda", "cutoff-discard", "serial-dictatorship", "ttc"}
    renamed = replace(mechanisms()["da"], name="newly-declared")
    assert mechanism_of(renamed) == Mechanism(rule_named("greedy"))
    assert mechanism_of(replace(renamed, rule="newly-declared")) is None


def test_the_solver_finds_no_contradiction_in_the_axioms():
    every = [f for axiom in axioms().values() for f in instances(axiom, ("greedy",))]
    facts = [*every, *(fact.formula for fact in background(every))]
    text = smtlib(("axiom", fact) for fact in facts)
    assert refuted(text, 300_000, Deadline(), by_models=True)[0] is None


def planted(name, right, wrong):
    axiom = axioms()[name]
    texts = [ast.unparse(part) for part in (axiom.conclusion, *axiom.assumptions)]
    assert "".join(texts).count(right) == 1
    last, *first = (ast.parse(text.replace(right, wrong), mode="eval").body for text in texts)
    return replace(axiom, conclusion=last, assumptions=tuple(first))


@pytest.mark.parametrize(
    ("name", "right", "wrong", "constraints"),
    [
        ("upper_bounds", "h <= g", "g <= h", "general"),
        ("preferences", "prefers(i, unmatched, q)", "False", "general"),
        ("greedy_choice", "chosen(greedy, s, g) & above", "g & above", "general"),
        ("one_more", "len(h - g) <= 1", "len(h - g) <= 2", "general"),
        ("boston_outcome", "takes_turns(m)", "fair(m)", "capacity"),
        ("offers_need_a_seat", "sooner(m, t, j, s, i)", "False", "capacity"),
        ("tkda_rule_choice", "accommodates(s, i, above(s, i))", "False", "resources"),
        ("promotion", "j == i and t == s", "False", "general"),
    ],
)
def test_a_wrong_axiom_is_caught(name, right, wrong, constraints):
    wrong = planted(name, right, wrong)
    assert next(false_statements([wrong], sample(constraints, 200), constraints)) == name


def test_a_proof_that_a_counterexample_contradicts_is_an_error(monkeypatch):
    wrong = Fact(Context(library_scope()).says("len(students) < 3"), Basis.GIVEN)
    monkeypatch.setattr(theorems, "class_facts", lambda *_: [wrong])
    with pytest.raises(mc.MatchcheckError, match="a proved claim fails"):
        mc.check("len(students) < 3 or count(True for s in schools) < 3", (), 3, 3, "smt")


@cache
def structure(seed, constraints="general", size=(3, 2)):
    return Structure(random_world(seed, *size, constraints))


def translated(question):
    return formula(question.goal, Scope(theorems._mechanisms(question)))


def assert_translated_alike(claim, constraints, seeds=4):
    question = pose(claim, (), VOCABULARY, wanted=True)
    plain, values = translated(question), set()
    as_sent = conj(*map(pulled, pieces(plain)))
    lies = is_about_lies(plain)
    for seed in range(2 if lies else seeds):
        market = structure(seed, constraints, (2 if lies else 3, 2))
        native = Evaluator(market.world).value(question.goal, {})
        assert market.holds(plain) == market.holds(as_sent) == native, (claim, seed)
        values.add(native)
    return values


def test_the_claims_of_the_proofs_keep_their_value_in_translation():
    texts = {
        (text, "resources" if step.resources else "general")
        for step in STEPS.values()
        for text in (step.claim, step.assume)
        if text
    }
    values = [assert_translated_alike(*text, seeds=2) for text in sorted(texts)]
    assert sum(False in seen for seen in values) > 10


@pytest.mark.parametrize(
    ("constraints", "claim"), [*product(["general"], FORMS + FALSE_CLAIMS), *OF_A_CLASS]
)
def test_each_form_keeps_its_value_in_translation(constraints, claim):
    for text in (claim, f"not ({claim})"):
        assert_translated_alike(text, constraints)


def some_values_satisfy(formulas):
    """The closed statement that some values of the free variables make these formulas true."""
    free = {term for f in formulas for term in f.walk() if not term.args and term.op in f.free}
    result, pending = TRUE, list(formulas)
    for constant in sorted(free, key=lambda term: -int(term.op.partition("!")[2])):
        now = [f for f in pending if constant.op in f.free]
        pending = [f for f in pending if f not in now]
        result = closed("exists", [constant], conj(*now, result))
    return conj(*pending, result)


def lost_counterexamples(claim):
    """Markets where the claim is false, yet no case with all its inductions has a model."""
    statement, seen = neg(translated(pose(claim, (), VOCABULARY, wanted=False))), 0
    open_cases = []
    for case, known in cases(Goal(statement, Knowledge([])), Goal.informed):
        denied = case.supposing(neg(case.conclusion))
        inductions = [disj(*(fact.formula for fact in each)) for each in case.inductions]
        hinted = [hint.formula for hint in hints(denied, 2)]
        open_cases += (
            [] if known else [some_values_satisfy([*denied.formulas, *inductions, *hinted])]
        )
    for seed in range(200):
        market = structure(seed, "general", (3, 1 + seed % 2))
        if not market.holds(statement):
            seen += 1
            if not any(map(market.holds, open_cases)):
                yield seed
        if seen == 3:
            return
    raise AssertionError(f"{claim} is seldom false")


@pytest.mark.parametrize("claim", FALSE_CLAIMS)
def test_cases_inductions_and_hints_keep_a_counterexample(claim):
    assert list(lost_counterexamples(claim)) == []


def test_an_induction_that_assumes_too_much_is_caught(monkeypatch):
    monkeypatch.setattr(goals, "inside", lambda part, whole: TRUE)
    assert list(lost_counterexamples("all(len(g) < 2 for s in schools for g in groups)"))


@pytest.mark.parametrize(("rule", "family"), [*product(["greedy", "rule"], ["", DISCARDING])])
def test_start_and_step_are_the_native_moves(rule, family):
    earlier, run = fresh(MATCHING), Run(fresh(MATCHING), Mechanism(rule_named(rule), family))
    start, step = over_proposals(lambda m: Term("=", (m, earlier)), run, OWN_PROFILE)
    first, second = (term.op.replace("!", "_") for term in (earlier, run.term))
    for seed in range(3):
        market = structure(seed)
        stages = market.runs(
            "stages", family, rule, market.apply("market"), market.apply("profile")
        )
        for stage, state in stages.items():
            assert market.holds(start.formula, **{second: stage}) == (not state.history)
            later = {m for m in stages if market.holds(step.formula, **{first: stage, second: m})}
            assert {stages[m].key() for m in later} == {
                state.after(i).key() for i in state.active()
            }


@pytest.mark.parametrize(
    ("constraints", "text"),
    [
        ("general", "fair(m) and is_outcome(greedy, n) and substitutable(greedy, s)"),
        ("capacity", "has_seats() and stable(m) and is_outcome(cutoff, n)"),
        ("resources", "interference_free(m) and is_outcome(tkda_rule, n) and matroid(s)"),
    ],
)
def test_what_chaining_gives_is_true_wherever_the_hypotheses_are(constraints, text):
    context, variables = Context(library_scope()), []
    for name, kind in {"m": "matchings", "n": "matching", "s": "school"}.items():
        variables.append(fresh(context.range(kind)[0]))
        context, _ = context.declaring(name, kind, variables[-1])
    goal = (
        Goal(TRUE, knowledge_before(None))
        .supposing(context.says(f"{text} and in_matchings(m) and s != unmatched"))
        .informed()
    )
    derived = conj(*(fact.formula for fact in goal.known.derived))
    assert len(goal.known.derived) > 40
    markets = (structure(seed, constraints, (3, 1 + seed % 2)) for seed in range(40))
    live = list(islice((m for m in markets if m.holds(some_values_satisfy(goal.formulas))), 2))
    assert len(live) == 2
    assert not any(m.holds(some_values_satisfy([*goal.formulas, neg(derived)])) for m in live)
