//! How a statement about every point of a span stands.

use crate::expr::Var;
use crate::kernel::basis::clause::Clause;
use crate::kernel::basis::context::Context;
use crate::kernel::basis::reason::{Cause, Place, Reason};
use crate::kernel::basis::ruling::Check;
use crate::kernel::basis::span::{Span, Spot};

#[derive(Clone, Debug)]
pub enum Outcome {
    Holds,
    /// It is false somewhere in this spot.
    Fails(Spot),
    /// It is open on this span, whose ends may be the same point.
    Unknown(Span),
}

impl Outcome {
    pub fn holds(&self) -> bool {
        matches!(self, Self::Holds)
    }

    /// All the outcomes together: the first failure, or else the first gap.
    pub fn all(outcomes: impl IntoIterator<Item = Self>) -> Self {
        let mut result = Self::Holds;
        for outcome in outcomes {
            match outcome {
                Self::Fails(_) => return outcome,
                Self::Unknown(_) if result.holds() => result = outcome,
                _ => {}
            }
        }
        result
    }

    pub fn unknown_at(spot: &Spot) -> Self {
        Self::Unknown(Span::between(&spot.from, &spot.to))
    }

    /// This outcome as that of `clause`, which speaks of every level.
    pub fn check(self, context: &Context, clause: Clause) -> Check {
        self.check_in(context, clause, Var::X)
    }

    /// The same, where the formula's variable stood for `var`.
    pub fn check_in(self, context: &Context, clause: Clause, var: Var) -> Check {
        let ranges = &context.ranges;
        match self {
            Self::Holds => Check::Holds,
            Self::Fails(spot) => {
                Check::Fails(Reason::fails(clause).at(Place::at(ranges, var, &spot)))
            }
            Self::Unknown(span) => Check::Open(
                context.unshown(clause, Cause::Sign).at(Place::between(ranges, var, &span)),
            ),
        }
    }
}
