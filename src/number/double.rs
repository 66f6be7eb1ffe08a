//! Doubles: the fast tier. See `proofs/arithmetic.md`.
//!
//! Their intervals are inari's where it builds. The directed operations here serve single bounds in
//! every build, and whole intervals in a portable one.

use std::hint::select_unpredictable;

use rug::Rational;
use rug::float::{MiniFloat, Round};

use super::float::Primitive;
use super::{Big, Float, Interval, with_precision};

/// Below this size, the residual of a product or quotient may not be a double.
const RESIDUAL_FLOOR: f64 = 1e-280;

/// Turns a rounded result into a bound. `excess` has the sign of (true value - `nearest`), or is
/// NaN where that sign is not known.
#[inline]
fn direct(nearest: f64, excess: f64, up: bool) -> f64 {
    let (is_bound, next) = match up {
        true => (excess <= 0.0, nearest.next_up()),
        false => (excess >= 0.0, nearest.next_down()),
    };
    // Rounding goes either way at random, so a branch here would double the time of a sum.
    f64::from_bits(select_unpredictable(is_bound, nearest.to_bits(), next.to_bits()))
}

/// A bound on a product or quotient whose rounding error is unknown. It keeps the true value's sign.
#[inline]
fn step_outward(nearest: f64, up: bool) -> f64 {
    if nearest == 0.0 && up == nearest.is_sign_negative() {
        return 0.0;
    }
    direct(nearest, f64::NAN, up)
}

#[inline]
fn has_residual(value: f64) -> bool {
    value.abs() > RESIDUAL_FLOOR && value.is_finite()
}

/// The interval of two ulps each way around a library function's result.
fn widened(value: f64) -> Interval<f64> {
    Interval::new(value.next_down().next_down(), value.next_up().next_up())
}

impl Float for f64 {
    fn bits() -> u32 {
        53
    }

    fn unit() -> Self {
        f64::EPSILON / 2.0
    }

    fn tiny() -> Self {
        1e-300
    }

    #[inline]
    fn of(value: f64) -> Self {
        value
    }

    fn from_rational(value: &Rational, up: bool) -> Self {
        if let (Some(numerator), Some(denominator)) =
            (value.numer().to_i32(), value.denom().to_i32())
        {
            return f64::from(numerator).div_directed(&f64::from(denominator), up);
        }
        with_precision(53, || Big::from_rational(value, up))
            .with_mpfr(|bound| Self::from_mpfr(bound, up))
    }

    fn from_mpfr(value: &rug::Float, up: bool) -> Self {
        value.to_f64_round(if up { Round::Up } else { Round::Down })
    }

    fn with_mpfr<T>(&self, read: impl FnOnce(&rug::Float) -> T) -> T {
        read(MiniFloat::from(*self).borrow_excl())
    }

    #[inline]
    fn approx(&self) -> f64 {
        *self
    }

    #[inline]
    fn is_finite(&self) -> bool {
        f64::is_finite(*self)
    }

    #[inline]
    fn is_zero(&self) -> bool {
        *self == 0.0
    }

    #[inline]
    fn is_negative(&self) -> bool {
        *self < 0.0
    }

    #[inline]
    fn is_positive(&self) -> bool {
        *self > 0.0
    }

    #[inline]
    fn neg(&self) -> Self {
        -self
    }

    #[inline]
    fn abs(&self) -> Self {
        f64::abs(*self)
    }

    fn floor(&self) -> Self {
        f64::floor(*self)
    }

    #[inline]
    fn add(&self, other: &Self) -> Self {
        self + other
    }

    #[inline]
    fn sub(&self, other: &Self) -> Self {
        self - other
    }

    #[inline]
    fn mul(&self, other: &Self) -> Self {
        self * other
    }

    #[inline]
    fn div(&self, other: &Self) -> Self {
        self / other
    }

    #[inline]
    fn add_product(&mut self, a: &Self, b: &Self) {
        *self += a * b;
    }

    #[inline]
    fn add_directed(&self, other: &Self, up: bool) -> Self {
        let sum = self + other;
        let part = sum - self;
        direct(sum, (self - (sum - part)) + (other - part), up)
    }

    #[inline]
    fn mul_directed(&self, other: &Self, up: bool) -> Self {
        let product = self * other;
        if has_residual(product) {
            direct(product, self.mul_add(*other, -product), up)
        } else if *self == 0.0 || *other == 0.0 {
            0.0
        } else {
            step_outward(product, up)
        }
    }

    #[inline]
    fn div_directed(&self, other: &Self, up: bool) -> Self {
        let quotient = self / other;
        if has_residual(quotient) && has_residual(*self) {
            direct(quotient, (-quotient).mul_add(*other, *self) * other.signum(), up)
        } else if *self == 0.0 || other.is_infinite() {
            0.0
        } else {
            step_outward(quotient, up)
        }
    }

    fn enclose(&self, function: Primitive) -> Interval<Self> {
        let x = *self;
        match function {
            Primitive::Sqrt | Primitive::Sin if x == 0.0 => Interval::zero(),
            Primitive::Exp | Primitive::Cos if x == 0.0 => Interval::one(),
            Primitive::Log if x == 1.0 => Interval::zero(),
            Primitive::Sqrt => {
                let root = x.sqrt();
                let excess = if has_residual(x) { (-root).mul_add(root, x) } else { f64::NAN };
                Interval::new(direct(root, excess, false), direct(root, excess, true))
            }
            Primitive::Exp => widened(pxfm::f_exp(x)).non_negative_part(),
            Primitive::Log => widened(pxfm::f_log(x)),
            Primitive::Sin => widened(pxfm::f_sin(x)),
            Primitive::Cos => widened(pxfm::f_cos(x)),
            Primitive::Atan | Primitive::Erfc | Primitive::Gamma => {
                with_precision(53, || Big::of(x).enclose(function).convert())
            }
        }
    }

    fn pi() -> Interval<Self> {
        Interval::new(std::f64::consts::PI, std::f64::consts::PI.next_up())
    }

    #[cfg(any(target_arch = "aarch64", all(target_feature = "avx", target_feature = "fma")))]
    #[inline]
    fn interval_sum(a: &Interval<Self>, b: &Interval<Self>) -> Interval<Self> {
        super::ieee1788::sum(a, b)
    }

    #[cfg(any(target_arch = "aarch64", all(target_feature = "avx", target_feature = "fma")))]
    #[inline]
    fn interval_product(a: &Interval<Self>, b: &Interval<Self>) -> Interval<Self> {
        super::ieee1788::product(a, b)
    }

    #[cfg(any(target_arch = "aarch64", all(target_feature = "avx", target_feature = "fma")))]
    #[inline]
    fn interval_reciprocal(a: &Interval<Self>) -> Interval<Self> {
        super::ieee1788::quotient(&Interval::one(), a)
    }

    #[cfg(any(target_arch = "aarch64", all(target_feature = "avx", target_feature = "fma")))]
    #[inline]
    fn interval_over(a: &Interval<Self>, divisor: &Self) -> Interval<Self> {
        super::ieee1788::quotient(a, &Interval::point(divisor))
    }
}
