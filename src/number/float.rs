//! What the kernel asks of a binary floating-point type.

use std::fmt::Debug;

use rug::Rational;

use super::Interval;

/// A function whose value at a point the type can enclose.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Primitive {
    Sqrt,
    Exp,
    Log,
    Sin,
    Cos,
    Atan,
    Erfc,
    Gamma,
}

/// Binary floating point with infinities.
///
/// The plain operations round to nearest: the relative error is at most [`Self::unit`], apart from
/// an underflow, whose error is below `tiny() / 2^60`. The directed ones round up when `up` is
/// true and down otherwise.
pub trait Float: Clone + Debug + PartialOrd + 'static {
    /// The number of significant bits in use, at least 53.
    fn bits() -> u32;
    /// Whether a long computation should give up, and claim nothing.
    fn is_overdue() -> bool {
        false
    }
    /// 2^-bits.
    fn unit() -> Self;
    fn tiny() -> Self;
    /// Exact.
    fn of(value: f64) -> Self;
    fn from_rational(value: &Rational, up: bool) -> Self;
    fn from_mpfr(value: &rug::Float, up: bool) -> Self;
    /// Lends the exact value to `read`.
    fn with_mpfr<T>(&self, read: impl FnOnce(&rug::Float) -> T) -> T;
    /// For choices and messages only.
    fn approx(&self) -> f64;
    fn is_finite(&self) -> bool;

    fn neg(&self) -> Self;
    fn abs(&self) -> Self;
    fn floor(&self) -> Self;
    fn add(&self, other: &Self) -> Self;
    fn sub(&self, other: &Self) -> Self;
    fn mul(&self, other: &Self) -> Self;
    fn div(&self, other: &Self) -> Self;
    /// `self += a * b`, with one rounding or two.
    fn add_product(&mut self, a: &Self, b: &Self);
    /// `self += other`.
    fn increase(&mut self, other: &Self) {
        *self = self.add(other);
    }

    fn add_directed(&self, other: &Self, up: bool) -> Self;
    /// Zero times an infinity is zero.
    fn mul_directed(&self, other: &Self, up: bool) -> Self;
    /// For a divisor that is not zero, and operands that are not both infinite.
    fn div_directed(&self, other: &Self, up: bool) -> Self;
    /// Encloses `function(self)`, for a point in its domain; the limit at an infinity.
    fn enclose(&self, function: Primitive) -> Interval<Self>;
    fn pi() -> Interval<Self>;

    /// The arithmetic of intervals. By default it is made of the directed operations above.
    fn interval_sum(a: &Interval<Self>, b: &Interval<Self>) -> Interval<Self> {
        a.directed_sum(b)
    }

    fn interval_product(a: &Interval<Self>, b: &Interval<Self>) -> Interval<Self> {
        a.directed_product(b)
    }

    /// For a divisor without zero.
    fn interval_reciprocal(a: &Interval<Self>) -> Interval<Self> {
        a.directed_reciprocal()
    }

    /// For a positive, finite divisor.
    fn interval_over(a: &Interval<Self>, divisor: &Self) -> Interval<Self> {
        a.directed_over(divisor)
    }

    /// Exact.
    fn to_mpfr(&self) -> rug::Float {
        self.with_mpfr(rug::Float::clone)
    }

    fn zero() -> Self {
        Self::of(0.0)
    }

    fn is_zero(&self) -> bool;

    fn is_negative(&self) -> bool;

    fn is_positive(&self) -> bool;

    fn times(&self, factor: f64) -> Self {
        self.mul(&Self::of(factor))
    }

    fn greater(&self, other: &Self) -> Self {
        if other > self { other.clone() } else { self.clone() }
    }

    fn lesser(&self, other: &Self) -> Self {
        if other < self { other.clone() } else { self.clone() }
    }
}
