//! What never ordering costs. Lemmas 4 and 5 of `proofs/all-policies.md`.

use crate::expr::{Expr, Limit, Side};
use crate::kernel::analysis::limits::{
    avoids_infinity, ends_non_negative, eventually, is_bounded_at, sharp_limit,
};
use crate::kernel::analysis::off_kinks::OffKinks;
use crate::kernel::analysis::sign::prove_off_kinks;
use crate::kernel::analysis::tail_integral::{Integral, integrate};
use crate::kernel::basis::clause::Clause;
use crate::kernel::basis::index::LEFT;
use crate::kernel::basis::reason::{Cause, Place, Reason};
use crate::kernel::basis::span::exact;
use crate::kernel::control::case::Case;
use crate::kernel::control::optimum::decision::Infimum;
use crate::kernel::control::optimum::no_minimiser::tends_to_never_ordering;
use crate::kernel::control::optimum::setting::Setting;
use crate::kernel::control::policy::reflection::NeverOrdering;
use crate::kernel::control::policy::task::Refusal;
use crate::kernel::diffusion::boundary::Class;
use crate::number::{Big, Interval, Signs};

/// A cost, with its exact value where that is known.
#[derive(Clone)]
pub struct Cost {
    pub range: Interval<Big>,
    exact: Option<Expr>,
}

impl Cost {
    pub fn exactly(case: &Case, value: &Expr) -> Option<Self> {
        Some(Self { range: case.context().precisely(value)?, exact: Some(value.clone()) })
    }

    pub fn within(range: &Interval<Big>) -> Self {
        Self { range: range.clone(), exact: None }
    }

    pub fn is_at_most(&self, case: &Case, other: &Self) -> bool {
        let gap = self.exact.as_ref().zip(other.exact.as_ref()).map(|(this, other)| other - this);
        self.range.hi() <= other.range.lo()
            || gap.is_some_and(|gap| case.context().ranges.signs(&gap).within(Signs::NON_NEGATIVE))
    }
}

/// What witnesses show of the process without orders.
pub struct Unordered {
    /// Its figures, where the left end reflects.
    pub reflected: NeverOrdering,
    /// The mean of c0 under the speed measure.
    pub mean: Option<Interval<Big>>,
}

/// What is known of J0 in Lemma 4. For every L below it, U is bounded above near a and meets
/// hypothesis 3 of Lemma 1.
pub enum LeftEnd {
    /// J0 is this, and by Lemma 5 never ordering costs J0.
    NeverOrderingCosts(Cost),
    /// J0 is at least inf F, and may be infinite.
    NoCheaper,
}

/// Whether `function` is at least `level` near an end.
pub fn stays_above(case: &Case, function: &OffKinks, side: Side, level: &Big) -> bool {
    let (context, domain) = (case.context(), &case.process().domain);
    exact(level).is_some_and(|level| ends_non_negative(context, &(function - level), domain, side))
}

/// Whether c0 is at least `level` on the whole domain.
fn is_never_below(case: &Case, level: &Big) -> bool {
    exact(level).is_some_and(|level| {
        let excess = &case.costs.holding.value - level;
        prove_off_kinks(case.context(), excess, &case.process().domain, Signs::NON_NEGATIVE).holds()
    })
}

/// Whether the integral of `function` m toward the left end is finite, or is plus infinity.
pub fn left_integral(case: &Case, function: &OffKinks) -> Option<Integral> {
    let process = case.process();
    eventually(case.context(), &process.domain, Side::Left, |tail| {
        let source = process.source(function).on(tail)?;
        integrate(tail, &-&process.rate, &source, 0)
            .filter(|integral| integral.is_finite() || tail.signs(&source) == Signs::POSITIVE)
    })
}

