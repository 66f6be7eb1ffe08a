//! Whether a stated report says no more than a replay found. See `docs/certificate.md`.

use rug::Rational;
use serde_json::{Value, json};

use super::facts::Part;
use super::region::Region;
use crate::kernel::basis::answer::NULL_IS_A_STATEMENT;
use crate::kernel::basis::context::Options;
use crate::number::decimal;

/// Keys that explain a report, at any depth. They state nothing, and a replay writes them afresh.
const COMMENTARY: [&str; 3] = ["reason", "code", "witness"];
/// The same for whole paths: the model's name, the notes on it, and printed formulas.
const PRINTED: [&str; 10] = [
    "name",
    "model",
    "notes",
    "closed_forms",
    "policy/kind",
    "policy/y",
    "policy/z",
    "policy/up",
    "policy/down",
    "policy/density/formula",
];

/// The keys for which "undecided" is a value, and says nothing.
const MAY_BE_UNDECIDED: [&str; 3] = ["/status", "/class", "/cheapest"];
/// The parts that a run may leave undecided where a longer one finds that they do not apply.
const MAY_BE_LACKING: [&str; 2] = ["reflection", "lemma_3.15"];

/// A statement that does not follow.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Overreach {
    pub path: String,
    pub stated: Value,
    pub found: Value,
}

/// Checks that every statement in `report` follows from those `found`. A family's parts must
/// follow from those of `cover`.
pub fn entails(
    report: &Value,
    found: &Value,
    cover: &[(Region, Part)],
    options: &Options,
) -> Result<(), Box<Overreach>> {
    let overreach = |path: &str, stated: &Value, found: &Value| {
        Box::new(Overreach { path: path.to_owned(), stated: stated.clone(), found: found.clone() })
    };
    let statements = report.as_object().ok_or_else(|| overreach("", report, &Value::Null))?;
    statements.iter().try_for_each(|(key, stated)| match (key.as_str(), stated) {
        ("parts", Value::Array(parts)) if *stated != found[key] => {
            let fails =
                |part: &&Value| options.out_of_time() || part_follows(part, cover).is_none();
            parts.iter().find(fails).map_or(Ok(()), |part| Err(overreach(key, part, &Value::Null)))
        }
        _ => follows(key, stated, &found[key]),
    })
}

fn enclosure(value: &Value) -> Option<[Rational; 2]> {
    let [lo, hi] = value.as_array()?.as_slice() else { return None };
    Some([decimal::parse_plain(lo.as_str()?)?, decimal::parse_plain(hi.as_str()?)?])
}

/// Checks that what is stated at `path` is no stronger than what was found.
fn follows(path: &str, stated: &Value, found: &Value) -> Result<(), Box<Overreach>> {
    let holds = match (stated, found, enclosure(stated).zip(enclosure(found))) {
        _ if PRINTED.contains(&path) || stated == found => true,
        (Value::Null, ..) => !NULL_IS_A_STATEMENT.contains(&path),
        _ if stated == "undecided" => MAY_BE_UNDECIDED.iter().any(|key| path.ends_with(key)),
        (Value::Object(fields), ..) => {
            let mut statements =
                fields.iter().filter(|(key, _)| !COMMENTARY.contains(&key.as_str()));
            statements.try_for_each(|(key, value)| {
                follows(&format!("{path}/{key}"), value, &found[key])
            })?;
            // An object says that its subject exists, as an `optimum` does, whatever its fields say.
            found.is_object() || MAY_BE_LACKING.iter().any(|key| path.starts_with(key))
        }
        (.., Some((outer, inner))) => outer[0] <= inner[0] && inner[1] <= outer[1],
        _ => false,
    };
    match holds {
        true => Ok(()),
        false => Err(Box::new(Overreach {
            path: path.to_owned(),
            stated: stated.clone(),
            found: found.clone(),
        })),
    }
}

/// Lemma 2 of `proofs/families.md`: a stated part is a box with an interior, lies within the whole,
/// and follows from every replayed part that it overlaps. Bounds are compared exactly.
fn part_follows(part: &Value, cover: &[(Region, Part)]) -> Option<()> {
    let mut part = part.as_object()?.clone();
    let named: Vec<(String, Value)> = serde_json::from_value(part.remove("parameters")?).ok()?;
    let ranged = cover.first()?.1.parameters.iter().map(|(name, _)| name);
    named.iter().map(|(name, _)| name).eq(ranged).then_some(())?;
    let bounds = named.iter().map(|(_, bounds)| enclosure(bounds).filter(|[lo, hi]| lo < hi));
    let region = Region(bounds.collect::<Option<_>>()?);
    // The first part holds the lowest corner of the whole, and the last part the highest.
    let corners = cover.first()?.0.0.iter().zip(&cover.last()?.0.0);
    Region(corners.map(|(first, last)| [first[0].clone(), last[1].clone()]).collect())
        .contains(&region)
        .then_some(())?;
    let follows_from = |found: Value| {
        part.iter().all(|(key, stated)| match (stated, &found[key]) {
            (Value::Array(stated), Value::Array(found)) => {
                stated.len() == found.len()
                    && stated
                        .iter()
                        .zip(found)
                        .all(|(stated, found)| stated == found || stated == "undecided")
            }
            (stated, found) => stated.is_null() || stated == found,
        })
    };
    let mut overlapped = cover.iter().filter(|(replayed, _)| replayed.overlaps(&region));
    overlapped.all(|(_, found)| follows_from(json!(found))).then_some(())
}
