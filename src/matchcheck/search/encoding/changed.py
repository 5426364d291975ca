"""What `after` does to a market in a circuit."""

from __future__ import annotations

from ...claims.changes import Change
from .circuit import TRUE, Bits, Circuit, Lit, Term, including, negated
from .market import OwnMarket, Profile, Ranking, SymbolicMarket, listed_ranking
from .values import at_least, identical, only_if

Seats = tuple[tuple[Term, ...] | None, ...]
"""For each school, its new capacity, or None if it keeps its constraint."""
Schools = tuple[tuple[Ranking, ...], Seats]


class ChangedMarket(SymbolicMarket):
    """The claim's own market with other priorities or capacities. It has no inputs of its own."""

    def __init__(self, own: OwnMarket, schools: Schools) -> None:
        super().__init__(own.circuit, own.space)
        self.own, self.solved, self.profile = own, own.solved, own.profile
        self.outranks, self.new_seats = list(schools[0]), schools[1]

    def capacity(self, school: int) -> tuple[Term, ...]:
        seats = self.new_seats[school]
        return self.own.capacity(school) if seats is None else seats

    def _feasible_mask(self, school: int, mask: int) -> Lit:
        if (seats := self.new_seats[school]) is None:
            return self.own.feasible_mask(school, mask)
        return self.circuit.nonnegative([*seats, (TRUE, -mask.bit_count(), None)]) if mask else TRUE

    def _accommodates(self, school: int, student: int, group: Bits) -> Lit:
        if self.new_seats[school] is None:
            return self.own.accommodates(school, student, group)
        return self.feasible(school, including(group, student))


def schools_of(market: SymbolicMarket) -> Schools:
    seats = market.new_seats if isinstance(market, ChangedMarket) else (None,) * market.m
    return tuple(market.outranks), seats


def changed(market: SymbolicMarket, profile: Profile, change: Change) -> tuple[Schools, Profile]:
    circuit, (priorities, seats) = market.circuit, schools_of(market)
    match change:
        case "report", i, report:
            profile = (*profile[:i], report, *profile[i + 1 :])
        case "reports_of", group, said:
            profile = with_reports(circuit, profile, group, said)
        case "without", group:
            nothing = (listed_ranking((), market.m),) * market.n
            profile = with_reports(circuit, profile, group, nothing)
        case "promote", i, s:
            priorities = (
                *priorities[:s],
                _promoted(circuit, priorities[s], i),
                *priorities[s + 1 :],
            )
        case "seats", s, number:
            seats = (
                *seats[:s],
                only_if(circuit.nonnegative(number), number, circuit),
                *seats[s + 1 :],
            )
        case _:
            raise NotImplementedError(f"the change {change[0]} has no circuit")
    return (priorities, seats), profile


def with_reports(circuit: Circuit, profile: Profile, group: Bits, said: Profile) -> Profile:
    return tuple(
        tuple(
            tuple(circuit.choice(member, a, b) for a, b in zip(*rows, strict=True))
            for rows in zip(new, old, strict=True)
        )
        for member, new, old in zip(group, said, profile, strict=True)
    )


def same_schools(first: SymbolicMarket, second: SymbolicMarket) -> Lit:
    circuit = first.circuit
    (ranks, seats), (other_ranks, other_seats) = schools_of(first), schools_of(second)
    resized = (s for s in range(first.m) if seats[s] != other_seats[s])
    pairs = [(first.capacity(s), second.capacity(s)) for s in resized]
    return circuit.both(
        identical(ranks, other_ranks, circuit),
        *(circuit.both(at_least(a, b, circuit), at_least(b, a, circuit)) for a, b in pairs),
    )


def _promoted(circuit: Circuit, before: Ranking, i: int) -> Ranking:
    """She passes whoever outranks her with nobody in between."""
    after, everyone = [list(row) for row in before], range(len(before))
    for j in everyone:
        if j != i:
            between = circuit.any(circuit.both(before[j][k], before[k][i]) for k in everyone)
            after[i][j], after[j][i] = negated(between), between
    return tuple(map(tuple, after))
