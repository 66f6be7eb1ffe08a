(** Condition 3.8 and the system (3.35), at every minimiser, for a smooth cost
    setup(z) + price(z) - price(y). An exported file repeats the definitions of the claims at its top. *)
Require Import Reals Lra Bool List QArith Qreals Coquelicot.Coquelicot.
From Stockproof Require Import Calculus Steps Diffusion Formula Reify Enclosure Range Branches Bounds Limits Minimiser.
Local Open Scope R_scope.
Local Open Scope lazy_bool_scope.

Section Claims.
Variables (p : problem) (y1 : R).
Local Notation inside := (inside (left_end p) (right_end p)).

Definition value_function (zeta g0 : R -> R) y z x :=
  if Rle_dec x y then ordering p x z + g0 z - cost p zeta g0 y z * zeta z else g0 x - cost p zeta g0 y z * zeta x.
Definition drift_of (G : R -> R) x := variance p x / 2 * Derive (Derive G) x + drift p x * Derive G x.
Definition at_every_minimiser (claim : (R -> R) -> R -> R -> R -> Prop) := forall zeta g0 y z,
  solutions p y1 zeta g0 -> minimises p zeta g0 y z -> claim (value_function zeta g0 y z) (cost p zeta g0 y z) y z.

Definition monotone (G : R -> R) (least y z : R) := Rbar_lt (left_end p) y ->
  (exists d1 d2, forall u v, inside u -> inside v -> u < v -> allowed p u v /\
    is_derive (fun u => ordering p u v) u (d1 u v) /\ is_derive (ordering p u) v (d2 u v) /\
    continuity_2d_pt d1 u v /\ continuity_2d_pt d2 u v) /\
  (exists d1 d2 : R -> R, forall x, inside x -> x < z ->
    is_derive (fun x => ordering p x z) x (d1 x) /\ is_derive d1 x (d2 x) /\ continuous d2 x) /\
  forall u v, inside u -> u <= v < y -> drift_of G v + holding p v <= drift_of G u + holding p u.

Definition system (G : R -> R) (least y z : R) :=
  (forall x, inside x -> ex_derive G x /\
    (x <> y -> ex_derive (Derive G) x /\ 0 <= drift_of G x + holding p x - least)) /\
  (forall u v, inside u -> inside v -> u < v -> - ordering p u v <= G v - G u) /\
  (forall x, inside x -> y < x -> drift_of G x + holding p x - least = 0) /\
  (forall x, inside x -> x <= y -> G z - G x = - ordering p x z).
End Claims.

(** What fails at every minimiser does not hold at every one, since there is a minimiser. *)
Lemma fails_somewhere p y1 y2 z1 z2 (claim : (R -> R) -> R -> R -> R -> Prop) : minimiser p y1 y2 z1 z2 ->
  at_every_minimiser p y1 (fun G least y z => ~ claim G least y z) -> ~ at_every_minimiser p y1 claim.
Proof.
  intros [(zeta & g0 & Given) H] Fails Holds. destruct (H _ _ Given) as [(y & z & Best) _].
  exact (Fails _ _ _ _ Given Best (Holds _ _ _ _ Given Best)).
Qed.

Lemma derive_on (l r : Rbar) (f g : R -> R) x (d : R) : inside l r x ->
  (forall u, inside l r u -> g u = f u) -> is_derive g x d -> is_derive f x d.
Proof. intros X E. apply is_derive_ext_loc. generalize (inside_open l r x X). now apply filter_imp. Qed.

Lemma second_derivative (l r : Rbar) (f f' : R -> R) x (d : R) : inside l r x ->
  (forall u, inside l r u -> is_derive f u (f' u)) -> is_derive f' x d ->
  ex_derive f x /\ ex_derive (Derive f) x /\ Derive f x = f' x /\ Derive (Derive f) x = d.
Proof.
  intros X D D'. assert (E : forall u, inside l r u -> f' u = Derive f u) by (intros; symmetry; auto using is_derive_unique).
  apply (derive_on l r _ _ x d X E) in D'. split; [exists (f' x); auto|]. split; [now exists d|].
  split; [symmetry; auto|now apply is_derive_unique].
Qed.

Lemma flat_at_summit (f : R -> R) x (d : R) : locally x (fun u => f u <= f x) -> is_derive f x d -> d = 0.
Proof.
  intros [e H] D%is_derive_Reals. pose proof (cond_pos e).
  apply (deriv_maximum f (x - e) (x + e) x (exist _ d D)); [lra..|]. intros u ? ?. apply H, Rabs_lt_between'. lra.
