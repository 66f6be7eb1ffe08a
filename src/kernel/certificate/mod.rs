//! Whole proofs: one box of parameters, a family of boxes, and the replay of a certificate.

mod constants;
pub mod document;
mod entailment;
pub mod evaluation;
pub mod facts;
pub mod family;
pub mod given;
pub mod leaf;
pub mod region;
#[cfg(test)]
mod starved;
pub mod witness;
