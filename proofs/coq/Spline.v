(** A function made of formulas that meet at rational edges, with their slopes. *)
Require Import Reals Lra Bool List QArith Qreals Floats Coquelicot.Coquelicot.
From Stockproof Require Import Calculus Formula Enclosure Range.
Local Open Scope R_scope.
Local Open Scope lazy_bool_scope.

Inductive spline := Last (e : expr) | Piece (e : expr) (edge : Q) (rest : spline).

Definition of_float f : Q :=
  match Prim2SF f with
  | S754_finite s m e => Qred ((if s then Zneg m else Zpos m) # 1) * 2 ^ e
  | _ => 0
  end.

(** A polynomial in t, where t runs from -1 to 1 as x runs from [l] to [r]. *)
Definition polynomial (l r : Q) (exact : list Q) (rounded : list float) :=
  Call (Poly (exact ++ map (fun f => Qred (of_float f)) rounded))
    (Line (Qred ((l + r) / (l - r))) (Qred (2 / (r - l)))).
Definition panel l r exact rounded := (polynomial l r exact rounded, r).
Definition chain pieces last := fold_right (fun '(e, edge) => Piece e edge) (Last last) pieces.

Definition nth_derivative n e := Nat.iter n derivative e.

(** The function itself for n = 0, and its piecewise derivatives. *)
Fixpoint spline_value n s : R -> R :=
  match s with
  | Last e => eval (nth_derivative n e)
  | Piece e edge rest => glue (Q2R edge) (eval (nth_derivative n e)) (spline_value n rest)
  end.

Fixpoint edges s := match s with Last _ => nil | Piece _ edge rest => Q2R edge :: edges rest end.

Fixpoint piece_at s q :=
  match s with Last e => e | Piece e edge rest => if Qle_bool q edge then e else piece_at rest q end.

Fixpoint joined n s :=
  match s with
  | Last _ => true
  | Piece e edge rest =>
      meet (nth_derivative n e) (nth_derivative n (piece_at rest edge)) edge &&& joined n rest
  end.

(** [P] holds of every piece that reaches [x]. At an edge there are two. *)
Fixpoint pieces_at x (P : expr -> Prop) s :=
  match s with
  | Last e => P e
  | Piece e edge rest => (x <= Q2R edge -> P e) /\ (Q2R edge <= x -> pieces_at x P rest)
  end.

(** Runs a check on each piece, over its share of the range from [l] to [r]. *)
Fixpoint on_pieces (check : expr -> level -> level -> bool) s l r :=
  match s with
  | Last e => check e l r
  | Piece e edge rest =>
      (negb (below l (At edge)) ||| check e l (if below r (At edge) then r else At edge)) &&&
      (negb (below (At edge) r) ||| on_pieces check rest (if below l (At edge) then At edge else l) r)
  end.

Lemma on_pieces_correct check (P : expr -> Prop) (x : R) (r : level) :
  (forall e (l r : level), check e l r = true -> Rbar_le l x -> Rbar_le x r -> P e) ->
  forall s (l : level), on_pieces check s l r = true -> Rbar_le l x -> Rbar_le x r -> pieces_at x P s.
Proof.
  intros C. induction s as [e|e edge rest IH]; intros l H L R; [exact (C _ _ _ H L R)|].
  apply both_true in H as [A B]. split; intros X.
  - destruct (below_real l (At edge)) as [_|N]; [apply (C _ _ _ A L); now destruct below|].
    now destruct (Rbar_lt_not_le _ _ N (Rbar_le_trans _ _ (Q2R edge) L X)).
  - destruct (below_real (At edge) r) as [_|N]; [apply (IH _ B); [now destruct (below l _)|easy]|].
    now destruct (Rbar_lt_not_le _ _ N (Rbar_le_trans (Q2R edge) x _ X R)).
Qed.

Lemma some_piece x P s : pieces_at x P s ->
  exists e, P e /\ forall n, spline_value n s x = eval (nth_derivative n e) x.
Proof.
  induction s as [e|e edge rest IH]; [now exists e|]. intros [A B]. cbn [spline_value]. unfold glue.
  destruct Rle_dec; [exists e; auto|apply IH, B; lra].
Qed.

Lemma piece_at_correct n s q : spline_value n s (Q2R q) = eval (nth_derivative n (piece_at s q)) (Q2R q).
Proof.
  induction s as [e|e edge rest IH]; [easy|]. cbn [spline_value piece_at].
  destruct (Qle_real q edge); [now rewrite glue_left|now rewrite glue_right].
Qed.

Lemma joined_at n e edge rest : joined n (Piece e edge rest) = true ->
  eval (nth_derivative n e) (Q2R edge) = spline_value n rest (Q2R edge) /\ joined n rest = true.
Proof. intros [M%meet_correct J]%both_true. now rewrite piece_at_correct. Qed.

Lemma spline_continuous n s x : joined n s = true \/ ~ In x (edges s) ->
  pieces_at x (fun e => continuous (eval (nth_derivative n e)) x) s -> continuous (spline_value n s) x.
Proof.
  induction s as [e|e edge rest IH]; [easy|]. intros [[M J]%joined_at|N] [A B].
  - apply glue_continuous; auto.
  - cbn [edges In] in N. destruct (Rtotal_order x (Q2R edge)) as [H|[H|H]]; [|now destruct N; left|].
    + apply (continuous_ext_loc _ _ _ (glue_near_left _ _ _ _ H)), A. lra.
    + apply (continuous_ext_loc _ _ _ (glue_near_right _ _ _ _ H)), IH, B; [tauto|lra].
Qed.

Lemma spline_derive n s x : joined n s = true /\ joined (S n) s = true \/ ~ In x (edges s) ->
  pieces_at x (fun e => regular true (nth_derivative n e) x) s ->
  is_derive (spline_value n s) x (spline_value (S n) s x).
Proof.
  induction s as [e|e edge rest IH]; [intros _; apply derivative_correct|]. intros H [A B].
  apply glue_derive; [|intros X; now apply derivative_correct, A|intros X; apply IH; [|auto]];
    destruct H as [[[? ?]%joined_at [? ?]%joined_at]|N]; auto; cbn [edges In] in N; [|tauto].
  intros ->. tauto.
Qed.

Section Checks.
Variables (d : domain) (s : spline).

Definition regular_pieces smooth n :=
  on_pieces (fun e => throughout d (regular_test smooth (nth_derivative n e))) s Bottom Top.

Definition spline_passes :=
  joined 0 s &&& joined 1 s &&& regular_pieces true 0 &&& regular_pieces true 1 &&& regular_pieces false 2.

(** The function has a continuous slope, which has a continuous derivative between the edges. *)
Theorem spline_smooth x : spline_passes = true -> within_domain d x ->
  is_derive (spline_value 0 s) x (spline_value 1 s x) /\ continuous (spline_value 1 s) x /\
  (~ In x (edges s) ->
    is_derive (spline_value 1 s) x (spline_value 2 s x) /\ continuous (spline_value 2 s) x).
Proof.
  unfold spline_passes. intros H X. passed.
  assert (R : forall smooth n (P : expr -> Prop), regular_pieces smooth n = true ->
    (forall e, regular smooth (nth_derivative n e) x -> P e) -> pieces_at x P s).
  { intros smooth n P C I. apply on_pieces_correct with (2 := C); [|easy..].
    intros e l r T A B. exact (I e (throughout_correct _ _ _ (regular_tests _ _) _ _ _ T X A B)). }
  split; [|split; [|split]].
  - apply spline_derive, (R true 0%nat); auto.
  - apply spline_continuous, (R true 1%nat); auto. intros e S.
    exact (derive_continuous _ _ _ (derivative_correct _ _ S)).
  - apply spline_derive, (R true 1%nat); auto.
  - apply spline_continuous, (R false 2%nat); auto using regular_continuous.
Qed.

Definition spline_continuous_at q :=
  joined 0 s &&& on_pieces (fun e _ _ => continuous_at e q) s (At q) (At q).

Lemma spline_continuous_at_correct q :
  spline_continuous_at q = true -> continuous (spline_value 0 s) (Q2R q).
Proof.
  intros [J H]%both_true. apply spline_continuous; [auto|].
  apply on_pieces_correct with (2 := H); [|apply Rle_refl..]. intros e _ _ C _ _.
  now apply continuous_at_correct.
Qed.

(** A formula built from a piece and its two derivatives is not negative. *)
Definition spline_nonneg degree (build : expr -> expr) := on_pieces (fun e => nonneg d degree (build e)) s.

Lemma spline_nonneg_correct degree build (l r : level) x : spline_nonneg degree build l r = true ->
  within_domain d x -> Rbar_le l x -> Rbar_le x r -> exists e, 0 <= eval (build e) x /\
  spline_value 0 s x = eval e x /\ spline_value 1 s x = eval (derivative e) x /\
  spline_value 2 s x = eval (derivative (derivative e)) x.
Proof.
  intros H X L R. destruct (some_piece x (fun e => 0 <= eval (build e) x) s) as (e & P & V).
  - apply on_pieces_correct with (2 := H); auto. intros e p q N. now apply (nonneg_correct _ _ _ _ _ _ N).
  - exists e. now rewrite !V.
Qed.
End Checks.

Global Opaque spline_passes spline_continuous_at spline_nonneg.

(** Closes a goal that is linear in what the check [H] says at the level [x]. *)
Ltac by_check H x :=
  let N := fresh in let E0 := fresh in let E1 := fresh in let E2 := fresh in
  destruct (spline_nonneg_correct _ _ _ _ _ _ x H) as (? & N & E0 & E1 & E2);
  [solve [easy|auto with real|simpl; lra]..
  |revert N; values; rewrite <- ?E2, <- ?E1, <- ?E0; cbn [eval]; values; try lra].
