//! Sums of monomials with a remainder, valid on a whole tail. See `proofs/tails.md`.

use std::cmp::Ordering;

use super::{Expr, Monomial, Tail};
use crate::number::{Big, Float, Interval, Signs, Smooth};

/// The factor of a monomial.
#[derive(Clone, Debug)]
pub enum Coefficient {
    /// A constant.
    Exact(Expr),
    /// Some function that stays in this bounded interval on the tail.
    Bounded(Interval<Big>),
}

/// A function on a tail: its terms, from the fastest growing down. No terms is zero.
#[derive(Clone, Debug, Default)]
pub struct Series(pub(super) Vec<(Monomial, Coefficient)>);

/// How a function behaves at the end of a tail.
#[derive(Clone, Debug)]
pub enum Limit {
    /// It tends to this constant.
    Exact(Expr),
    /// All its limit points lie in this bounded interval.
    Within(Interval<Big>),
    /// It tends to the infinity of this sign.
    Infinite(Signs),
}

impl Series {
    pub fn constant(value: &Expr) -> Self {
        Self::term(Monomial::one(), Coefficient::Exact(value.expand()))
    }

    pub fn monomial(monomial: Monomial) -> Self {
        Self::term(monomial, Coefficient::Exact(Expr::int(1)))
    }

    pub fn term(monomial: Monomial, coefficient: Coefficient) -> Self {
        let zero = matches!(&coefficient, Coefficient::Exact(value) if value.is_literal_zero());
        Self(if zero { Vec::new() } else { vec![(monomial, coefficient)] })
    }

    /// A function that stays in `range` times `monomial`; `None` for an unbounded range.
    pub fn bounded(monomial: Monomial, range: Interval<Big>) -> Option<Self> {
        range.is_finite().then(|| Self::term(monomial, Coefficient::Bounded(range)))
    }

    pub fn leader(&self) -> Option<&(Monomial, Coefficient)> {
        self.0.first()
    }

    pub fn terms(&self) -> &[(Monomial, Coefficient)] {
        &self.0
    }

    pub fn neg(&self) -> Self {
        let negate = |coefficient: &Coefficient| match coefficient {
            Coefficient::Exact(value) => Coefficient::Exact(-value),
            Coefficient::Bounded(range) => Coefficient::Bounded(range.neg()),
        };
        Self(
            self.0
                .iter()
                .map(|(monomial, coefficient)| (monomial.clone(), negate(coefficient)))
                .collect(),
        )
    }

    /// The product with a monomial.
    pub fn shifted(&self, by: &Monomial) -> Self {
        Self(
            self.0
                .iter()
                .map(|(monomial, coefficient)| (monomial.mul(by), coefficient.clone()))
                .collect(),
        )
    }
}

