(** The cut-off in Theorem 2: from F >= L to a function that is bounded above, at any level below L. *)
Require Import Reals Lra List Classical Coquelicot.Coquelicot.
From Stockproof Require Import Calculus Steps Diffusion.
Local Open Scope R_scope.

Section Cutoff.
Variables (a b : Rbar) (drift variance holding zeta g0 : R -> R) (c L : R).
Variables (ordering : R -> R -> R) (allowed : R -> R -> Prop).
Local Notation inside := (inside a b).
Local Notation s := (scale drift variance c).
Local Notation solves := (solves a b drift variance c (jumps := nil)).

Hypothesis process : nondegenerate a b drift variance c.
Hypothesis holding_continuous : continuous_inside a b holding.
Hypothesis Zeta : accrues a b drift variance c (fun _ => 1) zeta.
Hypothesis G0 : accrues a b drift variance c holding g0.

Definition U x := 1 * g0 x + - L * zeta x.

(** c1 >= 0, and F >= L. *)
Hypothesis orders : forall y z, inside y -> inside z -> y < z -> allowed y z ->
  0 <= ordering y z /\ 0 <= ordering y z + U z - U y.

(** Hypotheses (1), (2) and (4) of Lemma 1 at the given level, for a phi that is bounded above.
    Near a, phi' >= U', so phi inherits hypothesis (3) from U. *)
