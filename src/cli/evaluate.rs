use std::path::PathBuf;

use super::common::{self, Common, Input, NamedPolicy};
use super::{Outcome, output};

const EXAMPLES: &str = "\
Examples:
  stockproof evaluate model.toml --policy=-1.5,5
  stockproof new cash | stockproof evaluate - --up=-1.5,-0.25 --down=1.5,0
  stockproof new reflected | stockproof evaluate - --policy=0.5,6 --delayed
  stockproof new reflected | stockproof evaluate - --just-in-time --set k5=4";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
#[command(group = clap::ArgGroup::new("levels").args(["policy", "up", "down", "just_in_time"]).multiple(true).required(true))]
pub struct Args {
    #[command(flatten)]
    input: Input,
    #[command(flatten)]
    policy: NamedPolicy,
    /// Write the proof here, for `check`; with -, print it in place of the figures
    #[arg(long, value_name = "FILE")]
    certificate: Option<PathBuf>,
    /// Enclose each value to this many digits
    #[arg(long, value_name = "N", default_value_t = 9, value_parser = common::digits)]
    digits: u32,
    #[command(flatten)]
    common: Common,
}

impl Args {
    pub fn run(&self) -> Outcome {
        let policy = self.policy.read();
        let options = self.common.options(None).digits(self.digits);
        self.certificate.iter().try_for_each(|path| output::protect(&self.input.path, path))?;
        let evaluation = crate::evaluate(&self.input.model()?, &policy, &options)?;
        if let Some(path) = &self.certificate {
            output::write_file(path, &evaluation.certificate())?;
        }
        if !self.certificate.as_deref().is_some_and(output::is_stdout) {
            self.common.show(&evaluation.printed)?;
        }
        Ok(evaluation.verdict.status())
    }
}
