(** c1(y, z) + phi(z) - phi(y) >= 0 for all pairs y < z, from inequalities in one variable.

    Here c1(y, z) = setup(z) + price(z) - price(y) + tariff(z - y). Over each range of order sizes
    the tariff lies above a line alpha + beta q. With G = phi + price + beta x it then suffices
    that G never falls by more than alpha + setup, which one sweep from left to right shows. *)
Require Import Reals Lra Bool List QArith Qreals Coquelicot.Coquelicot.
From Stockproof Require Import Calculus Formula Enclosure Range Branches Spline.
Local Open Scope R_scope.
Local Open Scope lazy_bool_scope.

Inductive stretch :=
  (** G stays just below [peak], and ends at most [fall] below it. *)
  | Trough (peak fall : Q)
  (** G + [lift] rises, where |lift| <= [bound]. *)
  | Rise (lift : expr) (bound : Q).

Record size_line := { alpha : Q; beta : Q; largest : level; stretches : list (stretch * level) }.

Section Pairs.
Variables (d : domain) (s : spline) (setup price tariff : expr).
Let sizes := {| low := At 0; high := Top; centre := 0; depth := depth d |}.
Local Notation inside := (within_domain d).
Local Notation phi := (spline_value 0 s).
Local Notation check := (spline_nonneg d s 5).
Hypothesis phi_smooth : spline_passes d s = true.
Hypothesis price_continuous : forall x, inside x -> continuous (eval price) x.

Section Sweep.
Variables (alpha beta : Q) (bottom top : level).
Let shift := add price (Line 0 beta).
Let room := add (const alpha) setup.
Let G x := phi x + eval price x + Q2R beta * x.

(** Only pairs whose upper level lies above [bottom] count. *)
Let from l := if below l bottom then bottom else l.

(** The slope of G + [lift] is not negative, between the kinks of the price. *)
Definition slope_passes lift l r :=
  piecewise (depth d) (fun price => check (fun e => add (add (derivative e) (add (derivative price) (const beta))) (derivative lift)))
    price (if below l (low d) then low d else l) (if below (high d) r then high d else r).

(** On reaching [l], G is at most [fall] below its greatest value so far. *)
Fixpoint sweep l (fall : Q) stretches :=
  match stretches with
  | nil => below top l
  | (Trough peak next, r) :: rest =>
      let depth e := sub (const peak) (add e shift) in
      check (fun e => sub (depth e) (const fall)) l l &&& check depth l r &&&
      check (fun e => sub room (depth e)) (from l) r &&&
      check (fun e => sub (const next) (depth e)) r r &&& below l r &&& sweep r next rest
  | (Rise lift bound, r) :: rest =>
      let next := Qred (fall + bound + bound) in
      throughout d (regular_test true lift) l r &&&
      nonneg d 5 (sub (const bound) lift) l r &&& nonneg d 5 (add (const bound) lift) l r &&&
      slope_passes lift l r &&&
      Qle_bool 0 fall &&& nonneg d 5 (sub room (const next)) (from l) r &&& below l r &&& sweep r next rest
  end.

Let fallen (l : Rbar) fall := forall y x, inside y -> inside x -> y <= x -> l = x -> G y <= G x + fall.

Lemma from_le (l : level) (z : R) : Rbar_le l z -> Rbar_le bottom z -> Rbar_le (from l) z.
Proof. unfold from. now destruct below. Qed.

(** A pair either lies beyond [l], or passes through it. *)
Lemma through (l : level) y z : inside y -> inside z -> Rbar_le l z ->
  Rbar_le l y \/ exists x, place l = Finite x /\ inside x /\ y <= x <= z.
Proof.
  intros Y Z L. destruct l as [|q|]; [now left| |easy]. destruct (Rle_lt_dec (Q2R q) y); [now left|].
  right. exists (Q2R q). simpl in L. split; [easy|]. split; [apply (inside_between _ _ y z); auto|]; lra.
Qed.

Lemma rise_correct lift (l r : level) y z : throughout d (regular_test true lift) l r = true ->
  slope_passes lift l r = true ->
  inside y -> inside z -> Rbar_le l y -> y <= z -> Rbar_le z r -> G y + eval lift y <= G z + eval lift z.
