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

use std::path::Path;

use crate::syntax::{Ast, Names};
use crate::{limits, stack};
use snippet::Snippet;

pub use decode::{decode, guessed_line, read_at_most};
pub use error::{Error, printable};

/// A diffusion and its costs, read from a model file.
///
/// Every name in a formula is a parameter or one of that formula's variables (`x`; `y` and `z`
/// for the ordering cost). No parameter is called `x`, `y` or `z`.
///
/// ```
/// let error = "[process]\ndrfit = '-1'".parse::<stockproof::Model>().unwrap_err();
/// assert!(error.to_string().ends_with("did you mean `drift`?"));
/// ```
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

impl serde::Serialize for Claim {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(self.key())
    }
}

/// The name of F* in a formula for G: `cost`, unless a parameter has it.
fn cost_name(parameters: &Names) -> String {
    let others =
        std::iter::successors(Some("Fstar".to_owned()), |name| Some(format!("{name}star")));
    let mut names = std::iter::once("cost".to_owned()).chain(others);
    names.find(|name| parameters.resolve(name).is_none()).unwrap_or_default()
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

    /// Whether it speaks of y*, z* or F*.
    pub fn is_on_optimum(self) -> bool {
        matches!(self, Self::G | Self::Y | Self::Z | Self::Cost)
    }

    /// Its key in the model file and in the report.
    pub fn key(self) -> &'static str {
        Self::ALL[self as usize].1
    }
}

impl Model {
    /// Reads a model from the text of its file. Each setting gives a parameter a new value or
    /// range, as `--set NAME=VALUE` does.
    pub fn parse(text: &str, settings: &[(String, String)]) -> Result<Self, Error> {
        stack::with_room(|| reader::read(text, settings))
    }

    /// Reads a model from the bytes of its file, in UTF-8, UTF-16, UTF-32 or Windows-1252.
    pub fn from_bytes(bytes: &[u8], settings: &[(String, String)]) -> Result<Self, Error> {
        decode::check_size(bytes.len())?;
        Self::parse(&decode(bytes)?, settings)
    }

    /// Reads a model file.
    pub fn load(path: impl AsRef<Path>) -> Result<Self, Error> {
        let path = path.as_ref();
        let bytes = std::fs::File::open(path)
            .and_then(|file| read_at_most(file, limits::MODEL_BYTES))
            .map_err(|error| Error::new(format!("cannot read {}: {error}", path.display())))?;
        Self::from_bytes(&bytes, &[]).map_err(|error| error.in_file(path.display()))
    }

    /// This model with a new value, such as `"2/5"`, or range, such as `"[1, 3]"`, for one of
    /// its parameters.
    pub fn with(&self, parameter: &str, value: &str) -> Result<Self, Error> {
        let setting = (parameter.to_owned(), value.to_owned());
        Self::parse(&self.text, &[&self.settings[..], &[setting]].concat())
    }

    /// Whether any parameter is a range.
    pub(crate) fn is_family(&self) -> bool {
        self.parameters.iter().any(|(_, parameter)| matches!(parameter, Parameter::Range(..)))
    }

    pub(crate) fn parameter_names(&self) -> Names {
        let mut names = Names::default();
        for (name, _) in &self.parameters {
            names.insert(name);
        }
        names
    }

    /// The name of F* in a formula for G.
    pub(crate) fn cost_name(&self) -> String {
        cost_name(&self.parameter_names())
    }

    /// The declared name of the parameter that `typed` spells.
    pub(crate) fn parameter_name(&self, typed: &str) -> Result<String, Error> {
        parameters::setting_name(typed, &self.parameter_names()).map(str::to_owned)
    }

    /// Reads `Y,Z`, two formulas in the parameters, as given to the command-line `option`.
    pub(crate) fn levels(&self, option: &str, text: &str) -> Result<[Ast; 2], Error> {
        let bracketed = format!("({text})");
        let pair = [text, &bracketed].into_iter().find_map(|t| Snippet::setting(t).interval());
        let Some([y, z]) = pair.as_ref().map(|(items, _)| &items[..]) else {
            return Err(Error::new(format!("{option} takes two levels, Y,Z"))
                .help(format!("write {option}=0.5,6, with a point and not a comma in decimals")));
        };
        let names = self.parameter_names();
        Ok([y.formula(option, &names, &[])?, z.formula(option, &names, &[])?])
    }

    pub(crate) fn require_costs(&self) -> Result<&Costs, Error> {
        self.costs.as_ref().ok_or_else(|| {
            Error::new("the model has no [costs]")
                .help("give `holding` and `ordering`, or use `classify` for the boundaries alone")
        })
    }

    /// The name that the file gives the model.
    pub fn name(&self) -> Option<&str> {
        self.name.as_deref()
    }
}

impl std::str::FromStr for Model {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        Self::parse(text, &[])
    }
}
