//! One panel of a mesh in plain floats.

use super::mesher::Fitted;
use super::{G0, ZETA};
use crate::number::{Float, Interval, Taylor};

/// One panel's cost (Q' + g0') and time (zeta'), and their integrals from its middle.
pub struct RoughPanel<F> {
    pub span: Interval<F>,
    pub rates: [Taylor<F>; 2],
    primitives: [Taylor<F>; 2],
    /// The integrals across the whole panel.
    whole: [F; 2],
}

impl<F: Float> RoughPanel<F> {
    pub fn new(panel: &Fitted<F>) -> Self {
        let half = panel.span.width().times(0.5);
        // Q' is the one further formula.
        let rates = [panel.guesses[G0].add(&panel.further[0]), panel.guesses[ZETA].clone()];
        let primitives = rates.each_ref().map(|rate| {
            let terms = rate
                .coefficients()
                .iter()
                .enumerate()
                .map(|(k, a)| a.mul(&half).div(&F::of((k + 1) as f64)));
            Taylor::exact(std::iter::once(F::zero()).chain(terms).collect())
        });
        let across = |primitive: &Taylor<F>| {
            primitive.value_at(&F::of(1.0)).sub(&primitive.value_at(&F::of(-1.0)))
        };
        let whole = primitives.each_ref().map(across);
        Self { span: panel.span.clone(), rates, primitives, whole }
    }

    pub fn local(&self, x: &F) -> F {
        x.sub(self.span.lo())
            .times(2.0)
            .div(&self.span.width())
            .sub(&F::of(1.0))
            .greater(&F::of(-1.0))
            .lesser(&F::of(1.0))
    }

    pub fn between(&self, from: &F, to: &F) -> [F; 2] {
        if from <= self.span.lo() && self.span.hi() <= to {
            return self.whole.clone();
        }
        let (from, to) = (self.local(from), self.local(to));
        self.primitives
            .each_ref()
            .map(|primitive| primitive.value_at(&to).sub(&primitive.value_at(&from)))
    }
}
