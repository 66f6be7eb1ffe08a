//! A report's closed forms, which may be left unfound until something shows them.

use std::collections::BTreeMap;

use super::Report;
use crate::kernel::basis::context::Options;
use crate::kernel::certificate::witness::{Branch, Witness};
use crate::kernel::control::forms::form::Form;
use crate::statement::Ast;
use crate::{search, stack};

/// The formulas that the kernel has verified, and the text of each for programs.
pub(crate) struct ClosedForms {
    pub formulas: BTreeMap<Form, Ast>,
    pub texts: BTreeMap<Form, String>,
}

impl Report {
    /// For a report from [`search::verdicts`] on a model without ranges.
    pub(crate) fn with_forms_pending(self) -> Self {
        Self { are_forms_pending: true, ..self }
    }

    pub(crate) fn closed_forms(&self) -> &ClosedForms {
        self.forms.get_or_init(|| {
            let formulas = match &self.proof {
                Some((digits, _)) if self.are_forms_pending => {
                    let options = Options { digits: *digits, ..Options::default() };
                    stack::with_room(|| search::closed_forms(&self.model, &options))
                }
                _ => self.facts.closed_forms.clone(),
            };
            let spelling = self.model.spelling();
            let text =
                |(form, formula): (&Form, _)| (*form, spelling.constants(formula).to_string());
            ClosedForms { texts: formulas.iter().map(text).collect(), formulas }
        })
    }

    /// `witness` with the closed forms that were found after it.
    pub(super) fn with_late_forms(&self, mut witness: Witness) -> Witness {
        if let (true, [Branch::Leaf(proof)]) = (self.are_forms_pending, witness.0.as_mut_slice()) {
            proof.forms.clone_from(&self.closed_forms().formulas);
        }
        witness
    }
}
