//! The policies that can be evaluated and simulated.

use std::fmt::Display;

use crate::syntax::Ast;
use crate::{Error, Model};

/// A rule for ordering, for [`evaluate`](crate::evaluate) and [`simulate`](crate::simulate()).
#[derive(Clone, Debug)]
#[must_use]
pub struct Policy {
    pub(super) kind: Kind,
    /// `Y,Z`, under the name that a message gives it. `None` stands for the best pair.
    levels: Option<(&'static str, String)>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    Standard,
    Delayed,
    JustInTime,
}

impl Policy {
    /// Orders up to `z` on falling to `y`; in a harvest model, cuts to `z` on rising to `y`. Each
    /// level is a number or a formula in the parameters.
    pub fn levels(y: impl Display, z: impl Display) -> Self {
        Self::typed("policy", format!("{y},{z}"))
    }

    /// The certified best pair of levels, for `simulate`.
    pub fn best() -> Self {
        Self { kind: Kind::Standard, levels: None }
    }

    /// Never orders, and pays for reflection at the left end.
    pub fn just_in_time() -> Self {
        Self { kind: Kind::JustInTime, levels: None }
    }

    /// The same levels, but the stock first falls to the left end and reflects there. The order
    /// comes when it next rises to `y`.
    pub fn delayed(self) -> Self {
        let kind = if self.kind == Kind::JustInTime { self.kind } else { Kind::Delayed };
        Self { kind, ..self }
    }

    /// The levels `Y,Z` as they were given to `option`.
    pub(crate) fn typed(option: &'static str, levels: String) -> Self {
        Self { kind: Kind::Standard, levels: Some((option, levels)) }
    }

    /// The two levels, if the policy names them.
    pub(super) fn read(&self, model: &Model) -> Result<Option<[Ast; 2]>, Error> {
        self.levels.as_ref().map(|(option, text)| model.levels(option, text)).transpose()
    }

    pub(super) fn fault(&self, fault: impl Display) -> Error {
        Error::new(format!("{}: {fault}", self.levels.as_ref().map_or("policy", |(name, _)| name)))
    }
}
