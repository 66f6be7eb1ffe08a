(** Feller's four integrals at each end, and Conditions 2.1 and 2.3, from checked witnesses.
    An exported file repeats the definitions of these claims at its top. *)
Require Import Reals Lra Bool List QArith Qreals Coquelicot.Coquelicot.
From Stockproof Require Import Calculus Diffusion Formula Reify Enclosure Range Branches Ends Limits.
Local Open Scope R_scope.
Local Open Scope lazy_bool_scope.

Definition decided (holds : bool) (P : Prop) := if holds then P else ~ P.

Lemma decided_same holds (P Q : Prop) : (Q <-> P) -> decided holds P -> decided holds Q.
Proof. destruct holds; simpl; tauto. Qed.

Lemma positive_number_correct e v : denotes e (fun _ => v) -> positive_number e = true -> 0 < v.
Proof. intros E H. rewrite <- (E 0). now apply positive_at_zero. Qed.

Lemma nonneg_number_correct e v : denotes e (fun _ => v) -> nonneg_number e = true -> 0 <= v.
Proof. intros E H. rewrite <- (E 0). now apply nonneg_at_zero. Qed.

Record diffusion := { range : domain; base : Q; drift_formula : expr; variance_formula : expr }.

(** The V and the K, or H, of the comparison in Ends.v, on the tail from [tail_edge]. *)
Record comparison := { tail_edge : Q; bound : expr; primitive : expr }.

Inductive feller := FellerS | FellerM | FellerSigma | FellerN.

Section Conditions.
Variable D : diffusion.
Let d := range D.
Let all t := on_open (depth d) (low d) (high d) t.

Definition diffusion_passes :=
  interior d (base D) &&& all (regular_test false (drift_formula D)) &&&
  all (regular_test false (variance_formula D)) &&& all (positive_test (variance_formula D)).

(** With [of_scale], the outer density is s and the inner one m. Otherwise they change places. *)
Definition coefficient (of_scale : bool) := if of_scale then const 1 else inv (variance_formula D).

Definition integral_passes right of_scale (double : bool) weight is_finite (w : comparison) :=
  let rho := signed (negb of_scale) (mul (times 2 (drift_formula D)) (inv (variance_formula D))) in
  let inner := if double then coefficient (negb of_scale) else const 0 in
  let growth := signed right (sub (derivative (bound w)) (mul rho (bound w))) in
  let outer := mul (mul weight (coefficient of_scale)) (bound w) in
  let slope := signed right (derivative (primitive w)) in
  let nonneg := stays_nonneg d right (tail_edge w) in
  starts_tail d right (tail_edge w) &&&
  stays_smooth d right (tail_edge w) (bound w) &&& stays_smooth d right (tail_edge w) (primitive w) &&&
  if is_finite : bool
  then stays_positive d right (tail_edge w) (bound w) &&& nonneg (primitive w) &&&
       nonneg (sub growth inner) &&& nonneg (neg (add slope outer))
  else escapes d right (tail_edge w) true (primitive w) &&& nonneg (sub inner growth) &&& nonneg (sub outer slope).

Definition feller_passes right i :=
  integral_passes right (match i with FellerS | FellerSigma => true | _ => false end)
    (match i with FellerSigma | FellerN => true | _ => false end) (const 1).

Definition grows_passes right edge c0 := starts_tail d right edge &&& escapes d right edge true c0.
Definition bounded_passes right edge c0 := starts_tail d right edge &&& bounded_below d right edge (neg c0).

(** Between [l] and [r], c0 follows a formula whose limit at [q], one of the two, is not c0(q). *)
Definition jump_passes c0 l r (at_left : bool) :=
  let q := if at_left then l else r in let branch := resolve (depth d) (At l) (At r) c0 in
  let gap := at_level q (sub branch c0) in
  interior d q &&& negb (Qle_bool r l) &&& continuous_at branch q &&& positive_number (Max gap (neg gap)).

