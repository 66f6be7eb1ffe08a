(** The standing hypothesis on the drift, the variance and the running cost, and its check. *)
Require Import Reals Bool List QArith Qreals Coquelicot.Coquelicot.
From Stockproof Require Import Calculus Steps Formula Reify Enclosure Range Branches.
Local Open Scope R_scope.
Local Open Scope lazy_bool_scope.

Definition are_coefficients a b (drift variance holding : R -> R) jumps :=
  stepwise a b jumps drift /\ stepwise a b jumps (fun x => / variance x) /\ stepwise a b jumps holding /\
  forall x, inside a b x -> 0 < variance x.

(** The levels at which a coefficient may jump, and a distance within which none switches again. *)
Record breaks := { jump_levels : list Q; reach : Q }.

Definition coefficients_pass d w mu sigma2 c0 :=
  let passes e := stepwise_passes (depth d) (jump_levels w) (reach w) e (low d) (high d) in
  passes mu &&& passes (inv sigma2) &&& passes c0 &&& throughout d (positive_test sigma2) Bottom Top.

Theorem coefficients_correct d w mu sigma2 c0 drift variance holding :
  denotes mu drift -> denotes sigma2 variance -> denotes c0 holding -> coefficients_pass d w mu sigma2 c0 = true ->
  are_coefficients (low d) (high d) drift variance holding (map Q2R (jump_levels w)).
Proof.
  intros Mu Sigma C0 [[[M%stepwise_correct S%stepwise_correct]%both_true C%stepwise_correct]%both_true P]%both_true.
  split; [exact (stepwise_ext _ _ _ _ _ Mu M)|]. split; [exact (stepwise_ext _ _ _ _ _ (read_inv _ _ Sigma) S)|].
  split; [exact (stepwise_ext _ _ _ _ _ C0 C)|]. intros x X. rewrite <- Sigma.
  exact (everywhere_correct d _ _ x (positive_tests _) P X).
Qed.
