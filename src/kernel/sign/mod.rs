//! The sign of a formula in x on a span. See `proofs/signs.md`.

mod chart;
mod pieces;
mod prove;
mod regularity;
mod scan;
#[cfg(test)]
pub(super) mod tests;

pub use pieces::{Piece, pieces};
pub use prove::{Outcome, prove, prove_between_kinks};
pub use regularity::{continuous, defined, locally_bounded, non_increasing, smooth};
