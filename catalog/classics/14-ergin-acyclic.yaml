format: 1
id: ergin:acyclic
citation: Ergin 2002
title: DA is efficient exactly without cycles
statements:
  - says: DA is efficient at every profile exactly when the priorities and capacities have no cycle.
    claim: iff(acyclic(), every_profile(pareto_efficient(da)))
    up_to: [4, 2]
    neighbours:
      - says: A cycle of priorities is enough, whatever the capacities.
        assume: all_have_seats()
        claim: iff(priority_cycle(), not every_profile(pareto_efficient(da)))
      - says: No cycle passes through a school with several seats.
        claim: acyclic() or all(capacity(s) == 1 for s in schools)
