format: 1
id: ex:blocker
title: One constraint under three priorities
remark: The paper gives no preferences; here everyone applies. "Robustly" speaks of every surrounding
  market. The conditions of thm:robust-boundary are checked exactly, and the conclusions in every
  market with these three students and one more school that uses greedy choice.
phenomenon:
  says: Greedy choice is substitutable but not size monotone.
  claim: substitutable(greedy) and not size_monotone(greedy)
market:
  students: {1: {prefers: [s]}, 2: {prefers: [s]}, 3: {prefers: [s]}}
  schools:
    s: {priority: [3, 1, 2], feasible: [[1, 2], [3]]}
variants:
  priority 1 2 3: {schools: {s: {priority: [1, 2, 3]}}}
  priority 1 3 2: {schools: {s: {priority: [1, 3, 2]}}}
  priority 3 1 2 with a second school: {schools: {t: {priority: [1, 2, 3], capacity: 1}}}
  priority 1 2 3 with a second school:
    schools: {s: {priority: [1, 2, 3]}, t: {priority: [1, 2, 3], capacity: 1}}
statements:
  - says: Under 3, 1, 2 greedy takes 3 alone if she applies, and otherwise everyone.
    claim: all(chosen(greedy, 's', g) == ({'3'} if '3' in g else g) for g in groups)
  - says: That rule is substitutable.
    claim: substitutable(greedy)
  - says: It is not size monotone, as it takes two from {1,2} and one from {1,2,3}.
    claim: not size_monotone(greedy) and chosen(greedy, 's', {'1', '2'}) == {'1', '2'}
      and chosen(greedy, 's', students) == {'3'}
  - says: Beside any substitutable second school, the order never matters.
    market: priority 3 1 2 with a second school
    keep: [constraints:s, priorities:s]
    assume: substitutable(greedy, 't')
    claim: order_independent(greedy)
  - says: Beside some substitutable, size-monotone second school, a lie pays.
    market: priority 3 1 2 with a second school
    keep: [constraints:s, priorities:s]
    some: substitutable(greedy, 't') and size_monotone(greedy, 't') and not strategy_proof(greedy)
  - says: Under 1, 2, 3 greedy takes those of 1 and 2 who apply, and 3 only if neither does.
    market: priority 1 2 3
    claim: all(chosen(greedy, 's', g) == (g - {'3'} if len(g - {'3'}) > 0 else g) for g in groups)
  - says: That rule is substitutable and size monotone, though the constraint is no matroid.
    where: ex:blocker, sec:boundaries and the introduction
    market: priority 1 2 3
    claim: substitutable(greedy) and size_monotone(greedy) and not matroid('s')
  - says: Beside any substitutable, size-monotone second school, no lie pays.
    market: priority 1 2 3 with a second school
    keep: [constraints:s, priorities:s]
    assume: substitutable(greedy, 't') and size_monotone(greedy, 't')
    claim: strategy_proof(greedy)
  - says: Under 1, 3, 2 greedy takes 2 from {1,2,3} but not from {2,3}, so it is not substitutable.
    market: priority 1 3 2
    claim: chosen(greedy, 's', {'2', '3'}) == {'3'} and chosen(greedy, 's', students) == {'1', '2'}
      and not substitutable(greedy)
pictures:
  - {mechanism: greedy}
  - {mechanism: greedy, order: [2, 3, 1], market: priority 1 3 2}
