//! Short of time, cells or bits, a run ends undecided and never wrong.

use std::time::{Duration, Instant};

use serde_json::Value;

use super::facts::Facts;
use super::leaf::replay;
use super::region::Region;
use crate::kernel::basis::context::Options;
use crate::model::Model;
use crate::number::decimal;
use crate::search;

/// Between them: each plan, each verdict both ways, and faults that only a thorough look finds.
const CASES: [&str; 9] = [
    "paper/drifted-bm",
    "paper/reflected-bm",
    "general/two-wells-qvi-fails",
    "general/irrational-kinks",
    "hard/concave-in-quantity",
    "hard/never-order-is-best",
    "trap/far-well",
    "trap/barely-negative-cost",
    "trap/noise-touches-zero",
];

/// A reference case, with the answers that were found without this crate.
struct Reference {
    name: &'static str,
    model: Model,
    truths: Value,
}

impl Reference {
    fn all() -> impl Iterator<Item = Self> {
        let text = include_str!("../../../tests/cases/expected.json");
        let all: Vec<Value> = serde_json::from_str(text).unwrap();
        CASES.into_iter().map(move |name| Self {
            name,
            model: Model::load(format!("tests/cases/{name}.toml")).unwrap(),
            truths: all.iter().find(|case| case["name"] == name).unwrap()["expect"].clone(),
        })
    }

    /// Asserts that nothing found is false, and counts what was left open.
    fn open(&self, facts: &Facts, options: &Options) -> usize {
        let found = serde_json::json!(facts.clone().shown());
        let number = |text: &Value| decimal::parse(text.as_str().unwrap()).unwrap();
        let mut open = 0;
        for (path, truth) in self.truths.as_object().unwrap() {
            let stated = found.pointer(&format!("/{path}")).unwrap_or(&Value::Null);
            if stated.is_null() || stated == "undecided" {
                open += 1;
                continue;
            }
            let holds = match truth.get("encloses").map(number) {
                Some(value) => number(&stated[0]) <= value && value <= number(&stated[1]),
                None => stated == truth || truth.as_array().is_some_and(|any| any.contains(stated)),
            };
            assert!(holds, "{}: {path} is {stated}, not {truth}, with {options:?}", self.name);
        }
        open
    }
}

/// Runs the search, and replays a full witness, under each of `count` options. Gives the number of
/// answers that each left open, over all the cases.
fn starve(count: usize, options: impl Fn(usize) -> Options) -> Vec<[usize; 2]> {
    let mut open = vec![[0; 2]; count];
    for case in Reference::all() {
        let (_, witness) = search::certify(&case.model, &Options::default());
        let (region, proof) = &Region::default().leaves(&witness).unwrap()[0];
        for (index, [searched, replayed]) in open.iter_mut().enumerate() {
            let (findings, _) = search::certify(&case.model, &options(index));
            *searched += case.open(&findings, &options(index));
            let leaf = replay(case.model.statement(), region, proof, &options(index));
            *replayed += case.open(&leaf.into_facts(), &options(index));
        }
    }
    open
}

#[test]
fn few_cells() {
    let cells = [0, 1, 2, 3, 5, 8, 13, 30];
    let open = starve(cells.len(), |index| Options { cells: cells[index], ..Options::default() });
    assert!(open[0][0] > open[7][0] && open[0][1] > open[7][1], "{open:?}");
}

#[test]
fn few_bits() {
    let asked = [(9, 0), (30, 53), (10, 53)];
    let open = starve(asked.len(), |index| {
        let (digits, bits) = asked[index];
        Options { digits, bits, ..Options::default() }
    });
    assert!(open[0][0] > open[2][0] && open[1][0] > open[2][0], "{open:?}");
}

/// Where each later deadline falls depends on the machine, and no answer may be wrong wherever it does.
#[test]
fn little_time() {
    let open = starve(10, |index| {
        let time = Duration::from_micros(100 * ((1 << index) - 1));
        Options { deadline: Some(Instant::now() + time).into(), ..Options::default() }
    });
    assert!(open[0].iter().all(|open| *open >= CASES.len()), "{open:?}");
}
