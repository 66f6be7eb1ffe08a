//! Hands each proposed closed form to its rule, and keeps those that pass.

use std::collections::BTreeMap;

use super::form::Form;
use super::functions::{Gamma, Rules};
use crate::expr::{Expr, Fault};
use crate::kernel::basis::clause::Clause;
use crate::kernel::basis::reason::Cause;
use crate::kernel::basis::ruling::Check;
use crate::statement::Ast;

/// The closed forms that have passed their rules.
#[derive(Clone, Debug, Default)]
pub struct Verified(BTreeMap<Form, Expr>);

impl Verified {
    pub fn get(&self, form: Form) -> Option<&Expr> {
        self.0.get(&form)
    }

    /// Checks a proposal, and keeps it if it holds.
    pub fn admit(&mut self, rules: &Rules, form: Form, proposal: &Ast) -> Check {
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
    ) -> Check {
        let open = |clause, cause| Check::Open(rules.problem.context.unshown(clause, cause));
        let lower = |formula| rules.problem.scope.formula(formula);
        let gammas = gammas.iter().map(|[factor, order, argument]| {
            Ok(Gamma { factor: lower(factor)?, order: lower(order)?, argument: lower(argument)? })
        });
        let (formula, gammas) = match (lower(plain), gammas.collect::<Result<Vec<_>, Fault>>()) {
            (Ok(formula), Ok(gammas)) => (formula, gammas),
            _ => return open(Clause::FormulaIsReadable, Cause::BadWitness),
        };
        let given = |needed: Form, rule: &dyn Fn(&Expr) -> Check| {
            self.get(needed).map_or_else(|| open(Clause::DensityIsVerified, Cause::NoWitness), rule)
        };
        let check = match form {
            Form::Scale => given(Form::ScaleDensity, &|s| rules.integral(&formula, &gammas, s)),
            Form::Speed => given(Form::SpeedDensity, &|m| rules.integral(&formula, &gammas, m)),
            Form::ZetaDerivative | Form::G0Derivative => rules.slope(form, &formula, &gammas),
            _ if !gammas.is_empty() => open(Clause::SpecialFunctionFits, Cause::NoRule),
            Form::ScaleDensity => rules.scale_density(&formula),
            Form::SpeedDensity => given(Form::ScaleDensity, &|s| rules.reciprocal(&formula, s)),
            Form::Zeta | Form::G0 => rules.potential(form, &formula),
        };
        if check.holds() && gammas.is_empty() {
            self.0.insert(form, formula.value);
        }
        check
    }
}
