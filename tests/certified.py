"""Small synthetic results of every kind that can be saved as a certificate.

`python tests/certified.py DIR` saves them all. Run by release 1, it wrote
release1/certificates/, which is never rewritten; the YAML files there are from its `--save`.
"""

import sys
from functools import partial
from pathlib import Path

import matchcheck as mc


def _market(students, schools, **more):
    document = {"note": "A synthetic market.", "students": students, "schools": schools}
    return mc.Market.from_dict(document | more)


def _lists(**lists):
    return {name: {"prefers": list(listed)} for name, listed in lists.items()}


LIE = _market(
    _lists(ann="xy", bo="yx", cy="yx"),
    {
        "x": {"priority": ["cy", "ann", "bo"], "feasible": [["ann", "bo"], ["cy"]]},
        "y": {"priority": ["ann", "bo", "cy"], "capacity": 1},
    },
)
ROOMS = _market(
    {
        "007": {"prefers": ["x"], "needs": [0.5]},
        "no": {"prefers": ["x"], "needs": [1]},
        "Zoë": {"prefers": ["x"], "needs": [0.25]},
    },
    {"x": {"priority": ["007", "no", "Zoë"], "resources": [1]}},
)
WASTE = _market(
    {i: {"prefers": [], "needs": [need]} for i, need in (("p", 1), ("q", 1), ("r", 2))},
    {
        "x": {"priority": ["p", "q", "r"], "resources": [1]},
        "y": {"priority": ["q", "r", "p"], "resources": [2]},
    },
)
SEAT = _market(_lists(p="x", q="x"), {"x": {"priority": ["p", "q"], "capacity": 1}})


def one_seat(school, available):
    return [student for student in available if school.feasible([student])][:1]


FUNCTIONS = {
    "rules": {"one_seat": one_seat},
    "predicates": {"few": lambda market, m: sum(map(bool, m.values())) <= len(market.schools)},
}
OWN = "def fair(m): return weakly_fair(m)\ndef calm(m): return fair(m) and non_wasteful(m)\n"

check, find = partial(mc.check, jobs=1), partial(mc.find, jobs=1)
small = partial(check, students=2, schools=2)


def _with_lemmas():
    protection = check("dominates(rule, mu)", "protects(rule, mu)", students=1, schools=1)
    dual = check("iff(protects(greedy, mu), weakly_claim_compatible(mu))", students=1, schools=1)
    return small("dominates(greedy, mu)", "weakly_claim_compatible(mu)", lemmas=[protection, dual])


