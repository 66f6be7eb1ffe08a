//! The model as it was understood, so that a misreading can be seen.

use serde_json::{Map, Value, json};

use super::layout::Page;
use crate::model::{Model, Noise, Parameter};

fn parameters(model: &Model) -> Map<String, Value> {
    let value = |parameter: &Parameter| match parameter {
        Parameter::Value(value) => json!(value.to_string()),
        Parameter::Range(low, high) => json!([low.to_string(), high.to_string()]),
    };
    model
        .statement()
        .parameters
        .iter()
        .map(|(name, parameter)| (name.clone(), value(parameter)))
        .collect()
}

/// The keys of `[process]`, `[costs]` and `[harvest]`, with their values.
fn definitions(model: &Model) -> Vec<(&'static str, Value)> {
    let end = |i: usize, or: &str| {
        model.statement().domain[i].as_ref().map_or(or.into(), ToString::to_string)
    };
    let mut entries = vec![
        ("drift", json!(model.statement().drift.to_string())),
        match &model.statement().noise {
            Noise::Diffusion(sigma) => ("diffusion", json!(sigma.to_string())),
            Noise::Variance(variance) => ("variance", json!(variance.to_string())),
        },
        ("domain", json!([end(0, "-inf"), end(1, "inf")])),
    ];
    if model.statement().sticky {
        entries.push(("left", json!("sticky")));
    }
    if let Some(costs) = &model.statement().costs {
        entries.push(("holding", json!(costs.holding.to_string())));
        entries.push(("ordering", json!(costs.ordering.to_string())));
        entries.extend(costs.reflection.iter().map(|cost| ("reflection", json!(cost.to_string()))));
    }
    if let Some(harvest) = &model.statement().harvest {
        entries.push(("reward", json!(harvest.reward.to_string())));
        entries.extend(harvest.running.iter().map(|rate| ("running", json!(rate.to_string()))));
        entries.extend(harvest.restart.iter().map(|level| ("restart", json!(level.to_string()))));
    }
    entries
}

pub fn json(model: &Model) -> Value {
    let mut object = Map::new();
    object.insert("parameters".into(), parameters(model).into());
    object.extend(definitions(model).into_iter().map(|(key, value)| (key.into(), value)));
    if !model.statement().claims.is_empty() {
        let claims = model
            .statement()
            .claims
            .iter()
            .map(|(claim, formula)| (claim.key(), formula.to_string()));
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

pub(super) fn write(page: &mut Page, model: &Model) {
    page.heading("Model, as understood");
    for (key, value) in definitions(model) {
        page.row(&format!("{key:11}"), &shown(&value, ['(', ')']));
    }
    let parameters = parameters(model);
    let settings = parameters.iter().map(|(name, v)| format!("{name} = {}", shown(v, ['[', ']'])));
    page.list("parameters ", settings);
}
