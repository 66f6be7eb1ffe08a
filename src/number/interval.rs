//! Closed intervals with outward rounding.

use rug::Rational;

use super::{Float, Signs};

/// A non-empty closed set of reals, possibly unbounded.
///
/// **Containment.** Each operation returns an interval that holds the true result for every
/// choice of operands from its arguments. One that returns an `Option` gives `None` unless its
/// arguments lie wholly in its domain: nothing is clipped. There is no `<` on intervals; a
/// predicate is true only when it is certain.
#[derive(Clone, Debug, PartialEq)]
pub struct Interval<F> {
    lo: F,
    hi: F,
}

impl<F: Float> Interval<F> {
    /// The reals from `lo` to `hi`; the whole line where they do not describe an interval.
    #[inline]
    pub fn new(lo: F, hi: F) -> Self {
        if lo < hi || lo == hi && lo.is_finite() { Self { lo, hi } } else { Self::entire() }
    }

    pub fn between(lo: f64, hi: f64) -> Self {
        Self::new(F::of(lo), F::of(hi))
    }

    pub fn entire() -> Self {
        Self { lo: F::of(f64::NEG_INFINITY), hi: F::of(f64::INFINITY) }
    }

    #[inline]
    pub fn point(value: &F) -> Self {
        Self::new(value.clone(), value.clone())
    }

    #[inline]
    pub fn of(value: f64) -> Self {
        Self::between(value, value)
    }

    pub fn zero() -> Self {
        Self::of(0.0)
    }

    pub fn one() -> Self {
        Self::of(1.0)
    }

    /// `centre` plus or minus `radius`.
    #[inline]
    pub fn ball(centre: &F, radius: &F) -> Self {
        Self::new(centre.add_directed(&radius.neg(), false), centre.add_directed(radius, true))
    }

    pub fn from_rational(value: &Rational) -> Self {
        Self::new(F::from_rational(value, false), F::from_rational(value, true))
    }

    pub fn convert<G: Float>(&self) -> Interval<G> {
        Interval::new(
            self.lo.with_mpfr(|lo| G::from_mpfr(lo, false)),
            self.hi.with_mpfr(|hi| G::from_mpfr(hi, true)),
        )
    }

    #[inline]
    pub fn lo(&self) -> &F {
        &self.lo
    }

    #[inline]
    pub fn hi(&self) -> &F {
        &self.hi
    }

    pub fn is_finite(&self) -> bool {
        self.lo.is_finite() && self.hi.is_finite()
    }

    /// A point of a bounded interval, near its middle.
    pub fn mid(&self) -> F {
        self.lo.times(0.5).add(&self.hi.times(0.5)).greater(&self.lo).lesser(&self.hi)
    }

    /// A centre and a radius whose ball holds the interval. The radius is not finite otherwise.
    pub fn to_ball(&self) -> (F, F) {
        if !self.is_finite() {
            return (F::zero(), F::of(f64::INFINITY));
        }
        let centre = self.mid();
        let above = self.hi.add_directed(&centre.neg(), true);
        let radius = above.greater(&centre.add_directed(&self.lo.neg(), true));
        (centre, radius)
    }

    /// An upper bound on `hi - lo`.
    pub fn width(&self) -> F {
        self.hi.add_directed(&self.lo.neg(), true)
    }

    /// The greatest absolute value.
    pub fn magnitude(&self) -> F {
        self.lo.abs().greater(&self.hi.abs())
    }

    pub fn signs(&self) -> Signs {
        let zero = !self.lo.is_positive() && !self.hi.is_negative();
        Signs::new(self.lo.is_negative(), zero, self.hi.is_positive())
    }

    pub fn certainly_positive(&self) -> bool {
        self.lo.is_positive()
    }

    pub fn certainly_negative(&self) -> bool {
        self.hi.is_negative()
    }

    pub fn certainly_below(&self, other: &Self) -> bool {
        self.hi < other.lo
    }

    pub fn contains(&self, other: &Self) -> bool {
        self.lo <= other.lo && other.hi <= self.hi
    }

