(** F attains its infimum, and only in a stated box, for a cost setup(z) + price(z) - price(y).

    A second floor, the rim, lies above the cost of the stated policy, and holds outside the box.
    An exported file repeats the definitions of the claims at its top. *)
Require Import Reals Lra Bool List QArith Qreals Coquelicot.Coquelicot.
From Stockproof Require Import Calculus Steps Diffusion Formula Reify Enclosure Range Spline Pairs Bounds Ends Limits.
Local Open Scope R_scope.
Local Open Scope lazy_bool_scope.

Section Claims.
Variables (p : problem) (y1 y2 z1 z2 : R).
Local Notation inside := (inside (left_end p) (right_end p)).
Local Notation extends := (extends (left_end p) (right_end p)).
Local Notation accrues := (accrues (left_end p) (right_end p) (drift p) (variance p) (y0 p)).

Definition solutions zeta g0 :=
  accrues (fun _ => 1) zeta /\ accrues (holding p) g0 /\ extends zeta y1 /\ extends g0 y1.
Definition priced zeta g0 y z :=
  order p y z /\ forall x, x = y \/ x = z -> ~ inside x -> extends zeta x /\ extends g0 x.
Definition minimises zeta g0 y z :=
  priced zeta g0 y z /\ forall u v, priced zeta g0 u v -> cost p zeta g0 y z <= cost p zeta g0 u v.
Definition minimiser := (exists zeta g0, solutions zeta g0) /\ forall zeta g0, solutions zeta g0 ->
  (exists y z, minimises zeta g0 y z) /\ forall y z, minimises zeta g0 y z -> y1 <= y <= y2 /\ z1 <= z <= z2.
End Claims.

(** The extreme value theorem, on a range that may start at the left end. *)
Lemma greatest_value a b (f : R -> R) (l r : R) : Rbar_le a l -> l <= r -> inside a b r ->
  (forall x, l <= x <= r -> extends a b f x) -> exists x, l <= x <= r /\ forall u, l <= u <= r -> f u <= f x.
