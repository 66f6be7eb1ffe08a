//! Adds batches of independent samples until their estimate is precise enough.

use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;

use super::{Estimate, Failure, Settings};
use crate::pool;

/// Steps in a batch, roughly.
pub const BATCH_STEPS: u64 = 20_000;
/// The samples needed to trust the standard error, times the precision asked for.
const CARE: f64 = 10.0;
/// Samples below which no estimate is given.
const FEWEST_SAMPLES: u64 = 30;
/// The steps allowed, times the square of the precision asked for.
const EFFORT: f64 = 600.0;

/// Sums over samples.
pub trait Sums: Default + Send {
    fn add(&mut self, other: Self);
}

#[derive(Default)]
pub struct Tally<S> {
    pub samples: u64,
    pub steps: u64,
    pub sums: S,
}

impl<S: Sums> Tally<S> {
    pub fn add(&mut self, other: Self) {
        (self.samples, self.steps) = (self.samples + other.samples, self.steps + other.steps);
        self.sums.add(other.sums);
    }
}

/// Each batch has its own stream of random numbers. Stream 0 is for a pilot.
pub fn random(seed: u64, stream: u64) -> ChaCha8Rng {
    let mut random = ChaCha8Rng::seed_from_u64(seed);
    random.set_stream(stream);
    random
}

/// The estimate, and the sums behind it. `cost` gives a cost and its standard error, and `progress`
/// hears of the share done. The result depends on the seed but not on the number of threads, unless
/// time runs out.
pub fn sample<S: Sums>(
    settings: &Settings,
    progress: &dyn Fn(f64),
    batch: impl Fn(u64) -> Result<Tally<S>, Failure> + Sync,
    cost: impl Fn(&Tally<S>) -> (f64, f64),
) -> Result<(Estimate, S), Failure> {
    let least = (CARE / settings.precision).max(200.0);
    let allowed = (EFFORT / settings.precision.powi(2)).max(1e7);
    let (mut tally, mut next, mut round) = (Tally::default(), 1, 8);
    let timed_out = loop {
        let add = |batch: Result<Tally<S>, Failure>| batch.map(|batch| tally.add(batch));
        match pool::in_order(next..next + round, settings.threads, &batch, add) {
            Err(Failure::OutOfTime) if tally.samples >= FEWEST_SAMPLES => break true,
            outcome => outcome?,
        }
        next += round;
        let (cost, error) = cost(&tally);
        let precise = (settings.precision * cost / error).powi(2);
        let done = (tally.samples as f64 / least).min(precise).max(tally.steps as f64 / allowed);
        if done >= 1.0 {
            break false;
        }
        progress(done);
        round = ((next as f64 * (1.0 / done - 1.0).min(1.0)) as u64).clamp(8, 256);
    };
    let ((cost, standard_error), cycles) = (cost(&tally), tally.samples);
    if cycles < FEWEST_SAMPLES || !standard_error.is_finite() {
        return Err(Failure::Unfinished("the cycles are too long or too costly to average".into()));
    }
    let converged = !timed_out && standard_error <= 2.0 * settings.precision * cost.abs();
    Ok((Estimate { cost, standard_error, cycles, converged, ..Estimate::default() }, tally.sums))
}
