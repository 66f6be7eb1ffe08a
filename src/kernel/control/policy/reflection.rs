//! The best (s,S) policy against the policies that use a reflecting end. Lemma 2 of
//! `proofs/policies.md`.

use serde::Serialize;

use super::figures::{Figures, PolicyWitness, enclose};
use super::task::{Policy, Refusal, Task};
use crate::kernel::basis::clause::Clause;
use crate::kernel::basis::reason::{Cause, Reason};
use crate::kernel::basis::ruling::Ruling;
use crate::kernel::control::case::Case;
use crate::number::{Big, Interval, with_precision};

/// The figures of never ordering, where a regular left end reflects; or why there are none.
pub type NeverOrdering = Result<Figures, Refusal>;

pub fn never_ordering(case: &Case, witness: Option<&PolicyWitness>) -> NeverOrdering {
    let task = Task::never_ordering(case)?;
    witness.and_then(|witness| enclose(&task, witness)).ok_or_else(|| {
        let cause = if witness.is_some() { Cause::BadWitness } else { Cause::NoWitness };
        Refusal::Unsettled(Ruling::undecided(
            case.context().unshown(Clause::NeverOrderingHasCost, cause),
        ))
    })
}

/// Which is cheapest of the (s,S), delayed and just-in-time policies. A delayed policy's cost lies
/// between the other two, so it is never strictly cheapest.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Cheapest {
    Standard,
    JustInTime,
    Undecided,
}

#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Reflection<N = Interval<Big>> {
    pub cheapest: Cheapest,
    pub just_in_time_cost: Option<N>,
    /// The reflection cost below which ordering just in time beats every (s,S) policy.
    pub break_even: Option<N>,
    #[serde(skip)]
    pub reason: Reason,
}

impl Reflection {
    fn without_figures(cheapest: Cheapest, reason: Reason) -> Self {
        Self { cheapest, just_in_time_cost: None, break_even: None, reason }
    }

    /// The comparison for a family whose boxes disagree.
    pub fn varying() -> Self {
        Self::without_figures(
            Cheapest::Undecided,
            Reason { cause: Cause::Ranges, ..Reason::holds(Clause::OneKindIsCheapest) },
        )
    }

    /// What holds on both of two boxes of parameters.
    pub fn join(self, other: Self) -> Self {
        let hull = |a: Option<Interval<Big>>, b: Option<Interval<Big>>| Some(a?.hull(&b?));
        let Self { cheapest, reason, .. } =
            if self.cheapest == other.cheapest { self.clone() } else { Self::varying() };
        Self {
            cheapest,
            reason,
            just_in_time_cost: hull(self.just_in_time_cost, other.just_in_time_cost),
            break_even: hull(self.break_even, other.break_even),
        }
    }
}

/// Compares F*, where there is a minimiser, with ordering just in time. `None` unless the model has
/// a reflecting left end with a reflection cost.
pub fn compare(
    case: &Case,
    least: Option<&Interval<Big>>,
    never_ordering: &NeverOrdering,
) -> Option<Reflection> {
    case.costs.reflection.as_ref()?;
    if let Err(Refusal::Invalid(_)) = Task::new(case, Policy::JustInTime) {
        return None;
    }
    let figures = match never_ordering.clone() {
        Ok(figures) => figures,
        Err(Refusal::Infinite(reason)) if least.is_some() => {
            return Some(Reflection::without_figures(Cheapest::Standard, reason));
        }
        Err(refusal) => {
            return Some(Reflection::without_figures(Cheapest::Undecided, refusal.ruling().reason));
        }
    };
    let context = case.context();
    let (cheapest, reason) = match least {
        Some(least) if least.certainly_below(&figures.cost) => {
            (Cheapest::Standard, Reason::holds(Clause::OrderingIsCheaper))
        }
        Some(least) if figures.cost.certainly_below(least) => {
            (Cheapest::JustInTime, Reason::fails(Clause::OrderingIsCheaper))
        }
        Some(_) => {
            (Cheapest::Undecided, context.unshown(Clause::OrderingIsCheaper, Cause::Precision))
        }
        None => (Cheapest::Undecided, Reason::fails(Clause::MinimiserIsKnown)),
    };
    let break_even = with_precision(64 + 4 * context.options.digits, || {
        least?.sub(&figures.holding).div(figures.reflection_rate.as_ref()?)
    });
    Some(Reflection { cheapest, just_in_time_cost: Some(figures.cost), break_even, reason })
}
