(** Enclosures of a formula on one cell: a compact interval, or a whole tail. *)
Require Import Reals Lra Lia Bool QArith Qreals.
From Interval Require Import Xreal Basic Interval Primitive_ops Float_full Taylor_model.
From Stockproof Require Import Formula.
Local Open Scope R_scope.
Local Open Scope lazy_bool_scope.

Module I := FloatIntervalFull PrimitiveFloat.
Module J := IntervalExt I.
Module T := TM I.

(** * Intervals with double-precision ends *)

Definition prec := PrimitiveFloat.PtoP 53.
Notation has i r := (contains (I.convert i) (Xreal r)).
Definition int := I.fromZ prec.
Definition rational q :=
  match Qden q with 1%positive => int (Qnum q) | d => I.div prec (int (Qnum q)) (int (Zpos d)) end.
Definition between m n := I.join (int m) (int n).
Definition is_pos i := match I.sign_strict i with Xgt => true | _ => false end.
Definition is_nonneg i := match I.sign_large i with Xgt | Xeq => true | _ => false end.
Definition greater i j := I.meet (I.join i j) (I.meet (I.upper_extent i) (I.upper_extent j)).
Definition raised p i := I.exp prec (I.mul prec (rational p) (I.ln prec i)).

Lemma has_int n : has (int n) (IZR n).
Proof. apply I.fromZ_correct. Qed.

Lemma has_rational q : has (rational q) (Q2R q).
Proof.
  destruct q as [n [d|d|]]; [apply J.div_correct; apply has_int..|].
  rewrite Q2R_int. apply has_int.
Qed.

Lemma has_between m n r : IZR m <= r <= IZR n -> has (between m n) r.
Proof. apply J.join_correct; apply has_int. Qed.

Lemma is_pos_correct i r : is_pos i = true -> has i r -> 0 < r.
Proof.
  unfold is_pos. generalize (I.sign_strict_correct i).
  destruct I.sign_strict; try discriminate. intros H _ C. now apply H in C.
Qed.

Lemma is_nonneg_correct i r : is_nonneg i = true -> has i r -> 0 <= r.
Proof.
  unfold is_nonneg. generalize (I.sign_large_correct i).
  destruct I.sign_large; try discriminate; intros H _ C; apply H in C; [|apply C].
  injection C. lra.
Qed.

Lemma has_greater i j u v : has i u -> has j v -> has (greater i j) (Rmax u v).
Proof.
  intros U V. apply I.meet_correct; [|apply I.meet_correct].
  - apply I.join_correct, Rmax_case; auto.
  - exact (I.upper_extent_correct _ _ _ U (Rmax_l u v)).
  - exact (I.upper_extent_correct _ _ _ V (Rmax_r u v)).
Qed.

Lemma has_raised p i r : 0 < r -> has i r -> has (raised p i) (power r (Q2R p)).
Proof.
  intros P H. rewrite power_pos by exact P.
  apply J.exp_correct, J.mul_correct; [apply has_rational|apply J.ln_correct, H].
Qed.

Definition tiny : Q := 1 # 2 ^ 400.

Definition any_power p i :=
  if is_pos i then raised p i
  else if Qle_bool p 0 then I.nai
  else I.join I.zero (raised p (greater i (rational tiny))).

Lemma has_any_power p i r : has i r -> has (any_power p i) (power r (Q2R p)).
Proof.
  intros H. unfold any_power. destruct (is_pos i) eqn:P.
  { apply has_raised; [exact (is_pos_correct i r P H)|exact H]. }
  destruct (Qle_real p 0) as [_|L]; [apply J.nai_correct|]. rewrite Q2R_int in L.
  assert (M : 0 < Rmax r (Q2R tiny)).
  { apply Rlt_le_trans with (2 := Rmax_r _ _). rewrite <- (Q2R_int 0). now apply Qlt_Rlt. }
  apply (J.join_correct _ _ 0 (power (Rmax r (Q2R tiny)) (Q2R p))); [apply J.zero_correct| |].
  - apply has_raised, has_greater, has_rational; assumption.
  - split; [apply power_nonneg|]. destruct (Rlt_le_dec 0 r) as [R|R].
    + rewrite !power_pos by assumption. apply Rle_Rpower_l; [lra|]. split; [exact R|apply Rmax_l].
    + rewrite power_nonpos by exact R. apply power_nonneg.
Qed.

