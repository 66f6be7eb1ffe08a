(** Integrals toward an end of the domain, and comparisons that show whether they are finite. *)
Require Import Reals Lra List Coquelicot.Coquelicot.
From Stockproof Require Import Calculus Steps Diffusion.
Local Open Scope R_scope.

Definition sign (up : bool) := if up then 1 else -1.

(** [x] lies between [c] and the right end, or the left one. *)
Definition beyond (right : bool) (c x : R) := if right then c <= x else x <= c.

Section Ends.
Variables (a b : Rbar) (right : bool) (c : R).
Local Notation inside := (inside a b).
Local Notation continuous_inside := (continuous_inside a b).
Local Notation beyond := (beyond right).
Local Notation out := (sign right).
Hypothesis Hc : inside c.

Definition near (P : R -> Prop) := exists l, inside l /\ forall x, inside x -> beyond l x -> P x.
Definition finite (f : R -> R) := exists top, forall x, inside x -> beyond c x -> Rabs (RInt f c x) <= top.

Lemma beyond_refl x : beyond x x.
Proof. destruct right; apply Rle_refl. Qed.

Lemma beyond_trans x y z : beyond x y -> beyond y z -> beyond x z.
Proof. destruct right; simpl; lra. Qed.

Lemma beyond_total x y : beyond x y \/ beyond y x.
Proof. destruct right; simpl; lra. Qed.

Lemma near_proper : ProperFilter near.
Proof.
  constructor; [|constructor].
  - intros P (l & L & H). exists l. auto using beyond_refl.
  - now exists c.
  - intros P Q (p & Hp & HP) (q & Hq & HQ).
    destruct (beyond_total p q); [exists q|exists p]; eauto 8 using beyond_trans.
  - intros P Q H (p & Hp & HP). exists p. auto.
Qed.

Local Instance near_filter : Filter near := @filter_filter _ _ near_proper.

Lemma near_beyond l : inside l -> near (fun x => inside x /\ beyond l x).
Proof. now exists l. Qed.

Lemma near_strictly : near (fun x => inside x /\ beyond c x /\ x <> c).
Proof.
  destruct (inside_open a b c Hc) as [e H]. pose proof (cond_pos e). exists (c + out * (e / 2)). split.
  - apply H, Rabs_lt_between'. destruct right; simpl; lra.
  - intros x X L. split; [easy|]. destruct right; simpl in *; lra.
Qed.

Lemma rises_outward (f : R -> R) y z : inside y -> inside z -> beyond y z ->
  (forall x, inside x -> beyond y x -> exists d : R, is_derive f x d /\ 0 <= out * d) -> f y <= f z.
Proof.
  intros Y Z L H. destruct right; simpl in *.
  - apply (rises f nil); [easy| |]; intros x X;
      (destruct (H x) as (d & D & P); [apply (inside_between a b y z); auto; lra|lra|]).
    + exact (derive_continuous _ _ _ D).
    + exists d. split; [easy|lra].
  - apply Ropp_le_cancel, (rises (fun x => - f x) nil); [easy| |]; intros x X;
      (destruct (H x) as (d & D%derive_opp & P); [apply (inside_between a b z y); auto; lra|lra|]).
    + exact (derive_continuous _ _ _ D).
    + exists (- d). split; [easy|lra].
Qed.

Lemma out_out v : out * (out * v) = v.
Proof. destruct right; simpl; ring. Qed.

(** The integral from [c] outward. *)
Definition outward_integral (f : R -> R) x : R := out * RInt f c x.

Lemma outward_derive f x : continuous_inside f -> inside x -> is_derive (outward_integral f) x (out * f x).
Proof. intros F X. now apply is_derive_scal, (primitive_derive a b). Qed.

Lemma outward_start f : outward_integral f c = 0.
Proof. unfold outward_integral. rewrite RInt_point. apply Rmult_0_r. Qed.

Lemma outward_positive f : continuous_inside f -> (forall x, inside x -> 0 < f x) ->
  near (fun x => 0 < outward_integral f x).
Proof.
  intros F P. generalize near_strictly. apply filter_imp. intros x (X & L & N).
  assert (Rises : forall y z, inside y -> inside z -> y < z -> RInt f c y < RInt f c z).
  { intros y z Y Z O. apply (rises_strictly (RInt f c) f); [easy|]. intros u U.
    assert (I := inside_between a b y z u Y Z U). split; [now apply (primitive_derive a b)|auto]. }
  generalize (outward_start f) (Rises c x Hc X) (Rises x c X Hc). unfold outward_integral.
  destruct right; simpl in *; lra.
