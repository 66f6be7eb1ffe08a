//! Solutions of A f - r f + load = 0 for Brownian and geometric motion.

use crate::expr::{Expr, Ranges, Var};
use crate::kernel::diffusion::process::Process;

/// The highest power of x in a load.
const DEGREE: usize = 12;

/// A process whose generator has constant coefficients in x, or in log x.
pub struct Motion<'a> {
    process: &'a Process,
    ranges: &'a Ranges,
    discount: &'a Expr,
    pub is_geometric: bool,
    /// Those of that coordinate.
    drift: Expr,
    variance: Expr,
}

impl<'a> Motion<'a> {
    pub fn of(process: &'a Process, ranges: &'a Ranges, discount: &'a Expr) -> Option<Self> {
        let (x, drift, variance) = (&process.x, &process.drift.value, &process.variance.value);
        let is_geometric = !variance.is_constant();
        let scale = if is_geometric { x.clone() } else { Expr::int(1) };
        let [drift, variance] = [drift / &scale, variance / scale.powi(2)]
            .map(|part| Some(part.expand()).filter(Expr::is_constant));
        let (drift, variance) = (drift?, variance?);
        let drift = if is_geometric { drift - &variance * Expr::half() } else { drift };
        Some(Self { process, ranges, discount, is_geometric, drift, variance })
    }

    /// x or log x, counted from a level.
    pub fn coordinate(&self, origin: &Expr) -> Expr {
        let x = &self.process.x;
        if self.is_geometric { x.log() - origin.log() } else { x - origin }
    }

    /// The exponents of the solution that is large toward the left end, and of the other.
    pub fn exponents(&self) -> [Expr; 2] {
        let root = (self.drift.powi(2) + Expr::int(2) * self.discount * &self.variance).sqrt();
        [-&root, root].map(|root| (root - &self.drift) / &self.variance)
    }

    /// The exponent of the scale density in that coordinate.
    pub fn scale_exponent(&self) -> Expr {
        Expr::int(-2) * &self.drift / &self.variance
    }

    /// A solution of A p - r p + `load` = 0, for a load that is a sum of powers of x.
    pub fn particular(&self, load: &Expr) -> Option<Expr> {
        let (Self { process, discount, .. }, x) = (self, &self.process.x);
        let decay =
            |formula: &Expr| (*discount * formula - process.generator(formula).as_guess()).expand();
        let power = |term: &Expr| {
            Some((term.derivative(Var::X) * x / term).expand()).filter(Expr::is_constant)
        };
        let (mut sum, mut left_over) = (Expr::int(0), load.expand());
        for _ in 0..=DEGREE * DEGREE {
            let terms = left_over
                .terms()
                .into_iter()
                .map(|(term, factor)| Some((power(&term)?, term.scaled(&factor))));
            let height = |(power, _): &(Expr, Expr)| {
                self.ranges.enclose::<f64>(power).map_or(f64::NAN, |range| range.mid())
            };
            let Some((_, top)) = terms
                .collect::<Option<Vec<_>>>()?
                .into_iter()
                .max_by(|a, b| height(a).total_cmp(&height(b)))
            else {
                return Some(sum);
            };
            // The least raising of the term whose image holds the term itself.
            let raised = if self.is_geometric { x.log() } else { x.clone() };
            let step = (0..3).map(|count| &top * raised.powi(count)).find_map(|trial| {
                let parts = (decay(&trial) / &top).expand().terms().into_iter();
                let factor = Expr::combination(parts.filter(|(part, _)| part.is_constant()));
                (!factor.is_identically_zero()).then(|| trial / factor)
            })?;
            left_over = Expr::combination(
                (left_over - decay(&step))
                    .terms()
                    .into_iter()
                    .filter(|(term, _)| power(term) != power(&top)),
            );
            sum = sum + step;
        }
        None
    }

    /// h and L as an affine function of two constants: its value at zero, and its two factors.
    pub fn family(&self, holding: &Expr, origin: &Expr) -> Option<[[Expr; 2]; 3]> {
        let (zero, coordinate) = (Expr::int(0), self.coordinate(origin));
        let base = [self.particular(holding)?, zero.clone()];
        if !self.discount.is_literal_zero() {
            let [left, right] =
                self.exponents().map(|exponent| [(exponent * &coordinate).exp(), zero.clone()]);
            return Some([base, left, right]);
        }
        let scale = match self.drift.is_identically_zero() {
            true => coordinate,
            false => (self.scale_exponent() * coordinate).exp(),
        };
        Some([base, [scale, zero], [self.particular(&Expr::int(-1))?, Expr::int(1)]])
    }
}
