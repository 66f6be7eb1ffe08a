//! A rehearsal of `proofs/coq/Enclosure.v` in doubles, to foresee what Coq will accept.

use rug::Rational;

use super::formula::{Formula, Unary};
use super::rates::Distance;

/// The numbers t^`order` r, for r from `lo` to `hi`. On a tail, t in (0, 1] tends to 0 at the end.
#[derive(Clone, Copy, Debug)]
pub struct Size {
    pub order: f64,
    pub lo: f64,
    pub hi: f64,
}

/// More than Coq loses to rounding in one operation.
const ROUNDING: f64 = 1e-14;
/// Orders are rationals, so those that differ by less than this are equal.
const SAME_ORDER: f64 = 1e-11;
/// In a weak enclosure, an exponential that decays faster than this power of t counts as that power.
const DECAY: f64 = 16.0;
const ANY: Size = Size::flat(f64::NEG_INFINITY, f64::INFINITY);

impl Size {
    pub const fn flat(lo: f64, hi: f64) -> Self {
        Self { order: 0.0, lo, hi }
    }

    /// The hull of `ends`, rounded outward.
    fn hull<const N: usize>(order: f64, ends: [f64; N]) -> Self {
        if ends.iter().any(|end| end.is_nan()) {
            return Self { order, ..ANY };
        }
        let lo = ends.into_iter().fold(f64::MAX, f64::min);
        let hi = ends.into_iter().fold(f64::MIN, f64::max);
        Self { order, lo: lo - lo.abs() * ROUNDING, hi: hi + hi.abs() * ROUNDING }
    }

    fn of(value: &Rational) -> Self {
        let near = value.to_f64();
        if value.is_integer() && near.abs() < 1e15 {
            Self::flat(near, near)
        } else {
            Self::hull(0.0, [near])
        }
    }

    fn rescaled(self, order: f64) -> Self {
        let gap = self.order - order;
        let factor = if gap > 0.0 { Self::flat(0.0, 1.0) } else { Self::flat(1.0, f64::INFINITY) };
        Self { order, ..if gap.abs() < SAME_ORDER { self } else { self.product(factor) } }
    }

    fn aligned(self, other: Self) -> [Self; 2] {
        [self, other].map(|size| size.rescaled(self.order.min(other.order)))
    }

    fn sum(self, other: Self) -> Self {
        let [a, b] = self.aligned(other);
        let sum = Self::hull(a.order, [a.lo + b.lo, a.hi + b.hi]);
        // Coq rounds even an exact zero outward.
        Self { lo: sum.lo.next_down(), hi: sum.hi.next_up(), ..sum }
    }

    fn product(self, other: Self) -> Self {
        let times = |a: f64, b: f64| if a == 0.0 || b == 0.0 { 0.0 } else { a * b };
        let [[a, b], [c, d]] = [self.lo, self.hi].map(|a| [times(a, other.lo), times(a, other.hi)]);
        Self::hull(self.order + other.order, [a, b, c, d])
    }

    pub fn opposite(self) -> Self {
        Self { lo: -self.hi, hi: -self.lo, ..self }
    }

    fn maximum(self, other: Self) -> Self {
        let (lead, [a, b]) = (self.sum(other.opposite()), self.aligned(other));
        match (lead.lo >= 0.0, lead.hi <= 0.0) {
            (true, _) => self,
            (_, true) => other,
            _ => Self { lo: a.lo.max(b.lo), hi: a.hi.max(b.hi), ..a },
        }
    }

    /// The sine, after a turn by `phase`.
    fn wave(self, phase: f64) -> Self {
        let (middle, reach) = (self.lo.midpoint(self.hi), (self.hi - self.lo) / 2.0);
        let (value, reach) = ((middle + phase).sin(), reach + (1.0 + middle.abs()) * ROUNDING);
        Self::hull(0.0, [(value - reach).max(-1.0), (value + reach).min(1.0)])
    }

    fn call(self, function: &Unary<Rational>, weak_logs: bool) -> Self {
        let (Self { order, lo, hi }, flat) = (self, self.rescaled(0.0));
        let monotone = |f: fn(f64) -> f64| Self::hull(0.0, [f(flat.lo), f(flat.hi)]);
        match function {
            Unary::Inv if lo > 0.0 || hi < 0.0 => Self::hull(-order, [lo.recip(), hi.recip()]),
            Unary::Inv => Self { order: -order, ..ANY },
            Unary::Exp if weak_logs && order < -SAME_ORDER && order * hi > 1.001 * DECAY => {
                Self::hull(DECAY, [0.0, hi.exp()])
            }
            Unary::Exp => monotone(f64::exp),
            Unary::Ln if lo <= 0.0 => ANY,
            Unary::Ln if order.abs() < SAME_ORDER => monotone(f64::ln),
            Unary::Ln => {
                let weak = Self { order: -1.0 / 16.0, lo: -16.0, hi: 0.0 };
                let log = if weak_logs { weak } else { Self::flat(f64::NEG_INFINITY, 0.0) };
                log.product(Self::flat(order, order)).sum(Self::hull(0.0, [lo.ln(), hi.ln()]))
            }
            Unary::Sin => flat.wave(0.0),
            Unary::Cos => flat.wave(std::f64::consts::FRAC_PI_2),
            Unary::Atan => monotone(f64::atan),
            Unary::Floor if hi < 0.0 => Self::flat(flat.lo.floor(), flat.hi.floor().min(-1.0)),
            Unary::Floor => Self::flat(flat.lo.floor(), flat.hi.floor()),
            Unary::Nat(n) => {
                let ends = [lo, hi, 0f64.clamp(lo, hi)].map(|end| end.powi((*n).into()));
                Self::hull(order * f64::from(*n), ends)
            }
            Unary::Pow(p) if lo <= 0.0 && *p <= 0 => Self { order: order * p.to_f64(), ..ANY },
            Unary::Pow(p) => {
                Self::hull(order * p.to_f64(), [lo, hi].map(|end| end.max(0.0).powf(p.to_f64())))
            }
        }
    }
}