Qed.

Section Integrand.
Variable f : R -> R.
Hypothesis Hf : continuous_inside f.
Hypothesis Hpos : forall x, inside x -> beyond c x -> 0 <= f x.

Lemma outward_rises y z : inside y -> inside z -> beyond c y -> beyond y z ->
  outward_integral f y <= outward_integral f z.
Proof.
  intros Y Z C L. apply rises_outward; auto. intros x X B. eexists.
  split; [now apply outward_derive|]. rewrite out_out. eauto using beyond_trans.
Qed.

Lemma outward_size x : inside x -> beyond c x -> Rabs (RInt f c x) = outward_integral f x.
Proof.
  intros X L. generalize (outward_rises c x Hc X (beyond_refl c) L). rewrite outward_start.
  unfold outward_integral, Rabs. destruct Rcase_abs, right; simpl; lra.
Qed.

(** f lies below the rate at which some K >= 0 falls. *)
Lemma finite_by_majorant (K : R -> R) :
  near (fun x => 0 <= K x /\ exists d : R, is_derive K x d /\ f x <= - out * d) -> finite f.
Proof.
  intros N. destruct (filter_and _ _ N (near_beyond c Hc)) as (l & L & H).
  destruct (H l L (beyond_refl l)) as ((KL & _) & _ & CL).
  exists (outward_integral f l + K l). intros x X C. rewrite outward_size by easy.
  destruct (beyond_total l x) as [B|B]; [|generalize (outward_rises x l X L C B); lra].
  destruct (H x X B) as ((KX & _) & _).
  enough (- (outward_integral f l + K l) <= - (outward_integral f x + K x)) by lra.
  apply (rises_outward (fun x => - (outward_integral f x + K x))); auto. intros u U LU.
  destruct (H u U LU) as ((_ & d & D & P) & _). eexists. split.
  - apply derive_opp, derive_plus; [now apply outward_derive|exact D].
  - destruct right; simpl in *; lra.
Qed.

(** f lies above the rate at which some H rises to infinity. *)
Lemma infinite_by_minorant (H : R -> R) :
  near (fun x => exists d : R, is_derive H x d /\ out * d <= f x) ->
  (forall top, near (fun x => top < H x)) -> ~ finite f.
Proof.
  intros (l & L & Slope) Grows [top Top].
  destruct (filter_ex (ProperFilter := near_proper) _ (filter_and _ _ (near_beyond l L)
    (filter_and _ _ (near_beyond c Hc) (Grows (top + H l - outward_integral f l)))))
    as (x & (X & LX) & (_ & CX) & Large).
  specialize (Top x X CX). rewrite outward_size in Top by easy.
  enough (outward_integral f l - H l <= outward_integral f x - H x) by lra.
  apply (rises_outward (fun x => outward_integral f x - H x)); auto. intros u U LU.
  destruct (Slope u U LU) as (d & D & P). eexists. split.
  - apply derive_minus; [now apply outward_derive|exact D].
  - destruct right; simpl in *; lra.
Qed.
End Integrand.

Lemma finite_same (f g : R -> R) up : continuous_inside f ->
  (forall x, inside x -> g x = sign up * f x) -> finite g <-> finite f.
Proof.
  intros F E. assert (Same : forall x, inside x -> Rabs (RInt g c x) = Rabs (RInt f c x)).
  { intros x X. rewrite (RInt_ext g (fun u => sign up * f u)).
    - replace (RInt (fun u => sign up * f u) c x) with (sign up * RInt f c x)
        by (symmetry; now apply (RInt_scal f), (integrable_inside a b)).
      unfold Rabs.
      repeat destruct Rcase_abs; destruct up; simpl in *; lra.
    - intros u U. apply E, (inside_between a b (Rmin c x) (Rmax c x)); [now apply Rmin_case|now apply Rmax_case|lra]. }
  split; intros [top H]; exists top; intros x X L; [rewrite <- Same|rewrite Same]; auto.
Qed.

(** What rises no faster than a positive, rising G stays below a multiple of it. *)
Lemma dominated (F G : R -> R) :
  near (fun x => 0 < G x /\ exists dF dG : R,
    is_derive F x dF /\ is_derive G x dG /\ 0 <= out * dG /\ out * dF <= out * dG) ->
  exists k, 0 < k /\ near (fun x => F x <= k * G x).
