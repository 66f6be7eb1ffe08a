//! The functions of each dialect, and the trees that they stand for.

use super::argument::{Argument, all_values, call, power, quotient, values};
use super::choice::{Chooser, Condition};
use super::dialect::Dialect;
use super::special::{self, Part, Premise, literal, varies};
use super::{Ast, Function, Relation};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Builtin {
    Plain(Function),
    LogBase(u32),
    Log1p,
    Expm1,
    Square,
    /// Python's `float(1)`.
    Identity,
    /// sympy's `Integer(1)`, which would cut off a fraction.
    Integer,
    Power,
    Ratio,
    Min,
    Max,
    Clip,
    If,
    Piecewise,
    /// numpy's `select`.
    Select,
    /// Mathematica's `Boole`.
    Indicator,
    /// A step that is 1/2 at zero, unless a second argument says otherwise.
    Heaviside,
    /// Mathematica's name for it, under which a second argument is a second step.
    HeavisideTheta,
    UnitStep,
    Ramp,
    /// sympy's `And` and `Or`.
    All,
    Any,
    Not,
    /// sympy's `Eq`, or its `Ne`.
    Equal(bool),
    /// sympy's choice between two conditions.
    Ite,
    /// Up to a whole number, or to a multiple of a second argument.
    Ceiling,
    RoundUp,
    /// Excel's `NORM.DIST`.
    NormalOrDensity,
    /// A formula in `u`, or in `u` and `v`.
    Defined(&'static str),
    Arccotangent,
    /// The normal law, with the level as its first argument.
    Normal(Part),
    /// `NormalDistribution[m, s]` or `norm(m, s)`, which has no value of its own.
    Distribution,
    /// Mathematica's `PDF[distribution, level]` and its like.
    OfDistribution(Part),
    Gamma,
    Factorial,
    /// numpy's table.
    Interp,
    /// MATLAB's table.
    Interp1,
}

impl Builtin {
    /// Whether it may stand before its argument with no bracket, as in `\tan x`.
    pub fn may_be_bare(self) -> bool {
        matches!(self, Self::Plain(_) | Self::LogBase(_) | Self::Defined(_) | Self::Ceiling)
    }
}

pub const NORMAL: &str = "the one distribution is the normal: write normpdf(x, mean, sd), \
                          normcdf(x, mean, sd) or PDF[NormalDistribution[mean, sd], x]";

fn logarithm(value: Ast, base: Ast) -> Ast {
    quotient(call(Function::Log, value), call(Function::Log, base))
}

/// The two readings of a call on which languages differ, and how to write each.
pub fn two_readings(
    builtin: Builtin,
    arguments: &[Argument],
    square: bool,
    dialect: Dialect,
) -> Option<(&'static str, &'static str)> {
    use Argument::Value;
    match (builtin, arguments) {
        (Builtin::Plain(Function::Log), [Value(first), Value(last)])
            if !square && !is_base_last(first, last, dialect) =>
        {
            Some((
                "the base comes first in Julia, and last in Python and R",
                "write log(u)/log(b) for the base b",
            ))
        }
        (Builtin::Integer, [Value(value)]) if !literal(value).is_some_and(|n| n.is_integer()) => {
            Some((
                "`Integer` may keep a value, or cut off its fraction",
                "write (7/2) for the value, or trunc(7/2) for its whole part",
            ))
        }
        (Builtin::Heaviside | Builtin::HeavisideTheta, [_, _, ..])
            if square || builtin == Builtin::HeavisideTheta =>
        {
            Some((
                "a second argument is another step in Mathematica, and the value at zero in Python",
                "write heaviside(u)*heaviside(v) for two steps, or heaviside(u, v) for v at zero",
            ))
        }
        (Builtin::Piecewise, [Value(Ast::Name(x)), _, _, _, ..]) if x == "x" => Some((
            "numpy hands a fourth argument to the functions, and does not take it as the default",
            "put the default at the end of the list of values, or leave the argument out",
        )),
        _ => None,
    }
}

/// Whether `log(first, last)` plainly has the base `last`.
fn is_base_last(first: &Ast, last: &Ast, dialect: Dialect) -> bool {
    let is_usual_base = |ast: &Ast| [2.into(), 10.into(), Ast::E].contains(ast);
    let is_plain = match first {
        Ast::Number(_) => is_usual_base(last) && !is_usual_base(first),
        _ => varies(first) && !varies(last),
    };
    !dialect.julia && (is_plain || dialect.python_or_r || dialect.excel)
}

/// The tree of a call, or what is wrong with its arguments.
///
/// `square` marks Mathematica's brackets, inside which `Log` takes its base first.
pub fn apply(
    builtin: Builtin,
    arguments: Vec<Argument>,
    square: bool,
    chooser: &mut Chooser,
    premises: &mut Vec<Premise>,
) -> Result<Ast, &'static str> {
    const ONE: &str = "this function takes one argument";
    const TWO: &str = "this function takes two arguments";
    const COMPARISON: &str = "this function takes one comparison";
    const LISTS: &str = "this function takes a list of comparisons and a list of values";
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
        Builtin::Identity | Builtin::Integer => values(arguments, ONE).map(|[a]| a)?,
        Builtin::Power => values(arguments, TWO).map(|[a, b]| power(a, b))?,
        Builtin::Ratio => values(arguments, TWO).map(|[a, b]| quotient(a, b))?,
        Builtin::Min => Ast::Min(several(arguments)?),
        Builtin::Max => Ast::Max(several(arguments)?),
        Builtin::Clip => {
            let mut arguments = arguments;
            if let Some(Argument::List(bounds)) =
                arguments.pop_if(|last| matches!(last, Argument::List(_)))
            {
                arguments.extend(bounds);
            }
            let [value, low, high] =
                values(arguments, "this function takes a value and two bounds")?;
            Ast::Min(vec![Ast::Max(vec![value, low]), high])
        }
        Builtin::If => {
            const WANTED: &str =
                "this function takes a comparison and two values, as in if(x < 0, -x, x)";
            let [test, a, b] = arguments.try_into().map_err(|_| WANTED)?;
            let [then, otherwise] = values(vec![a, b], WANTED)?;
            chooser.first_of(vec![(test.condition().ok_or(WANTED)?, then)], Some(otherwise))?
        }
        Builtin::Select => {
            let (cases, otherwise) = listed_cases(arguments).ok_or(LISTS)?;
            chooser.first_of(cases, otherwise)?
        }
        // numpy's `piecewise`, in which the last case that holds applies.
        Builtin::Piecewise if matches!(arguments.first(), Some(Argument::Value(Ast::Name(x))) if x == "x") =>
        {
            let (mut cases, otherwise) =
                listed_cases(arguments.into_iter().skip(1).collect()).ok_or(LISTS)?;
            cases.reverse();
            chooser.first_of(cases, otherwise)?
        }
        Builtin::Piecewise => {
            let (cases, otherwise) =
                cases(arguments, square).ok_or("each case must be one value and one comparison")?;
            chooser.first_of(cases, otherwise)?
        }
        Builtin::Indicator => {
            conditions(arguments).map(|[test]| test.indicator()).ok_or(COMPARISON)?
        }
        Builtin::Heaviside | Builtin::HeavisideTheta => {
            let [value, at_zero] = match arguments.len() {
                2 => values(arguments, TWO)?,
                _ => values(arguments, ONE).map(|[a]| [a, quotient(1.into(), 2.into())])?,
            };
            let below = Condition::comparison(Relation::Less, chooser.copy(&value)?, 0.into());
            let above = Condition::comparison(Relation::Greater, value, 0.into());
            chooser.first_of(vec![(below, 0.into()), (above, 1.into())], Some(at_zero))?
        }
        Builtin::UnitStep => {
            let [value] = values(arguments, ONE)?;
            Condition::comparison(Relation::GreaterOrEqual, value, 0.into()).indicator()
        }
        Builtin::Ramp => values(arguments, ONE).map(|[a]| Ast::Max(vec![a, 0.into()]))?,
        Builtin::Defined(definition) => special::defined(definition, arguments, chooser)?,
        // Code agrees on this branch. Print and Maple, which say `arccot`, often take the other.
        Builtin::Arccotangent => {
            special::defined("if(u < 0, -pi/2, pi/2) - atan(u)", arguments, chooser)?
        }
        Builtin::Normal(part) => special::normal(part, arguments, chooser, premises)?,
        Builtin::Distribution | Builtin::OfDistribution(_) => return Err(NORMAL),
        Builtin::Gamma => values(arguments, ONE).and_then(|[a]| special::gamma(a))?,
        Builtin::Factorial => {
            values(arguments, ONE).and_then(|[n]| special::gamma(Ast::Sum(vec![n, 1.into()])))?
        }
        Builtin::Interp => special::interp(arguments, chooser, premises)?,
        Builtin::Interp1 => special::interp1(arguments, chooser, premises)?,
        Builtin::Ceiling if arguments.len() == 2 => {
            special::defined("v*ceil(u/v)", arguments, chooser)?
        }
        Builtin::Ceiling => values(arguments, ONE).map(|[a]| call(Function::Ceil, a))?,
        Builtin::RoundUp => special::round_up(arguments, chooser)?,
        Builtin::NormalOrDensity => special::normal_or_density(arguments, chooser, premises)?,
        Builtin::Equal(is_equal) => {
            let [left, right] = values(arguments, TWO)?;
            chooser.equality(is_equal, left, right)?.indicator()
        }
        Builtin::Not => {
            let [test] = conditions(arguments).ok_or(COMPARISON)?;
            chooser.not(test)?.indicator()
        }
        Builtin::Ite => {
            let [test, a, b] =
                conditions(arguments).ok_or("this function takes three comparisons")?;
            chooser.first_of(vec![(test, a.indicator())], Some(b.indicator()))?
        }
        Builtin::All | Builtin::Any => {
            const WANTED: &str = "this function takes comparisons";
            let join = if builtin == Builtin::All { Chooser::both } else { Chooser::either };
            let mut tests = arguments.into_iter().map(|test| test.condition().ok_or(WANTED));
            let first = tests.next().ok_or(WANTED)??;
            tests.try_fold(first, |whole, test| join(chooser, whole, test?))?.indicator()
        }
    })
}

