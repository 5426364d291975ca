"""Compares the native evaluator, enumeration, Z3 and the prover on random claims.

`python tests/judging.py START STOP` judges the claims with those seeds, and prints each fault.
"""

import random
import sys
import traceback
from collections import Counter
from contextlib import contextmanager
from functools import cache, lru_cache
from itertools import count
from unittest.mock import patch

import numpy as np
from agreement import unpacked
from random_claims import DEFINITIONS, language, vocabulary

import matchcheck as mc
from matchcheck.claims.question import pose
from matchcheck.claims.tree import BINDERS
from matchcheck.model import deadline
from matchcheck.search import sampling
from matchcheck.search.engine import Options, solve_natively
from matchcheck.search.enumeration import engine as exhaustive
from matchcheck.search.enumeration.bit_parallel import evaluate
from matchcheck.search.enumeration.census import census_of
from matchcheck.search.enumeration.settings import Shape
from matchcheck.search.first_order import theorems
from matchcheck.search.request import Request
from matchcheck.search.smt import engine as smt
from matchcheck.search.space import Space, make_space

# Sizes are chosen by an estimate of the work, not by a clock, so a seed always does the same.
MOST_WORK = 20_000
MOST_MARKETS = 200_000
NATIVE_MARKETS = 12
SIZES = [(3, 2), (2, 2), (2, 1), (1, 2), (1, 1)]


def judged(seed, tally, *, both=True):
    """The faults that one claim shows. `tally` counts what was compared.

    Without `both`, most claims get only the more telling of `find` and `check`.
    """
    as_a_user = seed % 16 == 0
    claim, rng, faults = language().claim(seed), random.Random(seed), []
    tally["nested as asked"] += claim.nests
    for kind, scope in (("pinned", _pinned), ("unpinned", _unpinned)):
        text, space = scope(claim, rng)
        try:
            with _within_work():
                searches = ("find", "check") if both or as_a_user else [_telling(text, space, rng)]
                for search in searches:
                    request = Request(search, text, (), vocabulary(), space)
                    found, answered = _compared(request, rng, tally)
                    faults += (f"seed {seed}: {one}: {search} {text} in {space}" for one in found)
                if as_a_user:
                    found = _as_a_user(request, answered, tally)
                    faults += (f"seed {seed}: {one}: {text} in {space}" for one in found)
            tally[kind, space.students, space.schools] += 1
        except deadline.OutOfTimeError:
            tally["too much work"] += 1
        except mc.InputError as error:
            if "goes round in a cycle" not in str(error):
                raise
            tally["refused for a cycle"] += 1
    return faults


@contextmanager
def _within_work():
    """A few claims take far more than their estimate. Each look at this clock is a tick."""
    with patch.object(deadline, "now", count(0, 1e-4).__next__), deadline.limited(30):
        yield


def _telling(text, space, rng):
    """In a pinned market, the search that must succeed. Elsewhere, that for the rarer value."""
    question = _question(text, True)
    true = _answers(question, sampling.random_case(question, space, rng))
    return "find" if true == bool(space.pin) else "check"


def _pinned(claim, rng):
    """A random market, whole or with one part left open, and one student and school of it."""
    for size in SIZES:
        space = Space(*size, claim.constraints, rng.choice([1, 1, 2]))
        market = sampling.random_case(_question("True", True), space, rng).market
        keep = [f"preferences:{i}" for i in market.students]
        keep += [f"priorities:{s}" for s in market.schools]
        keep = rng.sample(keep, len(keep) - rng.randrange(2))
        keep += ["constraints"] * (space.resources > 1 or rng.random() < 0.85)
        dimensions = space.resources if claim.constraints == "resources" else None
        space = make_space(*size, claim.constraints, dimensions, market, keep)
        named = ((name, getattr(market, over, ())) for name, over in claim.free)
        tests = [f"{name} == '{rng.choice(ids)}'" for name, ids in named if ids]
        text = claim.closed(rng.choice(["all", "any"]), tests)
        if _affordable(text, space, MOST_WORK * max(len(tests), 1)):
            break
    return text, space


def _unpinned(claim, rng):
    text = claim.closed(rng.choice(["all", "any"]))
    spaces = [Space(*size, claim.constraints) for size in SIZES[rng.random() < 0.9 :]]
    return text, next((s for s in spaces if _affordable(text, s, MOST_WORK / 3)), spaces[-1])


@lru_cache
def _question(text, wanted):
    """As it was written: `Request` may first put it in a form that is quicker to search."""
    return pose(text, (), vocabulary(), wanted=wanted, any_profile=False)


def _affordable(text, space, most):
    question = _question(text, True)
    work = _work(question.goal, space.students, space.schools)
    if work > most or len(question.free_rules) * space.students > 2:
        return False
    try:
        markets = census_of(Shape.of(question, space, symmetric=True)).estimate
    except mc.LimitError:
        return False
    # Where a circuit cannot be sure, enumeration may have to judge each market natively.
    natively = question.order_matters or "mechanisms" in question.ops
    return markets <= (30 * most / work if natively else MOST_MARKETS)


