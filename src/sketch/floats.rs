//! One model in floating point: a family at the middle of its ranges.

use std::f64::consts::{E, FRAC_2_SQRT_PI, PI};

use crate::model::{Costs, Noise, Parameter};
use crate::simulate::formula::{Formula, Values, constant};
use crate::simulate::ties::order_cost;
use crate::statement::Statement;
use crate::syntax::{Ast, Function, Relation, Role};

/// Each function is NaN where it is undefined.
pub struct Floats<'a> {
    pub drift: Formula,
    noise: Formula,
    /// Whether `noise` is sigma, not its square.
    squared: bool,
    /// c0(x).
    pub holding: Formula,
    ordering: &'a Ast,
    values: Values,
    pub domain: [f64; 2],
}

impl<'a> Floats<'a> {
    pub fn new(statement: &Statement, costs: &'a Costs) -> Self {
        let mut values = Values::new();
        for (name, parameter) in &statement.parameters {
            let value = match parameter {
                Parameter::Value(value) => constant(value, &values),
                Parameter::Range(low, high) => {
                    constant(low, &values).midpoint(constant(high, &values))
                }
            };
            values.insert(name.clone(), value);
        }
        let end =
            |i: usize, or| statement.domain[i].as_ref().map_or(or, |end| constant(end, &values));
        let (Noise::Diffusion(noise) | Noise::Variance(noise)) = &statement.noise;
        Self {
            drift: Formula::new(&statement.drift, &values),
            noise: Formula::new(noise, &values),
            squared: matches!(statement.noise, Noise::Diffusion(_)),
            holding: Formula::new(&costs.holding, &values),
            ordering: &costs.ordering,
            domain: [end(0, f64::NEG_INFINITY), end(1, f64::INFINITY)],
            values,
        }
    }

    /// sigma(x)^2.
    pub fn variance(&self, x: f64) -> f64 {
        self.noise.at(x).powi(if self.squared { 2 } else { 1 })
    }

    /// c1(y, z).
    pub fn ordering(&self, y: f64, z: f64) -> f64 {
        self.jet(self.ordering, y, z)[0]
    }

    /// c1(y, z) for a certified pair, whose size may sit on a break.
    pub fn ordering_at_best(&self, y: f64, z: f64) -> f64 {
        order_cost(self.ordering, &self.values, y, z)
    }

    /// Whether c1 is written in pieces.
    pub fn has_tariff(&self) -> bool {
        self.ordering.nodes().any(|(node, _)| {
            matches!(node, Ast::If(..) | Ast::Min(_) | Ast::Max(_))
                || matches!(node, Ast::Call(Function::Floor | Function::Ceil, _))
        })
    }

    /// AG + c0 at a level `x` below y*, where G is c1(x, `z`) plus a constant (3.33).
    pub fn generator_below(&self, x: f64, z: f64) -> f64 {
        let [_, slope, bend] = self.jet(self.ordering, x, z);
        self.variance(x) * bend / 2.0 + self.drift.at(x) * slope + self.holding.at(x)
    }

