//! Condition 2.1.

use super::{Clause, are_bounded, is_continuous, is_defined};
use crate::expr::{Expr, Side};
use crate::kernel::boundary::Feller;
use crate::kernel::findings::{Class, Verdict};
use crate::kernel::problem::Problem;
use crate::kernel::sign::prove;
use crate::number::Signs;

/// What is known of the process.
#[derive(Clone, Debug)]
pub struct Diffusion {
    /// The drift and the variance are defined, and the variance is positive.
    pub usable: Clause,
    /// They are usable, and continuous.
    pub continuous: Clause,
    /// They are usable, and rho and 1/sigma^2 are bounded on compact sets, so that s and m are.
    pub bounded: Clause,
    pub ends: [Feller; 2],
}

impl Diffusion {
    pub fn new(Problem { context, process, .. }: &Problem, ends: [Feller; 2]) -> Self {
        let domain = &process.domain;
        let noise = is_defined(context, "the variance", &process.variance, domain).then(|| {
            let outcome = prove(context, &process.variance.value, domain, Signs::POSITIVE);
            Clause::everywhere(
                context,
                outcome,
                "the variance is positive",
                "the variance is not positive",
            )
        });
        let usable = is_defined(context, "the drift", &process.drift, domain).and(|| noise);
        let continuous = usable.clone().then(|| {
            is_continuous(context, "the drift", &process.drift, domain)
                .and(|| is_continuous(context, "the variance", &process.variance, domain))
        });
        let bounded = usable.clone().then(|| match continuous {
            Clause::Holds => Clause::Holds,
            _ => are_bounded(context, &[&process.rate, &process.source(&Expr::int(1))], domain),
        });
        Self { usable, continuous, bounded, ends }
    }

    pub(in crate::kernel) fn verdict(&self, problem: &Problem) -> Verdict {
        let [left, right] = self.ends;
        let mut clause = self.continuous.clone();
        clause = clause.and(|| {
            Clause::known(
                left.scale,
                "the left end attracts",
                "the left end does not attract: S is infinite there",
            )
        });
        let repels = right.scale.map(|finite| !finite);
        clause = clause.and(|| {
            Clause::known(
                repels,
                "the right end does not attract",
                "the right end attracts: S is finite there",
            )
        });
        for side in
            Side::BOTH.into_iter().filter(|side| problem.process.domain.end(*side).is_none())
        {
            let class = self.ends[side as usize].class();
            let natural = (class != Class::Undecided).then_some(class == Class::Natural);
            let claim = format!("the infinite {} end is natural", side.name());
            let failure = format!(
                "the infinite {} end is {}, not natural",
                side.name(),
                format!("{class:?}").to_lowercase()
            );
            clause = clause.and(|| Clause::known(natural, &claim, &failure));
        }
        clause.verdict("continuous coefficients, positive variance; the left end attracts and the right does not")
    }
}
