//! A report's closed forms, which may be left unfound until something shows them.

use std::collections::BTreeMap;

use super::Report;
use crate::expr::Deadline;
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

static NONE: ClosedForms = ClosedForms { formulas: BTreeMap::new(), texts: BTreeMap::new() };

impl Report {
    /// For a report from [`search::verdicts`] on a model without ranges. Whatever could stop that
    /// search can stop the one for the closed forms.
    pub(crate) fn with_forms_pending(self, deadline: Deadline) -> Self {
        Self { pending: Some(deadline), ..self }
    }

    pub(crate) fn closed_forms(&self) -> &ClosedForms {
        self.closed_forms_by(&self.pending.clone().unwrap_or_default())
    }

    /// Nothing is kept of a search that `deadline` stops, so a later one may still find them all.
    pub(crate) fn closed_forms_by(&self, deadline: &Deadline) -> &ClosedForms {
        if let Some(forms) = self.forms.get() {
            return forms;
        }
        let formulas = match (&self.proof, &self.pending) {
            (Some((digits, _)), Some(_)) => {
                let options =
                    Options { digits: *digits, deadline: deadline.clone(), ..Options::default() };
                let seek = || stack::with_room(|| search::closed_forms(&self.model, &options));
                match (!deadline.passed()).then(seek) {
                    Some(formulas) if !deadline.passed() => formulas,
                    _ => return &NONE,
                }
            }
            _ => self.facts.closed_forms.clone(),
        };
        let spelling = self.model.spelling();
        let text = |(form, formula): (&Form, _)| (*form, spelling.constants(formula).to_string());
        let texts = formulas.iter().map(text).collect();
        self.forms.get_or_init(|| ClosedForms { texts, formulas })
    }

    /// `witness` with the closed forms that were found after it.
    pub(super) fn with_late_forms(&self, mut witness: Witness) -> Witness {
        if let (Some(_), [Branch::Leaf(proof)]) = (&self.pending, witness.0.as_mut_slice()) {
            proof.forms.clone_from(&self.closed_forms().formulas);
        }
        witness
    }
}
