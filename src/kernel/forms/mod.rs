//! Closed forms, and the formulas under `[claims]`.
//!
//! See `proofs/closed-forms.md` and `proofs/claims.md`.

mod bases;
mod claims;
mod functions;
mod identity;
mod levels;
#[cfg(test)]
mod tests;
mod value;

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

pub use claims::Checked;
use functions::Gamma;
pub use functions::Rules;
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
    pub const ALL: [Self; 8] = [
        Self::ScaleDensity,
        Self::SpeedDensity,
        Self::Scale,
        Self::Speed,
        Self::ZetaDerivative,
        Self::Zeta,
        Self::G0Derivative,
        Self::G0,
    ];

    /// Its key in JSON.
    pub fn key(self) -> &'static str {
        let keys = ["scale_density", "speed_density", "scale", "speed"];
        [keys, ["zeta_derivative", "zeta", "g0_derivative", "g0"]][self as usize / 4]
            [self as usize % 4]
    }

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
        self.admit_with_gammas(rules, form, proposal, &[])
    }

    /// Checks `plain` plus each factor times Gamma(order, argument), given in that order. Only
    /// a proposal with no such term is kept.
    pub fn admit_with_gammas(
        &mut self,
        rules: &Rules,
        form: Form,
        plain: &Ast,
        gammas: &[[Ast; 3]],
    ) -> Clause {
        let lower = |formula| rules.problem.scope.formula(formula);
        let gammas = gammas.iter().map(|[factor, order, argument]| {
            Ok(Gamma { factor: lower(factor)?, order: lower(order)?, argument: lower(argument)? })
        });
        let (formula, gammas) = match (lower(plain), gammas.collect::<Result<Vec<_>, _>>()) {
            (Ok(formula), Ok(gammas)) => (formula, gammas),
            (Err(fault), _) | (_, Err(fault)) => return Clause::Open(fault.to_string()),
        };
        let given = |needed: Form, rule: &dyn Fn(&Expr) -> Clause| {
            let missing = || Clause::Open(format!("{} is not verified", needed.symbol()));
            self.get(needed).map_or_else(missing, rule)
        };
        let clause = match form {
            Form::Scale => given(Form::ScaleDensity, &|s| rules.integral(&formula, &gammas, s)),
            Form::Speed => given(Form::SpeedDensity, &|m| rules.integral(&formula, &gammas, m)),
            Form::ZetaDerivative | Form::G0Derivative => rules.slope(form, &formula, &gammas),
            _ if !gammas.is_empty() => Clause::Open("no rule has gamma functions here".into()),
            Form::ScaleDensity => rules.scale_density(&formula),
            Form::SpeedDensity => given(Form::ScaleDensity, &|s| rules.reciprocal(&formula, s)),
            Form::Zeta | Form::G0 => rules.potential(form, &formula),
        };
        if clause.holds() && gammas.is_empty() {
            self.0.insert(form, formula.value);
        }
        clause
    }
}
