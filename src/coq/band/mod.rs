//! A floor and a ceiling on the least cost under a discount, or with moves both ways.
//! `proofs/coq/Bands.v` checks them.

mod beyond;
mod clauses;
mod element;
mod function;
mod mesh;
mod search;
mod setting;
mod text;
mod wing;
mod witness;

pub use text::part;
