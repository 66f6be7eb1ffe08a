//! Exact and interval arithmetic, and Taylor forms.

mod big;
pub mod decimal;
mod double;
mod elementary;
mod environment;
mod float;
#[cfg(any(target_arch = "aarch64", all(target_feature = "avx", target_feature = "fma")))]
mod ieee1788;
mod interval;
mod sign;
mod taylor;

pub use big::{Big, until, with_precision};
pub use elementary::Smooth;
pub use environment::check_environment;
pub use float::Float;
pub use interval::Interval;
pub use sign::Signs;
pub use taylor::Taylor;

#[cfg(test)]
pub mod tests;
