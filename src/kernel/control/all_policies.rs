//! The least long-run cost of any admissible policy. See `proofs/all-policies.md`.

use super::case::Case;
use super::optimum::decision::{Decision, Infimum};
use super::optimum::no_minimiser::tends_to_never_ordering;
use super::optimum::setting::{Setting, Target};
use super::policy::reflection::NeverOrdering;
use super::policy::task::Refusal;
use super::split::{Axis, Split, holds_on_pairs, size};
use super::tariff::Tariff;
use crate::expr::{Expr, Limit, Side, Var};
use crate::kernel::analysis::limits::{
    avoids_infinity, eventually, finite_limit, is_bounded_at, sharp_limit,
};
use crate::kernel::analysis::off_kinks::{OffKinks, derivative};
use crate::kernel::analysis::regularity::{is_smooth_near, locally_bounded, smooth};
use crate::kernel::analysis::sign::{prove, prove_off_kinks};
use crate::kernel::analysis::tail_integral::{Integral, integrate};
use crate::kernel::basis::clause::{Clause, Subject};
use crate::kernel::basis::reason::{Cause, Place, Reason};
use crate::kernel::basis::ruling::{Ruling, Status};
use crate::kernel::basis::span::exact;
use crate::kernel::diffusion::boundary::Class;
use crate::number::{Big, Interval, Signs};

/// A policy that attains the least cost.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Best {
    /// Each minimiser of F.
    Order,
    NeverOrder,
    /// The limit of ever smaller orders at one level.
    Barrier,
}

#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct AllPolicies {
    /// Proved if `cost` is given. Refuted if costs are not bounded below.
    pub ruling: Ruling,
    /// Holds the infimum of J over all admissible policies and starts. Every start has that infimum,
    /// unless the target is fixed and some sizes are forbidden.
    pub cost: Option<Interval<Big>>,
    /// `None` unless one of these is shown to attain it.
    pub best: Option<Best>,
}

impl AllPolicies {
    pub(in crate::kernel) fn without_cost(ruling: Ruling) -> Self {
        Self { ruling, cost: None, best: None }
    }

    /// For a family, from what holds on each of its boxes.
    pub(in crate::kernel) fn joined(
        ruling: Ruling,
        cost: Option<Interval<Big>>,
        best: Option<Best>,
    ) -> Self {
        Self { ruling, cost, best }
    }

    fn proved(clause: Clause, cost: Interval<Big>, best: Option<Best>) -> Self {
        Self { ruling: Ruling::proved(Reason::holds(clause)), cost: Some(cost), best }
    }
}

/// A cost, with its exact value where that is known.
#[derive(Clone)]
struct Cost {
    range: Interval<Big>,
    exact: Option<Expr>,
}

impl Cost {
    fn exactly(case: &Case, value: &Expr) -> Option<Self> {
        Some(Self { range: case.context().precisely(value)?, exact: Some(value.clone()) })
    }

    fn within(range: &Interval<Big>) -> Self {
        Self { range: range.clone(), exact: None }
    }

    fn is_at_most(&self, case: &Case, other: &Self) -> bool {
        let gap = self.exact.as_ref().zip(other.exact.as_ref()).map(|(own, other)| other - own);
        self.range.hi() <= other.range.lo()
            || gap.is_some_and(|gap| case.context().ranges.signs(&gap).within(Signs::NON_NEGATIVE))
    }
}

/// What is known of N in Lemma 4. For every L below it, U is bounded above near a and meets
/// hypothesis 3 of Lemma 1.
enum LeftEnd {
    /// N is this, and by Lemma 5 never ordering costs N.
    NeverOrderingCosts(Cost),
    /// N is at least inf F, and may be infinite.
    NoCheaper,
}

/// c0 at an end that is a state: its value as typed, or its limit where that is undefined.
fn holding_at(case: &Case, side: Side) -> Option<Limit> {
    let (context, typed, domain) =
        (case.context(), &case.costs.holding_as_typed, &case.process().domain);
    let at_end = |formula: &Expr| Some(context.ranges.at(formula, Var::X, domain.end(side)?));
    for need in &typed.requirements {
        match context.ranges.signs(&at_end(&need.formula)?) {
            signs if signs.within(need.allowed) => {}
            signs if signs.meets(need.allowed) => return None,
            // The formula may be defined all the same, and then a jump would matter.
            _ if !need.hazard.is_fatal() && typed.value.may_jump() => return None,
            _ => return sharp_limit(context, &case.costs.holding.value, domain, side),
        }
    }
    at_end(&typed.value).map(Limit::Exact)
}

