(** Markets that meet the hypotheses of the results on incentives and on resources. *)
From Blockers Require Export Hypotheses Robustness Resources.

Set Implicit Arguments.
Unset Strict Implicit.

(** ex:blocker: students 1 and 2 fit together, and 3 fits only alone. *)
Local Notation A := (loner i3).
Local Notation order x y z := (ranking_from [:: x; y; z]).
Local Notation G x y z := (greedy A (order x y z)).

Lemma blocker_fits (X : {set three}) : A X = ~~ ((i3 \in X) && ((i1 \in X) || (i2 \in X))).
Proof.
rewrite /= negb_and -implybE; congr implb; apply/subsetP/norP => [only|[/negbTE a /negbTE b]].
  by split; apply/negP => /only; rewrite inE.
by elim/three_ind; rewrite ?a ?b inE.
Qed.

Lemma three_card (X : {set three}) : #|X| = (i1 \in X) + (i2 \in X) + (i3 \in X).
Proof. by rewrite -sum1_card three_sum !muln1. Qed.

Local Ltac by_cases X :=
  let i := fresh in
  apply: greedy_unique => i; rewrite blocker_fits !(in_setU1, in_setI) !in_set !three_above //;
  elim/three_ind: i;
  by case: (i1 \in X) (i2 \in X) (i3 \in X) => [] [] [].

Lemma blocker_last X :
  G i1 i2 i3 X = [set i in X | (i != i3) || (i1 \notin X) && (i2 \notin X)].
Proof. by_cases X. Qed.

Lemma blocker_first X : G i3 i1 i2 X = [set i in X | (i == i3) || (i3 \notin X)].
Proof. by_cases X. Qed.

Lemma blocker_between X : G i1 i3 i2 X =
  [set i in X | if i == i3 then i1 \notin X else (i1 \in X) || (i3 \notin X)].
Proof. by_cases X. Qed.

(** Tries every way for the three students to lie in X and in a larger Y. *)
Local Ltac by_members X Y XY :=
  move/subsetP: XY => XY; move/implyP: (XY i1); move/implyP: (XY i2); move/implyP: (XY i3);
  by case: (i1 \in X) (i2 \in X) (i3 \in X) (i1 \in Y) (i2 \in Y) (i3 \in Y) => [] [] [] [] [] [].

Lemma blocker_last_well_behaved : substitutable (G i1 i2 i3) /\ size_monotone (G i1 i2 i3).
Proof.
split=> X Y XY; rewrite !blocker_last; last by rewrite !three_card !inE; by_members X Y XY.
by apply/subsetP; elim/three_ind; rewrite !inE; by_members X Y XY.
Qed.

Lemma blocker_first_substitutable : substitutable (G i3 i1 i2).
Proof.
by move=> X Y XY; rewrite !blocker_first; apply/subsetP; elim/three_ind; rewrite !inE;
  by_members X Y XY.
Qed.

Lemma blocker_first_shrinks : ~ size_monotone_on setT (G i3 i1 i2).
Proof.
by move/(_ [set i1; i2] setT (subsetT _) (subxx _)); rewrite !blocker_first !three_card !inE.
Qed.

Lemma blocker_between_revives : ~ substitutable_on setT (G i1 i3 i2).
Proof.
move/(_ [set i2; i3] setT (subsetT _) (subxx _))/subsetP/(_ i2).
by rewrite !blocker_between !inE => /(_ isT).
Qed.

Lemma blocker_not_matroid : ~ is_matroid A.
Proof.
by move=> mat; apply: blocker_between_revives => X Y XY _; apply: matroid_substitutable.
Qed.

Lemma all_live (B : constraint three) : lives_on setT B.
Proof. by move=> X _; apply: subsetT. Qed.

Example thm_sp_pareto_frontier_applies : hypotheses_of thm_sp_pareto_frontier.
Proof.
exists three, setT, A, (order i3 i1 i2).
by split; [apply: all_live | right; apply: blocker_first_shrinks].
Qed.

Example thm_robust_boundary_applies : hypotheses_of thm_robust_boundary.
Proof.
have [sub mono] := blocker_last_well_behaved; have lives := @all_live A.
split; first by exists three, setT, A, (order i1 i2 i3); split;
  last exact/robustly_order_independentP.
split; first by exists three, setT, A, (order i1 i3 i2); split; last exact: blocker_between_revives.
split; last exact: thm_sp_pareto_frontier_applies.
by exists three, setT, A, (order i1 i2 i3); split; last exact/robustly_strategy_proofP.
Qed.