    pub fn hull(&self, other: &Self) -> Self {
        Self::new(self.lo.lesser(&other.lo), self.hi.greater(&other.hi))
    }

    pub fn intersection(&self, other: &Self) -> Option<Self> {
        let (lo, hi) = (self.lo.greater(&other.lo), self.hi.lesser(&other.hi));
        (lo <= hi).then(|| Self::new(lo, hi))
    }

    /// Combines two enclosures of one value.
    pub fn refined(&self, other: &Self) -> Self {
        self.intersection(other).unwrap_or_else(|| self.hull(other))
    }

    /// Encloses max(x, 0).
    pub fn non_negative_part(&self) -> Self {
        self.max(&Self::zero())
    }

    pub fn max(&self, other: &Self) -> Self {
        Self::new(self.lo.greater(&other.lo), self.hi.greater(&other.hi))
    }

    pub fn min(&self, other: &Self) -> Self {
        Self::new(self.lo.lesser(&other.lo), self.hi.lesser(&other.hi))
    }

    #[inline]
    pub fn neg(&self) -> Self {
        Self { lo: self.hi.neg(), hi: self.lo.neg() }
    }

    /// The least interval about zero that holds this one.
    pub fn symmetric(&self) -> Self {
        self.hull(&self.neg())
    }

    pub fn abs(&self) -> Self {
        self.max(&self.neg()).non_negative_part()
    }

    #[inline]
    pub fn add(&self, other: &Self) -> Self {
        F::interval_sum(self, other)
    }

    #[inline]
    pub fn sub(&self, other: &Self) -> Self {
        self.add(&other.neg())
    }

    #[inline]
    pub fn mul(&self, other: &Self) -> Self {
        F::interval_product(self, other)
    }

    /// Domain: a divisor without zero.
    pub fn div(&self, other: &Self) -> Option<Self> {
        Some(self.mul(&other.recip()?))
    }

    /// Domain: an interval without zero.
    pub fn recip(&self) -> Option<Self> {
        self.signs().is_strict().then(|| F::interval_reciprocal(self))
    }

    /// Divides by a count of at least one.
    pub fn over(&self, count: usize) -> Self {
        F::interval_over(self, &F::of(count as f64))
    }

    pub fn times(&self, factor: f64) -> Self {
        self.mul(&Self::of(factor))
    }
}

/// The arithmetic of MPFR floats, and of doubles in a build without inari.
impl<F: Float> Interval<F> {
    #[inline]
    pub(super) fn directed_sum(&self, other: &Self) -> Self {
        Self::new(self.lo.add_directed(&other.lo, false), self.hi.add_directed(&other.hi, true))
    }

    pub(super) fn directed_product(&self, other: &Self) -> Self {
        let (a, b) = (self, other);
        let down = |x: &F, y: &F| x.mul_directed(y, false);
        let up = |x: &F, y: &F| x.mul_directed(y, true);
        // For a factor of one sign: which of the other's ends gives each bound is then known.
        let by_sign = |p: &Self, q: &Self| {
            let (least, most) = if p.lo.is_negative() { (&q.hi, &q.lo) } else { (&q.lo, &q.hi) };
            let lo = down(if least.is_negative() { &p.hi } else { &p.lo }, least);
            Self::new(lo, up(if most.is_negative() { &p.lo } else { &p.hi }, most))
        };
        if !a.lo.is_negative() || !a.hi.is_positive() {
            by_sign(a, b)
        } else {
            Self::new(
                down(&a.lo, &b.hi).lesser(&down(&a.hi, &b.lo)),
                up(&a.lo, &b.lo).greater(&up(&a.hi, &b.hi)),
            )
        }
    }

    pub(super) fn directed_reciprocal(&self) -> Self {
        let one = F::of(1.0);
        Self::new(one.div_directed(&self.hi, false), one.div_directed(&self.lo, true))
    }

    pub(super) fn directed_over(&self, divisor: &F) -> Self {
        Self::new(self.lo.div_directed(divisor, false), self.hi.div_directed(divisor, true))
    }
}
