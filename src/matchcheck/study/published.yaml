# The figures printed in Ehlers and Yenmez, Priority Blockers (2026), for HIAS FY2017.
# They are for comparison only: no result is computed from them.
#
# A row's keys are joined by "/". "least", "most" and "widest" pick, among the rows that match a
# pattern, the lowest, the highest and the furthest from zero. "-" is a figure not printed, and ">="
# marks a lower bound. Digits are as printed, which sets the allowance for rounding.
# `sized` columns depend on the number of draws. `over` names the count that a mean is taken over.
format: 1
# Aggregates by which the data is recognised, however its files are named or saved.
signature:
  shape: [329, 20]
  people: [332, 498, 9]
  room: [329, 496, 9]
  pairs: 4176
  weighted: 105429
tables:
  hias-main:
    columns: better worse matched mean_rank employment strong_envy waste
    rows:
      1/cutoff: 0.0 0.0 91.9 5.43 79.0 0.0 40.8
      1/kda: 0.0 0.0 91.9 5.43 79.0 0.0 40.8
      1/tkda: 0.0 63.6 57.0 11.76 63.6 0.0 80.4
      1/greedy: 9.5 0.0 93.3 5.04 79.2 9.3 14.8
      3/cutoff: 0.0 9.9 76.1 8.33 79.1 0.0 50.5
      3/kda: 0.0 0.0 79.9 7.66 80.6 0.0 48.2
      3/tkda: 0.0 59.0 44.5 13.94 57.7 0.0 85.4
      3/greedy: 25.9 0.0 90.6 5.53 83.7 51.8 11.8
  hias-by-type:
    columns: better matched mean_rank employment strong_envy waste_greedy waste_kda
    rows:
      1/1: 11.5 1.1 -0.35 -0.1 11.4 28.2 61.8
      1/2: 8.4 1.4 -0.42 -0.3 6.9 3.6 18.8
      1/3: 8.1 1.8 -0.47 0.8 6.6 4.9 25.9
      1/4: 9.9 1.1 -0.34 0.2 12.3 22.6 56.7
      3/1: 33.3 11.3 -2.13 3.3 83.0 23.4 69.2
      3/2: 21.9 11.5 -2.45 2.8 21.3 2.8 28.3
      3/3: 19.0 8.5 -1.84 2.8 26.7 3.8 31.9
      3/4: 29.5 11.4 -2.10 3.5 75.9 17.3 63.5
  hias-dominance:
    columns: least_better
    sized: least_better
    rows:
      least 1/?: 2.1
      least 3/?: 12.8
  tkda-pairwise:
    columns: better worse matched_first matched_second
    rows:
      1/greedy/kda: 9.5 0.0 93.3 91.9
      1/greedy/tkda: 66.0 0.0 93.3 57.0
      1/kda/tkda: 63.6 0.0 91.9 57.0
      3/greedy/kda: 25.9 0.0 90.6 79.9
      3/greedy/tkda: 70.8 0.0 90.6 44.5
      3/kda/tkda: 59.0 0.0 79.9 44.5
  employment-decomposition:
    columns: newly_placed reassigned total below_kda
    sized: below_kda
    rows:
      1: 0.333 -0.204 0.13 152
      3: 2.581 -0.315 2.27 13
  envy-severity:
    columns: affected mean_targets p90 maximum mean_localities
    sized: maximum
    rows:
      1/1: 11.4 1.83 3 13 1.27
      1/2: 6.9 2.00 4 18 1.25
      1/3: 6.6 2.17 4 14 1.29
      1/4: 12.3 1.72 3 11 1.28
      3/1: 83.0 7.37 23 78 2.60
      3/2: 21.3 7.20 18 49 2.07
      3/3: 26.7 4.48 11 40 1.89
      3/4: 75.9 7.65 24 73 2.56
  ordinary-envy:
    columns: justified_envy strong_envy
    rows:
      1/cutoff: 0.0 0.0
      1/kda: 0.0 0.0
      1/tkda: 0.0 0.0
      1/greedy: 9.3 9.3
      3/cutoff: 0.0 0.0
      3/kda: 6.1 0.0
      3/tkda: 0.0 0.0
      3/greedy: 51.9 51.8
  blocker-incidence:
    columns: blockers localities assigned_below
    rows:
      1/1: 38.39 10.27 5.24
      1/2: 23.16 10.18 5.70
      1/3: 22.08 9.96 5.79
      1/4: 40.79 10.08 4.98
      3/1: 273.96 13.83 26.26
      3/2: 72.85 12.54 19.92
      3/3: 93.49 12.35 18.06
      3/4: 251.35 13.53 25.03
  oracle:
    columns: beneficiaries placement employment
    rows:
      1: 48.9 27.7 0.3
      3: 70.1 67.4 44.4
  ceiling-gains:
    columns: available greedy
    rows:
      1/beneficiaries: 66.7 -
      1/placement: 15.9 4.4
      1/employment: 2.07 0.13
      3/beneficiaries: 123.2 -
      3/placement: 52.2 35.2
      3/employment: 5.15 2.27
  ceiling-reach:
    columns: some attained
    sized: some attained
    rows:
      1: 9 0
      3: 24 0
  deviation-search:
    columns: witnesses share mean_rank_gain
    sized: witnesses
    over: {mean_rank_gain: witnesses}
    rows:
      1/1: 0 0.0 -
      1/2: 3 3.0 3.33
      1/3: 3 3.0 3.67
      1/4: 4 4.0 1.50
      3/1: 4 4.0 1.50
      3/2: 10 10.0 4.20
      3/3: 1 1.0 5.00
      3/4: 1 1.0 1.00
  completion-outcomes:
    columns: better worse matched mean_rank
    rows:
      1/greedy: 8.0 0.0 93.0 5.10
      1/greedy+completion: 10.7 0.0 93.7 4.92
      3/greedy: 25.1 0.0 90.3 5.59
      3/greedy+completion: 26.2 0.0 90.9 5.45
  completion-moves:
    columns: mean maximum
    sized: maximum
    rows:
      1: 10 33
      3: 7 24
  completion-incentives:
    columns: witnesses share mean_rank_gain
    sized: witnesses
    over: {mean_rank_gain: witnesses}
    rows:
      1/employment/1: 0 0.0 -
      1/employment/2: 10 10.0 4.80
      1/employment/3: 8 8.0 3.50
      1/employment/4: 6 6.0 1.33
      3/employment/1: 5 5.0 1.40
      3/employment/2: 17 17.0 4.35
      3/employment/3: 4 4.0 3.50
      3/employment/4: 1 1.0 1.00
      1/ascending size/all: 0 0.0 -
  deviation-summary:
    columns: reports witnesses share mean_rank_gain largest_rank_gain moves
    sized: reports witnesses largest_rank_gain
    over: {mean_rank_gain: witnesses}
    rows:
      greedy/1: "- 10 2.5 2.70 6 -"
      greedy/3: "- 16 4.0 3.38 8 -"
      greedy/all: 775e3 - - - - -
      greedy+completion/1: "- 24 6.0 - - -"
      greedy+completion/3: "- 27 6.8 - - -"
      greedy+completion/all: 760e3 - - - - -
      ascending size/1: 377e3 0 - - - 0
  ascending-size:
    columns: >-
      placed_change rank_before rank_after employment_change newly_placed displaced reassigned total
      order_matters_before order_matters_after
    rows:
      1: 3.1 5.04 3.46 -3.6 1.318 -1.315 -2.247 -2.243 100.0 0.0
  ascending-incidence:
    columns: better worse placed_change
    rows:
      1: 63.0 0.9 -
      5+: 7.9 61.6 -6.5
  locality-summary:
    columns: not_matroid not_substitutable first_level comparable
    rows:
      1: 20 20 - -
      3: 20 20 - 91.6
      all: "- 40 >=37 -"
  priority-screen:
    columns: violated
    sized: violated
    rows: {random: ">=38772", specified: ">=68"}
  order-dispersion:
    columns: rank_range employment_range beneficiary_range largest_range several
    sized: largest_range
    rows:
      least ?/?: 0.089 0.2 - - -
      most ?/?: 0.148 0.6 - - -
      1/all: "- - 7.8 26 100.0"
      3/all: "- - 4.9 21 -"
  order-convergence:
    columns: first_12_vs_50 first_12_vs_next_38
    sized: first_12_vs_50 first_12_vs_next_38
    rows:
      better: 0.029 0.038
      matched: 0.007 0.010
      mean_rank: 0.0012 0.0016
      employment: 0.007 0.009
      strong_envy: 0.068 0.090
      waste: 0.451 0.593
  overlap:
    columns: runs mean maximum blocked_runs blocked_localities
    sized: maximum blocked_localities
    rows:
      1: 94.4 3.60 13 100.0 20
      3: 93.1 2.79 13 100.0 20
  retention:
    columns: mean median p90 p95 p99 maximum
    sized: p99 maximum
    rows:
      1: 19.39 19 30 33 39 46
      3: 16.09 15 28 31 39 56
  retention-welfare:
    columns: >-
      differ changed prefer_retaining prefer_discarding incomparable matched_change rank_change
    rows:
      1: 99.8 19.4 10.4 9.0 99.2 -0.17 0.009
      3: 99.9 16.1 8.3 7.8 97.6 0.80 -0.050
  alignment:
    columns: better better_change worse employment changed
    rows:
      least 1/?: 8.5 - - - -
      most 1/?: 11.7 - - - -
      least 3/?: 20.8 - - 1.8 -
      most 3/?: 33.1 - - 4.2 -
      widest 3/?: "- 1.83 - - -"
      most ?/?: "- - 0.0 - -"
      least ?/?: "- - - - 100.0"
