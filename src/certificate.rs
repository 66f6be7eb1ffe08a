//! Writing a certificate. `replay` reads one back.

use serde_json::{Value, json};
use sha2::{Digest, Sha256};

use crate::kernel::certificate::document::{Certificate, Evaluation};
use crate::kernel::certificate::witness::{FORMAT, Witness};
use crate::model::Model;

/// The SHA-256 of some JSON, written with sorted keys and no white space.
pub fn digest(mut content: Value) -> String {
    content.sort_all_objects();
    Sha256::digest(content.to_string()).iter().map(|byte| format!("{byte:02x}")).collect()
}

/// The digest that ties a report to its statement and its commentary.
pub fn seal(
    Certificate { statement, model, settings, digits, report, evaluation, .. }: &Certificate,
) -> String {
    let policy = evaluation.as_ref().map(|named| &named.policy);
    digest(json!([model, settings, digits, report, statement, policy]))
}

/// The text of a certificate for `report`.
pub fn write(
    model: &Model,
    digits: u32,
    report: Value,
    witness: Witness,
    evaluation: Option<Evaluation>,
) -> String {
    let mut certificate = Certificate {
        format: FORMAT,
        statement: model.statement().clone(),
        evaluation,
        model: model.text.clone(),
        settings: model.settings.clone(),
        digits,
        sha256: String::new(),
        report,
        witness,
    };
    certificate.sha256 = seal(&certificate);
    serde_json::to_string(&certificate).unwrap_or_default() + "\n"
}
