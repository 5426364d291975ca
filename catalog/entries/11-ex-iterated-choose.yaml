format: 1
id: ex:iterated-choose
title: Deleting declined offers loses protection
phenomenon:
  says: Greedy is wasteful, and deleting declined offers leaves a student worse off than at a fair
    matching.
  claim: not non_wasteful(greedy) and fair(mu) and not dominates(greedy_rechoose, mu)
market:
  students: {1: {prefers: [b, a]}, 2: {prefers: [a, b]}, 3: {prefers: [a, b]}}
  schools:
    a: {priority: [1, 2, 3], capacity: 1}
    b: {priority: [2, 3, 1], feasible: [[1, 2], [3]]}
statements:
  - says: School a prefers 2 to 3, b takes 3 from {1,3}, and 1 then displaces 2 at a.
    claim: chosen(greedy, 'a', {'2', '3'}) == {'2'} and chosen(greedy, 'b', {'1', '3'}) == {'3'}
      and chosen(greedy, 'a', students) == {'1'}
  - says: Under every order, everyone proposes to both schools.
    claim: all(proposers(greedy, s) == students for s in schools)
  - says: The last offers are {1} at a and {1,2} at b, and the outcome is (b, b, -).
    claim: offers(greedy, 'a') == {'1'} and offers(greedy, 'b') == {'1', '2'}
      and gives(greedy, 'b', 'b', None)
  - says: It is wasteful, since a is empty and 2 would move there.
    claim: not non_wasteful(greedy) and assigned(greedy, 'a') == {} and can_move(greedy, '2', 'a')
  - says: Deleting declined offers and choosing again gives (-, a, b).
    claim: gives(greedy_rechoose, None, 'a', 'b')
  - says: The matching (a, b, -) is individually rational and fair, and 1 prefers it to that result.
    where: ex:iterated-choose and sec:sp-pareto-frontier
    assume: gives(mu, 'a', 'b', None)
    claim: individually_rational(mu) and fair(mu) and prefers('1', mu['1'], greedy_rechoose['1'])
  - says: Improvement steps from greedy's outcome harm nobody; 2 moves to a.
    run: {mechanism: greedy, complete: true}
    expect: {matching: [b, a, null]}
pictures:
  - {mechanism: greedy-rechoose}
