(** Facts of one-variable calculus, on an open interval whose ends may be infinite. *)
Require Import Reals Lra List Coquelicot.Coquelicot.
Import ListNotations.
Local Open Scope R_scope.

Lemma derive_continuous (f : R -> R) x d : is_derive f x d -> continuous f x.
Proof. intros H. apply (ex_derive_continuous f). now exists d. Qed.

Lemma derive_value (f : R -> R) x (d e : R) : is_derive f x d -> d = e -> is_derive f x e.
Proof. now intros H <-. Qed.

Lemma derive_const (c x : R) : is_derive (fun _ : R => c) x 0.
Proof. exact (is_derive_const c x). Qed.

Lemma derive_plus (f g : R -> R) x (d e : R) :
  is_derive f x d -> is_derive g x e -> is_derive (fun x => f x + g x) x (d + e).
Proof. exact (is_derive_plus f g x d e). Qed.

Lemma derive_minus (f g : R -> R) x (d e : R) :
  is_derive f x d -> is_derive g x e -> is_derive (fun x => f x - g x) x (d - e).
Proof. exact (is_derive_minus f g x d e). Qed.

Lemma derive_opp (f : R -> R) x (d : R) : is_derive f x d -> is_derive (fun x => - f x) x (- d).
Proof. exact (is_derive_opp f x d). Qed.

Lemma derive_mult (f g : R -> R) x (d e : R) :
  is_derive f x d -> is_derive g x e -> is_derive (fun x => f x * g x) x (d * g x + f x * e).
Proof. intros Hf Hg. exact (is_derive_mult f g x d e Hf Hg Rmult_comm). Qed.

Lemma derive_comp (f g : R -> R) x (d e : R) :
  is_derive f (g x) d -> is_derive g x e -> is_derive (fun x => f (g x)) x (e * d).
Proof. exact (is_derive_comp f g x d e). Qed.

Lemma cont_plus (f g : R -> R) x :
  continuous f x -> continuous g x -> continuous (fun x => f x + g x) x.
Proof. exact (continuous_plus f g x). Qed.

Lemma cont_minus (f g : R -> R) x :
  continuous f x -> continuous g x -> continuous (fun x => f x - g x) x.
Proof. exact (continuous_minus f g x). Qed.

Lemma cont_opp (f : R -> R) x : continuous f x -> continuous (fun x => - f x) x.
Proof. exact (continuous_opp f x). Qed.

Lemma cont_mult (f g : R -> R) x :
  continuous f x -> continuous g x -> continuous (fun x => f x * g x) x.
Proof. exact (continuous_mult f g x). Qed.

(** Splits a goal of continuity along the arithmetic operations. *)
Ltac continuity_by_parts :=
  repeat match goal with
  | |- continuous (fun _ => ?c) _ => apply continuous_const
  | |- continuous (fun x => x) _ => apply continuous_id
  | |- continuous (?op ?c) ?x =>
      lazymatch op with Rplus => idtac | Rmult => idtac end; change (continuous (fun u => op c u) x)
  | |- continuous (fun _ => _ + _) _ => apply cont_plus
  | |- continuous (fun _ => _ - _) _ => apply cont_minus
  | |- continuous (fun _ => - _) _ => apply cont_opp
  | |- continuous (fun _ => _ * _) _ => apply cont_mult
  | |- continuous (fun _ => _ / _) _ => apply cont_mult
  | |- continuous (fun _ => / _) _ => apply continuous_Rinv_comp
  | |- continuous (fun _ => Rabs _) _ => apply continuous_Rabs_comp
  end.

Lemma locally_below (f : R -> R) x c : continuous f x -> f x < c -> locally x (fun u => f u < c).
Proof. intros Hf H. exact (Hf _ (open_lt c _ H)). Qed.

Lemma locally_above (f : R -> R) x c : continuous f x -> c < f x -> locally x (fun u => c < f u).
Proof. intros Hf H. exact (Hf _ (open_gt c _ H)). Qed.

Lemma limit_near {T} (F : (T -> Prop) -> Prop) (f : T -> R) (l e : R) :
  filterlim f F (locally l) -> 0 < e -> F (fun x => l - e < f x < l + e).
Proof.
  intros H He. apply (H (fun u => l - e < u < l + e)).
  apply (open_and _ _ (open_gt _) (open_lt _)). lra.
Qed.

