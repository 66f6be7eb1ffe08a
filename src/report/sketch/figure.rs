//! One figure, and what it is about.

use super::{Contours, Panel};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Subject {
    /// c0.
    Holding,
    /// G of (3.33).
    Value,
    /// AG + c0 against F*.
    Generator,
    /// The stationary density (3.2).
    Density,
    /// F of (3.15).
    Cost,
    /// The drift and the variance.
    Coefficients,
    /// c1, against the level.
    Ordering,
    /// c1, against the size of the order.
    OrderSize,
    /// The difference that (2.6) holds constant.
    Separation,
    /// c1 in pieces, against the size of the order.
    Tariff,
    /// For a harvest: the drift and the variance, the running reward, the value function, the
    /// stationary density, and the long-run reward of each pair.
    Growth,
    RunningReward,
    StockValue,
    StockDensity,
    Reward,
    /// For a band: its value function, with or without a discount.
    DiscountedValue,
    RelativeValue,
    /// The first line of its QVI.
    Waiting,
    /// The second line, for moves with a fixed cost and for those without one.
    MoveUp,
    MoveDown,
    PushUp,
    PushDown,
    /// One path under it.
    Path,
}

pub enum Drawing {
    /// The main panel, then one for each witness that lies far from it.
    Panels(Vec<Panel>),
    Contours(Contours),
}

pub struct Figure {
    pub subject: Subject,
    pub drawing: Drawing,
    /// For the density: the probability of the levels beyond the plot.
    pub beyond: Option<f64>,
}
