//! A formula over one denominator, with common factors taken out and cancelled.

use std::cmp::Ordering;
use std::collections::BTreeMap;

use rug::ops::Pow;
use rug::{Integer, Rational};

use super::terms::{is_long_sum, powers};
use crate::expr::{Expr, Node};

/// Sums larger than this are left as they are.
const SIZE: u32 = 3000;
/// The most bits in a power of a number.
const BITS: u64 = 1 << 16;
const DIVISION_STEPS: usize = 64;

/// A number times whole powers. A sum among them has whole, coprime coefficients.
#[derive(Clone, Debug)]
pub struct Quotient {
    pub number: Rational,
    pub factors: BTreeMap<Expr, i32>,
}

/// The lexicographic order on monomials.
fn order(a: &Expr, b: &Expr) -> Ordering {
    let first = powers(&(a / b)).into_iter().min();
    first.and_then(|(_, power)| Some(power.number()?.cmp0())).unwrap_or(Ordering::Equal)
}

fn leading(polynomial: &Expr) -> Option<Expr> {
    let terms = polynomial.terms().into_iter();
    let (term, number) = terms.reduce(|a, b| if order(&a.0, &b.0).is_lt() { b } else { a })?;
    Some(term.scaled(&number))
}

/// The quotient of two expanded polynomials, if there is no remainder.
pub fn divide(dividend: &Expr, divisor: &Expr) -> Option<Expr> {
    let (mut rest, mut quotient, lead) = (dividend.clone(), Expr::int(0), leading(divisor)?);
    for _ in 0..DIVISION_STEPS {
        let Some(top) = leading(&rest) else { return Some(quotient) };
        let step = top / &lead;
        let is_negative = |(_, power): &(Expr, Expr)| power.number().is_some_and(|n| *n < 0);
        if powers(&step).iter().any(is_negative) {
            return None;
        }
        rest = rest - (&step * divisor).expand();
        quotient = quotient + step;
    }
    None
}

impl Quotient {
    fn number(number: Rational) -> Self {
        Self { number, factors: BTreeMap::new() }
    }

    fn atom(base: Expr) -> Self {
        Self { number: 1.into(), factors: [(base, 1)].into() }
    }

    /// A power that is not whole. A parameter's whole part is kept apart, so that it can be shared.
    fn root(base: &Expr, exponent: &Expr) -> Self {
        let whole = exponent.number().and_then(|n| n.clone().floor().numer().to_i16());
        match whole.map(i32::from).filter(|_| matches!(base.node(), Node::Parameter(_, true))) {
            Some(n) => {
                Self::atom(base.pow(&(exponent - Expr::int(n)))).times(&Self::atom(base.clone()), n)
            }
            None => Self::atom(base.pow(exponent)),
        }
    }

    pub fn of(expr: &Expr) -> Self {
        match expr.node() {
            Node::Number(value) => Self::number(value.clone()),
            Node::Sum(terms) if terms.len() > 1 && expr.size() < SIZE => Self::of_sum(terms),
            Node::Sum(terms) if terms.len() > 1 => Self::atom(expr.clone()),
            Node::Sum(_) | Node::Product(_) => {
                let (number, factors) = expr.factors();
                factors.iter().fold(Self::number(number), |product, (base, exponent)| {
                    let whole = exponent.integer().filter(|n| n.unsigned_abs() <= 1000);
                    let base_form = whole.map(|n| (Self::of(base), n));
                    let is_workable = |(form, n): &(Self, i32)| {
                        let (above, below) = (form.number.numer(), form.number.denom());
                        let bits =
                            u64::from(above.significant_bits().max(below.significant_bits()));
                        !above.is_zero() && bits * u64::from(n.unsigned_abs()) <= BITS
                    };
                    match base_form.filter(is_workable) {
                        Some((form, n)) => product.times(&form, n),
                        None => product.times(&Self::root(base, exponent), 1),
                    }
                })
            }
            _ => Self::atom(expr.clone()),
        }
    }

