format: 1
note: Synthetic.
resources: [children, adults]
students:
  1: {prefers: [a, b], needs: [0, 2], weights: {a: 0.4, b: 0.7}}
  2: {prefers: [a, c], needs: [1/3, 2], weights: {a: 0.25}}
  3: {prefers: [a, b, c], needs: [0.5, 1], weights: {c: 1.0e-09}}
  '007': {prefers: [b, c, d], needs: [1, 1]}
  4: {prefers: [], needs: [0, 1]}
schools:
  a: {priority: [1, 2, 3, 4], resources: [1.5, 3]}
  b: {priority: [1, '007', 3], feasible: [[1, 3], ['007']]}
  c: {priority: [3, '007', 2, 1], capacity: 2, quotas: [{students: [3, '007'], max: 1}]}
  d: {priority: ['007'], capacity: 0}
