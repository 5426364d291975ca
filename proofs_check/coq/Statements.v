(** The 38 results of Ehlers and Yenmez, "Priority Blockers", in the paper's order.

    Each is named after its label: thm:dual-protection is [thm_dual_protection]. Its proof is
    the theorem of that name with [_holds] added, in one of the other files. This file holds
    statements only: every other name in them is from Definitions.v or a library.
    [[/\ a, b & c]] is "a, b and c". *)
From mathcomp Require Import ssreflect ssrfun ssrbool eqtype ssrnat seq fintype.
From mathcomp Require Import finfun bigop finset.
From Blockers Require Import Definitions.

(** * Choice rules and the fair benchmark *)

Definition prop_greedy_characterization : Prop :=
  forall I (A : constraint I) pi (C : rule I),
  [/\ is_choice_rule A C, non_wasteful_rule A C & weakly_priority_respecting A pi C]
  <-> C =1 greedy A pi.

Definition prop_cutoff_characterization : Prop :=
  forall I (A : constraint I) pi (C : rule I),
  [/\ is_choice_rule A C, weakly_non_wasteful_rule A pi C & priority_respecting pi C]
  <-> C =1 cutoff A pi.

Definition thm_cutoff_implementation : Prop :=
  forall I S (M : market I S), let C := cutoff_rules M in
  (forall rho P,
    [/\ student_optimal_fair M P (cop C rho P),
        forall k, disjoint_offers C (stage C rho P k)
      & final_choice_is_redundant C rho P])
  /\ order_independent C.

(** * Welfare *)

Definition thm_protection : Prop :=
  forall I S (M : market I S) C P mu,
  choice_rules M C -> ir_matching M P mu -> protects P C mu ->
  forall rho, weakly_dominates P (cop C rho P) mu.

Definition cor_fair_dominance : Prop :=
  forall I S (M : market I S) P rho rho',
  let by_greedy := cop (greedy_rules M) rho P in
  let by_cutoff := cop (cutoff_rules M) rho' P in
  [/\ dominates_all_fair M P by_greedy,
      weakly_dominates P by_greedy by_cutoff
    & by_greedy <> by_cutoff -> dominates P by_greedy by_cutoff].

Definition thm_exact_fair_dominance : Prop :=
  forall I S (M : market I S) C, choice_rules M C ->
  let i := cutoff_containing M C in
  let ii := forall P mu, ir_matching M P mu -> fair M P mu -> protects P C mu in
  let iii := forall P rho, dominates_all_fair M P (cop C rho P) in
  (i <-> ii) /\ (i <-> iii).

Definition prop_cutoff_containing_uniqueness : Prop :=
  forall I (A : constraint I) pi (C : rule I),
  [/\ is_choice_rule A C, consistent C & contains_cutoff A pi C] <-> C =1 greedy A pi.

Definition thm_dual_protection : Prop :=
  forall I S (M : market I S) P mu, ir_matching M P mu ->
  (protects P (cutoff_rules M) mu <-> claim_compatible M P mu) /\
  (protects P (greedy_rules M) mu <-> weakly_claim_compatible M P mu).

(** * Incentives and the Pareto frontier *)

Definition lem_sp_nw_frontier : Prop :=
  forall I S (M : market I S) g, is_mechanism M g ->
  (forall P, individually_rational P (g P)) -> (forall P, non_wasteful M P (g P)) ->
  strategy_proof g -> undominated_among_strategy_proof M g.

Definition lem_greedy_sub_nw : Prop :=
  forall I S (M : market I S), (forall s, substitutable (greedy_rules M s)) ->
  forall rho P, non_wasteful M P (cop (greedy_rules M) rho P).

Definition thm_robust_boundary : Prop :=
  forall I J (A : constraint I) pi, lives_on J A ->
  let sub := substitutable_on J (greedy A pi) in
  let mono := size_monotone_on J (greedy A pi) in
  [/\ (* (i) *)
      robustly_order_independent A pi <-> sub,
      ~ sub -> exists2 M, adds_one_seat A pi M & exists P rho rho' v,
        let mu := cop (greedy_rules M) rho P in
        let nu := cop (greedy_rules M) rho' P in
        [/\ mu v <> None, nu v = None, forall i, i != v -> mu i = nu i & dominates P mu nu],
      (* (ii) *)
      robustly_strategy_proof A pi <-> sub /\ mono
    & ~ sub \/ ~ mono -> exists2 M, adds_one_seat A pi M &
        forall rho, manipulable (cop (greedy_rules M) rho)].

