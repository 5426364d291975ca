format: 1
id: ex:motivating
title: A revived offer
phenomenon:
  says: A student ends with two offers from greedy, whose outcome is unfair and Pareto dominates
    cutoff's.
  claim: not disjoint_offers(greedy) and not fair(greedy) and strictly_dominates(greedy, cutoff)
market:
  students: {1: {prefers: [a]}, 2: {prefers: [a]}, 3: {prefers: [a, b]}}
  schools:
    a: {priority: [1, 2, 3], feasible: [[1, 3], [2]]}
    b: {priority: [1, 2, 3], feasible: [[1, 3], [2]]}
variants:
  resources:
    resources: [children, adults]
    students: {1: {needs: [0, 2]}, 2: {needs: [3, 2]}, 3: {needs: [1, 1]}}
    schools: {a: {feasible: null, resources: [3, 3]}, b: {feasible: null, resources: [3, 3]}}
statements:
  - says: Needs (0,2), (3,2) and (1,1) with room (3,3) give the same feasible sets.
    same_constraints: resources
  - says: If 2, 3, 3 and 1 propose in turn, a skips 3, b takes her, and 1's arrival revives her at a.
    run: {mechanism: greedy, order: [2, 3, 1]}
    expect:
      proposals: [2 a, 3 a, 3 b, 1 a]
      pools: [[2], [2, 3], [3], [1, 2, 3]]
      chosen: [[2], [2], [3], [1, 3]]
      offers: {a: [1, 3], b: [3]}
      matching: [a, null, a]
  - says: At a, 2 fits with neither 1 nor 3, and 1 fits with 3.
    claim: not feasible('a', {'2', '3'}) and not feasible('a', {'1', '2'})
      and feasible('a', {'1', '3'})
  - says: With permanent rejections and the same order, a chooses 1 from {1,2} and 3 stays at b.
    run: {mechanism: greedy-discard, order: [2, 3, 1]}
    expect:
      pools: [[2], [2, 3], [3], [1, 2]]
      chosen: [[2], [2], [3], [1]]
      matching: [a, null, b]
  - says: Cutoff stops at 2 when all three apply to a, and gives (a, -, b).
    claim: chosen(cutoff, 'a', students) == {'1'} and gives(cutoff, 'a', None, 'b')
  - says: Greedy Pareto dominates cutoff, and only 3 moves, from b to a.
    claim: gives(greedy, 'a', None, 'a') and dominates(greedy, cutoff)
      and gainers(greedy, cutoff) == {'3'}
  - says: Greedy is unfair, since the unmatched 2 has justified envy toward 3 at a.
    claim: not fair(greedy) and greedy['2'] == None and envies(greedy, '2', '3', 'a')
  - says: Student 2 cannot feasibly replace 3 at a.
    where: sec:benchmark-protection
    claim: not can_replace(greedy, '2', '3', 'a')
  - says: Greedy choice is not substitutable at the Los Angeles numbers.
    where: sec:hias-incentives
    market: resources
    claim: not substitutable(greedy, 'a')
