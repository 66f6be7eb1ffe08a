//! Doubles: the fast tier. See `proofs/arithmetic.md`.

use rug::Rational;
use rug::float::Round;

use super::float::Primitive;
use super::{Big, Float, Interval, with_precision};

/// Below this size, the residual of a product or quotient may not be a double.
const RESIDUAL_FLOOR: f64 = 1e-280;

/// Turns a rounded result into a bound. `excess` has the sign of (true value - `nearest`), or is
/// NaN where that sign is not known.
#[inline]
fn direct(nearest: f64, excess: f64, up: bool) -> f64 {
    match up {
        true if excess > 0.0 || excess.is_nan() => nearest.next_up(),
        false if excess < 0.0 || excess.is_nan() => nearest.next_down(),
        _ => nearest,
    }
}

/// Like [`direct`] for a product or quotient, whose bound keeps the true value's sign.
#[inline]
fn direct_signed(nearest: f64, excess: f64, up: bool) -> f64 {
    if nearest == 0.0 && up == nearest.is_sign_negative() {
        return 0.0;
    }
    direct(nearest, excess, up)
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
        Self::from_mpfr(&with_precision(53, || Big::from_rational(value, up)).to_mpfr(), up)
    }

    fn from_mpfr(value: &rug::Float, up: bool) -> Self {
        value.to_f64_round(if up { Round::Up } else { Round::Down })
    }

    fn to_mpfr(&self) -> rug::Float {
        rug::Float::with_val(53, *self)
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
        if *self == 0.0 || *other == 0.0 {
            return 0.0;
        }
        let product = self * other;
        let excess = if has_residual(product) { self.mul_add(*other, -product) } else { f64::NAN };
        direct_signed(product, excess, up)
    }

    #[inline]
    fn div_directed(&self, other: &Self, up: bool) -> Self {
        if *self == 0.0 || other.is_infinite() {
            return 0.0;
        }
        let quotient = self / other;
        let exact = has_residual(quotient) && has_residual(*self);
        let excess =
            if exact { (-quotient).mul_add(*other, *self) * other.signum() } else { f64::NAN };
        direct_signed(quotient, excess, up)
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
    fn interval_add(a: &Interval<Self>, b: &Interval<Self>) -> Interval<Self> {
        through_inari(a, b, |a, b| a + b)
    }

    #[cfg(any(target_arch = "aarch64", all(target_feature = "avx", target_feature = "fma")))]
    #[inline]
    fn interval_mul(a: &Interval<Self>, b: &Interval<Self>) -> Interval<Self> {
        through_inari(a, b, |a, b| a * b)
    }
}

#[cfg(any(target_arch = "aarch64", all(target_feature = "avx", target_feature = "fma")))]
#[inline]
fn through_inari(
    a: &Interval<f64>,
    b: &Interval<f64>,
    operation: impl Fn(inari::Interval, inari::Interval) -> inari::Interval,
) -> Interval<f64> {
    let lift = |x: &Interval<f64>| {
        inari::Interval::try_from((*x.lo(), *x.hi())).unwrap_or(inari::Interval::ENTIRE)
    };
    let result = operation(lift(a), lift(b));
    Interval::new(result.inf(), result.sup())
}
