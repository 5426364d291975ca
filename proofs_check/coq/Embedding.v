(** Markets of a given school a and one more school b, which has a single seat. *)
From Blockers Require Export Matroids Reports.

Set Implicit Arguments.
Unset Strict Implicit.

Local Notation a := true.
Local Notation b := false.

Section Seat.
Variables (I : finType) (r : ranking I).
Implicit Type X : {set I}.

Lemma seat_takes X i : i \in X -> (forall j, j \in X -> weakly_above r i j) ->
  i \in cutoff (seats 1) r X.
Proof.
move=> iX top; rewrite cutoffE iX /= -(cards1 i) subset_leq_card // subUset subxx.
by apply/subsetP => j; rewrite !inE aboveNweak => /andP[/top->].
Qed.

Lemma seat_refuses X i j : j \in X -> above r j i -> i \notin cutoff (seats 1) r X.
Proof.
move=> jX ji; rewrite cutoffE negb_and /= -ltnNge; apply/orP; right; apply/card_gt1P.
by exists j, i; rewrite !inE jX ji eqxx orbT (above_neq ji).
Qed.

Lemma seat_greedy : cutoff (seats 1) r =1 greedy (seats 1) r.
Proof. by apply: greedy_is_cutoff => i j X _; rewrite /= !cardsU1 => -> ->. Qed.

Lemma seats_matroid q : is_matroid (@seats I q).
Proof. by apply: by_size_matroid. Qed.

End Seat.

Lemma listed_first (I : finType) (i j : I) l : j != i -> above (ranking_from (i :: l)) i j.
Proof. by move=> ne; rewrite ranking_fromE ?mem_head //= eqxx eq_sym (negbTE ne). Qed.