    /// Differences would not do: a witness may lie where c1 is huge beside its curvature.
    fn jet(&self, ast: &Ast, y: f64, z: f64) -> Jet {
        let of = |ast| self.jet(ast, y, z);
        let fixed = |value| [value, 0.0, 0.0];
        let extreme = |items: &[Ast], sign: f64| {
            let better =
                |a: Jet, b: Jet| if b[0].is_nan() || sign * b[0] > sign * a[0] { b } else { a };
            items.iter().map(|item| self.jet(item, y, z)).reduce(better).unwrap_or(UNDEFINED)
        };
        match ast {
            Ast::Number(value) => fixed(value.to_f64()),
            Ast::Name(name) if name == "y" => [y, 1.0, 0.0],
            Ast::Name(name) => fixed(self.values.get(name).copied().unwrap_or(z)),
            Ast::Pi => fixed(PI),
            Ast::E => fixed(E),
            Ast::Infinity => fixed(f64::INFINITY),
            Ast::Neg(inner) => of(inner).map(|part| -part),
            Ast::Sum(terms) => {
                terms.iter().map(of).fold(fixed(0.0), |a, b| [0, 1, 2].map(|i| a[i] + b[i]))
            }
            Ast::Product(factors) => factors.iter().fold(fixed(1.0), |product, (role, factor)| {
                times(
                    product,
                    if *role == Role::Divisor { power(of(factor), -1.0) } else { of(factor) },
                )
            }),
            Ast::Power(base, exponent) => match of(exponent) {
                [p, 0.0, 0.0] => power(of(base), p),
                p => call(Function::Exp, times(p, call(Function::Log, of(base)))),
            },
            Ast::Call(function, argument) => call(*function, of(argument)),
            Ast::Min(items) => extreme(items, -1.0),
            Ast::Max(items) => extreme(items, 1.0),
            Ast::If(relation, parts) => {
                let Some(order) = of(&parts[0])[0].partial_cmp(&of(&parts[1])[0]) else {
                    return UNDEFINED;
                };
                let holds = match relation {
                    Relation::Less => order.is_lt(),
                    Relation::LessOrEqual => order.is_le(),
                    Relation::Greater => order.is_gt(),
                    Relation::GreaterOrEqual => order.is_ge(),
                };
                of(&parts[if holds { 2 } else { 3 }])
            }
        }
    }
}

/// A value with its first and second derivatives in y.
type Jet = [f64; 3];

const UNDEFINED: Jet = [f64::NAN; 3];

fn times(a: Jet, b: Jet) -> Jet {
    [a[0] * b[0], a[1] * b[0] + a[0] * b[1], a[2] * b[0] + 2.0 * a[1] * b[1] + a[0] * b[2]]
}

/// The chain rule. An inner derivative of zero wins over an infinite outer one.
fn compose(outer: Jet, inner: Jet) -> Jet {
    let by = |outer: f64, inner: f64| if inner == 0.0 { 0.0 } else { outer * inner };
    [outer[0], by(outer[1], inner[1]), by(outer[2], inner[1].powi(2)) + by(outer[1], inner[2])]
}

fn power(base: Jet, p: f64) -> Jet {
    let term = |factor: f64, p: f64| if factor == 0.0 { 0.0 } else { factor * base[0].powf(p) };
    compose([base[0].powf(p), term(p, p - 1.0), term(p * (p - 1.0), p - 2.0)], base)
}

fn call(function: Function, inner: Jet) -> Jet {
    let u = inner[0];
    let bell = || FRAC_2_SQRT_PI * (-u * u).exp();
    let outer = match function {
        Function::Exp => [u.exp(); 3],
        Function::Log => [u.ln(), 1.0 / u, -1.0 / (u * u)],
        Function::Sqrt => return power(inner, 0.5),
        Function::Abs => [u.abs(), u.signum(), 0.0],
        Function::Sin => [u.sin(), u.cos(), -u.sin()],
        Function::Cos => [u.cos(), -u.sin(), -u.cos()],
        Function::Tanh => [u.tanh(), u.cosh().powi(-2), -2.0 * u.tanh() * u.cosh().powi(-2)],
        Function::Sinh => [u.sinh(), u.cosh(), u.sinh()],
        Function::Cosh => [u.cosh(), u.sinh(), u.cosh()],
        Function::Atan => [u.atan(), 1.0 / (1.0 + u * u), -2.0 * u / (1.0 + u * u).powi(2)],
        Function::Erf => [pxfm::f_erf(u), bell(), -2.0 * u * bell()],
        Function::Erfc => [pxfm::f_erfc(u), -bell(), 2.0 * u * bell()],
        Function::Floor => [u.floor(), 0.0, 0.0],
        Function::Ceil => [u.ceil(), 0.0, 0.0],
        Function::Gamma => [rug::Float::with_val(53, u).gamma().to_f64(), 0.0, 0.0],
    };
    compose(outer, inner)
}
