//! The process without orders: its ends, Condition 2.1, and the functions w_f.

pub mod boundary;
pub mod condition;
pub mod process;
pub mod stretch;
#[cfg(test)]
mod tests;
