//! The model in floating point, on the clock that makes its noise constant.
//!
//! With d(clock) = sigma^2 dt, the level follows dX = (mu / sigma^2) d(clock) + dW. Between two
//! steps it is then close to a Brownian bridge, whatever the noise of the model.

use super::Failure;
use super::ties::order_cost;
use crate::model::floats::{Formula, Values, constant, ends, values_at};
use crate::model::{Model, Parameter};
use crate::statement::{Ast, Kind};
use crate::words::Words;

pub struct Process {
    drift: Formula,
    variance: Formula,
    /// c0, or the running reward of a harvest.
    per_time: Formula,
    /// c1, or the reward of a harvest.
    per_move: Ast,
    /// k5, if the model gives it.
    pub reflection: Option<f64>,
    values: Values,
    pub left: f64,
    pub right: f64,
    /// Whether the model's own left end is sticky.
    pub sticky: bool,
    /// The one level up to which an order may go, where that is not free.
    pub target: Option<f64>,
    /// A harvest's paths are drawn upside down, and its rewards are negative costs. Its formulas stay
    /// as they were typed.
    pub is_harvest: bool,
    pub words: &'static Words,
}

impl Process {
    pub fn new(model: &Model) -> Result<Self, Failure> {
        let statement = model.statement();
        let running = statement.band().and_then(|band| Some(band.as_cost(band.running.as_ref()?)));
        let (per_time, per_move, reflection) = match &statement.kind {
            Kind::Inventory(costs) => {
                (Some(&costs.holding), &costs.ordering, costs.reflection.as_ref())
            }
            Kind::Harvest(harvest) => (harvest.running.as_ref(), &harvest.reward, None),
            // A band's moves have their own formulas, for `payment`.
            Kind::Band(band) => (running.as_ref(), &Ast::Infinity, band.reflection.as_ref()),
            // `Model::admit` lets no other kind through.
            _ => {
                return Err(Failure::Refused(
                    "the model has no [costs] or [harvest] to simulate".into(),
                ));
            }
        };
        let is_range =
            |(_, parameter): &&(String, Parameter)| matches!(parameter, Parameter::Range(..));
        if let Some((name, _)) = statement.parameters.iter().find(is_range) {
            return Err(Failure::Refused(format!(
                "`{name}` is a range, and a simulation needs one value: add --set {name}=VALUE"
            )));
        }
        let values = values_at(statement, 0.0);
        let [a, b] = ends(statement, &values);
        let is_harvest = statement.harvest().is_some();
        let (left, right) = if is_harvest { (0.0 - b, 0.0 - a) } else { (a, b) };
        let restart = statement.harvest().and_then(|harvest| harvest.restart.as_ref());
        Ok(Self {
            drift: Formula::new(&statement.drift, &values),
            variance: Formula::new(&statement.noise.variance(), &values),
            target: restart.map(|level| 0.0 - constant(level, &values)),
            per_time: per_time.map_or(Formula::Constant(0.0), |rate| Formula::new(rate, &values)),
            per_move: per_move.clone(),
            reflection: reflection.map(|cost| constant(cost, &values)),
            left,
            right,
            sticky: statement.sticky,
            is_harvest,
            words: model.words(),
            values,
        })
    }

    /// The value of a formula in the parameters.
    pub fn constant(&self, formula: &Ast) -> f64 {
        constant(formula, &self.values)
    }

    /// c1(y, z).
    pub fn ordering(&self, y: f64, z: f64) -> f64 {
        self.oriented(order_cost(&self.per_move, &self.values, self.oriented(y), self.oriented(z)))
    }

    /// The value of a formula for a move from y to z, in the model's own levels.
    pub fn payment(&self, formula: &Ast, y: f64, z: f64) -> f64 {
        order_cost(formula, &self.values, y, z)
    }

    /// A level or a sum of money in the model's terms for one of this process, and the other way round.
    pub fn oriented(&self, level: f64) -> f64 {
        if self.is_harvest { 0.0 - level } else { level }
    }

    pub fn holding(&self, x: f64) -> f64 {
        self.oriented(self.per_time.at(self.oriented(x)))
    }

    /// sigma^2, or NaN where it is not positive.
    pub fn variance(&self, x: f64) -> f64 {
        let variance = self.variance.at(self.oriented(x));
        if variance > 0.0 { variance } else { f64::NAN }
    }

    /// mu / sigma^2: the drift on the new clock.
    pub fn pull(&self, x: f64) -> f64 {
        self.oriented(self.drift.at(self.oriented(x))) / self.variance(x)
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
