//! Harvesting as the mirror image of an inventory problem. See `proofs/mirror.md`.

use super::problem::Problem;
use crate::expr::{Expr, Extended, Fault, Var};
use crate::kernel::basis::context::Options;
use crate::kernel::basis::orientation::Orientation;
use crate::number::{Big, Interval, Signs};
use crate::statement::{Ast, Costs, Harvest, Kind, Noise, Statement};

/// A formula with -x, -y and -z for the levels x, y and z.
pub fn at_negated_levels(formula: &Ast) -> Ast {
    formula.rewritten(&|part| match part {
        Ast::Name(name) if ["x", "y", "z"].contains(&name.as_str()) => Some(-part.clone()),
        _ => None,
    })
}

/// The inventory model of Lemma 1: the stock is -X, and each cost is minus a reward.
pub fn image(statement: &Statement, harvest: &Harvest) -> Statement {
    let odd = |formula: &Ast| -at_negated_levels(formula);
    let [a, b] = statement.domain.clone();
    Statement {
        parameters: statement.parameters.clone(),
        drift: odd(&statement.drift),
        noise: match &statement.noise {
            Noise::Diffusion(sigma) => Noise::Diffusion(at_negated_levels(sigma)),
            Noise::Variance(variance) => Noise::Variance(at_negated_levels(variance)),
        },
        domain: [b.map(|end| -end), a.map(|end| -end)],
        sticky: false,
        kind: Kind::Inventory(Costs {
            holding: harvest.running.as_ref().map_or(Ast::from(0), odd),
            ordering: odd(&harvest.reward),
            reflection: None,
        }),
        claims: Vec::new(),
        tolerances: Vec::new(),
        cost_name: statement.cost_name.clone(),
    }
}

/// The inventory model that stands for a statement: its own, or the image of its harvest.
pub fn as_inventory(statement: &Statement) -> Statement {
    statement.harvest().map_or_else(|| statement.clone(), |harvest| image(statement, harvest))
}

/// The image's c1 inside its domain, where the stock's levels are positive. The reward is simplified
/// before its levels are negated, so that log(y/z), say, falls into a term for each level.
fn ordering_of_a_positive_stock(problem: &Problem, harvest: &Harvest) -> Result<Extended, Fault> {
    let mut scope = problem.scope.clone();
    scope.set_variables(true);
    let mut ordering = scope.extended(&-harvest.reward.clone())?;
    let requirements = ordering.finite.requirements.iter_mut().map(|need| &mut need.formula);
    for formula in requirements.chain([&mut ordering.finite.value, &mut ordering.infinite]) {
        for level in [Var::Y, Var::Z] {
            *formula = formula.substitute(level, &-Expr::var(level, false));
        }
    }
    Ok(ordering)
}

/// The inventory problem that answers a statement: its own, or the image of its harvest.
pub fn to_solve(
    statement: &Statement,
    part: &[Interval<Big>],
    options: &Options,
) -> Result<Problem, Fault> {
    let Some(harvest) = statement.harvest() else { return Problem::new(statement, part, options) };
    let mut problem = Problem::new(&image(statement, harvest), part, options)?;
    let restart =
        harvest.restart.as_ref().map(|level| problem.scope.constant(level)).transpose()?;
    let is_negative = |end: &Expr| problem.context.ranges.signs(end).within(Signs::NON_POSITIVE);
    let simplified = match problem.process.domain.0[1].as_ref().is_some_and(is_negative) {
        true => Some(ordering_of_a_positive_stock(&problem, harvest)?),
        false => None,
    };
    if let Some(costs) = &mut problem.costs {
        costs.ordering = simplified.unwrap_or_else(|| costs.ordering.clone());
        costs.target = restart.map(|level| -level);
    }
    problem.process.sticky = [false, statement.sticky];
    problem.orientation = Orientation::MIRRORED;
    Ok(problem)
}
