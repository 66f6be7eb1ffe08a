//! Exact and interval arithmetic, and Taylor forms.

mod big;
pub mod decimal;
mod double;
mod elementary;
mod float;
mod interval;
mod sign;
mod taylor;

pub use big::{Big, until, with_precision};
pub use elementary::Smooth;
pub use float::Float;
pub use interval::Interval;
pub use sign::Signs;
pub use taylor::Taylor;

#[cfg(test)]
pub mod tests;
