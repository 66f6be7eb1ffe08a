//! What a report says of each kind of problem, where a table of words is not enough.

pub mod band;
mod harvest;
mod inventory;

use super::Report;
use super::findings::{Class, Figure};
use super::tex::letters::Letters;
use crate::model::Model;
use crate::statement::{Kind, Statement};

/// The part of a proposition's setting that depends on the kind, as LaTeX.
pub struct Criterion {
    /// What is paid or earned, and the formulas for that.
    pub payments: String,
    pub definitions: Vec<String>,
    /// How policies are compared.
    pub comparison: String,
}

pub trait Account {
    fn criterion(&self, report: &Report, letters: &Letters) -> Criterion;

    /// What is assumed of a left end of this class, where the file leaves that unsaid.
    fn remark_on_left_end(&self, _: &Statement, _: Class) -> Option<String> {
        None
    }

    /// The best policy in plain words, for a kind that has an `Answer`.
    fn answer_in_words(&self, _: &Report) -> Option<String> {
        None
    }

    /// Its levels, and its cost or reward.
    fn answer_figures<'a>(&self, _: &'a Report) -> Option<Vec<Figure<'a>>> {
        None
    }

    /// Both, as an assertion of a proposition.
    fn answer_in_latex(&self, _: &Report, _: &Letters) -> Option<String> {
        None
    }
}

/// `None` where nothing is controlled.
pub fn of(model: &Model) -> Option<&dyn Account> {
    match &model.statement().kind {
        Kind::Process => None,
        Kind::Inventory(costs) => Some(costs),
        Kind::Harvest(harvest) => Some(harvest),
        Kind::Band(band) => Some(&**band),
    }
}
