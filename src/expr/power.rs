//! Building formulas: products, powers and logarithms. See `proofs/normal-form.md`.

use rug::ops::Pow;
use rug::{Integer, Rational};

use super::{Expr, Func, Node};
use crate::number::Signs;

/// A power of a number is worked out only up to this many bits.
pub(super) const POWER_BITS: u64 = 1 << 18;

pub(super) fn bits(value: &Rational) -> u64 {
    u64::from(value.numer().significant_bits().max(value.denom().significant_bits()))
}

/// `base^exponent` where that is defined and of a workable size.
fn exact_power(base: &Rational, exponent: &Integer) -> Option<Rational> {
    let exponent = exponent.to_i32().filter(|n| *n >= 0 || !base.is_zero())?;
    (bits(base) * u64::from(exponent.unsigned_abs()) <= POWER_BITS)
        .then(|| base.clone().pow(exponent))
}

/// The product of two factors, where `None` is 1. That case is common, and needs no memory.
fn times(a: Option<Rational>, b: Option<&Rational>) -> Option<Rational> {
    match (a, b) {
        (Some(a), Some(b)) => Some(a * b),
        (a, b) => a.or_else(|| b.cloned()),
    }
}

/// A positive rational as powers of small primes and of what is left.
fn prime_powers(value: &Rational) -> Vec<(Integer, i32)> {
    let mut found = Vec::new();
    for (part, sign) in [(value.numer(), 1), (value.denom(), -1)] {
        let mut rest = part.clone();
        for divisor in (2..1000).take_while(|divisor| *part >= divisor * divisor) {
            if rest == 1 {
                break;
            }
            if rest.is_divisible_u(divisor) {
                found.push((divisor.into(), sign * rest.remove_factor_mut(&divisor.into()) as i32));
            }
        }
        if rest > 1 {
            found.push(if rest.is_perfect_square() {
                (rest.sqrt(), 2 * sign)
            } else {
                (rest, sign)
            });
        }
    }
    found
}

impl Expr {
    /// The floor of the rational term.
    pub(super) fn whole_part(&self) -> Integer {
        let constant = match self.node() {
            Node::Sum(terms) => {
                terms.iter().find(|term| term.0.is_literal_one()).map(|term| &term.1)
            }
            _ => self.number(),
        };
        constant.map_or_else(Integer::new, |value| value.floor_ref().into())
    }

    pub(super) fn is_whole(&self) -> bool {
        self.number().is_some_and(Rational::is_integer)
    }

    fn raw_power(&self, exponent: &Self) -> Self {
        Self::from_factors(vec![(self.clone(), exponent.clone())])
    }

    fn from_factors(mut factors: Vec<(Self, Self)>) -> Self {
        match factors.as_slice() {
            [] => Self::int(1),
            [(_, exponent)] if exponent.is_literal_one() => factors.remove(0).0,
            _ => Self::wrap(Node::Product(factors)),
        }
    }

    pub fn product(parts: impl IntoIterator<Item = Self>) -> Self {
        let (mut number, mut all) = (None, Vec::new());
        for part in parts {
            number = times(number, part.add_powers_to(&mut all));
        }
        if number.as_ref().is_some_and(Rational::is_zero) {
            return Self::int(0);
        }
        all.sort_by(|a, b| a.0.cmp(&b.0));
        let (mut kept, mut reshaped) = (Vec::new(), Vec::new());
        for run in all.chunk_by(|a, b| a.0 == b.0) {
            if let [alone] = run {
                kept.push(alone.clone());
                continue;
            }
            let base = &run[0].0;
            let power = base.pow(&match run {
                [(_, first), (_, second)] => first + second,
                _ => Self::sum(run.iter().map(|(_, exponent)| exponent.clone())),
            });
            let before = kept.len();
            let factor = power.add_powers_to(&mut kept);
            if kept[before..].iter().all(|(other, _)| other == base) {
                number = times(number, factor);
            } else {
                kept.truncate(before);
                reshaped.push(power);
            }
        }
        let product = Self::from_factors(kept).scaled(number.as_ref().unwrap_or(Rational::ONE));
        if reshaped.is_empty() {
            product
        } else {
            Self::product(reshaped.into_iter().chain([product]))
        }
    }

    /// This formula to a power. Unless the exponent is a literal integer, the base must not be
    /// negative; where the exponent has a variable in it, the base must be positive.
    pub fn pow(&self, exponent: &Self) -> Self {
        if exponent.is_literal_zero() || self.is_literal_one() {
            return Self::int(1);
        }
        if exponent.is_literal_one() {
            return self.clone();
        }
        match self.node() {
            Node::E => exponent.exp(),
            _ if !exponent.is_constant() => (exponent * self.log()).exp(),
            Node::Number(value) => self.number_power(value, exponent),
            Node::Product(_) => self.product_power(exponent),
            Node::Sum(terms) if terms.len() == 1 => self.product_power(exponent),
            _ => self.raw_power(exponent),
        }
    }

