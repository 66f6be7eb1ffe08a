//! A Monte Carlo estimate of a policy's cost, from the model's formulas alone.
//!
//! It proves nothing, and shares no formula or rule with the kernel. Cycles are
//! independent, so the long-run cost is the ratio of their mean cost to their mean length.

pub mod band;
mod path;
mod plan;
mod process;
mod sampling;
mod step;
#[cfg(test)]
mod tests;
pub mod ties;
mod zones;

use std::fmt;

use serde::Serialize;

use crate::expr::Deadline;
use path::{Cycle, Walker};
use plan::Plan;
pub use process::Process;
use sampling::{BATCH_STEPS, Sums, Tally, random, sample};
use zones::Zones;

/// A path that has 1/`SPLIT_SHARE` of a cycle's cost close ahead of it is worth splitting.
const SPLIT_SHARE: f64 = 10.0;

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

#[derive(Clone, Debug, Default, PartialEq)]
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
#[derive(Default)]
struct Moments {
    time: f64,
    excess: f64,
    time_squared: f64,
    excess_squared: f64,
    product: f64,
}

impl Sums for Moments {
    fn add(&mut self, other: Self) {
        self.time += other.time;
        self.excess += other.excess;
        self.time_squared += other.time_squared;
        self.excess_squared += other.excess_squared;
        self.product += other.product;
    }
}

impl Moments {
    fn of(cycle: Cycle, guess: f64) -> Tally<Self> {
        let (time, excess) = (cycle.time, cycle.cost - guess * cycle.time);
        let (time_squared, excess_squared, product) = (time * time, excess * excess, time * excess);
        let sums = Self { time, excess, time_squared, excess_squared, product };
        Tally { samples: 1, steps: cycle.steps, sums }
    }

    /// The cost and its standard error, by the delta method.
    fn cost(&self, guess: f64) -> (f64, f64) {
        let shift = self.excess / self.time;
        let spread =
            self.excess_squared - 2.0 * shift * self.product + shift * shift * self.time_squared;
        (guess + shift, spread.abs().sqrt() / self.time)
    }
}

/// Estimates the long-run cost of `policy`. `progress` hears of the share done.
pub fn estimate(
    process: &Process,
    policy: Policy,
    settings: &Settings,
    progress: &dyn Fn(f64),
) -> Result<Estimate, Failure> {
    let plan = &Plan::new(process, policy)?;
    let (zones, deadline) = (&Zones::new(process, plan), &settings.deadline);
    let walker = |stream, typical| {
        let (random, cycle) = (random(settings.seed, stream), Cycle::default());
        Walker { process, plan, zones, typical, deadline, random, cycle }
    };

    // The size of a typical cycle comes from a few that are then thrown away.
    let (mut first, mut pilot) = (walker(0, None), Tally::default());
    while pilot.samples < 200 && pilot.steps < 50 * BATCH_STEPS {
        pilot.add(Moments::of(first.cycle()?, 0.0));
    }
    let (Moments { time, excess, .. }, cycles) = (pilot.sums, pilot.samples as f64);
    let (cost, guess) = ((excess / cycles).abs(), excess / time);
    // A path splits once it has more ahead of it than a new one, and than a share of a cycle.
    let cost = (cost / SPLIT_SHARE).max(zones.at(plan.start).cost).min(cost);
    let typical = Cycle { cost, time: time / cycles, steps: 0 };
    let batch_cycles = (BATCH_STEPS * pilot.samples / pilot.steps.max(1)).max(1);

    let batch = |stream| {
        let (mut walker, mut tally) = (walker(stream, Some(typical)), Tally::default());
        for _ in 0..batch_cycles {
            tally.add(Moments::of(walker.cycle()?, guess));
        }
        Ok(tally)
    };
    let (estimate, sums) = sample(settings, progress, batch, |tally| tally.sums.cost(guess))?;
    let has_orders = !matches!(policy, Policy::JustInTime);
    let cycle_length = has_orders.then_some(sums.time / estimate.cycles as f64);
    Ok(Estimate { cycle_length, has_ceiling: plan.has_ceiling, ..estimate })
}
