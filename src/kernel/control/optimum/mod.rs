//! Whether F of (3.15) attains its infimum, and where.
//!
//! In the order in which they build on one another: the [`setting`] and the [`witness`]; what the
//! two [`ends`] offer; [`phi`] on the mesh; the [`sieve`] over pairs, and what may be
//! [`confine`]d to it; then the rules that reach a [`decision`], among which [`judge`] chooses.

mod barrier;
pub mod confine;
pub mod decision;
pub mod ends;
pub mod faces;
pub mod judge;
mod minimiser;
pub mod no_minimiser;
pub mod phi;
mod rare_orders;
mod second_line;
pub mod setting;
pub mod sieve;
mod unique;
pub mod witness;
