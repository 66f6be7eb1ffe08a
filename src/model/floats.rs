//! Evaluates a formula in floating point.

use std::collections::BTreeMap;

use crate::number::{Interval, Smooth};
use crate::statement::{Ast, Function, Parameter, Relation, Role, Statement};

/// A formula in one variable, with its constants folded. It is NaN where it is undefined.
pub enum Formula {
    Constant(f64),
    Variable,
    /// A constant plus multiples of formulas.
    Sum(f64, Vec<(f64, Formula)>),
    /// Factors, with `true` for a divisor.
    Product(Vec<(bool, Formula)>),
    /// A power that is half of a small integer.
    HalfPower(Box<Formula>, i32),
    Power(Box<[Formula; 2]>),
    Call(fn(f64) -> f64, Box<Formula>),
    /// The greatest (`true`) or least of several.
    Extreme(bool, Vec<Formula>),
    If(Relation, Box<[Formula; 4]>),
}

/// The values of names. Any other name is the variable.
pub type Values = BTreeMap<String, f64>;

fn function(function: Function) -> fn(f64) -> f64 {
    match function {
        Function::Exp => f64::exp,
        Function::Log => f64::ln,
        Function::Sqrt => f64::sqrt,
        Function::Abs => f64::abs,
        Function::Sin => f64::sin,
        Function::Cos => f64::cos,
        Function::Tanh => f64::tanh,
        Function::Sinh => f64::sinh,
        Function::Cosh => f64::cosh,
        Function::Atan => f64::atan,
        Function::Erf => pxfm::f_erf,
        Function::Erfc => pxfm::f_erfc,
        Function::Floor => f64::floor,
        Function::Ceil => f64::ceil,
        Function::Gamma => |u| rug::Float::with_val(53, u).gamma().to_f64(),
        Function::Quantile => |p| {
            Smooth::Quantile.range(&Interval::of(p)).map_or(f64::NAN, |x: Interval<f64>| x.mid())
        },
    }
}

/// The value of a formula all of whose names have values.
pub fn constant(ast: &Ast, values: &Values) -> f64 {
    Formula::new(ast, values).at(f64::NAN)
}

/// Each parameter in floating point, and a range at this share of its length.
pub fn values_at(statement: &Statement, share: f64) -> Values {
    let mut values = Values::new();
    for (name, parameter) in &statement.parameters {
        let value = match parameter {
            Parameter::Value(value) => constant(value, &values),
            Parameter::Range(low, high) => {
                (1.0 - share) * constant(low, &values) + share * constant(high, &values)
            }
        };
        values.insert(name.clone(), value);
    }
    values
}

pub fn ends(statement: &Statement, values: &Values) -> [f64; 2] {
    let [left, right] =
        statement.domain.each_ref().map(|end| end.as_ref().map(|end| constant(end, values)));
    [left.unwrap_or(f64::NEG_INFINITY), right.unwrap_or(f64::INFINITY)]
}

/// A plain level inside a domain.
pub fn inner_level([a, b]: [f64; 2]) -> f64 {
    match [a.is_finite(), b.is_finite()] {
        [true, true] => a.midpoint(b),
        [true, false] => a + a.abs().max(1.0),
        [false, true] => b - b.abs().max(1.0),
        [false, false] => 0.0,
    }
}

impl Formula {
    pub fn new(ast: &Ast, values: &Values) -> Self {
        let new = |ast| Self::new(ast, values);
        let formula = match ast {
            Ast::Number(value) => Self::Constant(value.to_f64()),
            Ast::Name(name) => values.get(name).map_or(Self::Variable, |v| Self::Constant(*v)),
            Ast::Pi => Self::Constant(std::f64::consts::PI),
            Ast::E => Self::Constant(std::f64::consts::E),
            Ast::Infinity => Self::Constant(f64::INFINITY),
            Ast::Neg(inner) => Self::sum([(-1.0, new(inner))]),
            Ast::Sum(terms) => Self::sum(terms.iter().map(|term| (1.0, new(term)))),
            Ast::Product(factors) => {
                Self::product(factors.iter().map(|(role, f)| (*role == Role::Divisor, new(f))))
            }
            Ast::Power(base, exponent) => match new(exponent) {
                Self::Constant(p) if (2.0 * p).fract() == 0.0 && p.abs() <= 32.0 => {
                    Self::HalfPower(Box::new(new(base)), (2.0 * p) as i32)
                }
                exponent => Self::Power(Box::new([new(base), exponent])),
            },
            Ast::Call(f, argument) => Self::Call(function(*f), Box::new(new(argument))),
            Ast::Min(items) => Self::Extreme(false, items.iter().map(new).collect()),
            Ast::Max(items) => Self::Extreme(true, items.iter().map(new).collect()),
            Ast::If(relation, parts) => Self::If(*relation, Box::new(parts.each_ref().map(new))),
        };
        if formula.varies() { formula } else { Self::Constant(formula.at(f64::NAN)) }
    }

