//! Proposed polynomials on panels. Nothing in them is believed; `docs/certificate.md` specifies them.

use serde::{Deserialize, Serialize};

use crate::number::{Float, decimal};

/// The highest order of Taylor form that a mesh may ask for.
pub const MAX_ORDER: usize = 600;
/// The most characters in a number.
pub const MAX_LENGTH: usize = 4000;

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

impl Mesh {
    /// The edges, if they rise and bound the panels.
    pub fn rising_edges<F: Float>(&self) -> Option<Vec<F>> {
        let edges: Vec<F> = self.edges.iter().map(Number::read).collect::<Option<_>>()?;
        let rises = edges.windows(2).all(|pair| pair[0] < pair[1]);
        let fits = edges.len() == self.panels.len() + 1 && !self.panels.is_empty();
        (rises && fits && self.order <= MAX_ORDER).then_some(edges)
    }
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
            Self::Text(text) if text.len() > MAX_LENGTH => return None,
            Self::Text(text) => {
                let value = rug::Float::with_val(F::bits(), rug::Float::parse(text).ok()?);
                let vanishes = value.get_exp().is_some_and(|exponent| exponent <= -(1 << 16));
                if vanishes { F::zero() } else { F::from_mpfr(&value, false) }
            }
        };
        value.is_finite().then_some(value)
    }
}
