(** A check on a whole range of levels, by bisection inside and by one cell for each tail. *)
Require Import Reals Lra Bool QArith Qreals Coquelicot.Coquelicot.
From Stockproof Require Import Calculus Formula Rates Enclosure.
Local Open Scope R_scope.
Local Open Scope lazy_bool_scope.

Inductive level := Bottom | At (q : Q) | Top.
Coercion place l : Rbar := match l with Bottom => m_infty | At q => Q2R q | Top => p_infty end.

Definition below l r :=
  match l, r with Bottom, _ | _, Top => true | At p, At q => Qle_bool p q | _, _ => false end.

Lemma below_real (l r : level) : BoolSpec (Rbar_le l r) (Rbar_lt r l) (below l r).
Proof. destruct l, r; try (now constructor). apply Qle_real. Qed.

(** The open interval from [low] to [high]. An infinite tail is measured from [centre].
    No search cuts more than [depth] times. *)
Record domain := { low : level; high : level; centre : Q; depth : nat }.
Definition within_domain d := inside (low d) (high d).
Definition interior d q := negb (below (At q) (low d)) &&& negb (below (high d) (At q)).

Lemma interior_correct d q : interior d q = true -> within_domain d (Q2R q).
Proof. unfold interior. now destruct (below_real (At q) (low d)), (below_real (high d) (At q)). Qed.

(** A test of a property, on a compact cell and on a tail. *)
Record test := { on_compact : Q -> Q -> bool; on_tail : cell -> bool }.
Definition tests t (P : R -> Prop) :=
  (forall o h u, on_compact t o h = true -> has unit_range u -> P (Q2R o + Q2R h * u)) /\
  (forall c s x, on_tail t c = true -> covers c s x -> P x).

Section Search.
Variables (d : domain) (t : test).

