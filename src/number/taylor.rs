//! Taylor forms: polynomials in plain floats with a proved error radius.
//! The rounding bounds are derived in `proofs/arithmetic.md`.

use super::{Float, Interval, Smooth};

/// The functions on [-1, 1] that stay within `radius` of a polynomial.
///
/// Each operation returns a form that holds the true result for every choice of operands. After
/// an overflow the radius is not finite, and every enclosure read from the form is the whole line.
#[derive(Clone, Debug)]
pub struct Taylor<F> {
    /// In rising powers; never empty.
    coefficients: Vec<F>,
    radius: F,
}

/// An upper bound on a sum of products of non-negative terms that was rounded to nearest.
#[inline]
fn upward<F: Float>(sum: &F) -> F {
    let bound = sum.times(1.0 + 1.0 / f64::from(1 << 30)).add(&F::tiny());
    if bound.is_finite() { bound } else { F::of(f64::INFINITY) }
}

/// The sum of `weight(k) |a_k|`, rounded to nearest. The weights are small whole numbers, so exact.
#[inline]
fn weighted<F: Float>(coefficients: &[F], weight: impl Fn(f64) -> f64) -> F {
    let mut sum = F::zero();
    for (k, a) in (0u32..).zip(coefficients) {
        sum.add_product(&a.abs(), &F::of(weight(f64::from(k))));
    }
    sum
}

#[inline]
fn norm<F: Float>(coefficients: &[F]) -> F {
    let mut sum = F::zero();
    coefficients.iter().for_each(|a| sum.increase(&a.abs()));
    sum
}

impl<F: Float> Taylor<F> {
    /// The polynomial itself.
    pub fn exact(mut coefficients: Vec<F>) -> Self {
        if coefficients.is_empty() {
            coefficients.push(F::zero());
        }
        let radius =
            if coefficients.iter().all(F::is_finite) { F::zero() } else { F::of(f64::INFINITY) };
        Self { coefficients, radius }
    }

    /// Every function with values in `range`.
    pub fn constant(range: &Interval<F>) -> Self {
        let (centre, radius) = range.to_ball();
        Self { coefficients: vec![centre], radius }
    }

    /// The line `centre + slope t`.
    pub fn line(centre: &Interval<F>, slope: &Interval<F>) -> Self {
        let ((centre, first), (slope, second)) = (centre.to_ball(), slope.to_ball());
        Self { coefficients: vec![centre, slope], radius: first.add_directed(&second, true) }
    }

    pub fn coefficients(&self) -> &[F] {
        &self.coefficients
    }

    pub fn radius(&self) -> &F {
        &self.radius
    }

    /// The same polynomial with `extra` more radius.
    pub fn widened(mut self, extra: &F) -> Self {
        self.radius = upward(&self.radius.add(&extra.abs()));
        self
    }

    /// An upper bound on the absolute value.
    pub fn magnitude(&self) -> F {
        upward(&norm(&self.coefficients).add(&self.radius))
    }

    pub fn neg(&self) -> Self {
        Self {
            coefficients: self.coefficients.iter().map(F::neg).collect(),
            radius: self.radius.clone(),
        }
    }

    /// The form of t -> f(-t).
    pub fn mirrored(mut self) -> Self {
        self.coefficients.iter_mut().skip(1).step_by(2).for_each(|a| *a = a.neg());
        self
    }

    pub fn add(&self, other: &Self) -> Self {
        self.clone().plus(other)
    }

    /// [`Self::add`], in this form's own memory.
    pub fn plus(mut self, other: &Self) -> Self {
        if self.coefficients.len() < other.coefficients.len() {
            return other.clone().plus(&self);
        }
        for (sum, term) in self.coefficients.iter_mut().zip(&other.coefficients) {
            sum.increase(term);
        }
        let rounding = norm(&self.coefficients[..other.coefficients.len()]).mul(&F::unit());
        self.radius = upward(&self.radius.add(&other.radius).add(&rounding));
        self
    }

    pub fn sub(&self, other: &Self) -> Self {
        other.neg().plus(self)
    }

