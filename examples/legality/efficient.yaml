# A legal set exists, and greedy is Pareto efficient and fails all three notions.
format: 1
students:
  1: {prefers: [b, a]}
  2: {prefers: [a, b]}
  3: {prefers: [a, b]}
  4: {prefers: [a, b]}
schools:
  a: {priority: [1, 2, 3, 4], feasible: [[1, 4], [2, 3]]}
  b: {priority: [3, 4, 2, 1], feasible: [[1, 3], [2], [4]]}