Proof.
  intros (l & L & H). destruct (H l L (beyond_refl l)) as [GL _].
  set (k := Rmax 1 (F l / G l)). assert (K : 1 <= k) by apply Rmax_l.
  assert (F l <= k * G l) by (apply Rle_div_l; [easy|apply Rmax_r]).
  exists k. split; [lra|]. exists l. split; [easy|]. intros x X B.
  enough (k * G l - F l <= k * G x - F x) by lra.
  apply (rises_outward (fun x => k * G x - F x)); auto. intros u U LU.
  destruct (H u U LU) as (_ & dF & dG & DF & DG & P & S). exists (k * dG - dF).
  split; [apply derive_minus; [now apply is_derive_scal|easy]|nra].
Qed.

Lemma outward_limit (f : R -> R) l top : inside l ->
  (forall x, inside x -> beyond l x -> f x <= top /\ exists d : R, is_derive f x d /\ 0 <= out * d) ->
  exists limit, filterlim f near (locally limit).
Proof.
  intros L H. set (E v := exists x, inside x /\ beyond l x /\ v = f x).
  destruct (completeness E) as (limit & Above & Least).
  { exists top. intros v (x & X & B & ->). now apply H. }
  { exists (f l), l. auto using beyond_refl. }
  exists limit. apply (near_limit near). intros e He. apply Classical_Prop.NNPP. intros N.
  enough (limit <= limit - e) by lra. apply Least. intros v (x & X & LX & ->). apply Rnot_lt_le. intros Close.
  apply N. exists x. split; [easy|]. intros u U XU.
  assert (f x <= f u) by (apply rises_outward; auto; intros; apply H; eauto using beyond_trans).
  assert (f u <= limit) by (apply Above; exists u; eauto using beyond_trans). lra.
Qed.

(** What moves no faster than some K >= 0 falls has a limit. *)
Lemma settles (g K : R -> R) : near (fun x => 0 <= K x /\ exists dg dK : R,
    is_derive g x dg /\ is_derive K x dK /\ out * dK <= dg <= - out * dK) ->
  exists limit, filterlim g near (locally limit).
Proof.
  intros (l & L & H).
  assert (Slope : forall up x, inside x -> beyond l x ->
    exists d : R, is_derive (fun x => sign up * g x - K x) x d /\ 0 <= out * d).
  { intros up x X B. destruct (H x X B) as (_ & dg & dK & DG & DK & S). exists (sign up * dg - dK).
    split; [apply derive_minus; [now apply is_derive_scal|easy]|]. destruct up, right; simpl in *; lra. }
  assert (Limit : forall up, exists limit, filterlim (fun x => sign up * g x - K x) near (locally limit)).
  { intros up. apply (outward_limit _ l (sign up * g l + K l) L). intros x X B. split; [|now apply Slope].
    generalize (rises_outward _ l x L X B (Slope (negb up))) (proj1 (H x X B)). destruct up; simpl; lra. }
  destruct (Limit true) as [p P], (Limit false) as [q Q]. eexists.
  generalize (limit_combination near _ _ _ _ (- / 2) P (limit_combination near _ _ _ _ 1 P Q)).
  apply filterlim_ext. intros x. simpl. lra.
Qed.

(** * The comparison for Feller's integrals

    The integrand is f E Q, where E' = rho E, and Q rises outward at the rate g/E. So Q is 1 in a
    single integral, and the inner integral in a double one. A function V makes V/E a bound on Q. *)
Section Comparison.
Variables f g rho E Q : R -> R.
Hypothesis Hf : forall x, inside x -> continuous f x /\ 0 <= f x.
Hypothesis HE : forall x, inside x -> 0 < E x /\ is_derive E x (rho x * E x).
Hypothesis HQ : forall x, inside x ->
  0 <= g x /\ is_derive Q x (out * (g x / E x)) /\ (beyond c x -> 0 <= Q x).
Let integrand x := f x * E x * Q x.

Lemma integrand_continuous : continuous_inside integrand.
Proof.
  intros x X. unfold integrand. continuity_by_parts; [now apply Hf|..];
    eapply derive_continuous; [now apply HE|now apply HQ].
Qed.

