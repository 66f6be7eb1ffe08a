//! Reading a certificate of format 1 as one of format 2.
//!
//! Format 1 holds the model and the witness's formulas as typed text, and rounds the bounds of its
//! parts to nearest. The forgiving reader turns the text into a statement, and each cut is moved
//! to the bound that the report states for it. The kernel then judges the result like any other.

use rug::Rational;
use rug::float::Round;
use serde::Deserialize;
use serde_json::{Value, json};

use super::{CheckError, altered, rejected};
use crate::Enclosure;
use crate::certificate::digest;
use crate::kernel::analysis::mesh::Number;
use crate::kernel::certificate::document::Certificate;
use crate::kernel::certificate::facts::Facts;
use crate::kernel::certificate::region::{Region, cut_value};
use crate::kernel::certificate::witness::{Branch, Witness};
use crate::model::Model;
use crate::number::decimal;
use crate::statement::Ast;
use crate::syntax;

/// The longest formula of a witness, in bytes.
const LENGTH: usize = 1 << 16;
/// The fields that a proof may have.
const PROOF_FIELDS: [&str; 4] = ["optimum", "reflection", "forms", "levels"];

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Format1 {
    format: u32,
    model: String,
    settings: Vec<(String, String)>,
    digits: u32,
    sha256: String,
    report: Value,
    witness: Vec<Value>,
}

pub fn was_format_1(certificate: &Certificate) -> bool {
    certificate.format == 1
}

/// A formula of a witness or a report. The first release printed nothing but the model's own names
/// and ASCII, so any other character could only make the text look like something else.
fn formula(text: &Value, model: &Model, variables: &[&str]) -> Option<Ast> {
    let text = text.as_str().filter(|text| text.len() <= LENGTH)?;
    let is_in_a_name =
        |c: char| model.statement().parameters.iter().any(|(name, _)| name.contains(c));
    text.chars().all(|c| c == ' ' || c.is_ascii_graphic() || is_in_a_name(c)).then_some(())?;
    syntax::parse(text, &model.parameter_names(), variables).ok()
}

/// Rewrites a leaf's formulas in canonical form. One that cannot be read is left out.
fn restate(proof: &mut Value, model: &Model) -> Result<(), CheckError> {
    let Some(proof) = proof.as_object_mut() else { return Ok(()) };
    if let Some(unknown) = proof.keys().find(|key| !PROOF_FIELDS.contains(&key.as_str())) {
        return Err(rejected(format!("unknown field `{unknown}` in a proof")));
    }
    if let Some(Value::Object(forms)) = proof.get_mut("forms") {
        forms.retain(|_, text| match formula(text, model, &["x"]) {
            Some(tree) => {
                *text = json!(tree);
                true
            }
            None => !text.is_string(),
        });
    }
    if let Some(levels @ Value::Array(_)) = proof.get_mut("levels") {
        let read = levels.as_array().into_iter().flatten().map(|text| formula(text, model, &[]));
        *levels = json!(read.collect::<Option<Vec<_>>>());
    }
    Ok(())
}

/// A bound as format 1 prints it.
fn at_fifteen_digits(bound: &Rational) -> String {
    decimal::text(&rug::Float::with_val(256, bound), 15, Round::Nearest)
}

/// The bounds that a report's parts give for each parameter, in order.
fn stated_bounds(report: &mut Value) -> impl Iterator<Item = (usize, &mut Value)> {
    let parts = report.get_mut("parts").and_then(Value::as_array_mut).into_iter().flatten();
    let ranges = parts
        .filter_map(|part| part.get_mut("parameters")?.as_array_mut())
        .flat_map(|all| all.iter_mut().enumerate());
    let bounds =
        ranges.filter_map(|(index, range)| Some((index, range.get_mut(1)?.as_array_mut()?)));
    bounds.flat_map(|(index, bounds)| bounds.iter_mut().map(move |bound| (index, bound)))
}

