# The market of ex:motivating in Ehlers and Yenmez, Priority Blockers.
format: 1
resources: [children, adults]
priority: [1, 2, 3]
students:
  1: {prefers: [a], needs: [0, 2]}
  2: {prefers: [a], needs: [3, 2]}
  3: {prefers: [a, b], needs: [1, 1]}
schools:
  a: {resources: [3, 3]}
  b: {resources: [3, 3]}
