//! The trusted part: the rules that decide, in layers. Each layer imports only those before it.
//!
//! 1. [`basis`]: what a rule may conclude, and in which context.
//! 2. [`tactics`]: choices that affect only whether a rule succeeds. Nothing there need be right.
//! 3. [`analysis`]: one formula: its signs, its tails, and enclosures on panels.
//! 4. [`diffusion`]: the process without orders.
//! 5. [`control`]: the costs, the optimum, and all policies.
//! 6. [`band`]: discounting, and control on both sides.
//! 7. [`certificate`]: ranges of parameters, and the replay of a whole proof.
//!
//! A rule's comment gives its hypotheses, its conclusion and its lemma under `proofs/`. Rules
//! return facts; `report` words them.

pub mod analysis;
pub mod band;
pub mod basis;
pub mod certificate;
pub mod control;
pub mod diffusion;
pub mod tactics;
