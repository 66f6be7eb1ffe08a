//! What is known of the process, and Condition 2.1. See `proofs/conditions.md`.

use super::boundary::{Class, Feller};
use super::process::Process;
use crate::expr::{Expr, Side};
use crate::kernel::analysis::off_kinks::OffKinks;
use crate::kernel::analysis::regularity::{continuous, is_defined, locally_bounded};
use crate::kernel::analysis::sign::prove;
use crate::kernel::basis::clause::{Clause, Subject};
use crate::kernel::basis::context::Context;
use crate::kernel::basis::reason::{Cause, Reason};
use crate::kernel::basis::ruling::{Check, Ruling};
use crate::number::Signs;

#[derive(Clone, Debug)]
pub struct Diffusion {
    /// The drift and the variance are defined, and the variance is positive.
    pub usable: Check,
    /// They are usable, and continuous.
    pub continuous: Check,
    /// They are usable, and rho and 1/sigma^2 are bounded on compact sets, so that s and m are.
    pub bounded: Check,
    pub ends: [Feller; 2],
}

/// That coefficients, which are defined on the domain, are bounded on each compact part of it.
pub fn are_bounded(context: &Context, process: &Process, coefficients: &[OffKinks]) -> Check {
    match coefficients.iter().all(|term| locally_bounded(context, term, &process.domain)) {
        true => Check::Holds,
        false => Check::Open(context.unshown(Clause::LocallyBounded, Cause::NoRule)),
    }
}

impl Diffusion {
    pub fn new(context: &Context, process: &Process, ends: [Feller; 2]) -> Self {
        let Process { domain, drift, variance, .. } = process;
        let is_noisy = is_defined(context, Subject::Variance, variance, domain).then(|| {
            let outcome = prove(context, &variance.value, domain, Signs::POSITIVE);
            outcome.check(context, Clause::VariancePositive)
        });
        let usable = is_defined(context, Subject::Drift, drift, domain).and(|| is_noisy);
        let is_continuous = |subject, formula: &Expr| {
            continuous(context, formula, domain).check(context, Clause::Continuous(subject))
        };
        let continuous = usable.clone().then(|| {
            is_continuous(Subject::Drift, &drift.value)
                .and(|| is_continuous(Subject::Variance, &variance.value))
        });
        let bounded = usable.clone().then(|| match continuous {
            Check::Holds => Check::Holds,
            _ => are_bounded(
                context,
                process,
                &[(&process.rate).into(), process.source(Expr::int(1))],
            ),
        });
        Self { usable, continuous, bounded, ends }
    }

    pub fn end(&self, side: Side) -> Feller {
        self.ends[side as usize]
    }

    /// Condition 2.1.
    pub(in crate::kernel) fn condition(&self, context: &Context, process: &Process) -> Ruling {
        let [left, right] = self.ends;
        let mut check = (self.continuous.clone())
            .and(|| context.at_end(Side::Left, Clause::Attracts, left.scale))
            .and(|| context.at_end(Side::Right, Clause::Repels, right.scale.map(|finite| !finite)));
        for side in Side::BOTH.into_iter().filter(|side| process.domain.end(*side).is_none()) {
            let class = self.end(side).class();
            let is_natural = (class != Class::Undecided).then_some(class == Class::Natural);
            check = check.and(|| context.at_end(side, Clause::InfiniteEndIsNatural, is_natural));
        }
        check.ruling(Reason::holds(Clause::ConditionOnDiffusion))
    }
}
