//! A statement's formulas in exact form, for one box of parameter values.

use crate::expr::{Expr, Extended, Fault, Formula, Scope, Var};
use crate::kernel::basis::context::{Context, Options};
use crate::kernel::basis::orientation::Orientation;
use crate::kernel::basis::span::Span;
use crate::kernel::diffusion::process::Process;
use crate::number::{Big, Interval, Signs, check_environment};
use crate::statement::{Ast, Noise, Parameter, Statement};

#[derive(Clone, Debug)]
pub struct Costs {
    /// c0(x), inside the domain.
    pub holding: Formula,
    /// c1(y, z), inside the domain. It is infinite where an order is forbidden.
    pub ordering: Extended,
    /// The two with no sign assumed of the levels, so that they also hold at the ends.
    pub holding_as_typed: Formula,
    pub ordering_as_typed: Extended,
    /// k5.
    pub reflection: Option<Expr>,
    /// The one level up to which an order may go, where that is not free.
    pub target: Option<Expr>,
}

impl Costs {
    /// k5, which is zero unless the model gives it.
    pub fn reflection_price(&self) -> Expr {
        self.reflection.clone().unwrap_or_else(|| Expr::int(0))
    }
}

#[derive(Clone, Debug)]
pub struct Problem {
    pub context: Context,
    pub scope: Scope,
    pub process: Process,
    pub costs: Option<Costs>,
    pub orientation: Orientation,
}

/// A ranged parameter's name and interval.
type Ranged = (String, Interval<Big>);

/// Binds the parameters. `part` narrows the ranges, in order; those that it lacks stay whole.
pub fn bind(statement: &Statement, part: &[Interval<Big>]) -> Result<(Scope, Vec<Ranged>), Fault> {
    let (mut scope, mut ranged) = (Scope::new(), Vec::new());
    for (name, parameter) in &statement.parameters {
        match parameter {
            Parameter::Value(value) => scope.bind(name, value)?,
            Parameter::Range(lo, hi) => {
                scope.bind_range(name, lo, hi)?;
                let Some(whole) = scope.ranges.get(name) else { continue };
                let range = part.get(ranged.len()).unwrap_or(whole).clone();
                // The whole range is rounded outward, and a cut may fall in the excess.
                scope.check_meets(&range, lo, hi)?;
                scope.bind_interval(name, range.clone());
                ranged.push((name.clone(), range));
            }
        }
    }
    Ok((scope, ranged))
}

impl Problem {
    /// The process and the inventory costs, as stated. A harvest is solved through its mirror image.
    pub fn new(
        statement: &Statement,
        part: &[Interval<Big>],
        options: &Options,
    ) -> Result<Self, Fault> {
        Self::in_scope(statement, bind(statement, part)?.0, options)
    }

    /// The same, with the parameters as `scope` binds them.
    pub fn in_scope(
        statement: &Statement,
        mut scope: Scope,
        options: &Options,
    ) -> Result<Self, Fault> {
        // Every rule starts from a problem, and a problem cannot leave the thread that made it.
        check_environment().map_err(|cause| Fault(cause.into()))?;
        let constant =
            |given: &Option<Ast>| given.as_ref().map(|formula| scope.constant(formula)).transpose();
        let domain = Span([constant(&statement.domain[0])?, constant(&statement.domain[1])?]);
        if let [Some(a), Some(b)] = &statement.domain {
            scope.check_order(a, b)?;
        }
        let as_typed = match statement.costs() {
            Some(costs) => Some((
                scope.formula(&costs.holding)?,
                scope.extended(&costs.ordering)?,
                constant(&costs.reflection)?,
            )),
            None => None,
        };
        let is_positive = |left: &Expr| scope.ranges.signs(left).within(Signs::NON_NEGATIVE);
        let levels_are_positive = domain.0[0].as_ref().is_some_and(is_positive);
        scope.set_variables(levels_are_positive);
        let drift = scope.formula(&statement.drift)?;
        let variance = match &statement.noise {
            Noise::Variance(variance) => scope.formula(variance)?,
            Noise::Diffusion(sigma) => {
                let sigma = scope.formula(sigma)?;
                Formula { value: sigma.value.powi(2), ..sigma }
            }
        };
        let rate = Expr::int(-2) * &drift.value / &variance.value;
        let (x, sticky) = (Expr::var(Var::X, levels_are_positive), [statement.sticky, false]);
        let process = Process { domain, x, drift, variance, rate, sticky };
        let costs = match statement.costs().zip(as_typed) {
            Some((costs, (holding_as_typed, ordering_as_typed, reflection))) => Some(Costs {
                holding: scope.formula(&costs.holding)?,
                ordering: scope.extended(&costs.ordering)?,
                holding_as_typed,
                ordering_as_typed,
                reflection,
                target: None,
            }),
            None => None,
        };
        let context = Context { ranges: scope.ranges.clone(), options: options.clone() };
        Ok(Self { context, scope, process, costs, orientation: Orientation::STATED })
    }
}
