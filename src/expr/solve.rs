//! Guesses at the exact roots of a formula. Whoever uses one must check it.

use std::collections::BTreeMap;

use super::{Expr, Func, Node, Var};

/// Constants at which `formula` may vanish: those of a chain of functions that can each be undone,
/// or of a quadratic in one. They may be undefined, or no roots at all.
pub fn candidates(formula: &Expr, var: Var) -> Vec<Expr> {
    let mut found = preimages(formula, &Expr::int(0), var);
    if found.is_empty() {
        let formula = formula.numerator();
        found = quadratic(&formula, var).unwrap_or_else(|| in_one_function(&formula, var));
    }
    found.retain(|root| !root.uses(var));
    found
}

fn quadratic(formula: &Expr, var: Var) -> Option<Vec<Expr>> {
    let x = Expr::var(var, false);
    let mut terms: Vec<(i32, Expr)> = Vec::new();
    for (term, factor) in formula.terms() {
        let (varying, fixed): (Vec<_>, Vec<_>) = term
            .factors()
            .1
            .into_iter()
            .partition(|(base, exponent)| base.uses(var) || exponent.uses(var));
        let degree = match varying.as_slice() {
            [] => 0,
            [(base, exponent)] if base.substitute(var, &x) == x => exponent.integer()?,
            _ => return None,
        };
        terms.push((
            degree,
            Expr::product(fixed.iter().map(|(base, exponent)| base.pow(exponent))).scaled(&factor),
        ));
    }
    let lowest = terms.iter().map(|(degree, _)| *degree).min()?;
    let degree = |term: &(i32, Expr)| term.0.saturating_sub(lowest);
    let [c, b, a] =
        [0, 1, 2].map(|k| Expr::sum(terms.iter().filter(|t| degree(t) == k).map(|t| t.1.clone())));
    match terms.iter().map(degree).max()? {
        1 => Some(vec![-c / b]),
        2 => Some(two_roots(&a, &b, &c)),
        _ => None,
    }
}

/// A product without its constant factors.
fn varying_part(term: &Expr, var: Var) -> Expr {
    let varying = term.factors().1.into_iter().filter(|(b, e)| b.uses(var) || e.uses(var));
    Expr::product(varying.map(|(base, exponent)| base.pow(&exponent)))
}

fn two_roots(a: &Expr, b: &Expr, c: &Expr) -> Vec<Expr> {
    let root = (b.powi(2) - Expr::int(4) * a * c).expand().sqrt();
    [&root - b, -root - b].map(|top| (top / (a + a)).expand()).to_vec()
}

/// The roots of f (c + b t) or of f (c + b t + a t^2), through those of the second factor.
fn in_one_function(formula: &Expr, var: Var) -> Vec<Expr> {
    let mut groups: BTreeMap<Expr, Expr> = BTreeMap::new();
    for (term, factor) in formula.terms() {
        let function = varying_part(&term, var);
        let coefficient = (term / &function).scaled(&factor);
        let sum = groups.entry(function).or_insert_with(|| Expr::int(0));
        *sum = &*sum + coefficient;
        if groups.len() > 3 {
            return Vec::new();
        }
    }
    let groups: Vec<_> = groups.into_iter().collect();
    let solve = |order: &[usize]| match order.iter().map(|i| &groups[*i]).collect::<Vec<_>>()[..] {
        [(f, c), (g, b)] => Some((g / f, vec![-c / b])),
        [(f, c), (g, b), (h, a)] if g.powi(2) == f * h => Some((g / f, two_roots(a, b, c))),
        _ => None,
    };
    let orders: &[&[usize]] = match groups.len() {
        2 => &[&[0, 1], &[1, 0]],
        3 => &[&[0, 1, 2], &[2, 1, 0], &[1, 0, 2], &[2, 0, 1], &[0, 2, 1], &[1, 2, 0]],
        _ => &[],
    };
    // Of t and 1/t, the simpler.
    let solved = orders.iter().filter_map(|order| solve(order)).min_by_key(|(t, _)| t.size());
    let Some((t, values)) = solved else { return Vec::new() };
    values.iter().flat_map(|value| preimages(&t, value, var)).collect()
}

/// The points at which `formula` may equal `target`.
fn preimages(formula: &Expr, target: &Expr, var: Var) -> Vec<Expr> {
    match formula.node() {
        Node::Var(..) => vec![target.clone()],
        Node::Call(Func::Log, argument) => preimages(argument, &target.exp(), var),
        Node::Sum(terms) => {
            match terms.iter().filter(|(term, _)| term.uses(var)).collect::<Vec<_>>().as_slice() {
                [(term, factor)] => {
                    let rest = formula - term.scaled(factor);
                    preimages(term, &(target - rest).scaled(&factor.clone().recip()), var)
                }
                [] => Vec::new(),
                // Multiples of one function, as in (a + b) x.
                [(term, _), ..] => {
                    let function = varying_part(term, var);
                    let ratios = terms.iter().map(|(term, n)| (term / &function, n.clone()));
                    let multiple = Expr::combination(ratios);
                    match multiple.uses(var) {
                        true => Vec::new(),
                        false => preimages(&function, &(target / multiple), var),
                    }
                }
            }
        }
        Node::Product(factors) => {
            match factors
                .iter()
                .filter(|(b, e)| b.uses(var) || e.uses(var))
                .collect::<Vec<_>>()
                .as_slice()
            {
                [(base, exponent)] => {
                    let target = target * base.pow(exponent) / formula;
                    if matches!(base.node(), Node::E) {
                        return preimages(exponent, &target.log(), var);
                    }
                    let size = if exponent.is_literal_one() {
                        target
                    } else {
                        target.abs().pow(&exponent.powi(-1))
                    };
                    [preimages(base, &size, var), preimages(base, &-size, var)].concat()
                }
                _ => Vec::new(),
            }
        }
        _ => Vec::new(),
    }
}
