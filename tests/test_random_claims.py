"""The engines against the native evaluator, on claims that nest every form in every other."""

import re
from collections import Counter

import judging
import pytest
from grammar import grammar
from random_claims import Language, language, vocabulary

from matchcheck.claims import primitives
from matchcheck.claims.question import pose
from matchcheck.claims.tree import Kind
from matchcheck.claims.vocabulary import PRIMITIVES
from matchcheck.search.encoding import operations
from matchcheck.search.enumeration import engine as exhaustive

BATCHES = 16


def assert_no_fault(seeds):
    tally = Counter()
    assert [fault for seed in seeds for fault in judging.judged(seed, tally)] == []
    for engine in (judging.exhaustive, judging.smt):
        answers = [tally["compared", engine.__name__, exists] for exists in (False, True)]
        assert min(answers) > 0
        assert sum(answers) > 3 * len(seeds)


@pytest.mark.parametrize(
    "batch", [pytest.param(k, marks=pytest.mark.slow if k else ()) for k in range(BATCHES)]
)
def test_engines_equal_native_on_claims_with_every_form(batch):
    assert_no_fault(language().covering_seeds()[batch::BATCHES])


@pytest.mark.deep
@pytest.mark.parametrize("start", range(400, 1000, 20))
def test_engines_equal_native_on_more_claims(start):
    assert_no_fault(range(start, start + 20))


def test_every_name_of_the_language_is_in_some_form():
    words = {word for form in language().forms for word in re.findall(r"\w+", form.text)}
    assert set(vocabulary().names()) - words == {"set"}  # `set()` is `{}`


@pytest.mark.slow
def test_the_claims_of_ci_use_every_operation():
    claims = (language().claim(seed).closed() for seed in language().covering_seeds())
    used = set().union(*(pose(text, (), vocabulary(), wanted=True).ops for text in claims))
    assert primitives.PLAIN.keys() - used == {"python", "named"}  # ids come with a pinned market


def test_a_new_primitive_is_nested_everywhere_and_judged_unasked(monkeypatch):
    before = len(grammar(vocabulary()))
    monkeypatch.setitem(PRIMITIVES, "lonely", ((Kind.GROUP,), Kind.BOOL))
    monkeypatch.setitem(primitives.PLAIN, "lonely", lambda e, node, group: len(group) == 1)
    monkeypatch.setitem(operations.PLAIN, "lonely", lambda e, node, group: e.circuit.any(group))
    wider = Language()
    assert len(wider.forms) == before + 1
    wider.nestings = [n for n in wider.nestings if n[0][0].text == "lonely({0})"]
    assert len(wider.nestings) == len(wider.giving[Kind.GROUP])
    monkeypatch.setattr(judging, "language", lambda: wider)
    assert any(f for seed in range(1, 200) if seed % 16 for f in judging.judged(seed, Counter()))


def test_an_input_that_no_market_sets_is_an_error(monkeypatch):
    monkeypatch.setattr(exhaustive, "possibly", lambda circuit, goal, placeholders: goal)
    with pytest.raises(NotImplementedError, match="which no market sets"):
        judging.mc.check("non_bossy(serial_dictatorship)", engine="exhaustive")