Lemma integrand_nonneg x : inside x -> beyond c x -> 0 <= integrand x.
Proof.
  intros X L. apply Rmult_le_pos; [apply Rmult_le_pos; [now apply Hf|now apply Rlt_le, HE]|now apply HQ].
Qed.

Lemma over_E (V : R -> R) x (dV : R) : inside x -> is_derive V x dV ->
  is_derive (fun x => V x / E x) x ((dV - rho x * V x) / E x).
Proof.
  intros X D. destruct (HE x X) as [P DE].
  eapply derive_value; [apply is_derive_div; [exact D|exact DE|lra]|field; lra].
Qed.

Theorem finite_by_comparison (V K : R -> R) :
  near (fun x => 0 < V x /\ 0 <= K x /\ exists dV dK : R, is_derive V x dV /\ is_derive K x dK /\
    g x <= out * (dV - rho x * V x) /\ f x * V x <= - out * dK) -> finite integrand.
Proof.
  intros N0. pose proof (filter_and _ _ N0 (near_beyond c Hc)) as N.
  destruct (dominated Q (fun x => V x / E x)) as (k & Hk & Below).
  - revert N. apply filter_imp. intros x ((PV & _ & dV & _ & DV & _ & S & _) & X & _).
    destruct (HE x X) as [PE%Rinv_0_lt_compat _], (HQ x X) as (G & DQ & _).
    split; [unfold Rdiv; nra|]. do 2 eexists. split; [exact DQ|]. split; [exact (over_E V x dV X DV)|].
    rewrite out_out. unfold Rdiv. nra.
  - apply (finite_by_majorant _ integrand_continuous integrand_nonneg (fun x => k * K x)).
    generalize (filter_and _ _ N Below). apply filter_imp.
    intros x (((_ & PK & _ & dK & _ & DK & _ & S) & X & _) & B). split; [nra|].
    exists (k * dK). split; [now apply is_derive_scal|]. destruct (HE x X) as [PE _], (Hf x X) as [_ PF].
    assert (Q x * E x <= k * V x) by (apply Rle_div_r; lra). unfold integrand. nra.
Qed.

Theorem infinite_by_comparison (V H : R -> R) : near (fun x => 0 < Q x) ->
  near (fun x => exists dV dH : R, is_derive V x dV /\ is_derive H x dH /\
    out * (dV - rho x * V x) <= g x /\ out * dH <= f x * V x) ->
  (forall top, near (fun x => top < H x)) -> ~ finite integrand.
Proof.
  intros PQ N0 Grows. pose proof (filter_and _ _ N0 (near_beyond c Hc)) as N.
  destruct (dominated (fun x => V x / E x) Q) as (k & Hk & Below).
  - generalize (filter_and _ _ N PQ). apply filter_imp. intros x (((dV & _ & DV & _ & S & _) & X & _) & P).
    destruct (HE x X) as [PE%Rinv_0_lt_compat _], (HQ x X) as (G & DQ & _).
    split; [easy|]. do 2 eexists. split; [exact (over_E V x dV X DV)|]. split; [exact DQ|].
    rewrite out_out. unfold Rdiv. nra.
  - apply (infinite_by_minorant _ integrand_continuous integrand_nonneg (fun x => / k * H x)).
    + generalize (filter_and _ _ N Below). apply filter_imp.
      intros x (((_ & dH & _ & DH & _ & S) & X & _) & B).
      exists (/ k * dH). split; [now apply is_derive_scal|]. destruct (HE x X) as [PE _], (Hf x X) as [_ PF].
      apply (Rle_div_l _ _ _ PE) in B. replace (out * (/ k * dH)) with (out * dH / k) by (field; lra).
      apply Rle_div_l; [easy|]. unfold integrand. nra.
    + intros top. generalize (Grows (top * k)). apply filter_imp. intros x L.
      rewrite Rmult_comm. now apply Rlt_div_r.
Qed.
End Comparison.
End Ends.

(** * (2.3) and (2.4), as a single and a double integral from [c] *)

Section Holding.
Variables (a b : Rbar) (drift variance : R -> R) (c : R) (holding : R -> R).
Local Notation inside := (inside a b).
Local Notation near_b := (near_b a b).
Local Notation s := (scale drift variance c).
Local Notation m := (speed drift variance c).
Hypothesis process : nondegenerate a b drift variance c.
Hypothesis cost : forall x, inside x -> continuous holding x /\ 0 <= holding x.