Definition holding_passes c0 zeros left_edge right_edge single double :=
  all (regular_test false c0) &&& nonneg_with_zeros (depth d) zeros c0 (low d) (high d) &&&
  grows_passes false left_edge c0 &&& grows_passes true right_edge c0 &&&
  integral_passes true false false c0 true single &&& integral_passes true false true c0 false double.

Variables (a b : Rbar) (drift variance : R -> R) (c : R).
Local Notation inside := (inside a b).
Local Notation s := (scale drift variance c).
Local Notation m := (speed drift variance c).

Definition is_diffusion :=
  (denotes (drift_formula D) drift /\ denotes (variance_formula D) variance) /\
  a = low (range D) /\ b = high (range D) /\ c = Q2R (base D) /\ diffusion_passes = true.
Hypothesis reading : is_diffusion.

Lemma everywhere_continuous e f x : denotes e f -> all (regular_test false e) = true -> inside x -> continuous f x.
Proof.
  destruct reading as (_ & A & B & _). rewrite A, B. intros E H X.
  exact (continuous_ext _ _ _ E (regular_continuous _ _ (on_open_correct _ _ _ _ _ x (regular_tests _ _) H X))).
Qed.

Theorem diffusion_correct : nondegenerate a b drift variance c.
Proof.
  pose proof everywhere_continuous as C. destruct reading as ((Mu & Sigma) & A & B & Base & H).
  apply both_true in H as [[[I HM]%both_true HS]%both_true P]. split.
  - rewrite A, B, Base. now apply interior_correct.
  - intros x X. split; [exact (C _ _ x Mu HM X)|]. split; [exact (C _ _ x Sigma HS X)|].
    rewrite <- Sigma. rewrite A, B in X. exact (on_open_correct _ _ _ _ _ x (positive_tests _) P X).
Qed.

Let process := diffusion_correct.
Let Hc : inside c := proj1 process.

Definition density (of_scale : bool) := if of_scale then s else m.

Lemma density_regular k x : inside x -> continuous (density k) x /\ 0 < density k x.
Proof.
  intros X. destruct k; split; [now apply (scale_continuous _ _ _ _ _ process)|apply scale_pos| |
    now apply (speed_pos _ _ _ _ _ process)].
  apply (continuous_ext (fun x => 1 * m x)); [intros; apply Rmult_1_l|].
  apply (weighted_continuous _ _ _ _ _ process (fun _ => 1)); [intros u _; apply continuous_const|easy].
Qed.

Theorem integral_correct right k double e (weight h : R -> R) is_finite w : denotes e weight ->
  (forall x, inside x -> continuous weight x /\ 0 <= weight x) ->
  (forall x, h x = weight x * density k x * if double : bool then RInt (density (negb k)) c x else 1) ->
  integral_passes right k double e is_finite w = true -> decided is_finite (finite a b right c h).
