//! Whether F of (3.15) attains its infimum, and where. See `proofs/optimum.md`.

mod ends;
mod fence;
mod idle;
mod landscape;
mod limits;
mod minimiser;
mod pairs;
mod setting;
mod unique;

pub use ends::{Cell, Level};
pub use minimiser::{Minimiser, Position};
pub use setting::{Setting, check_finite};

use super::context::{MAX_BITS, exact};
use super::findings::Verdict;
use super::witness::{OptimumWitness, Plan};
use crate::number::{Big, Float, with_precision};

/// The verdict `minimiser`, with the minimiser if there is one.
#[derive(Clone, Debug)]
pub struct Decision {
    pub(super) verdict: Verdict,
    pub(super) minimiser: Option<Box<Minimiser>>,
}

impl Decision {
    pub fn undecided(reason: impl Into<String>) -> Self {
        Self::without(Verdict::undecided(reason))
    }

    fn without(verdict: Verdict) -> Self {
        Self { verdict, minimiser: None }
    }

    pub fn verdict(&self) -> &Verdict {
        &self.verdict
    }

    pub fn minimiser(&self) -> Option<&Minimiser> {
        self.minimiser.as_deref()
    }
}

impl Setting<'_> {
    /// Checks a witness.
    pub fn judge(&self, witness: &OptimumWitness) -> Decision {
        let result = match witness.bits {
            53 => self.judge_in::<f64>(witness),
            54..=MAX_BITS => with_precision(witness.bits, || self.judge_in::<Big>(witness)),
            _ => Err("the witness asks for a precision out of range".into()),
        };
        result.unwrap_or_else(|reason| {
            Decision::undecided(if self.context().options.out_of_time() {
                OUT_OF_TIME.into()
            } else {
                reason
            })
        })
    }

    fn judge_in<F: Float>(&self, witness: &OptimumWitness) -> Result<Decision, String> {
        match &witness.plan {
            Plan::Minimiser { y, z, shift } => {
                let shift = exact(shift).ok_or("the witness's shift is malformed")?;
                minimiser::check::<F>(&self.lowered(&shift), witness, [y, z])
            }
            Plan::RarelyOrder { y, z, shift, join } => {
                idle::check::<F>(self, witness, [y, z], shift, *join)
            }
            _ => limits::check::<F>(self, witness),
        }
    }
}

pub const OUT_OF_TIME: &str =
    "time ran out before the minimum of F was settled; try a longer --timeout";
