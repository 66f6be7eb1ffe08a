//! The control problem: the costs, the best (s,S) policy, and all other policies.

pub mod all_policies;
pub mod case;
pub mod forms;
pub mod holding;
pub mod martingale;
pub mod mirror;
pub mod optimum;
pub mod ordering;
pub mod policy;
pub mod problem;
pub mod qvi;
pub mod reach;
pub mod segment;
pub mod split;
pub mod table;
pub mod tariff;
#[cfg(test)]
mod tests;
pub mod zones;