Proof.
  intros Weight HW Same [[[Start SV]%both_true SK]%both_true H]%both_true.
  destruct reading as ((Mu & Sigma) & A & B & _).
  set (factor (k : bool) x := if k then 1 else / variance x).
  assert (Factor : forall k x, eval (coefficient k) x = factor k x).
  { intros [|] x; unfold coefficient; values; now rewrite ?Sigma. }
  set (f x := weight x * factor k x). set (g x := if double then factor (negb k) x else 0).
  set (rho x := sign (negb k) * (2 * drift x * / variance x)). set (E x := if k then s x else / s x).
  set (Q x := if double then outward_integral right c (density (negb k)) x else 1).
  assert (Inner : continuous_inside a b (density (negb k))) by (intros x X; now apply density_regular).
  assert (PF : forall k x, inside x -> continuous (factor k) x /\ 0 < factor k x).
  { intros j x X. destruct (proj2 process x X) as (_ & C & P). unfold factor.
    destruct j; split; continuity_by_parts; auto using Rinv_0_lt_compat; lra. }
  assert (Hf : forall x, inside x -> continuous f x /\ 0 <= f x).
  { intros x X. destruct (HW x X), (PF k x X). split; [now apply cont_mult|unfold f; nra]. }
  assert (HE : forall x, inside x -> 0 < E x /\ is_derive E x (rho x * E x)).
  { intros x X. pose proof (scale_pos drift variance c x). pose proof (variance_pos _ _ _ _ _ process x X).
    pose proof (scale_derive _ _ _ _ _ process x X no_jump) as DS. unfold E, rho. destruct k; simpl sign.
    - split; [easy|]. apply (derive_value _ _ _ _ DS). field. lra.
    - split; [now apply Rinv_0_lt_compat|]. eapply derive_value; [apply is_derive_inv; [exact DS|lra]|field; lra]. }
  assert (HQ : forall x, inside x -> 0 <= g x /\ is_derive Q x (sign right * (g x / E x)) /\ (beyond right c x -> 0 <= Q x)).
  { intros x X. unfold g, Q. destruct double; (split; [|split]); try lra.
    - now apply Rlt_le, PF.
    - apply (derive_value _ _ _ _ (outward_derive a b right c Hc _ x Inner X)). f_equal.
      pose proof (scale_pos drift variance c x). pose proof (variance_pos _ _ _ _ _ process x X).
      unfold E, factor, density, speed. destruct k; simpl; field; lra.
    - intros L. rewrite <- (outward_size a b right c Hc _ Inner); [apply Rabs_pos| |easy..].
      intros u U _. now apply Rlt_le, density_regular.
    - apply (derive_value _ _ _ _ (derive_const 1 x)). unfold Rdiv. ring. }
  apply (decided_same _ (finite a b right c (fun x => f x * E x * Q x))).
  { apply (finite_same a b right c Hc _ _ (if double then right else true)).
    - exact (integrand_continuous a b right c f g rho E Q Hf HE HQ).
    - intros x X. rewrite Same. pose proof (scale_pos drift variance c x). pose proof (variance_pos _ _ _ _ _ process x X).
      unfold f, E, Q, factor, outward_integral. generalize (RInt (density (negb k)) c x). intros r.
      unfold density, speed. destruct double, k, right; simpl; field; lra. }
  assert (Near : forall P, near (low d) (high d) right P -> near a b right P) by now rewrite A, B.
  assert (Nonneg := fun e H => Near _ (stays_nonneg_correct d right _ Start e H)).
  pose proof (@filter_filter _ _ (near_proper a b right c Hc)) as NearFilter.
  apply (stays_smooth_correct _ _ _ Start), Near in SV, SK. pose proof (filter_and _ _ SV SK) as Smooth.
  assert (G : forall x, eval (if double then coefficient (negb k) else const 0) x = g x).
  { intros x. unfold g. destruct double; [apply Factor|now values]. }
  destruct is_finite.
  - apply both_true in H as [[[PV%(stays_positive_correct _ _ _ Start)%Near PK%Nonneg]%both_true
      First%Nonneg]%both_true Second%Nonneg].
    apply (finite_by_comparison a b right c Hc f g rho E Q Hf HE HQ (eval (bound w)) (eval (primitive w))).
    generalize (filter_and _ _ Smooth (filter_and _ _ (filter_and _ _ PV PK) (filter_and _ _ First Second))).
    apply filter_imp. intros x ([DV DK] & [V K] & Both). do 2 (split; [easy|]). do 2 eexists.
    split; [exact DV|]. split; [exact DK|]. revert Both. repeat (values; rewrite ?eval_signed).
    rewrite G, Factor, Weight, Mu, Sigma. unfold f, rho. lra.
  - apply both_true in H as [[Grows%(escapes_correct _ _ _ Start) First%Nonneg]%both_true Second%Nonneg].
    apply (infinite_by_comparison a b right c Hc f g rho E Q Hf HE HQ (eval (bound w)) (eval (primitive w))).
    + unfold Q. destruct double; [|apply filter_forall; intros; lra].
      apply (outward_positive a b right c Hc _ Inner). intros x X. now apply density_regular.
    + generalize (filter_and _ _ Smooth (filter_and _ _ First Second)). apply filter_imp.
      intros x ([DV DK] & Both). do 2 eexists. split; [exact DV|]. split; [exact DK|]. revert Both.
      repeat (values; rewrite ?eval_signed). rewrite G, Factor, Weight, Mu, Sigma. unfold f, rho. lra.
    + intros top. generalize (Near _ (Grows top)). apply filter_imp. intros x. simpl. lra.