fn conditions<const N: usize>(arguments: Vec<Argument>) -> Option<[Condition; N]> {
    arguments.into_iter().map(Argument::condition).collect::<Option<Vec<_>>>()?.try_into().ok()
}

/// Two or more values, which may be wrapped in one list.
fn several(arguments: Vec<Argument>) -> Result<Vec<Ast>, &'static str> {
    let arguments = match <[Argument; 1]>::try_from(arguments) {
        Ok([Argument::List(items)]) | Err(items) => items,
        Ok(_) => Vec::new(),
    };
    all_values(arguments)
        .filter(|values| values.len() >= 2)
        .ok_or("this function takes two or more values")
}

type Cases = (Vec<(Condition, Ast)>, Option<Ast>);

/// numpy's `[c1, c2], [a1, a2]`. The last value is a spare one in or after the list, or else 0.
fn listed_cases(arguments: Vec<Argument>) -> Option<Cases> {
    let items =
        |argument| if let Argument::List(items) = argument { items } else { vec![argument] };
    let mut lists = arguments.into_iter().map(items);
    let tests: Vec<_> =
        lists.next()?.into_iter().map(Argument::condition).collect::<Option<_>>()?;
    let mut values = all_values(lists.flatten().collect())?;
    let otherwise = if values.len() > tests.len() { values.pop()? } else { 0.into() };
    (values.len() == tests.len())
        .then(|| (tests.into_iter().zip(values).collect(), Some(otherwise)))
}

