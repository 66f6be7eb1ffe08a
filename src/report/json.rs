//! The JSON report: the kernel's statements, with commentary beside them.

use serde::Serialize;
use serde_json::{Value, json};

use super::findings::Verdicts;
use super::reasons::code;
use super::{Report, understood};
pub use crate::kernel::certificate::document::REPORT_FORMAT as FORMAT;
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
    /// The facts with their reasons: all of the JSON report but the closed forms and the model.
    pub(crate) fn findings_json(&self) -> Value {
        let (findings, mut report) = (&self.findings, json!(self.facts));
        annotate(&mut report["boundaries"]["left"], &findings.boundaries.left);
        annotate(&mut report["boundaries"]["right"], &findings.boundaries.right);
        for (condition, verdict) in findings.verdicts.iter().flat_map(Verdicts::iter) {
            annotate(&mut report["verdicts"][condition.key()], verdict);
        }
        if let Some(all) = &findings.all_policies {
            annotate(&mut report["all_policies"], &all.verdict);
        }
        if let Some(hypotheses) = &findings.martingale {
            report["lemma_3.15"] = json!(hypotheses);
        }
        if let Some(reflection) = &self.facts.reflection {
            let (reason, code) =
                (self.wording().reason(&reflection.reason), code(&reflection.reason));
            annotate(&mut report["reflection"], json!({"reason": reason, "code": code}));
        }
        if !findings.claims.is_empty() {
            report["claims"] = json!(findings.claims);
        }
        report
    }

    pub(crate) fn json(&self) -> Value {
        if let Some(evaluation) = self.evaluation() {
            return evaluation.json();
        }
        let mut report = self.findings_json();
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