Lemma listed_top (I : finType) (i j : I) l : weakly_above (ranking_from (i :: l)) i j.
Proof. by rewrite weakE; have [//|ne] := eqVneq j i; apply: listed_first. Qed.

(** Between a set that has a property and a larger one that lacks it, one student decides. *)
Lemma one_decides (I : finType) (Q : pred {set I}) (X Y : {set I}) :
  X \subset Y -> Q X -> ~~ Q Y ->
  exists (Z : {set I}) j, [/\ X \subset Z, j \notin Z, Q Z & ~~ Q (j |: Z)].
Proof.
move=> XY QX QY; pose between (Z : {set I}) := [&& Q Z, X \subset Z & Z \subset Y].
have /(arg_maxnP (fun Z : {set I} => #|Z|))[Z /and3P[QZ XZ ZY] top] : between X by apply/and3P.
have /properP[_ [j jY jZ]] : Z \proper Y.
  by rewrite properEneq ZY andbT; apply: contraNneq QY => <-.
exists Z, j; split=> //; apply/negP => more; have /top : between (j |: Z).
  by rewrite /between more subsetU ?XZ ?orbT // subUset sub1set jY.
by rewrite /= cardsU1 jZ ltnn.
Qed.

Lemma monotone_or_shrinks (I : finType) (C : rule I) :
  size_monotone C \/ exists (X : {set I}) j, j \notin X /\ #|C (j |: X)| < #|C X|.
Proof.
have [all|] := boolP [forall X : {set I}, forall Y : {set I}, (X \subset Y) ==> (#|C X| <= #|C Y|)].
  by left=> X Y; apply/implyP/(forallP (forallP all X)).
case/forallPn=> X /forallPn[Y]; rewrite negb_imply => /andP[XY less].
have [Z [j [_ jZ big]]] := @one_decides _ (fun Z => #|C X| <= #|C Z|) _ _ XY (leqnn _) less.
by rewrite -ltnNge => small; right; exists Z, j; split=> //; apply: leq_trans big.
Qed.

Section Embedding.
Variables (I : finType) (A : constraint I) (pi : ranking I).
Implicit Types (X N : {set I}) (P : profile I bool_finType) (h : history I bool_finType).

(** The priority of b begins with the given list. *)
Definition with_seat (l : seq I) : market I bool_finType :=
  Market (fun s : bool => if s then A else seats 1) (fun s => if s then pi else ranking_from l).

Lemma with_seat_adds l : adds_one_seat A pi (with_seat l).
Proof. by []. Qed.

(** Those in X list only a, and the others list nothing. *)
Definition applying X : profile I bool_finType := fun i => lists (if i \in X then [:: a] else [::]).

(** The same, but u and v list b after a. *)
Definition two_fall_back X u v := reporting (reporting (applying X) v [:: a; b]) u [:: a; b].

Lemma two_fall_backE X u v i :
  two_fall_back X u v i = if (i == u) || (i == v) then lists [:: a; b] else applying X i.
Proof. by rewrite /two_fall_back /reporting; case: (i == u). Qed.

Lemma two_fall_back_first X u v i : i \in X -> exists l, two_fall_back X u v i = lists (a :: l).
Proof. by rewrite two_fall_backE /applying => ->; case: ifP; eexists. Qed.

Lemma applying_within C P X h i s : run C P h -> P i = applying X i ->
  (i, s) \in h -> (i \in X) && s.
Proof. by move=> R E /(proposed_listed R E); case: ifP; rewrite // inE eqb_id. Qed.

Section AnyRules.
Variables (M : market I bool_finType) (C : bool -> rule I).
Hypothesis rules : choice_rules M C.

Lemma applying_proposes P X h i s : complete C P h -> P i = applying X i ->
  ((i, s) \in h) = (i \in X) && s.
Proof.
move=> done E; apply/idP/idP => [|/andP[iX ->]]; first exact: applying_within done.1 E.
by move: E; rewrite /applying iX; apply: proposes_first rules _ _ _ _ done.
Qed.

Lemma two_fall_back_pool X u v h : u \in X -> v \in X ->
  complete C (two_fall_back X u v) h -> proposers h a = X.
Proof.
move=> uX vX done; apply/setP => i; rewrite inE; have := two_fall_backE X u v i.
case: ifP => [uv /(proposes_first rules done) ->|_ /(applying_proposes a done) ->].
  by case/orP: uv => /eqP->.
exact: andbT.
Qed.

Lemma two_fall_back_seat X u v h i : run C (two_fall_back X u v) h ->
  (i, b) \in h -> (i == u) || (i == v).
Proof.
move=> R old; have := two_fall_backE X u v i.
by case: ifP => // _ /(applying_within R)/(_ old); rewrite andbF.
Qed.

End AnyRules.

Variable l : seq I.
Local Notation M := (with_seat l).
Local Notation C := (greedy_rules M).

Lemma with_seat_takes X i : i \in X -> (forall j, j \in X -> weakly_above (ranking_from l) i j) ->
  i \in C b X.
Proof. by move=> iX top; rewrite /greedy_rules -seat_greedy; apply: seat_takes. Qed.

Lemma with_seat_refuses h i j : (j, b) \in h -> above (ranking_from l) j i ->
  i \notin selected C h b.
Proof.
by move=> old; rewrite /selected /greedy_rules -seat_greedy; apply: seat_refuses; rewrite inE.
Qed.

Lemma one_seated (mu : assignment I bool_finType) i j :
  is_matching M mu -> mu i = Some b -> mu j = Some b -> i = j.
Proof. by move=> /(_ b)/card_le1_eqP one x y; apply: one; rewrite inE ?x ?y. Qed.

(** If a matching is as good as the outcome and the seat goes to none of a's choice, then they
    all stay at a, where no other applicant fits. *)
Lemma no_room P h N (mu : assignment I bool_finType) x w :
  run C P h -> selected C h a = greedy A pi N ->
  is_matching M mu -> weakly_dominates P mu (final_choice C P h) ->
  mu x = Some b -> x \notin greedy A pi N -> w \in N -> w \notin greedy A pi N -> mu w != Some a.
Proof.
move=> R E fit dom xb out wN /(greedy_maximal wN); apply: contra => wa.
apply: fits_subset (fit a) _; rewrite subUset sub1set inE wa; apply/subsetP => k sel.
have held : k \in selected C h a by rewrite E.
have := weak_trans (dom k) (final_choice_best P held); rewrite inE.
case F: (mu k) => [[]|] //; first by rewrite (one_seated fit xb F) sel in out.
by rewrite weakNabove => /negP[];
  apply: run_acceptable R (selected_proposed (greedy_rulesP M) held).
Qed.

End Embedding.