Proof.
  intros A L R H. destruct (inside_further a b r R) as (r' & [_ R'] & Further).
  destruct (continuity_ab_maj (fun u => f (Rmax l u)) l r L) as (x & Greatest & X).
  - intros x X. apply continuity_pt_filterlim, (near_limit (locally x)). intros e He.
    destruct (limit_near _ _ _ e (H x X) He) as [d N]. rewrite (Rmax_right l x) by easy.
    assert (Near : locally x (fun u => u < r' /\ (x = l \/ l < u))).
    { apply filter_and; [apply open_lt; lra|]. destruct (proj1 X) as [O| ->]; [|apply filter_forall; auto].
      generalize (open_gt l x O). apply filter_imp. auto. }
    generalize (filter_and _ _ Near (locally_ball x d)). apply filter_imp. intros u [[U Side] Ball].
    destruct (Rle_lt_dec u l) as [O|O]; [rewrite Rmax_left by easy; destruct Side as [->|]; lra|].
    rewrite Rmax_right by lra. apply (N u Ball). exact (conj (Rbar_le_lt_trans a l u A O) (Rbar_lt_trans u r' b U R')).
  - exists x. split; [easy|]. intros u U. generalize (Greatest u U). now rewrite !Rmax_right.
Qed.

(** A ratio (A z - B y) / (t z - t y) attains its infimum, if each A - k t and B - k t attains its extremes. *)
Lemma ratio_attains (Y Z : R -> Prop) (A B t : R -> R) (bottom longest : R) :
  let F y z := (A z - B y) / (t z - t y) in
  (forall y z, Y y -> Z z -> 0 < t z - t y <= longest /\ bottom <= F y z) ->
  (forall k, exists y, Y y /\ forall u, Y u -> B u - k * t u <= B y - k * t y) ->
  (forall k, exists z, Z z /\ forall v, Z v -> A z - k * t z <= A v - k * t v) ->
  exists y z, Y y /\ Z z /\ forall u v, Y u -> Z v -> F y z <= F u v.
Proof.
  intros F H Greatest Least. set (E v := exists y z, Y y /\ Z z /\ v = - F y z).
  destruct (completeness E) as (l & Above & Tight).
  { exists (- bottom). intros v (y & z & HY & HZ & ->). destruct (H y z HY HZ). lra. }
  { destruct (Greatest 0) as (y & HY & _), (Least 0) as (z & HZ & _). now exists (- F y z), y, z. }
  destruct (Greatest (- l)) as (y & HY & GY), (Least (- l)) as (z & HZ & LZ), (H y z HY HZ) as [T _].
  exists y, z. do 2 (split; [easy|]). intros u v HU HV.
  assert (- F u v <= l) by (apply Above; now exists u, v). enough (F y z <= - l) by lra.
  apply Rle_div_l; [lra|]. apply Rnot_lt_le. intros N. set (gap := (A z - B y + l * (t z - t y)) / longest).
  assert (Gap : 0 < gap) by (apply Rdiv_lt_0_compat; lra).
  assert (gap * longest = A z - B y + l * (t z - t y)) by (unfold gap; field; lra).
  enough (l <= l - gap) by lra. apply Tight. intros r (u' & v' & HU' & HV' & ->).
  enough (gap - l <= F u' v') by lra. destruct (H u' v' HU' HV') as [T' _]. apply Rle_div_r; [lra|].
  generalize (GY u' HU') (LZ v' HV'). nra.
Qed.

Record box := {
  y_low : Q; y_high : Q; z_low : Q; z_high : Q;
  rim : spline; rim_level : Q;
  strips_below : list (level * list size_line); strips_above : list (level * list size_line);
  divide : Q;  (** between rim + price outside the range of y, and rim + price + setup in that of z *)
  (** Where [y_low] is the end a: the edge of a tail, a barrier on it, and a primitive above that. *)
  at_end : option (Q * expr * expr) }.

Section Box.
Variables (m : model) (w : witness) (x : box).
Let d := levels m.
Let check := spline_nonneg d (rim x) 5.

Definition limits_pass edge V K :=
  let nonneg := stays_nonneg d false edge in
  starts_tail d false edge &&& stays_smooth d false edge V &&& stays_smooth d false edge K &&&
  stays_positive d false edge V &&& nonneg K &&& nonneg (sub (derivative K) V) &&&
  nonneg (neg (generator m V (add (Max (c0 m) (neg (c0 m))) (const 1)))).

Definition left_passes :=
  match at_end x, low d with
  | None, _ => interior d (y_low x) &&& check (fun e => sub (const (divide x)) (add e (price m))) Bottom (At (y_low x))
  | Some (edge, V, K), At a => closed_left m &&& Qeq_bool (y_low x) a &&& limits_pass edge V K
  | _, _ => false
  end.

Definition shape_passes :=
  vanishes (tariff m) &&& interior d (y_high x) &&& interior d (z_high x) &&& Qle_bool (y_low x) (y_high x) &&&
  negb (Qle_bool (z_low x) (y_high x)) &&& Qle_bool (z_low x) (z_high x) &&&
  throughout d (regular_test false (setup m)) (At (z_low x)) (At (z_high x)).

Definition rim_end_passes (closed : bool) e :=
  negb closed ||| match e with At q => spline_continuous_at (rim x) q | _ => false end.

Definition outside_passes :=
  let strips := strips_pass d (rim x) (setup m) (price m) (tariff m) in
  strips Bottom (At (z_low x)) (strips_below x) &&& strips (At (z_high x)) Top (strips_above x) &&&
  check (fun e => sub (add (add e (price m)) (setup m)) (const (divide x))) (At (z_low x)) (At (z_high x)) &&&
  check (fun e => sub (const (divide x)) (add e (price m))) (At (y_high x)) (At (z_high x)).

Definition continuity_passes :=
  forallb (fun e => throughout d (regular_test false e) Bottom Top) (mu m :: sigma2 m :: c0 m :: nil).

Definition box_passes :=
  continuity_passes &&& shape_passes &&& left_passes &&& rim_end_passes (closed_left m) (low d) &&& rim_end_passes (closed_right m) (high d) &&&
  outside_passes &&& positive_number (sub (const (rim_level x)) (ceiling_level m)) &&&
  floor_passes m w (rim x) (const (rim_level x)).

Variables (p : problem) (y1 y2 z1 z2 : R).
Hypothesis reading : describes m p.
Hypothesis checked : passes m w = true.

Definition is_box := (forall y z, allowed p y z) /\
  (y1 = Q2R (y_low x) /\ y2 = Q2R (y_high x) /\ z1 = Q2R (z_low x) /\ z2 = Q2R (z_high x)) /\ box_passes = true.
Hypothesis boxed : is_box.

Local Notation a := (left_end p).
Local Notation b := (right_end p).
Local Notation inside := (inside a b).
Local Notation extends := (extends a b).
Local Notation accrues := (accrues a b (drift p) (variance p) (y0 p)).
Local Notation K := (eval (setup m)).
Local Notation P := (eval (price m)).
Local Notation f := (spline_value 0 (rim x)).
Local Notation in_domain := (inside_domain m p reading).

Ltac read_problem :=
  destruct reading as (K0 & P0 & N0 & (Mu & Sigma & C0 & Setup & Price & Tariff & Lower & Upper) &
    A & B & _ & _ & _ & State & _ & Ordering).

Lemma box_parts : shape_passes = true /\ left_passes = true /\ rim_end_passes (closed_left m) (low d) = true /\
  rim_end_passes (closed_right m) (high d) = true /\ outside_passes = true /\
  upper p < Q2R (rim_level x) /\ is_floor m w (rim x) (Q2R (rim_level x)).
Proof.
  destruct boxed as (_ & _ & [[H Level]%both_true Floor]%both_true). passed. do 5 (split; [assumption|]). split.
  - generalize (positive_at_zero _ Level).
    read_problem. values. rewrite Upper. lra.
  - exists (const (rim_level x)). split; [intros u; apply eval_const|exact Floor].
Qed.

Lemma coefficients_continuous u : inside u ->
  continuous (drift p) u /\ continuous (variance p) u /\ continuous (holding p) u.
Proof.
  intros U%in_domain. destruct boxed as (_ & _ & H). unfold box_passes in H. passed. read_problem.
  assert (C : forall e g, denotes e g -> In e (mu m :: sigma2 m :: c0 m :: nil) -> continuous g u).
  { intros e g E I. apply (continuous_ext _ _ _ E), regular_continuous, (everywhere_correct d _ _ _ (regular_tests _ _));
      [exact (proj1 (forallb_forall _ _) H e I)|exact U]. }
  split; [|split]; (eapply C; [eassumption|simpl; auto]).
Qed.

Lemma process : nondegenerate a b (drift p) (variance p) (y0 p).
Proof.
  destruct (Bounds.process m w p reading checked) as (Y & _ & _ & Positive). split; [exact Y|].
  intros u U. destruct (coefficients_continuous u U) as (? & ? & _). auto.
Qed.

Lemma holding_continuous : stepwise a b nil (holding p).
Proof. apply continuous_stepwise. intros u U. now apply coefficients_continuous. Qed.

Lemma shape : inside y2 /\ inside z2 /\ (y1 <= y2 < z1 /\ z1 <= z2) /\
  (forall y z, order p y z -> ordering p y z = K z + P z - P y) /\ forall z, z1 <= z <= z2 -> inside z /\ continuous K z.
Proof.
  destruct box_parts as ([[[[[[Zero Y%interior_correct%in_domain]%both_true Z%interior_correct%in_domain]%both_true
    O1]%both_true O2]%both_true O3]%both_true C]%both_true & _).
  destruct boxed as (_ & (-> & -> & -> & ->) & _).
  destruct (Qle_real (y_low x) (y_high x)), (Qle_real (z_low x) (y_high x)), (Qle_real (z_low x) (z_high x)); try discriminate.
  do 3 (split; [easy|]). split.
  - intros y z O. read_problem. rewrite (Ordering y z O), <- Setup, <- !Price, <- Tariff, (eval_vanishes _ _ Zero). ring.
  - intros z L. assert (I : inside z) by (apply (inside_between a b _ _ z Y Z); lra). split; [exact I|].
    now apply regular_continuous, (throughout_correct _ _ _ (regular_tests _ _) _ _ z C (proj1 (in_domain z) I)).
Qed.

Lemma inside_state u : inside u -> state p u.
Proof. intros U. read_problem. apply State. now left. Qed.

Lemma rim_continuous u : state p u -> continuous f u.
Proof.
  destruct box_parts as (_ & _ & L & R & _ & _ & Floor%floor_smooth).
  assert (End : forall e : level, rim_end_passes true e = true -> Finite u = e -> continuous f u).
  { intros [|q|]; try easy. intros H [= ->]. now apply spline_continuous_at_correct. }
  read_problem. intros [U%in_domain|[[C E]|[C E]]]%State.
  - exact (derive_continuous _ _ _ (proj1 (spline_smooth d _ u Floor U))).
  - rewrite C in L. exact (End _ L (eq_trans E A)).
  - rewrite C in R. exact (End _ R (eq_trans E B)).
Qed.

Lemma left_side :
  inside y1 /\ (forall u, inside u -> u <= y1 -> f u + P u <= Q2R (divide x)) \/
  state p y1 /\ a = y1 /\ exists edge V W, limits_pass edge V W = true.
Proof.
  destruct box_parts as (_ & H & _), boxed as (_ & (-> & _) & _). unfold left_passes in H.
  destruct (at_end x) as [[[edge V] W]|].
  - right. read_problem. fold d in A. destruct (low d) as [|q|]; try discriminate.
    apply both_true in H as [[C ->%Qeq_real]%both_true H]. split; [apply State; auto|eauto].
  - left. apply both_true in H as [I%interior_correct%in_domain H]. split; [exact I|].
    intros u U%in_domain L. by_check H u.
Qed.

Lemma box_states y : y1 <= y <= y2 -> state p y /\ (y = y1 \/ inside y).
Proof.
  intros [[L| <-] U]; [|destruct left_side as [[I _]|[S _]]; auto using inside_state].
  enough (inside y) by auto using inside_state. destruct shape as ([_ B] & _).
  split; [|exact (Rbar_le_lt_trans y y2 b U B)].
  destruct left_side as [[[A _] _]|(_ & -> & _)]; [exact (Rbar_lt_trans a y1 y A L)|exact L].
Qed.

Lemma outside_gains_nothing y z : order p y z -> ~ (y1 <= y <= y2 /\ z1 <= z <= z2) ->
  0 <= ordering p y z + f z - f y.
Proof.
  intros O Out. destruct shape as (Y2 & Z2 & Shape & Value & Setup'). rewrite (Value y z O).
  destruct box_parts as (Zero & _ & _ & _ & [[[Below Above]%both_true AtZ]%both_true AtY]%both_true & _ & Floor%floor_smooth).
  destruct O as (SY & SZ & L & _). pose proof (rim_continuous y SY) as FY. pose proof (rim_continuous z SZ) as FZ.
  apply (state_correct m w p reading checked) in SY as (YA & _ & _ & PY & _), SZ as (_ & ZB & _ & PZ & KZ).
  specialize (KZ (Rbar_le_lt_trans a y z YA L)). rewrite in_domain in KZ.
  assert (Strips : forall (bottom top : level) strips,
    strips_pass d (rim x) (setup m) (price m) (tariff m) bottom top strips = true ->
    Rbar_lt bottom z -> Rbar_le z top -> 0 <= K z + P z - P y + f z - f y).
  { intros bottom top strips H ? ?. enough (N : never_gains (rim x) (setup m) (price m) (tariff m) y z).
    { unfold shape_passes in Zero. passed. unfold never_gains in N. rewrite (eval_vanishes (tariff m)) in N by easy. lra. }
    assert (Continuous : forall u, within_domain d u -> continuous P u).
    { intros u U%in_domain. exact (price_continuous m w p reading checked u U). }
    read_problem. rewrite A in YA. rewrite B in ZB.
    apply (strips_correct d _ _ _ _ Floor Continuous y z) with (5 := H); auto. }
  destruct boxed as (_ & (_ & EY & EZ1 & EZ2) & _).
  destruct (Rle_lt_dec z1 z) as [Z1|Z1]; [|apply (Strips _ _ _ Below); simpl; [easy|lra]].
  destruct (Rle_lt_dec z z2) as [Z2'|Z2']; [|apply (Strips _ _ _ Above); simpl; [lra|easy]].
  destruct (Setup' z (conj Z1 Z2')) as [Z _].
  assert (Q2R (divide x) <= f z + P z + K z) by (apply in_domain in Z; by_check AtZ z).
  enough (f y + P y <= Q2R (divide x)) by lra. destruct (Rle_lt_dec y y2) as [Y|Y].
  - assert (Low : y < y1) by lra. destruct left_side as [[[_ B] Under]|(_ & E & _)]; [|rewrite E in YA; simpl in YA; lra].
    apply (le_at_end a b (fun u => f u + P u) (fun _ => Q2R (divide x)) y y y1); auto using Rbar_lt_le.
    + now apply continuous_extends, cont_plus.
    + apply filterlim_const.
    + intros u U ?. apply Under; [easy|lra].
  - assert (I : within_domain d y) by (apply in_domain, (inside_between a b y2 z); auto; lra). by_check AtY y.
Qed.

Lemma accrues_extends h g u : accrues h g -> inside u -> extends g u.
Proof. intros G U. destruct (G u U) as (? & _ & D). exact (continuous_extends _ _ _ _ (derive_continuous _ _ _ D)). Qed.

(** Under a barrier with a finite integral, zeta and g0 have limits at a. *)
Lemma limit_at_a h g edge V W : limits_pass edge V W = true -> stepwise a b nil h ->
  (forall u, Rabs (h u) <= Rabs (holding p u) + 1) -> accrues h g ->
  exists limit, filterlim g (near a b false) (locally limit).
Proof.
  intros [[[[[[Start SV]%both_true SW]%both_true PV]%both_true PW]%both_true Slope]%both_true Barrier]%both_true Ch Small G.
  pose proof (proj1 process) as Hc. pose proof (@filter_filter _ _ (near_proper a b false _ Hc)) as NearFilter.
  destruct (accrues_solves _ _ _ _ _ process _ _ Ch G) as (t & _ & Solves). read_problem.
  assert (Near : forall Q, near (low d) (high d) false Q -> near a b false Q) by now rewrite A, B.
  apply (stays_smooth_correct _ _ _ Start), Near in SV, SW. apply (stays_positive_correct _ _ _ Start), Near in PV.
  apply (stays_nonneg_correct _ _ _ Start), Near in PW, Slope, Barrier. pose proof (near_beyond a b false _ Hc) as In.
  set (s := scale (drift p) (variance p) (y0 p)) in *. assert (PS : forall u, 0 < s u) by apply scale_pos.
  assert (Bound : forall up, exists k, 0 < k /\ near a b false (fun u => sign up * t u <= k * (eval V u / s u))).
  { intros up. apply dominated. generalize (filter_and _ _ (filter_and _ _ In SV) (filter_and _ _ PV Barrier)).
    apply filter_imp. intros u (([U _] & DV) & Positive & Super). split; [now apply Rdiv_lt_0_compat|].
    do 2 eexists. split; [exact (is_derive_scal _ _ _ _ (proj2 (proj2 (Solves u U)) no_jump))|].
    split; [exact (over_scale_derive _ _ _ _ _ process _ _ _ U no_jump DV)|].
    revert Super. rewrite eval_neg, eval_generator. values. rewrite (read_abs _ _ C0), Mu, Sigma.
    generalize (speed_pos _ _ _ _ _ process u U) (proj1 (Rabs_le_between _ _) (Small u)). destruct up; simpl sign; nra. }
  destruct (Bound true) as (j & J & Up), (Bound false) as (k & Hk & Down).
  apply (settles a b false _ Hc g (fun u => (j + k) * eval W u)).
  generalize (filter_and _ _ (filter_and _ _ (filter_and _ _ In SW) (filter_and _ _ PV PW))
    (filter_and _ _ Slope (filter_and _ _ Up Down))).
  apply filter_imp. intros u ((([U _] & DW) & PosV & PosW) & Steep & T1 & T2). split; [nra|].
  exists (s u * t u), ((j + k) * eval (derivative W) u).
  split; [exact (proj1 (Solves u U))|]. split; [exact (is_derive_scal _ _ _ _ DW)|].
  revert Steep. values. intros Steep. simpl sign in *. unfold Rdiv in T1, T2. rewrite <- Rmult_assoc in T1, T2.
  apply (Rle_div_r _ _ _ (PS u)) in T1, T2. nra.
Qed.

Lemma extended h g : stepwise a b nil h -> (forall u, Rabs (h u) <= Rabs (holding p u) + 1) ->
  accrues h g -> exists g', accrues h g' /\ extends g' y1.
Proof.
  intros Ch Small G. destruct left_side as [[I _]|(_ & A & edge & V & W & H)].
  { exists g. eauto using accrues_extends. }
  destruct (limit_at_a h g _ _ _ H Ch Small G) as [limit Limit]. exists (glue y1 (fun _ => limit) g).
  assert (Past : forall u, inside u -> y1 < u) by (intros u [U _]; now rewrite A in U). split.
  - intros u U. destruct (G u U) as (tail & T & D). exists tail. split; [exact T|].
    exact (is_derive_ext_loc _ _ _ _ (glue_near_right _ _ _ _ (Past u U)) D).
  - unfold Calculus.extends. rewrite glue_left by lra. intros Q HQ. destruct (Limit Q HQ) as (l & L & Near).
    unfold filtermap, within. generalize (open_lt l y1 (Past l L)). apply filter_imp. intros u UL U.
    rewrite glue_right by auto. apply Near; [easy|simpl; lra].
Qed.

Section Solutions.
Variables zeta g0 : R -> R.
Hypothesis given : solutions p y1 zeta g0.
Local Notation F := (cost p zeta g0).

Lemma inside_priced y z : inside y -> inside z -> y < z -> priced p zeta g0 y z.
Proof.
  intros Y Z L. split; [|now intros u [-> | ->]]. destruct boxed as [Allowed _]. unfold order. auto using inside_state.
Qed.

Lemma priced_bounds y z : priced p zeta g0 y z -> zeta y < zeta z /\ lower p <= F y z.
Proof. intros [O E]. destruct given as (Zeta & G0 & _). exact (every_policy_correct m w p reading checked _ _ Zeta G0 y z O E). Qed.

Lemma stated_priced : priced p zeta g0 (y0 p) (z0 p) /\ F (y0 p) (z0 p) <= upper p.
Proof.
  destruct (this_policy_correct m w p reading checked) as (Y & Z & O & H).
  split; [apply (inside_priced _ _ Y Z), O|apply H; apply given].
Qed.

Lemma cheap_in_box y z : priced p zeta g0 y z -> F y z <= upper p -> y1 <= y <= y2 /\ z1 <= z <= z2.
Proof.
  intros [O E] Cheap. apply Classical_Prop.NNPP. intros Out.
  destruct box_parts as (_ & _ & _ & _ & _ & Level & Floor), given as (Zeta & G0 & _). pose proof O as (SY & SZ & _).
  destruct (floor_on_pair m w p reading checked _ _ _ _ y z Floor Zeta G0 O E
    (rim_continuous y SY) (rim_continuous z SZ) (outside_gains_nothing y z O Out)). lra.
Qed.

Lemma minimiser_in_box y z : minimises p zeta g0 y z -> F y z <= upper p /\ y1 <= y <= y2 /\ z1 <= z <= z2.
Proof.
  intros [Priced Least]. destruct stated_priced as [S%Least U].
  split; [lra|]. apply (cheap_in_box y z Priced). lra.
Qed.

Lemma attained : exists y z, minimises p zeta g0 y z.
Proof.
  destruct shape as (Y2 & Z2 & Shape & Value & Setup). pose proof given as (Zeta & G0 & EZ & EG).
  assert (Priced : forall y z, y1 <= y <= y2 -> z1 <= z <= z2 -> priced p zeta g0 y z).
  { intros y z Y Z. destruct (box_states y Y) as [S E], (Setup z Z) as [I _], boxed as [Allowed _]. split.
    - split; [exact S|]. split; [exact (inside_state z I)|]. split; [lra|apply Allowed].
    - intros u [-> | ->] N; [destruct E as [->|]|]; easy. }
  assert (Continuous : forall u, state p u -> extends P u).
  { intros u (_ & _ & _ & C & _)%(state_correct m w p reading checked). exact (continuous_extends _ _ _ _ C). }
  pose proof (extends_combination a b) as plus.
  assert (OverY : forall i j k, exists y, y1 <= y <= y2 /\ forall u, y1 <= u <= y2 ->
    0 + i * P u + j * g0 u + k * zeta u <= 0 + i * P y + j * g0 y + k * zeta y).
  { intros i j k. apply (greatest_value a b (fun u => 0 + i * P u + j * g0 u + k * zeta u)); [|lra|easy|].
    - apply (state_correct m w p reading checked), box_states. lra.
    - intros u [S E]%box_states. assert (extends g0 u /\ extends zeta u) as [UG UZ].
      { destruct E as [->|I]; [exact (conj EG EZ)|exact (conj (accrues_extends _ _ u G0 I) (accrues_extends _ _ u Zeta I))]. }
      exact (plus _ _ k u (plus _ _ j u (plus _ _ i u (filterlim_const 0) (Continuous u S)) UG) UZ). }
  assert (OverZ : forall i k, exists z, z1 <= z <= z2 /\ forall u, z1 <= u <= z2 ->
    0 + i * K u + i * P u + i * g0 u + k * zeta u <= 0 + i * K z + i * P z + i * g0 z + k * zeta z).
  { intros i k. apply (greatest_value a b (fun u => 0 + i * K u + i * P u + i * g0 u + k * zeta u)); [|lra|easy|].
    - apply Rbar_lt_le, Setup. lra.
    - intros u [I C]%Setup. refine (plus _ _ k u (plus _ _ i u _ (accrues_extends _ _ u G0 I)) (accrues_extends _ _ u Zeta I)).
      exact (plus _ _ i u (plus _ _ i u (filterlim_const 0) (continuous_extends _ _ _ _ C)) (Continuous u (inside_state u I))). }
  assert (Ratio : forall y z, y1 <= y <= y2 -> z1 <= z <= z2 ->
    (K z + P z + g0 z - (P y + g0 y)) / (zeta z - zeta y) = F y z).
  { intros y z Y Z. unfold cost. rewrite (Value y z (proj1 (Priced y z Y Z))). f_equal. ring. }
  destruct (OverY 0 0 (-1)) as (first & _ & First), (OverZ 0 1) as (last & _ & Last).
  destruct (ratio_attains (fun y => y1 <= y <= y2) (fun z => z1 <= z <= z2) (fun z => K z + P z + g0 z)
    (fun y => P y + g0 y) zeta (lower p) (zeta last - zeta first)) as (y & z & Y & Z & Least).
  - intros y z Y Z. rewrite (Ratio y z Y Z). generalize (priced_bounds y z (Priced y z Y Z)) (First y Y) (Last z Z). lra.
  - intros k. destruct (OverY 1 1 (- k)) as (y & Y & H). exists y. split; [easy|]. intros u U%H. lra.
  - intros k. destruct (OverZ (-1) k) as (z & Z & H). exists z. split; [easy|]. intros u U%H. lra.
  - assert (InBox : forall u v, priced p zeta g0 u v -> F u v <= upper p -> F y z <= F u v).
    { intros u v UV Cheap. destruct (cheap_in_box u v UV Cheap) as [U V]. rewrite <- !Ratio by easy. now apply Least. }
    exists y, z. split; [now apply Priced|]. intros u v UV. destruct stated_priced as [S U].
    generalize (InBox u v UV) (InBox _ _ S U). lra.
Qed.
End Solutions.

Theorem minimiser_correct : minimiser p y1 y2 z1 z2.
Proof.
  split.
  - destruct (well_posed_correct m w p reading checked) as (_ & zeta & g0 & Zeta & G0).
    apply extended in Zeta as (zeta' & ? & ?), G0 as (g0' & ? & ?); [now exists zeta', g0'|..].
    + exact holding_continuous.
    + intros u. lra.
    + apply stepwise_const.
    + intros u. rewrite Rabs_R1. generalize (Rabs_pos (holding p u)). lra.
  - intros zeta g0 Given. split; [now apply attained|]. intros y z M. now apply (minimiser_in_box _ _ Given).
Qed.
End Box.
