# The paper's ex:iterated-choose. If deleted proposals may return, the schools choose for ever.
format: 1
students:
  1: {prefers: [b, a]}
  2: {prefers: [a, b]}
  3: {prefers: [a, b]}
schools:
  a: {priority: [1, 2, 3], capacity: 1}
  b: {priority: [2, 3, 1], feasible: [[1, 2], [3]]}
