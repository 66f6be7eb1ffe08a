//! One formula at a time: its signs, its regularity, its tails, and linear equations on panels.

mod bases;
pub(in crate::kernel) mod chart;
pub mod identity;
pub mod limits;
mod margin;
pub mod mesh;
pub mod off_kinks;
pub mod outcome;
pub mod panels;
pub mod pieces;
pub mod profile;
#[cfg(test)]
mod profile_tests;
pub mod regularity;
mod scan;
pub mod seams;
pub mod sign;
pub mod tail_integral;
#[cfg(test)]
mod tail_tests;
#[cfg(test)]
pub(super) mod tests;
