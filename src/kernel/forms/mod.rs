//! Closed forms, and the formulas under `[claims]`.
//!
//! See `proofs/closed-forms.md` and `proofs/claims.md`.

mod claims;
mod functions;
mod identity;
mod levels;
#[cfg(test)]
mod tests;
mod value;

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

pub use claims::attach;
pub use functions::{Gamma, Rules};
pub use identity::{limit, samples, vanishes};
pub use levels::Conditions;

use super::conditions::Clause;
use crate::expr::Expr;
use crate::syntax::Ast;

/// A function of the level that may have a closed form. Each comes after those that it needs.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Form {
    ScaleDensity,
    SpeedDensity,
    Scale,
    Speed,
    ZetaDerivative,
    Zeta,
    G0Derivative,
    G0,
}

impl Form {
    /// The paper's symbol.
    pub fn symbol(self) -> &'static str {
        ["s", "m", "S", "M", "zeta'", "zeta", "g0'", "g0"][self as usize]
    }
}

/// The closed forms that have passed their rules.
#[derive(Clone, Debug, Default)]
pub struct Verified(BTreeMap<Form, Expr>);

impl Verified {
    pub fn get(&self, form: Form) -> Option<&Expr> {
        self.0.get(&form)
    }

    /// Checks a proposal, and keeps it if it holds.
    pub fn admit(&mut self, rules: &Rules, form: Form, proposal: &Ast) -> Clause {
        let formula = match rules.problem.scope.formula(proposal) {
            Ok(formula) => formula,
            Err(fault) => return Clause::Open(fault.to_string()),
        };
        let given = |needed: Form, rule: &dyn Fn(&Expr) -> Clause| {
            let missing = || Clause::Open(format!("{} is not verified", needed.symbol()));
            self.get(needed).map_or_else(missing, rule)
        };
        let clause = match form {
            Form::ScaleDensity => rules.scale_density(&formula),
            Form::SpeedDensity => given(Form::ScaleDensity, &|s| rules.reciprocal(&formula, s)),
            Form::Scale => given(Form::ScaleDensity, &|s| rules.antiderivative(&formula, s)),
            Form::Speed => given(Form::SpeedDensity, &|m| rules.antiderivative(&formula, m)),
            Form::Zeta | Form::G0 => rules.potential(form, &formula),
            Form::ZetaDerivative | Form::G0Derivative => rules.slope(form, &formula, &[]),
        };
        if clause.holds() {
            self.0.insert(form, formula.value);
        }
        clause
    }
}
