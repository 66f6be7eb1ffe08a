(** Formulas with kinks: each is checked between its kinks, by the branches that it takes there. *)
Require Import Reals Lra Bool List QArith Qreals Coquelicot.Coquelicot.
From Stockproof Require Import Calculus Steps Formula Enclosure Range.
Import ListNotations.
Local Open Scope R_scope.
Local Open Scope lazy_bool_scope.

Definition middle l r : Q := Qred
  match l, r with At p, At q => (p + q) * (1 # 2) | At p, _ => p + 1 | _, At q => q - 1 | _, _ => 0 end.

Section Branches.
(** No search cuts more often than this. *)
Variable fuel : nat.

(** A test on the open interval from [l] to [r]. Its ends count as tails, so a formula may vanish there. *)
Definition on_open l r t :=
  below r l ||| throughout {| low := l; high := r; centre := middle l r; depth := fuel |} t Bottom Top.

Lemma on_open_correct (l r : level) t (P : R -> Prop) x :
  tests t P -> on_open l r t = true -> inside l r x -> P x.
Proof.
  intros T [H|H]%either_true X; [|exact (everywhere_correct _ t P x T H X)].
  destruct (below_real r l) as [N|]; [|easy]. destruct X as [A B].
  now destruct (Rbar_lt_not_le _ _ (Rbar_lt_trans _ _ _ A B) N).
Qed.

Definition nonneg_between l r e := on_open l r (nonneg_test 5 e).

Lemma nonneg_between_correct (l r : level) e x : nonneg_between l r e = true -> inside l r x -> 0 <= eval e x.
Proof. exact (on_open_correct l r _ _ x (nonneg_tests 5 e)). Qed.

(** Runs a check on each of the parts into which the levels [cuts] divide the interval. *)
Fixpoint apart cuts (check : level -> level -> bool) l r :=
  match cuts with
  | [] => check l r
  | q :: rest =>
      if below (At q) l ||| below r (At q) then apart rest check l r
      else apart rest check l (At q) &&& apart rest check (At q) r
  end.

Lemma apart_correct cuts check x : ~ In x (map Q2R cuts) -> forall l r : level,
  apart cuts check l r = true -> inside l r x -> exists p q : level, check p q = true /\ inside p q x.
Proof.
  induction cuts as [|q rest IH]; cbn [apart map In]; intros N l r H X; [now exists l, r|].
  assert (N' : ~ In x (map Q2R rest)) by tauto.
  destruct (below (At q) l ||| below r (At q)); [exact (IH N' _ _ H X)|].
  apply both_true in H as [A B]. destruct X as [L R], (Rtotal_order x (Q2R q)) as [O|[O|O]].
  - now apply (IH N' _ _ A).
  - destruct N. now left.
  - now apply (IH N' _ _ B).
Qed.

(** Not negative on an open interval, for a formula that may vanish at the levels [zeros]. *)
Definition nonneg_with_zeros zeros e l r :=
  forallb (fun q => match exact e q with Some v => Qle_bool 0 v | None => false end) zeros &&&
  apart zeros (fun p q => nonneg_between p q e) l r.

Lemma nonneg_with_zeros_correct zeros e (l r : level) x :
  nonneg_with_zeros zeros e l r = true -> inside l r x -> 0 <= eval e x.
Proof.
  intros [Z H]%both_true X. destruct (Classical_Prop.classic (In x (map Q2R zeros))) as [I|N].
  - apply in_map_iff in I as (q & <- & I). apply (proj1 (forallb_forall _ _) Z) in I.
    destruct (exact e q) as [v|] eqn:E; [|easy]. rewrite (exact_correct _ _ _ E), <- (Q2R_int 0).
    now destruct (Qle_real 0 v).
  - destruct (apart_correct _ _ x N _ _ H X) as (p & q & C & I). exact (nonneg_between_correct _ _ _ _ C I).
Qed.

Definition is_above l r f g := on_open l r (by_cells (fun c => cell_nonneg c (sub f g))).

Lemma is_above_correct (l r : level) f g x : is_above l r f g = true -> inside l r x -> eval g x <= eval f x.
Proof.
  unfold is_above. apply (on_open_correct l r _ (fun x => eval g x <= eval f x)), by_cells_tests.
  intros c t u C H. generalize (cell_nonneg_correct _ _ _ _ C H). values. lra.
Qed.

(** The formula without the branches that it does not take between [l] and [r]. *)
Fixpoint resolve l r e :=
  match e with
  | Line _ _ => e
  | Add f g => add (resolve l r f) (resolve l r g)
  | Mul f g => mul (resolve l r f) (resolve l r g)
  | Max f g => let f := resolve l r f in let g := resolve l r g in
      if is_above l r f g then f else if is_above l r g f then g else Max f g
  | Call u f => Call u (resolve l r f)
  | IfNeg test f g => let test := resolve l r test in
      if is_above l r test (const 0) then resolve l r g
      else if on_open l r (positive_test (neg test)) then resolve l r f else IfNeg test f g
  end.

Lemma eval_resolve (l r : level) e x : inside l r x -> eval (resolve l r e) x = eval e x.
Proof.
  intros X. induction e as [k j|f F g G|f F g G|f F g G|u f F|test T f F g G]; cbn [resolve eval].
  - easy.
  - now rewrite eval_add, F, G.
  - now rewrite eval_mul, F, G.
  - rewrite <- F, <- G. destruct is_above eqn:A; [now rewrite Rmax_left by exact (is_above_correct _ _ _ _ _ A X)|].
    destruct (is_above l r (resolve l r g) _) eqn:B; [|easy].
    now rewrite Rmax_right by exact (is_above_correct _ _ _ _ _ B X).
  - now rewrite F.
  - rewrite <- T. destruct is_above eqn:A.
    { generalize (is_above_correct _ _ _ _ _ A X). values. destruct Rlt_dec; lra. }
    destruct (on_open l r (positive_test _)) eqn:B; [|easy].
    generalize (on_open_correct _ _ _ _ x (positive_tests _) B X). cbv beta. values. destruct Rlt_dec; lra.
Qed.

Definition root e := match e with Line k l => if is_zero l then [] else [Qred (- k / l)] | _ => [] end.

Fixpoint switches e :=
  match e with
  | Line _ _ => []
  | Add f g | Mul f g => switches f ++ switches g
  | Max f g => root (sub f g) ++ switches f ++ switches g
  | Call _ f => switches f
  | IfNeg test f g => root test ++ switches test ++ switches f ++ switches g
  end.

(** The levels where a linear test switches branches. Nothing rests on this search. *)
Fixpoint kinks most e l r :=
  match most, find (fun q => negb (below (At q) l ||| below r (At q))) (switches (resolve l r e)) with
  | S most, Some q => q :: kinks most e l (At q) ++ kinks most e (At q) r
  | _, _ => []
  end.

(** Between its kinks the formula is smooth, and passes a check. *)
Definition piecewise (check : expr -> level -> level -> bool) e l r :=
  apart (kinks fuel e l r)
    (fun p q => let f := resolve p q e in on_open p q (regular_test true f) &&& check f p q) l r.

Lemma piecewise_correct check e (l r : level) : piecewise check e l r = true ->
  exists cuts, forall x, inside l r x -> ~ In x cuts -> exists f (p q : level),
    check f p q = true /\ inside p q x /\ is_derive (eval e) x (eval (derivative f) x).
Proof.
  unfold piecewise. generalize (kinks fuel e l r). intros cuts H. exists (map Q2R cuts). intros x X N.
  destruct (apart_correct _ _ x N _ _ H X) as (p & q & [Smooth C]%both_true & I).
  exists (resolve p q e), p, q. do 2 (split; [assumption|]).
  apply (is_derive_ext_loc (eval (resolve p q e))).
  - generalize (inside_open _ _ _ I). apply filter_imp. apply eval_resolve.
  - exact (derivative_correct _ _ (on_open_correct _ _ _ _ x (regular_tests _ _) Smooth I)).
Qed.

Definition rising := piecewise (fun f p q => nonneg_between p q (derivative f)).

Theorem rising_correct e (l r : level) (y z : R) : rising e l r = true -> Rbar_le l y -> y <= z -> Rbar_le z r ->
  (forall x, y <= x <= z -> continuous (eval e) x) -> eval e y <= eval e z.
Proof.
  intros [cuts H]%piecewise_correct L YZ R C. apply (rises _ cuts); [easy..|]. intros x [A B] N.
  destruct (H x (conj (Rbar_le_lt_trans l y x L A) (Rbar_lt_le_trans x z r B R)) N) as (f & p & q & S & I & D).
  eexists. split; [exact D|exact (nonneg_between_correct _ _ _ _ S I)].
Qed.

(** Within [reach] of the level [q], the formula is continuous up to [q] on either side. *)
Definition sides_pass (reach : Q) e q :=
  continuous_at (resolve (At (q - reach)) (At q) e) q &&& continuous_at (resolve (At q) (At (q + reach)) e) q.

Lemma sides_correct reach e q : 0 < Q2R reach -> sides_pass reach e q = true -> has_limits (eval e) (Q2R q).
Proof.
  intros Reach [L%continuous_at_correct R%continuous_at_correct]%both_true.
  split; eexists; [generalize (filterlim_filter_le_1 _ (filter_le_within (fun u => u < Q2R q)) L)
                  |generalize (filterlim_filter_le_1 _ (filter_le_within (fun u => Q2R q < u)) R)];
    apply filterlim_ext_loc; exists (mkposreal _ Reach); intros u U%Rabs_lt_between' Side;
    apply eval_resolve; split; simpl in *; values; lra.
Qed.

(** The formula is continuous from [l] to [r], but for jumps at the given levels. *)
Definition stepwise_passes jumps reach e l r :=
  negb (Qle_bool reach 0) &&& forallb (sides_pass reach e) jumps &&&
  apart jumps (fun p q => on_open p q (regular_test false e)) l r.

Theorem stepwise_correct jumps reach e (l r : level) :
  stepwise_passes jumps reach e l r = true -> stepwise l r (map Q2R jumps) (eval e).
Proof.
  intros [[Reach Limits]%both_true Between]%both_true x X.
  assert (C : ~ In x (map Q2R jumps) -> continuous (eval e) x).
  { intros N. destruct (apart_correct _ _ x N _ _ Between X) as (p & q & C & I).
    exact (regular_continuous _ _ (on_open_correct _ _ _ _ x (regular_tests _ _) C I)). }
  split; [exact C|]. destruct (Classical_Prop.classic (In x (map Q2R jumps))) as [I|N]; [|auto using continuous_has_limits].
  apply in_map_iff in I as (q & <- & I). apply (sides_correct reach); [|exact (proj1 (forallb_forall _ _) Limits q I)].
  rewrite <- (Q2R_int 0). now destruct (Qle_real reach 0).
Qed.
End Branches.

Global Opaque on_open piecewise stepwise_passes.