/// The cases and the last value of sympy's `Piecewise((a, c), (b, True))`, Mathematica's
/// `Piecewise[{{a, c}}, b]` and `Which[c, a, True, b]`, or MATLAB's `piecewise(c, a, b)`.
fn cases(mut arguments: Vec<Argument>, square: bool) -> Option<Cases> {
    let value = |argument| if let Argument::Value(ast) = argument { Some(ast) } else { None };
    let paired = matches!(arguments.first(), Some(Argument::List(_)));
    let odd = paired || arguments.len() % 2 == 1;
    let mut otherwise =
        arguments.pop_if(|last| odd && matches!(last, Argument::Value(_))).and_then(value);
    if let [Argument::List(rows)] = &mut arguments[..]
        && matches!(rows.first(), Some(Argument::List(_)))
    {
        arguments = std::mem::take(rows);
        // Mathematica's default.
        otherwise = otherwise.or(square.then(|| 0.into()));
    }
    let (mut cases, mut arguments) = (Vec::new(), arguments.into_iter());
    while let Some(first) = arguments.next() {
        let [then, test] = match first {
            Argument::List(row) if paired => row.try_into().ok()?,
            test if !paired => [arguments.next()?, test],
            _ => return None,
        };
        cases.push((test.condition()?, value(then)?));
    }
    (!cases.is_empty()).then_some((cases, otherwise))
}
