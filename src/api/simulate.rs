//! A Monte Carlo estimate of a policy's cost.

use std::fmt;
use std::ops::RangeInclusive;

use super::Printed;
use super::policy::Kind;
use crate::kernel::band::given::Given;
use crate::model::Work;
use crate::report::estimate::{Simulated, Simulation};
use crate::simulate::band::Activity;
use crate::simulate::{self, Failure, Policy, Process, Settings};
use crate::{
    Band, Condition, Enclosure, Error, Model, Move, Optimum, Options, Status, Verdict, stack,
};

/// The standard errors that may be asked for, as shares of the cost.
pub(crate) const PRECISIONS: RangeInclusive<f64> = 0.0005..=0.5;

/// A Monte Carlo estimate, which proves nothing. `Display` gives what the command prints.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Estimate {
    /// The cost per unit time, or under a discount the total from `start`. For a harvest it is minus the reward.
    pub cost: f64,
    /// For a harvest, the reward in the same sense.
    pub reward: Option<f64>,
    /// The standard error of the cost.
    pub standard_error: f64,
    /// The mean time between orders, if the policy places any.
    pub cycle_length: Option<f64>,
    /// How many cycles were run.
    pub cycles: u64,
    /// Whether the standard error is within twice the [precision](Options::precision) asked for.
    pub converged: bool,
    /// Under a discount, the level from which the total is counted.
    pub start: Option<f64>,
    /// For a band without a discount: its moves up per unit time. A barrier has none to count.
    pub up_frequency: Option<f64>,
    /// The same for its moves down.
    pub down_frequency: Option<f64>,
    /// For a band without a discount: the stock that it adds per unit time.
    pub up_rate: Option<f64>,
    /// The stock that it takes away.
    pub down_rate: Option<f64>,
    pub(crate) printed: Printed,
}

/// Why [`simulate()`] gave no estimate.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum SimulateError {
    /// The model, the policy or the options cannot be simulated.
    Invalid(Error),
    /// Time ran out, a cycle did not end, or the best policy is undecided.
    Unfinished(String),
}

/// Estimates a policy's cost from the model's formulas alone.
///
/// ```
/// use stockproof::{Model, Options, Policy};
///
/// let model = Model::load("models/brownian.toml")?;
/// let options = Options::new().seed(7).precision(0.05);
/// let estimate = stockproof::simulate(&model, &Policy::best(), &options)?;
/// assert!((estimate.cost - 6.896).abs() < 4.0 * estimate.standard_error);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
///
/// If the process cannot follow the policy, or too few cycles end.
pub fn simulate(
    model: &Model,
    policy: &crate::Policy,
    options: &Options,
) -> Result<Estimate, SimulateError> {
    options.check().map_err(SimulateError::Invalid)?;
    model.admit(Work::Simulate).map_err(SimulateError::Invalid)?;
    stack::with_room(|| {
        let (threads, deadline) = (options.thread_count(), options.deadline());
        let settings =
            Settings { seed: options.seed, precision: options.precision, threads, deadline };
        let run = match model.statement().band() {
            Some(band) => {
                let given = policy.band(model, band).map_err(SimulateError::Invalid)?;
                run_band(model, given, &settings, options).map_err(failed)?
            }
            None => run(
                model,
                &policy.one_sided(model).map_err(SimulateError::Invalid)?,
                &settings,
                options,
            )?,
        };
        let simulate::Estimate { cost, standard_error, cycle_length, cycles, converged, .. } =
            run.estimate;
        let Activity {
            start,
            frequencies: [up_frequency, down_frequency],
            rates: [up_rate, down_rate],
        } = match run.policy {
            Simulated::Band(_, activity) => activity,
            Simulated::Pair(_) => Activity::default(),
        };
        Ok(Estimate {
            cost,
            reward: model.is_harvest().then_some(-cost),
            standard_error,
            cycle_length,
            cycles,
            converged,
            start,
            up_frequency,
            down_frequency,
            up_rate,
            down_rate,
            printed: Printed::new(run.to_json(), |colour| run.text(colour)),
        })
    })
}

