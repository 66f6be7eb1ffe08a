//! What the verification theorem concludes.

use crate::expr::Expr;
use crate::kernel::basis::ruling::Check;
use crate::number::{Big, Float, Interval, decimal};
use crate::statement::Claim;

/// The least cost of any admissible policy, and a band that has it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Best {
    /// The trigger and the target on each side that has them.
    pub sides: [Option<[Interval<Big>; 2]>; 2],
    /// Whether each side pushes, so that its two levels are one.
    pub barriers: [bool; 2],
    /// Whether a level is an end that bands can only approach. The cost is then their limit.
    pub is_limit: bool,
    /// Whether the band's own value function satisfies the whole QVI.
    pub qvi: Check,
    /// The least discounted cost from `start`, or the least long-run cost per unit time.
    pub cost: Interval<Big>,
    /// Given under a discount.
    pub start: Option<Interval<Big>>,
    pub exact: Exact,
}

/// What is known for the sake of claims: the figures of [`Best`] as exact constants, and more.
#[derive(Clone, Debug, Default)]
pub struct Exact {
    pub sides: [[Option<Expr>; 2]; 2],
    pub cost: Option<Expr>,
    /// The claims on levels that no best band meets.
    pub excluded: Vec<Claim>,
}

impl Best {
    /// Whether the cost is enclosed to `digits` of itself, and each level to those of the largest.
    pub fn is_tight(&self, digits: u32) -> bool {
        let levels = || self.sides.iter().flatten().flatten();
        let largest = levels().fold(Big::zero(), |size, level| size.greater(&level.magnitude()));
        let allowed = largest.mul(&decimal::tolerance(digits));
        levels().all(|level| level.width() <= allowed) && is_tight(&self.cost, digits)
    }
}

/// Whether a figure is enclosed to `digits`. One that may be zero is measured against a millionth.
pub fn is_tight(figure: &Interval<Big>, digits: u32) -> bool {
    let size = if figure.signs().is_strict() { figure.magnitude() } else { Big::of(1e-6) };
    figure.width() <= size.mul(&decimal::tolerance(digits))
}
