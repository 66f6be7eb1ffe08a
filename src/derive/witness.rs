//! The closed forms and the exact levels that `certify` puts before the kernel.

use super::levels;
use super::propose::Proposer;
use super::symbols::Symbols;
use super::tidy::tidy;
use crate::kernel::case::Leaf;
use crate::kernel::forms::{self, Form, Rules};
use crate::kernel::witness::Proof;
use crate::model::{Claim, Model};

/// Adds closed forms to `proof`, and has the kernel add them and the claims' verdicts to `leaf`.
pub fn complete(model: &Model, rules: &Rules, leaf: &mut Leaf, proof: &mut Proof) {
    let about_optimum = model.claims.iter().any(|(claim, _)| *claim >= Claim::G);
    if about_optimum || !model.is_family() {
        let mut proposer = Proposer::new(rules.problem, None, Symbols::default());
        let mut offer = |form: Form| {
            let proposal = rules.exists(form).holds().then(|| proposer.propose(form)).flatten();
            proposal.map(|proposal| proof.forms.insert(form, proposal.ast().to_string())).is_some()
        };
        if offer(Form::ScaleDensity) && offer(Form::SpeedDensity) {
            // A slope is shown only where its integral has no closed form.
            let _ = offer(Form::Zeta) || offer(Form::ZetaDerivative);
            let _ = offer(Form::G0) || offer(Form::G0Derivative);
        }
    }
    if about_optimum && let Some(best) = &leaf.minimiser {
        let pair = levels::exact(model, rules, proof, best);
        proof.levels = pair.map(|pair| pair.map(|level| tidy(&level).to_string()));
    }
    forms::attach(model, rules, proof, leaf);
    proof.forms.retain(|form, _| leaf.findings.closed_forms.contains_key(form));
}
