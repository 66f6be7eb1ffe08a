//! One table of words for each kind of problem.

mod band;
pub mod clauses;
mod harvest;
mod inventory;

use clauses::Text;

use crate::kernel::basis::clause::Clause;
use crate::kernel::basis::verdicts::Condition;
use crate::model::Model;
use crate::statement::{Kind, Terms};

/// Text between dollar signs is LaTeX.
pub struct Words {
    /// The title of a model that has no name.
    pub model: &'static str,
    /// Whether the paper's conditions and theorems speak of this kind.
    pub is_the_papers: bool,
    /// What is counted, as in "cost", and the best of it, as in "least cost".
    pub money: &'static str,
    pub best_money: &'static str,
    /// As in "the infimum of the cost", and as in "a lower cost".
    pub bound: &'static str,
    pub better: &'static str,
    /// The heading where there is no best amount.
    pub unbounded: &'static str,
    /// As in "the order is forbidden", and as in "never ordering".
    pub a_move: &'static str,
    pub acting: &'static str,
    /// As in "ever smaller orders", and as in "F has a minimiser".
    pub moves: &'static str,
    pub optimiser: &'static str,
    /// A policy with two levels, and the long-run figure of one.
    pub rule: &'static str,
    pub rules: &'static str,
    pub rate: &'static str,
    /// What is done at y, at z, and at a barrier.
    pub trigger: &'static str,
    pub target: &'static str,
    pub barrier: &'static str,
    /// What a band does on rising to a trigger, and the labels of how often and how much.
    pub cut: &'static str,
    pub cuts: [&'static str; 2],
    /// How the levels of a move stand, and its size.
    pub order_of_levels: &'static str,
    pub size: &'static str,
    /// The payment per unit time, that for a move, and that for a move of no size.
    pub holding: &'static str,
    pub ordering: &'static str,
    pub diagonal: &'static str,
    /// The stationary density under a policy with two levels, where T is the cycle length.
    pub density: &'static str,
    /// What a verdict states. `None` for one that is never judged for this kind.
    pub condition: fn(Condition) -> Option<&'static str>,
    /// What a proved verdict comes to, for a reader who does not know the theory.
    pub plain: fn(Condition) -> &'static str,
    /// A clause's usual text, in this kind's terms.
    pub clause: fn(Clause, Text) -> Text,
    pub derivation: Derivation,
    pub simulation: Simulation,
    pub sweep: Sweep,
}

/// The headings above the formulas of `derive`.
pub struct Derivation {
    pub integrals: &'static str,
    pub rate: &'static str,
    pub first_order: &'static str,
    pub value: &'static str,
    pub waiting: &'static str,
}

/// For the simulation of a policy with two levels.
pub struct Simulation {
    /// As in "no best (s,S) policy".
    pub policy: &'static str,
    /// The end that a trigger may be at, and what is paid on the way there.
    pub end: &'static str,
    pub way_to_end: &'static str,
    /// What it means that a path reached the other end.
    pub escape: &'static str,
}

pub struct Sweep {
    /// The headings of a spreadsheet's figures.
    pub headings: &'static [&'static str],
    /// The id, the symbol and the caption of each quantity on a page. The money is the last.
    pub quantities: &'static [(&'static str, &'static str, &'static str)],
    /// The id, the title and the caption of the plot of each pair of those levels.
    pub pairs: &'static [[&'static str; 3]],
}

impl Model {
    pub(crate) fn words(&self) -> &'static Words {
        match &self.statement().kind {
            Kind::Process | Kind::Inventory(_) => &inventory::WORDS,
            Kind::Harvest(_) => &harvest::WORDS,
            Kind::Band(band) if band.terms == Terms::Rewards => &band::REWARDS,
            Kind::Band(_) => &band::COSTS,
        }
    }
}
