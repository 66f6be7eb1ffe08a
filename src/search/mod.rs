//! Finding witnesses, with floats and heuristics. A fault here can cost an answer, but the kernel
//! decides every verdict.

mod family;
mod fit;
mod frame;
mod idle;
mod ladder;
mod mesher;
mod optimum;
pub mod policy;
mod survey;
mod terrain;

use ladder::Effort;

use crate::derive;
use crate::kernel::case::{self, Case};
use crate::kernel::findings::Findings;
use crate::kernel::forms::Rules;
use crate::kernel::witness::Proof;
use crate::kernel::{Options, Witness};
use crate::model::Model;

/// Every verdict and the optimum. A model without costs gets its boundaries and its claims only.
pub fn certify(model: &Model, options: &Options) -> (Findings, Witness) {
    family::cover(model, options, model.statement().costs.is_some(), &|problem| match Case::new(
        problem,
    ) {
        Some(case) => derive::with_forms(model, &Rules::of(&case), || ladder::climb(&case)),
        None => derive::with_forms(model, &Rules::new(problem), || {
            (case::classify(problem), Proof::default())
        }),
    })
}

/// The two boundaries alone.
pub fn classify(model: &Model, options: &Options) -> (Findings, Witness) {
    family::cover(model, options, false, &|problem| (case::classify(problem), Proof::default()))
}
