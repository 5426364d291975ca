(** Which constraints and priorities keep greedy order independent and strategy-proof. *)
From Blockers Require Export Frontier OrderDependence Manipulation.

Set Implicit Arguments.
Unset Strict Implicit.

Section Robustness.
Variables (I : finType) (A : constraint I) (pi : ranking I).
Local Notation G := (greedy A pi).
Implicit Types J X Y : {set I}.

Lemma shrinking_displaces_two X j : substitutable G -> #|G (j |: X)| < #|G X| ->
  1 < #|G X :\: G (j |: X)|.
Proof.
move=> sub less; have sel : j \in G (j |: X).
  apply: contraLR less => out; rewrite (@greedy_consistent _ A pi (j |: X) X) ?ltnn ?subsetUr //.
  apply/subsetP => i sel; case/setU1P: (subsetP (greedy_sub _ _ _) _ sel) => // E.
  by rewrite -{1}E sel in out.
have new : j \notin G X.
  apply: contraL less => /(subsetP (greedy_sub _ _ _)).
  by rewrite -sub1set => /setUidPr->; rewrite ltnn.
rewrite -(ltn_add2l #|G X :&: G (j |: X)|) cardsID addn1; apply: leq_ltn_trans less.
by apply/proper_card/properP; split; [apply: subsetIr | exists j; rewrite // inE (negbTE new)].
Qed.

Lemma well_behaved_or_off_the_frontier :
  substitutable G /\ size_monotone G \/ exists l, off_the_frontier (with_seat A pi l).
Proof.
have [sub|[X [j [u [uX jX out back]]]]] := substitutable_or_revival A pi; last first.
  by right; exists [:: u]; apply: revival_off_the_frontier jX uX out back.
have [|[X [j [jX less]]]] := monotone_or_shrinks G; [by left | right].
have /card_gt1P[u [v [/setDP[uG uout] /setDP[vG vout] uv]]] := shrinking_displaces_two sub less.
by exists [:: u; v; j]; apply: shrinking_off_the_frontier uout vout.
Qed.

Lemma robust_with_seat l rho : robustly_strategy_proof A pi ->
  strategy_proof (cop (greedy_rules (with_seat A pi l)) rho).
Proof.
move=> robust; apply: (robust _ (with_seat A pi l) _ true _ (greedy_rulesP _)) => // -[] // _.
by split; [apply: matroid_substitutable | apply: matroid_size_monotone]; apply: seats_matroid.
Qed.

Lemma robustly_strategy_proofP :
  robustly_strategy_proof A pi <-> substitutable G /\ size_monotone G.
Proof.
split=> [robust|[]]; last exact: sub_sm_robustly_strategy_proof.
have [//|[l /(_ some_convention)[[P [Q [i lie]]] _]]] := well_behaved_or_off_the_frontier.
by case: (robust_with_seat robust lie).
Qed.

Lemma robustly_order_independentP : robustly_order_independent A pi <-> substitutable G.
Proof.
split=> [robust|]; last exact: sub_robustly_order_independent.
have [//|[X [j [u]]]] := substitutable_or_revival A pi.
case/revival_depends_on_order=> M [school seat] [P [rho [rho' [v [matched none _ _]]]]].
case: matched; rewrite -none (robust _ M _ true school (greedy_rulesP M) _ _ rho rho') //.
  by case: school => <- <-.
by case=> // _; apply/matroid_substitutable/by_size_matroid/seat.
Qed.

(** Loops are never chosen, so the rule on J settles the rule on all students. *)
Lemma greedy_on J X : lives_on J A -> G (X :&: J) = G X.
Proof.
move=> lives; apply: greedy_consistent (subsetIl _ _).
by rewrite subsetI greedy_sub lives ?greedy_fits.
Qed.

Lemma substitutable_onP J : lives_on J A -> substitutable_on J G <-> substitutable G.
Proof.
move=> lives; split=> sub X Y XY; last by move=> _; apply: sub.
have := sub _ _ (setSI J XY) (subsetIr _ _); rewrite !greedy_on // setIA setIAC.
by rewrite (setIidPl (lives _ (greedy_fits A pi Y))).
Qed.

Lemma size_monotone_onP J : lives_on J A -> size_monotone_on J G <-> size_monotone G.
Proof.
move=> lives; split=> mono X Y XY; last by move=> _; apply: mono.
by have := mono _ _ (setSI J XY) (subsetIr _ _); rewrite !greedy_on.
Qed.

Lemma failure_off_the_frontier J : lives_on J A ->
  ~ substitutable_on J G \/ ~ size_monotone_on J G ->
  exists2 M, adds_one_seat A pi M & off_the_frontier M.
Proof.
move=> lives; have [[sub mono] [] []|[l off] _] := well_behaved_or_off_the_frontier.
- exact/substitutable_onP.
- exact/size_monotone_onP.
by exists (with_seat A pi l).
Qed.

End Robustness.

Theorem thm_robust_boundary_holds : thm_robust_boundary.
Proof.
move=> I J A pi lives /=; have sub := substitutable_onP pi lives.
split.
- exact: iff_trans (robustly_order_independentP A pi) (iff_sym sub).
- by have [/sub //|[X [j [u /revival_depends_on_order]]]] := substitutable_or_revival A pi.
- by have := robustly_strategy_proofP A pi; have := size_monotone_onP pi lives; tauto.
by case/(failure_off_the_frontier lives) => M adds off; exists M => // rho; case: (off rho).
Qed.

Theorem thm_sp_pareto_frontier_holds : thm_sp_pareto_frontier.
Proof.
move=> I J A pi lives /(failure_off_the_frontier lives)[M adds off].
by exists M => // rho; case: (off rho).
Qed.

Theorem cor_greedy_incentives_holds : cor_greedy_incentives.
Proof.
have good I (A : constraint I) pi :
    is_matroid A -> substitutable (greedy A pi) /\ size_monotone (greedy A pi).
  by split; [apply: matroid_substitutable | apply: matroid_size_monotone].
split=> [I A|I S M mat|I A].
- split=> [mat pi|robust]; first exact/robustly_strategy_proofP/good.
  by apply: substitutable_matroid => x z; case/robustly_strategy_proofP: (robust (ending_with x z)).
- by apply: cor_robust_greedy_frontier_holds => s; apply: good.
have [//|[pi fails] _] := matroid_or_priority A; exists pi.
by have [[]|[l off]] // := well_behaved_or_off_the_frontier A pi; exists (with_seat A pi l).
Qed.