    /// This times a whole power of another, which is not zero.
    fn times(mut self, other: &Self, power: i32) -> Self {
        self.number *= other.number.clone().pow(power);
        for (base, exponent) in &other.factors {
            let sum = self.factors.entry(base.clone()).or_default();
            *sum = sum.saturating_add(exponent.saturating_mul(power));
        }
        self.factors.retain(|_, power| *power != 0);
        self
    }

    pub fn expr(&self) -> Expr {
        Expr::product(self.factors.iter().map(|(base, n)| base.powi(*n))).scaled(&self.number)
    }

    /// The factors that all the terms share, and what is left, expanded.
    fn shared(terms: &[(Expr, Rational)]) -> (Self, Expr) {
        let parts: Vec<Self> =
            terms.iter().map(|(term, number)| Self::of(&term.scaled(number))).collect();
        let least = |base: &Expr| {
            parts.iter().map(|part| part.factors.get(base).copied().unwrap_or(0)).min()
        };
        let bases = parts.iter().flat_map(|part| part.factors.keys());
        let factors =
            bases.filter_map(|base| Some((base.clone(), least(base).filter(|n| *n != 0)?)));
        let common = Self { number: 1.into(), factors: factors.collect() };
        let rest = parts.into_iter().map(|part| part.times(&common, -1).multiplied_out());
        let rest = Expr::sum(rest);
        (common, rest)
    }

    /// As a sum, leaving whole what is inside powers and functions.
    fn multiplied_out(&self) -> Expr {
        let start = Expr::rational(self.number.clone());
        self.factors.iter().fold(start, |product, (base, power)| {
            let by = |product: Expr, factor: &Expr| {
                let (left, right) = (product.terms(), factor.terms());
                if left.len() * right.len() > 256 {
                    return product * factor;
                }
                Expr::combination(left.iter().flat_map(|(a, p)| {
                    right.iter().map(move |(b, q)| (a * b, Rational::from(p * q)))
                }))
            };
            match is_long_sum(base) && (1..=8).contains(power) {
                true => (0..*power).fold(product, |product, _| by(product, base)),
                false => by(product, &base.powi(*power)),
            }
        })
    }

    fn of_sum(terms: &[(Expr, Rational)]) -> Self {
        let (mut common, mut rest) = Self::shared(terms);
        rest = rest.with_like_exponents().unwrap_or(rest);
        for (base, power) in common.factors.iter_mut().filter(|(base, _)| is_long_sum(base)) {
            while *power < 0
                && is_long_sum(&rest)
                && let Some(quotient) = divide(&rest, base)
            {
                (rest, *power) = (quotient, *power + 1);
            }
        }
        if is_long_sum(&rest) {
            let (more, left) = Self::shared(&rest.terms());
            (common, rest) = (common.times(&more, 1), left);
        }
        match is_long_sum(&rest) {
            true => common.times(&Self::primitive(&rest), 1),
            false if rest.is_literal_zero() => Self::number(0.into()),
            false => common.times(&Self::of(&rest), 1),
        }
    }

    /// A sum as a number times a sum with coprime whole coefficients, most of them positive.
    fn primitive(sum: &Expr) -> Self {
        let terms = sum.terms();
        let (above, below) =
            terms.iter().fold((Integer::new(), Integer::from(1)), |(above, below), (_, number)| {
                (above.gcd(number.numer()), below.lcm(number.denom()))
            });
        let negatives = terms.iter().filter(|(_, number)| number.is_negative()).count();
        let flipped = match (2 * negatives).cmp(&terms.len()) {
            Ordering::Equal => {
                terms.iter().min_by_key(|(term, _)| term.size()).is_some_and(|(_, n)| *n < 0)
            }
            more => more.is_gt(),
        };
        let number = Rational::from((if flipped { -above } else { above }, below));
        Self { factors: [(sum.scaled(&number.clone().recip()), 1)].into(), number }
    }
}
