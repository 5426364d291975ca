format: 1
id: rem:order-robust-improvement
title: Every order improves everyone
phenomenon:
  says: The fair benchmark is non-wasteful, and every greedy outcome is Pareto efficient and better
    for every student.
  claim: non_wasteful(cutoff) and gainers(greedy, cutoff) == students
    and all(gainers(m, cutoff) == students and pareto_efficient(m) for m in outcomes(greedy))
market:
  resources: [r1, r2]
  students:
    1: {prefers: [a, b], needs: [2, 0]}
    2: {prefers: [a, b], needs: [1, 1]}
    3: {prefers: [b, a], needs: [0, 2]}
  schools:
    a: {priority: [3, 1, 2], resources: [1, 2]}
    b: {priority: [2, 1, 3], resources: [2, 2]}
variants:
  sets:
    schools:
      a: {resources: null, feasible: [[2], [3]]}
      b: {resources: null, feasible: [[1, 3], [2]]}
statements:
  - says: The largest feasible sets are {2} and {3} at a, and {1,3} and {2} at b.
    same_constraints: sets
  - says: Cutoff gives the fair benchmark (-, b, a), which is non-wasteful.
    claim: gives(cutoff, None, 'b', 'a') and fair_benchmark(cutoff) and non_wasteful(cutoff)
  - says: Under every order greedy gives (b, a, b), which is Pareto efficient.
    claim: gives(greedy, 'b', 'a', 'b') and pareto_efficient(greedy)
  - says: Under every order, every student prefers greedy's outcome to the benchmark.
    where: rem:order-robust-improvement and sec:benchmark-protection
    claim: gainers(greedy, cutoff) == students
  - says: Student 1 does not fit at a and always applies there; cutoff stops at her, greedy takes 2.
    claim: not feasible('a', {'1'}) and '1' in proposers(cutoff, 'a')
      and chosen(cutoff, 'a', {'1', '2'}) == {} and chosen(greedy, 'a', {'1', '2'}) == {'2'}
  - says: The constraint of b is no matroid, as {2} and {1,3} show.
    claim: exchange_fails('b', {'2'}, {'1', '3'}) and not matroid('b')
  - says: Greedy is not size monotone at b, as it takes two from {1,3} and one from {1,2,3}.
    claim: not size_monotone(greedy, 'b') and chosen(greedy, 'b', {'1', '3'}) == {'1', '3'}
      and chosen(greedy, 'b', students) == {'2'}
pictures:
  - {mechanism: cutoff}
  - {mechanism: greedy}
