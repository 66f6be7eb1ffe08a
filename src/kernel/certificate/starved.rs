//! Short of time, cells or bits, a run ends undecided and never wrong.

use std::collections::BTreeSet;
use std::time::{Duration, Instant};

use serde_json::{Value, json};

use super::facts::Facts;
use super::leaf::replay;
use super::region::Region;
use crate::kernel::basis::context::Options;
use crate::kernel::control::optimum::witness::Plan;
use crate::model::Model;
use crate::number::decimal;
use crate::search;

/// Between them: each verdict both ways, a tariff, a harvest, and faults that only a thorough look finds.
const CASES: [&str; 11] = [
    "paper/drifted-bm",
    "paper/reflected-bm",
    "general/two-wells-qvi-fails",
    "general/irrational-kinks",
    "hard/concave-in-quantity",
    "hard/never-order-is-best",
    "tariff/all-units-on-the-break",
    "harvest/logistic",
    "trap/far-well",
    "trap/barely-negative-cost",
    "trap/noise-touches-zero",
];

/// For each plan that those lack: a drift, a holding cost and an ordering cost on the line, and the
/// least cost of all policies. `tests/forged/mutation.rs` says where the values come from.
const PLANS: [[&str; 4]; 4] = [
    ["-1", "x^2", "z - y", "1.25"],
    ["-1", "1 - exp(-x^2)/8 + max(x, 0)^2", "1", "1"],
    ["-1", "1 - exp(-x^2)/8 + min(x, 0)^2", "1", "1"],
    ["-x", "x^2", "3 + (z - y)/2", "0.49995758231915539177559147"],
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
        let stored = CASES.into_iter().map(move |name| Self {
            name,
            model: Model::load(format!("tests/cases/{name}.toml")).unwrap(),
            truths: all.iter().find(|case| case["name"] == name).unwrap()["expect"].clone(),
        });
        stored.chain(PLANS.map(|[drift, holding, ordering, cost]| {
            let text = format!(
                "[process]\ndrift = '{drift}'\nvariance = 1\ndomain = R\n\
                 [costs]\nholding = '{holding}'\nordering = '{ordering}'"
            );
            let truths = json!({"all_policies/cost": {"encloses": cost}});
            Self { name: holding, model: text.parse().unwrap(), truths }
        }))
    }

    /// Asserts that nothing found is false, and counts what was left open.
    fn open(&self, facts: &Facts, options: &Options) -> usize {
        let found = json!(facts.clone().shown());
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
fn the_cases_use_every_plan() {
    // A new plan must be numbered here, and then it needs a case.
    let number = |plan: &Plan| match plan {
        Plan::Minimiser { .. } => 0,
        Plan::LeftLimit => 1,
        Plan::RightLimit => 2,
        Plan::NeverOrder { .. } => 3,
        Plan::RarelyOrder { .. } => 4,
        Plan::Barrier { .. } => 5,
    };
    let mut used = BTreeSet::new();
    for case in Reference::all() {
        let (facts, witness) = search::certify(&case.model, &Options::default());
        assert_eq!(case.open(&facts, &Options::default()), 0, "{}", case.name);
        let (_, proof) = Region::default().leaves(&witness).unwrap()[0];
        used.extend(proof.optimum.as_ref().map(|optimum| number(&optimum.plan)));
    }
    assert_eq!(used, (0..6).collect());
}

#[test]
#[ignore = "long: `make test-long`"]
fn few_cells() {
    let cells = [0, 1, 3, 8, 30];
    let open = starve(cells.len(), |index| Options { cells: cells[index], ..Options::default() });
    assert!(open[0][0] > open[4][0] && open[0][1] > open[4][1], "{open:?}");
}

#[test]
#[ignore = "long: `make test-long`"]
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
    let open = starve(6, |index| {
        let time = Duration::from_micros(100 * ((1 << (2 * index)) - 1));
        Options { deadline: Some(Instant::now() + time).into(), ..Options::default() }
    });
    assert!(open[0].iter().all(|open| *open >= CASES.len()), "{open:?}");
}
