//! Exact formulas: algebra, the normal form, evaluation, and expansions at an end.

mod build;
mod calculus;
mod constant;
mod deadline;
mod envelope;
mod expansion;
mod exponents;
mod lower;
mod monomial;
mod node;
mod normal;
mod patch;
mod power;
mod run;
mod series;
pub mod solve;
mod tape;
mod tree;
mod value;

pub use constant::Ranges;
pub use deadline::Deadline;
pub use expansion::{Side, Tail};
pub use lower::{Extended, Fault, Formula, Hazard, Requirement, Scope};
pub use monomial::Monomial;
pub use node::{Expr, Func, Node, Var};
pub use series::{Coefficient, Limit, Series};
pub use tape::Tape;
pub use value::Form;

#[cfg(test)]
pub mod tests;