Example size_monotonicity_is_necessary_applies : hypotheses_of size_monotonicity_is_necessary.
Proof.
exists three, A, (order i3 i1 i2), (G i3 i1 i2); split; first exact: greedy_rule.
split=> [|mono]; first exact: blocker_first_substitutable.
by apply: blocker_first_shrinks => X Y XY _; apply: mono.
Qed.

(** The blocker ranked last at one school, beside a school of one seat. *)
Local Notation M := (with_seat A (order i1 i2 i3) [:: i3]).

Lemma both_well_behaved s : substitutable (greedy_rules M s) /\ size_monotone (greedy_rules M s).
Proof.
case: s; first exact: blocker_last_well_behaved.
by split; [apply: matroid_substitutable | apply: matroid_size_monotone]; apply: seats_matroid.
Qed.

Example cor_robust_greedy_frontier_applies : hypotheses_of cor_robust_greedy_frontier.
Proof. by eexists _, _, M; apply: both_well_behaved. Qed.

Example lem_sub_sm_sufficient_applies : hypotheses_of lem_sub_sm_sufficient.
Proof.
by eexists _, _, M, (greedy_rules M); split; [apply: greedy_rulesP | apply: both_well_behaved].
Qed.

Example lem_sp_nw_frontier_applies : hypotheses_of lem_sp_nw_frontier.
Proof.
have [sp _ no_waste _] := cor_robust_greedy_frontier_holds both_well_behaved.
eexists _, _, M, (cop (greedy_rules M) some_convention).
have /all_and2[fit ir] P := cop_ir_matching P (greedy_rulesP M) some_convention.
by do 3!split=> //.
Qed.

(** Two schools, of one seat and of two. *)
Local Notation seated := (Market (fun s : bool => @seats three (1 + s)) (fun=> order i1 i2 i3)).

Example prop_cutoff_incentives_applies : hypotheses_of prop_cutoff_incentives.
Proof.
have each s : is_capacity (fits seated s).
  by exists (1 + s); rewrite // card_option card_bool; case: s.
split; first by exists three, (fits seated true).
split; first by eexists _, _, seated.
by exists three, A => /capacity_is_matroid; apply: blocker_not_matroid.
Qed.

Example cor_greedy_incentives_applies : hypotheses_of cor_greedy_incentives.
Proof.
split; first by exists three, (seats 2); apply: seats_matroid.
split; first by eexists _, _, seated => s; apply: seats_matroid.
by exists three, A; apply: blocker_not_matroid.
Qed.

Example lem_matroid_known_applies : hypotheses_of lem_matroid_known.
Proof. by exists three, (seats 2) => pi; apply/matroid_substitutable/seats_matroid. Qed.

Lemma one_school_strategy_proof I (M : market I unit_finType) C rho :
  choice_rules M C -> strategy_proof (cop C rho).
Proof.
move=> rules P Q i [others]; have done R := terminal_complete C R rho.
have pool R : proposers (terminal C rho R) tt = [set j | acceptable (R j) tt].
  apply/setP => j; rewrite !inE; apply/idP/idP => [|ok]; first exact: run_acceptable (done R).1.
  apply: contraT => new; rewrite -(negbTE new); apply: complete_exhausted (done R) _ ok => -[].
  by apply: contra new => /(selected_proposed rules).
