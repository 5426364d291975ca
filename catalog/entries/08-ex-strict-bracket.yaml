format: 1
id: ex:strict-bracket
title: A strategy-proof rule strictly between cutoff and greedy
phenomenon:
  says: Greedy is substitutable and size monotone, and a strategy-proof, substitutable,
    cutoff-containing rule ends strictly between cutoff and greedy.
  claim: substitutable(greedy) and size_monotone(greedy) and substitutable(rule)
    and cutoff_containing(rule) and strategy_proof(rule) and strictly_dominates(greedy, rule)
    and strictly_dominates(rule, cutoff)
market:
  resources: [r1, r2]
  students:
    1: {prefers: [a], needs: [0, 1]}
    2: {prefers: [a], needs: [1, 0]}
    3: {prefers: [a], needs: [1, 0]}
  schools:
    a: {priority: [1, 2, 3], resources: [2, 0]}
    b: {priority: [1, 2, 3], resources: [0, 1]}
rule:
  a: [{from: [1, 2, 3], takes: [2]}]
statements:
  - says: At a, C takes the cutoff set and the first student whom greedy adds to it; at b it is greedy.
    claim: same_choice(C, greedy, 'b') and all(chosen(C, 'a', g) == chosen(cutoff, 'a', g) | {i
      for i in chosen(greedy, 'a', g) if chosen(greedy, 'a', g) & above('a', i)
      <= chosen(cutoff, 'a', g)} for g in groups)
  - says: So it takes {2,3} from {2,3}, and {2} from {1,2,3}.
    claim: chosen(C, 'a', {'2', '3'}) == {'2', '3'} and chosen(C, 'a', students) == {'2'}
  - says: C is substitutable and cutoff-containing, and at a not size monotone.
    claim: substitutable(C) and cutoff_containing(C) and not size_monotone(C, 'a')
  - says: Greedy is substitutable and size monotone at both schools.
    claim: substitutable(greedy) and size_monotone(greedy)
  - says: Each student fits at one school only, and a takes 2 whenever she applies.
    claim: all(count(feasible(s, {i}) for s in schools) == 1 for i in students)
      and all('2' in chosen(C, 'a', g) for g in groups if '2' in g)
  - says: COP-and-Choose under C is strategy-proof.
    keep: [constraints, priorities]
    claim: strategy_proof(C)
  - says: When all list only a, C gives (-, a, -) and greedy (-, a, a), which is strictly better.
    where: ex:strict-bracket and sec:robust
    claim: gives(C, None, 'a', None) and gives(greedy, None, 'a', 'a')
      and strictly_dominates(greedy, C)
  - says: Greedy weakly Pareto dominates C at every profile.
    where: sec:robust
    keep: [constraints, priorities]
    claim: dominates(greedy, C)
pictures:
  - {mechanism: C}
  - {mechanism: greedy}