Qed.

Definition feller_density i : R -> R :=
  match i with
  | FellerS => s | FellerM => m
  | FellerSigma => fun x => s x * RInt m c x | FellerN => fun x => m x * RInt s c x
  end.

Theorem feller_correct right i is_finite w :
  feller_passes right i is_finite w = true -> decided is_finite (finite a b right c (feller_density i)).
Proof.
  apply integral_correct with (weight := fun _ => 1).
  - apply read_integer.
  - intros x _. split; [apply continuous_const|lra].
  - intros x. destruct i; cbn [feller_density density negb]; now rewrite Rmult_1_l, ?Rmult_1_r.
Qed.

(** * Condition 2.3(a) *)

Section Holding.
Variables (holding : R -> R) (c0 : expr).
Hypothesis C0 : denotes c0 holding.

Definition condition_2_3a :=
  (forall x, inside x -> continuous holding x /\ 0 <= holding x) /\
  (forall L, exists l r, inside l /\ inside r /\ forall x, inside x -> holding x <= L -> l <= x <= r) /\
  exists tail : R -> R, forall y, inside y ->
    filterlim (RInt (fun v => holding v * m v) y) (near_b a b) (locally (tail y)) /\
    forall L, near_b a b (fun z => L < RInt (fun u => tail u * s u) y z).

Lemma single_correct is_finite w : (forall x, inside x -> continuous holding x /\ 0 <= holding x) ->
  integral_passes true false false c0 is_finite w = true ->
  decided is_finite (finite a b true c (fun v => holding v * m v)).
Proof. intros H. apply (integral_correct _ _ _ _ _ _ _ _ C0 H). intros x. symmetry. apply Rmult_1_r. Qed.

Lemma double_correct is_finite w : (forall x, inside x -> continuous holding x /\ 0 <= holding x) ->
  integral_passes true false true c0 is_finite w = true ->
  decided is_finite (finite a b true c (fun v => holding v * m v * RInt s c v)).
Proof. intros H. now apply (integral_correct _ _ _ _ _ _ _ _ C0 H). Qed.

Theorem holding_correct zeros left_edge right_edge single double :
  holding_passes c0 zeros left_edge right_edge single double = true -> condition_2_3a.
Proof.
  intros [[[[[Continuous Sign]%both_true Left]%both_true Right]%both_true Single]%both_true Double]%both_true.
  destruct reading as (_ & A & B & _).
  assert (Cost : forall x, inside x -> continuous holding x /\ 0 <= holding x).
  { intros x X. split; [exact (everywhere_continuous _ _ x C0 Continuous X)|].
    rewrite <- C0. rewrite A, B in X. exact (nonneg_with_zeros_correct _ _ _ _ _ _ Sign X). }
  split; [exact Cost|]. split.
  - intros L. apply both_true in Left as [SL Left], Right as [SR Right].
    destruct (escapes_correct _ _ _ SL _ _ Left L) as (l & IL & HL), (escapes_correct _ _ _ SR _ _ Right L) as (r & IR & HR).
    exists l, r. rewrite A, B. do 2 (split; [assumption|]). intros x X.
    generalize (HL x X) (HR x X). rewrite C0. simpl. lra.
  - destruct (tail_exists _ _ _ _ _ _ process Cost (single_correct _ _ Cost Single)) as [tail Tail].
    exists tail. intros y Y. split; [exact (Tail y Y)|].
    exact (outer_diverges _ _ _ _ _ _ process Cost tail Tail (double_correct _ _ Cost Double) y Y).
