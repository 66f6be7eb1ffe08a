//! Functions that the tree lacks, written out exactly in those that it has.

#[cfg(test)]
mod tests;

use rug::{Integer, Rational, ops::Pow};

use super::argument::{Argument, call, power, quotient, values};
use super::choice::Chooser;
use super::{Ast, Function, Relation, Role, parse_plain};

type Written<T = Ast> = Result<T, &'static str>;

/// A constant that a function needs to be positive, and what to say if it is not.
pub type Premise = (Ast, &'static str);

/// What is asked of a distribution at a level.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Part {
    Density,
    Below,
    Above,
    /// The level with a given probability below it, or above it.
    Quantile,
    UpperQuantile,
}

/// `definition` with the arguments in place of `u` and `v`.
pub fn defined(definition: &str, arguments: Vec<Argument>, chooser: &mut Chooser) -> Written {
    let template = parse_plain(definition).map_err(|_| "this function has no definition")?;
    let given = match template.names().any(|name| name == "v") {
        true => Vec::from(values::<2>(arguments, "this function takes two arguments")?),
        false => Vec::from(values::<1>(arguments, "this function takes one argument")?),
    };
    for (name, value) in ["u", "v"].into_iter().zip(&given) {
        // The first use of an argument is no copy.
        for _ in template.names().filter(|used| *used == name).skip(1) {
            chooser.copy(value)?;
        }
    }
    Ok(template.rewritten(&|part| match part {
        Ast::Name(name) => Some(given[usize::from(name == "v")].clone()),
        _ => None,
    }))
}

pub fn varies(ast: &Ast) -> bool {
    ast.names().any(|name| matches!(name, "x" | "y" | "z"))
}

/// The value of a formula in a few numbers and `+ - * /`.
pub fn literal(ast: &Ast) -> Option<Rational> {
    if ast.nodes().map(|(node, _)| node.weight()).sum::<usize>() > 20 {
        return None;
    }
    match ast {
        Ast::Number(value) => Some(value.clone()),
        Ast::Neg(inner) => Some(-literal(inner)?),
        Ast::Sum(terms) => terms.iter().map(literal).sum(),
        Ast::Product(factors) => {
            let operand = |(role, part): &(Role, Ast)| match role {
                Role::Factor => literal(part),
                Role::Divisor => literal(part).filter(|by| *by != 0).map(Rational::recip),
            };
            factors.iter().map(operand).product()
        }
        _ => None,
    }
}

/// A number as the parser would give it, with its sign apart.
fn number(value: Rational) -> Ast {
    if value < 0 { -Ast::Number(-value) } else { Ast::Number(value) }
}

fn sum(first: Ast, second: Ast) -> Ast {
    match [&first, &second].map(|term| literal(term).is_some_and(|value| value == 0)) {
        [_, true] => first,
        [true, _] => second,
        _ => Ast::Sum(vec![first, second]),
    }
}

fn difference(first: Ast, second: Ast) -> Ast {
    match literal(&first).zip(literal(&second)) {
        Some((first, second)) => number(first - second),
        None => sum(first, second.negated()),
    }
}

fn times(first: Ast, second: Ast) -> Ast {
    match first {
        _ if first == 1.into() => second,
        Ast::Neg(size) => times(*size, second).negated(),
        _ => Ast::Product(vec![(Role::Factor, first), (Role::Factor, second)]),
    }
}

/// Gives each argument the place of its keyword, or else the first free one.
fn placed<const N: usize>(
    arguments: Vec<Argument>,
    keywords: [&[&str]; N],
    wanted: &'static str,
) -> Written<[Option<Argument>; N]> {
    let mut places = [const { None }; N];
    let (named, plain): (Vec<_>, Vec<_>) =
        arguments.into_iter().partition(|argument| matches!(argument, Argument::Named(..)));
    for argument in named.into_iter().chain(plain) {
        let (place, argument) = match argument {
            Argument::Named(key, inner) => {
                (keywords.iter().position(|keys| keys.contains(&key)), *inner)
            }
            _ => (places.iter().position(Option::is_none), argument),
        };
        if places[place.ok_or(wanted)?].replace(argument).is_some() {
            return Err(wanted);
        }
    }
    Ok(places)
}