/// Makes the parts exact. A cut moves to the bound that stands for it, so that the parts are then
/// proved as stated or not at all. A bound that rounding put outside the ranges moves back in.
fn align(report: &mut Value, witness: &mut Witness, whole: &Region) {
    let mut stated = std::collections::BTreeSet::new();
    for (index, bound) in stated_bounds(report) {
        let (Some(text), Some(ends)) = (bound.as_str().map(str::to_owned), whole.0.get(index))
        else {
            continue;
        };
        let (Some(value), (lo, hi)) = (decimal::parse_plain(&text), decimal::inward(ends)) else {
            continue;
        };
        if value < ends[0] && text == at_fifteen_digits(&ends[0]) {
            *bound = json!(lo);
        } else if value > ends[1] && text == at_fifteen_digits(&ends[1]) {
            *bound = json!(hi);
        }
        stated.insert((index, text));
    }
    for branch in &mut witness.0 {
        if let Branch::Split { parameter, at } = branch
            && let Some(text) = cut_value(at).as_ref().map(at_fifteen_digits)
            && stated.contains(&(*parameter, text.clone()))
        {
            *at = Number::Text(text);
        }
    }
}

/// Whether the formulas that a report shows are the model's, however they are printed.
fn shows(shown: &Value, model: &Model) -> bool {
    fn alike(a: &Value, b: &Value, read: &dyn Fn(&Value) -> Option<String>) -> bool {
        match (a, b) {
            (Value::Object(a), Value::Object(b)) => {
                a.len() == b.len()
                    && a.iter()
                        .all(|(key, ours)| b.get(key).is_some_and(|other| alike(ours, other, read)))
            }
            (Value::Array(a), Value::Array(b)) => {
                a.len() == b.len() && a.iter().zip(b).all(|(a, b)| alike(a, b, read))
            }
            _ => a == b || read(a).is_some_and(|ours| Some(ours) == read(b)),
        }
    }
    let names = ["x", "y", "z", &model.statement().cost_name];
    let read = |text: &Value| formula(text, model, &names).map(|tree| tree.to_string());
    alike(shown, &crate::report::understood::json_printed(model, &Ast::to_string), &read)
}

pub fn from_format_1(text: &str) -> Result<Certificate, CheckError> {
    let Format1 {
        format,
        model: text,
        settings,
        digits,
        sha256,
        mut report,
        witness: mut branches,
    } = serde_json::from_str(text).map_err(rejected)?;
    if sha256 != digest(json!([text, settings, digits, report])) {
        return Err(altered());
    }
    let model = Model::as_first_read(&text, &settings)
        .map_err(|error| rejected(format!("its model is invalid: {error}")))?;
    if report.get("model").is_some_and(|shown| !shows(shown, &model)) {
        return Err(rejected("its report shows the formulas of another model"));
    }
    if report.get("name").is_some_and(|name| !name.is_null() && *name != json!(model.name())) {
        return Err(rejected("the replay gives another name than its report"));
    }
    if let Some(report) = report.as_object_mut() {
        report.insert("name".into(), json!(model.name()));
    }
    // A closed form is stated by the very text that the witness proposes.
    let proposed = branches.first().map_or(Value::Null, |leaf| leaf["leaf"]["forms"].clone());
    let mut stated = report["closed_forms"].as_object().into_iter().flatten();
    if let Some((form, _)) = stated.find(|(form, text)| !text.is_null() && proposed[form] != **text)
    {
        return Err(rejected(format!("the replay does not give its closed form for {form}")));
    }
    branches
        .iter_mut()
        .filter_map(|branch| branch.get_mut("leaf"))
        .try_for_each(|proof| restate(proof, &model))?;
    let mut witness: Witness = serde_json::from_value(branches.into()).map_err(rejected)?;
    if let Some((_, whole)) = Region::whole(model.statement()) {
        align(&mut report, &mut witness, &whole);
    }
    let statement = model.statement().clone();
    Ok(Certificate {
        format,
        statement,
        evaluation: None,
        model: text,
        settings,
        digits,
        sha256,
        report,
        witness,
    })
}

/// In format 1 a report's closed forms are statements, so each must have passed.
pub fn check_closed_forms(
    certificate: &Certificate,
    facts: &Facts<Enclosure>,
) -> Result<(), CheckError> {
    let has_passed = |key: &str| facts.closed_forms.keys().any(|form| form.key() == key);
    let mut stated = certificate.report["closed_forms"].as_object().into_iter().flatten();
    match stated.find(|(form, text)| !text.is_null() && !has_passed(form)) {
        Some((form, _)) => {
            Err(rejected(format!("the replay does not give its closed form for {form}")))
        }
        None => Ok(()),
    }
}
