use super::common::{self, Common, Input, NamedPolicy};
use super::{Outcome, output};
use crate::api::PRECISIONS;
use crate::{Monitor, SimulateError, Status};

const EXAMPLES: &str = "\
Examples:
  stockproof simulate model.toml
  stockproof simulate model.toml --policy=-1.5,5 --seed 7
  stockproof new reflected | stockproof simulate - --policy=0.5,6 --delayed
  stockproof new cash | stockproof simulate - --up=-1.5,-0.25 --down=1.5,0

If no policy is named, it is the certified optimum.";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    #[command(flatten)]
    input: Input,
    #[command(flatten)]
    policy: NamedPolicy,
    /// The same seed gives the same estimate
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,
    /// The standard error to aim for, as a share of the cost
    #[arg(long, value_name = "SHARE", default_value_t = 0.0025, value_parser = precision)]
    precision: f64,
    /// Threads to use [default: every core]
    #[arg(long, value_name = "N", value_parser = common::threads())]
    threads: Option<u16>,
    #[command(flatten)]
    common: Common,
}

fn precision(text: &str) -> Result<f64, &'static str> {
    let share = text.parse().ok().filter(|share| PRECISIONS.contains(share));
    share.ok_or("expected a share between the limit of 0.0005 and 0.5")
}

impl Args {
    pub fn run(&self) -> Outcome {
        let (model, monitor) = (self.input.model()?, Monitor::new());
        let policy = self.policy.read();
        let options = self.common.options(self.threads).seed(self.seed).precision(self.precision);
        let options = options.monitor(&monitor);
        match output::watching(&monitor, || crate::simulate(&model, &policy, &options)) {
            Ok(estimate) => {
                self.common.show(&estimate.printed)?;
                Ok(if estimate.converged { Status::Proved } else { Status::Undecided })
            }
            Err(SimulateError::Invalid(error)) => Err(error),
            Err(SimulateError::Unfinished(reason)) => {
                output::message(reason);
                Ok(Status::Undecided)
            }
        }
    }
}
