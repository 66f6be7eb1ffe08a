(** The functions zeta and g0 of (2.14) and (2.15), and their comparison with explicit functions. *)
Require Import Reals Lra List Coquelicot.Coquelicot.
From Stockproof Require Import Calculus.
Local Open Scope R_scope.

Section Diffusion.
Variables (a b : Rbar) (drift variance : R -> R) (c : R).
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
  forall x, inside x -> is_derive g x (scale x * w x) /\ is_derive w x (- 2 * f x * speed x).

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

Definition nondegenerate := inside c /\
  forall x, inside x -> continuous drift x /\ continuous variance x /\ 0 < variance x.

Hypothesis process : nondegenerate.
Let Hc : inside c := proj1 process.
Let proper := near_b_proper a b c Hc.
Local Instance near_b_filter : Filter near_b := @filter_filter _ _ proper.

Lemma variance_pos x : inside x -> 0 < variance x.
Proof. intros Hx. now apply process. Qed.

Lemma scale_pos x : 0 < scale x.
Proof. apply exp_pos. Qed.

Lemma speed_pos x : inside x -> 0 < speed x.
Proof. intros Hx. apply Rinv_0_lt_compat, Rmult_lt_0_compat; [now apply variance_pos|apply scale_pos]. Qed.

Lemma scale_derive x : inside x -> is_derive scale x (- 2 * drift x / variance x * scale x).
Proof.
  intros Hx. apply (derive_comp exp); [apply is_derive_exp|].
  apply (primitive_derive a b (fun u => - 2 * drift u / variance u)); auto.
  intros u Hu. destruct (proj2 process u Hu) as (? & ? & ?). continuity_by_parts; auto; lra.
Qed.

Lemma scale_continuous : continuous_inside scale.
Proof. intros x Hx. exact (derive_continuous _ _ _ (scale_derive x Hx)). Qed.

Lemma weighted_continuous f : continuous_inside f -> continuous_inside (fun x => f x * speed x).
Proof.
  intros Hf x Hx. destruct (proj2 process x Hx) as (_ & ? & ?). pose proof (scale_pos x).
  unfold speed. continuity_by_parts; auto; [now apply scale_continuous|nra].
Qed.

(** (v/s)' = 2 m (sigma^2 v'/2 + mu v). *)
Lemma over_scale_derive (v : R -> R) x (dv : R) : inside x -> is_derive v x dv ->
  is_derive (fun x => v x / scale x) x (2 * speed x * (variance x / 2 * dv + drift x * v x)).
Proof.
  intros Hx Hv. pose proof (scale_pos x). pose proof (variance_pos x Hx).
  eapply derive_value; [apply is_derive_div; [exact Hv|now apply scale_derive|lra]|].
  unfold speed. field. lra.
Qed.

