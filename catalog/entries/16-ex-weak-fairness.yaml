format: 1
id: ex:weak-fairness
title: Pareto efficient but not weakly fair
phenomenon:
  says: A greedy outcome is Pareto efficient and not weakly fair.
  claim: pareto_efficient(greedy) and not weakly_fair(greedy)
market:
  students: {1: {prefers: [b, a]}, 2: {prefers: [a, b]}, 3: {prefers: [a, b]}}
  schools:
    a: {priority: [1, 2, 3], feasible: [[1, 3], [2]]}
    b: {priority: [2, 3, 1], feasible: [[1, 2], [3]]}
variants:
  resources:
    resources: [r1, r2]
    students: {1: {needs: [1, 1]}, 2: {needs: [2, 1]}, 3: {needs: [1, 2]}}
    schools: {a: {feasible: null, resources: [2, 3]}, b: {feasible: null, resources: [3, 2]}}
statements:
  - says: Needs (1,1), (2,1) and (1,2) with room (2,3) and (3,2) give the same feasible sets.
    same_constraints: resources
  - says: School a takes {2} from {2,3}, and b takes {3} from {1,3}.
    claim: chosen(greedy, 'a', {'2', '3'}) == {'2'} and chosen(greedy, 'b', {'1', '3'}) == {'3'}
  - says: Under every order, 2 and 3 reach a before 1 does.
    claim: all(proposers(m, 'a') == students for m in stages(greedy) if '1' in proposers(m, 'a'))
  - says: Under every order everyone proposes to both schools; a offers {1,3} and b offers {1,2}.
    claim: all(proposers(greedy, s) == students for s in schools)
      and offers(greedy, 'a') == {'1', '3'} and offers(greedy, 'b') == {'1', '2'}
  - says: Greedy gives (b, b, a) and Pareto dominates the fair benchmark, cutoff's (a, b, -).
    claim: gives(greedy, 'b', 'b', 'a') and gives(cutoff, 'a', 'b', None)
      and fair_benchmark(cutoff) and strictly_dominates(greedy, cutoff)
  - says: It is not weakly fair, since 2 has justified envy toward 3 at a and can replace her.
    claim: not weakly_fair(greedy) and envies(greedy, '2', '3', 'a')
      and can_replace(greedy, '2', '3', 'a')
  - says: Offers overlap, and 1 declines hers from a.
    where: ex:weak-fairness, sec:robust and the introduction
    claim: not disjoint_offers(greedy) and offers(greedy, 'a') - assigned(greedy, 'a') == {'1'}
  - says: It is non-wasteful; only 2 wants to move, and she does not fit with 3 at a.
    claim: non_wasteful(greedy) and content(greedy) == {'1', '3'} and not feasible('a', {'2', '3'})
  - says: It is Pareto efficient.
    where: ex:weak-fairness, sec:robust and the introduction
    claim: pareto_efficient(greedy)
  - says: No matching that weakly Pareto dominates it is weakly fair, so no completion repairs it.
    assume: dominates(mu, greedy)
    claim: not weakly_fair(mu)
pictures:
  - {mechanism: greedy}
  - {mechanism: cutoff}