RESULTS = {
    "holds-enumerated": lambda: small("fair(cutoff)", engine="exhaustive"),
    "holds-smt": lambda: small("dominates(greedy, mu)", "fair(mu)", engine="smt", all_sizes=False),
    "holds-smt-large": lambda: check("fair(cutoff)", students=6, schools=1, all_sizes=False),
    "holds-smt-amounts": lambda: small(
        "all(needs(i, d) <= room(s, d) for s in schools for i in assigned(greedy, s) "
        "for d in resources)",
        constraints="resources",
        all_sizes=False,
    ),
    "holds-every-size": lambda: small("dominates(greedy, mu)", "fair(mu)"),
    "holds-every-size-large": lambda: check("fair(cutoff)", students=7, schools=3),
    "holds-lemmas": _with_lemmas,
    "holds-pin": lambda: check("non_wasteful(greedy)", pin=ROOMS),
    "holds-definitions": lambda: small("calm(greedy)", definitions=OWN, all_sizes=False),
    "holds-resources": lambda: small(
        "dominates(greedy, kda)", constraints="resources", resources=2, all_sizes=False
    ),
    "holds-python": lambda: small("few(one_seat)", schools=1, **FUNCTIONS),
    "holds-python-symmetric": lambda: small("few(one_seat)", symmetric=True, **FUNCTIONS),
    "violated-envy": lambda: check("fair(greedy)"),
    "violated-lie": lambda: check("strategy_proof(greedy)"),
    "violated-lie-at-a-profile": lambda: check(
        "strategy_proof(greedy)",
        "non_wasteful(cutoff)",
        pin=LIE,
        keep=["constraints", "priorities"],
    ),
    "violated-order": lambda: check("order_independent(greedy)"),
    "violated-rule": lambda: check("dominates(rule, mu)", "fair(mu)"),
    "violated-school": lambda: check("substitutable(greedy)", schools=1),
    "violated-pin": lambda: check(
        "fair(greedy)", pin=ROOMS, keep=["constraints", "preferences:no"]
    ),
    "violated-definitions": lambda: check("calm(cutoff)", definitions=OWN),
    "violated-resources": lambda: check(
        "dominates(kda, greedy)", constraints="resources", resources=2
    ),
    "violated-capacity": lambda: check("pareto_efficient(mu)", constraints="capacity"),
    "violated-matroid": lambda: check("non_wasteful(cutoff)", constraints="matroid"),
    "violated-sampled": lambda: check("fair(greedy)", students=4, engine="sample", seed=3),
    "violated-python": lambda: check("non_wasteful(one_seat)", **FUNCTIONS),
    "undecided-sampled": lambda: small("fair(cutoff)", engine="sample", samples=5),
    "undecided-vacuous": lambda: small("fair(mu)", "not individually_rational(mu)"),
    "find-example": lambda: find("not non_wasteful(tkda)", constraints="resources"),
    "find-two-matchings": lambda: find("strictly_dominates(mu, nu)", "fair(nu)"),
    "find-none": lambda: find("not fair(cutoff)", students=2),
    "find-none-vacuous": lambda: find("fair(mu)", "not individually_rational(mu)", students=2),
    "lie-index": lambda: mc.manipulate(LIE),
    "lie-every-order": lambda: mc.manipulate(LIE, order="all"),
    "lie-ranked": lambda: mc.manipulate(LIE, order=["cy", "bo", "ann"]),
    "lie-sequence": lambda: mc.manipulate(LIE, order="sequence:cy,bo,ann"),
    "lie-random-completed": lambda: mc.manipulate(LIE, order="random:4", complete=True),
    "dominator-itself": lambda: mc.dominator(SEAT),
    "dominator-strict": lambda: mc.dominator(ROOMS, "cutoff", strict=True),
    "dominator-none": lambda: mc.dominator(LIE),
    "dominator-frontier": lambda: mc.dominator(SEAT, strict=True),
    "dominator-wasteful": lambda: mc.dominator(WASTE, "greedy-discard", strict=True),
}

seats = partial(check, constraints="capacity", all_sizes=False)
FREE = "minority: group\nreserve: quota\n"
# Release 1 could not state these.
LATER = {
    "after": lambda: seats("non_bossy(da)"),
    "after-any-order": lambda: seats("non_bossy(serial_dictatorship)", students=2),
    "seats": lambda: seats("all(capacity(s) < 5 for s in schools)"),
    "rounds": lambda: seats("strategy_proof(boston)"),
    "rounds-hold": lambda: seats("pareto_efficient(ttc)", students=2),
    "sides": lambda: check("greedy == cutoff"),
    "rechoose": lambda: check("fair(greedy_rechoose)"),
    "free-values": lambda: seats(
        "len(minority) <= sum(reserve[s] for s in schools)", definitions=FREE
    ),
    "mechanisms": lambda: find(
        "any(strategy_proof(f) and every_profile(stable(f)) for f in mechanisms)",
        students=2,
        schools=1,
        constraints="capacity",
    ),
    "no-proof": lambda: small("len(students) < 9"),
    "proof-text": lambda: check("individually_rational(cutoff)", students=1, schools=1, proof=True),
    "lie-all-students": lambda: mc.manipulate(LIE, all_students=True),
    "lie-boston": lambda: mc.manipulate(LIE, "boston"),
    "lie-rule-by-school": lambda: mc.manipulate(LIE, "x=greedy,y=cutoff"),
}

if __name__ == "__main__":
    for name, result in RESULTS.items():
        mc.save_certificate(result(), Path(sys.argv[1]) / f"{name}.json")
