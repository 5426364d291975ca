"""Seeded, well-typed claims. As the seed grows, each form is nested in each slot of each other."""

import random
from dataclasses import dataclass
from functools import cache

from grammar import grammar

from matchcheck.claims.syntax import Source
from matchcheck.claims.tree import Kind
from matchcheck.claims.vocabulary import DOMAINS, Vocabulary
from matchcheck.model.errors import InputError
from matchcheck.search.request import Request
from matchcheck.search.space import CLASSES, Space

DEFINITIONS = """
some: group
share: quota
def first_some(s: school, g: group):
    return chosen(cutoff, s, g & some) if share[s] > 0 else chosen(cutoff, s, g)
def scan(s: school, g: group):
    return fixed_point(lambda x: {i for i in g if feasible(s, x & above(s, i) | {i})})
def hurts(c: change, m: mechanism):
    return not dominates(after(c, m), m)
mixed = serial_dictatorship if common_priority() else cutoff
"""
# What may stand in a slot besides its own type.
_STANDS_FOR = {Kind.SCHOOL: Kind.PLACE, Kind.MECHANISM: Kind.MATCHING}
_TRIES = 30


def vocabulary():
    return Vocabulary((Source("definitions", DEFINITIONS),))


@dataclass(frozen=True)
class Claim:
    """`body` has the free variables in `free`, each with its range."""

    body: str
    free: tuple[tuple[str, str], ...]
    constraints: str
    nests: bool

    def closed(self, how="all", tests=()):
        clauses = " ".join(f"for {name} in {over}" for name, over in self.free)
        tail = "".join(f" if {test}" for test in tests)
        return f"{how}({self.body} {clauses}{tail})" if clauses else self.body


class Language:
    def __init__(self):
        self.forms = grammar(vocabulary())
        self.giving, self.taking = {}, {}
        for form in self.forms:
            for sort in _sorts(form.result):
                self.giving.setdefault(sort, {}).setdefault(form.text, []).append(form)
            for k, sort in enumerate(form.slots):
                self.taking.setdefault(sort, []).append((form, k))
        nestings = {}
        for sort, slots in self.taking.items():
            for outer, k in slots:
                for text, inner in self.giving[sort].items():
                    nestings.setdefault((outer.text, k, text), []).append((outer, k, inner))
        self.nestings = list(nestings.values())
        random.Random(0).shuffle(self.nestings)

    def covering_seeds(self):
        """For each form, the first seed that nests it, and the first that nests another in it."""
        first = {}
        for seed, ((outer, _, inner), *_) in enumerate(self.nestings):
            first.setdefault(("outer", outer.text), seed)
            first.setdefault(("inner", inner[0].text), seed)
        return sorted(set(first.values()))

    def claim(self, seed):
        """Some nestings have no meaning, such as the offers of a written-out matching."""
        rng = random.Random(seed)
        for attempt in range(10 * _TRIES):
            nesting = self.nestings[seed % len(self.nestings)] if attempt < _TRIES else None
            draft = _Draft(self, rng)
            body = draft.statement(rng.choice(nesting or rng.choice(self.nestings)))
            for constraints in rng.sample(CLASSES, len(CLASSES)):
                claim = Claim(body, tuple(draft.free.items()), constraints, nesting is not None)
                try:
                    Request(
                        "check", claim.closed(), (), vocabulary(), Space(1, 1, constraints)
                    ).question()
                except InputError as error:
                    if "--constraints" in str(error):
                        continue
                    break
                return claim
        raise AssertionError(f"no claim has a meaning with seed {seed}")


@cache
def language():
    return Language()


def _sorts(result):
    return [result, *filter(None, [_STANDS_FOR.get(result)])]


class _Draft:
    """One claim draws on few mechanisms, since faults need the same one in several places."""

    def __init__(self, language, rng):
        self.language, self.rng, self.free, self.count = language, rng, {}, 0
        names = [text for text in language.giving[Kind.MECHANISM] if "{" not in text]
        own = vocabulary()
        ordered = [name for name in names if not own.one_outcome(name, with_offers=False)]
        # Only serial dictatorship depends on the order in the smallest markets.
        first = rng.choice(["serial_dictatorship", rng.choice(ordered), rng.choice(names)])
        self.cast = [first] * 5 + [rng.choice(names)]

    def statement(self, nesting):
        rng, (outer, k, inner) = self.rng, nesting
        path = [(outer, k), (rng.choice(inner), None)]
        while path[0][0].result != Kind.BOOL or (len(path) < 4 and rng.random() < 0.5):
            slots = [s for sort in _sorts(path[0][0].result) for s in self.language.taking[sort]]
            # Changes of the market are where the engines differ most.
            changing = [s for s in slots if Kind.CHANGE in (s[0].result, s[0].slots[0])]
            deciding = [s for s in slots if s[0].result == Kind.BOOL]
            some = changing if rng.random() < 0.4 else deciding if len(path) > 2 else slots
            path.insert(0, self._one(some or slots, lambda slot: slot[0].text))
        return self._written(path, {}, rng.choice([0, 1, 1]))

    def _one(self, options, text):
        """A form with many types is no likelier than a form with one."""
        chosen = self.rng.choice(list(dict.fromkeys(map(text, options))))
        return self.rng.choice([option for option in options if text(option) == chosen])

    def _written(self, path, bound, depth):
        (form, on_path), *rest = path
        self.count += 1
        name, parts = f"x{self.count}", []
        for k, sort in enumerate(form.slots):
            seen = bound | {name: form.binds} if form.binds and k else bound
            parts.append(
                self._written(rest, seen, depth) if k == on_path else self._any(sort, seen, depth)
            )
        return form.text.format(*parts, x=name)

    def _any(self, sort, bound, depth):
        rng, giving = self.rng, self.language.giving[sort]
        variables = [name for name, kind in bound.items() if sort in _sorts(kind)]
        if variables and rng.random() < 0.5:
            return rng.choice(variables[-2:])
        leaves = [text for text, forms in giving.items() if not forms[0].slots]
        others = [form for forms in giving.values() for form in forms if form.slots]
        if rng.random() < 0.9:  # a property of a whole mechanism leaves room for little else
            others = [form for form in others if Kind.MECHANISM not in form.slots[:1]]
        eager = sort in (Kind.BOOL, Kind.GROUP, Kind.PLACE, Kind.NUMBER)
        if others and depth + (sort == Kind.BOOL) > 0 and rng.random() < (0.85 if eager else 0.15):
            return self._written([(self._one(others, lambda f: f.text), None)], bound, depth - 1)
        if sort in (Kind.MECHANISM, Kind.MATCHING) and rng.random() < 0.9:
            return rng.choice(self.cast)
        if leaves and (sort not in DOMAINS.values() or rng.random() < 0.7):
            return rng.choice(leaves)
        if over := next((name for name, kind in DOMAINS.items() if kind == sort), None):
            self.free[name := f"{sort}{rng.randrange(2) if over == 'students' else ''}_"] = over
            return name
        simplest = [form for form in others if sort not in form.slots]
        return self._written([(self._one(simplest, lambda f: f.text), None)], bound, depth - 1)