Proof.
  intros S [cuts Pieces]%piecewise_correct Y Z L YZ ZR.
  assert (D : forall x, y <= x <= z -> inside x /\ is_derive (eval lift) x (eval (derivative lift) x)).
  { intros x X. assert (I : inside x) by exact (inside_between _ _ y z x Y Z X). split; [exact I|].
    exact (derivative_correct _ _ (throughout_correct _ _ _ (regular_tests _ _) _ _ _ S I
      (Rbar_le_trans l y x L (proj1 X)) (Rbar_le_trans x z r (proj2 X) ZR))). }
  apply (rises (fun x => G x + eval lift x) cuts); [easy| |]; intros x X; (destruct (D x) as [I Lift]; [lra|]);
    destruct (spline_smooth d s x phi_smooth I) as [Phi _].
  - unfold G. continuity_by_parts; eauto using derive_continuous.
  - intros N. destruct (Pieces x) as (f & p & q & C & [A%Rbar_lt_le B%Rbar_lt_le] & Price); [|easy|].
    + split; [destruct (below l _)|destruct (below _ r)];
        [apply I|exact (Rbar_le_lt_trans l y x L (proj1 X))|apply I|exact (Rbar_lt_le_trans x z r (proj2 X) ZR)].
    + eexists. split.
      * apply derive_plus; [apply derive_plus; [apply derive_plus|]|];
          [exact Phi|exact Price|apply is_derive_scal, (is_derive_id x)|exact Lift].
      * change one with 1. by_check C x.
Qed.

Lemma sweep_correct stretches y z : inside y -> inside z -> y <= z -> Rbar_le bottom z -> Rbar_le z top ->
  forall (l : level) fall, sweep l fall stretches = true -> fallen l (Q2R fall) -> Rbar_lt l z ->
  G y <= G z + Q2R alpha + eval setup z.
