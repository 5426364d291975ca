# The second case in the proof of thm:robust-boundary(ii), on the constraint of ex:blocker, in
# Ehlers and Yenmez, Priority Blockers. Greedy at a is substitutable but not size monotone.
format: 1
students:
  1: {prefers: [a, b]}
  2: {prefers: [b, a]}
  3: {prefers: [b, a]}
schools:
  a: {priority: [3, 1, 2], feasible: [[1, 2], [3]]}
  b: {priority: [1, 2, 3], capacity: 1}