    pub fn scaled(&self, factor: &Interval<F>) -> Self {
        let (centre, spread) = factor.to_ball();
        let coefficients: Vec<F> = self.coefficients.iter().map(|a| a.mul(&centre)).collect();
        let mut radius = norm(&coefficients).mul(&F::unit());
        radius.add_product(&self.radius, &centre.abs());
        radius.add_product(&spread, &self.magnitude());
        Self { coefficients, radius: upward(&radius) }
    }

    /// The product, with the powers above `order` moved into the radius.
    pub fn mul(&self, other: &Self, order: usize) -> Self {
        let longer = self.coefficients.len() >= other.coefficients.len();
        let (long, short) = if longer { (self, other) } else { (other, self) };
        let (a, b) = (&short.coefficients, &long.coefficients);
        let mut coefficients = vec![F::zero(); a.len() + b.len() - 1];
        for (i, factor) in a.iter().enumerate() {
            if F::is_overdue() {
                return Self { coefficients: vec![F::zero()], radius: F::of(f64::INFINITY) };
            }
            for (sum, term) in coefficients[i..].iter_mut().zip(b) {
                sum.add_product(factor, term);
            }
        }
        let (size_a, size_b) = (norm(a), norm(b));
        // The product a_i b_j goes through at most i + j + 1 roundings.
        let mut roundings = weighted(a, |i| i + 1.0).mul(&size_b);
        roundings.add_product(&size_a, &weighted(b, |j| j));
        let mut radius = roundings.mul(&F::unit());
        radius.add_product(&short.radius, &size_b.add(&long.radius));
        radius.add_product(&long.radius, &size_a);
        if coefficients.len() > order + 1 {
            radius = radius.add(&norm(&coefficients[order + 1..]));
            coefficients.truncate(order + 1);
        }
        Self { coefficients, radius: upward(&radius) }
    }

    /// `function` of this form, whose values are known to lie in `range`.
    ///
    /// Domain: the function is analytic on `range`.
    pub fn compose(&self, function: &Smooth<F>, range: &Interval<F>, order: usize) -> Option<Self> {
        let centre = Interval::point(&self.coefficients[0]);
        if let [_, slope] = self.coefficients.as_slice()
            && !matches!(function, Smooth::IntegerPower(-1))
        {
            return self.compose_line(function, &centre, &Interval::point(slope), order);
        }
        if let Smooth::IntegerPower(count @ -8..0) = function {
            let inverse = self.reciprocal(range, order)?;
            return Some((1..-count).fold(inverse.clone(), |power, _| power.mul(&inverse, order)));
        }
        let mut offset = self.clone();
        offset.coefficients[0] = F::zero();
        let step = Interval::point(&offset.magnitude());
        // The offset over the step lies in [-1, 1].
        let offset = offset.scaled(&step.recip()?);
        let order = if self.coefficients.len() == 1 { 0 } else { order };
        let remainder = function.remainder(&range.hull(&centre), &step, order + 1)?;
        let terms = function.coefficients(&centre, &step, order)?;
        let mut sum = Self::constant(&terms[order]);
        // The k-th term is still to be multiplied k times, so its top k powers would be cut anyway.
        for (k, term) in terms[..order].iter().enumerate().rev() {
            sum = sum.mul(&offset, order - k).plus(&Self::constant(term));
        }
        Some(sum.widened(&remainder))
    }

    /// Any polynomial y is within |1 - a y| / |a| of 1/a, so y may be found in plain floats.
    fn reciprocal(&self, range: &Interval<F>, order: usize) -> Option<Self> {
        let (a, first) = (&self.coefficients, F::of(1.0).div(&self.coefficients[0]));
        let mut terms = vec![first.clone()];
        for _ in (0..order).take_while(|_| !F::is_overdue()) {
            let mut sum = F::zero();
            a[1..].iter().zip(terms.iter().rev()).for_each(|(a, y)| sum.add_product(a, y));
            terms.push(sum.mul(&first).neg());
        }
        let inverse = Self::exact(terms);
        let residual = self.mul(&inverse, order).sub(&Self::exact(vec![F::of(1.0)])).magnitude();
        Some(inverse.widened(&residual.mul_directed(&range.recip()?.magnitude(), true)))
    }

