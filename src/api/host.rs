//! What the Python module needs to match sympy's symbols with a model's names.

use std::collections::BTreeMap;

use crate::Model;
use crate::syntax::{Names, canonical_name};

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
