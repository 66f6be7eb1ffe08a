//! What the search proposes. Nothing in it is believed; `docs/certificate.md` specifies it.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::forms::Form;
use crate::number::{Float, decimal};

/// A binary tree over the box of ranged parameters, in preorder. A single model has one leaf.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(transparent)]
pub struct Witness(pub Vec<Branch>);

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(rename_all = "snake_case", deny_unknown_fields)]
pub enum Branch {
    /// The values of a ranged parameter below a cut, and then those above it.
    Split {
        parameter: usize,
        at: Number,
    },
    Leaf(Box<Proof>),
}

/// The witnesses for one box. Whatever lacks its witness stays undecided.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Proof {
    #[serde(skip_serializing_if = "Option::is_none")]
    pub optimum: Option<OptimumWitness>,
    /// For the cost of ordering just in time.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub reflection: Option<PolicyWitness>,
    /// Closed forms, as formulas in x and the parameters.
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    pub forms: BTreeMap<Form, String>,
    /// y* and z*, as exact constants.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub levels: Option<[String; 2]>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct PolicyWitness {
    pub bits: u32,
    pub tails: Tails,
    /// w_f for each function f to be averaged.
    pub mesh: Mesh,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct OptimumWitness {
    /// 53 for doubles, and otherwise the precision of MPFR floats.
    pub bits: u32,
    pub tails: Tails,
    /// zeta' and g0'.
    pub mesh: Mesh,
    pub plan: Plan,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(rename_all = "snake_case", deny_unknown_fields)]
pub enum Plan {
    /// F has a minimiser, and this pair is nearly one. `None` is the end of the domain.
    /// The mesh is for the holding cost c0 - `shift`.
    Minimiser { y: Option<Number>, z: Option<Number>, shift: f64 },
    /// F stays above its limit toward the left end.
    LeftLimit,
    /// F stays above its limit toward the right end.
    RightLimit,
    /// F stays above the cost of never ordering. The mesh carries the solutions that vanish
    /// against s at the left end, and stops where the main mesh begins.
    NeverOrder { mesh: Mesh },
    /// As `Minimiser`, where `shift` is nearly the cost of never ordering. On the first `join`
    /// panels the second equation is solved from the left.
    RarelyOrder { y: Option<Number>, z: Option<Number>, shift: Number, join: usize },
}

/// How the stretches beyond a mesh are expanded.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Tails {
    /// The exact terms taken of each integral.
    pub terms: usize,
    /// The level from which t counts at an infinite end. By default the other end, or else zero.
    pub origin: Option<f64>,
}

/// Polynomials that nearly solve linear equations on adjacent panels.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Mesh {
    /// The order of the Taylor forms that bound the defects.
    pub order: usize,
    /// The panels' edges, rising.
    pub edges: Vec<Number>,
    /// For each panel and each equation, coefficients in rising powers of t, which runs from -1 to 1.
    pub panels: Vec<Vec<Vec<Number>>>,
}

/// A float: a JSON number for a double, and a decimal string for more digits or range.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(untagged)]
pub enum Number {
    Double(f64),
    Text(String),
}

impl Number {
    pub fn of<F: Float>(value: &F) -> Self {
        if F::of(value.approx()) == *value && value.is_finite() {
            return Self::Double(value.approx());
        }
        Self::Text(decimal::text(
            &value.to_mpfr(),
            F::bits() as usize * 31 / 100 + 3,
            rug::float::Round::Nearest,
        ))
    }

    /// The nearest float, if it is finite. One too small for exact arithmetic reads as zero.
    pub fn read<F: Float>(&self) -> Option<F> {
        let value = match self {
            Self::Double(value) => F::of(*value),
            Self::Text(text) if text.len() > 4000 => return None,
            Self::Text(text) => {
                let value = rug::Float::with_val(F::bits(), rug::Float::parse(text).ok()?);
                let vanishes = value.get_exp().is_some_and(|exponent| exponent <= -(1 << 16));
                if vanishes { F::zero() } else { F::from_mpfr(&value, false) }
            }
        };
        value.is_finite().then_some(value)
    }
}
