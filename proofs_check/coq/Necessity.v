(** A substitutable rule that is not size monotone is manipulable beside a school of one seat.

    The rule need not be greedy, nor even consistent, so Manipulation.v does not cover it. *)
From Blockers Require Export Embedding.

Set Implicit Arguments.
Unset Strict Implicit.

Local Notation a := true.
Local Notation b := false.

Section Necessity.
Variables (I : finType) (A : constraint I) (pi : ranking I) (C : rule I).
Hypotheses (is_rule : is_choice_rule A C) (sub : substitutable C).
Implicit Types (X N : {set I}) (l : seq I) (P : profile I bool_finType).

Definition beside l (s : bool) := if s then C else greedy_rules (with_seat A pi l) s.

Let rules l : choice_rules (with_seat A pi l) (beside l).
Proof. by case; [apply: is_rule | apply: greedy_rulesP]. Qed.

Let chosen_in X i : i \in C X -> i \in X.
Proof. exact: subsetP (is_rule X).1 i. Qed.

(** Whoever a would choose from X, and ranks it first, stays there while its pool is within X. *)
Let stays l P h X i k : run (beside l) P h -> P i = lists (a :: k) ->
  proposers h a \subset X -> i \in C X -> (i, b) \notin h.
Proof.
move=> R E within sel; apply: stays_at_first R E _ _ => // Y iY Yh.
exact: substitutable_in sub (subset_trans Yh within) iY sel.
Qed.

Let loses_to l P h u v : complete (beside (u :: l)) P h -> v != u -> P u = lists [:: a; b] ->
  u \notin selected (beside (u :: l)) h a -> v \notin selected (beside (u :: l)) h a ->
  final_choice (beside (u :: l)) P h v = None.
Proof.
move=> done vu Pu uout vout; apply/final_choice_none => -[] //.
exact: with_seat_refuses (proposes_second (rules _) done Pu uout) (listed_first _ vu).
Qed.

(** Both are rejected, but u only because v applies. By skipping a, v keeps u from the seat. *)
Lemma skipping_pays N u v rho : v \in N -> v \notin C N -> u \notin C N -> u \in C (N :\ v) ->
  manipulable (cop (beside [:: u]) rho).
Proof.
move=> vN vout uout kept; have /setD1P[uv uN] := chosen_in kept.
pose P := two_fall_back N u v; pose Q := reporting P v [:: b].
have Pu : P u = lists [:: a; b] by rewrite /P two_fall_backE eqxx.
have Pv : P v = lists [:: a; b] by rewrite /P two_fall_backE eqxx orbT.
have Qv : Q v = lists [:: b] by apply: reporting_self.
have truth : cop (beside [:: u]) rho P v = None.
  have done := terminal_complete (beside [:: u]) P rho.
  have pool := two_fall_back_pool (rules _) uN vN done.
  by apply: (loses_to done); rewrite 1?eq_sym // /selected pool.
have done := terminal_complete (beside [:: u]) Q rho; set h := terminal _ _ _ in done.
have rest i s : i != u -> i != v -> (i, s) \in h -> (i \in N) && s.
  move=> iu iv; apply: applying_within done.1 _.
  by rewrite /Q reporting_other // /P two_fall_backE (negbTE iu) (negbTE iv).
