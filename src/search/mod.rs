//! Finding witnesses, with floats and heuristics. A fault here can cost an answer, but the kernel
//! decides every verdict.
//!
//! `family` cuts the parameters' ranges into boxes. On each, `attempts` asks `optimum` for a witness
//! at each stage of `effort`, until the kernel is satisfied. One attempt makes a coarse `survey`, and
//! then a fine mesh. `planner` says where a mesh begins, `mesher` fits its panels, and `rough_f`
//! finds the best pair on it.

mod attempts;
pub mod effort;
mod family;
pub mod fit;
pub mod mesher;
mod minorant;
mod never_ordering;
mod optimum;
pub mod planner;
pub mod policy;
mod rough_f;
mod rough_panel;
mod survey;
pub mod table;
mod tiers;

use std::collections::BTreeMap;

use effort::Effort;

use crate::derive;
use crate::expr::Side;
use crate::kernel::basis::context::Options;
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
use crate::statement::{Ast, Statement};

/// The places in a pair of ends, or in the pair of levels y and z.
const LEFT: usize = Side::Left as usize;
const RIGHT: usize = Side::Right as usize;
/// The places of zeta' and g0' among a mesh's solutions.
const ZETA: usize = 0;
const G0: usize = 1;
/// How many of the verdicts need no witness: Conditions 2.1 and 2.3.
const STANDING: usize = 3;
/// How many there are up to `unique`.
const ON_F: usize = 5;

/// Every verdict, the optimum and the closed forms. A model without costs gets its boundaries and
/// its claims only.
pub fn certify(model: &Model, options: &Options) -> (Facts, Witness) {
    on_each_box(model.statement(), options, |problem| match Case::new(problem) {
        Some(case) => derive::with_forms(model, &Rules::of(&case), || attempts::solve(&case)),
        None => derive::with_forms(model, &Rules::new(problem), || {
            (Leaf::classified(problem), Proof::default())
        }),
    })
}

/// [`certify`] without the closed forms, for a model without claims. Nothing else rests on them.
pub fn verdicts(model: &Model, options: &Options) -> (Facts, Witness) {
    on_each_box(model.statement(), options, |problem| match Case::new(problem) {
        Some(case) => attempts::solve(&case),
        None => (Leaf::classified(problem), Proof::default()),
    })
}

/// The closed forms that [`verdicts`] leaves out, for a model without ranges.
pub fn closed_forms(model: &Model, options: &Options) -> BTreeMap<Form, Ast> {
    let problem = mirror::to_solve(model.statement(), &[], options).ok();
    let case = problem.as_ref().and_then(Case::new);
    case.map(|case| derive::verified_forms(model, &Rules::of(&case))).unwrap_or_default()
}

fn on_each_box(
    statement: &Statement,
    options: &Options,
    solve: impl Fn(&Problem) -> (Leaf, Proof) + Sync,
) -> (Facts, Witness) {
    let with_verdicts = statement.costs.is_some() || statement.harvest.is_some();
    family::cover(statement, options, &|part| match mirror::to_solve(statement, part, options) {
        Ok(problem) => solve(&problem),
        Err(_) => (Leaf::unknown(statement, with_verdicts, options), Proof::default()),
    })
}

/// The two boundaries alone.
pub fn classify(model: &Model, options: &Options) -> (Facts, Witness) {
    family::cover(model.statement(), options, &|part| {
        let leaf = match Problem::new(model.statement(), part, options) {
            Ok(problem) => Leaf::classified(&problem),
            Err(_) => Leaf::unknown(model.statement(), false, options),
        };
        (leaf, Proof::default())
    })
}

/// What an empty proof gives.
pub fn unproved(statement: &Statement, options: &Options) -> (Facts, Witness) {
    let facts = replay(statement, &Region::default(), &Proof::default(), options).into_facts();
    (facts, Witness(vec![Branch::Leaf(Box::default())]))
}
