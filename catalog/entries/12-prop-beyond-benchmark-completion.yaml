format: 1
id: prop:beyond-benchmark-completion
title: A gain that improvement steps cannot reach
phenomenon:
  says: The fair benchmark admits no improvement step, yet every greedy outcome Pareto dominates it
    and is Pareto efficient.
  claim: non_wasteful(cutoff) and strictly_dominates(greedy, cutoff)
    and all(strictly_dominates(m, cutoff) and pareto_efficient(m) for m in outcomes(greedy))
market:
  resources: [size]
  students:
    1: {prefers: [a, b], needs: [1]}
    2: {prefers: [b, a], needs: [3]}
    3: {prefers: [b, a], needs: [1]}
  schools:
    a: {priority: [3, 2, 1], resources: [4]}
    b: {priority: [1, 2, 3], resources: [1]}
statements:
  - says: Student 2 does not fit at b, so from {2,3} cutoff takes nobody and greedy takes 3.
    claim: not feasible('b', {'2'}) and chosen(cutoff, 'b', {'2', '3'}) == {}
      and chosen(greedy, 'b', {'2', '3'}) == {'3'}
  - says: Under cutoff everyone proposes to both schools; a takes {2,3} and b takes {1}.
    claim: all(proposers(cutoff, s) == students for s in schools)
      and offers(cutoff, 'a') == {'2', '3'} and offers(cutoff, 'b') == {'1'}
  - says: The student-optimal fair matching is (b, a, a).
    claim: gives(cutoff, 'b', 'a', 'a') and fair_benchmark(cutoff)
  - says: Students 1 and 2 fit together at a, and under every order greedy gives (a, a, b).
    claim: feasible('a', {'1', '2'}) and gives(greedy, 'a', 'a', 'b')
  - says: Students 1 and 3 rise to their first choices and 2 stays, a Pareto improvement.
    claim: gainers(greedy, cutoff) == {'1', '3'} and content(greedy) == {'1', '3'}
      and strictly_dominates(greedy, cutoff)
  - says: The benchmark fills both schools and admits no improvement step.
    where: the proof, sec:benchmark-protection and sec:completion
    claim: all(sum(needs(i, 'size') for i in assigned(cutoff, s)) == room(s, 'size')
      for s in schools) and non_wasteful(cutoff)
  - says: So completing cutoff's outcome leaves it as it is.
    run: {mechanism: cutoff, complete: true}
    expect: {matching: [b, a, a]}
  - says: Greedy's outcome is Pareto efficient.
    claim: pareto_efficient(greedy)
pictures:
  - {mechanism: cutoff}
  - {mechanism: greedy}
