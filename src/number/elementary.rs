//! Elementary functions of intervals, and their Taylor coefficients.

use super::float::Primitive;
use super::{Big, Float, Interval, with_precision};

/// A function that is analytic inside its domain.
#[derive(Clone, Debug)]
pub enum Smooth<F> {
    /// Domain: all reals for an exponent of zero or more; all but zero otherwise.
    IntegerPower(i32),
    /// Domain: the positive reals, and zero for a positive exponent.
    Power(Interval<F>),
    Exp,
    /// Domain: the positive reals.
    Log,
    Sin,
    Cos,
    Atan,
    Erfc,
    /// Domain: the positive reals. It has a range, and no coefficients.
    Gamma,
    /// Of the standard normal law. Domain: (0, 1). It has a range, and no coefficients.
    Quantile,
}

impl<F: Float> Interval<F> {
    /// The range of a primitive that increases, or decreases, on the interval.
    fn monotone(&self, function: Primitive) -> Self {
        let at_lo = self.lo().enclose(function);
        if self.lo() == self.hi() { at_lo } else { at_lo.hull(&self.hi().enclose(function)) }
    }

    pub fn exp(&self) -> Self {
        self.monotone(Primitive::Exp)
    }

    /// Domain: the positive reals.
    pub fn log(&self) -> Option<Self> {
        self.certainly_positive().then(|| self.monotone(Primitive::Log))
    }

    /// Domain: the non-negative reals.
    pub fn sqrt(&self) -> Option<Self> {
        (!self.lo().is_negative()).then(|| self.monotone(Primitive::Sqrt))
    }

    pub fn square(&self) -> Self {
        let size = self.abs();
        size.mul(&size)
    }

    fn natural_power(&self, exponent: u32) -> Self {
        match exponent {
            0 => Self::one(),
            1 => self.clone(),
            _ if exponent.is_multiple_of(2) => self.square().natural_power(exponent / 2),
            _ => self.natural_power(exponent - 1).mul(self),
        }
    }

    fn power(&self, exponent: &Self) -> Option<Self> {
        if *exponent == Self::of(0.5) {
            return self.sqrt();
        }
        if self.lo().is_zero() && exponent.certainly_positive() {
            if self.hi().is_zero() {
                return Some(Self::zero());
            }
            let top = self.hi().enclose(Primitive::Log).mul(exponent).exp();
            return Some(top.hull(&Self::zero()));
        }
        Some(self.log()?.mul(exponent).exp())
    }

    /// Sine or cosine, whose peaks lie at `(first_peak + 2k) pi` and troughs halfway between.
    fn wave(&self, function: Primitive, first_peak: f64) -> Self {
        let whole = Self::between(-1.0, 1.0);
        let Some(turns) = self.div(&F::pi()).filter(Self::is_finite) else { return whole };
        let mut range = self.monotone(function);
        for (offset, extreme) in [(first_peak, 1.0), (first_peak + 1.0, -1.0)] {
            let cycles = turns.sub(&Self::of(offset)).times(0.5);
            if self.lo() != self.hi() && cycles.hi().floor() >= *cycles.lo() {
                range = range.hull(&Self::of(extreme));
            }
        }
        range.refined(&whole)
    }
}

impl<F: Float> Smooth<F> {
    /// The range on `x`.
    pub fn range(&self, x: &Interval<F>) -> Option<Interval<F>> {
        match self {
            Self::IntegerPower(n) if *n < 0 => Some(x.recip()?.natural_power(n.unsigned_abs())),
            Self::IntegerPower(n) => Some(x.natural_power(n.unsigned_abs())),
            Self::Power(exponent) => x.power(exponent),
            Self::Exp => Some(x.exp()),
            Self::Log => x.log(),
            Self::Sin => Some(x.wave(Primitive::Sin, 0.5)),
            Self::Cos => Some(x.wave(Primitive::Cos, 0.0)),
            Self::Atan => Some(x.monotone(Primitive::Atan)),
            Self::Erfc => Some(x.monotone(Primitive::Erfc)),
            // Gamma(x) = Gamma(x + 2) / (x (x + 1)), and Gamma increases from 2 on.
            Self::Gamma if x.certainly_positive() => {
                let [next, beyond] = [1.0, 2.0].map(|step| x.add(&Interval::of(step)));
                beyond.monotone(Primitive::Gamma).div(&x.mul(&next))
            }
            Self::Gamma => None,
            Self::Quantile => Some(quantile(x.lo())?.hull(&quantile(x.hi())?)),
        }
    }

    /// An upper bound on the size of the last of [`Self::coefficients`].
    pub fn remainder(&self, x: &Interval<F>, step: &Interval<F>, order: usize) -> Option<F> {
        let exponent = match self {
            Self::IntegerPower(n) => Some(Interval::of(f64::from(*n))),
            Self::Power(exponent) => Some(exponent.clone()),
            Self::Exp => None,
            _ => return Some(self.coefficients(x, step, order)?.pop()?.magnitude()),
        };
        let ratio = if exponent.is_some() { step.div(x)? } else { step.clone() }.magnitude();
        Some((1..=order).fold(self.range(x)?.magnitude(), |bound, k| {
            let falling = |exponent: &Interval<F>| {
                let drop = F::of(1.0 - k as f64);
                exponent
                    .lo()
                    .add_directed(&drop, false)
                    .abs()
                    .greater(&exponent.hi().add_directed(&drop, true).abs())
            };
            let factor = exponent
                .as_ref()
                .map_or(ratio.clone(), |exponent| ratio.mul_directed(&falling(exponent), true));
            bound.mul_directed(&factor.div_directed(&F::of(k as f64), true), true)
        }))
    }