    fn sum(parts: impl IntoIterator<Item = (f64, Self)>) -> Self {
        let (mut offset, mut terms) = (0.0, Vec::new());
        for (scale, part) in parts {
            match part {
                Self::Constant(value) => offset += scale * value,
                Self::Sum(value, inner) => {
                    offset += scale * value;
                    terms.extend(inner.into_iter().map(|(k, term)| (scale * k, term)));
                }
                _ => terms.push((scale, part)),
            }
        }
        Self::Sum(offset, terms)
    }

    fn product(parts: impl Iterator<Item = (bool, Self)>) -> Self {
        let (mut scale, mut factors) = (1.0, Vec::new());
        for (divisor, part) in parts {
            match part {
                Self::Constant(value) if divisor => scale /= value,
                Self::Constant(value) => scale *= value,
                _ => factors.push((divisor, part)),
            }
        }
        let rest = match &factors[..] {
            [] => Self::Constant(1.0),
            [(false, _)] => factors.remove(0).1,
            _ => Self::Product(factors),
        };
        if scale == 1.0 { rest } else { Self::sum([(scale, rest)]) }
    }

    /// Whether the variable occurs, given that the parts are already folded.
    fn varies(&self) -> bool {
        let live = |part: &Self| !matches!(part, Self::Constant(_));
        match self {
            Self::Constant(_) => false,
            Self::Variable | Self::Product(_) => true,
            Self::Sum(_, terms) => !terms.is_empty(),
            Self::HalfPower(inner, _) | Self::Call(_, inner) => live(inner),
            Self::Power(parts) => parts.iter().any(live),
            Self::Extreme(_, items) => items.iter().any(live),
            Self::If(_, parts) => parts.iter().any(live),
        }
    }

    #[inline(always)]
    pub fn at(&self, x: f64) -> f64 {
        match self {
            Self::Constant(value) => *value,
            Self::Variable => x,
            _ => self.compound(x),
        }
    }

    fn compound(&self, x: f64) -> f64 {
        match self {
            Self::Constant(value) => *value,
            Self::Variable => x,
            Self::Sum(offset, terms) => terms.iter().fold(*offset, |sum, (k, f)| sum + k * f.at(x)),
            Self::Product(factors) => factors.iter().fold(1.0, |product, (divisor, factor)| {
                if *divisor { product / factor.at(x) } else { product * factor.at(x) }
            }),
            Self::HalfPower(base, 4) => base.at(x).powi(2),
            Self::HalfPower(base, halves) if halves % 2 == 0 => base.at(x).powi(halves / 2),
            Self::HalfPower(base, halves) => base.at(x).sqrt().powi(*halves),
            Self::Power(parts) => parts[0].at(x).powf(parts[1].at(x)),
            Self::Call(function, argument) => function(argument.at(x)),
            Self::Extreme(greatest, items) => {
                let better =
                    |best: f64, v: f64| v.is_nan() || if *greatest { v > best } else { v < best };
                let values = items.iter().map(|item| item.at(x));
                values.reduce(|best, v| if better(best, v) { v } else { best }).unwrap_or(f64::NAN)
            }
            Self::If(relation, parts) => {
                let Some(order) = parts[0].at(x).partial_cmp(&parts[1].at(x)) else {
                    return f64::NAN;
                };
                let holds = match relation {
                    Relation::Less => order.is_lt(),
                    Relation::LessOrEqual => order.is_le(),
                    Relation::Greater => order.is_gt(),
                    Relation::GreaterOrEqual => order.is_ge(),
                };
                parts[if holds { 2 } else { 3 }].at(x)
            }
        }
    }
}
