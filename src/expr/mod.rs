//! Exact formulas: algebra, the normal form, evaluation, and expansions at an end.

mod build;
mod calculus;
mod constant;
mod display;
mod expansion;
mod exponents;
mod lower;
mod monomial;
mod node;
mod normal;
mod power;
mod series;
pub mod solve;
mod tape;

pub use constant::Ranges;
pub use expansion::{Side, Tail};
pub use lower::{Fault, Formula, Requirement, Scope};
pub use monomial::Monomial;
pub use node::{Expr, Func, Node, Var};
pub use series::{Coefficient, Limit, Series};
pub use tape::{Form, Tape};

#[cfg(test)]
pub mod tests;
