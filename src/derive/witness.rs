//! The closed forms and the exact levels that `certify` puts before the kernel.

use super::propose::{Proposer, text};
use super::symbols::Symbols;
use super::terms::Terms;
use crate::expr::{Expr, Side, Var, solve};
use crate::kernel::case::Leaf;
use crate::kernel::forms::{self, Conditions, Form, Rules, Verified};
use crate::kernel::optimum::{Minimiser, Position};
use crate::kernel::sign::{Piece, pieces};
use crate::kernel::witness::Proof;
use crate::model::{Claim, Model};
use crate::syntax::parse;

/// Adds closed forms to `proof`, and has the kernel add them and the claims' verdicts to `leaf`.
pub fn complete(model: &Model, rules: &Rules, leaf: &mut Leaf, proof: &mut Proof) {
    let about_optimum = model.claims.iter().any(|(claim, _)| *claim >= Claim::G);
    if about_optimum || !model.is_family() {
        let mut proposer = Proposer::new(rules.problem, None, Symbols::default());
        let mut offer = |form: Form| {
            let proposal = rules.exists(form).holds().then(|| proposer.propose(form)).flatten();
            proposal.map(|proposal| proof.forms.insert(form, proposal.ast().to_string())).is_some()
        };
        if offer(Form::ScaleDensity) && offer(Form::SpeedDensity) {
            // A slope is shown only where its integral has no closed form.
            let _ = offer(Form::Zeta) || offer(Form::ZetaDerivative);
            let _ = offer(Form::G0) || offer(Form::G0Derivative);
        }
    }
    if about_optimum && let Some(best) = &leaf.minimiser {
        proof.levels = levels(model, rules, proof, best).map(|pair| pair.each_ref().map(text));
    }
    forms::attach(model, rules, proof, leaf);
    proof.forms.retain(|form, _| leaf.findings.closed_forms.contains_key(form));
}

/// A pair that solves the first-order conditions exactly, from the claims or by solving.
fn levels(model: &Model, rules: &Rules, proof: &Proof, best: &Minimiser) -> Option<[Expr; 2]> {
    let (problem, mut verified) = (rules.problem, Verified::default());
    for form in [Form::Zeta, Form::G0] {
        let formula =
            proof.forms.get(&form).map(|text| parse(text, &model.parameter_names(), &["x"]));
        let claim = if form == Form::Zeta { Claim::Zeta } else { Claim::G0 };
        let claimed =
            model.claims.iter().find(|(own, _)| *own == claim).map(|(_, ast)| ast.clone());
        let mut formulas = formula.and_then(Result::ok).into_iter().chain(claimed);
        formulas.find(|formula| verified.admit(rules, form, formula).holds())?;
    }
    let conditions = Conditions::new(problem, &verified, best)?;
    let (ranges, x) = (&problem.context.ranges, &problem.process.x);
    let claimed = |wanted: Claim| {
        let (_, formula) = model.claims.iter().find(|(claim, _)| *claim == wanted)?;
        problem.scope.constant(formula).ok()
    };
    let fits = |index: usize, level: &Expr| {
        ranges.value(level).is_some_and(|range| range.intersection(&best.levels[index]).is_some())
    };
    // The roots, near one level, of a formula in that level.
    let roots = |index: usize, formula: &Expr| -> Vec<Expr> {
        let formula = formula.substitute([Var::Y, Var::Z][index], x);
        if formula.uses(Var::Y) || formula.uses(Var::Z) {
            return Vec::new();
        }
        let parts = pieces(&problem.context, &formula, &problem.process.domain).into_iter();
        let found = parts.flat_map(|piece| match piece {
            Piece::Open(_, part) => solve::candidates(&Terms::of(&part.numerator()).sum(), Var::X),
            Piece::Closed(spot, _) => vec![spot.from],
        });
        found.filter(|root| fits(index, root)).collect()
    };
    let variables = conditions.variables();
    // F* as the first-order condition for one level gives it.
    let costs = problem.costs.as_ref()?;
    let level_cost = |side: Side| {
        let var = [Var::Y, Var::Z][side as usize];
        let slope = |form| {
            Some(
                verified
                    .get(form)?
                    .derivative(Var::X)
                    .substitute(Var::X, &variables[side as usize]),
            )
        };
        let margin = costs.ordering.value.derivative(var) * Expr::int(side.direction());
        Some((margin + slope(Form::G0)?) / slope(Form::Zeta)?)
    };
    let level_costs = [level_cost(Side::Left)?, level_cost(Side::Right)?];
    let seeds = Side::BOTH.map(|side| {
        let index = side as usize;
        if best.positions[index] == Position::AtEnd {
            return problem.process.domain.end(side).cloned().into_iter().collect();
        }
        let own = claimed([Claim::Y, Claim::Z][index]).filter(|level| fits(index, level));
        let from_cost =
            claimed(Claim::Cost).map(|cost| roots(index, &(&level_costs[index] - cost)));
        own.into_iter().chain(from_cost.into_iter().flatten()).collect::<Vec<_>>()
    });
    let mut pairs = (0..2)
        .flat_map(|index| seeds[index].iter().map(move |seed| (index, seed)))
        .flat_map(|(index, seed)| {
            let (other, mut levels) = (1 - index, variables.clone());
            levels[index] = seed.clone();
            let balance =
                ranges.at(&(&level_costs[0] - &level_costs[1]), [Var::Y, Var::Z][index], seed);
            let own = conditions.at(&levels).map(|(_, equations)| roots(other, &equations[other]));
            let partners = [seeds[other].clone(), own.unwrap_or_default(), roots(other, &balance)];
            partners.concat().into_iter().map(move |partner| {
                let mut pair = levels.clone();
                pair[other] = partner;
                pair
            })
        });
    pairs.find(|pair| {
        conditions.at(pair).is_some_and(|(_, both)| both.iter().all(Expr::is_identically_zero))
    })
}
