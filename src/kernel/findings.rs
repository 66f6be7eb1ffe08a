//! What the kernel established about a model.

use std::collections::BTreeMap;

use serde::Serialize;

use super::extent::Extent;
use super::forms::Form;
use crate::model::Claim;
use crate::number::{Big, Float, Interval, decimal};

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

/// A status with its reason.
#[derive(Clone, Debug, Serialize)]
pub struct Verdict {
    status: Status,
    reason: String,
    /// The levels at which a refutation was checked: a point, a pair or four points.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    witness: Vec<Enclosure>,
}

impl Verdict {
    fn new(status: Status, reason: impl Into<String>, witness: Vec<Enclosure>) -> Self {
        let reason = reason.into();
        Self { status, reason, witness }
    }

    pub(super) fn proved(reason: impl Into<String>) -> Self {
        Self::new(Status::Proved, reason, Vec::new())
    }

    pub(super) fn refuted(reason: impl Into<String>, witness: Vec<Enclosure>) -> Self {
        Self::new(Status::Refuted, reason, witness)
    }

    pub(super) fn not_applicable(reason: impl Into<String>) -> Self {
        Self::new(Status::NotApplicable, reason, Vec::new())
    }

    /// The same finding in other words.
    pub(super) fn reworded(&self, reason: String) -> Self {
        Self { reason, ..self.clone() }
    }

    pub(crate) fn undecided(reason: impl Into<String>) -> Self {
        Self::new(Status::Undecided, reason, Vec::new())
    }

    /// How the statement stands.
    pub fn status(&self) -> Status {
        self.status
    }

    /// Why, in words that may change between versions.
    pub fn reason(&self) -> &str {
        &self.reason
    }

    /// The levels at which a refutation was checked, if it has any.
    pub fn witness(&self) -> &[Enclosure] {
        &self.witness
    }
}

/// Two decimal strings, rounded outward, between which a value lies.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
pub struct Enclosure(pub String, pub String);

impl Enclosure {
    /// `range` to a number of significant digits.
    pub(crate) fn of<F: Float>(range: &Interval<F>, digits: usize) -> Self {
        let (lo, hi) = decimal::outward(range, digits);
        Self(lo, hi)
    }

    pub(crate) fn range(&self) -> Option<Interval<Big>> {
        Some(
            Interval::from_rational(&decimal::parse(&self.0)?)
                .hull(&Interval::from_rational(&decimal::parse(&self.1)?)),
        )
    }
}

/// Feller's class of an end of the domain.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Class {
    /// The process can reach it and leave it.
    Regular,
    /// The process can reach it, and cannot leave.
    Exit,
    /// The process cannot reach it, but can start there.
    Entrance,
    /// Neither.
    Natural,
    /// No class was shown.
    Undecided,
}

/// What is known of one end of the domain.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Boundary {
    /// Feller's class.
    pub class: Class,
    /// Whether the scale measure S is finite toward the end, if that was decided.
    pub attracting: Option<bool>,
    /// The integrals behind the class.
    pub reason: String,
}

/// The two ends of the domain.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Boundaries {
    /// The end a.
    pub left: Boundary,
    /// The end b.
    pub right: Boundary,
}

/// The paper's conditions, in the order of the report.
#[derive(Clone, Debug, Serialize)]
pub struct Verdicts {
    #[serde(rename = "2.1")]
    pub diffusion: Verdict,
    #[serde(rename = "2.3a")]
    pub holding: Verdict,
    #[serde(rename = "2.3b")]
    pub ordering: Verdict,
    pub minimiser: Verdict,
    pub unique: Verdict,
    #[serde(rename = "3.8")]
    pub monotone: Verdict,
    pub qvi: Verdict,
}

impl Verdicts {
    /// The JSON keys, in the order of [`Self::all`].
    pub const KEYS: [&str; 7] = ["2.1", "2.3a", "2.3b", "minimiser", "unique", "3.8", "qvi"];

    /// The verdicts that `make` gives for each index into [`Self::KEYS`].
    pub(super) fn from_fn(make: impl FnMut(usize) -> Verdict) -> Self {
        let [diffusion, holding, ordering, minimiser, unique, monotone, qvi] =
            std::array::from_fn(make);
        Self { diffusion, holding, ordering, minimiser, unique, monotone, qvi }
    }

    pub fn all(&self) -> [&Verdict; 7] {
        let Self { diffusion, holding, ordering, minimiser, unique, monotone, qvi } = self;
        [diffusion, holding, ordering, minimiser, unique, monotone, qvi]
    }
}

/// Enclosures that hold every minimiser of F.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Optimum {
    /// y*, the level at which to order.
    pub y: Enclosure,
    /// z*, the level to order up to.
    pub z: Enclosure,
    /// F*, the long-run cost per unit time.
    pub cost: Enclosure,
    /// zeta(z*) - zeta(y*), the mean time between orders.
    pub cycle_length: Enclosure,
}

/// One box of a family of models, with the verdicts that hold throughout it.
#[derive(Clone, Debug, Serialize)]
pub struct Part {
    /// Each ranged parameter and its range in this part, to fifteen digits.
    pub parameters: Vec<(String, Enclosure)>,
    /// The left and right classes.
    pub classes: [Class; 2],
    /// In the order of [`Verdicts::KEYS`]; empty for `classify`.
    pub statuses: Vec<Status>,
}

/// Everything established about one model or family.
#[derive(Clone, Debug, Serialize)]
pub struct Findings {
    pub boundaries: Boundaries,
    /// `None` for `classify`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub verdicts: Option<Verdicts>,
    pub optimum: Option<Optimum>,
    #[serde(flatten)]
    pub extent: Extent,
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    pub claims: BTreeMap<Claim, Verdict>,
    /// The verified closed forms of a single model.
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    pub closed_forms: BTreeMap<Form, String>,
    /// Where the answers differ across a family. Empty when they are the same throughout.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub parts: Vec<Part>,
}
