//! The closed forms of a proof, and the rulings on `[claims]`. See `proofs/claims.md`.

use std::cell::LazyCell;
use std::collections::BTreeMap;

use super::form::Form;
use super::functions::Rules;
use super::levels::Optimum;
use super::value;
use super::verified::Verified;
use crate::expr::Expr;
use crate::kernel::basis::clause::{Clause, Equation};
use crate::kernel::basis::context::Context;
use crate::kernel::basis::reason::{Cause, Place, Quote, Reason};
use crate::kernel::basis::ruling::{Check, Ruling, Status};
use crate::kernel::control::optimum::decision::{Minimiser, Position};
use crate::kernel::control::problem::Problem;
use crate::kernel::tactics::budgets::NEWTON_BITS;
use crate::number::{Signs, with_precision};
use crate::statement::{Ast, Claim, Statement};

/// The most nodes in a formula of a witness.
const MAX_NODES: usize = 1 << 16;

/// The closed forms, and the claims that do not depend on the optimum.
pub struct Checked<'a> {
    statement: &'a Statement,
    problem: &'a Problem,
    pub forms: Verified,
    /// The proposals that passed.
    pub formulas: BTreeMap<Form, Ast>,
    claims: BTreeMap<Claim, Ruling>,
}

/// Whether a witness's formula is short, and has no variable but x.
fn is_admissible(formula: &Ast) -> bool {
    formula.nodes().count() <= MAX_NODES && formula.names().all(|name| name != "y" && name != "z")
}

impl<'a> Checked<'a> {
    pub fn new(
        statement: &'a Statement,
        rules: &Rules<'a>,
        proposals: &BTreeMap<Form, Ast>,
    ) -> Self {
        let (mut forms, mut formulas) = (Verified::default(), proposals.clone());
        // The functions of a mirror image are not those of the stated model.
        formulas.retain(|form, formula| {
            !rules.problem.orientation.is_mirrored()
                && is_admissible(formula)
                && forms.admit(rules, *form, formula).holds()
        });
        let mut claims = BTreeMap::new();
        for (claim, formula) in statement.claims.iter().filter(|(claim, _)| !claim.is_on_optimum())
        {
            let ruling = function(rules, *claim, formula);
            // A claim that is proved serves as a closed form too.
            let form = match claim {
                Claim::Zeta => Some(Form::Zeta),
                Claim::G0 => Some(Form::G0),
                _ => None,
            };
            if let Some(form) = form.filter(|form| ruling.is_proved() && forms.get(*form).is_none())
            {
                forms.admit(rules, form, formula);
            }
            claims.insert(*claim, ruling);
        }
        Self { statement, problem: rules.problem, forms, formulas, claims }
    }

    /// The rulings on all the claims, given how `minimiser` stands and a proposed exact pair.
    pub fn claims(
        &self,
        existence: Option<Status>,
        best: Option<&Minimiser>,
        levels: Option<&[Ast; 2]>,
    ) -> BTreeMap<Claim, Ruling> {
        let Self { statement, problem, .. } = *self;
        let optimum = LazyCell::new(|| {
            let constant = |level: &Ast| {
                problem.scope.constant(Some(level).filter(|level| is_admissible(level))?).ok()
            };
            let pair = levels.and_then(|[y, z]| Some([constant(y)?, constant(z)?]));
            best.map(|best| Optimum::new(problem, &self.forms, best, pair))
        });
        let on_optimum = |(claim, formula): &(Claim, Ast)| {
            let ruling = match (&problem.costs, existence, &*optimum) {
                (None, ..) => Ruling::not_applicable(Reason::fails(Clause::HasCosts)),
                (_, Some(Status::Refuted | Status::NotApplicable), _) => {
                    Ruling::not_applicable(Reason::fails(Clause::MinimiserExists))
                }
                (.., None) => Ruling::undecided(Reason::fails(Clause::MinimiserIsKnown)),
                (Some(costs), _, Some(optimum)) if *claim == Claim::G => {
                    let names = ["y", "z", &statement.cost_name];
                    value::check(problem, costs, optimum, formula, names)
                        .ruling(Reason::holds(Clause::IsG))
                }
                (.., Some(optimum)) => match problem.scope.constant(formula) {
                    Ok(value) => constant(&problem.context, optimum, *claim, &value),
                    Err(_) => unreadable(&problem.context),
                },
            };
            (*claim, ruling)
        };
        let is_exact = |claim: Claim| claim.is_on_optimum() && statement.tolerance(claim).is_none();
        let others = statement.claims.iter().filter(|(claim, _)| is_exact(*claim)).map(on_optimum);
        self.claims.clone().into_iter().chain(others).collect()
    }
}

fn unreadable(context: &Context) -> Ruling {
    Ruling::undecided(context.unshown(Clause::FormulaIsReadable, Cause::Sign))
}

/// The ruling on a claimed density, zeta or g0.
fn function(rules: &Rules, claim: Claim, formula: &Ast) -> Ruling {
    if let Check::Fails(reason) = if claim == Claim::G0 { &rules.holding } else { &rules.process } {
        return Ruling::not_applicable(reason.clone());
    }
    let Ok(formula) = rules.problem.scope.formula(formula) else {
        return unreadable(&rules.problem.context);
    };
    let (check, equation) = match claim {
        Claim::ScaleDensity => (rules.scale_density(&formula), Equation::ScaleDensity),
        Claim::SpeedDensity => (rules.speed_density(&formula), Equation::SpeedDensity),
        Claim::Zeta => (rules.potential(Form::Zeta, &formula), Equation::Zeta),
        _ => (rules.potential(Form::G0, &formula), Equation::G0),
    };
    check.ruling(Reason::holds(Clause::IsFunction(equation)))
}

/// Lemmas 1 and 3: the ruling on `y`, `z` or `cost`.
fn constant(context: &Context, optimum: &Optimum, claim: Claim, value: &Expr) -> Ruling {
    let index = claim as usize - Claim::Y as usize;
    let (range, exact) = (&optimum.ranges[index], optimum.exact[index].as_ref());
    let gap = with_precision(NEWTON_BITS, || {
        let enclosed = context.ranges.value(value).map(|value| value.sub(range));
        let exact = exact.and_then(|exact| context.ranges.value(&(value - exact)));
        exact.into_iter().chain(enclosed).reduce(|a, b| a.refined(&b))
    });
    let truth = Place::Value(Box::new(range.clone()));
    match gap {
        Some(gap) if gap.signs().is_strict() => Ruling::refuted(
            Reason::fails(Clause::IsOptimal(claim)).at(truth).quoting(Quote::within(&gap)),
        ),
        Some(gap) if gap.signs() == Signs::ZERO && exact.is_some() => {
            let is_end = optimum.positions.get(index) == Some(&Position::AtEnd);
            Ruling::proved(Reason::holds(if is_end {
                Clause::IsEnd(claim)
            } else {
                Clause::IsOptimal(claim)
            }))
        }
        _ => Ruling::undecided(context.unshown(Clause::IsOptimal(claim), Cause::NoRule).at(truth)),
    }
}
