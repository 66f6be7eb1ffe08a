//! A Monte Carlo estimate of a policy's cost, from the model's formulas alone.
//!
//! It proves nothing, and shares no formula or rule with the kernel. Cycles are
//! independent, so the long-run cost is the ratio of their mean cost to their mean length.

pub mod band;
mod path;
mod plan;
mod process;
#[cfg(test)]
mod tests;
pub mod ties;
mod zones;

use std::fmt;

use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;
use serde::Serialize;

use crate::expr::Deadline;
use crate::pool;
use path::{Cycle, Walker};
use plan::Plan;
pub use process::Process;
use zones::Zones;

/// Steps in a batch, roughly. Each batch has its own stream of random numbers.
const BATCH_STEPS: u64 = 20_000;
/// The cycles needed to trust the standard error, times the precision asked for.
const CARE: f64 = 10.0;
/// Cycles below which no estimate is given.
const FEWEST_CYCLES: u64 = 30;
/// A path that has 1/`SPLIT_SHARE` of a cycle's cost close ahead of it is worth splitting.
const SPLIT_SHARE: f64 = 10.0;
/// The steps allowed, times the square of the precision asked for.
const EFFORT: f64 = 600.0;

#[derive(Clone, Copy, Debug, Serialize)]
#[serde(tag = "kind", rename_all = "snake_case")]
pub enum Policy {
    /// Order up to `z` on falling to `y`.
    Standard { y: f64, z: f64 },
    /// Fall to the left end, reflect there, and order up to `z` on next rising to `y` (4.1.2).
    Delayed { y: f64, z: f64 },
    /// Never order, and pay for the reflection (4.1.3).
    JustInTime,
}

pub struct Settings {
    pub seed: u64,
    /// The standard error to aim for, as a share of the cost.
    pub precision: f64,
    pub threads: usize,
    pub deadline: Deadline,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Estimate {
    pub cost: f64,
    pub standard_error: f64,
    /// `None` for just-in-time ordering, which has no orders to count.
    pub cycle_length: Option<f64>,
    pub cycles: u64,
    /// Whether the standard error is within twice the precision asked for.
    pub converged: bool,
    /// Whether paths were reflected at the right end of the process.
    pub has_ceiling: bool,
}

#[derive(Clone, Debug)]
pub enum Failure {
    /// The model or the policy cannot be simulated.
    Refused(String),
    /// A path went where it could not be followed.
    Unfinished(String),
    OutOfTime,
}

impl fmt::Display for Failure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Refused(reason) => f.write_str(reason),
            Self::Unfinished(reason) => write!(f, "no estimate: {reason}"),
            Self::OutOfTime => f.write_str("no estimate: time ran out before enough cycles ended"),
        }
    }
}

/// Sums over cycles. `excess` is a cycle's cost less a guess of the rate times its length, which
/// keeps the variance free of cancellation.
#[derive(Clone, Copy, Default)]
struct Tally {
    cycles: u64,
    steps: u64,
    time: f64,
    excess: f64,
    time_squared: f64,
    excess_squared: f64,
    product: f64,
}

impl Tally {
    fn of(cycle: Cycle, guess: f64) -> Self {
        let (time, excess) = (cycle.time, cycle.cost - guess * cycle.time);
        let (time_squared, excess_squared, product) = (time * time, excess * excess, time * excess);
        Self { cycles: 1, steps: cycle.steps, time, excess, time_squared, excess_squared, product }
    }

    fn add(&mut self, other: Self) {
        self.cycles += other.cycles;
        self.steps += other.steps;
        self.time += other.time;
        self.excess += other.excess;
        self.time_squared += other.time_squared;
        self.excess_squared += other.excess_squared;
        self.product += other.product;
    }

    /// The cost and its standard error, by the delta method.
    fn cost(&self, guess: f64) -> (f64, f64) {
        let shift = self.excess / self.time;
        let spread =
            self.excess_squared - 2.0 * shift * self.product + shift * shift * self.time_squared;
        (guess + shift, spread.abs().sqrt() / self.time)
    }
}

struct Run<'a> {
    process: &'a Process,
    plan: &'a Plan,
    zones: Zones<'a>,
    settings: &'a Settings,
    typical: Option<Cycle>,
    guess: f64,
    batch_cycles: u64,
}

