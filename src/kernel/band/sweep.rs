//! The three first-order equations on one panel. Lemma 5 of `proofs/bands.md`.
//!
//! On a panel, t runs from -1 at the inner edge to 1 at the outer one.

use super::setting::Setting;
use crate::expr::{Expr, Form, Side, Tape};
use crate::kernel::analysis::off_kinks::tape;
use crate::kernel::analysis::panels::{Spread, half_length};
use crate::number::{Float, Interval, Smooth, Taylor};

/// The coefficients, compiled.
pub struct Coefficients<F> {
    /// rho, q = 2 / sigma^2 and c0.
    pub tape: Tape<F>,
    pub discount: Interval<F>,
}

impl<F: Float> Coefficients<F> {
    pub fn new(setting: &Setting) -> Option<Self> {
        let (process, ranges) = (setting.process, &setting.context.ranges);
        let all = [(&process.rate).into(), process.source(Expr::int(1)), (&setting.holding).into()];
        Some(Self { tape: tape(&all, ranges), discount: ranges.enclose(&setting.discount)? })
    }

    pub fn on(&self, side: Side, span: &Interval<F>, order: usize) -> Option<OnPanel<F>> {
        let [rate, source, holding] =
            <[Form<F>; 3]>::try_from(self.tape.forms(0..3, span, order).0?).ok()?;
        let half = half_length(span);
        let outward = half.times(f64::from(side.direction()));
        Some(OnPanel {
            rate: turned(side, rate.taylor.scaled(&outward)),
            source: turned(side, source.taylor.scaled(&half)),
            holding: turned(side, holding.taylor),
            discount: self.discount.mul(&half),
            order,
        })
    }

    /// Lemma 6: for r > 0, a bound on every positive solution w at the inner edge of a panel.
    pub fn greatest_time(&self, span: &Interval<F>) -> Option<Interval<F>> {
        let [rate, source] = [0, 1].map(|index| self.tape.value(index, span));
        let length = half_length(span).times(2.0);
        let steep = rate?.abs().add(&length.recip()?).div(&self.discount)?;
        Some(steep.add(&source?.abs().div(&self.discount)?.sqrt()?))
    }
}

/// A function of a t that rises with x as one of a t that rises toward `side`, and back.
pub fn turned<F: Float>(side: Side, form: Taylor<F>) -> Taylor<F> {
    if side == Side::Left { form.mirrored() } else { form }
}

/// A solution on a panel, and its value at the edge by which the panel is left.
#[derive(Clone, Debug)]
pub struct Crossed<F> {
    pub form: Taylor<F>,
    pub leaving: Interval<F>,
}

/// Lemma 1 of `proofs/panels.md`, for an error E with E' = A E + d that enters at t = 1. `rate` is A
/// or lies below it, and `slope` is the right-hand side of the equation at the guess.
fn cross<F: Float>(
    rate: Taylor<F>,
    slope: &Taylor<F>,
    guess: Taylor<F>,
    entering: &Interval<F>,
) -> Crossed<F> {
    let spread = Spread::new(&Form { range: rate.range(), taylor: rate }, &Interval::one());
    let (form, leaving) = spread.cross(guess, slope, entering);
    Crossed { form, leaving }
}

/// The coefficients on one panel, per unit of t.
#[derive(Clone, Debug)]
pub struct OnPanel<F> {
    pub rate: Taylor<F>,
    pub source: Taylor<F>,
    pub holding: Taylor<F>,
    pub discount: Interval<F>,
    pub order: usize,
}

impl<F: Float> OnPanel<F> {
    /// w' = rho w + r w^2 - q, for a w that enters at the outer edge and is not negative there.
    pub fn time(&self, guess: Taylor<F>, entering: &Interval<F>) -> Crossed<F> {
        let least_rate = self.rate.add(&guess.scaled(&self.discount));
        let slope = least_rate.mul(&guess, 2 * self.order).sub(&self.source);
        if self.discount.hi().is_zero() {
            return cross(least_rate, &slope, guess, entering);
        }
        // The error's rate is rho + r (guess + w). For the least solution w >= 0 is used, and for
        // all the others that they lie above the least.
        let lowest = Interval::point(&entering.lo().greater(&F::zero()));
        let least = cross(least_rate.clone(), &slope, guess.clone(), &lowest);
        let all =
            cross(least_rate.plus(&least.form.scaled(&self.discount)), &slope, guess, entering);
        let above_least = Interval::new(least.leaving.lo().clone(), F::of(f64::INFINITY));
        Crossed { form: all.form, leaving: all.leaving.refined(&above_least) }
    }

    /// q / w.
    pub fn pace(&self, time: &Taylor<F>) -> Option<Taylor<F>> {
        let inverse = time.compose(&Smooth::IntegerPower(-1), &time.range(), self.order)?;
        Some(self.source.mul(&inverse, self.order))
    }

    /// n' = (q / w) (n - load), for an n that enters at the outer edge.
    pub fn mean(
        &self,
        pace: &Taylor<F>,
        load: &Taylor<F>,
        guess: Taylor<F>,
        entering: &Interval<F>,
    ) -> Crossed<F> {
        cross(pace.clone(), &pace.mul(&guess.sub(load), 2 * self.order), guess, entering)
    }

    /// u' = r w (n - u), for a u that enters at the inner edge.
    pub fn annuity(
        &self,
        time: &Taylor<F>,
        mean: &Taylor<F>,
        guess: Taylor<F>,
        entering: &Interval<F>,
    ) -> Crossed<F> {
        let (pace, load) = (time.scaled(&self.discount).mirrored(), mean.clone().mirrored());
        let Crossed { form, leaving } = self.mean(&pace, &load, guess.mirrored(), entering);
        Crossed { form: form.mirrored(), leaving }
    }

    /// The slope of h in x, which is w (n - u) outward.
    pub fn slope(
        &self,
        side: Side,
        time: &Taylor<F>,
        mean: &Taylor<F>,
        annuity: &Taylor<F>,
    ) -> Taylor<F> {
        let outward = time.mul(&mean.sub(annuity), 2 * self.order);
        turned(side, if side == Side::Left { outward.neg() } else { outward })
    }
}
