//! Enclosing a switch whose branches cannot be evaluated at their own edge, as sin(x)/x cannot at 0.
//! See "At the edge of a branch" in `proofs/arithmetic.md`.

use std::cell::{OnceCell, RefCell};
use std::collections::HashMap;

use super::{Expr, Monomial, Ranges, Side, Tail, Var, solve};
use crate::number::{Big, Float, Interval};

/// The exact terms kept of an expansion, in successive attempts.
const DEPTHS: [usize; 2] = [3, 8];
/// The widest neighbourhood that is expanded, as a power of two.
const WIDEST: i32 = -6;
/// The most points that are tried for one switch.
const POINTS: usize = 4;

/// Enclosures, by the number of the point and the radius.
type Known = HashMap<(usize, i32), Option<Interval<Big>>>;

/// A formula in x alone, with a logarithm, a root or a division in it.
#[derive(Debug)]
pub(super) struct Patch {
    formula: Expr,
    ranges: Ranges,
    /// Guesses at where it switches. The enclosure is right around any point.
    points: OnceCell<Vec<(Expr, Interval<Big>)>>,
    known: RefCell<Known>,
}

impl Patch {
    pub fn of(formula: &Expr, ranges: &Ranges) -> Option<Box<Self>> {
        let is_in_x = formula.uses(Var::X)
            && ![Var::Y, Var::Z, Var::Size].into_iter().any(|var| formula.uses(var));
        let (points, known) = Default::default();
        (is_in_x && !formula.restricted_parts().is_empty()).then(|| {
            Box::new(Self { formula: formula.clone(), ranges: ranges.clone(), points, known })
        })
    }

    fn guess_points(&self) -> Vec<(Expr, Interval<Big>)> {
        let mut roots = Vec::new();
        if let Some((condition, ..)) = self.formula.switch() {
            roots.extend(solve::candidates(&condition, Var::X));
            condition.walk(&mut |part| {
                roots.extend(
                    part.switch().iter().flat_map(|switch| solve::candidates(&switch.0, Var::X)),
                );
            });
        }
        let placed =
            roots.into_iter().filter_map(|root| Some((root.clone(), self.ranges.enclose(&root)?)));
        placed.take(POINTS).collect()
    }

    /// The formula within 2^`radius` of `point`: its value there, and its expansion on either side.
    fn around(&self, point: &Expr, radius: i32) -> Option<Interval<Big>> {
        let mut range = self.ranges.enclose(&self.ranges.at(&self.formula, Var::X, point))?;
        for side in Side::BOTH {
            let edge = point - Expr::rational(rug::Rational::from(side.direction()) << radius);
            let beside = DEPTHS.into_iter().find_map(|depth| {
                let tail =
                    Tail::eventual(&self.ranges, side, Some(point), depth).beyond(&edge, point)?;
                tail.ratio(&tail.expand(&self.formula)?, &Monomial::one())
                    .filter(Interval::is_finite)
            });
            range = range.hull(&beside?);
        }
        Some(range)
    }

    /// The formula's values on a short interval, with both limits at the switch.
    pub fn on<F: Float>(&self, x: &Interval<F>) -> Option<Interval<F>> {
        let points = self.points.get_or_init(|| self.guess_points());
        points.iter().enumerate().find_map(|(index, (point, place))| {
            ((x.mid().approx() - place.mid().approx()).abs() < 2f64.powi(WIDEST)).then_some(())?;
            let reach = x.convert::<Big>().sub(place).magnitude();
            // Few small radii are used, so that most are remembered.
            let radius = match reach.exponent().unwrap_or(i32::MIN).max(-4000) {
                small @ ..-32 => (small + 8).div_euclid(8) * 8,
                radius => radius,
            };
            (radius <= WIDEST && reach <= Big::power_of_two(radius)).then_some(())?;
            let mut known = self.known.borrow_mut();
            let range = known.entry((index, radius)).or_insert_with(|| self.around(point, radius));
            range.as_ref().map(Interval::convert)
        })
    }
}
