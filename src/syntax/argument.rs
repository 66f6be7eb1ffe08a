//! The arguments of a call, and the trees that most calls are made of.

use super::choice::Condition;
use super::{Ast, Function, Role};

/// An argument of a call.
pub enum Argument {
    Value(Ast),
    Condition(Condition),
    List(Vec<Argument>),
    /// `sd = 2`.
    Named(&'static str, Box<Argument>),
    /// An option in quotes.
    Word(&'static str),
}

impl Argument {
    /// The comparison that this is, in brackets or not.
    pub fn condition(self) -> Option<Condition> {
        match self {
            Self::Condition(condition) => Some(condition),
            Self::Value(ast) => Condition::indicated_by(ast),
            _ => None,
        }
    }
}

pub fn quotient(numerator: Ast, denominator: Ast) -> Ast {
    Ast::Product(vec![(Role::Factor, numerator), (Role::Divisor, denominator)])
}

pub fn power(base: Ast, exponent: Ast) -> Ast {
    Ast::Power(Box::new(base), Box::new(exponent))
}

pub fn call(function: Function, argument: Ast) -> Ast {
    Ast::Call(function, Box::new(argument))
}

pub fn all_values(arguments: Vec<Argument>) -> Option<Vec<Ast>> {
    let value = |argument| if let Argument::Value(ast) = argument { Some(ast) } else { None };
    arguments.into_iter().map(value).collect()
}

pub fn values<const N: usize>(
    arguments: Vec<Argument>,
    wanted: &'static str,
) -> Result<[Ast; N], &'static str> {
    all_values(arguments).and_then(|values| values.try_into().ok()).ok_or(wanted)
}
