//! The functions that may have closed forms.

use serde::{Deserialize, Serialize};

/// A function of the level that may have a closed form. Each comes after those that it needs.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Form {
    ScaleDensity,
    SpeedDensity,
    Scale,
    Speed,
    ZetaDerivative,
    Zeta,
    G0Derivative,
    G0,
}

impl Form {
    pub const ALL: [Self; 8] = [
        Self::ScaleDensity,
        Self::SpeedDensity,
        Self::Scale,
        Self::Speed,
        Self::ZetaDerivative,
        Self::Zeta,
        Self::G0Derivative,
        Self::G0,
    ];

    /// Its key in JSON.
    pub fn key(self) -> &'static str {
        let keys = ["scale_density", "speed_density", "scale", "speed"];
        [keys, ["zeta_derivative", "zeta", "g0_derivative", "g0"]][self as usize / 4]
            [self as usize % 4]
    }

    /// The paper's symbol.
    pub fn symbol(self) -> &'static str {
        ["s", "m", "S", "M", "zeta'", "zeta", "g0'", "g0"][self as usize]
    }
}
