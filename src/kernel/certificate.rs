//! Writing a certificate, and replaying one. `docs/certificate.md` specifies the format.

use std::time::Instant;

use serde::{Deserialize, Serialize};
use serde_json::{Value, json};
use sha2::{Digest, Sha256};

use super::entailment::entails;
use super::family::{join, leaves, replay, whole};
use super::findings::Findings;
use super::{Options, Witness};
use crate::limits;
use crate::model::Model;

pub(super) const FORMAT: u32 = 1;

/// The most splits and leaves in a witness.
const MAX_BRANCHES: usize = 1 << 16;

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct Certificate<W> {
    format: u32,
    model: String,
    settings: Vec<(String, String)>,
    digits: u32,
    sha256: String,
    report: Value,
    witness: W,
}

/// Why a certificate was not accepted.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Rejection {
    /// It is no certificate at all.
    Malformed(String),
    /// It does not prove what its report says.
    Rejected(String),
    OutOfTime,
}

/// The hash that ties a report to its model, settings and digits.
pub fn digest(model: &str, settings: &[(String, String)], digits: u32, report: &Value) -> String {
    let mut content = json!([model, settings, digits, report]);
    content.sort_all_objects();
    Sha256::digest(content.to_string()).iter().map(|byte| format!("{byte:02x}")).collect()
}

pub fn write(model: &Model, options: &Options, report: &Value, witness: &Witness) -> String {
    let (text, settings, digits) = (model.text.clone(), model.settings.clone(), options.digits);
    let sha256 = digest(&text, &settings, digits, report);
    let certificate = Certificate {
        format: FORMAT,
        model: text,
        settings,
        digits,
        sha256,
        report: report.clone(),
        witness,
    };
    serde_json::to_string(&certificate).unwrap_or_default() + "\n"
}

fn read(text: &str) -> Result<Certificate<Witness>, Rejection> {
    /// The least that makes a document a certificate.
    #[derive(Deserialize)]
    struct Head {
        format: u64,
        #[serde(rename = "witness")]
        _witness: serde::de::IgnoredAny,
    }
    if text.len() > limits::CERTIFICATE_BYTES {
        return Err(Rejection::Malformed(format!(
            "it passes the size limit of {} bytes",
            limits::CERTIFICATE_BYTES
        )));
    }
    let unknown = |format: u64| {
        Rejection::Malformed(format!(
            "its format is {format}, and this version reads format {FORMAT}"
        ))
    };
    match serde_json::from_str::<Certificate<Witness>>(text) {
        Ok(certificate) if certificate.format == FORMAT => Ok(certificate),
        Ok(certificate) => Err(unknown(certificate.format.into())),
        Err(cause) => Err(match serde_json::from_str::<Head>(text) {
            Ok(head) if head.format == u64::from(FORMAT) => Rejection::Rejected(cause.to_string()),
            Ok(head) => unknown(head.format),
            Err(cause) => Rejection::Malformed(cause.to_string()),
        }),
    }
}

/// Replays a certificate. Gives its model, the findings of the replay, and its report, which
/// they imply.
pub fn check(text: &str, deadline: Option<Instant>) -> Result<(Model, Findings, Value), Rejection> {
    let Certificate { model, settings, digits, sha256, report, witness, .. } = read(text)?;
    let reject = |cause: &str| Rejection::Rejected(cause.to_owned());
    if sha256 != digest(&model, &settings, digits, &report) {
        return Err(reject("its model or its report was altered after it was written"));
    }
    let model = Model::parse(&model, &settings)
        .map_err(|error| reject(&format!("its model is invalid: {error}")))?;
    let options = Options { digits: digits.min(limits::DIGITS), deadline, ..Options::default() };
    if witness.0.len() > MAX_BRANCHES {
        return Err(reject(&format!("its witness passes the limit of {MAX_BRANCHES} branches")));
    }
    let (names, region) = whole(&model);
    let leaves = leaves(&region, &witness)
        .ok_or_else(|| reject("its boxes do not cover the parameter ranges"))?;
    let mut replayed = Vec::new();
    for (region, proof) in leaves {
        if options.out_of_time() {
            return Err(Rejection::OutOfTime);
        }
        let leaf = replay(&model, &region, proof, &options);
        replayed.push((region, leaf));
    }
    let findings =
        join(&names, replayed, options.digits).ok_or_else(|| reject("it has no proof"))?;
    match entails(&model, &findings, &report) {
        Ok(()) => Ok((model, findings, report)),
        Err(_) if options.out_of_time() => Err(Rejection::OutOfTime),
        Err(cause) => Err(Rejection::Rejected(cause)),
    }
}
