//! Harvesting as the mirror image of an inventory problem. See `proofs/mirror.md`.

use super::problem::Problem;
use crate::expr::Fault;
use crate::kernel::basis::context::Options;
use crate::number::{Big, Interval};
use crate::statement::{Ast, Costs, Harvest, Noise, Statement};

pub fn negated(formula: Ast) -> Ast {
    Ast::Neg(Box::new(formula))
}

/// A formula with -x, -y and -z for the levels x, y and z.
pub fn at_negated_levels(formula: &Ast) -> Ast {
    let boxed = |inner: &Ast| Box::new(at_negated_levels(inner));
    let all = |parts: &[Ast]| parts.iter().map(at_negated_levels).collect();
    match formula {
        Ast::Name(name) if ["x", "y", "z"].contains(&name.as_str()) => negated(formula.clone()),
        Ast::Number(_) | Ast::Name(_) | Ast::Pi | Ast::E | Ast::Infinity => formula.clone(),
        Ast::Neg(inner) => Ast::Neg(boxed(inner)),
        Ast::Sum(terms) => Ast::Sum(all(terms)),
        Ast::Product(factors) => Ast::Product(
            factors.iter().map(|(role, own)| (*role, at_negated_levels(own))).collect(),
        ),
        Ast::Power(base, exponent) => Ast::Power(boxed(base), boxed(exponent)),
        Ast::Call(function, argument) => Ast::Call(*function, boxed(argument)),
        Ast::Min(parts) => Ast::Min(all(parts)),
        Ast::Max(parts) => Ast::Max(all(parts)),
        Ast::If(relation, parts) => {
            Ast::If(*relation, Box::new(parts.each_ref().map(at_negated_levels)))
        }
    }
}

/// The inventory model of Lemma 1: the stock is -X, and each cost is minus a reward.
pub fn image(statement: &Statement, harvest: &Harvest) -> Statement {
    let odd = |formula: &Ast| negated(at_negated_levels(formula));
    let [a, b] = statement.domain.clone();
    Statement {
        parameters: statement.parameters.clone(),
        drift: odd(&statement.drift),
        noise: match &statement.noise {
            Noise::Diffusion(sigma) => Noise::Diffusion(at_negated_levels(sigma)),
            Noise::Variance(variance) => Noise::Variance(at_negated_levels(variance)),
        },
        domain: [b.map(negated), a.map(negated)],
        sticky: false,
        costs: Some(Costs {
            holding: harvest.running.as_ref().map_or(Ast::from(0), odd),
            ordering: odd(&harvest.reward),
            reflection: None,
        }),
        harvest: None,
        claims: Vec::new(),
        cost_name: statement.cost_name.clone(),
    }
}

/// The inventory model that stands for a statement: its own, or the image of its harvest.
pub fn as_inventory(statement: &Statement) -> Statement {
    statement.harvest.as_ref().map_or_else(|| statement.clone(), |own| image(statement, own))
}

/// The inventory problem that answers a statement: its own, or the image of its harvest.
pub fn to_solve(
    statement: &Statement,
    part: &[Interval<Big>],
    options: &Options,
) -> Result<Problem, Fault> {
    let Some(harvest) = &statement.harvest else { return Problem::new(statement, part, options) };
    let mut problem = Problem::new(&image(statement, harvest), part, options)?;
    let restart =
        harvest.restart.as_ref().map(|level| problem.scope.constant(level)).transpose()?;
    if let Some(costs) = &mut problem.costs {
        costs.target = restart.map(|level| -level);
    }
    problem.process.sticky = [false, statement.sticky];
    problem.is_mirrored = true;
    Ok(problem)
}
