//! The JSON report: the kernel's statements, with commentary beside them.

use serde::Serialize;
use serde_json::{Value, json};

use super::findings::Verdicts;
use super::{Report, understood};
use crate::kernel::certificate::stated;
pub use crate::kernel::certificate::stated::FORMAT;
use crate::model::Model;

/// Adds the keys of `commentary` that an object lacks.
pub(super) fn annotate(object: &mut Value, commentary: impl Serialize) {
    if let (Some(object), Value::Object(commentary)) = (object.as_object_mut(), json!(commentary)) {
        for (key, value) in commentary {
            object.entry(key).or_insert(value);
        }
    }
}

/// A whole document: the model's name, then `statements`, then the model as it was understood.
pub(super) fn framed(model: &Model, statements: Value) -> Value {
    let mut document = json!({"format": FORMAT, "name": model.name()});
    annotate(&mut document, statements);
    let notes = model.notes();
    if !notes.is_empty() {
        document["notes"] = json!(notes);
    }
    document["model"] = understood::json(model);
    document
}

impl Report {
    pub(crate) fn json(&self) -> Value {
        if let Some(evaluation) = self.evaluation() {
            return evaluation.json();
        }
        let (findings, mut report) = (&self.findings, stated::of_facts(&self.facts));
        annotate(&mut report["boundaries"]["left"], &findings.boundaries.left);
        annotate(&mut report["boundaries"]["right"], &findings.boundaries.right);
        for (key, verdict) in
            Verdicts::KEYS.into_iter().zip(findings.verdicts.iter().flat_map(Verdicts::all))
        {
            annotate(&mut report["verdicts"][key], verdict);
        }
        if let Some(all) = &findings.all_policies {
            annotate(&mut report["all_policies"], &all.verdict);
        }
        for (key, verdict) in ["a", "b", "c"]
            .into_iter()
            .zip(findings.extent.martingale.iter().flat_map(|own| own.all()))
        {
            annotate(&mut report["lemma_3.15"][key], verdict);
        }
        if let Some(reflection) = &findings.extent.reflection {
            annotate(
                &mut report["reflection"],
                json!({"reason": reflection.reason, "code": reflection.code}),
            );
        }
        for (claim, verdict) in &findings.claims {
            annotate(&mut report["claims"][claim.key()], verdict);
        }
        let forms = &self.closed_forms().texts;
        if !forms.is_empty() {
            report["closed_forms"] = json!(forms);
        }
        framed(&self.model, report)
    }
}

/// Indented JSON with a final line end, and with nothing in it that could steer a terminal.
pub fn pretty(value: &Value) -> String {
    let mut text = String::new();
    for c in format!("{value:#}\n").chars() {
        match c {
            '\u{7f}'..='\u{9f}' | '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}' => {
                text.push_str(&format!("\\u{:04x}", u32::from(c)));
            }
            _ => text.push(c),
        }
    }
    text
}
