format: 1
id: thm:no-sp-class
title: No cutoff-containing rule is strategy-proof
remark: The proof's two profiles of rules are cutoff and greedy. The market below has the
  preferences of its first case. The paper's lies pay under every convention, which the statements
  check; the phenomenon that the search looks for asks for one convention only.
phenomenon:
  says: Cutoff and greedy differ and are the only cutoff-containing rules, and under each
    a lie pays for some convention.
  claim: only_cutoff_or_greedy() and not same_choice(greedy, cutoff)
    and not strategy_proof(cutoff) and not strategy_proof(greedy)
market:
  students: {1: {prefers: [c, b]}, 2: {prefers: [c]}, 3: {prefers: [c, b]}}
  schools:
    b: {priority: [1, 2, 3], feasible: [[1], [2, 3]]}
    c: {priority: [2, 3, 1], feasible: [[1, 2], [3]]}
variants:
  first case, 3 lies: {students: {3: {prefers: [b]}}}
  second case: {students: {1: {prefers: [c]}, 2: {prefers: [b, c]}, 3: {prefers: [c]}}}
  second case, 1 lies: {students: {1: {prefers: [c, b]}, 2: {prefers: [b, c]}, 3: {prefers: [c]}}}
statements:
  - says: Neither constraint is a matroid; {1} and {2,3} show it at b, {3} and {1,2} at c.
    claim: exchange_fails('b', {'1'}, {'2', '3'}) and exchange_fails('c', {'3'}, {'1', '2'})
      and not matroid('b') and not matroid('c')
  - says: Containing cutoff fixes every choice but that of c from {1,2,3}.
    claim: all(g == chosen(cutoff, s, pool) or (s == 'c' and pool == students)
      for s in schools for pool in groups for g in groups if contains_cutoff(s, pool, g))
  - says: There the choice is {2}, as under cutoff, or {1,2}, as under greedy, so two profiles exist.
    claim: all(iff(contains_cutoff('c', students, g), g == {'2'} or g == {'1', '2'}) for g in groups)
      and chosen(cutoff, 'c', students) == {'2'} and chosen(greedy, 'c', students) == {'1', '2'}
      and cutoff_containing(greedy)
  - says: First case. Under every order all propose to c, then 1 and 3 to b, and 3 is unmatched.
    claim: proposers(cutoff, 'c') == students and proposers(cutoff, 'b') == {'1', '3'}
      and gives(cutoff, 'b', 'c', None)
  - says: If 3 lists only b, then under every order c takes {1,2} and she gets b.
    market: first case, 3 lies
    claim: proposers(cutoff, 'c') == {'1', '2'} and gives(cutoff, 'c', 'c', 'b')
  - says: That lie pays under every convention.
    where: thm:no-sp-class and sec:boundaries
    lie: {mechanism: cutoff, student: 3, report: [b]}
  - says: Second case. Under every order c takes 3 from {1,3}, b takes 2, and 1 is unmatched.
    market: second case
    claim: proposers(greedy, 'c') == {'1', '3'} and gives(greedy, None, 'b', 'c')
  - says: If 1 lists c and b, then under every order she displaces 2, has both offers and takes c.
    market: second case, 1 lies
    claim: proposers(greedy, 'c') == students and offers(greedy, 'c') == {'1', '2'}
      and offers(greedy, 'b') == {'1'} and greedy['1'] == 'c'
  - says: That lie pays under every convention.
    where: thm:no-sp-class and sec:boundaries
    market: second case
    lie: {mechanism: greedy, student: 1, report: [c, b]}
pictures:
  - {mechanism: cutoff}
  - {mechanism: cutoff, market: "first case, 3 lies"}
  - {mechanism: greedy, market: second case}
  - {mechanism: greedy, market: "second case, 1 lies"}
