//! What formulas and integrals do toward an end: a rehearsal of `proofs/coq/Limits.v`, and a search
//! for the functions of the comparison in `proofs/coq/Ends.v`.

use rug::Rational;

use super::domain::{Domain, Side, Tail, short};
use super::formula::{Formula, Q, Unary};
use super::size::Cell;
use super::tails::order;
use crate::expr::Deadline;

/// How far out a tail may start. Exponentials need a near one, and small terms a far one.
const HALVINGS: [u32; 7] = [3, 6, 9, 16, 32, 64, 1];
/// By how much one side of an inequality exceeds the other at the edge, in case they oscillate.
const SAFETY: f64 = 1024.0;

fn huge() -> Rational {
    Rational::from(1) << 200
}

impl Domain {
    pub fn tails(&self, side: Side) -> impl Iterator<Item = Tail> + use<> {
        let first = self.tail(side, &self.first_edge(side));
        HALVINGS.into_iter().filter_map(move |halvings| Some(first.as_ref()?.shrunk(halvings)))
    }
}

impl Cell {
    pub fn is_bounded_below(&self, formula: &Formula) -> bool {
        self.is_clearly_nonnegative(&(formula + &Formula::number(huge())))
    }

    fn is_away_from_zero(&self, formula: &Formula) -> bool {
        self.is_clearly_nonnegative(&(formula - &Formula::number(huge().recip())))
    }

    fn grows_like_power(&self, formula: &Formula) -> bool {
        let size = self.enclose(formula, true);
        size.order < -1e-6 && size.lo > 2.0 / huge().to_f64()
    }

    /// Whether the formula tends to infinity, or without `up` to minus infinity.
    pub fn escapes(&self, up: bool, formula: &Formula) -> bool {
        let signed = |f: &Formula| if up { f.clone() } else { -f };
        let escapes = |f: &Formula| self.escapes(up, f);
        self.grows_like_power(&signed(formula))
            || match formula {
                Formula::Add(f) => {
                    (0..2).any(|k| self.is_bounded_below(&signed(&f[1 - k])) && escapes(&f[k]))
                }
                Formula::Mul(f) => {
                    (0..2).any(|k| self.is_away_from_zero(&f[1 - k]) && escapes(&f[k]))
                        || self.is_away_from_zero(&-&f[0]) && self.escapes(!up, &f[1])
                }
                Formula::Max(f) if up => f.iter().any(escapes),
                Formula::Max(f) => f.iter().all(escapes),
                Formula::Call(Unary::Exp | Unary::Ln, f) if up => escapes(f),
                Formula::Call(Unary::Ln, f) => self.grows_like_power(&f.call(Unary::Inv)),
                _ => false,
            }
    }
}

/// The integral of `outer` E Q toward an end, where E' = `rho` E, and Q rises outward at the rate
/// `inner`/E.
pub struct Integral {
    pub side: Side,
    pub rho: Formula,
    pub outer: Formula,
    pub inner: Formula,
}

/// V, and K or H, on the tail from `edge`.
pub struct Comparison {
    pub edge: Rational,
    pub bound: Formula,
    pub primitive: Formula,
}

impl Comparison {
    /// The three parts, as Coq terms with `separator` between them.
    pub fn parts(&self, separator: &str) -> String {
        format!("{}{separator}{}{separator}{}", Q(&self.edge), self.bound, self.primitive)
    }
}

impl Integral {
    fn outward(&self, slope: &Formula) -> Formula {
        if self.side == Side::Right { slope.clone() } else { -slope }
    }

    /// Shapes for V: those near which V/E follows Q, or the integral is on the edge of diverging.
    fn shapes(&self, tail: &Tail) -> Vec<Formula> {
        let distance = tail.cell().distance();
        let over = |f: &Formula, g: &Formula| f * &g.call(Unary::Inv);
        let length = tail.monomial(&if tail.is_finite { 1 } else { -1 }.into());
        let mut models = vec![Formula::number(1), (&self.outer * &length).call(Unary::Inv)];
        if !self.inner.is_zero() {
            models.push(&self.inner * &length);
            models.extend((!self.rho.is_zero()).then(|| over(&self.inner, &self.rho)));
        }
        let offsets = [(0, 1), (1, 4), (1, 64), (1, 1)].map(Rational::from);
        let mut scales = Vec::new();
        for model in &models {
            let rate = if tail.is_finite { Rational::new() } else { distance.rate(model) };
            let order = order(tail, &distance.without_growth(model));
            for offset in offsets.iter().flat_map(|offset| [offset.clone(), -offset.clone()]) {
                let scale = (-rate.clone(), offset + &order);
                if !scales.contains(&scale) {
                    scales.push(scale);
                }
            }
        }
        let powers = scales.iter().map(|(fall, p)| distance.weighted(fall, tail.monomial(p)));
        // Where E has a limit, V must have one too, and approach it from the right side.
        let (two, fading) = (Formula::number(2), tail.monomial(&(1, 8).into()));
        powers.chain([&two + &fading, &two - &fading]).collect()
    }

    fn compare(&self, tail: &Tail, shape: &Formula, is_finite: bool) -> Option<Comparison> {
        let cell = tail.cell();
        // A multiple of `shape` whose `effect` is well above `target`, or well below it.
        let scaled = |shape: &Formula, effect: &Formula, target: &Formula| {
            let ratio = target.value(&tail.edge) / effect.value(&tail.edge);
            let factor = ratio * if is_finite { SAFETY } else { SAFETY.recip() };
            shape.times(&if (1e-200..1e200).contains(&factor) { short(factor) } else { 1.into() })
        };
        let exceeds = |f: &Formula, g: &Formula| {
            cell.is_clearly_nonnegative(&if is_finite { f - g } else { g - f })
        };
        let growth = |v: &Formula| self.outward(&(&v.derivative() - &(&self.rho * v)));
        let bound = scaled(shape, &growth(shape), &self.inner);
        if !exceeds(&growth(&bound), &self.inner) {
            return None;
        }
        let (shape, sign) = match is_finite {
            true => (tail.monomial(&(1, 256).into()), -1),
            false => (tail.logarithm(), 1),
        };
        let slope = |f: &Formula| self.outward(&f.derivative()).times(&sign.into());
        let outer = &self.outer * &bound;
        let primitive = scaled(&shape, &slope(&shape), &outer);
        let is_right = match is_finite {
            true => cell.is_positive(&cell.distance().without_growth(&bound)),
            false => cell.escapes(true, &primitive),
        };
        (is_right && exceeds(&slope(&primitive), &outer)).then(|| Comparison {
            edge: tail.edge.clone(),
            bound,
            primitive,
        })
    }

    /// A witness that the integral is finite, or that it is not.
    pub fn witness(&self, domain: &Domain, is_finite: bool, due: &Deadline) -> Option<Comparison> {
        domain.tails(self.side).take_while(|_| !due.passed()).find_map(|tail| {
            self.shapes(&tail).iter().find_map(|shape| self.compare(&tail, shape, is_finite))
        })
    }
}
