//! Exact values along one axis: a list, or an even or a logarithmic grid.

use std::fmt;

use rug::float::Round;
use rug::{Float, Rational, ops::Pow};

use crate::limits;
use crate::number::decimal;
use crate::syntax::{Ast, Role, number_text, parse_plain};

/// Bits in a typed value, so that every point between two can be written as a number.
const BITS: u32 = limits::NUMBER_DIGITS as u32 / 4;
/// Significant digits in an inner point of a logarithmic grid.
const LOG_DIGITS: usize = 15;

#[derive(Clone, Debug)]
pub enum Values {
    /// `count` points, ends included, with equal steps or else with equal ratios.
    Grid {
        from: Rational,
        to: Rational,
        count: u64,
        log: bool,
    },
    List(Vec<Rational>),
}

/// The value of a formula in numbers and `+ - * / ^`, if it is a rational of modest size.
fn rational(ast: &Ast) -> Option<Rational> {
    let modest = |value: Rational| {
        (value.numer().significant_bits().max(value.denom().significant_bits()) <= BITS)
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

/// The exact value of a decimal or a fraction.
pub fn number(text: &str) -> Result<Rational, String> {
    rational(&parse_plain(text).map_err(|error| error.to_string())?).ok_or_else(|| {
        format!("`{text:.60}` must be a decimal or a fraction, within the limit of {BITS} bits")
    })
}

/// `value` as a decimal that a CSV reader takes for a number: exact if it can be, and otherwise
/// to `digits` digits, or the 17 that fix a double if that is more.
pub fn numeral(value: &Rational, digits: usize) -> String {
    let exact = number_text(value);
    match exact.contains('/') {
        true => decimal::text(
            &Float::with_val(128 + 4 * digits as u32, value),
            digits.max(17),
            Round::Nearest,
        ),
        false => exact,
    }
}

pub fn is_decimal(value: &Rational) -> bool {
    !number_text(value).contains('/')
}

impl Values {
    /// Reads `FROM:TO:COUNT` or `FROM:TO:COUNT:log`. A message shows `lead` in front of these.
    pub fn grid(text: &str, lead: &str) -> Result<Self, String> {
        let (from, to, count, log) = match text.split(':').map(str::trim).collect::<Vec<_>>()[..] {
            [from, to, count] if from != "log" => (from, to, count, false),
            [from, to, count, "log"] | ["log", from, to, count] => (from, to, count, true),
            _ => return Err(format!("expected {lead}FROM:TO:COUNT, or {lead}FROM:TO:COUNT:log")),
        };
        let (from, to, limit) = (number(from)?, number(to)?, limits::GRID_POINTS);
        if log && Rational::from(&from * &to) <= 0 {
            return Err("the ends of a logarithmic grid need the same sign, and not zero".into());
        }
        match count.parse() {
            Ok(1) if from != to => Err("one point cannot cover two different ends".to_owned()),
            Ok(count) if (1..=limit).contains(&count) => Ok(Self::Grid { from, to, count, log }),
            _ => Err(format!("COUNT is the number of points, from 1 to the limit of {limit}")),
        }
    }

    /// Reads values between commas.
    pub fn list(text: &str) -> Result<Self, String> {
        if text.contains(['[', ']', ';']) {
            return Err("write a list as 0.5,1,2 and a grid as FROM:TO:COUNT".to_owned());
        }
        let item = |item: &str| match item.trim().as_bytes() {
            [] => Err("the list has an empty value".to_owned()),
            [b'0', b'0'..=b'9', ..] => Err(format!(
                "`{item:.60}` looks like the rest of a number; in a list a comma parts two values"
            )),
            _ => number(item),
        };
        text.split(',').map(item).collect::<Result<_, _>>().map(Self::List)
    }

    pub fn len(&self) -> u64 {
        match self {
            Self::Grid { count, .. } => *count,
            Self::List(values) => values.len() as u64,
        }
    }

    /// The value at `index`, counted from 0.
    pub fn at(&self, index: u64) -> Rational {
        let (from, to, count, log) = match self {
            Self::Grid { from, to, count, log } => (from, to, count, *log),
            Self::List(values) => return values[index as usize].clone(),
        };
        let share = Rational::from((index, (count - 1).max(1)));
        if !log || share.is_integer() {
            return share * Rational::from(to - from) + from;
        }
        // MPFR rounds correctly, so every machine gets the same decimal.
        let ratio = Float::with_val(128, Rational::from(to / from));
        let value = ratio.pow(Float::with_val(128, share)) * from;
        decimal::parse(&decimal::text(&value, LOG_DIGITS, Round::Nearest))
            .expect("a finite float prints as a decimal")
    }

    /// Whether every value has a finite decimal.
    pub fn are_decimals(&self) -> bool {
        match self {
            // These fix the step of an even grid, and the inner points of the other kind are rounded.
            Self::Grid { count, .. } => {
                [0, 1.min(count - 1), count - 1].iter().all(|&index| is_decimal(&self.at(index)))
            }
            Self::List(values) => values.iter().all(is_decimal),
        }
    }
}

/// The values as they could be typed. A sweep's fingerprint rests on this text.
impl fmt::Display for Values {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Grid { from, to, count, log } => {
                write!(f, "{from}:{to}:{count}{}", if *log { ":log" } else { "" })
            }
            Self::List(values) => {
                f.write_str(&values.iter().map(Rational::to_string).collect::<Vec<_>>().join(","))
            }
        }
    }
}
