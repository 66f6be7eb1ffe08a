//! The functions of each dialect, and the trees that they stand for.

use super::{Ast, Function, Relation};

/// The functions that the manual lists.
pub const DOCUMENTED: [&str; 16] = [
    "exp", "log", "ln", "sqrt", "abs", "min", "max", "sin", "cos", "tanh", "sinh", "cosh", "atan",
    "erf", "erfc", "if",
];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Builtin {
    Plain(Function),
    LogBase(u32),
    Log1p,
    Expm1,
    Square,
    /// sympy's `Integer(1)`, Python's `float(1)`.
    Identity,
    Power,
    Ratio,
    Min,
    Max,
    Clip,
    If,
    Piecewise,
}

/// The function that `name` means, in any letter case.
pub fn builtin(name: &str) -> Option<Builtin> {
    Some(match name.to_ascii_lowercase().as_str() {
        "exp" => Builtin::Plain(Function::Exp),
        "log" | "ln" => Builtin::Plain(Function::Log),
        "sqrt" => Builtin::Plain(Function::Sqrt),
        "abs" | "fabs" | "absolute" | "realabs" => Builtin::Plain(Function::Abs),
        "sin" => Builtin::Plain(Function::Sin),
        "cos" => Builtin::Plain(Function::Cos),
        "tanh" => Builtin::Plain(Function::Tanh),
        "sinh" => Builtin::Plain(Function::Sinh),
        "cosh" => Builtin::Plain(Function::Cosh),
        "atan" | "arctan" => Builtin::Plain(Function::Atan),
        "erf" => Builtin::Plain(Function::Erf),
        "erfc" => Builtin::Plain(Function::Erfc),
        "log10" | "log_10" => Builtin::LogBase(10),
        "log2" | "log_2" => Builtin::LogBase(2),
        "log1p" => Builtin::Log1p,
        "expm1" => Builtin::Expm1,
        "square" => Builtin::Square,
        "float" | "float64" | "integer" | "mpf" => Builtin::Identity,
        "pow" | "power" => Builtin::Power,
        "rational" | "fraction" => Builtin::Ratio,
        "min" | "minimum" | "fmin" => Builtin::Min,
        "max" | "maximum" | "fmax" => Builtin::Max,
        "clip" => Builtin::Clip,
        "if" | "where" | "ifelse" => Builtin::If,
        "piecewise" => Builtin::Piecewise,
        _ => return None,
    })
}

/// Whether `name` is a well-known function that formulas cannot use, and so no misspelling.
pub fn is_unsupported(name: &str) -> bool {
    let names = "tan cot sec csc asin acos asinh acosh atanh atan2 coth sech sign sgn erfi sinc";
    names.split(' ').any(|known| known.eq_ignore_ascii_case(name))
}

/// An argument of a call.
pub enum Argument {
    Value(Ast),
    Condition(Condition),
    /// `True`, as the last condition of a `Piecewise`.
    Always,
    List(Vec<Argument>),
}

impl Argument {
    /// The comparison that this is, in brackets or not.
    pub fn condition(self) -> Option<Condition> {
        match self {
            Self::Condition(condition) => Some(condition),
            Self::Value(Ast::If(relation, parts)) if parts[2..] == [1.into(), 0.into()] => {
                let [left, right, ..] = *parts;
                Some(Condition(relation, left, right))
            }
            _ => None,
        }
    }
}

pub struct Condition(pub Relation, pub Ast, pub Ast);

impl Condition {
    pub fn select(self, then: Ast, otherwise: Ast) -> Ast {
        Ast::If(self.0, Box::new([self.1, self.2, then, otherwise]))
    }
}

pub fn quotient(numerator: Ast, denominator: Ast) -> Ast {
    Ast::Product(vec![(false, numerator), (true, denominator)])
}

pub fn power(base: Ast, exponent: Ast) -> Ast {
    Ast::Power(Box::new(base), Box::new(exponent))
}

pub fn call(function: Function, argument: Ast) -> Ast {
    Ast::Call(function, Box::new(argument))
}

fn logarithm(value: Ast, base: Ast) -> Ast {
    quotient(call(Function::Log, value), call(Function::Log, base))
}