Definition cor_robust_greedy_frontier : Prop :=
  forall I S (M : market I S),
  (forall s, substitutable (greedy_rules M s) /\ size_monotone (greedy_rules M s)) ->
  greedy_is_on_the_frontier M.

Definition prop_greedy_dominates_sp_class : Prop :=
  forall I S (M : market I S) C rho rho',
  (forall s, substitutable (greedy_rules M s) /\ size_monotone (greedy_rules M s)) ->
  choice_rules M C -> (forall s, substitutable (C s)) -> cutoff_containing M C ->
  strategy_proof (cop C rho') ->
  weakly_dominates_mechanism (cop (greedy_rules M) rho) (cop C rho').

Definition thm_sp_pareto_frontier : Prop :=
  forall I J (A : constraint I) pi, lives_on J A ->
  ~ substitutable_on J (greedy A pi) \/ ~ size_monotone_on J (greedy A pi) ->
  exists2 M, adds_one_seat A pi M &
  forall rho, no_strategy_proof_weakly_dominates M (cop (greedy_rules M) rho).

Definition prop_cutoff_incentives : Prop :=
  [/\ forall I (A : constraint I), is_capacity A <->
        forall pi S (M : market I S) a, has_school A pi M a ->
        (forall s, s != a -> is_capacity (fits M s)) ->
        forall rho, strategy_proof (cop (cutoff_rules M) rho),
      forall I S (M : market I S), (forall s, is_capacity (fits M s)) ->
        forall rho, strategy_proof (cop (cutoff_rules M) rho)
    & forall I (A : constraint I), ~ is_capacity A ->
        exists pi, exists2 M, adds_one_seat A pi M &
        forall rho, manipulable (cop (cutoff_rules M) rho)].

Definition cor_greedy_incentives : Prop :=
  [/\ forall I (A : constraint I), is_matroid A <-> forall pi, robustly_strategy_proof A pi,
      forall I S (M : market I S), (forall s, is_matroid (fits M s)) ->
        greedy_is_on_the_frontier M
    & forall I (A : constraint I), ~ is_matroid A ->
        exists pi, exists2 M, adds_one_seat A pi M &
        forall rho, manipulable (cop (greedy_rules M) rho) /\
                    no_strategy_proof_weakly_dominates M (cop (greedy_rules M) rho)].

Definition prop_ascending : Prop :=
  forall (I D : finType) (R : amounts) (r : I -> D -> R) q A pi,
  is_knapsack r q A -> totally_ordered_needs r -> refines_ascending r pi ->
  [/\ substitutable (greedy A pi), size_monotone (greedy A pi),
      robustly_order_independent A pi & robustly_strategy_proof A pi].

Definition cor_ascending_efficiency : Prop :=
  forall (I S D : finType) (R : amounts) (r : I -> D -> R) (q : S -> D -> R) M pi,
  (forall s, is_knapsack r (q s) (fits M s)) -> totally_ordered_needs r ->
  (forall s, priority M s = pi) -> refines_ascending r pi ->
  forall rho P, let mu := serial_dictatorship M P pi in
  [/\ cop (greedy_rules M) rho P = mu, cop (cutoff_rules M) rho P = mu
    & pareto_efficient M P mu].

(** * Refugee resettlement

    Of the standing assumptions of sec:resource-model, the claims about every market assume
    only that needs are not zero and that no family lists an incompatible locality. The
    examples meet them all: every family fits alone in every locality and accepts it. *)

Definition prop_resource_hierarchy : Prop :=
  [/\ forall (I S D : finType) (M : market I S) (r : I -> D -> nat) q P mu,
        is_resource_market M r q -> ir_matching M P mu ->
        [/\ fair M P mu -> claim_compatible M P mu,
            claim_compatible M P mu -> interference_free M r q P mu
          & interference_free M r q P mu -> weakly_claim_compatible M P mu],
      some_resource_matching (fun _ _ _ M r q P mu =>
        claim_compatible M P mu /\ ~ fair M P mu),
      some_resource_matching (fun _ _ _ M r q P mu =>
        interference_free M r q P mu /\ ~ claim_compatible M P mu)
    & some_resource_matching (fun _ _ _ M r q P mu =>
        weakly_claim_compatible M P mu /\ ~ interference_free M r q P mu)].

Definition prop_kda_coincidence : Prop :=
  forall (I S D : finType) (M : market I S) (r : I -> D -> nat) q,
  is_resource_market M r q -> #|D| = 1 -> forall P,
  (forall rho, cop (cutoff_rules M) rho P = kda M r q P) /\
  student_optimal_fair M P (kda M r q P).

Definition cor_if_dominance : Prop :=
  forall (I S D : finType) (M : market I S) (r : I -> D -> nat) q compatible P rho,
  is_resource_market M r q -> lists_only_compatible P compatible ->
  let by_greedy := cop (greedy_rules M) rho P in
  let by_cutoff := cop (cutoff_rules M) rho P in
  let by_kda := kda M r q P in
  let by_tkda := tkda M r q P compatible in
  [/\ forall mu, ir_matching M P mu -> interference_free M r q P mu ->
        weakly_dominates P by_greedy mu,
      weakly_dominates P by_greedy by_kda /\ weakly_dominates P by_greedy by_tkda,
      weakly_dominates P by_kda by_cutoff /\ weakly_dominates P by_kda by_tkda
    & #|D| = 1 -> by_kda = by_cutoff].

(** * The appendix *)

Definition lem_cutoff_rejection : Prop :=
  forall I (A : constraint I) pi, substitutable (cutoff A pi).

Definition prop_substitutability_cop : Prop :=
  forall I S (M : market I S) C, choice_rules M C -> (forall s, substitutable (C s)) ->
  (forall rho P,
    [/\ rejections_are_final C rho P,
        forall k, disjoint_offers C (stage C rho P k),
        forall i, #|offers C (terminal C rho P) i| <= 1
      & final_choice_is_redundant C rho P])
  /\ order_independent C.

Definition lem_cutoff_protects_fair : Prop :=
  forall I S (M : market I S) P mu,
  ir_matching M P mu -> fair M P mu -> protects P (cutoff_rules M) mu.

Definition lem_greedy_consistency : Prop :=
  forall I (A : constraint I) pi, consistent (greedy A pi).

Definition lem_greedy_prefix : Prop :=
  forall I (A : constraint I) pi (X : {set I}) i, i \in X ->
  greedy A pi X :&: higher pi i = greedy A pi (X :&: higher pi i) /\
  (i \in greedy A pi X <-> A (i |: greedy A pi (X :&: higher pi i))).

Definition lem_aizerman : Prop :=
  forall I (A : constraint I) (C : rule I), is_choice_rule A C ->
  path_independent C <-> consistent C /\ substitutable C.

Definition lem_sub_sm_sufficient : Prop :=
  forall I S (M : market I S) C, choice_rules M C ->
  (forall s, substitutable (C s) /\ size_monotone (C s)) ->
  [/\ forall rho P, rejections_are_final C rho P,
      forall rho P, final_choice_is_redundant C rho P,
      order_independent C
    & forall rho, strategy_proof (cop C rho)].

Definition lem_matroid_known : Prop :=
  forall I (A : constraint I), (forall pi, substitutable (greedy A pi)) <-> is_matroid A.

(** * The online appendix *)

Definition thm_no_sp_class : Prop :=
  exists I S (M : market I S),
  forall C, choice_rules M C -> cutoff_containing M C -> forall rho, manipulable (cop C rho).

(** The first part says that C^m is well defined. *)
Definition cor_maximum_enrollment : Prop :=
  forall I S (M : market I S),
  let is_Cm C := forall s, is_maximum_completion (fits M s) (priority M s) (C s) in
  (exists C, is_Cm C) /\
  forall C, is_Cm C ->
  [/\ forall P rho, dominates_all_fair M P (cop C rho P),
      forall s, non_wasteful_rule (fits M s) (C s)
    & forall s X, #|greedy_rules M s X| <= #|C s X|].

Definition lem_weak_claim_nesting : Prop :=
  forall I (A : constraint I) pi,
  (forall X, cutoff A pi X \subset weak_claim A pi X /\
             weak_claim A pi X \subset greedy A pi X)
  /\ is_choice_rule A (weak_claim A pi).

Definition thm_exact_weak_claim : Prop :=
  forall I S (M : market I S) C, choice_rules M C ->
  let i := forall s X, weak_claim (fits M s) (priority M s) X \subset C s X in
  let ii := forall P mu, ir_matching M P mu -> weakly_claim_compatible M P mu ->
    protects P C mu in
  let iii := forall P rho mu, ir_matching M P mu -> weakly_claim_compatible M P mu ->
    weakly_dominates P (cop C rho P) mu in
  (i <-> ii) /\ (i <-> iii).

Definition prop_beyond_benchmark_completion : Prop :=
  exists I S (M : market I S) P mu,
  [/\ student_optimal_fair M P mu, admits_no_step M P mu
    & forall rho, let by_greedy := cop (greedy_rules M) rho P in
      [/\ dominates P by_greedy mu, pareto_efficient M P by_greedy
        & forall nu, improves_to M P mu nu ->
          nu <> by_greedy /\ ~ weakly_dominates P nu by_greedy]].

Definition prop_completion : Prop :=
  forall I S (M : market I S) P,
  (forall mu, ir_matching M P mu ->
    (* No sequence of steps goes on for ever, and a maximal one ends well. *)
    (forall path : nat -> assignment I S, path 0 = mu ->
       ~ forall k, improvement_step M P (path k) (path k.+1)) /\
    (forall nu, improves_to M P mu nu -> admits_no_step M P nu ->
       [/\ ir_matching M P nu, non_wasteful M P nu & weakly_dominates P nu mu]))
  /\
  (forall C rho, choice_rules M C -> cutoff_containing M C -> let mu := cop C rho P in
    (exists nu, [/\ improves_to M P mu nu, is_matching M nu, non_wasteful M P nu
                  & dominates_all_fair M P nu]) /\
    (exists nu, [/\ weakly_dominates P nu mu, is_matching M nu, pareto_efficient M P nu
                  & dominates_all_fair M P nu])).

Definition prop_greedy_stability : Prop :=
  forall I S (M : market I S) P, let C := greedy_rules M in
  [/\ (* (i) *)
      forall mu, ir_matching M P mu ->
        greedy_stable M P mu <->
        forall i s, above (P i) (Some s) (mu i) ->
          ~~ fits M s (i |: (assigned mu s :&: higher (priority M s) i)),
      forall mu, is_matching M mu -> greedy_stable M P mu ->
        non_wasteful M P mu /\ weakly_fair M P mu,
      (* (ii) *)
      forall rho, disjoint_offers C (terminal C rho P) -> greedy_stable M P (cop C rho P)
    & (forall s, substitutable (C s)) \/
      (forall s, robustly_strategy_proof (fits M s) (priority M s)) ->
      forall rho, disjoint_offers C (terminal C rho P) /\ greedy_stable M P (cop C rho P)].

Definition prop_common_priority_efficiency : Prop :=
  forall I S (M : market I S) pi,
  (forall s, priority M s = pi) -> (forall s, substitutable (greedy_rules M s)) ->
  forall rho P, let mu := cop (greedy_rules M) rho P in
  mu = serial_dictatorship M P pi /\ pareto_efficient M P mu.

(** i is the highest-priority student of J. The last line is why the recursion is finite. *)
Definition prop_fixed_priority : Prop :=
  forall I J (A : constraint I) pi i,
  lives_on J A -> i \in J -> (forall j, j \in J -> weakly_above pi i j) ->
  let K := J :\ i in
  let C := greedy A pi in
  let Cd := greedy (deletion A i) pi in
  let Cc := greedy (contraction A i) pi in
  let both J C := substitutable_on J C /\ size_monotone_on J C in
  [/\ ~~ A [set i] ->
        (substitutable_on J C <-> substitutable_on K Cd) /\
        (size_monotone_on J C <-> size_monotone_on K Cd),
      A [set i] ->
        [/\ substitutable_on J C <->
              [/\ substitutable_on K Cd, substitutable_on K Cc
                & forall X : {set I}, X \subset K -> Cc X \subset Cd X],
            size_monotone_on J C <->
              [/\ size_monotone_on K Cd, size_monotone_on K Cc
                & forall X : {set I}, X \subset K -> #|Cd X| <= 1 + #|Cc X|]
          & both J C <->
              [/\ both K Cd, both K Cc
                & forall X : {set I}, X \subset K ->
                  Cc X \subset Cd X /\ #|Cd X :\: Cc X| <= 1]]
    & [/\ lives_on K (deletion A i), lives_on K (contraction A i) & #|K| + 1 = #|J|]].

(** * The definitions mean what they say

    These are not results of the paper. Without them, some above could be true for want of
    anything to apply to. *)

(** Every strict total order is a ranking. *)
Definition rankings_are_all_orders : Prop :=
  forall (T : finType) (lt : T -> T -> bool),
  irreflexive lt -> transitive lt -> (forall x y, x != y -> lt x y || lt y x) ->
  exists r : ranking T, forall x y, above r x y = lt x y.

(** There is a convention, and under each the process ends, in an individually rational
    matching. *)
Definition process_ends : Prop :=
  forall I S (M : market I S), inhabited (convention I S) /\
  forall C rho P, choice_rules M C ->
  active C P (terminal C rho P) = set0 /\ ir_matching M P (cop C rho P).

(** KDA and TKDA stop at a round that rejects nobody. *)
Definition rounds_end : Prop :=
  forall I S (P : profile I S) rejects,
  round P rejects (rejections P rejects) = rejections P rejects.

(** * Stronger than the paper (docs/errata.md) *)

(** With a common priority, any greedy-stable matching is the serial dictatorship. *)
Definition stable_is_serial_dictatorship : Prop :=
  forall I S (M : market I S) P pi mu, (forall s, priority M s = pi) ->
  is_matching M mu -> greedy_stable M P mu ->
  mu = serial_dictatorship M P pi /\ pareto_efficient M P mu.

(** prop:greedy-dominates-sp-class needs neither strategy-proofness nor its assumptions on
    greedy choice. *)
Definition greedy_dominates_every_substitutable : Prop :=
  forall I S (M : market I S) C rho rho',
  choice_rules M C -> (forall s, substitutable (C s)) -> cutoff_containing M C ->
  weakly_dominates_mechanism (cop (greedy_rules M) rho) (cop C rho').

(** KDA is the family-optimal interference-free matching, and TKDA is interference-free. *)
Definition kda_and_tkda_are_interference_free : Prop :=
  forall (I S D : finType) (M : market I S) (r : I -> D -> nat) q P compatible,
  is_resource_market M r q -> lists_only_compatible P compatible ->
  let free mu := ir_matching M P mu /\ interference_free M r q P mu in
  [/\ free (kda M r q P), forall mu, free mu -> weakly_dominates P (kda M r q P) mu
    & free (tkda M r q P compatible)].

(** Greedy, cutoff and KDA ignore where a school ranks a student who does not list it, and
    whether she fits there. *)
Definition unlisted_pairs_are_ignored : Prop :=
  forall I S (M M' : market I S) (P : profile I S),
  (forall s i j, acceptable (P i) s -> acceptable (P j) s ->
     above (priority M s) i j = above (priority M' s) i j) ->
  (forall s (X : {set I}), (forall i, i \in X -> acceptable (P i) s) ->
     fits M s X = fits M' s X) ->
  [/\ forall rho, cop (greedy_rules M) rho P = cop (greedy_rules M') rho P,
      forall rho, cop (cutoff_rules M) rho P = cop (cutoff_rules M') rho P
    & forall (D : finType) (r : I -> D -> nat) q, kda M r q P = kda M' r q P].

(** TKDA is the same if a locality's incompatible families are put at the end of its list. *)
Definition incompatible_is_ranked_last : Prop :=
  forall (I S D : finType) (M M' : market I S) (r : I -> D -> nat) q P compatible,
  lists_only_compatible P compatible ->
  (forall l f g, compatible f l ->
     above (priority M' l) g f = above (priority M l) g f && compatible g l) ->
  tkda M r q P compatible = tkda M' r q P (fun _ _ => true).

(** * Beyond the paper (docs/findings.md) *)

(** A substitutable rule that is not size monotone is manipulable beside some school of one
    seat, under every convention. *)
Definition size_monotonicity_is_necessary : Prop :=
  forall I (A : constraint I) pi (C : rule I),
  is_choice_rule A C -> substitutable C -> ~ size_monotone C ->
  exists2 M, adds_one_seat A pi M &
  forall rho, manipulable (cop (fun s : bool => if s then C else greedy_rules M s) rho).
