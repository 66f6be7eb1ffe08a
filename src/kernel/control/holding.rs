//! What is known of the holding cost, and Condition 2.3(a). See `proofs/conditions.md`.

use std::cell::Cell;

use super::problem::{Costs, Problem};
use crate::expr::{Expr, Limit, Side, Tail};
use crate::kernel::analysis::limits::{eventually, limit};
use crate::kernel::analysis::regularity::{continuous, is_defined};
use crate::kernel::analysis::sign::prove;
use crate::kernel::analysis::tail_integral::{Integral, integrate};
use crate::kernel::basis::clause::{Clause, Subject};
use crate::kernel::basis::reason::{Place, Quote, Reason};
use crate::kernel::basis::ruling::{Check, Ruling};
use crate::kernel::diffusion::condition::{Diffusion, are_bounded};
use crate::number::Signs;

#[derive(Clone, Debug)]
pub struct Holding {
    pub defined: Check,
    /// It is defined, and continuous.
    pub continuous: Check,
    /// It is defined, and rho, 1/sigma^2 and c0/sigma^2 are bounded on compact sets.
    pub bounded: Check,
    /// (2.3): c0 m is integrable toward b.
    pub integrable: Option<bool>,
    /// (2.4): g0 tends to plus infinity at b. If not, it is bounded above there.
    pub g0_grows: Option<bool>,
}

impl Holding {
    pub fn new(problem: &Problem, costs: &Costs, diffusion: &Diffusion) -> Self {
        let (context, process, c0) = (&problem.context, &problem.process, &costs.holding.value);
        let defined = is_defined(context, Subject::Holding, &costs.holding, &process.domain);
        let continuous = defined.clone().then(|| {
            continuous(context, c0, &process.domain)
                .check(context, Clause::Continuous(Subject::Holding))
        });
        let bounded =
            diffusion.bounded.clone().and(|| defined.clone()).then(|| match continuous.holds() {
                true => Check::Holds,
                false => are_bounded(context, process, &[process.source(c0)]),
            });
        let (integrable, source) = (Cell::new(None), process.source(c0));
        let g0_grows_on = |tail: &Tail| {
            let slope = integrate(tail, &-&process.rate, &source.on(tail)?, 0)?;
            integrable.set(Some(slope.is_finite()));
            let Integral::Finite(slope) = slope else { return Some(true) };
            if integrate(tail, &Expr::int(0), &slope, 0)?.is_finite() {
                return Some(false);
            }
            let signs = tail.signs(&slope);
            signs.is_strict().then_some(signs == Signs::POSITIVE)
        };
        let g0_grows = match defined.holds() && diffusion.usable.holds() {
            true => eventually(context, &process.domain, Side::Right, g0_grows_on),
            false => None,
        };
        Self { defined, continuous, bounded, integrable: integrable.get(), g0_grows }
    }

    /// Condition 2.3(a).
    pub(in crate::kernel) fn condition(
        &self,
        problem: &Problem,
        costs: &Costs,
        diffusion: &Diffusion,
    ) -> Ruling {
        let (context, c0) = (&problem.context, &costs.holding.value);
        let is_non_negative = || {
            let outcome = prove(context, c0, &problem.process.domain, Signs::NON_NEGATIVE);
            outcome.check(context, Clause::HoldingNonNegative)
        };
        let integrals = || match diffusion.usable.required() {
            // Without a speed density, (2.3) and (2.4) are neither true nor false.
            Err(reason) => Check::Open(reason),
            Ok(()) => diffusion.bounded.clone().and(|| {
                (context.at_end(Side::Right, Clause::HoldingIntegrable, self.integrable))
                    .then(|| context.at_end(Side::Right, Clause::G0Grows, self.g0_grows))
            }),
        };
        let check = self.defined.clone().then(|| {
            (self.continuous.clone().and(is_non_negative))
                .and(|| tends_to_infinity(problem, c0, Side::Left))
                .and(|| tends_to_infinity(problem, c0, Side::Right))
                .and(integrals)
        });
        check.ruling(Reason::holds(Clause::ConditionOnHolding))
    }
}

/// Lemma 1: a continuous c0 is inf-compact exactly when it tends to infinity at both ends.
fn tends_to_infinity(Problem { context, process, .. }: &Problem, c0: &Expr, side: Side) -> Check {
    let failure = Reason::fails(Clause::HoldingGrows).at(Place::End(side));
    match limit(context, c0, &process.domain, side) {
        Some(Limit::Infinite(Signs::POSITIVE)) => Check::Holds,
        Some(Limit::Exact(value)) => {
            Check::Fails(failure.quoting(Quote::of(&context.ranges, &value)))
        }
        Some(Limit::Infinite(_) | Limit::Within(_)) => Check::Fails(failure),
        None => context.at_end(side, Clause::HoldingGrows, None),
    }
}
