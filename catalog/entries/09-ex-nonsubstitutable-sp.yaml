format: 1
id: ex:nonsubstitutable-sp
title: A strategy-proof rule that greedy does not dominate
phenomenon:
  says: Greedy is substitutable and size monotone, yet does not dominate some strategy-proof,
    cutoff-containing rule.
  claim: substitutable(greedy) and size_monotone(greedy) and cutoff_containing(rule)
    and strategy_proof(rule) and not dominates(greedy, rule)
market:
  students: {1: {prefers: [s]}, 2: {prefers: [s]}, 3: {prefers: [s]}, 4: {prefers: [s]}}
  schools:
    s:
      priority: [1, 2, 3, 4]
      quotas: [{students: [1, 2], max: 1}, {students: [3, 4], max: 1}]
rule:
  s: [{from: [1, 2, 3, 4], takes: [1, 4]}]
statements:
  - says: The constraint is a matroid, and greedy is substitutable and size monotone.
    claim: matroid('s') and substitutable(greedy) and size_monotone(greedy)
  - says: From all four, cutoff takes {1} and greedy {1,3}.
    claim: chosen(cutoff, 's', students) == {'1'} and chosen(greedy, 's', students) == {'1', '3'}
  - says: C is greedy on every proper subset, takes {1,4} from all four, and contains cutoff.
    claim: all(chosen(C, 's', g) == ({'1', '4'} if g == students else chosen(greedy, 's', g))
      for g in groups) and feasible('s', {'1', '4'}) and cutoff_containing(C)
  - says: C is not substitutable, as it takes {1,3} from {1,3,4}.
    claim: not substitutable(C) and chosen(C, 's', {'1', '3', '4'}) == {'1', '3'}
  - says: At every profile, the school gets its choice from those who list it.
    keep: [constraints, priorities]
    claim: assigned(C, 's') == chosen(C, 's', {i for i in students if acceptable(i, 's')})
  - says: Both C and greedy are strategy-proof.
    keep: [constraints, priorities]
    claim: strategy_proof(C) and strategy_proof(greedy)
  - says: When all apply, greedy places {1,3} and C places {1,4}.
    claim: matched(greedy) == {'1', '3'} and matched(C) == {'1', '4'}
  - says: Student 4 prefers C, so greedy does not weakly Pareto dominate it.
    where: ex:nonsubstitutable-sp and sec:robust
    claim: gainers(C, greedy) == {'4'} and not dominates(greedy, C)
pictures:
  - {mechanism: C}
  - {mechanism: greedy}
