//! The closed forms and the exact levels that `certify` puts before the kernel.

use std::collections::BTreeMap;

use super::levels;
use super::propose::Proposer;
use super::symbols::Symbols;
use super::tidy::tidy;
use crate::kernel::certificate::leaf::Leaf;
use crate::kernel::certificate::witness::Proof;
use crate::kernel::control::forms::claims::Checked;
use crate::kernel::control::forms::form::Form;
use crate::kernel::control::forms::functions::Rules;
use crate::model::Model;
use crate::model::floats::{Values, constant};
use crate::statement::Ast;

/// The longest formula that is proposed, in characters of its canonical form.
const LENGTH: usize = 8_000;

/// The highest power of a sum, which the kernel may have to multiply out.
const HIGHEST_POWER: f64 = 40.0;

/// Whether a formula is short enough to be of use and quick to verify, and a certificate can hold it.
fn fits_a_report(formula: &Ast) -> bool {
    let text = formula.canonical();
    let is_high_power = |(node, _): (&Ast, usize)| match node {
        Ast::Power(base, exponent) if base.nodes().any(|(part, _)| matches!(part, Ast::Sum(_))) => {
            constant(exponent, &Values::new()).abs() > HIGHEST_POWER
        }
        _ => false,
    };
    text.len() <= LENGTH
        && !formula.nodes().any(is_high_power)
        && Ast::from_canonical(&text).is_ok()
}

fn proposals(rules: &Rules) -> BTreeMap<Form, Ast> {
    if rules.problem.orientation.is_mirrored() {
        return BTreeMap::new();
    }
    let mut proposer = Proposer::new(rules.problem, None, Symbols::default());
    let mut found = BTreeMap::new();
    let mut offer = |form: Form| {
        let proposal = rules.exists(form).holds().then(|| proposer.propose(form)).flatten();
        let formula = proposal.map(|proposal| proposal.ast()).filter(fits_a_report);
        formula.map(|formula| found.insert(form, formula)).is_some()
    };
    if offer(Form::ScaleDensity) && offer(Form::SpeedDensity) {
        // A slope is shown only where its integral has no closed form.
        let _ = offer(Form::Zeta) || offer(Form::ZetaDerivative);
        let _ = offer(Form::G0) || offer(Form::G0Derivative);
    }
    found
}

/// The closed forms that the kernel accepts, for a model without claims.
pub fn verified_forms(model: &Model, rules: &Rules) -> BTreeMap<Form, Ast> {
    Checked::new(model.statement(), rules, &proposals(rules)).formulas
}

/// The findings and the proof of `solve`, with the closed forms and the claims added. Those that
/// need no optimum come first, so that a long search cannot use up their time.
pub fn with_forms(
    model: &Model,
    rules: &Rules,
    solve: impl FnOnce() -> (Leaf, Proof),
) -> (Leaf, Proof) {
    let on_optimum =
        model.statement().claims.iter().any(|(claim, _)| {
            claim.is_on_optimum() && model.statement().tolerance(*claim).is_none()
        });
    let forms = if on_optimum || !model.is_family() { proposals(rules) } else { BTreeMap::new() };
    let checked = Checked::new(model.statement(), rules, &forms);
    let (mut leaf, mut proof) = solve();
    if on_optimum && let Some(best) = leaf.minimiser() {
        let pair = levels::exact(model, rules.problem, &checked.forms, best);
        proof.levels = pair
            .map(|pair| pair.map(|level| tidy(&level)))
            .filter(|pair| pair.iter().all(fits_a_report));
    }
    proof.forms.clone_from(&checked.formulas);
    leaf.add_claims(checked, proof.levels.as_ref());
    (leaf, proof)
}
