format: 1
id: ex:cutoff-manipulation
title: Cutoff is manipulable on a matroid
phenomenon:
  says: Every constraint is a matroid, and a lie pays under cutoff.
  claim: all(matroid(s) for s in schools) and not unmanipulable(cutoff)
market:
  students: {1: {prefers: [b, a]}, 2: {prefers: [b, a]}, 3: {prefers: [a]}}
  schools:
    a: {priority: [2, 1, 3], capacity: 1}
    b: {priority: [1, 2, 3], feasible: [[2], [3]]}
variants:
  1 lies: {students: {1: {prefers: [a]}}}
statements:
  - says: The constraint of b is a matroid of rank one in which 1 is a loop.
    claim: matroid('b') and all(len(g) <= 1 for g in groups if feasible('b', g))
      and feasible('b', {'2'}) and not feasible('b', {'1'})
  - says: Under cutoff 1 and 2 propose to b, which takes neither, and then to a.
    claim: proposers(cutoff, 'b') == {'1', '2'} and offers(cutoff, 'b') == {}
      and proposers(cutoff, 'a') == students
  - says: Cutoff gives (-, a, -).
    claim: gives(cutoff, None, 'a', None)
  - says: If 1 lists only a, cutoff gives (a, b, -).
    market: 1 lies
    claim: gives(cutoff, 'a', 'b', None)
  - says: So that lie pays.
    lie: {mechanism: cutoff, student: 1, report: [a]}
  - says: Greedy skips 1 at b and gives (a, b, -) on truthful reports.
    claim: chosen(greedy, 'b', {'1', '2'}) == {'2'} and gives(greedy, 'a', 'b', None)
  - says: This matroid is no capacity, and it separates cutoff from greedy, which is strategy-proof.
    where: sec:boundaries
    keep: [constraints, priorities]
    claim: not capacity_constraint('b') and strategy_proof(greedy) and not strategy_proof(cutoff)
pictures:
  - {mechanism: cutoff}
  - {mechanism: cutoff, market: 1 lies}
  - {mechanism: greedy}
