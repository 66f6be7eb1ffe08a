//! The seven verdicts, by name.

use serde::{Serialize, Serializer};

/// A statement that `certify` decides, with the paper's number for it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Condition {
    /// Condition 2.1, on the diffusion and its boundaries.
    Diffusion,
    /// Condition 2.3(a), on the holding cost.
    Holding,
    /// Condition 2.3(b), on the ordering cost.
    Ordering,
    /// The long-run cost F of (3.15) attains its infimum.
    Minimiser,
    /// It does so at one pair only.
    Unique,
    /// Condition 3.8: AG + c0 does not increase below y*.
    Monotone,
    /// G and F* satisfy the quasi-variational inequality (3.35).
    Qvi,
}

impl Condition {
    /// Every condition, in the order of the report.
    pub const ALL: &[Self] = &[
        Self::Diffusion,
        Self::Holding,
        Self::Ordering,
        Self::Minimiser,
        Self::Unique,
        Self::Monotone,
        Self::Qvi,
    ];

    pub(crate) const KEYS: [&str; 7] = ["2.1", "2.3a", "2.3b", "minimiser", "unique", "3.8", "qvi"];

    /// Its key in the JSON report, such as `2.3a`.
    pub fn key(self) -> &'static str {
        Self::KEYS[self as usize]
    }
}

/// One value for each [`Condition`]. It is serialised under their keys.
#[derive(Clone, Debug)]
pub struct Verdicts<T> {
    pub diffusion: T,
    pub holding: T,
    pub ordering: T,
    pub minimiser: T,
    pub unique: T,
    pub monotone: T,
    pub qvi: T,
}

impl<T> Verdicts<T> {
    pub const KEYS: [&'static str; 7] = Condition::KEYS;

    /// `None` unless each condition has a value.
    pub fn try_from_fn(value: impl Fn(Condition) -> Option<T>) -> Option<Self> {
        Some(Self {
            diffusion: value(Condition::Diffusion)?,
            holding: value(Condition::Holding)?,
            ordering: value(Condition::Ordering)?,
            minimiser: value(Condition::Minimiser)?,
            unique: value(Condition::Unique)?,
            monotone: value(Condition::Monotone)?,
            qvi: value(Condition::Qvi)?,
        })
    }

    pub fn get(&self, condition: Condition) -> &T {
        match condition {
            Condition::Diffusion => &self.diffusion,
            Condition::Holding => &self.holding,
            Condition::Ordering => &self.ordering,
            Condition::Minimiser => &self.minimiser,
            Condition::Unique => &self.unique,
            Condition::Monotone => &self.monotone,
            Condition::Qvi => &self.qvi,
        }
    }

    /// In the order of the report.
    pub fn iter(&self) -> impl Iterator<Item = (Condition, &T)> {
        Condition::ALL.iter().map(|&condition| (condition, self.get(condition)))
    }
}

impl<T: Serialize> Serialize for Verdicts<T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(self.iter().map(|(condition, value)| (condition.key(), value)))
    }
}
