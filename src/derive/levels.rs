//! Looks for exact values of y* and z*, starting from what the model claims.

use super::terms::Terms;
use crate::expr::{Expr, Side, Var, solve};
use crate::kernel::analysis::pieces::{Piece, pieces};
use crate::kernel::control::forms::form::Form;
use crate::kernel::control::forms::levels::Conditions;
use crate::kernel::control::forms::verified::Verified;
use crate::kernel::control::optimum::decision::{Minimiser, Position};
use crate::kernel::control::problem::Problem;
use crate::model::{Claim, Model};
use crate::number::decimal;
use crate::syntax::Ast;

const VARS: [Var; 2] = [Var::Y, Var::Z];

struct Solver<'a> {
    model: &'a Model,
    problem: &'a Problem,
    best: &'a Minimiser,
    conditions: Conditions<'a>,
    /// F* in y and in z, as (3.17) gives it.
    costs: [Expr; 2],
}

fn claimed(model: &Model, wanted: Claim) -> Option<&Ast> {
    model.statement().claims.iter().find(|(claim, _)| *claim == wanted).map(|(_, formula)| formula)
}

/// A pair that solves the first-order conditions exactly.
pub fn exact(
    model: &Model,
    problem: &Problem,
    forms: &Verified,
    best: &Minimiser,
) -> Option<[Expr; 2]> {
    let conditions = Conditions::new(problem, forms, best)?;
    let [left, right] = Side::BOTH.map(|side| {
        let level = &conditions.variables()[side as usize];
        let slope = |form| Some(forms.get(form)?.derivative(Var::X).substitute(Var::X, level));
        let margin = problem.costs.as_ref()?.ordering.finite.value.derivative(VARS[side as usize]);
        Some((margin * Expr::int(side.direction()) + slope(Form::G0)?) / slope(Form::Zeta)?)
    });
    Solver { model, problem, best, conditions, costs: [left?, right?] }.solve()
}

impl Solver<'_> {
    fn fits(&self, index: usize, level: &Expr) -> bool {
        let range = level.is_constant().then(|| self.problem.context.ranges.value(level)).flatten();
        range.is_some_and(|range| range.intersection(&self.best.levels[index]).is_some())
    }

    /// Guesses at the roots and kinks, near one level, of a formula in that level.
    fn roots(&self, index: usize, formula: &Expr) -> Vec<Expr> {
        let Problem { context, process, .. } = self.problem;
        let formula = formula.substitute(VARS[index], &process.x);
        if formula.uses(Var::Y) || formula.uses(Var::Z) {
            return Vec::new();
        }
        let found =
            pieces(context, &formula, &process.domain).into_iter().flat_map(|piece| match piece {
                Piece::Open(_, part) => {
                    solve::candidates(&Terms::of(&part.numerator()).sum(), Var::X)
                }
                Piece::Closed(spot, _) => vec![spot.from],
            });
        found.filter(|root| self.fits(index, root)).collect()
    }

    /// What one level may be, whatever the other is.
    fn seeds(&self, side: Side) -> Vec<Expr> {
        let (index, scope) = (side as usize, &self.problem.scope);
        if self.best.positions[index] == Position::AtEnd {
            return self.problem.process.domain.end(side).cloned().into_iter().collect();
        }
        let value = |claim| Some(scope.formula(claimed(self.model, claim)?).ok()?.value);
        let simplest = decimal::simplest(&self.best.levels[index]).map(Expr::rational);
        let plain = value([Claim::Y, Claim::Z][index]).into_iter().chain(simplest);
        let from_cost = value(Claim::Cost).map(|cost| &self.costs[index] - cost);
        let from_value = value(Claim::G).filter(|_| side == Side::Left);
        let solved = from_cost.iter().chain(&from_value).flat_map(|f| self.roots(index, f));
        plain.filter(|level| self.fits(index, level)).chain(solved).collect()
    }

    /// What the other level may be, if one is `seed`.
    fn partners(&self, index: usize, seed: &Expr) -> Vec<Expr> {
        let (other, mut levels) = (1 - index, self.conditions.variables());
        levels[index] = seed.clone();
        let gap = &self.costs[0] - &self.costs[1];
        let balance = self.problem.context.ranges.at(&gap, VARS[index], seed);
        let first_order =
            self.conditions.at(&levels).map(|(_, equations)| equations[other].as_guess().clone());
        first_order
            .iter()
            .chain([&balance])
            .flat_map(|equation| self.roots(other, equation))
            .collect()
    }

    fn solve(&self) -> Option<[Expr; 2]> {
        let seeds = Side::BOTH.map(|side| self.seeds(side));
        let starts = (0..2).flat_map(|index| seeds[index].iter().map(move |seed| (index, seed)));
        let pairs = starts.flat_map(|(index, seed)| {
            let partners = seeds[1 - index].iter().cloned().chain(self.partners(index, seed));
            partners.map(
                move |other| if index == 0 { [seed.clone(), other] } else { [other, seed.clone()] },
            )
        });
        pairs.take_while(|_| !self.problem.context.options.out_of_time()).find(|pair| {
            let equations = self.conditions.at(pair).map(|(_, equations)| equations);
            equations.is_some_and(|both| both.iter().all(|equation| equation.is_identically_zero()))
        })
    }
}
