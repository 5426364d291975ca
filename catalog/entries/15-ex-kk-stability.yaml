format: 1
id: ex:kk-stability
title: Greedy-stable but not fair
remark: The paper takes this market from Example 3 of Kamada and Kojima (2024). KK-stable means
  individually rational, fair and non-wasteful.
phenomenon:
  says: Without substitutability, greedy's outcome is greedy-stable and unfair. It Pareto dominates
    cutoff's, which Pareto dominates the best KK-stable matching.
  claim: not substitutable(greedy) and greedy_stable(greedy) and not fair(greedy)
    and strictly_dominates(greedy, cutoff) and strictly_dominates(cutoff, mu) and kk_stable(mu)
    and all(dominates(mu, m) for m in matchings if kk_stable(m))
market:
  students:
    1: {prefers: [s2, s1]}
    2: {prefers: [s1, s2]}
    3: {prefers: [s1, s2]}
    4: {prefers: [s1, s2]}
  schools:
    s1: {priority: [1, 2, 3, 4], feasible: [[2, 4], [1], [3]]}
    s2: {priority: [2, 1, 3, 4], feasible: [[1], [2], [3], [4]]}
statements:
  - says: The matching (s1, s2, -, -) is the student-optimal KK-stable one.
    assume: gives4(mu, 's1', 's2', None, None)
    claim: kk_stable(mu) and all(dominates(mu, m) for m in matchings if kk_stable(m))
  - says: Under every order cutoff gives (s2, s1, -, -) and greedy (s2, s1, -, s1).
    claim: gives4(cutoff, 's2', 's1', None, None) and gives4(greedy, 's2', 's1', None, 's1')
  - says: Under either rule 1 and 2 keep their first choices, so s1 chooses from {2,3,4}.
    claim: proposers(cutoff, 's1') == {'2', '3', '4'} and proposers(greedy, 's1') == {'2', '3', '4'}
      and '2' not in proposers(cutoff, 's2') | proposers(greedy, 's2')
  - says: From {2,3,4} cutoff takes {2} and greedy {2,4}; s2 keeps 1.
    claim: offers(cutoff, 's1') == {'2'} and offers(greedy, 's1') == {'2', '4'}
      and offers(cutoff, 's2') == {'1'} and offers(greedy, 's2') == {'1'}
  - says: Cutoff Pareto dominates the KK-stable matching through 1 and 2.
    assume: gives4(mu, 's1', 's2', None, None)
    claim: dominates(cutoff, mu) and gainers(cutoff, mu) == {'1', '2'}
  - says: Greedy Pareto dominates cutoff through 4.
    claim: dominates(greedy, cutoff) and gainers(greedy, cutoff) == {'4'}
  - says: Cutoff's outcome is wasteful, since 4 can join 2 at s1.
    claim: not non_wasteful(cutoff) and can_move(cutoff, '4', 's1')
  - says: At greedy's outcome only 3 wants to move, and neither school would take her.
    claim: students - content(greedy) == {'3'} and chosen(greedy, 's2', {'1', '3'}) == {'1'}
      and chosen(greedy, 's1', {'2', '3', '4'}) == {'2', '4'}
  - says: It is greedy-stable but unfair, since 3 has justified envy toward 4 at s1.
    where: ex:kk-stability and sec:robust
    claim: greedy_stable(greedy) and not fair(greedy) and envies(greedy, '3', '4', 's1')
  - says: Greedy is not substitutable at s1, as it takes {3} from {3,4}.
    claim: chosen(greedy, 's1', {'3', '4'}) == {'3'} and not substitutable(greedy, 's1')
  - says: Nobody ends with two offers.
    claim: disjoint_offers(greedy)
pictures:
  - {mechanism: cutoff}
  - {mechanism: greedy}
