(** The floor and the ceiling on F of (3.15), and the function of Lemma 1, from a checked witness. *)
Require Import Reals Lra Bool List QArith Qreals Coquelicot.Coquelicot.
From Stockproof Require Import Calculus Steps Diffusion Formula Reify Enclosure Range Coefficients Spline Pairs.
Local Open Scope R_scope.
Local Open Scope lazy_bool_scope.

(** * What is claimed. An exported file repeats these definitions at its top. *)

Record problem := {
  left_end : Rbar; right_end : Rbar; state : R -> Prop;
  drift : R -> R; variance : R -> R; holding : R -> R;
  ordering : R -> R -> R; allowed : R -> R -> Prop;
  lower : R; upper : R; y0 : R; z0 : R }.

Section Claims.
Variable p : problem.
Local Notation inside := (inside (left_end p) (right_end p)).
Local Notation extends := (extends (left_end p) (right_end p)).
Local Notation accrues := (accrues (left_end p) (right_end p) (drift p) (variance p) (y0 p)).

Definition order y z := state p y /\ state p z /\ y < z /\ allowed p y z.
Definition cost (zeta g0 : R -> R) y z := (ordering p y z + g0 z - g0 y) / (zeta z - zeta y).

Definition well_posed :=
  (exists jumps, are_coefficients (left_end p) (right_end p) (drift p) (variance p) (holding p) jumps) /\
  exists zeta g0, accrues (fun _ => 1) zeta /\ accrues (holding p) g0.

Definition every_policy := forall zeta g0, accrues (fun _ => 1) zeta -> accrues (holding p) g0 ->
  forall y z, order y z -> (forall x, x = y \/ x = z -> ~ inside x -> extends zeta x /\ extends g0 x) ->
  zeta y < zeta z /\ lower p <= cost zeta g0 y z.

Definition this_policy := inside (y0 p) /\ inside (z0 p) /\ order (y0 p) (z0 p) /\
  forall zeta g0, accrues (fun _ => 1) zeta -> accrues (holding p) g0 -> cost zeta g0 (y0 p) (z0 p) <= upper p.

