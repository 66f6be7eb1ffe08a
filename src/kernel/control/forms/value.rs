//! The rule for a claimed G of (3.33). Lemma 5 of `proofs/claims.md`.

use super::functions::{UpToRightEnd, identity};
use super::levels::Optimum;
use crate::expr::{Expr, Side, Var};
use crate::kernel::analysis::identity::{vanishes, vanishes_at};
use crate::kernel::analysis::limits::finite_limit;
use crate::kernel::analysis::outcome::Outcome;
use crate::kernel::analysis::regularity::is_defined;
use crate::kernel::basis::clause::{Clause, Equation, Subject};
use crate::kernel::basis::context::Context;
use crate::kernel::basis::index::Y;
use crate::kernel::basis::reason::Cause;
use crate::kernel::basis::ruling::Check;
use crate::kernel::basis::span::Spot;
use crate::kernel::control::optimum::decision::Position;
use crate::kernel::control::problem::{Costs, Problem};
use crate::statement::Ast;

/// That `claim` is G up to an added constant, where `names` stand for y*, z* and F*.
pub(super) fn check(
    problem: &Problem,
    costs: &Costs,
    optimum: &Optimum,
    claim: &Ast,
    names: [&str; 3],
) -> Check {
    if optimum.positions.contains(&Position::Either) {
        return Check::Open(problem.context.unshown(Clause::YIsInside, Cause::Precision));
    } else if !costs.ordering.infinite.is_literal_zero() && optimum.positions[Y] != Position::AtEnd
    {
        return Check::Open(problem.context.unshown(Clause::GIsFinite, Cause::NoRule));
    }
    let reading = |exactly| read(problem, costs, optimum, claim, names, exactly);
    match reading(false) {
        Check::Open(_) if optimum.exact[2].is_some() => reading(true),
        check => check,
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
) -> Check {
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
        Err(_) => return Check::Open(context.unshown(Clause::FormulaIsReadable, Cause::Sign)),
    };
    let (h, domain) = (&formula.value, &process.domain);
    let (below, above) = (domain.with(Side::Right, &y), domain.with(Side::Left, &y));
    let running = || {
        let stage = UpToRightEnd { context, process, span: &above };
        stage.potential(&formula, &(&costs.holding.value - &cost), Equation::GAbove)
    };
    let ordering = || {
        let at = |f: &Expr, var, level: &Expr| context.ranges.at(f, var, level);
        let c1 =
            at(&costs.ordering_as_typed.finite.value, Var::Z, &z).substitute(Var::Y, &process.x);
        // Given the rule above y*, each of these is G(z*).
        let anchors = [
            (!at_end(1)).then(|| at(h, Var::X, &z)),
            finite_limit(context, h, &above, Side::Left).map(|value| value - at(&c1, Var::X, &y)),
        ];
        let residuals = || anchors.iter().flatten().map(|anchor| h - &c1 - anchor);
        let spot = Spot::point(y.clone());
        let outcomes = [
            either(residuals().map(|residual| vanishes(context, &residual, &below))),
            either(residuals().map(|f| vanishes_at(context, &at(&f, Var::X, &y), &spot))),
        ];
        let unknown = || Outcome::Unknown(below.clone());
        let outcome = Outcome::all(outcomes.map(|outcome| outcome.unwrap_or_else(unknown)));
        identity(context, outcome, Equation::GBelow)
    };
    is_defined(context, Subject::Formula, &formula, domain)
        .then(|| if at_end(0) { running() } else { running().and(ordering) })
}
