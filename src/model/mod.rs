//! The model file.

mod decode;
mod document;
mod error;
mod keys;
mod parameters;
mod reader;
mod snippet;
#[cfg(test)]
mod tests;

use crate::syntax::Ast;

pub use error::{Error, printable};

/// A diffusion and its costs, read from a model file.
///
/// Every name in a formula is a parameter or one of that formula's variables (`x`; `y` and `z`
/// for the ordering cost). No parameter is called `x`, `y` or `z`.
#[derive(Clone, Debug)]
pub struct Model {
    /// The file's text, whole.
    pub(crate) text: String,
    /// The `NAME=VALUE` settings applied on top of the text, in order.
    pub(crate) settings: Vec<(String, String)>,
    pub(crate) name: Option<String>,
    /// Each parameter comes after those that it uses.
    pub(crate) parameters: Vec<(String, Parameter)>,
    /// mu(x) in (1.1).
    pub(crate) drift: Ast,
    pub(crate) noise: Noise,
    /// The ends a and b; `None` is an infinite end.
    pub(crate) domain: [Option<Ast>; 2],
    /// Whether a regular left end is sticky; otherwise it reflects.
    pub(crate) sticky: bool,
    pub(crate) costs: Option<Costs>,
    pub(crate) claims: Vec<(Claim, Ast)>,
}

#[derive(Clone, Debug)]
pub enum Parameter {
    Value(Ast),
    /// Every value between two constants, which use no other range.
    Range(Ast, Ast),
}

#[derive(Clone, Debug)]
pub enum Noise {
    /// sigma(x).
    Diffusion(Ast),
    /// sigma(x)^2.
    Variance(Ast),
}

#[derive(Clone, Debug)]
pub struct Costs {
    /// c0(x).
    pub holding: Ast,
    /// c1(y, z).
    pub ordering: Ast,
    /// k5, the cost per unit of reflection at the left end.
    pub reflection: Option<Ast>,
}

/// What a formula under `[claims]` is said to equal.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Claim {
    ScaleDensity,
    SpeedDensity,
    Zeta,
    G0,
    G,
    Y,
    Z,
    Cost,
}

impl Claim {
    /// Each claim with its key.
    pub const ALL: [(Self, &str); 8] = [
        (Self::ScaleDensity, "scale_density"),
        (Self::SpeedDensity, "speed_density"),
        (Self::Zeta, "zeta"),
        (Self::G0, "g0"),
        (Self::G, "G"),
        (Self::Y, "y"),
        (Self::Z, "z"),
        (Self::Cost, "cost"),
    ];

    /// Its key in the model file and in the report.
    pub fn key(self) -> &'static str {
        Self::ALL[self as usize].1
    }
}

impl Model {
    /// Reads a model from the text of its file. Each setting gives a parameter a new value or
    /// range, as `--set NAME=VALUE` does.
    pub fn parse(text: &str, settings: &[(String, String)]) -> Result<Self, Error> {
        reader::read(text, settings)
    }

    /// Reads a model from the bytes of its file, in UTF-8, UTF-16, UTF-32 or Windows-1252.
    pub fn from_bytes(bytes: &[u8], settings: &[(String, String)]) -> Result<Self, Error> {
        Self::parse(&decode::decode(bytes)?, settings)
    }

    /// The name that the file gives the model.
    pub fn name(&self) -> Option<&str> {
        self.name.as_deref()
    }
}
