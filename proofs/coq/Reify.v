(** Reads a real function, as the statement spells it, into a formula with the same values. *)
Require Import Reals Lra QArith Qreals.
From Stockproof Require Import Formula.
Local Open Scope R_scope.

Definition denotes e (f : R -> R) := forall x, eval e x = f x.

(** The reading of one operation, given the readings of its arguments. *)
Definition reads1 (build : expr -> expr) (op : R -> R) :=
  forall e f, denotes e f -> denotes (build e) (fun x => op (f x)).
Definition reads2 (build : expr -> expr -> expr) (op : R -> R -> R) :=
  forall d e f g, denotes d f -> denotes e g -> denotes (build d e) (fun x => op (f x) (g x)).

Local Ltac unfold_values := repeat progress (cbn [eval call]; values).
Local Ltac one := intros e f F x; rewrite <- F; unfold_values.
Local Ltac two := intros d e f g F G x; rewrite <- F, <- G; unfold_values.

Lemma read_variable : denotes (Line 0 1) (fun x => x).
Proof. intros x. unfold_values. ring. Qed.
Lemma read_integer n : denotes (const (n # 1)) (fun _ => IZR n).
Proof. intros x. now values. Qed.
Lemma read_decimal q : denotes (const (Qred q)) (fun _ => Q2R q).
Proof. intros x. now values. Qed.
Lemma read_pi : denotes (times 4 (Call Atan (const 1))) (fun _ => PI).
Proof. intros x. unfold_values. rewrite atan_1. lra. Qed.

Lemma read_call u : reads1 (Call u) (call u). Proof. now one. Qed.
Lemma read_neg : reads1 neg Ropp. Proof. now one. Qed.
Lemma read_inv : reads1 inv Rinv. Proof. now one. Qed.
Lemma read_pow n : reads1 (fun e => nat_power e n) (fun x => x ^ n).
Proof. one. apply eval_nat_power. Qed.
Lemma read_abs : reads1 (fun e => Max e (neg e)) Rabs.
Proof. one. unfold Rmax, Rabs. destruct Rle_dec, Rcase_abs; lra. Qed.

Lemma read_sqrt : reads1 (Call (Pow (1 # 2))) sqrt.
Proof.
  one. unfold power. destruct Rlt_dec; [|rewrite sqrt_neg_0; lra].
  rewrite <- Rpower_sqrt by easy. f_equal. lra.
Qed.

Lemma read_sinh : reads1 (fun e => times (1 # 2) (sub (Call Exp e) (Call Exp (neg e)))) sinh.
Proof. one. unfold sinh. lra. Qed.
Lemma read_cosh : reads1 (fun e => times (1 # 2) (add (Call Exp e) (Call Exp (neg e)))) cosh.
Proof. one. unfold cosh. lra. Qed.

Lemma read_tanh :
  reads1 (fun e => sub (const 1) (times 2 (Call Inv (add (const 1) (Call Exp (add e e)))))) tanh.
Proof.
  one. unfold tanh, sinh, cosh. rewrite exp_plus, exp_Ropp.
  pose proof (exp_pos (eval e x)). field. nra.
Qed.

Lemma read_add : reads2 add Rplus. Proof. now two. Qed.
Lemma read_sub : reads2 sub Rminus. Proof. now two. Qed.
Lemma read_mul : reads2 mul Rmult. Proof. now two. Qed.
Lemma read_div : reads2 (fun d e => mul d (inv e)) Rdiv. Proof. now two. Qed.
Lemma read_max : reads2 Max Rmax. Proof. now two. Qed.
Lemma read_min : reads2 (fun d e => neg (Max (neg d) (neg e))) Rmin.
Proof. two. unfold Rmax, Rmin. repeat destruct Rle_dec; lra. Qed.

Definition raise d e :=
  match constant e with
  | Some p => Call (Pow p) d
  | None => IfNeg (neg d) (Call Exp (mul e (Call Ln d))) (const 0)
  end.

Lemma read_power : reads2 raise power.
Proof.
  two. unfold raise. destruct (constant e) eqn:E; [now rewrite (eval_constant _ _ x E)|].
  unfold_values. unfold power, Rpower. repeat destruct Rlt_dec; lra.
Qed.

Lemma read_less p q r s f g h k : denotes p f -> denotes q g -> denotes r h -> denotes s k ->
  denotes (IfNeg (sub p q) r s) (fun x => if Rlt_dec (f x) (g x) then h x else k x).
Proof. intros F G H K x. unfold_values. rewrite F, G, H, K. repeat destruct Rlt_dec; lra. Qed.

Lemma read_at_most p q r s f g h k : denotes p f -> denotes q g -> denotes r h -> denotes s k ->
  denotes (IfNeg (sub q p) s r) (fun x => if Rle_dec (f x) (g x) then h x else k x).
Proof. intros F G H K x. unfold_values. rewrite F, G, H, K. destruct Rlt_dec, Rle_dec; lra. Qed.

(** What a later file adds to [read]. *)
Ltac read_more := fail "this formula cannot be read".

(** Solves [denotes ?e f], for an [f] whose own definitions have been unfolded. *)
Ltac read :=
  let one rule f := refine (rule _ f _); read in
  let two rule f g := refine (rule _ _ f g _ _); [read|read] in
  lazymatch goal with |- denotes _ ?function =>
  lazymatch function with
  | fun x => x => exact read_variable
  | fun x => IZR (Int_part (@?f x)) => one (read_call Floor) f
  | fun _ => IZR ?n => exact (read_integer n)
  | fun _ => Q2R ?q => exact (read_decimal q)
  | fun _ => PI => exact read_pi
  | fun x => @?f x + @?g x => two read_add f g
  | fun x => @?f x - @?g x => two read_sub f g
  | fun x => @?f x * @?g x => two read_mul f g
  | fun x => @?f x / @?g x => two read_div f g
  | fun x => Rmax (@?f x) (@?g x) => two read_max f g
  | fun x => Rmin (@?f x) (@?g x) => two read_min f g
  | fun x => - @?f x => one read_neg f
  | fun x => / @?f x => one read_inv f
  | fun x => @?f x ^ ?n => one (read_pow n) f
  | fun x => Rabs (@?f x) => one read_abs f
  | fun x => sqrt (@?f x) => one read_sqrt f
  | fun x => sinh (@?f x) => one read_sinh f
  | fun x => cosh (@?f x) => one read_cosh f
  | fun x => tanh (@?f x) => one read_tanh f
  | fun x => exp (@?f x) => one (read_call Exp) f
  | fun x => ln (@?f x) => one (read_call Ln) f
  | fun x => sin (@?f x) => one (read_call Sin) f
  | fun x => cos (@?f x) => one (read_call Cos) f
  | fun x => atan (@?f x) => one (read_call Atan) f
  | fun x => if Rlt_dec 0 (@?f x) then Rpower _ (@?g x) else 0 => two read_power f g
  | fun x => if Rlt_dec (@?f x) (@?g x) then @?h x else @?k x =>
      refine (read_less _ _ _ _ f g h k _ _ _ _); [read..]
  | fun x => if Rle_dec (@?f x) (@?g x) then @?h x else @?k x =>
      refine (read_at_most _ _ _ _ f g h k _ _ _ _); [read..]
  | _ => read_more
  end end.
