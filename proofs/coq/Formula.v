(** Formulas in one variable, as data: their values, derivatives and exact rational values. *)
Require Import Reals Lra Lia List QArith Qreals Coquelicot.Coquelicot.
From Stockproof Require Import Calculus.
Import ListNotations.
Local Open Scope R_scope.

Definition power (x p : R) := if Rlt_dec 0 x then Rpower x p else 0.

Inductive unary :=
  Inv | Exp | Ln | Sin | Cos | Atan | Floor | Nat (n : nat) | Pow (p : Q) | Poly (cs : list Q).

(** The variable occurs only as k + l x, with exact k and l, so that 1 - x loses nothing near 1. *)
Inductive expr :=
  | Line (k l : Q) | Add (f g : expr) | Mul (f g : expr) | Max (f g : expr)
  | Call (u : unary) (f : expr) | IfNeg (test f g : expr).

Fixpoint horner cs x := match cs with [] => 0 | k :: cs => Q2R k + x * horner cs x end.

Definition call u : R -> R :=
  match u with
  | Inv => Rinv | Exp => exp | Ln => ln | Sin => sin | Cos => cos | Atan => atan
  | Floor => fun x => IZR (Int_part x)
  | Nat n => fun x => x ^ n | Pow p => fun x => power x (Q2R p) | Poly cs => horner cs
  end.

Fixpoint eval e x :=
  match e with
  | Line k l => Q2R k + Q2R l * x
  | Add f g => eval f x + eval g x
  | Mul f g => eval f x * eval g x
  | Max f g => Rmax (eval f x) (eval g x)
  | Call u f => call u (eval f x)
  | IfNeg test f g => if Rlt_dec (eval test x) 0 then eval f x else eval g x
  end.

(** * Rationals *)

Lemma Q2R_red q : Q2R (Qred q) = Q2R q.
Proof. apply Qeq_eqR, Qred_correct. Qed.