Lemma near_limit {T} (F : (T -> Prop) -> Prop) {FF : Filter F} (f : T -> R) (l : R) :
  (forall e, 0 < e -> F (fun x => l - e < f x < l + e)) -> filterlim f F (locally l).
Proof.
  intros H. apply filterlim_locally. intros e. generalize (H e (cond_pos e)).
  apply filter_imp. intros x Hx. now apply Rabs_lt_between'.
Qed.

Lemma limit_combination {T} (F : (T -> Prop) -> Prop) {FF : Filter F} (f g : T -> R) (k l c : R) :
  filterlim f F (locally k) -> filterlim g F (locally l) ->
  filterlim (fun x => f x + c * g x) F (locally (k + c * l)).
Proof.
  intros Hf Hg. apply (filterlim_comp_2 f (fun x => c * g x) Rplus Hf (H := locally (c * l))).
  - exact (filterlim_comp _ _ _ g (Rmult c) _ _ _ Hg (filterlim_scal_r c l)).
  - exact (filterlim_plus k (c * l)).
Qed.

(** A continuous function rises if its derivative is not negative between finitely many kinks. *)
Lemma rises (f : R -> R) kinks : forall y z, y <= z ->
  (forall x, y <= x <= z -> continuous f x) ->
  (forall x, y < x < z -> ~ In x kinks -> exists d : R, is_derive f x d /\ 0 <= d) ->
  f y <= f z.
Proof.
  induction kinks as [|k kinks IH]; intros y z Hyz Hc Hd.
  - destruct (MVT_gen f y z (fun x => Rmax 0 (Derive f x))) as (c & _ & E);
      rewrite ?Rmin_left, ?Rmax_right by easy.
    + intros x Hx. destruct (Hd x Hx) as (d & D & P); [easy|].
      now rewrite (is_derive_unique _ _ _ D), Rmax_right.
    + intros x Hx. now apply continuity_pt_filterlim, Hc.
    + pose proof (Rmax_l 0 (Derive f c)). nra.
  - assert (Part : forall u v, y <= u <= v -> v <= z -> k <= u \/ v <= k -> f u <= f v).
    { intros u v Hu Hv Hk. apply IH; [lra| intros; apply Hc; lra |].
      intros x Hx N. apply Hd; [lra|]. intros [E|E]; [lra|easy]. }
    destruct (Rle_lt_dec k y); [apply Part; lra|]. destruct (Rle_lt_dec z k); [apply Part; lra|].
    apply Rle_trans with (f k); apply Part; lra.
Qed.

Lemma rises_strictly (f df : R -> R) y z : y < z ->
  (forall x, y <= x <= z -> is_derive f x (df x) /\ 0 < df x) -> f y < f z.
Proof.
  intros Hyz H. apply (incr_function_le f y z df); simpl; try lra; intros x A B; now apply H.
Qed.

(** * Two functions that meet at [r] *)

Definition glue (r : R) (f g : R -> R) x := if Rle_dec x r then f x else g x.

Lemma glue_left r f g x : x <= r -> glue r f g x = f x.
Proof. unfold glue. now destruct Rle_dec. Qed.

Lemma glue_right r f g x : r < x -> glue r f g x = g x.
Proof. unfold glue. destruct Rle_dec; lra. Qed.

Lemma glue_near_left r f g x : x < r -> locally x (fun u => f u = glue r f g u).
Proof.
  intros H. generalize (open_lt r x H). apply filter_imp. intros u Hu. rewrite glue_left; lra.
Qed.

Lemma glue_near_right r f g x : r < x -> locally x (fun u => g u = glue r f g u).
Proof.
  intros H. generalize (open_gt r x H). apply filter_imp. intros u Hu. now rewrite glue_right.
Qed.

(** A function that always agrees with one of two others is continuous where they meet. *)
Lemma continuous_either (f g h : R -> R) x :
  (forall u, h u = f u \/ h u = g u) -> f x = g x ->
  continuous f x -> continuous g x -> continuous h x.
Proof.
  intros E M Hf Hg P HP. assert (Hx : h x = f x) by (destruct (E x); lra).
  rewrite Hx in HP. pose proof (Hf P HP) as A. rewrite M in HP.
  unfold filtermap in *. generalize (filter_and (F := locally x) _ _ A (Hg P HP)). apply filter_imp.
  intros u [? ?]. now destruct (E u) as [-> | ->].
Qed.

