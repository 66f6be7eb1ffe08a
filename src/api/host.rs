//! What the Python module needs beyond the public items.

use std::collections::BTreeMap;

use crate::model::floats::constant;
use crate::statement::{Ast, Slot};
use crate::syntax::{Names, canonical_name};
use crate::{Derivation, Model, Sweep};

/// The one of `names` that `symbol` spells as a whole, in the spelling that a model gives it.
pub fn declared(names: &[String], symbol: &str) -> Option<String> {
    let mut known = Names::default();
    for name in names.iter().filter_map(|name| canonical_name(name)) {
        known.insert(&name);
    }
    known.resolve(&canonical_name(symbol)?).map(str::to_owned)
}

/// In floating point, the ends of the domain and each parameter, with every range at this share of
/// its length.
pub fn sample(model: &Model, share: f64) -> ([f64; 2], BTreeMap<String, f64>) {
    model.sample(share)
}

/// The constants that a best level or size may equal, each with its value: the parameters that
/// depend on no range, the ends of the domain and the like.
pub fn constants(model: &Model) -> Vec<(String, f64)> {
    let [(_, low), (_, high)] = [0.0, 1.0].map(|share| model.sample(share));
    let parameters: Vec<Ast> = model.parameters().map(|name| Ast::Name(name.to_owned())).collect();
    let stated = model.statement().formulas().into_iter();
    let stated = stated.filter(|(.., slot)| matches!(slot, Slot::Constant)).map(|(_, ast, _)| ast);
    let fixed = stated.chain(&parameters).filter(|ast| constant(ast, &low) == constant(ast, &high));
    fixed.map(|ast| (ast.to_string(), constant(ast, &low))).collect()
}

/// The parameters and the labels of each point.
pub fn inputs(sweep: &Sweep) -> Vec<[Vec<(String, String)>; 2]> {
    (0..sweep.size()).map(|index| sweep.inputs(index)).collect()
}

pub fn model_html(model: &Model) -> String {
    crate::report::html::model_fragment(model)
}

pub fn derivation_html(derivation: &Derivation) -> &str {
    &derivation.html
}

/// Finds a report's closed forms under these options' monitor, so that showing it starts no search.
pub fn find_closed_forms(report: &crate::Report, options: &crate::Options) {
    report.closed_forms_by(&options.deadline());
}

/// The JSON report without its model and its closed forms, which take time to write.
pub fn findings(report: &crate::Report) -> String {
    report.findings_json().to_string()
}
