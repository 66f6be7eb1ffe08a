//! What stopped a rule, and what to try. Advice is given only where the model at hand can follow it.

use crate::kernel::basis::clause::Clause;
use crate::kernel::basis::reason::{Cause, Reason};
use crate::model::Model;
use crate::model::floats::constant;
use crate::statement::{Ast, Function, Noise, Slot};
use crate::words::clauses::Text;

/// The end of the sentence "could not show that ...:". It may be empty.
pub fn on_open(reason: &Reason, text: &Text, model: &Model, digits: u32) -> &'static str {
    match (reason.cause, reason.clause) {
        (Cause::Holds | Cause::Fails, _) => "",
        (Cause::OutOfTime, _) => "time ran out; try a longer --timeout",
        (Cause::Ranges, _) if model.is_family() => "the ranges blur it; try narrower ones",
        (Cause::Sign | Cause::Ranges, _) => "its bounds are too wide to tell",
        (Cause::Expansion, _) if has_waves(model) => "a sine or a cosine there may have no limit",
        (Cause::Expansion, _) => "the expansion at that end does not settle it",
        (Cause::Precision, _) => "two values could not be told apart, and may tie exactly",
        (Cause::NoWitness, Clause::Band(_)) => "",
        (Cause::NoWitness, _) => "there is no witness for it",
        (Cause::BadWitness, _) => "the witness does not fit",
        (Cause::NoRule, Clause::JumpsInSizeAlone) if rounds_a_level(model) => {
            "it rounds a level; write the steps that matter with `if`"
        }
        (
            Cause::NoRule,
            Clause::FixedCostPositive | Clause::OrderingHasFloor | Clause::InfimumIsKnown,
        ) if lacks_fixed_cost(model) => "try adding a fixed cost",
        (Cause::NoRule, Clause::SlopesAreEnclosed) if digits > 9 => "try fewer --digits",
        (Cause::NoRule, _) => text.hint,
    }
}

/// What to do about a model that breaks down inside its domain, as a sentence.
pub fn on_breakdown(clause: Clause, model: &Model) -> &'static str {
    let (Noise::Diffusion(noise) | Noise::Variance(noise)) = &model.statement().noise;
    let is_zero = |level: &f64| at(model, noise, *level) == 0.0;
    match clause == Clause::VariancePositive && levels(model).iter().all(is_zero) {
        true => "A model with no noise is not covered. Give it a small variance, such as 0.01.",
        false => {
            "If the stock can be kept from the level at fault, give a domain that leaves it out."
        }
    }
}

/// Three levels inside the domain.
fn levels(model: &Model) -> [f64; 3] {
    let ([a, b], _) = model.sample(0.5);
    let low = if a.is_finite() { a } else { b.min(1.0) - 2.0 };
    let high = if b.is_finite() { b } else { low + 2.0 };
    [0.3, 0.55, 0.8].map(|share| low + share * (high - low))
}

/// A formula at the middle of the ranges, with each of x, y and z at one level.
fn at(model: &Model, formula: &Ast, level: f64) -> f64 {
    let (_, mut values) = model.sample(0.5);
    values.extend(["x", "y", "z"].map(|name| (name.to_owned(), level)));
    constant(formula, &values)
}

/// The formulas for what a move costs or earns.
fn moves(model: &Model) -> impl Iterator<Item = &Ast> {
    let formulas = model.statement().kind.formulas().into_iter();
    formulas
        .filter(|(.., slot)| !matches!(slot, Slot::Constant | Slot::OfLevel))
        .map(|(_, ast, _)| ast)
}

fn lacks_fixed_cost(model: &Model) -> bool {
    moves(model).any(|formula| levels(model).iter().all(|level| at(model, formula, *level) == 0.0))
}

fn has_waves(model: &Model) -> bool {
    let formulas = model.statement().formulas();
    let mut nodes = formulas.iter().flat_map(|(_, formula, _)| formula.nodes());
    nodes.any(|(node, _)| matches!(node, Ast::Call(Function::Sin | Function::Cos, _)))
}

/// Whether a floor has one of y and z in it without the other.
fn rounds_a_level(model: &Model) -> bool {
    moves(model).flat_map(Ast::nodes).any(|(node, _)| {
        let has = |level| node.names().any(|name| name == level);
        matches!(node, Ast::Call(Function::Floor | Function::Ceil, _)) && has("y") != has("z")
    })
}
