(** What a formula does near an end, from one cell that covers a tail. *)
Require Import Reals Lra Bool QArith Qreals Coquelicot.Coquelicot.
From Stockproof Require Import Calculus Formula Rates Enclosure Range Ends.
Local Open Scope R_scope.
Local Open Scope lazy_bool_scope.

Definition signed (up : bool) e := if up then e else neg e.

Lemma eval_signed up e x : eval (signed up e) x = sign up * eval e x.
Proof. destruct up; simpl signed; values; simpl; ring. Qed.

Definition huge : Q := 2 ^ 200.

Lemma huge_pos : 0 < Q2R huge.
Proof. rewrite <- (Q2R_int 0). now apply Qlt_Rlt. Qed.

Global Opaque huge.

(** The sign of a constant formula. *)
Definition positive_number e := cell_pos (compact 0 0) e.
Definition nonneg_number e := cell_nonneg (compact 0 0) e.

Lemma covers_zero : covers (compact 0 0) 1 0.
Proof. replace 0 with (Q2R 0 + Q2R 0 * 0) at 1 by (values; ring). apply compact_covers, has_between. lra. Qed.

Lemma positive_at_zero e : positive_number e = true -> 0 < eval e 0.
Proof. exact (cell_pos_correct _ _ _ e covers_zero). Qed.

Lemma nonneg_at_zero e : nonneg_number e = true -> 0 <= eval e 0.
Proof. exact (cell_nonneg_correct _ _ _ e covers_zero). Qed.

Global Opaque positive_number nonneg_number.

Section Limits.
Variables (d : domain) (right : bool) (edge : Q).
Local Notation near := (near (low d) (high d) right).
Local Notation the_end := (if right then high d else low d).
Local Notation c := (tail_cell d the_end edge).

Definition starts_tail := interior d edge &&& outward d the_end edge.
Definition stays_nonneg e := on_tail (nonneg_test 5 e) c.
Definition stays_positive e := cell_pos c (without_growth c e).
Definition stays_smooth e := cell_regular true c e.
Definition bounded_below e := stays_nonneg (add e (const huge)).
Definition away_from_zero e := stays_nonneg (sub e (const (/ huge))).

Definition grows_like_power e :=
  let s := enclose true c e in
  negb (Qle_bool 0 (fst s)) &&& is_nonneg (I.add prec (snd s) (I.neg (rational (/ huge)))).

(** The formula tends to infinity, or without [up] to minus infinity. *)
Fixpoint escapes up e :=
  grows_like_power (signed up e) |||
  match e with
  | Add f g => (bounded_below (signed up g) &&& escapes up f) ||| (bounded_below (signed up f) &&& escapes up g)
  | Mul f g =>
      ((away_from_zero f &&& escapes up g) ||| (away_from_zero (neg f) &&& escapes (negb up) g)) |||
      (away_from_zero g &&& escapes up f)
  | Max f g => if up then escapes up f ||| escapes up g else escapes up f &&& escapes up g
  | Call Exp f => up &&& escapes true f
  | Call Ln f => if up then escapes true f else grows_like_power (Call Inv f)
  | _ => false
  end.

Hypothesis started : starts_tail = true.

Lemma edge_inside : within_domain d (Q2R edge).
Proof. apply both_true in started as [H _]. now apply interior_correct. Qed.

Local Instance tail_filter : Filter near := @filter_filter _ _ (near_proper _ _ right _ edge_inside).

