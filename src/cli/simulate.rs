use super::common::{self, Common, Input};
use super::{Outcome, output};
use crate::model::{Error, Model};
use crate::report::estimate::Simulation;
use crate::simulate::{self, Failure, Policy, Process, Settings};
use crate::syntax::Ast;
use crate::{Condition, Enclosure, Optimum, Options, Status, Verdict};

const EXAMPLES: &str = "\
Examples:
  stockproof simulate model.toml
  stockproof simulate model.toml --policy=-1.5,5 --seed 7
  stockproof new reflected | stockproof simulate - --policy=0.5,6 --delayed";

/// Estimate a policy's cost by Monte Carlo; this proves nothing
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    #[command(flatten)]
    input: Input,
    /// Order up to Z on falling to Y [default: the certified optimum]
    #[arg(long, value_name = "Y,Z", allow_hyphen_values = true)]
    policy: Option<String>,
    /// Fall to the left end and reflect, then order on next rising to Y
    #[arg(long)]
    delayed: bool,
    /// Never order, and pay for reflection at the left end
    #[arg(long, conflicts_with_all = ["policy", "delayed"])]
    just_in_time: bool,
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
    let share = text.parse().ok().filter(|share| (0.0005..=0.5).contains(share));
    share.ok_or("expected a share between the limit of 0.0005 and 0.5")
}

impl Args {
    pub fn run(&self) -> Outcome {
        let model = self.input.model()?;
        let levels = self.policy.as_ref().map(|text| model.levels("--policy", text)).transpose()?;
        let simulation = match self.simulate(&model, levels) {
            Ok(simulation) => simulation,
            Err(Failure::Refused(reason)) => return Err(Error::new(reason)),
            Err(failure) => {
                output::message(failure);
                return Ok(Status::Undecided);
            }
        };
        let colour = output::in_colour();
        output::print(&if self.common.json {
            simulation.to_json()
        } else {
            simulation.text(colour)
        })?;
        Ok(if simulation.estimate.converged { Status::Proved } else { Status::Undecided })
    }

    fn simulate<'a>(
        &self,
        model: &'a Model,
        levels: Option<[Ast; 2]>,
    ) -> Result<Simulation<'a>, Failure> {
        let options = self.common.options(self.threads);
        let (threads, deadline) = (options.thread_count(), options.deadline());
        let settings = Settings { seed: self.seed, precision: self.precision, threads, deadline };
        let process = Process::new(model)?;
        let ordering = |[y, z]: [f64; 2]| {
            if self.delayed { Policy::Delayed { y, z } } else { Policy::Standard { y, z } }
        };
        let (policy, certified_cost) = match levels {
            _ if self.just_in_time => (Policy::JustInTime, None),
            Some(levels) => (ordering(levels.map(|level| process.constant(&level))), None),
            None => {
                let (levels, cost) = optimum(model, &process, &options)?;
                (ordering(levels), (!self.delayed).then_some(cost))
            }
        };
        let bar = output::progress(1000, "{wide_bar} {percent}%");
        let advance = |done: f64| bar.set_position(bar.position().max((1000.0 * done) as u64));
        let estimate = simulate::estimate(&process, policy, &settings, &advance);
        bar.finish_and_clear();
        Ok(Simulation { model, policy, seed: self.seed, estimate: estimate?, certified_cost })
    }
}

/// The certified levels y* and z*, and their cost.
fn optimum(
    model: &Model,
    process: &Process<'_>,
    options: &Options,
) -> Result<([f64; 2], Enclosure), Failure> {
    let report = crate::certify(model, options).map_err(|e| Failure::Refused(e.to_string()))?;
    let lacking = |what: &str| format!("{what}; name a policy with --policy=Y,Z");
    let Some(Optimum { y, z, cost, .. }) = report.optimum() else {
        return Err(match report.verdict(Condition::Minimiser).map(Verdict::status) {
            Some(Status::Undecided) => Failure::Unfinished(lacking("the optimum is undecided")),
            _ => Failure::Refused(lacking("the model has no best (s,S) policy")),
        });
    };
    let ends =
        |Enclosure(low, high): &Enclosure| [low, high].map(|end| end.parse().unwrap_or(f64::NAN));
    let (y, z) = (ends(y), ends(z));
    if ![y, z].iter().all(|[low, high]| high - low <= 1e-3 * (z[0] - y[1])) {
        return Err(Failure::Refused(lacking("the certified optimum is not one sharp pair")));
    }
    let level = |[low, high]: [f64; 2]| {
        let end = [process.left, process.right].into_iter().find(|end| (low..=high).contains(end));
        end.unwrap_or(f64::midpoint(low, high))
    };
    Ok(([level(y), level(z)], cost.clone()))
}
