format: 1
id: prop:resource-hierarchy-1
title: Claim-compatible but not fair
phenomenon:
  says: A claim-compatible matching is not fair.
  claim: claim_compatible(mu) and not fair(mu)
  resources: 1
market:
  resources: [r1]
  students: {f1: {prefers: [l], needs: [1]}, f2: {prefers: [l], needs: [1]}}
  schools:
    l: {priority: [f1, f2], resources: [2]}
statements:
  - says: Both families fit together, so placing only f2 is claim-compatible.
    assume: matched(mu) == {'f2'}
    claim: feasible('l', students) and claim_compatible(mu)
  - says: It is not fair, since the unmatched f1 outranks f2.
    assume: matched(mu) == {'f2'}
    claim: not fair(mu) and envies(mu, 'f1', 'f2', 'l')
pictures:
  - {mechanism: cutoff}
