format: 1
id: prop:resource-hierarchy-3
title: Weakly claim-compatible but not interference-free
phenomenon:
  says: A weakly claim-compatible matching is not interference-free.
  claim: weakly_claim_compatible(mu) and not interference_free(mu)
  resources: 1
market:
  resources: [r1]
  students:
    f1: {prefers: [l], needs: [2]}
    f2: {prefers: [l], needs: [2]}
    f3: {prefers: [l], needs: [1]}
  schools:
    l: {priority: [f1, f2, f3], resources: [3]}
statements:
  - says: Family f3 fits with every feasible subset of {f1,f2}.
    claim: all(feasible('l', g | {'f3'}) for g in subsets({'f1', 'f2'}) if feasible('l', g))
  - says: Placing only f3 is weakly claim-compatible.
    assume: matched(mu) == {'f3'}
    claim: weakly_claim_compatible(mu)
  - says: It is not interference-free, since the three need five units.
    assume: matched(mu) == {'f3'}
    claim: not interference_free(mu) and sum(needs(i, 'r1') for i in students) == 5
pictures:
  - {mechanism: weak-claim}
