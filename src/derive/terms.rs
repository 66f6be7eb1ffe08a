//! A formula as a sum of constant coefficients times functions of the variables.

use std::collections::BTreeMap;

use crate::expr::{Expr, Func, Node, Var};

/// A product of sums is multiplied out only up to this many terms, this power and this size.
const TERMS: usize = 512;
const EXPONENT: i32 = 24;
const SIZE: u32 = 1000;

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

/// Whether a term plainly has no constant factor and nothing to multiply out.
fn is_bare(term: &Expr) -> bool {
    let is_monomial = |exponent: &Expr| match exponent.node() {
        Node::Sum(terms) => terms.iter().all(|(term, _)| !term.is_constant() && is_bare(term)),
        _ => !exponent.is_constant() && is_bare(exponent),
    };
    match term.node() {
        Node::Product(factors) => factors.iter().all(|(base, exponent)| match exponent.number() {
            Some(n) => !base.is_constant() && (*n < 0 || !is_long_sum(base)),
            None => matches!(base.node(), Node::E) && is_monomial(exponent),
        }),
        Node::Sum(_) => false,
        _ => term.is_literal_one() || !term.is_constant(),
    }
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
        let number = match function.node() {
            Node::Number(_) | Node::Sum(_) => function.factors().0,
            _ => 1.into(),
        };
        let (function, coefficient) = match number == 1 {
            true => (function, coefficient),
            false if number.is_zero() => return,
            false => (function.scaled(&number.clone().recip()), coefficient.scaled(&number)),
        };
        let old = self.0.remove(&function);
        let may_cancel = old.is_some() || coefficient.has_parameters();
        let sum = old.into_iter().fold(coefficient, |sum, old| sum + old);
        if !(sum.is_literal_zero() || may_cancel && is_long_sum(&sum) && sum.is_identically_zero())
        {
            self.0.insert(function, sum);
        }
    }

    /// Adds `expr` times a constant.
    pub fn add(&mut self, expr: &Expr, scale: &Expr) {
        if !varies(expr) {
            return self.push(Expr::int(1), expr * scale);
        }
        for (term, number) in expr.terms() {
            if is_bare(&term) {
                self.push(term, scale.scaled(&number));
                continue;
            }
            let (mut fixed, mut plain, mut sums) = (vec![scale.scaled(&number)], vec![], vec![]);
            for (base, exponent) in powers(&term) {
                match exponent.integer().filter(|n| (1..=EXPONENT).contains(n)) {
                    _ if !varies(&base) && !varies(&exponent) => fixed.push(base.pow(&exponent)),
                    Some(n) if is_long_sum(&base) => sums.push((base, n)),
                    _ if matches!(base.node(), Node::E) => {
                        let terms = exponent.expand().terms().into_iter();
                        let (moving, still): (Vec<_>, Vec<_>) = terms.partition(|(t, _)| varies(t));
                        fixed.push(Expr::combination(still).exp());
                        plain.push(Expr::combination(moving).exp());
                    }
                    _ => plain.push(base.pow(&exponent.expand())),
                }
            }
            let (plain, fixed) = (Expr::product(plain), Expr::product(fixed));
            let start = Self([(plain.clone(), fixed.clone())].into());
            let product = sums.iter().try_fold(start, |product, (base, n)| {
                let base = Self::of(base);
                (0..*n).try_fold(product, |product, _| product.times(&base))
            });
            match product {
                Some(product) => product.0.into_iter().for_each(|(f, factor)| self.push(f, factor)),
                None => {
                    let sums = sums.iter().map(|(base, n)| base.powi(*n));
                    self.push(Expr::product(sums.chain([plain])), fixed);
                }
            }
        }
    }

    /// `None` if the product would be large.
    fn times(&self, other: &Self) -> Option<Self> {
        let is_small = |(f, coefficient): (&Expr, &Expr)| f.size().max(coefficient.size()) < SIZE;
        (self.0.len() * other.0.len() <= TERMS && self.0.iter().all(is_small)).then_some(())?;
        let mut product = Self::default();
        for (f, a) in &self.0 {
            for (g, b) in &other.0 {
                match f * g {
                    merged if is_bare(&merged) => product.push(merged, a * b),
                    // Merged powers may leave a constant factor or a sum.
                    merged if merged.size() < f.size() + g.size() => product.add(&merged, &(a * b)),
                    merged => product.push(merged, a * b),
                }
            }
        }
        Some(product)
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
