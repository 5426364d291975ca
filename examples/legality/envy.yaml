# Both schools are matroids. If envy is a claim, greedy is neither legal nor priority-neutral.
format: 1
students:
  1: {prefers: [b, a]}
  2: {prefers: [a, b]}
  3: {prefers: [a, b]}
  4: {prefers: [b]}
schools:
  a: {priority: [1, 4, 3, 2], feasible: [[1, 2, 4], [2, 3, 4]]}
  b: {priority: [2, 3, 4, 1], feasible: [[1, 2], [2, 3], [2, 4]]}
