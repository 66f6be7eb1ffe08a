//! Whether a formula solves the equation of the waiting levels. Lemma 4 of `proofs/given-bands.md`.

use crate::expr::{Expr, Formula};
use crate::kernel::analysis::identity::vanishes_off_kinks;
use crate::kernel::analysis::off_kinks::derivative;
use crate::kernel::analysis::regularity::{continuous, is_defined, smooth};
use crate::kernel::analysis::sign::prove_off_kinks;
use crate::kernel::basis::clause::Subject;
use crate::kernel::control::problem::Problem;
use crate::number::Signs;

/// Whether f has a continuous slope with one of `slopes`, and A f - r f + `load` = 0 off its kinks.
pub fn solves(problem: &Problem, rate: &Expr, load: &Expr, f: &Formula, slopes: Signs) -> bool {
    let (Problem { context, process, .. }, domain) = (problem, &problem.process.domain);
    let defect = process.generator(&f.value) - rate * &f.value + load;
    is_defined(context, Subject::Formula, f, domain).holds()
        && continuous(context, &f.value, domain).holds()
        && smooth(context, &f.value, domain, 1).holds()
        && vanishes_off_kinks(context, defect, domain).holds()
        && (slopes == Signs::ANY
            || prove_off_kinks(context, derivative(&f.value), domain, slopes).holds())
}
