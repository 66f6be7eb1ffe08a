//! Writes proportional bases alike, as 1 + x/c and x + c, so that their powers and logarithms cancel.

use std::collections::BTreeSet;

use crate::expr::{Expr, Func, Node, Var};
use crate::number::Signs;

/// The most sums that are compared, and the most terms in one.
const LIMIT: usize = 16;

/// The sums in x that stand under a logarithm or a power, the smallest first.
fn bases(formula: &Expr) -> Vec<Expr> {
    let mut found = BTreeSet::new();
    formula.walk(&mut |part| match part.node() {
        Node::Call(Func::Log, argument) => found.extend([argument.clone()]),
        Node::Product(factors) => found.extend(factors.iter().map(|(base, _)| base.clone())),
        _ => {}
    });
    let is_short = |base: &Expr| base.uses(Var::X) && (2..=LIMIT).contains(&base.terms().len());
    let mut found: Vec<_> = found.into_iter().filter(is_short).take(LIMIT).collect();
    found.sort_by_key(Expr::size);
    found
}

/// The first of `known` that gives `base` when it is multiplied by a positive factor, and that factor.
fn simpler(base: &Expr, known: &[Expr]) -> Option<(Expr, Expr)> {
    let earlier = &known[..known.iter().position(|other| other == base)?];
    let (term, factor) = base.terms().into_iter().next()?;
    earlier.iter().find_map(|other| {
        let parts = other.terms().into_iter().map(|(term, factor)| term.scaled(&factor));
        (parts.filter(|part| part.signs().is_strict()))
            .map(|part| term.scaled(&factor) / part)
            .filter(|ratio| ratio.signs() == Signs::POSITIVE)
            .find(|ratio| (base - other * ratio).is_identically_zero())
            .map(|ratio| (other.clone(), ratio))
    })
}

fn rewrite(formula: &Expr, known: &[Expr]) -> Expr {
    match formula.node() {
        Node::Call(Func::Log, argument) => match simpler(argument, known) {
            Some((other, ratio)) => other.log() + ratio.log(),
            None => rewrite(argument, known).log(),
        },
        Node::Product(factors) => Expr::product(factors.iter().map(|(base, power)| {
            let power = rewrite(power, known);
            match simpler(base, known) {
                Some((other, ratio)) => other.pow(&power) * ratio.pow(&power),
                None => rewrite(base, known).pow(&power),
            }
        })),
        _ => formula.map(|child| rewrite(child, known)),
    }
}

/// Another formula with the same value wherever `formula`, which has no kink, is defined.
pub fn unified(formula: &Expr) -> Option<Expr> {
    let known = bases(formula);
    known.iter().any(|base| simpler(base, &known).is_some()).then(|| rewrite(formula, &known))
}
