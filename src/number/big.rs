//! MPFR floats: any precision, and an exponent range that ordinary models never leave.

use std::cell::{Cell, RefCell};
use std::cmp::Ordering;
use std::time::Instant;

use rug::float::{Constant, Round, Special};
use rug::ops::{AssignRound, NegAssign};
use rug::{Assign, Rational};

use super::float::Primitive;
use super::{Float, Interval};

thread_local! {
    static PRECISION: Cell<u32> = const { Cell::new(64) };
    static DUE: Cell<Option<Instant>> = const { Cell::new(None) };
    /// Dropped floats, kept so that most operations need no allocation.
    #[expect(clippy::vec_box, reason = "the boxes are what is kept")]
    static SPARE: RefCell<Vec<Box<rug::Float>>> = const { RefCell::new(Vec::new()) };
}

/// Runs `work` with every [`Big`] result rounded to `bits` bits (at least 53).
pub fn with_precision<T>(bits: u32, work: impl FnOnce() -> T) -> T {
    let outer = PRECISION.replace(bits.max(53));
    let result = work();
    PRECISION.set(outer);
    result
}

/// Runs `work`, in which long computations with [`Big`] give up once the time `due` has come.
pub fn until<T>(due: Option<Instant>, work: impl FnOnce() -> T) -> T {
    let outer = DUE.replace(due);
    let result = work();
    DUE.set(outer);
    result
}

/// A float whose operations round to the precision set by [`with_precision`].
#[derive(Debug, PartialEq, PartialOrd)]
pub struct Big(
    /// `None` only while it is dropped. Boxed, it moves as one word, which is far faster.
    Option<Box<rug::Float>>,
);

/// A float of the given precision and of any value.
fn blank(bits: u32) -> Box<rug::Float> {
    match SPARE.try_with(|spare| spare.borrow_mut().pop()) {
        Ok(Some(mut float)) => {
            if float.prec() != bits {
                float.set_prec(bits);
            }
            float
        }
        _ => Box::new(rug::Float::new(bits)),
    }
}

impl Drop for Big {
    fn drop(&mut self) {
        // This fails only as the thread ends, when the float is simply freed.
        let _ = SPARE.try_with(|spare| {
            let mut spare = spare.borrow_mut();
            if let Some(float) = self.0.take().filter(|_| spare.len() < 4096) {
                spare.push(float);
            }
        });
    }
}

impl Clone for Big {
    fn clone(&self) -> Self {
        self.changed(|_| {})
    }
}

fn rounded<T>(value: T, round: Round) -> (Big, Ordering)
where
    rug::Float: AssignRound<T, Round = Round, Ordering = Ordering>,
{
    let mut float = blank(PRECISION.get());
    let order = float.assign_round(value, round);
    (Big(Some(float)), order)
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
    let (lo, order) = rounded(value, Round::Down);
    let hi = if order == Ordering::Equal { lo.clone() } else { lo.changed(rug::Float::next_up) };
    let lo = if lo.is_finite() { lo } else { lo.changed(rug::Float::next_down) };
    Interval::new(lo, hi)
}

impl Big {
    fn get(&self) -> &rug::Float {
        self.0.as_deref().expect("a float is present until it is dropped")
    }

    /// A copy, after an exact change.
    fn changed(&self, change: impl FnOnce(&mut rug::Float)) -> Self {
        let mut float = blank(self.get().prec());
        float.assign(self.get());
        change(&mut float);
        Self(Some(float))
    }

    /// 2^exponent, exact for |exponent| below 2^30.
    pub fn power_of_two(exponent: i32) -> Self {
        Self::of(1.0).changed(|float| *float <<= exponent)
    }

    /// The e with 2^(e-1) <= |self| < 2^e, for a finite value other than zero.
    pub fn exponent(&self) -> Option<i32> {
        self.get().get_exp()
    }

    /// The exact value, where it is finite and of a size worth writing out.
    pub fn to_rational(&self) -> Option<Rational> {
        self.exponent()
            .is_none_or(|exponent| exponent.abs() < 1 << 16)
            .then(|| self.get().to_rational())?
    }
}

impl Float for Big {
    fn bits() -> u32 {
        PRECISION.get()
    }

    fn is_overdue() -> bool {
        DUE.get().is_some_and(|due| Instant::now() >= due)
    }

    fn unit() -> Self {
        Self::power_of_two(-(Self::bits() as i32))
    }

    fn tiny() -> Self {
        Self::power_of_two(-(1 << 29))
    }

    fn of(value: f64) -> Self {
        // MPFR takes a small integer much faster than a double.
        let whole = value as i32;
        if f64::from(whole) == value { nearest(whole) } else { nearest(value) }
    }

    fn zero() -> Self {
        nearest(Special::Zero)
    }

    fn from_rational(value: &Rational, up: bool) -> Self {
        // MPFR divides even by a denominator of one.
        if value.is_integer() { directed(value.numer(), up) } else { directed(value, up) }
    }

    fn from_mpfr(value: &rug::Float, up: bool) -> Self {
        directed(value, up)
    }

    fn with_mpfr<T>(&self, read: impl FnOnce(&rug::Float) -> T) -> T {
        read(self.get())
    }

    fn approx(&self) -> f64 {
        self.get().to_f64()
    }

    fn is_finite(&self) -> bool {
        self.get().is_finite()
    }

    fn is_zero(&self) -> bool {
        self.get().is_zero()
    }

    fn is_negative(&self) -> bool {
        self.get().cmp0() == Some(Ordering::Less)
    }

    fn is_positive(&self) -> bool {
        self.get().cmp0() == Some(Ordering::Greater)
    }

    fn neg(&self) -> Self {
        self.changed(NegAssign::neg_assign)
    }

    fn abs(&self) -> Self {
        self.changed(rug::Float::abs_mut)
    }

    fn floor(&self) -> Self {
        self.changed(rug::Float::floor_mut)
    }

    fn add(&self, other: &Self) -> Self {
        nearest(self.get() + other.get())
    }

    fn sub(&self, other: &Self) -> Self {
        nearest(self.get() - other.get())
    }

    fn mul(&self, other: &Self) -> Self {
        nearest(self.get() * other.get())
    }

    fn div(&self, other: &Self) -> Self {
        nearest(self.get() / other.get())
    }

    fn add_product(&mut self, a: &Self, b: &Self) {
        self.increase(&a.mul(b));
    }

    fn increase(&mut self, other: &Self) {
        match self.0.as_deref_mut() {
            Some(sum) if sum.prec() == Self::bits() => *sum += other.get(),
            _ => *self = self.add(other),
        }
    }

    fn add_directed(&self, other: &Self, up: bool) -> Self {
        directed(self.get() + other.get(), up)
    }

    fn mul_directed(&self, other: &Self, up: bool) -> Self {
        if self.is_zero() || other.is_zero() {
            return Self::zero();
        }
        directed(self.get() * other.get(), up)
    }

    fn div_directed(&self, other: &Self, up: bool) -> Self {
        directed(self.get() / other.get(), up)
    }

    fn enclose(&self, function: Primitive) -> Interval<Self> {
        let x = self.get();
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
            // MPFR takes minutes at the highest precisions, and a wider enclosure is still one.
            Primitive::Gamma => with_precision(Self::bits().min(4096), || bracket(x.gamma_ref())),
        }
    }

    fn pi() -> Interval<Self> {
        bracket(Constant::Pi)
    }
}
