"""The paper's definitions transcribed with no thought of speed, on market documents.

Shares no code with the package, so it can judge it.
"""

from fractions import Fraction
from itertools import combinations, product
from math import inf


def subsets(items):
    items = list(items)
    return [set(c) for k in range(len(items) + 1) for c in combinations(items, k)]


class Literal:
    def __init__(self, document):
        self.students, self.schools = document["students"], document["schools"]

    def rows(self, s):
        school = self.schools[s]
        for d, room in enumerate(school.get("resources", [])):
            yield {i: Fraction(e["needs"][d]) for i, e in self.students.items()}, room
        if "capacity" in school:
            yield dict.fromkeys(self.students, 1), school["capacity"]
        for quota in school.get("quotas", []):
            yield {i: int(i in quota["students"]) for i in self.students}, quota["max"]

    def feasible(self, s, group):
        school, group = self.schools[s], set(group)
        listed = [set(), *map(set, school.get("feasible", [self.students]))]
        return (
            group <= set(school["priority"])
            and any(group <= other for other in listed)
            and all(sum(use[i] for i in group) <= room for use, room in self.rows(s))
        )

    def accommodates(self, s, f, group):
        return all(
            use[f] == 0 or use[f] + sum(use[i] for i in group) <= room for use, room in self.rows(s)
        )

    def ordered(self, s, group):
        return [i for i in self.schools[s]["priority"] if i in group]

    def above(self, s, i):
        priority = self.schools[s]["priority"]
        return set(priority[: priority.index(i)])

    def prefers(self, i, a, b):
        ranking = [*self.students[i]["prefers"], None]
        return a in ranking and (b not in ranking or ranking.index(a) < ranking.index(b))

    def greedy(self, s, pool):
        chosen = set()
        for i in self.ordered(s, pool):
            if self.feasible(s, chosen | {i}):
                chosen.add(i)
        return chosen

    def cutoff(self, s, pool):
        pool = self.ordered(s, pool)
        return set(pool[: max(k for k in range(len(pool) + 1) if self.feasible(s, pool[:k]))])

    def weak_claim(self, s, pool):
        return {
            i
            for i in pool
            if all(
                self.feasible(s, g | {i})
                for g in subsets(set(pool) & self.above(s, i))
                if self.feasible(s, g)
            )
        }

    def max_cardinality(self, s, pool):
        options = [g for g in subsets(pool) if self.cutoff(s, pool) <= g and self.feasible(s, g)]
        return max(options, key=lambda g: (len(g), [i in g for i in self.ordered(s, pool)]))

    def outcomes(self, rule, pools=None, discard=False, made=None):
        """Every outcome, by trying every sequence of proposers."""
        pools = pools or {s: set() for s in self.schools}
        made = made or set()
        offers = {s: rule(s, pools[s]) for s in self.schools}
        found = []
        for i, entry in self.students.items():
            untried = [s for s in entry["prefers"] if (i, s) not in made]
            if untried and not any(i in group for group in offers.values()):
                s = untried[0]
                grown = pools[s] | {i}
                after = pools | {s: rule(s, grown) if discard else grown}
                more = self.outcomes(rule, after, discard, made | {(i, s)})
                found += [m for m in more if m not in found]
        return found or [
            {
                i: next((s for s in e["prefers"] if i in offers[s]), None)
                for i, e in self.students.items()
            }
        ]

    def rounds(self, rejects):
        rejected = {s: set() for s in self.schools}
        while True:
            mu = {
                i: next((s for s in e["prefers"] if i not in rejected[s]), None)
                for i, e in self.students.items()
            }
            new = [(i, s) for i, s in mu.items() if s and rejects(s, i, at(mu, s), rejected[s])]
            if not new:
                return mu
            for i, s in new:
                rejected[s].add(i)

    def kda(self):
        return self.rounds(
            lambda s, f, now, past: not self.accommodates(s, f, (now | past) & self.above(s, f))
        )

    def tkda(self):
        def t(s, f, now):
            above = self.above(s, f)
            if self.accommodates(s, f, above):
                return inf
            if not self.accommodates(s, f, now & above):
                return 0
            groups = [g for g in subsets(above) if now & above <= g]
            return min(len(g) for g in groups if not self.accommodates(s, f, g))

        def rejects(s, f, now, _):
            least = min(t(s, g, now) for g in self.above(s, f) | {f})
            return t(s, f, now) < inf and len(now & self.above(s, f)) + 1 > least

        return self.rounds(rejects)

    def matchings(self):
        options = [[None, *e["prefers"]] for e in self.students.values()]
        every = (dict(zip(self.students, places, strict=True)) for places in product(*options))
        return [mu for mu in every if all(self.feasible(s, at(mu, s)) for s in self.schools)]

    def dominates(self, mu, nu):
        return not any(self.prefers(i, nu[i], mu[i]) for i in mu)

    def demand(self, mu, s):
        return {i for i in mu if mu[i] == s or self.prefers(i, s, mu[i])}

    def properties(self, mu):
        wants = [(i, s) for i in mu for s in self.schools if self.prefers(i, s, mu[i])]
        envy = [(i, s, j) for i, s in wants for j in at(mu, s) if i in self.above(s, j)]
        claims = [(i, s, self.demand(mu, s) & self.above(s, i)) for i, s in mu.items() if s]
        return {
            "fair": not envy,
            "weakly-fair": not any(self.feasible(s, at(mu, s) - {j} | {i}) for i, s, j in envy),
            "non-wasteful": not any(self.feasible(s, at(mu, s) | {i}) for i, s in wants),
            "greedy-stable": not any(
                block and block <= self.greedy(s, at(mu, s) | block)
                for s in self.schools
                for block in subsets(self.demand(mu, s) - at(mu, s))
            ),
            "claim-compatible": all(self.feasible(s, h | {i}) for i, s, h in claims),
            "weakly-claim-compatible": all(
                self.feasible(s, g | {i})
                for i, s, h in claims
                for g in subsets(h)
                if self.feasible(s, g)
            ),
            "interference-free": all(self.accommodates(s, i, h) for i, s, h in claims),
            "pareto-efficient": not any(
                nu != mu and self.dominates(nu, mu) for nu in self.matchings()
            ),
        }

    def protects(self, rule, mu):
        return all(
            at(mu, s) & pool <= rule(s, pool)
            for s in self.schools
            for pool in subsets(self.demand(mu, s))
        )


def at(mu, s):
    return {i for i in mu if mu[i] == s}