/// Whether `function` is at least `level` near an end.
fn stays_above(case: &Case, function: &OffKinks, side: Side, level: &Big) -> bool {
    let holds = |excess: OffKinks| {
        eventually(case.context(), &case.process().domain, side, |tail| {
            tail.signs(&excess.on(tail)?).within(Signs::NON_NEGATIVE).then_some(())
        })
    };
    exact(level).and_then(|level| holds(function - level)).is_some()
}

/// Whether c0 is at least `level` on the whole domain.
fn is_never_below(case: &Case, level: &Big) -> bool {
    exact(level).is_some_and(|level| {
        let excess = &case.costs.holding.value - level;
        prove_off_kinks(case.context(), excess, &case.process().domain, Signs::NON_NEGATIVE).holds()
    })
}

/// Whether the integral of `function` m toward the left end is finite, or is plus infinity.
fn left_integral(case: &Case, function: &OffKinks) -> Option<Integral> {
    let process = case.process();
    eventually(case.context(), &process.domain, Side::Left, |tail| {
        let source = process.source(function).on(tail)?;
        integrate(tail, &-&process.rate, &source, 0)
            .filter(|integral| integral.is_finite() || tail.signs(&source) == Signs::POSITIVE)
    })
}

/// Lemma 4, row by row.
fn left_end(
    setting: &Setting,
    infimum: &Infimum,
    least: &Cost,
    reflected: &NeverOrdering,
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
    let is_no_cheaper = |own: &LeftEnd| match own {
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
            let reached_at_a_finite_cost = |own: LeftEnd| match own {
                _ if is_bounded_at(context, &c0, domain, Side::Left) => Some(own),
                _ => is_no_cheaper(&own).then_some(LeftEnd::NoCheaper),
            };
            let is_bounded_below =
                avoids_infinity(context, &c0, domain, Side::Left, Signs::NEGATIVE);
            from_limit(holding_at(case, Side::Left))
                .filter(|_| is_bounded_below)
                .and_then(reached_at_a_finite_cost)
                .ok_or_else(|| open(Cause::Expansion))
        }
        // Reflected at a, and perhaps held there.
        Class::Regular => {
            let price = case
                .costs
                .reflection
                .as_ref()
                .map_or(Signs::ZERO, |price| context.ranges.signs(price));
            let reflecting = match reflected {
                _ if !price.within(Signs::NON_NEGATIVE) => {
                    return Err(context.unshown(Clause::ReflectionIsCostly, Cause::NoRule));
                }
                Ok(figures) => LeftEnd::NeverOrderingCosts(Cost::within(&figures.cost)),
                Err(Refusal::Infinite(_)) => LeftEnd::NoCheaper,
                Err(refusal) => return Err(refusal.clone().ruling().reason),
            };
            if !setting.process().sticky[0] {
                return Ok(reflecting);
            }
            let held = from_limit(holding_at(case, Side::Left));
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
            _ => Err(open(Cause::Expansion)),
        },
        // Natural, with M infinite: the process tends to a, or is null recurrent.
        _ => from_limit(sharp_limit(context, &c0, domain, Side::Left))
            .or_else(|| {
                stays_above(case, &c0, Side::Left, least.range.hi()).then_some(LeftEnd::NoCheaper)
            })
            .ok_or_else(|| open(Cause::Expansion)),
    }
}

/// Whether c1(y, z) >= Q(z) - Q(y) for every allowed order, with the Q of `split`.
fn covers_its_price(case: &Case, split: &Split) -> bool {
    let (context, process) = (case.context(), case.process());
    let fixed_part = split.fixed_part();
    let by_tiers = |added: &Expr| {
        Tariff::new(context, process, split)
            .is_some_and(|own| own.is_non_negative_with(context, added))
    };
    match fixed_part.is_constant() {
        true if by_tiers(&fixed_part) => true,
        _ => {
            prove(context, &fixed_part, &process.domain, Signs::NON_NEGATIVE).holds()
                && (holds_on_pairs(context, &split.coupled, process, Signs::NON_NEGATIVE)
                    || by_tiers(&Expr::int(0)))
        }
    }
}

