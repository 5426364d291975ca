"""Reads release 1's certificates, which say less than today's, by rebuilding only what it wrote."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Mapping, Sequence
from typing import Any

from ..claims.question import Question
from ..claims.vocabulary import DOMAINS, FORMS, PRIMITIVES, RESERVED
from ..model.deadline import watched
from ..model.market import Document
from .request import own_definitions

# These lists are history, and never change.
_KEY_NAMES = """
    above all_sizes assume at_once available below blockers capacity choices chosen claim complete
    constraints definitions engine envies every_convention exists feasible first format from
    from_larger from_smaller functions gets in_turn inductions invariants keep kept kind larger
    lemmas market markets matching matchings max mechanism method misreport_proposers
    misreport_run moves needs note obligations of offers order pin pool preferences prefers
    priority profile profiles proof property proposers quotas reason reasons rejected report
    resources revived rules school schools scope search second settled shape smaller smallest
    steps strict student students table takes to trace truthful truthful_proposers truthful_run
    value variable verdict weights witness
"""
_DEFINITIONS = """
    assigned above demand claimants weakly_prefers acceptable matched envies individually_rational
    fair weakly_fair non_wasteful greedy_stable claim_compatible weakly_claim_compatible
    interference_free dominates strictly_dominates pareto_efficient protects disjoint_offers
    substitutable size_monotone consistent path_independent contains same_choice cutoff_containing
    matroid capacity_constraint non_wasteful_choice weakly_non_wasteful priority_respecting
    weakly_priority_respecting common_priority strategy_proof order_independent
"""
_INVARIANTS = (
    "students propose to acceptable schools, best first",
    "nobody holds two offers",
    "nobody proposes below her place in another matching",
    "every proposal is also made in another run",
)
_INDUCTIONS = ("proposals", "priorities", "subsets", "improvements")
_KEYS = frozenset(_KEY_NAMES.split())
_NO_REASON = "the claim has this value here"


def could_have_stated(question: Question) -> bool:
    """Whether the claim keeps to release 1's language, apart from the user's own names."""
    later = {*PRIMITIVES, *DOMAINS, *FORMS, "free", "table", "listing"} - RESERVED
    called = (node.value for node in question.nodes if node.op == "call")
    return (
        later.isdisjoint(question.ops)
        and not question.written_rules
        and question.mechanisms <= {*RESERVED, *question.vocabulary.own}
        and {one.name for one in called if one.built_in} <= set(_DEFINITIONS.split())
    )


def is_outline(proof: Mapping[str, Any], question: Question) -> bool:
    """Whether a proof is all in release 1's fixed words, which only record how it was found."""
    rules = {name.removesuffix("_discard") for name in question.mechanisms}
    words = {
        "inductions": _INDUCTIONS,
        "invariants": [f"{rule}: {invariant}" for rule in rules for invariant in _INVARIANTS],
        "lemmas": (),
    }
    return (
        proof.keys() == {"obligations", *words}
        and str(proof["obligations"]).isdigit()
        and all(isinstance(proof[key], list) for key in words)
        and all(item in known for key, known in words.items() for item in proof[key])
    )


def could_have_written(saved: object, rebuilt: object, names: Collection[str]) -> bool:
    """Whether the file has none of the keys added since. `names` are ids and the claim's names."""
    return all(key in _KEYS or key in names for key in set(_keys(saved)) & set(_keys(rebuilt)))


def without_later_keys(rebuilt: Any, names: Collection[str]) -> Any:
    if isinstance(rebuilt, Mapping):
        kept = (key for key in rebuilt if str(key) in _KEYS or str(key) in names)
        return {str(key): without_later_keys(rebuilt[key], names) for key in kept}
    if isinstance(rebuilt, list):
        return [without_later_keys(item, names) for item in watched(rebuilt)]
    return rebuilt


def scope(sentence: str, redefined: Sequence[str]) -> str:
    names = [name for name in _DEFINITIONS.split() if name in redefined]
    return "; ".join([sentence, *own_definitions(names)])


def witness(saved: Mapping[str, Any], rebuilt: Document) -> Document:
    """Later releases give further reasons, among those of release 1."""
    listed = saved.get("reasons")
    if not isinstance(listed, list) or not all(isinstance(step, Mapping) for step in listed):
        return rebuilt
    rest = iter(rebuilt["reasons"])
    steps = [next((new for new in rest if new["reason"] == s.get("reason")), None) for s in listed]
    reason = "; ".join(step["reason"] for step in steps if step) or _NO_REASON
    if None in steps or reason != saved.get("reason"):
        return rebuilt
    return rebuilt | {"reasons": steps, "reason": reason}


def _keys(document: object) -> Iterator[str]:
    stack = [document]
    while stack:
        part = stack.pop()
        if isinstance(part, Mapping):
            yield from map(str, part)
            stack += part.values()
        elif isinstance(part, list):
            stack += part
