//! The model file.

mod decode;
mod document;
mod error;
pub mod floats;
mod gate;
mod keys;
mod notes;
mod parameters;
mod reader;
mod restate;
mod scope;
mod snippet;
#[cfg(test)]
mod tests;

use std::path::Path;
use std::sync::{Arc, OnceLock};

use crate::kernel::basis::orientation::Orientation;
use crate::statement::Statement;
use crate::syntax::{Ast, Edition, Names, Spelling};
use crate::{limits, stack};
use snippet::Snippet;

pub use crate::statement::{Claim, Costs, Noise, Parameter};
pub use decode::{Storage, decode, guessed_line, read_at_most};
pub use error::{Error, printable};
pub use gate::Work;

/// A diffusion and its costs or rewards, read from a model file.
///
/// Every name in a formula is a parameter or one of that formula's variables (`x`; `y` and `z`
/// for an order or a harvest). No parameter is called `x`, `y` or `z`.
///
/// ```
/// let error = "[process]\ndrfit = '-1'".parse::<stockproof::Model>().unwrap_err();
/// assert!(error.to_string().ends_with("did you mean `drift`?"));
/// ```
#[derive(Clone, Debug)]
pub struct Model {
    /// The file's text, whole. Empty where the model came from its statement alone.
    pub(crate) text: String,
    /// The `NAME=VALUE` settings applied on top of the text, in order.
    pub(crate) settings: Vec<(String, String)>,
    pub(crate) name: Option<String>,
    statement: Statement,
    /// The parameters that the text puts before a bracket, and that have the name of a function.
    shadowed: Vec<String>,
    /// Worked out once, for a model and all its copies.
    spelling: Arc<OnceLock<Spelling>>,
}

/// The name of F* in a formula for G: `cost`, unless a parameter has it or F* is a reward.
fn cost_name(parameters: &Names, is_reward: bool) -> String {
    let others =
        std::iter::successors(Some("Fstar".to_owned()), |name| Some(format!("{name}star")));
    let others = others.take_while(|name| name.len() <= limits::NAME_LENGTH);
    let numbered = (1..).map(|n| format!("Fstar{n}"));
    let mut names =
        (!is_reward).then(|| "cost".to_owned()).into_iter().chain(others).chain(numbered);
    names.find(|name| parameters.resolve(name).is_none()).unwrap_or_default()
}

impl Model {
    /// Reads a model from the text of its file. Each setting gives a parameter a new value or
    /// range, as `--set NAME=VALUE` does.
    pub fn parse(text: &str, settings: &[(String, String)]) -> Result<Self, Error> {
        stack::with_room(|| reader::read(text, settings, Edition::Current))
    }

    /// The model that the first release made of this text, which its certificates are about.
    pub(crate) fn as_first_read(text: &str, settings: &[(String, String)]) -> Result<Self, Error> {
        stack::with_room(|| reader::read(text, settings, Edition::First))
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
        self.with_all(&[(parameter.to_owned(), value.to_owned())])
    }

    /// Like [`with`](Self::with), for several parameters at once.
    pub fn with_all(&self, settings: &[(String, String)]) -> Result<Self, Error> {
        let restated =
            |model: Self, (name, new): &(String, String)| model.restated(Some((name, new)));
        match self.text.is_empty() {
            true => settings.iter().try_fold(self.clone(), restated),
            false => Self::parse(&self.text, &[&self.settings[..], settings].concat()),
        }
    }

    /// All that the model says.
    pub(crate) fn statement(&self) -> &Statement {
        &self.statement
    }

    pub(crate) fn orientation(&self) -> Orientation {
        Orientation::of(&self.statement.kind)
    }

    pub(crate) fn without_claims(mut self) -> Self {
        self.statement.claims.clear();
        self.statement.tolerances.clear();
        self
    }

    /// Whether any parameter is a range.
    pub(crate) fn is_family(&self) -> bool {
        self.statement.is_family()
    }

    pub(crate) fn parameter_names(&self) -> Names {
        let mut names = Names::default();
        for (name, _) in &self.statement.parameters {
            names.insert(name);
        }
        names
    }

    /// How its names are shown to a reader.
    pub(crate) fn spelling(&self) -> &Spelling {
        let parameters = self.statement.parameters.iter().map(|(name, _)| name.as_str());
        let names = parameters.chain([self.statement.cost_name.as_str()]);
        self.spelling.get_or_init(|| Spelling::new(names))
    }

    /// The text of a formula in this model's names, for a reader.
    pub(crate) fn shown(&self, formula: &Ast) -> String {
        self.spelling().formula(formula).to_string()
    }

    /// The name of F* in a formula for G.
    pub(crate) fn cost_name(&self) -> String {
        self.statement.cost_name.clone()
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
        let level = |text: &Snippet<'_>| {
            let reading = text.formula(option, &names, &[], Edition::Current)?;
            if !reading.premises.is_empty() {
                let parameters = parameters::Parameters::restate(&self.statement.parameters, None)?;
                let checked = parameters.check_premises(&reading.premises);
                checked.map_err(|fault| text.fault(option, fault))?;
            }
            Ok(reading.formula)
        };
        Ok([level(y)?, level(z)?])
    }

    /// The name that the file gives the model.
    pub fn name(&self) -> Option<&str> {
        self.name.as_deref()
    }
}

impl Noise {
    /// sigma(x)^2.
    pub fn variance(&self) -> Ast {
        match self {
            Self::Diffusion(sigma) => Ast::Power(sigma.clone().into(), Box::new(2.into())),
            Self::Variance(variance) => variance.clone(),
        }
    }
}

impl std::str::FromStr for Model {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        Self::parse(text, &[])
    }
}