Lemma approach k : 0 < k < 1 -> near (fun x => exists t, t <= k /\ covers c t x).
Proof.
  intros K. assert (Inverse : 1 < / k) by (rewrite <- Rinv_1; apply Rinv_lt_contravar; lra).
  assert (Finite : forall o x, (exists t, 0 < t <= k /\ x = Q2R o + (Q2R edge - Q2R o) * t) ->
    exists t, t <= k /\ covers {| origin := o; step := Qred (edge - o); spread := (1%Q, int 1) |} t x).
  { intros o x (t & T & X). exists t. split; [easy|]. split; [lra|]. exists t. split.
    - exists 1. split; [apply has_int|]. cbn [fst spread]. values. rewrite Rmult_1_l, exp_ln; lra.
    - cbn [origin step]. now values. }
  assert (Infinite : forall o x, (exists u, / k <= u /\ x = Q2R o + (Q2R edge - Q2R o) * u) ->
    exists t, t <= k /\ covers {| origin := o; step := Qred (edge - o); spread := ((-1)%Q, int 1) |} t x).
  { intros o x (u & U & X). assert (0 < / u) by (apply Rinv_0_lt_compat; lra).
    assert (/ u <= k) by (rewrite <- (Rinv_inv k); apply Rinv_le_contravar; lra).
    exists (/ u). split; [easy|]. split; [lra|]. exists u. split.
    - exists 1. split; [apply has_int|]. cbn [fst spread]. values. rewrite ln_Rinv by lra.
      replace (-1 * - ln u) with (ln u) by ring. rewrite exp_ln; lra.
    - cbn [origin step]. now values. }
  assert (Ratio : forall o x, Q2R edge <> o -> exists t, x = o + (Q2R edge - o) * t).
  { intros o x N. exists ((x - o) / (Q2R edge - o)). field. lra. }
  pose proof edge_inside as [A B]. pose proof (proj2 (both_true _ _ started)) as O.
  revert O. clear started. unfold Ends.near, inside.
  destruct right; [destruct (high d) as [|e|]|destruct (low d) as [|e|]]; try easy;
    cbn [tail_cell outward beyond]; intros O; simpl in A, B.
  1, 4: exists (Q2R e + (Q2R edge - Q2R e) * k); split;
    [destruct (low d), (high d); simpl in *; split; easy || nra|];
    intros x [XA XB] L; simpl in XA, XB; apply Finite; destruct (Ratio (Q2R e) x) as [t ->]; [lra|];
    exists t; split; [nra|easy].
  1: destruct (Qle_real edge (centre d)); [easy|].
  2: destruct (Qle_real (centre d) edge); [easy|].
  all: exists (Q2R (centre d) + (Q2R edge - Q2R (centre d)) * / k); split;
    [destruct (low d), (high d); simpl in *; split; easy || nra|];
    intros x _ L; apply Infinite; destruct (Ratio (Q2R (centre d)) x) as [u ->]; [lra|];
    exists u; split; [nra|easy].
Qed.

Lemma on_cell (P : R -> Prop) : (forall t x, covers c t x -> P x) -> near P.
Proof. intros H. generalize (approach (/ 2) ltac:(lra)). apply filter_imp. intros x (t & _ & C). eauto. Qed.

Lemma stays_nonneg_correct e : stays_nonneg e = true -> near (fun x => 0 <= eval e x).
Proof. intros H. apply on_cell. intros t x. exact (proj2 (nonneg_tests 5 e) c t x H). Qed.

Lemma stays_positive_correct e : stays_positive e = true -> near (fun x => 0 < eval e x).
Proof. intros H. apply on_cell. intros t x C. exact (damped_pos _ _ _ _ _ (cell_pos_correct _ _ _ _ C H)). Qed.

Lemma stays_smooth_correct e : stays_smooth e = true -> near (fun x => is_derive (eval e) x (eval (derivative e) x)).
Proof. intros H. apply on_cell. intros t x C. exact (derivative_correct _ _ (cell_regular_correct _ _ _ _ _ C H)). Qed.

Definition unbounded (f : R -> R) := forall top, near (fun x => top < f x).

Lemma unbounded_above (f g : R -> R) : (forall x, f x <= g x) -> unbounded f -> unbounded g.
Proof. intros L H top. generalize (H top). apply filter_imp. intros x. generalize (L x). lra. Qed.

