//! What a tape computes with: intervals, and Taylor forms that carry an interval.

use crate::number::{Float, Interval, Smooth, Taylor};

/// A Taylor form and an interval that both enclose one function on a panel.
#[derive(Clone, Debug)]
pub struct Form<F> {
    pub taylor: Taylor<F>,
    pub range: Interval<F>,
}

impl<F: Float> Form<F> {
    fn new(taylor: Taylor<F>, range: Interval<F>) -> Self {
        if *taylor.radius() < range.width().times(0.5) {
            Self { range: range.refined(&taylor.range()), taylor }
        } else {
            Self::flat(range)
        }
    }

    fn flat(range: Interval<F>) -> Self {
        Self { taylor: Taylor::constant(&range), range }
    }
}

/// Each operation encloses the true result, for all operands that its arguments enclose.
pub(super) trait Value<F: Float>: Clone {
    fn from_range(range: Interval<F>) -> Self;
    fn range(&self) -> &Interval<F>;
    /// The width of what is enclosed at one point.
    fn doubt(&self) -> F;
    fn plus(self, other: &Self) -> Self;
    fn scale(&self, factor: &Interval<F>) -> Self;
    fn product(&self, other: &Self, order: usize) -> Self;
    fn apply(&self, function: &Smooth<F>, order: usize) -> Option<Self>;
    /// A function that lies in `range`, and exceeds this one by no more than `excess`.
    fn raised(&self, excess: &F, range: Interval<F>) -> Self;
}

impl<F: Float> Value<F> for Interval<F> {
    fn from_range(range: Self) -> Self {
        range
    }

    fn range(&self) -> &Self {
        self
    }

    fn doubt(&self) -> F {
        self.width()
    }

    fn plus(self, other: &Self) -> Self {
        self.add(other)
    }

    fn scale(&self, factor: &Self) -> Self {
        self.mul(factor)
    }

    fn product(&self, other: &Self, _: usize) -> Self {
        self.mul(other)
    }

    fn apply(&self, function: &Smooth<F>, _: usize) -> Option<Self> {
        function.range(self)
    }

    fn raised(&self, _: &F, range: Self) -> Self {
        range
    }
}

impl<F: Float> Value<F> for Form<F> {
    fn from_range(range: Interval<F>) -> Self {
        Self::flat(range)
    }

    fn range(&self) -> &Interval<F> {
        &self.range
    }

    fn doubt(&self) -> F {
        self.taylor.radius().times(2.0)
    }

    fn plus(self, other: &Self) -> Self {
        Self::new(self.taylor.plus(&other.taylor), self.range.add(&other.range))
    }

    fn scale(&self, factor: &Interval<F>) -> Self {
        Self::new(self.taylor.scaled(factor), self.range.mul(factor))
    }

    fn product(&self, other: &Self, order: usize) -> Self {
        Self::new(self.taylor.mul(&other.taylor, order), self.range.mul(&other.range))
    }

    fn apply(&self, function: &Smooth<F>, order: usize) -> Option<Self> {
        let range = function.range(&self.range)?;
        let taylor = match function {
            Smooth::IntegerPower(count @ 1..=32) => Some(
                (1..*count).fold(self.taylor.clone(), |power, _| power.mul(&self.taylor, order)),
            ),
            _ if self.taylor.coefficients().len() == 1 => None,
            _ => self.taylor.compose(function, &self.range, order),
        };
        Some(match taylor {
            Some(taylor) => Self::new(taylor, range),
            None => Self::flat(range),
        })
    }

    fn raised(&self, excess: &F, range: Interval<F>) -> Self {
        let excess = Interval::new(F::zero(), excess.clone());
        Self::new(self.taylor.add(&Taylor::constant(&excess)), range)
    }
}
