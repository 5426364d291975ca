format: 1
id: ex:universal-improvement
title: One order improves everyone, another nobody
phenomenon:
  says: The fair benchmark is non-wasteful. One greedy order reaches it, and another a Pareto
    efficient matching that every student prefers.
  claim: non_wasteful(cutoff) and gainers(greedy, cutoff) == students and pareto_efficient(greedy)
    and any(m == cutoff for m in outcomes(greedy))
market:
  students:
    1: {prefers: [a, b]}
    2: {prefers: [a, b]}
    3: {prefers: [b, a]}
    4: {prefers: [a, b]}
  schools:
    a: {priority: [3, 1, 4, 2], feasible: [[1, 2], [3], [4]]}
    b: {priority: [2, 3, 4, 1], feasible: [[3, 4], [1], [2]]}
variants:
  resources:
    resources: [r1, r2]
    students: {1: {needs: [1, 2]}, 2: {needs: [1, 2]}, 3: {needs: [2, 1]}, 4: {needs: [2, 1]}}
    schools: {a: {feasible: null, resources: [2, 4]}, b: {feasible: null, resources: [4, 2]}}
statements:
  - says: Every student fits alone at both schools.
    claim: loop_free()
  - says: Needs (1,2), (1,2), (2,1), (2,1) with room (2,4) and (4,2) give the same feasible sets.
    same_constraints: resources
  - says: Cutoff gives the fair benchmark (-, b, a, -).
    claim: gives4(cutoff, None, 'b', 'a', None) and fair_benchmark(cutoff)
  - says: Both its assigned sets are maximal, so it admits no improvement step.
    claim: non_wasteful(cutoff) and not any(feasible(s, assigned(cutoff, s) | {i})
      for s in schools for i in students - assigned(cutoff, s))
  - says: Under the index order, a skips 4 and greedy gives (a, a, b, b).
    run: {mechanism: greedy}
    expect:
      proposals: [1 a, 2 a, 3 b, 4 a, 4 b]
      pools: [[1], [1, 2], [3], [1, 4, 2], [3, 4]]
      offers: {a: [1, 2], b: [3, 4]}
      matching: [a, a, b, b]
  - says: Every student prefers that matching to the benchmark.
    where: ex:universal-improvement and sec:benchmark-protection
    assume: gives4(mu, 'a', 'a', 'b', 'b')
    claim: gainers(mu, cutoff) == students
  - says: It is Pareto efficient; 1, 2 and 3 have their first choices, and 4 cannot join a.
    assume: gives4(mu, 'a', 'a', 'b', 'b')
    claim: pareto_efficient(mu) and content(mu) == {'1', '2', '3'} and not can_move(mu, '4', 'a')
  - says: Under the order 2, 4, 3, 1 greedy gives the benchmark.
    run: {mechanism: greedy, order: [2, 4, 3, 1]}
    expect:
      proposals: [2 a, 4 a, 2 b, 3 b, 3 a, 4 b, 1 a, 1 b]
      matching: [null, b, a, null]