have away : (u, b) \notin h.
  apply: stays done.1 (etrans (reporting_other _ _ uv) Pu) _ kept; apply/subsetP => i.
  rewrite !inE; have [-> /(proposed_listed done.1 Qv) //|iv] := eqVneq i v.
  by have [-> //|iu /(rest _ _ iu iv)/andP[]] := eqVneq i u.
have lie : cop (beside [:: u]) rho Q v = Some b.
  apply: (gets_first Qv); apply: with_seat_takes => [|i]; rewrite inE.
    exact: (proposes_first (rules _) done Qv).
  have [-> _|iv] := eqVneq i v; first exact: weak_refl.
  by have [->|iu /(rest _ _ iu iv)/andP[] //] := eqVneq i u; rewrite (negbTE away).
apply: (@profitable_report _ _ P v _ [:: b]).
by rewrite [Z in above _ Z]lie truth Pv lists_matched.
Qed.

(** j displaces both, and u even if v is absent. By leaving the seat to j, v keeps her from a. *)
Lemma yielding_pays X j u v rho : j \notin X -> v != u -> u \in C X -> v \in C X ->
  v \notin C (j |: X) -> u \notin C ((j |: X) :\ v) -> manipulable (cop (beside [:: u; v; j]) rho).
Proof.
move=> jX vu uC vC vout uout; have [uX vX] := (chosen_in uC, chosen_in vC).
have [ju jv] : j != u /\ j != v by split; apply: contraNneq jX => ->.
have uv : u != v by rewrite eq_sym.
set B := beside _.
pose P := reporting (reporting (reporting (applying X) j [:: b; a]) v [:: b; a]) u [:: a; b].
pose Q := reporting P v [:: a].
have Pu : P u = lists [:: a; b] by apply: reporting_self.
have Pv : P v = lists [:: b; a] by rewrite /P reporting_other // reporting_self.
have Pj : P j = lists [:: b; a] by rewrite /P 2?reporting_other // reporting_self.
have Prest i : i != u -> i != v -> i != j -> P i = applying X i.
  by move=> *; rewrite /P !reporting_other.
have truth : cop B rho P v = None.
  have done := terminal_complete B P rho; set h := terminal _ _ _ in done.
  have pool : proposers h a :\ v = (j |: X) :\ v.
    apply/setP => i; rewrite !inE; apply: andb_id2l => iv.
    have [->|ij] := eqVneq i j.
      apply: (proposes_second (rules _) done Pj).
      apply: with_seat_refuses (proposes_first (rules _) done Pv) _.
      by rewrite ranking_fromE /= ?inE ?eqxx ?orbT // ![_ == j]eq_sym !ifN.
    have [->|iu] := eqVneq i u; first by rewrite uX (proposes_first (rules _) done Pu).
    by rewrite (applying_proposes (rules _) a done (Prest _ iu iv ij)) andbT.
  apply: (loses_to done) => //.
    apply: contra uout => sel; rewrite -pool; apply: substitutable_in sub (subD1set _ _) _ (sel).
    by rewrite in_setD1 uv (chosen_in sel).
  apply: contra vout => sel.
  by rewrite -(setD1K (setU1r j vX)) -pool setD1K // (chosen_in sel).
have Qv : Q v = lists [:: a] by apply: reporting_self.
have same := @reporting_other _ _ P v [:: a].
pose U i (s : bool) := if s then i \in X else i == j.
have kept g i : (forall k s, (k, s) \in g -> U k s) -> i \in C X -> i \in proposers g a ->
    i \in selected B g a.
  move=> within sel old; apply: substitutable_in sub _ old sel.
  by apply/subsetP => k; rewrite inE => /within.
have lie : cop B rho Q v = Some a.
  have done := terminal_complete B Q rho; apply: (gets_first Qv).
  apply: (kept) vC _; last by rewrite inE (proposes_first (rules _) done Qv).
  apply: run_within done.1 => g i s R within may; have [_ ok _ _] := may.
  have [E|iv] := eqVneq i v; first by move: ok; rewrite E Qv lists_acceptable inE => /eqP->.
  have [E|iu] := eqVneq i u.
    rewrite E in may *; case: s may {ok} => // /(leaves_first (etrans (same _ uv) Pu))[] // old.
    by rewrite kept.
  have [E|ij] := eqVneq i j.
    rewrite E in may *; case: s may {ok} => [|_]; last exact: eqxx.
    case/(leaves_first (etrans (same _ jv) Pj)) => // old /negP[]; apply: with_seat_takes => // k.
    by rewrite inE => /within/eqP->; apply: weak_refl.
  move: ok; rewrite /Q same // Prest // lists_acceptable.
  by case: ifP; rewrite // inE => iX /eqP->.
apply: (@profitable_report _ _ P v _ [:: a]).
by rewrite [Z in above _ Z]lie truth Pv lists_matched.
Qed.

Lemma shrinking_pays X j : j \notin X -> #|C (j |: X)| < #|C X| ->
  exists l, forall rho, manipulable (cop (beside l) rho).
Proof.
move=> jX less; have [jin|jout] := boolP (j \in C (j |: X)); last first.
  have /subsetPn[u uC uout] : ~~ (C X \subset C (j |: X)).
    by apply: contraL less => /subset_leq_card; rewrite leqNgt.
  by exists [:: u] => rho; apply: skipping_pays (setU11 _ _) jout uout _; rewrite setU1K.
have /card_gt1P[v [u [/setDP[vC vout] /setDP[uC uout] vu]]] : 1 < #|C X :\: C (j |: X)|.
  rewrite -(ltn_add2l #|C X :&: C (j |: X)|) cardsID addn1; apply: leq_ltn_trans less.
  apply/proper_card/properP; split; first exact: subsetIr.
  by exists j; rewrite // inE jin andbT; apply: contra jX; apply: chosen_in.
have [kept|lost] := boolP (u \in C ((j |: X) :\ v)).
  by exists [:: u] => rho; apply: skipping_pays (setU1r _ (chosen_in vC)) vout uout kept.
by exists [:: u; v; j] => rho; apply: yielding_pays jX vu uC vC vout lost.
Qed.

End Necessity.

Theorem size_monotonicity_is_necessary_holds : size_monotonicity_is_necessary.
Proof.
move=> I A pi C is_rule sub; have [//|[X [j [jX less]]] _] := monotone_or_shrinks C.
by have [l lie] := shrinking_pays pi is_rule sub jX less; exists (with_seat A pi l).
Qed.