have ir := (cop_ir_matching P rules rho).2 i.
case E: (cop C rho Q i) => [[]|] gain; last by rewrite aboveNweak ir in gain.
have [_ /negP[]] := complete_preferred rules (done P) gain.
have := final_choice_selected E; rewrite /selected !pool; congr (_ \in pred_of_set (C tt _)).
apply/setP => j; rewrite !inE; have [->|/others-> //] := eqVneq j i.
by rewrite (run_acceptable (done Q).1 (final_choice_proposed rules E)) /acceptable
  (above_weak_trans gain).
Qed.

(** A school that ranks first the one student who does not fit. Its cutoff rule is not greedy. *)
Local Notation N := (one_locality (needing 1 0 0) (fun=> 0)).

Lemma loop_fits s X : fits N s X = (i1 \notin X).
Proof. by apply/forallP/idP => [/(_ tt)|+ d]; rewrite three_sum !muln0; case: (i1 \in X). Qed.

Lemma loop_well_behaved s : substitutable (greedy_rules N s) /\ size_monotone (greedy_rules N s).
Proof.
have E X : greedy_rules N s X = X :\ i1.
  by apply: greedy_unique => i; rewrite loop_fits !inE /= orbF eq_sym andbC.
split=> X Y XY; rewrite !E; last exact/subset_leq_card/setSD.
by apply/subsetP => i; rewrite !inE => /andP[/andP[-> _]].
Qed.

Example prop_greedy_dominates_sp_class_applies : hypotheses_of prop_greedy_dominates_sp_class.
Proof.
eexists _, _, N, (cutoff_rules N), some_convention, some_convention.
split; [exact: loop_well_behaved | split; first exact: cutoff_rulesP].
split=> [s|]; first exact: cutoff_substitutable.
by split=> [s X //|]; apply: one_school_strategy_proof (cutoff_rulesP N).
Qed.

(** The highest student is a loop at that school, and fits alone beside the blocker. *)
Example prop_fixed_priority_applies : hypotheses_of prop_fixed_priority.
Proof.
have on (C : rule three) : substitutable C /\ size_monotone C ->
    substitutable_on setT C /\ size_monotone_on setT C.
  by case=> sub mono; split=> X Y XY _; [apply: sub | apply: mono].
have [[? ?] [? ?]] := (on _ (loop_well_behaved tt), on _ blocker_last_well_behaved).
have top j : j \in setT -> weakly_above (order i1 i2 i3) i1 j by move=> _; apply: listed_top.
have loop : ~~ fits N tt [set i1] by rewrite loop_fits set11.
have [[? ?] [? ?]] := (@all_live A, @all_live (fits N tt), (in_setT i1, loner_single i3 i1)).
do 2!(split; first by exists three, setT, (fits N tt), (order i1 i2 i3), i1).
by do !split; exists three, setT, A, (order i1 i2 i3), i1.
Qed.

(** Three families of sizes 2, 2 and 1 want one locality, which has room 3. *)
Local Notation r := (needing 2 2 1).
Local Notation town := (one_locality r (fun=> 3)).

Lemma town_is_resource_market : is_resource_market town r (fun _ _ => 3).
Proof. by split=> // f; exists tt; elim/three_ind: f. Qed.

Example prop_kda_coincidence_applies : hypotheses_of prop_kda_coincidence.
Proof.
by eexists _, _, _, town, r, _; split; [apply: town_is_resource_market | apply: card_unit].
Qed.

Example prop_resource_hierarchy_applies : hypotheses_of prop_resource_hierarchy.
Proof.
have [ir no_envy _] := cutoff_student_optimal town some_convention all_apply.
have resources := town_is_resource_market; have compatible := fair_claim_compatible ir.1 no_envy.
have free := claim_compatible_free resources compatible.
by do !split; eexists _, _, _, town, r, (fun _ _ => 3), all_apply,
  (cop (cutoff_rules town) some_convention all_apply).
Qed.

(** The second family is incompatible, and lists nothing. *)
Definition compatible (f : three) (l : unit) := f != i2.
Definition two_apply : profile three unit_finType :=
  fun f => lists (if f == i2 then [::] else [:: tt]).

Lemma two_apply_compatible : lists_only_compatible two_apply compatible.
Proof. by move=> f l; rewrite lists_acceptable /compatible; case: (f == i2). Qed.

Lemma town_has_free :
  exists mu, ir_matching town two_apply mu /\ interference_free town r (fun _ _ => 3) two_apply mu.
Proof.
have [ir no_envy _] := cutoff_student_optimal town some_convention two_apply.
eexists; split; first exact: ir.
exact/(claim_compatible_free town_is_resource_market)/(fair_claim_compatible ir.1).
Qed.

Example kda_and_tkda_are_interference_free_applies :
  hypotheses_of kda_and_tkda_are_interference_free.
Proof.
eexists _, _, _, town, r, _, two_apply, compatible.
exact: conj town_is_resource_market (conj two_apply_compatible town_has_free).
Qed.

Example cor_if_dominance_applies : hypotheses_of cor_if_dominance.
Proof.
have [[? ?] [? ?]] := (town_is_resource_market, two_apply_compatible, (town_has_free, card_unit)).
by split; eexists _, _, _, town, r, (fun _ _ => 3), compatible, two_apply, some_convention.
Qed.

(** The same locality, with the incompatible family moved to the end. *)
Local Notation moved := (Market (fits town) (fun=> order i1 i3 i2)).

Example unlisted_pairs_are_ignored_applies : hypotheses_of unlisted_pairs_are_ignored.
Proof.
eexists _, _, town, moved, two_apply; split=> // s i j.
by rewrite !lists_acceptable /= !three_above //; elim/three_ind: i; elim/three_ind: j.
Qed.

Example incompatible_is_ranked_last_applies : hypotheses_of incompatible_is_ranked_last.
Proof.
eexists _, _, _, town, moved, r, (fun _ _ => 3), two_apply, compatible.
split=> [|l f g]; first exact: two_apply_compatible.
by rewrite /= !three_above //; elim/three_ind: f; elim/three_ind: g.
Qed.