Lemma glue_continuous r f g x : f r = g r ->
  (x <= r -> continuous f x) -> (r <= x -> continuous g x) -> continuous (glue r f g) x.
Proof.
  intros M Hf Hg. destruct (Rtotal_order x r) as [H|[->|H]].
  - apply (continuous_ext_loc _ f); [now apply glue_near_left | apply Hf; lra].
  - apply (continuous_either f g); [|easy|apply Hf; lra|apply Hg; lra].
    intros u. unfold glue. destruct Rle_dec; auto.
  - apply (continuous_ext_loc _ g); [now apply glue_near_right | apply Hg; lra].
Qed.

Lemma glue_derive r (f g df dg : R -> R) x : (x = r -> f r = g r /\ df r = dg r) ->
  (x <= r -> is_derive f x (df x)) -> (r <= x -> is_derive g x (dg x)) ->
  is_derive (glue r f g) x (glue r df dg x).
Proof.
  intros M Hf Hg. destruct (Rtotal_order x r) as [H|[H|H]].
  - rewrite glue_left by lra. apply (is_derive_ext_loc f); [now apply glue_near_left|apply Hf; lra].
  - destruct (M H) as [E D]. subst x. rewrite glue_left by lra.
    apply is_derive_Reals. intros e He.
    destruct (proj1 (is_derive_Reals _ _ _) (Hf (Rle_refl r)) e He) as [d1 H1].
    destruct (proj1 (is_derive_Reals _ _ _) (Hg (Rle_refl r)) e He) as [d2 H2].
    exists (mkposreal _ (Rmin_stable_in_posreal d1 d2)). simpl. intros h N L.
    apply Rmin_Rgt_l in L. rewrite (glue_left r f g r) by lra.
    unfold glue. destruct Rle_dec; [apply H1|rewrite E, D; apply H2]; easy.
  - rewrite glue_right by lra.
    apply (is_derive_ext_loc g); [now apply glue_near_right|apply Hg; lra].
Qed.

(** * The interval (a, b) *)

Section Interval.
Variables a b : Rbar.

Definition inside (x : R) := Rbar_lt a x /\ Rbar_lt x b.
Definition near_a (P : R -> Prop) := exists l, inside l /\ forall x, inside x -> x < l -> P x.
Definition near_b (P : R -> Prop) := exists r, inside r /\ forall x, inside x -> r < x -> P x.

(** At an end, [f x] is the limit of [f] from inside. *)
Definition extends (f : R -> R) x := filterlim f (within inside (locally x)) (locally (f x)).

Lemma inside_between y z x : inside y -> inside z -> y <= x <= z -> inside x.
Proof. unfold inside. destruct a, b; simpl; intuition lra. Qed.

Lemma inside_open x : inside x -> locally x inside.
Proof. intros [A B]. apply (locally_interval _ x a b); easy. Qed.

Lemma inside_further x : inside x -> exists u, inside u /\ x < u.
Proof.
  unfold inside. destruct b as [r| |]; [exists ((x + r) / 2)|exists (x + 1)|easy];
    destruct a; simpl in *; intuition lra.
Qed.

Lemma near_b_proper c : inside c -> ProperFilter near_b.
Proof.
  intros Hc. constructor; [|constructor].
  - intros P (r & Hr & H). destruct (inside_further r Hr) as (u & ? & ?). exists u. auto.
  - now exists c.
  - intros P Q (p & Hp & HP) (q & Hq & HQ). exists (Rmax p q). split; [now apply Rmax_case|].
    intros x Hx L. apply Rmax_Rlt in L. destruct L. auto.
  - intros P Q H (p & Hp & HP). exists p. auto.
Qed.

Lemma near_b_beyond c : inside c -> near_b (fun x => inside x /\ c < x).
Proof. now exists c. Qed.

(** A bounded function that rises near b has a limit there. *)
Lemma rising_limit (f : R -> R) c top : inside c ->
  (forall y z, inside z -> c <= y <= z -> f y <= f z) ->
  (forall x, inside x -> c <= x -> f x <= top) ->
  exists l, filterlim f near_b (locally l) /\ f c <= l <= top.