/// The tree of a call, or what its arguments should have been.
///
/// `square` marks Mathematica's brackets, inside which `Log` takes its base first.
pub fn apply(
    builtin: Builtin,
    arguments: Vec<Argument>,
    square: bool,
) -> Result<Ast, &'static str> {
    const ONE: &str = "one argument";
    const TWO: &str = "two arguments";
    Ok(match builtin {
        Builtin::Plain(Function::Log) if arguments.len() == 2 => match values(arguments, TWO)? {
            [base, value] if square => logarithm(value, base),
            [value, base] => logarithm(value, base),
        },
        Builtin::Plain(function) => values(arguments, ONE).map(|[a]| call(function, a))?,
        Builtin::LogBase(base) => values(arguments, ONE).map(|[a]| logarithm(a, base.into()))?,
        Builtin::Log1p => {
            values(arguments, ONE).map(|[a]| call(Function::Log, Ast::Sum(vec![1.into(), a])))?
        }
        Builtin::Expm1 => {
            let [a] = values(arguments, ONE)?;
            Ast::Sum(vec![call(Function::Exp, a), Ast::Neg(Box::new(1.into()))])
        }
        Builtin::Square => values(arguments, ONE).map(|[a]| power(a, 2.into()))?,
        Builtin::Identity => values(arguments, ONE).map(|[a]| a)?,
        Builtin::Power => values(arguments, TWO).map(|[a, b]| power(a, b))?,
        Builtin::Ratio => values(arguments, TWO).map(|[a, b]| quotient(a, b))?,
        Builtin::Min => Ast::Min(several(arguments)?),
        Builtin::Max => Ast::Max(several(arguments)?),
        Builtin::Clip => {
            let [value, low, high] = values(arguments, "a value and two bounds")?;
            Ast::Min(vec![Ast::Max(vec![value, low]), high])
        }
        Builtin::If => {
            const WANTED: &str = "a comparison and two values, as in if(x < 0, -x, x)";
            let [test, a, b] = arguments.try_into().map_err(|_| WANTED)?;
            let [then, otherwise] = values(vec![a, b], WANTED)?;
            test.condition().ok_or(WANTED)?.select(then, otherwise)
        }
        Builtin::Piecewise => piecewise(arguments).ok_or(
            "pairs of a value and a comparison, within the limit on nesting, then a last value",
        )?,
    })
}

fn all_values(arguments: Vec<Argument>) -> Option<Vec<Ast>> {
    let value = |argument| if let Argument::Value(ast) = argument { Some(ast) } else { None };
    arguments.into_iter().map(value).collect()
}

fn values<const N: usize>(
    arguments: Vec<Argument>,
    wanted: &'static str,
) -> Result<[Ast; N], &'static str> {
    all_values(arguments).and_then(|values| values.try_into().ok()).ok_or(wanted)
}

/// Two or more values, which may be wrapped in one list.
fn several(arguments: Vec<Argument>) -> Result<Vec<Ast>, &'static str> {
    let arguments = match <[Argument; 1]>::try_from(arguments) {
        Ok([Argument::List(items)]) | Err(items) => items,
        Ok(_) => Vec::new(),
    };
    all_values(arguments).filter(|values| values.len() >= 2).ok_or("two or more values")
}

/// sympy's `Piecewise((a, c), (b, True))` or Mathematica's `Piecewise[{{a, c}}, b]`.
fn piecewise(mut arguments: Vec<Argument>) -> Option<Ast> {
    let mut otherwise = match arguments.pop()? {
        Argument::Value(last) => Some(last),
        other => {
            arguments.push(other);
            None
        }
    };
    if let [Argument::List(rows)] = &mut arguments[..]
        && matches!(rows.first(), Some(Argument::List(_)))
    {
        arguments = std::mem::take(rows);
    }
    if arguments.len() > crate::limits::NESTING {
        return None;
    }
    for row in arguments.into_iter().rev() {
        let Argument::List(row) = row else { return None };
        otherwise = Some(match <[Argument; 2]>::try_from(row).ok()? {
            [Argument::Value(value), Argument::Always] => value,
            [Argument::Value(value), test] => test.condition()?.select(value, otherwise?),
            _ => return None,
        });
    }
    otherwise
}