(** If w' = -2 f m, then v/s - w rises for every subsolution v. *)
Lemma gap_rises f v (w : R -> R) y z : subsolution f v y -> inside y -> inside z -> y <= z ->
  (forall x, inside x -> is_derive w x (- 2 * f x * speed x)) ->
  v y / scale y - w y <= v z / scale z - w z.
Proof.
  intros [kinks Hv] Hy Hz L Hw. apply (rises (fun x => v x / scale x - w x) kinks); [easy| |];
    intros x Hx; assert (I : inside x) by (apply (inside_between a b y z); auto; lra);
    destruct (Hv x I) as [C D]; try lra.
  - continuity_by_parts; [easy|now apply scale_continuous|apply Rgt_not_eq, scale_pos|].
    exact (derive_continuous _ _ _ (Hw x I)).
  - intros N. destruct (D N) as (dv & Dv & P). eexists. split.
    + apply derive_minus; [apply over_scale_derive; eassumption|auto].
    + pose proof (speed_pos x I). nra.
Qed.

Lemma barrier_bounds_integral f g W l y z : barrier g W l -> continuous_inside f ->
  (forall x, inside x -> f x <= g x) -> inside z -> l <= y <= z ->
  2 * RInt (fun u => f u * speed u) y z <= W y / scale y - W z / scale z.
Proof.
  intros [Hl HW] Hf Hg Hz L. assert (Hy := inside_between a b l z y Hl Hz L).
  assert (G : - W y / scale y - 2 * RInt (fun u => f u * speed u) y y
           <= - W z / scale z - 2 * RInt (fun u => f u * speed u) y z).
  { apply (gap_rises (fun x => - f x) (fun x => - W x)
      (fun x => 2 * RInt (fun u => f u * speed u) y x)); try easy.
    - exists nil. intros x Hx Lx. destruct (HW x Hx) as (_ & dW & D & P); [lra|].
      apply derive_opp in D. split; [exact (derive_continuous _ _ _ D)|].
      exists (- dW). specialize (Hg x Hx). split; [easy|lra].
    - intros x Hx. eapply derive_value.
      + apply is_derive_scal, (primitive_derive a b); auto. now apply weighted_continuous.
      + simpl. ring. }
  rewrite RInt_point in G. unfold zero in G; simpl in G. lra.
Qed.

(** The tail barrier: if 0 <= f <= g, and W is a barrier for g, then (2.3) holds for f,
    and 0 <= 2 s(x) int_x^b f m <= W(x). *)
Theorem tail_barrier f g W l x : barrier g W l -> continuous_inside f ->
  (forall x, inside x -> 0 <= f x <= g x) -> inside x -> l <= x ->
  exists tail : R, filterlim (RInt (fun u => f u * speed u) x) near_b (locally tail) /\
    0 <= 2 * scale x * tail <= W x.
Proof.
  intros HW Hf Hg Hx L. assert (C := weighted_continuous f Hf).
  destruct (rising_limit a b (RInt (fun u => f u * speed u) x) x (W x / scale x / 2) Hx)
    as (tail & Lim & B).
  - intros y z Hz Lyz. assert (Hy := inside_between a b x z y Hx Hz Lyz).
    apply Rminus_le_0. rewrite <- (primitive_difference a b) by easy.
    apply RInt_ge_0; [easy|now apply (integrable_inside a b)|]. intros u Hu.
    assert (I : inside u) by (apply (inside_between a b y z); auto; lra).
    apply Rmult_le_pos; [now apply Hg|now apply Rlt_le, speed_pos].
  - intros z Hz Lz.
    pose proof (barrier_bounds_integral f g W l x z HW Hf (fun u H => proj2 (Hg u H)) Hz (conj L Lz)).
    enough (0 <= W z / scale z) by lra. apply Rdiv_le_0_compat; [apply HW; auto; lra|apply scale_pos].
  - exists tail. split; [easy|]. rewrite RInt_point in B. unfold zero in B; simpl in B.
    pose proof (scale_pos x). replace (W x) with (2 * scale x * (W x / scale x / 2)) by (field; lra).
    nra.
Qed.

Lemma tail_moves f x y (tail : R) : continuous_inside f -> inside x -> inside y ->
  filterlim (RInt (fun u => f u * speed u) x) near_b (locally tail) ->
  filterlim (RInt (fun u => f u * speed u) y) near_b
    (locally (tail - RInt (fun u => f u * speed u) x y)).
Proof.
  intros Hf Hx Hy H. apply (near_limit near_b). intros e He.
  generalize (filter_and _ _ (limit_near _ _ _ e H He) (near_b_beyond a b x Hx)).
  apply filter_imp. intros z (N & Hz & _).
  rewrite (primitive_difference a b _ x Hx (weighted_continuous f Hf) y z) by easy. lra.
Qed.

(** A barrier for |f| shows that some function accrues f. *)
Theorem accrues_exists f g W l : barrier g W l -> continuous_inside f ->
  (forall x, inside x -> Rabs (f x) <= g x) -> exists h, accrues f h.
Proof.
  intros HW Hf Hg. assert (Hl := proj1 HW).
  set (minus x := (Rabs (f x) - f x) / 2). set (plus x := (Rabs (f x) + f x) / 2).
  assert (Cm : continuous_inside minus) by (intros x Hx; unfold minus; continuity_by_parts; auto).
  assert (Cp : continuous_inside plus) by (intros x Hx; unfold plus; continuity_by_parts; auto).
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
      by (apply (integrable_inside a b); auto; now apply weighted_continuous).
    unfold Hierarchy.minus, Hierarchy.plus, opp; simpl. ring. }
  set (slope x := 2 * scale x * (tp + -1 * tm - P x)).
  exists (RInt slope l). intros x Hx. eexists. split; [now apply (tail_moves f l), Lim|].
  apply (primitive_derive a b slope); auto. intros u Hu. unfold slope.
  continuity_by_parts; [now apply scale_continuous|].
  exact (derive_continuous _ _ _ (primitive_derive a b _ l Hl (weighted_continuous f Hf) u Hu)).