    /// For a line, the function's own Taylor coefficients are the result.
    fn compose_line(
        &self,
        function: &Smooth<F>,
        centre: &Interval<F>,
        slope: &Interval<F>,
        order: usize,
    ) -> Option<Self> {
        let range = self.range();
        let (coefficients, radii): (Vec<F>, Vec<F>) =
            function.coefficients(centre, slope, order)?.iter().map(Interval::to_ball).unzip();
        let mut radius = norm(&radii).add(&function.remainder(&range, slope, order + 1)?);
        if !self.radius.is_zero() {
            radius = radius.add(&function.remainder(&range, &Interval::point(&self.radius), 1)?);
        }
        Some(Self { coefficients, radius: upward(&radius) })
    }

    /// The derivative of the polynomial, without regard to the radius.
    pub fn polynomial_derivative(&self) -> Self {
        let terms = self.coefficients.iter().enumerate().skip(1);
        let derivative = Self::exact(terms.map(|(k, a)| a.times(k as f64)).collect());
        let rounding = norm(&derivative.coefficients).mul(&F::unit());
        derivative.widened(&rounding)
    }

    /// The polynomial's value and slope at a point of [-1, 1], rounded to nearest.
    pub fn horner(&self, t: &F) -> (F, F) {
        let (mut value, mut slope) = (F::zero(), F::zero());
        for a in self.coefficients.iter().rev() {
            slope = slope.mul(t).add(&value);
            value = value.mul(t).add(a);
        }
        (value, slope)
    }

    /// The value alone of [`Self::horner`].
    pub fn value_at(&self, t: &F) -> F {
        self.coefficients.iter().rev().fold(F::zero(), |value, a| value.mul(t).add(a))
    }

    /// Encloses the values on `part` of [-1, 1], and the polynomial's slope there.
    pub fn on(&self, part: &Interval<F>) -> (Interval<F>, Interval<F>) {
        let (centre, reach) = part.refined(&Interval::between(-1.0, 1.0)).to_ball();
        if !self.radius.is_finite() || centre.abs() > F::of(1.0) {
            return (Interval::entire(), Interval::entire());
        }
        let (value, slope) = self.horner(&centre);
        let a = &self.coefficients;
        let bend = upward(&weighted(a, |k| k * (k - 1.0))).mul(&reach);
        let slope_error = upward(&weighted(a, |k| k * (2.0 * k + 1.0)).mul(&F::unit()).add(&bend));
        let mut error = weighted(a, |k| 2.0 * k + 1.0).mul(&F::unit()).add(&self.radius);
        error.add_product(&slope.abs().add(&slope_error), &reach);
        (Interval::ball(&value, &upward(&error)), Interval::ball(&slope, &slope_error))
    }

    /// Encloses the value at -1 or at 1.
    pub fn at_edge(&self, right: bool) -> Interval<F> {
        let step = |value: F, a: &F| if right { a.add(&value) } else { a.sub(&value) };
        let value = self.coefficients.iter().rev().fold(F::zero(), step);
        let rounding = weighted(&self.coefficients, |k| k + 1.0).mul(&F::unit());
        Interval::ball(&value, &upward(&rounding.add(&self.radius)))
    }

    /// Encloses the values on all of [-1, 1].
    pub fn range(&self) -> Interval<F> {
        let a = &self.coefficients;
        let monotone = a.len() > 2 && a[1].abs() > upward(&weighted(&a[2..], |k| k + 2.0));
        if monotone {
            return self.at_edge(false).hull(&self.at_edge(true));
        }
        // The margin in `upward` would hide the sign of a line that nearly vanishes at an edge.
        let reach = if a.len() == 2 { a[1].abs() } else { upward(&norm(&a[1..])) };
        Interval::ball(&a[0], &reach.add_directed(&self.radius, true))
    }

    /// Encloses the integral from one point of [-1, 1] to another.
    pub fn integral(&self, from: &Interval<F>, to: &Interval<F>) -> Interval<F> {
        let terms =
            self.coefficients.iter().enumerate().map(|(k, a)| a.div(&F::of((k + 1) as f64)));
        let primitive = Self::exact(std::iter::once(F::zero()).chain(terms).collect());
        let rounding = norm(&primitive.coefficients).mul(&F::unit());
        let primitive = primitive.widened(&rounding);
        let error = Interval::ball(&F::zero(), &self.radius).mul(&to.sub(from));
        primitive.on(to).0.sub(&primitive.on(from).0).add(&error)
    }
}
