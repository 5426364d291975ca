"""The mechanisms by name, behind one interface."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass

from ..model.errors import InputError, unknown
from ..model.market import Assignment, Market
from ..model.matchings import MatchingLike, read_assignment, rosters
from .choice import RULES
from .cop import CumulativeOffers, DeleteAndRechoose, DiscardedRejections
from .dictatorship import SerialDictatorship
from .kernel import try_kernel
from .orders import Order, Proposal
from .process import MOST_STATES, Process
from .rules import RuleLike, canonical, choosers
from .tkda import tkda


@dataclass(frozen=True)
class Mechanism:
    """Marks a user's function from a market to a matching as a whole mechanism, not a rule."""

    function: Callable[[Market], MatchingLike]

    def solve(self, market: Market) -> Assignment:
        assignment = read_assignment(market, self.function(market))
        for s, group in enumerate(rosters(market, assignment)):
            listed = market.ranks[s].keys() >= set(group)
            if not listed or not market.constraints[s].feasible(group):
                raise InputError(
                    f"your mechanism gave school {market.schools[s]!r} the students "
                    f"{market.names(group)}, which is not feasible there"
                )
        return assignment


@dataclass(frozen=True)
class Procedure:
    """How to run a mechanism: as a process that an order drives, or directly."""

    name: str
    rule: RuleLike | None = None
    process: type[Process] | None = CumulativeOffers
    direct: Callable[[Market], Assignment] | None = None
    # Set where a theorem says so; searches over orders then follow one order only.
    order_free: bool = False

    def start(self, market: Market) -> Process | None:
        if self.process is None:
            return None
        if issubclass(self.process, CumulativeOffers):
            assert self.rule is not None
            return self.process(market, choosers(market, self.rule))
        return self.process(market)

    def solve(self, market: Market, order: Order, kernel: bool | None = None) -> Assignment:
        """The outcome under one order. `kernel` forces or forbids the compiled form."""
        if kernel is not False:
            fast = try_kernel(market, self.name, order, forced=bool(kernel))
            if fast is not None:
                return fast
        if self.direct is not None:
            return self.direct(market)
        state = self.start(market)
        assert state is not None
        return state.finish(order).assignment()

    def reachable(
        self, market: Market, most_states: int = MOST_STATES
    ) -> Iterator[tuple[Assignment, list[Proposal]]]:
        """Each matching that some order reaches, once, with proposals that lead to it."""
        state = self.start(market)
        if state is None:
            yield self.solve(market, Order()), []
            return
        seen = set()
        for ending in state.endings(most_states):
            if (assignment := ending.assignment()) not in seen:
                seen.add(assignment)
                yield assignment, ending.history


MECHANISMS: dict[str, Procedure] = {
    procedure.name: procedure
    for procedure in (
        *(Procedure(name, name, order_free=name == "cutoff") for name in RULES),
        Procedure("kda", "kda", order_free=True),
        Procedure("tkda", process=None, direct=tkda, order_free=True),
        Procedure("serial-dictatorship", process=SerialDictatorship),
        Procedure("greedy-discard", "greedy", DiscardedRejections),
        Procedure("cutoff-discard", "cutoff", DiscardedRejections),
        Procedure("greedy-rechoose", "greedy", DeleteAndRechoose),
    )
}
RESOURCE_MECHANISMS = ("kda", "tkda")

MechanismLike = RuleLike | Mechanism | Procedure


def procedure(mechanism: MechanismLike) -> Procedure:
    if isinstance(mechanism, Procedure):
        return mechanism
    if isinstance(mechanism, Mechanism):
        return Procedure("custom", process=None, direct=mechanism.solve, order_free=True)
    if mechanism is None:
        raise InputError('the mechanism is None; give a name such as "greedy"')
    if not isinstance(mechanism, str):
        return Procedure("custom", mechanism)
    if "=" in mechanism:
        return Procedure(mechanism, mechanism)
    if canonical(mechanism) not in MECHANISMS:
        raise InputError(unknown("mechanism", mechanism, MECHANISMS))
    return MECHANISMS[canonical(mechanism)]
