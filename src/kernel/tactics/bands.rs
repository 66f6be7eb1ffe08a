//! The choices that the rules for bands make.

use crate::number::{Float, Interval};

/// The boxes that are tried around a solution of the two equations.
pub const NEWTON_ROUNDS: usize = 6;
/// The most cells on which one slope is signed.
pub const CELLS: usize = 1500;

/// A box for the next step of Newton's method.
pub fn inflated<F: Float>(constant: &Interval<F>) -> Interval<F> {
    let (centre, radius) = constant.to_ball();
    let slack = centre.abs().mul(&F::unit()).times(8.0).add(&F::tiny());
    Interval::ball(&centre, &radius.times(3.0).add(&slack))
}

/// Where to cut a cell on which `slope` has no sign yet. `None` if no cut would help.
pub fn cut_of_cell<F: Float>(
    cell: &Interval<F>,
    slope: impl Fn(&Interval<F>) -> Interval<F>,
) -> Option<F> {
    let (at_middle, whole) = (slope(&Interval::point(&cell.mid())), slope(cell));
    let is_blurred = whole.is_finite()
        && whole.width() <= at_middle.width().times(1.25)
        && !at_middle.signs().is_strict();
    let is_thin = cell.width() <= cell.magnitude().mul(&F::unit()).times(4.0).add(&F::of(1e-150));
    (!is_blurred && !is_thin).then(|| cell.mid())
}

/// A number just above an interval.
pub fn slightly_above<F: Float>(range: &Interval<F>) -> F {
    range.hi().add(&range.magnitude().times(1e-6)).add(&F::of(1e-30))
}
