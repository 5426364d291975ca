"""`embed`: a school where greedy fails, placed in the paper's two-school markets and checked."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial
from itertools import product

from ..mechanisms.orders import Order
from ..mechanisms.registry import procedure
from ..model.deadline import limited
from ..model.errors import LimitError, ReplayError, counted
from ..model.long_work import Interrupted
from ..model.market import UNMATCHED, Assignment, Document, Market, MarketLike, as_market
from ..model.matchings import named
from ..model.result import Result
from ..properties.incentives import deviations, lie_witness
from ..properties.verdict import Verdict, undecided
from ..schools.embeddings import B, Failure, find_failure
from .dominator.argument import Argument
from .dominator.profiles import Space, row
from .dominator.refutation import refute
from .manipulation import replayed
from .mechanism_under_test import MechanismUnderTest

MOST_SEARCHED = 12
"""Every convention is searched in markets of up to this many students."""
SAMPLED_ORDERS = 20
MARKETS = _ORDER, _LIE, _NO_DOMINATOR = "order-dependence", "manipulation", "no-dominator"
_GREEDY = procedure("greedy")


@dataclass(frozen=True, repr=False)
class Embedding(Result):
    """`markets` and `promises` share their keys, and are empty if the school does not fail.

    `fails` is the property that greedy lacks there, or None.
    """

    market: Market
    school: str
    fails: str | None
    scope: str
    roles: dict[str, str] = field(default_factory=dict)
    markets: dict[str, Market] = field(default_factory=dict)
    promises: dict[str, Verdict] = field(default_factory=dict)

    def _document(self) -> Document:
        return {
            "school": self.school,
            "fails": self.fails,
            "scope": self.scope,
            "roles": dict(self.roles),
            "promises": {name: verdict.to_dict() for name, verdict in self.promises.items()},
            "markets": {name: market.to_dict() for name, market in self.markets.items()},
        }


def embed(
    market: MarketLike, school: object, *, contract: bool = False, time_limit: float | None = 60.0
) -> Embedding:
    """Build the markets of thm:robust-boundary and thm:sp-pareto-frontier around one school.

    With `contract`, students whom the school takes from every pool of the witness are left out,
    along with the room they use. Raises LimitError if it is unknown whether the school fails.
    A promise that was not checked within `time_limit` is undecided.

    >>> built = mc.embed(mc.load("examples/motivating.yaml"), "a")
    >>> built.fails, list(built.markets)
    ('substitutable', ['order-dependence', 'manipulation', 'no-dominator'])
    """
    with limited(time_limit):
        market = as_market(market)
        return _embedded(market, market.school(school), contract)


def _embedded(market: Market, s: int, contract: bool) -> Embedding:
    name, failure = market.schools[s], find_failure(market, s)
    if failure is None:
        scope = "greedy is substitutable and size monotone here, so no such market exists"
        return Embedding(market, name, None, scope)
    whole = len(failure.school.students)
    scope = f"{whole} of the {counted(len(market.priorities[s]), 'student')} it lists"
    if contract:
        failure = failure.contracted()
        seated = whole - len(failure.school.students)
        scope += f", less {seated} whom it always takes and the room they use"
    markets, checks = {}, {}
    if failure.revives:
        markets[_ORDER] = failure.order_market()
        checks[_ORDER] = partial(_order_dependence, failure)
    markets[_LIE] = markets[_NO_DOMINATOR] = failure.lie_market()
    checks[_LIE] = partial(_under_every_order, _manipulation, failure, "thm:robust-boundary")
    checks[_NO_DOMINATOR] = partial(
        _under_every_order, _no_dominator, failure, "thm:sp-pareto-frontier"
    )
    roles = dict(zip("juv", failure.school.names([failure.j, failure.u, failure.v]), strict=True))
    fails = "substitutable" if failure.revives else "size-monotone"
    promises = dict.fromkeys(checks, undecided("interrupted"))
    result = Embedding(market, name, fails, scope, roles, markets, promises)
    for promise, check in checks.items():
        try:
            promises[promise] = check()
        except LimitError as limit:
            remedy = "" if contract else "; --contract gives a smaller market"
            promises[promise] = undecided(f"{limit}{remedy}")
        except KeyboardInterrupt:
            raise Interrupted(result) from None
    return result


def _require(kept: bool, promise: str) -> None:
    if not kept:
        raise ReplayError(f"the constructed market does not keep its promise: {promise}")


def _order_dependence(failure: Failure) -> Verdict:
    market, v = failure.order_market(), failure.v
    orders = failure.orders()
    first, second = (_GREEDY.solve(market, Order(sequence=turns), False) for turns in orders)
    same_for_others = second == (*first[:v], UNMATCHED, *first[v + 1 :])
    _require(first[v] == B and same_for_others, "two orders differ for one student only")
    runs = [
        {"proposers": market.names(turns), "matching": named(market, places)}
        for turns, places in zip(orders, (first, second), strict=True)
    ]
    reason = (
        f"{market.students[v]} gets {market.schools[B]} under one order and no school under "
        "another; nobody else is affected"
    )
    return Verdict("holds", None, "both runs were replayed", {"reason": reason, "runs": runs})


def _under_every_order(
    check: Callable[[Failure, list[Order] | None], Document], failure: Failure, theorem: str
) -> Verdict:
    """`check` tries the given orders, or every convention for None."""
    if len(failure.school.students) <= MOST_SEARCHED:
        scope = "every convention, by exhaustive search"
        return Verdict("holds", None, scope, check(failure, None) | {"searched": True})
    orders = [Order(), *(Order(seed=seed) for seed in range(SAMPLED_ORDERS))]
    details = check(failure, orders) | {"searched": False}
    scope = (
        f"every convention, by the proof of {theorem}, whose hypotheses were checked; "
        f"replayed under {len(orders)} orders"
    )
    core = failure.contracted()
    if (size := len(core.school.students)) <= MOST_SEARCHED:
        check(core, None)
        scope += f", and searched exhaustively only in its contraction to {size} students"
    return Verdict("holds", None, scope, details)


def _manipulation(failure: Failure, orders: list[Order] | None) -> Document:
    market, liar, lie = failure.lie_market(), failure.liar, failure.lie
    if orders is None:
        found = deviations(market, _GREEDY, liar, lie)
    else:
        found = [
            replayed(MechanismUnderTest(market, _GREEDY, order, False), liar, lie)
            for order in orders
        ]
    _require(all(one.profitable(market) for one in found), "the lie pays under every order")
    return lie_witness(market, found[0], every_convention=True)


def _no_dominator(failure: Failure, orders: list[Order] | None) -> Document:
    """Refuted for every combination of outcomes, which covers what any one convention gives."""
    markets = failure.profiles()
    proofs = []
    for outcomes in product(*(_outcomes(market, orders) for market in markets)):
        floor = {m.preferences: places for m, places in zip(markets, outcomes, strict=True)}
        space = Space(markets[0], floor)
        refutation = refute(space)
        _require(refutation is not None, "no strategy-proof mechanism dominates greedy")
        assert refutation is not None
        proofs.append(Argument(space, refutation, "greedy"))
    shown = proofs[0]
    return {
        "reason": f"{len(shown.profiles)} profiles rule out any strategy-proof mechanism that "
        "leaves nobody worse off than greedy",
        "profiles": [row(shown.market, p, shown.space.floor[p]) for p in shown.profiles],
        "argument": shown.against_weak(),
    }


def _outcomes(market: Market, orders: list[Order] | None) -> list[Assignment]:
    if orders is None:
        return [places for places, _ in _GREEDY.reachable(market)]
    return list(dict.fromkeys(_GREEDY.solve(market, order, False) for order in orders))