/// The levels `origin` + `step` u, for u of the size `spread`.
pub struct Cell {
    pub origin: Rational,
    pub step: Rational,
    pub spread: Size,
}

impl Cell {
    pub fn compact(l: &Rational, r: &Rational) -> Self {
        let step = Rational::from(r - l) / 2;
        Self { origin: Rational::from(l + &step), step, spread: Size::flat(-1.0, 1.0) }
    }

    pub fn point(x: &Rational) -> Self {
        Self::compact(x, x)
    }

    pub fn size(&self, formula: &Formula) -> Size {
        self.enclose(formula, false)
    }

    /// With `weak_logs`, log t counts as a small power of t. Otherwise it is just unbounded.
    pub fn enclose(&self, formula: &Formula, weak_logs: bool) -> Size {
        let size = |part: &Formula| self.enclose(part, weak_logs);
        match formula {
            Formula::Line(k, l) if *l == 0 => Size::of(k),
            Formula::Line(k, l) => {
                let fixed = k + Rational::from(l * &self.origin);
                let moving = Size::of(&(l * &self.step).into()).product(self.spread);
                match (self.step == 0, fixed == 0) {
                    (true, _) => Size::of(&fixed),
                    (_, true) => moving,
                    _ => Size::of(&fixed).sum(moving),
                }
            }
            Formula::Add(f) => size(&f[0]).sum(size(&f[1])),
            Formula::Mul(f) => size(&f[0]).product(size(&f[1])),
            Formula::Max(f) => size(&f[0]).maximum(size(&f[1])),
            Formula::Call(function, f) => size(f).call(function, weak_logs),
            Formula::IfNeg(f) => match size(&f[0]) {
                test if test.hi < 0.0 => size(&f[1]),
                test if test.lo >= 0.0 => size(&f[2]),
                _ => {
                    let [a, b] = size(&f[1]).aligned(size(&f[2]));
                    Size { lo: a.lo.min(b.lo), hi: a.hi.max(b.hi), ..a }
                }
            },
        }
    }

    pub fn is_positive(&self, formula: &Formula) -> bool {
        self.size(formula).lo > 0.0
    }

    /// The distance along a tail.
    pub fn distance(&self) -> Distance {
        Distance { origin: self.origin.clone(), direction: if self.step < 0 { -1 } else { 1 } }
    }

    /// Whether one of the enclosures that Coq tries for a sign passes `test`.
    fn has_enclosure(&self, formula: &Formula, test: impl Fn(Size) -> bool) -> bool {
        let is_tail = self.spread.order != 0.0;
        test(self.size(formula))
            || is_tail && test(self.enclose(formula, true))
            || is_tail
                && formula.has_exponential()
                && test(self.enclose(&self.distance().without_growth(formula), true))
    }

    pub fn is_nonnegative(&self, formula: &Formula) -> bool {
        self.has_enclosure(formula, |size| size.lo >= 0.0)
    }

    /// The same, with no reliance on how Coq rounds a bound of zero.
    pub fn is_clearly_nonnegative(&self, formula: &Formula) -> bool {
        self.has_enclosure(formula, |size| size.lo > 0.0 || (size.lo == 0.0 && size.hi == 0.0))
    }

    /// Whether the formula is continuous by its form; with `smooth`, differentiable.
    pub fn is_regular(&self, formula: &Formula, smooth: bool) -> bool {
        let regular = |part: &Formula| self.is_regular(part, smooth);
        match formula {
            Formula::Line(..) => true,
            Formula::Add(f) | Formula::Mul(f) => f.iter().all(regular),
            Formula::Max(f) => !smooth && f.iter().all(regular),
            Formula::Call(_, f) if !regular(f) => false,
            Formula::Call(Unary::Inv, f) => self.is_positive(f) || self.is_positive(&-&**f),
            Formula::Call(Unary::Pow(p), _) if !smooth && *p > 0 => true,
            Formula::Call(Unary::Ln | Unary::Pow(_), f) => self.is_positive(f),
            Formula::Call(function, _) => !matches!(function, Unary::Floor),
            Formula::IfNeg(f) if smooth || !regular(&f[0]) => false,
            Formula::IfNeg(f) if self.is_positive(&f[0]) => regular(&f[2]),
            Formula::IfNeg(f) if self.is_positive(&-&f[0]) => regular(&f[1]),
            Formula::IfNeg(f) => match &f[0] {
                Formula::Line(k, l) if *l != 0 => {
                    let root = -Rational::from(k / l);
                    let meet = f[1].exactly(&root).is_some_and(|v| f[2].exactly(&root) == Some(v));
                    meet && f.iter().all(regular)
                }
                _ => false,
            },
        }
    }
}
