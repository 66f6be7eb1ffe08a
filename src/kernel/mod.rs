//! The trusted part: witness types and the rules that check them.
//!
//! Nothing here imports the search. Only this module can build a proved or refuted
//! [`findings::Verdict`]. Each rule names its lemma under `proofs/`.

pub mod boundary;
pub mod case;
pub mod certificate;
pub mod conditions;
pub mod context;
mod entailment;
pub mod extent;
pub mod family;
pub mod findings;
pub mod forms;
pub mod integral;
pub mod martingale;
pub mod optimum;
pub mod panels;
pub mod policy;
pub mod problem;
pub mod profile;
pub mod qvi;
pub mod reach;
pub mod sign;
#[cfg(test)]
mod starved;
pub mod stretch;
pub mod witness;

pub use context::Options;
pub use witness::Witness;
