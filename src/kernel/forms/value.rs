//! The rule for a claimed G of (3.33).

use super::functions::{Stage, identity};
use super::identity::{limit, vanishes, vanishes_at};
use super::levels::Optimum;
use crate::expr::{Expr, Side, Var};
use crate::kernel::conditions::{Clause, is_defined};
use crate::kernel::context::{Context, Spot};
use crate::kernel::optimum::Position;
use crate::kernel::problem::{Costs, Problem};
use crate::kernel::sign::Outcome;
use crate::syntax::Ast;

/// That `claim` is G up to an added constant, where `names` stand for y*, z* and F*.
pub(super) fn check(
    problem: &Problem,
    costs: &Costs,
    optimum: &Optimum,
    claim: &Ast,
    names: [&str; 3],
) -> Clause {
    if optimum.positions.contains(&Position::Either) {
        return Clause::Open("it is not known whether the best levels lie at an end".into());
    }
    let reading = |exactly| read(problem, costs, optimum, claim, names, exactly);
    match reading(false) {
        Clause::Open(_) if optimum.exact[2].is_some() => reading(true),
        clause => clause,
    }
}

/// Of two tests of one statement, the one that is decided.
fn either(outcomes: impl IntoIterator<Item = Outcome>) -> Option<Outcome> {
    outcomes.into_iter().min_by_key(|outcome| matches!(outcome, Outcome::Unknown(_)))
}

/// The check, with y*, z* and F* as their exact values or as symbols for anything enclosed.
fn read(
    Problem { context, scope, process, .. }: &Problem,
    costs: &Costs,
    optimum: &Optimum,
    claim: &Ast,
    names: [&str; 3],
    exactly: bool,
) -> Clause {
    let (mut scope, mut context) = (scope.clone(), context.clone());
    let at_end = |index: usize| optimum.positions.get(index) == Some(&Position::AtEnd);
    let [y, z, cost] = [0, 1, 2].map(|index| {
        let value = optimum.exact[index].clone().filter(|_| exactly || at_end(index));
        let value = value.unwrap_or_else(|| {
            let (wider, symbol) = context.with(names[index], optimum.ranges[index].clone());
            context = wider;
            symbol
        });
        scope.define(names[index], value.clone());
        value
    });
    let context: &Context = &context;
    let formula = match scope.formula(claim) {
        Ok(formula) => formula,
        Err(fault) => return Clause::Open(fault.to_string()),
    };
    let (h, domain) = (&formula.value, &process.domain);
    let (below, above) = (domain.with(Side::Right, &y), domain.with(Side::Left, &y));
    let running = || {
        let stage = Stage { context, process, span: &above };
        stage.potential(&formula, &(&costs.holding.value - &cost), "AG + c0 = F* above y*")
    };
    let ordering = || {
        let at = |f: &Expr, var, level: &Expr| context.ranges.at(f, var, level);
        let c1 = at(&costs.ordering_as_typed.value, Var::Z, &z).substitute(Var::Y, &process.x);
        // Given the rule above y*, each of these is G(z*).
        let anchors = [
            (!at_end(1)).then(|| at(h, Var::X, &z)),
            limit(context, h, &above, Side::Left).map(|value| value - at(&c1, Var::X, &y)),
        ];
        let residuals = || anchors.iter().flatten().map(|anchor| h - &c1 - anchor);
        let spot = Spot::point(y.clone());
        let outcomes = [
            either(residuals().map(|residual| vanishes(context, &residual, &below, true))),
            either(residuals().map(|f| vanishes_at(context, &at(&f, Var::X, &y), &spot))),
        ];
        let unknown = || Outcome::Unknown(below.clone());
        let outcome = Outcome::all(outcomes.map(|outcome| outcome.unwrap_or_else(unknown)));
        identity(context, outcome, "G(x) = c1(x, z*) + G(z*) up to y*")
    };
    is_defined(context, "the formula", &formula, domain)
        .then(|| if at_end(0) { running() } else { running().and(ordering) })
}
