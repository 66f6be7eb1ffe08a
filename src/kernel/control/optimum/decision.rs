//! What is established about the infimum of F.

use crate::expr::{Expr, Side};
use crate::kernel::basis::index::{Y, Z};
use crate::kernel::basis::reason::Reason;
use crate::kernel::basis::ruling::{Check, Ruling};
use crate::number::{Big, Float, Interval, decimal};

/// Where the minimisers' levels on one side lie.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Position {
    Inside,
    AtEnd,
    /// At the end or near it.
    Either,
}

/// Enclosures that hold every minimiser of F.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Minimiser {
    /// y* and z*.
    pub levels: [Interval<Big>; 2],
    pub positions: [Position; 2],
    /// F*.
    pub cost: Interval<Big>,
    pub cycle_length: Interval<Big>,
    pub unique: Ruling,
    /// The kink of Q at which y* lies, if it is shown to lie at one: a span that holds no other.
    pub(in crate::kernel) kink_at_y: Option<Interval<Big>>,
    /// The second line of (3.35), given that G is finite.
    pub(in crate::kernel) second_line: Check,
}

impl Minimiser {
    pub fn position(&self, side: Side) -> Position {
        self.positions[side as usize]
    }

    /// The greatest width, relative to the size of what it encloses.
    pub fn relative_width(&self) -> Big {
        let size = self.levels[Y].magnitude().greater(&self.levels[Z].magnitude());
        let levels = self.levels.iter().map(|range| range.width().div(&size));
        let others =
            [&self.cost, &self.cycle_length].map(|range| range.width().div(&range.magnitude()));
        levels.chain(others).fold(Big::zero(), |a, b| a.greater(&b))
    }

    /// Whether the enclosures are narrow enough to print to `digits` digits.
    pub fn is_precise(&self, digits: u32) -> bool {
        self.relative_width() <= decimal::tolerance(digits)
    }
}

/// The infimum of F over all allowed pairs.
#[derive(Clone, Debug)]
pub enum Infimum {
    Attained(Box<Minimiser>),
    /// It lies in this interval, and may only be approached as an order tends to a break.
    AtBreak(Interval<Big>),
    /// It is this limit of F toward an end.
    Limit(Expr),
    /// It is the cost of never ordering, which lies in this interval.
    NeverOrdering(Interval<Big>),
    /// It lies in `cost`, and is approached only by ever smaller orders at levels within `level`.
    Barrier {
        level: Interval<Big>,
        cost: Interval<Big>,
    },
    MinusInfinity,
    Unknown,
}

/// The verdict `minimiser`, with what is known of the infimum.
#[derive(Clone, Debug)]
pub struct Decision {
    ruling: Ruling,
    infimum: Infimum,
}

impl Decision {
    pub(super) fn new(ruling: Ruling, infimum: Infimum) -> Self {
        Self { ruling, infimum }
    }

    pub fn undecided(reason: Reason) -> Self {
        Self::new(Ruling::undecided(reason), Infimum::Unknown)
    }

    pub fn ruling(&self) -> &Ruling {
        &self.ruling
    }

    pub fn infimum(&self) -> &Infimum {
        &self.infimum
    }

    pub fn minimiser(&self) -> Option<&Minimiser> {
        if let Infimum::Attained(best) = &self.infimum { Some(best) } else { None }
    }
}