/// Whether c1 >= 0 for every allowed order.
fn orders_cost_something(setting: &Setting) -> bool {
    let (case, context, process) = (setting.case, setting.context, setting.process());
    let rises = |split: &Split| {
        prove_off_kinks(context, derivative(&split.bottom), &process.domain, Signs::NON_NEGATIVE)
            .holds()
    };
    let stated = &case.ordering.split;
    let whole_in_size = || {
        let coupled =
            Axis::of_sizes(process).formula(&case.costs.ordering.finite.value, process)?;
        let coupled = coupled.substitute(Var::X, &size());
        Some(Split {
            top: Expr::int(0),
            bottom: Expr::int(0),
            coupled,
            forbidden: stated.forbidden.clone(),
        })
    };
    // The setting has c1 >= Q(z) - Q(y) for its own Q.
    rises(&setting.split)
        || rises(stated) && covers_its_price(case, stated)
        || whole_in_size().is_some_and(|split| covers_its_price(case, &split))
}

/// Whether `function` is, near the right end, on one side of each L below `level`, but for one L.
fn settles_at_right_end(case: &Case, function: &OffKinks, level: &Big) -> bool {
    sharp_limit(case.context(), function, &case.process().domain, Side::Right).is_some()
        || stays_above(case, function, Side::Right, level)
}

/// Case 3 of Theorem 2, with Lemma 3.
fn can_trade_price(setting: &Setting, level: &Big) -> bool {
    let (context, domain, q) = (setting.context, setting.domain(), &setting.split.bottom);
    let u_plus_q_is_bounded_at_a = setting.split.is_separable()
        || avoids_infinity(context, q, domain, Side::Left, Signs::POSITIVE)
        || setting.end(Side::Left).is_recurrent() && setting.price_vanishes_against_s(Side::Left);
    u_plus_q_is_bounded_at_a
        && avoids_infinity(context, q, domain, Side::Right, Signs::NEGATIVE)
        && is_smooth_near(context, q, domain, Side::Right)
        && setting.process().vanishes_against_s(context, setting.price(Side::Left), Side::Right)
        && settles_at_right_end(setting.case, setting.r(Side::Left), level)
}

/// Whether one of the three cases of Theorem 2 on the right end holds, for every L below `level`.
fn right_end_allows_floor(setting: &Setting, level: &Big) -> bool {
    let case = setting.case;
    let u_is_bounded_above = match setting.end(Side::Right).class() {
        Class::Undecided => return false,
        Class::Regular => return setting.domain().end(Side::Right).is_some(),
        class => class == Class::Entrance && case.holding.g0_grows == Some(false),
    };
    let c0_settles = || settles_at_right_end(case, &(&case.costs.holding.value).into(), level);
    u_is_bounded_above
        || match setting.target {
            Target::Level(_) => c0_settles(),
            Target::RightEnd => false,
            Target::Free => {
                orders_cost_something(setting) && c0_settles() || can_trade_price(setting, level)
            }
        }
}

