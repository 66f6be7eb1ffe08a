//! Adds the closed forms and the verdicts on `[claims]` to the findings for one box.

use std::cell::LazyCell;
use std::collections::BTreeMap;

use super::levels::{BITS, Optimum};
use super::{Form, Rules, Verified, value};
use crate::expr::{Expr, Formula};
use crate::kernel::case::Leaf;
use crate::kernel::conditions::Clause;
use crate::kernel::context::Context;
use crate::kernel::findings::{Enclosure, Status, Verdict};
use crate::kernel::optimum::Position;
use crate::kernel::problem::Problem;
use crate::model::{Claim, Model};
use crate::number::{Signs, with_precision};
use crate::syntax::{Ast, Names, parse};

/// The longest formula that a witness may hold, in bytes.
const LENGTH: usize = 1 << 16;

/// The closed forms and the claims that do not depend on the optimum.
pub struct Checked<'a> {
    model: &'a Model,
    problem: &'a Problem,
    pub forms: Verified,
    /// The proposals that passed.
    texts: BTreeMap<Form, String>,
    claims: BTreeMap<Claim, Verdict>,
}

fn read(text: &str, names: &Names) -> Option<Ast> {
    (text.len() <= LENGTH).then(|| parse(text, names, &["x"]).ok())?
}

impl<'a> Checked<'a> {
    pub fn new(model: &'a Model, rules: &Rules<'a>, proposals: &BTreeMap<Form, String>) -> Self {
        let (names, mut forms) = (model.parameter_names(), Verified::default());
        let mut texts = proposals.clone();
        texts.retain(|form, text| {
            read(text, &names).is_some_and(|formula| forms.admit(rules, *form, &formula).holds())
        });
        let mut claims = BTreeMap::new();
        for (claim, formula) in
            model.statement().claims.iter().filter(|(claim, _)| !claim.is_on_optimum())
        {
            let verdict = function(rules, *claim, formula);
            // A claim that is proved serves as a closed form too.
            let form = if *claim == Claim::Zeta { Form::Zeta } else { Form::G0 };
            let serves = matches!(claim, Claim::Zeta | Claim::G0) && forms.get(form).is_none();
            if serves && verdict.status() == Status::Proved {
                forms.admit(rules, form, formula);
            }
            claims.insert(*claim, verdict);
        }
        Self { model, problem: rules.problem, forms, texts, claims }
    }

    /// Judges the claims on the optimum, given a proposed exact pair, and adds all to `leaf`.
    pub fn attach(mut self, levels: Option<&[String; 2]>, leaf: &mut Leaf) {
        let Self { model, problem, .. } = self;
        let optimum = LazyCell::new(|| {
            let names = model.parameter_names();
            let constant = |text: &str| problem.scope.constant(&read(text, &names)?).ok();
            let pair = levels.and_then(|[y, z]| Some([constant(y)?, constant(z)?]));
            leaf.minimiser.as_ref().map(|best| Optimum::new(problem, &self.forms, best, pair))
        });
        let existence = leaf.findings.verdicts.as_ref().map(|all| all.minimiser.status());
        for (claim, formula) in
            model.statement().claims.iter().filter(|(claim, _)| claim.is_on_optimum())
        {
            let verdict = match (&problem.costs, &*optimum) {
                (None, _) => Verdict::not_applicable("the model has no [costs]"),
                _ if matches!(existence, Some(Status::Refuted | Status::NotApplicable)) => {
                    Verdict::not_applicable("there is no minimiser")
                }
                (_, None) => Verdict::undecided("the minimiser is undecided"),
                (Some(costs), Some(optimum)) if *claim == Claim::G => {
                    let names = ["y", "z", &model.cost_name()];
                    value::check(problem, costs, optimum, formula, names).verdict(
                        "it solves AG + c0 = F* above y* with its slope over s tending to 0, \
                         and G(x) = c1(x, z*) + G(z*) up to y*",
                    )
                }
                (_, Some(optimum)) => match problem.scope.constant(formula) {
                    Ok(value) => constant(&problem.context, optimum, *claim, &value),
                    Err(fault) => Verdict::undecided(fault.to_string()),
                },
            };
            self.claims.insert(*claim, verdict);
        }
        (leaf.findings.claims, leaf.findings.closed_forms) = (self.claims, self.texts);
    }
}

fn function(rules: &Rules, claim: Claim, formula: &Ast) -> Verdict {
    let ground = if claim == Claim::G0 { rules.holding.as_ref() } else { Some(&rules.process) };
    let formula: Formula = match (ground, rules.problem.scope.formula(formula)) {
        (None, _) => return Verdict::not_applicable("the model has no [costs]"),
        (Some(Clause::Fails(reason, _)), _) => return Verdict::not_applicable(reason),
        (_, Err(fault)) => return Verdict::undecided(fault.to_string()),
        (_, Ok(formula)) => formula,
    };
    let potential = |form, equation: &str| {
        rules.potential(form, &formula).verdict(format!(
            "{equation} is an identity; the slope is continuous, and over s it tends to 0 at the \
             right end"
        ))
    };
    match claim {
        Claim::ScaleDensity => (rules.scale_density(&formula))
            .verdict("it is positive and continuous, and (log s)' = -2 mu/sigma^2 is an identity"),
        Claim::SpeedDensity => (rules.speed_density(&formula))
            .verdict("it is positive, and 1/(sigma^2 m) is identically a scale density"),
        Claim::Zeta => potential(Form::Zeta, "A zeta = -1"),
        _ => potential(Form::G0, "A g0 = -c0"),
    }
}

/// The verdict on `y`, `z` or `cost`.
fn constant(context: &Context, optimum: &Optimum, claim: Claim, value: &Expr) -> Verdict {
    let index = claim as usize - Claim::Y as usize;
    let (name, range) = (["y*", "z*", "F*"][index], &optimum.ranges[index]);
    let exact = optimum.exact[index].as_ref();
    let gap = with_precision(BITS, || {
        let enclosed = context.ranges.value(value).map(|value| value.sub(range));
        let exact = exact.and_then(|exact| context.ranges.value(&(value - exact)));
        exact.into_iter().chain(enclosed).reduce(|a, b| a.refined(&b))
    });
    let truth = Enclosure::of(range, context.options.digits as usize + 3);
    match gap {
        Some(gap) if gap.signs().is_strict() => {
            let side = if gap.certainly_positive() { "above" } else { "below" };
            let Enclosure(lo, hi) = Enclosure::of(&gap.abs(), 3);
            Verdict::refuted(format!("it lies {side} {name}, by {lo} to {hi}"), vec![truth])
        }
        Some(gap) if gap.signs() == Signs::ZERO && exact.is_some() => {
            Verdict::proved(match optimum.positions.get(index) {
                Some(Position::AtEnd) => {
                    format!("{name} is that end of the domain")
                }
                _ => "it is identical with the exact solution of the first-order conditions, \
                      which have no other in the certified enclosure"
                    .to_owned(),
            })
        }
        _ => Verdict::undecided(format!(
            "it could not be told from {name} in [{}, {}], and agreement in digits is no proof; {}",
            truth.0,
            truth.1,
            if exact.is_some() {
                "try a simpler form of it"
            } else {
                "a proof needs zeta, g0, y and z in closed form, so try claiming those, or try \
                 more --digits to refute it"
            }
        )),
    }
}
