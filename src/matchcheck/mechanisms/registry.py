"""The mechanisms by name, behind one interface."""

from __future__ import annotations

import importlib
import pkgutil
from collections.abc import Callable
from dataclasses import dataclass

from ..model.deadline import check_time
from ..model.errors import InputError, unknown
from ..model.market import Assignment, Market
from ..model.matchings import MatchingLike, read_assignment, rosters
from . import procedures
from .choice import RULES
from .procedure import PROCEDURES, under_rule
from .procedure import Procedure as Procedure
from .procedure import mechanisms as mechanisms
from .procedure import spellings as spellings
from .rules import RuleLike, canonical

for _module in pkgutil.iter_modules(procedures.__path__):
    importlib.import_module(f"{procedures.__name__}.{_module.name}")


@dataclass(frozen=True)
class Mechanism:
    """Marks a user's function from a market to a matching as a whole mechanism, not a rule.

    >>> only_two = mc.Mechanism(lambda market: {"2": "a"})
    >>> mc.run(mc.load("examples/motivating.yaml"), only_two).matching
    {'1': None, '2': 'a', '3': None}
    """

    function: Callable[[Market], MatchingLike]

    def solve(self, market: Market) -> Assignment:
        matching = self.function(market)
        check_time()  # past the deadline, its own calls to matchcheck may have been cut short
        assignment = read_assignment(market, matching)
        for s, group in enumerate(rosters(market, assignment)):
            listed = market.ranks[s].keys() >= set(group)
            if not listed or not market.constraints[s].feasible(group):
                raise InputError(
                    f"your mechanism gave school {market.schools[s]!r} the students "
                    f"{market.names(group)}, which is not feasible there"
                )
        return assignment


MechanismLike = RuleLike | Mechanism | Procedure


def procedure(mechanism: MechanismLike) -> Procedure:
    if isinstance(mechanism, Procedure):
        return mechanism
    if isinstance(mechanism, Mechanism):
        return Procedure("custom", direct=mechanism.solve, order_free=True)
    if mechanism is None:
        raise InputError('the mechanism is None; give a name such as "greedy"')
    if not isinstance(mechanism, str):
        return Procedure("custom", mechanism)
    if "=" in mechanism:
        return Procedure(mechanism, mechanism)
    name = canonical(mechanism)
    found = under_rule(RULES[name]) if name in RULES else PROCEDURES.get(name)
    if found is None and name not in spellings():
        raise InputError(unknown("mechanism", mechanism, spellings()))
    return found or spellings()[name]
