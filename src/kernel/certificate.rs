//! Writing a certificate, and replaying one. `docs/certificate.md` specifies the format.

use std::fmt;
use std::time::Instant;

use rug::Rational;
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};
use sha2::{Digest, Sha256};

use super::family::{join, leaves, replay, whole};
use super::findings::Findings;
use super::{Options, Witness};
use crate::limits;
use crate::model::Model;
use crate::number::decimal;

const FORMAT: u32 = 1;

/// Parts of a report that explain it. The digest covers them, and a replay writes them afresh.
const COMMENTARY: [&str; 2] = ["reason", "witness"];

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

impl fmt::Display for Rejection {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Malformed(cause) => write!(out, "this is not a certificate: {cause}"),
            Self::Rejected(cause) => write!(out, "the certificate is rejected: {cause}"),
            Self::OutOfTime => out.write_str("time ran out before the certificate was replayed"),
        }
    }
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

/// Replays a certificate. Gives its model and the findings of the replay, which imply its report.
pub fn check(text: &str, deadline: Option<Instant>) -> Result<(Model, Findings), Rejection> {
    let Certificate { model, settings, digits, sha256, report, witness, .. } = read(text)?;
    let reject = |cause: &str| Rejection::Rejected(cause.to_owned());
    if sha256 != digest(&model, &settings, digits, &report) {
        return Err(reject("its model or its report was altered after it was written"));
    }
    let model = Model::parse(&model, &settings)
        .map_err(|error| reject(&format!("its model is invalid: {error}")))?;
    let options = Options { digits: digits.min(limits::DIGITS), deadline, ..Options::default() };
    let (names, region) = whole(&model);
    let leaves = leaves(&region, &witness)
        .ok_or_else(|| reject("its boxes do not cover the parameter ranges"))?;
    let replayed = leaves.into_iter().map(|(region, proof)| {
        let leaf = replay(&model, &region, proof, &options);
        (region, leaf)
    });
    let findings = join(&names, replayed.collect(), options.digits)
        .ok_or_else(|| reject("it has no proof"))?;
    match compare(&report, &model, &findings) {
        Ok(()) => Ok((model, findings)),
        Err(_) if options.out_of_time() => Err(Rejection::OutOfTime),
        Err(cause) => Err(Rejection::Rejected(cause)),
    }
}

fn compare(report: &Value, model: &Model, findings: &Findings) -> Result<(), String> {
    let found = serde_json::to_value(findings).map_err(|error| error.to_string())?;
    let claimed = report.as_object().ok_or("its report is not an object")?;
    claimed.iter().try_for_each(|(key, value)| match key.as_str() {
        "format" if *value == json!(FORMAT) => Ok(()),
        "name" if *value == json!(model.name) => Ok(()),
        "model" => Ok(()),
        "parts" => parts_follow(value, &found)
            .ok_or_else(|| "the replay does not give the report's parts".to_owned()),
        _ => follows(key, value, &found[key]),
    })
}

fn enclosure(value: &Value) -> Option<[Rational; 2]> {
    let [lo, hi] = value.as_array()?.as_slice() else { return None };
    Some([decimal::parse(lo.as_str()?)?, decimal::parse(hi.as_str()?)?])
}

/// Checks that what is claimed at `path` is no stronger than what was found.
fn follows(path: &str, claimed: &Value, found: &Value) -> Result<(), String> {
    let holds = match claimed {
        Value::Null => true,
        Value::Object(fields) => {
            let mut statements =
                fields.iter().filter(|(key, _)| !COMMENTARY.contains(&key.as_str()));
            return statements.try_for_each(|(key, value)| {
                follows(&format!("{path}/{key}"), value, &found[key])
            });
        }
        _ if claimed == found || claimed == "undecided" => true,
        _ => enclosure(claimed)
            .zip(enclosure(found))
            .is_some_and(|(outer, inner)| outer[0] <= inner[0] && inner[1] <= outer[1]),
    };
    if holds {
        Ok(())
    } else {
        Err(format!("its report has {claimed} at {path}, but the replay gives {found}"))
    }
}

/// Checks each claimed part against every replayed part that it overlaps.
fn parts_follow(claimed: &Value, found: &Value) -> Option<()> {
    let classes = ["left", "right"].map(|side| &found["boundaries"][side]["class"]);
    let statuses: Vec<&Value> =
        found["verdicts"].as_object()?.values().map(|verdict| &verdict["status"]).collect();
    let uniform = [json!({"parameters": [], "classes": classes, "statuses": statuses})];
    let found = found["parts"].as_array().map_or(&uniform[..], Vec::as_slice);
    let ranges = |part: &Value| {
        part["parameters"]
            .as_array()?
            .iter()
            .map(|pair| enclosure(&pair[1]))
            .collect::<Option<Vec<_>>>()
    };
    let found_ranges = found.iter().map(ranges).collect::<Option<Vec<_>>>()?;
    for part in claimed.as_array()? {
        let own = ranges(part)?;
        let overlaps = |other: &[[Rational; 2]]| {
            own.iter().zip(other).all(|(a, b)| a[0] < b[1] && b[0] < a[1])
        };
        let mut met =
            found.iter().zip(&found_ranges).filter(|(_, ranges)| overlaps(ranges)).peekable();
        met.peek()?;
        for ((other, _), key) in met.flat_map(|other| [(other, "classes"), (other, "statuses")]) {
            part[key]
                .as_array()?
                .iter()
                .enumerate()
                .try_for_each(|(index, word)| follows(key, word, &other[key][index]).ok())?;
        }
    }
    Some(())
}
