//! Denominators in linear factors, each positive on the span at hand.

use std::cell::RefCell;
use std::collections::BTreeMap;

use super::quotient::{Quotient, divide};
use super::terms::{Terms, is_long_sum, powers, replace, varies};
use crate::expr::{Expr, Func, Node, Ranges, Var, solve};
use crate::kernel::basis::span::Span;
use crate::kernel::control::problem::Problem;
use crate::kernel::tactics::levels::samples;
use crate::number::Signs;

/// A span on which no formula at hand changes sign, known by a point inside it.
pub struct Site<'a> {
    pub ranges: &'a Ranges,
    pub x: Expr,
    pub point: Expr,
    /// Levels worth trying as roots.
    landmarks: Vec<Expr>,
    /// The factors of each sum met so far.
    known: RefCell<BTreeMap<Expr, Vec<Expr>>>,
}

impl<'a> Site<'a> {
    pub fn new(Problem { context, process, .. }: &'a Problem, span: &Span) -> Self {
        Self {
            ranges: &context.ranges,
            x: process.x.clone(),
            point: samples(span).next().unwrap_or_else(|| Expr::int(1)),
            landmarks: process.domain.0.iter().flatten().cloned().collect(),
            known: RefCell::default(),
        }
    }

    /// The same span, in the variable `t` of x, which is positive.
    pub fn in_terms_of(&self, t: &Expr) -> Self {
        let (x, point) = (Expr::var(Var::X, true), t.substitute(Var::X, &self.point));
        Self { ranges: self.ranges, x, point, landmarks: Vec::new(), known: RefCell::default() }
    }

    /// The formula or its negative, whichever is positive here.
    pub fn oriented(&self, expr: &Expr) -> Expr {
        let signs = match expr.signs() {
            signs if signs.is_strict() => signs,
            _ => self.ranges.signs(&expr.substitute(Var::X, &self.point)),
        };
        if signs == Signs::NEGATIVE { -expr } else { expr.clone() }
    }

    /// `expr` with each sum that divides it split into the factors that can be found.
    pub fn factored(&self, expr: &Expr) -> Expr {
        let split = |(base, exponent): &(Expr, Expr)| {
            let n = exponent.integer().filter(|n| *n < 0 && is_long_sum(base) && varies(base))?;
            let mut known = self.known.borrow_mut();
            let factors = known.entry(base.clone()).or_insert_with(|| self.factors(base));
            (factors[..] != *std::slice::from_ref(base))
                .then(|| Expr::product(factors.iter().map(|factor| factor.powi(n))))
        };
        let change = |term: &Expr| {
            let Node::Product(factors) = term.node() else { return None };
            factors.iter().find_map(split)?;
            let each = |part: &(Expr, Expr)| split(part).unwrap_or_else(|| part.0.pow(&part.1));
            Some(Expr::product(factors.iter().map(each)))
        };
        match expr.node() {
            Node::Sum(terms) if terms.iter().any(|(term, _)| change(term).is_some()) => {
                expr.map(|term| change(term).unwrap_or_else(|| term.clone()))
            }
            _ => change(expr).unwrap_or_else(|| expr.clone()),
        }
    }

    /// `expr` with the constant factor taken out of each linear base and logarithm, so that
    /// 1 + x/c and x + c are seen to be alike.
    pub fn with_plain_bases(&self, expr: &Expr) -> Expr {
        let split = |base: &Expr| {
            (is_long_sum(base) && slope(base).is_some()).then_some(())?;
            let plain = self.factors(base).into_iter().find(varies)?;
            let ratio = Quotient::of(&(slope(base)? / slope(&plain)?)).expr();
            (plain != *base && ratio.signs() == Signs::POSITIVE).then_some((plain, ratio))
        };
        let power = |(base, exponent): &(Expr, Expr)| match exponent.integer() {
            None if let Some((plain, ratio)) = split(base) => {
                plain.pow(exponent) * ratio.pow(exponent)
            }
            _ => self.with_plain_bases(base).pow(exponent),
        };
        replace(expr, &mut |part| match part.node() {
            _ if part.is_constant() => Some(part.clone()),
            Node::Call(Func::Log, base) => split(base).map(|(plain, by)| plain.log() + by.log()),
            Node::Product(factors) => Some(Expr::product(factors.iter().map(power))),
            _ => None,
        })
    }

