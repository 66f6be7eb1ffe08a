(** The hypotheses of a floor and of a ceiling under a discount, or with moves both ways, one by one.
    They are those of Lemmas 1, 2 and 19 of bands.md. An exported file joins them. *)
Require Import Reals Lra Bool List QArith Qreals Coquelicot.Coquelicot.
From Stockproof Require Import Calculus Steps Formula Reify Enclosure Range Coefficients Spline Pairs.
Local Open Scope R_scope.
Local Open Scope lazy_bool_scope.

(** * Numbers *)

Definition is_number e := match constant e with Some _ => true | None => false end.
Definition number e := match constant e with Some q => q | None => 0%Q end.

Lemma number_correct e (c : R) : denotes e (fun _ => c) -> is_number e = true -> c = Q2R (number e).
Proof.
  unfold is_number, number. intros E. destruct (constant e) as [q|] eqn:C; [intros _|easy].
  now rewrite <- (eval_constant e q 0 C).
Qed.

Definition spline_at n s q := at_level q (nth_derivative n (piece_at s q)).

Lemma read_spline n s e c : denotes e (fun _ => c) -> is_number e = true ->
  denotes (spline_at n s (number e)) (fun _ => spline_value n s c).
Proof. intros E N x. unfold spline_at. now rewrite (number_correct e c E N), eval_at_level, piece_at_correct. Qed.

(** From here on, [read] also takes the value of a spline at a rational level. *)
Ltac read_more ::= lazymatch goal with |- denotes _ (fun _ => spline_value ?n ?s ?c) =>
  refine (read_spline n s _ c _ _); [read|vm_compute; reflexivity] end.

Definition number_passes e := cell_nonneg (compact 0 0) e.

Lemma origin_covered q : covers (compact q 0) 1 (Q2R q).
Proof.
  replace (Q2R q) with (Q2R q + Q2R 0 * 0) by ring. exact (compact_covers q 0 0 (has_between (-1) 1 0 ltac:(lra))).
Qed.

Theorem at_most e (u v : R) : denotes e (fun _ => v - u) -> number_passes e = true -> u <= v.
Proof. intros E H. apply Rminus_le_0. rewrite <- (E (Q2R 0)). exact (cell_nonneg_correct _ _ _ _ (origin_covered 0) H). Qed.

(** * A push at a barrier *)

(** The slope of the cost of a move in its trigger, against that of the spline. *)
Definition push_passes (sign : Q) s e q :=
  cell_regular true (compact q 0) e &&& number_passes (times sign (sub (at_level q (derivative e)) (spline_at 1 s q))).

Theorem push_correct sign s e q (cost : R -> R) y : denotes e cost -> y = Q2R q -> push_passes sign s e q = true ->
  exists slope : R, is_derive cost y slope /\ 0 <= Q2R sign * (slope - spline_value 1 s y).
Proof.
  intros E -> [Smooth H]%both_true. exists (eval (derivative e) (Q2R q)). split.
  - exact (is_derive_ext _ _ _ _ E (derivative_correct _ _ (cell_regular_correct _ _ _ _ _ (origin_covered q) Smooth))).
  - generalize (cell_nonneg_correct _ _ _ _ (origin_covered 0) H). unfold spline_at. values. now rewrite piece_at_correct.
Qed.

(** * Changes of a spline *)

Fixpoint changed (change : expr -> expr) s :=
  match s with Last e => Last (change e) | Piece e edge rest => Piece (change e) edge (changed change rest) end.

Lemma changed_value change (op : R -> R) s x : (forall e, eval (change e) x = op (eval e x)) ->
  spline_value 0 (changed change s) x = op (spline_value 0 s x).
Proof.
  intros E. induction s as [e|e edge rest IH]; cbn [changed spline_value]; [apply E|].
  unfold glue. destruct Rle_dec; [apply E|exact IH].
Qed.

(** Moves down are moves up for minus the function. *)
Definition negated := changed neg.
Lemma negated_value s x : spline_value 0 (negated s) x = - spline_value 0 s x.
Proof. apply changed_value. intros e. apply eval_neg. Qed.

(** Under a slight discount the function is mostly a constant, which would drown the gain of a move. *)
Definition lifted q := changed (fun e => add e (const q)).
Lemma lifted_value q s x : spline_value 0 (lifted q s) x = spline_value 0 s x + Q2R q.
Proof. apply (changed_value _ (fun v => v + Q2R q)). intros e. now values. Qed.

(** * The states *)

Record space := { range : domain; closed_a : bool; closed_b : bool }.

Section Space.
Variables (S : space) (a b : Rbar) (state : R -> Prop).
Let d := range S.
Local Notation inside := (inside a b).

Definition is_space := a = low d /\ b = high d /\ negb (below (high d) (low d)) = true /\
  forall x, state x -> inside x \/ closed_a S = true /\ Finite x = a \/ closed_b S = true /\ Finite x = b.
Hypothesis reading : is_space.

Lemma inside_domain x : inside x <-> within_domain d x.
Proof. now destruct reading as (-> & -> & _). Qed.

Definition at_end (closed : bool) e (test : Q -> bool) := negb closed ||| match e with At q => test q | _ => false end.
Definition at_ends test := at_end (closed_a S) (low d) test &&& at_end (closed_b S) (high d) test.