/// The normal law. The arguments are the level, the mean, the standard deviation and R's flags.
pub fn normal(
    part: Part,
    mut arguments: Vec<Argument>,
    chooser: &mut Chooser,
    premises: &mut Vec<Premise>,
) -> Written {
    const WANTED: &str = "this function takes a level, then a mean and a standard deviation";
    let is_upper = |last: &mut Argument| matches!(last, Argument::Word("upper"));
    let upper = part == Part::Below && arguments.pop_if(is_upper).is_some();
    let flags: [&[&str]; 2] = match part {
        Part::Density => [&["log"], &[]],
        _ => [&["lower.tail"], &["log.p", "log"]],
    };
    let keywords = [&[][..], &["mean", "loc", "mu"], &["sd", "scale", "sigma"], flags[0], flags[1]];
    let [level, mean, deviation, first, second] = placed(arguments, keywords, WANTED)?;
    let flag = |given: &Option<Argument>, default: bool| match given {
        None => Ok(default),
        Some(Argument::Condition(flag)) => flag.settled().ok_or(WANTED),
        Some(_) => Err(WANTED),
    };
    let (part, logarithm) = match part {
        Part::Density if second.is_none() => (part, flag(&first, false)?),
        Part::Below if flag(&first, true)? && !upper => (part, flag(&second, false)?),
        Part::Below | Part::Above => (Part::Above, flag(&second, false)?),
        Part::Quantile if flag(&first, true)? => (part, flag(&second, false)?),
        Part::Quantile | Part::UpperQuantile => (Part::UpperQuantile, flag(&second, false)?),
        Part::Density => return Err(WANTED),
    };
    let or =
        |given: Option<Argument>, default: u32| given.unwrap_or(Argument::Value(default.into()));
    let given = vec![level.ok_or(WANTED)?, or(mean, 0), or(deviation, 1)];
    let [level, mean, mut deviation] = values(given, WANTED)?;
    if varies(&deviation) {
        // This is undefined where the deviation is negative, as the law is.
        deviation = power(call(Function::Sqrt, deviation), 2.into());
    } else {
        premises.push((chooser.copy(&deviation)?, "a standard deviation must be positive"));
    }
    if matches!(part, Part::Quantile | Part::UpperQuantile) {
        if varies(&level) {
            return Err("the normal quantile takes a constant probability");
        }
        let score =
            call(Function::Quantile, if logarithm { call(Function::Exp, level) } else { level });
        let offset = times(deviation, score);
        return Ok(sum(mean, if part == Part::Quantile { offset } else { offset.negated() }));
    }
    let root = |of: Ast| call(Function::Sqrt, of);
    let value = if part == Part::Density {
        let mut variance = power(chooser.copy(&deviation)?, 2.into());
        variance = if deviation == 1.into() { 2.into() } else { times(2.into(), variance) };
        let exponent = quotient(power(difference(level, mean), 2.into()), variance);
        let area = times(deviation, root(times(2.into(), Ast::Pi)));
        quotient(call(Function::Exp, exponent.negated()), area)
    } else {
        let gap =
            if part == Part::Above { difference(level, mean) } else { difference(mean, level) };
        quotient(call(Function::Erfc, quotient(gap, times(deviation, root(2.into())))), 2.into())
    };
    Ok(if logarithm { call(Function::Log, value) } else { value })
}

/// Excel's `NORM.DIST`, whose last argument asks for the distribution function or the density.
pub fn normal_or_density(
    mut arguments: Vec<Argument>,
    chooser: &mut Chooser,
    premises: &mut Vec<Premise>,
) -> Written {
    let is_cumulative = match arguments.pop().filter(|_| matches!(arguments.len(), 1 | 3)) {
        Some(Argument::Condition(flag)) => flag.settled(),
        Some(Argument::Value(Ast::Number(flag))) if flag == 0 || flag == 1 => Some(flag == 1),
        _ => None,
    };
    let is_cumulative = is_cumulative
        .ok_or("this function takes a level, a mean, a standard deviation, and TRUE or FALSE")?;
    normal(if is_cumulative { Part::Below } else { Part::Density }, arguments, chooser, premises)
}