    /// Formulas whose product is `sum`.
    fn factors(&self, sum: &Expr) -> Vec<Expr> {
        let quotient = Quotient::of(sum);
        let mut factors = vec![Expr::rational(quotient.number)];
        for (base, power) in quotient.factors {
            let parts =
                if is_long_sum(&base) && varies(&base) { self.split(base) } else { vec![base] };
            for part in parts {
                let positive = if is_long_sum(&part) { self.oriented(&part) } else { part.clone() };
                factors.extend((positive != part).then(|| Expr::int(-1).powi(power)));
                factors.push(positive.powi(power));
            }
        }
        factors.retain(|factor| !factor.is_literal_one());
        factors
    }

    /// Takes linear factors off a polynomial.
    fn split(&self, mut polynomial: Expr) -> Vec<Expr> {
        let mut factors = Vec::new();
        while let Some(coefficients) = Terms::of(&polynomial).polynomial()
            && coefficients.len() > 2
        {
            let Some((linear, rest)) = self.linear_factor(&polynomial) else {
                let roots = solve::candidates(&polynomial, Var::X);
                let real = |root: &Expr| {
                    self.ranges.value(root).is_some()
                        && polynomial.substitute(Var::X, root).is_identically_zero()
                };
                if let ([_, _, leading], [a, b]) = (&coefficients[..], &roots[..])
                    && real(a)
                    && real(b)
                {
                    factors.extend([&self.x - a, &self.x - b]);
                    polynomial = leading.clone();
                }
                break;
            };
            factors.push(linear);
            polynomial = rest;
        }
        let rest = Quotient::of(&polynomial);
        factors.push(Expr::rational(rest.number));
        factors.extend(rest.factors.iter().map(|(base, power)| base.powi(*power)));
        factors
    }

    /// A linear factor with no root sign in it, and the quotient.
    fn linear_factor(&self, polynomial: &Expr) -> Option<(Expr, Expr)> {
        let mut symbols = Vec::new();
        polynomial.walk(&mut |part| {
            symbols.extend(matches!(part.node(), Node::Parameter(..)).then(|| part.clone()));
        });
        symbols.sort();
        symbols.dedup();
        let small = (1..=6).flat_map(|n| [(n, 1), (1, n + 1)]).map(|n| Expr::rational(n.into()));
        let guesses = self.landmarks.iter().cloned().chain(symbols).chain(small);
        let solved = solve::candidates(polynomial, Var::X);
        // The guesses add nothing to the roots of a quadratic in numbers.
        let guesses = guesses.take_while(|_| solved.is_empty() || polynomial.has_parameters());
        let solved = solved.iter().cloned();
        solved
            .filter(|root| root.number().is_some())
            .chain(guesses.flat_map(|r| [-&r, r]))
            .find_map(|root| {
                polynomial.substitute(Var::X, &root).is_identically_zero().then_some(())?;
                let whole = Quotient::of(&(&self.x - root)).factors.into_keys();
                let linear = whole.into_iter().find(varies)?;
                Some((linear.clone(), divide(&polynomial.expand(), &linear)?))
            })
    }
}

/// The slope of a linear formula.
pub fn slope(expr: &Expr) -> Option<Expr> {
    let slope = expr.derivative(Var::X);
    (expr.uses(Var::X) && !varies(&slope) && !slope.is_literal_zero()).then_some(slope)
}

/// The exponent of e in a product, or zero.
pub fn exponent_of_e(expr: &Expr) -> Expr {
    let found = powers(expr).into_iter().find(|(base, _)| matches!(base.node(), Node::E));
    found.map_or_else(|| Expr::int(0), |(_, exponent)| exponent)
}
