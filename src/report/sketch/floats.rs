//! One model in floating point: a family at the middle of its ranges.

use rug::Rational;

use crate::expr::{Expr, Scope, Tape, Var};
use crate::model::floats::{Formula, Values, ends, values_at};
use crate::model::{Costs, Parameter};
use crate::number::Interval;
use crate::simulate::ties::order_cost;
use crate::statement::Statement;
use crate::syntax::{Ast, Function};

/// Each function is NaN where it is undefined.
pub struct Floats<'a> {
    pub drift: Formula,
    pub variance: Formula,
    /// c0(x).
    pub holding: Formula,
    ordering: &'a Ast,
    parameters: &'a [(String, Parameter)],
    values: Values,
    pub domain: [f64; 2],
}

impl<'a> Floats<'a> {
    pub fn new(statement: &'a Statement, costs: &'a Costs) -> Self {
        let values = values_at(statement, 0.5);
        Self {
            drift: Formula::new(&statement.drift, &values),
            variance: Formula::new(&statement.noise.variance(), &values),
            holding: Formula::new(&costs.holding, &values),
            ordering: &costs.ordering,
            domain: ends(statement, &values),
            parameters: &statement.parameters,
            values,
        }
    }

    /// c1(y, z).
    pub fn ordering(&self, y: f64, z: f64) -> f64 {
        let mut values = self.values.clone();
        values.insert("z".to_owned(), z);
        Formula::new(self.ordering, &values).at(y)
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

    /// AG + c0 below y*, where G is c1(x, `z`) plus a constant (3.33). Differences would not do: a
    /// witness may lie where c1 is huge beside its curvature.
    pub fn generator_below(&self, z: f64) -> impl Fn(f64) -> f64 {
        let derivatives = self.derivatives_in_y();
        move |x| {
            let point = [0.0, x, z, z - x].map(Interval::of);
            let values = derivatives.as_ref().map(|tape| tape.values(&point)).unwrap_or_default();
            let ([Some(slope), Some(bend)], false) = (&values[..], self.ordering(x, z).is_nan())
            else {
                return f64::NAN;
            };
            self.variance.at(x) * bend.mid() / 2.0
                + self.drift.at(x) * slope.mid()
                + self.holding.at(x)
        }
    }

    /// The first and the second derivative of c1 in y.
    fn derivatives_in_y(&self) -> Option<Tape<f64>> {
        let mut scope = Scope::new();
        for (name, parameter) in self.parameters {
            let value = match parameter {
                Parameter::Value(value) => scope.constant(value).ok()?,
                Parameter::Range(..) => Expr::rational(Rational::from_f64(self.values[name])?),
            };
            scope.define(name, value);
        }
        let slope = scope.extended(self.ordering).ok()?.finite.value.derivative(Var::Y);
        Some(Tape::new(&[slope.clone(), slope.derivative(Var::Y)], &scope.ranges))
    }
}
