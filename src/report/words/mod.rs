//! One table of words for each kind of problem.

mod band;
mod harvest;
mod inventory;

use super::Condition;
use super::clauses::Text;
use crate::kernel::basis::clause::Clause;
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
    /// The heading where there is no best amount.
    pub unbounded: &'static str,
    /// As in "never ordering".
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
    /// The size of a move.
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
}

impl Words {
    pub fn of(kind: &Kind) -> &'static Self {
        match kind {
            Kind::Process | Kind::Inventory(_) => &inventory::WORDS,
            Kind::Harvest(_) => &harvest::WORDS,
            Kind::Band(band) if band.terms == Terms::Rewards => &band::REWARDS,
            Kind::Band(_) => &band::COSTS,
        }
    }
}
