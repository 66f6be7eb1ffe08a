use super::common::{self, Common, Input};
use super::{Outcome, output};
use crate::kernel::case::Case;
use crate::kernel::findings::Verdict;
use crate::kernel::policy::{Policy, Refusal, Task};
use crate::kernel::problem::Problem;
use crate::model::Error;
use crate::report::evaluation::Evaluation;
use crate::report::pretty;
use crate::search;

const EXAMPLES: &str = "\
Examples:
  stockproof evaluate model.toml --policy=-1.5,5
  stockproof new reflected | stockproof evaluate - --policy=0.5,6 --delayed
  stockproof new reflected | stockproof evaluate - --just-in-time --set k5=4";

/// Enclose the long-run figures of one policy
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
    /// Enclose each value to this many digits
    #[arg(long, value_name = "N", default_value_t = 9, value_parser = common::digits)]
    digits: u32,
    #[command(flatten)]
    common: Common,
}

impl Args {
    pub fn run(&self) -> Outcome {
        let model = self.input.model()?;
        let options = self.common.options(None).digits(self.digits).for_kernel(&model);
        let problem =
            Problem::new(&model, &[], &options).map_err(|fault| Error::new(fault.to_string()))?;
        model.require_costs()?;
        let policy = match &self.policy {
            Some(text) => {
                let [y, z] = model.levels("--policy", text)?.map(|level| {
                    problem
                        .scope
                        .constant(&level)
                        .map_err(|fault| Error::new(format!("--policy: {fault}")))
                });
                if self.delayed { Policy::Delayed([y?, z?]) } else { Policy::Standard([y?, z?]) }
            }
            None => Policy::JustInTime,
        };
        let case = Case::new(&problem).ok_or_else(|| Error::new("the model has no [costs]"))?;
        let (verdict, figures) = match Task::new(&case, policy.clone(), true)
            .map(|task| search::policy::over_ranges(&model, &task))
        {
            Ok(Some(figures)) => (figures.verdict(self.digits), Some(figures)),
            Ok(None) if options.out_of_time() => {
                (Verdict::undecided("time ran out; try a longer --timeout"), None)
            }
            Ok(None) => (
                Verdict::undecided(
                    "zeta' and g0' could not be enclosed between these levels; try levels nearer the optimum, or narrower ranges",
                ),
                None,
            ),
            Err(Refusal::Invalid(reason)) => return Err(Error::new(reason)),
            Err(refusal) => (refusal.verdict(), None),
        };
        let optimum = figures.as_ref().and_then(|_| search::certify(&model, &options).0.optimum);
        let evaluation =
            Evaluation { model: &model, policy, verdict, figures, optimum, digits: self.digits };
        output::print(&if self.common.json {
            pretty(&evaluation.json())
        } else {
            evaluation.text(output::in_colour())
        })?;
        Ok(evaluation.verdict.status())
    }
}