Qed.

Theorem holding_negative q : interior d q &&& positive_number (neg (at_level q c0)) = true -> ~ condition_2_3a.
Proof.
  intros [I%interior_correct N] % both_true [H _]. destruct reading as (_ & A & B & _). rewrite A, B in H.
  apply (positive_number_correct _ (- holding (Q2R q))) in N; [destruct (H _ I); lra|].
  intros x. values. now rewrite C0.
Qed.

Theorem holding_jumps l r at_left : jump_passes c0 l r at_left = true -> ~ condition_2_3a.
Proof.
  unfold jump_passes. set (q := if at_left then l else r). set (f := resolve _ _ _ c0).
  intros [[[I%interior_correct O]%both_true F%continuous_at_correct]%both_true Gap%positive_at_zero]%both_true [H _].
  destruct reading as (_ & A & B & _). rewrite A, B in H. destruct (H _ I) as [C _].
  destruct (Qle_real r l) as [|L]; [discriminate O|].
  assert (Same : forall u, Q2R l < u < Q2R r -> eval f u = holding u).
  { intros u U. rewrite <- C0. exact (eval_resolve _ (At l) (At r) c0 u U). }
  assert (Edge : Q2R q = Q2R l \/ Q2R q = Q2R r) by (unfold q; destruct at_left; auto).
  apply (continuous_extends m_infty p_infty) in F, C.
  pose proof (le_at_end _ _ _ _ _ _ _ F C Logic.I L Logic.I Edge (fun u _ U => Req_le _ _ (Same u U))).
  pose proof (le_at_end _ _ _ _ _ _ _ C F Logic.I L Logic.I Edge (fun u _ U => Req_le _ _ (eq_sym (Same u U)))).
  revert Gap. cbn [eval]. values. rewrite C0. apply Rmax_case; lra.
Qed.

Theorem holding_bounded right edge : bounded_passes right edge c0 = true -> ~ condition_2_3a.
Proof.
  intros [Start Bounded]%both_true (_ & Compact & _). destruct (Compact (Q2R huge)) as (l & r & L & R & H).
  destruct reading as (_ & A & B & _). rewrite A, B in L, R, H. set (e := if right then r else l).
  assert (I : within_domain d e) by now destruct right. pose proof (near_proper _ _ right e I) as Proper.
  destruct (filter_ex _ (filter_and _ _ (near_strictly _ _ right e I) (stays_nonneg_correct _ _ _ Start _ Bounded)))
    as (x & (X & Beyond & N) & Low).
  revert Low. values. rewrite C0. generalize (H x X). unfold e in *. destruct right; simpl in Beyond; lra.
Qed.

Theorem holding_not_integrable w : integral_passes true false false c0 false w = true -> ~ condition_2_3a.
Proof.
  intros H (Cost & _ & tail & Tail).
  exact (single_correct _ _ Cost H (mass_finite _ _ _ _ _ _ process Cost tail (fun y Y => proj1 (Tail y Y)))).
Qed.

Theorem holding_too_light w : integral_passes true false true c0 true w = true -> ~ condition_2_3a.
Proof.
  intros H (Cost & _ & tail & Tail).
  exact (outer_converges _ _ _ _ _ _ process Cost tail (fun y Y => proj1 (Tail y Y))
    (double_correct _ _ Cost H) (proj2 (Tail c Hc))).
Qed.
End Holding.

(** * Condition 2.3(b) *)

Variables (ordering : R -> R -> R) (allowed : R -> R -> Prop).

