//! Reading a certificate of either format, for the kernel to replay.
//!
//! None of this is trusted. Whatever it hands over, the kernel replays, and `check` prints only
//! what the kernel found about the statement that it was handed.

mod upgrade;

use std::fmt;

use serde::Deserialize;

use crate::certificate::seal;
use crate::expr::Deadline;
use crate::kernel::certificate::document::{self, Certificate, MAX_BRANCHES, Rejection};
use crate::kernel::certificate::witness::FORMAT;
use crate::limits;
use crate::model::{Model, printable};
use crate::report::Report;

/// Why a certificate was not accepted.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum CheckError {
    /// The text is not a certificate at all.
    Malformed(String),
    /// It does not prove what its report says.
    Rejected(String),
    /// Time ran out, so nothing is known either way.
    OutOfTime,
    /// This thread's floating-point arithmetic is not the standard one, so nothing was replayed.
    Arithmetic(&'static str),
}

impl CheckError {
    pub(crate) fn too_large() -> Self {
        let limit = limits::CERTIFICATE_BYTES >> 20;
        Self::Malformed(format!("it is past the size limit of {limit} MiB"))
    }
}

impl fmt::Display for CheckError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Malformed(reason) => write!(f, "not a certificate: {reason}"),
            Self::Rejected(reason) => write!(f, "the certificate is rejected: {reason}"),
            Self::OutOfTime => f.write_str("time ran out before the certificate was checked"),
            Self::Arithmetic(cause) => f.write_str(cause),
        }
    }
}

impl std::error::Error for CheckError {}

/// A cause fit to print, though it may quote any part of the certificate.
fn brief(cause: impl fmt::Display) -> String {
    printable(&format!("{:.1000}", cause.to_string()))
}

fn rejected(cause: impl fmt::Display) -> CheckError {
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
        Ok(certificate) if (2..=FORMAT).contains(&certificate.format) => {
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
        (format, Err(cause)) if (2..=u64::from(FORMAT)).contains(&format) => Err(rejected(cause)),
        (format, _) => Err(CheckError::Malformed(format!(
            "its format is {format}, and this version reads formats 1 to {FORMAT}"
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

/// Replays a certificate of any format, and gives the report that it proves.
pub fn check(text: &str, deadline: &Deadline) -> Result<Report, CheckError> {
    let certificate = read(text)?;
    let name = certificate.report["name"].as_str().map(str::to_owned);
    let model = Model::from_statement(certificate.statement.clone(), name)
        .map_err(|error| rejected(format!("its model is invalid: {error}")))?;
    let replayed = document::verify(&certificate, deadline)?;
    if upgrade::was_format_1(&certificate) {
        upgrade::check_closed_forms(&certificate, &replayed.facts)?;
    }
    let judged = replayed.evaluated.map(|judged| (judged, certificate.digits.min(limits::DIGITS)));
    Ok(Report::new(model, replayed.facts).about_policy(judged))
}