/// Excel's `ROUNDUP`, which rounds away from zero to a number of decimal places.
pub fn round_up(arguments: Vec<Argument>, chooser: &mut Chooser) -> Written {
    const WANTED: &str = "this function takes a value, and a whole number of decimal places";
    let [value, places] = values(arguments, WANTED)?;
    let places = literal(&places).filter(Rational::is_integer).and_then(|n| n.numer().to_i8());
    let (definition, unit) = match places.ok_or(WANTED)? {
        0 => ("if(u < 0, floor(u), ceil(u))", None),
        places => {
            ("v*if(u < 0, floor(u/v), ceil(u/v))", Some(Rational::from(10).pow(-i32::from(places))))
        }
    };
    let given = [value].into_iter().chain(unit.map(Ast::Number));
    defined(definition, given.map(Argument::Value).collect(), chooser)
}

/// `\sqrt[index]{radicand}`, which for an odd index is real below zero too.
pub fn root(index: Ast, radicand: Ast, chooser: &mut Chooser) -> Written {
    let is_odd = literal(&index).map(|index| index.is_integer() && index.numer().is_odd());
    let definition = match is_odd {
        _ if literal(&radicand).is_some_and(|value| value >= 0) => "u^(1/v)",
        Some(false) => "u^(1/v)",
        Some(true) => "if(u < 0, -(-u)^(1/v), u^(1/v))",
        // The greatest odd number up to v is below v, unless v is odd.
        None => "if(u < 0, if(2*floor((v - 1)/2) + 1 < v, u^(1/v), -(-u)^(1/v)), u^(1/v))",
    };
    defined(definition, vec![Argument::Value(radicand), Argument::Value(index)], chooser)
}

/// The gamma function of a constant.
pub fn gamma(argument: Ast) -> Written {
    if varies(&argument) {
        return Err("the gamma function takes a constant; if `gamma` is a parameter, define it");
    }
    let doubled = literal(&argument).map(|value| value * 2u32).filter(Rational::is_integer);
    match doubled.and_then(|doubled| doubled.numer().to_u32()) {
        Some(doubled @ 1..=340) if doubled % 2 == 0 => {
            Ok(Ast::Number(Integer::from(Integer::factorial(doubled / 2 - 1)).into()))
        }
        // Gamma(n + 1/2) is sqrt(pi) times 1/2 times 3/2 ... times (2n - 1)/2.
        Some(doubled @ 1..=340) => {
            let odd: Integer = (1..doubled).step_by(2).map(Integer::from).product();
            let factor = Rational::from((odd, Integer::from(2).pow(doubled / 2)));
            Ok(times(Ast::Number(factor), call(Function::Sqrt, Ast::Pi)))
        }
        _ => Ok(call(Function::Gamma, argument)),
    }
}

/// The value of the first case that holds, or else `last`. Each case has the two sides of a
/// comparison and a value, and holds wherever an earlier one does. A few cases make a chain, which
/// prints as a list, and more make a balanced tree.
fn bisected(mut cases: Vec<(Relation, [Ast; 3])>, last: Ast) -> Ast {
    let later = cases.split_off(if cases.len() > 8 { cases.len() / 2 } else { cases.len().min(1) });
    let Some((relation, [level, knot, value])) = cases.pop() else { return last };
    Ast::If(relation, Box::new([level, knot, bisected(cases, value), bisected(later, last)]))
}

/// Points joined by straight lines.
struct Table {
    level: Ast,
    points: Vec<(Ast, Ast)>,
}

impl Table {
    fn new(
        [level, knots, heights]: [Option<Argument>; 3],
        premises: &mut Vec<Premise>,
    ) -> Written<Self> {
        const WANTED: &str = "a table takes a level, and two lists of two or more constants each";
        let (
            Some(Argument::Value(level)),
            Some(Argument::List(knots)),
            Some(Argument::List(heights)),
        ) = (level, knots, heights)
        else {
            return Err(WANTED);
        };
        if knots.len() != heights.len() {
            return Err("the two lists of a table must have the same length");
        }
        let point = |(knot, height)| values(vec![knot, height], WANTED).map(|[u, v]| (u, v));
        let points = knots.into_iter().zip(heights).map(point).collect::<Written<Vec<_>>>()?;
        if points.len() < 2 || points.iter().any(|(knot, _)| varies(knot)) {
            return Err(WANTED);
        }
        let step = |pair: &[(Ast, Ast)]| difference(pair[1].0.clone(), pair[0].0.clone());
        premises
            .extend(points.windows(2).map(|pair| (step(pair), "a table's levels must increase")));
        Ok(Self { level, points })
    }