impl Tail<'_> {
    pub fn compare(&self, a: &Monomial, b: &Monomial) -> Option<Ordering> {
        a.compare(b, self.ranges)
    }

    pub fn interval(&self, coefficient: &Coefficient) -> Option<Interval<Big>> {
        match coefficient {
            Coefficient::Exact(value) => self.ranges.value(value).filter(Interval::is_finite),
            Coefficient::Bounded(range) => Some(range.clone()),
        }
    }

    pub fn coefficient_signs(&self, coefficient: &Coefficient) -> Signs {
        match coefficient {
            Coefficient::Exact(value) => self.ranges.signs(value),
            Coefficient::Bounded(range) => range.signs(),
        }
    }

    fn combine(&self, a: &Coefficient, b: &Coefficient, multiply: bool) -> Option<Coefficient> {
        if let (Coefficient::Exact(a), Coefficient::Exact(b)) = (a, b) {
            let plain = a.number().is_some() || b.number().is_some();
            let value = if !multiply {
                a + b
            } else if plain {
                a * b
            } else {
                (a * b).expand()
            };
            return (value.size() < 4000).then_some(Coefficient::Exact(value));
        }
        let (a, b) = (self.interval(a)?, self.interval(b)?);
        let range = if multiply { a.mul(&b) } else { a.add(&b) };
        range.is_finite().then_some(Coefficient::Bounded(range))
    }

    /// A term whose power of t lies in a range, as two whose powers are the ends of that range.
    fn envelope(
        &self,
        (monomial, coefficient): &(Monomial, Coefficient),
    ) -> Option<[(Monomial, Coefficient); 2]> {
        let power = monomial.ranged_power().filter(|_| !self.ranges.is_empty())?;
        self.start().is_none_or(|start| *start.lo() >= Big::of(1.0)).then_some(())?;
        let range = self.ranges.value(power)?;
        let with_power = |end: &Big| {
            let end = Expr::rational(end.to_mpfr().to_rational()?);
            Some(monomial.with_power(end))
        };
        let excess = Coefficient::Bounded(self.interval(coefficient)?.hull(&Interval::zero()));
        Some([(with_power(range.lo())?, coefficient.clone()), (with_power(range.hi())?, excess)])
    }

    /// Sorts and merges terms, and folds those past the depth into a remainder.
    pub(super) fn collect(
        &self,
        all: impl IntoIterator<Item = (Monomial, Coefficient)>,
    ) -> Option<Series> {
        self.spend()?;
        let mut terms: Vec<(Monomial, Coefficient)> = Vec::new();
        let (mut all, mut waiting) = (all.into_iter(), Vec::new());
        'next: while let Some((monomial, coefficient)) = waiting.pop().or_else(|| all.next()) {
            let mut place = terms.len();
            while place > 0 {
                match self.compare(&monomial, &terms[place - 1].0) {
                    Some(Ordering::Greater) => place -= 1,
                    Some(Ordering::Less) => break,
                    Some(Ordering::Equal) => {
                        terms[place - 1].1 =
                            self.combine(&terms[place - 1].1, &coefficient, false)?;
                        continue 'next;
                    }
                    None => {
                        let mut pair = [(monomial, coefficient), terms.remove(place - 1)];
                        pair.sort_by_key(|(monomial, _)| monomial.ranged_power().is_none());
                        let [loose, other] = pair;
                        waiting.extend(self.envelope(&loose)?);
                        waiting.push(other);
                        continue 'next;
                    }
                }
            }
            terms.insert(place, (monomial, coefficient));
        }
        terms.retain(|(_, coefficient)| self.coefficient_signs(coefficient) != Signs::ZERO);
        // Terms below a bounded one say nothing, unless it can vanish without changing sign.
        let blurred = terms.iter().position(|(_, coefficient)| match coefficient {
            Coefficient::Bounded(range) => !range.lo().is_zero() && !range.hi().is_zero(),
            Coefficient::Exact(_) => false,
        });
        let last = blurred.unwrap_or(usize::MAX).min(self.depth());
        if last + 1 < terms.len() {
            let rest = Series(terms.split_off(last));
            let scale = rest.0[0].0.clone();
            let range = self.ratio(&rest, &scale)?;
            terms.extend(Series::bounded(scale, range)?.0);
        }
        Some(Series(terms))
    }

    pub fn add(&self, a: &Series, b: &Series) -> Option<Series> {
        self.collect(a.0.iter().chain(&b.0).cloned())
    }

    pub fn sub(&self, a: &Series, b: &Series) -> Option<Series> {
        self.add(a, &b.neg())
    }

    pub fn mul(&self, a: &Series, b: &Series) -> Option<Series> {
        let mut terms = Vec::with_capacity(a.0.len() * b.0.len());
        for (x, p) in &a.0 {
            for (y, q) in &b.0 {
                terms.push((x.mul(y), self.combine(p, q, true)?));
            }
        }
        self.collect(terms)
    }

    /// m'/m.
    pub fn log_derivative(&self, monomial: &Monomial) -> Option<Series> {
        let mut terms = Vec::new();
        let mut chain = Monomial::one();
        for (depth, power) in monomial.powers().enumerate() {
            chain = chain.div(&Monomial::iterated_log(depth));
            terms.extend(Series::term(chain.clone(), Coefficient::Exact(power.clone())).0);
        }
        for (large, factor) in &monomial.exponential {
            let scale = Series::term(large.clone(), Coefficient::Exact(factor.clone()));
            terms.extend(self.mul(&self.log_derivative(large)?, &scale)?.0);
        }
        self.collect(terms)
    }

    /// Encloses a monomial on an interval of t.
    fn evaluate(&self, monomial: &Monomial, t: &Interval<Big>) -> Option<Interval<Big>> {
        // Doubles are far quicker, and nearly as sharp as the lowest precision while in range.
        let quick =
            (Big::bits() <= 64).then(|| self.evaluate_in::<f64>(monomial, &t.convert())).flatten();
        let quick = quick.filter(|value| *value.lo() > 1e-290 && value.is_finite());
        quick.map_or_else(|| self.evaluate_in(monomial, t), |value| Some(value.convert()))
    }

    fn evaluate_in<F: Float>(&self, monomial: &Monomial, t: &Interval<F>) -> Option<Interval<F>> {
        let (mut value, mut level) = (Interval::one(), t.clone());
        for (depth, power) in monomial.powers().enumerate() {
            if depth > 0 {
                level = level.log()?;
            }
            let function = match power.integer() {
                Some(count) => Smooth::IntegerPower(count),
                None => Smooth::Power(self.ranges.enclose(power)?),
            };
            value = value.mul(&function.range(&level)?);
        }
        if monomial.exponential.is_empty() {
            return Some(value);
        }
        let mut exponent = Interval::zero();
        for (large, factor) in &monomial.exponential {
            exponent =
                exponent.add(&self.evaluate_in(large, t)?.mul(&self.ranges.enclose(factor)?));
        }
        Some(value.mul(&exponent.exp()))
    }

    /// The range on the tail of a monomial that tends to zero.
    fn vanishing_range(&self, monomial: &Monomial) -> Option<Interval<Big>> {
        let Some(start) = self.start() else {
            // Any positive bound holds from some point on.
            return Some(Interval::new(Big::zero(), Big::power_of_two(-(1 << 28))));
        };
        let plainly_falls = monomial.exponential.is_empty() && monomial.powers().count() == 1;
        if !plainly_falls
            && !self.signs(&self.log_derivative(monomial)?).within(Signs::NON_POSITIVE)
        {
            return None;
        }
        Some(self.evaluate(monomial, &Interval::point(start.lo()))?.hull(&Interval::zero()))
    }

    /// The range on the tail of `series / scale`, where no term grows faster than `scale`.
    pub fn ratio(&self, series: &Series, scale: &Monomial) -> Option<Interval<Big>> {
        series.0.iter().try_fold(Interval::zero(), |sum, (monomial, coefficient)| {
            let factor = self.interval(coefficient)?;
            Some(sum.add(&match self.compare(monomial, scale)? {
                Ordering::Greater => return None,
                Ordering::Equal => factor,
                Ordering::Less => factor.mul(&self.vanishing_range(&monomial.div(scale))?),
            }))
        })
    }

    /// The signs that a function may have on the tail.
    pub fn signs(&self, series: &Series) -> Signs {
        let each: Vec<Signs> =
            series.0.iter().map(|(_, coefficient)| self.coefficient_signs(coefficient)).collect();
        if let Some((_, Coefficient::Exact(leader))) = series.leader() {
            self.torn.set(self.torn.get() || each[0] == Signs::ANY && leader.has_parameters());
        }
        let termwise = each.iter().fold(Signs::ZERO, |sum, signs| sum.plus(*signs));
        match each.first() {
            Some(first) if termwise == Signs::ANY && *first != Signs::ANY => {
                if !first.is_strict() {
                    return first.plus(self.signs(&Series(series.0[1..].to_vec())));
                }
                self.ratio(series, &series.0[0].0).map_or(Signs::ANY, |range| range.signs())
            }
            _ => termwise,
        }
    }

    /// Encloses the value at the start of the tail.
    pub fn at_start(&self, series: &Series) -> Option<Interval<Big>> {
        let start = self.start()?;
        series.0.iter().try_fold(Interval::zero(), |sum, (monomial, coefficient)| {
            Some(sum.add(&self.interval(coefficient)?.mul(&self.evaluate(monomial, start)?)))
        })
    }

    pub fn limit(&self, series: &Series) -> Option<Limit> {
        let Some((monomial, coefficient)) = series.leader() else {
            return Some(Limit::Exact(Expr::int(0)));
        };
        Some(match (self.compare(monomial, &Monomial::one())?, coefficient) {
            (Ordering::Less, _) => Limit::Exact(Expr::int(0)),
            (Ordering::Equal, Coefficient::Exact(value)) => Limit::Exact(value.clone()),
            (Ordering::Equal, Coefficient::Bounded(range)) => Limit::Within(range.clone()),
            (Ordering::Greater, _) => match self.coefficient_signs(coefficient) {
                signs if signs.is_strict() => Limit::Infinite(signs),
                // A leader that keeps one sign can only help the rest on its way.
                signs => match self.limit(&Series(series.0[1..].to_vec()))? {
                    Limit::Infinite(rest) if signs.plus(rest) == rest => Limit::Infinite(rest),
                    _ => return None,
                },
            },
        })
    }
}
