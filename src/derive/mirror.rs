//! A harvest is derived and checked as the inventory model of -X, and printed in its own levels.
//!
//! In those, zeta' is 2 s times the integral of m from the left end, so zeta(y) - zeta(z) is the
//! mean time to rise from z to y. Likewise g0, with the running reward beside m.

use super::piecewise::Piecewise;
use super::propose::Proposal;
use super::symbols::Symbols;
use super::tariff::where_allowed;
use crate::expr::{Expr, Fault, Scope, Var};
use crate::kernel::basis::context::Options;
use crate::kernel::basis::orientation::Orientation;
use crate::kernel::basis::span::Span;
use crate::kernel::control::forms::form::Form;
use crate::kernel::control::mirror::{at_negated_levels, image};
use crate::kernel::control::problem::Problem;
use crate::statement::{Ast, Costs, Kind, Statement};

/// The costs, or else the rewards in their places.
pub fn payments(statement: &Statement) -> Option<Costs> {
    if let Some(band) = statement.band() {
        // No closed form of a band's solutions holds the cost of a move.
        let holding = band.running.clone().unwrap_or_else(|| 0.into());
        return Some(Costs { holding, ordering: 1.into(), reflection: None });
    }
    let Some(harvest) = statement.harvest() else { return statement.costs().cloned() };
    let holding = harvest.running.clone().unwrap_or_else(|| 0.into());
    Some(Costs { holding, ordering: harvest.reward.clone(), reflection: None })
}

/// A model under one binding of its parameters.
pub struct Views {
    /// In its own levels, with the formulas of [`payments`] for the actions that are allowed.
    pub stated: Problem,
    /// The inventory problem that the kernel judges.
    pub solved: Problem,
}

impl Views {
    pub fn new(statement: &Statement, scope: Scope, options: &Options) -> Result<Self, Fault> {
        let kind = payments(statement).map_or(Kind::Process, |all| {
            Kind::Inventory(Costs { ordering: where_allowed(&all.ordering), ..all })
        });
        let stated =
            Problem::in_scope(&Statement { kind, ..statement.clone() }, scope.clone(), options)?;
        let solved = match statement.harvest() {
            None if statement.band().is_some() => stated.clone(),
            None => Problem::in_scope(statement, scope, options)?,
            Some(harvest) => {
                let image = Problem::in_scope(&image(statement, harvest), scope, options)?;
                Problem { orientation: Orientation::MIRRORED, ..image }
            }
        };
        Ok(Self { stated, solved })
    }

    /// A proposal for the solved problem, in the model's own levels.
    pub fn to_stated(&self, form: Form, proposal: &Proposal, symbols: &mut Symbols) -> Proposal {
        if !self.solved.orientation.is_mirrored() {
            return proposal.clone();
        }
        let (level, pieces) = (-&self.stated.process.x, &proposal.pieces.0);
        let reflected = |(Span([from, to]), part): &(Span, Expr)| {
            let part = symbols.inside_at(part, &level).substitute(Var::X, &level);
            let span = Span([to, from].map(|end| end.as_ref().map(|end| -end)));
            (span, if changes_sign(form) { -part } else { part })
        };
        Proposal {
            pieces: Piecewise(pieces.iter().rev().map(reflected).collect()),
            anchor: proposal.anchor.as_ref().map(|(zero, piece)| (-zero, pieces.len() - 1 - piece)),
        }
    }

    /// A printed form, or a factor of one, as the kernel is to read it.
    pub fn to_solved(&self, form: Form, printed: &Ast) -> Ast {
        let formula = self.at_solved_level(printed);
        if self.solved.orientation.is_mirrored() && changes_sign(form) { -formula } else { formula }
    }

    pub fn at_solved_level(&self, printed: &Ast) -> Ast {
        if self.solved.orientation.is_mirrored() {
            at_negated_levels(printed)
        } else {
            printed.clone()
        }
    }
}

/// An integral changes sign with the level, and a reward changes sign as it becomes a cost.
fn changes_sign(form: Form) -> bool {
    matches!(form, Form::Scale | Form::Speed | Form::Zeta | Form::G0Derivative)
}