(** * Orders of magnitude

    On a tail, t runs over (0, 1] and tends to 0 at the end of the domain.
    The size (p, i) stands for the numbers t^p r with r in i. On a compact cell every p is 0. *)

Definition size := (Q * I.type)%type.
Definition sized t (s : size) v := exists r, has (snd s) r /\ v = exp (Q2R (fst s) * ln t) * r.

Definition rescale q (s : size) :=
  if Qeq_bool (fst s) q then snd s
  else I.mul prec (if Qle_bool q (fst s) then between 0 1 else I.upper_extent (int 1)) (snd s).
Definition least (s u : size) := if Qle_bool (fst s) (fst u) then fst s else fst u.
Definition flat i : size := (0%Q, i).
Definition sum s u : size := let q := least s u in (q, I.add prec (rescale q s) (rescale q u)).
Definition product (s u : size) : size := (Qred (fst s + fst u), I.mul prec (snd s) (snd u)).
Definition opposite (s : size) : size := (fst s, I.neg (snd s)).
Definition maximum s u : size :=
  let d := sum s (opposite u) in
  if is_nonneg (snd d) then s else if is_nonneg (I.neg (snd d)) then u
  else let q := least s u in (q, greater (rescale q s) (rescale q u)).

(** ln t counts either as unbounded, or as a [weak] power. Each loses what the other keeps. *)
Definition logarithm (weak : bool) : size :=
  if weak then ((-1 # 16)%Q, between (-16) 0) else flat (I.lower_extent I.zero).

(** Next to zero, only the sign of a number says what its floor is. *)
Definition floor_sign (s : size) :=
  if is_pos (I.neg (snd s)) then I.lower_extent (int (-1))
  else if is_nonneg (snd s) then I.upper_extent (int 0) else I.nai.

(** exp (r t^p) <= exp r * t^(p r), where p and r are negative. A [weak] enclosure uses that. *)
Definition decays (s : size) :=
  negb (Qle_bool 0 (fst s)) &&& is_nonneg (I.add prec (I.mul prec (rational (fst s)) (snd s)) (int (-16))).

Definition sized_call (weak : bool) u (s : size) : size :=
  match u with
  | Inv => ((- fst s)%Q, I.inv prec (snd s))
  | Exp => if weak &&& decays s then (16%Q, I.mul prec (between 0 1) (I.exp prec (snd s)))
           else flat (I.exp prec (rescale 0 s))
  | Ln => if is_zero (fst s) then flat (I.ln prec (rescale 0 s))
          else if is_pos (snd s)
          then sum (product (flat (rational (fst s))) (logarithm weak)) (flat (I.ln prec (snd s)))
          else flat I.nai
  | Sin => flat (I.sin prec (rescale 0 s))
  | Cos => flat (I.cos prec (rescale 0 s))
  | Atan => flat (I.atan prec (rescale 0 s))
  | Floor => flat (I.meet (I.nearbyint rnd_DN (rescale 0 s)) (floor_sign s))
  | Nat n => (((Z.of_nat n # 1) * fst s)%Q, I.power_int prec (snd s) (Z.of_nat n))
  | Pow p => (Qred (p * fst s), any_power p (snd s))
  | Poly cs => List.fold_right (fun k rest => sum (flat (rational k)) (product s rest)) (flat I.zero) cs
  end.

(** The levels origin + step * u, for u of the size [spread]. *)
Record cell := { origin : Q; step : Q; spread : size }.
Definition covers c t x := 0 < t <= 1 /\
  exists u, sized t (spread c) u /\ x = Q2R (origin c) + Q2R (step c) * u.

Fixpoint enclose weak c e : size :=
  match e with
  | Line k l =>
      if is_zero l then flat (rational k) else
      let k := Qred (k + l * origin c) in let l := (l * step c)%Q in
      let moving := product (flat (rational l)) (spread c) in
      if is_zero l then flat (rational k) else if is_zero k then moving
      else sum (flat (rational k)) moving
  | Add f g => sum (enclose weak c f) (enclose weak c g)
  | Mul f g => product (enclose weak c f) (enclose weak c g)
  | Max f g => maximum (enclose weak c f) (enclose weak c g)
  | Call u f => sized_call weak u (enclose weak c f)
  | IfNeg test f g =>
      let i := snd (enclose weak c test) in
      if is_pos (I.neg i) then enclose weak c f else if is_nonneg i then enclose weak c g
      else let s := enclose weak c f in let u := enclose weak c g in let q := least s u in
           (q, I.join (rescale q s) (rescale q u))
  end.

Section Sizes.
Variable t : R.
Hypothesis Ht : 0 < t <= 1.

Lemma ln_nonpos : ln t <= 0.
Proof. rewrite <- ln_1. apply Rcomplements.ln_le; apply Ht. Qed.

Lemma sized_flat i v : has i v -> sized t (flat i) v.
Proof. exists v. split; [assumption|]. cbn [fst flat]. rewrite Q2R_int, Rmult_0_l, exp_0. ring. Qed.

Lemma sized_rescale q s v : sized t s v -> sized t (q, rescale q s) v.
Proof.
  intros (r & H & ->). unfold rescale. destruct (Qeq_bool (fst s) q) eqn:E.
  { exists r. rewrite (Qeq_real _ _ E). auto. }
  exists (exp ((Q2R (fst s) - Q2R q) * ln t) * r). cbn [fst snd]. split.
  - apply J.mul_correct; [|exact H]. pose proof ln_nonpos. destruct (Qle_real q (fst s)).
    + apply has_between. split; [apply Rlt_le, exp_pos|]. rewrite <- exp_0. apply Raux.exp_le. nra.
    + apply (I.upper_extent_correct _ _ _ (has_int 1)). rewrite <- exp_0. apply Raux.exp_le. nra.
  - rewrite <- Rmult_assoc, <- exp_plus. do 2 f_equal. ring.
Qed.

Lemma sized_has s v : sized t s v -> has (rescale 0 s) v.
Proof.
  intros H. destruct (sized_rescale 0 s v H) as (r & R & ->). cbn [fst].
  rewrite Q2R_int, Rmult_0_l, exp_0, Rmult_1_l. exact R.
Qed.

Lemma sized_sum s u v w : sized t s v -> sized t u w -> sized t (sum s u) (v + w).
Proof.
  intros V W. destruct (sized_rescale (least s u) s v V) as (p & P & ->).
  destruct (sized_rescale (least s u) u w W) as (r & R & ->).
  exists (p + r). split; [apply J.add_correct; assumption|cbn [fst sum]; ring].
Qed.

Lemma sized_product s u v w : sized t s v -> sized t u w -> sized t (product s u) (v * w).
Proof.
  intros (p & P & ->) (r & R & ->). exists (p * r). split; [apply J.mul_correct; assumption|].
  cbn [fst product]. values. rewrite Rmult_plus_distr_r, exp_plus. ring.
Qed.

Lemma sized_opposite s v : sized t s v -> sized t (opposite s) (- v).
Proof. intros (r & R & ->). exists (- r). split; [apply J.neg_correct, R|cbn [fst opposite]; ring]. Qed.

Lemma sized_pos s v : sized t s v -> is_pos (snd s) = true -> 0 < v.
Proof. intros (r & R & ->) P. exact (Rmult_lt_0_compat _ _ (exp_pos _) (is_pos_correct _ _ P R)). Qed.

Lemma sized_nonneg s v : sized t s v -> is_nonneg (snd s) = true -> 0 <= v.
Proof.
  intros (r & R & ->) P. exact (Rmult_le_pos _ _ (Rlt_le _ _ (exp_pos _)) (is_nonneg_correct _ _ P R)).
Qed.

Lemma sized_neg s v : sized t s v -> is_pos (I.neg (snd s)) = true -> v < 0.
Proof. intros H P. generalize (sized_pos _ _ (sized_opposite s v H) P). lra. Qed.

Lemma sized_maximum s u v w : sized t s v -> sized t u w -> sized t (maximum s u) (Rmax v w).
Proof.
  intros V W. pose proof (sized_sum _ _ _ _ V (sized_opposite _ _ W)) as D. unfold maximum.
  destruct (is_nonneg (snd (sum s _))) eqn:A.
  { rewrite Rmax_left; [exact V|]. generalize (sized_nonneg _ _ D A). lra. }
  destruct (is_nonneg (I.neg _)) eqn:B.
  { rewrite Rmax_right; [exact W|]. generalize (sized_nonneg _ _ (sized_opposite _ _ D) B). lra. }
  destruct (sized_rescale (least s u) s v V) as (p & P & ->).
  destruct (sized_rescale (least s u) u w W) as (r & R & ->).
  exists (Rmax p r). split; [apply has_greater; assumption|apply RmaxRmult, Rlt_le, exp_pos].
Qed.

Lemma sized_logarithm weak : sized t (logarithm weak) (ln t).
Proof.
  pose proof ln_nonpos as L. destruct weak.
  - set (k := Q2R (-1 # 16) * ln t). exists (ln t / exp k). pose proof (exp_pos k). split.
    + apply has_between. rewrite <- Rcomplements.Rle_div_r, Rcomplements.Rle_div_l by assumption.
      generalize (exp_ineq1_le k). unfold k. lra.
    + cbn [logarithm fst]. fold k. field. lra.
  - exact (sized_flat _ _ (I.lower_extent_correct _ _ _ J.zero_correct L)).
Qed.

Lemma floor_sign_correct s v : sized t s v -> has (floor_sign s) (IZR (Int_part v)).
Proof.
  intros H. destruct (base_Int_part v) as [Below Above]. unfold floor_sign. destruct is_pos eqn:N.
  - apply (I.lower_extent_correct _ _ _ (has_int (-1))), IZR_le. apply (sized_neg _ _ H) in N.
    assert (Int_part v < 0)%Z by (apply lt_IZR; lra). lia.
  - destruct is_nonneg eqn:P; [|apply J.nai_correct]. apply (sized_nonneg _ _ H) in P.
    apply (I.upper_extent_correct _ _ _ (has_int 0)), IZR_le.
    assert (-1 < Int_part v)%Z by (apply lt_IZR; lra). lia.
Qed.

Lemma sized_decay s v : decays s = true -> sized t s v ->
  sized t (16%Q, I.mul prec (between 0 1) (I.exp prec (snd s))) (exp v).
Proof.
  unfold decays. destruct (Qle_real 0 (fst s)) as [|P]; [discriminate|]. rewrite Q2R_int in P.
  intros D (r & R & ->). pose proof ln_nonpos as L.
  pose proof (is_nonneg_correct _ _ D
    (J.add_correct _ _ _ _ _ (J.mul_correct _ _ _ _ _ (has_rational (fst s)) R) (has_int (-16)))) as Fast.
  exists (exp (exp (Q2R (fst s) * ln t) * r - 16 * ln t - r) * exp r). split.
  - apply J.mul_correct; [|apply J.exp_correct, R]. apply has_between. split; [apply Rlt_le, exp_pos|].
    rewrite <- exp_0. apply Raux.exp_le. assert (r < 0) by nra.
    generalize (exp_ineq1_le (Q2R (fst s) * ln t)). nra.
  - cbn [fst]. rewrite Q2R_int, <- !exp_plus. f_equal. ring.
Qed.

Lemma sized_call_correct weak u s v : sized t s v -> sized t (sized_call weak u s) (call u v).
Proof.
  intros H. pose proof (sized_has s v H) as F. destruct u as [| | | | | | |n|p|cs]; cbn [sized_call call].
  - destruct H as (r & R & ->). exists (/ r). split; [apply J.inv_correct, R|]. cbn [fst].
    now rewrite Q2R_opp, Rinv_mult, <- exp_Ropp, Ropp_mult_distr_l.
  - destruct (weak &&& decays s) eqn:D; [|apply sized_flat, J.exp_correct, F].
    destruct weak; [exact (sized_decay s v D H)|discriminate].
  - destruct is_zero; [apply sized_flat, J.ln_correct, F|].
    destruct is_pos eqn:P; [|apply sized_flat, J.nai_correct]. destruct H as (r & R & ->).
    rewrite (ln_mult _ _ (exp_pos _) (is_pos_correct _ _ P R)), ln_exp.
    apply sized_sum; [|apply sized_flat, J.ln_correct, R].
    apply sized_product; [apply sized_flat, has_rational|apply sized_logarithm].
  - apply sized_flat, J.sin_correct, F.
  - apply sized_flat, J.cos_correct, F.
  - apply sized_flat, J.atan_correct, F.
  - apply sized_flat, I.meet_correct; [apply (J.nearbyint_correct rnd_DN), F|apply floor_sign_correct, H].
  - destruct H as (r & R & ->). exists (r ^ n). split.
    + rewrite pow_powerRZ. apply J.power_int_correct, R.
    + cbn [fst]. values. rewrite Rpow_mult_distr, <- INR_IZR_INZ, <- Rpower_pow by apply exp_pos.
      unfold Rpower. now rewrite ln_exp, Rmult_assoc.
  - destruct H as (r & R & ->). exists (power r (Q2R p)). split; [apply has_any_power, R|].
    cbn [fst]. values. pose proof (exp_pos (Q2R (fst s) * ln t)). destruct (Rlt_le_dec 0 r).
    + rewrite !power_pos, ln_mult, ln_exp, <- exp_plus by nra. f_equal. ring.
    + rewrite !power_nonpos by nra. ring.
  - induction cs as [|k cs IH]; [apply sized_flat, J.zero_correct|].
    apply sized_sum; [apply sized_flat, has_rational|apply sized_product; assumption].
Qed.
End Sizes.

Theorem enclose_correct weak c t x e : covers c t x -> sized t (enclose weak c e) (eval e x).
Proof.
  intros (Ht & u & U & X).
  induction e as [k l|f F g G|f F g G|f F g G|o f F|test T f F g G]; cbn [enclose eval].
  - assert (Q : forall q, sized t (flat (rational q)) (Q2R q)) by (intros; apply sized_flat, has_rational).
    destruct (is_zero l) eqn:L; [rewrite (is_zero_real _ L), Rmult_0_l, Rplus_0_r; apply Q|].
    replace (Q2R k + Q2R l * x) with (Q2R (Qred (k + l * origin c)) + Q2R (l * step c) * u)
      by (values; rewrite X; ring).
    destruct (is_zero (l * _)) eqn:S; [rewrite (is_zero_real _ S), Rmult_0_l, Rplus_0_r; apply Q|].
    destruct (is_zero (Qred _)) eqn:K; [rewrite (is_zero_real _ K), Rplus_0_l|];
      auto using sized_sum, sized_product.
  - apply sized_sum; assumption.
  - apply sized_product; assumption.
  - apply sized_maximum; assumption.
  - apply sized_call_correct; assumption.
  - destruct is_pos eqn:N; [apply (sized_neg _ _ _ T) in N; destruct Rlt_dec; [exact F|lra]|].
    destruct is_nonneg eqn:P; [apply (sized_nonneg _ _ _ T) in P; destruct Rlt_dec; [lra|exact G]|].
    set (q := least _ _).
    destruct Rlt_dec; [destruct (sized_rescale t Ht q _ _ F) as (s & S & E)
                      |destruct (sized_rescale t Ht q _ _ G) as (s & S & E)];
      exists s; (split; [apply I.join_correct; auto|exact E]).
Qed.

(** * Signs and regularity on a cell *)

Definition cell_pos c e := is_pos (snd (enclose false c e)).
Definition cell_nonneg c e := is_nonneg (snd (enclose false c e)).

Lemma cell_pos_correct c t x e : covers c t x -> cell_pos c e = true -> 0 < eval e x.
Proof. intros C. apply (sized_pos t), enclose_correct, C. Qed.

Lemma cell_nonneg_correct c t x e : covers c t x -> cell_nonneg c e = true -> 0 <= eval e x.
Proof. intros C. apply (sized_nonneg t), enclose_correct, C. Qed.

(** The branches agree at the one level where a linear test changes sign. *)
Definition branches_meet test f g :=
  match test with Line k l => negb (is_zero l) &&& meet f g (- k / l) | _ => false end.

Fixpoint cell_regular smooth c e :=
  match e with
  | Line _ _ => true
  | Add f g | Mul f g => cell_regular smooth c f &&& cell_regular smooth c g
  | Max f g => negb smooth &&& cell_regular smooth c f &&& cell_regular smooth c g
  | Call u f => cell_regular smooth c f &&&
      match u with
      | Inv => cell_pos c f ||| cell_pos c (neg f)
      | Ln => cell_pos c f
      | Pow p => (negb smooth &&& negb (Qle_bool p 0)) ||| cell_pos c f
      | Floor => false
      | _ => true
      end
  | IfNeg test f g => negb smooth &&& cell_regular smooth c test &&&
      if cell_pos c test then cell_regular smooth c g
      else if cell_pos c (neg test) then cell_regular smooth c f
      else cell_regular smooth c f &&& cell_regular smooth c g &&& branches_meet test f g
  end.

Lemma both_true (p q : bool) : p &&& q = true -> p = true /\ q = true.
Proof. now destruct p. Qed.

Lemma either_true (p q : bool) : p ||| q = true -> p = true \/ q = true.
Proof. destruct p; auto. Qed.

(** Splits every hypothesis that says that a conjunction of checks passed. *)
Ltac passed :=
  repeat match goal with H : _ &&& _ = true |- _ => apply both_true in H; destruct H end.

Lemma branches_meet_correct test f g x :
  branches_meet test f g = true -> eval test x = 0 -> eval f x = eval g x.
Proof.
  destruct test as [k l| | | | |]; try discriminate. intros [L M]%both_true Z. cbn [eval] in Z.
  assert (Q2R l <> 0).
  { rewrite <- (Q2R_int 0). intros E%eqR_Qeq. unfold Qeq, is_zero in *. simpl in E.
    destruct (Qnum l); discriminate. }
  replace x with (Q2R (- k / l)); [now apply meet_correct|].
  unfold Qdiv. values. rewrite Q2R_inverse. replace (Q2R k) with (- (Q2R l * x)) by lra. now field.
Qed.

Theorem cell_regular_correct smooth c t x e :
  covers c t x -> cell_regular smooth c e = true -> regular smooth e x.
Proof.
  intros C. assert (P := fun e => cell_pos_correct c t x e C).
  assert (N : forall e, cell_pos c (neg e) = true -> eval e x < 0).
  { intros f H%P. rewrite eval_neg in H. lra. }
  assert (S := fun b => proj1 (negb_true_iff b)).
  induction e as [k l|f F g G|f F g G|f F g G|u f F|test T f F g G]; cbn [cell_regular regular];
    [auto|intros H; passed; auto..| |].
  - intros [A B]%both_true. split; [auto|]. destruct u; auto; try discriminate.
    + apply either_true in B as [B%P|B%N]; lra.
    + apply either_true in B as [[B L%S]%both_true|B]; [right|auto]. split; [auto|].
      rewrite <- (Q2R_int 0). now destruct (Qle_real p 0).
  - intros [[A B]%both_true D]%both_true. do 2 (split; [auto|]).
    destruct (cell_pos c test) eqn:E; [apply P in E; repeat split; intros; auto; lra|].
    destruct (cell_pos c (neg test)) eqn:E'; [apply N in E'; repeat split; intros; auto; lra|].
    passed. repeat split; auto. now apply branches_meet_correct.
Qed.

(** * Taylor models, from the Interval library *)

Definition unit_range := between (-1) 1.
Definition compact o h := {| origin := o; step := h; spread := flat unit_range |}.

Section Taylor.
Variables (degree : nat) (o h : Q).
Let settings : T.U := (prec, degree).
Local Notation X := unit_range.

Definition coefficient n m :=
  match m with T.Tm p => List.nth n (Taylor_model_sharp.approx p) I.zero | _ => int 1 end.

(** A power of two that brings the model near 1. Without it, high derivatives of 1/x overflow. *)
Definition normaliser m :=
  I.power_int prec (int 2) (- snd (FloatOps.Z.frexp (I.midpoint (coefficient 0 m)))).
Definition scaled k m := T.mul settings X (T.const k) m.
Definition taylor_ln m :=
  let k := normaliser m in T.add settings X (T.const (I.neg (I.ln prec k))) (T.ln settings X (scaled k m)).

Definition taylor_call u m :=
  match u with
  | Inv => let k := normaliser m in scaled k (T.inv settings X (scaled k m))
  | Exp => T.exp settings X m | Ln => taylor_ln m
  | Sin => T.sin settings X m | Cos => T.cos settings X m | Atan => T.atan settings X m
  | Floor => T.nearbyint rnd_DN settings X m
  | Nat n => Nat.iter n (T.mul settings X m) (T.const (int 1))
  | Pow p => T.exp settings X (scaled (rational p) (taylor_ln m))
  | Poly cs => List.fold_right
      (fun k rest => T.add settings X (T.const (rational k)) (T.mul settings X m rest))
      (T.const I.zero) cs
  end.

(** max(v, w) = (v + w + |v - w|) / 2, which is tight where two branches coincide. *)
Definition taylor_max m n :=
  scaled (rational (1 # 2))
    (T.add settings X (T.add settings X m n) (T.abs settings X (T.add settings X m (scaled (int (-1)) n)))).

Fixpoint taylor e :=
  match e with
  | Line k l =>
      if is_zero l then T.const (rational k)
      else T.add settings X (T.const (rational (k + l * o)))
             (T.mul settings X (T.const (rational (l * h))) T.var)
  | Add f g => T.add settings X (taylor f) (taylor g)
  | Mul f g => T.mul settings X (taylor f) (taylor g)
  | Max f g =>
      if cell_nonneg (compact o h) (sub f g) then taylor f
      else if cell_nonneg (compact o h) (sub g f) then taylor g else taylor_max (taylor f) (taylor g)
  | Call u f => taylor_call u (taylor f)
  | IfNeg test f g =>
      if cell_pos (compact o h) (neg test) then taylor f
      else if cell_nonneg (compact o h) test then taylor g else T.dummy
  end.

(** The library bounds a model by completing the square, which cancels badly if the coefficient
    of u^2 is tiny. It uses Horner's rule once that coefficient may be zero, so we add 0 u^2. *)
Definition blurred m :=
  T.add settings X m (scaled (I.join I.zero (I.neg (coefficient 2 m))) (T.mul settings X T.var T.var)).

Definition model_nonneg m := is_nonneg (T.eval settings m X X).
Definition taylor_nonneg e := let m := taylor e in model_nonneg m ||| model_nonneg (blurred m).

(** The library's models may say "undefined" where the real function has a conventional value. *)
Variable u : R.
Hypothesis U : has X u.
Definition models m v := exists f, T.approximates X m f /\ (f u = Xnan \/ f u = Xreal v).

Lemma compact_covers : covers (compact o h) 1 (Q2R o + Q2R h * u).
Proof. split; [lra|]. exists u. split; [apply sized_flat, U|reflexivity]. Qed.

Lemma models_const i v : has i v -> models (T.const i) v.
Proof. intros H. eexists. split; [apply T.const_correct, H|now right]. Qed.

Lemma models_var : models T.var u.
Proof. exists Xreal. split; [apply T.var_correct|auto]. Qed.

Lemma models_dummy v : models T.dummy v.
Proof. exists (fun _ => Xnan). split; [apply T.dummy_correct|auto]. Qed.

Lemma models_add m n v w : models m v -> models n w -> models (T.add settings X m n) (v + w).
Proof.
  intros (f & F & V) (g & G & W). eexists. split; [apply T.add_correct; eassumption|]. cbv beta.
  destruct V as [-> | ->], W as [-> | ->]; auto.
Qed.

Lemma models_mul m n v w : models m v -> models n w -> models (T.mul settings X m n) (v * w).
Proof.
  intros (f & F & V) (g & G & W). eexists. split; [apply T.mul_correct; eassumption|]. cbv beta.
  destruct V as [-> | ->], W as [-> | ->]; auto.
Qed.

Lemma normaliser_pos m : exists k, has (normaliser m) k /\ 0 < k.
Proof. eexists. split; [apply J.power_int_correct, has_int|apply powerRZ_lt; lra]. Qed.

(** Where the model of a logarithm has a value, its argument is positive. *)
Lemma models_ln m v : models m v ->
  exists f, T.approximates X (taylor_ln m) f /\ (f u = Xnan \/ 0 < v /\ f u = Xreal (ln v)).
Proof.
  intros M. destruct (normaliser_pos m) as (k & K & P).
  destruct (models_mul _ _ _ _ (models_const _ _ K) M) as (f & F & V). eexists. split.
  - apply T.add_correct; [apply T.const_correct, J.neg_correct, J.ln_correct, K|apply T.ln_correct, F].
  - cbv beta. destruct V as [-> | ->]; auto. simpl. unfold Xln'. destruct (is_positive_spec (k * v)); auto.
    right. rewrite ln_mult by nra. split; [nra|]. simpl. f_equal. ring.
Qed.

Lemma models_call op m v : models m v -> models (taylor_call op m) (call op v).
Proof.
  intros M. pose proof M as (f & F & V). destruct op as [| | | | | | |n|p|cs]; cbn [taylor_call call].
  2: apply (T.exp_correct settings) in F.
  4: apply (T.sin_correct settings) in F.
  5: apply (T.cos_correct settings) in F.
  6: apply (T.atan_correct settings) in F.
  7: apply (T.nearbyint_correct rnd_DN settings) in F.
  2, 4-7: eexists; split; [exact F|]; cbv beta; destruct V as [-> | ->]; [left|right]; reflexivity.
  all: clear f F V.
  - destruct (normaliser_pos m) as (k & K%models_const & P).
    replace (/ v) with (k * / (k * v)) by (rewrite Rinv_mult, <- Rmult_assoc, Rinv_r; lra).
    apply (models_mul _ _ _ _ K). destruct (models_mul _ _ _ _ K M) as (f & F & V).
    eexists. split; [apply T.inv_correct, F|]. cbv beta. destruct V as [-> | ->]; auto. simpl.
    unfold Xinv'. destruct Xreal.is_zero; auto.
  - destruct (models_ln m v M) as (f & F & V). exists f. split; [exact F|]. destruct V as [|[_ ?]]; auto.
  - induction n as [|n IH]; [apply models_const, has_int|apply models_mul; assumption].
  - destruct (models_ln m v M) as (f & F & V). eexists. split.
    + apply T.exp_correct, T.mul_correct; [apply T.const_correct, has_rational|exact F].
    + cbv beta. destruct V as [-> | [P ->]]; [|rewrite power_pos by exact P]; auto.
  - induction cs as [|k cs IH]; [apply models_const, J.zero_correct|].
    apply models_add; [apply models_const, has_rational|apply models_mul; assumption].
Qed.

Lemma models_max m n v w : models m v -> models n w -> models (taylor_max m n) (Rmax v w).
Proof.
  intros M N. replace (Rmax v w) with (Q2R (1 # 2) * (v + w + Rabs (v + -1 * w)))
    by (unfold Rmax, Rabs; destruct Rle_dec, Rcase_abs; lra).
  apply models_mul, models_add; [apply models_const, has_rational|apply models_add; assumption|].
  destruct (models_add _ _ _ _ M (models_mul _ _ _ _ (models_const _ _ (has_int (-1))) N)) as (f & F & V).
  eexists. split; [apply T.abs_correct, F|]. cbv beta. destruct V as [-> | ->]; auto.
Qed.

Lemma taylor_correct e : models (taylor e) (eval e (Q2R o + Q2R h * u)).
Proof.
  assert (Q := fun q => models_const _ _ (has_rational q)).
  assert (P := fun e => cell_nonneg_correct _ _ _ e compact_covers).
  induction e as [k l|f F g G|f F g G|f F g G|op f F|test _ f F g G]; cbn [taylor eval].
  - destruct (is_zero l) eqn:L; [rewrite (is_zero_real _ L), Rmult_0_l, Rplus_0_r; apply Q|].
    replace (Q2R k + _) with (Q2R (k + l * o) + Q2R (l * h) * u) by (values; ring).
    apply models_add, models_mul, models_var; apply Q.
  - apply models_add; assumption.
  - apply models_mul; assumption.
  - destruct (cell_nonneg _ (sub f g)) eqn:A.
    { apply P in A. rewrite eval_sub in A. rewrite Rmax_left by lra. exact F. }
    destruct (cell_nonneg _ (sub g f)) eqn:B; [|apply models_max; assumption].
    apply P in B. rewrite eval_sub in B. rewrite Rmax_right by lra. exact G.
  - apply models_call, F.
  - destruct cell_pos eqn:A.
    { apply (cell_pos_correct _ _ _ _ compact_covers) in A. rewrite eval_neg in A.
      destruct Rlt_dec; [exact F|lra]. }
    destruct cell_nonneg eqn:B; [|apply models_dummy]. apply P in B. destruct Rlt_dec; [lra|exact G].
Qed.

Lemma model_nonneg_correct m v : models m v -> model_nonneg m = true -> 0 <= v.
Proof.
  intros (f & F & V) H. apply (is_nonneg_correct _ _ H).
  generalize (@T.eval_correct settings _ _ _ F X _ U). cbn [Xbind]. destruct V as [-> | ->]; [|auto].
  now destruct (I.convert (T.eval _ _ _ _)).
Qed.

Theorem taylor_nonneg_correct e : taylor_nonneg e = true -> 0 <= eval e (Q2R o + Q2R h * u).
Proof.
  intros [H|H]%either_true; revert H; apply model_nonneg_correct; [apply taylor_correct|].
  rewrite <- (Rplus_0_r (eval _ _)), <- (Rmult_0_l (u * u)).
  apply models_add, models_mul, models_mul; try apply models_var; [apply taylor_correct|].
  apply models_const, I.join_correct. left. apply J.zero_correct.
Qed.
End Taylor.