    pub fn powi(&self, exponent: i32) -> Self {
        self.pow(&Self::int(exponent))
    }

    pub fn sqrt(&self) -> Self {
        self.pow(&Self::half())
    }

    fn number_power(&self, value: &Rational, exponent: &Self) -> Self {
        if value.is_zero() && exponent.signs() == Signs::POSITIVE {
            return Self::int(0);
        }
        if exponent.is_whole() {
            return exact_power(value, &exponent.whole_part())
                .map_or_else(|| self.raw_power(exponent), Self::rational);
        }
        if !value.is_positive() {
            return self.raw_power(exponent);
        }
        let (mut number, mut factors) = (Rational::from(1), Vec::new());
        for (prime, count) in prime_powers(value) {
            let (prime, mut exponent) = (Rational::from(prime), exponent.scaled(&count.into()));
            let whole = exponent.whole_part();
            if let Some(power) = exact_power(&prime, &whole) {
                number *= power;
                exponent = exponent - Self::rational(whole.into());
            }
            if !exponent.is_literal_zero() {
                factors.push((Self::rational(prime), exponent));
            }
        }
        factors.sort();
        Self::from_factors(factors).scaled(&number)
    }

    /// Splits a product into a positive number, the factors with positive bases, and the rest.
    fn split_positive(&self) -> (Rational, Vec<(Self, Self)>, Self) {
        let (number, factors) = self.factors();
        let (positive, rest) =
            factors.into_iter().partition(|(base, _)| base.signs() == Signs::POSITIVE);
        let sign = number.clone().signum();
        (number.abs(), positive, Self::from_factors(rest).scaled(&sign))
    }

    fn product_power(&self, exponent: &Self) -> Self {
        let spread = |number: Rational, factors: Vec<(Self, Self)>| {
            let powers = factors.into_iter().map(|(base, power)| base.pow(&(power * exponent)));
            Self::product(powers.chain([Self::rational(number).pow(exponent)]))
        };
        if exponent.is_whole() {
            let (number, factors) = self.factors();
            return spread(number, factors);
        }
        let (number, positive, rest) = self.split_positive();
        let rest = match rest.node() {
            Node::Product(factors) if factors.len() == 1 => {
                let (base, power) = &factors[0];
                let even = power.number().is_some_and(|n| n.is_integer() && n.numer().is_even());
                if even { base.abs() } else { base.clone() }.pow(&(power * exponent))
            }
            _ if rest.is_literal_one() => rest,
            _ => rest.raw_power(exponent),
        };
        spread(number, positive) * rest
    }

    /// e to this power. A term c log u with a constant c becomes u^c.
    pub fn exp(&self) -> Self {
        let (mut powers, mut rest) = (Vec::new(), Vec::new());
        for (term, factor) in self.terms() {
            let mut factors = term.factors().1;
            let is_log = |(base, exponent): &(Self, Self)| {
                matches!(base.node(), Node::Call(Func::Log, _))
                    && exponent.is_literal_one()
                    && base.is_constant() == term.is_constant()
            };
            let log = factors.iter().position(is_log).map(|index| factors.remove(index).0);
            let cofactor = Self::from_factors(factors);
            match log.as_ref().map(Self::node) {
                Some(Node::Call(_, argument)) if cofactor.is_constant() => {
                    powers.push(argument.pow(&cofactor.scaled(&factor)));
                }
                _ => rest.push((term, factor)),
            }
        }
        let rest = if powers.is_empty() { self.clone() } else { Self::combination(rest) };
        let plain = if rest.is_literal_zero() { Self::int(1) } else { Self::e().raw_power(&rest) };
        if powers.is_empty() { plain } else { Self::product(powers.into_iter().chain([plain])) }
    }

    /// The logarithm of a positive formula.
    pub fn log(&self) -> Self {
        let plain = |argument: Self| Self::wrap(Node::Call(Func::Log, argument));
        if self.is_literal_zero() {
            return plain(self.clone());
        }
        let (number, positive, rest) = self.split_positive();
        let primes = prime_powers(&number).into_iter();
        let mut terms: Vec<Self> = primes
            .map(|(prime, count)| plain(Self::rational(prime.into())).scaled(&count.into()))
            .collect();
        terms.extend(positive.into_iter().map(|(base, exponent)| match base.node() {
            Node::E => exponent,
            _ => exponent * plain(base),
        }));
        if !rest.is_literal_one() {
            terms.push(plain(rest));
        }
        Self::sum(terms)
    }
}
