"""Legal sets and priority neutrality by brute force, with nothing from the claim language."""

from itertools import product

import matchcheck as mc


def greedy_claim(market, i, s, held):
    return i in mc.choose(market, s, held | {i}, "greedy")


def swap_claim(market, i, s, held):
    left = [held, *(held - {j} for j in _outranked(market, i, s, held))]
    return any(market.feasible(s, others | {i}) for others in left)


def envy_claim(market, i, s, held):
    return market.feasible(s, held | {i}) or bool(_outranked(market, i, s, held))


def _outranked(market, i, s, held):
    priority = market.priority(s)
    return held.intersection(priority[priority.index(i) + 1 :])


class Oracle:
    """A matching is a tuple of places, in the order of the students."""

    def __init__(self, market, has_claim):
        self.market = market
        self.lists = [(*market.ranking(i), None) for i in market.students]
        self.claims = {
            m: {
                (k, s)
                for k, i in enumerate(market.students)
                for s in self.lists[k][: self.lists[k].index(m[k])]
                if has_claim(market, i, s, self.held(m, s))
            }
            for m in product(*self.lists)
            if all(market.feasible(s, self.held(m, s)) for s in market.schools)
        }

    def held(self, m, s):
        return {i for i, place in zip(self.market.students, m, strict=True) if place == s}

    def helped(self, m, other):
        return {k for k, one in enumerate(self.lists) if one.index(other[k]) < one.index(m[k])}

    def efficient(self, m):
        return not any(self.helped(m, o) and not self.helped(o, m) for o in self.claims)

    def priority_neutral(self, m):
        claimants = {o: {k for k, _ in claims} for o, claims in self.claims.items()}
        return not any(
            self.helped(m, o) & claimants[m] and not self.helped(o, m) & claimants[o]
            for o in self.claims
        )

    def legal_sets(self):
        """What a set blocks depends only on the pairs that its members match, so try all pairs."""
        pairs = [(k, s) for k, one in enumerate(self.lists) for s in one[:-1]]
        candidates = {
            self.unblocked({pair for pair, kept in zip(pairs, bits, strict=True) if kept})
            for bits in product((False, True), repeat=len(pairs))
        }
        return [
            members
            for members in candidates
            if members == self.unblocked({pair for m in members for pair in enumerate(m)})
        ]

    def unblocked(self, pairs):
        return frozenset(m for m, claims in self.claims.items() if not claims & pairs)
