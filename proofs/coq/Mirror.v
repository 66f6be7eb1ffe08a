(** Harvesting is ordering in the mirror x -> -x, with each reward as a negative cost. *)
Require Import Reals Lra List Coquelicot.Coquelicot.
From Stockproof Require Import Calculus Steps Diffusion Coefficients Bounds.
Local Open Scope R_scope.

(** In a harvesting problem, [holding] and [ordering] are rewards, and the stock is cut from y to z < y. *)
Section Harvest.
Variable p : problem.
Local Notation a := (left_end p).
Local Notation b := (right_end p).
Local Notation s := (scale (drift p) (variance p) (y0 p)).
Local Notation m := (speed (drift p) (variance p) (y0 p)).

Definition mirror := {|
  left_end := Rbar_opp b; right_end := Rbar_opp a; state x := state p (- x);
  drift x := - drift p (- x); variance x := variance p (- x); holding x := - holding p (- x);
  ordering y z := - ordering p (- y) (- z); allowed y z := allowed p (- y) (- z);
  lower := - upper p; upper := - lower p; y0 := - y0 p; z0 := - z0 p |}.

(** g' = 2 s(x) int_a^x f m. *)
Definition grows (f g : R -> R) := forall x, inside a b x -> exists head : R,
  filterlim (fun l => RInt (fun u => f u * m u) l x) (near_a a b) (locally head) /\
  is_derive g x (2 * s x * head).

Definition harvest y z := state p y /\ state p z /\ z < y /\ allowed p y z.
Definition yield (zeta g0 : R -> R) y z := (ordering p y z + g0 y - g0 z) / (zeta y - zeta z).

Definition harvest_well_posed :=
  (exists jumps, are_coefficients a b (drift p) (variance p) (holding p) jumps) /\
  exists zeta g0, grows (fun _ => 1) zeta /\ grows (holding p) g0.

Definition every_harvest := forall zeta g0, grows (fun _ => 1) zeta -> grows (holding p) g0 ->
  forall y z, harvest y z ->
  (forall x, x = y \/ x = z -> ~ inside a b x -> extends a b zeta x /\ extends a b g0 x) ->
  zeta z < zeta y /\ yield zeta g0 y z <= upper p.

Definition this_harvest := inside a b (y0 p) /\ inside a b (z0 p) /\ harvest (y0 p) (z0 p) /\
  forall zeta g0, grows (fun _ => 1) zeta -> grows (holding p) g0 -> lower p <= yield zeta g0 (y0 p) (z0 p).

Local Notation inside' := (inside (Rbar_opp b) (Rbar_opp a)).
Local Notation s' := (scale (drift mirror) (variance mirror) (- y0 p)).
Local Notation m' := (speed (drift mirror) (variance mirror) (- y0 p)).
Local Notation accrues' := (accrues (Rbar_opp b) (Rbar_opp a) (drift mirror) (variance mirror) (- y0 p)).

Lemma inside_mirror x : inside' (- x) <-> inside a b x.
Proof. unfold inside. destruct a, b; simpl; intuition lra. Qed.

Lemma inside_back x : inside' x <-> inside a b (- x).
Proof. now rewrite <- inside_mirror, Ropp_involutive. Qed.

Lemma near_mirror (P : R -> Prop) : near_b (Rbar_opp b) (Rbar_opp a) P <-> near_a a b (fun x => P (- x)).
Proof.
  split; intros (r & I & H); exists (- r).
  - split; [now apply inside_back|]. intros x X L. apply H; [now apply inside_mirror|lra].
  - split; [now apply inside_mirror|]. intros x X L. rewrite <- (Ropp_involutive x).
    apply H; [now apply inside_back|lra].
Qed.

Lemma stepwise_mirror (f g : R -> R) k jumps : (forall u, f u = k * g (- u)) ->
  stepwise (Rbar_opp b) (Rbar_opp a) jumps g -> stepwise a b (map Ropp jumps) f.
Proof.
  intros E G. apply (stepwise_ext _ _ _ (fun u => k * g (- u))); [easy|]. apply stepwise_mult; [apply stepwise_const|].
  intros x X%inside_mirror. destruct (G _ X) as (C & [l L] & r & R). split; [intros N|split; eexists].
  - apply (continuous_comp Ropp g); [apply (cont_opp (fun x => x)), continuous_id|].
    apply C. intros I%(in_map Ropp). now rewrite Ropp_involutive in I.
  - exact (filterlim_comp _ _ _ Ropp g _ _ _ (filterlim_Ropp_left x) R).
  - exact (filterlim_comp _ _ _ Ropp g _ _ _ (filterlim_Ropp_right x) L).
Qed.

Lemma derive_mirror (f g : R -> R) k x (d : R) :
  (forall u, f u = k * g (- u)) -> is_derive g (- x) d -> is_derive f x (- k * d).
Proof.
  intros E D. apply (is_derive_ext (fun u => k * g (- u))); [easy|]. eapply derive_value.
  - exact (is_derive_scal _ _ k _ (derive_comp g Ropp _ _ _ D (derive_opp (fun x => x) x 1 (is_derive_id x)))).
  - ring.
Qed.

Lemma integral_mirror (f g : R -> R) k y z jumps : stepwise a b jumps f -> inside a b y -> inside a b z ->
  (forall u, inside a b u -> g (- u) = k * f u) -> RInt g (- y) (- z) = - k * RInt f y z :> R.
Proof.
  intros C Y Z E. apply is_RInt_unique, (is_RInt_ext (fun u => - k * - f (- u))).
  - intros u U. rewrite <- (Ropp_involutive u) at 2. rewrite E; [simpl; ring|].
    apply inside_back, (inside_between _ _ (Rmin (- y) (- z)) (Rmax (- y) (- z)));
      [apply Rmin_case|apply Rmax_case|lra]; now apply inside_mirror.
  - apply (is_RInt_scal (fun u => - f (- u))), (is_RInt_comp_opp f). rewrite !Ropp_involutive.
    now apply (RInt_correct f), (stepwise_integrable a b jumps).
Qed.

Hypothesis posed : well_posed mirror.
Hypothesis every : every_policy mirror.
Hypothesis this : this_policy mirror.

Lemma coefficients : exists jumps, are_coefficients a b (drift p) (variance p) (holding p) jumps.
Proof.
  destruct (proj1 posed) as (jumps & D & V & H & P). exists (map Ropp jumps).
  split; [revert D; apply stepwise_mirror with (k := -1)|
    split; [revert V; apply stepwise_mirror with (k := 1)|
      split; [revert H; apply stepwise_mirror with (k := -1)|]]].
  1-3: intros u; simpl; rewrite Ropp_involutive; ring.
  intros x X%inside_mirror%P. simpl in X. now rewrite Ropp_involutive in X.
Qed.

Section Jumps.
Variable jumps : list R.
Hypothesis given : are_coefficients a b (drift p) (variance p) (holding p) jumps.

Lemma rising_process : has_densities a b (drift p) (variance p) (y0 p) (jumps := jumps).
Proof. destruct given as (? & ? & _ & ?). split; [apply inside_mirror, this|auto]. Qed.

Lemma scale_mirror x : inside a b x -> s' (- x) = s x.
Proof.
  intros X. unfold scale. f_equal.
  rewrite (integral_mirror (fun u => -2 * drift p u / variance p u) _ (-1) _ _ jumps); [lra| |apply rising_process|easy|].
  - exact (exponent_stepwise _ _ _ _ _ rising_process).
  - intros u _. simpl. rewrite Ropp_involutive. unfold Rdiv. ring.
Qed.

Lemma limits_mirror (f f' : R -> R) k x (head : R) : k = 1 \/ k = -1 -> stepwise a b jumps f ->
  (forall u, f' (- u) = k * f u) -> inside a b x ->
  filterlim (fun l => RInt (fun u => f u * m u) l x) (near_a a b) (locally head) <->
  filterlim (RInt (fun u => f' u * m' u) (- x)) (near_b (Rbar_opp b) (Rbar_opp a)) (locally (k * head)).
Proof.
  intros K C E X. assert (W := weighted_stepwise _ _ _ _ _ rising_process f C).
  assert (I : forall l, inside a b l ->
    RInt (fun u => f' u * m' u) (- x) (- l) = k * RInt (fun u => f u * m u) l x :> R).
  { intros l L. rewrite (integral_mirror (fun u => f u * m u) _ k _ _ jumps); auto.
    - rewrite (integral_difference a b _ _ x X W l x), RInt_point by easy. unfold zero; simpl. lra.
    - intros u U. unfold speed. rewrite E, scale_mirror by easy. simpl. rewrite Ropp_involutive. ring. }
  split; intros H P [e HP]; pose proof (limit_near _ _ _ e H (cond_pos e)) as N; unfold filtermap;
    [apply near_mirror|apply near_mirror in N]; destruct N as (l & L & N); exists l; (split; [easy|]);
    intros u U UL; apply HP, Rabs_lt_between'; generalize (N u U UL); rewrite (I u U); destruct K as [-> | ->]; lra.
Qed.

Lemma accrues_mirror (f f' g g' : R -> R) k : k = 1 \/ k = -1 -> stepwise a b jumps f ->
  (forall u, f' (- u) = k * f u) -> (forall u, g' u = - k * g (- u)) -> grows f g <-> accrues' f' g'.
Proof.
  intros K C F G. split; intros H x X.
  - apply inside_back in X. destruct (H _ X) as (head & L & D). exists (k * head).
    apply (proj1 (limits_mirror f f' k _ head K C F X)) in L. rewrite <- scale_mirror in D by easy.
    rewrite Ropp_involutive in L, D. split; [easy|].
    apply (derive_value _ _ _ _ (derive_mirror _ _ _ _ _ G D)). ring.
  - destruct (H (- x)) as (tail & L & D); [now apply inside_mirror|]. exists (k * tail). split.
    + apply (limits_mirror f f' k); auto. now replace (k * (k * tail)) with tail by (destruct K as [-> | ->]; ring).
    + eapply derive_value; [apply derive_mirror with (k := - k) (2 := D)|rewrite scale_mirror by easy; ring].
      intros u. rewrite G, Ropp_involutive. destruct K as [-> | ->]; ring.
Qed.

Lemma time_mirror zeta zeta' : (forall u, zeta' u = - zeta (- u)) ->
  grows (fun _ => 1) zeta <-> accrues' (fun _ => 1) zeta'.
Proof.
  intros E. apply accrues_mirror with (k := 1); auto using stepwise_const; intros u; [|rewrite E]; ring.
Qed.

Lemma reward_mirror g0 g0' : (forall u, g0' u = g0 (- u)) -> grows (holding p) g0 <-> accrues' (holding mirror) g0'.
Proof.
  intros E. apply accrues_mirror with (k := -1); auto;
    [apply given|intros u; simpl; rewrite Ropp_involutive; ring|intros u; rewrite E; ring].
Qed.
End Jumps.

Lemma extends_mirror (f g : R -> R) k x : k = 1 \/ k = -1 -> (forall u, g u = k * f (- u)) ->
  extends a b f x -> extends (Rbar_opp b) (Rbar_opp a) g (- x).
Proof.
  intros K E H. apply near_limit; [apply within_filter, locally_filter|]. intros e He.
  destruct (limit_near _ _ _ e H He) as [d N]. exists d. intros u B%Rabs_lt_between' U%inside_back.
  generalize (N (- u) (proj2 (Rabs_lt_between' (- u) x d) ltac:(lra)) U).
  rewrite !E, Ropp_involutive. destruct K as [-> | ->]; lra.
Qed.

Lemma cost_mirror zeta g0 y z :
  cost mirror (fun u => - zeta (- u)) (fun u => g0 (- u)) (- y) (- z) = - yield zeta g0 y z.
Proof.
  unfold cost, yield. simpl. rewrite !Ropp_involutive.
  replace (- zeta z - - zeta y) with (zeta y - zeta z) by ring. unfold Rdiv. ring.
Qed.

Lemma order_mirror y z : order mirror (- y) (- z) <-> harvest y z.
Proof. unfold order, harvest. simpl. rewrite !Ropp_involutive. intuition lra. Qed.

Theorem harvest_correct : harvest_well_posed /\ every_harvest /\ this_harvest.
Proof.
  destruct coefficients as [jumps given]. pose proof (time_mirror _ given) as time_mirror.
  pose proof (reward_mirror _ given) as reward_mirror.
  assert (T := fun zeta => proj1 (time_mirror zeta _ (fun _ => eq_refl))).
  assert (G := fun g0 => proj1 (reward_mirror g0 _ (fun _ => eq_refl))).
  split; [|split].
  - split; [exact coefficients|]. destruct (proj2 posed) as (zeta & g0 & Z & H).
    exists (fun u => - zeta (- u)), (fun u => g0 (- u)).
    split; [apply (time_mirror _ zeta)|apply (reward_mirror _ g0)]; auto; intros; now rewrite !Ropp_involutive.
  - intros zeta g0 Z%T H%G y z O%order_mirror Ends. destruct (every _ _ Z H _ _ O) as [L B].
    + intros x X N. rewrite <- (Ropp_involutive x). destruct (Ends (- x)); [lra|now rewrite <- inside_back|].
      split; [apply (extends_mirror zeta _ (-1))|apply (extends_mirror g0 _ 1)]; auto; intros; ring.
    + rewrite !Ropp_involutive in L. rewrite cost_mirror in B. simpl in B. lra.
  - destruct this as (Y%inside_mirror & Z%inside_mirror & O%order_mirror & B). do 3 (split; [assumption|]).
    intros zeta g0 Zeta%T H%G. generalize (B _ _ Zeta H). cbn [y0 z0 upper mirror]. rewrite cost_mirror. lra.
Qed.
End Harvest.
