//! The model in floating point, on the clock that makes its noise constant.
//!
//! With d(clock) = sigma^2 dt, the level follows dX = (mu / sigma^2) d(clock) + dW. Between two
//! steps it is then close to a Brownian bridge, whatever the noise of the model.

use super::Failure;
use super::formula::{Formula, Values, constant};
use super::ties::order_cost;
use crate::kernel::control::mirror::as_inventory;
use crate::model::{Costs, Model, Noise, Parameter};
use crate::syntax::Ast;

pub struct Process {
    drift: Formula,
    noise: Formula,
    /// Whether `noise` is sigma, not its square.
    squared: bool,
    holding: Formula,
    costs: Costs,
    values: Values,
    pub left: f64,
    pub right: f64,
    /// Whether the model's own left end is sticky.
    pub sticky: bool,
    /// The one level up to which an order may go, where that is not free.
    pub target: Option<f64>,
    /// Whether this is the mirror image of a harvest.
    pub is_harvest: bool,
}

impl Process {
    pub fn new(model: &Model) -> Result<Self, Failure> {
        let statement = as_inventory(model.statement());
        let Some(costs) = statement.costs() else {
            return Err(Failure::Refused(
                "the model has no [costs] or [harvest] to simulate".into(),
            ));
        };
        let mut values = Values::new();
        for (name, parameter) in &statement.parameters {
            let Parameter::Value(value) = parameter else {
                return Err(Failure::Refused(format!(
                    "`{name}` is a range, and a simulation needs one value: add --set {name}=VALUE"
                )));
            };
            values.insert(name.clone(), constant(value, &values));
        }
        let end = |end: &Option<Ast>, or| end.as_ref().map_or(or, |end| constant(end, &values));
        let (Noise::Diffusion(noise) | Noise::Variance(noise)) = &statement.noise;
        let restart = model.statement().harvest().and_then(|harvest| harvest.restart.as_ref());
        Ok(Self {
            drift: Formula::new(&statement.drift, &values),
            noise: Formula::new(noise, &values),
            squared: matches!(statement.noise, Noise::Diffusion(_)),
            holding: Formula::new(&costs.holding, &values),
            costs: costs.clone(),
            left: end(&statement.domain[0], f64::NEG_INFINITY),
            right: end(&statement.domain[1], f64::INFINITY),
            target: restart.map(|level| 0.0 - constant(level, &values)),
            sticky: model.statement().sticky,
            is_harvest: model.statement().harvest().is_some(),
            values,
        })
    }

    /// The value of a formula in the parameters.
    pub fn constant(&self, formula: &Ast) -> f64 {
        constant(formula, &self.values)
    }

    /// c1(y, z).
    pub fn ordering(&self, y: f64, z: f64) -> f64 {
        order_cost(&self.costs.ordering, &self.values, y, z)
    }

    /// The model's own level for one of this process, and the other way round.
    pub fn own(&self, level: f64) -> f64 {
        if self.is_harvest { 0.0 - level } else { level }
    }

    /// The words for an inventory, or those for a harvest.
    pub fn say(&self, inventory: &'static str, harvest: &'static str) -> &'static str {
        if self.is_harvest { harvest } else { inventory }
    }

    /// k5, if the model gives it.
    pub fn reflection(&self) -> Option<f64> {
        self.costs.reflection.as_ref().map(|cost| self.constant(cost))
    }

    pub fn holding(&self, x: f64) -> f64 {
        self.holding.at(x)
    }

    /// sigma^2, or NaN where it is not positive.
    pub fn variance(&self, x: f64) -> f64 {
        let noise = self.noise.at(x);
        let variance = if self.squared { noise * noise } else { noise };
        if variance > 0.0 { variance } else { f64::NAN }
    }

    /// mu / sigma^2: the drift on the new clock.
    pub fn pull(&self, x: f64) -> f64 {
        self.drift.at(x) / self.variance(x)
    }

    /// Roughly the real time that the level takes to move `distance` from `x`.
    pub fn time_to_move(&self, x: f64, distance: f64) -> f64 {
        distance * distance.min(1.0 / self.pull(x).abs()) / self.variance(x)
    }
}

/// The nearest that a path comes to `end` before it counts as there, for a policy of size `span`.
pub fn resolution(end: f64, span: f64) -> f64 {
    (end.abs() * 1e-14).max(span * 1e-24)
}
