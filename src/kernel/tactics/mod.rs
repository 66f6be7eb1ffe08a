//! Choices that affect only success: where to cut, what to try next, and how much to spend.
//!
//! No lemma depends on anything here. Each rule checks whatever it takes from this folder.

pub mod bands;
pub mod budgets;
pub mod cuts;
pub mod levels;
pub mod pairs;
