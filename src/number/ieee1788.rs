//! The arithmetic of intervals of doubles, done by inari wherever that crate builds.

use super::Interval;

#[inline]
fn to_inari(x: &Interval<f64>) -> inari::Interval {
    inari::Interval::try_from((*x.lo(), *x.hi())).unwrap_or(inari::Interval::ENTIRE)
}

/// inari gives a lower bound of zero as -0, and adding 0 makes that +0.
#[inline]
fn from_inari(x: inari::Interval) -> Interval<f64> {
    Interval::new(x.inf() + 0.0, x.sup())
}

#[inline]
pub fn sum(a: &Interval<f64>, b: &Interval<f64>) -> Interval<f64> {
    from_inari(to_inari(a) + to_inari(b))
}

#[inline]
pub fn product(a: &Interval<f64>, b: &Interval<f64>) -> Interval<f64> {
    from_inari(to_inari(a) * to_inari(b))
}

/// Domain: a divisor without zero. inari would clip any other.
#[inline]
pub fn quotient(a: &Interval<f64>, b: &Interval<f64>) -> Interval<f64> {
    from_inari(to_inari(a) / to_inari(b))
}
