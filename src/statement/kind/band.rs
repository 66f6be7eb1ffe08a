//! A problem with a discount, with moves both ways, or with an end that stops the process.

use serde::{Deserialize, Serialize};

use crate::statement::{Ast, Claim, Slot};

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

    /// Whether a claim names something that the best band of this problem may have.
    pub fn admit(&self, claim: Claim) -> Result<(), &'static str> {
        match (claim, self.terms, self.up.is_some(), self.down.is_some()) {
            (Claim::Cost, Terms::Costs, ..) | (Claim::Reward, Terms::Rewards, ..) => Ok(()),
            (Claim::Cost, ..) => Err("a harvest has a `reward`"),
            (Claim::Reward, ..) => Err("this model has a `cost`"),
            (Claim::Y | Claim::Z, _, true, true) => Err(
                "with moves both ways, say which is meant: `up_y`, `up_z`, `down_y` or `down_z`",
            ),
            (Claim::UpY | Claim::UpZ, _, false, _) => Err("the model has no moves up"),
            (Claim::DownY | Claim::DownZ, _, _, false) => Err("the model has no moves down"),
            (
                Claim::ScaleDensity | Claim::SpeedDensity | Claim::Zeta | Claim::G0 | Claim::G,
                ..,
            ) => Err("of a band, the levels and the cost or reward can be claimed"),
            _ => Ok(()),
        }
    }

    /// The side, 0 for moves up and 1 for moves down, and 0 for the trigger or 1 for the target.
    pub fn level_of(&self, claim: Claim) -> Option<[usize; 2]> {
        let only = usize::from(self.up.is_none());
        Some(match claim {
            Claim::Y => [only, 0],
            Claim::Z => [only, 1],
            Claim::UpY => [0, 0],
            Claim::UpZ => [0, 1],
            Claim::DownY => [1, 0],
            Claim::DownZ => [1, 1],
            _ => return None,
        })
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
