//! Guesses at the exact roots of a formula. Whoever uses one must check it.

use super::{Expr, Func, Node, Var};

/// Constants at which `formula` may vanish: those of a quadratic, or of a chain of functions that
/// can each be undone. They may be undefined, or no roots at all.
pub fn candidates(formula: &Expr, var: Var) -> Vec<Expr> {
    let mut found = preimages(formula, &Expr::int(0), var);
    if found.is_empty() {
        found = quadratic(&formula.numerator(), var).unwrap_or_default();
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
        2 => {
            let root = (b.powi(2) - Expr::int(4) * &a * c).expand().sqrt();
            Some([&root - &b, -root - &b].map(|top| (top / (&a + &a)).expand()).to_vec())
        }
        _ => None,
    }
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
                _ => Vec::new(),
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