Qed.

Lemma accrues_solves f g : continuous_inside f -> accrues f g -> exists w, solves f g w.
Proof.
  intros Hf H. destruct (H c Hc) as (total & Lim & _).
  exists (fun x => 2 * (total - RInt (fun u => f u * speed u) c x)). split; [|intros x Hx; split].
  - apply (near_limit near_b). intros e He. generalize (limit_near _ _ _ (e / 2) Lim ltac:(lra)).
    apply filter_imp. intros; lra.
  - destruct (H x Hx) as (tail & L & D). apply (derive_value _ _ _ _ D).
    rewrite (filterlim_locally_unique (FF := Proper_StrongProper _ proper) _ _ _ L
      (tail_moves f c x total Hf Hc Hx Lim)). ring.
  - eapply derive_value.
    + apply is_derive_scal, derive_minus; [apply derive_const|].
      apply (primitive_derive a b); auto. now apply weighted_continuous.
    + simpl. ring.
Qed.

Lemma solves_combination f g w f' g' w' j k : solves f g w -> solves f' g' w' ->
  solves (fun x => j * f x + k * f' x) (fun x => j * g x + k * g' x) (fun x => j * w x + k * w' x).
Proof.
  intros [L D] [L' D']. split.
  - replace 0 with (0 + j * 0 + k * 0) by ring. apply (limit_combination near_b); [|easy].
    apply (filterlim_ext (fun x => 0 + j * w x)); [intros; ring|].
    apply (limit_combination near_b); [apply filterlim_const|easy].
  - intros x Hx. destruct (D x Hx), (D' x Hx).
    split; (eapply derive_value; [apply derive_plus; apply is_derive_scal; eassumption|ring]).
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
    (fun x _ => continuous_const 0 x) Hg Hx ltac:(lra)) as B.
  rewrite (RInt_ext _ (fun _ => 0)), RInt_const in B by (intros; simpl; ring).
  unfold scal in B; simpl in B; unfold mult in B; simpl in B. fold top in B.
  assert (B' : W x <= (top + 1) * scale x) by (apply Rle_div_l; lra).
  apply Rle_div_l; [easy|]. replace e with (e / (top + 1) * (top + 1)) by (field; lra). nra.
Qed.

(** zeta' is positive. *)
Lemma time_positive zeta w x : solves (fun _ => 1) zeta w -> inside x -> 0 < w x.
Proof.
  intros S Hx. destruct (inside_further a b x Hx) as (z & Hz & L).
  assert (0 <= scale z * w z).
  { apply (comparison _ _ _ (fun _ => 0) z S); [| |easy].
    - exists nil. intros u _ _. split; [apply continuous_const|].
      exists 0. split; [apply derive_const|lra].
    - apply nonpositive_negligible, filter_forall. intros; lra. }
  assert (- w x < - w z).
  { apply (rises_strictly (fun x => - w x) (fun x => - (- 2 * 1 * speed x))); [easy|]. intros u Hu.
    assert (I := inside_between a b x z u Hx Hz Hu). pose proof (speed_pos u I).
    split; [now apply derive_opp, S|lra]. }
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
