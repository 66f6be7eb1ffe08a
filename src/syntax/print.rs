//! Prints a formula as it was understood, in a form that reads back to the same value.

use std::fmt::{self, Display, Formatter};

use rug::{Integer, Rational, ops::Pow};

use super::{Ast, Role};

/// How tightly a formula holds together.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub(super) enum Binding {
    Sum,
    Signed,
    Product,
    Power,
    Atom,
}

/// A number's exact text: a decimal where one exists, and otherwise a fraction.
pub fn number_text(value: &Rational) -> String {
    if value.is_integer()
        && let Some(small) = value.numer().to_i16()
    {
        return small.to_string();
    }
    let (odd, twos) = value.denom().clone().remove_factor(&2.into());
    let (rest, fives) = odd.remove_factor(&5.into());
    if rest != 1 || *value == 0 {
        return value.to_string();
    }
    let places = twos.max(fives);
    let scaled = (Integer::from(10).pow(places) * value.numer() / value.denom()).abs().to_string();
    let digits = scaled.trim_end_matches('0');
    // The position of the decimal point, counted from the first digit.
    let point = scaled.len() as i64 - i64::from(places);
    let sign = if *value < 0 { "-" } else { "" };
    if point < -5 || scaled.len() - digits.len() > 8 {
        let (first, more) = digits.split_at(1);
        let dot = if more.is_empty() { "" } else { "." };
        format!("{sign}{first}{dot}{more}e{}", point - 1)
    } else if point <= 0 {
        format!("{sign}0.{}{digits}", "0".repeat(-point as usize))
    } else if places == 0 {
        format!("{sign}{scaled}")
    } else {
        let (whole, fraction) = scaled.split_at(point as usize);
        format!("{sign}{whole}.{fraction}")
    }
}

pub(super) fn binding(ast: &Ast) -> Binding {
    match ast {
        Ast::Sum(_) => Binding::Sum,
        Ast::Neg(_) => Binding::Signed,
        Ast::Number(value) if *value < 0 => Binding::Signed,
        Ast::Number(value) if !value.is_integer() && number_text(value).contains('/') => {
            Binding::Product
        }
        Ast::Product(_) => Binding::Product,
        Ast::Power(..) => Binding::Power,
        _ => Binding::Atom,
    }
}

/// Writes `ast`, in brackets if it binds less tightly than `least`.
fn operand(f: &mut Formatter<'_>, ast: &Ast, least: Binding) -> fmt::Result {
    if binding(ast) < least { write!(f, "({ast})") } else { write!(f, "{ast}") }
}

fn call(f: &mut Formatter<'_>, name: &str, arguments: &[Ast]) -> fmt::Result {
    write!(f, "{name}(")?;
    for (i, argument) in arguments.iter().enumerate() {
        write!(f, "{}{argument}", if i == 0 { "" } else { ", " })?;
    }
    f.write_str(")")
}

fn sum(f: &mut Formatter<'_>, terms: &[Ast]) -> fmt::Result {
    for (i, term) in terms.iter().enumerate() {
        match term {
            _ if i == 0 => operand(f, term, Binding::Signed)?,
            Ast::Neg(inner) => {
                f.write_str(" - ")?;
                operand(f, inner, Binding::Product)?;
            }
            _ => {
                f.write_str(" + ")?;
                operand(f, term, Binding::Product)?;
            }
        }
    }
    Ok(())
}

fn product(f: &mut Formatter<'_>, factors: &[(Role, Ast)]) -> fmt::Result {
    for (i, (role, factor)) in factors.iter().enumerate() {
        let (operator, least) = match (i, role) {
            (0, Role::Factor) => ("", Binding::Product),
            (0, Role::Divisor) => ("1/", Binding::Power),
            (_, Role::Factor) => ("*", Binding::Power),
            (_, Role::Divisor) => ("/", Binding::Power),
        };
        f.write_str(operator)?;
        operand(f, factor, least)?;
    }
    Ok(())
}

impl Display for Ast {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self {
            Self::Number(value) => f.write_str(&number_text(value)),
            Self::Name(name) => f.write_str(name),
            Self::Pi => f.write_str("pi"),
            Self::E => f.write_str("e"),
            Self::Infinity => f.write_str("inf"),
            Self::Neg(inner) => {
                f.write_str("-")?;
                operand(f, inner, Binding::Product)
            }
            Self::Sum(terms) => sum(f, terms),
            Self::Product(factors) => product(f, factors),
            Self::Power(base, exponent) => {
                operand(f, base, Binding::Atom)?;
                match &**exponent {
                    Self::Neg(inner) if binding(inner) == Binding::Atom => write!(f, "^-{inner}"),
                    _ => f.write_str("^").and_then(|()| operand(f, exponent, Binding::Atom)),
                }
            }
            Self::Call(function, argument) => write!(f, "{}({argument})", function.name()),
            Self::Min(arguments) => call(f, "min", arguments),
            Self::Max(arguments) => call(f, "max", arguments),
            Self::If(relation, parts) => {
                let [left, right, then, otherwise] = &**parts;
                write!(f, "if({left} {} {right}, {then}, {otherwise})", relation.symbol())
            }
        }
    }
}
