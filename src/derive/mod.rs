//! Finding closed forms and printing them. Nothing here is trusted: the kernel checks each form.
//!
//! `integrate` and `propose` find the forms, and `tidy` shapes them. `witness` serves `certify`.
//! For `derive`, `search` keeps the parameters as symbols and `derived` holds the result.

mod assemble;
mod assumptions;
mod band;
mod derived;
mod entry;
mod factor;
mod integrate;
mod levels;
mod mirror;
mod motion;
mod notation;
mod piecewise;
mod propose;
mod quotient;
mod search;
mod special;
#[cfg(feature = "symbolica")]
pub mod symbolica;
mod symbols;
mod tariff;
mod terms;
#[cfg(test)]
mod tests;
mod tidy;
mod tree;
mod witness;

pub use assumptions::Assumption;
pub use derived::Derived;
pub use entry::{Entry, Solution, Standing, Subject};
pub use motion::Motion;
pub use notation::{Format, IMPORTS, Notation};
pub use symbols::Meaning;
pub use witness::{verified_forms, with_forms};
