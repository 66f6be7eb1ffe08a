//! Finding witnesses, with floats and heuristics. A fault here can cost an answer, but the kernel
//! decides every verdict.
//!
//! `family` cuts the parameters' ranges into boxes. On each, `attempts` asks `plans` for a witness
//! at each stage of `effort`, until the kernel is satisfied. One attempt makes a coarse `survey`, and
//! then a fine mesh. `planner` says where a mesh begins, `mesher` fits its panels, and `rough_f`
//! finds the best pair on it.

mod attempts;
pub mod band;
pub mod effort;
mod family;
pub mod fit;
pub mod mesher;
mod minorant;
mod never_ordering;
mod optimum;
mod pair;
pub mod planner;
mod plans;
pub mod policy;
mod rough_f;
mod rough_panel;
mod survey;
pub mod table;
mod tiers;
mod zones;

use std::collections::BTreeMap;

use effort::Effort;

use crate::derive;
use crate::kernel::basis::clause::Clause;
use crate::kernel::basis::context::Options;
use crate::kernel::basis::index::{G0, LEFT, RIGHT, ZETA};
use crate::kernel::basis::reason::Cause;
use crate::kernel::basis::verdicts::Condition::{self, *};
use crate::kernel::certificate::facts::Facts;
use crate::kernel::certificate::leaf::{Leaf, replay};
use crate::kernel::certificate::region::Region;
use crate::kernel::certificate::witness::{Branch, Proof, Witness};
use crate::kernel::control::case::Case;
use crate::kernel::control::forms::form::Form;
use crate::kernel::control::forms::functions::Rules;
use crate::kernel::control::mirror;
use crate::kernel::control::problem::Problem;
use crate::model::Model;
use crate::statement::{Ast, Kind, Statement};

/// The verdicts that need no witness.
const STANDING: &[Condition] = &[Diffusion, Holding, Ordering];
/// Those, and the two on F.
const ON_F: &[Condition] = &[Diffusion, Holding, Ordering, Minimiser, Unique];
/// The rest, which are on G.
const ON_G: &[Condition] = &[Monotone, Qvi];

/// Every verdict, the optimum and the closed forms. A model without costs gets its boundaries and
/// its claims only.
pub fn certify(model: &Model, options: &Options) -> (Facts, Witness) {
    on_each_box(model, options, true)
}

/// [`certify`] without the closed forms, for a model without claims. Nothing else rests on them.
pub fn verdicts(model: &Model, options: &Options) -> (Facts, Witness) {
    on_each_box(model, options, false)
}

/// The closed forms that [`verdicts`] leaves out, for a model without ranges.
pub fn closed_forms(model: &Model, options: &Options) -> BTreeMap<Form, Ast> {
    let problem = mirror::to_solve(model.statement(), &[], options).ok();
    let case = problem.as_ref().and_then(Case::new);
    case.map(|case| derive::verified_forms(model, &Rules::of(&case))).unwrap_or_default()
}

fn on_each_box(model: &Model, options: &Options, with_forms: bool) -> (Facts, Witness) {
    let statement = model.statement();
    family::cover(statement, options, &|part| {
        match &statement.kind {
            Kind::Band(formulas) => Problem::new(statement, part, options).map(|problem| {
                let mut proof = Proof::default();
                let leaf = Leaf::of_band(statement, formulas, &problem, |setting| {
                    let judgement;
                    (judgement, proof.band) = band::solve(setting, statement);
                    judgement
                });
                (leaf, proof)
            }),
            Kind::Process | Kind::Inventory(_) | Kind::Harvest(_) => {
                mirror::to_solve(statement, part, options).map(|problem| {
                    let (mut leaf, mut proof) = one_sided(model, &problem, with_forms);
                    if is_worth_a_band(leaf.facts(), !problem.context.ranges.is_empty()) {
                        let mut witness = None;
                        let is_settled = leaf.settle_by_band(statement, part, options, |setting| {
                            let judgement;
                            (judgement, witness) = band::solve(setting, statement);
                            judgement
                        });
                        proof.band = witness.filter(|_| is_settled);
                    }
                    (leaf, proof)
                })
            }
        }
        .unwrap_or_else(|_| (Leaf::unknown(&statement.kind, options), Proof::default()))
    })
}

/// Whether to look for a band where `all_policies` is open. It can only supply a missing rule, and
/// for ranges smaller boxes are the cheaper cure for all but one.
fn is_worth_a_band(facts: &Facts, has_ranges: bool) -> bool {
    let Some((all, verdicts)) = facts.all_policies.as_ref().zip(facts.verdicts.as_ref()) else {
        return false;
    };
    match all.ruling.reason.clause {
        Clause::FloorExtends => true,
        _ if has_ranges => false,
        Clause::MinimiserIsKnown => verdicts.minimiser.reason.cause == Cause::NoRule,
        _ => true,
    }
}

/// For an inventory, the mirror image of a harvest, or a process with no costs.
fn one_sided(model: &Model, problem: &Problem, with_forms: bool) -> (Leaf, Proof) {
    let case = Case::new(problem);
    let solve = || match &case {
        Some(case) => attempts::solve(case),
        None => (Leaf::classified(problem), Proof::default()),
    };
    let rules = || case.as_ref().map_or_else(|| Rules::new(problem), Rules::of);
    let (mut leaf, proof) =
        if with_forms { derive::with_forms(model, &rules(), solve) } else { solve() };
    leaf.add_figures(model.statement(), problem);
    (leaf, proof)
}

/// The two boundaries alone.
pub fn classify(model: &Model, options: &Options) -> (Facts, Witness) {
    family::cover(model.statement(), options, &|part| {
        let leaf = match Problem::new(model.statement(), part, options) {
            Ok(problem) => Leaf::classified(&problem),
            Err(_) => Leaf::unknown(&Kind::Process, options),
        };
        (leaf, Proof::default())
    })
}

/// What an empty proof gives.
pub fn unproved(statement: &Statement, options: &Options) -> (Facts, Witness) {
    let facts = replay(statement, &Region::default(), &Proof::default(), options).into_facts();
    (facts, Witness(vec![Branch::Leaf(Box::default())]))
}