Lemma Q2R_int n : Q2R (n # 1) = IZR n.
Proof. unfold Q2R; simpl. field. Qed.

Lemma Q2R_inverse q : Q2R (/ q) = / Q2R q.
Proof.
  destruct (Qeq_dec q 0) as [E|N]; [|now apply Q2R_inv].
  now rewrite (Qeq_eqR _ _ E), (Qeq_eqR (/ q) 0), Q2R_int, Rinv_0 by now rewrite E.
Qed.

#[local] Hint Rewrite Q2R_red Q2R_int Q2R_plus Q2R_minus Q2R_mult Q2R_opp Q2R_inverse : value.

Lemma Qeq_real p q : Qeq_bool p q = true -> Q2R p = Q2R q.
Proof. intros H. now apply Qeq_eqR, Qeq_bool_eq. Qed.

Lemma Qle_real p q : BoolSpec (Q2R p <= Q2R q) (Q2R q < Q2R p) (Qle_bool p q).
Proof.
  destruct (Qle_bool p q) eqn:E; constructor; [now apply Qle_Rle, Qle_bool_iff|].
  apply Qlt_Rlt, Qnot_le_lt. rewrite <- Qle_bool_iff. congruence.
Qed.

Definition is_zero q := match Qnum q with Z0 => true | _ => false end.

Lemma is_zero_real q : is_zero q = true -> Q2R q = 0.
Proof. unfold is_zero, Q2R. destruct (Qnum q); try easy. intros _. ring. Qed.

(** * Building formulas, with rational parts folded *)

Definition const q := Line q 0.
Definition constant e := match e with Line k l => if is_zero l then Some k else None | _ => None end.
Definition vanishes e := match constant e with Some k => is_zero k | None => false end.

Definition add f g :=
  match f, g with
  | Line k l, Line k' l' => Line (Qred (k + k')) (Qred (l + l'))
  | _, _ => if vanishes f then g else if vanishes g then f else Add f g
  end.

Definition times q f :=
  match f with
  | Line k l => Line (Qred (q * k)) (Qred (q * l))
  | _ => if is_zero q then const 0 else Mul (const q) f
  end.

Definition mul f g :=
  match constant f, constant g with
  | Some k, _ => times k g | _, Some k => times k f | _, _ => Mul f g
  end.

Definition neg := times (-1).
Definition sub f g := add f (neg g).
Definition inv f := match constant f with Some k => const (/ k) | None => Call Inv f end.
Definition nat_power f n :=
  match constant f with Some _ => Nat.iter n (mul f) (const 1) | None => Call (Nat n) f end.

(** The constant that is the value of [e] at [q]. *)
Fixpoint at_level q e :=
  match e with
  | Line k l => const (Qred (k + l * q))
  | Add f g => Add (at_level q f) (at_level q g)
  | Mul f g => Mul (at_level q f) (at_level q g)
  | Max f g => Max (at_level q f) (at_level q g)
  | Call u f => Call u (at_level q f)
  | IfNeg test f g => IfNeg (at_level q test) (at_level q f) (at_level q g)
  end.

Lemma eval_const q x : eval (const q) x = Q2R q.
Proof. simpl. rewrite Q2R_int. ring. Qed.

Lemma eval_constant e k x : constant e = Some k -> eval e x = Q2R k.
Proof.
  destruct e as [j l| | | | |]; try easy. simpl. destruct (is_zero l) eqn:Z; [|easy].
  intros [= ->]. rewrite (is_zero_real l Z). ring.
Qed.

Lemma eval_vanishes e x : vanishes e = true -> eval e x = 0.
Proof.
  unfold vanishes. destruct (constant e) as [k|] eqn:E; [|easy].
  rewrite (eval_constant e k x E). apply is_zero_real.
Qed.

Lemma eval_add f g x : eval (add f g) x = eval f x + eval g x.
Proof.
  assert (eval (if vanishes f then g else if vanishes g then f else Add f g) x = eval f x + eval g x).
  { destruct (vanishes f) eqn:F; [rewrite (eval_vanishes f x F); ring|].
    destruct (vanishes g) eqn:G; [rewrite (eval_vanishes g x G); ring|easy]. }
  destruct f; try exact H. destruct g; try exact H. cbn [add eval]. autorewrite with value. ring.
Qed.

Lemma eval_times q f x : eval (times q f) x = Q2R q * eval f x.
Proof.
  assert (eval (if is_zero q then const 0 else Mul (const q) f) x = Q2R q * eval f x).
  { destruct (is_zero q) eqn:Z; [rewrite (is_zero_real q Z)|]; simpl; rewrite Q2R_int; ring. }
  destruct f; try exact H. cbn [times eval]. autorewrite with value. ring.
Qed.

Lemma eval_mul f g x : eval (mul f g) x = eval f x * eval g x.
Proof.
  unfold mul. destruct (constant f) eqn:F; [now rewrite eval_times, (eval_constant _ _ x F)|].
  destruct (constant g) eqn:G; [|easy]. rewrite eval_times, (eval_constant _ _ x G). ring.
Qed.

Lemma eval_neg f x : eval (neg f) x = - eval f x.
Proof. unfold neg. rewrite eval_times, Q2R_int. ring. Qed.

Lemma eval_sub f g x : eval (sub f g) x = eval f x - eval g x.
Proof. unfold sub. now rewrite eval_add, eval_neg. Qed.

Lemma eval_inv f x : eval (inv f) x = / eval f x.
Proof.
  unfold inv. destruct (constant f) eqn:F; [|easy].
  now rewrite eval_const, Q2R_inverse, (eval_constant _ _ x F).
Qed.

Lemma eval_nat_power f n x : eval (nat_power f n) x = eval f x ^ n.
Proof.
  unfold nat_power. destruct (constant f); [|easy].
  induction n as [|n IH]; [simpl; rewrite !Q2R_int; ring|]. simpl. now rewrite eval_mul, IH.
Qed.

Lemma eval_at_level q e x : eval (at_level q e) x = eval e (Q2R q).
Proof.
  induction e; cbn [at_level eval const]; try congruence; [autorewrite with value; ring|].
  now rewrite IHe1, IHe2, IHe3.
Qed.

(** Turns the value of a built formula into arithmetic on the values of its parts. *)
Ltac values := repeat first
  [ rewrite eval_const | rewrite eval_sub | rewrite eval_neg | rewrite eval_add | rewrite eval_times
  | rewrite eval_mul | rewrite eval_inv | rewrite eval_at_level | rewrite Q2R_red | rewrite Q2R_int
  | rewrite Q2R_plus | rewrite Q2R_minus | rewrite Q2R_mult | rewrite Q2R_opp ].

Global Opaque const add times mul neg sub inv nat_power.

(** * Continuity and derivatives *)

(** [e] is continuous at [x] by its form; with [smooth], differentiable. *)
Fixpoint regular (smooth : bool) e x : Prop :=
  match e with
  | Line _ _ => True
  | Add f g | Mul f g => regular smooth f x /\ regular smooth g x
  | Max f g => smooth = false /\ regular smooth f x /\ regular smooth g x
  | Call u f => regular smooth f x /\
      match u with
      | Inv => eval f x <> 0
      | Ln => 0 < eval f x
      | Pow p => 0 < eval f x \/ smooth = false /\ 0 < Q2R p
      | Floor => False
      | _ => True
      end
  | IfNeg test f g => smooth = false /\ regular smooth test x /\
      (eval test x <= 0 -> regular smooth f x) /\ (0 <= eval test x -> regular smooth g x) /\
      (eval test x = 0 -> eval f x = eval g x)
  end.

Fixpoint weigh (n : Z) cs := match cs with [] => [] | k :: cs => ((n # 1) * k)%Q :: weigh (n + 1)%Z cs end.

Definition slope u f :=
  match u with
  | Inv => neg (Call (Nat 2) (Call Inv f))
  | Exp => Call Exp f
  | Ln => Call Inv f
  | Sin => Call Cos f
  | Cos => neg (Call Sin f)
  | Atan => Call Inv (add (const 1) (Call (Nat 2) f))
  | Floor => const 0
  | Nat n => times (Z.of_nat n # 1) (Call (Nat (pred n)) f)
  | Pow p => times p (Call (Pow (p - 1)) f)
  | Poly cs => Call (Poly (weigh 1 (tl cs))) f
  end.

Fixpoint derivative e :=
  match e with
  | Line _ l => const l
  | Add f g => add (derivative f) (derivative g)
  | Mul f g => add (mul (derivative f) g) (mul f (derivative g))
  | Call u f => mul (derivative f) (slope u f)
  | _ => const 0
  end.

Lemma horner_weigh cs x : forall n,
  horner (weigh (n + 1)%Z cs) x = horner cs x + horner (weigh n cs) x.
Proof.
  induction cs as [|k cs IH]; intros n; simpl; [ring|].
  rewrite (IH (n + 1)%Z). values. rewrite plus_IZR. ring.
Qed.

Lemma horner_derive cs x : is_derive (horner cs) x (horner (weigh 1 (tl cs)) x).
Proof.
  induction cs as [|k cs IH]; [apply derive_const|]. eapply derive_value.
  - apply (derive_plus (fun _ => Q2R k) (fun x => x * horner cs x)); [apply derive_const|].
    apply (derive_mult (fun x => x)); [apply (is_derive_id x)|exact IH].
  - unfold one. destruct cs as [|l cs]; cbn [tl weigh horner]; [simpl; ring|].
    rewrite horner_weigh. values. simpl. ring.
Qed.

Lemma power_pos x p : 0 < x -> power x p = exp (p * ln x).
Proof. unfold power. now destruct Rlt_dec. Qed.

Lemma power_nonpos x p : x <= 0 -> power x p = 0.
Proof. unfold power. destruct Rlt_dec; lra. Qed.

Lemma power_nonneg x p : 0 <= power x p.
Proof. unfold power. destruct Rlt_dec; [apply Rlt_le, exp_pos|lra]. Qed.

Lemma power_derive x p : 0 < x -> is_derive (fun x => power x p) x (p * power x (p - 1)).
Proof.
  intros H. apply (is_derive_ext_loc (fun x => Rpower x p)).
  - generalize (open_gt 0 x H). apply filter_imp. intros u Hu. now rewrite power_pos.
  - rewrite power_pos by easy. now apply is_derive_Reals, derivable_pt_lim_power.
Qed.

Lemma power_small p e : 0 < p -> 0 < e -> exists d, 0 < d /\ forall x, x < d -> power x p < e.
Proof.
  intros Hp He. exists (exp (ln e / p)). split; [apply exp_pos|]. intros x Hx.
  destruct (Rlt_le_dec 0 x) as [P|N]; [|now rewrite power_nonpos].
  rewrite power_pos, <- (exp_ln e), Rmult_comm by easy. apply exp_increasing, Rlt_div_r; [easy|].
  rewrite <- (ln_exp (ln e / p)). now apply ln_increasing.
Qed.

Lemma power_continuous x p : 0 < p -> continuous (fun x => power x p) x.
Proof.
  intros Hp. destruct (Rlt_le_dec 0 x) as [P|N].
  - exact (derive_continuous _ _ _ (power_derive x p P)).
  - apply (near_limit (locally x)). intros e He. destruct (power_small p e Hp He) as (d & Hd & H).
    generalize (open_lt d x ltac:(lra)). apply filter_imp. intros u Hu.
    rewrite (power_nonpos x) by easy. generalize (H u Hu) (power_nonneg u p). lra.
Qed.

Lemma slope_correct u f x : regular true (Call u f) x ->
  is_derive (call u) (eval f x) (eval (slope u f) x).
Proof.
  intros [_ H]. destruct u; cbn [slope]; values; cbn [eval call]; values; cbn [eval call].
  - auto_derive; [easy|now field].
  - apply is_derive_exp.
  - now apply is_derive_Reals, derivable_pt_lim_ln.
  - apply is_derive_sin.
  - apply is_derive_cos.
  - apply is_derive_Reals, derivable_pt_lim_atan.
  - easy.
  - rewrite <- INR_IZR_INZ. apply is_derive_Reals, derivable_pt_lim_pow.
  - apply power_derive. now destruct H.
  - apply horner_derive.
Qed.

Theorem derivative_correct e x : regular true e x -> is_derive (eval e) x (eval (derivative e) x).
Proof.
  induction e as [k l|f IHf g IHg|f IHf g IHg| |u f IHf|]; intros H; cbn [derivative]; values.
  - cbn [eval]. auto_derive; [easy|ring].
  - destruct H. apply derive_plus; auto.
  - destruct H. apply derive_mult; auto.
  - now destruct H.
  - apply (derive_comp (call u)); [now apply slope_correct|apply IHf, H].
  - now destruct H.
Qed.

Theorem regular_continuous e x : regular false e x -> continuous (eval e) x.
Proof.
  induction e as [k l|f IHf g IHg|f IHf g IHg|f IHf g IHg|u f IHf|t IHt f IHf g IHg]; intros H.
  - cbn [eval]. continuity_by_parts.
  - destruct H. apply cont_plus; auto.
  - destruct H. apply cont_mult; auto.
  - destruct H as (_ & F & G).
    apply (continuous_ext (fun x => (eval f x + eval g x + Rabs (eval f x - eval g x)) / 2)).
    + intros v. simpl. unfold Rmax, Rabs. destruct Rle_dec, Rcase_abs; lra.
    + continuity_by_parts; auto.
  - destruct H as [F U]. apply (continuous_comp (eval f) (call u)); [auto|].
    assert (Smooth : regular true (Call u (Line 0 1)) (eval f x) -> continuous (call u) (eval f x)).
    { intros S. apply slope_correct, derive_continuous in S. revert S. cbn [eval]. values.
      now rewrite Rplus_0_l, Rmult_1_l. }
    cbn [regular eval] in Smooth. rewrite !Q2R_int, Rplus_0_l, Rmult_1_l in Smooth.
    destruct u; auto. destruct U as [U|[_ U]]; [auto|now apply power_continuous].
  - destruct H as (_ & T & F & G & M). apply IHt in T.
    destruct (Rtotal_order (eval t x) 0) as [N|[Z|P]].
    + apply (continuous_ext_loc _ (eval f)); [|apply IHf, F; lra].
      generalize (locally_below _ _ _ T N). apply filter_imp. intros v. simpl. now destruct Rlt_dec.
    + apply (continuous_either (eval f) (eval g)); [|auto|apply IHf, F; lra|apply IHg, G; lra].
      intros v. simpl. destruct Rlt_dec; auto.
    + apply (continuous_ext_loc _ (eval g)); [|apply IHg, G; lra].
      generalize (locally_above _ _ _ T P). apply filter_imp. intros v. simpl. destruct Rlt_dec; lra.
Qed.

(** * Exact values, to show that two formulas meet *)

Fixpoint exact_horner cs q : Q :=
  match cs with [] => 0 | k :: cs => k + q * exact_horner cs q end.

Definition exact_call u (q : Q) : option Q :=
  match u with
  | Inv => Some (/ q)%Q
  | Nat n => Some (Nat.iter n (Qmult q) 1%Q)
  | Poly cs => Some (exact_horner cs (Qred q))
  | Pow _ => if Qeq_bool q 1 then Some 1%Q else if is_zero q then Some 0%Q else None
  | Exp => if is_zero q then Some 1%Q else None
  | Ln => if Qeq_bool q 1 then Some 0%Q else None
  | _ => None
  end.

Definition both (op : Q -> Q -> Q) p q :=
  match p, q with Some p, Some q => Some (op p q) | _, _ => None end.

Fixpoint exact e q : option Q :=
  match e with
  | Line k l => Some (k + l * q)%Q
  | Add f g => both Qplus (exact f q) (exact g q)
  | Mul f g => both Qmult (exact f q) (exact g q)
  | Max f g => both (fun u v => if Qle_bool u v then v else u) (exact f q) (exact g q)
  | Call u f => match exact f q with Some v => exact_call u v | None => None end
  | IfNeg test f g =>
      match exact test q with Some v => if Qle_bool 0 v then exact g q else exact f q | None => None end
  end.

Lemma exact_call_correct u q v : exact_call u q = Some v -> call u (Q2R q) = Q2R v.
Proof.
  destruct u; cbn [exact_call call]; try easy.
  - intros [= <-]. now rewrite Q2R_inverse.
  - destruct (is_zero q) eqn:Z; intros [= <-]. rewrite (is_zero_real q Z), Q2R_int. apply exp_0.
  - destruct (Qeq_bool q 1) eqn:E; intros [= <-]. rewrite (Qeq_real _ _ E), !Q2R_int. apply ln_1.
  - intros [= <-]. induction n as [|n IH]; simpl; values; congruence.
  - destruct (Qeq_bool q 1) eqn:E; [|destruct (is_zero q) eqn:Z]; intros [= <-].
    + rewrite (Qeq_real _ _ E), Q2R_int, power_pos, ln_1, Rmult_0_r by lra. apply exp_0.
    + rewrite (is_zero_real q Z), Q2R_int. apply power_nonpos. lra.
  - rewrite <- (Q2R_red q). generalize (Qred q). intros r [= <-].
    induction cs as [|k cs IH]; simpl; values; congruence.
Qed.

Lemma exact_correct e q : forall v, exact e q = Some v -> eval e (Q2R q) = Q2R v.
Proof.
  induction e as [k l|f IHf g IHg|f IHf g IHg|f IHf g IHg|u f IHf|t IHt f IHf g IHg];
    cbn [exact eval]; intros v.
  2-4: destruct (exact f q) as [i|], (exact g q) as [j|]; try easy; rewrite (IHf i), (IHg j) by easy.
  1-3: intros [= <-]; now values.
  - intros [= <-]. unfold Rmax. destruct (Qle_real i j), Rle_dec; lra.
  - destruct (exact f q) as [i|]; [|easy]. rewrite (IHf i) by easy. apply exact_call_correct.
  - destruct (exact t q) as [i|]; [|easy]. rewrite (IHt i) by easy.
    destruct (Qle_real 0 i) as [L|L], Rlt_dec; rewrite Q2R_int in L; auto; lra.
Qed.

Definition meet f g q :=
  match exact f q, exact g q with Some u, Some v => Qeq_bool u v | _, _ => false end.

Lemma meet_correct f g q : meet f g q = true -> eval f (Q2R q) = eval g (Q2R q).
Proof.
  unfold meet. destruct (exact f q) eqn:F, (exact g q) eqn:G; try easy.
  rewrite (exact_correct _ _ _ F), (exact_correct _ _ _ G). apply Qeq_real.
Qed.