/// Estimates the long-run cost of `policy`. `progress` hears of the share done.
///
/// The result depends on the seed but not on the number of threads, unless time runs out.
pub fn estimate(
    process: &Process,
    policy: Policy,
    settings: &Settings,
    progress: &dyn Fn(f64),
) -> Result<Estimate, Failure> {
    let plan = &Plan::new(process, policy)?;
    let zones = Zones::new(process, plan);
    let mut run =
        Run { process, plan, zones, settings, typical: None, guess: 0.0, batch_cycles: 1 };
    run.pilot()?;

    let least_cycles = (CARE / settings.precision).max(200.0);
    let allowed = (EFFORT / settings.precision.powi(2)).max(1e7);
    let (mut tally, mut next, mut round) = (Tally::default(), 1, 8);
    let timed_out = loop {
        match run.round(next..next + round, &mut tally) {
            Err(Failure::OutOfTime) if tally.cycles >= FEWEST_CYCLES => break true,
            outcome => outcome?,
        }
        next += round;
        let (cost, error) = tally.cost(run.guess);
        let precise = (settings.precision * cost / error).powi(2);
        let done = (tally.cycles as f64 / least_cycles).min(precise);
        let done = done.max(tally.steps as f64 / allowed);
        if done >= 1.0 {
            break false;
        }
        progress(done);
        round = ((next as f64 * (1.0 / done - 1.0).min(1.0)) as u64).clamp(8, 256);
    };

    let (cost, standard_error) = tally.cost(run.guess);
    if tally.cycles < FEWEST_CYCLES || !standard_error.is_finite() {
        return Err(Failure::Unfinished("the cycles are too long or too costly to average".into()));
    }
    let cycle_length = tally.time / tally.cycles as f64;
    Ok(Estimate {
        cost,
        standard_error,
        cycle_length: (!matches!(policy, Policy::JustInTime)).then_some(cycle_length),
        cycles: tally.cycles,
        has_ceiling: plan.has_ceiling,
        converged: !timed_out && standard_error <= 2.0 * settings.precision * cost.abs(),
    })
}

impl Run<'_> {
    fn walker(&self, stream: u64) -> Walker<'_> {
        let mut random = ChaCha8Rng::seed_from_u64(self.settings.seed);
        random.set_stream(stream);
        let Self { process, plan, zones, typical, .. } = self;
        let deadline = &self.settings.deadline;
        Walker {
            process,
            plan,
            zones,
            typical: *typical,
            deadline,
            random,
            cycle: Cycle::default(),
        }
    }

    /// Finds the size of a typical cycle from a few that are then thrown away.
    fn pilot(&mut self) -> Result<(), Failure> {
        let (mut walker, mut total) = (self.walker(0), Tally::default());
        while total.cycles < 200 && total.steps < 50 * BATCH_STEPS {
            total.add(Tally::of(walker.cycle()?, 0.0));
        }
        let cycles = total.cycles as f64;
        let cost = (total.excess / cycles).abs();
        // A path splits once it has more ahead of it than a new one, and than a share of a cycle.
        let start = self.zones.at(self.plan.start);
        let cost = (cost / SPLIT_SHARE).max(start.cost).min(cost);
        self.typical = Some(Cycle { cost, time: total.time / cycles, steps: 0 });
        self.guess = total.excess / total.time;
        self.batch_cycles = (BATCH_STEPS * total.cycles / total.steps.max(1)).max(1);
        Ok(())
    }

    fn batch(&self, stream: u64) -> Result<Tally, Failure> {
        let (mut walker, mut tally) = (self.walker(stream), Tally::default());
        for _ in 0..self.batch_cycles {
            tally.add(Tally::of(walker.cycle()?, self.guess));
        }
        Ok(tally)
    }

    /// Runs batches on all threads, and adds them to `tally` in order up to the first failure.
    fn round(&self, streams: std::ops::Range<u64>, tally: &mut Tally) -> Result<(), Failure> {
        let add = |batch: Result<Tally, Failure>| batch.map(|batch| tally.add(batch));
        pool::in_order(streams, self.settings.threads, |stream| self.batch(stream), add)
    }
}