Qed.

(** Why A G + c0 >= F* below y*. *)
Inductive route :=
  | Falling  (** it does not increase, which is Condition 3.8 *)
  | Above    (** it is at least [upper] *)
  | AtEnd.   (** it is below [lower] throughout the box, so that y* is a *)

Section Qvi.
Variables (m : model) (w : witness) (x : box).
Let d := levels m.
Let everywhere t := throughout d t Bottom Top.

(** G' and A G + c0, below y*. *)
Definition slope_below := neg (derivative (price m)).
Definition rate_below := generator m slope_below (c0 m).

Definition smooth_passes :=
  everywhere (regular_test true (price m)) &&& everywhere (regular_test true slope_below) &&&
  everywhere (regular_test false (derivative slope_below)) &&& everywhere (regular_test false rate_below) &&&
  everywhere (regular_test true (setup m)) &&& everywhere (regular_test false (derivative (setup m))).

Definition route_passes how :=
  match how with
  | Falling => rising (depth d) (neg rate_below) (low d) (At (y_high x))
  | Above => nonneg d 5 (sub rate_below (ceiling_level m)) Bottom (At (y_high x))
  | AtEnd => throughout d (positive_test (sub (floor_level m) rate_below)) Bottom (At (y_high x))
  end.

Definition monotone_passes (at_end : bool) := smooth_passes &&& route_passes (if at_end then AtEnd else Falling).
Definition system_passes how := smooth_passes &&& nonneg_between (depth d) (low d) (high d) (setup m) &&& route_passes how.

Definition is_below_box q := interior d q &&& negb (Qle_bool (y_low x) q).
Definition monotone_fails u v := smooth_passes &&& is_below_box u &&& is_below_box v &&& Qle_bool u v &&&
  positive_number (sub (at_level v rate_below) (at_level u rate_below)).
Definition system_fails u := smooth_passes &&& is_below_box u &&&
  positive_number (sub (floor_level m) (at_level u rate_below)).

Variables (p : problem) (y1 y2 z1 z2 : R).
Hypothesis reading : describes m p.
Hypothesis checked : passes m w = true.
Hypothesis boxed : is_box m w x p y1 y2 z1 z2.

Local Notation a := (left_end p).
Local Notation b := (right_end p).
Local Notation inside := (inside a b).
Local Notation s := (scale (drift p) (variance p) (y0 p)).
Local Notation K := (eval (setup m)).
Local Notation P := (eval (price m)).
Local Notation slope := (eval slope_below).
Local Notation r := (eval rate_below).
Local Notation process := (Minimiser.process m w x p y1 y2 z1 z2 reading checked boxed).
Local Notation in_domain := (inside_domain m p reading).
Local Notation shape := (Minimiser.shape m w x p y1 y2 z1 z2 reading boxed).

Ltac read_problem :=
  destruct reading as (K0 & P0 & N0 & (Mu & Sigma & C0 & _ & _ & _ & Lower & Upper) & A & B & _).

Lemma rate_value u : r u = variance p u / 2 * eval (derivative slope_below) u + drift p u * slope u + holding p u.
Proof. read_problem. unfold rate_below. now rewrite eval_generator, Mu, Sigma, C0. Qed.

Lemma ordering_value u v : inside u -> inside v -> u < v -> ordering p u v = K v + P v - P u.
Proof.
  intros U V L. apply shape. destruct boxed as [Allowed _]. unfold order. auto using (inside_state m p reading).
Qed.

Section Smooth.
Hypothesis smooth : smooth_passes = true.

Lemma smooth_correct u : inside u ->
  is_derive P u (- slope u) /\ is_derive slope u (eval (derivative slope_below) u) /\
  continuous (eval (derivative slope_below)) u /\ continuous r u /\
  is_derive K u (eval (derivative (setup m)) u) /\ continuous (eval (derivative (setup m))) u.
Proof.
  intros U%in_domain. generalize smooth. unfold smooth_passes. intros H. passed.
  assert (R : forall k e, everywhere (regular_test k e) = true -> regular k e u).
  { intros k e E. exact (everywhere_correct d _ _ _ (regular_tests _ _) E U). }
  split; [unfold slope_below; rewrite eval_neg, Ropp_involutive|refine (conj _ (conj _ (conj _ (conj _ _))))];
    auto using derivative_correct, regular_continuous.
Qed.

Lemma ordering_derive u v : inside u -> inside v -> u < v -> is_derive (fun u => ordering p u v) u (slope u).
Proof.
  intros U V L. apply (derive_on a v _ (fun u => K v + P v - P u)); [split; [apply U|exact L]| |].
  - intros t [A T]. symmetry. apply ordering_value; [split; [exact A|exact (Rbar_lt_trans t v b T (proj2 V))]|easy..].
  - apply (derive_value _ _ _ _ (derive_minus _ _ _ _ _ (derive_const _ u) (proj1 (smooth_correct u U)))). ring.
Qed.

Section Minimiser.
Variables (zeta g0 : R -> R) (y z : R).
Hypothesis given : solutions p y1 zeta g0.
Hypothesis best : minimises p zeta g0 y z.
Let least := cost p zeta g0 y z.
Let G := value_function p zeta g0 y z.
Let U u := g0 u - least * zeta u.
Local Notation bounds := (priced_bounds m w p y1 reading checked zeta g0 given).
Local Notation priced_inside := (inside_priced m w x p y1 y2 z1 z2 reading boxed zeta g0).

Lemma located : lower p <= least <= upper p /\ y1 <= y <= y2 /\ y < z /\ inside z /\ Rbar_le a y.
Proof.
  destruct (minimiser_in_box m w x p y1 y2 z1 z2 reading checked boxed zeta g0 given y z best) as (L & Y & Z).
  pose proof best as [Priced _]. split; [split; [now apply bounds|exact L]|]. split; [exact Y|].
  destruct Priced as [(S & _ & O & _) _]. split; [exact O|]. split; [now apply shape|].
  now apply (state_correct m w p reading checked).
Qed.

Lemma up_to_y u t : inside u -> u <= t <= y -> inside t.
Proof. intros I T. destruct located as (_ & _ & L & Z & _). apply (inside_between a b u z); auto; lra. Qed.

Lemma no_gain u v : inside u -> inside v -> u < v -> U u + P u <= U v + P v + K v.
Proof.
  intros IU IV L. pose proof (priced_inside u v IU IV L) as Priced. destruct (bounds u v Priced) as [T _].
  pose proof (proj2 best u v Priced) as H. fold least in H. unfold cost in H.
  rewrite <- Rle_div_r, ordering_value in H by (auto; lra). unfold U. lra.
Qed.

Lemma tight : inside y -> U y + P y = U z + P z + K z.
Proof.
  intros Y. destruct located as (_ & _ & L & Z & _), (bounds y z (proj1 best)) as [T _].
  unfold U, least, cost. rewrite ordering_value by easy. field. lra.
Qed.

Lemma U_solves : exists t : R -> R, forall u, inside u ->
  is_derive U u (s u * t u) /\ is_derive t u (- 2 * (holding p u - least) * speed (drift p) (variance p) (y0 p) u).
Proof.
  destruct given as (Zeta & G0 & _). destruct (accrues_solves _ _ _ _ _ process _ _ (stepwise_const _ _ _ 1) Zeta) as (i & _ & HI).
  destruct (accrues_solves _ _ _ _ _ process _ _ (holding_continuous m w x p y1 y2 z1 z2 reading boxed) G0) as (j & _ & HJ).
  exists (fun u => j u - least * i u). intros u I. destruct (HI u I) as (? & _ & DI), (HJ u I) as (? & _ & DJ).
  specialize (DI no_jump). specialize (DJ no_jump).
  split; (eapply derive_value; [apply derive_minus; [|apply is_derive_scal]; eassumption|ring]).
Qed.

(** The first-order condition in y. *)
Lemma pasting (dU : R) : inside y -> is_derive U y dU -> dU = slope y.
Proof.
  intros Y D. destruct located as (_ & _ & L & Z & _). enough (dU + - slope y = 0) by lra.
  apply (flat_at_summit (fun u => U u + P u) y); [|apply derive_plus; [exact D|now apply smooth_correct]].
  generalize (filter_and _ _ (inside_open a b y Y) (open_lt z y L)). apply filter_imp. intros u [I O].
  rewrite (tight Y). now apply no_gain.
Qed.

(** The second-order condition, which is Lemma 1 of qvi.md. *)
Lemma not_short u : inside u -> u < y -> ~ forall t, u <= t <= y -> r t < least.
Proof.
  intros I L Short. destruct U_solves as [t Solves]. assert (In := fun v => up_to_y u v I).
  assert (Y : inside y) by (apply In; lra). assert (PS := scale_pos (drift p) (variance p) (y0 p)).
  assert (Falls : forall v, u <= v < y -> s v * t v < slope v).
  { intros v V. enough (Gap : t v - slope v / s v < t y - slope y / s y).
    { rewrite <- (pasting _ Y (proj1 (Solves y Y))) in Gap. rewrite Rmult_comm. apply Rlt_div_r; [apply PS|].
      replace (s y * t y / s y) with (t y) in Gap by (field; apply Rgt_not_eq, PS). lra. }
    apply (rises_strictly (fun v => t v - slope v / s v) (fun v => 2 * speed (drift p) (variance p) (y0 p) v * (least - r v)));
      [easy|]. intros q Q. assert (IQ : inside q) by (apply In; lra). split.
    - eapply derive_value; [apply derive_minus; [apply (Solves q IQ)|]|].
      + exact (over_scale_derive _ _ _ _ _ process _ _ _ IQ no_jump (proj1 (proj2 (smooth_correct q IQ)))).
      + rewrite rate_value. ring.
    - generalize (speed_pos _ _ _ _ _ process q IQ) (Short q ltac:(lra)). nra. }
  destruct (MVT_cor2 (fun v => U v + P v) (fun v => s v * t v + - slope v) u y L) as (v & E & V).
  { intros v V%In. apply is_derive_Reals, derive_plus; [now apply Solves|now apply smooth_correct]. }
  destruct located as (_ & _ & YZ & Z & _). generalize (Falls v ltac:(lra)) (tight Y) (no_gain u z I Z ltac:(lra)). nra.
Qed.

Lemma G_low u : inside u -> u <= y -> G u = U z + K z + P z - P u.
Proof.
  intros I L. destruct located as (_ & _ & YZ & Z & _). unfold G, value_function. destruct Rle_dec; [|easy].
  rewrite ordering_value by (auto; lra). unfold U, least. ring.
Qed.

Lemma G_high u : y < u -> G u = U u.
Proof. intros L. unfold G, value_function. destruct Rle_dec; [lra|easy]. Qed.

Lemma below_y u : inside u -> u < y -> ex_derive G u /\ ex_derive (Derive G) u /\ drift_of p G u + holding p u = r u.
Proof.
  intros I L. assert (Y : inside y) by (apply (up_to_y u); [easy|lra]).
  assert (In : forall t, Calculus.inside a y t -> inside t /\ t <= y).
  { intros t [A T]. split; [exact (conj A (Rbar_lt_trans t y b T (proj2 Y)))|now apply Rlt_le]. }
  destruct (second_derivative a y G slope u (eval (derivative slope_below) u)) as (D1 & D2 & E1 & E2).
  - split; [apply I|exact L].
  - intros t T. apply (derive_on a y _ (fun t => U z + K z + P z - P t) t _ T).
    + intros v [V O]%In. now rewrite G_low.
    + apply (derive_value _ _ _ _ (derive_minus _ _ _ _ _ (derive_const _ t) (proj1 (smooth_correct t (proj1 (In t T)))))). ring.
  - exact (proj1 (proj2 (smooth_correct u I))).
  - unfold drift_of. now rewrite E1, E2, rate_value.
Qed.

Lemma above_y u : inside u -> y < u -> ex_derive G u /\ ex_derive (Derive G) u /\ drift_of p G u + holding p u = least.
Proof.
  intros I L. destruct U_solves as [t Solves], located as (_ & _ & _ & _ & A).
  pose proof (derive_mult _ _ _ _ _ (scale_derive _ _ _ _ _ process u I no_jump) (proj2 (Solves u I))) as Second.
  apply (second_derivative y b G) in Second as (D1 & D2 & E1 & E2).
  - do 2 (split; [assumption|]). unfold drift_of. rewrite E1, E2. unfold speed.
    generalize (scale_pos (drift p) (variance p) (y0 p) u) (variance_pos _ _ _ _ _ process u I). intros. field. lra.
  - split; [exact L|apply I].
  - intros v V. apply (derive_on y b _ U v _ V); [intros q [Q _]; now rewrite G_high|].
    apply Solves. exact (conj (Rbar_le_lt_trans a y v A (proj1 V)) (proj2 V)).
Qed.

Lemma at_y : inside y -> ex_derive G y.
Proof.
  intros Y. destruct U_solves as [t Solves], located as (_ & _ & L & Z & _). eexists.
  apply (glue_derive y (fun u => ordering p u z + g0 z - least * zeta z) U (fun u => slope u + 0 - 0) (fun u => s u * t u)).
  - intros _. rewrite ordering_value, (pasting _ Y (proj1 (Solves y Y))) by easy. generalize (tight Y). unfold U. lra.
  - intros _. apply derive_minus; [apply derive_plus; [now apply ordering_derive|]|]; apply derive_const.
  - intros _. now apply Solves.
Qed.

Lemma falling_correct u v : route_passes Falling = true -> inside u -> u <= v <= y -> r v <= r u.
Proof.
  intros H I L. destruct located as (_ & Y & _), boxed as (_ & (_ & Y2 & _) & _).
  enough (E : eval (neg rate_below) u <= eval (neg rate_below) v) by (rewrite !eval_neg in E; lra).
  apply (rising_correct _ _ _ _ _ _ H); [apply Rbar_lt_le, (proj1 (in_domain u) I)|easy|simpl; lra|].
  intros t T. apply (continuous_ext (fun t => - r t)); [intros; now rewrite eval_neg|].
  destruct (smooth_correct t) as (_ & _ & _ & C & _); [apply (up_to_y u t I); lra|exact (cont_opp _ _ C)].
Qed.

Lemma at_end_correct u : route_passes AtEnd = true -> inside u -> ~ u < y.
Proof.
  intros H I L. apply (not_short u I L). intros t T. destruct located as (Least & Y & _), boxed as (_ & (_ & Y2 & _) & _).
  assert (IT := proj1 (in_domain t) (up_to_y u t I T)).
  generalize (throughout_correct _ _ _ (positive_tests _) _ _ t H IT Logic.I ltac:(simpl; lra)).
  read_problem. values. rewrite Lower. lra.
Qed.

Lemma route_correct how u : route_passes how = true -> inside u -> u < y -> least <= r u.
Proof.
  intros H I L. destruct how; [| |now destruct (at_end_correct u H I)].
  - apply Rnot_lt_le. intros Short. apply (not_short u I L). intros t T. generalize (falling_correct u t H I T). lra.
  - destruct located as (Least & Y & _), boxed as (_ & (_ & Y2 & _) & _).
    generalize (nonneg_correct _ _ _ _ _ u H (proj1 (in_domain u) I) Logic.I ltac:(simpl; lra)).
    read_problem. values. rewrite Upper. lra.
Qed.

(** Proposition 3.9, with line 1 below y* as its hypothesis. [route_correct] derives that from Condition 3.8. *)
Theorem proposition_3_9 : (forall u, inside u -> 0 <= K u) -> (forall u, inside u -> u < y -> least <= r u) ->
  system p G least y z.
Proof.
  intros Setup Rate. destruct located as (_ & _ & YZ & Z & _). split; [|split; [|split]].
  - intros u I. destruct (Rtotal_order u y) as [L|[->|L]]; [|split; [now apply at_y|easy]|].
    + destruct (below_y u I L) as (D1 & D2 & ->). specialize (Rate u I L). split; [easy|]. split; [easy|lra].
    + destruct (above_y u I L) as (D1 & D2 & ->). split; [easy|]. split; [easy|lra].
  - intros u v IU IV L. rewrite ordering_value by easy. destruct (Rle_lt_dec u y) as [UY|UY].
    + rewrite (G_low u) by easy. destruct (Rle_lt_dec v y) as [VY|VY]; [rewrite G_low by easy; generalize (Setup v IV); lra|].
      assert (Y : inside y) by (apply (up_to_y u); [easy|lra]).
      rewrite G_high by easy. generalize (tight Y) (no_gain y v Y IV VY). lra.
    + rewrite !G_high by lra. generalize (no_gain u v IU IV L). lra.
  - intros u I L. destruct (above_y u I L) as (_ & _ & ->). ring.
  - intros u I L. rewrite (G_high z), (G_low u), ordering_value by (auto; lra). ring.
Qed.

Lemma monotone_holds (at_end : bool) : route_passes (if at_end then AtEnd else Falling) = true -> monotone p G least y z.
Proof.
  intros H _. destruct located as (_ & _ & _ & Z & _). split; [|split].
  - exists (fun u _ => slope u), (fun _ v => eval (derivative (setup m)) v + - slope v). intros u v IU IV L.
    destruct (smooth_correct u IU) as (_ & CU%derive_continuous & _),
      (smooth_correct v IV) as (DP & CV%derive_continuous & _ & _ & DK & CK).
    split; [apply boxed|]. split; [now apply ordering_derive|]. split; [|split].
    + apply (derive_on u b _ (fun v => K v + P v - P u)); [split; [exact L|apply IV]| |].
      * intros t [T B]. symmetry. apply ordering_value; [easy| |easy]. exact (conj (Rbar_lt_trans a u t (proj1 IU) T) B).
      * apply (derive_value _ _ _ _ (derive_minus _ _ _ _ _ (derive_plus _ _ _ _ _ DK DP) (derive_const _ v))). ring.
    + apply (continuity_1d_2d_pt_comp slope (fun u _ => u)); [now apply continuity_pt_filterlim|apply continuity_2d_pt_id1].
    + apply (continuity_1d_2d_pt_comp (fun v => eval (derivative (setup m)) v + - slope v) (fun _ v => v));
        [|apply continuity_2d_pt_id2]. apply continuity_pt_filterlim. exact (cont_plus _ _ _ CK (cont_opp _ _ CV)).
  - exists slope, (eval (derivative slope_below)). intros u I L. split; [now apply ordering_derive|].
    destruct (smooth_correct u I) as (_ & D & C & _). exact (conj D C).
  - intros u v I L. destruct at_end; [destruct (at_end_correct u H I); lra|].
    destruct (below_y u I) as (_ & _ & ->); [lra|]. destruct (below_y v) as (_ & _ & ->); [apply (up_to_y u v I); lra|easy|].
    apply (falling_correct u v H I). lra.
Qed.

Lemma below_box q : is_below_box q = true -> inside (Q2R q) /\ Q2R q < y.
Proof.
  intros [I%interior_correct%in_domain L]%both_true. split; [exact I|].
  destruct located as (_ & Y & _), boxed as (_ & (Y1 & _) & _). destruct (Qle_real (y_low x) q); [easy|lra].
Qed.
End Minimiser.
End Smooth.

Theorem monotone_correct at_end : monotone_passes at_end = true -> at_every_minimiser p y1 (monotone p).
Proof. intros [Smooth H]%both_true zeta g0 y z Given Best. exact (monotone_holds Smooth _ _ _ _ Given Best _ H). Qed.

Theorem system_correct how : system_passes how = true -> at_every_minimiser p y1 (system p).
Proof.
  intros [[Smooth Setup]%both_true H]%both_true zeta g0 y z Given Best. apply (proposition_3_9 Smooth _ _ _ _ Given Best).
  - intros u I%in_domain. exact (nonneg_between_correct _ _ _ _ _ Setup I).
  - intros u. exact (route_correct Smooth _ _ _ _ Given Best how u H).
Qed.

Theorem monotone_refuted u v : monotone_fails u v = true ->
  at_every_minimiser p y1 (fun G least y z => ~ monotone p G least y z).
Proof.
  intros [[[[Smooth U]%both_true V]%both_true O]%both_true Rises]%both_true zeta g0 y z Given Best H.
  apply (below_box _ _ _ _ Given Best) in U as [IU UY], V as [IV VY]. destruct (Qle_real u v) as [L|]; [|easy].
  destruct (H (Rbar_lt_trans a (Q2R u) y (proj1 IU) UY)) as (_ & _ & Falls).
  generalize (Falls _ _ IU (conj L VY)) (positive_at_zero _ Rises). values.
  destruct (below_y Smooth _ _ _ _ Given Best _ IU UY) as (_ & _ & ->), (below_y Smooth _ _ _ _ Given Best _ IV VY) as (_ & _ & ->). lra.
Qed.

Theorem system_refuted u : system_fails u = true ->
  at_every_minimiser p y1 (fun G least y z => ~ system p G least y z).
Proof.
  intros [[Smooth U]%both_true Short]%both_true zeta g0 y z Given Best [H _].
  apply (below_box _ _ _ _ Given Best) in U as [I L]. destruct (located _ _ _ _ Given Best) as (Least & _).
  generalize (proj2 (proj2 (H _ I) (Rlt_not_eq _ _ L))) (positive_at_zero _ Short).
  destruct (below_y Smooth _ _ _ _ Given Best _ I L) as (_ & _ & ->). read_problem. values. rewrite Lower. lra.
Qed.
End Qvi.
