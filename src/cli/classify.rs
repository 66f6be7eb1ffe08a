use super::Outcome;
use super::common::{Common, Input, Length};

const EXAMPLES: &str = "\
Examples:
  stockproof classify model.toml
  stockproof new feller | stockproof classify - --json";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    #[command(flatten)]
    input: Input,
    #[command(flatten)]
    length: Length,
    #[command(flatten)]
    common: Common,
}

impl Args {
    pub fn run(&self) -> Outcome {
        let report = crate::classify(&self.input.model()?, &self.common.options(None));
        super::output::print(&self.length.of(&report, &self.common, true))?;
        Ok(report.status())
    }
}
