use super::common::{Common, Input};
use super::{Outcome, output};
use crate::derive::{Format, Sheet};
use crate::kernel::Options;
use crate::model::{Error, Model};
use crate::report::derivation;

const EXAMPLES: &str = "\
Examples:
  stockproof derive model.toml
  stockproof derive model.toml --format latex > formulas.tex
  stockproof new geometric | stockproof derive - --format sympy --json";

/// Give the closed forms, with the parameters as symbols
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    #[command(flatten)]
    input: Input,
    /// The notation of the formulas
    #[arg(long, value_enum, default_value_t = Format::Text, ignore_case = true)]
    format: Format,
    /// What proposes the integrals; the kernel checks them either way
    #[arg(long, value_enum, default_value_t = Engine::Builtin, ignore_case = true)]
    engine: Engine,
    #[command(flatten)]
    common: Common,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Engine {
    /// Elementary functions, erfc and the incomplete gamma function
    Builtin,
    /// More special functions; needs a build with the feature `symbolica`
    Symbolica,
}

impl Args {
    pub fn run(&self) -> Outcome {
        let model = self.input.model()?;
        let options = self.common.options(Some(1)).for_kernel(&model);
        let sheet = match self.engine {
            Engine::Builtin => Sheet::derive(&model, &options, None).map_err(unreadable)?,
            Engine::Symbolica => with_symbolica(&model, &options)?,
        };
        if options.out_of_time() {
            output::message("time ran out, so closed forms may be missing; try a longer --timeout");
        }
        output::print(&match self.common.json {
            true => derivation::json(&model, &sheet, self.format),
            false => derivation::text(&model, &sheet, self.format, output::in_colour()),
        })?;
        Ok(sheet.status)
    }
}

fn unreadable(fault: crate::expr::Fault) -> Error {
    Error::new(format!("the model cannot be written in symbols: {fault}"))
}

#[cfg(feature = "symbolica")]
fn with_symbolica(model: &Model, options: &Options) -> Result<Sheet, Error> {
    output::message(
        "note: Symbolica has its own licence, and no runtime rights come with stockproof; \
         see https://symbolica.io/license/",
    );
    let mut session = crate::derive::symbolica::Session::default();
    let sheet = Sheet::derive(model, options, Some(&mut session));
    session.finish().map_err(|failure| {
        Error::new(failure).help("try a longer --timeout, or --engine builtin")
    })?;
    sheet.map_err(unreadable)
}

#[cfg(not(feature = "symbolica"))]
fn with_symbolica(_: &Model, _: &Options) -> Result<Sheet, Error> {
    Err(Error::new("this build of stockproof does not include the Symbolica engine").help(
        "build it with `cargo install --locked --path . --features symbolica`; Symbolica is not \
         open source, and commercial use needs a licence: https://symbolica.io/license/",
    ))
}
