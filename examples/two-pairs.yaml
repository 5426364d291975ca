# A school that can take either of two pairs, but cannot mix them.
format: 1
note: A synthetic market.
students:
  1: {prefers: [a]}
  2: {prefers: [a]}
  3: {prefers: [a]}
  4: {prefers: [a]}
schools:
  a: {priority: [1, 2, 3, 4], feasible: [[1, 2], [3, 4]]}