Fixpoint bisect fuel l r :=
  let middle := Qred ((l + r) * (1 # 2)) in
  on_compact t middle (Qred (r - middle)) |||
  match fuel with O => false | S fuel => bisect fuel l middle &&& bisect fuel middle r end.

Definition segment := bisect (depth d).

(** The levels from [q] out to the end [e]. *)
Definition tail_cell e q :=
  match e with
  | At e => {| origin := e; step := Qred (q - e); spread := (1%Q, int 1) |}
  | _ => {| origin := centre d; step := Qred (q - centre d); spread := ((-1)%Q, int 1) |}
  end.

Definition outward e q :=
  match e with
  | At _ => true | Bottom => negb (Qle_bool (centre d) q) | Top => negb (Qle_bool q (centre d))
  end.

Definition retreat e q : Q := Qred
  match e with
  | At e => (e + q) * (1 # 2)
  | Bottom => if outward e q then q + q - centre d else centre d - 1
  | Top => if outward e q then q + q - centre d else centre d + 1
  end.

Fixpoint tail fuel (right : bool) q :=
  let e := if right then high d else low d in
  (outward e q &&& on_tail t (tail_cell e q)) |||
  match fuel with
  | O => false
  | S fuel => let p := retreat e q in
      (if right then segment q p else segment p q) &&& tail fuel right p
  end.

Definition from_inside l := match l with At q => if below l (low d) then None else Some q | _ => None end.
Definition to_inside r := match r with At q => if below (high d) r then None else Some q | _ => None end.

Definition throughout l r :=
  negb (below l r) |||
  match from_inside l, to_inside r with
  | Some p, Some q => segment p q
  | Some p, None => tail (depth d) true p
  | None, Some q => tail (depth d) false q
  | None, None => tail (depth d) false (centre d) &&& tail (depth d) true (centre d)
  end.

Variable P : R -> Prop.
Hypothesis sound : tests t P.

Lemma bisect_correct fuel x : forall l r, bisect fuel l r = true -> Q2R l <= x <= Q2R r -> P x.
Proof.
  assert (Leaf : forall l r, let m := Qred ((l + r) * (1 # 2)) in
    on_compact t m (Qred (r - m)) = true -> Q2R l <= x <= Q2R r -> P x).
  { intros l r m H X. assert (M : Q2R m = (Q2R l + Q2R r) / 2) by (unfold m; values; lra).
    assert (exists u, -1 <= u <= 1 /\ x = Q2R m + Q2R (Qred (r - m)) * u) as (u & U & ->).
    { values. destruct (Req_dec (Q2R l) (Q2R r)); [exists 0; lra|].
      exists ((x - Q2R m) / (Q2R r - Q2R m)). rewrite <- Rle_div_r, Rle_div_l by lra.
      split; [lra|field; lra]. }
    apply (proj1 sound); [exact H|now apply has_between]. }
  induction fuel as [|fuel IH]; intros l r [H|H]%either_true X; try now apply (Leaf l r).
  apply both_true in H as [A B]. revert A B. generalize (Qred ((l + r) * (1 # 2))). intros m A B.
  destruct (Rle_lt_dec x (Q2R m)); [apply (IH _ _ A)|apply (IH _ _ B)]; lra.
Qed.

Lemma tail_covers e q (x : R) : outward e q = true ->
  Rbar_lt e x /\ x <= Q2R q \/ Q2R q <= x /\ Rbar_lt x e -> exists s, covers (tail_cell e q) s x.
Proof.
  assert (Ratio : forall u v, 0 < u <= v \/ v <= u < 0 -> 0 < u / v <= 1).
  { intros u v H. assert (u / v * v = u) by (field; lra). destruct H; split; nra. }
  assert (Far : forall o, Q2R o < Q2R q <= x \/ x <= Q2R q < Q2R o ->
    exists s, covers {| origin := o; step := Qred (q - o); spread := ((-1)%Q, int 1) |} s x).
  { intros o H. set (s := (Q2R q - Q2R o) / (x - Q2R o)).
    assert (S : 0 < s <= 1) by (apply Ratio; lra). exists s. split; [exact S|]. exists (/ s). split.
    - exists 1. split; [apply has_int|]. cbn [fst spread]. values.
      replace (-1 * ln s) with (- ln s) by ring. rewrite exp_Ropp, exp_ln; lra.
    - cbn [origin step]. values. unfold s. field. lra. }
  destruct e as [|e|]; cbn [outward tail_cell place Rbar_lt]; intros O H.
  - apply Far. destruct (Qle_real (centre d) q); [easy|lra].
  - set (s := (x - Q2R e) / (Q2R q - Q2R e)). assert (S : 0 < s <= 1) by (apply Ratio; lra).
    exists s. split; [exact S|]. exists s. split.
    + exists 1. split; [apply has_int|]. cbn [fst spread]. values. rewrite Rmult_1_l, exp_ln; lra.
    + cbn [origin step]. values. unfold s. field. lra.
  - apply Far. destruct (Qle_real q (centre d)); [easy|lra].
Qed.

Lemma tail_correct fuel right x : within_domain d x -> forall q, tail fuel right q = true ->
  (if right then Q2R q <= x else x <= Q2R q) -> P x.
Proof.
  intros [A B].
  induction fuel as [|fuel IH]; intros q [[O H]%both_true|H]%either_true X; try discriminate.
  1-2: destruct (tail_covers _ q x O) as [s C]; [destruct right; auto|exact (proj2 sound _ _ _ H C)].
  apply both_true in H as [S T]. specialize (IH _ T). revert S IH. generalize (retreat (if right then high d else low d) q).
  intros p S IH. destruct right; [destruct (Rle_lt_dec (Q2R p) x)|destruct (Rle_lt_dec x (Q2R p))];
    auto; apply (bisect_correct _ _ _ _ S); lra.
Qed.

Theorem throughout_correct (l r : level) x :
  throughout l r = true -> within_domain d x -> Rbar_le l x -> Rbar_le x r -> P x.
Proof.
  intros [H|H]%either_true X L R.
  { destruct (below_real l r) as [|N]; [easy|]. now destruct (Rbar_lt_not_le _ _ N (Rbar_le_trans _ _ _ L R)). }
  assert (A : forall p, from_inside l = Some p -> Q2R p <= x).
  { unfold from_inside. destruct l; try easy. destruct below; [easy|]. now intros p [= <-]. }
  assert (B : forall q, to_inside r = Some q -> x <= Q2R q).
  { unfold to_inside. destruct r; try easy. destruct below; [easy|]. now intros p [= <-]. }
  destruct (from_inside l), (to_inside r).
  - apply (bisect_correct _ _ _ _ H); auto.
  - apply (tail_correct _ _ _ X _ H); auto.
  - apply (tail_correct _ _ _ X _ H); auto.
  - apply both_true in H as [H1 H2]. destruct (Rle_lt_dec x (Q2R (centre d)));
      [apply (tail_correct _ _ _ X _ H1)|apply (tail_correct _ _ _ X _ H2)]; lra.
Qed.
End Search.

(** * The three properties that are checked *)

Definition by_cells f := {| on_compact := fun o h => f (compact o h); on_tail := f |}.

Lemma by_cells_tests f (P : R -> Prop) :
  (forall c s x, covers c s x -> f c = true -> P x) -> tests (by_cells f) P.
Proof. intros H. split; [intros o h u F U; exact (H _ _ _ (compact_covers o h u U) F)|eauto]. Qed.

Definition positive_test e := by_cells (fun c => cell_pos c e).
Definition regular_test smooth e := by_cells (fun c => cell_regular smooth c e).
Definition without_growth c e :=
  let direction := (Z.sgn (Qnum (step c)) # 1)%Q in damped (origin c) direction (rate direction e) e.
Definition nonneg_test degree e := {|
  on_compact := fun o h => cell_nonneg (compact o h) e ||| taylor_nonneg degree o h e;
  on_tail := fun c => cell_nonneg c e ||| is_nonneg (snd (enclose true c e)) |||
    is_nonneg (snd (enclose true c (without_growth c e))) |}.

Lemma positive_tests e : tests (positive_test e) (fun x => 0 < eval e x).
Proof. apply by_cells_tests. intros c s x. apply cell_pos_correct. Qed.

Lemma regular_tests smooth e : tests (regular_test smooth e) (regular smooth e).
Proof. apply by_cells_tests. intros c s x. apply cell_regular_correct. Qed.

Lemma nonneg_tests degree e : tests (nonneg_test degree e) (fun x => 0 <= eval e x).
Proof.
  split.
  - intros o h u [H|H]%either_true U.
    + exact (cell_nonneg_correct _ _ _ _ (compact_covers o h u U) H).
    + exact (taylor_nonneg_correct _ _ _ _ U _ H).
  - intros c s x [[H|H]%either_true|H]%either_true C.
    + exact (cell_nonneg_correct _ _ _ _ C H).
    + exact (sized_nonneg _ _ _ (enclose_correct true _ _ _ e C) H).
    + exact (damped_nonneg _ _ _ _ _ (sized_nonneg _ _ _ (enclose_correct true _ _ _ _ C) H)).
Qed.

Definition nonneg d degree e := throughout d (nonneg_test degree e).

Lemma nonneg_correct d degree e (l r : level) x : nonneg d degree e l r = true ->
  within_domain d x -> Rbar_le l x -> Rbar_le x r -> 0 <= eval e x.
Proof. apply (throughout_correct _ _ _ (nonneg_tests degree e)). Qed.

Lemma everywhere_correct d t (P : R -> Prop) x :
  tests t P -> throughout d t Bottom Top = true -> within_domain d x -> P x.
Proof. intros T H X. now apply (throughout_correct d t P T Bottom Top). Qed.

(** Continuity at one level, which may be an end. *)
Definition continuous_at e q := cell_regular false (compact q 0) e.

Lemma continuous_at_correct e q : continuous_at e q = true -> continuous (eval e) (Q2R q).
Proof.
  intros H. apply regular_continuous. replace (Q2R q) with (Q2R q + Q2R 0 * 0) by ring.
  apply (cell_regular_correct _ _ _ _ _ (compact_covers q 0 0 (has_between (-1) 1 0 ltac:(lra))) H).
Qed.

Global Opaque throughout nonneg continuous_at.
