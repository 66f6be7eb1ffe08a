use std::path::PathBuf;

use super::common::{self, Common, Input};
use super::{Outcome, output};

const EXAMPLES: &str = "\
Examples:
  stockproof certify model.toml
  stockproof certify model.toml --set k1=3 --digits 30 --json
  stockproof certify model.toml --set 'k1=[1,3]' --certificate proof.json";

/// Decide every condition and enclose the best (s,S) policy
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    #[command(flatten)]
    input: Input,
    /// Write the proof here, for `check`; with -, print it in place of the report
    #[arg(long, value_name = "FILE")]
    certificate: Option<PathBuf>,
    /// Enclose each value to this many digits
    #[arg(long, value_name = "N", default_value_t = 9, value_parser = common::digits)]
    digits: u32,
    /// Threads for a model with ranges [default: every core]
    #[arg(long, value_name = "N", value_parser = common::threads())]
    threads: Option<u16>,
    #[command(flatten)]
    common: Common,
}

impl Args {
    pub fn run(&self) -> Outcome {
        let model = self.input.model()?;
        if let Some(path) = &self.certificate {
            output::protect(&self.input.path, path)?;
        }
        let options = self.common.options(self.threads).digits(self.digits);
        let report = crate::certify(&model, &options)?;
        if let Some(path) = &self.certificate
            && let Some(certificate) = report.certificate()
        {
            output::write_file(path, &certificate)?;
        }
        if !self.certificate.as_deref().is_some_and(output::is_stdout) {
            self.common.print(&report)?;
        }
        Ok(report.status())
    }
}