/// `given` is `None` for the certified best band.
fn run_band<'a>(
    model: &'a Model,
    given: Option<Given>,
    settings: &Settings,
    options: &Options,
) -> Result<Simulation<'a>, Failure> {
    let (process, band) = (Process::new(model)?, model.statement().band());
    let rate = band.and_then(|band| band.discount_rate.as_ref().filter(|_| band.start.is_none()));
    // As in `evaluate`, a total with no `start` is counted from where that of the best band is.
    let needs_best = given.is_none() || rate.is_some_and(|rate| process.constant(rate) > 0.0);
    let report = needs_best.then(|| super::certify_with(model, options, super::Forms::WhenShown));
    let report = report.transpose().map_err(|error| Failure::Refused(error.to_string()))?;
    let best = report.as_ref().and_then(|report| Some((report.band()?, report.all_policies()?)));
    let level = |level: &Enclosure| {
        let mut ends = [process.left, process.right].into_iter();
        ends.find(|end| (level.lo()..=level.hi()).contains(end)).unwrap_or(level.mid())
    };
    let (levels, certified_cost) = match (given, &best) {
        (Some(Given { up, down }), _) => {
            ([up, down].map(|side| Some(side?.map(|level| process.constant(&level)))), None)
        }
        (None, Some((Band { up, down, .. }, all))) if all.best.is_some() => {
            let restart = band.and_then(|band| Some(process.constant(band.restart.as_ref()?)));
            let levels = [(up, None), (down, restart)].map(|(side, fixed)| {
                let Move { y, z, is_barrier } = side.as_ref()?;
                let z = fixed.unwrap_or_else(|| level(z));
                Some([if *is_barrier { z } else { level(y) }, z])
            });
            (levels, all.value().cloned())
        }
        (None, _) => {
            let lacking = |what: &str| format!("{what}; name a band with --up=Y,Z and --down=Y,Z");
            return Err(
                match report.is_some_and(|report| {
                    report.status_of(&["all_policies"]).ok() == Some(Status::Undecided)
                }) {
                    true => Failure::Unfinished(lacking("the best policy is undecided")),
                    false => Failure::Refused(lacking("no band is best")),
                },
            );
        }
    };
    let start = best.and_then(|(band, _)| band.start.as_ref().map(level));
    let advance = |share| options.advance(share);
    let (estimate, activity) = simulate::band::estimate(model, levels, start, settings, &advance)?;
    let policy = Simulated::Band(levels, activity);
    Ok(Simulation { model, policy, seed: options.seed, estimate, certified_cost })
}

fn run<'a>(
    model: &'a Model,
    asked: &crate::Policy,
    settings: &Settings,
    options: &Options,
) -> Result<Simulation<'a>, SimulateError> {
    let levels = asked.read(model).map_err(SimulateError::Invalid)?;
    let process = Process::new(model).map_err(failed)?;
    let delayed = asked.kind == Kind::Delayed;
    let ordering = |levels: [f64; 2]| {
        let [y, z] = levels.map(|level| process.oriented(level));
        if delayed { Policy::Delayed { y, z } } else { Policy::Standard { y, z } }
    };
    let (policy, certified_cost) = match levels {
        _ if asked.kind == Kind::JustInTime => (Policy::JustInTime, None),
        Some(levels) => (ordering(levels.map(|level| process.constant(&level))), None),
        None => {
            let (levels, cost) = optimum(model, &process, options).map_err(failed)?;
            (ordering(levels), (!delayed).then_some(cost))
        }
    };
    let advance = |share| options.advance(share);
    let estimate = simulate::estimate(&process, policy, settings, &advance).map_err(failed)?;
    Ok(Simulation {
        model,
        policy: Simulated::Pair(policy),
        seed: options.seed,
        estimate,
        certified_cost,
    })
}

/// The certified levels y* and z*, and their cost or reward.
fn optimum(
    model: &Model,
    process: &Process,
    options: &Options,
) -> Result<([f64; 2], Enclosure), Failure> {
    let report = super::certify_with(model, options, super::Forms::WhenShown)
        .map_err(|e| Failure::Refused(e.to_string()))?;
    let lacking = |what: &str| format!("{what}; name a policy with --policy=Y,Z");
    let Some(best @ Optimum { y, z, .. }) = report.optimum() else {
        return Err(match report.verdict(Condition::Minimiser).map(Verdict::status) {
            Some(Status::Undecided) => Failure::Unfinished(lacking("the optimum is undecided")),
            _ => Failure::Refused(lacking(&format!(
                "the model has no best {}",
                model.words().simulation.policy
            ))),
        });
    };
    let (y, z) = (y.nearest(), z.nearest());
    if ![y, z].iter().all(|[low, high]| high - low <= 1e-3 * (z[0] - y[1]).max(y[0] - z[1])) {
        return Err(Failure::Refused(lacking("the certified optimum is not one sharp pair")));
    }
    let level = |[low, high]: [f64; 2]| {
        let ends = [process.left, process.right].map(|end| process.oriented(end));
        let end = ends.into_iter().find(|end| (low..=high).contains(end));
        end.unwrap_or(f64::midpoint(low, high))
    };
    let z = process.target.map_or_else(|| level(z), |target| process.oriented(target));
    Ok(([level(y), z], best.money().clone()))
}

fn failed(failure: Failure) -> SimulateError {
    match failure {
        Failure::Refused(reason) => SimulateError::Invalid(Error::new(reason)),
        failure => SimulateError::Unfinished(failure.to_string()),
    }
}

impl Estimate {
    /// The result as `--json` prints it.
    pub fn to_json(&self) -> String {
        self.printed.json.clone()
    }
}

impl fmt::Display for Estimate {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.printed.text(false))
    }
}

impl fmt::Display for SimulateError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Invalid(error) => error.fmt(f),
            Self::Unfinished(reason) => f.write_str(reason),
        }
    }
}

impl std::error::Error for SimulateError {}