/// Theorem 2 and Corollary 6: the least cost is the lesser of inf F and N.
fn least_of_two(
    setting: &Setting,
    decision: &Decision,
    reflected: &NeverOrdering,
) -> Result<AllPolicies, Reason> {
    let (case, infimum) = (setting.case, decision.infimum());
    let unknown = || match decision.ruling().status() {
        Status::Undecided => Reason::fails(Clause::MinimiserIsKnown),
        _ => setting.context.unshown(Clause::InfimumIsKnown, Cause::NoRule),
    };
    let (least_f, attained_by, if_it_wins) = match infimum {
        Infimum::Attained(best) => {
            (Cost::within(&best.cost), Some(Best::Order), Clause::OrderingIsBest)
        }
        Infimum::Barrier { cost, .. } => {
            (Cost::within(cost), Some(Best::Barrier), Clause::BarrierIsBest)
        }
        Infimum::AtBreak(cost) => (Cost::within(cost), None, Clause::InfimumIsLeast),
        Infimum::Limit(limit) => {
            (Cost::exactly(case, limit).ok_or_else(unknown)?, None, Clause::InfimumIsLeast)
        }
        Infimum::NeverOrdering(cost) => {
            (Cost::within(cost), Some(Best::NeverOrder), Clause::NeverOrderingIsBest)
        }
        Infimum::MinusInfinity | Infimum::Unknown => return Err(unknown()),
    };
    let mut found = match left_end(setting, infimum, &least_f, reflected)? {
        LeftEnd::NeverOrderingCosts(cost) if cost.is_at_most(case, &least_f) => {
            AllPolicies::proved(Clause::NeverOrderingIsBest, cost.range, Some(Best::NeverOrder))
        }
        LeftEnd::NeverOrderingCosts(cost)
            if !least_f.is_at_most(case, &cost) && attained_by != Some(Best::NeverOrder) =>
        {
            AllPolicies::proved(Clause::OneOfTwoIsBest, cost.range.min(&least_f.range), None)
        }
        _ => AllPolicies::proved(if_it_wins, least_f.range, attained_by),
    };
    let may_be_stranded = case.costs.target.is_some() && !setting.split.allows_every_order();
    if may_be_stranded && found.best != Some(Best::NeverOrder) {
        found.ruling = Ruling::proved(Reason::holds(Clause::BestFromNearTarget));
    }
    match found.cost.as_ref().is_some_and(|cost| right_end_allows_floor(setting, cost.hi())) {
        true => Ok(found),
        false => Err(setting
            .context
            .unshown(Clause::FloorExtends, Cause::NoRule)
            .at(Place::End(Side::Right))),
    }
}

/// Lemma 7: whether single orders pay without bound, while the holding cost is bounded above.
fn pays_without_bound(case: &Case) -> bool {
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
fn cost_at_the_right_end(case: &Case) -> Option<Interval<Big>> {
    let (context, process, ordering) = (case.context(), case.process(), &case.ordering);
    let (domain, c0, right) =
        (&process.domain, &case.costs.holding.value, case.diffusion.end(Side::Right));
    let split = match &case.costs.target {
        Some(level) => domain
            .holds_point(&context.ranges, level)
            .then(|| ordering.split.up_to(context, level))?,
        None => ordering.split.clone(),
    };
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
        matches!(holding_at(case, Side::Right), Some(Limit::Exact(value)) if is_cost(&value))
            && ordering.is_closed[1]
            && finite_limit(context, q, domain, Side::Right).is_some()
    };
    let holds = is_cost(&finite_limit(context, &r, domain, Side::Right)?)
        && (right.class() == Class::Natural
            || right.class() == Class::Exit && is_held_at_that_cost())
        && left_integral(case, &r).is_some()
        && left_integral(case, &c0.into()).is_some_and(|integral| integral.is_finite());
    context.precisely(&cost).filter(|_| holds)
}

/// Whether no policy has a cost unless this clause holds.
fn is_about_the_model(clause: Clause) -> bool {
    use Subject::{Drift, Holding, Variance};
    matches!(clause, Clause::Defined(Drift | Variance | Holding, _) | Clause::VariancePositive)
}

/// What holds of all policies, given the decision on F and the setting in which it was reached.
pub fn decide(
    case: &Case,
    setting: Option<&Setting>,
    decision: &Decision,
    reflected: &NeverOrdering,
) -> AllPolicies {
    let of_f = decision.ruling();
    if let Infimum::MinusInfinity = decision.infimum() {
        return AllPolicies::without_cost(Ruling::refuted(of_f.reason.clone()));
    }
    let open = match setting.map(|setting| least_of_two(setting, decision, reflected)) {
        Some(Ok(found)) => return found,
        Some(Err(reason)) => Ruling::undecided(reason),
        None if is_about_the_model(of_f.reason.clause) => of_f.clone(),
        // F is undefined, but some policies still have costs.
        None => Ruling::undecided(of_f.reason.clone()),
    };
    if pays_without_bound(case) {
        return AllPolicies::without_cost(Ruling::refuted(Reason::fails(Clause::PayoutIsBounded)));
    }
    match cost_at_the_right_end(case) {
        Some(cost) => AllPolicies::proved(Clause::EndsAtRightEnd, cost, Some(Best::NeverOrder)),
        None => AllPolicies::without_cost(open),
    }
}
