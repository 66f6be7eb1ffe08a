//! The least long-run cost of any admissible policy. See `proofs/all-policies.md`.

mod left_end;
mod right_end;
mod without_f;

use serde::Serialize;

pub use left_end::Unordered;
use left_end::{Cost, LeftEnd, left_end};
use right_end::right_end_allows_floor;
use without_f::{cost_at_the_right_end, pays_without_bound};

use crate::expr::{Side, Var};
use crate::kernel::basis::answer::Best;
use crate::kernel::basis::clause::{Clause, Subject};
use crate::kernel::basis::index::RIGHT;
use crate::kernel::basis::orientation::Money;
use crate::kernel::basis::reason::{Cause, Place, Quote, Reason};
use crate::kernel::basis::ruling::{Ruling, Status, Values};
use crate::kernel::control::case::Case;
use crate::kernel::control::optimum::decision::{Decision, Infimum};
use crate::kernel::control::optimum::setting::Setting;

use crate::number::{Big, Interval};

/// What holds of all admissible policies. The rules speak of costs and of orders.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct AllPolicies<N = Interval<Big>> {
    /// Proved if an amount is given. Refuted if costs are not bounded below.
    #[serde(flatten)]
    pub ruling: Ruling,
    /// `None` unless one of these is shown to attain the amount.
    pub best: Option<Best>,
    /// Holds the infimum of J over all admissible policies and starts.
    #[serde(flatten)]
    pub money: Money<Option<N>>,
    /// Whether a start far from the best levels may be unable to attain it, as some orders are
    /// forbidden. Otherwise every start has that infimum.
    #[serde(skip)]
    pub may_strand: bool,
}

impl AllPolicies {
    pub(in crate::kernel) fn without_cost(ruling: Ruling) -> Self {
        Self::new(ruling, Money::Cost(None), None, false)
    }

    /// A ruling that is proved carries the caveat on far starts as its reason.
    pub(in crate::kernel) fn new(
        mut ruling: Ruling,
        money: Money<Option<Interval<Big>>>,
        best: Option<Best>,
        may_strand: bool,
    ) -> Self {
        if may_strand && ruling.is_proved() {
            ruling.reason = Reason::holds(Clause::BestFromNearTarget);
            if let Values::EachBox(_) = ruling.values {
                ruling.values = Values::All;
            }
        }
        Self { ruling, best, money, may_strand }
    }

    fn proved(clause: Clause, cost: Interval<Big>, best: Option<Best>) -> Self {
        Self::new(Ruling::proved(Reason::holds(clause)), Money::Cost(Some(cost)), best, false)
    }
}

/// Where reflection is free: a price for it above which never ordering costs more than F*. Lemma 2
/// of `proofs/policies.md`.
fn break_even(case: &Case, decision: &Decision, unordered: &Unordered) -> Option<Quote> {
    let figures = unordered.reflected.as_ref().ok().filter(|_| case.costs.reflection.is_none())?;
    let gap = decision.minimiser()?.cost.sub(&figures.cost);
    let price =
        figures.reflection_rate.as_ref().map_or(Some(Interval::zero()), |rate| gap.div(rate));
    price.as_ref().filter(|price| price.is_finite()).map(Quote::within)
}

/// The exception in Corollary 6: whether no allowed orders may lead from a low start to the best cycle.
fn may_strand(setting: &Setting) -> bool {
    let (case, forbidden) = (setting.case, &setting.split.forbidden);
    match setting.zones() {
        Some(zones) if zones.has_end[RIGHT] && !case.ordering.is_closed[RIGHT] => {
            case.costs.ordering_as_typed.infinite.uses(Var::Y)
        }
        Some(_) => forbidden.uses(Var::Y),
        None => case.costs.target.is_some() && !setting.split.allows_every_order(),
    }
}

/// Theorem 2 and Corollary 6: the least cost is the lesser of inf F and J0.
fn least_of_two(
    setting: &Setting,
    decision: &Decision,
    unordered: &Unordered,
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
    let found = match left_end(setting, infimum, &least_f, unordered)? {
        LeftEnd::NeverOrderingCosts(cost) if cost.is_at_most(case, &least_f) => {
            let mut found = AllPolicies::proved(
                Clause::NeverOrderingIsBest,
                cost.range,
                Some(Best::NeverOrder),
            );
            found.ruling.reason.quote = break_even(case, decision, unordered).map(Box::new);
            found
        }
        LeftEnd::NeverOrderingCosts(cost)
            if !least_f.is_at_most(case, &cost) && attained_by != Some(Best::NeverOrder) =>
        {
            AllPolicies::proved(Clause::OneOfTwoIsBest, cost.range.min(&least_f.range), None)
        }
        _ => AllPolicies::proved(if_it_wins, least_f.range, attained_by),
    };
    let may_strand = may_strand(setting) && found.best != Some(Best::NeverOrder);
    let least = found.money.amount().as_ref();
    if !least.is_some_and(|cost| right_end_allows_floor(setting, cost.hi())) {
        let open = setting.context.unshown(Clause::FloorExtends, Cause::NoRule);
        return Err(open.at(Place::End(Side::Right)));
    }
    Ok(AllPolicies::new(found.ruling, found.money, found.best, may_strand))
}

/// Whether the model breaks down at some level unless this clause holds. A policy that goes there has
/// no cost, so there is no least cost of all, though a policy that stays away may have one.
fn is_about_the_model(clause: Clause) -> bool {
    use Subject::{Drift, Holding, Variance};
    matches!(clause, Clause::Defined(Drift | Variance | Holding, _) | Clause::VariancePositive)
}

/// What holds of all policies, given the decision on F and the setting in which it was reached.
pub fn decide(
    case: &Case,
    setting: Option<&Setting>,
    decision: &Decision,
    unordered: &Unordered,
) -> AllPolicies {
    let of_f = decision.ruling();
    if let Infimum::MinusInfinity = decision.infimum() {
        return AllPolicies::without_cost(Ruling::refuted(of_f.reason.clone()));
    }
    let open = match setting.map(|setting| least_of_two(setting, decision, unordered)) {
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
