format: 1
id: troyan-morrill:obvious
citation: Troyan and Morrill 2020
title: Boston is obviously manipulable, EADAM is not
statements:
  - says: Under Boston a lie can improve on the truth's worst case over the others' reports.
    assume: all_have_seats()
    some: any(improves_worst_case(boston, i, r) for i in students for r in reports)
  - says: Under EADAM no lie improves the worst case or the best.
    claim: not obviously_manipulable(eadam)
    neighbours:
      - {says: No lie pays at all., claim: strategy_proof(eadam)}
  - says: Nor under school-proposing DA.
    claim: not obviously_manipulable(school_da)
    neighbours:
      - {says: No lie pays at all., claim: strategy_proof(school_da)}
