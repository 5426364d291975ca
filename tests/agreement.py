"""Compares a statement's circuit with its native value, market by market."""

import random
from dataclasses import replace
from itertools import product

import numpy as np

from matchcheck.claims.case import Allocation, World
from matchcheck.claims.native import Evaluator
from matchcheck.claims.question import domain_of, pose
from matchcheck.claims.syntax import Source
from matchcheck.claims.tree import Kind, Node
from matchcheck.claims.vocabulary import Vocabulary
from matchcheck.model.deadline import Deadline
from matchcheck.model.matchings import rational_matchings
from matchcheck.search.encoding.claims import Encoder
from matchcheck.search.encoding.dynamics import SymbolicOutcome
from matchcheck.search.engine import Options, solve_natively
from matchcheck.search.enumeration import engine as exhaustive
from matchcheck.search.enumeration.bit_parallel import compile_goal, evaluate, ranges_for
from matchcheck.search.enumeration.census import census_of
from matchcheck.search.enumeration.settings import Shape
from matchcheck.search.smt import engine as smt
from matchcheck.search.space import PARTS, make_space


def disagreements(text, space, sample=None, definitions="", *, complete_lists=False):
    """`mu` takes each matching in turn, and a mechanism any of its outcomes.

    Without `sample`, every market is compared, or all in which each student lists every school.
    """
    vocabulary = Vocabulary((Source("definitions", definitions),))
    question = pose(text, (), vocabulary, wanted=True, any_profile=False)
    node = question.sought
    for name in sorted(node.free - {"mu"}):
        node = Node("any", Kind.BOOL, (domain_of(name), node), name)
    shape = Shape.of(question, space, symmetric=True)
    census = census_of(shape)
    block = census.block(0, census.structures)
    encoder = Encoder.of(question, ranges_for(shape, Deadline(), with_offers=question.reads_offers))
    places = [*range(space.schools), -1]
    values = {}
    for mu in product(places, repeat=space.students) if "mu" in node.free else [None]:
        bound = mu and {
            "mu": SymbolicOutcome(tuple(tuple(int(q == p) for q in mu) for p in places))
        }
        program = compile_goal(encoder.circuit, encoder.value(node, bound or {}))
        _, hits, kept = zip(*evaluate(program, census, block, Deadline()), strict=True)
        values[mu] = unpacked(hits)
    present = unpacked(kept)
    if complete_lists and shape.profiles:
        lengths = np.array([len(listed) for listed in census.lists])[census.profiles]
        present &= (lengths == space.schools).all(axis=1)[:, None]
    assert present.any()
    if sample is None or sample >= present.sum():
        markets = np.argwhere(present).tolist()
    else:
        # Rare values are where faults hide, so both values get their share of the sample.
        rng, some = random.Random(text), np.logical_or.reduce(list(values.values()))
        sides = (np.argwhere(present & (some == value)) for value in (False, True))
        markets = [
            side[k].tolist()
            for side in sides
            for k in rng.sample(range(len(side)), min(sample, len(side)))
        ]
    for profile, structure in markets:
        case = census.case(block, structure, profile)
        evaluator = Evaluator(World(case, vocabulary))
        for mu in rational_matchings(case.market) if "mu" in node.free else [None]:
            if evaluator.value(node, {"mu": Allocation(mu)}) != values[mu][profile, structure]:
                yield case, mu


def every_case(space, question=None):
    """One market of each relabelling class; with a question, every labelled one that it can see."""
    shape = Shape(space)
    if question is not None:
        shape = Shape.of(question, space, symmetric=False)
        shape = replace(
            shape, symmetric=False, profiles=True, seats=shape.seats and shape.seats + 1
        )
    census = census_of(shape)
    return census.cases(census.block(0, census.structures))


def pinned_disagreements(text, cases, definitions=""):
    """Each engine, with all of a market pinned, against the native value there."""
    vocabulary = Vocabulary((Source("definitions", definitions),))
    for wanted in (True, False):
        question = pose(text, (), vocabulary, wanted=wanted, any_profile=False)
        for case in cases:
            space = make_space(0, 0, "general", None, case.market, PARTS)
            exists = any(
                solve_natively(question, c, Deadline()) is not None
                for c in every_case(space, question)
            )
            for engine in (exhaustive, smt):
                finding = engine.settle(question, space, Options(jobs=1))
                if finding.gap or (finding.case is not None) != exists:
                    yield case, wanted, engine.__name__


def unpacked(words):
    return np.unpackbits(np.vstack(words).view(np.uint8), axis=1, bitorder="little").astype(bool)