    /// The line through point `index` and the next.
    fn line(&self, index: usize, chooser: &mut Chooser) -> Written {
        let [(from, low), (to, high)] = [&self.points[index], &self.points[index + 1]];
        let rise = difference(chooser.copy(high)?, chooser.copy(low)?);
        let run = difference(chooser.copy(to)?, chooser.copy(from)?);
        let slope = quotient(rise, run);
        let slope = literal(&slope).map_or(slope, number);
        if slope == 0.into() {
            return chooser.copy(low);
        }
        let past = difference(chooser.copy(&self.level)?, chooser.copy(from)?);
        Ok(sum(chooser.copy(low)?, times(slope, past)))
    }

    /// The table, with these values beyond its ends. `None` continues the nearest line.
    fn written(&self, [below, above]: [Option<Ast>; 2], chooser: &mut Chooser) -> Written {
        let mut pieces = Vec::from_iter(below.map(|value| (Relation::Less, 0, value)));
        let lines = self.points.len() - 1;
        for index in 0..lines - usize::from(above.is_none()) {
            pieces.push((Relation::LessOrEqual, index + 1, self.line(index, chooser)?));
        }
        let mut cases = Vec::new();
        for (relation, index, value) in pieces {
            let (level, knot) = (chooser.copy(&self.level)?, chooser.copy(&self.points[index].0)?);
            cases.push((relation, [level, knot, value]));
        }
        let above = above.map_or_else(|| self.line(lines - 1, chooser), Ok)?;
        Ok(bisected(cases, above))
    }

    fn ends(&self) -> [&(Ast, Ast); 2] {
        [&self.points[0], &self.points[self.points.len() - 1]]
    }
}

/// numpy's `interp(level, knots, heights, left, right)`, which is level beyond its ends.
pub fn interp(
    arguments: Vec<Argument>,
    chooser: &mut Chooser,
    premises: &mut Vec<Premise>,
) -> Written {
    const WANTED: &str = "this function takes a level, two lists, and perhaps `left` and `right`";
    let keywords: [&[&str]; 5] = [&[], &["xp"], &["fp"], &["left"], &["right"]];
    let [level, knots, heights, left, right] = placed(arguments, keywords, WANTED)?;
    let table = Table::new([level, knots, heights], premises)?;
    let [first, last] = table.ends().map(|(_, height)| Argument::Value(height.clone()));
    let beyond = values(vec![left.unwrap_or(first), right.unwrap_or(last)], WANTED)?;
    table.written(beyond.map(Some), chooser)
}

/// MATLAB's `interp1(knots, heights, level, 'linear', beyond)`, undefined beyond its ends by default.
pub fn interp1(
    arguments: Vec<Argument>,
    chooser: &mut Chooser,
    premises: &mut Vec<Premise>,
) -> Written {
    const WANTED: &str =
        "this function takes two lists, a level, and perhaps 'linear' and 'extrap'";
    let [knots, heights, level, method, beyond] = placed(arguments, [&[]; 5], WANTED)?;
    let table = Table::new([level, knots, heights], premises)?;
    match (method, beyond) {
        (None | Some(Argument::Word("linear")), None) => {
            let [(first, _), (last, _)] = table.ends();
            let past = difference(chooser.copy(&table.level)?, first.clone());
            let short = difference(last.clone(), chooser.copy(&table.level)?);
            let inside = times(0.into(), call(Function::Sqrt, times(past, short)));
            Ok(Ast::Sum(vec![table.written([None, None], chooser)?, inside]))
        }
        (Some(Argument::Word("linear")), Some(Argument::Word("extrap"))) => {
            table.written([None, None], chooser)
        }
        (Some(Argument::Word("linear")), Some(Argument::Value(value))) => {
            table.written([Some(chooser.copy(&value)?), Some(value)], chooser)
        }
        _ => Err(WANTED),
    }
}