Let Hc : inside c := proj1 process.
Let proper := near_b_proper a b c Hc.
Local Instance filter_b : Filter near_b := @filter_filter _ _ proper.
Let mass v := holding v * m v.
Let moment v := holding v * m v * RInt s c v.

Definition is_tail (tail : R -> R) := forall y, inside y -> filterlim (RInt mass y) near_b (locally (tail y)).

Lemma mass_continuous : continuous_inside a b mass.
Proof. apply (weighted_continuous _ _ _ _ _ process). intros x X. now apply cost. Qed.

Lemma mass_nonneg x : inside x -> 0 <= mass x.
Proof. intros X. apply Rmult_le_pos; [now apply cost|now apply Rlt_le, (speed_pos _ _ _ _ _ process)]. Qed.

Lemma integral_rises f y z : continuous_inside a b f -> (forall x, inside x -> y <= x -> 0 <= f x) ->
  inside y -> inside z -> y <= z -> RInt f c y <= RInt f c z.
Proof.
  intros F P Y Z L. apply (rises_outward a b true (RInt f c)); auto. intros x X B.
  exists (f x). split; [now apply (primitive_derive a b)|]. generalize (P x X B). simpl. lra.
Qed.

Lemma integral_nonneg f x : continuous_inside a b f -> (forall x, inside x -> c <= x -> 0 <= f x) ->
  inside x -> c <= x -> 0 <= RInt f c x.
Proof. intros F P X L. generalize (integral_rises f c x F P Hc X L). now rewrite RInt_point. Qed.

Let scale_continuous := scale_continuous _ _ _ _ _ process.

Lemma moment_continuous : continuous_inside a b moment.
Proof.
  intros x X. apply (cont_mult mass); [now apply mass_continuous|].
  exact (derive_continuous _ _ _ (primitive_derive a b s c Hc scale_continuous x X)).
Qed.

Lemma scale_integral_nonneg x : inside x -> c <= x -> 0 <= RInt s c x.
Proof. apply (integral_nonneg s x scale_continuous). intros. apply Rlt_le, scale_pos. Qed.

Lemma moment_nonneg x : inside x -> c <= x -> 0 <= moment x.
Proof. intros X L. apply Rmult_le_pos; [now apply mass_nonneg|now apply scale_integral_nonneg]. Qed.

Theorem tail_exists : finite a b true c mass -> exists tail, is_tail tail.
Proof.
  intros [top H]. destruct (rising_limit a b (RInt mass c) c top Hc) as (total & Limit & _).
  - intros y z Z L. apply integral_rises; auto using mass_continuous, mass_nonneg; [|easy].
    exact (inside_between a b c z y Hc Z L).
  - intros x X L. exact (Rle_trans _ _ _ (Rle_abs _) (H x X L)).
  - exists (fun y => total - RInt mass c y). intros y Y.
    apply (tail_moves _ _ _ _ _ process); auto. apply continuous_stepwise. intros x X. now apply cost.
Qed.

Variable tail : R -> R.
Hypothesis Tail : is_tail tail.

Lemma tail_value y : inside y -> tail y = tail c - RInt mass c y.
Proof.
  intros Y. apply (filterlim_locally_unique (FF := Proper_StrongProper _ proper) _ _ _ (Tail y Y)).
  apply (tail_moves _ _ _ _ _ process); [apply continuous_stepwise; intros x X; now apply cost|easy..|exact (Tail c Hc)].
Qed.

Lemma tail_small y e : inside y -> 0 < e -> exists z, inside z /\ y < z /\ - e < tail z < e.
Proof.
  intros Y He. destruct (filter_ex (ProperFilter := proper) _
    (filter_and _ _ (near_b_beyond a b y Y) (limit_near _ _ _ e (Tail c Hc) He))) as (z & [Z L] & N).
  exists z. rewrite (tail_value z Z). split; [easy|lra].
Qed.

Lemma tail_nonneg y : inside y -> 0 <= tail y.
Proof.
  intros Y. apply Rnot_lt_le. intros N. destruct (tail_small y (- tail y) Y) as (z & Z & L & S); [lra|].
  generalize (tail_value y Y) (tail_value z Z)
    (integral_rises mass y z mass_continuous (fun x X _ => mass_nonneg x X) Y Z (Rlt_le _ _ L)). lra.
Qed.

