//! A problem with a discount, with moves both ways, or with an end that stops the process.

use serde::{Deserialize, Serialize};

use super::{Ast, Slot};

/// The formulas of such a problem, each with the sign that it was typed with.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Band {
    /// Whether `running`, `down` and `ruin` are costs or rewards. The others are always costs.
    pub terms: Terms,
    /// Per unit time, in x.
    pub running: Option<Ast>,
    /// For a move from y up to z. Without it there are no such moves.
    pub up: Option<Ast>,
    /// For a move from y down to z.
    pub down: Option<Ast>,
    /// The one level that a move down may go to, where that is not free.
    pub restart: Option<Ast>,
    /// k5, the cost per unit of reflection at the left end.
    pub reflection: Option<Ast>,
    /// r. Without it, or with zero, the criterion is the long-run average.
    pub discount_rate: Option<Ast>,
    /// The level from which a discounted total is counted.
    pub start: Option<Ast>,
    /// Given if the left end stops the process.
    pub ruin: Option<Ruin>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Terms {
    Costs,
    Rewards,
}

/// What is paid, or earned, once when the left end stops the process.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Ruin {
    Finite(Ast),
    /// An infinite cost, which forces a move.
    Forbidden,
}

impl Band {
    /// Every formula, with its key in the model file and the kind of place that it fills.
    pub fn formulas(&self) -> Vec<(&'static str, &Ast, Slot<'static>)> {
        let (running, down, ruin, slot_of_down) = match self.terms {
            Terms::Costs => ("holding", "disposal", "ruin", Slot::OrderingCost),
            Terms::Rewards => ("running", "reward", "salvage", Slot::HarvestReward),
        };
        let payment = match &self.ruin {
            Some(Ruin::Finite(payment)) => Some(payment),
            Some(Ruin::Forbidden) | None => None,
        };
        let all = [
            (running, self.running.as_ref(), Slot::OfLevel),
            ("ordering", self.up.as_ref(), Slot::OrderingCost),
            (down, self.down.as_ref(), slot_of_down),
            ("restart", self.restart.as_ref(), Slot::Constant),
            ("reflection", self.reflection.as_ref(), Slot::Constant),
            ("discount_rate", self.discount_rate.as_ref(), Slot::Constant),
            ("start", self.start.as_ref(), Slot::Constant),
            (ruin, payment, Slot::Constant),
        ];
        all.into_iter().filter_map(|(key, formula, slot)| Some((key, formula?, slot))).collect()
    }

    /// What cannot stand together, whatever the constants are.
    pub fn check(&self, sticky: bool) -> Result<(), &'static str> {
        match self {
            Self { up: None, down: None, .. } => Err("a band needs moves of some kind"),
            Self { restart: Some(_), down: None, .. } => Err("a restart level needs moves down"),
            Self { ruin: Some(_), reflection, .. } if sticky || reflection.is_some() => {
                Err("an end that stops the process cannot also reflect it")
            }
            _ => Ok(()),
        }
    }

    /// One of `running`, `down` and `ruin` as a cost.
    pub fn as_cost(&self, formula: &Ast) -> Ast {
        match self.terms {
            Terms::Costs => formula.clone(),
            Terms::Rewards => -formula.clone(),
        }
    }
}