    /// Encloses `f^(k)(v) step^k / k!` for k from 0 to `order` and every v in `x`.
    ///
    /// Domain: that of the function, less zero for every power.
    pub fn coefficients(
        &self,
        x: &Interval<F>,
        step: &Interval<F>,
        order: usize,
    ) -> Option<Vec<Interval<F>>> {
        let count = |k: usize| Interval::<F>::of(k as f64);
        let mut terms = Vec::with_capacity(order + 3);
        terms.push(self.range(x)?);
        match self {
            Self::IntegerPower(n) => {
                binomial(&mut terms, &Interval::of(f64::from(*n)), &step.div(x)?, order)
            }
            Self::Power(exponent) => binomial(&mut terms, exponent, &step.div(x)?, order),
            Self::Exp => (1..=order).for_each(|k| terms.push(terms[k - 1].mul(step).over(k))),
            Self::Log => {
                let ratio = step.div(x)?.neg();
                let mut power = Interval::of(-1.0);
                for k in 1..=order {
                    power = power.mul(&ratio);
                    terms.push(power.over(k));
                }
            }
            Self::Sin | Self::Cos => {
                let slope = if matches!(self, Self::Sin) {
                    Self::Cos.range(x)?
                } else {
                    Self::Sin.range(x)?.neg()
                };
                terms.push(slope.mul(step));
                let factor = step.square().neg();
                (2..=order).for_each(|k| terms.push(terms[k - 2].mul(&factor).over(k * (k - 1))));
            }
            // (1 + x^2) f'' + 2 x f' = 0, and the k-th term is at most (step / sqrt(1 + x^2))^k.
            Self::Atan => {
                let weight = x.square().add(&Interval::one()).recip()?;
                let (first, second) = (x.mul(step).times(2.0), step.square());
                let ratio = second.mul(&weight).sqrt()?;
                let mut bound = ratio.clone();
                terms.push(step.mul(&weight));
                for k in 2..=order {
                    let near = terms[k - 1].mul(&first).mul(&count(k - 1));
                    let far = terms[k - 2].mul(&second).mul(&count(k - 2));
                    bound = bound.mul(&ratio);
                    terms.push(
                        near.add(&far).mul(&weight).over(k).neg().refined(&bound.symmetric()),
                    );
                }
            }
            Self::Gamma | Self::Quantile => return None,
            // f'' + 2 x f' = 0.
            Self::Erfc => {
                let (first, second) = (x.mul(step), step.square());
                terms.push(x.square().neg().exp().mul(step).times(-2.0).div(&F::pi().sqrt()?)?);
                for k in 2..=order {
                    let near = terms[k - 1].mul(&first).mul(&count(k - 1));
                    let far = terms[k - 2].mul(&second).mul(&count(k - 2));
                    terms.push(near.add(&far).times(-2.0).over(k * (k - 1)));
                }
            }
        }
        terms.truncate(order + 1);
        Some(terms)
    }
}

/// Encloses the x with Phi(x) = `p`, where Phi is the standard normal distribution function.
fn quantile<F: Float>(p: &F) -> Option<Interval<F>> {
    (p.is_positive() && *p < F::of(1.0)).then_some(())?;
    let slack = Big::power_of_two(-(F::bits() as i32) - 32);
    with_precision(F::bits() + 64, || {
        let (p, is_upper) = (Interval::point(p).convert::<Big>(), *p > F::of(0.5));
        // Phi(-x) = 1 - Phi(x), and the lower tail keeps its digits.
        let tail = if is_upper { Interval::one().sub(&p) } else { p };
        let guess = Big::from_mpfr(&tail.mid().with_mpfr(guess_quantile), true);
        let found = Interval::ball(&guess, &guess.abs().add(&Big::of(1.0)).mul(&slack));
        let phi = |x: &Big| {
            let argument = Interval::point(x).neg().div(&Interval::of(2.0).sqrt()?)?;
            Some(argument.monotone(Primitive::Erfc).times(0.5))
        };
        // Phi increases, so this alone proves the enclosure.
        let brackets = phi(found.lo())?.hi() < tail.lo() && tail.hi() < phi(found.hi())?.lo();
        brackets.then(|| if is_upper { found.neg() } else { found }.convert())
    })
}

/// Newton's method on log Phi, for `p` up to 1/2. Nothing rests on it.
fn guess_quantile(p: &rug::Float) -> rug::Float {
    let (bits, wanted) = (p.prec(), p.clone().ln());
    let root_two = rug::Float::with_val(bits, 2).sqrt();
    let root_pi = rug::Float::with_val(bits, rug::float::Constant::Pi).sqrt();
    let mut x = -(wanted.clone() * -2_i32).sqrt();
    for _ in 0..4 + bits.ilog2() {
        let u = -x.clone() / &root_two;
        let (phi, density) = (u.clone().erfc() / 2_u32, (-u.square()).exp() / &root_two / &root_pi);
        x -= (phi.clone().ln() - &wanted) * phi / density;
    }
    x
}

/// Continues the terms of a power, where `ratio` is the step over the argument.
fn binomial<F: Float>(
    terms: &mut Vec<Interval<F>>,
    exponent: &Interval<F>,
    ratio: &Interval<F>,
    order: usize,
) {
    for k in 1..=order {
        let factor = exponent.sub(&Interval::of((k - 1) as f64)).over(k);
        terms.push(terms[k - 1].mul(&factor.mul(ratio)));
    }
}
