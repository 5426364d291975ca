from dataclasses import replace
from itertools import permutations, product
from math import factorial

import pytest

from matchcheck.model.constraints import Constraint, Tally, subsets
from matchcheck.search.enumeration.census import census_of
from matchcheck.search.enumeration.families import constraints_of, downward_closed, need_patterns
from matchcheck.search.enumeration.settings import Shape
from matchcheck.search.space import Space


def test_known_counts():
    assert [len(downward_closed(n)) for n in range(6)] == [1, 2, 5, 19, 167, 7580]
    assert [len(constraints_of("matroid", n)) for n in range(1, 6)] == [2, 5, 16, 68, 406]


def test_needs_reach_every_order_of_subset_sums():
    # Additive comparative probability orders on 1..4 atoms (Fine and Gill): 1, 1, 2, 14.
    for students, orders in enumerate([1, 1, 2, 14], 1):
        positive = [needs for needs in need_patterns(students) if all(needs)]
        assert len(positive) == orders * factorial(students)


def behaviour(constraint, students, accommodation):
    groups = list(map(frozenset, subsets(range(students))))
    facts = [(group, None) for group in groups if constraint.feasible(group)]
    if accommodation:
        pairs = ((g, i) for g in groups for i in range(students) if i not in g)
        facts += [(g, i) for g, i in pairs if Tally(constraint, g).weakly_accommodates(i)]
    return facts


def canonical(schools, priorities, preferences):
    """The least form of a market over all renamings, by brute force."""
    forms = []
    for name, order in product(
        permutations(range(len(preferences))), permutations(range(len(schools)))
    ):
        facts = [
            sorted(
                (sorted(name[j] for j in g), -1 if i is None else name[i]) for g, i in schools[s]
            )
            for s in order
        ]
        lists = sorted((name[i], [order.index(s) for s in p]) for i, p in enumerate(preferences))
        forms.append((facts, [[name[i] for i in priorities[s]] for s in order], lists))
    return repr(min(forms))


def constraint_lists(space):
    if space.constraints != "resources":
        return product(constraints_of(space.constraints, space.students), repeat=space.schools)
    vectors = [v for v in product(range(3), repeat=space.resources) if any(v)]
    rooms = list(product(range(5), repeat=space.resources))
    return (
        [Constraint(room=room, needs=needs) for room in some]
        for needs in product(vectors, repeat=space.students)
        for some in product(rooms, repeat=space.schools)
    )


@pytest.mark.parametrize(
    "space",
    [
        Space(2, 2),
        Space(3, 1),
        Space(1, 3),
        Space(2, 2, "capacity"),
        Space(2, 2, "resources"),
        Space(2, 1, "resources", 2),
    ],
)
def test_one_market_from_each_class_of_the_unreduced_enumeration(space):
    n, m, rows = space.students, space.schools, space.constraints == "resources"
    lists = [r for k in range(m + 1) for r in permutations(range(m), k)]
    kinds = {tuple(tuple(behaviour(c, n, rows)) for c in some) for some in constraint_lists(space)}
    expected = {
        canonical(*parts)
        for parts in product(
            kinds, product(permutations(range(n)), repeat=m), product(lists, repeat=n)
        )
    }
    census = census_of(Shape(space, accommodation=rows))
    markets = [case.market for case in census.cases(census.block(0, census.structures))]
    found = [
        canonical([behaviour(c, n, rows) for c in k.constraints], k.priorities, k.preferences)
        for k in markets
    ]
    assert sorted(found) == sorted(expected)


def count(shape):
    census = census_of(shape)
    block = census.block(0, census.structures)
    total = 0
    for structure in range(len(block)):
        masks = [smaller for fixed, smaller in block.symmetries if fixed[structure]]
        total += len(census.profiles) - (sum(masks).astype(bool).sum() if masks else 0)
    return total


def test_the_count_at_three_by_two_follows_burnside():
    labelled = 19**2 * 6**2 * 5**3
    # Swapping the schools fixes a market only with the identity or a swap of two students.
    # Either way school a is free, and the student who keeps her name lists no school.
    fixed = 19 * 6 * (1 + 3 * 5)
    assert count(Shape(Space(3, 2))) == (labelled + fixed) // 12 == 135_527
    assert count(replace(Shape(Space(3, 2)), symmetric=False)) == labelled
