//! One formula that `derive` prints, and how it stands.

use crate::kernel::basis::reason::Reason;
use crate::kernel::control::forms::form::Form;
use crate::syntax::Ast;

/// A solution of the equation on the levels where a band waits. c0 is the payment per unit time.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Solution {
    /// Of A f = r f.
    Rising,
    Falling,
    /// Without a discount: of A f = 0, and of A f = 1.
    Scale,
    Time,
    /// Of A f - r f + c0 = 0.
    Particular,
}

impl Solution {
    pub fn all(is_discounted: bool) -> [Self; 3] {
        match is_discounted {
            true => [Self::Rising, Self::Falling, Self::Particular],
            false => [Self::Scale, Self::Time, Self::Particular],
        }
    }

    /// Its key in JSON, its symbol as text, and its symbol in LaTeX.
    pub fn names(self) -> [&'static str; 3] {
        match self {
            Self::Rising => ["psi", "psi", r"\psi"],
            Self::Falling => ["phi", "phi", r"\varphi"],
            Self::Scale => ["scale", "S", "S"],
            Self::Time => ["time", "T", "T"],
            Self::Particular => ["particular", "p", "p"],
        }
    }
}

/// What an entry gives.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Subject {
    Function(Form),
    /// S[y, z] and M[y, z], as in (4.1).
    ScaleMeasure,
    SpeedMeasure,
    /// F of (3.15).
    Cost,
    /// F* by (3.17), from y* and from z*.
    FromBottom,
    FromTop,
    /// G of (3.33).
    Value,
    /// AG + c0 below y*, or for a harvest above it.
    Rest,
    Solution(Solution),
    /// A band's value function: where it waits, below its lower trigger, and above its upper one.
    Waiting,
    Below,
    Above,
}

impl Subject {
    /// Its key in JSON.
    pub fn key(self) -> &'static str {
        match self {
            Self::Function(form) => form.key(),
            Self::ScaleMeasure => "scale_measure",
            Self::SpeedMeasure => "speed_measure",
            Self::Cost => "F",
            Self::FromBottom => "first_order_y",
            Self::FromTop => "first_order_z",
            Self::Value => "G",
            Self::Rest => "AG_plus_c0",
            Self::Solution(solution) => solution.names()[0],
            Self::Waiting => "V",
            Self::Below => "V_below",
            Self::Above => "V_above",
        }
    }

    /// Whether y and z in its formula are y* and z*.
    pub fn is_at_optimum(self) -> bool {
        matches!(self, Self::FromBottom | Self::FromTop | Self::Value | Self::Rest)
    }
}

#[derive(Clone, Debug, PartialEq)]
pub enum Standing {
    Verified,
    /// A closed form that the kernel could not check, and why.
    Unverified(Reason),
    /// A closed form that is written for the file's values only.
    AtFileValues,
    /// No closed form was found, so the formula holds an integral or a function given by one.
    Integral,
    /// No closed form was found, and there is no formula to show.
    NotFound,
    /// The function does not exist, and why.
    Undefined(Reason),
}

impl Standing {
    /// From the best to the worst.
    pub fn rank(&self) -> u8 {
        match self {
            Self::Verified => 0,
            Self::Unverified(_) | Self::AtFileValues => 1,
            Self::Integral | Self::NotFound => 2,
            Self::Undefined(_) => 3,
        }
    }
}

#[derive(Clone, Debug)]
pub struct Entry {
    pub subject: Subject,
    pub standing: Standing,
    /// `None` if it is undefined, or was not found.
    pub formula: Option<Ast>,
    /// Whether it needs some parameters at their values.
    pub pinned: bool,
}
