(** The definitions of Ehlers and Yenmez, "Priority Blockers", under the paper's labels.

    Reading MathComp: [finType] is a finite set, [{set I}] its subsets and [seq] a list.
    [set0] is the empty set, [i |: X] adds i to X and [X :\ i] removes her; [:|:], [:&:] and
    [:\:] are union, intersection and difference; [#|X|] is size; [~~] is "not"; [f =1 g] says
    that f and g agree everywhere. [I] is the students and [S] the schools. An assignment is
    [Some s], or [None] for being unmatched. *)
From Coq Require Import Relation_Operators.
From mathcomp Require Import ssreflect ssrfun ssrbool eqtype ssrnat seq fintype.
From mathcomp Require Import finfun bigop finset.

Set Implicit Arguments.
Unset Strict Implicit.

(** * Primitives (sec:model) *)

(** A strict order on a finite set lists every element once, best first. *)
Record ranking (T : finType) := Ranking {
  listing :> seq T;
  each_once : perm_eq listing (enum T) }.

Definition above T (r : ranking T) (x y : T) := index x r < index y r.
Definition weakly_above T (r : ranking T) (x y : T) := index x r <= index y r.

(** G_s(i): those who outrank i. *)
Definition higher T (r : ranking T) (i : T) := [set j | above r j i].

(** A preference ranks all the schools and being unmatched. *)
Notation preference S := (ranking (option_finType S)).
Definition profile (I S : finType) := I -> preference S.
Definition acceptable S (p : preference S) (s : S) := above p (Some s) None.

(** The most preferred school in X, or [None] if X is empty. *)
Definition best S (p : preference S) (X : {set S}) : option S :=
  ohead [seq s <- pmap id p | s \in X].

(** A general upper bound. [A X] says that X is feasible. *)
Record constraint (I : finType) := Constraint {
  feasible :> {set I} -> bool;
  empty_feasible : feasible set0;
  downward_closed : forall X Y : {set I}, Y \subset X -> feasible X -> feasible Y }.

Record market (I S : finType) := Market {
  fits : S -> constraint I;
  priority : S -> ranking I }.

Definition is_capacity I (A : constraint I) :=
  exists2 q, q <= #|I| & forall X, A X = (#|X| <= q).

(** sec:boundaries *)
Definition is_matroid I (A : constraint I) :=
  forall X Y, A X -> A Y -> #|X| < #|Y| -> exists2 i, i \in Y :\: X & A (i |: X).

(** * One school's choice *)

Definition rule (I : finType) := {set I} -> {set I}.

Section Choice.
Variable I : finType.
Implicit Types (A : {set I} -> bool) (pi : ranking I) (C : rule I) (J X Y : {set I}).

Definition is_choice_rule A C := forall X, C X \subset X /\ A (C X).

Definition substitutable C := forall X Y, X \subset Y -> C Y :&: X \subset C X.
Definition consistent C := forall X Y, C X \subset Y -> Y \subset X -> C Y = C X.
Definition size_monotone C := forall X Y, X \subset Y -> #|C X| <= #|C Y|.
Definition path_independent C := forall X Y, C (X :|: Y) = C (C X :|: Y).

(** def:choice-axioms, (i) to (iv) *)
Definition non_wasteful_rule A C := forall X i, i \in X :\: C X -> ~~ A (i |: C X).
Definition weakly_non_wasteful_rule A pi C :=
  forall X i, i \in X :\: C X -> (forall j, j \in X :\: C X -> weakly_above pi i j) ->
  ~~ A (i |: C X).
Definition priority_respecting pi C :=
  forall X i j, i \in C X -> j \in X :\: C X -> above pi i j.
Definition weakly_priority_respecting A pi C :=
  forall X i Y, i \in X :\: C X -> Y != set0 -> Y \subset C X ->
  (forall j, j \in Y -> above pi i j) -> ~~ A (i |: (C X :\: Y)).

Definition in_order pi X : seq I := [seq i <- pi | i \in X].

(** def:greedy: skip whoever does not fit. *)
Fixpoint greedy_scan A (chosen : {set I}) (waiting : seq I) :=
  if waiting is i :: rest
  then greedy_scan A (if A (i |: chosen) then i |: chosen else chosen) rest
  else chosen.
Definition greedy A pi : rule I := fun X => greedy_scan A set0 (in_order pi X).

(** def:cutoff: stop at the first who does not fit. *)
Fixpoint cutoff_scan A (chosen : {set I}) (waiting : seq I) :=
  if waiting is i :: rest
  then if A (i |: chosen) then cutoff_scan A (i |: chosen) rest else chosen
  else chosen.
Definition cutoff A pi : rule I := fun X => cutoff_scan A set0 (in_order pi X).

(** eq:cutoff-containment *)
Definition contains_cutoff A pi C := forall X, cutoff A pi X \subset C X.

(** eq:weak-claim-choice *)
Definition weak_claim A pi : rule I := fun X =>
  [set i in X | [forall Y : {set I}, A Y && (Y \subset X :&: higher pi i) ==> A (i |: Y)]].

(** The maximum-cardinality completion C^m, defined above cor:maximum-enrollment. *)
Definition completes_cutoff A pi X Y := [&& A Y, cutoff A pi X \subset Y & Y \subset X].
Definition lexicographically_higher pi X Y :=
  exists2 i, i \in X :\: Y & forall j, above pi j i -> (j \in X) = (j \in Y).
Definition is_maximum_choice A pi X Y :=
  completes_cutoff A pi X Y /\
  forall Z, completes_cutoff A pi X Z ->
    #|Z| <= #|Y| /\ (#|Z| = #|Y| -> Z != Y -> lexicographically_higher pi Y Z).
Definition is_maximum_completion A pi C := forall X, is_maximum_choice A pi X (C X).

(** sec:robust and def:minors speak of a collection on a subset J of the students. Here it is
    a collection on all of them in which those outside J are loops, as the paper extends it.
    The rule on J is then [greedy A pi] on the subsets of J. *)
Definition lives_on J A := forall X, A X -> X \subset J.
Definition substitutable_on J C :=
  forall X Y, X \subset Y -> Y \subset J -> C Y :&: X \subset C X.
Definition size_monotone_on J C :=
  forall X Y, X \subset Y -> Y \subset J -> #|C X| <= #|C Y|.

(** def:minors *)
Definition deletion A (i : I) := fun X => (i \notin X) && A X.
Definition contraction A (i : I) := fun X => (i \notin X) && A (i |: X).

End Choice.

(** * Matchings *)

Notation assignment I S := {ffun I -> option S}.

Section Matchings.
Variables (I S : finType) (M : market I S) (P : profile I S).
Implicit Types (mu nu : assignment I S) (C : S -> rule I) (X : {set I}).

Definition choice_rules C := forall s, is_choice_rule (fits M s) (C s).
Definition greedy_rules : S -> rule I := fun s => greedy (fits M s) (priority M s).
Definition cutoff_rules : S -> rule I := fun s => cutoff (fits M s) (priority M s).
Definition cutoff_containing C := forall s, contains_cutoff (fits M s) (priority M s) (C s).

(** mu(s) *)
Definition assigned mu s := [set i | mu i == Some s].

Definition is_matching mu := forall s, fits M s (assigned mu s).
Definition individually_rational mu := forall i, weakly_above (P i) (mu i) None.
Definition ir_matching mu := is_matching mu /\ individually_rational mu.

(** i has justified envy toward j, who is at s. *)
Definition justified_envy mu i j s :=
  [/\ mu j = Some s, above (P i) (Some s) (mu i) & above (priority M s) i j].
Definition fair mu := forall i j s, ~ justified_envy mu i j s.
Definition non_wasteful mu :=
  forall i s, above (P i) (Some s) (mu i) -> ~~ fits M s (i |: assigned mu s).

Definition weakly_dominates mu nu := forall i, weakly_above (P i) (mu i) (nu i).
Definition dominates mu nu := weakly_dominates mu nu /\ exists i, above (P i) (mu i) (nu i).
Definition pareto_efficient mu := forall nu, is_matching nu -> ~ dominates nu mu.

(** sec:fair-benchmark *)
Definition dominates_all_fair mu :=
  forall nu, ir_matching nu -> fair nu -> weakly_dominates mu nu.
Definition student_optimal_fair mu := [/\ ir_matching mu, fair mu & dominates_all_fair mu].

(** D_s(mu), and def:protection *)
Definition demand mu s := [set i | weakly_above (P i) (Some s) (mu i)].
Definition protects C mu :=
  forall s X, X \subset demand mu s -> assigned mu s :&: X \subset C s X.

(** H_s^mu(i), and def:claim-compatibility *)
Definition claimants mu s i := demand mu s :&: higher (priority M s) i.
Definition claim_compatible mu :=
  forall s i, mu i = Some s -> fits M s (i |: claimants mu s i).
Definition weakly_claim_compatible mu :=
  forall s i X, mu i = Some s -> fits M s X -> X \subset claimants mu s i -> fits M s (i |: X).

(** def:greedy-stability *)
Definition blocks mu s (B : {set I}) :=
  [/\ B != set0, B \subset ~: assigned mu s,
      forall i, i \in B -> above (P i) (Some s) (mu i)
    & B \subset greedy_rules s (assigned mu s :|: B)].
Definition greedy_stable mu := individually_rational mu /\ forall s B, ~ blocks mu s B.
Definition weakly_fair mu :=
  forall i j s, justified_envy mu i j s -> ~~ fits M s (i |: (assigned mu s :\ j)).

(** sec:completion. [improves_to] is any finite number of steps, none included. *)
Definition reassign mu i (x : option S) : assignment I S :=
  [ffun j => if j == i then x else mu j].
Definition improvement_step mu nu :=
  exists i s, [/\ above (P i) (Some s) (mu i), fits M s (i |: assigned mu s)
                & nu = reassign mu i (Some s)].
Definition improves_to := clos_refl_trans _ improvement_step.
Definition admits_no_step mu := forall nu, ~ improvement_step mu nu.

(** Each student in turn takes her best acceptable school that still has room for her. *)
Definition dictate mu i :=
  reassign mu i (best (P i) [set s | acceptable (P i) s && fits M s (i |: assigned mu s)]).
Definition serial_dictatorship (pi : ranking I) := foldl dictate [ffun=> None] pi.

End Matchings.

(** * COP-and-Choose (def:cop-and-choose) *)

(** The proposals so far, oldest first. *)
Notation history I S := (seq (I * S)).

(** A proposal-order convention sees the history and who is active, but not the reports. It
    picks an active student, unless there is none. *)
Record convention (I S : finType) := Convention {
  next :> history I S -> {set I} -> option I;
  next_is_active : forall h X, if next h X is Some i then i \in X else X == set0 }.

Section Process.
Variables (I S : finType) (C : S -> rule I) (rho : convention I S) (P : profile I S).
Implicit Type h : history I S.

(** T_s and C_s(T_s) *)
Definition proposers h s := [set i | (i, s) \in h].
Definition selected h s := C s (proposers h s).

Definition offers h i := [set s | i \in selected h s].
Definition untried h i := [set s | acceptable (P i) s && ((i, s) \notin h)].
Definition active h := [set i | (offers h i == set0) && (untried h i != set0)].

Definition propose h :=
  if rho h (active h) is Some i
  then if best (P i) (untried h i) is Some s then rcons h (i, s) else h
  else h.

(** The history at stage k. It stays as it is once nobody is active, which is so after
    |I||S| proposals at most: see [process_ends] in Statements.v. *)
Definition stage k := iter k propose [::].
Definition terminal := stage (#|I| * #|S|).

(** eq:final-choice *)
Definition final_choice h : assignment I S := [ffun i => best (P i) (offers h i)].
Definition cop := final_choice terminal.

Definition disjoint_offers h :=
  forall i s t, i \in selected h s -> i \in selected h t -> s = t.
Definition rejections_are_final :=
  forall i s k l, k <= l -> i \in proposers (stage k) s :\: selected (stage k) s ->
  i \notin selected (stage l) s.
Definition final_choice_is_redundant := forall s, assigned cop s = selected terminal s.

End Process.

(** * Mechanisms *)

(** [cop C rho] is one. *)
Definition mechanism (I S : finType) := profile I S -> assignment I S.

Section Mechanisms.
Variables (I S : finType) (M : market I S).
Implicit Types f g : mechanism I S.

Definition is_mechanism f := forall P, is_matching M (f P).

(** The truth is P, and in Q only i's report may differ. *)
Definition profitable_lie f (P Q : profile I S) i :=
  (forall j, j != i -> Q j = P j) /\ above (P i) (f Q i) (f P i).
Definition manipulable f := exists P Q i, profitable_lie f P Q i.
Definition strategy_proof f := forall P Q i, ~ profitable_lie f P Q i.

Definition weakly_dominates_mechanism f g := forall P, weakly_dominates P (f P) (g P).
Definition dominates_mechanism f g :=
  weakly_dominates_mechanism f g /\ exists P i, above (P i) (f P i) (g P i).

Definition undominated_among_strategy_proof g :=
  forall f, is_mechanism f -> strategy_proof f -> ~ dominates_mechanism f g.
Definition no_strategy_proof_weakly_dominates g :=
  forall f, is_mechanism f -> strategy_proof f -> ~ weakly_dominates_mechanism f g.

Definition order_independent (C : S -> rule I) :=
  forall rho rho' P, cop C rho P = cop C rho' P.

End Mechanisms.

(** * Robustness (sec:robust) *)

Section Robustness.
Variables (I : finType) (A : constraint I) (pi : ranking I).

Definition has_school S (M : market I S) (a : S) := fits M a = A /\ priority M a = pi.

Definition robustly_order_independent :=
  forall S (M : market I S) C a, has_school M a -> choice_rules M C -> C a =1 greedy A pi ->
  (forall s, s != a -> substitutable (C s)) ->
  order_independent C.

Definition robustly_strategy_proof :=
  forall S (M : market I S) C a, has_school M a -> choice_rules M C -> C a =1 greedy A pi ->
  (forall s, s != a -> substitutable (C s) /\ size_monotone (C s)) ->
  forall rho, strategy_proof (cop C rho).

(** Two schools: [true] is the given one, and [false] is an additional one of capacity one. *)
Definition adds_one_seat (M : market I bool_finType) :=
  has_school M true /\ forall X, fits M false X = (#|X| <= 1).

End Robustness.

(** * Knapsack constraints (prop:ascending) *)

(** The paper's needs and capacities are non-negative reals. Coq's reals rest on axioms, so
    they range here over any number system with these laws, which those reals obey. *)
Record amounts := Amounts {
  amount :> Type;
  nothing : amount;
  plus : amount -> amount -> amount;
  at_most : amount -> amount -> bool;
  plus_associative : associative plus;
  plus_commutative : commutative plus;
  plus_nothing : left_id nothing plus;
  at_most_reflexive : reflexive at_most;
  at_most_transitive : transitive at_most;
  nothing_least : forall x, at_most nothing x;
  plus_monotone : forall x y z, at_most x y -> at_most (plus x z) (plus y z) }.

Section Knapsacks.
Variables (I D : finType) (R : amounts) (r : I -> D -> R).

Definition is_knapsack (q : D -> R) (A : constraint I) :=
  forall X, A X = [forall d, at_most (\big[@plus R/nothing R]_(i in X) r i d) (q d)].

Definition needs_at_most i j := [forall d, at_most (r i d) (r j d)].
Definition totally_ordered_needs := forall i j, needs_at_most i j || needs_at_most j i.

(** For reals, the second premise is r_i <> r_j, given the first. *)
Definition refines_ascending (pi : ranking I) :=
  forall i j, needs_at_most i j -> ~~ needs_at_most j i -> above pi i j.

End Knapsacks.

(** * The resource model (sec:resource-model) *)

Section Resources.
Variables (I S D : finType) (M : market I S) (r : I -> D -> nat) (q : S -> D -> nat).
Variable P : profile I S.
Implicit Types (F proposing rejected : {set I}) (R : {set I * S}).

Definition is_resource_market :=
  (forall f, exists d, 0 < r f d) /\
  forall l F, fits M l F = [forall d, \sum_(f in F) r f d <= q l d].

(** eq:weak-accommodation *)
Definition accommodates l f F :=
  [forall d, (r f d == 0) || (r f d + \sum_(g in F) r g d <= q l d)].

(** def:interference-free, of an individually rational matching *)
Definition interference_free (mu : assignment I S) :=
  forall l f, mu f = Some l -> accommodates l f (claimants M P mu l f).

(** KDA and TKDA are Algorithms 3 to 5 of Delacretaz, Kominers and Teytelboym. In each round
    every family proposes to its best locality that has not rejected it, and R gathers the
    rejections. A round that rejects nobody comes within |I||S| rounds and changes nothing:
    see [rounds_end] in Statements.v. *)
Section Rounds.
Variable rejects : forall (l : S) proposing rejected (f : I), bool.

Definition targets R : assignment I S :=
  [ffun f => best (P f) [set l | acceptable (P f) l && ((f, l) \notin R)]].
Definition round R :=
  R :|: [set fl | let: (f, l) := fl in (targets R f == Some l) &&
                  rejects l (assigned (targets R) l) [set g | (g, l) \in R] f].
Definition rejections := iter (#|I| * #|S|) round set0.

End Rounds.

Definition kda_rejects l proposing rejected f :=
  ~~ accommodates l f ((proposing :|: rejected) :&: higher (priority M l) f).
Definition kda := targets (rejections kda_rejects).

(** An incompatible pair is on neither side's list. Only TKDA's thresholds read the part of a
    locality's list that never proposes to it. *)
Variable compatible : I -> S -> bool.
Definition lists_only_compatible := forall f l, acceptable (P f) l -> compatible f l.
Definition listed_above l f := [set g in higher (priority M l) f | compatible g l].

(** No rank exceeds |I| and every finite threshold is below it, so it serves as infinity. *)
Definition infinite := #|I|.

Definition temporary_threshold l proposing f :=
  let H := listed_above l f in
  let B := proposing :&: H in
  if accommodates l f H then infinite
  else if ~~ accommodates l f B then 0
  else \big[minn/infinite]_(F : {set I} | [&& B \subset F, F \subset H & ~~ accommodates l f F])
         #|F|.
Definition threshold l proposing f :=
  if temporary_threshold l proposing f == infinite then infinite
  else \big[minn/infinite]_(g in f |: listed_above l f) temporary_threshold l proposing g.

Definition tkda_rejects l proposing rejected f :=
  threshold l proposing f < #|proposing :&: listed_above l f| + 1.
Definition tkda := targets (rejections tkda_rejects).

End Resources.

(** * Phrases of the statements *)

(** The conclusion of cor:robust-greedy-frontier and cor:greedy-incentives. *)
Definition greedy_is_on_the_frontier I S (M : market I S) :=
  let C := greedy_rules M in
  [/\ forall rho, strategy_proof (cop C rho),
      order_independent C,
      forall rho P, non_wasteful M P (cop C rho P)
    & forall rho, undominated_among_strategy_proof M (cop C rho)].

(** Some resource market that meets all the standing assumptions has a matching with Q. *)
Definition some_resource_matching
    (Q : forall I S D : finType, market I S -> (I -> D -> nat) -> (S -> D -> nat) ->
         profile I S -> assignment I S -> Prop) :=
  exists (I S D : finType) (M : market I S) r q P mu,
  [/\ is_resource_market M r q, forall f l, fits M l [set f] && acceptable (P f) l,
      ir_matching M P mu & Q I S D M r q P mu].
