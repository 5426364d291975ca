format: 1
note: Synthetic.
matching:
  1: a
  2: c
  3: a
  '007': b
  4: null
