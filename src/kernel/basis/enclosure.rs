//! Intervals as decimal text.

use serde::Serialize;

use crate::number::{Float, Interval, decimal};

/// Two decimal strings, rounded outward, between which a value lies.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
pub struct Enclosure(pub String, pub String);

impl Enclosure {
    /// `range` to a number of significant digits.
    pub(crate) fn of<F: Float>(range: &Interval<F>, digits: usize) -> Self {
        let (lo, hi) = decimal::outward(range, digits);
        Self(lo, hi)
    }

    /// Minus the value.
    pub(crate) fn negated(&self) -> Self {
        let negated = |bound: &String| match bound.strip_prefix('-') {
            Some(size) => size.to_owned(),
            None if bound == "0" => bound.clone(),
            None => format!("-{bound}"),
        };
        Self(negated(&self.1), negated(&self.0))
    }

    /// `range`, with room to show that it is good to `digits` digits.
    pub(crate) fn showing<F: Float>(range: &Interval<F>, digits: u32) -> Self {
        Self::of(range, digits as usize + 3)
    }
}
