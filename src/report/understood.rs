//! The model as it was understood, so that a misreading can be seen.

use serde_json::{Map, Value, json};

use super::layout::Page;
use crate::model::{Claim, Model, Noise, Parameter};
use crate::statement::{Ruin, Terms};
use crate::syntax::Ast;

/// The text of a formula.
type Print<'a> = &'a dyn Fn(&Ast) -> String;

fn parameter(parameter: &Parameter, print: Print<'_>) -> Value {
    match parameter {
        Parameter::Value(value) => json!(print(value)),
        Parameter::Range(low, high) => json!([print(low), print(high)]),
    }
}

/// The keys of `[process]`, `[costs]` and `[harvest]`, with their values.
fn entries(model: &Model, print: Print<'_>) -> Vec<(&'static str, Value)> {
    let statement = model.statement();
    let end = |i: usize, or: &str| statement.domain[i].as_ref().map_or(or.into(), print);
    let mut entries = vec![
        ("drift", json!(print(&statement.drift))),
        match &statement.noise {
            Noise::Diffusion(sigma) => ("diffusion", json!(print(sigma))),
            Noise::Variance(variance) => ("variance", json!(print(variance))),
        },
        ("domain", json!([end(0, "-inf"), end(1, "inf")])),
    ];
    if statement.sticky {
        entries.push(("left", json!("sticky")));
    }
    let band = statement.band().filter(|band| band.ruin.is_some());
    entries.extend(band.map(|_| ("left", json!("absorbing"))));
    let of_kind = statement.kind.formulas().into_iter();
    entries.extend(of_kind.map(|(key, formula, _)| (key, json!(print(formula)))));
    match band.filter(|band| band.ruin == Some(Ruin::Forbidden)).map(|band| band.terms) {
        Some(Terms::Costs) => entries.push(("ruin", json!("inf"))),
        Some(Terms::Rewards) => entries.push(("salvage", json!("-inf"))),
        None => {}
    }
    entries
}

/// A claimed formula, or a rounded figure with its tolerance.
fn claimed(model: &Model, claim: Claim, formula: &Ast, print: Print<'_>) -> String {
    let tolerance =
        model.statement().tolerance(claim).map(|half| format!(", to within {}", print(half)));
    print(formula) + tolerance.unwrap_or_default().as_str()
}

/// For programs, so each name is exactly as declared.
pub fn json(model: &Model) -> Value {
    let spelling = model.spelling();
    json_printed(model, &|formula| spelling.constants(formula).to_string())
}

pub fn json_printed(model: &Model, print: &dyn Fn(&Ast) -> String) -> Value {
    let (statement, mut object) = (model.statement(), Map::new());
    let parameters =
        statement.parameters.iter().map(|(name, given)| (name, parameter(given, print)));
    object.insert("parameters".into(), parameters.collect());
    object.extend(entries(model, print).into_iter().map(|(key, value)| (key.into(), value)));
    if !statement.claims.is_empty() {
        let claims = statement
            .claims
            .iter()
            .map(|(claim, formula)| (claim.key(), claimed(model, *claim, formula, print)));
        object.insert("claims".into(), claims.collect());
    }
    object.into()
}

/// A formula, or a pair of them between `open` and `close`.
fn shown(value: &Value, [open, close]: [char; 2]) -> String {
    let text = |value: &Value| value.as_str().unwrap_or_default().to_owned();
    match value {
        Value::Array(ends) => format!("{open}{}, {}{close}", text(&ends[0]), text(&ends[1])),
        _ => text(value),
    }
}

/// What the names in a claim for G stand for, if it uses them.
pub(super) fn legend(model: &Model) -> Option<String> {
    let statement = model.statement();
    let (_, formula) = statement.claims.iter().find(|(claim, _)| *claim == Claim::G)?;
    let cost = model.shown(&Ast::Name(statement.cost_name.clone()));
    let uses = formula.names().any(|name| ["y", "z", &statement.cost_name].contains(&name));
    uses.then(|| format!("In the claim on G, the names y, z and {cost} stand for y*, z* and F*."))
}

pub(super) fn write(page: &mut Page, model: &Model) {
    let (statement, spelling, notes) = (model.statement(), model.spelling(), model.notes());
    let print = &|formula: &Ast| spelling.formula(formula).to_string();
    if !notes.is_empty() {
        page.heading("Notes on the model");
        notes.iter().for_each(|note| page.row("- ", note));
    }
    page.heading("Model, as understood");
    let entries = entries(model, print);
    let width = entries.iter().map(|(key, _)| key.len()).fold(10, usize::max);
    let label = |key: &str| format!("{key:width$} ");
    for (key, value) in entries {
        page.row(&label(key), &shown(&value, ['(', ')']));
    }
    let settings = statement.parameters.iter().map(|(name, given)| {
        format!("{} = {}", spelling.name(name), shown(&parameter(given, print), ['[', ']']))
    });
    page.list(&label("parameters"), settings);
    for (claim, formula) in &statement.claims {
        page.row(
            &label("claim"),
            &format!("{} = {}", claim.key(), claimed(model, *claim, formula, print)),
        );
    }
    legend(model).iter().for_each(|legend| page.paragraph(legend));
}
