//! Certificates as files: writing them, and reading either format for the kernel.
//!
//! None of this is trusted. Whatever it hands over, the kernel replays, and `check` prints only
//! what the kernel found about the statement that it was handed.

mod upgrade;

use serde::Deserialize;
use serde_json::{Value, json};
use sha2::{Digest, Sha256};

use crate::CheckError;
use crate::expr::Deadline;
use crate::kernel::certificate::document::{
    self, Certificate, Evaluation, FORMAT, MAX_BRANCHES, Rejection,
};
use crate::kernel::certificate::witness::Witness;
use crate::model::{Model, printable};
use crate::report::Report;
use crate::report::evaluation::Judged;

/// The SHA-256 of some JSON, written with sorted keys and no white space.
fn digest(mut content: Value) -> String {
    content.sort_all_objects();
    Sha256::digest(content.to_string()).iter().map(|byte| format!("{byte:02x}")).collect()
}

/// The digest that ties a report to its statement and its commentary.
fn seal(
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

/// A cause fit to print, though it may quote any part of the certificate.
fn brief(cause: impl std::fmt::Display) -> String {
    printable(&format!("{:.1000}", cause.to_string()))
}

fn rejected(cause: impl std::fmt::Display) -> CheckError {
    CheckError::Rejected(brief(cause))
}

fn altered() -> CheckError {
    rejected("its model or its report was altered after it was written")
}

fn read(text: &str) -> Result<Certificate, CheckError> {
    /// The least that makes a document a certificate.
    #[derive(Deserialize)]
    struct Head {
        format: u64,
        #[serde(rename = "witness")]
        _witness: serde::de::IgnoredAny,
    }
    let current = match serde_json::from_str::<Certificate>(text) {
        Ok(certificate) if certificate.format == FORMAT => {
            return (certificate.sha256 == seal(&certificate))
                .then_some(certificate)
                .ok_or_else(altered);
        }
        other => other,
    };
    let head =
        serde_json::from_str::<Head>(text).map_err(|cause| CheckError::Malformed(brief(cause)))?;
    match (head.format, current) {
        (1, _) => upgrade::from_format_1(text),
        (format, Err(cause)) if format == u64::from(FORMAT) => Err(rejected(cause)),
        (format, _) => Err(CheckError::Malformed(format!(
            "its format is {format}, and this version reads formats 1 and {FORMAT}"
        ))),
    }
}

impl From<Rejection> for CheckError {
    fn from(rejection: Rejection) -> Self {
        match rejection {
            Rejection::BadParameter => {
                rejected("its model is invalid: a parameter cannot be evaluated")
            }
            Rejection::TooManyBranches => {
                rejected(format!("its witness passes the limit of {MAX_BRANCHES} branches"))
            }
            Rejection::BadTree => rejected("its boxes do not cover the parameter ranges"),
            Rejection::Overreach { path, .. } if path.is_empty() => {
                rejected("its report is not an object")
            }
            Rejection::Overreach { path, stated, .. } if path == "parts" => {
                rejected(format!("the replay does not give the report's parts: it has {stated}"))
            }
            Rejection::Overreach { path, stated, found } => {
                rejected(format!("its report has {stated} at {path}, but the replay gives {found}"))
            }
            Rejection::OutOfTime => Self::OutOfTime,
        }
    }
}

/// Replays a certificate of either format, and gives the report that it proves.
pub fn check(text: &str, deadline: &Deadline) -> Result<Report, CheckError> {
    let certificate = read(text)?;
    let name = certificate.report["name"].as_str().map(str::to_owned);
    let model = Model::from_statement(certificate.statement.clone(), name)
        .map_err(|error| rejected(format!("its model is invalid: {error}")))?;
    let replayed = document::verify(&certificate, deadline)?;
    if upgrade::was_format_1(&certificate) {
        upgrade::check_closed_forms(&certificate, &replayed.facts)?;
    }
    let judged = certificate.evaluation.zip(replayed.evaluated).map(|(named, found)| Judged {
        policy: named.policy,
        found,
        digits: certificate.digits.min(crate::limits::DIGITS),
    });
    Ok(Report::new(model, replayed.facts).about_policy(judged))
}
