"""The markets that the paper's existence proofs exhibit."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

import matchcheck as mc

from .checks import Document


def _market(
    lists: Sequence[str], schools: Mapping[str, Document], needs: Sequence[Sequence[int]] = ()
) -> mc.Market:
    """Students are 1, 2, ...; each list is a string of one-letter schools."""
    students: dict[int, Document] = {
        i: {"prefers": list(listed)} for i, listed in enumerate(lists, 1)
    }
    for i, need in enumerate(needs, 1):
        students[i]["needs"] = list(need)
    resources = {"resources": [f"r{d + 1}" for d in range(len(needs[0]))]} if needs else {}
    return mc.Market.from_dict({"format": 1, "students": students, "schools": schools} | resources)


def beyond_completion() -> mc.Market:
    """prop:beyond-benchmark-completion"""
    a, b = {"priority": [3, 2, 1], "resources": [4]}, {"priority": [1, 2, 3], "resources": [1]}
    return _market(["ab", "ba", "ba"], {"a": a, "b": b}, [[1], [3], [1]])


def no_strategy_proof_rule(priority_at_c: Sequence[int] = (2, 3, 1)) -> mc.Market:
    """thm:no-sp-class"""
    b = {"priority": [1, 2, 3], "feasible": [[1], [2, 3]]}
    c = {"priority": list(priority_at_c), "feasible": [[3], [1, 2]]}
    return _market(["", "", ""], {"b": b, "c": c})


def _locality(room: Sequence[int], *needs: Sequence[int]) -> mc.Market:
    school = {"priority": list(range(1, len(needs) + 1)), "resources": list(room)}
    return _market(["a"] * len(needs), {"a": school}, needs)


def claim_compatible_not_fair() -> mc.Market:
    """prop:resource-hierarchy, first example"""
    return _locality([2], [1], [1])


def interference_free_not_claim_compatible() -> mc.Market:
    """prop:resource-hierarchy, second example"""
    return _locality([2, 1], [2, 0], [2, 0], [0, 1])


def weakly_claim_compatible_not_interference_free() -> mc.Market:
    """prop:resource-hierarchy, third example"""
    return _locality([3], [2], [2], [1])
