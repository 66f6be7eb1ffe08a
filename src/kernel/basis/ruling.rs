//! How a statement stands. Only the kernel can rule one proved or refuted.

use rug::Rational;
use serde::Serialize;

use super::orientation::Orientation;
use super::reason::Reason;

/// How a statement stands.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Status {
    /// The statement is true.
    Proved,
    /// The statement is false.
    Refuted,
    /// Neither was shown.
    Undecided,
    /// The statement speaks of something that does not exist.
    NotApplicable,
}

/// A status with its reason. Only the status is a statement, so only that is serialised.
#[derive(Clone, Debug, Serialize)]
pub struct Ruling {
    status: Status,
    #[serde(skip)]
    pub reason: Reason,
    #[serde(skip)]
    pub values: Values,
}

/// The values of the parameters that a ruling's reason speaks of.
#[derive(Clone, Debug)]
pub enum Values {
    /// Those at hand.
    Given,
    /// All values in the ranges, for one reason.
    All,
    /// All values, for reasons that differ among this many boxes.
    EachBox(usize),
    /// Those in one box: each ranged parameter with its bounds.
    OneBox(Vec<(String, [Rational; 2])>),
}

impl Ruling {
    fn new(status: Status, reason: Reason) -> Self {
        Self { status, reason, values: Values::Given }
    }

    pub(in crate::kernel) fn proved(reason: Reason) -> Self {
        Self::new(Status::Proved, reason)
    }

    pub(in crate::kernel) fn refuted(reason: Reason) -> Self {
        Self::new(Status::Refuted, reason)
    }

    pub(in crate::kernel) fn not_applicable(reason: Reason) -> Self {
        Self::new(Status::NotApplicable, reason)
    }

    pub fn undecided(reason: Reason) -> Self {
        Self::new(Status::Undecided, reason)
    }

    pub fn status(&self) -> Status {
        self.status
    }

    pub fn turned(self, orientation: Orientation) -> Self {
        Self { reason: self.reason.turned(orientation), ..self }
    }

    pub fn is_proved(&self) -> bool {
        self.status == Status::Proved
    }
}

/// How one hypothesis, or several together, stand.
#[derive(Clone, Debug)]
pub enum Check {
    Holds,
    Fails(Reason),
    Open(Reason),
}

impl Check {
    pub fn holds(&self) -> bool {
        matches!(self, Self::Holds)
    }

    pub fn fails(&self) -> bool {
        matches!(self, Self::Fails(_))
    }

    /// Why it does not hold, if it does not.
    pub fn required(&self) -> Result<(), Reason> {
        match self {
            Self::Holds => Ok(()),
            Self::Fails(reason) | Self::Open(reason) => Err(reason.clone()),
        }
    }

    /// This and `next`, which is tried unless this fails.
    pub fn and(self, next: impl FnOnce() -> Self) -> Self {
        match self {
            Self::Holds => next(),
            Self::Fails(_) => self,
            Self::Open(_) => Some(next()).filter(Self::fails).unwrap_or(self),
        }
    }

    /// This and then `next`, which makes sense only if this holds.
    pub fn then(self, next: impl FnOnce() -> Self) -> Self {
        if self.holds() { next() } else { self }
    }

    /// The ruling on the statement that these hypotheses make up.
    pub(in crate::kernel) fn ruling(self, if_proved: Reason) -> Ruling {
        match self {
            Self::Holds => Ruling::proved(if_proved),
            Self::Fails(reason) => Ruling::refuted(reason),
            Self::Open(reason) => Ruling::undecided(reason),
        }
    }
}
