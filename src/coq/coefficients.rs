//! The drift, the variance and the running cost, with a rehearsal of `proofs/coq/Coefficients.v`.

use std::fmt;

use rug::Rational;

use super::Refusal;
use super::branches::switches;
use super::domain::{Domain, short};
use super::formula::{Formula, Q, Unary};
use super::size::Cell;

/// A jump lies in a panel of its own, which reaches this share of the local length to either side.
const BRIDGE: f64 = 1e-11;

pub struct Coefficients {
    pub drift: Formula,
    pub variance: Formula,
    pub holding: Formula,
    /// The levels at which one of them may jump, in rising order.
    jumps: Vec<Rational>,
    /// The two edges of the panel round each.
    pub bridges: Vec<[Rational; 2]>,
}

impl Coefficients {
    /// `rate` is the model's word for its running cost, and `size` its unit of length.
    pub fn new(
        [drift, variance, holding]: [Formula; 3],
        domain: &Domain,
        rate: &'static str,
        size: f64,
    ) -> Result<Self, Refusal> {
        let precision = variance.call(Unary::Inv);
        let named = [("drift", &drift), ("variance", &precision), (rate, &holding)];
        let may_jump = |x: &Rational| {
            domain.contains(x) && named.iter().any(|(_, f)| !Cell::point(x).is_regular(f, false))
        };
        let mut jumps: Vec<Rational> = named.iter().flat_map(|(_, f)| switches(f)).collect();
        jumps.retain(may_jump);
        jumps.sort();
        jumps.dedup();
        let bridge = |x: &Rational| {
            let gap = short(BRIDGE * size.min(domain.least_room(x)));
            [Rational::from(x - &gap), gap + x]
        };
        let bridges = jumps.iter().map(bridge).collect();
        let (drift, holding) = (drift.clone(), holding.clone());
        let coefficients = Self { drift, variance, holding, jumps, bridges };
        for (name, formula) in named {
            coefficients.is_stepwise(formula, domain).then_some(()).ok_or(Refusal::Rough(name))?;
        }
        let is_positive = domain.everywhere(&|cell| cell.is_positive(&coefficients.variance));
        is_positive.then_some(coefficients).ok_or(Refusal::Rough("variance's reciprocal"))
    }

    /// A distance from each jump within which no branch switches again.
    fn reach(&self) -> Rational {
        let gaps = self.jumps.iter().zip(&self.bridges).map(|(x, [_, r])| Rational::from(r - x));
        gaps.min().unwrap_or(1.into())
    }

    fn is_stepwise(&self, formula: &Formula, domain: &Domain) -> bool {
        let (mut rest, reach) = (Domain::between(domain.ends.clone()), self.reach());
        for x in &self.jumps {
            let near = Domain::between([Some((x - &reach).into()), Some((x + &reach).into())]);
            let has_limit =
                |side: &Domain| Cell::point(x).is_regular(&side.resolve(formula), false);
            let [below, above] = rest.cut(x);
            if !(near.cut(x).iter().all(has_limit) && below.is_regular(formula, false)) {
                return false;
            }
            rest = above;
        }
        rest.is_regular(formula, false)
    }

    pub fn has_jumps(&self) -> bool {
        !self.jumps.is_empty()
    }

    /// A f + `source`, for a function f with the given slope.
    pub fn generator(&self, slope: &Formula, source: &Formula) -> Formula {
        let diffusion = &self.variance.times(&(1, 2).into()) * &slope.derivative();
        &(&diffusion + &(&self.drift * slope)) + source
    }

    /// How far a `slope` must move across a bridge, so that its change outweighs the rest of
    /// A f + c0 on both sides of the jump. `more` is the size of any other terms.
    pub fn bend(&self, [l, r]: [&Rational; 2], slope: f64, more: f64) -> f64 {
        let curvature = |x: &Rational| {
            let terms = (self.drift.value(x) * slope).abs() + self.holding.value(x).abs() + more;
            (terms, self.variance.value(x))
        };
        let [(left, first), (right, second)] = [l, r].map(curvature);
        let needed = 2.0 * left.max(right) / first.min(second) * Rational::from(r - l).to_f64();
        (4.0 * needed).max(1e-12 * slope.abs())
    }
}

/// A term of Coq's type `breaks`.
impl fmt::Display for Coefficients {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let levels: Vec<String> = self.jumps.iter().map(|x| Q(x).to_string()).collect();
        write!(f, "(Build_breaks [{}] {})", levels.join("; "), Q(&self.reach()))
    }
}
