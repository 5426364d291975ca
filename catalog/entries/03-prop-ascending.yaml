format: 1
id: prop:ascending
title: Ascending requirements without a chain
remark: This is the counterexample after the proof. The paper gives no preferences; here everyone
  applies.
phenomenon:
  says: A priority refines ascending requirements, yet greedy choice is not substitutable.
  claim: ascending() and not substitutable(greedy)
  resources: 2
market:
  resources: [r1, r2]
  students:
    1: {prefers: [s], needs: [1, 1]}
    2: {prefers: [s], needs: [1, 2]}
    3: {prefers: [s], needs: [2, 1]}
  schools:
    s: {priority: [1, 3, 2], resources: [2, 3]}
variants:
  priority 1 2 3: {schools: {s: {priority: [1, 2, 3]}}}
  sets: {schools: {s: {resources: null, feasible: [[1, 2], [3]]}}}
statements:
  - says: Student 1 needs less than 2 and than 3, and no other pair is comparable.
    claim: all(iff(needs_less(i, j), i == '1' and j != '1') for i in students for j in students)
  - says: The priority 1, 3, 2 refines ascending requirements.
    claim: ascending('s')
  - says: So does 1, 2, 3.
    market: priority 1 2 3
    claim: ascending('s')
  - says: The feasible sets are those of ex:blocker.
    same_constraints: sets
  - says: Greedy choice is not substitutable, so the chain condition cannot be dropped.
    where: the text after the proof, sec:priority-design and the introduction
    claim: not substitutable(greedy)
pictures:
  - {mechanism: greedy, order: [2, 3, 1]}
