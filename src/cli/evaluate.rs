use std::path::PathBuf;

use super::common::{self, Common, Input};
use super::{Outcome, output};

const EXAMPLES: &str = "\
Examples:
  stockproof evaluate model.toml --policy=-1.5,5
  stockproof new reflected | stockproof evaluate - --policy=0.5,6 --delayed
  stockproof new reflected | stockproof evaluate - --just-in-time --set k5=4";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    #[command(flatten)]
    input: Input,
    /// Order up to Z on falling to Y
    #[arg(
        long,
        value_name = "Y,Z",
        allow_hyphen_values = true,
        required_unless_present = "just_in_time"
    )]
    policy: Option<String>,
    /// Fall to the left end and reflect, then order on next rising to Y
    #[arg(long)]
    delayed: bool,
    /// Never order, and pay for reflection at the left end
    #[arg(long, conflicts_with_all = ["policy", "delayed"])]
    just_in_time: bool,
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
        let policy = common::policy(self.policy.as_ref(), self.delayed, self.just_in_time);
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
