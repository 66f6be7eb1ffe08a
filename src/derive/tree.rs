//! Putting printed formulas together, with no algebra.

use crate::syntax::{Ast, Function, Role};

pub fn name(name: &str) -> Ast {
    Ast::Name(name.to_owned())
}

pub fn call(function: Function, argument: Ast) -> Ast {
    Ast::Call(function, Box::new(argument))
}

pub fn sum(parts: impl IntoIterator<Item = Ast>) -> Ast {
    let mut terms = Vec::new();
    for part in parts {
        match part {
            Ast::Sum(inner) => terms.extend(inner),
            Ast::Number(value) if value.is_zero() => {}
            _ => terms.push(part),
        }
    }
    match terms.len() {
        0 => 0.into(),
        1 => terms.remove(0),
        _ => Ast::Sum(terms),
    }
}

/// Minus a formula, with the sign carried into a sum.
pub fn negated_termwise(ast: Ast) -> Ast {
    match ast {
        Ast::Sum(terms) => sum(terms.into_iter().map(negated_termwise)),
        Ast::Number(ref value) if value.is_zero() => ast,
        _ => ast.negated(),
    }
}

/// A product, with its sign in front.
pub fn product(parts: impl IntoIterator<Item = Ast>) -> Ast {
    let (mut factors, mut negative) = (Vec::new(), false);
    for mut part in parts {
        if let Ast::Neg(inner) = part {
            (part, negative) = (*inner, !negative);
        }
        match part {
            Ast::Product(inner) => factors.extend(inner),
            _ => factors.push((Role::Factor, part)),
        }
    }
    factors.retain(|(_, factor)| *factor != Ast::from(1));
    // A number moves in front of a lone name.
    if let [(Role::Factor, Ast::Name(_)), (Role::Factor, Ast::Number(_)), ..] = factors[..] {
        factors.swap(0, 1);
    }
    if factors.first().is_none_or(|(role, _)| *role == Role::Divisor) {
        factors.insert(0, (Role::Factor, 1.into()));
    }
    let whole = if factors.len() == 1 { factors.remove(0).1 } else { Ast::Product(factors) };
    if negative { Ast::Neg(Box::new(whole)) } else { whole }
}

pub fn over(above: Ast, below: Ast) -> Ast {
    Ast::Product(vec![(Role::Factor, above), (Role::Divisor, below)])
}

pub fn renamed(ast: &Ast, from: &str, to: &str) -> Ast {
    ast.rewritten(&|part| matches!(part, Ast::Name(used) if used == from).then(|| name(to)))
}