Definition floor_function level := exists (phi phi' : R -> R) (kinks : list R) (top : R),
  (forall x, inside x -> phi x <= top /\ is_derive phi x (phi' x) /\ continuous phi' x) /\
  (forall x, inside x -> ~ In x kinks -> exists phi'' : R,
    is_derive phi' x phi'' /\ level <= variance x / 2 * phi'' + drift x * phi' x + holding x) /\
  (forall y z, inside y -> inside z -> y < z -> allowed y z -> 0 <= ordering y z + phi z - phi y) /\
  near_a a b (fun x => Derive U x <= phi' x) /\ negligible a b drift variance c phi'.

(** Subtracting a multiple of s from a slope keeps its equation. *)
Lemma shifted_slope f g w k x : solves f g w -> inside x -> exists dv : R,
  is_derive (fun x => s x * (w x - k)) x dv /\ variance x / 2 * dv + drift x * (s x * (w x - k)) + f x = 0.
Proof.
  intros [_ S] X. eexists. split.
  - exact (derive_mult _ _ _ _ _ (scale_derive _ _ _ _ _ process x X no_jump)
      (derive_minus _ _ _ _ _ (proj2 (proj2 (S x X)) no_jump) (derive_const k x))).
  - pose proof (scale_pos drift variance c x). pose proof (variance_pos _ _ _ _ _ process x X).
    unfold speed. field. lra.
Qed.

Lemma rises_inside (f df : R -> R) y z : inside y -> inside z -> y <= z ->
  (forall x, inside x -> y <= x <= z -> is_derive f x (df x) /\ 0 <= df x) -> f y <= f z.
Proof.
  intros Y Z YZ H. assert (D := fun x X => H x (inside_between a b y z x Y Z X) X).
  apply (rises f nil); [easy| |]; intros x X; [exact (derive_continuous _ _ _ (proj1 (D x X)))|].
  exists (df x). apply D. lra.
Qed.

Lemma slope_falls f g w y z : solves f g w -> inside y -> inside z -> y <= z ->
  (forall x, inside x -> y <= x -> 0 <= f x) -> w z <= w y.
Proof.
  intros [_ S] Y Z YZ F. apply Ropp_le_cancel.
  apply (rises_inside (fun x => - w x) (fun x => - (- 2 * f x * speed drift variance c x))); auto.
  intros x X [YX _]. split; [exact (derive_opp _ _ _ (proj2 (proj2 (S x X)) no_jump))|].
  generalize (F x X YX) (speed_pos _ _ _ _ _ process x X). nra.
Qed.

Lemma solutions : exists time cost, solves (fun _ => 1) zeta time /\ forall k,
  solves (fun x => 1 * holding x + k * 1) (fun x => 1 * g0 x + k * zeta x) (fun x => 1 * cost x + k * time x).
Proof.
  destruct (accrues_solves _ _ _ _ _ process _ _ (stepwise_const _ _ _ 1) Zeta) as [time T].
  destruct (accrues_solves _ _ _ _ _ process _ _ (continuous_stepwise _ _ _ _ holding_continuous) G0) as [cost C].
  exists time, cost. split; [exact T|]. intros k. now apply (solves_combination _ _ _ _ _ process).
Qed.

(** If U is bounded above, it serves as it is. *)
Theorem bounded_case top level : (forall x, inside x -> U x <= top) -> level <= L -> floor_function level.
Proof.
  intros Top Level. destruct solutions as (time & cost & _ & S). specialize (S (- L)).
  set (w x := 1 * cost x + - L * time x) in S.
  assert (D : forall x, inside x -> is_derive U x (s x * (w x - 0))).
  { intros x X. rewrite Rminus_0_r. exact (proj1 (proj2 S x X)). }
  exists U, (fun x => s x * (w x - 0)), nil, top. split; [|split; [|split; [apply orders|split]]].
  - intros x X. destruct (shifted_slope _ _ _ 0 x S X) as (dv & V%derive_continuous & _). auto.
  - intros x X _. destruct (shifted_slope _ _ _ 0 x S X) as (dv & V & E). exists dv. split; [exact V|lra].
  - exists c. split; [apply process|]. intros x X _. rewrite (is_derive_unique _ _ _ (D x X)). lra.
  - intros e E. destruct (limit_near _ _ _ e (proj1 S) E) as (r & R & N). exists r. split; [exact R|].
    intros x X RX. generalize (N x X RX) (scale_pos drift variance c x). intros. apply Rle_div_l; nra.
Qed.

(** If U is nowhere below [r] higher than at [r], and c0 >= L from there on, U can be cut off. *)
Theorem cut_case r d : inside r -> 0 < d -> (forall x, inside x -> x <= r -> U x <= U r) ->
  (forall x, inside x -> r <= x -> L <= holding x) -> floor_function (L - d).
Proof.
  intros Hr Hd Peak Dear. destruct solutions as (time & cost & T & S).
  pose proof (S (- L)) as SU. specialize (S (d - L)). set (w x := 1 * cost x + (d - L) * time x) in S.
  assert (exists far, inside far /\ r < far /\ w far <= d * time r) as (far & Far & RF & Small).
  { pose proof (near_b_proper a b r Hr). pose proof (time_positive _ _ _ _ _ process _ _ r T Hr).
    destruct (filter_ex _ (filter_and _ _ (near_b_beyond a b r Hr)
      (limit_near _ _ _ (d * time r) (proj1 S) ltac:(nra)))) as (x & [? ?] & ?).
    exists x. repeat (split; [assumption|]). lra. }
  set (v := glue far (fun x => s x * (w x - w far)) (fun _ => 0)). set (phi := RInt v r : R -> R).
  assert (V : forall x, inside x -> continuous v x).
  { intros x X. destruct (shifted_slope _ _ _ (w far) x S X) as (dv & D%derive_continuous & _).
    apply glue_continuous; [lra|auto|intros _; apply continuous_const]. }
  assert (D := primitive_derive a b v r Hr V). fold phi in D.
  assert (Steeper : forall x, inside x -> x <= r -> s x * (1 * cost x + - L * time x) <= v x).
  { intros x X XR. unfold v. rewrite glue_left by lra. apply Rmult_le_compat_l; [apply Rlt_le, scale_pos|].
    generalize (slope_falls _ _ _ x r T X Hr XR (fun _ _ _ => Rle_0_1)). unfold w at 1. nra. }
  assert (Left : forall y z, inside y -> inside z -> y <= z -> z <= r -> phi y - U y <= phi z - U z).
  { intros y z Y Z YZ ZR.
    apply (rises_inside (fun x => phi x - U x) (fun x => v x - s x * (1 * cost x + - L * time x))); auto.
    intros x X ?. split; [exact (derive_minus _ _ _ _ _ (D x X) (proj1 (proj2 SU x X)))|].
    generalize (Steeper x X). lra. }
  assert (Right : forall y z, inside y -> inside z -> r <= y -> y <= z -> phi y <= phi z).
  { intros y z Y Z RY YZ. apply (rises_inside phi v); auto. intros x X ?. split; [auto|].
    unfold v, glue. destruct Rle_dec as [XF|]; [|lra]. apply Rmult_le_pos; [apply Rlt_le, scale_pos|].
    apply (Rminus_le_0 (w far)), (slope_falls _ _ _ x far S X Far XF). intros u I ?. generalize (Dear u I). lra. }
  assert (Below : forall y z, inside y -> inside z -> y <= z -> r <= z -> phi y <= phi z).
  { intros y z Y Z YZ RZ. destruct (Rle_lt_dec y r) as [YR|]; [|apply Right; auto; lra].
    generalize (Left y r Y Hr YR) (Peak y Y YR) (Right r z Hr Z). lra. }
  exists phi, v, (far :: nil), (phi far). split; [|split; [|split; [|split]]].
  - intros x X. split; [|auto]. destruct (Rle_lt_dec x far) as [|FX]; [apply Below; auto; lra|].
    enough (RInt v far x = 0 :> R) by (generalize (primitive_difference a b v r Hr V far x Far X); unfold phi; lra).
    rewrite (RInt_ext v (fun _ => 0)), RInt_const; [apply Rmult_0_r|].
    intros u. rewrite Rmin_left by lra. intros [? _]. now apply glue_right.
  - intros x X N. destruct (Rtotal_order x far) as [XF|[->|FX]]; [|now destruct N; left|].
    + destruct (shifted_slope _ _ _ (w far) x S X) as (dv & Dv & E). exists dv.
      split; [exact (is_derive_ext_loc _ _ _ _ (glue_near_left _ _ _ _ XF) Dv)|].
      unfold v. rewrite glue_left; lra.
    + exists 0. split; [exact (is_derive_ext_loc _ _ _ _ (glue_near_right _ _ _ _ FX) (derive_const 0 x))|].
      unfold v. rewrite glue_right by exact FX. generalize (Dear x X). lra.
  - intros y z Y Z YZ A. destruct (orders y z Y Z YZ A).
    generalize (Left y z Y Z) (Below y z Y Z). lra.
  - exists r. split; [exact Hr|]. intros x X XR.
    rewrite (is_derive_unique U _ _ (proj1 (proj2 SU x X))). apply Steeper; [exact X|lra].
  - apply (nonpositive_negligible _ _ _ _ _ process). exists far. split; [exact Far|].
    intros x _ FX. unfold v. rewrite glue_right; lra.
Qed.

(** One of the two cases holds if U is bounded above below some level, and c0 >= L beyond it. *)
Theorem cutoff r top d : inside r -> 0 < d -> (forall x, inside x -> x <= r -> U x <= top) ->
  (forall x, inside x -> r <= x -> L <= holding x) -> floor_function (L - d).
Proof.
  intros Hr Hd Top Dear. destruct (classic (exists x, inside x /\ top < U x)) as [(x & X & High)|N].
  - assert (RX : r <= x) by (generalize (Top x X); lra).
    destruct solutions as (time & cost & _ & S). specialize (S (- L)).
    destruct (continuity_ab_maj U r x RX) as (peak & Peak & P).
    { intros u I. apply continuity_pt_filterlim.
      exact (derive_continuous _ _ _ (proj1 (proj2 S u (inside_between a b r x u Hr X I)))). }
    apply (cut_case peak); [exact (inside_between a b r x peak Hr X P)|exact Hd| |]; intros u I ?.
    + generalize (Top u I) (Peak u) (Peak x). lra.
    + apply Dear; [exact I|lra].
  - apply (bounded_case top); [|lra]. intros x X. apply Rnot_lt_le. eauto.
Qed.
End Cutoff.
