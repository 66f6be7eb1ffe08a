//! The trusted part: witness types and the rules that check them.
//!
//! Nothing here imports the search. Only this module can build a proved or refuted
//! [`findings::Verdict`]. Each rule names its lemma under `proofs/`.

pub mod boundary;
pub mod case;
pub mod certificate;
pub mod conditions;
pub mod context;
pub mod family;
pub mod findings;
pub mod integral;
pub mod optimum;
pub mod panels;
pub mod problem;
pub mod profile;
pub mod qvi;
pub mod sign;
pub mod stretch;
pub mod witness;

pub use context::Options;
pub use witness::Witness;