/// Lemma 4, row by row.
pub fn left_end(
    setting: &Setting,
    infimum: &Infimum,
    least: &Cost,
    unordered: &Unordered,
) -> Result<LeftEnd, Reason> {
    let (case, context, end) = (setting.case, setting.context, setting.end(Side::Left));
    let (c0, domain) = (OffKinks::from(&case.costs.holding.value), setting.domain());
    let open =
        |cause| context.unshown(Clause::NeverOrderingHasCost, cause).at(Place::End(Side::Left));
    let from_limit = |limit: Option<Limit>| match limit {
        Some(Limit::Exact(value)) => Cost::exactly(case, &value).map(LeftEnd::NeverOrderingCosts),
        Some(Limit::Infinite(Signs::POSITIVE)) => Some(LeftEnd::NoCheaper),
        _ => None,
    };
    let is_no_cheaper = |found: &LeftEnd| match found {
        LeftEnd::NeverOrderingCosts(cost) => least.is_at_most(case, cost),
        LeftEnd::NoCheaper => true,
    };
    match end.class() {
        Class::Undecided => Err(open(Cause::Expansion)),
        Class::Exit | Class::Regular if domain.end(Side::Left).is_none() => {
            Err(context.unshown(Clause::NoExplosion, Cause::NoRule).at(Place::End(Side::Left)))
        }
        // Absorbed at a.
        Class::Exit => {
            let reached_at_a_finite_cost = |found: LeftEnd| match found {
                _ if is_bounded_at(context, &c0, domain, Side::Left) => Some(found),
                _ => is_no_cheaper(&found).then_some(LeftEnd::NoCheaper),
            };
            let is_bounded_below =
                avoids_infinity(context, &c0, domain, Side::Left, Signs::NEGATIVE);
            from_limit(case.holding_at(Side::Left))
                .filter(|_| is_bounded_below)
                .and_then(reached_at_a_finite_cost)
                .ok_or_else(|| open(Cause::Expansion))
        }
        // Reflected at a, and perhaps held there.
        Class::Regular => {
            let price = context.ranges.signs(&case.costs.reflection_price());
            let reflecting = match &unordered.reflected {
                _ if !price.within(Signs::NON_NEGATIVE) => {
                    return Err(context.unshown(Clause::ReflectionIsCostly, Cause::NoRule));
                }
                Ok(figures) => LeftEnd::NeverOrderingCosts(Cost::within(&figures.cost)),
                Err(Refusal::Infinite(_)) => LeftEnd::NoCheaper,
                Err(refusal) => return Err(refusal.clone().ruling().reason),
            };
            if !setting.process().sticky[LEFT] {
                return Ok(reflecting);
            }
            let held = from_limit(case.holding_at(Side::Left));
            let is_settled = is_no_cheaper(&reflecting) && held.as_ref().is_some_and(is_no_cheaper);
            is_settled
                .then_some(LeftEnd::NoCheaper)
                .ok_or_else(|| context.unshown(Clause::StickinessIsIrrelevant, Cause::NoRule))
        }
        // S is infinite and M finite.
        _ if end.is_recurrent() => match (infimum, left_integral(case, &c0)) {
            (Infimum::NeverOrdering(range), _) => {
                Ok(LeftEnd::NeverOrderingCosts(Cost::within(range)))
            }
            (_, Some(integral)) if !integral.is_finite() || tends_to_never_ordering(setting) => {
                Ok(LeftEnd::NoCheaper)
            }
            (_, Some(_)) if is_never_below(case, least.range.hi()) => Ok(LeftEnd::NoCheaper),
            _ => match &unordered.mean {
                Some(mean) => Ok(LeftEnd::NeverOrderingCosts(Cost::within(mean))),
                None => Err(open(Cause::Expansion)),
            },
        },
        // Natural, with M infinite: the process tends to a, or is null recurrent.
        _ => from_limit(sharp_limit(context, &c0, domain, Side::Left))
            .or_else(|| {
                stays_above(case, &c0, Side::Left, least.range.hi()).then_some(LeftEnd::NoCheaper)
            })
            .ok_or_else(|| open(Cause::Expansion)),
    }
}