Lemma tail_derive y : inside y -> is_derive tail y (0 - mass y).
Proof.
  intros Y. apply (is_derive_ext_loc (fun y => tail c - RInt mass c y)).
  - generalize (inside_open a b y Y). apply filter_imp. intros u U. now rewrite (tail_value u U).
  - apply derive_minus; [apply derive_const|exact (primitive_derive a b mass c Hc mass_continuous y Y)].
Qed.

Theorem mass_finite : finite a b true c mass.
Proof.
  exists (tail c). intros x X L. rewrite Rabs_pos_eq.
  - generalize (tail_value x X) (tail_nonneg x X). lra.
  - apply integral_nonneg; auto using mass_continuous, mass_nonneg.
Qed.

Let outer u := tail u * s u.

Lemma outer_continuous : continuous_inside a b outer.
Proof. intros x X. apply cont_mult; [exact (derive_continuous _ _ _ (tail_derive x X))|auto]. Qed.

Lemma by_parts x : inside x -> c <= x -> RInt outer c x = RInt moment c x + tail x * RInt s c x :> R.
Proof.
  intros X L. set (gap x := RInt outer c x - (RInt moment c x + tail x * RInt s c x)).
  assert (Rises : forall k, k * gap c <= k * gap x).
  { intros k. apply (rises_outward a b true (fun x => k * gap x)); auto. intros u U _. eexists. split.
    - apply is_derive_scal, derive_minus; [|apply derive_plus; [|apply derive_mult; [now apply tail_derive|]]];
        apply (primitive_derive a b); auto using outer_continuous, moment_continuous.
    - unfold outer, moment, mass. apply Req_le. simpl. ring. }
  generalize (Rises 1) (Rises (-1)). unfold gap. rewrite !RInt_point. change zero with 0. lra.
Qed.

(** Tonelli's theorem for (2.4). *)
Theorem outer_diverges : ~ finite a b true c moment ->
  forall y, inside y -> forall top, near_b (fun z => top < RInt outer y z).
Proof.
  intros Infinite y Y top. apply Classical_Prop.NNPP. intros N. apply Infinite.
  exists (top + RInt outer c y). intros x X L.
  rewrite Rabs_pos_eq by exact (integral_nonneg _ _ moment_continuous moment_nonneg X L).
  apply Rnot_lt_le. intros Large. apply N. exists x. split; [easy|]. intros z Z XZ. simpl in L.
  rewrite (primitive_difference a b outer c Hc outer_continuous y z), (by_parts z) by (auto; lra).
  assert (RInt moment c x <= RInt moment c z).
  { apply integral_rises; auto using moment_continuous with real. intros u U XU. apply moment_nonneg; [easy|lra]. }
  generalize (tail_nonneg z Z) (scale_integral_nonneg z Z ltac:(lra)). nra.
Qed.

Theorem outer_converges : finite a b true c moment -> ~ forall top, near_b (fun z => top < RInt outer c z).
Proof.
  intros [top Top] Diverges. destruct (filter_ex (ProperFilter := proper) _
    (filter_and _ _ (near_b_beyond a b c Hc) (Diverges (top + 1)))) as (x & [X L%Rlt_le] & Large).
  rewrite (by_parts x X L) in Large. pose proof (scale_integral_nonneg x X L) as Q.
  destruct (tail_small x (/ (RInt s c x + 1)) X) as (z & Z & XZ & _ & Small); [apply Rinv_0_lt_compat; lra|].
  assert (RInt moment c x + RInt s c x * tail x <= RInt moment c z + RInt s c x * tail z).
  { apply (rises_outward a b true (fun u => RInt moment c u + RInt s c x * tail u)); [easy..|simpl; lra|].
    intros u U XU. eexists. split.
    - apply derive_plus; [exact (primitive_derive a b _ c Hc moment_continuous u U)|].
      now apply is_derive_scal, tail_derive.
    - generalize (mass_nonneg u U)
        (integral_rises s x u scale_continuous (fun v _ _ => Rlt_le _ _ (scale_pos _ _ _ v)) X U XU).
      unfold moment, mass. simpl. nra. }
  rewrite <- (Rmult_1_l (/ _)) in Small. apply Rlt_div_r in Small; [|lra].
  generalize (Rle_abs (RInt moment c z)) (Top z Z ltac:(simpl; lra)) (tail_nonneg z Z). lra.
Qed.
End Holding.
