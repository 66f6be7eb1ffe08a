//! Choices in the minimisation over pairs.

use crate::expr::Side;
use crate::number::{Float, Interval, Taylor};

/// How far below the best cost known the floor is tried, as multiples of that cost's uncertainty.
pub const MARGINS: [f64; 6] = [0.125, 1.0, 8.0, 256.0, 1e5, 1e9];

/// A floor to try below the enclosure `best` of a cost.
pub fn floor_below<F: Float>(best: &Interval<F>, margin: f64) -> F {
    let rounding = best.magnitude().mul(&F::unit()).times(16.0);
    best.lo().sub(&best.width().add(&rounding).add(&F::tiny()).times(margin))
}

/// Whether to try a lower floor after this one failed. With ranges, smaller boxes are the cure.
pub fn is_worth_lowering(margin: f64, has_ranges: bool) -> bool {
    !has_ranges || margin < 1.0
}

/// Whether a solution on a panel is too crude for its sign to be read off.
pub fn is_crude<F: Float>(form: &Taylor<F>) -> bool {
    *form.radius() > form.magnitude().times(0.02)
}

/// A bound a little above the enclosure of a slope.
pub fn cap<F: Float>(slope: &Interval<F>) -> F {
    slope.hi().add(&slope.magnitude().times(1.0 / 256.0))
}

/// A size below which an order may be unable to earn back `fixed` at the rate `slope`.
pub fn small_size<F: Float>(fixed: &Interval<F>, slope: &Interval<F>) -> F {
    fixed.lo().div(&slope.magnitude()).times(0.5)
}

/// How much it would help to cut one side of a box. `across` encloses a derivative of Phi along
/// that side, and `at_centre` at its centre. Zero if the side's width is not what blurs it.
pub fn need<F: Float>(side: &Interval<F>, across: &Interval<F>, at_centre: &Interval<F>) -> F {
    let spread = across.width();
    if spread > at_centre.width().times(3.0) { spread.mul(&side.width()) } else { F::zero() }
}

/// What to do with a box that was not dropped.
pub enum Move {
    /// Test it again.
    Again,
    /// Let it survive.
    Keep,
    /// Cut this side of it.
    Cut(Side),
}

/// The next move, after Newton's rule has narrowed the sides `before` to `after`.
pub fn next<F: Float>(before: &[Interval<F>; 2], after: &[Interval<F>; 2], needs: &[F; 2]) -> Move {
    if after.iter().zip(before).any(|(new, old)| new.width() < old.width().times(0.5)) {
        Move::Again
    } else if needs.iter().all(F::is_zero) {
        Move::Keep
    } else if needs[0] == needs[1] {
        Move::Cut(if after[1].width() > after[0].width() { Side::Right } else { Side::Left })
    } else {
        Move::Cut(if needs[1] > needs[0] { Side::Right } else { Side::Left })
    }
}

/// Ever larger sizes, up to which the steps of a floor may be written out.
pub fn size_bounds<F: Float>(likely: &F) -> impl Iterator<Item = F> {
    (0..10).map(move |doublings| likely.times(2.7 * 2f64.powi(doublings)))
}
