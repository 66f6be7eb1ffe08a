//! Discounting and two-sided control: one verification theorem, and what it needs.
//! See `proofs/bands.md`, whose notation this folder keeps.
//!
//! A [`Side`](crate::expr::Side) names a side of the band, and the moves that lead away from it.

mod at_once;
pub mod best;
mod beyond;
pub mod candidate;
mod exact;
pub mod family;
pub mod gap;
pub mod given;
mod growth;
pub mod judge;
mod moves;
mod no_floor;
pub mod price;
mod rivals;
pub mod setting;
pub mod solutions;
pub mod sweep;
pub mod tail;
mod value;
pub mod valued;
pub mod witness;
