//! The share of a sweep that one run does.

use std::str::FromStr;

/// Every `count`-th point, starting from point `number`, counted from 1.
#[derive(Clone, Copy)]
pub struct Shard {
    number: u64,
    count: u64,
}

impl FromStr for Shard {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let numbers = text.split_once('/').and_then(|(i, n)| i.parse().ok().zip(n.parse().ok()));
        match numbers {
            Some((number, count)) if (1..=count).contains(&number) => Ok(Self { number, count }),
            _ => Err("expected I/N with I from 1 to N, such as 2/8"),
        }
    }
}

impl Shard {
    /// How many of a sweep's points are in the shard.
    pub fn size(self, points: u64) -> u64 {
        points.saturating_sub(self.number - 1).div_ceil(self.count)
    }

    pub fn is_whole(self) -> bool {
        self.count == 1
    }

    /// The first index of the shard from this one on.
    pub fn next(self, index: u64) -> u64 {
        self.index(self.size(index))
    }

    /// The index in the sweep of the shard's row `row`, counted from 0.
    pub fn index(self, row: u64) -> u64 {
        row.saturating_mul(self.count).saturating_add(self.number - 1)
    }
}
