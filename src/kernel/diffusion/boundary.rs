//! Feller's classification of an end. See `proofs/boundaries.md`.

use serde::Serialize;

use super::process::Process;
use crate::expr::{Expr, Series, Side, Tail};
use crate::kernel::analysis::limits::eventually;
use crate::kernel::analysis::tail_integral::{Integral, integrate};
use crate::kernel::basis::context::Context;
use crate::number::Signs;

/// Feller's class of an end of the domain.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Class {
    /// The process can reach it and leave it.
    Regular,
    /// The process can reach it, and cannot leave.
    Exit,
    /// The process cannot reach it, but can start there.
    Entrance,
    /// Neither.
    Natural,
    /// No class was shown.
    Undecided,
}

/// Which of Feller's integrals are finite toward an end.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Feller {
    /// S, the scale measure.
    pub scale: Option<bool>,
    /// M, the speed measure.
    pub speed: Option<bool>,
    /// Sigma where S alone is finite, and N where M alone is.
    pub mixed: Option<bool>,
}

impl Feller {
    /// Classifies an end near which the drift and the variance are defined, and the variance is positive.
    pub fn at(context: &Context, process: &Process, side: Side) -> Self {
        let best = std::cell::Cell::new(Self::default());
        let settled = eventually(context, &process.domain, side, |tail| {
            best.set(Self::on(tail, process)?);
            Some(best.get()).filter(|feller| feller.class() != Class::Undecided)
        });
        settled.unwrap_or(best.get())
    }

    fn on(tail: &Tail, process: &Process) -> Option<Self> {
        let variance = tail.expand(&process.variance.value)?;
        // The series exist only where the formulas as simplified are defined; these are the rest.
        for need in process.drift.requirements.iter().chain(&process.variance.requirements) {
            tail.signs(&tail.expand(&need.formula)?).within(need.allowed).then_some(())?;
        }
        (tail.signs(&variance) == Signs::POSITIVE).then_some(())?;
        let precision = tail.expand(&process.variance.value.powi(-1))?;
        let scale = integrate(tail, &process.rate, &Series::constant(&Expr::int(1)), 0);
        let speed = integrate(tail, &-&process.rate, &precision, 0);
        let integrand = match (&scale, &speed) {
            (Some(Integral::Finite(reach)), Some(Integral::Infinite)) => {
                tail.mul(reach, &precision)
            }
            (Some(Integral::Infinite), Some(Integral::Finite(time))) => Some(time.clone()),
            _ => None,
        };
        let mixed = integrand.and_then(|integrand| integrate(tail, &Expr::int(0), &integrand, 0));
        let [scale, speed, mixed] =
            [scale, speed, mixed].map(|integral| integral.as_ref().map(Integral::is_finite));
        Some(Self { scale, speed, mixed })
    }

    pub fn class(self) -> Class {
        match (self.scale, self.speed, self.mixed) {
            (Some(true), Some(true), _) => Class::Regular,
            (Some(false), Some(false), _) | (_, _, Some(false)) => Class::Natural,
            (Some(true), _, Some(true)) => Class::Exit,
            (Some(false), _, Some(true)) => Class::Entrance,
            _ => Class::Undecided,
        }
    }

    /// Whether the end belongs to the paper's state space: an attainable left end, or an entrance
    /// on the right.
    pub fn is_in_papers_state_space(self, side: Side) -> Option<bool> {
        match (self.class(), side) {
            (Class::Regular, Side::Right) => Some(false),
            _ => self.is_state(side),
        }
    }

    /// Whether an order may start at this end, on the left, or finish there, on the right.
    pub fn is_state(self, side: Side) -> Option<bool> {
        match (self.class(), side) {
            (Class::Undecided, _) => None,
            (Class::Regular, _) | (Class::Exit, Side::Left) | (Class::Entrance, Side::Right) => {
                Some(true)
            }
            _ => Some(false),
        }
    }

    /// Whether the end repels and has a finite speed measure, so that the process returns from it
    /// in a finite mean time.
    pub fn is_recurrent(self) -> bool {
        self.scale == Some(false) && self.speed == Some(true)
    }
}
