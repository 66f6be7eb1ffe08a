//! Simplified formulas as trees again, to be shown or put in a witness.

use rug::Rational;

use super::{Expr, Func, Node, Var};
use crate::statement::{Ast, Function, Relation, Role};

fn call(function: Function, argument: &Expr) -> Ast {
    Ast::Call(function, Box::new(argument.to_ast()))
}

fn power(base: &Expr, exponent: &Expr) -> Ast {
    match base.node() {
        _ if exponent.is_literal_one() => base.to_ast(),
        Node::E => call(Function::Exp, exponent),
        _ if *exponent == Expr::half() => call(Function::Sqrt, base),
        _ => Ast::Power(Box::new(base.to_ast()), Box::new(exponent.to_ast())),
    }
}

/// A term as a quotient, with its sign in front.
fn term(term: &Expr, factor: &Rational) -> Ast {
    let (numerator, denominator) = factor.clone().abs().into_numer_denom();
    let (mut above, mut below) = (Vec::new(), Vec::new());
    for (list, number) in [(&mut above, numerator), (&mut below, denominator)] {
        list.extend((number != 1).then(|| Ast::Number(number.into())));
    }
    let mut factors = term.factors().1;
    factors.sort_by_key(|(base, exponent)| {
        (!(base.is_constant() && exponent.is_constant()), base.size())
    });
    for (base, exponent) in &factors {
        match exponent.number() {
            Some(number) if number.is_negative() => below.push(power(base, &-exponent)),
            _ => above.push(power(base, exponent)),
        }
    }
    let join = |mut parts: Vec<Ast>| match parts.len() {
        0 => Ast::Number(1.into()),
        1 => parts.remove(0),
        _ => Ast::Product(parts.into_iter().map(|part| (Role::Factor, part)).collect()),
    };
    let quotient = match (join(above), below.is_empty()) {
        (top, true) => top,
        (Ast::Product(top), false) => {
            Ast::Product(top.into_iter().chain([(Role::Divisor, join(below))]).collect())
        }
        (top, false) => Ast::Product(vec![(Role::Factor, top), (Role::Divisor, join(below))]),
    };
    if factor.is_negative() { Ast::Neg(Box::new(quotient)) } else { quotient }
}

impl Expr {
    /// A tree with the same value, ready to print.
    pub fn to_ast(&self) -> Ast {
        match self.node() {
            Node::Number(value) => term(&Self::int(1), value),
            Node::Var(Var::Size, _) => {
                Ast::Sum(vec![Ast::Name("z".into()), Ast::Neg(Box::new(Ast::Name("y".into())))])
            }
            Node::Var(var, _) => Ast::Name(["x", "y", "z"][*var as usize].into()),
            Node::Parameter(name, _) => Ast::Name(name.to_string()),
            Node::Pi => Ast::Pi,
            Node::E => Ast::E,
            Node::Sum(terms) if terms.len() == 1 => term(&terms[0].0, &terms[0].1),
            Node::Sum(terms) => {
                let mut terms = terms.clone();
                terms.sort_by_key(|(term, factor)| {
                    (factor.is_negative(), term.is_constant(), term.is_literal_one())
                });
                Ast::Sum(terms.iter().map(|(part, factor)| term(part, factor)).collect())
            }
            Node::Product(_) => term(self, &Rational::from(1)),
            Node::Call(Func::Log, u) => call(Function::Log, u),
            Node::Call(Func::Sin, u) => call(Function::Sin, u),
            Node::Call(Func::Cos, u) => call(Function::Cos, u),
            Node::Call(Func::Atan, u) => call(Function::Atan, u),
            Node::Call(Func::Gamma, u) => call(Function::Gamma, u),
            Node::Call(Func::Quantile, u) => call(Function::Quantile, u),
            Node::Call(Func::Erfc, u) => call(Function::Erfc, u),
            Node::Call(Func::Floor, u) => call(Function::Floor, u),
            Node::Max(a, b) if (a + b).is_literal_zero() => call(
                Function::Abs,
                if a.terms().iter().all(|(_, factor)| factor.is_negative()) { b } else { a },
            ),
            Node::Max(a, b) => Ast::Max(vec![a.to_ast(), b.to_ast()]),
            Node::If(condition, a, b) => Ast::If(
                Relation::Less,
                Box::new([condition, &Self::int(0), a, b].map(Self::to_ast)),
            ),
        }
    }
}
