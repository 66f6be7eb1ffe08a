//! Feller's classification of an end. See `proofs/boundaries.md`.

use super::context::Context;
use super::findings::{Boundary, Class};
use super::integral::{Integral, integrate};
use super::problem::Process;
use crate::expr::{Expr, Series, Side, Tail};
use crate::number::Signs;

/// Which of Feller's integrals are finite toward an end.
#[derive(Clone, Copy, Debug, Default)]
pub struct Feller {
    /// S, the scale measure.
    pub scale: Option<bool>,
    /// M, the speed measure.
    pub speed: Option<bool>,
    /// Sigma where S alone is finite, and N where M alone is.
    mixed: Option<bool>,
}

impl Feller {
    /// Classifies an end near which the drift and the variance are defined, and the variance is positive.
    pub fn at(context: &Context, process: &Process, side: Side) -> Self {
        let best = std::cell::Cell::new(Self::default());
        let settled = context.eventually(&process.domain, side, |tail| {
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

    /// Whether the end belongs to the state space: an attainable left end, or an entrance on the right.
    pub fn is_state(self, side: Side) -> Option<bool> {
        match (self.class(), side) {
            (Class::Undecided, _) => None,
            (Class::Regular | Class::Exit, Side::Left) | (Class::Entrance, Side::Right) => {
                Some(true)
            }
            _ => Some(false),
        }
    }

    pub fn boundary(self) -> Boundary {
        let mixed = if self.scale == Some(true) { "Sigma" } else { "N" };
        let integrals = [("S", self.scale), ("M", self.speed), (mixed, self.mixed)].into_iter();
        let mut facts: Vec<String> = integrals
            .filter_map(|(name, finite)| {
                Some(format!("{name} {}", if finite? { "finite" } else { "infinite" }))
            })
            .collect();
        if self.class() == Class::Undecided {
            facts.push("no barrier fits the drift and variance near this end; check that they are defined there, or write them with powers, exponentials and logarithms".into());
        }
        Boundary { class: self.class(), attracting: self.scale, reason: facts.join(", ") }
    }
}

#[cfg(test)]
mod tests;
