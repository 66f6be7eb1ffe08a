//! A band's cost, with or without a discount.
//!
//! Paths are cut into independent cycles at one level, `home`. From there the cost is the ratio of a
//! cycle's mean cost to its mean length, where under a discount the length is the share of the
//! discount factor that the cycle uses up. A discounted total adds the way from `start` to `home`.

mod course;
mod walk;

use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;

use super::{BATCH_STEPS, CARE, EFFORT, Estimate, FEWEST_CYCLES, Failure, Process, Settings};
use crate::expr::Deadline;
use crate::model::Model;
use crate::pool;
use course::Course;
use walk::{Home, Totals, Walker};

/// The trigger and the target of the moves up, and of those down. They are equal for a barrier.
pub type Levels = [Option<[f64; 2]>; 2];

/// What is estimated of a band besides its cost.
#[derive(Clone, Copy, Debug, Default)]
pub struct Activity {
    /// The level from which a discounted total is counted.
    pub start: Option<f64>,
    /// Without a discount, for each side: its jumps per unit time, unless it is a barrier, and the
    /// stock that it moves per unit time.
    pub frequencies: [Option<f64>; 2],
    pub rates: [Option<f64>; 2],
}

/// Sums over samples. Each has the cost of the way home and the discount factor on arrival, and then
/// a cycle's cost and length.
#[derive(Clone, Copy, Default)]
struct Tally {
    samples: u64,
    steps: u64,
    sums: [f64; 4],
    products: [[f64; 4]; 4],
    moved: [f64; 2],
}

impl Tally {
    fn of(way: Totals, cycle: Totals) -> Self {
        let sums = [way.cost, way.factor, cycle.cost, cycle.length];
        let products = sums.map(|a| sums.map(|b| a * b));
        Self { samples: 1, steps: way.steps + cycle.steps, sums, products, moved: cycle.moved }
    }

    fn add(&mut self, other: Self) {
        (self.samples, self.steps) = (self.samples + other.samples, self.steps + other.steps);
        let own = self.sums.iter_mut().chain(self.products.iter_mut().flatten());
        let others = other.sums.iter().chain(other.products.iter().flatten());
        own.chain(&mut self.moved).zip(others.chain(&other.moved)).for_each(|(a, b)| *a += b);
    }

    /// The cost and its standard error, by the delta method.
    fn cost(&self) -> (f64, f64) {
        let count = self.samples as f64;
        let means @ [way, factor, cost, length] = self.sums.map(|sum| sum / count);
        let (ratio, share) = (cost / length, factor / length);
        let gradient = [1.0, ratio, share, -share * ratio];
        let covariance = |i: usize, j: usize| self.products[i][j] / count - means[i] * means[j];
        let terms = (0..16).map(|k| gradient[k / 4] * gradient[k % 4] * covariance(k / 4, k % 4));
        (way + factor * ratio, (terms.sum::<f64>().abs() / count).sqrt())
    }
}

fn walker<'a>(course: &'a Course, deadline: &'a Deadline, seed: u64, stream: u64) -> Walker<'a> {
    let mut random = ChaCha8Rng::seed_from_u64(seed);
    random.set_stream(stream);
    Walker::new(course, deadline, random)
}

/// Estimates the cost of a band. `start` stands in for the model's own, if that has none.
///
/// The result depends on the seed but not on the number of threads, unless time runs out.
pub fn estimate(
    model: &Model,
    levels: Levels,
    start: Option<f64>,
    settings: &Settings,
    progress: &dyn Fn(f64),
) -> Result<(Estimate, Activity), Failure> {
    let process = Process::new(model)?;
    let course = &Course::new(model, &process, levels, start)?;
    let walker = |stream| walker(course, &settings.deadline, settings.seed, stream);
    let home: Option<Home> = walker(0).find_home()?;
    let batch = |stream| {
        let (mut walker, mut tally) = (walker(stream), Tally::default());
        // The count of samples is a stopping time, so by Wald's identity the sums keep their ratios.
        while tally.steps + tally.samples < BATCH_STEPS {
            tally.add(Tally::of(walker.way_home(home)?, walker.cycle(home)?));
        }
        Ok(tally)
    };

    let least = (CARE / settings.precision).max(200.0);
    let allowed = (EFFORT / settings.precision.powi(2)).max(1e7);
    let (mut tally, mut next, mut round) = (Tally::default(), 1, 8);
    let timed_out = loop {
        let add = |batch: Result<Tally, Failure>| batch.map(|batch| tally.add(batch));
        match pool::in_order(next..next + round, settings.threads, batch, add) {
            Err(Failure::OutOfTime) if tally.samples >= FEWEST_CYCLES => break true,
            outcome => outcome?,
        }
        next += round;
        let (cost, error) = tally.cost();
        let precise = (settings.precision * cost / error).powi(2);
        let done = (tally.samples as f64 / least).min(precise).max(tally.steps as f64 / allowed);
        if done >= 1.0 {
            break false;
        }
        progress(done);
        round = ((next as f64 * (1.0 / done - 1.0).min(1.0)) as u64).clamp(8, 256);
    };

    let (cost, standard_error) = tally.cost();
    if tally.samples < FEWEST_CYCLES || !standard_error.is_finite() {
        return Err(Failure::Unfinished("the cycles are too long or too costly to average".into()));
    }
    let is_discounted = course.discount > 0.0;
    let rates = tally.moved.map(|moved| (!is_discounted).then_some(moved / tally.sums[3]));
    let frequency = |side: usize| match levels[side] {
        Some([y, z]) => rates[side].filter(|_| y != z).map(|rate| rate / (z - y).abs()),
        None => rates[side],
    };
    let estimate = Estimate {
        cost,
        standard_error,
        cycle_length: None,
        cycles: tally.samples,
        converged: !timed_out && standard_error <= 2.0 * settings.precision * cost.abs(),
        has_ceiling: course.has_ceiling(),
    };
    let start = is_discounted.then_some(course.start);
    Ok((estimate, Activity { start, frequencies: [0, 1].map(frequency), rates }))
}

/// The times and levels of one path under a band, for a picture.
pub fn path(model: &Model, levels: Levels, start: Option<f64>) -> Result<Vec<[f64; 2]>, Failure> {
    let process = Process::new(model)?;
    let course = Course::new(model, &process, levels, start)?;
    walker(&course, &Deadline::default(), 1, 0).trace()
}