Lemma state_cases test x : at_ends test = true -> state x ->
  (Rbar_le (low d) x /\ Rbar_le x (high d)) /\ (within_domain d x \/ exists q, x = Q2R q /\ test q = true).
Proof.
  intros [L R]%both_true. destruct reading as (A & B & Order & State).
  destruct (below_real (high d) (low d)) as [|AB%Rbar_lt_le]; [easy|].
  assert (End : forall e : level, at_end true e test = true -> Finite x = e -> exists q, x = Q2R q /\ test q = true).
  { intros [|q|]; try easy. intros H [= ->]. now exists q. }
  intros [X%inside_domain|[[C E]|[C E]]]%State.
  - split; [split; apply Rbar_lt_le, X|now left].
  - rewrite C in L. rewrite A in E. split; [rewrite E; auto using Rbar_le_refl|eauto].
  - rewrite C in R. rewrite B in E. split; [rewrite E; auto using Rbar_le_refl|eauto].
Qed.

Theorem posed_correct w mu sigma2 c0 drift variance holding :
  denotes mu drift -> denotes sigma2 variance -> denotes c0 holding -> coefficients_pass d w mu sigma2 c0 = true ->
  exists jumps, are_coefficients a b drift variance holding jumps.
Proof. destruct reading as (-> & -> & _). eauto using coefficients_correct. Qed.

(** * One function *)

Definition is_smooth (f f' f'' : R -> R) := (forall x, state x -> continuous f x) /\ exists kinks, forall x, inside x ->
  is_derive f x (f' x) /\ continuous f' x /\ (~ In x kinks -> is_derive f' x (f'' x) /\ continuous f'' x).

Variable s : spline.
Local Notation f := (spline_value 0 s).

Definition smooth_passes := spline_passes d s &&& at_ends (spline_continuous_at s).

Theorem smooth_correct : smooth_passes = true -> is_smooth f (spline_value 1 s) (spline_value 2 s).
Proof.
  intros [Smooth Ends]%both_true. split.
  - intros x [_ [X|(q & -> & H)]]%(state_cases _ x Ends); [|now apply spline_continuous_at_correct].
    exact (derive_continuous _ _ _ (proj1 (spline_smooth d s x Smooth X))).
  - exists (edges s). intros x X%inside_domain. exact (spline_smooth d s x Smooth X).
Qed.

(** A sum of the function and its two derivatives, each with a factor, and of one more term. *)
Definition sum_passes degree l r e0 e1 e2 rest := spline_nonneg d s degree
  (fun e => add (add (add (mul e0 e) (mul e1 (derivative e))) (mul e2 (derivative (derivative e)))) rest) l r.

Theorem sum_correct degree (l r : level) e0 e1 e2 rest (f0 f1 f2 g : R -> R) :
  denotes e0 f0 -> denotes e1 f1 -> denotes e2 f2 -> denotes rest g -> sum_passes degree l r e0 e1 e2 rest = true ->
  forall x, inside x -> Rbar_le l x -> Rbar_le x r ->
  0 <= f0 x * f x + f1 x * spline_value 1 s x + f2 x * spline_value 2 s x + g x.
Proof. intros F0 F1 F2 G H x X%inside_domain L R. rewrite <- F0, <- F1, <- F2, <- G. by_check H x. Qed.

Definition moves_pass setup price stretches :=
  smooth_passes &&& throughout d (regular_test false price) Bottom Top &&&
  at_ends (fun q => continuous_at price q &&& continuous_at setup q) &&&
  strips_pass d s setup price (const 0) Bottom (high d) ((high d, Build_size_line 0 0 Top stretches :: nil) :: nil).

Theorem moves_correct stretches setup price (K P : R -> R) : denotes setup K -> denotes price P ->
  moves_pass setup price stretches = true ->
  forall y z, state y -> state z -> y < z -> 0 <= K z + P z - P y + f z - f y.
Proof.
  intros Setup Price [[[Smooth Regular]%both_true Ends]%both_true Strips]%both_true y z Y Z L.
  destruct (smooth_correct Smooth) as [Continuous _]. apply both_true in Smooth as [Smooth _].
  assert (Inside : forall x, within_domain d x -> continuous (eval price) x).
  { intros x X. exact (regular_continuous _ _ (everywhere_correct d _ _ x (regular_tests _ _) Regular X)). }
  assert (At : forall x, state x -> (Rbar_le (low d) x /\ Rbar_le x (high d)) /\
    continuous (eval price) x /\ (within_domain d x \/ continuous (eval setup) x)).
  { intros x [Range [X|(q & -> & [? ?]%both_true)]]%(state_cases _ x Ends); auto using continuous_at_correct. }
  destruct (At y Y) as ([YA _] & PY & _), (At z Z) as ([_ ZB] & PZ & KZ).
  assert (N : never_gains s setup price (const 0) y z).
  { apply (strips_correct d _ _ _ _ Smooth Inside y z) with (5 := Strips); auto. exact I. }
  revert N. unfold never_gains. values. rewrite Setup, !Price. lra.
Qed.
End Space.

Lemma same_level (x y : R) : x = y -> Finite x = Finite y.
Proof. congruence. Qed.
