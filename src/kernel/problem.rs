//! A model's formulas in exact form, for one box of parameter values.

use super::context::{Context, Options, Span};
use crate::expr::{Expr, Fault, Formula, Scope, Var};
use crate::model::{Model, Noise, Parameter};
use crate::number::{Big, Interval, Signs};

/// The diffusion (1.1).
#[derive(Clone, Debug)]
pub struct Process {
    pub domain: Span,
    /// The level x, marked positive where the domain is.
    pub x: Expr,
    pub drift: Formula,
    /// sigma^2.
    pub variance: Formula,
    /// rho = -2 mu / sigma^2, the logarithmic derivative of the scale density.
    pub rate: Expr,
    /// Whether a regular left end is sticky; otherwise it reflects.
    pub sticky: bool,
}

impl Process {
    /// 2 f / sigma^2, the source in the equation w' = rho w - source that w_f solves.
    pub fn source(&self, f: &Expr) -> Expr {
        Expr::int(2) * f / &self.variance.value
    }

    /// The generator (2.1), applied between kinks.
    pub fn generator(&self, f: &Expr) -> Expr {
        let slope = f.derivative(Var::X);
        &self.variance.value * slope.derivative(Var::X) * Expr::half() + &self.drift.value * slope
    }
}

#[derive(Clone, Debug)]
pub struct Costs {
    /// c0(x).
    pub holding: Formula,
    /// c1(y, z), inside the domain.
    pub ordering: Formula,
    /// c1(y, z) with no sign assumed of y and z, so that it also holds at the ends.
    pub ordering_as_typed: Formula,
    pub reflection: Option<Expr>,
}

#[derive(Clone, Debug)]
pub struct Problem {
    pub context: Context,
    pub scope: Scope,
    pub process: Process,
    pub costs: Option<Costs>,
}

/// A ranged parameter's name and interval.
type Ranged = (String, Interval<Big>);

/// Binds a model's parameters. `part` narrows the ranges, in order; those that it lacks stay whole.
pub fn bind(model: &Model, part: &[Interval<Big>]) -> Result<(Scope, Vec<Ranged>), Fault> {
    let (mut scope, mut ranged) = (Scope::new(), Vec::new());
    for (name, parameter) in &model.statement().parameters {
        match parameter {
            Parameter::Value(value) => scope.bind(name, value)?,
            Parameter::Range(lo, hi) => {
                scope.bind_range(name, lo, hi)?;
                if let Some(whole) = scope.ranges.get(name) {
                    let range = part.get(ranged.len()).unwrap_or(whole).clone();
                    // The whole range is rounded outward, and a cut may fall in the excess.
                    if !scope.meets_range(&range, lo, hi)? {
                        return Err(Fault(format!("this box may lie outside the range of {name}")));
                    }
                    scope.bind_interval(name, range.clone());
                    ranged.push((name.clone(), range));
                }
            }
        }
    }
    Ok((scope, ranged))
}

impl Problem {
    pub fn new(model: &Model, part: &[Interval<Big>], options: &Options) -> Result<Self, Fault> {
        Self::in_scope(model, bind(model, part)?.0, options)
    }

    /// The problem with the parameters as `scope` binds them.
    pub fn in_scope(model: &Model, mut scope: Scope, options: &Options) -> Result<Self, Fault> {
        let [left, right] = model
            .statement()
            .domain
            .each_ref()
            .map(|end| end.as_ref().map(|end| scope.constant(end)).transpose());
        let domain = Span([left?, right?]);
        let as_typed = model
            .statement()
            .costs
            .as_ref()
            .map(|costs| scope.formula(&costs.ordering))
            .transpose()?;
        let positive = domain.0[0]
            .as_ref()
            .is_some_and(|left| scope.ranges.signs(left).within(Signs::NON_NEGATIVE));
        scope.set_variables(positive);
        let drift = scope.formula(&model.statement().drift)?;
        let variance = match &model.statement().noise {
            Noise::Variance(variance) => scope.formula(variance)?,
            Noise::Diffusion(sigma) => {
                let sigma = scope.formula(sigma)?;
                Formula { value: sigma.value.powi(2), ..sigma }
            }
        };
        let rate = Expr::int(-2) * &drift.value / &variance.value;
        let process = Process {
            domain,
            x: Expr::var(Var::X, positive),
            drift,
            variance,
            rate,
            sticky: model.statement().sticky,
        };
        let costs = match (&model.statement().costs, as_typed) {
            (Some(costs), Some(ordering_as_typed)) => Some(Costs {
                holding: scope.formula(&costs.holding)?,
                ordering: scope.formula(&costs.ordering)?,
                ordering_as_typed,
                reflection: costs
                    .reflection
                    .as_ref()
                    .map(|cost| scope.constant(cost))
                    .transpose()?,
            }),
            _ => None,
        };
        Ok(Self {
            context: Context { ranges: scope.ranges.clone(), options: options.clone() },
            scope,
            process,
            costs,
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The lower end is 0.69807856967..., and cancellation blurs its enclosure to about 1e-8.
    #[test]
    fn a_box_must_meet_the_stated_range() {
        let text = "[parameters]\nk = ['1e30*sqrt(2) - 1414213562373095048801688724209', 2]\n\
                    [process]\ndrift = '-k'\nvariance = 1\ndomain = [0, 1]";
        let model: Model = text.parse().unwrap();
        let whole = bind(&model, &[]).unwrap().1.remove(0).1;
        let up_to = |cut| Interval::point(whole.lo()).hull(&Interval::of(cut));
        assert!(whole.contains(&up_to(0.698_078_569_6)));
        assert!(bind(&model, &[up_to(0.698_078_569_6)]).is_err());
        assert!(bind(&model, &[up_to(0.7)]).is_ok());
    }
}
