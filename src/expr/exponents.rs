//! Writes alike the exponents that differ by a number, as 1/(1 + b) and -b/(1 + b) do.
//!
//! See `proofs/normal-form.md`.

use super::{Expr, Node};
use crate::number::Signs;

/// The most exponents that are remembered.
const LIMIT: usize = 16;

/// Whether a term of `exponent` is divided by a sum.
fn is_fraction(exponent: &Expr) -> bool {
    let divides = |(base, power): (Expr, Expr)| {
        matches!(base.node(), Node::Sum(_)) && power.number().is_some_and(|n| n.is_negative())
    };
    exponent.terms().iter().any(|(term, _)| term.factors().1.into_iter().any(divides))
}

/// A formula at arbitrary values of its parameters.
fn sampled(formula: &Expr) -> Expr {
    match formula.node() {
        Node::Parameter(name, _) => {
            Expr::int(name.bytes().fold(1, |hash, byte| (hash * 31 + i32::from(byte)) % 1009) + 2)
        }
        _ => formula.map(sampled),
    }
}

/// An earlier exponent plus a number, if that is `exponent`.
fn earlier(exponent: &Expr, known: &mut Vec<Expr>) -> Option<Expr> {
    (is_fraction(exponent) && !known.contains(exponent)).then_some(())?;
    let found = known.iter().find_map(|other| {
        let guess = other + Expr::rational(sampled(&(exponent - other)).number()?.clone());
        (exponent - &guess).numerator().is_literal_zero().then_some(guess)
    });
    if found.is_none() && known.len() < LIMIT {
        known.push(exponent.clone());
    }
    found
}

impl Expr {
    /// The same function, if some power of a positive base in its terms can be rewritten.
    pub fn with_like_exponents(&self) -> Option<Self> {
        (self.has_parameters() && !self.is_kinked()).then_some(())?;
        let (mut known, mut terms, mut changed) = (vec![Self::int(0)], self.terms(), false);
        for (term, _) in &mut terms {
            let mut factors = term.factors().1;
            let mut is_rewritten = false;
            for (_, power) in factors.iter_mut().filter(|(b, _)| b.signs() == Signs::POSITIVE) {
                if let Some(alike) = earlier(power, &mut known) {
                    (*power, is_rewritten, changed) = (alike, true, true);
                }
            }
            if is_rewritten {
                *term = Self::product(factors.iter().map(|(base, power)| base.pow(power)));
            }
        }
        changed.then(|| Self::combination(terms))
    }
}
