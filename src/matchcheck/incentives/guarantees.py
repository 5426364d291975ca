"""What theorems say of a mechanism on one market's schools, where reports are too many to try."""

from __future__ import annotations

from ..mechanisms.choice import RULES
from ..mechanisms.rules import rule_at_each_school
from ..model.deadline import current, limited
from ..schools.diagnosis import every_school_has
from .mechanism_under_test import MechanismUnderTest

_SECONDS_DIAGNOSING = 2.0


def strategy_proofness(tested: MechanismUnderTest) -> str | None:
    """Why no lie pays at any profile under any convention, or None if that is not known."""
    if not tested.complete and (source := tested.base.theorems.get("strategy-proof")):
        return f"it is strategy-proof ({source})"
    rule, needed = tested.base.rule, ("substitutable", "size-monotone")
    if not tested.cumulative or rule is None:
        return None
    with limited(min(_SECONDS_DIAGNOSING, current().left / 2)):
        if every_school_has(tested.market, rule, needed):
            return "every school is substitutable and size monotone (lem:sub-sm-sufficient)"
    return None


def substitutable(tested: MechanismUnderTest) -> bool:
    """Whether every school's rule is declared so. Then a school that some report gets her is also
    hers if she lists it alone: fewer proposals of hers lead to fewer by the others, in any order,
    and whoever is chosen from a pool is chosen from a smaller one."""
    if not tested.cumulative or tested.base.rule is None:
        return False
    rules = rule_at_each_school(tested.market, tested.base.rule)
    return all(isinstance(one, str) and "substitutable" in RULES[one].theorems for one in rules)
