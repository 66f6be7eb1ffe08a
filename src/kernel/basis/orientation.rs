//! How a model's levels, ends and money stand to those of the problem that is solved.
//!
//! Every rule minimises a cost. A harvest is solved as its mirror image: Lemma 1 of `proofs/mirror.md`.

use std::ops::Neg;

use serde::Serialize;

use crate::number::{Big, Interval};
use crate::statement::Kind;

/// Each of its turns is its own inverse, so it serves in both directions.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Orientation {
    is_mirrored: bool,
    is_reward: bool,
}

/// An amount per unit time, which says whether it is paid or earned.
#[derive(Clone, Debug, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Money<N> {
    Cost(N),
    Reward(N),
}

impl Orientation {
    /// The problem is solved as it is stated.
    pub const STATED: Self = Self { is_mirrored: false, is_reward: false };
    /// The problem is that of -X, and each of its costs is minus a reward.
    pub const MIRRORED: Self = Self { is_mirrored: true, is_reward: true };

    pub fn of(kind: &Kind) -> Self {
        match kind {
            Kind::Process | Kind::Inventory(_) => Self::STATED,
            Kind::Harvest(_) => Self::MIRRORED,
            Kind::Band(_) => Self { is_reward: kind.has_rewards(), ..Self::STATED },
        }
    }

    /// Whether levels are negated, so that the two ends change places.
    pub fn is_mirrored(self) -> bool {
        self.is_mirrored
    }

    /// Whether the model speaks of rewards.
    pub fn is_reward(self) -> bool {
        self.is_reward
    }

    pub fn level<T: Neg<Output = T>>(self, level: T) -> T {
        if self.is_mirrored { -level } else { level }
    }

    pub fn levels(self, range: &Interval<Big>) -> Interval<Big> {
        if self.is_mirrored { range.neg() } else { range.clone() }
    }

    /// What is said of the left and the right end.
    pub fn ends<T>(self, [left, right]: [T; 2]) -> [T; 2] {
        if self.is_mirrored { [right, left] } else { [left, right] }
    }

    /// A cost as the model's own amount of money.
    pub fn amount(self, cost: &Interval<Big>) -> Interval<Big> {
        if self.is_reward { cost.neg() } else { cost.clone() }
    }

    /// The key under which [`Self::money`] is serialised.
    pub fn money_key(self) -> &'static str {
        if self.is_reward { "reward" } else { "cost" }
    }

    /// The model's name for an amount.
    pub fn money<N>(self, amount: N) -> Money<N> {
        if self.is_reward { Money::Reward(amount) } else { Money::Cost(amount) }
    }
}

impl<N> Money<N> {
    pub fn amount(&self) -> &N {
        let (Self::Cost(amount) | Self::Reward(amount)) = self;
        amount
    }

    pub fn cost(&self) -> Option<&N> {
        if let Self::Cost(amount) = self { Some(amount) } else { None }
    }

    pub fn reward(&self) -> Option<&N> {
        if let Self::Reward(amount) = self { Some(amount) } else { None }
    }

    /// Another amount under the same name.
    pub fn map<M>(&self, change: impl FnOnce(&N) -> M) -> Money<M> {
        match self {
            Self::Cost(amount) => Money::Cost(change(amount)),
            Self::Reward(amount) => Money::Reward(change(amount)),
        }
    }
}
