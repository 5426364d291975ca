format: 1
id: ex:cutoff-da
title: Cutoff must keep rejected proposals
remark: The paper calls this example minimal. That is true in the two senses checked below. It is
  not the smallest one if a student may fail to fit alone, which the paper allows elsewhere;
  two students then suffice.
phenomenon:
  says: Cutoff choice with permanent rejections gives an unfair matching.
  claim: not fair(cutoff_discard)
market:
  students: {1: {prefers: [s]}, 2: {prefers: [s]}, 3: {prefers: [s]}}
  schools:
    s: {priority: [1, 2, 3], feasible: [[1, 3], [2]]}
statements:
  - says: With permanent rejections and the order 1, 2, 3, student 2 is dropped and 1 and 3 get in.
    run: {mechanism: cutoff-discard, order: [1, 2, 3]}
    expect:
      pools: [[1], [1, 2], [1, 3]]
      chosen: [[1], [1], [1, 3]]
      matching: [s, null, s]
  - says: That matching is unfair, since 2 has justified envy toward 3.
    assume: gives(mu, 's', None, 's')
    claim: not fair(mu) and envies(mu, '2', '3', 's')
  - says: Cutoff COP-and-Choose keeps all three proposals and places only 1, the fair benchmark.
    claim: proposers(cutoff, 's') == students and gives(cutoff, 's', None, None)
      and fair_benchmark(cutoff)
  - says: Removing 2 changes cutoff choice from {1} to {1,3}.
    claim: chosen(cutoff, 's', students) == {'1'} and chosen(cutoff, 's', {'1', '3'}) == {'1', '3'}
  - says: So discarding rejections can miss the fair benchmark.
    where: sec:fair-benchmark and sec:hias-results
    some: not fair_benchmark(cutoff_discard)
  - says: The example is minimal, in that the failure needs all three students to apply.
    where: sec:fair-benchmark
    keep: [constraints, priorities]
    assume: not all(acceptable(i, 's') for i in students)
    claim: fair_benchmark(cutoff_discard)
  - says: It is also minimal in that two students who fit alone never show it (up to three schools).
    where: sec:fair-benchmark
    up_to: {students: 2, schools: 3}
    assume: loop_free()
    claim: fair_benchmark(cutoff_discard)
  - says: From all three, weak-claim choice takes {1} and greedy {1,3}.
    where: the text after thm:exact-weak-claim
    claim: chosen(weak_claim, 's', students) == {'1'}
      and chosen(greedy, 's', students) == {'1', '3'}
pictures:
  - {mechanism: cutoff}
