(** Divides a formula by its exponential growth, so that orders of magnitude can show its sign. *)
Require Import Reals Lra QArith Qreals.
From Stockproof Require Import Formula.
Local Open Scope R_scope.

Section Rates.
(** Growth is measured in the distance direction * (x - origin). *)
Variables origin direction : Q.

(** A guess at the k for which the formula grows like exp (k * distance). Nothing rests on it. *)
Fixpoint rate e : Q :=
  match e with
  | Add f g | Max f g | IfNeg _ f g => let p := rate f in let q := rate g in if Qle_bool p q then q else p
  | Mul f g => Qred (rate f + rate g)
  | Call Exp (Line _ l) => l * direction
  | Call Inv f => - rate f
  | Call (Nat n) f => (Z.of_nat n # 1) * rate f
  | Call (Pow p) f => p * rate f
  | _ => 0
  end.

Definition fall k := Line (Qred (k * direction * origin)) (Qred (- k * direction)).
Definition weighted (k : Q) e := if is_zero k then e else Mul (Call Exp (fall k)) e.

(** exp (- k * distance) times the formula, with that factor taken into each exponential. *)
Fixpoint damped (k : Q) e :=
  match e with
  | Add f g => Add (damped k f) (damped k g)
  | Max f g => Max (damped k f) (damped k g)
  | IfNeg test f g => IfNeg test (damped k f) (damped k g)
  | Mul f g => Mul (damped (rate f) f) (damped (k - rate f) g)
  | Call Exp f => Call Exp (add f (fall k))
  | Call ((Inv | Nat _ | Pow _) as u) f => weighted (k - rate e) (Call u (damped (rate f) f))
  | _ => weighted k e
  end.

Variable x : R.
Let weight k := exp (k * (Q2R direction * (Q2R origin - x))).

Lemma weight_plus j k : weight (j + k) = weight j * weight k.
Proof. unfold weight. rewrite <- exp_plus. f_equal. ring. Qed.

Lemma eval_fall k : exp (eval (fall k) x) = weight (Q2R k).
Proof. unfold weight, fall. cbn [eval]. values. f_equal. ring. Qed.

Lemma eval_weighted k e : eval (weighted k e) x = weight (Q2R k) * eval e x.
Proof.
  unfold weighted. destruct (is_zero k) eqn:Z; [|now rewrite <- eval_fall].
  unfold weight. rewrite (is_zero_real k Z), Rmult_0_l, exp_0. ring.
Qed.

Lemma eval_damped e : forall k, eval (damped k e) x = weight (Q2R k) * eval e x.
Proof.
  assert (Positive : forall k, 0 < weight k) by (intros; apply exp_pos).
  assert (Shared : forall j k, weight (Q2R k) = weight (Q2R (k - j)) * weight (Q2R j)).
  { intros j k. rewrite <- weight_plus. values. f_equal. ring. }
  induction e as [j l|f F g G|f F g G|f F g G|u f F|test _ f F g G]; intros k.
  - apply eval_weighted.
  - cbn [damped eval]. rewrite F, G. ring.
  - cbn [damped eval]. rewrite F, G, (Shared (rate f) k). ring.
  - cbn [damped eval]. rewrite F, G. apply RmaxRmult, Rlt_le, Positive.
  - destruct u as [| | | | | | |n|p|cs]; try apply eval_weighted; cbn [damped].
    2: cbn [eval call]; rewrite eval_add, exp_plus, eval_fall; ring.
    1-3: rewrite eval_weighted; match goal with |- context [(_ - ?j)%Q] => rewrite (Shared j k) end;
      rewrite Rmult_assoc; f_equal; cbn [eval call rate]; rewrite F; values.
    + rewrite Rinv_mult. unfold weight. rewrite <- exp_Ropp. do 2 f_equal. ring.
    + rewrite Rpow_mult_distr, <- INR_IZR_INZ, <- Rpower_pow by apply Positive.
      unfold Rpower, weight. rewrite ln_exp. do 2 f_equal. ring.
    + pose proof (Positive (Q2R (rate f))). destruct (Rlt_le_dec 0 (eval f x)).
      * rewrite !power_pos, ln_mult by nra. unfold weight. rewrite ln_exp, <- exp_plus. f_equal. ring.
      * rewrite !power_nonpos by nra. ring.
  - cbn [damped eval]. now destruct Rlt_dec.
Qed.

Theorem damped_nonneg k e : 0 <= eval (damped k e) x -> 0 <= eval e x.
Proof. rewrite eval_damped. assert (0 < weight (Q2R k)) by apply exp_pos. nra. Qed.

Theorem damped_pos k e : 0 < eval (damped k e) x -> 0 < eval e x.
Proof. rewrite eval_damped. assert (0 < weight (Q2R k)) by apply exp_pos. nra. Qed.
End Rates.
