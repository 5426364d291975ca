(** Markets that meet the hypotheses of the results on choice, welfare and stability. *)
From Blockers Require Export Hypotheses CheckNumbered Characterizations Completion Stability.

(** Three students of sizes 1, 1 and 2 all want school 0 and then school 1. Each school has
    room 2 and ranks them by index. School 0 takes students 0 and 1, and turns 2 away. *)
Definition sample := numbered 2 1 0 [:: [:: 1]; [:: 1]; [:: 2]] [:: [:: 2]; [:: 2]]
  [:: [:: [:: 0; 1; 2]]; [:: [:: 0; 1; 2]]]
  [:: [:: 0; 1; 2]; [:: 0; 1; 2]] [:: [:: 0; 1]; [:: 0; 1]; [:: 0; 1]].

Local Notation M := (market_of sample).
Local Notation P := (preferences sample).
Local Notation C := (greedy_rules M).
Local Notation A := (fits M (element 1 0)).
Local Notation pi := (priority M (element 1 0)).
Local Notation places := (fun i : 'I_3 => Some (element 1 (nth 0 [:: 0; 0; 1] i))).
Local Notation mu := (finfun places).

Lemma sample_substitutable s : substitutable (C s).
Proof.
move: s; apply/(everyP (numbers 1) (fun s => acceptsP sample (Substitutable _ Greedy s))).
by vm_compute.
Qed.

Lemma sample_ir : ir_matching M P mu.
Proof.
split; first by apply/(propertyP sample IsMatching); vm_compute.
by move=> i; rewrite ffunE; move: i; apply/(everyP (numbers 2) (fun _ => idP)); vm_compute.
Qed.

Lemma sample_fair : fair M P mu.
Proof. by apply/(propertyP sample Fair); vm_compute. Qed.

Lemma sample_protected : protects P (cutoff_rules M) mu.
Proof. exact: lem_cutoff_protects_fair_holds sample_ir sample_fair. Qed.

Lemma sample_contains : choice_rules M C /\ cutoff_containing M C.
Proof. by split=> s; [apply: greedy_rule | apply: cutoff_greedy]. Qed.

Example prop_greedy_characterization_applies : hypotheses_of prop_greedy_characterization.
Proof. by eexists _, A, pi, (greedy A pi); apply/prop_greedy_characterization_holds. Qed.

Example prop_cutoff_characterization_applies : hypotheses_of prop_cutoff_characterization.
Proof. by eexists _, A, pi, (cutoff A pi); apply/prop_cutoff_characterization_holds. Qed.

Example prop_cutoff_containing_uniqueness_applies : hypotheses_of prop_cutoff_containing_uniqueness.
Proof. by eexists _, A, pi, (greedy A pi); apply/prop_cutoff_containing_uniqueness_holds. Qed.

Example lem_greedy_prefix_applies : hypotheses_of lem_greedy_prefix.
Proof.
eexists _, A, pi, [set element 2 2], (element 2 2); rewrite greedy_id ?set11 //.
by rewrite (@fitsE _ _ _ sample _ _ [:: element 2 2]) => [|i]; [vm_compute | rewrite !inE].
Qed.

Example lem_aizerman_applies : hypotheses_of lem_aizerman.
Proof.
eexists _, A, (greedy A pi); split; first exact: greedy_rule.
apply/(lem_aizerman_holds (greedy_rule A pi)).
by split; [apply: greedy_consistent | apply: sample_substitutable].
Qed.

Example lem_cutoff_protects_fair_applies : hypotheses_of lem_cutoff_protects_fair.
Proof. by eexists _, _, M, P, mu; split; [apply: sample_ir | apply: sample_fair]. Qed.

Example thm_protection_applies : hypotheses_of thm_protection.
Proof.
eexists _, _, M, (cutoff_rules M), P, mu; split; first exact: cutoff_rulesP.
exact: conj sample_ir sample_protected.
Qed.

Example thm_dual_protection_applies : hypotheses_of thm_dual_protection.
Proof.
split; eexists _, _, M, P, mu; first exact: conj sample_ir sample_protected.
by split; [apply: sample_ir | apply: protects_more sample_protected; case: sample_contains].
Qed.

Example thm_exact_fair_dominance_applies : hypotheses_of thm_exact_fair_dominance.
Proof. by split; eexists _, _, M, C; apply: sample_contains. Qed.

Example thm_exact_weak_claim_applies : hypotheses_of thm_exact_weak_claim.
Proof.
by split; eexists _, _, M, C; (split=> s; [apply: greedy_rule | apply: weak_claim_greedy]).
Qed.

Example prop_substitutability_cop_applies : hypotheses_of prop_substitutability_cop.
Proof. by eexists _, _, M, C; split; [apply: greedy_rulesP | apply: sample_substitutable]. Qed.

Example lem_greedy_sub_nw_applies : hypotheses_of lem_greedy_sub_nw.
Proof. by eexists _, _, M; apply: sample_substitutable. Qed.

Example cor_maximum_enrollment_applies : hypotheses_of cor_maximum_enrollment.
Proof. by eexists _, _, M; case: (cor_maximum_enrollment_holds M). Qed.

Example process_ends_applies : hypotheses_of process_ends.
Proof. by eexists _, _, M, C, some_convention, P; apply: greedy_rulesP. Qed.

Example greedy_dominates_every_substitutable_applies :
  hypotheses_of greedy_dominates_every_substitutable.
Proof.
eexists _, _, M, (cutoff_rules M), some_convention, some_convention.
by split; [apply: cutoff_rulesP | split=> s //; apply: cutoff_substitutable].
Qed.

Example rankings_are_all_orders_applies : hypotheses_of rankings_are_all_orders.
Proof.
eexists _, (above pi); split; [exact: above_irr | split; first exact: above_trans].
by move=> x y; case: (above_total pi x y) => ->; rewrite ?eqxx ?orbT.
Qed.

Lemma sample_stable : exists2 nu, ir_matching M P nu & greedy_stable M P nu.
Proof.
exists (cop C some_convention P); first exact: cop_ir_matching (greedy_rulesP M) _.
by have [_ _ _ /(_ (or_introl sample_substitutable) some_convention)[]] :=
  prop_greedy_stability_holds M P.
Qed.

Example prop_greedy_stability_applies : hypotheses_of prop_greedy_stability.
Proof.
have [nu ir stable] := sample_stable; split; first by eexists _, _, M, P, nu.
split; first by eexists _, _, M, P, nu; case: ir.
split; last by eexists _, _, M, P; left; apply: sample_substitutable.
eexists _, _, M, P, some_convention.
exact: run_disjoint (greedy_rulesP M) sample_substitutable _ _ (stage_run _ _ _ _).
Qed.

Lemma sample_common s : priority M s = pi.
Proof. by case: s => -[|[|]]. Qed.

Example prop_common_priority_efficiency_applies : hypotheses_of prop_common_priority_efficiency.
Proof. by eexists _, _, M, pi; split; [apply: sample_common | apply: sample_substitutable]. Qed.

Example stable_is_serial_dictatorship_applies : hypotheses_of stable_is_serial_dictatorship.
Proof.
have [nu [fit _] stable] := sample_stable.
by eexists _, _, M, P, pi, nu; split; first exact: sample_common.
Qed.

Example prop_completion_applies : hypotheses_of prop_completion.
Proof.
split; first by eexists _, _, M, P, mu; split; [apply: sample_ir | exists (fun=> mu)].
split; last by eexists _, _, M, P, C, some_convention; apply: sample_contains.
eexists _, _, M, P, mu; split; first exact: sample_ir.
by have [nu steps /no_step_non_wasteful] := steps_end M P mu; exists nu.
Qed.

(** The higher of two students is too large for the only school, so cutoff places neither. *)
Definition too_large := numbered 1 0 0 [:: [:: 2]; [:: 1]] [:: [:: 1]] [:: [:: [:: 0; 1]]]
  [:: [:: 0; 1]] [:: [:: 0]; [:: 0]].

Example cor_fair_dominance_applies : hypotheses_of cor_fair_dominance.
Proof.
pose s := element 0 0; pose h := [:: (element 1 0, s); (element 1 1, s)].
have /acceptsP[rho _ by_greedy] :
  accepts too_large (Runs Greedy h (fun i => if i == element 1 1 then Some s else None)).
  by vm_compute.
have /acceptsP[rho' _ by_cutoff] : accepts too_large (Runs Cutoff h (fun=> None)) by vm_compute.
eexists _, _, (market_of too_large), (preferences too_large), rho, rho'.
by rewrite by_greedy by_cutoff => /ffunP/(_ (element 1 1)); rewrite !ffunE eqxx.
Qed.

Definition naturals := @Amounts nat 0 addn leq addnA addnC add0n leqnn leq_trans leq0n
  (fun x y z xy => leq_add xy (leqnn z)).

(** Sizes 1, 2 and 3, in each of two resources. The schools have room 3 and 4. *)
Definition sizes (i : 'I_3) (d : bool) : naturals := i.+1.
Definition rooms (s d : bool) : naturals := 3 + s.

Definition by_size := rank_by (@nat_of_ord 3).

Lemma sizes_ascend : totally_ordered_needs sizes /\ refines_ascending sizes by_size.
Proof.
have E i j : needs_at_most sizes i j = (i <= j) by apply/forallP/idP => [/(_ true)|].
by split=> i j; rewrite !E ?leq_total // -ltnNge => _; apply: rank_by_above.
Qed.

Example cor_ascending_efficiency_applies : hypotheses_of cor_ascending_efficiency.
Proof.
eexists _, _, _, _, sizes, rooms, (Market (fun s => knapsack sizes (rooms s)) (fun=> by_size)).
by exists by_size; case: sizes_ascend.
Qed.

Example prop_ascending_applies : hypotheses_of prop_ascending.
Proof.
by eexists _, _, _, sizes, (rooms false), (knapsack sizes (rooms false)), by_size;
  case: sizes_ascend.
Qed.
