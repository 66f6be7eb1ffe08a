//! What is best: its name, and the policy itself for each kind of problem that has no pair of levels for it.
//!
//! All that the rest of the code needs to know of such a kind's result is here.

use serde::Serialize;

use crate::number::{Big, Interval};

/// A policy that no other beats.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Best {
    /// The (s,S) policy of the optimum.
    Order,
    /// Never ordering, which includes ordering just in time.
    NeverOrder,
    /// The harvest rule of the optimum.
    Harvest,
    /// Never harvesting.
    NeverHarvest,
    /// Ever smaller moves at one level, where they have no fixed cost.
    Barrier,
    /// The band of the report, in a problem with a discount or with moves both ways.
    Band,
}

impl Best {
    /// Its word in the JSON report, such as `never_order`.
    pub fn key(self) -> &'static str {
        match self {
            Self::Order => "order",
            Self::NeverOrder => "never_order",
            Self::Harvest => "harvest",
            Self::NeverHarvest => "never_harvest",
            Self::Barrier => "barrier",
            Self::Band => "band",
        }
    }
}

/// Each is `None` inside unless the policy is known. Its cost is that of `all_policies`.
#[derive(Clone, Debug, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Answer<N> {
    Band(Option<BestBand<N>>),
}

/// The paths of its levels in a report.
pub const LEVELS: [&str; 4] = ["band/up/y", "band/up/z", "band/down/y", "band/down/z"];
/// Elsewhere in a report null says nothing. Here it says that the best policy makes no such moves.
pub const NULL_IS_A_STATEMENT: [&str; 2] = ["band/up", "band/down"];

impl<N> Answer<N> {
    pub fn band(&self) -> Option<&BestBand<N>> {
        match self {
            Self::Band(band) => band.as_ref(),
        }
    }

    /// The same, with each level converted.
    pub(in crate::kernel) fn map<M>(&self, level: impl Fn(&N) -> M) -> Answer<M> {
        match self {
            Self::Band(band) => Answer::Band(band.as_ref().map(|band| band.map(level))),
        }
    }

    /// Its first level and its last, which a cover of ranges tries to keep narrow.
    pub fn outer_levels(&self) -> Option<[&N; 2]> {
        match self {
            Self::Band(band) => match band.as_ref().map(|band| (&band.up, &band.down))? {
                (Some(up), Some(down)) => Some([&up.y, &down.y]),
                (up, down) => up.as_ref().or(down.as_ref()).map(|only| [&only.y, &only.z]),
            },
        }
    }
}

impl Answer<Interval<Big>> {
    /// What holds on two boxes of parameters. A box that has no answer says nothing.
    pub(in crate::kernel) fn hull(self, other: Option<&Self>) -> Self {
        match self {
            Self::Band(band) => {
                Self::Band(band.zip(other.and_then(Self::band)).and_then(|(a, b)| a.hull(b)))
            }
        }
    }
}

/// A trigger and its target, which are one level for a barrier.
#[derive(Clone, Debug, Serialize)]
pub struct Move<N> {
    pub y: N,
    pub z: N,
    #[serde(skip)]
    pub is_barrier: bool,
}

/// The best policy of a problem with a discount or with moves both ways. `None` makes no such moves.
#[derive(Clone, Debug, Serialize)]
pub struct BestBand<N> {
    pub up: Option<Move<N>>,
    pub down: Option<Move<N>>,
    /// The level from which a discounted total is counted.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub start: Option<N>,
}

impl<N> BestBand<N> {
    fn map<M>(&self, level: impl Fn(&N) -> M) -> BestBand<M> {
        let side = |levels: &Option<Move<N>>| {
            levels.as_ref().map(|Move { y, z, is_barrier }| Move {
                y: level(y),
                z: level(z),
                is_barrier: *is_barrier,
            })
        };
        BestBand {
            up: side(&self.up),
            down: side(&self.down),
            start: self.start.as_ref().map(&level),
        }
    }
}

impl Move<Interval<Big>> {
    fn hull(&self, other: &Self) -> Self {
        let is_barrier = self.is_barrier && other.is_barrier;
        Self { y: self.y.hull(&other.y), z: self.z.hull(&other.z), is_barrier }
    }
}

impl BestBand<Interval<Big>> {
    /// `None` unless the two make the same moves.
    fn hull(self, other: &Self) -> Option<Self> {
        let side = |a: Option<Move<_>>, b: &Option<Move<_>>| match (a, b) {
            (Some(a), Some(b)) => Some(Some(a.hull(b))),
            (a, b) => (a.is_none() && b.is_none()).then_some(None),
        };
        let start = self.start.zip(other.start.as_ref()).map(|(a, b)| a.hull(b));
        Some(Self { up: side(self.up, &other.up)?, down: side(self.down, &other.down)?, start })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::number::Float;

    #[test]
    fn a_side_is_a_barrier_only_if_it_is_one_on_every_box() {
        let side = |y: f64, z: f64| {
            let [from, to] = [y, z].map(|level| Interval::point(&Big::of(level)));
            Move { y: from, z: to, is_barrier: y == z }
        };
        let [barrier, other, jump] = [side(1.0, 1.0), side(2.0, 2.0), side(0.0, 3.0)];
        assert!(barrier.hull(&other).is_barrier);
        assert!(!barrier.hull(&jump).is_barrier && !jump.hull(&barrier).is_barrier);
    }
}
