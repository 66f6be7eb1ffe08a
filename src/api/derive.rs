//! Closed forms, with the parameters as symbols.

use std::fmt;

use super::Printed;
use crate::derive::{Derived, Format};
use crate::model::Work;
use crate::report::derivation;
use crate::report::formula::Formula;
use crate::{Error, Model, Options, Status, kernel, stack};

/// The closed forms of a model, in one notation. `Display` gives what the command prints.
#[derive(Clone, Debug)]
pub struct Derivation {
    status: Status,
    formulas: Vec<Formula>,
    assumptions: Vec<String>,
    pub(crate) out_of_time: bool,
    pub(crate) printed: Printed,
    pub(crate) html: String,
}

/// Finds closed forms for s, m, zeta, g0, F and G, and has the kernel check each. For a model
/// [with bands](Model::has_bands) they are its fundamental solutions and the form of its value function.
///
/// ```
/// use stockproof::{Format, Model, Options};
///
/// let model = Model::load("models/brownian.toml")?;
/// let forms = stockproof::derive(&model, Format::Text, &Options::new())?;
/// assert_eq!(forms.closed_form("zeta"), Some("x/mu"));
/// # Ok::<(), stockproof::Error>(())
/// ```
///
/// # Errors
///
/// If the model cannot be written in symbols.
pub fn derive(model: &Model, format: Format, options: &Options) -> Result<Derivation, Error> {
    Derivation::by(model, format, options, |options| {
        Derived::new(model, options, None).map_err(unreadable)
    })
}

fn unreadable(fault: crate::expr::Fault) -> Error {
    Error::new(format!("the model cannot be written in symbols: {fault}"))
}

/// Only the command can do this: Symbolica runs in a second copy of it.
#[cfg(feature = "symbolica")]
pub(crate) fn derive_with_symbolica(
    model: &Model,
    format: Format,
    options: &Options,
) -> Result<Derivation, Error> {
    Derivation::by(model, format, options, |options| {
        let mut session = crate::derive::symbolica::Session::default();
        let derived = Derived::new(model, options, Some(&mut session));
        session.finish().map_err(|failure| {
            Error::new(failure).help("try a longer --timeout, or --engine builtin")
        })?;
        derived.map_err(unreadable)
    })
}

impl Derivation {
    fn by(
        model: &Model,
        format: Format,
        options: &Options,
        search: impl Fn(&kernel::basis::context::Options) -> Result<Derived, Error> + Sync,
    ) -> Result<Self, Error> {
        crate::number::check_environment().map_err(Error::new)?;
        model.admit(Work::Derive)?;
        let options = options.clone().threads(1).for_kernel(model);
        stack::with_room(|| {
            let derived = search(&options)?;
            let out_of_time = options.out_of_time();
            let (formulas, assumptions) = derivation::results(model, &derived, format);
            let printed =
                Printed::new(derivation::json(model, &formulas, &assumptions), |colour| {
                    derivation::text(model, &derived, format, colour)
                });
            let html = derivation::html(model, &derived);
            Ok(Self { status: derived.status, formulas, assumptions, out_of_time, printed, html })
        })
    }

    /// `Refuted` if the process is undefined, and `Undecided` if that is open or time ran out.
    pub fn status(&self) -> Status {
        self.status
    }

    /// The formula under a JSON key, if it is verified and holds with every parameter as a symbol.
    pub fn closed_form(&self, key: &str) -> Option<&str> {
        self.formulas.iter().find(|formula| formula.key == key)?.general()
    }

    /// Every formula, whatever its standing.
    pub fn formulas(&self) -> &[Formula] {
        &self.formulas
    }

    /// What the formulas assume of the parameters. Each is true of the model's values.
    pub fn assumptions(&self) -> &[String] {
        &self.assumptions
    }

    /// The result as `--json` prints it.
    pub fn to_json(&self) -> String {
        self.printed.json.clone()
    }
}

impl fmt::Display for Derivation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.printed.text(false))
    }
}
