//! Whether a stated report says no more than a replay found. See `docs/certificate.md`.

use rug::Rational;
use rug::float::Round;
use serde::Deserialize;
use serde_json::{Value, json};

use super::certificate::FORMAT;
use super::family::whole;
use super::findings::Findings;
use crate::model::Model;
use crate::number::{Float, decimal};

/// Parts of a report that explain it. The digest covers them, and a replay writes them afresh.
const COMMENTARY: [&str; 2] = ["reason", "witness"];

/// Checks that the findings imply every statement in `report`.
pub fn entails(model: &Model, findings: &Findings, report: &Value) -> Result<(), String> {
    let found = serde_json::to_value(findings).map_err(|error| error.to_string())?;
    let claimed = report.as_object().ok_or("its report is not an object")?;
    claimed.iter().try_for_each(|(key, value)| match key.as_str() {
        "format" if *value == json!(FORMAT) => Ok(()),
        "name" if *value == json!(model.name) => Ok(()),
        "model" => Ok(()),
        "parts" if *value != found[key] => parts_follow(model, value, &found)
            .ok_or_else(|| "the replay does not give the report's parts".to_owned()),
        _ => follows(key, value, &found[key]),
    })
}

/// A decimal with no space, separator or inner sign, which readers would take in different ways.
fn number(value: &Value) -> Option<Rational> {
    let text = value.as_str()?;
    let mantissa = text.strip_prefix('-').unwrap_or(text).split('e').next()?;
    mantissa
        .bytes()
        .all(|byte| byte.is_ascii_digit() || byte == b'.')
        .then(|| decimal::parse(text))?
}

fn enclosure(value: &Value) -> Option<[Rational; 2]> {
    let [lo, hi] = value.as_array()?.as_slice() else { return None };
    Some([number(lo)?, number(hi)?])
}

fn contains(outer: &[Rational; 2], inner: &[Rational; 2]) -> bool {
    outer[0] <= inner[0] && inner[1] <= outer[1]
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
            .is_some_and(|(outer, inner)| contains(&outer, &inner)),
    };
    if holds {
        Ok(())
    } else {
        Err(format!("its report has {claimed} at {path}, but the replay gives {found}"))
    }
}

/// One of a report's parts, as it is written.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Part {
    parameters: Vec<(String, Value)>,
    classes: Vec<Value>,
    statuses: Vec<Value>,
}

impl Part {
    /// The whole box, with the answers that were found throughout it.
    fn whole(model: &Model, found: &Value) -> Self {
        let (names, region) = whole(model);
        let ranges = region.iter().map(|range| {
            json!([range.lo(), range.hi()].map(|end| decimal::text(
                &end.to_mpfr(),
                15,
                Round::Nearest
            )))
        });
        let verdicts = found["verdicts"].as_object().into_iter().flat_map(|all| all.values());
        Self {
            parameters: names.into_iter().zip(ranges).collect(),
            classes: ["left", "right"]
                .map(|side| found["boundaries"][side]["class"].clone())
                .into(),
            statuses: verdicts.map(|verdict| verdict["status"].clone()).collect(),
        }
    }

    /// Whether both name the same parameters, and each pair of ranges passes `test`.
    fn relates(
        &self,
        other: &Self,
        test: fn(&[Rational; 2], &[Rational; 2]) -> bool,
    ) -> Option<bool> {
        (self.parameters.len() == other.parameters.len()).then_some(())?;
        self.parameters.iter().zip(&other.parameters).try_fold(true, |all, (own, other)| {
            (own.0 == other.0).then_some(test(&enclosure(&own.1)?, &enclosure(&other.1)?) && all)
        })
    }

    fn follows_from(&self, found: &Self) -> bool {
        [(&self.classes, &found.classes), (&self.statuses, &found.statuses)].iter().all(
            |(own, found)| {
                own.len() == found.len()
                    && own.iter().zip(*found).all(|(own, found)| own == found || own == "undecided")
            },
        )
    }
}

/// Checks that each claimed part lies in the ranges, and follows from every replayed part that it overlaps.
fn parts_follow(model: &Model, claimed: &Value, found: &Value) -> Option<()> {
    let whole = Part::whole(model, found);
    let replayed = Vec::<Part>::deserialize(&found["parts"]).ok();
    let replayed = replayed.as_deref().unwrap_or(std::slice::from_ref(&whole));
    for part in Vec::<Part>::deserialize(claimed).ok()? {
        let mut met = false;
        for other in replayed {
            if part.relates(other, |a, b| a[0] < b[1] && b[0] < a[1])? {
                part.follows_from(other).then_some(())?;
                met = true;
            }
        }
        (met && whole.relates(&part, contains)?).then_some(())?;
    }
    Some(())
}
