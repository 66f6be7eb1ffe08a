//! Closed forms, and the formulas under `[claims]`.
//!
//! See `proofs/closed-forms.md` and `proofs/claims.md`.

pub mod claims;
pub mod form;
pub mod functions;
pub mod levels;
#[cfg(test)]
mod tests;
mod value;
pub mod verified;
