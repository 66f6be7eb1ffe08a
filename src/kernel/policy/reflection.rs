//! The best (s,S) policy against the policies that use a reflecting end.

use serde::Serialize;

use super::{Occupation, Policy, Refusal, Task};
use crate::kernel::case::Case;
use crate::kernel::findings::Enclosure;
use crate::kernel::optimum::Minimiser;
use crate::kernel::witness::PolicyWitness;
use crate::number::{Big, Interval, with_precision};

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
pub struct Reflection {
    pub cheapest: Cheapest,
    pub just_in_time_cost: Option<Enclosure>,
    /// The reflection cost below which ordering just in time beats every (s,S) policy.
    pub break_even: Option<Enclosure>,
    pub reason: String,
}

impl Reflection {
    fn without_figures(cheapest: Cheapest, reason: String) -> Self {
        Self { cheapest, just_in_time_cost: None, break_even: None, reason }
    }

    /// The comparison for a family whose boxes disagree.
    pub fn varying() -> Self {
        Self::without_figures(
            Cheapest::Undecided,
            "no one kind was shown cheapest for all values in the ranges".into(),
        )
    }

    /// What holds on both of two boxes of parameters.
    pub fn join(self, other: Self) -> Self {
        let hull = |a: Option<Enclosure>, b: Option<Enclosure>| {
            Some(Enclosure::of(&a?.range()?.hull(&b?.range()?), 6))
        };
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

/// `None` unless the model has a reflecting left end with a reflection cost.
pub fn compare(
    case: &Case,
    best: Option<&Minimiser>,
    witness: Option<&PolicyWitness>,
) -> Option<Reflection> {
    case.costs.reflection.as_ref()?;
    let open =
        |reason: &str| Some(Reflection::without_figures(Cheapest::Undecided, reason.to_owned()));
    let task = match Task::new(case, Policy::JustInTime, false) {
        Ok(task) => task,
        Err(Refusal::Invalid(_)) => return None,
        Err(Refusal::Infinite(cause)) => {
            let cheapest = if best.is_some() { Cheapest::Standard } else { Cheapest::Undecided };
            return Some(Reflection::without_figures(
                cheapest,
                format!("using the reflection costs infinitely much: {cause}"),
            ));
        }
        Err(Refusal::Unsettled(verdict)) => return open(verdict.reason()),
    };
    let Some(figures) = witness.and_then(|witness| task.figures(witness, &Occupation::default()))
    else {
        return open("the cost of ordering just in time could not be enclosed");
    };
    let (cheapest, reason) = match best {
        Some(best) if best.cost.certainly_below(&figures.cost) => {
            (Cheapest::Standard, "F* is below the cost of ordering just in time")
        }
        Some(best) if figures.cost.certainly_below(&best.cost) => {
            (Cheapest::JustInTime, "ordering just in time costs less than F*")
        }
        Some(_) => (Cheapest::Undecided, "the two costs could not be told apart"),
        None => (Cheapest::Undecided, "there is no certified F* to compare with"),
    };
    let digits = case.problem.context.options.digits;
    let print = |range: &Interval<Big>| Enclosure::of(range, digits as usize + 3);
    let break_even = with_precision(64 + 4 * digits, || {
        best?.cost.sub(&figures.holding).div(figures.reflection_rate.as_ref()?)
    });
    Some(Reflection {
        cheapest,
        just_in_time_cost: Some(print(&figures.cost)),
        break_even: break_even.as_ref().map(print),
        reason: reason.into(),
    })
}