Definition in_E x := inside x \/ Finite x = a /\ finite a b false c (feller_density FellerSigma) \/
  Finite x = b /\ finite a b true c (feller_density FellerN) /\ ~ finite a b true c (feller_density FellerS).
Definition closed_pair y z := in_E y /\ in_E z /\ y <= z.

Definition condition_2_3b :=
  (exists k1, 0 < k1 /\ forall y z, closed_pair y z -> allowed y z /\ k1 <= ordering y z) /\
  (forall y z e, closed_pair y z -> 0 < e -> exists d, 0 < d /\ forall y' z', closed_pair y' z' ->
    Rabs (y' - y) < d -> Rabs (z' - z) < d -> Rabs (ordering y' z' - ordering y z) < e) /\
  (forall y z, inside y -> inside z -> y <= z -> ordering z z <= ordering y z) /\
  (forall w x y z, inside w -> inside z -> w <= x <= y -> y <= z ->
    ordering w z + ordering x y = ordering w y + ordering x z).

Definition ordering_passes (at_a at_b : bool) setup price :=
  let excess := sub setup (const (/ huge)) in
  let end_passes (closed : bool) e := negb closed ||| match e with
    | At q => continuous_at setup q &&& continuous_at price q &&& nonneg_number (at_level q excess)
    | _ => true
    end in
  all (regular_test false setup) &&& all (regular_test false price) &&&
  nonneg_between (depth d) (low d) (high d) excess &&& rising (depth d) price (low d) (high d) &&&
  end_passes at_a (low d) &&& end_passes at_b (high d).

(** Lemma 2 of conditions.md. An end may be left out of the checks only if it is not in E. *)
Theorem ordering_correct (at_a at_b : bool) setup price (K P : R -> R) :
  denotes setup K -> denotes price P -> (forall y z, allowed y z) ->
  (if at_a then True else ~ finite a b false c (feller_density FellerSigma)) ->
  (if at_b then True else
    ~ (finite a b true c (feller_density FellerN) /\ ~ finite a b true c (feller_density FellerS))) ->
  (forall y z : R, (if at_a then Rbar_le a y else Rbar_lt a y) -> y <= z ->
    (if at_b then Rbar_le z b else Rbar_lt z b) -> ordering y z = K z + P z - P y) ->
  ordering_passes at_a at_b setup price = true -> condition_2_3b.
