//! Conditions 2.1 and 2.3, clause by clause. See `proofs/conditions.md`.

mod diffusion;
mod holding;
mod ordering;
mod split;
#[cfg(test)]
mod tests;

pub use diffusion::Diffusion;
pub use holding::Holding;
pub use ordering::Ordering;
pub use split::{Split, coupled_is_monotone, in_one_variable, prove_on_pairs};

use super::context::{Context, Span};
use super::findings::{Enclosure, Verdict};
use super::sign::{Outcome, continuous, defined, locally_bounded};
use crate::expr::{Expr, Formula};

/// How one clause of a condition stands.
#[derive(Clone, Debug)]
pub enum Clause {
    Holds,
    Fails(String, Vec<Enclosure>),
    Open(String),
}

impl Clause {
    pub fn holds(&self) -> bool {
        matches!(self, Self::Holds)
    }

    pub fn fails(&self) -> bool {
        matches!(self, Self::Fails(..))
    }

    pub fn reason(&self) -> &str {
        match self {
            Self::Holds => "",
            Self::Fails(reason, _) | Self::Open(reason) => reason,
        }
    }

    /// A clause about every level, such as "c0 is non-negative", whose negation reads `failure`.
    pub fn everywhere(context: &Context, outcome: Outcome, claim: &str, failure: &str) -> Self {
        match outcome {
            Outcome::Holds => Self::Holds,
            Outcome::Fails(spot) => Self::Fails(
                format!("{failure} at {}", context.locate("x", &spot)),
                vec![context.enclosure(&spot)],
            ),
            Outcome::Unknown(span) => Self::open_on(context, claim, &span),
        }
    }

    pub fn open_on(context: &Context, claim: &str, span: &Span) -> Self {
        let advice = match () {
            () if context.options.out_of_time() => "time ran out; try a longer --timeout",
            () if !context.ranges.is_empty() => "try narrower parameter ranges",
            () => {
                "the bounds there reach both sides of zero; try a factored form, or a slightly changed parameter"
            }
        };
        Self::Open(format!("could not show that {claim} on {}: {advice}", context.show_span(span)))
    }

    /// A clause that is known to be true, known to be false, or neither.
    pub fn known(truth: Option<bool>, claim: &str, failure: &str) -> Self {
        match truth {
            Some(true) => Self::Holds,
            Some(false) => Self::Fails(failure.to_owned(), Vec::new()),
            None => Self::Open(format!(
                "could not show that {claim}: the expansion at that end does not settle it; try formulas built from powers, exponentials and logarithms there"
            )),
        }
    }

    /// This clause and then `next`, which is tried unless this one fails.
    pub fn and(self, next: impl FnOnce() -> Self) -> Self {
        match self {
            Self::Holds => next(),
            Self::Fails(..) => self,
            Self::Open(_) => Some(next()).filter(Self::fails).unwrap_or(self),
        }
    }

    /// This clause and then `next`, which makes sense only if this one holds.
    pub fn then(self, next: impl FnOnce() -> Self) -> Self {
        if self.holds() { next() } else { self }
    }

    pub(in crate::kernel) fn verdict(self, proof: impl Into<String>) -> Verdict {
        match self {
            Self::Holds => Verdict::proved(proof),
            Self::Fails(reason, witness) => Verdict::refuted(reason, witness),
            Self::Open(reason) => Verdict::undecided(reason),
        }
    }
}

/// That a formula in x is defined on `span`.
pub fn is_defined(context: &Context, name: &str, formula: &Formula, span: &Span) -> Clause {
    let (outcome, cause) = defined(context, &formula.requirements, span);
    Clause::everywhere(
        context,
        outcome,
        &format!("{name} is defined"),
        &format!("{name} is undefined ({cause})"),
    )
}

/// That a formula in x, which is defined on `span`, is continuous there.
pub fn is_continuous(context: &Context, name: &str, formula: &Formula, span: &Span) -> Clause {
    let outcome = continuous(context, &formula.value, span);
    Clause::everywhere(
        context,
        outcome,
        &format!("{name} is continuous"),
        &format!("{name} is not continuous"),
    )
}

/// That coefficients, which are defined on `span`, are bounded on each compact part of it.
pub fn are_bounded(context: &Context, coefficients: &[&Expr], span: &Span) -> Clause {
    if coefficients.iter().all(|formula| locally_bounded(context, formula, span)) {
        return Clause::Holds;
    }
    Clause::Open(
        "could not show that the coefficients are bounded near their jumps: try continuous formulas"
            .into(),
    )
}
