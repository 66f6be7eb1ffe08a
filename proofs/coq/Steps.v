(** Functions that are continuous but for finitely many jumps, and their integrals. *)
Require Import Reals Lra List Coquelicot.Coquelicot.
From Stockproof Require Import Calculus.
Local Open Scope R_scope.

Definition has_limits (f : R -> R) x :=
  (exists l : R, filterlim f (at_left x) (locally l)) /\ exists r : R, filterlim f (at_right x) (locally r).

Lemma continuous_has_limits f x : continuous f x -> has_limits f x.
Proof. intros C. split; exists (f x); revert C; apply filterlim_filter_le_1, filter_le_within. Qed.

(** With limits at its ends, a function that is continuous between them has an integral. *)
Lemma integrable_between (f : R -> R) y z : y < z -> has_limits f y -> has_limits f z ->
  (forall x, y < x < z -> continuous f x) -> ex_RInt f y z.
Proof.
  intros L [_ [l Y]] [[r Z] _] C. destruct (C0_extension_lt f l r y z L C Y Z) as (g & G & Same & _).
  apply (ex_RInt_ext g); [|apply (ex_RInt_continuous g); intros; apply G].
  intros x. rewrite Rmin_left, Rmax_right by lra. apply Same.
Qed.

Lemma integrable_with_jumps (f : R -> R) jumps : forall y z, y <= z ->
  (forall x, y <= x <= z -> has_limits f x) -> (forall x, y < x < z -> ~ In x jumps -> continuous f x) ->
  ex_RInt f y z.
Proof.
  induction jumps as [|k jumps IH]; intros y z L Limits C.
  - destruct L as [L| ->]; [|apply ex_RInt_point]. apply integrable_between; auto; apply Limits; lra.
  - assert (Part : forall u v, y <= u <= v -> v <= z -> k <= u \/ v <= k -> ex_RInt f u v).
    { intros u v U V K. apply IH; [lra|intros; apply Limits; lra|].
      intros x X N. apply C; [lra|]. intros [E|E]; [lra|easy]. }
    destruct (Rle_lt_dec k y); [apply Part; lra|]. destruct (Rle_lt_dec z k); [apply Part; lra|].
    apply (ex_RInt_Chasles f y k z); apply Part; lra.
Qed.

(** Just above any level, some stretch is free of jumps. *)
Lemma clear_stretch jumps x far : x < far -> exists z, x < z <= far /\ forall u, x < u <= z -> ~ In u jumps.
Proof.
  intros L. induction jumps as [|k jumps (z & Z & Clear)]; [exists far; split; [lra|easy]|].
  destruct (Rle_lt_dec k x); [exists z|exists (Rmin z ((x + k) / 2)); unfold Rmin; destruct Rle_dec];
    (split; [lra|intros u U [E|E]; [lra|revert E; apply Clear; lra]]).
Qed.

Section Steps.
Variables (a b : Rbar) (jumps : list R).
Local Notation inside := (inside a b).

Definition stepwise (f : R -> R) := forall x, inside x -> (~ In x jumps -> continuous f x) /\ has_limits f x.

Lemma continuous_stepwise f : (forall x, inside x -> continuous f x) -> stepwise f.
Proof. intros C x X. auto using continuous_has_limits. Qed.

Lemma stepwise_const k : stepwise (fun _ => k).
Proof. apply continuous_stepwise. intros. apply continuous_const. Qed.

Lemma stepwise_ext f g : (forall x, f x = g x) -> stepwise f -> stepwise g.
Proof.
  intros E F x X. destruct (F x X) as (C & [l L] & r & R). split; [intros N; exact (continuous_ext f g x E (C N))|].
  split; [exists l; revert L|exists r; revert R]; now apply filterlim_ext.
Qed.

(** An operation that keeps limits keeps the class. *)
Lemma stepwise_operation (op : R -> R -> R) f g :
  (forall u v, filterlim (fun p => op (fst p) (snd p)) (filter_prod (locally u) (locally v)) (locally (op u v))) ->
  stepwise f -> stepwise g -> stepwise (fun x => op (f x) (g x)).
Proof.
  intros Op F G x X. destruct (F x X) as (C & [l L] & r & R), (G x X) as (C' & [l' L'] & r' & R').
  split; [intros N|split; eexists].
  - exact (filterlim_comp_2 f g op (C N) (C' N) (Op _ _)).
  - exact (filterlim_comp_2 f g op L L' (Op _ _)).
  - exact (filterlim_comp_2 f g op R R' (Op _ _)).
Qed.

Lemma stepwise_plus f g : stepwise f -> stepwise g -> stepwise (fun x => f x + g x).
Proof. apply (stepwise_operation Rplus). intros u v. exact (filterlim_plus u v). Qed.

Lemma stepwise_mult f g : stepwise f -> stepwise g -> stepwise (fun x => f x * g x).
Proof. apply (stepwise_operation Rmult). intros u v. exact (filterlim_mult u v). Qed.

Lemma stepwise_abs f : stepwise f -> stepwise (fun x => Rabs (f x)).
Proof.
  intros F. apply (stepwise_operation (fun u _ => Rabs u) f f); [|easy..].
  intros u v. exact (filterlim_comp _ _ _ fst Rabs _ _ _ filterlim_fst (continuous_Rabs u)).
Qed.

Section Primitive.
Variables (f : R -> R) (c : R).
Hypothesis Hc : inside c.
Hypothesis Hf : stepwise f.

Lemma stepwise_integrable y z : inside y -> inside z -> ex_RInt f y z.
Proof.
  assert (Rising : forall y z, inside y -> inside z -> y <= z -> ex_RInt f y z).
  { intros u v U V L. apply (integrable_with_jumps f jumps u v L); intros x X;
      apply Hf, (inside_between a b u v); auto; lra. }
  intros Y Z. destruct (Rle_lt_dec y z); [|apply ex_RInt_swap]; auto with real.
Qed.

Lemma integral_nearby x : inside x -> locally x (fun u => is_RInt f c u (RInt f c u)).
Proof.
  intros X. generalize (inside_open a b x X). apply filter_imp. intros u U.
  now apply (RInt_correct f), stepwise_integrable.
Qed.

Lemma integral_continuous x : inside x -> continuous (RInt f c) x.
Proof. intros X. exact (continuous_RInt_1 f c x _ (integral_nearby x X)). Qed.

Lemma integral_derive x : inside x -> ~ In x jumps -> is_derive (RInt f c) x (f x).
Proof. intros X N. exact (is_derive_RInt f _ c x (integral_nearby x X) (proj1 (Hf x X) N)). Qed.

Lemma integral_difference y z : inside y -> inside z -> RInt f y z = RInt f c z - RInt f c y :> R.
Proof.
  intros Y Z. rewrite <- (RInt_Chasles f c y z) by now apply stepwise_integrable. unfold plus; simpl. lra.
Qed.
End Primitive.
End Steps.
