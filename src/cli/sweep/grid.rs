//! The exact points of a sweep, and their division into shards.

use std::str::FromStr;

use rug::{Rational, ops::Pow};

use crate::cli::common::assignment;
use crate::limits;
use crate::model::{Error, Model};
use crate::sketch::Dimension;
use crate::syntax::{Ast, Role, number_text, parse_plain};

/// Bits in an end of an axis, so that every point between can be written as a number.
const END_BITS: u32 = limits::NUMBER_DIGITS as u32 / 4;

/// Evenly spaced values of one parameter, ends included.
#[derive(Clone)]
pub struct Axis {
    name: String,
    from: Rational,
    to: Rational,
    count: u64,
}

/// The value of a formula in numbers and `+ - * / ^`, if it is a rational of modest size.
fn rational(ast: &Ast) -> Option<Rational> {
    let modest = |value: Rational| {
        (value.numer().significant_bits().max(value.denom().significant_bits()) <= END_BITS)
            .then_some(value)
    };
    modest(match ast {
        Ast::Number(value) => value.clone(),
        Ast::Neg(inner) => -rational(inner)?,
        Ast::Sum(terms) => {
            terms.iter().try_fold(Rational::new(), |a, b| modest(a + rational(b)?))?
        }
        Ast::Product(factors) => factors.iter().try_fold(Rational::from(1), |a, (role, b)| {
            let b = rational(b)?;
            if *role == Role::Divisor { (b != 0).then(|| a / b) } else { Some(a * b) }
                .and_then(modest)
        })?,
        Ast::Power(base, exponent) => {
            let exponent = rational(exponent).filter(Rational::is_integer)?.numer().to_i8()?;
            rational(base).filter(|base| *base != 0)?.pow(i32::from(exponent))
        }
        _ => return None,
    })
}

impl FromStr for Axis {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let (name, range) = assignment(text)?;
        let [from, to, count] = range.split(':').collect::<Vec<_>>()[..] else {
            return Err("expected NAME=FROM:TO:COUNT, such as k1=1:3:21".to_owned());
        };
        let end = |text: &str| {
            rational(&parse_plain(text).map_err(|error| error.to_string())?).ok_or_else(|| {
                format!(
                    "an end must be a decimal or a fraction, within the limit of {END_BITS} bits"
                )
            })
        };
        let (from, to) = (end(from)?, end(to)?);
        let limit = limits::GRID_POINTS;
        match count.trim().parse() {
            Ok(1) if from != to => Err("one point cannot cover two different ends".to_owned()),
            Ok(count) if (1..=limit).contains(&count) => Ok(Self { name, from, to, count }),
            _ => Err(format!("COUNT is the number of points, from 1 to the limit of {limit}")),
        }
    }
}

impl Axis {
    fn value(&self, index: u64) -> String {
        let share = Rational::from((index, (self.count - 1).max(1)));
        number_text(&(share * Rational::from(&self.to - &self.from) + &self.from))
    }
}

/// Every `count`-th point, starting from point `number`, counted from 1.
#[derive(Clone, Copy)]
pub struct Shard {
    number: u64,
    count: u64,
}

impl FromStr for Shard {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let numbers = text.split_once('/').and_then(|(i, n)| i.parse().ok().zip(n.parse().ok()));
        match numbers {
            Some((number, count)) if (1..=count).contains(&number) => Ok(Self { number, count }),
            _ => Err("expected I/N with I from 1 to N, such as 2/8"),
        }
    }
}

/// One shard of a grid. The last axis varies fastest.
pub struct Grid {
    axes: Vec<Axis>,
    shard: Shard,
    /// The number of points in the shard.
    pub size: u64,
}

impl Grid {
    pub fn new(model: &Model, axes: &[Axis], shard: Shard) -> Result<Self, Error> {
        let mut named: Vec<Axis> = Vec::new();
        let mut points = 1_u64;
        for axis in axes {
            let name = model.parameter_name(&axis.name)?;
            if named.iter().any(|earlier| earlier.name == name) {
                return Err(Error::new(format!("`{name}` is varied twice")));
            }
            points = points.saturating_mul(axis.count);
            named.push(Axis { name, ..axis.clone() });
        }
        if points > limits::GRID_POINTS {
            let limit = limits::GRID_POINTS;
            return Err(Error::new(format!("the grid is past the limit of {limit} points")));
        }
        let size = points.saturating_sub(shard.number - 1).div_ceil(shard.count);
        Ok(Self { axes: named, shard, size })
    }

    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.axes.iter().map(|axis| axis.name.as_str())
    }

    /// The axes, for a plot.
    pub fn dimensions(&self) -> Vec<Dimension> {
        let dimension = |Axis { name, from, to, count }: &Axis| Dimension {
            name: name.clone(),
            from: from.to_f64(),
            to: to.to_f64(),
            count: *count,
        };
        self.axes.iter().map(dimension).collect()
    }

    /// The place along each axis of the shard's point `index`, counted from 0.
    pub fn indices(&self, index: u64) -> Vec<u64> {
        let mut rest = index * self.shard.count + self.shard.number - 1;
        let mut indices = Vec::new();
        for axis in self.axes.iter().rev() {
            indices.push(rest % axis.count);
            rest /= axis.count;
        }
        indices.reverse();
        indices
    }

    /// The names and values at the shard's point `index`.
    pub fn point(&self, index: u64) -> Vec<(String, String)> {
        let places = self.axes.iter().zip(self.indices(index));
        places.map(|(axis, place)| (axis.name.clone(), axis.value(place))).collect()
    }

    /// A text that is the same for all shards of one grid, and differs between grids.
    pub fn identity(&self) -> String {
        self.axes.iter().map(|a| format!("{}={}:{}:{} ", a.name, a.from, a.to, a.count)).collect()
    }
}