(** The hypotheses of Lemma 1, with [at_a] for the third. *)
Definition verified (at_a : (R -> R) -> Prop) := exists (phi phi' phi'' : R -> R) (kinks : list R) (top : R),
  (forall x, state p x -> continuous phi x) /\
  (forall x, inside x -> phi x <= top /\ is_derive phi x (phi' x) /\ continuous phi' x) /\
  (forall x, inside x -> ~ In x kinks -> is_derive phi' x (phi'' x) /\ continuous phi'' x /\
    lower p <= variance p x / 2 * phi'' x + drift p x * phi' x + holding p x) /\
  (forall y z, order y z -> 0 <= ordering p y z + phi z - phi y) /\
  at_a phi' /\ negligible (left_end p) (right_end p) (drift p) (variance p) (y0 p) phi'.
End Claims.

(** * The problem as data *)

Record model := {
  levels : domain; closed_left : bool; closed_right : bool; first : Q; second : Q;
  lowest_target : level; highest_target : level;
  mu : expr; sigma2 : expr; c0 : expr; setup : expr; price : expr; tariff : expr;
  floor_level : expr; ceiling_level : expr }.

Definition describes (m : model) (p : problem) := exists K P N : R -> R,
  (denotes (mu m) (drift p) /\ denotes (sigma2 m) (variance p) /\ denotes (c0 m) (holding p) /\
   denotes (setup m) K /\ denotes (price m) P /\ denotes (tariff m) N /\
   denotes (floor_level m) (fun _ => lower p) /\ denotes (ceiling_level m) (fun _ => upper p)) /\
  left_end p = low (levels m) /\ right_end p = high (levels m) /\
  y0 p = Q2R (first m) /\ z0 p = Q2R (second m) /\ allowed p (y0 p) (z0 p) /\
  (forall x, state p x <-> inside (left_end p) (right_end p) x \/
    closed_left m = true /\ Finite x = left_end p \/ closed_right m = true /\ Finite x = right_end p) /\
  (forall y z, allowed p y z -> Rbar_lt (lowest_target m) z /\ Rbar_le z (highest_target m)) /\
  (forall y z, order p y z -> ordering p y z = K z + P z - P y + N (z - y)).

Lemma finite_equal x y : Finite x = Finite y <-> x = y.
Proof. split; congruence. Qed.

(** * The witness, which nobody has to trust *)

Record witness := {
  steps : breaks;
  phi : spline;      (** A phi + c0 >= lower, and no order gains against phi *)
  strips : list (level * list size_line);
  psi : spline;      (** A psi + c0 <= upper from y0 on, and the stated order gains against psi *)
  pivot : Q;         (** a number between the two sides of that last inequality *)
  far : Q;           (** where the barrier starts *)
  barrier_slope : expr;
  weight : Q;        (** the barrier is one for |c0| + weight *)
  fade : Q * Q }.    (** phi' <= barrier * factor * (distance to b) ^ exponent *)

Section Checks.
Variables (m : model) (w : witness).
Let d := levels m.
Let everywhere t := throughout d t Bottom Top.

(** A f + source, for a function f with the given slope. *)
Definition generator slope source :=
  add (add (mul (times (1 # 2) (sigma2 m)) (derivative slope)) (mul (mu m) slope)) source.

Definition process_passes :=
  interior d (first m) &&& interior d (second m) &&& negb (Qle_bool (second m) (first m)) &&&
  coefficients_pass d (steps w) (mu m) (sigma2 m) (c0 m) &&& everywhere (regular_test false (price m)).

Definition barrier_passes :=
  let W := barrier_slope w in let source := add (Max (c0 m) (neg (c0 m))) (const (weight w)) in
  interior d (far w) &&& negb (Qle_bool (weight w) 0) &&&
  throughout d (regular_test true W) (At (far w)) Top &&& nonneg d 5 W (At (far w)) Top &&&
  nonneg d 5 (neg (generator W source)) (At (far w)) Top.

Definition distance :=
  match high d with At b => Line b (-1) | _ => Call Inv (Line (- centre d) 1) end.
Definition fading := times (fst (fade w)) (Call (Pow (snd (fade w))) distance).

(** A s + c0 >= [level], and the slope of s is negligible at b. *)
Definition floor_passes s level :=
  spline_passes d s &&& Qle_bool 0 (fst (fade w)) &&& negb (Qle_bool (snd (fade w)) 0) &&&
  spline_nonneg d s 5 (fun e => sub (mul fading (barrier_slope w)) (derivative e)) (At (far w)) Top &&&
  spline_nonneg d s 11 (fun e => generator (derivative e) (sub (c0 m) level)) Bottom Top.

Definition end_passes (closed : bool) e formulas :=
  negb closed ||| match e with
  | At q => spline_continuous_at (phi w) q &&& forallb (fun f => continuous_at f q) formulas
  | _ => false
  end.

Definition pairs_pass :=
  end_passes (closed_left m) (low d) (price m :: nil) &&&
  end_passes (closed_right m) (high d) (price m :: setup m :: nil) &&&
  strips_pass d (phi w) (setup m) (price m) (tariff m) (lowest_target m) (highest_target m) (strips w).

Definition ceiling_passes :=
  let y := At (first m) in let z := At (second m) in
  let fixed := add (setup m) (at_level (second m - first m) (tariff m)) in
  spline_passes d (psi w) &&& spline_nonneg d (psi w) 5 derivative (At (far w)) Top &&&
  spline_nonneg d (psi w) 5 (fun e => sub (add e (price m)) (const (pivot w))) y y &&&
  spline_nonneg d (psi w) 5 (fun e => sub (const (pivot w)) (add (add e (price m)) fixed)) z z &&&
  spline_nonneg d (psi w) 11 (fun e => neg (generator (derivative e) (sub (c0 m) (ceiling_level m)))) y Top.

Definition passes :=
  process_passes &&& barrier_passes &&& pairs_pass &&& ceiling_passes &&& floor_passes (phi w) (floor_level m).

(** For Lemma 1: phi <= [top]. *)
Definition bounded_passes top := spline_nonneg d (phi w) 5 (sub (const top)) Bottom Top.

(** Below [l]: c0 >= lower, and phi' + k5 >= 0. *)
Definition absorbing_passes l := interior d l &&& nonneg d 5 (sub (c0 m) (floor_level m)) Bottom (At l).
Definition reflecting_passes k5 l :=
  interior d l &&& spline_nonneg d (phi w) 5 (fun e => add (derivative e) k5) Bottom (At l).

Lemma eval_generator slope source x : eval (generator slope source) x =
  eval (sigma2 m) x / 2 * eval (derivative slope) x + eval (mu m) x * eval slope x + eval source x.
Proof. unfold generator. values. lra. Qed.

Lemma fading_small c e : within_domain d c -> 0 <= Q2R (fst (fade w)) -> 0 < Q2R (snd (fade w)) -> 0 < e ->
  near_b (low d) (high d) (fun x => eval fading x <= e).
Proof.
  intros C K P E. set (k := Q2R (fst (fade w))) in *.
  destruct (power_small _ (e / (k + 1)) P) as (h & H & Small); [apply Rdiv_lt_0_compat; lra|].
  assert (near_b (low d) (high d) (fun x => eval distance x < h)) as (r & R & Near).
  { unfold distance, within_domain, near_b, inside in *. destruct C as [A B].
    assert (Low : forall r, Rbar_lt (low d) (Rmax c r)) by (intros; apply (Rbar_lt_le_trans _ c _ A), Rmax_l).
    destruct (high d) as [|b|]; [easy|exists (Rmax c (Q2R b - h))|exists (Rmax c (Q2R (centre d) + / h))];
      (split; [split; [apply Low|]|intros x _ [_ X]%Rmax_Rlt; cbn [eval call]; values]).
    - apply Rmax_lub_lt; [exact B|lra].
    - lra.
    - easy.
    - pose proof (Rinv_0_lt_compat h H). rewrite <- (Rinv_inv h). apply Rinv_lt_contravar; nra. }
  exists r. split; [easy|]. intros x X L. unfold fading. values. cbn [eval call]. fold k.
  generalize (Small _ (Near x X L)) (power_nonneg (eval distance x) (Q2R (snd (fade w)))).
  rewrite <- Rlt_div_r by lra. nra.
Qed.

(** * Soundness *)

Variable p : problem.
Hypothesis reading : describes m p.
Hypothesis checked : passes = true.

Local Notation a := (left_end p).
Local Notation b := (right_end p).
Local Notation inside := (inside a b).
Local Notation about_process statement := (statement a b (drift p) (variance p)) (only parsing).
Local Notation f := (spline_value 0 (phi w)).
Local Notation v := (spline_value 1 (phi w)).

Ltac read_problem :=
  destruct reading as (K & P & N & (Mu & Sigma & C0 & Setup & Price & Tariff & Lower & Upper) &
    A & B & Y0 & Z0 & Allowed & State & Targets & Ordering).

Lemma parts : process_passes = true /\ barrier_passes = true /\ pairs_pass = true /\
  ceiling_passes = true /\ floor_passes (phi w) (floor_level m) = true.
Proof. generalize checked. unfold passes. intros H. passed. auto. Qed.

Lemma inside_domain x : inside x <-> within_domain d x.
Proof. read_problem. now rewrite A, B. Qed.

Local Notation jumps := (map Q2R (jump_levels (steps w))).

Lemma process_correct : inside (y0 p) /\ inside (z0 p) /\ y0 p < z0 p /\
  about_process are_coefficients (holding p) jumps /\ forall x, inside x -> continuous (eval (price m)) x.
Proof.
  destruct parts as (H & _). unfold process_passes in H. passed. read_problem.
  rewrite Y0, Z0, !inside_domain. do 2 (split; [now apply interior_correct|]).
  split; [now destruct (Qle_real (second m) (first m))|]. split.
  - rewrite A, B. now apply (coefficients_correct d _ _ _ _ _ _ _ Mu Sigma C0).
  - intros x X%inside_domain. now apply regular_continuous, (everywhere_correct d _ _ _ (regular_tests _ _)).
Qed.

Lemma process : has_densities a b (drift p) (variance p) (y0 p) (jumps := jumps).
Proof. destruct process_correct as (Y & _ & _ & (? & ? & _ & ?) & _). now split. Qed.

Lemma holding_stepwise : stepwise a b jumps (holding p).
Proof. destruct process_correct as (_ & _ & _ & (_ & _ & H & _) & _). exact H. Qed.

Lemma price_continuous x : inside x -> continuous (eval (price m)) x.
Proof. destruct process_correct as (_ & _ & _ & _ & H). apply H. Qed.

Lemma barrier_correct : 0 < Q2R (weight w) /\
  about_process barrier (fun x => Rabs (holding p x) + Q2R (weight w)) (eval (barrier_slope w)) (Q2R (far w)).
Proof.
  destruct parts as (_ & H & _). read_problem.
  apply both_true in H as [[[[Far Weight]%both_true Smooth]%both_true Sign]%both_true Super].
  split; [rewrite <- (Q2R_int 0); now destruct (Qle_real (weight w) 0)|].
  split; [now apply inside_domain, interior_correct|]. intros x X%inside_domain L.
  split; [now apply (nonneg_correct _ _ _ _ _ _ Sign)|]. eexists. split.
  - now apply derivative_correct, (throughout_correct _ _ _ (regular_tests _ _) _ _ _ Smooth).
  - generalize (nonneg_correct _ _ _ _ _ _ Super X L I). rewrite eval_neg, eval_generator. values.
    rewrite (read_abs _ _ C0), Mu, Sigma. lra.
Qed.

Theorem well_posed_correct : well_posed p.
Proof.
  split; [exists jumps; apply process_correct|]. destruct barrier_correct as [K W]. set (k := Q2R (weight w)) in *.
  destruct (accrues_exists _ _ _ _ _ process (holding p) _ _ _ W holding_stepwise) as [g0 G]; [intros; lra|].
  destruct (accrues_exists _ _ _ _ _ process (fun _ => 1) (fun x => (Rabs (holding p x) + k) / k)
    (fun x => / k * eval (barrier_slope w) x) (Q2R (far w))) as [zeta Z]; [| | |now exists zeta, g0].
  - destruct W as [L W]. split; [exact L|]. intros x X R. destruct (W x X R) as (S & dW & D & H).
    apply Rinv_0_lt_compat in K. split; [nra|]. exists (/ k * dW). split; [now apply is_derive_scal|].
    unfold Rdiv at 2. nra.
  - apply stepwise_const.
  - intros x _. rewrite Rabs_R1. apply Rle_div_r; [easy|]. pose proof (Rabs_pos (holding p x)). lra.
Qed.

(** The spline [s] is a floor at the level [L]. *)
Definition is_floor s (L : R) := exists level, denotes level (fun _ => L) /\ floor_passes s level = true.

Lemma phi_is_floor : is_floor (phi w) (lower p).
Proof. exists (floor_level m). split; [now read_problem|apply parts]. Qed.

Lemma floor_smooth s L : is_floor s L -> spline_passes d s = true.
Proof. intros (level & _ & H). unfold floor_passes in H. now passed. Qed.

Lemma phi_smooth : spline_passes d (phi w) = true.
Proof. exact (floor_smooth _ _ phi_is_floor). Qed.

Lemma floor_subsolution s L x : is_floor s L -> inside x ->
  L <= variance p x / 2 * spline_value 2 s x + drift p x * spline_value 1 s x + holding p x.
Proof.
  intros (level & Level & [_ H]%both_true) X%inside_domain. read_problem.
  destruct (spline_nonneg_correct _ _ _ _ _ _ x H X I I) as (e & E & _ & -> & ->). revert E.
  rewrite eval_generator. values. rewrite Mu, Sigma, C0, Level. lra.
Qed.

Lemma floor_negligible s level : is_floor s level -> about_process negligible (y0 p) (spline_value 1 s).
Proof.
  intros Floor. destruct barrier_correct as [Weight W].
  apply (small_negligible _ _ _ _ _ process _ _ _ _ W); [intros x _; pose proof (Rabs_pos (holding p x)); lra|].
  destruct Floor as (formula & _ & [[[[_ Factor]%both_true Power]%both_true Small]%both_true _]%both_true).
  destruct (Qle_real 0 (fst (fade w))) as [F|], (Qle_real (snd (fade w)) 0) as [|Q]; try easy.
  rewrite Q2R_int in F, Q. intros e E. destruct W as [Far W].
  assert (Near : near_b a b (fun x => eval fading x <= e)).
  { apply inside_domain in Far. read_problem. rewrite A, B. now apply (fading_small _ _ Far). }
  pose proof (near_b_proper _ _ _ Far). generalize (filter_and _ _ Near (near_b_beyond _ _ _ Far)).
  apply filter_imp. intros x (Fade & X & L%Rlt_le). destruct (W x X L) as [S _]. apply inside_domain in X.
  by_check Small x. nra.
Qed.

Lemma state_correct x : state p x ->
  Rbar_le a x /\ Rbar_le x b /\ continuous f x /\ continuous (eval (price m)) x /\
  (Rbar_lt a x -> inside x \/ continuous (eval (setup m)) x).
Proof.
  destruct process_correct as ([YA YB] & _ & _ & _ & Smooth). assert (AB := Rbar_lt_le _ _ (Rbar_lt_trans _ _ _ YA YB)).
  destruct parts as (_ & _ & [[L R]%both_true _]%both_true & _).
  assert (End : forall (e : level) l, end_passes true e l = true -> Finite x = e ->
    continuous f x /\ forall g, In g l -> continuous (eval g) x).
  { intros [|q|] l; try easy. intros [F G]%both_true [= ->]. split; [now apply spline_continuous_at_correct|].
    intros g I. now apply continuous_at_correct, (proj1 (forallb_forall _ _) G). }
  read_problem. intros [X|[[C E]|[C E]]]%State.
  - do 2 (split; [apply Rbar_lt_le, X|]). split; [|split; [exact (Smooth x X)|auto]].
    exact (derive_continuous _ _ _ (proj1 (spline_smooth d _ x phi_smooth (proj1 (inside_domain x) X)))).
  - rewrite C in L. destruct (End _ _ L) as [F G]; [now rewrite E|]. rewrite <- E in *. simpl in G.
    split; [apply Rle_refl|]. do 3 (split; [auto|]). simpl. lra.
  - rewrite C in R. destruct (End _ _ R) as [F G]; [now rewrite E|]. rewrite <- E in *. simpl in G.
    split; [easy|]. split; [apply Rle_refl|auto 8].
Qed.

Lemma orders_correct y z : order p y z -> 0 <= ordering p y z + f z - f y.
Proof.
  intros Order.
  pose proof Order as ((YA & _ & YF & YP & _)%state_correct & (_ & ZB & ZF & ZP & ZS)%state_correct & L & O).
  specialize (ZS (Rbar_le_lt_trans a y z YA L)). rewrite inside_domain in ZS.
  destruct parts as (_ & _ & [_ H]%both_true & _).
  assert (Smooth : forall x, within_domain d x -> continuous (eval (price m)) x).
  { intros x X%inside_domain. exact (price_continuous x X). }
  read_problem. rewrite A in YA. rewrite B in ZB. destruct (Targets y z O) as [T1 T2].
  rewrite (Ordering y z Order), <- Setup, <- !Price, <- Tariff.
  apply (strips_correct d _ _ _ _ phi_smooth Smooth y z) with (5 := H); auto.
Qed.

Lemma stated_order : order p (y0 p) (z0 p).
Proof.
  destruct process_correct as (Y & Z & L & _). read_problem. unfold order. rewrite !State. auto 6.
Qed.

Section Solutions.
Variables zeta g0 : R -> R.
Hypothesis Zeta : about_process accrues (y0 p) (fun _ => 1) zeta.
Hypothesis G0 : about_process accrues (y0 p) (holding p) g0.

Lemma time_solves : exists u, solves a b (drift p) (variance p) (y0 p) (jumps := jumps) (fun _ => 1) zeta u.
Proof. apply (accrues_solves _ _ _ _ _ process); [apply stepwise_const|exact Zeta]. Qed.

(** U = j g0 + k zeta rises faster than any subsolution of its own equation. *)
Lemma compare_with j k (h h' : R -> R) y z :
  about_process subsolution (fun x => j * holding p x + k * 1) h' y -> about_process negligible (y0 p) h' ->
  inside y -> inside z -> y <= z -> (forall x, inside x -> is_derive h x (h' x)) ->
  j * g0 y + k * zeta y - h y <= j * g0 z + k * zeta z - h z.
Proof.
  destruct time_solves as [u U], (accrues_solves _ _ _ _ _ process _ _ holding_stepwise G0) as [t T].
  apply (increments_compare _ _ _ _ _ process _ _ _ h h' y z (solves_combination _ _ _ _ _ process _ _ _ _ _ _ j k T U)).
Qed.

Lemma zeta_rises y z : inside y -> inside z -> y < z -> zeta y < zeta z.
Proof. destruct time_solves as [u U]. apply (time_rises _ _ _ _ _ process _ _ _ _ U). Qed.

Lemma floor_inside s level y z : is_floor s level -> inside y -> inside z -> y <= z ->
  g0 y + - level * zeta y + -1 * spline_value 0 s y <= g0 z + - level * zeta z + -1 * spline_value 0 s z.
Proof.
  intros Floor Y Z L. assert (S := fun x X => spline_smooth d _ x (floor_smooth _ _ Floor) (proj1 (inside_domain x) X)).
  enough (1 * g0 y + - level * zeta y - spline_value 0 s y <= 1 * g0 z + - level * zeta z - spline_value 0 s z) by lra.
  apply (compare_with _ _ (spline_value 0 s) (spline_value 1 s)); eauto using floor_negligible; [|apply S].
  exists (edges s). intros x X _. destruct (S x X) as (_ & V & D). split; [exact V|].
  intros N. eexists. split; [exact (proj1 (D N))|]. generalize (floor_subsolution _ _ x Floor X). lra.
Qed.

Lemma ceiling_inside : ordering p (y0 p) (z0 p) + g0 (z0 p) - g0 (y0 p) <= upper p * (zeta (z0 p) - zeta (y0 p)).
Proof.
  destruct process_correct as (Y & Z & L & _), barrier_correct as (_ & Far & _).
  destruct parts as (_ & _ & _ & [[[[Smooth Sign]%both_true AtY]%both_true AtZ]%both_true Super]%both_true & _).
  assert (S := fun x X => spline_smooth d _ x Smooth (proj1 (inside_domain x) X)).
  set (g := spline_value 0 (psi w)).
  assert (C : -1 * g0 (y0 p) + upper p * zeta (y0 p) - - g (y0 p)
           <= -1 * g0 (z0 p) + upper p * zeta (z0 p) - - g (z0 p)).
  { apply (compare_with _ _ (fun x => - g x) (fun x => - spline_value 1 (psi w) x)); auto with real.
    - exists (edges (psi w)). intros x X R. destruct (S x X) as (_ & V & D). split; [exact (cont_opp _ _ V)|].
      intros E. eexists. split; [exact (derive_opp _ _ _ (proj1 (D E)))|]. apply inside_domain in X. read_problem. rewrite Y0 in R.
      destruct (spline_nonneg_correct _ _ _ _ _ _ x Super X R I) as (e & H & _ & -> & ->). revert H.
      rewrite eval_neg, eval_generator. values. rewrite Mu, Sigma, C0, Upper. lra.
    - apply (nonpositive_negligible _ _ _ _ _ process). exists (Q2R (far w)). split; [easy|].
      intros x X%inside_domain R%Rlt_le. by_check Sign x.
    - intros x X. now apply derive_opp, S. }
  apply inside_domain in Y, Z. read_problem. rewrite (Ordering _ _ stated_order), <- Setup, <- !Price, <- Tariff.
  rewrite Y0, Z0 in *. unfold g in C. by_check AtY (Q2R (first m)). by_check AtZ (Q2R (second m)).
Qed.
End Solutions.

(** An order that does not gain against a floor costs at least the floor's level. *)
Theorem floor_on_pair s level zeta g0 y z : is_floor s level ->
  about_process accrues (y0 p) (fun _ => 1) zeta -> about_process accrues (y0 p) (holding p) g0 -> order p y z ->
  (forall x, x = y \/ x = z -> ~ inside x -> extends a b zeta x /\ extends a b g0 x) ->
  continuous (spline_value 0 s) y -> continuous (spline_value 0 s) z ->
  0 <= ordering p y z + spline_value 0 s z - spline_value 0 s y -> zeta y < zeta z /\ level <= cost p zeta g0 y z.
Proof.
  intros Floor Zeta G0 ((YA & _)%state_correct & (_ & ZB & _)%state_correct & L & _) Ends YF ZF Gain.
  assert (E : forall x, x = y \/ x = z -> extends a b zeta x /\ extends a b g0 x).
  { intros x X. destruct (Classical_Prop.classic (inside x)) as [I|]; [|auto].
    destruct (Zeta x I) as (? & _ & D1), (G0 x I) as (? & _ & D2).
    split; eapply continuous_extends, derive_continuous; eassumption. }
  destruct (E y) as [Y1 Y2], (E z) as [Z1 Z2]; auto.
  assert (T : zeta y < zeta z).
  { assert (Between : forall u, y < u < z -> inside u).
    { intros u [U1 U2]. split; [exact (Rbar_le_lt_trans a y u YA U1)|exact (Rbar_lt_le_trans u z b U2 ZB)]. }
    set (u := (2 * y + z) / 3). set (t := (y + 2 * z) / 3).
    assert (y < u < t /\ t < z) as [U T] by (unfold u, t; lra).
    assert (Rises : forall u t, y < u < t -> t < z -> zeta u < zeta t).
    { intros. apply (zeta_rises _ Zeta); try apply Between; lra. }
    apply Rle_lt_trans with (zeta u); [|apply Rlt_le_trans with (zeta t); [now apply Rises|]].
    - apply (le_at_end a b zeta (fun _ => zeta u) y y u); auto; [apply filterlim_const|lra| |].
      + apply Rbar_lt_le, Between. lra.
      + intros. apply Rlt_le, Rises; lra.
    - apply (le_at_end a b (fun _ => zeta t) zeta z t z); auto; [apply filterlim_const| |].
      + apply Rbar_lt_le, Between. lra.
      + intros. apply Rlt_le, Rises; lra. }
  split; [exact T|]. apply Rle_div_r; [lra|].
  set (gap x := g0 x + - level * zeta x + -1 * spline_value 0 s x). enough (gap y <= gap z) by (unfold gap in *; lra).
  apply (le_at_ends a b gap gap y); auto; [|right|intros; apply floor_inside; auto; lra];
    (apply extends_combination; [now apply extends_combination|now apply continuous_extends]).
Qed.

Theorem every_policy_correct : every_policy p.
Proof.
  intros zeta g0 Zeta G0 y z O Ends. pose proof O as ((_ & _ & YF & _)%state_correct & (_ & _ & ZF & _)%state_correct & _).
  exact (floor_on_pair _ _ _ _ y z phi_is_floor Zeta G0 O Ends YF ZF (orders_correct y z O)).
Qed.

Theorem this_policy_correct : this_policy p.
Proof.
  destruct process_correct as (Y & Z & L & _). do 2 (split; [assumption|]). split.
  - exact stated_order.
  - intros zeta g0 Zeta G0. apply Rle_div_l; [|now apply ceiling_inside].
    generalize (zeta_rises _ Zeta _ _ Y Z L). lra.
Qed.

Lemma absorbing_correct l : absorbing_passes l = true -> near_a a b (fun x => lower p <= holding p x).
Proof.
  intros [L%interior_correct%inside_domain H]%both_true. exists (Q2R l). split; [easy|].
  intros x X%inside_domain R%Rlt_le. generalize (nonneg_correct _ _ _ _ _ _ H X I R). values.
  read_problem. rewrite C0, Lower. lra.
Qed.

Lemma reflecting_correct e k5 l : denotes e (fun _ => k5) -> reflecting_passes e l = true ->
  near_a a b (fun x => 0 <= v x + k5).
Proof.
  intros E [L%interior_correct%inside_domain H]%both_true. exists (Q2R l). split; [easy|].
  intros x X%inside_domain R%Rlt_le. rewrite <- (E x). by_check H x.
Qed.

Theorem verified_correct top (at_a : (R -> R) -> Prop) : bounded_passes top = true -> at_a v -> verified p at_a.
Proof.
  intros Top AtA. exists f, v, (spline_value 2 (phi w)), (edges (phi w)), (Q2R top).
  assert (S := fun x X => spline_smooth d _ x phi_smooth (proj1 (inside_domain x) X)).
  split; [apply state_correct|]. split; [|split; [|split; [exact orders_correct|split; [exact AtA|]]]].
  - intros x X. destruct (S x X) as (D & V & _).
    split; [apply inside_domain in X; by_check Top x|exact (conj D V)].
  - intros x X N. destruct (proj2 (proj2 (S x X)) N) as [D V]. exact (conj D (conj V (floor_subsolution _ _ x phi_is_floor X))).
  - exact (floor_negligible _ _ phi_is_floor).
Qed.
End Checks.
