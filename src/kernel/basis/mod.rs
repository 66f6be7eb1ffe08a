//! What a rule may conclude, and in which context. No mathematics is done here.

pub mod answer;
pub mod clause;
pub mod context;
pub mod enclosure;
pub mod index;
pub mod orientation;
pub mod reason;
pub mod ruling;
pub mod span;
pub mod verdicts;
