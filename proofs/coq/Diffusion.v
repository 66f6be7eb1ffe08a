(** The functions zeta and g0 of (2.14) and (2.15), and their comparison with explicit functions. *)
Require Import Reals Lra List Coquelicot.Coquelicot.
From Stockproof Require Import Calculus Steps.
Local Open Scope R_scope.

Section Diffusion.
Variables (a b : Rbar) (drift variance : R -> R) (c : R).
Context {jumps : list R}.
Local Notation stepwise := (stepwise a b jumps).
Local Notation inside := (inside a b).
Local Notation near_b := (near_b a b).

(** The scale and speed densities. The level [c] only fixes a factor, which cancels in [s * m]. *)
Definition scale x := exp (RInt (fun u => - 2 * drift u / variance u) c x).
Definition speed x := / (variance x * scale x).

(** g' = 2 s(x) int_x^b f m. So zeta accrues 1, and g0 accrues the holding cost. *)
Definition accrues (f g : R -> R) := forall x, inside x -> exists tail : R,
  filterlim (RInt (fun u => f u * speed u) x) near_b (locally tail) /\
  is_derive g x (2 * scale x * tail).

(** The same as a differential equation, for w = g'/s. *)
Definition solves (f g w : R -> R) := filterlim w near_b (locally 0) /\
  forall x, inside x -> is_derive g x (scale x * w x) /\ continuous w x /\
    (~ In x jumps -> is_derive w x (- 2 * f x * speed x)).

(** From [l] on, v is the slope of a function phi with A phi + f >= 0 between kinks. *)
Definition subsolution (f v : R -> R) l := exists kinks, forall x, inside x -> l <= x ->
  continuous v x /\ (~ In x kinks ->
    exists dv : R, is_derive v x dv /\ 0 <= variance x / 2 * dv + drift x * v x + f x).

(** From [l] on, W is not negative, and is the slope of a function psi with A psi + f <= 0. *)
Definition barrier (f W : R -> R) l := inside l /\ forall x, inside x -> l <= x -> 0 <= W x /\
  exists dW : R, is_derive W x dW /\ variance x / 2 * dW + drift x * W x + f x <= 0.

(** The upper limit of v/s at b is not positive. *)
Definition negligible (v : R -> R) := forall e, 0 < e -> near_b (fun x => v x / scale x <= e).

Definition continuous_inside (f : R -> R) := forall x, inside x -> continuous f x.

Definition has_densities := inside c /\ stepwise drift /\ stepwise (fun x => / variance x) /\
  forall x, inside x -> 0 < variance x.

Hypothesis process : has_densities.
Let Hc : inside c := proj1 process.
Let proper := near_b_proper a b c Hc.
Local Instance near_b_filter : Filter near_b := @filter_filter _ _ proper.

Lemma variance_pos x : inside x -> 0 < variance x.
Proof. intros Hx. now apply process. Qed.

Lemma scale_pos x : 0 < scale x.
Proof. apply exp_pos. Qed.

Lemma speed_pos x : inside x -> 0 < speed x.
Proof. intros Hx. apply Rinv_0_lt_compat, Rmult_lt_0_compat; [now apply variance_pos|apply scale_pos]. Qed.

Lemma exponent_stepwise : stepwise (fun u => - 2 * drift u / variance u).
Proof. apply stepwise_mult; [apply stepwise_mult; [apply stepwise_const|]|]; apply process. Qed.

Lemma scale_derive x : inside x -> ~ In x jumps -> is_derive scale x (- 2 * drift x / variance x * scale x).
Proof.
  intros Hx N. apply (derive_comp exp); [apply is_derive_exp|].
  exact (integral_derive a b _ _ c Hc exponent_stepwise x Hx N).
Qed.

Lemma scale_continuous : continuous_inside scale.
Proof. intros x Hx. exact (continuous_exp_comp _ _ (integral_continuous a b _ _ c Hc exponent_stepwise x Hx)). Qed.

Lemma weighted_stepwise f : stepwise f -> stepwise (fun x => f x * speed x).
Proof.
  intros Hf. apply stepwise_mult; [exact Hf|].
  apply (stepwise_ext _ _ _ (fun x => / variance x * / scale x)); [intros x; symmetry; apply Rinv_mult|].
  apply stepwise_mult; [apply process|]. apply continuous_stepwise. intros x Hx.
  apply continuous_Rinv_comp; [now apply scale_continuous|apply Rgt_not_eq, scale_pos].
Qed.

(** The slope of the integral of -2 f m. *)
Lemma falls_by f y k x : stepwise f -> inside y -> inside x ->
  let w x := 2 * (k - RInt (fun u => f u * speed u) y x) in
  continuous w x /\ (~ In x jumps -> is_derive w x (- 2 * f x * speed x)).
Proof.
  intros Hf%weighted_stepwise Hy Hx w. unfold w. split.
  - continuity_by_parts. exact (integral_continuous a b _ _ y Hy Hf x Hx).
  - intros N. eapply derive_value.
    + exact (is_derive_scal _ _ 2 _ (derive_minus _ _ _ _ _ (derive_const k x) (integral_derive a b _ _ y Hy Hf x Hx N))).
    + simpl. ring.
Qed.

(** (v/s)' = 2 m (sigma^2 v'/2 + mu v). *)
Lemma over_scale_derive (v : R -> R) x (dv : R) : inside x -> ~ In x jumps -> is_derive v x dv ->
  is_derive (fun x => v x / scale x) x (2 * speed x * (variance x / 2 * dv + drift x * v x)).
Proof.
  intros Hx N Hv. pose proof (scale_pos x). pose proof (variance_pos x Hx).
  eapply derive_value; [apply is_derive_div; [exact Hv|now apply scale_derive|lra]|].
  unfold speed. field. lra.
Qed.

(** If w' = -2 f m, then v/s - w rises for every subsolution v. *)
Lemma gap_rises f v (w : R -> R) y z : subsolution f v y -> inside y -> inside z -> y <= z ->
  (forall x, inside x -> continuous w x /\ (~ In x jumps -> is_derive w x (- 2 * f x * speed x))) ->
  v y / scale y - w y <= v z / scale z - w z.
Proof.
  intros [kinks Hv] Hy Hz L Hw. apply (rises (fun x => v x / scale x - w x) (kinks ++ jumps)); [easy| |];
    intros x Hx; assert (I : inside x) by (apply (inside_between a b y z); auto; lra);
    destruct (Hv x I) as [C D]; try lra.
  - continuity_by_parts; [easy|now apply scale_continuous|apply Rgt_not_eq, scale_pos|now apply Hw].
  - rewrite in_app_iff. intros [N J]%Classical_Prop.not_or_and. destruct (D N) as (dv & Dv & P). eexists. split.
    + apply derive_minus; [apply over_scale_derive; eassumption|now apply Hw].
    + pose proof (speed_pos x I). nra.
Qed.

Lemma barrier_bounds_integral f g W l y z : barrier g W l -> stepwise f ->
  (forall x, inside x -> f x <= g x) -> inside z -> l <= y <= z ->
  2 * RInt (fun u => f u * speed u) y z <= W y / scale y - W z / scale z.
Proof.
  intros [Hl HW] Hf Hg Hz L. assert (Hy := inside_between a b l z y Hl Hz L).
  set (w x := - (2 * (0 - RInt (fun u => f u * speed u) y x))).
  assert (G : - W y / scale y - w y <= - W z / scale z - w z).
  { apply (gap_rises (fun x => - f x) (fun x => - W x) w); try easy.
    - exists nil. intros x Hx Lx. destruct (HW x Hx) as (_ & dW & D & P); [lra|].
      apply derive_opp in D. split; [exact (derive_continuous _ _ _ D)|].
      exists (- dW). specialize (Hg x Hx). split; [easy|lra].
    - intros x Hx. destruct (falls_by f y 0 x Hf Hy Hx) as [C D]. split; [exact (cont_opp _ _ C)|].
      intros N. apply (derive_value _ _ _ _ (derive_opp _ _ _ (D N))). ring. }
  unfold w in G. rewrite RInt_point in G. unfold zero in G; simpl in G. lra.
Qed.

(** The tail barrier: if 0 <= f <= g, and W is a barrier for g, then (2.3) holds for f,
    and 0 <= 2 s(x) int_x^b f m <= W(x). *)
Theorem tail_barrier f g W l x : barrier g W l -> stepwise f ->
  (forall x, inside x -> 0 <= f x <= g x) -> inside x -> l <= x ->
  exists tail : R, filterlim (RInt (fun u => f u * speed u) x) near_b (locally tail) /\
    0 <= 2 * scale x * tail <= W x.
Proof.
  intros HW Hf Hg Hx L. assert (C := weighted_stepwise f Hf).
  destruct (rising_limit a b (RInt (fun u => f u * speed u) x) x (W x / scale x / 2) Hx)
    as (tail & Lim & B).
  - intros y z Hz Lyz. assert (Hy := inside_between a b x z y Hx Hz Lyz).
    apply Rminus_le_0. rewrite <- (integral_difference a b jumps) by easy.
    apply RInt_ge_0; [easy|now apply (stepwise_integrable a b jumps)|]. intros u Hu.
    assert (I : inside u) by (apply (inside_between a b y z); auto; lra).
    apply Rmult_le_pos; [now apply Hg|now apply Rlt_le, speed_pos].
  - intros z Hz Lz.
    pose proof (barrier_bounds_integral f g W l x z HW Hf (fun u H => proj2 (Hg u H)) Hz (conj L Lz)).
    enough (0 <= W z / scale z) by lra. apply Rdiv_le_0_compat; [apply HW; auto; lra|apply scale_pos].
  - exists tail. split; [easy|]. rewrite RInt_point in B. unfold zero in B; simpl in B.
    pose proof (scale_pos x). replace (W x) with (2 * scale x * (W x / scale x / 2)) by (field; lra).
    nra.
Qed.

Lemma tail_moves f x y (tail : R) : stepwise f -> inside x -> inside y ->
  filterlim (RInt (fun u => f u * speed u) x) near_b (locally tail) ->
  filterlim (RInt (fun u => f u * speed u) y) near_b
    (locally (tail - RInt (fun u => f u * speed u) x y)).
Proof.
  intros Hf Hx Hy H. apply (near_limit near_b). intros e He.
  generalize (filter_and _ _ (limit_near _ _ _ e H He) (near_b_beyond a b x Hx)).
  apply filter_imp. intros z (N & Hz & _).
  rewrite (integral_difference a b _ _ x Hx (weighted_stepwise f Hf) y z) by easy. lra.
Qed.

(** A barrier for |f| shows that some function accrues f. *)
Theorem accrues_exists f g W l : barrier g W l -> stepwise f ->
  (forall x, inside x -> Rabs (f x) <= g x) -> exists h, accrues f h.
Proof.
  intros HW Hf Hg. assert (Hl := proj1 HW).
  set (minus x := (Rabs (f x) - f x) / 2). set (plus x := (Rabs (f x) + f x) / 2).
  assert (Part : forall k, stepwise (fun x => (Rabs (f x) + k * f x) * / 2)).
  { intros k. auto using stepwise_mult, stepwise_plus, stepwise_abs, stepwise_const. }
  assert (Cm : stepwise minus) by (generalize (Part (-1)); apply stepwise_ext; intros; unfold minus; lra).
  assert (Cp : stepwise plus) by (generalize (Part 1); apply stepwise_ext; intros; unfold plus; lra).
  assert (B : forall x, inside x -> 0 <= minus x <= g x /\ 0 <= plus x <= g x).
  { intros x Hx. generalize (Hg x Hx). unfold minus, plus, Rabs. destruct Rcase_abs; lra. }
  destruct (tail_barrier minus g W l l) as (tm & Lm & _); auto with real; [apply B|].
  destruct (tail_barrier plus g W l l) as (tp & Lp & _); auto with real; [apply B|].
  set (P := RInt (fun u => f u * speed u) l).
  assert (Lim : filterlim P near_b (locally (tp + -1 * tm))).
  { generalize (limit_combination near_b _ _ _ _ (-1) Lp Lm). apply filterlim_ext_loc.
    exists l. split; [easy|]. intros x Hx _. unfold P.
    rewrite (RInt_ext (fun u => f u * speed u) (fun u => plus u * speed u - minus u * speed u))
      by (intros; unfold plus, minus; simpl; field).
    rewrite (RInt_minus (fun u => plus u * speed u) (fun u => minus u * speed u))
      by (apply (stepwise_integrable a b jumps); auto; now apply weighted_stepwise).
    unfold Hierarchy.minus, Hierarchy.plus, opp; simpl. ring. }
  set (slope x := 2 * scale x * (tp + -1 * tm - P x)).
  exists (RInt slope l). intros x Hx. eexists. split; [now apply (tail_moves f l), Lim|].
  apply (primitive_derive a b slope); auto. intros u Hu. unfold slope.
  continuity_by_parts; [now apply scale_continuous|].
  exact (integral_continuous a b _ _ l Hl (weighted_stepwise f Hf) u Hu).
Qed.

Lemma accrues_solves f g : stepwise f -> accrues f g -> exists w, solves f g w.
Proof.
  intros Hf H. destruct (H c Hc) as (total & Lim & _).
  exists (fun x => 2 * (total - RInt (fun u => f u * speed u) c x)). split; [|intros x Hx; split].
  - apply (near_limit near_b). intros e He. generalize (limit_near _ _ _ (e / 2) Lim ltac:(lra)).
    apply filter_imp. intros; lra.
  - destruct (H x Hx) as (tail & L & D). apply (derive_value _ _ _ _ D).
    rewrite (filterlim_locally_unique (FF := Proper_StrongProper _ proper) _ _ _ L
      (tail_moves f c x total Hf Hc Hx Lim)). ring.
  - now apply falls_by.
Qed.

Lemma solves_combination f g w f' g' w' j k : solves f g w -> solves f' g' w' ->
  solves (fun x => j * f x + k * f' x) (fun x => j * g x + k * g' x) (fun x => j * w x + k * w' x).
Proof.
  intros [L D] [L' D']. split.
  - replace 0 with (0 + j * 0 + k * 0) by ring. apply (limit_combination near_b); [|easy].
    apply (filterlim_ext (fun x => 0 + j * w x)); [intros; ring|].
    apply (limit_combination near_b); [apply filterlim_const|easy].
  - intros x Hx. destruct (D x Hx) as (? & ? & W), (D' x Hx) as (? & ? & W').
    split; [|split; [now continuity_by_parts|intros N; specialize (W N); specialize (W' N)]];
      (eapply derive_value; [apply derive_plus; apply is_derive_scal; eassumption|ring]).
Qed.

Lemma subsolution_later f v y z : subsolution f v y -> y <= z -> subsolution f v z.
Proof. intros [kinks H] L. exists kinks. intros x Hx Lx. apply H; [easy|lra]. Qed.

(** Comparison: a subsolution that is negligible at b lies below the solution. *)
Theorem comparison f g w v x : solves f g w -> subsolution f v x -> negligible v -> inside x ->
  v x <= scale x * w x.
Proof.
  intros [Lim D] Hv N Hx. rewrite Rmult_comm. apply Rle_div_l; [apply scale_pos|].
  apply Rnot_lt_le. intros L. set (e := (v x / scale x - w x) / 2).
  assert (He : 0 < e) by (unfold e; lra).
  destruct (filter_ex (ProperFilter := proper) _ (filter_and _ _ (near_b_beyond a b x Hx)
    (filter_and _ _ (N e He) (limit_near _ _ _ e Lim He)))) as (z & (Hz & Lz) & A & B).
  pose proof (gap_rises f v w x z Hv Hx Hz (Rlt_le _ _ Lz) (fun u H => proj2 (D u H))).
  unfold e in *. lra.
Qed.

Corollary increments_compare f g w (phi v : R -> R) y z :
  solves f g w -> subsolution f v y -> negligible v -> inside y -> inside z -> y <= z ->
  (forall x, inside x -> is_derive phi x (v x)) -> g y - phi y <= g z - phi z.
Proof.
  intros S Hv N Hy Hz L D.
  assert (Dx : forall x, y <= x <= z ->
    is_derive (fun x => g x - phi x) x (scale x * w x - v x) /\ v x <= scale x * w x).
  { intros x Hx. assert (I := inside_between a b y z x Hy Hz Hx). split.
    - apply derive_minus; [now apply S|auto].
    - apply (comparison f g); auto. now apply (subsolution_later f v y). }
  apply (rises (fun x => g x - phi x) nil); [easy| |]; intros x Hx; destruct (Dx x) as [A B]; try lra.
  - exact (derive_continuous _ _ _ A).
  - eexists. split; [exact A|lra].
Qed.

Lemma nonpositive_negligible v : near_b (fun x => v x <= 0) -> negligible v.
Proof.
  intros H e He. revert H. apply filter_imp. intros x Hx. pose proof (scale_pos x).
  apply Rle_div_l; nra.
Qed.

(** So is whatever is small beside a barrier, because W/s falls. *)
Lemma small_negligible g W l v : barrier g W l -> (forall x, inside x -> 0 <= g x) ->
  (forall e, 0 < e -> near_b (fun x => v x <= e * W x)) -> negligible v.
Proof.
  intros HW Hg H e He. assert (Hl := proj1 HW). set (top := W l / scale l).
  assert (T : 0 <= top) by (apply Rdiv_le_0_compat; [apply HW; auto with real|apply scale_pos]).
  assert (K : 0 < e / (top + 1)) by (apply Rdiv_lt_0_compat; lra).
  generalize (filter_and _ _ (H _ K) (near_b_beyond a b l Hl)). apply filter_imp.
  intros x (V & Hx & L). pose proof (scale_pos x) as S.
  pose proof (barrier_bounds_integral (fun _ => 0) g W l l x HW
    (stepwise_const _ _ _ 0) Hg Hx ltac:(lra)) as B.
  rewrite (RInt_ext _ (fun _ => 0)), RInt_const in B by (intros; simpl; ring).
  unfold scal in B; simpl in B; unfold mult in B; simpl in B. fold top in B.
  assert (B' : W x <= (top + 1) * scale x) by (apply Rle_div_l; lra).
  apply Rle_div_l; [easy|]. replace e with (e / (top + 1) * (top + 1)) by (field; lra). nra.
Qed.

(** zeta' is positive. *)
Lemma time_positive zeta w x : solves (fun _ => 1) zeta w -> inside x -> 0 < w x.
Proof.
  intros S Hx. destruct (inside_further a b x Hx) as (far & Hfar & XF).
  destruct (clear_stretch jumps x far XF) as (z & [L ZF] & Clear).
  assert (Hz : inside z) by (apply (inside_between a b x far); auto; lra).
  assert (0 <= scale z * w z).
  { apply (comparison _ _ _ (fun _ => 0) z S); [| |easy].
    - exists nil. intros u _ _. split; [apply continuous_const|].
      exists 0. split; [apply derive_const|lra].
    - apply nonpositive_negligible, filter_forall. intros; lra. }
  assert (Slope : forall u, x < u <= z -> is_derive (fun x => - w x) u (- (- 2 * 1 * speed u)) /\ 0 < - (- 2 * 1 * speed u)).
  { intros u U. assert (I : inside u) by (apply (inside_between a b x z); auto; lra). pose proof (speed_pos u I).
    split; [apply derive_opp, S; auto|lra]. }
  assert (- w x <= - w ((x + z) / 2)).
  { apply (rises (fun x => - w x) nil); [lra| |intros u U _; eexists; split; [|apply Rlt_le]; apply Slope; lra].
    intros u U. apply cont_opp, S, (inside_between a b x z); auto; lra. }
  assert (- w ((x + z) / 2) < - w z).
  { apply (rises_strictly (fun x => - w x) (fun x => - (- 2 * 1 * speed x))); [lra|]. intros u U. apply Slope. lra. }
  pose proof (scale_pos z). nra.
Qed.

Lemma time_rises zeta w y z : solves (fun _ => 1) zeta w -> inside y -> inside z -> y < z ->
  zeta y < zeta z.
Proof.
  intros S Hy Hz L. apply (rises_strictly zeta (fun x => scale x * w x)); [easy|]. intros x Hx.
  assert (I := inside_between a b y z x Hy Hz Hx). split; [now apply S|].
  apply Rmult_lt_0_compat; [apply scale_pos|now apply (time_positive zeta)].
Qed.
End Diffusion.

(** * Where nothing jumps, as Condition 2.1 asks *)

Definition nondegenerate a b (drift variance : R -> R) c := inside a b c /\
  forall x, inside a b x -> continuous drift x /\ continuous variance x /\ 0 < variance x.

Lemma without_jumps a b drift variance c :
  nondegenerate a b drift variance c -> has_densities a b drift variance c (jumps := nil).
Proof.
  intros [C H]. split; [exact C|]. split; [|split; [|apply H]]; apply continuous_stepwise; intros x (? & ? & ?)%H;
    [easy|apply continuous_Rinv_comp; [easy|lra]].
Qed.
Coercion without_jumps : nondegenerate >-> has_densities.

Lemma weighted_continuous a b drift variance c (process : nondegenerate a b drift variance c) f :
  continuous_inside a b f -> continuous_inside a b (fun x => f x * speed drift variance c x).
Proof.
  intros F x X. now apply (weighted_stepwise _ _ _ _ _ process f (continuous_stepwise _ _ _ _ F) x X).
Qed.

(** No level is in the empty list of jumps. *)
Notation no_jump := (@in_nil R _).
