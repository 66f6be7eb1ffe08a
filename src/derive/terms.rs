//! A formula as a sum of constant coefficients times functions of the variables.

use std::collections::BTreeMap;

use crate::expr::{Expr, Func, Node, Var};

/// A product of sums is multiplied out only up to this many terms.
const TERMS: usize = 512;
const EXPONENT: i32 = 24;

/// Whether a symbol stands for a special function of x. See [`super::symbols`].
pub fn is_special(expr: &Expr) -> bool {
    matches!(expr.node(), Node::Parameter(name, _) if name.starts_with('#'))
}

pub fn contains(expr: &Expr, test: impl Fn(&Expr) -> bool) -> bool {
    let mut found = false;
    expr.walk(&mut |part| found |= test(part));
    found
}

pub fn has_special(expr: &Expr) -> bool {
    expr.has_parameters() && contains(expr, is_special)
}

pub fn varies(expr: &Expr) -> bool {
    !expr.is_constant() || has_special(expr)
}

pub fn is_long_sum(expr: &Expr) -> bool {
    matches!(expr.node(), Node::Sum(terms) if terms.len() > 1)
}

/// The powers that make up a product, without its rational factor.
pub fn powers(expr: &Expr) -> Vec<(Expr, Expr)> {
    expr.factors().1
}

/// `expr` with each part for which `change` has a value replaced.
pub fn replace(expr: &Expr, change: &mut dyn FnMut(&Expr) -> Option<Expr>) -> Expr {
    change(expr).unwrap_or_else(|| expr.map(|child| replace(child, change)))
}

/// `expr` at x = `point`, unless a base or a logarithm's argument vanishes there.
pub fn value_at(expr: &Expr, point: &Expr) -> Option<Expr> {
    let vanishes = |part: &Expr| part.substitute(Var::X, point).is_identically_zero();
    let singular = |part: &Expr| match part.node() {
        Node::Call(Func::Log, argument) => vanishes(argument),
        Node::Product(factors) => factors.iter().any(|(base, exponent)| {
            !base.is_constant()
                && exponent.signs() != crate::number::Signs::POSITIVE
                && vanishes(base)
        }),
        _ => false,
    };
    (!contains(expr, singular)).then(|| expr.substitute(Var::X, point))
}

/// Each function with its coefficient. The function of the constant term is 1.
#[derive(Clone, Debug, Default)]
pub struct Terms(pub BTreeMap<Expr, Expr>);

impl Terms {
    pub fn of(expr: &Expr) -> Self {
        let mut terms = Self::default();
        terms.add(expr, &Expr::int(1));
        terms
    }

    fn push(&mut self, function: Expr, coefficient: Expr) {
        let (number, _) = function.factors();
        let (function, coefficient) = match number == 1 {
            true => (function, coefficient),
            false if number.is_zero() => return,
            false => (function.scaled(&number.clone().recip()), coefficient.scaled(&number)),
        };
        let sum = self.0.remove(&function).map_or(coefficient.clone(), |old| old + coefficient);
        if !(sum.is_literal_zero() || is_long_sum(&sum) && sum.is_identically_zero()) {
            self.0.insert(function, sum);
        }
    }

    /// Adds `expr` times a constant.
    pub fn add(&mut self, expr: &Expr, scale: &Expr) {
        if !varies(expr) {
            return self.push(Expr::int(1), expr * scale);
        }
        for (term, number) in expr.terms() {
            let (mut fixed, mut plain, mut sums) = (vec![scale.scaled(&number)], vec![], vec![]);
            let mut count = 1usize;
            for (base, exponent) in powers(&term) {
                let whole = exponent.integer().filter(|n| (1..=EXPONENT).contains(n));
                match whole {
                    _ if !varies(&base) && !varies(&exponent) => fixed.push(base.pow(&exponent)),
                    Some(n) if is_long_sum(&base) && count < TERMS => {
                        count = count.saturating_mul(base.terms().len() * n as usize);
                        sums.extend(std::iter::repeat_n(Self::of(&base), n as usize));
                    }
                    _ if matches!(base.node(), Node::E) => {
                        let terms = exponent.expand().terms().into_iter();
                        let (moving, still): (Vec<_>, Vec<_>) = terms.partition(|(t, _)| varies(t));
                        fixed.push(Expr::combination(still).exp());
                        plain.push(Expr::combination(moving).exp());
                    }
                    _ => plain.push(base.pow(&exponent.expand())),
                }
            }
            let start = Self([(Expr::product(plain), Expr::product(fixed))].into());
            let product = sums.iter().fold(start, |product, sum| product.times(sum));
            product.0.into_iter().for_each(|(function, factor)| self.push(function, factor));
        }
    }

    fn times(&self, other: &Self) -> Self {
        let mut product = Self::default();
        if self.0.len() * other.0.len() > TERMS {
            product.push(self.sum() * other.sum(), Expr::int(1));
            return product;
        }
        for (f, a) in &self.0 {
            for (g, b) in &other.0 {
                match f * g {
                    // Merged powers may leave a constant or a sum.
                    merged if f.size() + g.size() > merged.size() + 2 => {
                        product.add(&merged, &(a * b))
                    }
                    merged => product.push(merged, a * b),
                }
            }
        }
        product
    }

    pub fn sum(&self) -> Expr {
        Expr::sum(self.0.iter().map(|(function, coefficient)| function * coefficient))
    }

    pub fn without_constant(mut self) -> Self {
        self.0.remove(&Expr::int(1));
        self
    }

    /// The coefficients in rising powers, for a polynomial in x.
    pub fn polynomial(&self) -> Option<Vec<Expr>> {
        let mut coefficients = Vec::new();
        for (function, coefficient) in &self.0 {
            let degree = usize::try_from(degree(function)?.integer()?).ok().filter(|n| *n <= 16)?;
            coefficients.resize(coefficients.len().max(degree + 1), Expr::int(0));
            coefficients[degree] = coefficient.clone();
        }
        Some(coefficients)
    }
}

/// The p for which a formula is a constant times x^p.
pub fn degree(expr: &Expr) -> Option<Expr> {
    let mut varying = powers(expr).into_iter().filter(|(b, e)| varies(b) || varies(e));
    match (varying.next(), varying.next()) {
        (None, _) => Some(Expr::int(0)),
        (Some((base, exponent)), None) if matches!(base.node(), Node::Var(Var::X, _)) => {
            Some(exponent)
        }
        _ => None,
    }
}
