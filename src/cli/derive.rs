use super::common::{Common, Input};
use super::{Outcome, output};
use crate::{Derivation, Error, Format, Model, Options};

const EXAMPLES: &str = "\
Examples:
  stockproof derive model.toml
  stockproof derive model.toml --format latex > formulas.tex
  stockproof new geometric | stockproof derive - --format sympy --json";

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
        let derive = match self.engine {
            Engine::Builtin => crate::derive,
            Engine::Symbolica => with_symbolica,
        };
        let derivation = derive(&self.input.model()?, self.format, &self.common.options(None))?;
        if derivation.out_of_time {
            output::message("time ran out, so closed forms may be missing; try a longer --timeout");
        }
        self.common.show(&derivation.printed)?;
        Ok(derivation.status())
    }
}

#[cfg(feature = "symbolica")]
fn with_symbolica(model: &Model, format: Format, options: &Options) -> Result<Derivation, Error> {
    output::message(
        "note: Symbolica has its own licence, and no runtime rights come with stockproof; \
         see https://symbolica.io/license/",
    );
    crate::api::derive_with_symbolica(model, format, options)
}

#[cfg(not(feature = "symbolica"))]
fn with_symbolica(_: &Model, _: Format, _: &Options) -> Result<Derivation, Error> {
    Err(Error::new("this build of stockproof does not include the Symbolica engine").help(
        "build it with `cargo install --locked --path . --features symbolica`; Symbolica is not \
         open source, and commercial use needs a licence: https://symbolica.io/license/",
    ))
}
