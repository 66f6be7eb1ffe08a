//! What holds of all policies where F is not finite. Lemmas 7 and 8 of `proofs/all-policies.md`.

use super::left_end::left_integral;
use super::right_end::covers_its_price;
use crate::expr::{Expr, Limit, Side};
use crate::kernel::analysis::limits::{avoids_infinity, finite_limit, sharp_limit};
use crate::kernel::analysis::regularity::{locally_bounded, smooth};
use crate::kernel::basis::index::RIGHT;
use crate::kernel::control::case::Case;
use crate::kernel::diffusion::boundary::Class;
use crate::number::{Big, Interval, Signs};

/// Lemma 7: whether single orders pay without bound, while the holding cost is bounded above.
pub fn pays_without_bound(case: &Case) -> bool {
    let (context, domain, c0) = (case.context(), &case.process().domain, &case.costs.holding.value);
    let is_out_of_reach =
        |side: Side| matches!(case.diffusion.end(side).class(), Class::Natural | Class::Entrance);
    let split = &case.ordering.split;
    split.is_separable()
        && case.costs.target.is_none()
        && case.ordering.defined.holds()
        && case.holding.bounded.holds()
        && Side::BOTH.into_iter().all(is_out_of_reach)
        && matches!(
            sharp_limit(context, &split.top, domain, Side::Right),
            Some(Limit::Infinite(Signs::NEGATIVE))
        )
        && Side::BOTH
            .into_iter()
            .all(|side| avoids_infinity(context, c0, domain, side, Signs::POSITIVE))
        && locally_bounded(context, c0, domain)
}

/// Lemma 8: the cost of every policy that is best, where the process ends up at b whatever is done.
pub fn cost_at_the_right_end(case: &Case) -> Option<Interval<Big>> {
    let (context, process, ordering) = (case.context(), case.process(), &case.ordering);
    let (domain, c0, right) =
        (&process.domain, &case.costs.holding.value, case.diffusion.end(Side::Right));
    let target = case.costs.target.as_ref();
    target.is_none_or(|level| domain.holds_point(&context.ranges, level)).then_some(())?;
    let split = ordering.split.up_to(context, target);
    let q = &split.bottom;
    let is_set_up = right.speed == Some(false)
        && case.diffusion.end(Side::Left).is_recurrent()
        && case.holding.bounded.holds()
        && ordering.levels_continuous.holds()
        && covers_its_price(case, &split)
        && smooth(context, q, domain, 1).holds()
        && locally_bounded(context, process.source(process.generator(q)), domain)
        && Side::BOTH
            .into_iter()
            .all(|side| avoids_infinity(context, q, domain, side, Signs::NEGATIVE));
    is_set_up.then_some(())?;
    let (cost, r) = (finite_limit(context, c0, domain, Side::Right)?, -process.generator(q) + c0);
    let is_cost = |other: &Expr| context.ranges.signs(&(other - &cost)) == Signs::ZERO;
    let is_held_at_that_cost = || {
        matches!(case.holding_at(Side::Right), Some(Limit::Exact(value)) if is_cost(&value))
            && ordering.is_closed[RIGHT]
            && finite_limit(context, q, domain, Side::Right).is_some()
    };
    let holds = is_cost(&finite_limit(context, &r, domain, Side::Right)?)
        && (right.class() == Class::Natural
            || right.class() == Class::Exit && is_held_at_that_cost())
        && left_integral(case, &r).is_some()
        && left_integral(case, &c0.into()).is_some_and(|integral| integral.is_finite());
    context.precisely(&cost).filter(|_| holds)
}