Proof.
  intros Hc Hf Ht. pose proof (near_b_proper c Hc).
  set (E v := exists x, inside x /\ c <= x /\ v = f x).
  assert (Up : is_upper_bound E top) by (intros v (x & ? & ? & ->); auto).
  assert (Ec : E (f c)) by (exists c; auto with real).
  destruct (completeness E) as (l & Ub & Least); [now exists top|now exists (f c)|].
  exists l. split; [|auto]. apply near_limit; [apply filter_filter|]. intros e He.
  apply Classical_Prop.NNPP. intros N. enough (l <= l - e) by lra.
  apply Least. intros v (x & Hx & Cx & ->). apply Rnot_lt_le. intros L. apply N.
  exists x. split; [easy|]. intros u Hu Xu. assert (f x <= f u) by (apply Hf; auto; lra).
  assert (f u <= l) by (apply Ub; exists u; split; [easy|split; lra]). lra.
Qed.

Lemma continuous_extends f x : continuous f x -> extends f x.
Proof. apply filterlim_filter_le_1, filter_le_within. Qed.

Lemma extends_combination f g c x : extends f x -> extends g x -> extends (fun x => f x + c * g x) x.
Proof. apply limit_combination, within_filter, locally_filter. Qed.

(** An inequality that holds inside holds at an end, if both sides extend to it. *)
Lemma le_at_end (f g : R -> R) (x y z : R) : extends f x -> extends g x ->
  Rbar_le a y -> y < z -> Rbar_le z b -> x = y \/ x = z ->
  (forall u, inside u -> y < u < z -> f u <= g u) -> f x <= g x.
Proof.
  intros Hf Hg A L B Hx H. apply Rnot_lt_le. intros N.
  destruct (limit_near _ _ _ (f x - g x) (extends_combination f g (-1) x Hf Hg)) as [d Hd]; [lra|].
  set (h := Rmin d (z - y) / 2).
  assert (Hh : 0 < h < d /\ h < z - y) by (unfold h, Rmin; destruct d, Rle_dec; simpl in *; lra).
  assert (exists u, y < u < z /\ x - d < u < x + d) as (u & U & D).
  { destruct Hx; [exists (y + h)|exists (z - h)]; lra. }
  assert (I : inside u) by (unfold inside; destruct a, b; simpl in *; intuition lra).
  specialize (Hd u (proj2 (Rabs_lt_between' _ _ _) D) I). specialize (H u I U). lra.
Qed.

(** So does one between pairs of levels, where the upper level lies above [w]. *)
Lemma le_at_ends (f g : R -> R) (w y z : R) : Rbar_le a y -> y < z -> Rbar_le z b -> w < z ->
  extends f y -> inside z \/ extends g z ->
  (forall u v, inside u -> inside v -> y <= u < v -> w < v <= z -> f u <= g v) -> f y <= g z.
Proof.
  intros A L B W Hf Hg H.
  assert (K : forall c x, extends (fun _ => c) x) by (intros; apply filterlim_const).
  assert (Inner : forall v, inside v -> y < v -> w < v <= z -> f y <= g v).
  { intros v Hv ? ?. apply (le_at_end f (fun _ => g v) y y v); auto.
    - apply Rbar_lt_le, Hv.
    - intros. apply H; auto; lra. }
  destruct Hg as [Hz|Hg]; [apply Inner; auto; lra|].
  apply (le_at_end (fun _ => f y) g z (Rmax y w) z); auto.
  - apply (Rbar_le_trans _ y); [easy|apply Rmax_l].
  - now apply Rmax_lub_lt.
  - intros v Hv [M ?]. apply Rmax_Rlt in M. apply Inner; auto; lra.
Qed.

Section Primitive.
Variables (f : R -> R) (c : R).
Hypothesis Hc : inside c.
Hypothesis Hf : forall x, inside x -> continuous f x.

Lemma integrable_inside y z : inside y -> inside z -> ex_RInt f y z.
Proof.
  intros Hy Hz. apply (ex_RInt_continuous f). intros x Hx. apply Hf.
  revert Hx. apply inside_between; [now apply Rmin_case|now apply Rmax_case].
Qed.

Lemma primitive_derive x : inside x -> is_derive (RInt f c) x (f x).
Proof.
  intros Hx. apply (is_derive_RInt f _ c); [|auto]. generalize (inside_open x Hx).
  apply filter_imp. intros u Hu. now apply (RInt_correct f), integrable_inside.
Qed.

Lemma primitive_difference y z : inside y -> inside z -> RInt f y z = RInt f c z - RInt f c y :> R.
Proof.
  intros Hy Hz. rewrite <- (RInt_Chasles f c y z) by now apply integrable_inside.
  unfold plus; simpl. lra.
Qed.
End Primitive.
End Interval.
