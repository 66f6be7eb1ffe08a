//! The domain and its tails, with a rehearsal of the search in `proofs/coq/Range.v`.

use std::fmt;

use rug::Rational;

use super::formula::{Formula, Q, Unary, exact};
use super::size::{Cell, Size};
pub use crate::expr::Side;

/// Fewer cuts than Coq may make, so that what passes here passes there.
const DEPTH: u32 = 70;
const CELLS: u32 = 3000;

pub struct Domain {
    /// `None` is an infinite end.
    pub ends: [Option<Rational>; 2],
    /// Infinite tails are measured from here.
    pub centre: Rational,
}

/// The levels from `edge` out to an end. On them t falls from 1 to 0.
#[derive(Clone)]
pub struct Tail {
    pub side: Side,
    pub edge: Rational,
    /// The end, or the centre if the end is infinite.
    origin: Rational,
    pub is_finite: bool,
}

/// `value` to a few bits, so that it prints briefly.
pub fn short(value: f64) -> Rational {
    exact(f64::from_bits(value.to_bits() & (u64::MAX << 40)))
}

/// The nearest multiple of a power of two that is at most `precision`.
pub fn rounded(value: Rational, precision: f64) -> Rational {
    let unit = exact(precision.max(f64::MIN_POSITIVE).log2().floor().exp2());
    (value / &unit).round() * unit
}

impl Domain {
    /// The distance from `x` to an end.
    pub fn room(&self, side: Side, x: &Rational) -> f64 {
        let end = self.ends[side as usize].as_ref();
        end.map_or(f64::INFINITY, |end| Rational::from(x - end).abs().to_f64())
    }

    pub fn least_room(&self, x: &Rational) -> f64 {
        self.room(Side::Left, x).min(self.room(Side::Right, x))
    }

    pub fn contains(&self, x: &Rational) -> bool {
        let [a, b] = &self.ends;
        a.as_ref().is_none_or(|a| a < x) && b.as_ref().is_none_or(|b| x < b)
    }

    /// Levels at many distances from the centre and from each finite end.
    pub fn samples(&self) -> impl Iterator<Item = Rational> {
        let anchors = self.ends.iter().flatten().chain([&self.centre]);
        let gaps = (0..320).flat_map(|k| [k, -k]).map(|k| short((f64::from(k) / 8.0).exp2()));
        let levels = gaps.flat_map(move |gap| {
            anchors.clone().flat_map(move |anchor| [anchor - gap.clone(), anchor + gap.clone()])
        });
        levels.filter(|level| self.contains(level))
    }

    /// An infinite tail must start beyond the centre.
    pub fn tail(&self, side: Side, edge: &Rational) -> Option<Tail> {
        let end = self.ends[side as usize].as_ref();
        let beyond = if side == Side::Left { *edge < self.centre } else { *edge > self.centre };
        let origin = end.or(beyond.then_some(&self.centre))?.clone();
        Some(Tail { side, edge: edge.clone(), origin, is_finite: end.is_some() })
    }
}

/// The ends and the centre, as arguments of Coq's `Build_domain`.
impl fmt::Display for Domain {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (end, infinite) in self.ends.iter().zip(["Bottom", "Top"]) {
            match end {
                Some(end) => write!(f, "(At {}) ", Q(end))?,
                None => write!(f, "{infinite} ")?,
            }
        }
        Q(&self.centre).fmt(f)
    }
}

fn bisect(l: &Rational, r: &Rational, test: &Test, depth: u32, cells: &mut u32) -> bool {
    let cell = Cell::compact(l, r);
    *cells += 1;
    test(&cell)
        || (depth < DEPTH
            && *cells < CELLS
            && bisect(l, &cell.origin, test, depth + 1, cells)
            && bisect(&cell.origin, r, test, depth + 1, cells))
}

pub type Test<'a> = dyn Fn(&Cell) -> bool + 'a;

/// Whether bisection finds that `test` passes from `l` to `r`.
pub fn throughout(l: &Rational, r: &Rational, test: &Test) -> bool {
    bisect(l, r, test, 0, &mut 0)
}

impl Tail {
    /// x = origin + step u, where u is t on a finite tail and 1/t on an infinite one.
    fn step(&self) -> Rational {
        (&self.edge - &self.origin).into()
    }

    pub fn length(&self) -> Rational {
        self.step().abs()
    }

    fn u(&self) -> Formula {
        Formula::Line(-self.origin.clone() / self.step(), self.step().recip())
    }

    /// The exponent of u in t^`order`.
    fn exponent(&self, order: &Rational) -> Rational {
        if self.is_finite { order.clone() } else { -order.clone() }
    }

    /// t^`order`.
    pub fn monomial(&self, order: &Rational) -> Formula {
        if *order == 0 {
            Formula::number(1)
        } else {
            self.u().call(Unary::Pow(self.exponent(order)))
        }
    }

    /// log(1/t).
    pub fn logarithm(&self) -> Formula {
        self.u().call(Unary::Ln).times(&self.exponent(&(-1).into()))
    }

    /// Whether t^`order` has a finite integral over the tail.
    pub fn is_integrable(&self, order: &Rational) -> bool {
        *order > if self.is_finite { -1 } else { 1 }
    }

    /// The integral of t^`order` from the edge to x.
    pub fn primitive(&self, order: &Rational) -> Formula {
        let (u, one) = (self.u(), Formula::number(1));
        let rise: Rational = self.exponent(order) + 1;
        if rise == 0 {
            return u.call(Unary::Ln).times(&self.step());
        }
        let (factor, power) =
            (self.step() / &rise, if rise == 1 { u } else { u.call(Unary::Pow(rise)) });
        &power.times(&factor) - &one.times(&factor)
    }

    pub fn cell(&self) -> Cell {
        let spread = Size { order: if self.is_finite { 1.0 } else { -1.0 }, lo: 1.0, hi: 1.0 };
        Cell { origin: self.origin.clone(), step: self.step(), spread }
    }

    /// The part of the tail on which t is at most 2^-`halvings`.
    pub fn shrunk(&self, halvings: u32) -> Self {
        let step = if self.is_finite { self.step() >> halvings } else { self.step() << halvings };
        Self { edge: step + &self.origin, ..self.clone() }
    }

    /// The formula's values at levels spread over the tail, from the edge outward.
    pub fn samples(&self, formula: &Formula) -> impl Iterator<Item = f64> + use<> {
        let local = formula.local(&self.origin, &self.step());
        let direction = if self.is_finite { -1.0 } else { 1.0 };
        (0..40).map(move |k| local.at((direction * f64::from(k * k) / 32.0).exp2()))
    }

    pub fn throughout(&self, test: &Test) -> bool {
        let mut cells = 0;
        for halvings in 0..DEPTH {
            let (rest, next) = (self.shrunk(halvings), self.shrunk(halvings + 1));
            if test(&rest.cell()) {
                return true;
            }
            let (l, r) = ((&rest.edge).min(&next.edge), (&rest.edge).max(&next.edge));
            if !bisect(l, r, test, 0, &mut cells) {
                break;
            }
        }
        false
    }

    pub fn is_nonnegative(&self, formula: &Formula) -> bool {
        // The first two tests are necessary, and much quicker than the last.
        self.samples(formula).all(|value| value >= 0.0 || !value.is_finite())
            && self.shrunk(DEPTH - 1).cell().is_nonnegative(formula)
            && self.throughout(&|cell| cell.is_nonnegative(formula))
    }
}