def _work(goal, n, m):
    lists, matchings = (2, 5)[m - 1], (m + 1) ** n
    values = {"students": n, "schools": m, "places": m + 1, "resources": 1, "counts": n + 1}
    values |= {"reports": lists, "profiles": lists**n, "mechanisms": matchings**2}
    values |= {"subsets": 2**n, "shortlists": 2 ** (n * m), "stages": 2 ** (n * m)}
    run = 4 * 2 ** (n * m)

    @cache
    def work(node):
        inside = sum(map(work, node.children))
        if node.op == "fixed_point":
            return inside * (n * m + 1)
        if node.op in BINDERS:
            return work(node.args[0]) + values.get(node.args[0].op, matchings) * work(node.args[1])
        if node.op == "every_profile":
            return inside * lists**n
        return 1 + inside + {"unmanipulable": run * n * lists, "after": run}.get(node.op, 0)

    return work(goal)


def _compared(request, rng, tally):
    """The faults, and whether some market answers the request."""
    question, space, faults = request.question(), request.space, []
    findings = {}
    for engine in (exhaustive, smt):
        try:
            findings[engine] = engine.settle(question, space, Options(jobs=1))
        except mc.LimitError as limit:
            deadline.check_time()
            tally["declined", str(limit)] += 1
    found = [one.case for one in findings.values() if one.case]
    if not all(_answers(question, case) for case in found):
        faults.append("an engine's market is no answer")
    literal = _question(request.claim, request.search == "find")
    cases = _some_cases(literal, space, rng)
    exists = bool(found) or any(_answers(literal, case) for case in cases)
    for engine, finding in findings.items():
        tally["compared", engine.__name__, exists] += not finding.gap
        if exists and not (finding.case or finding.gap):
            faults.append(f"{engine.__name__} finds nothing")
    if exhaustive in findings and "mechanisms" not in question.ops:
        faults += _market_by_market(question, space, rng, tally)
    return faults, exists


def _answers(question, case):
    return solve_natively(question, case, deadline.current()) is not None


def _some_cases(question, space, rng):
    """Drawn apart from the census, whose bounds on capacities and amounts are on trial too."""
    seen = set()
    for _ in range(NATIVE_MARKETS):
        case = sampling.random_case(question, space, rng)
        if (key := repr(case)) not in seen:
            seen.add(key)
            yield case


def _market_by_market(question, space, rng, tally):
    """Most claims have both values somewhere, so equal verdicts alone would show little."""
    shape = Shape.of(question, space, symmetric=True)
    if (census := census_of(shape)).estimate == 1:
        return
    block = census.block(0, census.structures)
    program, exact = exhaustive.compiled(question, shape, deadline.current())
    _, hits, kept = zip(*evaluate(program, census, block, deadline.current()), strict=True)
    for value in (False, True) if exact else (False,):
        markets = np.argwhere(unpacked(kept) & (unpacked(hits) == value)).tolist()
        for profile, structure in rng.sample(markets, min(NATIVE_MARKETS // 2, len(markets))):
            case = census.case(block, structure, profile)
            tally["markets"] += 1
            if _answers(question, case) != value:
                yield f"the circuit is {value} in {case}"


def _as_a_user(request, refuted, tally):
    """The default engine, with its witness and certificate, and the prover."""
    space = request.space
    settings = {"constraints": space.constraints, "definitions": DEFINITIONS, "jobs": 1}
    if space.pin:
        settings |= {"pin": space.pin.market, "keep": space.kept()}
        settings |= {"resources": space.resources} if space.constraints == "resources" else {}
    result = mc.check(request.claim, (), space.students, space.schools, all_sizes=False, **settings)
    tally["checked", result.verdict] += 1
    if result.verdict == "holds" and refuted:
        yield "check says that it holds"
    if result.verdict == "violated":
        mc.to_latex(result)
        if (verdict := mc.verify(result, jobs=1)).verdict != "holds" and deadline.current().left:
            yield f"its certificate is {verdict.verdict}: {verdict.witness}"
    if result.verdict == "violated" and not space.pin:
        tally["put to the prover"] += 1
        if isinstance(theorems.prove(request, None, deadline.current()), theorems.Theorem):
            yield "the prover proves it, though it is false"


if __name__ == "__main__":
    totals = Counter()
    for number in range(*map(int, sys.argv[1:])):
        try:
            for line in judged(number, totals, both=False):
                print(line, flush=True)
        except Exception:
            print(f"seed {number}: {traceback.format_exc()}", flush=True)
    print(*(f"{key}: {totals[key]}" for key in sorted(totals, key=str)), sep="\n")
