//! The polynomials on one panel, and how well they do.

use crate::kernel::band::sweep::{Crossed, OnPanel};
use crate::number::{Float, Interval, Taylor};
use crate::search::fit::fit;

/// A solution where it enters a panel.
#[derive(Clone, Debug)]
pub struct Carried<F> {
    pub value: F,
    /// An estimate of the error that the kernel will have to allow.
    pub error: F,
    /// Whether any value would do, because the polynomial is to define the solution.
    pub is_free: bool,
    /// An error relative to this size is small enough, however small the solution is.
    pub least_size: F,
}

impl<F: Float> Carried<F> {
    pub fn new(value: F, error: F) -> Self {
        Self { value, error, is_free: false, least_size: F::tiny().times(1e14).div(&F::unit()) }
    }

    pub fn free(value: F) -> Self {
        Self { is_free: true, ..Self::new(value, F::zero()) }
    }
}

/// A polynomial for one solution.
pub struct Fitted<F> {
    pub guess: Taylor<F>,
    pub leaving: Carried<F>,
    /// Its error over what is allowed.
    pub score: f64,
}

/// Fits polynomials on one panel, to a relative tolerance.
pub struct Fitter<'a, F> {
    pub panel: &'a OnPanel<F>,
    pub tolerance: &'a F,
}

fn polynomial<F: Float>(form: &Taylor<F>) -> Taylor<F> {
    Taylor::exact(form.coefficients().to_vec())
}

impl<F: Float> Fitter<'_, F> {
    /// The better of the polynomial that takes the entering value and, where the equation is stiff,
    /// the one that has no boundary layer. Both enter at t = 1.
    fn best(
        &self,
        entering: &Carried<F>,
        rate: &F,
        propose: impl Fn(Option<&F>) -> Taylor<F>,
        cross: impl Fn(Taylor<F>, &Interval<F>) -> Crossed<F>,
    ) -> Fitted<F> {
        let judged = |guess: Taylor<F>| {
            let [first, centre, last] = [1.0, 0.0, -1.0].map(|t| guess.value_at(&F::of(t)));
            let gap = if entering.is_free { F::zero() } else { first.sub(&entering.value).abs() };
            let defect = cross(guess.clone(), &Interval::point(&first)).form.radius().clone();
            let size = last.abs().lesser(&centre.abs()).greater(&guess.magnitude().times(0.05));
            let size = size.greater(&entering.least_size);
            let across = Interval::point(&rate.times(-2.0)).exp().hi().clone();
            let carried = entering.error.add(&gap).mul(&across);
            let rounding =
                guess.magnitude().mul(&F::unit()).times(30.0 + 3.0 * self.panel.order as f64);
            let allowed = size.mul(self.tolerance).add(&rounding);
            let slack = carried.times(0.05).lesser(&size.times(1e-4));
            let score = defect
                .div(&allowed.add(&slack))
                .greater(&gap.div(&allowed.add(&entering.error.times(2.0))));
            let leaving = Carried {
                value: last,
                error: carried.add(&defect),
                is_free: false,
                ..entering.clone()
            };
            let score = Some(score.approx()).filter(|score| !score.is_nan() && defect.is_finite());
            Fitted { guess, leaving, score: score.unwrap_or(f64::INFINITY) }
        };
        let smooth =
            (*rate > F::of(2.0 + self.panel.order as f64 / 8.0)).then(|| judged(propose(None)));
        match smooth {
            Some(smooth) if smooth.score <= 1.0 => smooth,
            _ => smooth.into_iter().fold(judged(propose(Some(&entering.value))), |tied, smooth| {
                if smooth.score < tied.score { smooth } else { tied }
            }),
        }
    }

    /// w, by Newton's method on its Riccati equation.
    pub fn time(&self, entering: &Carried<F>) -> Fitted<F> {
        let OnPanel { rate, source, discount, order, .. } = self.panel;
        let propose = |value: Option<&F>| {
            let mut guess = Taylor::exact(vec![entering.value.clone()]);
            for _ in 0..6 + F::bits().ilog2() {
                let pull = guess.scaled(discount);
                let (a, b) = (rate.add(&pull).plus(&pull), source.add(&pull.mul(&guess, *order)));
                let next = fit(a.coefficients(), b.coefficients(), *order, value);
                let change = next.sub(&guess).magnitude().div(&next.magnitude());
                guess = next;
                let is_settled = change
                    .mul(&change)
                    .mul(&guess.magnitude().mul(discount.hi()).lesser(&F::of(1.0)))
                    < self.tolerance.times(0.01);
                if is_settled || discount.hi().is_zero() || !change.is_finite() {
                    break;
                }
            }
            guess
        };
        let steepness = rate.coefficients()[0].add(&discount.mid().mul(&entering.value).times(2.0));
        let mut fitted =
            self.best(entering, &steepness, propose, |guess, value| self.panel.time(guess, value));
        if entering.value.is_positive() && !fitted.leaving.value.is_positive() {
            fitted.score = fitted.score.max(1e6);
        }
        fitted
    }

    /// n, for a load.
    pub fn mean(&self, pace: &Taylor<F>, load: &Taylor<F>, entering: &Carried<F>) -> Fitted<F> {
        let order = self.panel.order;
        let pull = polynomial(pace).mul(&polynomial(load), order);
        let propose =
            |value: Option<&F>| fit(pace.coefficients(), pull.coefficients(), order, value);
        self.best(entering, &pace.coefficients()[0], propose, |guess, value| {
            self.panel.mean(pace, load, guess, value)
        })
    }

    /// u, which enters at the inner edge.
    pub fn annuity(&self, time: &Taylor<F>, mean: &Taylor<F>, entering: &Carried<F>) -> Fitted<F> {
        if self.panel.discount.hi().is_zero() {
            let guess = Taylor::exact(vec![entering.value.clone()]);
            return Fitted { guess, leaving: entering.clone(), score: 0.0 };
        }
        let pace = time.scaled(&self.panel.discount).mirrored();
        let fitted = self.mean(&pace, &mean.clone().mirrored(), entering);
        Fitted { guess: fitted.guess.mirrored(), ..fitted }
    }
}

/// A polynomial on the inner or the outer half of its panel.
pub fn halved<F: Float>(guess: &Taylor<F>, is_outer: bool) -> Taylor<F> {
    let line = Taylor::exact(vec![F::of(if is_outer { 0.5 } else { -0.5 }), F::of(0.5)]);
    let terms = guess.coefficients().iter().rev();
    let zero = Taylor::exact(Vec::new());
    let shifted = terms.fold(zero, |sum, a| {
        sum.mul(&line, guess.coefficients().len() - 1).plus(&Taylor::exact(vec![a.clone()]))
    });
    polynomial(&shifted)
}
