(** The panel bound: Lemma 1 of panels.md. The error E of a polynomial solves E' = A E + d. *)
Require Import Reals Lra List Coquelicot.Coquelicot.
From Stockproof Require Import Calculus.
Local Open Scope R_scope.

Section Panel.
(** The panel is entered at t = 1. K is a primitive of A, and both A and d may jump at the kinks. *)
Variables (E A K d : R -> R) (kinks : list R) (a D e : R).
Hypothesis continuity : forall t, -1 <= t <= 1 -> continuous E t /\ continuous K t.
Hypothesis equation : forall t, -1 < t < 1 -> ~ In t kinks ->
  is_derive E t (A t * E t + d t) /\ is_derive K t (A t) /\ a <= A t /\ Rabs (d t) <= D.
Hypothesis entry : Rabs (E 1) <= e.

Definition g h := if Req_EM_T a 0 then h else (1 - exp (- a * h)) / a.

Lemma g_derive t u : is_derive (fun u => g (u - t)) u (exp (- a * (u - t))).
Proof.
  unfold g. destruct Req_EM_T as [->|N]; auto_derive; auto.
  - now rewrite Ropp_0, Rmult_0_l, exp_0.
  - unfold Rminus. now field.
Qed.

Lemma g_zero : g 0 = 0.
Proof. unfold g. destruct Req_EM_T; [easy|]. rewrite Rmult_0_r, exp_0. now field. Qed.

Lemma exp_monotone u v : u <= v -> exp u <= exp v.
Proof. intros [L| ->]; [now apply Rlt_le, exp_increasing|apply Rle_refl]. Qed.

Lemma contraction t u : -1 <= t <= u -> u <= 1 -> exp (K t - K u) <= exp (- a * (u - t)).
Proof.
  intros T U. apply exp_monotone. enough (K t - a * t <= K u - a * u) by lra.
  apply (rises (fun u => K u - a * u) kinks); [easy| |]; intros x X.
  - continuity_by_parts. apply continuity. lra.
  - intros N. destruct (equation x) as (_ & DK & L & _); [lra|easy|]. exists (A x - a * 1).
    split; [exact (derive_minus _ _ _ _ _ DK (is_derive_scal _ _ a _ (is_derive_id x)))|lra].
Qed.

(** The error at the entry contracts by exp(- int A), and the defect adds at most D g. *)
Theorem error_bound t : -1 <= t <= 1 -> Rabs (E t) <= e * exp (K t - K 1) + D * g (1 - t).
Proof.
  intros T. assert (Side : forall k, k = 1 \/ k = -1 -> k * E t <= k * E 1 * exp (K t - K 1) + D * g (1 - t)).
  { intros k Hk. set (f u := k * E u * exp (K t - K u) + D * g (u - t)).
    replace (k * E t) with (f t) by (unfold f; rewrite !Rminus_eq_0, exp_0, g_zero; ring).
    apply (rises f kinks t 1); [easy| |]; intros u U; unfold f.
    - destruct (continuity u); [lra|]. continuity_by_parts; auto.
      + apply continuous_exp_comp. now continuity_by_parts.
      + exact (derive_continuous _ _ _ (g_derive t u)).
    - intros N. destruct (equation u) as (DE & DK & _ & B%Rabs_le_between); [lra|easy|]. eexists. split.
      + apply derive_plus; [apply derive_mult|apply is_derive_scal, g_derive]; [apply is_derive_scal, DE|].
        exact (derive_comp exp _ _ _ _ (is_derive_exp _) (derive_minus _ _ _ _ _ (derive_const (K t) u) DK)).
      + pose proof (exp_pos (K t - K u)). assert (C := contraction t u ltac:(lra) ltac:(lra)).
        destruct Hk as [-> | ->]; nra. }
  generalize (Side 1 (or_introl eq_refl)) (Side (-1) (or_intror eq_refl)) (exp_pos (K t - K 1)).
  apply Rabs_le_between in entry. intros. apply Rabs_le. nra.
Qed.

Corollary far_edge : Rabs (E (-1)) <= e * exp (- (K 1 - K (-1))) + D * g 2.
Proof. rewrite Ropp_minus_distr. replace 2 with (1 - -1) by ring. apply error_bound. lra. Qed.

(** The bound with a in place of A is monotone, so it is greatest at one of the edges. *)
Corollary whole_panel t : -1 <= t <= 1 -> Rabs (E t) <= Rmax e (e * exp (- a * 2) + D * g 2).
Proof.
  intros T. assert (Exp : forall h, exp (- a * h) = 1 - a * g h).
  { intros h. unfold g. destruct Req_EM_T as [->|]; [rewrite Ropp_0, !Rmult_0_l, exp_0; ring|now field]. }
  assert (G : forall u v, u <= v -> g (u - 0) <= g (v - 0)).
  { intros u v [L| ->]; [|apply Rle_refl]. apply Rlt_le.
    apply (rises_strictly (fun u => g (u - 0)) (fun u => exp (- a * (u - 0)))); auto using g_derive, exp_pos. }
  generalize (G 0 (1 - t) ltac:(lra)) (G (1 - t) 2 ltac:(lra)) (error_bound t T)
    (contraction t 1 ltac:(lra) ltac:(lra)) (Rle_trans _ _ _ (Rabs_pos _) entry).
  rewrite !Rminus_0_r, g_zero, !Exp. intros.
  assert (Rabs (E t) <= e + (D - a * e) * g (1 - t)) by nra.
  destruct (Rle_lt_dec (D - a * e) 0); [apply Rle_trans with (2 := Rmax_l _ _)|apply Rle_trans with (2 := Rmax_r _ _)]; nra.
Qed.
End Panel.