Proof.
  intros Setup Price Allowed NotA NotB Split
    [[[[[CK CP]%both_true Least]%both_true Rising]%both_true EndA]%both_true EndB]%both_true.
  destruct reading as (_ & A & B & _). pose proof (Rbar_lt_trans _ _ _ (proj1 Hc) (proj2 Hc)) as AB.
  assert (AtEnd : forall (e : level) x, Finite x = e -> match e with
      | At q => continuous_at setup q &&& continuous_at price q &&& nonneg_number (at_level q (sub setup (const (/ huge))))
      | _ => true end = true -> continuous K x /\ continuous P x /\ / Q2R huge <= K x).
  { intros [|q|] x; try easy. intros [= ->] [[HK%continuous_at_correct HP%continuous_at_correct]%both_true N]%both_true.
    split; [exact (continuous_ext _ _ _ Setup HK)|]. split; [exact (continuous_ext _ _ _ Price HP)|].
    apply Rminus_le_0. revert N. apply nonneg_number_correct. intros u. values. now rewrite Setup, Q2R_inverse. }
  assert (State : forall x, in_E x -> (continuous K x /\ continuous P x /\ / Q2R huge <= K x) /\
    (if at_a then Rbar_le a x else Rbar_lt a x) /\ (if at_b then Rbar_le x b else Rbar_lt x b)).
  { intros x [X|[[E F]|[E F]]].
    - split; [|destruct X, at_a, at_b; auto using Rbar_lt_le].
      split; [exact (everywhere_continuous _ _ x Setup CK X)|]. split; [exact (everywhere_continuous _ _ x Price CP X)|].
      rewrite A, B in X. generalize (nonneg_between_correct _ _ _ _ _ Least X). values. rewrite Setup, Q2R_inverse. lra.
    - destruct at_a; [|now destruct NotA]. split; [exact (AtEnd _ x (eq_trans E A) EndA)|].
      rewrite E. destruct at_b; auto using Rbar_lt_le, Rbar_le_refl.
    - destruct at_b; [|now destruct NotB]. split; [exact (AtEnd _ x (eq_trans E B) EndB)|].
      rewrite E. destruct at_a; auto using Rbar_lt_le, Rbar_le_refl. }
  assert (Value : forall y z, closed_pair y z -> ordering y z = K z + P z - P y).
  { intros y z (Y%State & Z%State & L). now apply Split. }
  assert (Rises : forall y z, closed_pair y z -> P y <= P z).
  { intros y z ((Y & YA & _)%State & (Z & _ & ZB)%State & L).
    assert (AY : Rbar_le a y) by (destruct at_a; auto using Rbar_lt_le).
    assert (BZ : Rbar_le z b) by (destruct at_b; auto using Rbar_lt_le).
    rewrite <- !Price. apply (rising_correct _ _ _ _ _ _ Rising); [now rewrite A in AY|easy|now rewrite B in BZ|].
    intros x X. apply (continuous_ext P); [easy|]. destruct X as [[YX| <-] [XZ|E]]; [|rewrite E; apply Z|apply Y..].
    apply State. left. exact (conj (Rbar_le_lt_trans a y x AY YX) (Rbar_lt_le_trans x z b XZ BZ)). }
  assert (Pair : forall y z, inside y -> inside z -> y <= z -> closed_pair y z).
  { intros y z Y Z L. exact (conj (or_introl Y) (conj (or_introl Z) L)). }
  split; [|split; [|split]].
  - exists (/ Q2R huge). split; [apply Rinv_0_lt_compat, huge_pos|]. intros y z YZ. split; [easy|].
    rewrite (Value y z YZ). generalize (Rises y z YZ). destruct YZ as (_ & ((_ & _ & L) & _)%State & _). lra.
  - intros y z e YZ He. pose proof YZ as (((_ & PY & _) & _)%State & ((KZ & PZ & _) & _)%State & _).
    destruct (limit_near _ _ _ (e / 2) PY) as [p HY], (limit_near _ _ _ (e / 2) (cont_plus _ _ _ KZ PZ)) as [q HZ]; try lra.
    exists (Rmin p q). split; [apply Rmin_stable_in_posreal|].
    intros y' z' YZ' [DY _]%Rmin_Rgt_l [_ DZ]%Rmin_Rgt_l. rewrite (Value _ _ YZ), (Value _ _ YZ').
    generalize (HY y' DY) (HZ z' DZ). intros. apply Rabs_def1; lra.
  - intros y z Y Z L. rewrite !Value by auto with real. generalize (Rises y z (Pair y z Y Z L)). lra.
  - intros w x y z W Z WX YZ. assert (inside x /\ inside y) as [X Y].
    { split; apply (inside_between a b w z); auto; lra. }
    rewrite !Value by (apply Pair; auto; lra). ring.
Qed.

(** What Condition 2.3(b) says of four levels. One quadruple at which it fails refutes the condition. *)
Theorem ordering_at w x y z : condition_2_3b -> inside w -> inside z -> w <= x <= y -> y <= z ->
  allowed w z /\ 0 < ordering w z /\ ordering z z <= ordering w z /\
  ordering w z + ordering x y = ordering w y + ordering x z.
Proof.
  intros ((k1 & K & Least) & _ & Monotone & Modular) W Z WX YZ. assert (L : w <= z) by lra.
  destruct (Least w z (conj (or_introl W) (conj (or_introl Z) L))). split; [easy|]. split; [lra|auto].
Qed.
End Conditions.
