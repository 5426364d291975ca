# Exactly two sets of matchings are legal.
format: 1
students:
  1: {prefers: [b, a]}
  2: {prefers: [a, b]}
  3: {prefers: [a, b]}
  4: {prefers: [a, b]}
schools:
  a: {priority: [1, 2, 3, 4], feasible: [[1], [2, 3, 4]]}
  b: {priority: [4, 2, 3, 1], feasible: [[1, 2, 4], [2, 3], [3, 4]]}
