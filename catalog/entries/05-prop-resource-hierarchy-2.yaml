format: 1
id: prop:resource-hierarchy-2
title: Interference-free but not claim-compatible
phenomenon:
  says: An interference-free matching is not claim-compatible.
  claim: interference_free(mu) and not claim_compatible(mu)
  resources: 2
market:
  resources: [r1, r2]
  students:
    f1: {prefers: [l], needs: [2, 0]}
    f2: {prefers: [l], needs: [2, 0]}
    f3: {prefers: [l], needs: [0, 1]}
  schools:
    l: {priority: [f1, f2, f3], resources: [2, 1]}
statements:
  - says: Family f3 uses only the second resource, and placing her alone is interference-free.
    assume: matched(mu) == {'f3'}
    claim: needs('f3', 'r1') == 0 and interference_free(mu)
  - says: It is not claim-compatible, since the three do not fit together.
    assume: matched(mu) == {'f3'}
    claim: not claim_compatible(mu) and not feasible('l', students)
pictures:
  - {mechanism: kda}
