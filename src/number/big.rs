//! MPFR floats: any precision, and an exponent range that ordinary models never leave.

use std::cell::Cell;
use std::cmp::Ordering;

use rug::Rational;
use rug::float::{Constant, Round};
use rug::ops::AssignRound;

use super::float::Primitive;
use super::{Float, Interval};

thread_local! {
    static PRECISION: Cell<u32> = const { Cell::new(64) };
}

/// Runs `work` with every [`Big`] result rounded to `bits` bits (at least 53).
pub fn with_precision<T>(bits: u32, work: impl FnOnce() -> T) -> T {
    let outer = PRECISION.replace(bits.max(53));
    let result = work();
    PRECISION.set(outer);
    result
}

/// A float whose operations round to the precision set by [`with_precision`].
#[derive(Clone, Debug, PartialEq, PartialOrd)]
pub struct Big(rug::Float);

fn rounded<T>(value: T, round: Round) -> (Big, Ordering)
where
    rug::Float: AssignRound<T, Round = Round, Ordering = Ordering>,
{
    let (value, order) = rug::Float::with_val_round(PRECISION.get(), value, round);
    (Big(value), order)
}

fn nearest<T>(value: T) -> Big
where
    rug::Float: AssignRound<T, Round = Round, Ordering = Ordering>,
{
    rounded(value, Round::Nearest).0
}

fn directed<T>(value: T, up: bool) -> Big
where
    rug::Float: AssignRound<T, Round = Round, Ordering = Ordering>,
{
    rounded(value, if up { Round::Up } else { Round::Down }).0
}

/// The value rounded down and, unless that is exact, the next float.
fn bracket<T>(value: T) -> Interval<Big>
where
    rug::Float: AssignRound<T, Round = Round, Ordering = Ordering>,
{
    let (mut lo, order) = rounded(value, Round::Down);
    let mut hi = lo.clone();
    if lo.0.is_infinite() {
        lo.0.next_down();
    }
    if order != Ordering::Equal {
        hi.0.next_up();
    }
    Interval::new(lo, hi)
}

impl Big {
    /// 2^exponent, exact for |exponent| below 2^30.
    pub fn power_of_two(exponent: i32) -> Self {
        Self(Self::of(1.0).0 << exponent)
    }

    /// The e with 2^(e-1) <= |self| < 2^e, for a finite value other than zero.
    pub fn exponent(&self) -> Option<i32> {
        self.0.get_exp()
    }

    /// The exact value, where it is finite and of a size worth writing out.
    pub fn to_rational(&self) -> Option<Rational> {
        self.exponent()
            .is_none_or(|exponent| exponent.abs() < 1 << 16)
            .then(|| self.0.to_rational())?
    }
}

impl Float for Big {
    fn bits() -> u32 {
        PRECISION.get()
    }

    fn unit() -> Self {
        Self::power_of_two(-(Self::bits() as i32))
    }

    fn tiny() -> Self {
        Self::power_of_two(-(1 << 29))
    }

    fn of(value: f64) -> Self {
        nearest(value)
    }

    fn zero() -> Self {
        Self(rug::Float::new(PRECISION.get()))
    }

    fn from_rational(value: &Rational, up: bool) -> Self {
        directed(value, up)
    }

    fn from_mpfr(value: &rug::Float, up: bool) -> Self {
        directed(value, up)
    }

    fn to_mpfr(&self) -> rug::Float {
        self.0.clone()
    }

    fn approx(&self) -> f64 {
        self.0.to_f64()
    }

    fn is_finite(&self) -> bool {
        self.0.is_finite()
    }

    fn is_zero(&self) -> bool {
        self.0.is_zero()
    }

    fn is_negative(&self) -> bool {
        self.0.cmp0() == Some(Ordering::Less)
    }

    fn is_positive(&self) -> bool {
        self.0.cmp0() == Some(Ordering::Greater)
    }

    fn neg(&self) -> Self {
        Self(-self.0.clone())
    }

    fn abs(&self) -> Self {
        Self(self.0.clone().abs())
    }

    fn floor(&self) -> Self {
        Self(self.0.clone().floor())
    }

    fn add(&self, other: &Self) -> Self {
        nearest(&self.0 + &other.0)
    }

    fn sub(&self, other: &Self) -> Self {
        nearest(&self.0 - &other.0)
    }

    fn mul(&self, other: &Self) -> Self {
        nearest(&self.0 * &other.0)
    }

    fn div(&self, other: &Self) -> Self {
        nearest(&self.0 / &other.0)
    }

    fn add_product(&mut self, a: &Self, b: &Self) {
        if self.0.prec() < Self::bits() {
            self.0.set_prec(Self::bits());
        }
        self.0 += &a.0 * &b.0;
    }

    fn add_directed(&self, other: &Self, up: bool) -> Self {
        directed(&self.0 + &other.0, up)
    }

    fn mul_directed(&self, other: &Self, up: bool) -> Self {
        if self.is_zero() || other.is_zero() {
            return Self::zero();
        }
        directed(&self.0 * &other.0, up)
    }

    fn div_directed(&self, other: &Self, up: bool) -> Self {
        directed(&self.0 / &other.0, up)
    }

    fn enclose(&self, function: Primitive) -> Interval<Self> {
        let x = &self.0;
        let huge = self.exponent().is_some_and(|exponent| exponent > 4096);
        match function {
            // Reducing such an argument would take as many digits of pi.
            Primitive::Sin | Primitive::Cos if huge => Interval::between(-1.0, 1.0),
            // MPFR is slow out here, and erfc(x) < exp(-x) for x > 1.
            Primitive::Erfc if *x > 1000 => {
                self.neg().enclose(Primitive::Exp).hull(&Interval::zero())
            }
            Primitive::Sqrt => bracket(x.sqrt_ref()),
            Primitive::Exp => bracket(x.exp_ref()),
            Primitive::Log => bracket(x.ln_ref()),
            Primitive::Sin => bracket(x.sin_ref()),
            Primitive::Cos => bracket(x.cos_ref()),
            Primitive::Atan => bracket(x.atan_ref()),
            Primitive::Erfc => bracket(x.erfc_ref()),
        }
    }

    fn pi() -> Interval<Self> {
        bracket(Constant::Pi)
    }
}
