//! One closed form, as a caller and the JSON get it.

use serde::{Deserialize, Serialize};

/// How far a formula from [`derive`](crate::derive()) can be relied on.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Standing {
    /// The kernel has checked it.
    Verified,
    /// It is a closed form that the kernel could not check.
    Unverified,
    /// No closed form was found, so it holds an integral.
    Integral,
    /// The function does not exist.
    Undefined,
    /// No closed form was found, and there is no formula to show.
    NotFound,
}

/// One result of [`derive`](crate::derive()).
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Formula {
    /// Its key in JSON, such as `zeta` or `G`.
    #[serde(skip)]
    pub key: String,
    /// How far it can be relied on.
    #[serde(rename = "status")]
    pub standing: Standing,
    /// `None` if it is undefined, or was not found.
    #[serde(rename = "formula")]
    pub text: Option<String>,
    /// The values of parameters that it needs, such as `beta = 2`.
    pub only_for: Vec<String>,
    /// What a reader must know of it, in words.
    pub note: Option<String>,
}

impl Formula {
    /// Its text, if it is verified and holds with every parameter as a symbol.
    pub(crate) fn general(&self) -> Option<&str> {
        self.text
            .as_deref()
            .filter(|_| self.standing == Standing::Verified && self.only_for.is_empty())
    }
}