Proof.
  intros Y Z YZ B T.
  induction stretches as [|[[peak next|lift bound] r] rest IH]; cbn [sweep]; intros l fall H F L.
  - destruct (below_real top l) as [N|]; [|easy].
    now destruct (Rbar_lt_not_le _ _ L (Rbar_le_trans _ _ _ T N)).
  - apply both_true in H as [[[[[Enter Under]%both_true Over]%both_true Leave]%both_true LR]%both_true Rest].
    destruct (below_real l r) as [LR'|]; [|easy]. unfold room, shift in *.
    assert (Peak : forall u x, inside u -> inside x -> u <= x -> Rbar_le l x -> Rbar_le x r -> G u <= Q2R peak).
    { intros u x U X UX A R. destruct (through l u x U X A) as [A'|(p & E & P & UP)].
      - pose proof (Rbar_le_trans u x r UX R). unfold G. by_check Under u.
      - apply Rle_trans with (1 := F u p U P (proj1 UP) E).
        assert (Rbar_le l p /\ Rbar_le p l) as [? ?] by (rewrite E; simpl; lra). unfold G. by_check Enter p. }
    destruct (Rbar_le_lt_dec z r) as [R|R].
    + apply Rbar_lt_le in L. apply Rle_trans with (1 := Peak y z Y Z YZ L R).
      pose proof (from_le l z L B). unfold G. by_check Over z.
    + apply (IH r next Rest); [|easy]. intros u x U X UX E. rewrite E in LR'.
      assert (Rbar_le r x /\ Rbar_le x r) as [? R'] by (rewrite E; simpl; lra).
      apply Rle_trans with (1 := Peak u x U X UX LR' R'). unfold G. by_check Leave x.
  - apply both_true in H as [[[[[[[Smooth Up]%both_true Down]%both_true Slope]%both_true Sign]%both_true
      Room]%both_true LR]%both_true Rest].
    destruct (below_real l r) as [LR'|]; [|easy]. destruct (Qle_real 0 fall) as [Sign'|]; [|easy].
    rewrite Q2R_int in Sign'.
    assert (Within : forall u x, inside u -> inside x -> Rbar_le l u -> u <= x -> Rbar_le x r ->
      G u <= G x + 2 * Q2R bound).
    { intros u x U X A UX R. generalize (rise_correct _ _ _ u x Smooth Slope U X A UX R)
        (nonneg_correct _ _ _ _ _ x Up X (Rbar_le_trans l u x A UX) R)
        (nonneg_correct _ _ _ _ _ u Down U A (Rbar_le_trans u x r UX R)). values. lra. }
    assert (Fall : forall u x, inside u -> inside x -> u <= x -> Rbar_le l x -> Rbar_le x r ->
      G u <= G x + Q2R (Qred (fall + bound + bound))).
    { intros u x U X UX A R. values. destruct (through l u x U X A) as [A'|(p & E & P & UP & PX)].
      - generalize (Within u x U X A' UX R). lra.
      - generalize (F u p U P UP E) (Within p x P X ltac:(rewrite E; apply Rle_refl) PX R). lra. }
    destruct (Rbar_le_lt_dec z r) as [R|R].
    + apply Rbar_lt_le in L.
      generalize (Fall y z Y Z YZ L R) (nonneg_correct _ _ _ _ _ z Room Z (from_le l z L B) R).
      unfold room. values. lra.
    + apply (IH r _ Rest); [|easy]. intros u x U X UX E.
      apply Fall; auto; [now rewrite <- E|rewrite E; apply Rle_refl].
Qed.
End Sweep.

Definition size_line_passes bottom top smallest b :=
  nonneg sizes 5 (sub tariff (Line (alpha b) (beta b))) smallest (largest b) &&&
  sweep (alpha b) (beta b) bottom top (low d) 0 (stretches b).

Fixpoint size_lines_pass bottom top smallest size_lines :=
  match size_lines with
  | nil => below Top smallest
  | b :: rest => size_line_passes bottom top smallest b &&& size_lines_pass bottom top (largest b) rest
  end.

(** Each strip of upper levels has its own lines. *)
Fixpoint strips_pass bottom top (strips : list (level * list size_line)) :=
  match strips with
  | nil => below top bottom
  | (r, size_lines) :: rest => size_lines_pass bottom r (At 0) size_lines &&& strips_pass r top rest
  end.

(** Either level may be an end of the domain, if the formulas are continuous there. *)
Variables y z : R.
Hypothesis ordered : Rbar_le (low d) y /\ y < z /\ Rbar_le z (high d).
Hypothesis at_y : continuous phi y /\ continuous (eval price) y.
Hypothesis at_z : continuous phi z /\ continuous (eval price) z /\ (inside z \/ continuous (eval setup) z).

Definition never_gains := 0 <= eval setup z + eval price z - eval price y + eval tariff (z - y) + phi z - phi y.

Lemma size_line_correct (bottom top smallest : level) b : size_line_passes bottom top smallest b = true ->
  Rbar_lt bottom z -> Rbar_le z top -> Rbar_le smallest (z - y) -> Rbar_le (z - y) (largest b) -> never_gains.
Proof.
  intros [Line Sweep]%both_true B T S L.
  destruct ordered as (? & ? & ?), at_y, at_z as (? & ? & Z).
  assert (Size : within_domain sizes (z - y)) by (split; simpl; values; [lra|easy]).
  generalize (nonneg_correct _ _ _ _ _ _ Line Size S L). values. cbn [eval].
  assert (exists w, w < z /\ Rbar_le bottom w) as (w & W & BW).
  { destruct bottom as [|q|]; [exists (z - 1)|exists (Q2R q)|]; simpl in *; intuition lra. }
  set (G x := phi x + eval price x + Q2R (beta b) * x).
  enough (G y <= G z + Q2R (alpha b) + eval setup z) by (unfold never_gains, G in *; lra).
  apply (le_at_ends (low d) (high d) G (fun z => G z + Q2R (alpha b) + eval setup z) w); auto.
  - apply continuous_extends. unfold G. continuity_by_parts; easy.
  - destruct Z; [now left|right]. apply continuous_extends. unfold G. continuity_by_parts; easy.
  - intros u v U V UV WV. apply sweep_correct with (6 := Sweep); try easy; [lra| | | |apply V].
    + apply (Rbar_le_trans _ w); [easy|simpl; lra].
    + now apply (Rbar_le_trans _ z).
    + intros ? x _ [X _] _ E. rewrite E in X. simpl in X. lra.
Qed.

Lemma size_lines_correct (bottom top : level) size_lines : Rbar_lt bottom z -> Rbar_le z top -> forall smallest : level,
  size_lines_pass bottom top smallest size_lines = true -> Rbar_le smallest (z - y) -> never_gains.
Proof.
  intros B T. induction size_lines as [|b rest IH]; intros smallest H S; [now destruct smallest|].
  apply both_true in H as [First Rest]. destruct (Rbar_le_lt_dec (z - y) (largest b)) as [L|L].
  - now apply (size_line_correct _ _ _ _ First).
  - now apply (IH _ Rest), Rbar_lt_le.
Qed.

Theorem strips_correct (top : level) strips : Rbar_le z top -> forall bottom : level,
  strips_pass bottom top strips = true -> Rbar_lt bottom z -> never_gains.
Proof.
  intros T. induction strips as [|[r size_lines] rest IH]; cbn [strips_pass]; intros bottom H B.
  - destruct (below_real top bottom) as [N|]; [|easy].
    now destruct (Rbar_lt_not_le _ _ B (Rbar_le_trans _ _ _ T N)).
  - apply both_true in H as [First Rest]. destruct (Rbar_le_lt_dec z r) as [L|L].
    + apply (size_lines_correct _ _ _ B L _ First). simpl. values. lra.
    + now apply (IH _ Rest).
Qed.
End Pairs.

Global Opaque strips_pass.