Lemma grows_like_power_correct e : grows_like_power e = true -> unbounded (eval e).
Proof.
  intros [Order Factor]%both_true top. set (s := enclose true c e) in *.
  destruct (Qle_real 0 (fst s)) as [|P]; [discriminate Order|]. rewrite Q2R_int in P.
  pose proof huge_pos as H. set (need := (Rabs top + 1) * Q2R huge).
  assert (Need : 0 < need) by (unfold need; generalize (Rabs_pos top); nra).
  assert (Deep : need / Q2R (fst s) < 0) by (generalize (Rinv_lt_0_compat _ P); unfold Rdiv; nra).
  generalize (approach (exp (need / Q2R (fst s)))
    (conj (exp_pos _) (eq_ind _ (Rlt _) (exp_increasing _ _ Deep) _ exp_0))).
  apply filter_imp. intros x (t & T & C). destruct (enclose_correct true c t x e C) as (r & R & ->). fold s in R |- *.
  pose proof (is_nonneg_correct _ _ Factor (J.add_correct _ _ _ _ _ R (J.neg_correct _ _ (has_rational (/ huge))))) as Least.
  rewrite Q2R_inverse in Least. apply ln_le in T; [|apply C]. rewrite ln_exp in T.
  assert (need <= Q2R (fst s) * ln t).
  { replace need with (Q2R (fst s) * (need / Q2R (fst s))) by (field; lra). nra. }
  generalize (exp_ineq1_le (Q2R (fst s) * ln t)) (Rinv_0_lt_compat _ H) (Rle_abs top). intros.
  assert (need * / Q2R huge = Rabs top + 1) by (unfold need; field; lra). nra.
Qed.

Lemma unbounded_plus f e : bounded_below e = true -> unbounded f -> unbounded (fun x => f x + eval e x).
Proof.
  intros B%stays_nonneg_correct H top. generalize (filter_and _ _ B (H (top + Q2R huge))).
  apply filter_imp. intros x. values. lra.
Qed.

Lemma unbounded_times f e : away_from_zero e = true -> unbounded f -> unbounded (fun x => eval e x * f x).
Proof.
  intros B%stays_nonneg_correct H top. generalize (filter_and _ _ B (H (Rabs top * Q2R huge))).
  apply filter_imp. intros x. values. rewrite Q2R_inverse. intros [E F]. pose proof huge_pos as P.
  generalize (Rinv_0_lt_compat _ P) (Rle_abs top) (Rabs_pos top). intros.
  assert (Rabs top < f x * / Q2R huge) by now apply Rlt_div_r. assert (0 < f x) by nra. nra.
Qed.

Theorem escapes_correct e : forall up, escapes up e = true -> unbounded (fun x => sign up * eval e x).
Proof.
  assert (Power : forall up e, grows_like_power (signed up e) = true -> unbounded (fun x => sign up * eval e x)).
  { intros up f H%grows_like_power_correct. revert H. apply unbounded_above. intros x. rewrite eval_signed. lra. }
  induction e as [k l|f F g G|f F g G|f F g G|u f F|test _ f _ g _]; intros up [H|H]%either_true;
    try exact (Power _ _ H); try discriminate H; cbn [eval].
  - apply either_true in H as [[B H%F]%both_true|[B H%G]%both_true];
      generalize (unbounded_plus _ _ B H); apply unbounded_above; intros x; rewrite eval_signed; lra.
  - apply either_true in H as [[[B H%G]%both_true|[B H%G]%both_true]%either_true|[B H%F]%both_true];
      generalize (unbounded_times _ _ B H); apply unbounded_above; intros x; values; destruct up; simpl; lra.
  - destruct up.
    + apply either_true in H as [H%F|H%G]; revert H; apply unbounded_above; intros x; simpl;
        unfold Rmax; destruct Rle_dec; lra.
    + apply both_true in H as [A%F B%G]. intros top. generalize (filter_and _ _ (A top) (B top)).
      apply filter_imp. intros x [? ?]. now apply Rmax_case.
  - destruct u, up; try discriminate H; cbn [call sign].
    + apply F in H. revert H. apply unbounded_above. intros x. generalize (exp_ineq1_le (eval f x)). simpl. lra.
    + intros top. generalize (F _ H (exp top)). apply filter_imp. intros x L. simpl in L.
      rewrite Rmult_1_l, <- (ln_exp top). apply ln_increasing; [apply exp_pos|lra].
    + intros top. generalize (grows_like_power_correct _ H (exp top)). apply filter_imp. intros x L.
      cbn [eval call] in L. pose proof (exp_pos top) as P. apply ln_increasing in L as Log; [|easy].
      rewrite ln_exp, ln_Rinv in Log; [lra|]. rewrite <- (Rinv_inv (eval f x)). apply Rinv_0_lt_compat. lra.
Qed.
End Limits.

Global Opaque starts_tail stays_nonneg stays_positive stays_smooth escapes.
