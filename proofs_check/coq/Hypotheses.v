(** What an instance of a statement must prove: that its hypotheses can be met.

    A statement has one case for each conjunct that rests on a hypothesis. The case says that
    the variables have values which meet all the hypotheses on the way to that conjunct. So
    [forall x, a x -> (b x -> c x) /\ (d x <-> e x)] has the cases [exists x, a x /\ b x] and
    [exists x, a x /\ d x]. An equivalence counts its left side, which gives the right.
    Nothing else is opened: not a definition, a negation or a claim that something exists. *)
From Coq Require ssrbool.

(** From [fun x => [a x; b x]] to [[exists x, a x; exists x, b x]]; or, if x is the proof of a
    hypothesis h, to [[h /\ a; h /\ b]]. *)
Ltac for_some cases :=
  lazymatch cases with
  | fun _ => nil => constr:(@nil Prop)
  | fun x : ?T => cons (@?first x) (@?rest x) =>
      let rest := for_some rest in
      match first with
      | fun _ => ?case => let _ := constr:(T : Prop) in constr:(cons (T /\ case) rest)
      | _ => constr:(cons (ex first) rest)
      end
  end.

Ltac cases_of statement :=
  lazymatch eval cbv beta zeta in statement with
  | forall x : ?T, @?body x =>
      let cases := constr:(fun x : T => ltac:(let one := cases_of (body x) in exact one)) in
      (* The first branch is well typed only if T is a hypothesis. *)
      match cases with
      | fun _ => nil => constr:(@cons Prop T nil)
      | _ => for_some cases
      end
  | ?a <-> _ => constr:(cons a nil)
  | ?a /\ ?b =>
      let a := cases_of a in let b := cases_of b in eval cbv [app] in (app a b)
  | ssrbool.and3 ?a ?b ?c => cases_of (a /\ b /\ c)
  | ssrbool.and4 ?a ?b ?c ?d => cases_of (a /\ b /\ c /\ d)
  | ssrbool.and5 ?a ?b ?c ?d ?e => cases_of (a /\ b /\ c /\ d /\ e)
  | _ => constr:(@nil Prop)
  end.

Ltac all_of cases :=
  lazymatch cases with
  | nil => constr:(True)
  | cons ?last nil => last
  | cons ?first ?rest => let rest := all_of rest in constr:(first /\ rest)
  end.

Notation hypotheses_of name := ltac:(
  let statement := eval red in name in
  let cases := cases_of statement in
  let all := all_of cases in exact all) (only parsing).
